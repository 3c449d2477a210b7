"""A plain workbook's dated results. One that the new workbook does not give again stays, as a record."""

import re
from collections.abc import Iterable
from xml.dom.minidom import Element

from lolp_xl.files.cells import Cell
from lolp_xl.functions.results import ResultTable
from lolp_xl.messages import catalogue, text
from lolp_xl.workbooks.common.book import sheet_value
from lolp_xl.workbooks.kept import cells, formulas
from lolp_xl.workbooks.kept.saved import SavedSheet
from lolp_xl.workbooks.kept.sheet_xml import At
from lolp_xl.workbooks.kept.stamp import rounded

_STATE_ROWS = 20  # it is in the third, but a user may insert a letterhead above it


def _state(sheet: SavedSheet) -> tuple[At, str] | None:
    """The cell that says when the values were computed, and that sentence."""
    sentences = (
        re.escape(each).replace(r"\{day\}", "[^.]+") for each in catalogue("plain")["computed_on"].values()
    )
    pattern = re.compile("|".join(sentences))
    for row in range(_STATE_ROWS):
        if cell := sheet.sample.get((row, 0)):
            words = "".join(formulas.texts(cell.formula)) if cell.formula else str(cell.value)
            if found := pattern.match(words):
                return (row, 0), found[0]
    return None


def is_dated(sheet: SavedSheet) -> bool:
    """Of one of our sheets. The report repeats some of the results, and has the cells to sign."""
    return not sheet.book.is_template and not sheet.input_areas and _state(sheet) is not None


def is_among(sheet: SavedSheet, results: Iterable[ResultTable], typed: Iterable[At]) -> bool:
    """Whether a result has the sheet's numbers, in their order. The words may be in another language."""
    left_out = set(typed)
    values = (cell.value for at, cell in sorted(sheet.cells.items()) if at not in left_out)
    numbers = _numbers(values)
    return any(numbers == _numbers(cell for row in table.cells() for cell in row) for table in results)


def _numbers(values: Iterable[Cell]) -> list[float]:
    return [rounded(number) for number in map(sheet_value, values) if isinstance(number, float)]


def settle(sheet: SavedSheet) -> None:
    """Before it is copied: the formula that says whether the inputs still match becomes a plain sentence."""
    found = _state(sheet)
    assert found is not None
    at, computed_on = found
    words = f"{computed_on} {text('kept.dated_earlier')}"
    element: Element = cells.Grid(sheet.root).cell(at)
    cells.fill(element, words)
    sheet.cells[at] = sheet.cells[at]._replace(value=words, formula=None)
