"""An .ods file as an .xlsx in memory: cells, formulas, formats, merges, comments, links, pictures and names.

Charts, shapes, validation and conditional formats are only listed, as each sheet's `unread`.
"""

import io
import re
import warnings
from collections.abc import Iterator
from datetime import datetime
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from xlsxwriter.image import Image

from lolp_xl.engine.limits import MAX_SHEET_COLUMNS, MAX_SHEET_ROWS
from lolp_xl.files.cells import Area
from lolp_xl.files.package import Package
from lolp_xl.files.serial_dates import to_serial
from lolp_xl.messages import text
from lolp_xl.workbooks.common.book import Book
from lolp_xl.workbooks.common.cached_cells import CachingWorksheet, Computed
from lolp_xl.workbooks.editing.package import EditedWorkbook, free_sheet_name
from lolp_xl.workbooks.kept.cells import address
from lolp_xl.workbooks.kept.formulas import on_sheet
from lolp_xl.workbooks.kept.ods.formulas import in_excel, reference
from lolp_xl.workbooks.kept.ods.styles import OdsStyles, attributes, points, tag_of
from lolp_xl.workbooks.kept.saved import Drawn, SavedBook
from lolp_xl.workbooks.kept.sheet_xml import At

_DURATION = re.compile(r"(-?)PT([0-9]+)H([0-9]+)M([0-9.]+)S")
_PIXELS_A_POINT = 96 / 72
_MOST_BLANKS = 200  # a longer run of formatted blanks is the rest of the sheet
_PICTURES = (".png", ".jpg", ".jpeg", ".gif", ".bmp")


def as_workbook(package: Package) -> SavedBook:
    roots = [
        ElementTree.fromstring(package.read(name))
        for name in ("styles.xml", "content.xml")
        if name in package
    ]
    book, styles = Book(), OdsStyles(roots)
    spreadsheet = roots[-1].findall("{*}body/{*}spreadsheet")[0]
    formats: dict[str, Any] = {"Default": book.raw.formats[0]}
    sheets = []
    with warnings.catch_warnings(action="ignore"):  # XlsxWriter warns of a name that Excel would not take
        for table in spreadsheet.iterfind("{*}table"):
            sheets.append(_Sheet(package, book, styles, formats, table))
            _define_names(book, table, sheets[-1].raw.name)
        _define_names(book, spreadsheet, "")
        saved = SavedBook(EditedWorkbook(book.close()))
    for sheet, read in zip(saved.sheets, sheets, strict=True):
        sheet.unread, sheet.unread_rules = read.unread, read.rules()
    for name in package.names():
        if (
            name.startswith("Basic/")
            and tag_of(module := ElementTree.fromstring(package.read(name) or "<a/>")) == "module"
        ):
            saved.unread_modules[attributes(module)["name"]] = module.text or ""
    return saved


def _define_names(book: Book, owner: Element, sheet: str) -> None:
    for given in map(attributes, owner.iterfind("{*}named-expressions/*")):
        formula = (
            in_excel(given["expression"]) if "expression" in given else reference(given["cell-range-address"])
        )
        if not given["name"].startswith("_xlnm"):
            book.name(on_sheet(sheet, given["name"]) if sheet else given["name"], formula)


def _lines(owner: Element, tag: str) -> Iterator[Element]:
    """The rows or the columns, also those in groups."""
    for each in owner:
        if tag_of(each) == tag:
            yield each
        elif tag_of(each).startswith(("table-header-", f"{tag}-group", f"{tag}s")):
            yield from _lines(each, tag)


def _words(element: Element) -> str:
    blank = {"s": " " * int(attributes(element).get("c", 1)), "tab": "\t", "line-break": "\n"}.get(
        tag_of(element)
    )
    return blank or (element.text or "") + "".join(_words(part) + (part.tail or "") for part in element)


def _paragraphs(owner: Element) -> str:
    return "\n".join(map(_words, owner.iterfind("{*}p")))


def _value(cell: Element, given: dict[str, str]) -> float | bool | str:
    if given.get("value-type") == "error":
        return "#N/A"
    if "value" in given:
        return float(given["value"])
    if "date-value" in given:
        return to_serial(datetime.fromisoformat(given["date-value"]))
    if clock := _DURATION.fullmatch(given.get("time-value", "")):
        days = (int(clock[2]) + int(clock[3]) / 60 + float(clock[4]) / 3600) / 24
        return -days if clock[1] else days
    if "boolean-value" in given:
        return given["boolean-value"] == "true"
    return given.get("string-value") or _paragraphs(cell)


