"""Each step that cannot be established says why."""

import pytest
from analysis.test_trim_cases import write
from support import veripb_verdict

from pbproof.tools.dependencies.analysis import analyse
from pbproof.tools.dependencies.targets import Targets
from pbproof.tools.replay.database import open_database


@pytest.mark.parametrize(
    ("step", "reason"),
    [
        ("rup 1 x1 >= 1;", "unit propagation finds no conflict"),
        ("ia 1 x1 >= 1;", "no constraint implies the stated one"),
        ("pbc 1 x1 >= 1 : subproof qed;", "the proof by contradiction reaches none"),
        ("red 1 x1 >= 1 : x1 -> 0;", "goal #1 has no proof, and none is found automatically"),
        ("red 1 ~x1 >= 1 : x1 -> 0;", "goal 1 has no proof, and none is found automatically"),
        (
            "red 1 x1 >= 1 : : subproof proofgoal #1 qed; qed;",
            "a block ends without a contradiction",
        ),
    ],
)
def test_an_unproven_step_has_its_reason(step, reason, tmp_path):
    formula, proof = write(tmp_path, ["1 x1 1 x2 1 x3 >= 1"], step, "NONE")
    assert not veripb_verdict(formula, proof)
    with open_database(formula, proof) as database:
        assert analyse(database, Targets([1, database.index.count])).unproven == {1: reason}
