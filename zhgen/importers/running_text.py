"""The rows of a table that was copied as running text, with single spaces and stray line ends."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from zhgen.importers.address_cells import parse_address
from zhgen.importers.alignment import deal_words
from zhgen.importers.cells import tables_named_in
from zhgen.importers.grid import Row
from zhgen.importers.headings import Role
from zhgen.importers.outline import is_page_line
from zhgen.importers.spaced_header import SpacedHeader, join_lines

_MOST_LINES = 16


def rows_of_running_text(lines: Sequence[Row], header: SpacedHeader) -> Iterator[Row]:
    index = 0
    while index < len(lines):
        row = _row(_lines_of_one_row(lines[index : index + _MOST_LINES], header), header)
        yield row
        index += len(row.places)


def _lines_of_one_row(lines: Sequence[Row], header: SpacedHeader) -> Sequence[Row]:
    """Where a row starts with a figure, it runs until the next line that starts with its like."""
    first = lines[0].text.split()[0]
    if header.roles[0] is Role.LABEL or not parse_address(first):
        return lines[:1]
    for size, line in enumerate(lines[1:], 1):
        is_title = re.match(r"\d+(?:\.\d+)+ ", line.text) or tables_named_in(line.text)
        is_break = line.after_gap or (line.layout or "")[:1] == "\f" or is_page_line(line.text)
        if (
            is_title
            or is_break
            or re.search(r" \d+/\d+$", line.text)
            or _starts_a_row(line, first, header)
        ):
            return lines[:size]
    return lines


def _starts_a_row(line: Row, first: str, header: SpacedHeader) -> bool:
    word, *rest = line.text.split()
    if header.roles[0] is not Role.ADDRESS:
        return word.isdecimal() and first.isdecimal() and int(word) == int(first) + 1
    if parse_address(word) and rest and deal_words([word, *rest], header.headings):
        return True
    ours, theirs = parse_address(first), parse_address(word)
    if not ours or not theirs or ours.marked_hex != theirs.marked_hex or word.isalpha():
        return False
    return ours.marked_hex or len(theirs.first) >= len(ours.first)


def _row(lines: Sequence[Row], header: SpacedHeader) -> Row:
    """As many of the lines as make a row; if none do, the first as it is."""
    for size in range(len(lines), 0, -1):
        words = join_lines([line.text for line in lines[:size]]).split()
        if cells := deal_words(words, header.headings):
            also = tuple(line.place for line in lines[1:size])
            return replace(lines[0], cells=cells, is_inferred=True, also=also)
    return replace(lines[0], cells=(lines[0].text,))
