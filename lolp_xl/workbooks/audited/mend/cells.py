"""The cells of a workbook, to be read and to be given other contents."""

import re
from collections.abc import Mapping
from pathlib import Path
from xml.dom.minidom import Element

from openpyxl.formula.translate import Translator

from lolp_xl.audit.places import Place
from lolp_xl.audit.repairs.syntax import Written
from lolp_xl.files.cells import Area, Cell
from lolp_xl.files.opening import open_workbook
from lolp_xl.workbooks.audited.contents import formats_and_formulas
from lolp_xl.workbooks.editing.package import (
    EditedWorkbook,
    add,
    add_in_order,
    cells_of,
    child,
    children,
    put_text,
    remove,
)

_NEWER_FUNCTION = re.compile(r"_xlfn\.([\w.]+\()")
_AFTER_CALCULATION = (
    "oleSize customWorkbookViews pivotCaches smartTagPr smartTagTypes webPublishing fileRecoveryPr "
    "webPublishObjects extLst"
)


class Cells:
    """`file` holds the package as it is now. `sheets` and `formats` stay as they were read."""

    def __init__(self, package: EditedWorkbook, file: Path) -> None:
        self._package = package
        self.sheets = open_workbook(file)
        self.formats, formulas = formats_and_formulas(package, self.sheets)
        self.formulas, self.names = dict(formulas.cells), formulas.names
        self._elements = {
            Place(sheet, *at): element
            for sheet, part in package.sheets.items()
            for at, element in cells_of(package.root(part))
        }
        self._newer = {name for text, _ in self.formulas.values() for name in _NEWER_FUNCTION.findall(text)}
        self.arrays = {place: self._array_at(place) for place in self.formulas}
        self._in_arrays = {place for array in self.arrays.values() for place in array}

    def _array_at(self, place: Place) -> list[Place]:
        """The further cells that an array formula fills. They have values, and no formula of their own."""
        formula = children(self._elements[place], "f")[0]
        area = Area.parse(formula.getAttribute("ref")) if formula.getAttribute("t") == "array" else None
        if area is None:
            return []
        rows, columns = range(area.top, area.bottom + 1), range(area.left, area.right + 1)
        cells = (Place(place.sheet, row, column) for row in rows for column in columns)
        return [cell for cell in cells if cell != place and cell in self._elements]

    def value(self, place: Place) -> Cell:
        rows = self.sheets[place.sheet].rows
        is_inside = 0 <= place.row < len(rows) and place.column < len(rows[place.row])
        return rows[place.row][place.column] if is_inside else None

    def formula(self, place: Place) -> str:
        """With its "="; "" if the cell has none."""
        if place not in self.formulas:
            return ""
        text, origin = self.formulas[place]
        if origin == place:
            return f"={text}"
        return str(Translator(f"={text}", origin.address).translate_formula(place.address))

    def is_worked_out(self, place: Place) -> bool:
        element = self._elements.get(place)
        return place in self._in_arrays or (element is not None and child(element, "f") is not None)

    def can_be_changed(self, place: Place) -> bool:
        return place in self._elements and place not in self._in_arrays

    def put_typed(self, place: Place, content: float | str) -> None:
        cell = self._emptied(place)
        if isinstance(content, str):
            put_text(cell, content)
        else:
            add(cell, "v", repr(content), before=child(cell, "extLst"))

    def put_formula(self, place: Place, formula: str) -> None:
        """Its value is left for `put_results`."""
        for name in self._newer:  # a file spells these with a prefix that the user never sees
            formula = re.sub(rf"(?<![\w.]){re.escape(name)}", f"_xlfn.{name}", formula)
        for follower, written in self.formulas.items():
            if written.origin == place != follower:  # a filled-down formula is stored in its first cell alone
                self._write_formula(follower, self.formula(follower))
        self._write_formula(place, formula)
        self._emptied(place)

    def _write_formula(self, place: Place, formula: str) -> None:
        cell, text = self._elements[place], formula.removeprefix("=")
        old = child(cell, "f")
        is_array = old is not None and old.getAttribute("t") == "array"
        kept = dict(old.attributes.items()) if old is not None and is_array else {}
        add(cell, "f", text, before=next(iter(children(cell)), None), **kept)
        if old is not None:
            remove(old)
        self.formulas[place] = Written(text, place)

    def put_results(self, results: Mapping[Place, Cell]) -> None:
        """The saved values of formulas; None for one that is not known. Excel calculates on opening."""
        for place, value in results.items():
            cell = self._emptied(place)
            if isinstance(value, bool | str):
                cell.setAttribute("t", "str" if isinstance(value, str) else "b")
            if value is not None:
                words = str(int(value) if isinstance(value, bool) else value)
                add(cell, "v", words, before=child(cell, "extLst"))
        self._package.forget_calculation_order()
        workbook = self._package.root(self._package.workbook)
        settings = child(workbook, "calcPr") or add_in_order(workbook, "calcPr", _AFTER_CALCULATION)
        settings.setAttribute("fullCalcOnLoad", "1")

    def _emptied(self, place: Place) -> Element:
        """The cell without its value."""
        cell = self._elements[place]
        for value in (*children(cell, "v"), *children(cell, "is")):
            remove(value)
        if cell.hasAttribute("t"):
            cell.removeAttribute("t")
        return cell
