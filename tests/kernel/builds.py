"""The kernel as it is installed and as plain source, and a short way to give it a proof."""

import ast
import re
import sys
from types import ModuleType
from unittest.mock import patch

from support import ROOT

import pbproof.model.mixed  # noqa: F401 (or else `patch.dict` would unload it)
from pbproof.model.linear import Row

MODULES = ("limits", "constraints", "database", "tokens", "rules", "mixed")
NAMES = ("x1", "x2", "x3", "x4")
HEADER = "pseudo-Boolean proof version 3.0\n"
FOOTER = "output NONE;\nconclusion UNSAT;\nend pseudo-Boolean proof;\n"


def syntax_trees():
    return {
        name: ast.parse((ROOT / "pbproof/kernel" / f"{name}.py").read_text()) for name in MODULES
    }


def uncompiled(trees=None, last="rules"):
    """The module `last`, with all that it imports of the kernel run from source."""
    trees = trees or syntax_trees()
    with patch.dict(sys.modules):
        for name in MODULES[: MODULES.index(last) + 1]:
            module = sys.modules[f"pbproof.kernel.{name}"] = ModuleType(name)
            exec(compile(trees[name], f"{name}.py", "exec"), vars(module))
    return module


def checks(trees, last):
    """The calls that can reject a proof: those that only mixed proofs reach, or all others."""
    return [
        node
        for name, tree in trees.items()
        for node in ast.walk(tree)
        if getattr(getattr(node, "func", 0), "attr", "") in ("require", "expect")
        and (name == "mixed" or "_general" in ast.unparse(node)) == (last == "mixed")
    ]


def without_check(index, last):
    """The module `last` with one of its checks taken out, and where that was."""
    trees = syntax_trees()
    check = checks(trees, last)[index]
    place = f"line {check.lineno}: {ast.unparse(check)}"
    if check.func.attr == "require":
        check.args[0] = ast.BoolOp(ast.Or(), [check.args[0], ast.Constant(1)])
    else:
        check.func.attr = "accept"
    fixed = {name: ast.fix_missing_locations(tree) for name, tree in trees.items()}
    return uncompiled(fixed, last), place


def row(text):
    """Such as `2 x1 1 ~x2 >= 2`."""
    left, degree = text.split(">=")
    terms = re.findall(r"(\S+) (~?)x(\d)", left)
    return Row(tuple((int(w), -int(v) if bar else int(v)) for w, bar, v in terms), int(degree))


def rejection(kernel, rows, text):
    """The line and the message with which the kernel rejects `text`; None if it accepts."""
    data = text if isinstance(text, bytes) else text.encode()
    try:
        kernel.refute(rows, NAMES, data.splitlines())
    except Exception as error:
        if type(error).__name__ != "Rejection":
            raise
        assert error.code == "checker-rejected"
        return error.line, error.message
    return None


def refutes(kernel, rows, steps):
    return rejection(kernel, rows, f"{HEADER}{steps}\n{FOOTER}") is None


def takes(kernel, rows, steps):
    """Whether it gets past `steps`, to the conclusion."""
    found = rejection(kernel, rows, f"{HEADER}{steps}\n{FOOTER}")
    return found is None or found[1] == "no contradiction has been derived"
