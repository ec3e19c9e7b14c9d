"""The `docs` target: Markdown, a static HTML site and a CSV point list for each model."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from zhgen.targets import Context, Files, Target

if TYPE_CHECKING:
    from zhgen.spec.model import Device


def _render(devices: Sequence[Device], context: Context) -> Files:
    # Imported here because `zhgen check` and `zhgen list` load every target.
    from zhgen.targets.docs.files import render

    return render(devices, context.templates)


TARGET = Target("Markdown, an HTML site and CSV point lists, in English and Chinese", _render)
