"""The table of engines. All lists of algorithms and techniques follow from it."""

from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.model.instance import Instance
from pbproof.solvers.engines import lp, mip, pb, sat
from pbproof.solvers.presolve import presolved

ENGINES = (sat.KIND, lp.KIND, mip.KIND, pb.KIND)
BRANCHING = next(kind.default for kind in ENGINES if kind.can_branch)
"""The algorithm that searches branches."""

ALGORITHMS = ("auto", *{name: None for kind in ENGINES for name in kind.algorithms})
TECHNIQUES = (*presolved.TECHNIQUES, *{name: None for kind in ENGINES for name in kind.techniques})


def check_method(algorithm: str, without: frozenset[str], instance: Instance) -> None:
    for name, known in (algorithm, ALGORITHMS), *((each, TECHNIQUES) for each in without):
        if name not in known:
            raise PbproofError(Diagnostic("usage", f"{name!r} is none of {', '.join(known)}"))
    kinds, objectives = [kind for kind in ENGINES if kind.takes(instance)], len(instance.objectives)
    needs = {name: count for kind in kinds for name, count in kind.algorithms.items()}
    if algorithm != "auto" and needs.get(algorithm, 0) not in (None, objectives):
        message = f"{algorithm} takes no continuous or unbounded variables"
        if algorithm in needs:
            message = f"{algorithm} needs {needs[algorithm]} objectives, and there are {objectives}"
        suitable = ", ".join(name for name, count in needs.items() if count in (None, objectives))
        hint = f"use one of {suitable}, or leave the choice to auto"
        raise PbproofError(Diagnostic("wrong-algorithm", message, hint=hint))
