"""`verify`: one verdict, from the instance to the front. docs/trust.md gives the argument.

Only `_by_kernel` and the check of another solver's certificate can say "verified". All else here
can only take that back.
"""

import time
from dataclasses import replace
from typing import TYPE_CHECKING, cast

from pbproof.budget import Budget, Stopped
from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.files import StrPath, check_inputs, display_name
from pbproof.kernel.tokens import Rejection
from pbproof.kernel.verdict import prove
from pbproof.memory import collector_paused
from pbproof.model.goals import Goal
from pbproof.model.instance import Instance
from pbproof.proof.stream import HEAD, Rereader, is_mixed, open_rereader, refuse_mixed
from pbproof.readers import Source, read_stated
from pbproof.tools.verify.untrusted.own import OwnCertificate
from pbproof.tools.verify.untrusted.recognition import recognise
from pbproof.tools.verify.verdict import Verdict as Verdict
from pbproof.tools.verify.verdict import advised, amended, timed_out

if TYPE_CHECKING:
    from pbproof.model.claims import ClaimedFront
    from pbproof.model.mixed import MixedInstance
    from pbproof.model.model import Model
    from pbproof.readers.front import Claimed
    from pbproof.readers.goal_options import AbsGap, Gap, Order

_OTHER_MODEL = "see that this is the model which was solved, and that neither file was changed"


def verify(
    instance: "Source | Model",
    proof: StrPath,
    *,
    formula: StrPath | None = None,
    front: "Claimed | None" = None,
    time_limit: float | None = None,
    veripb: bool = False,
    gap: "Gap | None" = None,
    optimum: str | None = None,
    order: "Order | None" = None,
    subset: bool = False,
    kernel_only: bool = False,
    round_floats: bool | None = None,
    abs_gap: "AbsGap | None" = None,
) -> Verdict:
    """Check that `proof` certifies the Pareto front of `instance`, and give that front.

    The kernel checks our own certificates, and `check` all others, which `kernel_only` rejects;
    with `veripb`, VeriPB must accept them too. `formula` is the file that another solver's proof
    speaks of, and must say what the instance says. `front` is a file of claimed points, or the
    points, which must be exactly the certified ones. A certificate of less than the whole front is
    rejected, unless `gap` and `abs_gap`, `optimum` with its `order`, or `subset` ask for that.
    One of an unbounded objective is accepted for any goal: see `Verdict.unbounded`. After
    `time_limit` seconds the verdict is false, with the diagnostic `checker-timeout`.
    Raises `PbproofError` if nothing can be decided, as when a file cannot be read.
    """
    check_inputs([instance, proof, formula, front])
    try:
        with Budget(time_limit).applied():
            stated = read_stated(instance, round_floats)
            wanted = claimed = None
            if subset or any(option is not None for option in (gap, abs_gap, optimum, order)):
                from pbproof.readers.goal_options import to_goal

                wanted = to_goal(stated, gap, optimum, order, subset, abs_gap=abs_gap)
            with open_rereader(proof) as source:
                start = source.rewound().read(HEAD)
                if veripb or formula is not None:
                    refuse_mixed(start, source.name)
                instance, misfit = (_unlowered if is_mixed(start) else _lowered)(stated, source)
                if front is not None:
                    from pbproof.readers.front import load_claims

                    within_gap = wanted is not None and wanted.name == "gap"
                    claimed = load_claims(front, instance, round_floats, within_gap=within_gap)
                verdict = Verdict(False, diagnostics=misfit)
                if not misfit:
                    verdict = _judge(instance, source, formula, veripb, kernel_only)
            verdict = replace(verdict, instance=instance)
            return _as_asked(verdict, wanted, claimed, source.name) if verdict else advised(verdict)
    except Stopped:
        return timed_out(display_name(proof))


def _lowered(
    stated: "Instance | Model", source: Rereader
) -> tuple[Instance, tuple[Diagnostic, ...]]:
    """The one instance that all checks speak of, and any fault of the certificate's bounds."""
    if isinstance(stated, Instance) and not (stated.postsolve or stated.is_mixed):
        return stated, ()
    from pbproof.tools.verify.untrusted.lowered import lowered

    return lowered(stated, source)


