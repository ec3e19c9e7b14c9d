"""What the device commands print. Text from a device or a spec is never markup."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

import click
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from zhgen.commissioning.values import escaped

_UNWRAPPED = 10_000


def console(*, stderr: bool = False) -> Console:
    """A console that never wraps a line on its way to a file or a pipe."""
    made = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not made.is_terminal:
        made.width = _UNWRAPPED
    return made


def table(headings: Sequence[str], rows: Iterable[Sequence[str | Text]]) -> Table:
    """A plain table. A narrow terminal folds its cells, so that no digit is hidden."""
    made = Table(box=None, pad_edge=False, header_style="bold")
    for heading in headings:
        made.add_column(heading, overflow="fold")
    for row in rows:
        made.add_row(*(cell if isinstance(cell, Text) else Text(escaped(cell)) for cell in row))
    return made


def show(renderable: RenderableType) -> None:
    """Print to stdout, without the spaces that pad each line."""
    out = console()
    with out.capture() as captured:
        out.print(renderable)
    click.echo("\n".join(line.rstrip() for line in captured.get().splitlines()))


def show_json(data: Any, *, one_line: bool = False) -> None:
    click.echo(json.dumps(data, indent=None if one_line else 2, allow_nan=False))


def say(message: str) -> None:
    click.echo(escaped(message), err=True)


def note(message: str) -> None:
    click.echo(click.style("note: ", "cyan") + escaped(message), err=True)


def warn(message: str) -> None:
    click.echo(click.style("warning: ", "yellow") + escaped(message), err=True)


def time_of_day() -> str:
    return datetime.now().time().isoformat("milliseconds")
