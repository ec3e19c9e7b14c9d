"""Put the words of a line that only spaces divide under the right headings."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from zhgen.importers.address_cells import parse_address
from zhgen.importers.contents import RECOGNISERS
from zhgen.importers.grid import Row, is_blank
from zhgen.importers.headings import Role, main_role, nominate
from zhgen.importers.spaced_header import Piece, SpacedHeader, pieces_of

_TEXT_ROLES = (Role.LABEL, Role.DESCRIPTION, Role.VALUES)
_STRICT_ROLES = (Role.ADDRESS, Role.SIZE, Role.TYPE, Role.ACCESS, Role.BIT)
_MOST_WORDS = 60


def align(row: Row, header: SpacedHeader) -> Row | None:
    """The row with one cell for each heading, if they can be told apart."""
    pieces = pieces_of(row.layout or "")
    if len(pieces) > _MOST_WORDS:
        return None
    if 2 < len(pieces) < len(header.pieces) and row.text.count(" ") < _MOST_WORDS:
        pieces = [part for piece in pieces for part in _cut(piece, header)]
    placed = _spilled(_by_position(pieces, header), header.roles)
    if not _runs_together(placed, header):
        return replace(row, cells=placed)
    if dealt := deal_words(row.text.split(), header.headings):
        return replace(row, cells=dealt, is_inferred=True)
    return replace(row, cells=placed)


def _cut(piece: Piece, header: SpacedHeader) -> list[Piece]:
    """A full cell leaves one space before the next. Cut where that starts under its heading."""
    for space in re.finditer(" ", piece.text):
        left, right = piece.part(0, space.start()), piece.part(space.end(), len(piece.text))
        for column, heading in enumerate(header.pieces[1:], 1):
            edge = heading.spans[1][0]
            if left.spans[1][0] < edge - 2 and abs(right.spans[1][0] - edge) < 2:
                before, after = header.roles[column - 1 : column + 1]
                if _suits(left.text, before) or _suits(right.text.split()[0], after):
                    return [left, *_cut(right, header)]
    return [piece]


def _spilled(cells: Sequence[str], roles: list[Role]) -> tuple[str, ...]:
    """Move the end of a cell such as "kWh 0.1" into the empty columns that it suits."""
    moved = list(cells)
    for column, role in enumerate(roles):
        words = moved[column].split()
        if role in RECOGNISERS and len(words) > 1 and not _suits(moved[column], role):
            rest = range(column + 1, column + len(words))
            if rest[-1] < len(roles) and all(
                not moved[i] and _suits(words[i - column], roles[i]) for i in rest
            ):
                moved[column : rest.stop] = words
        elif roles[column + 1 : column + 2] == [Role.TYPE] and not moved[column + 1]:
            text, _, last = moved[column].rpartition(" ")
            if text and re.search(r"\d\d", last) and _suits(last, Role.TYPE):
                moved[column : column + 2] = text, last
    return tuple(moved)


def _suits(cell: str, role: Role) -> bool:
    return role in RECOGNISERS and bool(RECOGNISERS[role](cell))


def _runs_together(cells: Sequence[str], header: SpacedHeader) -> bool:
    """Whether an address or a type has only one space between it and its neighbour."""
    return any(
        " " in cell and not RECOGNISERS[role](cell) and any(map(RECOGNISERS[role], cell.split()))
        for cell, role in zip(cells, header.roles, strict=True)
        if role in (Role.ADDRESS, Role.TYPE) and len(header.roles) > 3
    )


def _by_position(pieces: Sequence[Piece], header: SpacedHeader) -> tuple[str, ...]:
    """Each piece goes under a near heading that it suits. Pages differ in their margins."""
    if len(pieces) == len(header.pieces):
        return tuple(piece.text for piece in pieces)
    # Programs differ on whether a Chinese character is one column or two.
    _, columns = min(_cheapest(pieces, header, measure) for measure in (1, 0))
    cells = [""] * len(header.pieces)
    for piece, column in zip(pieces, columns, strict=True):
        cells[column] = f"{cells[column]} {piece.text}".strip()
    return tuple(cells)


def _cheapest(
    pieces: Sequence[Piece], header: SpacedHeader, measure: int
) -> tuple[float, list[int]]:
    """The least misfit of any left-to-right placing, and each piece's column in it."""
    placings: list[tuple[float, list[int]]] = [(0, [])]
    for piece in pieces:
        extended = []
        for column, (heading, role) in enumerate(zip(header.pieces, header.roles, strict=True)):
            misfit = _distance(piece.spans[measure], heading.spans[measure])
            if role in (*_STRICT_ROLES, Role.UNIT):
                misfit += -8 if RECOGNISERS[role](piece.text) else 6 * (role in _STRICT_ROLES)
            cost, columns = min(
                (cost + 25 * (columns[-1:] == [column]), columns)
                for cost, columns in placings
                if columns[-1:] <= [column]
            )
            extended.append((cost + misfit, [*columns, column]))
        placings = extended
    return min(placings)


