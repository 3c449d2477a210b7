"""An OpenDocument formula in Excel's spelling."""

import re
from functools import cache

from openpyxl.utils import FORMULAE

from lolp_xl.functions import declarations
from lolp_xl.workbooks.kept.formulas import UNREAD, on_sheet

_PIECE = re.compile(
    r""""(?:[^"]|"")*"|\[(?P<range>(?:'[^']*'|[^\]'])*)\]|(?P<call>[A-Za-z][\w.]*)\(|\#[A-Z/0]+!|[;|~!]"""
)
_CORNER = re.compile(r"\$?('(?:[^']|'')*'|[^.:']*)\.([^:]*)")
_ADD_IN = "ORG.LOLPXL.FUNCTIONS.GET"
_RENAMED = {"LEGACY.": "", "COM.SUN.STAR.SHEET.ADDIN.ANALYSIS.GET": "", "COM.MICROSOFT.": "_xlfn."}
_SINCE_2013 = ("IFNA", "XOR", "DAYS", "ISFORMULA", "ISOWEEKNUM", "NUMBERVALUE", "UNICHAR", "UNICODE", "SHEET")


def in_excel(formula: str) -> str:
    def translated(piece: re.Match[str]) -> str:
        if piece["range"] is not None:
            return reference(piece["range"])
        if piece["call"]:
            return _function(piece["call"]) + "("
        return {";": ",", "|": ";", "~": ",", "!": " "}.get(piece[0], piece[0])

    return _PIECE.sub(translated, formula.removeprefix("of:").removeprefix("="))


def reference(address: str) -> str:
    """Of `$Sheet.$A$1:.$B$9`, or `.A1` on the formula's own sheet."""
    corners = _CORNER.findall(address)
    if "#REF" in address or not corners:
        return "#REF!"
    if "'#" in address:
        return f"{UNREAD}LINK()"
    names = [name[1:-1].replace("''", "'") if name.startswith("'") else name for name, _ in corners]
    sheets, cells = ":".join(dict.fromkeys(filter(None, names))), ":".join(cell for _, cell in corners)
    return on_sheet(sheets, cells) if sheets else cells


@cache
def _function(name: str) -> str:
    name = name.upper()
    if name.startswith(_ADD_IN):
        bare = name.removeprefix(_ADD_IN)
        return next((each for each in declarations() if each.replace("_", "") == bare), f"LOLP_{bare}")
    for start, instead in _RENAMED.items():
        if name.startswith(start):
            rest = name.removeprefix(start)
            return rest if rest in FORMULAE else instead + rest
    if name in _SINCE_2013:
        return f"_xlfn.{name}"
    return name if name in FORMULAE or name in declarations() else UNREAD + name
