"""Input cells and sheets: their columns, their validation, and a sheet that is one table of any layout."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from xlsxwriter.utility import quote_sheetname

from lolp_xl.engine.limits import MAX_SHEET_ROWS
from lolp_xl.files.cells import Cell, Rows
from lolp_xl.messages import text
from lolp_xl.tables.schema.columns import COLUMNS, column_heading
from lolp_xl.workbooks.common import theme
from lolp_xl.workbooks.common.book import Book, Sheet
from lolp_xl.workbooks.names import input_name

Kind = Literal["any", "text", "amount", "rate", "count", "day", "moment"]
"""An amount is any number from 0 up. A day is a date, a year or a day number; a moment has a time."""

_NUMBERS = {"text": theme.TEXT, "day": theme.DATE, "moment": theme.MOMENT}


@dataclass(frozen=True)
class InputColumn:
    heading: str
    kind: Kind = "any"
    width: float = 14

    @property
    def number(self) -> str:
        return _NUMBERS.get(self.kind, "")


_KINDS: dict[str, Kind] = {
    **dict.fromkeys(("power", "energy", "money", "hours", "number"), "amount"),
    **{
        "text": "text",
        "share": "rate",
        "count": "count",
        "days": "count",
        "year": "count",
        "day": "day",
        "date": "day",
    },
}
_NARROWEST, _NAME_WIDTH, _MOMENT_WIDTH = 12, 26, 20


def kind_of(meaning: str) -> Kind:
    return _KINDS.get(COLUMNS[meaning].kind, "any")


def input_column(meaning: str, unit: str | None = None, *, with_time: bool = False) -> InputColumn:
    """A column of the schema, wide enough for its cells and for its heading on two lines."""
    heading, kind = column_heading(meaning, unit), kind_of(meaning)
    if meaning in ("name", "cause", "remark"):
        return InputColumn(heading, kind, _NAME_WIDTH)
    if meaning == "date" or (with_time and kind == "day"):
        return InputColumn(heading, "moment" if with_time else kind, _MOMENT_WIDTH)
    longest = max(len(heading) // 2 + 2, *map(len, heading.split()))
    return InputColumn(heading, kind, max(longest + 3, 14 if kind == "day" else _NARROWEST))


def standard_columns(role: str) -> list[InputColumn]:
    """The columns that a new workbook offers for "units", "load", "schedule" or "records"."""
    offered = (meaning for meaning, column in COLUMNS.items() if role in column.offered)
    return [input_column(meaning, with_time=role == "records") for meaning in offered]


_RULES: dict[str, dict[str, Any]] = {
    "amount": {"validate": "decimal", "criteria": ">=", "value": 0},
    "rate": {"validate": "decimal", "criteria": "between", "minimum": 0, "maximum": 1},
    "count": {"validate": "integer", "criteria": ">=", "value": 0},
    "day": {"validate": "decimal", "criteria": ">=", "value": 0},
    "moment": {"validate": "decimal", "criteria": ">=", "value": 0},
}


def validate(sheet: Sheet, area: tuple[int, int, int, int], kind: Kind) -> None:
    """A warning that the user may overrule: a pasted table may have other columns here, such as FOR in %."""
    if kind in _RULES:
        sheet.raw.data_validation(*area, _RULES[kind] | _alert(text(f"workbook.valid_{kind}"), "warning"))


def drop_down(sheet: Sheet, row: int, column: int, choices: list[str] | str, *, only: bool = True) -> None:
    """A list to choose from, or a formula for its cells. Unless `only`, anything else may be typed too."""
    alert = _alert(text("workbook.valid_choice"), "stop") if only else {"show_error": False}
    sheet.raw.data_validation(row, column, row, column, {"validate": "list", "source": choices} | alert)


def _alert(message: str, severity: str) -> dict[str, Any]:
    return {"error_type": severity, "error_title": text("workbook.valid_title"), "error_message": message}


FIRST_ROW = 3
"""The row of the headings."""


def sheet_name(role: str, topic: str = "workbook") -> str:
    return text(f"{topic}.{role}_sheet")


def preamble(role: str, topic: str = "workbook") -> Rows:
    """The rows above FIRST_ROW. The readers see them too, so they name no unit, year or column."""
    return [[text(f"{topic}.{role}_title")], [text(f"{topic}.{role}_hint")], []]


def add_input_sheet(
    book: Book,
    role: str,
    rows: Sequence[Sequence[Cell]],
    columns: Sequence[InputColumn],
    *,
    heading_row: int = FIRST_ROW,
    topic: str = "workbook",
) -> Sheet:
    """Write `rows` from A1 (so begin them with `preamble`), and name the sheet for `read_template`.

    `columns` gives the width and validation of each column, down to the sheet's last row. The catalogue
    `topic` has its ROLE_sheet, ROLE_title and ROLE_hint.
    """
    sheet = book.add_sheet(sheet_name(role, topic), tab="input", landscape=len(columns) > 6)
    sheet.title = text(f"{topic}.{role}_title")
    # No deleted or inserted row or column can break a reference to the whole sheet.
    book.name(input_name(role), f"{quote_sheetname(sheet.name)}!$1:${MAX_SHEET_ROWS}")
    fill_input_sheet(sheet, rows, columns, heading_row)
    return sheet


def fill_input_sheet(
    sheet: Sheet, rows: Sequence[Sequence[Cell]], columns: Sequence[InputColumn], heading_row: int
) -> None:
    book = sheet.book
    for at, column in enumerate(columns):
        sheet.raw.set_column(at, at, column.width, book.format("input", column.number))
        validate(sheet, (heading_row + 1, at, MAX_SHEET_ROWS - 1, at), column.kind)
    for row, cells in enumerate(rows):
        if row < heading_row:
            sheet.raw.set_row(row, 28 if row == 0 else None, book.format())
        style = "input" if row > heading_row else "input_heading" if row == heading_row else "hint"
        for at, cell in enumerate(cells):
            if cell is not None and cell != "":
                number = _number_format(columns[at], cell) if at < len(columns) else ""
                sheet.put(row, at, cell, "title" if row == 0 < heading_row else style, number)
    if heading_row >= 0 and any(rows[heading_row]):
        sheet.raw.set_row(heading_row, 33, book.format())
        sheet.raw.freeze_panes(heading_row + 1, 0)
        sheet.raw.repeat_rows(heading_row)


def _number_format(column: InputColumn, cell: Cell) -> str:
    """A date may come as its serial number, and a name as a number."""
    if isinstance(cell, str):
        return column.number if column.kind == "text" else ""
    if column.kind != "day" or not isinstance(cell, int | float) or cell < 10_000:
        return ""
    return theme.MOMENT if cell % 1 else theme.DATE
