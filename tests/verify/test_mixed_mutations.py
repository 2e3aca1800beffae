"""Whatever is done to a mixed certificate or its model, `verify` rejects it or is right."""

import re
from collections import Counter
from copy import deepcopy
from fractions import Fraction
from random import Random

import pytest
from mixed_models import as_builder, decided_model
from mixed_oracle import Oracle

import pbproof
from pbproof.proof.stream import MIXED_HEADER

pytestmark = pytest.mark.filterwarnings("ignore::pbproof.PbproofWarning")
NUMBER = re.compile(r"(?<![\w@])\d+")


def mutated(text, random):
    header, *lines = text.splitlines()
    at, other = (random.randrange(len(lines)) for _ in range(2))
    words, others = lines[at].split(), lines[other].split()
    numbers = list(NUMBER.finditer(lines[at]))
    match random.choice(
        ["number"] * 4 * bool(numbers) + ["drop", "move", "repeat", "word", "sign"]
    ):
        case "number":
            found = random.choice(numbers)
            new = int(found[0]) + random.choice([1, -1, int(found[0])])
            lines[at] = f"{lines[at][: found.start()]}{new}{lines[at][found.end() :]}"
        case "drop":
            del lines[at]
        case "move":
            lines.insert(other, lines.pop(at))
        case "repeat":
            lines.insert(at, lines[other])
        case "word":
            words[random.randrange(len(words))] = random.choice([*others, ""])
            lines[at] = " ".join(words)
        case "sign":
            old, new = random.choice([(">=", ">"), ("~", ""), ("-", ""), (" ", " -")])
            lines[at] = lines[at].replace(old, new, 1)
    return "\n".join([header, *lines, ""])


def loosened(model, random):
    """One side of a row, or one bound, gives way; but the rows keep their ids."""
    model = deepcopy(model)
    ranges = [*model.rows, *(each for each in model.variables.values() if not each.values)]
    for each in random.sample(ranges, min(2, len(ranges))):
        amount = random.choice([1, 5, Fraction(1, 1000)])
        each.lower = each.lower and each.lower - amount
        each.upper = None if each.upper is None else each.upper + amount
    return model


def test_mutations(tmp_path):
    outcomes, proof = Counter(), tmp_path / "proof.pbp"
    for seed in range(20):
        oracle = decided_model(random := Random(seed))
        if oracle.kind == "infinite":
            continue
        pbproof.solve(as_builder(oracle.model), proof=proof)
        if not (text := proof.read_text()).startswith(MIXED_HEADER):
            continue
        for truth in oracle, Oracle(loosened(oracle.model, random)):
            instance = as_builder(truth.model).build()
            for count in [0, *[1] * 30, *[2] * 10] if truth.kind else []:
                changed = text
                for _ in range(count):
                    changed = mutated(changed, random)
                proof.write_text(changed)
                if not (verdict := pbproof.verify(instance, proof)):
                    outcomes[verdict.diagnostics[0].code] += 1
                    continue
                outcomes["verified"] += 1
                assert bool(verdict.unbounded) == (truth.kind == "unbounded"), (seed, changed)
                points = sorted(truth.model.minimised(point.costs) for point in verdict.front)
                assert verdict.unbounded or points == truth.best, (seed, changed)
                assert truth.kind != "infinite", (seed, changed)
    wanted = {"verified", "checker-rejected", "invalid-solution", "invalid-ray", "bad-listing"}
    assert set(outcomes) == wanted, outcomes
