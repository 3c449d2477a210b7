"""A sheet of our own in someone's workbook, written from the top down."""

import itertools
import math
import re
import textwrap
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lolp_xl.audit.places import Place
from lolp_xl.files.cells import Cell, column_letters
from lolp_xl.messages import cut_to, text
from lolp_xl.workbooks.audited.own_sheets import Kind, stamp
from lolp_xl.workbooks.audited.styles import Styles
from lolp_xl.workbooks.common import theme
from lolp_xl.workbooks.editing.package import (
    CONTENT,
    MAIN,
    EditedWorkbook,
    add,
    child,
    put_text,
)

MOST_MARKS = 10_000  # Excel crawls with more notes or links
_TALLEST_PAGE = 1350  # points that still read well when shrunk to one upright page
_TALLEST_LANDSCAPE = 900  # and to one on its side
_TALLEST_ROW, _LONGEST_TEXT = 409, 32_767  # Excel's limits
_LINE_HEIGHT = 15
_A4 = 9
_TABS = {"findings": theme.RED, "reading": theme.TABS["input"], "repairs": theme.GREEN, "summary": theme.BLUE}
_SELECTED = re.compile(rb'(<(?:\w+:)?sheetView\b[^>]*?) tabSelected="[^"]*"')


class Copy(NamedTuple):
    """A workbook that we write into."""

    package: EditedWorkbook
    styles: Styles
    names: Mapping[str, str]  # each audited sheet's name in it


class Page:
    """A new last sheet. Right of `widths` the columns are hidden: the stamp's, and those of `unseen`."""

    def __init__(
        self, copy: Copy, kind: Kind, title: str, widths: Sequence[int], unseen: Sequence[str] = ()
    ) -> None:
        self._copy, self._widths, self._unseen = copy, widths, unseen
        package, styles = copy.package, copy.styles
        blank = f'<worksheet xmlns="{MAIN}"/>'.encode()
        content_type = f"{CONTENT}.spreadsheetml.worksheet+xml"
        identifier, part = package.new_part(
            package.workbook, "worksheet", "xl/worksheets/sheet{}.xml", blank, content_type
        )
        self._position = package.list_sheet(identifier, text(f"audit_copy.sheet_{kind}"))
        self._root = package.root(part)
        properties = add(self._root, "sheetPr")
        add(properties, "tabColor", rgb="FF" + _TABS[kind][1:])
        add(properties, "pageSetUpPr", fitToPage=1)
        self._view = add(add(self._root, "sheetViews"), "sheetView", showGridLines=0, workbookViewId=0)
        columns = add(self._root, "cols")
        for number, width in enumerate(widths, 1):
            add(columns, "col", min=number, max=number, width=width, customWidth=1)
        add(columns, "col", min=len(widths) + 1, max=len(widths) + 1 + len(unseen), width=9, hidden=1)
        self._data = add(self._root, "sheetData")
        self.count, self._height = 0, 0.0
        self._merges: list[str] = []
        self._links: list[tuple[str, str]] = []
        self._choices: list[str] = []
        self.ruled, self.number = styles.plain(ruled=True), styles.plain(ruled=True, align="right")
        self.linked = styles.plain(theme.BLUE, face="u", ruled=True)
        top = [title, *[None] * (len(widths) - 1), stamp(kind), *unseen]
        self.row(top, [styles.plain(theme.NAVY, size=16, face="b")], (0, len(widths) - 1), 30)

    def row(
        self,
        cells: Sequence[Cell],
        styles: Sequence[int],
        merge: tuple[int, int] | None = None,
        height: float = 0,
    ) -> None:
        self.count += 1
        widths = list(self._widths)
        if merge:
            widths[merge[0]] = sum(widths[merge[0] : merge[1] + 1])
            self._merges.append(":".join(f"{column_letters(at)}{self.count}" for at in merge))
        lines = max(_lines(cell, width) for cell, width in zip(cells, widths, strict=False))
        height = min(max(height, lines * _LINE_HEIGHT + 5), _TALLEST_ROW)
        self._height += height
        row = add(self._data, "row", r=self.count, ht=height, customHeight=1)
        for at, (value, style) in enumerate(itertools.zip_longest(cells, styles)):
            cell = add(row, "c", r=f"{column_letters(at)}{self.count}", s=style or 0)
            if isinstance(value, int | float) and math.isfinite(value):
                add(cell, "v", f"{value:.10g}")
            elif isinstance(value, str) and value:
                put_text(cell, cut_to(value, _LONGEST_TEXT))

    def across(self, words: str, style: int, height: float = 0) -> None:
        self.row([words], [style], (0, len(self._widths) - 1), height)

    def section(self, words: str) -> None:
        self.across(words, self._copy.styles.plain(theme.NAVY, size=12, face="b"), 30)

    def headings(self, words: Sequence[Cell], merge: tuple[int, int] | None = None) -> None:
        style = self._copy.styles.plain(theme.WHITE, face="b", fill=theme.NAVY, align="center")
        self.row(words, [style] * len(self._widths), merge)

    def link(self, place: Place, cells: str) -> None:
        """From the first cell of the last row to these cells of that place's sheet."""
        if len(self._links) < MOST_MARKS:
            quoted = self._copy.names[place.sheet].replace("'", "''")
            self._links.append((f"A{self.count}", f"'{quoted}'!{cells}"))

    def offer_unseen(self, cells: str) -> None:
        """A drop-down in these cells. Its choices stand in the sheet, as a typed list holds too few."""
        self._choices.append(cells)

    def select(self) -> None:
        """Open the workbook here, and nowhere else: two selected sheets would be edited as a group."""
        package = self._copy.package
        for part in package.sheets.values():
            if b"tabSelected" in (content := package.read(part)):
                package.write(part, _SELECTED.sub(rb"\1", content))
        self._view.setAttribute("tabSelected", "1")
        workbook = package.root(package.workbook)
        views = child(workbook, "bookViews") or add(workbook, "bookViews", before=child(workbook, "sheets"))
        view = child(views, "workbookView") or add(views, "workbookView")
        view.setAttribute("activeTab", str(self._position))

    def close(self) -> None:
        merges = add(self._root, "mergeCells", count=len(self._merges))
        for cells in self._merges:
            add(merges, "mergeCell", ref=cells)
        if self._choices:
            first, last = (column_letters(len(self._widths) + by) for by in (1, len(self._unseen)))
            rule = add(
                add(self._root, "dataValidations", count=1),
                "dataValidation",
                type="list",
                allowBlank=1,
                showErrorMessage=1,
                sqref=" ".join(self._choices),
            )
            add(rule, "formula1", f"${first}$1:${last}$1")
        if self._links:
            links = add(self._root, "hyperlinks")
            for cell, location in self._links:
                add(links, "hyperlink", ref=cell, location=location)
        add(self._root, "pageMargins", left=0.5, right=0.5, top=0.5, bottom=0.5, header=0.3, footer=0.3)
        add(
            self._root,
            "pageSetup",
            paperSize=_A4,
            fitToHeight=int(self._height <= _TALLEST_PAGE),
            orientation="portrait" if _TALLEST_LANDSCAPE < self._height <= _TALLEST_PAGE else "landscape",
        )


def _lines(cell: Cell, width: int) -> int:
    """Letters are a little wider than the digits that a width counts, and the indent takes three."""
    paragraphs = cell.splitlines() if isinstance(cell, str) else []
    return sum(len(textwrap.wrap(words, int(0.95 * width) - 3)) for words in paragraphs) or 1
