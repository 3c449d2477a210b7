"""Writes single cells into a sheet of the new workbook."""

from bisect import bisect
from xml.dom.minidom import Element

from lolp_xl.audit.places import Place
from lolp_xl.workbooks.common.cached_cells import NOT_AVAILABLE
from lolp_xl.workbooks.editing.package import add, children, put_text, remove, row_and_column
from lolp_xl.workbooks.kept.sheet_xml import At, Value

_ERRORS = (NOT_AVAILABLE, "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!")


def address(at: At) -> str:
    return Place("", *at).address


def fill(cell: Element, value: Value, formula: str | None = None, **kind: str) -> None:
    """All but the cell's style is replaced. `kind` tells of an array formula."""
    for old in children(cell):
        remove(old)
    if cell.hasAttribute("t"):
        cell.removeAttribute("t")
    if formula:
        add(cell, "f", formula, None, **kind)
    if isinstance(value, str) and not formula and value not in _ERRORS:
        put_text(cell, value)
    elif isinstance(value, str):
        cell.setAttribute("t", "e" if value in _ERRORS else "str")
        add(cell, "v", value)
    elif isinstance(value, bool):
        cell.setAttribute("t", "b")
        add(cell, "v", str(int(value)))
    elif value is not None:
        add(cell, "v", repr(value))


class Grid:
    """A sheet whose rows and cells state their places, as those of Excel, Calc and lolp_xl do."""

    def __init__(self, root: Element) -> None:
        self._root, self._data = root, children(root, "sheetData")[0]
        self._rows = {int(row.getAttribute("r")) - 1: row for row in children(self._data)}
        self._numbers = sorted(self._rows)
        for extent in children(root, "dimension"):  # it would no longer be true, and is not needed
            remove(extent)

    def cell(self, at: At) -> Element:
        """A new one has the style of its column."""
        row = self._row(at[0])
        for cell in children(row, "c"):
            column = row_and_column(cell.getAttribute("r"))[1]
            if column == at[1]:
                return cell
            if column > at[1]:
                return add(row, "c", before=cell, r=address(at), s=self._column_style(at[1]))
        return add(row, "c", r=address(at), s=self._column_style(at[1]))

    def _row(self, number: int) -> Element:
        if number not in self._rows:
            later = bisect(self._numbers, number)
            before = self._rows[self._numbers[later]] if later < len(self._numbers) else None
            self._rows[number] = add(self._data, "row", before=before, r=number + 1)
            self._numbers.insert(later, number)
        if self._rows[number].hasAttribute("spans"):
            self._rows[number].removeAttribute("spans")
        return self._rows[number]

    def _column_style(self, column: int) -> str:
        entry = column_entry(self._root, column)
        return (entry.getAttribute("style") if entry else "") or "0"

    def widen(self, column: int, width: str) -> None:
        """A column of ours keeps its width."""
        if not width or column_entry(self._root, column):
            return
        listed = next(iter(children(self._root, "cols")), None) or add(self._root, "cols", before=self._data)
        later = next((entry for entry in children(listed) if int(entry.getAttribute("min")) > column), None)
        add(listed, "col", before=later, min=column + 1, max=column + 1, width=width, customWidth=1)


def column_entry(root: Element, column: int) -> Element | None:
    entries = (entry for listed in children(root, "cols") for entry in children(listed))
    return next(
        (e for e in entries if int(e.getAttribute("min")) <= column + 1 <= int(e.getAttribute("max"))), None
    )
