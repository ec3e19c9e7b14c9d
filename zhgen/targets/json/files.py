"""The files of the JSON target."""

from __future__ import annotations

from collections.abc import Sequence

from zhgen.spec.model import Device
from zhgen.targets import Context, Files
from zhgen.targets.json.model import model_of
from zhgen.targets.json.notation import lay_out
from zhgen.targets.json.vectors import vectors_of

_SCHEMAS = ("device-1.json", "vectors-1.json")
# The document, its suites, a suite and a list of vectors unfold. Each vector keeps to one line.
_VECTOR_DEPTH = 4


def render(devices: Sequence[Device], context: Context) -> Files:
    files = {f"schema/{name}": context.templates.read(f"json/{name}") for name in _SCHEMAS}
    for device in devices:
        name = f"{device.name}.json"
        files[name] = lay_out(model_of(device))
        files[f"vectors/{name}"] = lay_out(vectors_of(device), _VECTOR_DEPTH)
    return files
