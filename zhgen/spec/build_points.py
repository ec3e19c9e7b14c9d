"""Build points and fields from nodes that passed the schema."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from zhgen.runtime.protocol import BIT_TABLES
from zhgen.spec.model import Field, Point
from zhgen.spec.nodes import Node
from zhgen.spec.values import as_choice, as_range, conditions_of, ratio_of, text_of

_ONE, _ZERO = Fraction(1), Fraction(0)
_AS_WRITTEN = ("access", "packed", "encoding", "order", "scale_factor", "mirrors", "link")


def build_point(name: str, node: Node, input_is_holding: bool) -> Point:
    tables = tuple(table.value for table in node.items_of("table")) or ("holding",)
    if input_is_holding and "holding" in tables and "input" not in tables:
        tables += ("input",)
    is_bits = node.get("packed") or any(table in BIT_TABLES for table in tables)
    type_ = node.get("type", "bool" if is_bits else "uint16")
    # The schema counts 2.0 as a whole number.
    numbers: dict[str, Any] = {
        key: int(node.get(key)) for key in ("address", "count", "stride") if key in node.entries
    }
    # A check reports `words` where it is missing or out of place.
    words = int(node.get("words", 1)) if type_ == "string" else None
    return Point(
        name=name,
        type=type_,
        tables=tables,
        words=words,
        missing=_missing(node, type_),
        volatile=node.get("volatile", "coil" in tables),
        fields={key: _field(key, field) for key, field in node.entries_of("fields").items()},
        **numbers,
        **{key: node.get(key) for key in _AS_WRITTEN if key in node.entries},
        **_quantity(node, type_),
    )


def _missing(node: Node, type_: str) -> int | None:
    """`missing` as an unsigned pattern: on an int16, -32768 is 0x8000."""
    if "missing" not in node.entries:
        return None
    raw = int(node.get("missing"))
    width = int(type_[3:]) if type_.startswith("int") else 0
    return raw + (1 << width) if width and -(1 << width - 1) <= raw < 0 else raw


def _field(name: str, node: Node) -> Field:
    low, high = sorted(as_range(node.entries["bits"]))
    is_flag = low == high and not {"enum", "scale", "offset", "min", "max"} & node.entries.keys()
    type_ = node.get("type", "bool" if is_flag else "uint")
    return Field(
        name=name,
        type=type_,
        bits=(high, low),
        when=conditions_of(node, "when"),
        **_quantity(node, type_),
    )


def _quantity(node: Node, type_: str) -> dict[str, Any]:
    enum = {int(raw): choice for raw, choice in node.entries_of("enum").items()}
    return {
        "scale": ratio_of(node, "scale", _ONE),
        "offset": ratio_of(node, "offset", _ZERO),
        "unit": node.text_of("unit"),
        "min": node.get("min"),
        "max": node.get("max"),
        "raw_range": as_range(node.entries["raw_range"]) if "raw_range" in node.entries else None,
        "enum": {raw: as_choice(choice.child("name") or choice) for raw, choice in enum.items()},
        "enum_labels": {
            raw: text_of(choice, "label")
            for raw, choice in enum.items()
            if "label" in choice.entries
        },
        "default": _default(node, type_),
        "effect": node.get("effect", "immediate"),
        "label": text_of(node, "label"),
        "description": text_of(node, "description"),
        "source": node.text_of("source"),
    }


def _default(node: Node, type_: str) -> Any:
    default = node.child("default")
    if default is None:
        return None
    if "enum" in node.entries:
        return as_choice(default)
    return default.text if type_ == "string" else default.value
