"""The sheets of the units, the load and the schedule, in the fixed columns that the formulas read."""

from collections.abc import Sequence

from xlsxwriter.utility import quote_sheetname

from lolp_xl.files.cells import Rows
from lolp_xl.messages import text
from lolp_xl.tables.schema.columns import column_heading
from lolp_xl.workbooks.common import theme
from lolp_xl.workbooks.common.book import Book, Sheet
from lolp_xl.workbooks.common.input_sheets import (
    FIRST_ROW,
    InputColumn,
    add_input_sheet,
    drop_down,
    input_column,
)
from lolp_xl.workbooks.plain.cells import INPUT_HEADING, letter
from lolp_xl.workbooks.plain.layout import Room
from lolp_xl.workbooks.plain.live_tables import LiveStudy, LiveTable

POWER_UNITS = ("kW", "MW", "GW", "")
LOAD_NAMES = ("Load_dates", "Loads", "Load_weights", "Load_output")
PREFIXES = {"units": "Row", "schedule": "Plan"}
"""Of the names by which formulas know the columns of each table, as they are read."""

_MOST_PRINTED_LOADS, _LOADS_ON_A_PAGE = 400, 40
_ROWS_WATCHED = 5000  # for anything typed past the room
_COLUMNS_WATCHED = 8  # for words typed beside a table


def power_headings(meaning: str) -> list[str]:
    """The heading in each of POWER_UNITS."""
    return [column_heading(meaning, unit) for unit in POWER_UNITS]


def weight_headings() -> list[str]:
    return [column_heading(meaning) for meaning in ("days", "hours", "probability")]


def load_columns(live: LiveStudy) -> list[InputColumn]:
    days, _, probability = weight_headings()
    has_shares = live.load.weights is not None and not live.load.weighs_days
    return [
        input_column("date"),
        input_column("load", live.read.power_unit),
        InputColumn(probability if has_shares else days, "amount", 16),
        InputColumn(text("plain.column_output"), "amount", 16),
    ]


def table_name(role: str) -> str:
    return "Unit_table" if role == "units" else "Schedule_table"


def above_headings(role: str) -> Rows:
    return [[text(key)] for key in (f"workbook.{role}_title", f"plain.{role}_hint", f"plain.{role}_hint_2")]


def write(book: Book, live: LiveStudy, room: Room) -> None:
    drop_down(_write_list(book, live.units, room.unit_rows), FIRST_ROW, 1, power_headings("capacity"))
    _write_load(book, live)
    sheet = _write_list(book, live.schedule, room.schedule_rows)
    choose = {"validate": "list", "source": "=Row_name", "show_error": False}
    sheet.raw.data_validation(FIRST_ROW + 1, 0, _ROWS_WATCHED - 1, 0, choose)


def _write_list(book: Book, table: LiveTable, room: int) -> Sheet:
    """A row that does not count is grey, and the answer's cell is amber while its row is a question."""
    sheet = _add(book, table.role, [column.look for column in table.columns.values()], table.cells())
    width, top, bottom = len(table.columns), FIRST_ROW + 1, FIRST_ROW + room
    book.name(table_name(table.role), sheet.ref(0, 0, _ROWS_WATCHED - 1, width - 1))
    book.name(f"Beside_{table.role}", sheet.ref(0, width, bottom, width + _COLUMNS_WATCHED - 1))
    answer, prefix = list(table.columns).index("answer"), PREFIXES[table.role]
    choices = [text("sharing.counts"), text("sharing.does_not_count")]
    sheet.raw.data_validation(top, answer, bottom, answer, {"validate": "list", "source": choices})
    sheet.highlight(
        (top, answer, bottom, answer), f"INDEX({prefix}_asks,ROW()-{INPUT_HEADING})=1", theme.CAUTION
    )
    sheet.highlight(
        (top, 0, bottom, width - 1),
        f"INDEX({prefix}_is_out,ROW()-{INPUT_HEADING})=1",
        theme.QUIET | {"italic": True},
    )
    return sheet


def _write_load(book: Book, live: LiveStudy) -> None:
    columns, rows = load_columns(live), live.load_rows()
    sheet = _add(book, "load", columns, rows)
    drop_down(sheet, FIRST_ROW, 1, power_headings("load"))
    drop_down(sheet, FIRST_ROW, 2, weight_headings())
    if len(rows) > _MOST_PRINTED_LOADS:  # a year of hours is 180 pages
        sheet.prints(FIRST_ROW + _LOADS_ON_A_PAGE, len(columns) - 1)
        sheet.raw.set_header(f"&R&8{text('plain.first_rows', count=len(rows))}")
    # Whole columns, which no row that is pasted, inserted or deleted can break.
    for column, name in enumerate(LOAD_NAMES):
        book.name(name, f"{quote_sheetname(sheet.name)}!${letter(column)}:${letter(column)}")


def _add(book: Book, role: str, columns: Sequence[InputColumn], rows: Rows) -> Sheet:
    headings = [column.heading for column in columns]
    return add_input_sheet(book, role, [*above_headings(role), [*headings], *rows], columns)
