"""The function table and the register list of a manual, exactly as printed."""

import re
from dataclasses import dataclass
from typing import Literal

from zhgen.errors import UserError

Access = Literal["r", "rw", "w"]


@dataclass(frozen=True)
class FunctionRow:
    """One function code: its address ranges (backwards ones kept), or the code it repeats."""

    code: int
    ranges: tuple[tuple[int, int], ...]
    same_as: int | None
    line: int


@dataclass(frozen=True)
class RegisterRow:
    """One row of the register list. `values` is None where the manual gives no numbers."""

    address: int
    count: int
    label: str
    access: Access | None
    values: tuple[int, int] | None
    line: int


@dataclass(frozen=True)
class Manual:
    functions: tuple[FunctionRow, ...]
    registers: tuple[RegisterRow, ...]


_NUMBER = r"(?:0[xX][0-9a-fA-F]+|\d+)"
_RANGE = re.compile(rf"({_NUMBER})(?:\s*(?:[~～–-]|或|or|to|\.\.)\s*({_NUMBER}))?")
_ACCESS: dict[str, Access] = {
    **dict.fromkeys(["只读", "r", "ro", "read", "readonly"], "r"),
    **dict.fromkeys(["读写", "rw", "readwrite"], "rw"),
    **dict.fromkeys(["只写", "w", "wo", "write", "writeonly"], "w"),
}


def read_manual(text: str) -> Manual:
    functions, registers = [], []
    in_functions = False
    for line, content in enumerate(text.split("\n"), 1):
        cells = [cell.strip() for cell in re.split(r"\t| {2,}", content.strip(" \r"))]
        if len(cells) == 3 and re.match(r"(?i)功能码|function", cells[0]):
            in_functions = True
        elif len(cells) >= 4 and _RANGE.fullmatch(cells[0]) and cells[1].isdigit():
            access = _ACCESS.get(re.sub(r"\W", "", cells[3].lower()))
            values = _ranges(cells[4])[0] if cells[4:] and _RANGE.fullmatch(cells[4]) else None
            if access:
                address = _ranges(cells[0])[0][0]
                registers.append(
                    RegisterRow(address, int(cells[1]), cells[2], access, values, line)
                )
        elif in_functions and len(cells) == 3 and cells[0].isdigit():
            ranges = _ranges(cells[2])
            if re.match(r"(?i)同|same", cells[2]):
                functions.append(FunctionRow(int(cells[0]), (), ranges[0][0], line))
            else:
                functions.append(FunctionRow(int(cells[0]), ranges, None, line))
        elif len(cells) > 1:
            in_functions = False
    if not registers:
        raise UserError("no register list found: expected a table with addresses and names")
    return Manual(tuple(functions), tuple(registers))


def _ranges(text: str) -> tuple[tuple[int, int], ...]:
    return tuple((_number(a), _number(b or a)) for a, b in _RANGE.findall(text))


def _number(text: str) -> int:
    return int(text, 16 if "x" in text.lower() else 10)
