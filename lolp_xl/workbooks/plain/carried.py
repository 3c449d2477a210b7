"""What a plain workbook carries along without calculating with it, so that its study can come back whole."""

from collections.abc import Sequence
from dataclasses import replace

from xlsxwriter.utility import quote_sheetname

from lolp_xl.engine.limits import MAX_SHEET_ROWS
from lolp_xl.files.cells import Cell, Table
from lolp_xl.messages import text
from lolp_xl.tables.options import Options
from lolp_xl.tables.values.python_values import is_blank
from lolp_xl.workbooks.common.book import Book, Sheet
from lolp_xl.workbooks.common.contents import Contents, at_its_place, describe, sheet_contents
from lolp_xl.workbooks.common.input_sheets import fill_input_sheet
from lolp_xl.workbooks.common.inputs import WorkbookInputs
from lolp_xl.workbooks.common.option_rows import option_rows
from lolp_xl.workbooks.names import cell_name, input_name, sent_name

_OF_A_STUDY = ("records", "requests", "forecast", "candidates", "candidate", "candidate_output", "lines")
_ROWS_BELOW, _COLUMNS_BESIDE = 100, 5  # of a table, in which an addition is noticed
_BLOCK_TOP = 3


class Sent:
    """The inputs as a template's sheets would hold them."""

    def __init__(self, inputs: WorkbookInputs) -> None:
        self.contents, options = sheet_contents(inputs)
        units, load, schedule = (self._table(role, inputs) for role in ("units", "load", "schedule"))
        self.inputs = replace(
            inputs,
            units=units,
            load=load,
            schedule=None if inputs.schedule is None else schedule,
            options=options,
            remarks=(),
        )

    def _table(self, role: str, inputs: WorkbookInputs) -> Table:
        rows, given = self.contents[role].rows, getattr(inputs, role)
        width = max(map(len, rows))
        padded = [[*row, *[None] * (width - len(row))] for row in rows]
        return Table(padded, role, given.source if given else "", (0, 0))


def shown_tables(inputs: WorkbookInputs) -> dict[str, Table]:
    """The study's further tables that hold more than their headings."""
    tables = ((role, inputs.tables.get(role)) for role in _OF_A_STUDY)
    return {role: table for role, table in tables if table and _has_figures(table)}


def _has_figures(table: Table) -> bool:
    return any(
        not isinstance(cell, str | None) or (cell or "")[:1].isdigit() for row in table.rows for cell in row
    )


def write_tables(book: Book, inputs: WorkbookInputs) -> None:
    """Each where the template has it, since an answer may name its rows by number."""
    for role, table in shown_tables(inputs).items():
        (top, left), rows = table.origin or (0, 0), [[*row] for row in at_its_place(table).rows]
        heading_row, columns = describe(Table(rows, role), Options())
        sheet = book.add_sheet(text(f"sharing.{role}_sheet"), tab="input", landscape=True)
        fill_input_sheet(sheet, rows, columns, heading_row)
        book.name(input_name(role), f"{quote_sheetname(sheet.name)}!${top + 1}:${MAX_SHEET_ROWS}")
        bottom, right = len(rows) - 1, len(rows[0]) - 1
        book.name(f"Carried_{role}", sheet.ref(top, left, bottom, right))
        book.name(f"Around_{role}", sheet.ref(0, 0, bottom + _ROWS_BELOW, right + _COLUMNS_BESIDE))


def write_sent_tables(book: Book, sent: Sent) -> None:
    """The units, the load and the schedule in the user's own layout. The edits go back into these."""
    for role, contents in sent.contents.items():
        _write_sent(book, role, contents)


def _write_sent(book: Book, role: str, contents: Contents) -> None:
    sheet = book.add_sheet(text(f"sharing.sent_{role}_sheet"), tab="check")
    fill_input_sheet(sheet, contents.rows, contents.columns, contents.heading_row)
    book.name(sent_name(role), f"{quote_sheetname(sheet.name)}!$1:${MAX_SHEET_ROWS}")
    sheet.raw.protect()
    sheet.raw.hide()


def number_in(block: str) -> str:
    """For an array formula: the number of each row of a block, from 1."""
    return f"(ROW({block})-{_BLOCK_TOP})"


class Blocks:
    """A hidden sheet with named blocks of constants side by side."""

    def __init__(self, book: Book, key: str) -> None:
        name, hint = text(f"sharing.{key}_sheet"), text(f"sharing.{key}_hint")
        self.sheet: Sheet = book.add_sheet(name, name, hint, tab="check")
        self.sheet.raw.protect()
        self.sheet.raw.hide()
        self._left = 0

    def add(self, name: str, rows: Sequence[Sequence[Cell]]) -> None:
        sheet, left, width = self.sheet, self._left, max([1, *map(len, rows)])
        sheet.put(_BLOCK_TOP - 1, left, name, "hint")
        for row, cells in enumerate(rows, _BLOCK_TOP):
            for column, cell in enumerate(cells, left):
                if cell not in (None, ""):
                    sheet.put(row, column, cell)
        self._left += width
        sheet.book.name(name, sheet.ref(_BLOCK_TOP, left, _BLOCK_TOP + max(len(rows), 1) - 1, self._left - 1))


def write_settings(book: Book, inputs: WorkbookInputs, *, with_options: bool) -> None:
    """Last of all: the answers, and the cells and tables of the template that no other sheet has."""
    blocks, defined = Blocks(book, "settings"), {name for name, *_ in book.raw.defined_names}
    if with_options:
        blocks.add(sent_name("options"), [row for row in option_rows(inputs.options) if row[0]])
    if inputs.answers:
        blocks.add(input_name("answers"), [[answer] for answer in inputs.answers])
    for key, cell in inputs.cells.items():
        if cell_name(key) not in defined:
            blocks.add(cell_name(key), [[cell]])
    for role, table in inputs.tables.items():
        if input_name(role) not in defined and not is_blank(table):
            blocks.add(input_name(role), table.rows)
