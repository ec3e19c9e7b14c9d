"""Size each window's table, and tile the windows."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from zhgen.targets.modbus_poll.document import Cell, Grid, Rectangle

#: The main window in pixels, and the part of it that documents get.
MAIN_WINDOW = Rectangle(0, 0, 1840, 1020)
_WIDTH, _HEIGHT = 1800, 880
_MOST_ACROSS, _MOST_DOWN = 3, 4

# In tenths of a pixel. A value column holds sixteen binary digits.
_CHARACTER, _VALUE_COLUMN = 65, 1500
_NARROWEST_NAMES, _WIDEST_NAMES = 1200, 5200


def tiles(count: int) -> Iterator[Rectangle]:
    """Equal windows that do not overlap. Those that do not fit the screen continue below it."""
    across = min(max(math.ceil(math.sqrt(count)), 2), _MOST_ACROSS)
    down = min(max(math.ceil(count / across), 1), _MOST_DOWN)
    width, height = _WIDTH // across, _HEIGHT // down
    for index in range(count):
        row, column = divmod(index, across)
        yield Rectangle(column * width, row * height, (column + 1) * width, (row + 1) * height)


def grid_for(cells: Sequence[Cell]) -> Grid:
    # GB18030 takes two bytes for just about the characters that are twice as wide.
    characters = max(len(cell.name.encode("gb18030")) for cell in cells)
    names = min(max(characters * _CHARACTER, _NARROWEST_NAMES), _WIDEST_NAMES)
    return Grid(len(cells), (names, _VALUE_COLUMN))
