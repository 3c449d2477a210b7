"""Opens the workbook that a new one is made from. One that is no .xlsx is first written as one, in memory."""

from pathlib import Path

from lolp_xl.files.limits import MAX_CLAIM
from lolp_xl.files.opening import open_workbook
from lolp_xl.files.package import Package
from lolp_xl.workbooks.common.book import Book
from lolp_xl.workbooks.editing.package import EditedWorkbook
from lolp_xl.workbooks.kept import ods
from lolp_xl.workbooks.kept.account import Account
from lolp_xl.workbooks.kept.saved import SavedBook


def open_origin(path: Path, account: Account) -> SavedBook:
    content = path.read_bytes()
    if content.startswith(b"PK"):
        package = Package(content, path.name, MAX_CLAIM)
        if "xl/workbook.xml" in package:
            return SavedBook(EditedWorkbook(content, path.name))
        if "content.xml" in package:
            return ods.as_workbook(package)
    account.lose("lost_binary", suffix=path.suffix)
    return _values_of(path)


def _values_of(path: Path) -> SavedBook:
    book = Book()
    for name, table in open_workbook(path).items():
        sheet = book.add_sheet(name, tab="input")
        sheet.raw.hide_gridlines(1)
        for row, cells in enumerate(table.rows):
            for column, cell in enumerate(cells):
                if cell is not None:
                    sheet.put(row, column, cell)
    return SavedBook(EditedWorkbook(book.close()))
