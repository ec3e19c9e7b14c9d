"""The `python` target: an installable package of typed drivers and simulators."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from zhgen.targets import Context, Files, Target
from zhgen.targets.python.collisions import check

if TYPE_CHECKING:
    from zhgen.spec.model import Device


def _render(devices: Sequence[Device], context: Context) -> Files:
    # Imported here, since listing the targets and checking a spec need none of it.
    from zhgen.targets.python.package import render

    return render(devices, context)


TARGET = Target("Typed sync and async drivers, and simulators, as a Python package", _render, check)
