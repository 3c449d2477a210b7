"""The record, in a workbook, of what lolp_xl wrote into it. All else is the user's.

It is kept in hidden defined names, which Excel and Calc save again in any format, and which follow a sheet
that is renamed. It holds a short mark of each content, and no places, since a user may insert rows.
"""

import base64
import hashlib
import re
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache

from lolp_xl.engine.limits import MAX_SHEET_ROWS
from lolp_xl.workbooks.editing.package import add, children
from lolp_xl.workbooks.kept import formulas
from lolp_xl.workbooks.kept.saved import SavedBook, SavedSheet, holds
from lolp_xl.workbooks.kept.sheet_xml import At, Content, Value

PREFIX = "written_by_lolp_xl"
MARK_LENGTH = 4
ANY_NUMBER, ANY_TEXT = "*num", "*txt"  # stand for the marks of a sheet that has too many
_MOST_MARKS = 1900  # a formula holds 8,192 characters
_LONGEST_PIECE = 240  # and a text in it 255
_SAVED_VERDICT = "verdict_saved"  # the workbook's macro writes it
_ROW_NUMBERS = re.compile(r"(?<=[A-Z$])[0-9]+\b")


def mark(kind: str, words: str) -> str:
    digest = hashlib.sha256(f"{kind} {' '.join(words.split())}".encode(errors="replace")).digest()
    return base64.b64encode(digest).decode()[:MARK_LENGTH]


def rounded(number: float) -> float:
    """The same before and after a save in Calc, which keeps fifteen digits."""
    return float(f"{float(f'{number:.15g}'):.10g}")


@lru_cache(maxsize=4096)
def _shape_mark(formula: str) -> str:
    return mark("formula", formulas.shape(formula))


@lru_cache(maxsize=4096)
def formula_mark(formula: str) -> str:
    return _shape_mark(_ROW_NUMBERS.sub("1", formula))  # so that a column's formulas are taken apart once


def value_mark(value: Value) -> str:
    return mark("text", value) if isinstance(value, str) else mark("number", repr(rounded(value or 0)))


def name_mark(name: str) -> str:
    return mark("name", name.lower())


def is_listed(cell: Content, marks: set[str]) -> bool:
    if cell.formula is not None:
        return not cell.formula or formula_mark(cell.formula) in marks
    return (ANY_TEXT if isinstance(cell.value, str) else ANY_NUMBER) in marks or value_mark(
        cell.value
    ) in marks


def fixed_cells(sheet: SavedSheet, cells: Mapping[At, Content]) -> Iterator[tuple[At, Content]]:
    """The formulas, and the constants that are no input."""
    areas = list(sheet.input_areas)
    if (verdict := sheet.book.ranges.get(_SAVED_VERDICT)) and verdict[0] is sheet:
        areas.append(verdict[1])
    for at, cell in cells.items():
        if cell.formula is not None or not any(holds(area, at) for area in areas):
            yield at, cell


def sheet_marks(sheet: SavedSheet) -> set[str]:
    cells = [] if sheet.is_plain_input else [cell for _, cell in fixed_cells(sheet, sheet.sample)]
    marks = {formula_mark(formula) for formula in {cell.formula for cell in cells} if formula}
    marks |= {mark("drawn", drawn.name) for drawn in sheet.drawn()}
    values = {cell.value for cell in cells if cell.formula is None}
    words = {value for value in values if isinstance(value, str)}
    for group, any_of_them in ((words, ANY_TEXT), (values - words, ANY_NUMBER)):
        marks |= set(map(value_mark, group)) if len(marks) + len(group) < _MOST_MARKS else {any_of_them}
    return marks


def write(book: SavedBook, macro_marks: Iterable[str]) -> None:
    """Before anything of the user's is added."""
    stamps = {PREFIX: _as_formula({*macro_marks, *(name_mark(name.name) for name in book.names)})}
    for number, sheet in enumerate(book.sheets, 1):
        stamps[f"{PREFIX}_{number}"] = formulas.on_sheet(sheet.name, f"$1:${MAX_SHEET_ROWS}")
        stamps[f"{PREFIX}_{number}_marks"] = _as_formula(sheet_marks(sheet))
    for name, formula in stamps.items():
        add(children(book.root, "definedNames")[0], "definedName", formula, name=name, hidden=1)


def read(book: SavedBook) -> tuple[set[str], dict[SavedSheet, set[str]]] | None:
    """The marks of the workbook's names and macros, and those of each of our sheets."""
    if PREFIX not in book.definitions:
        return None
    sheets = {
        sheet: split("".join(formulas.texts(book.definitions.get(f"{name}_marks", ""))))
        for name, (sheet, _) in book.ranges.items()
        if name.startswith(PREFIX)
    }
    return split("".join(formulas.texts(book.definitions[PREFIX]))), sheets


def split(marks: str) -> set[str]:
    return {marks[at : at + MARK_LENGTH] for at in range(0, len(marks), MARK_LENGTH)}


def _as_formula(marks: set[str]) -> str:
    joined = "".join(sorted(marks))
    return "&".join(
        f'"{joined[at : at + _LONGEST_PIECE]}"' for at in range(0, len(joined) or 1, _LONGEST_PIECE)
    )
