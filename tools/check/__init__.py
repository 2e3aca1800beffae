"""`check`: any VeriPB proof, in exact integers, and the reason when it fails."""

from dataclasses import dataclass

from pbproof.diagnostics import Diagnostic
from pbproof.files import StrPath, check_inputs, display_name
from pbproof.proof.formulas import formula_for, read_formula
from pbproof.proof.stream import open_proof
from pbproof.tools.check.checker import Checker


@dataclass(frozen=True, slots=True)
class CheckResult:
    """Only a `verified` proof has a `conclusion`, in VeriPB's words, such as `UNSATISFIABLE`.

    `output` is the verdict on its `output` line, if that claims anything.
    """

    verified: bool
    conclusion: str | None = None
    diagnostics: tuple[Diagnostic, ...] = ()
    output: str | None = None

    def __bool__(self) -> bool:
        return self.verified


def check(
    formula: StrPath,
    proof: StrPath,
    *,
    solution: StrPath | None = None,
    output_formula: StrPath | None = None,
) -> CheckResult:
    """Check every step of a proof in format 3.0 or 2.0, and its conclusion.

    `solution` is a file with a known solution: the first step that cuts it off without the right
    to is reported too. `output_formula` is the file that an `output ... FILE` speaks of.
    Raises `PbproofError` if a file cannot be read, is in no known format or exceeds a limit.
    """
    check_inputs([formula, proof, solution, output_formula])
    given = formula_for(proof, formula)
    with open_proof(proof) as stream:
        checker = Checker(given, stream, display_name(proof))
        if output_formula is not None:
            checker.state.output = read_formula(output_formula)
        if solution is not None:
            from pbproof.tools.check.known_solution import KnownSolution

            checker.watch = KnownSolution(checker.state, solution).follow
        checker.run()
    if not checker.verified:
        return CheckResult(False, None, tuple(checker.diagnostics))
    *output, conclusion = checker.state.verdicts
    return CheckResult(True, conclusion, tuple(checker.diagnostics), *output)
