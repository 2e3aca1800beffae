"""After a typing slip, pbproof reads what HiGHS, SCIP and GLPK read, or it warns or refuses.

`python -m models.test_reader_slips FORMAT SECONDS`, in `tests`, goes on for longer, and on more
files. It prints each failure, and how often each outcome came.
"""

import os
import re
import shutil
import sys
import time
import warnings
from collections import Counter
from contextlib import closing
from itertools import islice
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import pytest
from peer_readers import Peers, reading_of
from support import DATA
from typing_slips import files_with_sets, real_files, slipped

from pbproof import PbproofError, PbproofWarning
from pbproof.model.model import Model
from pbproof.readers import read_stated
from pbproof.readers.lp_sections import is_keyword

FAILURES = {"misread", "refused for its layout"}
# HiGHS starts a section at a variable of such a name. Gurobi writes those, so they get no warning.
_INDENTED_SECTION = re.compile(r"(?im)^ +(?:NAME|OBJSENSE) +\S+ +\S")
_BRITISH = re.compile(r"(?i)m(?:in|ax)imise")  # SCIP skips the objective that follows
_FRACTION = re.compile(r"(?<!\S)[-+]?[0-9]+/[0-9]+\s")  # the others stop at its `/` without a word


def ours(path):
    """The reading, or what pbproof did in place of reading the file without a word."""
    with warnings.catch_warnings(action="error", category=PbproofWarning):
        warnings.filterwarnings("ignore", ".*unrounded-floats")  # which tells of no slip
        try:
            model = read_stated(path)
        except PbproofError:
            return "refused"
        except PbproofWarning:
            return "warned"
    assert isinstance(model, Model)
    return essence(reading_of(model))


def essence(found):
    """Solvers order rows as they like, and drop empty ones. GLPK knows fewer keywords, and only in
    the first column; it takes the others for variables that nothing uses."""
    rows = [r for r in found.rows if r[0] or (r[2] > 0 if r[1] == ">=" else r[2] < 0)]
    costs = [cost for cost in found.costs if cost[1]]
    used = {name for terms in (costs, *(row[0] for row in rows)) for name, _ in terms}
    domains = [each for each in found.domains if each[0] in used or not is_keyword(each[0])]
    return found._replace(costs=costs, rows=sorted(rows), domains=domains)


def words(text, suffix):
    """What is more than layout: in MPS the lines too, and in LP the keywords that start them."""
    lines = [*filter(None, map(str.split, text.split("\n")))]
    return lines if suffix == "mps" else (text.split(), [w for w, *_ in lines if is_keyword(w)])


def is_excused(solver, found, text):
    """Whether the solver has a known fault here, on text that clean files may have too."""
    if solver == "SCIP":  # it may join a short name and the next field of a free MPS record
        joined = any("__" in name and name not in text for name, _ in found.domains)
        return joined or _BRITISH.search(text) or _FRACTION.search(text)
    return (solver == "HiGHS" and _INDENTED_SECTION.search(text)) or _FRACTION.search(text)


def outcome(mine, theirs, original, same_words):
    if mine == "refused" and len(theirs) == 3 and all(each == theirs[0] for each in theirs):
        layout = same_words and theirs[0] == original
        return "refused for its layout" if layout else "refused, though all three agree"
    if isinstance(mine, str):
        return mine
    if not theirs:
        return "read by pbproof alone"
    if all(each == mine for each in theirs):
        return "read alike"
    outvoted = len(theirs) == 3 and all(each == theirs[0] for each in theirs)
    return "harmless, but a solver stumbles" if mine == original and not outvoted else "misread"


def trials(suffix, texts, folder, random):
    """Outcomes, with their files. Only solvers that read the original as pbproof does count."""
    path, originals = folder / f"slip.{suffix}", {}
    with closing(Peers()) as peers:

        def read(text):
            path.write_text(text)
            return ours(path), {name: essence(each) for name, each in peers.read(path).items()}

        while True:
            if (text := random.choice(texts)) not in originals:
                mine, theirs = read(text)
                originals[text] = mine, [name for name in theirs if theirs[name] == mine]
            original, solvers = originals[text]
            # Only SCIP reads special ordered sets.
            for _ in range(4 if solvers[1:] or (solvers and original.sets) else 0):
                mine, theirs = read(changed := slipped(text, suffix, random))
                asked = [name for name in solvers if name in theirs]
                theirs = [theirs[n] for n in asked if not is_excused(n, theirs[n], changed)]
                same_words = words(changed, suffix) == words(text, suffix)
                yield outcome(mine, theirs, original, same_words), changed


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    if not shutil.which("glpsol"):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("glpsol is missing")
    return real_files(tmp_path_factory.mktemp("real"), all_of_them=False)


@pytest.mark.parametrize("with_sets", [False, True])
@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_slips(suffix, with_sets, files, tmp_path):
    texts = files_with_sets(suffix) if with_sets else files[suffix]
    with closing(trials(suffix, texts, tmp_path, Random(0))) as endless:
        found = list(islice(endless, 120))
    assert not [text for result, text in found if result in FAILURES]
    counts = Counter(result for result, _ in found)
    assert counts["read alike"] > 10 and counts["refused"] > 10


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_files_of_real_writers_give_no_warning(suffix, files, tmp_path):
    typed = {path.read_text() for path in DATA.glob("models/typed-*")}
    for text in {*files[suffix], *files_with_sets(suffix)} - typed:
        (path := tmp_path / f"clean.{suffix}").write_text(text)
        assert not isinstance(ours(path), str), text


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        kind, outcomes = sys.argv[1], Counter()
        samples = real_files(Path(scratch), all_of_them=True)[kind] + files_with_sets(kind) * 9
        deadline = time.monotonic() + float(sys.argv[2])
        with closing(trials(kind, samples, Path(scratch), Random())) as results:
            for result, sample in results:
                outcomes[result] += 1
                if result in FAILURES:
                    print(result, repr(sample), flush=True)
                if time.monotonic() > deadline:
                    break
    print(f"{len(set(samples))} files, {outcomes.total()} slips: {dict(outcomes.most_common())}")
    sys.exit(bool(FAILURES & outcomes.keys()))
