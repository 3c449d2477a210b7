"""What the sheets of the plain workbook have in common: tables of formulas, and words inside formulas."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name

from lolp_xl.messages import format_value, text
from lolp_xl.workbooks.common import input_sheets, theme
from lolp_xl.workbooks.common.book import Book, Live, PrintedRows, Sheet, literal, words_around

DECIMALS = 6
"""Outages are added up to this many decimals, so that 0.1 + 0.2 is 0.3."""

NO_RESULT = '"-"'
HEADING_ROW = 4
FIRST_ROW = HEADING_ROW + 1
INPUT_HEADING = input_sheets.FIRST_ROW + 1
"""The row of the input sheets' headings, as a formula counts."""

ROW = f"(ROW()-{FIRST_ROW})"
"""In a table of formulas, the number of the row, from 1."""

_ROW_HEIGHT = 14.4  # a set height spares Calc the measuring of every row as it opens

letter = xl_col_to_name


def live(formula: str) -> Live:
    """A formula whose value is filled in when the workbook has been calculated."""
    return Live(formula, "")


def words(key: str, **formulas: object) -> str:
    """A catalogue's text inside a formula. Each parameter is a formula too."""
    return str(words_around(key, **{name: live(f"({formula})") for name, formula in formulas.items()}))


Check = tuple[str, str, str]
"""The key of its words, a formula that is TRUE when all is well, and its message."""


def check(key: str, test: str, **formulas: object) -> Check:
    return key, test, words(f"plain_checks.fails_{key}", **formulas)


def figure(formula: str, decimals: object) -> str:
    """A number as text, with its language's decimal mark on any PC: 1.164 can be a thousand."""
    mark = format_value(0.5)[1]
    return f'SUBSTITUTE(SUBSTITUTE(FIXED({formula},{decimals},TRUE),".","{mark}"),",","{mark}")'


def holds(cell: str, key: str) -> str:
    """Whether the cell's text includes these words."""
    return f"ISNUMBER(FIND({words(key)},{cell}))"


def array(items: Iterable[str | float]) -> str:
    return "{" + ",".join(literal(item) if isinstance(item, str) else str(item) for item in items) + "}"


def with_unit(key: str) -> Live:
    """A heading that follows the unit of the capacity column."""
    return live(f'{words(key)}&IF(Power_unit="",""," ("&Power_unit&")")')


def first_true(cases: Iterable[tuple[str, str]], otherwise: str) -> str:
    """Nested IFs, from pairs of a condition and its result."""
    for condition, result in reversed(list(cases)):
        otherwise = f"IF({condition},{result},{otherwise})"
    return otherwise


def add_sheet(
    book: Book, key: str, widths: Sequence[float], tab: str = "result", *, is_live: bool = True
) -> Sheet:
    """On a sheet of formulas, the third row shows the first check that fails."""
    name, title, hint = (text(f"plain_working.{key}_{part}") for part in ("sheet", "title", "hint"))
    sheet = book.add_sheet(name, title, hint, tab=tab, widths=widths, landscape=sum(widths) > 150)
    sheet.raw.set_default_row(_ROW_HEIGHT)
    if is_live:
        problem_line(sheet, 2, sheet.last_on_screen(0, len(widths) - 1))
    return sheet


def problem_line(sheet: Sheet, row: int, last_column: int) -> None:
    sheet.raw.set_row(row, 32)
    sheet.live(row, 0, last_column, live("Problem"), "status")
    sheet.highlight((row, 0, row, last_column), holds(f"$A${row + 1}", "plain_checks.no_result"), theme.BAD)


def headings(sheet: Sheet, titles: Sequence[Live | str], row: int = HEADING_ROW) -> None:
    sheet.raw.set_row(row, 48)
    for column, title in enumerate(titles):
        sheet.live(row, column, column, title if isinstance(title, Live) else Live("", title), "heading")
    sheet.raw.freeze_panes(row + 1, 0)
    sheet.raw.repeat_rows(row)


def fill(sheet: Sheet, area: tuple[int, int, int, int], formula: str, number: str = "") -> None:
    """The formula of the top left cell, copied over the area."""
    sheet.raw.fill(*area, formula, sheet.book.format("result", number))


class Worked(NamedTuple):
    """A column of formulas.

    In `formula`, [key] is that column's cell of the same row, [key^] the one above it, and [one:other] a run
    of cells. A key may end in a number, which its heading in the catalogue takes as {number}.
    """

    key: str
    formula: str
    name: str = ""  # by which other sheets know the column
    number: str = ""
    spare: str = '""'  # what a row that is not in use holds; "0" for a column that SUMPRODUCT multiplies
    heading: Live | str = ""
    width: float = 12
    needs: str = ""  # the column that is empty when this one is spare; by default the first


_PLACEHOLDER = re.compile(r"\[(\w+)(\^|:\w+)?\]")


def write_table(book: Book, key: str, columns: Sequence[Worked], room: int, *, printed_to: str = "") -> Sheet:
    """A sheet with `room` rows of the columns. A row is in use unless its first formula gives "".

    It prints up to the column `printed_to`. With none it is a helper, and hidden.
    """
    places, widths = (
        {column.key: at for at, column in enumerate(columns)},
        [column.width for column in columns],
    )
    sheet = add_sheet(
        book, key, widths[: places.get(printed_to, len(widths)) + 1], "result" if printed_to else "check"
    )
    last = FIRST_ROW + room - 1

    def address(found: re.Match[str]) -> str:
        own, more = found.groups("")
        if own not in places:
            return found[0]
        cell = f"{letter(places[own])}{FIRST_ROW + (more != '^')}"
        return f"{cell}:{letter(places[more[1:]])}{FIRST_ROW + 1}" if more.startswith(":") else cell

    headings(sheet, [column.heading or _heading(key, column.key) for column in columns])
    for at, column in enumerate(columns):
        formula = (
            f'IF([{column.needs or columns[0].key}]="",{column.spare},{column.formula})'
            if at
            else column.formula
        )
        sheet.raw.set_column(at, at, column.width)
        fill(sheet, (FIRST_ROW, at, last, at), _PLACEHOLDER.sub(address, formula), column.number)
        if column.name:
            book.name(column.name, sheet.ref(FIRST_ROW, at, last))
    if any(column.spare != '""' for column in columns):
        sheet.highlight((FIRST_ROW, 1, last, len(columns) - 1), f'$A{FIRST_ROW + 1}=""', theme.UNSEEN)
    if printed_to:
        sheet.printed = [PrintedRows(0, FIRST_ROW, last, places[printed_to])]
    else:
        sheet.raw.hide()
    return sheet


def name_block(sheet: Sheet, name: str, columns: Sequence[Worked], keys: tuple[str, str], room: int) -> None:
    """Name the columns of a table from one key to another."""
    first, last = ([column.key for column in columns].index(key) for key in keys)
    sheet.book.name(name, sheet.ref(FIRST_ROW, first, FIRST_ROW + room - 1, last))


def _heading(table: str, key: str) -> str:
    bare = key.rstrip("0123456789")
    return text(f"plain_working.{table}_{bare.removesuffix('_')}", number=key.removeprefix(bare))
