"""A formula's text in pieces. All between them, such as spaces and brackets, can stay as it was typed."""

import re
from collections.abc import Iterator

from openpyxl.utils import FORMULAE

from lolp_xl.engine.limits import MAX_SHEET_COLUMNS, MAX_SHEET_ROWS
from lolp_xl.files.cells import Area, column_index, column_letters

_COLUMN, _ROW = r"\$?[A-Za-z]{1,3}", r"\$?[1-9][0-9]{0,6}"
PIECE = re.compile(
    rf"""(?P<text>"(?:[^"]|"")*")
    |(?:(?P<sheet>'(?:[^']|'')+'|\[[0-9]+\][\w.]*|[\w.]+(?::[\w.]+)?)!)?
     (?:(?P<cells>{_COLUMN}{_ROW}(?::{_COLUMN}{_ROW})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})(?![\w.(\[])
       |[0-9][0-9.]*(?:[Ee][+-]?[0-9]+)?
       |\#[A-Z/0]+[!?]?
       |(?P<word>[^\W\d][\w.]*)(?:(?P<call>\()|(?P<columns>\[(?:'.|[^\[\]']|\[(?:'.|[^\]'])*\])*\]))?)""",
    re.VERBOSE,
)
UNREAD = "ODS_ONLY_"
"""Begins the name of a function of an .ods file that Excel lacks, and stands for a link to another file."""

_COORDINATE = re.compile(r"(\$?)(?:([A-Za-z]+)|([0-9]+))")
_DIGITS = re.compile("[0-9]+")
_OPERATOR = re.compile(r"[-+*/^&<>=]")
_TRUTHS = ("TRUE", "FALSE")  # Calc saves them as functions


def sheet_of(piece: re.Match[str]) -> str:
    name = piece["sheet"] or ""
    return name[1:-1].replace("''", "'") if name.startswith("'") else name


def on_sheet(sheet: str, cells: str) -> str:
    return "'" + sheet.replace("'", "''") + f"'!{cells}"


def plain_range(formula: str) -> tuple[str, Area] | None:
    """The sheet and the cells of a formula that is nothing but a range."""
    piece = PIECE.fullmatch(formula.strip())
    area = Area.parse(piece["cells"]) if piece and piece["sheet"] and piece["cells"] else None
    return (sheet_of(piece), area) if piece and area else None


def calls(formula: str) -> set[str]:
    return {piece["word"].upper() for piece in PIECE.finditer(formula) if piece["call"]}


def texts(formula: str) -> Iterator[str]:
    return (piece["text"][1:-1].replace('""', '"') for piece in PIECE.finditer(formula) if piece["text"])


def shape(formula: str) -> str:
    """Its names, ordinary functions and operators: what stays when it is copied, moved or saved again."""
    words = [
        _DIGITS.sub("", word)
        for piece in PIECE.finditer(formula)
        if (word := (piece["word"] or "").upper()) and word not in _TRUTHS
        if word in FORMULAE or not piece["call"]
    ]
    return " ".join([*words, *_OPERATOR.findall(PIECE.sub("", formula))])


def moved(cells: str, down: int, right: int) -> str:
    """The range, after its cells have moved. A whole column that has moved down begins further down."""
    if down > 0 and not _DIGITS.search(cells):
        first, last = cells.split(":")
        cells = f"{first}$1:{last}${MAX_SHEET_ROWS}"
    return _shifted(cells, down, right, with_fixed=True)


def copied(formula: str, down: int, right: int) -> str:
    """The formula, filled into another cell."""

    def filled(piece: re.Match[str]) -> str:
        if not piece["cells"]:
            return piece[0]
        return piece[0].removesuffix(piece["cells"]) + _shifted(piece["cells"], down, right, with_fixed=False)

    return PIECE.sub(filled, formula)


def _shifted(cells: str, down: int, right: int, *, with_fixed: bool) -> str:
    def coordinate(found: re.Match[str]) -> str:
        dollar, letters, digits = found.groups()
        if dollar and not with_fixed:
            return found[0]
        if letters:
            column = column_index(letters.upper()) + right
            return f"{dollar}{column_letters(min(max(column, 0), MAX_SHEET_COLUMNS - 1))}"
        return f"{dollar}{min(max(int(digits) + down, 1), MAX_SHEET_ROWS)}"

    return _COORDINATE.sub(coordinate, cells)
