"""The root command: loads the command that is asked for, and turns failures into exit statuses."""

import gc
import io
import os
import signal
import sys
import warnings
from argparse import ArgumentParser
from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib import import_module
from typing import Any, NoReturn

import pbproof
from pbproof.diagnostics import Diagnostic, PbproofError, PbproofWarning
from pbproof.tools.cli.options import OUT_OF_MEMORY, STOP_SIGNALS

COMMANDS = (
    "solve",
    "verify",
    "certify",
    "report",
    "export",
    "check",
    "lint",
    "stats",
    "trim",
    "explain",
    "graph",
    "convert",
)

_USAGE = """Usage: pbproof COMMAND [ARGUMENTS], or pbproof --version

Certified Pareto fronts for multi-objective problems, and VeriPB proof tools.
`pbproof COMMAND --help` lists a command's options. Exit status: 0 done; 1 a
negative verdict; 2 nothing was decided; 3 stopped at a limit.

Commands:"""

_NOTHING_DECIDED = 2
_STOPPED_AT_LIMIT = 3
_INTERRUPTED = 130
_BROKEN_PIPE = 141


def _discard_output() -> None:
    """Keep Python from failing once more when it flushes standard output at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _command(name: str) -> Callable[..., int | None]:
    function: Callable[..., int | None] = getattr(import_module(f"pbproof.tools.cli.{name}"), name)
    return function


def command_parser(name: str) -> ArgumentParser:
    parser = ArgumentParser(
        f"pbproof {name}", description=_command(name).__doc__, allow_abbrev=False
    )
    import_module(f"pbproof.tools.cli.{name}").add_options(parser)
    return parser


def _overview() -> str:
    summaries = (
        f"  {name:8} {(_command(name).__doc__ or '').splitlines()[0]}" for name in COMMANDS
    )
    return "\n".join([_USAGE, *summaries])


def run(arguments: Sequence[str]) -> int:
    """The exit status of a command line."""
    name = arguments[0] if arguments else ""
    if name in ("--version", "-h", "--help"):
        print(f"pbproof {pbproof.__version__}" if name == "--version" else _overview())
        return 0
    if name not in COMMANDS:
        from difflib import get_close_matches

        close = "".join(f"; did you mean {each}?" for each in get_close_matches(name, COMMANDS, 1))
        print(f"{name!r} is no command{close}\n\n" * bool(name) + _overview(), file=sys.stderr)
        return _NOTHING_DECIDED
    command = _command(name)
    given = vars(command_parser(name).parse_args(arguments[1:]))
    try:
        return command(**given) or 0
    except PbproofError as error:
        from pbproof.tools.cli.swapped import swap_hint

        roles = command.__code__.co_varnames[: command.__code__.co_argcount][:2]
        hint = swap_hint({role: given[role] for role in roles}) or error.diagnostic.hint
        raise PbproofError(replace(error.diagnostic, hint=hint)) from None


def _print_warnings_as_diagnostics() -> None:
    usual = warnings.formatwarning

    def formatted(warning: Warning | str, *place: Any) -> str:
        return f"{warning}\n" if isinstance(warning, PbproofWarning) else usual(warning, *place)

    warnings.simplefilter("default", PbproofWarning)
    warnings.formatwarning = formatted  # type: ignore[assignment]


def _prepare_process() -> None:
    _print_warnings_as_diagnostics()
    sys.set_int_max_str_digits(0)  # the readers have limits of their own
    gc.set_threshold(100_000)  # searches make many small objects, and hardly any cycles
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # numpy starts faster; we use no BLAS
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    for number in STOP_SIGNALS:  # unwind as Ctrl-C does, so that scratch files are removed
        if signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, signal.default_int_handler)


def _fail(diagnostic: Diagnostic, status: int = _NOTHING_DECIDED) -> NoReturn:
    print(diagnostic, file=sys.stderr)
    sys.exit(status)


def main() -> None:
    try:
        _prepare_process()
        try:
            sys.exit(run(sys.argv[1:]))
        finally:
            sys.stdout.flush()
    except BrokenPipeError:
        _discard_output()
        sys.exit(_BROKEN_PIPE)
    except PbproofError as error:
        _fail(error.diagnostic)
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except MemoryError:
        _fail(OUT_OF_MEMORY, _STOPPED_AT_LIMIT)
    except OSError as error:
        _discard_output()
        _fail(Diagnostic("system-error", error.strerror or str(error), str(error.filename or "")))
    except Exception as error:
        if os.environ.get("PBPROOF_DEBUG"):
            raise
        hint = "this is a fault of pbproof; report it, with what PBPROOF_DEBUG=1 prints"
        _fail(Diagnostic("internal-error", f"{type(error).__name__}: {error}", hint=hint))
