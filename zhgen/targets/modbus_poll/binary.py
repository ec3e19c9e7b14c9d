"""Write a document in binary format 9000, as Modbus Poll 9 saves it."""

from __future__ import annotations

import struct
from collections.abc import Sequence

from zhgen.targets.modbus_poll.document import Cell, Document, Grid, Rectangle, Scale

_FORMAT_NUMBER = 9000
_DPI = 96
#: Formats and scales fill tables of this length, whatever the quantity.
_TABLE_LENGTH = 125
_DEFAULT_COLOURS = struct.pack("<I", 0xFF000000) * 6
_NO_CONDITIONS = bytes(24)
_DEFAULT_FONT = struct.pack("<I", 0x55555555)
_NO_SCALE = struct.pack("<4d2i", 0, 65535, 0, 6553.5, 1, False)
_NO_CHART = -1


def binary_file(document: Document) -> bytes:
    cells = document.cells
    registers: Sequence[Cell] = () if document.holds_bits else cells
    unused = _TABLE_LENGTH - len(registers)
    enron, enabled, stop_on_error, one_based = False, True, False, False
    parts = [
        _ints(_FORMAT_NUMBER, _DPI, document.function, document.address, len(cells), enron),
        _ints(*(cell.format for cell in registers), *[0] * unused),
        *(_DEFAULT_COLOURS + _NO_CONDITIONS + _string(cell.name) + _DEFAULT_FONT for cell in cells),
        document.last_values,
        *(_scale(cell.scale) for cell in registers),
        _NO_SCALE * unused,
        _ints(_NO_CHART) * len(cells),
        _ints(document.scan_rate, document.unit, enabled, stop_on_error, one_based),
        _placement(document.window),
        _grid(document.grid),
        _log_settings(),
    ]
    return b"".join(parts)


def _ints(*numbers: int) -> bytes:
    return struct.pack(f"<{len(numbers)}i", *numbers)


def _string(text: str) -> bytes:
    """The short form, for under 255 UTF-16 units, which is the only one seen in real files."""
    data = text.encode("utf-16-le")
    return b"\xff\xfe\xff" + bytes([len(data) // 2]) + data


def _scale(scale: Scale | None) -> bytes:
    return struct.pack("<4d2i", *scale, True) if scale else _NO_SCALE


def _placement(window: Rectangle) -> bytes:
    """Windows' WINDOWPLACEMENT, for a window that is neither minimised nor maximised."""
    length, flags, show_normal, no_position = 44, 0, 1, (-1, -1)
    return _ints(length, flags, show_normal, *no_position, *no_position, *window)


def _grid(grid: Grid) -> bytes:
    hide_names, not_scrolled = False, (0, 0, 0)
    return (
        _ints(grid.rows_choice, hide_names, len(grid.column_widths), grid.rows)
        + _ints(*grid.column_widths)
        + _ints(grid.row_height) * grid.rows
        + _ints(*not_scrolled, *grid.focus)
    )


def _log_settings() -> bytes:
    """The program's defaults, with logging off and no log file."""
    return _ints(0, 1, 0, 0, 0, 0, 0, 0) + _string("") + _ints(0, 1, 1, 0, 0)
