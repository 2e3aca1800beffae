"""A toolkit for VeriPB proofs, with certifying multi-objective solvers.

The public names of all layers are handed on from here, each imported when it is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pbproof.diagnostics import Diagnostic as Diagnostic
    from pbproof.diagnostics import PbproofError as PbproofError
    from pbproof.diagnostics import PbproofWarning as PbproofWarning
    from pbproof.model.claims import Fault as Fault
    from pbproof.model.front import Point as Point
    from pbproof.model.instance import Instance as Instance
    from pbproof.proof.parser import parse_proof as parse_proof
    from pbproof.proof.writer import write_proof as write_proof
    from pbproof.readers import read_instance as read_instance
    from pbproof.readers.builder import InstanceBuilder as InstanceBuilder
    from pbproof.readers.pulp_models import from_pulp as from_pulp
    from pbproof.readers.pyomo_models import from_pyomo as from_pyomo
    from pbproof.solvers.api import Result as Result
    from pbproof.solvers.api import iter_front as iter_front
    from pbproof.solvers.api import solve as solve
    from pbproof.solvers.certify import Certification as Certification
    from pbproof.solvers.certify import certify as certify
    from pbproof.tools.check import CheckResult as CheckResult
    from pbproof.tools.check import check as check
    from pbproof.tools.convert import convert as convert
    from pbproof.tools.explain import Explanation as Explanation
    from pbproof.tools.explain import explain as explain
    from pbproof.tools.explain import explain_line as explain_line
    from pbproof.tools.export import export as export
    from pbproof.tools.graph import dependency_graph as dependency_graph
    from pbproof.tools.graph import draw_graph as draw_graph
    from pbproof.tools.graph import write_graph as write_graph
    from pbproof.tools.lint import LintResult as LintResult
    from pbproof.tools.lint import lint as lint
    from pbproof.tools.report import report as report
    from pbproof.tools.stats import ProofStats as ProofStats
    from pbproof.tools.stats import stats as stats
    from pbproof.tools.trim import TrimResult as TrimResult
    from pbproof.tools.trim import trim as trim
    from pbproof.tools.verify import Verdict as Verdict
    from pbproof.tools.verify import verify as verify

    __version__: str

# No name may also be a submodule of this package: importing that would replace it.
_EXPORTS = {
    "readers.builder": ("InstanceBuilder",),
    "diagnostics": ("Diagnostic", "PbproofError", "PbproofWarning"),
    "model.claims": ("Fault",),
    "model.front": ("Point",),
    "model.instance": ("Instance",),
    "proof.parser": ("parse_proof",),
    "proof.writer": ("write_proof",),
    "readers": ("read_instance",),
    "readers.pulp_models": ("from_pulp",),
    "readers.pyomo_models": ("from_pyomo",),
    "solvers.api": ("Result", "iter_front", "solve"),
    "solvers.certify": ("Certification", "certify"),
    "tools.check": ("CheckResult", "check"),
    "tools.convert": ("convert",),
    "tools.explain": ("Explanation", "explain", "explain_line"),
    "tools.export": ("export",),
    "tools.graph": ("dependency_graph", "draw_graph", "write_graph"),
    "tools.lint": ("LintResult", "lint"),
    "tools.report": ("report",),
    "tools.stats": ("ProofStats", "stats"),
    "tools.trim": ("TrimResult", "trim"),
    "tools.verify": ("Verdict", "verify"),
}
_HOMES = {name: f"pbproof.{module}" for module, names in _EXPORTS.items() for name in names}

if not TYPE_CHECKING:  # so that a type checker still reports a misspelt name
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("importlib.metadata").version("pbproof")
        if name not in _HOMES:
            raise AttributeError(f"module 'pbproof' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(_HOMES[name]), name)
        return value

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
