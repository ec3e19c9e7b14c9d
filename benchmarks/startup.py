"""How long the commands that do no work take to answer."""

import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import ZHGEN, Row, medians, usage


def against_imports(_scratch: Path) -> Iterator[Row]:
    *ours, theirs = medians(
        21,
        lambda: usage(ZHGEN, "--help").seconds,
        lambda: usage(ZHGEN, "list").seconds,
        lambda: usage(sys.executable, "-c", "import jinja2, ruamel.yaml, jsonschema").seconds,
    )
    for command, seconds in zip(("--help", "list"), ours, strict=True):
        yield Row(
            f"`zhgen {command}`",
            f"{seconds * 1000:.0f} ms",
            f"importing jinja2, ruamel.yaml and jsonschema: {theirs * 1000:.0f} ms",
            f"{seconds / theirs:.2f} of the time",
            "faster",
            seconds < theirs,
        )
