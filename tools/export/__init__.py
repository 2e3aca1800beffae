"""`export`: the model as pbproof understood it, in a file that its certificates fit."""

import os
import re
import warnings
from collections.abc import Iterable

from pbproof.diagnostics import Diagnostic, PbproofError, warn
from pbproof.files import StrPath
from pbproof.model.instance import Instance
from pbproof.model.lowering import lower
from pbproof.model.model import Model
from pbproof.outputs import atomic_bytes, check_outputs, format_suffix
from pbproof.readers import Source, parse_stated, read_stated
from pbproof.readers.exported import parse_exported
from pbproof.readers.exported.writer import lp_lines
from pbproof.tools.export.formats import as_model, mcnf_lines, opb_lines

_FORMAT_BY_SUFFIX = {"lp": "LP", "opb": "OPB", "mopb": "OPB", "mcnf": "MCNF", "wcnf": "MCNF"}
_FRACTION = re.compile(r"^[^\\\n]*/", re.MULTILINE)


def export(instance: "Source | Model", output: StrPath, *, round_floats: bool | None = None) -> str:
    """Write the model with its names, and return the format: `"LP"`, `"OPB"` or `"MCNF"`.

    That is the one that the extension of `output` names, if it can say the model. Otherwise it is
    LP, unless other solvers would need OPB or MCNF for its numbers.
    """
    check_outputs([instance], [output])
    stated = read_stated(instance, round_floats)
    model = stated if isinstance(stated, Model) else stated.model or as_model(stated)
    suffix = format_suffix(output)
    wanted = _FORMAT_BY_SUFFIX.get(suffix)
    format, text = _written(model, wanted)
    if suffix == "mps" or wanted not in (None, format):
        message = f"the model is written as {format}, not as {suffix.upper()}"
        warn(Diagnostic("other-format", message, os.fspath(output), hint="name the file .lp"))
    if format == "LP" and _FRACTION.search(text):
        message = "the file has fractions such as 1/3, which few other solvers read"
        warn(Diagnostic("fractions", message, os.fspath(output)))
    if any(each.semi and (each.lower is None or each.lower < 0) for each in model.variables):
        message = "other solvers misread a semi-continuous variable with negative bounds"
        warn(Diagnostic("ambiguous", message, os.fspath(output)))
    with atomic_bytes(output) as file:
        file.write(text.encode())
    return format


def _written(model: Model, wanted: str | None) -> tuple[str, str]:
    if wanted in ("OPB", "MCNF") and (text := _in_zero_one_format(model, wanted)):
        return wanted, text
    lp = _joined(lp_lines(model))
    for format in ("MCNF", "OPB") if wanted != "LP" and _FRACTION.search(lp) else ():
        if text := _in_zero_one_format(model, format):
            return format, text
    with warnings.catch_warnings(action="ignore"):
        if parse_exported(lp, ""):
            return "LP", lp
    message = "the model cannot be written so that it reads back: a number passes a limit"
    raise PbproofError(Diagnostic("too-large", message, model.file))


def _in_zero_one_format(model: Model, format: str) -> str:
    """Empty unless the text gives the same instance, so that certificates fit it."""
    if model.sets or not all(each.is_bit for each in model.variables):
        return ""
    text = _joined((opb_lines if format == "OPB" else mcnf_lines)(model))
    try:
        with warnings.catch_warnings(action="ignore"):
            read = parse_stated(text, "")
    except PbproofError:
        return ""
    return text if _essence(read) == _essence(model) else ""


def _essence(stated: Instance | Model) -> object:
    instance = stated if isinstance(stated, Instance) else lower(stated)
    return (
        (instance.names, instance.user_names, instance.relaxed),
        [(sorted(row.terms), row.degree) for row in instance.rows],
        [(sorted(each.terms), each.offset, each.maximise) for each in instance.objectives],
        instance.costs((1,) * len(instance.objectives)),
        instance.costs((0,) * len(instance.objectives)),
    )


def _joined(lines: Iterable[str]) -> str:
    return "".join(f"{line}\n" for line in lines)
