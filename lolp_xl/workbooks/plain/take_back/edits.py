"""The receiver's edits to the units or the schedule: each row that came back, and what it was."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from lolp_xl.files.cells import Cell, Rows, Table
from lolp_xl.tables.values.words import cell_text, is_empty
from lolp_xl.workbooks.common.book import sheet_value
from lolp_xl.workbooks.common.input_sheets import FIRST_ROW, InputColumn
from lolp_xl.workbooks.plain.input_tables import above_headings
from lolp_xl.workbooks.plain.live_tables import LiveColumn, LiveRow, LiveTable, Use, is_label

_SAVED_DIGITS = 1e-13  # a spreadsheet saves 15
_ROWS_ABOVE = 30  # in which the headings are looked for


def is_same(one: Cell, other: Cell) -> bool:
    """As cells of a sheet."""
    first, second = sheet_value(one), sheet_value(other)
    if isinstance(first, str) or isinstance(second, str):
        return cell_text(first) == cell_text(second)
    return math.isclose(first, second, rel_tol=_SAVED_DIGITS)


def have_same_cells(one: Table, other: Table) -> bool:
    rows = zip_longest(one.rows, other.rows, fillvalue=())
    return all(is_same(*cells) for pair in rows for cells in zip_longest(*pair))


@dataclass(frozen=True)
class Row:
    at: int  # on the sheet
    cells: Mapping[str, Cell]
    sent: LiveRow | None  # None for a new row

    def changes(self) -> dict[str, Cell]:
        before = self.sent.cells if self.sent else {}
        return {key: cell for key, cell in self.cells.items() if not is_same(cell, before.get(key))}


@dataclass(frozen=True)
class Edits:
    sent: LiveTable
    sheet: Table
    heading_row: int
    places: Mapping[str, int]  # of each column on the sheet, by its key
    columns: Mapping[str, LiveColumn]  # with those that the receiver added
    rows: Sequence[Row]
    deleted: Sequence[LiveRow]
    has_its_headings: bool  # those of the columns that formulas follow, and nothing new above them
    unmodelled: Collection[str]  # the names of solar, water and batteries, in lower case

    def _is_fixed(self, row: Row) -> bool:
        """A new outage of such plant is too."""
        if row.sent:
            return row.sent.is_fixed
        return self.sent.role == "schedule" and cell_text(row.cells["name"]).casefold() in self.unmodelled

    @property
    def edited(self) -> list[Row]:
        return [row for row in self.rows if row.changes()]

    def __bool__(self) -> bool:
        has_new_columns = len(self.columns) > len(self.sent.columns)
        return bool(self.edited or self.deleted or has_new_columns or not self.has_its_headings)

    def followed(self) -> "Edits":
        """With the edits undone that no formula follows."""
        keys = self.sent.keys(Use.FOLLOWED)

        def undone(row: Row) -> Row:
            own = {} if row.sent and row.sent.is_fixed else {k: row.cells[k] for k in keys if k in row.cells}
            return replace(row, cells={**(row.sent.cells if row.sent else {}), **own})

        end = len(self.sheet.rows)
        restored = [Row(end + at, row.cells, row) for at, row in enumerate(self.deleted) if row.is_fixed]
        deleted = [row for row in self.deleted if not row.is_fixed]
        rows = [undone(row) for row in self.rows if row.sent or not self._is_fixed(row)]
        return replace(self, rows=[*rows, *restored], deleted=deleted)

    def table(self, uses: Collection[Use] = tuple(Use), *, with_fixed_rows: bool = True) -> Table:
        """The sheet with these columns alone, and each cell in its place."""
        keys = [key for key in self.places if self.columns[key].use in uses]
        width, height = len(self.sheet.rows[0]), max([self.heading_row, *(row.at for row in self.rows)]) + 1
        rows: Rows = [[*row] for row in self.sheet.rows[: self.heading_row]]
        rows += [[None] * width for _ in range(height - len(rows))]
        for key in keys:
            rows[self.heading_row][self.places[key]] = self.sheet.rows[self.heading_row][self.places[key]]
        for row in self.rows:
            if with_fixed_rows or not self._is_fixed(row):
                for key in keys:
                    rows[row.at][self.places[key]] = row.cells.get(key)
        return replace(self.sheet, rows=rows)


def edits_of(sent: LiveTable, sheet: Table, units: LiveTable) -> Edits:
    sheet = sheet if len(sheet.rows) > FIRST_ROW else replace(sheet, rows=[[None]] * (FIRST_ROW + 1))
    by_heading = {cell_text(column.look.heading): key for key, column in sent.columns.items()}
    counts = [sum(cell_text(cell) in by_heading for cell in row) for row in sheet.rows[:_ROWS_ABOVE]]
    heading_row = counts.index(max(counts))
    body = [
        (at, row) for at, row in enumerate(sheet.rows) if at > heading_row and not all(map(is_empty, row))
    ]
    columns, places = dict(sent.columns), dict[str, int]()
    for at, heading in enumerate(map(cell_text, sheet.rows[heading_row])):
        if heading in by_heading and by_heading[heading] not in places:
            places[by_heading[heading]] = at
        elif heading or any(not is_empty(row[at]) for _, row in body):
            places[f"added_{at}"] = at
            columns[f"added_{at}"] = LiveColumn(InputColumn(heading), Use.FIXED)
    is_whole = set(sent.keys(Use.FOLLOWED)) <= set(places)
    if not is_whole:  # such as another unit of power: the engine must read them all
        columns |= {key: replace(columns[key], use=Use.FOLLOWED) for key in places if key not in sent.columns}
        sent = replace(sent, columns=columns)

    def cell(row: Sequence[Cell], key: str) -> Cell:
        return row[places[key]] if key in places and not is_label(row[places[key]]) else None

    rows, deleted = _paired(
        [Row(at, {key: cell(row, key) for key in columns}, None) for at, row in body], sent.rows
    )
    is_bare = words_in(sheet.rows[:heading_row]) == words_in(above_headings(sent.role))
    unmodelled = {cell_text(row.cells["name"]).casefold() for row in units.rows if row.is_fixed}
    return Edits(sent, sheet, heading_row, places, columns, rows, deleted, is_whole and is_bare, unmodelled)


def words_in(rows: Sequence[Sequence[Cell]]) -> int:
    """How many cells hold anything. The hints of another release may have other words."""
    return sum(not is_empty(cell) for row in rows for cell in row)


def _paired(rows: Sequence[Row], sent: Sequence[LiveRow]) -> tuple[list[Row], list[LiveRow]]:
    """Each row with the sent one that it was, and the sent rows that are gone. Rows may have been sorted."""
    left, paired = dict(enumerate(sent)), list(rows)
    for is_it in (_is_unchanged, _has_its_name, _is_renamed):
        _pair(paired, left, is_it)
    return paired, list(left.values())


def _pair(rows: list[Row], left: dict[int, LiveRow], is_it: Callable[[Row], bool]) -> None:
    for at, row in enumerate(rows):
        if row.sent is None:
            tried = ((place, replace(row, sent=sent)) for place, sent in left.items())
            if found := next(((place, pair) for place, pair in tried if is_it(pair)), None):
                place, rows[at] = found
                del left[place]


def _has_its_name(row: Row) -> bool:
    assert row.sent is not None
    return cell_text(row.cells["name"]).casefold() == cell_text(row.sent.cells["name"]).casefold()


def _is_unchanged(row: Row) -> bool:
    return _has_its_name(row) and not row.changes()


def _is_renamed(row: Row) -> bool:
    """With any other change it is taken for another unit, which must not get this one's hidden cells."""
    return list(row.changes()) == ["name"] and not (row.sent and (row.sent.is_fixed or row.sent.is_placed))
