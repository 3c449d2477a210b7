"""The sample tables, and the example that a new workbook holds."""

import csv
from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from importlib import resources

from lolp_xl.files.cells import Cell, Rows, Table
from lolp_xl.messages import catalogue, text
from lolp_xl.workbooks.common.book import Live, literal
from lolp_xl.workbooks.common.input_sheets import standard_columns
from lolp_xl.workbooks.common.inputs import WorkbookInputs

_RELEASED_TITLES = ("Example: an invented island system", "Contoh: sistem pulau rekaan")  # plain, format 2


def sample_rows(name: str) -> Rows:
    """A table of lolp_xl/samples, such as "island/units.csv", with its numbers and dates as such."""
    lines = (resources.files("lolp_xl") / "samples" / name).read_text(encoding="utf-8").splitlines()
    return [[_sample_cell(cell) for cell in row] for row in csv.reader(lines)]


def _sample_cell(cell: str) -> Cell:
    for read in (float, date.fromisoformat):
        with suppress(ValueError):
            return read(cell)
    return cell or None


def example_inputs() -> WorkbookInputs:
    """An invented island system under the standard headings of the current language.

    It has no dates and no schedule, which a user might leave behind unnoticed beside their own units.
    """

    def table(role: str, rows: Rows) -> Table:
        headings = [column.heading for column in standard_columns(role)]
        return Table([headings, *([*row, *[None] * (len(headings) - len(row))] for row in rows)], role)

    units, load = (table(role, sample_rows(f"island/{role}.csv")[1:]) for role in ("units", "load"))
    return WorkbookInputs(units, load)


def with_title(typed: Mapping[str, Cell], is_example: Live | None) -> dict[str, Cell | Live]:
    """The report's typed cells. The example's title is a formula, which goes when the example's data do.

    `is_example` is None for a study that is written without them.
    """
    cells: dict[str, Cell | Live] = dict(typed)
    if typed.get("system") in (None, *catalogue("study")["example_title"].values(), *_RELEASED_TITLES):
        title = text("study.example_title")
        cells["system"] = is_example and Live(f'IF({is_example},{literal(title)},"")', title)
    return cells
