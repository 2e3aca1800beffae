"""The compiled modules swallow no exception, and each build for tests is what it says."""

import os
import re
from importlib import import_module
from pathlib import Path

import pytest
from support import ROOT

from pbproof.model.linear import Row
from pbproof.solvers.rows import matrix
from pbproof.solvers.rows.integers import variant

BUILD = os.environ.get("PBPROOF_BUILD", "")
MODULES = [
    ".".join(["pbproof", *path.relative_to(ROOT).with_suffix("").parts[folder == "pbproof" :]])
    for folder in ("pbproof", "solvers", "tools")
    for path in sorted((ROOT / folder).rglob("*.pxd"))
]


def test_nothing_can_raise_under_noexcept():
    """Cython translates such a function with a call that prints the exception and goes on."""
    if matrix.__file__.endswith(".py"):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("nothing is compiled")
    folder = ROOT / "build" / BUILD / "cython"
    texts = [(folder / f"{name.replace('.', '/')}.c").read_text() for name in MODULES]
    assert re.findall(r'__Pyx_WriteUnraisable\("([\w.]+)"', "".join(texts)) == []


def test_the_big_variant_is_the_same_source_on_any_integers():
    rows = [Row(((10**30, 1), (1, -2)), 10**30)]
    assert variant(matrix.matrix_of, True)(2, 0, rows, [0], lambda: None).totals[0] == 10**30 + 1
    with pytest.raises(OverflowError):
        variant(matrix.matrix_of, False)(2, 0, rows, [0], lambda: None)


if BUILD:

    def test_every_module_comes_from_this_build():
        for path in (Path(import_module(name).__file__) for name in MODULES):
            assert path.is_relative_to(ROOT / "build" / BUILD) and path.suffix != ".py"


if BUILD == "checked":

    @pytest.mark.parametrize("literal", [-2, 1000])
    def test_an_index_out_of_range_raises_even_under_noexcept(literal):
        with pytest.raises(IndexError):
            matrix.Matrix(2, 0, 0, 0).original(literal)
