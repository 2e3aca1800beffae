"""Dives for solutions that a gap's PD cuts already exclude, but whose own PD cuts would help.

A box that ends just short of the front is as hard to close as in an exact search. The PD cut of a
solution from just outside it leaves pieces that lie well short of the front.
"""

from pbproof.budget import Tick
from pbproof.solvers.engines.lp.context import SearchContext
from pbproof.solvers.engines.lp.tree import Tree
from pbproof.solvers.search.archive import Archive, Solution
from pbproof.solvers.search.boxes import Box, inside

_NODES = 100
_EFFORT = 300_000


def dive(box: Box, archive: Archive, context: SearchContext, tick: Tick) -> None:
    dominance, instance = archive.dominance, archive.instance
    if not dominance or archive.no_worse_than(tuple([bound - 1 for bound in box])):
        return
    enlarged = tuple(map(min, dominance.widened(box), archive.everything))
    found: list[Solution] = []

    def offer(true: set[int]) -> bool:
        completed = instance.complete(true)
        weights = instance.weights(completed)
        if inside(weights, enlarged) and instance.is_solution(completed):
            found.append(Solution(completed, dominance.corner(weights)))
        return bool(found)

    tree = Tree(context, None, offer, diving=True)
    tree.add(enlarged)
    while not found and tree.nodes < _NODES and tree.work(_EFFORT):
        tick()
    for solution in found:
        archive.add(solution)
