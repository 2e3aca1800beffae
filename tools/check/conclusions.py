"""The footer: what a proof claims, and the words of the verdict."""

from pbproof.proof import ast
from pbproof.proof.joining import word
from pbproof.tools.check import causes
from pbproof.tools.check.solutions import assignment, value_of
from pbproof.tools.check.state import Failure, State, require
from pbproof.tools.check.subproofs import require_contradiction
from pbproof.tools.check.wording import Wording
from pbproof.tools.replay.constraints import Inequality, at_most

_REFUSED = "refused-conclusion"


def conclude(state: State, step: ast.Conclusion) -> None:
    if step.claim in ("SAT", "UNSAT"):
        message = f"`conclusion {step.claim}` is for a formula without an objective"
        require(state.objective is None, _REFUSED, message, "conclude BOUNDS")
    match step.claim:
        case "NONE":
            verdict = "NO CONCLUSION"
        case "SAT":
            _shown_solution(state, step)
            verdict = "SATISFIABLE"
        case "UNSAT":
            _infeasible(state, step)
            verdict = "UNSATISFIABLE"
        case "BOUNDS":
            verdict = _bounds(state, step)
        case _:
            verdict = _enumeration(state, step)
    state.verdicts.append(verdict)


def _infeasible(state: State, step: ast.Conclusion) -> None:
    if line := state.record.logged_line:
        message = f"the proof claims that there is no solution, but logs one on line {line}"
        hint = "run `pbproof convert PROOF --repair -o OUT`, which keeps the contradiction"
        raise Failure(_REFUSED, message, hint * (step.claim == "UNSAT"), repeat=state.record.flawed)
    require_contradiction(state, step.hint, "the conclusion")


def _shown_solution(state: State, step: ast.Conclusion) -> int | None:
    """The value of the conclusion's own solution, or else of the best one that is logged."""
    record = state.record
    if step.solution:
        true = assignment(state, step.solution)
        for number, row in enumerate(state.inputs, 1):
            if not row.holds(true):
                raise causes.violated_input(state, number, true)
        return value_of(state, state.input_objective, true) if state.input_objective else None
    if not record.solved:
        message = "no solution is logged"
        if record.unchecked_line:
            message += f" before the unchecked deletion on line {record.unchecked_line}"
        raise Failure(_REFUSED, message, "log one, or give it here", repeat=record.flawed)
    return record.best


def _bounds(state: State, step: ast.Conclusion) -> str:
    record, lower, upper = state.record, step.lower, step.upper
    if state.objective is None:
        raise Failure(_REFUSED, "the formula has no objective", "conclude SAT or UNSAT")
    if upper is not None and upper != (value := _shown_solution(state, step)):
        message = f"the upper bound is {word(upper)}, but the solution's value {word(value or 0)}"
        raise Failure("wrong-value", message, repeat=record.flawed and not step.solution)
    if lower is None:
        require(upper is None, _REFUSED, "the lower bound is above the upper one")
        _infeasible(state, step)
    else:
        for limit in (record.ceiling, upper):
            if limit is not None and lower > limit:
                message = f"the lower bound {word(lower)} is above the logged value {word(limit)}"
                raise Failure(_REFUSED, message, repeat=record.flawed)
        _lower_bound(state, at_most(state.objective, lower - 1).negated(), step.hint)
    low, high = ("INF" if bound is None else word(bound) for bound in (lower, upper))
    return f"BOUNDS {low} <= obj <= {high}"


def _lower_bound(state: State, bound: Inequality, hint: ast.Reference | None) -> None:
    database = state.database
    if state.find(Inequality.is_contradiction):
        return
    number = state.find(lambda row: row.implies(bound)) if hint is None else database.number(hint)
    if not (database.row(number).implies(bound) if number else bound.degree <= 0):
        failure = causes.not_implied(state, bound, number)
        failure.message = f"the lower bound is not shown: {failure.message}"
        raise failure


def _enumeration(state: State, step: ast.Conclusion) -> str:
    """Solutions count by their values on the preserved variables."""
    record, complete = state.record, step.claim == "ENUMERATION_COMPLETE"
    message = "an enumeration needs a `preserved:` line in the formula"
    require(state.formula.preserved is not None, _REFUSED, message)
    if line := record.uncounted_line:
        message = f"the step on line {line} does not keep the count of solutions"
        hint = "keep witnesses off preserved variables, check all deletions, and use no `soli`"
        raise Failure(_REFUSED, message, hint)
    count = len(record.projections)
    if step.count != count:
        message = f"the conclusion claims {word(step.count or 0)} solutions, but {count} are logged"
        raise Failure("wrong-count", message, repeat=record.flawed)
    if complete:
        require_contradiction(state, step.hint, "the conclusion")
    return f"{'COMPLETE' if complete else 'PARTIAL'} ENUMERATION OF {count} SOLUTIONS"


def output(state: State, step: ast.Output) -> None:
    """The output is the core set, with the objective as it now is."""
    guarantee, record = step.guarantee, state.record
    if guarantee == "NONE":
        return
    known = guarantee != "EQUIENUMERABLE" and step.form in ("IMPLICIT", "FILE")
    message = f"`output {guarantee} {step.form}` is not implemented, here or in VeriPB 3.0.2"
    require(known, "refused-rule", message, "write `output NONE`")
    if guarantee != "DERIVABLE":
        optimal = guarantee == "EQUIOPTIMAL"
        message = f"`{guarantee}` is for a formula with{'' if optimal else 'out'} an objective"
        require(optimal == (state.objective is not None), "bad-output", message)
        if line := record.unchecked_line or record.excluded_line:
            cause = "an unchecked deletion" if record.unchecked_line else "`solx`"
            raise Failure("bad-output", f"`{guarantee}` does not hold after {cause} on line {line}")
    if step.form == "FILE":
        _compare_output(state)
    state.verdicts.append(f"OUTPUT {guarantee}{' FOR obj < ???' * (guarantee == 'EQUIOPTIMAL')}")


def _compare_output(state: State) -> None:
    formula, database, words = state.output, state.database, Wording(state)
    if formula is None:
        message = "the proof speaks of an output file, and none is given"
        raise Failure("bad-output", message, "pass it with --output-formula")
    core = {
        row.key(): number for number, row in database.latest_first() if database.is_core(number)
    }
    stated = {row.key(): row for row in map(state.literals.row, formula.constraints)}
    for key, row in stated.items():
        if key not in core:
            raise Failure("bad-output", f"the core set lacks the output's {words.row(row)}")
    for key, number in core.items():
        if key not in stated:
            raise Failure("bad-output", f"the output lacks {words.constraint(number)}")
    objective = formula.objective and state.literals.function(formula.objective).key()
    same = objective == (state.objective and state.objective.key())
    require(same, "bad-output", "the output has another objective")
