"""Finds which cells a call's values came from.

Calc gives an add-in either ranges or values, and only values can come from a nested function. Values carry
no address, and a single blank cell arrives as 0. So we look through the document for the formulas that call
the function, and keep those whose cells hold the values that arrived.

Only typed cells are read. Asking for a formula's value in the middle of a recalculation could make Calc
report a circular reference.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from .formulas import Reference, calls_in, corner_of, reference_in

# com.sun.star.sheet.CellFlags
_TYPED = 1 | 2 | 4  # number, date, text
_FORMULA = 16

_LARGE_ARRAY_ROWS = 50

_BLANK, _COMPUTED = object(), object()

Call = list["Reference | None"]


class Callers:
    """The formulas that can have made one call. Valid during that call alone."""

    def __init__(self, document: Any, function: str, spelled: str, values: Sequence[Any]) -> None:
        """`function` is the name that users type, `spelled` the one in the programming interface."""
        self._document = document
        self._values = values
        self._columns: dict[tuple[str, int], dict[int, object]] = {}
        self._ranges: dict[tuple[Reference, int], bool] = {}
        self._calls: list[Call] = []
        for sheet, formula in self._formulas_with(function):
            for arguments in calls_in(formula, spelled) + calls_in(formula, function):
                texts = [*arguments, *[""] * len(values)][: len(values)]
                call = [self._cells_of(text, sheet, values[at]) for at, text in enumerate(texts)]
                if all(map(self._can_give, texts, call, range(len(values)))):
                    self._calls.append(call)

    def reference(self, index: int) -> Reference | None:
        """Where this argument came from, if all the formulas agree."""
        references = {call[index] for call in self._calls}
        return references.pop() if len(references) == 1 else None

    def blanks(self, index: int) -> tuple[list[Reference], bool]:
        """The blank cells that this argument can have come from, and whether there is no other source."""
        references = [call[index] for call in self._calls]
        blank = [cell for cell in references if cell and self._content(cell) is _BLANK]
        return blank, len(blank) == len(references)

    def name_of(self, cell: Reference) -> str:
        return str(self._sheet(cell.sheet).getCellByPosition(cell.left, cell.top).AbsoluteName).replace(
            "$", ""
        )

    def _formulas_with(self, function: str) -> Iterator[tuple[str, str]]:
        for sheet in self._document.Sheets:
            cells = sheet.queryContentCells(_FORMULA)
            formulas = set(_take_large_arrays(sheet, cells))
            if cells.Count:
                search = cells.createSearchDescriptor()
                search.SearchString, search.SearchCaseSensitive = function, True
                for block in cells.findAll(search) or ():
                    formulas.update(*block.getFormulaArray())
            name = sheet.Name
            yield from ((name, formula) for formula in formulas)

    def _cells_of(self, text: str, sheet: str, value: object) -> Reference | None:
        """A reference, a name, or a range that grows from a fixed corner. None for any other expression."""
        if reference := reference_in(text, sheet):
            return reference
        if name := self._name(text, sheet):
            if corner_of(getattr(name, "Content", "")):
                return self._cells_of(name.Content, sheet, value)
            cells = name.getReferredCells()
            if cells is None:
                return None
            at = cells.RangeAddress
            return Reference(cells.Spreadsheet.Name, at.StartRow, at.StartColumn, at.EndRow, at.EndColumn)
        if isinstance(value, tuple) and corner_of(text):
            corner = self._cells_of(corner_of(text), sheet, None)
            if corner:
                return corner._replace(
                    bottom=corner.top + len(value) - 1, right=corner.left + len(value[0]) - 1
                )
        return None

    def _name(self, text: str, sheet: str) -> Any:
        if text.replace(".", "_").isidentifier():
            document = self._document
            for names in (self._sheet(sheet).NamedRanges, document.NamedRanges, document.DatabaseRanges):
                if names.hasByName(text):
                    return names.getByName(text)
        return None

    def _can_give(self, text: str, reference: Reference | None, index: int) -> bool:
        value = self._values[index]
        if value is None:
            return True  # left out, or an optional argument that is blank
        if reference is None:
            return _expression_can_give(text, value)
        if not self._document.Sheets.hasByName(reference.sheet):
            return False
        if isinstance(value, tuple):
            if (reference, index) not in self._ranges:
                self._ranges[reference, index] = self._range_holds(reference, value)
            return self._ranges[reference, index]
        if (reference.top, reference.left) != (reference.bottom, reference.right):
            return False
        content = self._content(reference)
        return content is _COMPUTED or value == (0.0 if content is _BLANK else content)

    def _range_holds(self, at: Reference, rows: tuple[tuple[Any, ...], ...]) -> bool:
        sheet = self._sheet(at.sheet)
        bottom = sheet.Rows.Count - 1 if at.bottom is None else at.bottom
        if (bottom - at.top + 1, at.right - at.left + 1) != (len(rows), len(rows[0])):
            return False
        for block in sheet.getCellRangeByPosition(at.left, at.top, at.right, bottom).queryContentCells(
            _TYPED
        ):
            corner = block.RangeAddress
            top, left = corner.StartRow - at.top, corner.StartColumn - at.left
            for row, typed in enumerate(block.getDataArray(), top):
                if rows[row][left : left + len(typed)] != typed:
                    return False
        return True

    def _content(self, cell: Reference) -> object:
        """Read a column at a time, since a formula is often filled down a thousand rows."""
        key = cell.sheet, cell.left
        if key not in self._columns:
            column = self._sheet(cell.sheet).Columns.getByIndex(cell.left)
            contents = self._columns[key] = {}
            for block in column.queryContentCells(_TYPED):
                contents.update(
                    enumerate((row[0] for row in block.getDataArray()), block.RangeAddress.StartRow)
                )
            for at in column.queryContentCells(_FORMULA).RangeAddresses:
                contents.update(dict.fromkeys(range(at.StartRow, at.EndRow + 1), _COMPUTED))
        return self._columns[key].get(cell.top, _BLANK)

    def _sheet(self, name: str) -> Any:
        return self._document.Sheets.getByName(name)


def _take_large_arrays(sheet: Any, cells: Any) -> Iterator[str]:
    """Remove them from `cells`, and give each one's formula: a search would spell it once for every cell."""
    for at in cells.RangeAddresses:
        if at.EndRow - at.StartRow >= _LARGE_ARRAY_ROWS:
            corner = sheet.getCellByPosition(at.EndColumn, at.EndRow)
            array = sheet.createCursorByRange(corner)
            array.collapseToCurrentArray()
            if array.Rows.Count > 1 and cells.queryIntersection(array.RangeAddress).Count:
                cells.removeRangeAddress(array.RangeAddress)
                yield corner.Formula


def _expression_can_give(text: str, value: object) -> bool:
    if text.startswith('"') and text.count('"') == 2 and text.endswith('"'):
        return value == text[1:-1]
    try:
        return value == float(text)
    except ValueError:
        return bool(text)
