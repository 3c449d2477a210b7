"""The styles of an .ods file, as XlsxWriter's properties."""

import re
from collections.abc import Iterable
from typing import Any
from xml.etree.ElementTree import Element

_POINTS = {"pt": 1.0, "in": 72.0, "cm": 72 / 2.54, "mm": 72 / 25.4}
_THICK_POINTS = 1.5
_DATE_PARTS = {  # short and long
    "day": ("d", "dd"),
    "month": ("m", "mm"),
    "year": ("yy", "yyyy"),
    "day-of-week": ("ddd", "dddd"),
    "hours": ("h", "hh"),
    "minutes": ("m", "mm"),
    "seconds": ("s", "ss"),
    "am-pm": ("AM/PM", "AM/PM"),
    "text-content": ("@", "@"),
}
_ALIGNMENTS = {"start": "left", "left": "left", "center": "center", "end": "right", "right": "right"}
_HEIGHTS = {"top": "top", "middle": "vcenter", "bottom": "bottom"}


def tag_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    """Without their namespaces."""
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def points(length: str) -> float:
    found = re.match(r"(-?[0-9.]+)(pt|in|cm|mm)", length)
    return float(found[1]) * _POINTS[found[2]] if found else 0.0


class OdsStyles:
    def __init__(self, roots: Iterable[Element]) -> None:
        groups = (
            group for root in roots for group in root if tag_of(group) in ("styles", "automatic-styles")
        )
        styles = [style for group in groups for style in group]
        self._styles = {
            (attributes(s).get("family", "number"), attributes(s).get("name", "")): s for s in styles
        }

    def properties(self, family: str, name: str) -> dict[str, str]:
        """With those that it inherits."""
        found: dict[str, str] = {}
        seen = set()
        while name and name not in seen and (style := self._styles.get((family, name))) is not None:
            seen.add(name)
            for part in (style, *style):
                found = attributes(part) | found
            name = attributes(style).get("parent-style-name", "")
        return found

    def cell_format(self, name: str) -> dict[str, Any]:
        given = self.properties("table-cell", name)
        colours = {"font_color": given.get("color", ""), "bg_color": given.get("background-color", "")}
        look: dict[str, Any] = {
            **{key: colour for key, colour in colours.items() if colour.startswith("#")},
            "font_name": given.get("font-name"),
            "font_size": points(given.get("font-size", "")),
            "bold": given.get("font-weight") == "bold",
            "italic": given.get("font-style") == "italic",
            "underline": int(given.get("text-underline-style", "none") != "none"),
            "font_strikeout": given.get("text-line-through-style", "none") != "none",
            "text_wrap": given.get("wrap-option") == "wrap",
            "align": _ALIGNMENTS.get(given.get("text-align", "")),
            "valign": _HEIGHTS.get(given.get("vertical-align", "")),
            "num_format": self._number_format(given.get("data-style-name", "")),
        }
        for side in ("left", "right", "top", "bottom"):
            line = given.get(f"border-{side}") or given.get("border", "none")
            if line != "none":
                look[side] = 2 if points(line) > _THICK_POINTS else 1
                look[f"{side}_color"] = next(iter(re.findall("#[0-9a-fA-F]{6}", line)), None)
        return {key: value for key, value in look.items() if value}

    def _number_format(self, name: str, *, with_conditions: bool = True) -> str:
        style = self._styles.get(("number", name))
        if style is None:
            return ""
        maps = [attributes(part) for part in style if tag_of(part) == "map" and with_conditions]
        sections = [
            f"[{each['condition'].removeprefix('value()').replace('!=', '<>')}]"
            + self._number_format(each["apply-style-name"], with_conditions=False)
            for each in maps[:2]  # Excel takes two conditions
        ]
        return ";".join([*sections, "".join(map(_code_of, style))])


def _code_of(part: Element) -> str:
    tag, given = tag_of(part), attributes(part)
    if tag in _DATE_PARTS:
        return "mm" * (given.get("textual") == "true") + _DATE_PARTS[tag][given.get("style") == "long"]
    if tag in ("text", "currency-symbol"):
        return "".join(letter if letter in "% -/:" else f"\\{letter}" for letter in part.text or "")
    if tag not in ("number", "scientific-number"):
        return ""
    if "decimal-places" not in given:
        return "General"
    most = int(given["decimal-places"])
    decimals = ("0" * int(given.get("min-decimal-places", most))).ljust(most, "#")
    whole = (
        "#,##0" if given.get("grouping") == "true" else "0" * int(given.get("min-integer-digits", 1)) or "#"
    )
    return whole + (f".{decimals}" if most else "") + ("E+00" if tag == "scientific-number" else "")