def _unlowered(
    stated: "Instance | Model", source: Rereader
) -> tuple[Instance, tuple[Diagnostic, ...]]:
    """The same for a mixed certificate, which any model can have."""
    from pbproof.model.mixed import mixed_instance

    if not isinstance(stated, Instance):
        return mixed_instance(stated), ()
    if stated.model:
        return stated if stated.is_mixed else mixed_instance(stated.model), ()
    message = "this is a mixed certificate, but the instance is in a format for 0-1 problems"
    return stated, (Diagnostic("mixed-certificate", message, source.name, 1, hint=_OTHER_MODEL),)


def _as_asked(
    verdict: Verdict, wanted: Goal | None, claimed: "ClaimedFront | None", proof: str
) -> Verdict:
    if verdict.unbounded:
        if claimed is None:
            return verdict
        message = (
            f"objective {verdict.unbounded[0]} is unbounded, so no list of points is the front"
        )
        return amended(verdict, [Diagnostic("front-mismatch", message, claimed.file)])
    if wanted or verdict.goal:
        from pbproof.tools.verify.goals import held_to

        return held_to(verdict, wanted, proof, claimed)
    if claimed is None:
        return verdict
    from pbproof.model.claims import compare

    assert verdict.instance
    if not (faults := compare(verdict.instance, claimed, verdict.front)):
        return verdict
    from pbproof.hints import with_hints

    faults = with_hints(faults, verdict.instance, claimed, verdict.front)
    mismatches = (
        Diagnostic("front-mismatch", fault.message, claimed.file, fault.line, hint=fault.hint)
        for fault in sorted(faults, key=lambda fault: fault.line)
    )
    return amended(verdict, mismatches)


def _judge(
    instance: Instance, source: Rereader, formula: StrPath | None, veripb: bool, kernel_only: bool
) -> Verdict:
    if instance.is_mixed:
        return _judge_mixed(instance, source)
    if veripb:
        from pbproof.veripb import find_checker

        find_checker()
    own = recognise(instance, source)
    if own is None or formula is not None:
        from pbproof.proof.formulas import read_formula
        from pbproof.tools.verify.foreign import by_check, is_rebuilt

        given = None if formula is None else read_formula(formula)
        if own is None or (given and not is_rebuilt(given, *own.formula())):
            if kernel_only:
                message = "the kernel cannot judge this proof: only the larger checker `check` can"
                hint = "leave out --kernel-only, or let `certify` prove the same points"
                found = Diagnostic("not-for-kernel", message, source.name, hint=hint)
                return Verdict(False, diagnostics=(found,))
            return by_check(instance, source, given, veripb)
    verdict = _by_kernel(instance, own)
    if verdict and own.form != "ordered" and not veripb:
        return verdict
    from pbproof.tools.verify.untrusted.second_opinions import reviewed

    return reviewed(verdict, own, veripb)


def _judge_mixed(instance: Instance, source: Rereader) -> Verdict:
    from pbproof.tools.verify.untrusted.mixed import read_mixed

    try:
        own = read_mixed(instance, source)
    except PbproofError as error:
        if error.diagnostic.code != "bad-listing":
            raise
        verdict = Verdict(False, diagnostics=(error.diagnostic,), form="mixed")
    else:
        verdict = _by_kernel(instance, own)
    found = (replace(each, hint=_OTHER_MODEL) for each in verdict.diagnostics)
    return replace(verdict, diagnostics=tuple(found))


@collector_paused()
def _by_kernel(instance: Instance, own: OwnCertificate) -> Verdict:
    started = time.perf_counter()
    try:
        if instance.is_mixed:
            from pbproof.kernel.mixed_verdict import prove_mixed

            proven = prove_mixed(cast("MixedInstance", instance), own.listing, own.refutation)
        else:
            proven = prove(instance, own.listing, own.refutation)
    except Rejection as fault:
        found = (Diagnostic(fault.code, fault.message, own.source.name, fault.line),)
        if fault.code == "too-large":  # which decides nothing
            raise PbproofError(*found) from None
        logged = (instance.point(true, proven=False) for true in own.listing.solutions)
        seconds = time.perf_counter() - started
        return Verdict(False, (), found, tuple(logged), own.form, (), seconds, ("kernel",))
    seconds = time.perf_counter() - started
    verdict = Verdict(
        True, proven.front, (), proven.listed, own.form, proven.all_solutions, seconds, ("kernel",)
    )
    bounds = tuple(map(instance.costs, own.listing.pd_cuts))
    verdict = replace(verdict, ray=proven.ray, unbounded=proven.unbounded)
    return replace(verdict, goal=own.listing.goal, bounds=bounds)
