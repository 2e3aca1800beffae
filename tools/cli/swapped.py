"""Notices that a command's two files were given in the wrong order. It only words a hint."""

import os
import re

from pbproof.diagnostics import PbproofError
from pbproof.files import decode, open_bytes

_HEAD = 1 << 16
_PROBLEM = re.compile(r"(?im)[<>]=|^\s*(?:h |o\d+ |p w?cnf|m(?:in|ax)\w*\s*(?::|$)|rows\s*$)")
_WANTED = {"instance": "problem", "formula": "problem", "proof": "proof", "front": "front"}


def swap_hint(files: dict[str, str]) -> str:
    """A hint, if two files fit each other's role and not their own."""
    wanted, found = [_WANTED[role] for role in files], [_kind(path) for path in files.values()]
    if len(files) != 2 or found != wanted[::-1]:
        return ""
    first, second = files
    return f"the files are swapped: give the {first} first, and then the {second}"


def _kind(path: str) -> str:
    if not os.path.isfile(path):  # a stream cannot be read twice
        return ""
    try:
        with open_bytes(path) as stream:
            head = decode(stream.read(_HEAD), path)
    except PbproofError:
        return ""
    if head.startswith(("pseudo-Boolean proof", "pbproof mixed proof")):
        return "proof"
    return "problem" if _PROBLEM.search(head) else "front"
