"""What the commands that take SPEC arguments share."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import click

from zhgen.diagnostics import Diagnostic

specs_argument = click.argument(
    "specs", nargs=-1, metavar="[SPEC]...", type=click.Path(path_type=Path)
)


def report(diagnostics: Sequence[Diagnostic]) -> None:
    """Print the findings and their totals, and exit with status 1 if any is an error."""
    if not diagnostics:
        return
    errors = sum(diagnostic.severity == "error" for diagnostic in diagnostics)
    totals = [counted(errors, "error"), counted(len(diagnostics) - errors, "warning")]
    click.echo("\n\n".join([*map(str, diagnostics), ", ".join(totals)]), err=True)
    if errors:
        raise click.exceptions.Exit(1)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
