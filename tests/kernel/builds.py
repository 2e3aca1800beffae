"""The kernel as it is installed and as plain source, and a short way to give it a proof."""

import ast
import re
import sys
from types import ModuleType
from unittest.mock import patch

from support import ROOT

from pbproof.model.linear import Row

MODULES = ("limits", "constraints", "database", "tokens", "rules")
NAMES = ("x1", "x2", "x3", "x4")
HEADER = "pseudo-Boolean proof version 3.0\n"
FOOTER = "output NONE;\nconclusion UNSAT;\nend pseudo-Boolean proof;\n"


def syntax_trees():
    return {
        name: ast.parse((ROOT / "pbproof/kernel" / f"{name}.py").read_text()) for name in MODULES
    }


def uncompiled(trees=None):
    """The module `rules`, with all that it imports of the kernel run from source."""
    with patch.dict(sys.modules):
        for name, tree in (trees or syntax_trees()).items():
            module = sys.modules[f"pbproof.kernel.{name}"] = ModuleType(name)
            exec(compile(tree, f"{name}.py", "exec"), vars(module))
    return module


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
