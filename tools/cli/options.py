"""Arguments, options and signals that several commands have."""

import re
import signal
from argparse import ArgumentParser
from contextlib import suppress

from pbproof.diagnostics import Diagnostic, PbproofError

STOP_SIGNALS = [getattr(signal, n) for n in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, n)]
OUT_OF_MEMORY = Diagnostic("out-of-memory", "there is not enough memory")

_UNITS = {"ms": 0.001, "s": 1, "sec": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}
_AMOUNT = re.compile(rf"\s*([0-9]+\.?[0-9]*|\.[0-9]+)\s*({'|'.join(_UNITS)})(?![a-z])")


def duration(text: str) -> float:
    """Seconds, from `90`, `90s`, `1.5m` or `1h30m`."""
    if text and not _AMOUNT.sub("", text.lower()):
        return sum(float(amount) * _UNITS[unit] for amount, unit in _AMOUNT.findall(text.lower()))
    with suppress(ValueError):
        if (seconds := float(text)) >= 0:
            return seconds
    message = f"the time limit {text!r} is no time such as 90, 90s, 5m or 1h30m"
    raise PbproofError(Diagnostic("usage", message))


def flag(parser: ArgumentParser, name: str, text: str) -> None:
    parser.add_argument(name, action="store_true", help=text)


def instance_argument(parser: ArgumentParser) -> None:
    text = "The instance: MCNF, WCNF, MO-OPB, LP or MPS; - is standard input."
    parser.add_argument("instance", metavar="INSTANCE", help=text)
    round_floats_option(parser)


def round_floats_option(parser: ArgumentParser) -> None:
    text = "Read a float such as 0.3333333333333333 as 1/3."
    parser.add_argument("--round-floats", action="store_const", const=True, help=text)


def proof_arguments(parser: ArgumentParser, *, with_formula: bool = False) -> None:
    if with_formula:
        parser.add_argument("formula", metavar="FORMULA", help="The formula: OPB, CNF or WCNF.")
    parser.add_argument("proof", metavar="PROOF", help="A proof in format 3.0 or 2.0.")


def formula_option(parser: ArgumentParser, why: str) -> None:
    parser.add_argument("--formula", metavar="FILE", help=f"The proof's formula, {why}.")


def output_option(parser: ArgumentParser, text: str, *, required: bool = True) -> None:
    parser.add_argument("-o", "--output", metavar="OUT", required=required, help=text)


def json_option(parser: ArgumentParser) -> None:
    parser.add_argument("--json", dest="as_json", action="store_true", help="Print JSON.")


def veripb_option(parser: ArgumentParser) -> None:
    flag(parser, "--veripb", "VeriPB must accept the certificate as well.")


def abs_gap_option(parser: ArgumentParser, text: str) -> None:
    parser.add_argument("--abs-gap", metavar="A[,B,...]", help=f"{text}: one for all, or one each.")


def optimum_options(parser: ArgumentParser, text: str) -> None:
    add = parser.add_argument
    add("--optimum", metavar="KIND", help=f"{text}: lexicographic or leximax.")
    add("--order", metavar="2,1,...", help="The ranking of the objectives for that optimum.")


def accepted_goal_options(parser: ArgumentParser) -> None:
    """Those of `verify` and `report`."""
    parser.add_argument("--gap", metavar="G", help="Accept a gap of up to G: 0.05 or 5%%.")
    abs_gap_option(parser, "Accept an absolute gap of up to A")
    optimum_options(parser, "Accept one optimum")
    flag(parser, "--subset", "Accept some Pareto-optimal points, without the rest.")


def search_options(parser: ArgumentParser) -> None:
    """Those of `solve` and `certify`."""
    from pbproof.solvers.portfolio.algorithms import ALGORITHMS

    add = parser.add_argument
    add("--proof", metavar="P.pbp", help="Write the certificate here.")
    text = "Where its formula goes; by default P.formula.opb. A mixed model has none."
    add("--formula", metavar="F.opb", help=text)
    add("--algorithm", metavar="NAME", default="auto", help=f"One of {', '.join(ALGORITHMS)}.")
    add("--jobs", metavar="N", type=int, default=1, help="Worker processes.")
    add("--checkpoint", metavar="DIR", help="Keep progress here, and resume.")
    veripb_option(parser)
    json_option(parser)
