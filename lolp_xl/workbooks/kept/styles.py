"""Copies the styles that the user's cells have into the new workbook."""

import re
from collections.abc import Mapping
from xml.dom.minidom import Element

from lolp_xl.workbooks.editing.package import EditedWorkbook, adopt, child, children, remove
from lolp_xl.workbooks.editing.style_lists import StyleLists
from lolp_xl.workbooks.kept.saved import descendants

_FIRST_OWN_FORMAT = 164  # lower numbers are built in
_BUILT_IN_DATES = (14, 15, 16, 17, 22)
_NO_CODE = re.compile(r'"[^"]*"|\[[^\]]*\]|\\.')
_PARTS = {"fontId": "fonts", "fillId": "fills", "borderId": "borders"}
_APPLIED = ("NumberFormat", "Font", "Fill", "Border", "Alignment", "Protection")


class CopiedStyles(StyleLists):
    """Each is copied once, when it is first asked for. A named style comes as the look that it gives."""

    def __init__(self, old: EditedWorkbook, new: EditedWorkbook) -> None:
        super().__init__(new)
        self._old = StyleLists(old)
        self._numbers: dict[tuple[str, int], int] = {}
        self._codes = {
            int(entry.getAttribute("numFmtId")): entry.getAttribute("formatCode")
            for entry in self._old.entries("numFmts")
        }
        _copy_colours(old, new)
        for palette in children(self._old.root, "colors"):
            if child(self.root, "colors") is None:
                adopt(self.root, palette, before=child(self.root, "extLst"))

    def _copied(self, list_name: str, number: int) -> tuple[Element | None, int]:
        """The new number, and the entry if it has only now been made."""
        if (list_name, number) in self._numbers:
            return None, self._numbers[list_name, number]
        entries = self._list(list_name)
        entry = adopt(entries, self._old.entries(list_name)[number])
        for each in descendants(entry, "scheme"):  # it would swap the font for that of our theme
            remove(each)
        count = len(children(entries))
        entries.setAttribute("count", str(count))
        self._numbers[list_name, number] = count - 1
        return entry, count - 1

    def cell(self, style: int) -> int:
        entry, number = self._copied("cellXfs", style)
        if entry is not None:
            for attribute, list_name in _PARTS.items():
                entry.setAttribute(attribute, str(self._copied(list_name, _number(entry, attribute))[1]))
            entry.setAttribute("numFmtId", str(self.number_format(_number(entry, "numFmtId"))))
            entry.setAttribute("xfId", "0")
            for part in _APPLIED:
                entry.setAttribute(f"apply{part}", "1")
        return number

    def highlight(self, style: int) -> int:
        """The look that a conditional format or a table lays over a cell."""
        entry, number = self._copied("dxfs", style)
        for code in children(entry, "numFmt") if entry else ():
            if _number(code, "numFmtId") >= _FIRST_OWN_FORMAT:
                code.setAttribute("numFmtId", str(self._with_code(code.getAttribute("formatCode"))))
        return number

    def number_format(self, number: int) -> int:
        return self._with_code(self._codes[number]) if number in self._codes else number

    def _with_code(self, code: str) -> int:
        known: Mapping[str, int] = {
            entry.getAttribute("formatCode"): _number(entry, "numFmtId") for entry in self.entries("numFmts")
        }
        if code in known:
            return known[code]
        number = max([_FIRST_OWN_FORMAT - 1, *known.values()]) + 1
        entry, _ = self._new("numFmts", "numFmt")
        entry.setAttribute("numFmtId", str(number))
        entry.setAttribute("formatCode", code)
        return number

    def table_style(self, name: str) -> None:
        """One that the user has made."""
        for number, style in enumerate(self._old.entries("tableStyles")):
            entry = self._copied("tableStyles", number)[0] if style.getAttribute("name") == name else None
            for part in children(entry) if entry else ():
                part.setAttribute("dxfId", str(self.highlight(_number(part, "dxfId"))))

    def is_date(self, style: int) -> bool:
        number = _number(self._old.entries("cellXfs")[style], "numFmtId")
        return number in _BUILT_IN_DATES or bool(
            re.search("[dyDY]", _NO_CODE.sub("", self._codes.get(number, "")))
        )


def _number(element: Element, attribute: str) -> int:
    return int(element.getAttribute(attribute) or 0)


def _copy_colours(old: EditedWorkbook, new: EditedWorkbook) -> None:
    """The user's cells and charts may name a colour of the theme. Ours give theirs in full."""
    parts = [(package, package.first_related(package.workbook, "theme")) for package in (old, new)]
    schemes = [
        scheme
        for package, part in parts
        if part
        for scheme in descendants(package.root(part), "clrScheme")[:1]
    ]
    if len(schemes) == 2:
        theirs, ours = schemes
        assert isinstance(ours.parentNode, Element)
        adopt(ours.parentNode, theirs, before=ours)
        remove(ours)
