"""Dives for solutions that a gap's cuts already exclude, but whose own cuts would help.

A box that ends just short of the front is as hard to close as in an exact search. The cut of a
solution from just outside it leaves pieces that lie well short of the front.
"""

from pbproof.budget import Tick
from pbproof.solvers.engines.lp.forest import Forest
from pbproof.solvers.engines.lp.tree import Tree
from pbproof.solvers.search.archive import Archive, Solution
from pbproof.solvers.search.boxes import Box, inside

_NODES = 100
_EFFORT = 300_000


def approach(box: Box, archive: Archive, forest: Forest, tick: Tick) -> None:
    aim, instance = archive.aim, archive.instance
    if not aim or archive.no_worse_than(tuple([bound - 1 for bound in box])):
        return
    wide = tuple(map(min, aim.widened(box), archive.everything))
    found: list[Solution] = []

    def offer(true: set[int]) -> bool:
        completed = instance.complete(true)
        if inside(weights := instance.weights(completed), wide) and instance.is_solution(completed):
            found.append(Solution(completed, aim.corner(weights)))
        return bool(found)

    tree = Tree(forest, None, offer, diving=True)
    tree.add(wide)
    while not found and tree.nodes < _NODES and tree.work(_EFFORT):
        tick()
    for solution in found:
        archive.add(solution)
