"""One source for two kinds of integers: int64 where the coefficients allow it, and big otherwise.

A compiled module computes in int64. Its `.py` file is installed beside it, and that file, run by
the interpreter, is the same algorithm on Python's big integers.
"""

import builtins
from functools import cache
from importlib import import_module
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any, Protocol, TypeVar, cast


class _Named(Protocol):
    __name__: str


_Definition = TypeVar("_Definition", bound=_Named)


def variant(definition: _Definition, big: bool) -> _Definition:
    """This class or function, or its `big` variant. Objects of the two variants do not mix."""
    if not big:
        return definition
    return cast(_Definition, getattr(_interpreted(definition.__module__), definition.__name__))


@cache
def _interpreted(name: str) -> ModuleType:
    """A second copy of a module. What it imports from this package is interpreted too."""
    path = Path(import_module(name).__file__ or "").with_name(f"{name.rpartition('.')[2]}.py")
    module = ModuleType(f"{name}:big")
    vars(module)["__builtins__"] = {**vars(builtins), "__import__": _import}
    SourceFileLoader(module.__name__, str(path)).exec_module(module)
    return module


def _import(name: str, *arguments: Any) -> ModuleType:
    return (
        _interpreted(name) if name.startswith(f"{__package__}.") else __import__(name, *arguments)
    )
