"""Put the cells of a line that only spaces divide under the right headings."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

from zhgen.importers.address_cells import parse_address
from zhgen.importers.contents import RECOGNISERS
from zhgen.importers.grid import Row, clean, is_blank
from zhgen.importers.headings import Role, count_headings, nominate
from zhgen.importers.text_grid import spaced_cells

_Span = tuple[int, int]
_COMPOUND_HEADING = re.compile(
    r"(?i)(?:(?:(?:modbus|start(?:ing)?|end|register|reg\.?|plc|hex|dec|pdu|protocol) )+"
    r"(?:address|addr\.?|number|no\.?|register)|(?:number|no\.?|#) of \w+"
    r"|(?:data|register) (?:type|format)|(?:\w+ )(?:name|range|code|factor|value)|read ?/ ?write"
    r"|[\u4e00-\u9fff] [\u4e00-\u9fff](?!\S)|\S+)(?: \([^()]*\))?"
)
_TEXT_ROLES = (Role.LABEL, Role.DESCRIPTION, Role.VALUES)
_MOST_WORDS = 60


def as_header(row: Row) -> Row:
    """The row with its headings apart, if it is a header typed with single spaces."""
    if row.layout is None or len(row.cells) != 1 or len(row.text) > 160:
        return row
    cells = tuple(_COMPOUND_HEADING.findall(row.text))
    is_header = count_headings(cells) >= max(3, len(cells) * 0.8) and row.text[0] != "#"
    return replace(row, cells=cells, layout="") if is_header else row


def heading_spans(header: Row) -> list[tuple[str, int, int]]:
    """Each heading with its start and end. A heading such as `意  义` is padded inside."""
    spans: list[tuple[str, int, int]] = []
    for match in spaced_cells(header.layout or ""):
        if spans and re.fullmatch(r"[\u4e00-\u9fff]{2}", spans[-1][0] + match[0]):
            text, start, _ = spans.pop()
            spans.append((text + match[0], start, match.end()))
        else:
            spans.append((clean(match[0]), match.start(), match.end()))
    return spans


def align(row: Row, header: Row) -> Row:
    """The row with one cell for each of the header's, where they can be told apart."""
    if not row.layout or header.layout is None or len(row.cells) == len(header.cells):
        return row
    if header.layout and (len(row.cells) > 1 or row.layout[0].isspace()):
        placed = replace(row, cells=_by_position(row.layout, header))
        if len(row.cells) == 1 or not _address_is_joined(placed, header):
            return placed
    cells = _by_contents(row.text.split(), header.cells)
    return replace(row, cells=cells, layout="") if cells else row


def _address_is_joined(row: Row, header: Row) -> bool:
    """Whether an address runs into its neighbour, with only one space between them."""
    for cell, heading in zip(row.cells, header.cells, strict=False):
        if " " in cell and _main_role(heading) is Role.ADDRESS and not parse_address(cell):
            return any(map(parse_address, cell.split()))
    return False


def _by_position(line: str, header: Row) -> tuple[str, ...]:
    # Chinese characters are padded as one column by some programs, and as two by others.
    fits = [_nearest_headings(line, header, width) for width in (_display_width, len)]
    cells = [""] * len(header.cells)
    for match, column in zip(spaced_cells(line), min(fits)[1], strict=True):
        cells[column] = clean(f"{cells[column]} {match[0]}")
    return tuple(cells)


def _nearest_headings(line: str, header: Row, width: Callable[[str], int]) -> tuple[int, list[int]]:
    """The total misalignment, and the column of each cell."""
    top = header.layout or ""
    headings = [(width(top[:start]), width(top[:end])) for _, start, end in heading_spans(header)]
    total, columns = 0, []
    for match in spaced_cells(line):
        span = width(line[: match.start()]), width(line[: match.end()])
        distance, column = min((_distance(span, other), i) for i, other in enumerate(headings))
        total += distance
        columns.append(min(column, len(header.cells) - 1))
    return total, columns


def _distance(cell: _Span, heading: _Span) -> int:
    """How far the cell is from being aligned left, right or centre with the heading."""
    left, right = cell[0] - heading[0], cell[1] - heading[1]
    apart = max(0, cell[0] - heading[1], heading[0] - cell[1])
    return min(abs(left), abs(right) + 1, abs(left + right) // 2 + 1) + 4 * apart


def _display_width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in text)


def _by_contents(words: list[str], headings: Sequence[str]) -> tuple[str, ...] | None:
    """Deal the words out so that as many cells as possible suit their headings."""

    @cache
    def best(word: int, column: int) -> tuple[float, tuple[str, ...]] | None:
        if column == len(headings):
            return (0, ()) if word == len(words) else None
        deals = []
        for end in range(word, len(words) + 1):
            cell = " ".join(words[word:end])
            score = _suitability(cell, headings[column], column)
            if score is not None and (rest := best(end, column + 1)):
                deals.append((score + rest[0], (cell, *rest[1])))
        return max(deals, key=lambda deal: deal[0], default=None)

    if len(words) > _MOST_WORDS or len(headings) > 20 or not any(map(parse_address, words)):
        return None
    deal = best(0, 0)
    typed = sum(_main_role(heading) in RECOGNISERS for heading in headings)
    # Prose may start with a number too, but will not fill the other columns.
    return deal[1] if deal and deal[0] >= max(min(typed, 2), typed / 2) else None


def _main_role(heading: str) -> Role:
    roles = nominate(heading)
    return max(roles, key=lambda role: roles[role], default=Role.IGNORE)


def _suitability(cell: str, heading: str, column: int) -> float | None:
    role = _main_role(heading)
    length = cell.count(" ") + 1
    if role in _TEXT_ROLES:
        has_words = re.search(r"[^\W\d]", cell) is not None
        # Of two text columns the earlier, which is the name, takes the words in doubt.
        return (0.2 + length / 1000 / (column + 1)) if has_words else None if cell else 0
    if not cell:
        return None if role is Role.ADDRESS else 0
    if role not in RECOGNISERS:
        return 0.1 if length == 1 and (cell[0].isdigit() or is_blank(cell)) else None
    if length > 4:
        return None
    if is_blank(cell):
        return None if role is Role.ADDRESS else 0.5
    if any(RECOGNISERS[other](cell) for other in nominate(heading) if other in RECOGNISERS):
        return 1 + length / 100
    return -0.1 if role not in (Role.ADDRESS, Role.SIZE) else None
