"""A toolkit for VeriPB proofs, with certifying multi-objective solvers.

The public names of all layers are handed on from here, each imported when it is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pbproof.builder import InstanceBuilder as InstanceBuilder
    from pbproof.diagnostics import Diagnostic as Diagnostic
    from pbproof.diagnostics import PbproofError as PbproofError
    from pbproof.front import Point as Point
    from pbproof.instance import Instance as Instance
    from pbproof.readers import read_instance as read_instance

    __version__: str

# No name may also be a submodule of this package: importing that would replace it.
_EXPORTS = {
    "builder": ("InstanceBuilder",),
    "diagnostics": ("Diagnostic", "PbproofError"),
    "front": ("Point",),
    "instance": ("Instance",),
    "readers": ("read_instance",),
}
_HOMES = {name: f"pbproof.{module}" for module, names in _EXPORTS.items() for name in names}

if not TYPE_CHECKING:  # so that a type checker still reports a misspelt name
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("importlib.metadata").version("pbproof")
        if name not in _HOMES:
            raise AttributeError(f"module 'pbproof' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(_HOMES[name]), name)
        return value

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
