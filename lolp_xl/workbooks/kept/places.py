"""Where each cell of our sheets is in the new workbook."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property

from lolp_xl.engine.limits import MAX_SHEET_COLUMNS
from lolp_xl.files.cells import Area
from lolp_xl.workbooks.kept import formulas
from lolp_xl.workbooks.kept.alignment import Lines, align, is_our_text, key_of
from lolp_xl.workbooks.kept.saved import SavedBook, SavedSheet, descendants, holds, is_whole_sheet
from lolp_xl.workbooks.kept.sheet_xml import At, Content
from lolp_xl.workbooks.names import FORMAT_NAME, cell_name, input_name

Spot = tuple[SavedSheet, At]
_TITLE_ROWS = 3


def is_same(old: Content | None, new: Content | None) -> bool:
    """A program that does not calculate, such as openpyxl, saves a formula with no value."""
    before, after = (cell.value if cell else None for cell in (old, new))
    if old and new and before is None and old.formula is not None and new.formula is not None:
        return formulas.shape(old.formula) == formulas.shape(new.formula)
    if isinstance(before, float) and isinstance(after, float):
        return math.isclose(before, after, rel_tol=1e-9)
    return before == after


def _tables_on(sheet: SavedSheet) -> list[str]:
    """The names of its input tables. A plain workbook's hidden copies are no place for anyone's work."""
    if sheet.is_hidden and not sheet.book.is_template and not any(map(is_whole_sheet, sheet.input_areas)):
        return []
    tables = (
        name for name, (owner, area) in sheet.book.inputs.items() if owner is sheet and area[:2] != area[2:]
    )
    return [name for name in tables if not name.endswith(("options", "answers"))]


def _counterpart(old: SavedSheet, new: SavedBook, role: str) -> SavedSheet | None:
    """The sheet with the same input table; or else the same title or name, in either language."""
    for name in [input_name(role)] if role else _tables_on(old):
        if name in new.inputs and name in _tables_on(new.inputs[name][0]):
            return new.inputs[name][0]
    if not old.book.is_ours or any(map(is_whole_sheet, old.input_areas)):
        return None
    for name in (FORMAT_NAME, cell_name("system")):  # on Start, and on the report
        if name in new.inputs and name in old.book.inputs and old.book.inputs[name][0] is old:
            return new.inputs[name][0]
    others = [sheet for sheet in new.sheets if not any(map(is_whole_sheet, sheet.input_areas))]
    titles = {key_of(words) for words in old.top_texts()[:1]}
    by_title = [sheet for sheet in others if titles & {key_of(words) for words in sheet.top_texts()[:1]}]
    by_name = [sheet for sheet in by_title or others if key_of(sheet.name) == key_of(old.name)]
    return next(iter(by_name or by_title), None)


class Successor:
    """One of our sheets, and the one that takes its place. `typed` are the user's cells outside inputs."""

    def __init__(self, old: SavedSheet, book: SavedBook, role: str, typed: Mapping[At, Content]) -> None:
        self.old, self.book, self.typed = old, book, typed
        self.new = _counterpart(old, book, role)
        self._differences: dict[At, dict[int, list[int]]] = {}

    @cached_property
    def _lines(self) -> tuple[Lines, Lines]:
        assert self.new is not None
        before = {at: cell.value for at, cell in self.old.cells.items() if at not in self.typed}
        after = {at: cell.value for at, cell in self.new.cells.items()}
        return align(before, after, is_table=any(map(is_whole_sheet, self.new.input_areas)))

    def _aligned(self, at: At) -> At | None:
        row, column = (lines.new(line) for lines, line in zip(self._lines, at, strict=True))
        return None if row is None or column is None else (row, column)

    def named(self, at: At) -> Spot | None:
        """A cell with a name of ours has it in both workbooks, though perhaps on another sheet."""
        return self._named.get(at)

    @cached_property
    def _named(self) -> dict[At, Spot]:
        theirs = self.book.ranges
        return {
            (area.top, area.left): (theirs[name][0], (theirs[name][1].top, theirs[name][1].left))
            for name, (sheet, area) in self.old.book.ranges.items()
            if sheet is self.old and name in theirs and area[:2] == area[2:]
            if theirs[name][1][:2] == theirs[name][1][2:]
        }

    def spot(self, at: At) -> Spot | None:
        if at in self.typed:
            return (self.new, self.settled[at]) if self.new and at in self.settled else None
        if at in self._named or self.new is None:
            return self._named.get(at)
        place = self._aligned(at)
        return (self.new, place) if place else None

    @cached_property
    def settled(self) -> dict[At, At]:
        """The place of each typed cell that has one: beside the same row, and free."""
        if self.new is None or not self.typed:
            return {}
        merged = [Area.parse(merge.getAttribute("ref")) for merge in descendants(self.new.root, "mergeCell")]
        # A cell in or next to a named range would be read as a part of the study.
        named = [area for sheet, area in self.book.ranges.values() if sheet is self.new]
        blocks = [area for area in self.new.input_areas if area[:2] != area[2:]]
        return {
            at: place
            for at in self.typed
            if (place := self._aligned(at)) and place not in self.new.cells
            if not any(area and holds(area, place) for area in (*merged, *named))
            if not any(holds(area, place, margin=1) for area in blocks)
        }

    def shift_of(self, area: Area) -> At | None:
        """How far a range has moved, if it has moved as one, and holds what it held."""
        if self.new is None:
            return None
        rows, columns = self._lines
        down, right = rows.shift(area.top, area.bottom), columns.shift(area.left, area.right)
        if is_whole_sheet(area) and area.top == 0:  # a title may have come above the table
            down = rows.shift(area.bottom, area.bottom)
        if area.top + down < 0 or area.left + right < 0 or (right and area.right == MAX_SHEET_COLUMNS - 1):
            return None
        if (down, right) not in self._differences:
            self._differences[down, right] = self._differing(self.new, down, right)
        for column, differing in self._differences[down, right].items():
            first = bisect_left(differing, area.top)
            if first < len(differing) and holds(area, (differing[first], column)):
                return None
        return down, right

    def _differing(self, new: SavedSheet, down: int, right: int) -> dict[int, list[int]]:
        """By column, the old rows in which a range that moved so would find another cell than before."""
        differing = defaultdict(list)
        arrived = {*new.cells, *self.settled.values()}
        for row, column in sorted({*self.old.cells, *((r - down, c - right) for r, c in arrived)}):
            at, place = (row, column), (row + down, column + right)
            before, after = self.old.cells.get(at), new.cells.get(place)
            if at in self.typed:
                is_kept = self.settled.get(at) == place
            elif before is None:
                is_kept = after is not None and after.value is None
            elif row < _TITLE_ROWS and after and is_our_text(before.value) and is_our_text(after.value):
                is_kept = True  # a hint in other words
            else:
                is_kept = is_same(before, after) and self._aligned(at) == place
            if not is_kept:
                differing[column].append(row)
        return differing
