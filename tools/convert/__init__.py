"""`convert`: a proof in canonical spelling, in either format, with its conclusion mended."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import IO

from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.files import StrPath, display_name
from pbproof.outputs import atomic_bytes, check_outputs
from pbproof.proof import ast
from pbproof.proof.formulas import Formula, formula_for
from pbproof.proof.parser import Parser
from pbproof.proof.resolver import Resolver
from pbproof.proof.stream import open_proof
from pbproof.proof.writer import write_proof
from pbproof.tools.convert.first_format import HEADER, FirstFormat
from pbproof.tools.convert.translate import Downgrade, Upgrade


@dataclass(frozen=True)
class Conversion:
    """The formats that were read and written, and whether the conclusion was mended."""

    source: str
    target: ast.Version
    repaired: bool


def convert(
    proof: StrPath,
    output: StrPath,
    *,
    formula: StrPath | None = None,
    to: ast.Version | None = None,
    repair: bool = False,
) -> Conversion:
    """Write `proof` to `output` in the format `to`, by default its own. No id changes.

    Format 1.x becomes 3.0 by default, and gets new ids and a conclusion; pass its `formula`.
    Format 2.0 has no labels; to turn them into ids, the proof needs an `f` or a `formula`.
    `repair` mends a `conclusion UNSAT` after logged solutions, as Scuttle writes it.
    Raises `PbproofError`, and writes nothing, if the format cannot say a step.
    """
    check_outputs([proof, formula], [output])
    if to not in (None, "2.0", "3.0"):
        raise PbproofError(Diagnostic("usage", f"there is no format {to}: choose 2.0 or 3.0"))
    name = display_name(proof)
    read = None if formula is None else formula_for(proof, formula)
    mending = _Repair()
    with open_proof(proof) as stream, atomic_bytes(output) as sink:
        source, version, steps = _read(stream, name, read)
        target = to or (version if source == version else "3.0")
        steps = mending.steps(steps) if repair else steps
        if (version, target) == ("2.0", "3.0"):
            steps = Upgrade().steps(steps)
        elif (version, target) == ("3.0", "2.0"):
            size, labels = (len(read.constraints), read.labels) if read else (None, None)
            resolver = Resolver(size, labels, name, report=lambda _: None)  # judging is for lint
            steps = Downgrade().steps(map(resolver.resolve, steps))
        try:
            write_proof(steps, sink)
        except PbproofError as error:
            raise PbproofError(replace(error.diagnostic, file=name)) from None
    return Conversion(source, target, mending.done)


def _read(
    stream: IO[bytes], name: str, formula: Formula | None
) -> tuple[str, ast.Version, Iterable[ast.Step]]:
    """The format of the file, that of its steps, and those."""
    first = stream.readline(200)
    if found := HEADER.fullmatch(first):
        return found[1].decode(), "2.0", FirstFormat(stream, name, formula).steps()
    parser = Parser(stream, name, taken=first)
    return parser.version, parser.version, parser


class _Repair:
    """VeriPB refuses UNSAT once a solution is logged, and checks no contradiction for SAT.

    So the claim becomes SAT, and a step before the footer has the contradiction checked.
    """

    done = False

    def steps(self, steps: Iterable[ast.Step]) -> Iterator[ast.Step]:
        logged = False
        footer: list[ast.Step] = []
        for step in steps:
            logged = logged or type(step) in (ast.Solx, ast.Sol)
            if type(step) is ast.Conclusion:
                if logged and step.claim == "UNSAT":
                    yield ast.ImpliesAdd(ast.CONTRADICTION, step.hint, span=step.span)
                    step = ast.Conclusion("SAT", span=step.span)
                    self.done = True
                yield from footer
                footer.clear()
            elif footer or type(step) is ast.Output:
                footer.append(step)
                continue
            yield step
