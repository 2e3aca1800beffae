"""The fast path, the streaming parser and the writer, held against the grammars."""

import io
from random import Random

import pytest
from lark import UnexpectedInput
from proof.samples import Generator, mutated, parsed, respaced, written

from pbproof.diagnostics import PbproofError
from pbproof.proof.cursor import Cursor
from pbproof.proof.grammar import grammar, parse_first, statement_of
from pbproof.proof.parser import Parser
from pbproof.proof.resolver import Resolver
from pbproof.proof.source import Source

pytestmark = pytest.mark.parametrize("version", ["3.0", "2.0"])


def generated(version, count):
    for seed in range(count):
        random = Random(seed)
        yield random, Generator(random, version).proof()


def fast_statements_checked(text, version):
    """Compare each statement that the fast path takes with the grammar's, and count them."""
    source = Source(io.BytesIO(text.encode()), "")
    scanner = source.scanner
    count = 0
    while True:
        taken = scanner.scan() and scanner.rule != "comment"
        rest = scanner.data[scanner.position : scanner.size].decode()
        start = "definition" if taken and scanner.rule == "constraint" else "statement"
        try:
            statement = source.next(start)
        except PbproofError:
            return count
        if statement is None:
            return count
        if taken:
            expected, length = parse_first(rest, version, start)
            assert statement._replace(span=expected.span) == expected, rest
            assert statement.span.size == len(rest[:length].encode()), rest
            count += 1


def test_what_is_written_is_read_back(version):
    for random, steps in generated(version, 300):
        text = written(steps)
        assert parsed(text) == steps, text
        assert parsed(respaced(text, random)) == steps, text


def test_fast_path_agrees_with_the_grammar(version):
    taken = 0
    for random, steps in generated(version, 150):
        text = written(steps)
        for variant in (text, respaced(text, random), *(mutated(text, random) for _ in range(8))):
            taken += fast_statements_checked(variant, version)
    assert taken > 8000


def without_comments(text, version):
    mark = "%" if version == "3.0" else "*"
    return "".join(line for line in text.splitlines(True) if not line.strip().startswith(mark))


def test_nesting_agrees_with_the_grammar(version):
    """Lines are dropped and moved: the parser takes what the whole-file grammar takes."""
    whole = grammar(version, ("proof",))
    outcomes = set()
    for random, steps in generated(version, 250):
        header, *lines = without_comments(written(steps), version).splitlines(True)
        if random.random() < 0.7:
            line = lines.pop(random.randrange(len(lines)))
            lines.insert(random.randrange(len(lines)), random.choice(["", line]))
        text = header + "".join(lines)
        try:
            expected = [statement_of(tree) for tree in whole.parse("".join(lines)).children]
        except UnexpectedInput:
            expected = None
        try:
            parsed(text)
        except PbproofError as error:
            # Only the parser holds the name and the hint after `qed` or `end` against the block.
            assert expected is None or "drop the" in error.diagnostic.hint, text
            outcomes.add("refused")
            continue
        source = Source(io.BytesIO(text.encode()), "")
        assert expected, text
        for statement in expected:
            start = "definition" if statement.rule == "constraint" else "statement"
            assert source.next(start)._replace(span=statement.span) == statement, text
        outcomes.add("taken")
    assert outcomes == {"taken", "refused"}


@pytest.mark.parametrize("size", [None, 20])
def test_cursor_agrees_with_parser_and_resolver(version, size):
    light = 0
    for random, steps in generated(version, 300):
        text = respaced(written(steps), random).encode()
        complaints, expected = [], []
        resolver = Resolver(size, report=expected.append)
        cursor = Cursor(Parser(io.BytesIO(text), ""), Resolver(size, report=complaints.append))
        for step in parsed(text):
            assert cursor.advance()
            light += cursor.step is None
            resolved = resolver.resolve(step)
            assert (cursor.line, cursor.column, cursor.offset, cursor.size) == step.span
            assert cursor.next_id == resolver.next_id
            if resolver.known:
                assert cursor.node() == resolved, text
        assert not cursor.advance()
        assert complaints == expected
    assert light > 30
