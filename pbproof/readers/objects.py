"""Tells apart the Python objects that may stand for an instance."""

from pbproof.diagnostics import usage
from pbproof.model.instance import Instance
from pbproof.model.model import Model
from pbproof.readers.builder import InstanceBuilder, model_of
from pbproof.readers.floats import with_floats
from pbproof.readers.pulp_models import read_pulp
from pbproof.readers.pyomo_models import read_pyomo


def read_object(source: object, round_floats: bool | None) -> Instance | Model:
    if isinstance(source, InstanceBuilder):
        return with_floats(model_of(source), round_floats)
    libraries = {kind.__module__.partition(".")[0] for kind in type(source).__mro__}
    for library, read in ("pyomo", read_pyomo), ("pulp", read_pulp):
        if library in libraries:
            return read(source, None, round_floats is not False)
    if callable(build := getattr(source, "build", None)) and isinstance(built := build(), Instance):
        return built
    hint = "give a path, an `Instance`, an `InstanceBuilder`, a Pyomo model or a PuLP problem"
    raise usage(f"an object of the type {type(source).__name__} is no instance", hint)
