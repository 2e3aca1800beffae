"""Random small mixed models get the oracle's answer, with a certificate that is verified."""

from functools import cache
from random import Random

import mixed_checks
import pytest
from mixed_models import as_builder, as_lp, decided_model, is_ambiguous_in_a_file

import pbproof

pytestmark = pytest.mark.filterwarnings("ignore::pbproof.PbproofWarning")


@cache
def oracle_for(seed):
    return decided_model(Random(seed))


@pytest.mark.parametrize("goal", ["front", "gap", "points", "lexicographic", "leximax", "certify"])
@pytest.mark.parametrize(("form", "seeds"), [("builder", range(40)), ("lp", range(40, 80))])
def test_the_answer_is_that_of_the_oracle(goal, form, seeds, tmp_path):
    for seed in seeds:
        print("seed", seed)
        oracle, random = oracle_for(seed), Random(seed)
        source = as_builder(oracle.model)
        if form == "lp":
            (source := tmp_path / "model.lp").write_text(as_lp(oracle.model, random))
            if is_ambiguous_in_a_file(oracle.model):
                with pytest.raises(pbproof.PbproofError) as raised:
                    pbproof.solve(source)
                assert raised.value.diagnostic.code == "ambiguous"
                continue
        check = getattr(mixed_checks, f"check_{goal}")
        check(oracle, source, tmp_path / "model.pbp", random, time_limit=60)
    assert len({oracle_for(seed).kind for seed in seeds}) == 4
