"""A workbook's package, read as sheets, cells and defined names."""

import io
import itertools
import re
from functools import cached_property
from typing import NamedTuple
from xml.dom.minidom import Element
from xml.etree import ElementTree

from lolp_xl.engine.limits import MAX_SHEET_ROWS
from lolp_xl.files.cells import Area
from lolp_xl.workbooks.editing.package import (
    EditedWorkbook,
    child,
    children,
    local_name,
    relation_id,
    row_and_column,
    words_of,
)
from lolp_xl.workbooks.kept import formulas
from lolp_xl.workbooks.kept.sheet_xml import At, Content, contents, string_of, thinned
from lolp_xl.workbooks.names import FORMAT_NAME, TYPED_OPTIONS, input_name

_SHEET_KINDS = ("worksheet", "chartsheet", "dialogsheet", "xlMacrosheet", "xlIntlMacrosheet")
_TITLE_ROWS = 20  # a user may insert a letterhead above the title


class Name(NamedTuple):
    name: str
    formula: str
    scope: str  # the sheet that alone knows it
    element: Element


class Drawn(NamedTuple):
    """A picture, a chart or a shape."""

    name: str
    charted: list[str]  # the ranges that it plots
    anchor: Element | None  # None if it could not be read


def holds(area: Area, at: At, margin: int = 0) -> bool:
    return area.top <= at[0] <= area.bottom + margin and area.left <= at[1] <= area.right + margin


def is_whole_sheet(area: Area) -> bool:
    return area.bottom > MAX_SHEET_ROWS // 2


def descendants(root: Element, *names: str) -> list[Element]:
    return [element for element in root.getElementsByTagName("*") if local_name(element) in names]


class SavedBook:
    def __init__(self, package: EditedWorkbook) -> None:
        self.package = package
        self.root = package.root(package.workbook)
        parts = {
            identifier: (kind, part)
            for kind in _SHEET_KINDS
            for identifier, part in package.related(package.workbook, kind).items()
        }
        listed = children(children(self.root, "sheets")[0])
        self.sheets = [SavedSheet(self, entry, *parts[relation_id(entry)]) for entry in listed]
        self._by_name = {sheet.name.casefold(): sheet for sheet in self.sheets}
        self.names = [self._name(element) for element in descendants(self.root, "definedName")]
        self.unread_modules: dict[str, str] = {}  # the macros of a file of another format
        self.definitions = {name.name.lower(): name.formula for name in self.names if not name.scope}

    def _name(self, element: Element) -> Name:
        number = element.getAttribute("localSheetId")
        scope = self.sheets[int(number)].name if number else ""
        return Name(element.getAttribute("name"), words_of(element), scope, element)

    def sheet(self, name: str) -> "SavedSheet | None":
        return self._by_name.get(name.casefold())

    @property
    def is_ours(self) -> bool:
        return FORMAT_NAME in self.definitions

    @property
    def is_template(self) -> bool:
        """Calc may have saved it as an .xlsx. A template has names for the tables as its study uses them."""
        return self.is_ours and all(name in self.definitions for name in ("units", "load", "schedule"))

    @cached_property
    def ranges(self) -> dict[str, tuple["SavedSheet", Area]]:
        """The workbook's names, in lower case, that stand for a plain range."""
        found = {name: formulas.plain_range(formula) for name, formula in self.definitions.items()}
        return {
            name: (sheet, cells[1])
            for name, cells in found.items()
            if cells and (sheet := self.sheet(cells[0]))
        }

    @cached_property
    def inputs(self) -> dict[str, tuple["SavedSheet", Area]]:
        """The ranges whose values a new workbook is filled with."""
        computed = input_name("options") if TYPED_OPTIONS in self.definitions else ""
        return {
            name: cells
            for name, cells in self.ranges.items()
            if self.is_ours and name.startswith(input_name("")) and name != computed
        }

    @cached_property
    def strings(self) -> list[str]:
        part = self.package.first_related(self.package.workbook, "sharedStrings")
        return [string_of(item) for item in ElementTree.fromstring(self.package.read(part))] if part else []

    @cached_property
    def counts_from_1904(self) -> bool:
        return any(e.getAttribute("date1904") in ("1", "true") for e in children(self.root, "workbookPr"))


