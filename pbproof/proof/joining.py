"""Numbers and names joined by blanks: nearly all the bytes of a proof."""

from decimal import Decimal

Words = tuple[int | str, ...]


def word(item: int | str) -> str:
    """`str(item)`, also past Python's limit on the digits of an integer."""
    try:
        return str(item)
    except ValueError:
        return format(Decimal(item), "f")


def words(items: Words) -> str:
    """Each item after a blank."""
    return _filled(" %s" * len(items), items)


def pairs(firsts: Words, between: str, seconds: Words) -> str:
    """Each pair after a blank."""
    items = [*firsts, *seconds]
    items[0::2] = firsts
    items[1::2] = seconds
    return _filled(f" %s{between}%s" * len(firsts), tuple(items))


def _filled(template: str, items: Words) -> str:
    try:
        return template % items
    except ValueError:
        return template % tuple(map(word, items))


def integer(text: str) -> int:
    """`int(text)` for a sign and digits, also past Python's limit on their number."""
    if len(text) < 100:
        return int(text)
    from pbproof.kernel.tokens import long_integer

    return long_integer(text)
