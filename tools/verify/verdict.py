"""What `verify` returns."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from pbproof.diagnostics import Diagnostic
from pbproof.model.front import Costs, Point, Value
from pbproof.model.goals import Goal
from pbproof.model.instance import Instance

Form = Literal["ordered", "plain", "all-solutions", "mixed"]


@dataclass(frozen=True)
class Verdict:
    """Whether a certificate proves a front of an instance.

    `front` has one sorted point for each non-dominated cost vector, and is empty unless
    `verified`; a verified empty front means that the instance has no solution. For the form
    `all-solutions`, `solutions` has every Pareto-optimal solution. `logged` has all solutions of
    the certificate in its order, dominated ones too, and unchecked unless they are on the front.
    `checkers` names those that were asked, of `kernel`, `check` and `veripb`. `instance` is
    the instance that was checked. With a `goal`, `front` has only the points of that goal,
    and every solution costs at least as much as one of the `bounds`.

    If objectives are `unbounded`, that has their numbers, from 1. Then `front` is only a solution,
    not proven, from which they improve without end along the `ray`.
    """

    verified: bool
    front: tuple[Point, ...] = ()
    diagnostics: tuple[Diagnostic, ...] = ()
    logged: tuple[Point, ...] = ()
    form: Form = "ordered"
    solutions: tuple[Point, ...] = ()
    checker_seconds: float = 0.0
    checkers: tuple[str, ...] = ()
    instance: Instance | None = field(default=None, compare=False, repr=False)
    goal: Goal | None = None
    bounds: tuple[Costs, ...] = ()
    ray: Mapping[str, Value] | None = field(default=None, hash=False)
    unbounded: tuple[int, ...] = ()

    @property
    def up_to(self) -> tuple[str, ...]:
        """The continuous variables that may take other values than those in `solutions`."""
        return self.instance.undecided if self.instance and self.solutions else ()

    def __bool__(self) -> bool:
        return self.verified


def amended(verdict: Verdict, findings: Iterable[Diagnostic]) -> Verdict:
    """`verdict` with further findings. An error takes back all that it says is proven."""
    verdict = replace(verdict, diagnostics=(*verdict.diagnostics, *findings))
    if all(found.severity != "error" for found in verdict.diagnostics):
        return verdict
    logged = tuple(replace(point, proven=False) for point in verdict.logged)
    verdict = replace(verdict, bounds=(), ray=None, unbounded=())
    return replace(verdict, verified=False, front=(), solutions=(), logged=logged)


def timed_out(proof: str) -> Verdict:
    message, hint = "the check did not finish in time", "allow it more time"
    return Verdict(False, diagnostics=(Diagnostic("checker-timeout", message, proof, hint=hint),))


def advised(rejected: Verdict) -> Verdict:
    """Rounding changes a model, so a certificate that was made without it does not fit."""
    model = rejected.instance and rejected.instance.model
    if not (model and model.rounded):
        return rejected
    hint = "floats of the model were rounded; if it was solved as written, pass round_floats=False"
    if model.file:
        hint += ", or leave out --round-floats"
    found = (replace(d, hint=hint) if d.severity == "error" else d for d in rejected.diagnostics)
    return replace(rejected, diagnostics=tuple(found))
