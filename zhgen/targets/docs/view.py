"""The pieces that pages are made of. The HTML and the Markdown templates print the same ones."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from zhgen.targets.docs.grids import Grid


class Span(NamedTuple):
    """A run of text. A `note` is the number of an erratum or an assumption."""

    text: str
    style: Literal["plain", "code", "strong", "note", "break"] = "plain"
    href: str = ""
    tooltip: str = ""


#: Plain text, or text with links and styles.
Rich = str | tuple[Span, ...]

BREAK = (Span("", "break"),)


def code(text: object, href: str = "") -> tuple[Span, ...]:
    return (Span(str(text), "code", href),)


def spans(text: Rich) -> tuple[Span, ...]:
    if isinstance(text, str):
        return (Span(text),) if text else ()
    return text


def joined(separator: Rich, parts: Iterable[Rich]) -> tuple[Span, ...]:
    """The parts that are not empty, with `separator` between them."""
    between = spans(separator)
    found = [span for part in parts if part for span in (*between, *spans(part))]
    return tuple(found[len(between) :])


class Table(NamedTuple):
    """Without `head`, a list of terms and their values."""

    head: Sequence[Rich]
    rows: Sequence[Sequence[Rich]]


def table(head: Sequence[Rich], rows: Iterable[Sequence[Rich]]) -> Table:
    """A table without the columns that are empty in every row."""
    rows = list(rows)
    used = [index for index, column in enumerate(zip(*rows, strict=True)) if any(column)]
    return Table([head[i] for i in used] if head else (), [[row[i] for i in used] for row in rows])


class Topic(NamedTuple):
    title: str = ""
    #: Where it stands in the manual.
    source: str = ""
    text: Rich = ""
    table: Table | None = None
    grid: Grid | None = None
    anchor: str = ""


class Chapter(NamedTuple):
    anchor: str
    title: str
    topics: Sequence[Topic] = ()
