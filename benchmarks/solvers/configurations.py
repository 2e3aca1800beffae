"""What can be run, and the names by which it is asked for."""

import re
import shlex
from collections.abc import Iterable
from dataclasses import dataclass

PAPER_ALGORITHMS = ("p-minimal", "bioptsat", "lower-bound")
SINGLE_ALGORITHMS = (*PAPER_ALGORITHMS, "branch-and-bound", "cutting-planes")
SCUTTLES = tuple(f"scuttle-{algorithm}" for algorithm in PAPER_ALGORITHMS)
EARLIER = "pbproof-earlier"
"""The command of another version, and its configuration."""
WITHOUT = "without-"
OTHER_PEERS = ("highs", "scip", "roundingsat", EARLIER)

GROUPS = {
    "peers": ("auto", *SCUTTLES, "highs"),
    "singles": ("auto", *SINGLE_ALGORITHMS),
    "paper": tuple(name + end for name in PAPER_ALGORITHMS + SCUTTLES for end in ("", "+noproof")),
    "field": ("auto", "cutting-planes", "roundingsat"),
    "mixed": ("auto", "highs", "scip"),
    "parallel": ("auto", "auto+jobs2"),
}

_NAME = re.compile(
    rf"({'|'.join(('auto', *OTHER_PEERS, *SINGLE_ALGORITHMS, *SCUTTLES))})"
    r"(\+noboost)?(\+noproof)?(?:\+jobs([1-9][0-9]*))?"
)


@dataclass(frozen=True)
class Configuration:
    name: str
    tool: str
    """`pbproof`, `scuttle` or one of `OTHER_PEERS`."""
    algorithm: str
    certified: bool
    boosted: bool
    jobs: int
    flags: tuple[str, ...]

    def applies_to(self, objectives: int) -> bool:
        if self.tool == "scip":
            return objectives == 1
        return self.algorithm != "bioptsat" or objectives == 2


def _parse(text: str) -> Configuration:
    label, labelled, rest = text.partition("=")
    base, *flags = (shlex.split(rest) or [""]) if labelled else [text]
    if base.startswith(WITHOUT):
        base, flags = "auto", ["--without", base.removeprefix(WITHOUT), *flags]
    match = _NAME.fullmatch(base)
    if not match or (match[4] and match[1] in (*OTHER_PEERS, *SCUTTLES)):
        raise ValueError(f"{base!r} is no configuration")
    return Configuration(
        name=label,
        tool="scuttle"
        if match[1] in SCUTTLES
        else match[1]
        if match[1] in OTHER_PEERS
        else "pbproof",
        algorithm=match[1].removeprefix("scuttle-"),
        certified=match[1] != "highs" and not match[3],
        boosted=not match[2],
        jobs=int(match[4] or 1),
        flags=tuple(flags),
    )


def parse_configurations(texts: Iterable[str]) -> list[Configuration]:
    """In the order given, but with each after those whose time can shorten its run."""
    names = dict.fromkeys(name for text in texts for name in GROUPS.get(text, (text,)))
    return sorted(map(_parse, names), key=lambda c: (c.name != "auto", not c.certified))