def _distance(cell: tuple[int, int], heading: tuple[int, int]) -> int:
    """How far the cell is from being aligned left, right or centre with the heading."""
    left, right = cell[0] - heading[0], cell[1] - heading[1]
    apart = max(0, cell[0] - heading[1], heading[0] - cell[1])
    return min(abs(left), abs(right) + 1, abs(left + right) // 2 + 1) + apart


def deal_words(words: list[str], headings: Sequence[str]) -> tuple[str, ...] | None:
    """Deal the words out so that as many cells as possible suit their headings."""

    @cache
    def best(word: int, column: int) -> tuple[float, tuple[str, ...]] | None:
        if column == len(headings):
            return (0, ()) if word == len(words) else None
        deals = []
        longest = len(words) if main_role(headings[column]) in _TEXT_ROLES else 4
        for end in range(word, min(word + longest, len(words)) + 1):
            cell = " ".join(words[word:end])
            score = _suitability(cell, headings[column], column)
            if score is not None and (rest := best(end, column + 1)):
                deals.append((score + rest[0], (cell, *rest[1])))
        return max(deals, key=lambda deal: deal[0], default=None)

    if len(words) > _MOST_WORDS or len(headings) > 20 or not any(map(parse_address, words)):
        return None
    deal = best(0, 0)
    typed = sum(main_role(heading) in RECOGNISERS for heading in headings)
    # Prose may start with a number too, but will not fill the other columns.
    return deal[1] if deal and deal[0] >= max(min(typed, 2), typed / 2) else None


def _suitability(cell: str, heading: str, column: int) -> float | None:
    role = main_role(heading)
    length = cell.count(" ") + 1
    if role in _TEXT_ROLES:
        has_words = re.search(r"[^\W\d]", cell) is not None
        # Of two text columns the earlier, which is the name, takes the words in doubt.
        return (0.2 + length / 1000 / (column + 1)) if has_words else None if cell else 0
    if not cell:
        return None if role is Role.ADDRESS else 0
    if role not in RECOGNISERS:
        return 0.1 if length == 1 and (cell[0].isdigit() or is_blank(cell)) else None
    if is_blank(cell):
        return None if role is Role.ADDRESS else 0.5
    if role is Role.ADDRESS and (written := parse_address(cell)):
        # The 1 of "Relay 1" is a less likely address than 0x3b or 40060.
        return 1 + length / 100 + 0.5 * (written.marked_hex or len(written.first) > 3)
    roles = nominate(heading)
    likely = (other for other in roles if roles[other] > roles[role] - 0.15)
    if any(RECOGNISERS[other](cell) for other in likely if other in RECOGNISERS):
        return 1 + length / 100
    return -0.1 if role not in (Role.ADDRESS, Role.SIZE) else None
