"""Reads the cells of a worksheet's XML."""

import io
import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple
from xml.etree import ElementTree

from lolp_xl.files.cells import Area, column_index
from lolp_xl.workbooks.kept import formulas

At = tuple[int, int]
"""A row and a column."""

Value = float | str | bool | None

_ENCODED = re.compile(r"_x([0-9A-Fa-f]{4})_")
_SAYS_NOTHING_NEW = re.compile(
    rb'<c r="[^>]*(?:/>|><v></v></c>|><v ?/></c>|><f t="shared" si="[0-9]+" ?/><v(?: ?/>|>[^<]*</v>)</c>)'
)
_FORMULA_CELL = re.compile(rb'<c r="\w+"([^>]*)><f(?: aca="false")?>([^<]*)</f><v(?: ?/>|>[^<]*</v>)</c>')
_EMPTY_ROW = re.compile(rb'<row r="[^>]*(?:/>|></row>)')
_column = cache(column_index)


class Content(NamedTuple):
    value: Value
    style: int
    formula: str | None = None  # "" in the further cells of an array formula
    written_for: At | None = None  # a formula that was filled down is stored once, for its first cell

    def formula_at(self, at: At) -> str:
        row, column = self.written_for or at
        return formulas.copied(self.formula or "", at[0] - row, at[1] - column)


def thinned(content: bytes) -> bytes:
    """Without blank cells, and with one cell for all whose style and formula differ only in their numbers.

    What is left shows whether a user has added anything, and is read in a small part of the time.
    """
    seen = set()

    def first_of_its_kind(cell: re.Match[bytes]) -> bytes:
        kind = cell[1], cell[2].translate(None, b"0123456789")
        if kind in seen:
            return b""
        seen.add(kind)
        return cell[0]

    return _EMPTY_ROW.sub(b"", _FORMULA_CELL.sub(first_of_its_kind, _SAYS_NOTHING_NEW.sub(b"", content)))


def string_of(item: ElementTree.Element) -> str:
    words = "".join(run.text or "" for run in (*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t")))
    return _decoded(words)


def _decoded(words: str) -> str:
    return _ENCODED.sub(lambda code: chr(int(code[1], 16)), words) if "_x" in words else words


def contents(content: bytes, strings: list[str], arrays: dict[At, Area]) -> Iterator[tuple[At, Content]]:
    shared: dict[str, tuple[str, At]] = {}
    open_arrays: list[Area] = []
    row = -1
    for _, line in ElementTree.iterparse(io.BytesIO(content)):
        if not line.tag.endswith("main}row"):
            continue
        space = line.tag.removesuffix("row")
        formula_tag, value_tag = f"{space}f", f"{space}v"
        row, column = int(line.get("r") or row + 2) - 1, -1
        open_arrays = [area for area in open_arrays if area.bottom >= row]
        for cell in line:
            address = cell.get("r")
            column = _column(address.rstrip("0123456789")) if address else column + 1
            if not len(cell):
                continue
            at, style, formula = (row, column), int(cell.get("s", 0)), cell.find(formula_tag)
            value = _value(cell, cell.findtext(value_tag), strings)
            if formula is None:
                if any(area.left <= column <= area.right for area in open_arrays):
                    yield at, Content(value, style, "")
                elif value is not None:
                    yield at, Content(value, style)
            elif formula.text:
                shared[formula.get("si", "")] = formula.text, at
                if formula.get("t") == "array" and (area := Area.parse(formula.get("ref", ""))):
                    arrays[at] = area
                    open_arrays.append(area)
                yield at, Content(value, style, formula.text)
            else:
                yield at, Content(value, style, *shared.get(formula.get("si", "-"), ("", None)))
        line.clear()


def _value(cell: ElementTree.Element, saved: str | None, strings: list[str]) -> Value:
    kind = cell.get("t", "n")
    if kind == "inlineStr":
        return "".join(map(string_of, cell.iterfind("{*}is"))) or None
    if not saved:
        return None
    if kind == "n":
        return float(saved)
    if kind == "s":
        return strings[int(saved)] or None
    return saved in ("1", "true") if kind == "b" else _decoded(saved)
