"""`verdict` for a mixed instance, whose objectives may also be unbounded."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from pbproof.kernel.mixed import refute
from pbproof.kernel.tokens import Rejection
from pbproof.kernel.verdict import Points, check_listing, check_solutions, completed
from pbproof.model.extended_formula import ExtendedFormula, Listing
from pbproof.model.mixed import MixedInstance, Values
from pbproof.model.mixed_formula import extend_mixed
from pbproof.model.rays import unbounded_objectives


def prove_mixed(
    instance: MixedInstance, listing: Listing, proof: Callable[[ExtendedFormula], Iterable[bytes]]
) -> Points:
    """Like `prove`. A listing with a ray needs no `proof`."""
    listing = completed(instance, listing)
    if listing.all_solutions:
        raise Rejection("a mixed certificate cannot list all solutions", code="bad-listing")
    if listing.ray is not None:
        return _check_ray(instance, listing, instance.complete(listing.ray))
    points = check_listing(instance, listing)
    try:
        formula = extend_mixed(instance, listing)
    except ValueError as error:
        raise Rejection(str(error), code="bad-listing") from None
    refute(formula.rows, formula.names, formula.kinds, proof(formula))
    return points


def _check_ray(instance: MixedInstance, listing: Listing, direction: Values) -> Points:
    if len(listing.solutions) != 1:
        raise Rejection("a ray starts at one solution", code="bad-listing")
    start = replace(check_solutions(instance, listing).front[0], proven=False)
    ray = instance.values(direction)
    try:
        unbounded = unbounded_objectives(instance.stated, start.values, ray)
    except ValueError as error:
        line = listing.lines[-1] if listing.lines else 0
        raise Rejection(f"this ray proves nothing: {error}", line, "invalid-ray") from None
    return Points((start,), (start,), (), ray, unbounded)
