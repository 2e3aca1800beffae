"""The part that closes boxes whose branches have all been refuted, by different searches."""

from collections.abc import Mapping, Sequence

from pbproof.budget import Tick
from pbproof.solvers.certificate import part
from pbproof.solvers.search.boxes import Box
from pbproof.solvers.search.branches import Branching


def join_branches(
    refuted: Mapping[Box, Sequence[Branching]], spool: part.Spool, tick: Tick
) -> None:
    """Each branching rules its branch out, once those before it have ruled out its rest."""
    writer = part.PartWriter(spool, tick)
    lemmas = []
    for box, branchings in refuted.items():
        wider = {pair for each in branchings for pair in writer.vocabulary.bounds(each.box)}
        hints: list[part.Operand] = []
        for k, bound in sorted(wider):
            writer.threshold(k, bound)
            if bound > box[k]:
                hints.append(writer.ladder(k, bound, box[k]))
        labels = [part.branching_label(each) for each in branchings]
        writer.part.needs.update(labels)
        lemmas.append((box, [*hints, *labels]))
    writer.finish(lemmas)
