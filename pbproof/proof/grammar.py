"""The slow path: one statement by the Lark grammar, which is the specification of the format."""

import re
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from typing import Any

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken

from pbproof.budget import poll
from pbproof.proof.ast import NOWHERE, Version
from pbproof.proof.joining import integer
from pbproof.proof.limits import MAX_DIGITS
from pbproof.proof.nodes import Statement

_NUMBER = re.compile(r"[+-]?[0-9]+")
_WORD = re.compile(r"[^\s;:]{1,40}|.", re.DOTALL)
_PUNCTUATION = frozenset({":", ";", ">=", "<=", "==>", "<=="})
_TAKES_CONSTRAINT = frozenset(
    {"rup", "pbc", "red", "dom", "e", "i", "ia", "a", "is_deleted", "spec"}
)
# In 3.0 these statements have no semicolon: they end after so many tokens.
_OPENINGS = dict.fromkeys(("proofgoal", "scope", "def_order", "eord_def"), 2) | dict.fromkeys(
    ("vars", "spec", "def", "transitivity", "reflexivity", "proof"), 1
)
_DESCRIPTIONS = {
    "a constraint id": "POSITIVE RELATIVE REFERENCE NATURAL",
    "an integer": "INTEGER BOUND",
    "an unsigned integer": "COUNT",
    "a literal": "LITERAL PLAIN_LITERAL TERM_LITERAL NEGATED",
    "a variable": "VARIABLE PLAIN_VARIABLE ORDER_VARIABLE",
    "a variable that starts with `$`": "AUXILIARY",
    "a name": "NAME ORDER_NAME",
    "a label": "LABEL",
    "a goal such as `#1`": "GOAL",
    "an operator": "ADD SCALAR_OPERATOR WEAKEN SATURATE",
    "`>=`, `<=`": "RELATION",
    "`0`, `1`": "BIT",
    "`->`": "_MAPS_TO",
    "`leq`, `geq`": "SIDE",
    "`new`, `diff`": "MODE",
    "`on`, `off`": "SWITCH",
    "a guarantee such as `DERIVABLE`": "GUARANTEE",
    "`FILE`, `IMPLICIT`": "FORM",
    "`opb`, a formula and `end`": "INLINE_OPB",
    "the end of the line": "_NEWLINE",
}
_DESCRIPTION = {name: text for text, names in _DESCRIPTIONS.items() for name in names.split()}
_ID_FIRST = re.compile(r"\s+(-?[0-9]{1,18})\s*(?::|\s[-+]?[0-9]|>=)")
_HINTS = {
    "3.0": "a statement ends in `;`, its optional parts follow `:`, and a comment starts with `%`",
    "2.0": "a statement takes one line, a constraint ends in `;`, and a comment starts with `*`",
}


class GrammarError(Exception):
    """A fault at `index` of the text."""

    def __init__(self, code: str, message: str, index: int, hint: str = "") -> None:
        super().__init__(message)
        self.code, self.message, self.index, self.hint = code, message, index, hint


@cache
def grammar(version: Version, starts: tuple[str, ...] = ("statement", "definition")) -> Lark:
    text = files("pbproof.grammars").joinpath(f"proof{version[0]}.lark").read_text("utf-8")
    return Lark(text, parser="lalr", start=list(starts), maybe_placeholders=False)


def parse_first(text: str, version: Version, start: str) -> tuple[Statement, int]:
    """The statement that `text` starts with, and its length."""
    parser: Any = grammar(version).parse_interactive(text, start)
    first = previous = Token("", "", 0, end_pos=0)
    count = 0
    try:
        for token in parser.lexer_thread.lex(parser.parser_state):
            poll()
            count += 1
            first = token if count == 1 else first
            _check_token(text, version, previous, token)
            parser.feed_token(token)
            if token.type == "_NEWLINE":
                return statement_of(parser.feed_eof(token).children[0]), token.start_pos
            opened = token.type == "SUBPROOF" or (
                start == "statement" and _OPENINGS.get(first) == count
            )
            if version == "3.0" and (token == ";" or opened):
                if opened and text[token.end_pos] not in " \t\r\n%":
                    raise _unparted(text, token)
                return statement_of(parser.feed_eof(token).children[0]), token.end_pos
            previous = token
    except (UnexpectedCharacters, UnexpectedToken) as error:
        index = error.pos_in_stream or 0
        expected = parser.accepts()
        if "POL" in expected or (previous is first and index == first.end_pos):
            _check_rule(text, version, start, index if "POL" in expected else 0)
        found = "the end of the line" if text[index] == "\n" else _quoted(text, index)
        message = f"expected {_describe(version, expected)}, but found {found}"
        raise GrammarError("syntax", message, index, _hint(text, version, first)) from None
    hint = "the file is cut short, or a `;` is missing"
    raise GrammarError("cut-short", "the file ends inside this statement", 0, hint)


