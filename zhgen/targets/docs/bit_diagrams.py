"""Lay out the bits of a word, with its fields beneath them.

Horizontal positions are percentages, so a diagram narrows with the page and its text keeps its size.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from zhgen.spec.model import Device, Field, Point

_BITS = 16
_CELL = 100 / _BITS
_CELLS_HEIGHT = 48
_LANE_HEIGHT = 30
_CALLOUT_HEIGHT = 16
#: What fits under one bit on a desktop, and on a phone.
_LETTERS_PER_BIT = (7.2, 2.6)
_COLOURS = 5


class Cell(NamedTuple):
    bit: int
    x: float
    middle: float
    y: int
    used: bool


class Bar(NamedTuple):
    """A field, or the part of it that is in one register."""

    name: str
    #: The place of its field among the word's.
    part: int
    colour: int
    x: float
    width: float
    middle: float
    y: int
    #: For a name that does not fit: how far down it stands, and on which side of its line.
    callout: int = 0
    anchor: str = "middle"


class BitDiagram(NamedTuple):
    height: int
    cell_width: float
    cells: Sequence[Cell]
    bars: Sequence[Bar]


def parts_of(device: Device, point: Point) -> list[Field]:
    """The fields of a word. Each channel of a packed or mirroring word counts as one."""
    if point.fields:
        return list(point.fields.values())
    row = device.points[point.mirrors] if point.mirrors else point if point.packed else None
    if row is None:
        return []
    return [
        Field(
            name=str(channel),
            type="bool",
            bits=(channel - 1, channel - 1),
            enum=row.enum,
            enum_labels=row.enum_labels,
        )
        for channel in row.channels
    ]


def draw_bits(point: Point, parts: Sequence[Field]) -> list[BitDiagram]:
    """The diagram for a wide screen, then the one for a narrow screen if that differs."""
    wide, narrow = (_draw(point, parts, letters) for letters in _LETTERS_PER_BIT)
    return [wide] if wide == narrow else [wide, narrow]


def _draw(point: Point, parts: Sequence[Field], letters: float) -> BitDiagram:
    """One row of bits for each register, the most significant first."""
    cells: list[Cell] = []
    bars: list[Bar] = []
    y = 0
    for low in reversed(range(0, _BITS * point.size, _BITS)):
        for column, bit in enumerate(reversed(range(low, low + _BITS))):
            used = any(part.mask >> bit & 1 for part in parts)
            cells.append(Cell(bit, column * _CELL, (column + 0.5) * _CELL, y, used))
        y += _CELLS_HEIGHT
        for lane in _lanes(parts, low):
            placed = _with_callouts(
                [_bar(point, index, parts[index], low, y) for index in lane], letters
            )
            bars += placed
            y = max(y + _LANE_HEIGHT, *(bar.callout + 8 for bar in placed))
    return BitDiagram(y, _CELL, cells, bars)


def _lanes(parts: Sequence[Field], low: int) -> Iterator[list[int]]:
    """The parts in the register that starts at bit `low`, in groups that share no bit."""
    left = [index for index, part in enumerate(parts) if part.mask >> low & 0xFFFF]
    while left:
        lane, taken = [], 0
        for index in left:
            if not taken & parts[index].mask:
                lane.append(index)
                taken |= parts[index].mask
        yield lane
        left = [index for index in left if index not in lane]


def _bar(point: Point, index: int, part: Field, low: int, y: int) -> Bar:
    high = min(part.bits[0], low + _BITS - 1)
    x = (low + _BITS - 1 - high) * _CELL
    width = (high - max(part.shift, low) + 1) * _CELL
    colour = index % _COLOURS if point.fields else 0
    return Bar(part.name, index, colour, x, width, x + width / 2, y)


def _with_callouts(bars: Sequence[Bar], letters: float) -> list[Bar]:
    """Names run towards the middle, and the outer ones hang lower, so no name crosses a line."""
    placed = []
    depth = 0
    for bar in sorted(bars, key=lambda bar: abs(bar.middle - 50)):
        if len(bar.name) > bar.width / _CELL * letters:
            depth += 1
            bar = bar._replace(
                callout=bar.y + _LANE_HEIGHT + depth * _CALLOUT_HEIGHT - 4,
                anchor="start" if bar.middle < 50 else "end",
            )
        placed.append(bar)
    return placed
