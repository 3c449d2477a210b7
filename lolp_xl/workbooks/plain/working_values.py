"""The working of a workbook of values: the days, the riskiest day's own table, and the year's tables."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from lolp_xl.files.cells import Rows
from lolp_xl.functions import declarations
from lolp_xl.functions.declare import ERROR_PREFIX
from lolp_xl.messages import InputError, text
from lolp_xl.tables.options import Options
from lolp_xl.workbooks.common import theme
from lolp_xl.workbooks.common.book import Book
from lolp_xl.workbooks.common.inputs import WorkbookInputs
from lolp_xl.workbooks.plain.cells import HEADING_ROW, headings

# Rows and columns. Rows past the room are summed in one. The year's nine columns also limit its matrices.
_DAYS_SIZE, _ONE_DAY_SIZE, _YEAR_SIZE = (5000, 8), (1000, 16), (5000, 9)
_NARROWEST, _WIDEST = 18, 84
_NUMBERS = {
    **dict.fromkeys(("supply", "peak", "reserve", "load_supply", "load", "load_reserve"), theme.POWER),
    **dict.fromkeys(("probability", "cumulative", "load_probability"), theme.MIXED),
    **dict.fromkeys(("duration_days", "t_days", "lole_days", "load_days", "load_lole_days"), theme.DAYS),
}


class _Shown(NamedTuple):
    keys: list[str]
    rows: Rows  # the headings first


def write(book: Book, inputs: WorkbookInputs, label: str) -> None:
    options = replace(inputs.options, by=None, lang=None)
    with suppress(InputError):  # a curve and the cumulants have no days
        days = _shown(inputs, replace(options, by="day", fit=_DAYS_SIZE))
        one_day = _shown(inputs, replace(options, one_day="riskiest", fit=_ONE_DAY_SIZE))
        _write_sheet(book, text("working.days_sheet"), text("working.days_title"), label, days)
        _write_sheet(book, text("working.one_day_sheet"), text("working.riskiest_title"), label, one_day)
    try:
        year = _shown(inputs, replace(options, fit=_YEAR_SIZE))
    except InputError as refusal:
        year = _Shown([], [[], [ERROR_PREFIX + str(refusal)]])
    _write_sheet(book, text("plain_working.working_sheet"), text("plain_working.working_title"), label, year)


def _shown(inputs: WorkbookInputs, options: Options) -> _Shown:
    """Without the blank cells that `fit` adds at the right and below."""
    answer = declarations()["LOLP_TABLE"].answer([inputs.units, inputs.load, options, inputs.schedule])
    rows = answer.shown
    assert isinstance(rows, list) and answer.table
    filled = [
        (down, across) for down, row in enumerate(rows) for across, cell in enumerate(row) if cell != ""
    ]
    height, width = (max(places) + 1 for places in zip(*filled, strict=True))
    return _Shown(list(answer.table.headings), [row[:width] for row in rows[:height]])


def _write_sheet(book: Book, name: str, title: str, label: str, shown: _Shown) -> None:
    top, *body = shown.rows
    widths = [_NARROWEST] * max(map(len, shown.rows))
    for cells in (cells for cells in body if any(cell != "" for cell in cells[1:])):  # a note may run on
        for column, cell in enumerate(cells):
            if isinstance(cell, str):
                widths[column] = max(widths[column], min(len(cell) + 2, _WIDEST))
    sheet = book.add_sheet(name, title, widths=widths, landscape=True)
    sheet.raw.set_row(2, 48)
    sheet.span(2, 0, 5, label, "status")
    if top:
        headings(sheet, [str(cell) for cell in top if cell != ""])
    numbers = {column: _NUMBERS.get(key, "") for column, key in enumerate(shown.keys)}
    for row, cells in enumerate(body, HEADING_ROW + 1):
        for column, cell in enumerate(cells):
            if not isinstance(cell, str):
                sheet.put(row, column, cell, number=numbers.get(column, "") if cell else "")
            elif cell:
                sheet.put(row, column, cell, indent=int(column > 0))
