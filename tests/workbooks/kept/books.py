"""Workbooks with a user's own work in them, and their rewriting."""

import io
import zipfile
from dataclasses import replace

import openpyxl
import xlsxwriter
from PIL import Image

from lolp_xl.cli.study_files import open_study
from lolp_xl.workbooks.write import write_workbook
from tests.workbooks.plain.books import little_room

UNITS = [["Name", "Capacity (MW)", "FOR"], ["Alpha", 10, 0.1], ["Beta", 20, 0.05], ["Gamma", 25, 0.02]]
LOAD = [["Load (MW)"], [35], [42], [28]]


def picture():
    content = io.BytesIO()
    Image.new("RGB", (60, 30), "teal").save(content, "PNG")
    return content


def own_workbook(path, add=lambda book, units: None, **settings):
    """Not one of ours: the tables begin in A1."""
    with xlsxwriter.Workbook(path, settings) as book:
        for name, rows in (("Units", UNITS), ("Load", LOAD)):
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
        add(book, book.get_worksheet_by_name("Units"))
    return path


def rewritten(origin, name, language="en", accepts_loss=False, options="", **changes):
    """The new workbook, beside the old one, and all that the user is told."""
    inputs = replace(open_study([str(origin)], options, None, {}), origin=origin, **changes)
    target = origin.with_name(name)
    with little_room():
        told = write_workbook(target, inputs, language, overwrite=False, accepts_loss=accepts_loss)
    return target, "\n".join(map(str, told))


def edited(path, name, edit):
    """As openpyxl saves it: with no value of any formula."""
    book = openpyxl.load_workbook(path, keep_vba=name.endswith(".xlsm"))
    edit(book)
    book.save(path.with_name(name))
    return path.with_name(name)


def parts(path):
    with zipfile.ZipFile(path) as package:
        return {name: package.read(name) for name in package.namelist()}


def with_parts(path, changed):
    content = parts(path) | changed
    with zipfile.ZipFile(path, "w") as package:
        for name, data in content.items():
            package.writestr(name, data)


def sheet_names(path):
    return openpyxl.load_workbook(path, read_only=True).sheetnames


def comments(sheet):
    """Each with the first cell of its row and its own."""
    cells = (cell for row in sheet.iter_rows() for cell in row if cell.comment)
    return {cell.comment.text: (sheet.cell(cell.row, 1).value, cell.value) for cell in cells}


def cell_of(sheet, value):
    [cell] = [cell for row in sheet.iter_rows() for cell in row if cell.value == value]
    return cell
