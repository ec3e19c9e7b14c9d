"""Spell values so that every JSON reader gets them exactly, and lay documents out for people."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from typing import Any

from zhgen.runtime.codec import Unlisted

#: A reader that keeps numbers as doubles holds every whole number up to this one.
MAX_SAFE_INTEGER = 2**53 - 1

_WIDTH = 100
_one_line = json.JSONEncoder(ensure_ascii=False, allow_nan=False, check_circular=False).encode


def notate(value: object) -> Any:
    """A value of the codec as JSON data. Equal values give equal text."""
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, Unlisted):
        return {"$unlisted": notate(int(value))}
    if isinstance(value, int):
        return value if abs(value) <= MAX_SAFE_INTEGER else {"$int": str(value)}
    if isinstance(value, float):
        return tidy(value) if math.isfinite(value) else {"$float": str(value)}
    if isinstance(value, Mapping):
        return {str(key): notate(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [notate(item) for item in value]
    return str(value)


def tidy(number: float) -> float:
    """5 for 5.0, since JSON does not tell them apart."""
    return int(number) if abs(number) <= MAX_SAFE_INTEGER and number == int(number) else number


def lay_out(data: object, depth: int = 8) -> str:
    """JSON text that unfolds what is too long for a line, down to `depth` levels."""
    return _unfold(data, "", depth) + "\n"


def _unfold(data: object, indent: str, depth: int) -> str:
    line = _one_line(data)
    if not depth or len(indent) + len(line) <= _WIDTH or not isinstance(data, dict | list):
        return line
    inner = indent + "  "
    if isinstance(data, dict):
        items = [f"{_one_line(key)}: {_unfold(data[key], inner, depth - 1)}" for key in data]
    else:
        items = [_unfold(item, inner, depth - 1) for item in data]
    return f"{line[0]}\n{inner}" + f",\n{inner}".join(items) + f"\n{indent}{line[-1]}"
