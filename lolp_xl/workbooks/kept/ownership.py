"""Tells what in a saved workbook is the user's own: by its stamp or, if it has none, by `unstamped.toml`."""

import re
import tomllib
from collections.abc import Collection, Mapping
from functools import cache, cached_property
from importlib import resources
from typing import Any

from lolp_xl.workbooks.editing.package import children
from lolp_xl.workbooks.kept import formulas, stamp
from lolp_xl.workbooks.kept.saved import Drawn, Name, SavedBook, SavedSheet, descendants, holds
from lolp_xl.workbooks.kept.sheet_xml import At, Content

_BUILT_IN = ("_xl", "__xl", "excel_builtin", "__anonymous")  # print areas, filters and the like


@cache
def _unstamped() -> dict[str, Any]:
    return tomllib.loads((resources.files(__package__) / "unstamped.toml").read_text(encoding="utf-8"))


def without_numbers(name: str) -> str:
    """A larger study has more names of a kind, such as Derating_1 and Derating_2."""
    return re.sub("[0-9]+", "", name.lower())


class Ownership:
    """In a workbook that is not ours, the sheets named in `tables` count as ours, and are all input."""

    def __init__(self, book: SavedBook, tables: Collection[str], superseded: Collection[str]) -> None:
        self.book = book
        self._stamp = stamp.read(book) if book.is_ours else None
        if self._stamp:
            sheets = [*self._stamp[1], *(sheet for sheet, _ in book.inputs.values())]
        elif book.is_ours:
            sheets = self._unstamped_sheets()
        else:
            sheets = [sheet for sheet in book.sheets if sheet.name in tables]
        self.our_sheets = [sheet for sheet in book.sheets if sheet in sheets and sheet.name not in superseded]

    @property
    def macro_marks(self) -> set[str]:
        return self._stamp[0] if self._stamp else stamp.split(_unstamped()["macros"])

    def is_input(self, sheet: SavedSheet, at: At) -> bool:
        return not self.book.is_ours or any(holds(area, at) for area in sheet.input_areas)

    def is_own_name(self, name: Name) -> bool:
        if name.name.lower().startswith((*_BUILT_IN, stamp.PREFIX)):
            return False
        if self._stamp:
            return stamp.name_mark(name.name) not in self._stamp[0]
        return not self.book.is_ours or without_numbers(name.name) not in _unstamped()["names"].split()

    def own_cells(self, sheet: SavedSheet) -> dict[At, Content]:
        """On one of our sheets: the user's formulas, and what was typed outside the inputs."""
        if sheet.is_plain_input or not self._own_among(sheet, sheet.sample):
            return {}
        return self._own_among(sheet, sheet.cells)

    def _own_among(self, sheet: SavedSheet, cells: Mapping[At, Content]) -> dict[At, Content]:
        if not self.book.is_ours:
            return {at: cell for at, cell in cells.items() if cell.formula is not None}
        fixed = stamp.fixed_cells(sheet, cells)
        return {at: cell for at, cell in fixed if not self._is_our_cell(sheet, at, cell)}

    def _is_our_cell(self, sheet: SavedSheet, at: At, cell: Content) -> bool:
        if self._stamp:  # each of ours has a style
            return cell.style != 0 and stamp.is_listed(cell, self._stamp[1].get(sheet, set()))
        if cell.formula is not None and self.is_input(sheet, at):
            return "has_output" in cell.formula.lower()  # the one formula among a plain workbook's options
        if cell.style not in self._our_styles:
            return False
        # A plain workbook's constants, and those of a hidden sheet, depend on the study.
        if self.book.is_template and cell.formula is None and sheet is not self._helper:
            return stamp.is_listed(cell, self._template_marks)
        return True

    def own_drawn(self, sheet: SavedSheet) -> list[Drawn]:
        return [drawn for drawn in sheet.drawn() if not self._is_our_chart(sheet, drawn)]

    def _is_our_chart(self, sheet: SavedSheet, drawn: Drawn) -> bool:
        """Ours plot nothing that a user has typed."""
        ranges = filter(None, map(formulas.plain_range, drawn.charted))
        plotted = {self.book.sheet(name) for name, _ in ranges}
        if not self._stamp:
            return self._helper in plotted if self._helper else False
        is_listed = stamp.mark("drawn", drawn.name) in self._stamp[1].get(sheet, ())
        return is_listed and bool(drawn.charted) and plotted <= {*self.our_sheets, None}

    def _unstamped_sheets(self) -> list[SavedSheet]:
        """Those with inputs, our names or our titles. A second sheet with one title is the user's copy."""
        known = _unstamped()
        ours = [sheet for sheet, _ in self.book.inputs.values()]
        looking_like_ours = [
            sheet
            for sheet in self.book.sheets
            if sheet.kind == "worksheet"
            and any(cell.style in self._our_styles for cell in sheet.sample.values())
        ]
        ours += [sheet for sheet in looking_like_ours if sheet.name in known["sheets"]]
        for sheet in looking_like_ours:
            title = next((words for words in sheet.top_texts() if words in known["titles"]), None)
            if title and not any(title in other.top_texts()[:1] for other in ours):
                ours.append(sheet)
        return ours

    @cached_property
    def _helper(self) -> SavedSheet | None:
        """The hidden sheet that holds the points of our charts."""
        titles = set(_unstamped()["helper_titles"])
        helpers = (sheet for sheet in self.our_sheets if not titles.isdisjoint(sheet.top_texts()))
        return next(helpers, None) if self.book.is_ours else None

    @cached_property
    def _template_marks(self) -> set[str]:
        return stamp.split(_unstamped()["template_constants"])

    @cached_property
    def _our_styles(self) -> set[int]:
        """Those whose letters have one of our colours, none of which a spreadsheet's palette offers."""
        package = self.book.package
        root = package.root(package.first_related(package.workbook, "styles") or "")
        fonts, styles = (children(children(root, name)[0]) for name in ("fonts", "cellXfs"))
        is_ours = [
            any(
                colour.getAttribute("rgb")[-6:].upper() in _unstamped()["inks"]
                for colour in descendants(font, "color")
            )
            for font in fonts
        ]
        return {
            number for number, style in enumerate(styles) if is_ours[int(style.getAttribute("fontId") or 0)]
        }