def statement_of(tree: Tree[Token]) -> Statement:
    """The statement for one of the grammar's rules. It has no place yet."""
    tokens: list[Any] = list(tree.children)
    rule = str(tree.data).removesuffix("_opening")
    # Only in a `pol` can the first token be a label that is used, and not one that is given.
    label = None
    if tokens and tokens[0].type == "LABEL" and (rule != "pol" or _is_given(tokens)):
        label = str(tokens.pop(0))
    parts: list[list[int | str]] = [[]]
    for token in tokens:
        if token.type in ("COLON", "SEMICOLON"):
            parts.append([])
        elif token.type == "INLINE_OPB":
            parts[-1].append(token[3 : token.rindex("end")])
        elif _NUMBER.fullmatch(token):
            parts[-1].append(integer(token))
        else:
            parts[-1].append("".join(token.split()))
    opens = rule != tree.data
    return Statement(rule, label, [*map(tuple, parts[:-1] if opens else parts)], opens, NOWHERE)


def _is_given(tokens: list[Token]) -> bool:
    """A derivation leaves one constraint on the stack; with a label in front, two are counted."""
    operands = ("POSITIVE", "RELATIVE", "LABEL", "VARIABLE", "NEGATED")
    return sum(1 if t.type in operands else -(t.type != "SATURATE") for t in tokens) == 2


def _check_token(text: str, version: Version, previous: Token, token: Token) -> None:
    index = token.start_pos or 0
    if len(digits := token.lstrip("+-#")) > MAX_DIGITS and digits.isdigit():
        message = f"a number has more than the limit of {MAX_DIGITS:,} digits"
        raise GrammarError("limit", message, index)
    if not previous or previous.end_pos != index:
        return
    if version == "2.0":
        joined = previous[-1].isalpha() and (token[0].isalpha() or token[0] == "_")
    elif previous.type == previous.upper() and previous in _TAKES_CONSTRAINT:
        joined = True
    else:
        joined = previous not in _PUNCTUATION and token not in _PUNCTUATION
    if joined:
        if previous.start_pos == 0:
            _check_rule(text, version, "statement", 0)
        raise _unparted(text, previous)


def _check_rule(text: str, version: Version, start: str, index: int) -> None:
    """Refuse the word at `index`, where a rule is due, if it is none."""
    word = re.match(r"[-\w]+|.?", text[index : index + 40], re.DOTALL)
    known = {terminal.pattern.value for terminal in grammar(version).terminals}
    if start == "statement" and word and word[0] not in known and word[0] != "@":
        other = "2.0" if version == "3.0" else "3.0"
        hint = f"a proof in format {other} needs that version in its first line"
        if word[0] in ("*", "%"):
            hint = f"in format {version} a comment starts with `{'%' if word[0] == '*' else '*'}`"
        elif not word[0].isprintable():
            hint = "remove the control character or the byte that is not text"
        message = f"{_quoted(text, index)} is not a rule of format {version}"
        raise GrammarError("syntax", message, index, hint)


def _unparted(text: str, token: Token) -> GrammarError:
    message = f"cannot read {_quoted(text, token.start_pos or 0)}"
    hint = "put a blank between two tokens, and write numbers without leading zeros"
    return GrammarError("syntax", message, token.start_pos or 0, hint)


def _quoted(text: str, index: int) -> str:
    found = _WORD.match(text, index)
    word = found[0] if found else ""
    return f"`{word if word.isprintable() else ascii(word)[1:-1]}`"


def _describe(version: Version, terminals: Iterable[str]) -> str:
    known = {
        terminal.name: f"`{terminal.pattern.value}`" for terminal in grammar(version).terminals
    }
    texts = sorted({_DESCRIPTION.get(name) or known[name] for name in terminals if name in known})
    return " or ".join(", ".join(texts).rsplit(", ", 1))


def _hint(text: str, version: Version, first: Token) -> str:
    if first in ("pol", "p") or (
        first.type == "LABEL" and text[len(first) :].split()[:1] == ["pol"]
    ):
        return "each operator follows its operands, and exactly one constraint must be left"
    if first in ("e", "ea", "i", "ia") and (found := _ID_FIRST.match(text, len(first))):
        example = f"{first} CONSTRAINT " + ("; ID" if version == "2.0" else ": ID;")
        example = example.replace("ID", found[1])
        return f"older checkers took the id first; it now follows the constraint: `{example}`"
    return f"in format {version} {_HINTS[version]}"
