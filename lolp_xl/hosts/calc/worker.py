"""The product's end of the line from Calc: turns a request into Tables, and a result into what Calc takes."""

import os
import pickle
import re
import struct
import sys
from pathlib import Path
from typing import Any

from lolp_xl.engine.limits import MAX_SHEET_ROWS
from lolp_xl.files.cells import Cell, Rows, Table
from lolp_xl.files.web_mark import carry_mark
from lolp_xl.functions import declarations
from lolp_xl.functions.declare import ERROR_PREFIX, Declaration, ErrorValue
from lolp_xl.hosts.answers import text_or_number
from lolp_xl.hosts.calc.shim.link import READY, send
from lolp_xl.messages import LANGUAGES, InputError, catalogue, speaking, text
from lolp_xl.tables.options.reading import language_in

CalcRows = tuple[tuple[float | str, ...], ...]
Place = tuple[str, int, int]  # sheet, row, column

_ERROR_TEXTS = {503: "#NUM!", 521: "#NULL!", 524: "#REF!", 525: "#NAME?", 532: "#DIV/0!", 32767: "#N/A"}
_POSITIONS = [catalogue("cells")["in_array"][language] for language in LANGUAGES]
_NAMES_A_CELL = re.compile(
    "|".join([r"\b[A-Z]{1,3}\d+\b", *(re.sub(r"\{\w+\}", r"\\d+", p) for p in _POSITIONS)])
)


def answer(request: dict[str, Any]) -> tuple[CalcRows | str, bool]:
    """The result, or the sentence behind an error value.

    And whether it names cells, so that the shim should ask again with their true places.
    """
    declaration = declarations().get(request["name"])
    if declaration is None or len(request["arguments"]) > len(declaration.arguments):
        return ERROR_PREFIX + text("calc.other_version"), False
    tables = _tables(declaration, request)
    options = dict(zip(declaration.signature.parameters, tables, strict=False)).get("options")
    with speaking(language_in(options)):
        result: float | Rows | str
        if "refusal" in request:
            key, detail = request["refusal"]
            result = declaration.failure(text(f"calc.{key}", detail=detail), options)
        else:
            result = declaration.for_sheet(tables)
        if isinstance(result, ErrorValue):
            return str(result), True
        rows: Rows = result if isinstance(result, list) else [[result]]
        shown = tuple(tuple(_for_calc(cell, request["date1904"]) for cell in row) for row in rows)
    return shown, _names_cells(rows, tables)


def _tables(declaration: Declaration, request: dict[str, Any]) -> list[Table | None]:
    arguments = request["arguments"]
    ranges = [value for value in arguments if isinstance(value, tuple)]
    rows_in_use = max((len(rows) for _, rows in ranges), default=1)
    tables: list[Table | None] = []
    for value, place in zip(arguments, request.get("places", [None] * len(arguments)), strict=True):
        height, rows = value if isinstance(value, tuple) else (1, ((value,),))
        rows = [
            [None if cell == "" else cell if cell == cell else _error_text(cell) for cell in row]
            for row in rows
        ]
        if declaration.is_cell_by_cell:  # the result has the shape of the ranges, so their blank rows count
            missing = (rows_in_use if height >= MAX_SHEET_ROWS else height) - len(rows)
            rows += [[None] * len(rows[0])] * missing
        source, origin = (place[0], place[1:]) if place else ("", None)
        tables.append(
            None
            if value is None
            else Table(rows, "table", source, origin, date1904=request["date1904"], is_array=not place)
        )
    return tables


def _error_text(not_a_number: float) -> str:
    """In an array, Calc keeps an error as a NaN whose low bits are the error's number."""
    (bits,) = struct.unpack("<Q", struct.pack("<d", not_a_number))
    return _ERROR_TEXTS.get(bits & 0xFFFF, "#VALUE!")


def _for_calc(cell: Cell, date1904: bool) -> float | str:
    value = text_or_number(cell, date1904)
    return value if value == value else ""


def _names_cells(rows: Rows, tables: list[Table | None]) -> bool:
    texts = {cell for row in rows for cell in row if isinstance(cell, str)}
    if any(cell.startswith(ERROR_PREFIX) for cell in texts):
        return True
    suspects = set(filter(_NAMES_A_CELL.search, texts))
    for table in filter(None, tables):  # a unit may be called U12
        if suspects:
            suspects.difference_update(*table.rows)
    return bool(suspects)


def write(request: dict[str, Any]) -> tuple[str, str]:
    """The menu's New study, or with a `source` its Send or Take back. Returns the parts of a Reply."""
    from lolp_xl.hosts.studies import rewrite, write_example  # no formula should wait for these
    from lolp_xl.workbooks.faults import faults_as_sentences

    target, overwrite = Path(request["target"]), request["overwrite"]
    with speaking(request["language"]):
        try:
            with faults_as_sentences("LOLP"):
                if "source" in request:
                    source = Path(request["source"])
                    if request.get("copy_of"):
                        carry_mark([Path(request["copy_of"])], source)
                    reply = rewrite(target, source, overwrite=overwrite, accepts_loss=request["accepts_loss"])
                else:
                    reply = write_example(target, overwrite=overwrite)
        except InputError as error:
            return "refused", str(error.message)
    return reply.state, reply.words


def serve() -> None:
    """Answer until Calc closes the line."""
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a stray print must not get into a reply
    replies.write(READY)
    replies.flush()
    while True:
        try:
            request = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        if request == "fingerprint":  # asked by `lolp doctor`
            from lolp_xl.hosts.calc.package import fingerprint

            send(replies, fingerprint())
        elif "target" in request:
            send(replies, write(request))
        else:
            send(replies, answer(request))


if __name__ == "__main__":
    serve()