class SavedSheet:
    def __init__(self, book: SavedBook, entry: Element, kind: str, part: str) -> None:
        self.book, self.entry, self.kind, self.part = book, entry, kind, part
        self.name = entry.getAttribute("name")
        self.arrays: dict[At, Area] = {}  # by their first cell; filled as the cells are read
        self.unread: list[Drawn] = []  # what was lost in reading a file of another format
        self.unread_rules: list[str] = []

    @property
    def is_hidden(self) -> bool:
        return self.entry.getAttribute("state") not in ("", "visible")

    @property
    def root(self) -> Element:
        return self.book.package.root(self.part)

    @cached_property
    def cells(self) -> dict[At, Content]:
        """Those with a value or a formula, as they were when first asked for."""
        return dict(contents(self.book.package.read(self.part), self.book.strings, self.arrays))

    @cached_property
    def sample(self) -> dict[At, Content]:
        """Every constant, and a formula of each kind."""
        return dict(contents(thinned(self.book.package.read(self.part)), self.book.strings, {}))

    @property
    def is_plain_input(self) -> bool:
        """All of it is input, and none of it a formula."""
        is_input = not self.book.is_ours or any(map(is_whole_sheet, self.input_areas))
        return is_input and not re.search(rb"[<:]f[ >]", self.book.package.read(self.part))

    def top_texts(self) -> list[str]:
        """The title and the hint are among them."""
        cells = (self.sample.get((row, 0)) for row in range(_TITLE_ROWS))
        return [cell.value for cell in cells if cell and cell.value and isinstance(cell.value, str)]

    @cached_property
    def input_areas(self) -> list[Area]:
        return [area for sheet, area in self.book.inputs.values() if sheet is self]

    def listed(self, kind: str, tag: str) -> list[Element]:
        """The elements of the related parts of one kind."""
        package = self.book.package
        parts = package.related(self.part, kind).values()
        return [element for part in parts for element in descendants(package.root(part), tag)]

    def comments(self) -> dict[At, Element]:
        return {row_and_column(e.getAttribute("ref")): e for e in self.listed("comments", "comment")}

    @cached_property
    def _columns(self) -> list[ElementTree.Element]:
        events = ElementTree.iterparse(io.BytesIO(self.book.package.read(self.part)))
        above_the_cells = itertools.takewhile(lambda event: not event[1].tag.endswith("}row"), events)
        return [element for _, element in above_the_cells if element.tag.endswith("}col")]

    def width(self, column: int) -> str:
        entries = (e for e in self._columns if int(e.attrib["min"]) <= column + 1 <= int(e.attrib["max"]))
        return next((entry.get("width", "") for entry in entries), "")

    @property
    def drawing(self) -> str | None:
        return self.book.package.first_related(self.part, "drawing")

    def drawn(self) -> list[Drawn]:
        if self.drawing is None:
            return self.unread
        package, found = self.book.package, []
        charts = package.related(self.drawing, "chart")
        for anchor in children(package.root(self.drawing)):
            name = next((e.getAttribute("name") for e in descendants(anchor, "cNvPr")), "")
            parts = [charts[relation_id(e)] for e in descendants(anchor, "chart") if relation_id(e) in charts]
            trees = [ElementTree.fromstring(package.read(part)) for part in parts]
            found.append(
                Drawn(name, [f.text or "" for tree in trees for f in tree.iterfind(".//{*}f")], anchor)
            )
        return [*found, *self.unread]


def comment_text(comment: Element) -> str:
    text = child(comment, "text")
    return "".join(map(words_of, descendants(text, "t"))) if text else ""
