"""What all trees on one instance share."""

import os
from collections.abc import Set

from pbproof.instance import Instance
from pbproof.solvers.lp.branching import PseudoCosts
from pbproof.solvers.lp.model import Model
from pbproof.solvers.lp.relaxation import Relaxation

_GROUP = int(os.environ.get("XG", 8))


class Engine:
    """A tree starts with at most `group` boxes, and has room for twice as many."""

    def __init__(self, instance: Instance, without: Set[str]) -> None:
        self.without = without
        self.group = 1 if "groups" in without else _GROUP
        self.model = Model(instance, int(float(os.environ.get("XR", 2)) * self.group))
        self.lp = Relaxation(self.model, range(len(self.model.rows)))
        self.costs = PseudoCosts(self.model.variables)
