"""Writes plain workbooks, and opens them in either formula engine."""

import json
import re
import zipfile
from unittest import mock

import ironcalc
import pytest
from openpyxl.utils.cell import coordinate_to_tuple
from typer.testing import CliRunner

from lolp_xl.cli import build_app
from lolp_xl.files.cells import Table
from lolp_xl.functions import declarations
from lolp_xl.tables.options.reading import read_options
from lolp_xl.workbooks.common.book import sheet_value
from lolp_xl.workbooks.common.inputs import WorkbookInputs
from lolp_xl.workbooks.plain import layout
from lolp_xl.workbooks.plain.report import RESULT_NAMES
from lolp_xl.workbooks.write import write_workbook
from tests.workbooks.saved import saved_values


def little_room(**more):
    """Inside it, the same formulas are written on fewer spare rows, which load sooner."""
    little = {"units": 6, "spare_units": 2, "schedule_rows": 2, "spare_schedule_rows": 2, "days": 12}
    little |= {"loads": 12, "steps": 6, "table_rows": 32, "grid_rows": 100, "grid_cells": 0}
    return mock.patch.object(layout, "WRITTEN", layout.Allowance(**little | more))


def written(folder, units, load, options="", schedule=None, language="en", **more):
    tables = Table(units, "units"), Table(load, "load"), schedule and Table(schedule, "schedule")
    inputs = WorkbookInputs(*tables, read_options(options), **more)
    write_workbook(folder / "plain.xlsx", inputs, language, overwrite=True)
    return folder / "plain.xlsx"


def lolp(*arguments):
    result = CliRunner().invoke(build_app(), [*map(str, arguments), "--json"])
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def saved_result(path, name):
    """What a preview shows in a named cell."""
    with zipfile.ZipFile(path) as package:
        found = re.search(rf'name="{name}">\'?(.*?)\'?!([^<]*)<', package.read("xl/workbook.xml").decode())
    row, column = coordinate_to_tuple(found[2].replace("$", ""))
    return saved_values(path, found[1])[row - 1][column - 1]


def cells(rows):
    """The rows that hold several cells, each by its column. So titles, hints and blanks do not matter."""
    values = (
        [round(v, 9) if isinstance(v := sheet_value(cell), float) else v for cell in row] for row in rows
    )
    filled = ({at: value for at, value in enumerate(row) if value != ""} for row in values)
    return [row for row in filled if len(row) > 1]


def summary(units, load, options="", schedule=None):
    """The engine's figures by their keys."""
    return declarations()["LOLP_SUMMARY"].answer([units, load, options, schedule]).table


def assert_agrees(book, units, load, options="", schedule=None, within=1e-9):
    """Every figure of the report is the engine's: the indices to `within`, and the rest exactly."""
    assert book.value("Problem") == ""
    expected = summary(units, load, options, schedule)
    for key, name in {**RESULT_NAMES, "lolp": "Result_lolp", "verdict": "Result_verdict"}.items():
        if key in expected.row_keys:
            value, is_index = expected.figure(key), key.startswith(("lol", "eens", "exact"))
            assert book.value(name) == (
                pytest.approx(value, rel=within) if is_index else within_1e_9(value)
            ), (key, book.value(name), value)


def within_1e_9(cell):
    return cell if isinstance(cell, str) else pytest.approx(cell, rel=1e-9, abs=1e-11)


class IronBook:
    """ironcalc, with the methods of calc_session.Book."""

    def __init__(self, path):
        self._model = ironcalc.load_from_xlsx(str(path), "en", "UTC")
        self._sheets = [sheet["name"] for sheet in self._model.get_worksheets_properties()]
        self._names = {name["name"]: name["formula"] for name in self._model.get_defined_name_list()}
        self._is_stale = True

    def __enter__(self):
        return self

    def __exit__(self, *failure):
        self._model = None

    def _place(self, address):
        sheet, _, cell = self._names.get(address, address).lstrip("=").rpartition("!")
        return self._sheets.index(sheet.strip("'")), *coordinate_to_tuple(cell.replace("$", ""))

    def value(self, address):
        if self._is_stale:
            self._model.evaluate()
            self._is_stale = False
        value = self._model.get_cell_value(*self._place(address))
        return "" if value is None else value

    def sheet(self, name):
        self.value("Problem")
        sheet = self._sheets.index(name)
        _, rows, _, columns = self._model.get_sheet_dimensions(sheet)
        cells = [
            [self._model.get_cell_value(sheet, r + 1, c + 1) for c in range(columns)] for r in range(rows)
        ]
        return [["" if cell is None else cell for cell in row] for row in cells]

    def put(self, address, rows):
        sheet, top, left = self._place(address)
        self._is_stale = True
        for row, cells in enumerate(rows if isinstance(rows, list) else [[rows]], top):
            for column, cell in enumerate(cells, left):
                if cell is None:
                    self._model.clear_cell_contents(sheet, row, column)
                elif isinstance(cell, str):
                    self._model.update_cell_with_text(sheet, row, column, cell)
                else:
                    self._model.update_cell_with_number(sheet, row, column, sheet_value(cell))
