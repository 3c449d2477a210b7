"""Adds cell styles to a workbook, after those that it has, and takes our marks off them again."""

import re
from collections.abc import Mapping
from xml.dom.minidom import Element

from lolp_xl.workbooks.audited.looks import ALL_LOOKS, Look
from lolp_xl.workbooks.common import theme
from lolp_xl.workbooks.editing.package import (
    EditedWorkbook,
    add,
    child,
    children,
)
from lolp_xl.workbooks.editing.style_lists import StyleLists

_UNDER_A_MARK = re.compile(r"lolp_xl [0-9]+ \((?P<parent>.*)\)")


def _argb(colour: str) -> str:
    return "FF" + colour.removeprefix("#")


def _covered(style: Element) -> tuple[str, str]:
    """What a mark covers: the numbers of the fill and of the border."""
    return style.getAttribute("fillId") or "0", style.getAttribute("borderId") or "0"


class Styles(StyleLists):
    def __init__(self, package: EditedWorkbook) -> None:
        super().__init__(package)
        self._made: dict[object, int] = {}

    def _fill(self, colour: str) -> int:
        if colour not in self._made:
            fill, self._made[colour] = self._new("fills", "fill")
            add(add(fill, "patternFill", patternType="solid"), "fgColor", rgb=_argb(colour))
        return self._made[colour]

    def _border(self, style: str, colour: str, sides: str = "left right top bottom") -> int:
        if (style, colour) not in self._made:
            border, self._made[style, colour] = self._new("borders", "border")
            for side in sides.split():
                add(add(border, side, style=style), "color", rgb=_argb(colour))
        return self._made[style, colour]

    def _like(self, original: Element, list_name: str, changes: Mapping[str, object]) -> int:
        """A copy of a style, with other attributes. None takes one away."""
        entry, number = self._new(list_name, "xf")
        for name, value in {**dict(original.attributes.items()), **changes}.items():
            if value is not None:
                entry.setAttribute(name, str(value))
        for part in children(original):
            entry.appendChild(part.cloneNode(True))  # type: ignore[type-var]
        return number

    def marked(self, style: int, look: Look) -> int:
        """The cell's own style, with its font and number format, but the look's fill and border."""
        if (style, look) not in self._made:
            original = children(self._list("cellXfs"))[style]
            marks = {"xfId": self._remembered(original), "fillId": self._fill(look.fill), "applyFill": 1}
            if look.border:
                marks |= {"borderId": self._border(look.border, look.line), "applyBorder": 1}
            self._made[style, look] = self._like(original, "cellXfs", marks)
        return self._made[style, look]

    def _named(self) -> dict[str, str]:
        """The name of each named style, by its number."""
        listed = child(self.root, "cellStyles")
        return {e.getAttribute("xfId"): e.getAttribute("name") for e in (children(listed) if listed else [])}

    def _remembered(self, original: Element) -> int:
        """A hidden named style with the fill and the border that a mark covers.

        A marked cell is based on it. So it moves with the cell, and outlasts a save in Excel or Calc.
        """
        if not children(self._list("cellStyleXfs")):
            normal = self._like(children(self._list("cellXfs"))[0], "cellStyleXfs", {"xfId": None})
            self._name("Normal", xfId=normal, builtinId=0)
        named, bases = self._named(), children(self._list("cellStyleXfs"))
        parent = named.get(original.getAttribute("xfId") or "0", "")
        for number, name in named.items():
            ours = _UNDER_A_MARK.fullmatch(name)
            if ours and ours["parent"] == parent and _covered(bases[int(number)]) == _covered(original):
                return int(number)
        base = self._like(original, "cellStyleXfs", {"xfId": None, "applyFill": 1, "applyBorder": 1})
        self._name(f"lolp_xl {base} ({parent})", xfId=base, hidden=1)
        return base

    def _name(self, name: str, **attributes: int) -> None:
        entry, _ = self._new("cellStyles", "cellStyle")
        for key, value in {"name": name, **attributes}.items():
            entry.setAttribute(key, str(value))

    def unmark(self) -> None:
        """Give each marked cell the fill and the border that it had, unless someone has painted it since."""
        named = self._named()
        numbers = {name: number for number, name in named.items()}
        marks = {_argb(look.fill) for look in ALL_LOOKS.values()}
        for style in children(self._list("cellXfs")):
            ours = _UNDER_A_MARK.fullmatch(named.get(style.getAttribute("xfId"), ""))
            if ours is None:
                continue
            base = children(self._list("cellStyleXfs"))[int(style.getAttribute("xfId"))]
            fill, border = _covered(base)
            if self._colour_of(style) in marks:
                style.setAttribute("fillId", fill)
            style.setAttribute("borderId", border)
            style.setAttribute("xfId", numbers.get(ours["parent"], "0"))

    def _colour_of(self, style: Element) -> str:
        fill = children(self._list("fills"))[int(_covered(style)[0])]
        colours = (colour for pattern in children(fill) for colour in children(pattern, "fgColor"))
        return next((colour.getAttribute("rgb").upper() for colour in colours), "")

    def plain(
        self,
        colour: str = theme.INK,
        *,
        size: int = 11,
        face: str = "",
        fill: str = "",
        ruled: bool = False,
        wrap: bool = True,
        align: str = "left",
    ) -> int:
        """A style of our own. `face` is "b" for bold or "u" for underlined."""
        key = colour, size, face, fill, ruled, wrap, align
        if key not in self._made:
            font, font_id = self._new("fonts", "font")
            if face:
                add(font, face)
            add(font, "sz", val=size)
            add(font, "color", rgb=_argb(colour))
            add(font, "name", val=theme.FONT)
            fill_id = self._fill(fill) if fill else 0
            border_id = self._border("thin", theme.RULE, "bottom") if ruled else 0
            entry, self._made[key] = self._new("cellXfs", "xf")
            ids = {"numFmtId": 0, "fontId": font_id, "fillId": fill_id, "borderId": border_id}
            for name, value in (
                ids | {f"apply{p}": 1 for p in ("Font", "Fill", "Border", "Alignment")}
            ).items():
                entry.setAttribute(name, str(value))
            add(
                entry,
                "alignment",
                horizontal=align,
                vertical="center",
                wrapText=int(wrap),
                indent=int(align != "center"),
            )
        return self._made[key]
