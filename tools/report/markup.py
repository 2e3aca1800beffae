"""HTML in which every plain string is text: only `tag` makes markup."""

from collections.abc import Iterable
from html import escape


class Markup(str):
    """HTML that is ready, and is not escaped again."""

    __slots__ = ()


Content = str | Iterable["Content"]


def join(content: Content) -> Markup:
    if isinstance(content, Markup):
        return content
    if isinstance(content, str):  # a file's name need not be valid Unicode
        return Markup(escape(content.encode(errors="replace").decode()))
    return Markup("".join(map(join, content)))


def tag(name: str, /, *content: Content, **attributes: str) -> Markup:
    """An element. The attribute `class_` is written `class`, and `data_row` is `data-row`."""
    pairs = (f' {k.rstrip("_").replace("_", "-")}="{escape(v)}"' for k, v in attributes.items())
    return Markup(f"<{name}{''.join(pairs)}>{join(content)}</{name}>")


def table(header: Iterable[Content], rows: Iterable[Markup], **attributes: str) -> Markup:
    head = tag("thead", tag("tr", (tag("th", cell, scope="col") for cell in header)))
    return tag("div", tag("table", head, tag("tbody", rows), **attributes), class_="scroll")
