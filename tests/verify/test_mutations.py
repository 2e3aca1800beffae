"""Whatever is done to a certificate, `verify` rejects it or reports the true front."""

from collections import Counter
from random import Random

import pytest
from proof.samples import mutated, parsed, written
from support import CERTIFICATES, brute_force_front

from pbproof.diagnostics import PbproofError
from pbproof.proof import ast
from pbproof.readers import read_instance
from pbproof.tools.convert.translate import Downgrade
from pbproof.tools.verify import verify

INSTANCE = read_instance(CERTIFICATES / "example.mcnf")
# One statement hidden from lint would make each forgery pass for a certificate.
STARTS = [
    CERTIFICATES / "example.pbp",
    *(CERTIFICATES / f"forged/{name}.pbp" for name in ("assumed", "order-unloaded", "late-order")),
]
TELLING = ("a ", "load_order", "red", "solx", "ia", "conclusion", "del")


def mutate(text, random):
    header, *lines = text.split("\n")
    mark = "%" if header.endswith("3.0") else "*"
    telling = [at for at, line in enumerate(lines) if line.startswith(TELLING)]
    at = random.choice(telling) if random.random() < 0.6 else random.randrange(len(lines))
    line, other = lines[at], random.randrange(len(lines))
    match random.choice(["drop", "move", "repeat", "alter", "comment", "behind", "break"]):
        case "drop":
            del lines[at]
        case "move":
            lines.insert(other, lines.pop(at))
        case "repeat":
            lines.insert(random.choice([at, other]), line)
        case "alter":
            lines[at] = mutated(f"\n{line} ", random)[1:]
        case "comment":
            gap = random.choice([" ", "\r", "\f", "\v", "\x85", "\u2028", "\0", "\\\n", ";"])
            lines[at] = f"{random.choice([mark, '%', '*'])}{gap}{line}"
        case "behind":
            lines[at - 1 : at + 1] = [lines[at - 1] + random.choice([" ", "", "\r", " ; "]) + line]
        case "break":
            lines[at] = line.replace(" ", random.choice(["\n", "\r", f" {mark}\n", "\t"]), 2)
    return "\n".join([header, *lines])


@pytest.mark.parametrize("version", ["3.0", "2.0"])
@pytest.mark.parametrize("start", STARTS, ids=lambda path: path.stem)
def test_mutations(start, version, tmp_path):
    steps = parsed(start.read_bytes())
    text = written(Downgrade().steps(steps) if version == "2.0" else steps)
    assert parsed(text)[0] == ast.Header(version)
    truth = brute_force_front(INSTANCE)
    outcomes = Counter()
    for seed in range(400 if start.stem == "example" else 150):
        random = Random(seed)
        changed = text
        for _ in range(random.choice([1, 1, 2, 3])):
            changed = mutate(changed, random)
        (proof := tmp_path / "proof.pbp").write_bytes(changed.encode())
        try:
            verdict = verify(INSTANCE, proof)
        except PbproofError as error:
            outcomes[error.diagnostic.code] += 1
            continue
        if verdict.verified:
            assert [point.costs for point in verdict.front] == truth, f"seed {seed}:\n{changed}"
        outcomes["verified" if verdict.verified else verdict.diagnostics[0].code] += 1
    assert len(outcomes) > 4
    assert start.stem != "example" or (outcomes["verified"] and outcomes["checker-rejected"])
