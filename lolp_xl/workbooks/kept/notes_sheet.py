"""The sheet for comments and cells that have no place in the new workbook. It is the user's from then on."""

from collections.abc import Sequence
from typing import NamedTuple
from xml.dom.minidom import Element

from lolp_xl.messages import catalogue, text
from lolp_xl.workbooks.common.book import Book
from lolp_xl.workbooks.editing.package import EditedWorkbook, cells_of, children
from lolp_xl.workbooks.kept import cells
from lolp_xl.workbooks.kept.saved import SavedBook, SavedSheet
from lolp_xl.workbooks.kept.sheet_xml import Value

_COLUMNS = {"sheet": 20, "cell": 9, "row": 30, "kind": 12, "content": 70}
_HEADING_ROW = 3

Styled = tuple[Value, int | None]
"""A number keeps its style, which may make it a date."""


class Note(NamedTuple):
    sheet: str
    address: str
    row_label: Styled
    kind: str
    content: Styled


def is_notes_sheet(sheet: SavedSheet) -> bool:
    return any(words in catalogue("kept")["notes_title"].values() for words in sheet.top_texts()[:1])


def blank() -> SavedBook:
    """A workbook with this sheet alone."""
    book, widths = Book(), list(_COLUMNS.values())
    name, title, hint = (text(f"kept.notes_{part}") for part in ("sheet", "title", "hint"))
    sheet = book.add_sheet(name, title, hint, tab="check", widths=widths, landscape=True)
    for column, (key, width) in enumerate(_COLUMNS.items()):
        sheet.raw.set_column(column, column, width, book.format("wrapped"))
        sheet.put(_HEADING_ROW, column, text(f"kept.column_{key}"), "heading")
    sheet.raw.freeze_panes(_HEADING_ROW + 1, 0)
    return SavedBook(EditedWorkbook(book.close()))


def append(root: Element, notes: Sequence[Note]) -> None:
    last = max((at[0] for at, cell in cells_of(root) if children(cell)), default=_HEADING_ROW)
    grid = cells.Grid(root)
    for row, note in enumerate(notes, last + 1):
        kind = text(f"kept.kind_{note.kind}")
        line = [(note.sheet, None), (note.address, None), note.row_label, (kind, None), note.content]
        for column, (value, style) in enumerate(line):
            cell = grid.cell((row, column))
            cells.fill(cell, value)
            if style is not None:
                cell.setAttribute("s", str(style))