class _Sheet:
    def __init__(
        self, package: Package, book: Book, styles: OdsStyles, formats: dict[str, Any], table: Element
    ) -> None:
        self._package, self._book, self._styles, self._formats, self._table = (
            package,
            book,
            styles,
            formats,
            table,
        )
        given = attributes(table)
        name = free_sheet_name(given["name"][:31], book.raw.sheetnames)
        self.raw = book.raw.add_worksheet(name, worksheet_class=CachingWorksheet)
        if styles.properties("table", given.get("style-name", "")).get("display") == "false":
            self.raw.hide()
        else:
            self.raw.activate()  # the active sheet cannot be hidden
        self.unread: list[Drawn] = []
        self._validated: dict[str, str] = {}
        self._column_styles = self._write_columns()
        rows, top = list(_lines(table, "table-row")), 0
        last = next((n for n in reversed(range(len(rows))) if any(map(len, rows[n]))), -1)
        for number, row in enumerate(rows):
            if number > last and int(attributes(row).get("number-rows-repeated", 1)) > _MOST_BLANKS:
                break
            top += self._write_row(row, top)
        for shape in table.iterfind("{*}shapes/*"):
            self._draw(shape, (0, 0))

    def rules(self) -> list[str]:
        highlighted = (
            attributes(each)["target-range-address"]
            for each in self._table.iterfind("*/{*}conditional-format")
        )
        return [
            *(text("kept.unread_validation", cells=cell) for cell in self._validated.values()),
            *(
                text("kept.unread_highlight", cells=reference(cells.split(" ")[-1]).rpartition("!")[2])
                for cells in highlighted
            ),
        ]

    def _format(self, style: str) -> Any:
        if style not in self._formats:
            self._formats[style] = self._book.raw.add_format(self._styles.cell_format(style))
        return self._formats[style]

    def _write_columns(self) -> list[str]:
        styles: list[str] = []
        for given in map(attributes, _lines(self._table, "table-column")):
            first, style = len(styles), given.get("default-cell-style-name", "Default")
            styles += [style] * min(int(given.get("number-columns-repeated", 1)), MAX_SHEET_COLUMNS - first)
            width = points(
                self._styles.properties("table-column", given.get("style-name", "")).get("column-width", "")
            )
            if first < len(styles) <= first + _MOST_BLANKS:
                hidden = {"hidden": given.get("visibility") == "collapse"}
                self.raw.set_column_pixels(
                    first, len(styles) - 1, round(width * _PIXELS_A_POINT), None, hidden
                )
        return styles + ["Default"] * (MAX_SHEET_COLUMNS - len(styles))

    def _write_row(self, row: Element, top: int) -> int:
        """Returns how many rows it stands for."""
        given, left = attributes(row), 0
        height = min(int(given.get("number-rows-repeated", 1)), MAX_SHEET_ROWS - top)
        look = self._styles.properties("table-row", given.get("style-name", ""))
        is_hidden, is_set = "visibility" in given, look.get("use-optimal-row-height") == "false"
        for at in range(top, top + height) if is_hidden or (is_set and height <= _MOST_BLANKS) else ():
            self.raw.set_row(
                at, points(look.get("row-height", "")) if is_set else None, None, {"hidden": is_hidden}
            )
        for cell in row:
            facts = attributes(cell)
            width = min(int(facts.get("number-columns-repeated", 1)), MAX_SHEET_COLUMNS - left)
            if validation := facts.get("content-validation-name"):
                self._validated.setdefault(validation, address((top, left)))
            is_formatted = "style-name" in facts or "number-columns-spanned" in facts
            if len(cell) or "formula" in facts or (is_formatted and height * width <= _MOST_BLANKS):
                for down in range(top, top + height):
                    for across in range(left, left + width):
                        self._write_cell(cell, facts, (down, across))
            left += width
        return height

    def _write_cell(self, cell: Element, given: dict[str, str], at: At) -> None:
        format, value = (
            self._format(given.get("style-name") or self._column_styles[at[1]]),
            _value(cell, given),
        )
        merged, array = (_spanned(given, at, kind) for kind in ("number", "number-matrix"))
        if merged and merged[:2] != merged[2:]:
            self.raw.merge_range(*merged, "", format)
        if "formula" in given:
            self.raw.write_computed(
                *at, Computed(value, format, in_excel(given["formula"]), str(array or ""))
            )
        elif value == "":
            self.raw.write_blank(*at, None, format)
        elif isinstance(value, str) and not value.startswith(
            "<r>"
        ):  # XlsxWriter would pass that on as markup
            self.raw.write_string(*at, value, format)
        else:
            self.raw.write_computed(*at, Computed(value, format))
        for part in cell:
            if tag_of(part) == "annotation":
                self.raw.write_comment(*at, _paragraphs(part), {"author": part.findtext("{*}creator", "")})
            elif tag_of(part) not in ("p", "detective"):
                self._draw(part, at)
            elif len(part) and (link := part.find(".//{*}a")) is not None:
                self._link(attributes(link).get("href", ""), at)

    def _link(self, target: str, at: At) -> None:
        written = self.raw.table[at[0]].get(at[1])
        self.raw.write_url(*at, f"internal:{reference(target[1:])}" if target.startswith("#") else target)
        self.raw.table[at[0]][at[1]] = written  # `write_url` has put the address there

    def _draw(self, shape: Element, at: At) -> None:
        given = attributes(shape)
        chart, picture = shape.find("{*}object"), shape.find("{*}image")
        file = attributes(picture).get("href", "") if picture is not None and chart is None else ""
        if file in self._package and file.lower().endswith(_PICTURES):
            image = Image(io.BytesIO(self._package.read(file)))
            size = {"x": ("width", image.width / image.x_dpi), "y": ("height", image.height / image.y_dpi)}
            place: dict[str, float] = {}
            for axis, (extent, inches) in size.items():
                place[f"{axis}_scale"] = points(given.get(extent, "")) / points("1in") / inches
                place[f"{axis}_offset"] = round(points(given.get(axis, "")) * _PIXELS_A_POINT)
            self.raw.insert_image(*at, image, place)
            return
        ranges = attributes(chart).get("notify-on-update-of-ranges", "") if chart is not None else ""
        charted = [reference(each) for each in re.findall(r"(?:'[^']*'|\S)+", ranges)]
        self.unread.append(Drawn(given.get("name") or f"{tag_of(shape)} {address(at)}", charted, None))


def _spanned(given: dict[str, str], at: At, kind: str) -> Area | None:
    if f"{kind}-rows-spanned" not in given and f"{kind}-columns-spanned" not in given:
        return None
    height, width = (int(given.get(f"{kind}-{lines}-spanned", 1)) for lines in ("rows", "columns"))
    return Area(*at, at[0] + height - 1, at[1] + width - 1)
