"""A verdict loads only the places that docs/trust.md names, and the trusted ones stay small."""

import re
import subprocess
import sys

import pytest
from support import EXAMPLES, ROOT

import pbproof

VERDICT = """
import sys, pbproof
instance, proof, *gap = sys.argv[1:]
assert pbproof.verify(instance, proof, gap=gap[0] if gap else None).checkers == ("kernel",)
print(*(name for name in sys.modules if name.startswith("pbproof")))
print(*{name.partition(".")[0] for name in sys.modules} - sys.stdlib_module_names)
"""


def source_of(module):
    parts = module.split(".")
    path = ROOT.joinpath(*parts[parts[1:2] in (["tools"], ["solvers"], ["grammars"]) :])
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


def size(path):
    files = [each for each in (path, path.with_suffix(".pxd")) if each.exists()]
    return sum(len(each.read_text().splitlines()) for each in files)


def loaded_by_verdict(instance, tmp_path, gap=None):
    """Our files, with their sizes. No library may be among the modules."""
    proof = tmp_path / "p.pbp"
    pbproof.solve(instance, proof=proof, plain=True, gap=gap)
    command = [sys.executable, "-c", VERDICT, instance, proof, *filter(None, [gap])]
    ours, others = subprocess.check_output(command, text=True).splitlines()
    assert [name for name in others.split() if not re.match("_|pbproof|cython_runtime", name)] == []
    ours = ours.replace("pbproof._cython", "")  # Cython's own support code
    return {path.relative_to(ROOT).as_posix(): size(path) for path in map(source_of, ours.split())}


def places():
    """Whether each folder or file of the page's table is trusted."""
    rows = re.findall(r"^\| (`.*`) \| (yes|no) \|", (ROOT / "docs/trust.md").read_text(), re.M)
    return {name: word == "yes" for names, word in rows for name in re.findall("`(.*?)`", names)}


@pytest.mark.parametrize(
    ("name", "gap", "most"),
    [
        ("upgrade.opb", None, 3100),
        ("upgrade.opb", "25%", 3600),
        ("fleet.lp", None, 5600),
        ("mills.lp", "25%", 6200),
    ],
)
def test_a_verdict_rests_on_little(name, gap, most, tmp_path):
    listed, trusted = places(), 0
    for path, lines in loaded_by_verdict(EXAMPLES / name, tmp_path, gap).items():
        homes = [place for place in listed if path.startswith(place)]
        assert homes or lines == 1, f"{path} is not in the table"
        trusted += lines if homes and listed[max(homes, key=len)] else 0
    print(f"{trusted:,} lines are trusted")
    assert 0 < trusted <= most
