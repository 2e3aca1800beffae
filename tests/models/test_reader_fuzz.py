"""Damaged instances are read, or refused with a line. None crashes a reader.

`python -m models.test_reader_fuzz FORMAT SECONDS`, in `tests`, goes on for longer.
"""

import re
import sys
import time
import warnings
from collections import Counter
from functools import cache
from random import Random

import pytest
from random_models import as_lp, as_mps, as_opb, random_spec
from support import DATA

from pbproof import PbproofError
from pbproof.readers import parse_instance

pytestmark = pytest.mark.filterwarnings("ignore::pbproof.PbproofWarning")

NUMBERS = ["0", "-0", "-1", ".", "1e", "1e400", "1e-400", "1e30", "0.5", "1/0", "inf", "nan", "٣"]
NUMBERS += [str(2**bits + step) for bits in (31, 63, 127) for step in (-1, 0)] + ["9" * 5000]
FOLDERS = ["inputs", "models", "sets", "faults/refused", "faults/misread"]
SIGNS = [*"+-*/\\^[]:;=<>~$'\"\n\t\0\x0b\x85\u2028²é", "->", ">=", "/ 2", "\\*", "*\\"]


@cache
def samples(suffix):
    paths = [path for folder in FOLDERS for path in DATA.glob(f"{folder}/*{suffix}")]
    texts = [path.read_text(errors="replace") for path in sorted(paths) if path.is_file()]
    for random in map(Random, range(30)):
        if suffix == "opb":
            texts.append(as_opb(random_spec(random, integers=False, decimals=False, helpers=False)))
        elif suffix in ("lp", "mps"):
            texts.append((as_lp if suffix == "lp" else as_mps)(random_spec(random), random))
    return [re.findall(r"\s+|[\w.]+|.", text) for text in texts if 0 < len(text) < 5000]


def damaged(suffix, random):
    tokens, donor = list(random.choice(samples(suffix))), random.choice(samples(suffix))
    for _ in range(random.choice([1, 1, 2, 3, 8])):
        at, other = random.randrange(len(tokens)), random.randrange(len(donor))
        token = tokens[at]
        place = random.randint(0, len(token))
        tokens[at] = random.choice(
            [
                "",
                random.choice(tokens),
                donor[other],
                random.choice(NUMBERS),
                token[:place] + random.choice(SIGNS) + token[place:],
                "".join(donor[other : other + random.randint(2, 20)]) + token,
            ]
        )
    text = "".join(tokens)
    return text[: random.choice([None] * 20 + [random.randint(0, len(text))])]


def outcome(text):
    try:
        parse_instance(text, "model")
    except PbproofError as refusal:
        found = refusal.diagnostic
        assert found.file == "model" and 1 <= found.line <= text.count("\n") + 1, found
        assert found.message.isprintable(), found
        return "refused"
    return "read"


@pytest.mark.parametrize("suffix", ["lp", "mps", "opb", "wbo", "cnf"])
def test_damaged_files(suffix):
    random = Random(0)
    outcomes = Counter(outcome(damaged(suffix, random)) for _ in range(1000))
    assert 20 < outcomes["read"] < 900


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    deadline, generator, counts = time.monotonic() + float(sys.argv[2]), Random(), Counter()
    while time.monotonic() < deadline:
        sample = damaged(sys.argv[1], generator)
        try:
            counts[outcome(sample)] += 1
        except Exception:
            print(repr(sample))
            raise
    print(dict(counts))
