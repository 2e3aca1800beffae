"""Where one constraint of a proof comes from."""

from bisect import bisect_right
from collections.abc import Container, Iterable
from dataclasses import dataclass, field
from itertools import chain
from math import inf

from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.files import StrPath
from pbproof.outputs import atomic_path, check_outputs
from pbproof.proof import ast
from pbproof.proof.parser import parse_statement
from pbproof.proof.steps import inner_ids
from pbproof.proof.writer import format_constraint, format_step
from pbproof.tools.check.checker import Checker
from pbproof.tools.dependencies.analysis import Analysis, analyse
from pbproof.tools.dependencies.justify import Justifier
from pbproof.tools.dependencies.targets import Targets
from pbproof.tools.replay.active import ActiveConstraints
from pbproof.tools.replay.constraints import Inequality, Unproven
from pbproof.tools.replay.database import Database, open_database
from pbproof.tools.replay.index import NEVER, ProofIndex
from pbproof.tools.replay.kinds import RULE_OF_KIND
from pbproof.tools.trim.passes import write_trimmed
from pbproof.tools.trim.plan import Plan


@dataclass(frozen=True, slots=True)
class Premise:
    """A normalised constraint. The `line` of an `input` is in the formula.

    It `follows` unless `check` rejects its step.
    """

    id: int
    rule: str
    line: int
    constraint: str
    follows: bool = field(default=True, kw_only=True)

    def __bool__(self) -> bool:
        return self.follows


@dataclass(frozen=True, slots=True)
class Explanation(Premise):
    """A constraint, the `step` that derives it with absolute ids, and all that it rests on.

    `premises` are what the step itself needs. `steps` counts the derivations behind it, its own
    included. For an id inside a subproof, `rule`, `line` and `step` are those of the whole rule.
    `diagnostics` are the errors of `check` in any of these derivations.
    """

    step: str
    premises: tuple[Premise, ...]
    inputs: tuple[Premise, ...]
    steps: int
    notes: tuple[str, ...] = ()
    diagnostics: tuple[Diagnostic, ...] = ()

    def __bool__(self) -> bool:
        """Whether the constraint follows, and so does all that it rests on."""
        return self.follows and not self.diagnostics


def explain(
    formula: StrPath, proof: StrPath, constraint_id: int, output: StrPath | None = None
) -> Explanation:
    """Explain a constraint. `output` gets a proof of just that, which ends in `conclusion NONE`.

    The proof is read only up to the constraint, so the rest of it may be faulty or missing.
    """
    check_outputs([formula, proof], [output])
    known = 0 < constraint_id < NEVER
    with open_database(formula, proof, constraint_id if known else NEVER) as database:
        index = database.index
        if not known or constraint_id > index.count:
            message = f"there is no such constraint: the ids go from 1 to {index.count}"
            raise PbproofError(Diagnostic("unknown-constraint", message, index.name))
        return _explained(database, constraint_id, 0, output)


def explain_line(
    formula: StrPath, proof: StrPath, line: int, output: StrPath | None = None
) -> Explanation:
    """`explain` the constraint that the step on a line derives, or checks by its id."""
    check_outputs([formula, proof], [output])
    with open_database(formula, proof, line=line) as database:
        return _explained(database, *_id_on(database.index, line), output)


def _explained(
    database: Database, number: int, checked_on: int, output: StrPath | None
) -> Explanation:
    index = database.index
    entry, inner = index.owner[number], not index.is_top_level(number)
    row, roots = _constraint_and_roots(database, number)
    marking = analyse(database, Targets(roots))
    ancestors = _ancestors(marking, roots)
    direct = roots if inner else marking.premises(entry)
    cited = set(roots).union(*map(marking.antecedents.cited, ancestors))
    faults = _faults(index, ancestors | {entry}, checked_on)
    notes = [
        f"what line {index.line[unproven]} needs could not be established: it may be wrong"
        for unproven in sorted(marking.unproven.keys() - faults.keys())
    ]
    if inner:
        notes.append("the constraint lives inside a subproof, and holds only there")
    if output is not None:
        _write(database, index.result(entry) if inner else number, entry, output)

    def premises(nodes: Iterable[int | str]) -> tuple[Premise, ...]:
        ids = sorted(node for node in nodes if isinstance(node, int))
        return tuple(_premise(database, each, faults) for each in ids)

    own = _premise(database, number, faults, row)
    return Explanation(
        *(own.id, own.rule, own.line, own.constraint),
        format_step(index.step(entry), index.version).rstrip() if entry else "",
        premises(direct),
        premises(each for each in cited if 0 < each <= index.inputs),
        sum(map(bool, map(index.result, ancestors))) + inner,
        tuple(notes),
        tuple(chain.from_iterable(faults.values())),
        follows=own.follows,
    )


