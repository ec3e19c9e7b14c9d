"""What a Modbus Poll document holds, whichever file format stores it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

# Modbus Poll's display formats.
SIGNED = 0
UNSIGNED = 1
HEX = 2
BINARY = 3
CONTINUATION = 16
ASCII = 29
#: The formats of values that take several registers, by type and byte order.
WIDE_FORMATS = {
    "float32": {"ABCD": 5, "CDAB": 4, "BADC": 11, "DCBA": 10},
    "int32": {"ABCD": 9, "CDAB": 8, "BADC": 15, "DCBA": 14},
    "uint32": {"ABCD": 17, "CDAB": 18, "BADC": 19, "DCBA": 20},
    "float64": {"ABCD": 7, "CDAB": 6, "BADC": 13, "DCBA": 12},
    "int64": {"ABCD": 21, "CDAB": 22, "BADC": 23, "DCBA": 24},
    "uint64": {"ABCD": 25, "CDAB": 26, "BADC": 27, "DCBA": 28},
}


class Scale(NamedTuple):
    """The straight line through two points, x being the raw value."""

    x1: float
    x2: float
    y1: float
    y2: float
    decimals: int


class Cell(NamedTuple):
    """One register or bit."""

    name: str = ""
    format: int = SIGNED
    scale: Scale | None = None
    value_names: Mapping[int, str] = MappingProxyType({})
    #: The value last read.
    value: int = 0

    @property
    def text(self) -> str:
        """What shows until the first reply."""
        return "--" if self.format == CONTINUATION else str(self.value)


class Rectangle(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int


class Grid(NamedTuple):
    """The table in a window. Sizes are in tenths of a pixel."""

    rows: int
    column_widths: tuple[int, ...]
    row_height: int = 200
    #: The position in the program's list of row counts: 10, 20, 50, 100, fit to quantity.
    rows_choice: int = 4
    #: The row and column of the selected cell.
    focus: tuple[int, int] = (1, 2)


class Document(NamedTuple):
    """One window, which repeats one read request."""

    function: int
    address: int
    cells: Sequence[Cell]
    unit: int
    window: Rectangle
    grid: Grid
    #: Milliseconds between requests.
    scan_rate: int = 1000

    @property
    def holds_bits(self) -> bool:
        return self.function in (1, 2)

    @property
    def last_values(self) -> bytes:
        """A byte for each bit, or two for each register with the low one first."""
        size = 1 if self.holds_bits else 2
        return b"".join(cell.value.to_bytes(size, "little") for cell in self.cells)
