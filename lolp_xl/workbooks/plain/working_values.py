"""The working of a workbook of values: the days, the riskiest day's own table, and the year's tables."""

from contextlib import suppress
from dataclasses import replace

from lolp_xl.files.cells import Rows
from lolp_xl.functions import declarations
from lolp_xl.functions.declare import ERROR_PREFIX
from lolp_xl.messages import InputError, text
from lolp_xl.tables.options import Options
from lolp_xl.workbooks.common.book import Book
from lolp_xl.workbooks.common.inputs import WorkbookInputs
from lolp_xl.workbooks.plain.cells import HEADING_ROW, headings

# Rows and columns. Rows past the room are summed in one. The year's nine columns also limit its matrices.
_DAYS_SIZE, _ONE_DAY_SIZE, _YEAR_SIZE = (5000, 8), (1000, 16), (5000, 9)
_NARROWEST, _WIDEST = 16, 60
_SENTENCE = 80  # characters; a longer text is a note, which runs on over the empty cells beside it


def write(book: Book, inputs: WorkbookInputs, label: str) -> None:
    options = replace(inputs.options, by=None, lang=None)
    with suppress(InputError):  # a curve and the cumulants have no days
        days = _rows(inputs, replace(options, by="day", fit=_DAYS_SIZE))
        one_day = _rows(inputs, replace(options, one_day="riskiest", fit=_ONE_DAY_SIZE))
        _write_sheet(book, text("working.days_sheet"), text("working.days_title"), label, days)
        _write_sheet(book, text("working.one_day_sheet"), text("working.riskiest_title"), label, one_day)
    try:
        year = _rows(inputs, replace(options, fit=_YEAR_SIZE))
    except InputError as refusal:
        year = [[], [ERROR_PREFIX + str(refusal)]]
    _write_sheet(book, text("plain_working.working_sheet"), text("plain_working.working_title"), label, year)


def _rows(inputs: WorkbookInputs, options: Options) -> Rows:
    """Without the blank cells that `fit` adds at the right and below."""
    rows = declarations()["LOLP_TABLE"].evaluate([inputs.units, inputs.load, options, inputs.schedule])
    assert isinstance(rows, list)
    filled = [
        (down, across) for down, row in enumerate(rows) for across, cell in enumerate(row) if cell != ""
    ]
    height, width = (max(places) + 1 for places in zip(*filled, strict=True))
    return [row[:width] for row in rows[:height]]


def _write_sheet(book: Book, name: str, title: str, label: str, rows: Rows) -> None:
    top, *body = rows
    widths = [_NARROWEST] * max(map(len, rows))
    for cells in body:
        for column, cell in enumerate(cells):
            if isinstance(cell, str) and len(cell) <= _SENTENCE:
                widths[column] = max(widths[column], min(len(cell) + 2, _WIDEST))
    sheet = book.add_sheet(name, title, widths=widths, landscape=True)
    sheet.raw.set_row(2, 48)
    sheet.span(2, 0, 5, label, "status")
    if top:
        headings(sheet, [str(cell) for cell in top if cell != ""])
    for row, cells in enumerate(body, HEADING_ROW + 1):
        for column, cell in enumerate(cells):
            if cell != "":
                sheet.put(row, column, cell, indent=int(isinstance(cell, str) and column > 0))