def _id_on(index: ProofIndex, line: int) -> tuple[int, int]:
    """The id that the step on a line derives, and 0; or the id that it checks, and the line."""
    entry = bisect_right(index.line, line, 0, index.entries) - 1
    if (
        entry > 0
        and line <= index.last_line(entry)
        and index.first_id[entry + 1] > index.first_id[entry]
    ):
        return _inner_id(index, entry, line) or index.first_id[entry + 1] - 1, 0
    if 0 < index.checked <= index.count:
        return index.checked, line
    message = "no step on this line derives a constraint, or checks one by its id"
    hint = "`pbproof check` says why a step fails"
    raise PbproofError(
        Diagnostic("unknown-constraint", message, index.name, max(line, 0), hint=hint)
    )


def _inner_id(index: ProofIndex, entry: int, line: int) -> int:
    """The id of the step inside a subproof that starts on `line`, or 0."""
    order = index.order(index.load_before(entry))
    whole = parse_statement(index.written(entry) + b"\n", index.version)
    ids = inner_ids(whole, index.first_id[entry], order)
    return next((n for step, n in ids if step.line + index.line[entry] - 1 == line), 0)


def _ancestors(marking: Analysis, roots: list[int]) -> set[int]:
    stack = [marking.index.owner[root] for root in roots]
    found = set(stack)
    while stack:
        fresh = marking.needs(stack.pop()) - found
        found |= fresh
        stack += fresh
    return found


def _faults(index: ProofIndex, entries: set[int], extra_line: int) -> dict[int, list[Diagnostic]]:
    """What `check` finds in these entries, and under -1 on one more line."""
    checker = Checker(index.formula, index.rewound(), index.name, error_limit=inf)
    last = max(entries)
    checker.run(last_line=max(index.line[last] if last else 0, extra_line))
    faults: dict[int, list[Diagnostic]] = {}
    for found in checker.diagnostics:
        entry = bisect_right(index.line, found.line, 0, index.entries) - 1
        if found.severity != "error":
            continue
        if found.line == extra_line:
            faults.setdefault(-1, []).append(found)
        elif entry > 0 and entry in entries and found.line <= index.last_line(entry):
            faults.setdefault(entry, []).append(found)
    return faults


def _constraint_and_roots(database: Database, number: int) -> tuple[Inequality, list[int]]:
    """The constraint, and the id itself or else the outer ids that its subproof takes for it."""
    index = database.index
    entry = index.owner[number]
    try:
        if index.is_top_level(number):
            return database.row(number), [number]
        cited: list[int] = []
        active = ActiveConstraints(index, database.readable_row)
        justifier = Justifier(database, entry, lambda: active, cited.append)
        return justifier.inner_row(index.step(entry), number), sorted(set(cited))
    except Unproven:
        message = (
            f"constraint {number} cannot be worked out: this step, or one behind it, is faulty"
        )
        raise PbproofError(Diagnostic("bad-step", message, index.name, index.line[entry])) from None


def _premise(
    database: Database, number: int, faults: Container[int], row: Inequality | None = None
) -> Premise:
    index = database.index
    entry = index.owner[number]
    line = index.line[entry] if entry else index.formula.lines[number - 1]
    constraint = database.literals.constraint(row or database.readable_row(number))
    return Premise(
        number,
        RULE_OF_KIND[index.kind[entry]],
        line,
        format_constraint(constraint),
        follows=entry not in faults,
    )


def _write(database: Database, number: int, entry: int, output: StrPath) -> None:
    targets = Targets(footer=[ast.Output(), ast.Conclusion("NONE"), ast.End()])
    if number:  # have the checker confirm the constraint that we show
        targets.ids.append(number)
        constraint = database.literals.constraint(database.readable_row(number))
        targets.footer.insert(0, ast.Equals(constraint, number))
    with atomic_path(output) as draft:
        write_trimmed(database, targets, Plan(reorder=False, frozen=0 if number else entry), draft)
