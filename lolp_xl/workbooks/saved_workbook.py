"""Reads the inputs of a saved workbook, of either kind and language.

They are found by defined names, which follow a sheet that is renamed or moved.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from xml.parsers import expat

from lolp_xl.files.cells import Area, Cell, Table
from lolp_xl.files.limits import MAX_FILE_BYTES
from lolp_xl.files.opening import open_workbook
from lolp_xl.files.package import Package
from lolp_xl.messages import LANGUAGES, InputError, Language, catalogue
from lolp_xl.tables.options.reading import read_options
from lolp_xl.tables.values.python_values import is_blank
from lolp_xl.tables.values.words import cell_text, is_empty, key
from lolp_xl.workbooks import format_1
from lolp_xl.workbooks.common.inputs import WorkbookInputs
from lolp_xl.workbooks.names import FORMAT_NAME, FORMAT_VERSION, TYPED_OPTIONS, input_name, sent_name

_STUDY_ROLES = ("format", "units", "load", "schedule", "options", "typed_options", "answers")
_TABLES = ("units", "load", "schedule")
_SUBTRACT = ("subtract", "kurangi")
_NAME_PARTS = ("xl/workbook.xml", "content.xml")  # of .xlsx and .xlsm; of .ods
_REFERENCE = re.compile(r"\$?(?:'((?:[^']|'')+)'|([^'!.]+(?=\.\$)|[^'!]+(?=!)))[!.](.+)")


def is_template(path: str | Path) -> bool:
    """Whether the file says that it is one of our workbooks. Any other file, or none, is not."""
    return FORMAT_NAME in _defined_names(Path(path))


def read_template(path: str | Path) -> WorkbookInputs:
    """Raises InputError for a file that is no template, is of a newer format, or has lost a study's input."""
    path = Path(path)
    sheets, names = open_workbook(path), _defined_names(path)
    if FORMAT_NAME not in names:
        raise InputError("workbook.not_a_template", file=path.name)

    def needed(role: str) -> Table:
        table = _cells(sheets, names.get(input_name(role), ""))
        if table is None:
            raise InputError("workbook.lost_name", file=path.name, name=input_name(role))
        return replace(table, role=role)

    version = _first(needed("format"))
    if not isinstance(version, int | float) or version < 1:
        raise InputError("workbook.lost_name", file=path.name, name=FORMAT_NAME)
    if version > FORMAT_VERSION:
        raise InputError("workbook.newer_format", file=path.name, version=version, known=FORMAT_VERSION)
    units, load = map(needed, ("units", "load"))
    options = replace(needed("typed_options" if TYPED_OPTIONS in names else "options"), role="options")
    if (
        "load_output" in names
    ):  # formats 1 and 2 fill in `subtract` by a formula, which a save may leave blank
        options = replace(
            options, rows=[row for row in options.rows if key(cell_text(row[0])) not in _SUBTRACT]
        )
    schedule = needed("schedule") if input_name("schedule") in names else None
    if version == 1:
        names = {input_name(role): where for role, where in format_1.inputs(sheets, names)} | names
    others = dict(_other_inputs(sheets, names))
    inputs = WorkbookInputs(
        units,
        load,
        None if schedule is None or is_blank(schedule) else schedule,
        read_options(_output_of_plain(sheets, names), read_options(options)),
        tables={role: table for role, table in others.items() if not role.startswith("cell_")},
        cells={role[5:]: _first(table) for role, table in others.items() if role.startswith("cell_")},
        answers=_answers(sheets, names),
        language=_language(sheets, names[FORMAT_NAME]),
        origin=path,
    )
    return _taken_back(inputs, sheets, names) if sent_name("units") in names else inputs


def _taken_back(received: WorkbookInputs, sheets: dict[str, Table], names: dict[str, str]) -> WorkbookInputs:
    """A plain workbook also holds the inputs as they were sent."""
    from lolp_xl.workbooks.plain import take_back  # no other workbook waits for its code

    found = {role: _cells(sheets, names.get(sent_name(role), "")) for role in (*_TABLES, "options")}
    tables = {role: replace(table, role=role) for role, table in found.items() if table}
    if len(tables) < len(found):
        return take_back.without_what_was_sent(received)
    copies = {role: _cells(sheets, names.get(f"written_{role}", "")) for role in received.tables}
    others = {
        role: replace(table, rows=copy.rows) if (copy := copies[role]) else table
        for role, table in received.tables.items()
    }
    units, load, schedule = (tables[role] for role in _TABLES)
    options = read_options(tables["options"])
    sent = replace(received, units=units, load=load, schedule=schedule, options=options, tables=others)
    places = {role: sent_name(role) for role in _TABLES} | {"received": input_name("units")}
    return take_back.taken_back(
        received, sent, {role: _sheet_of(names[name]) for role, name in places.items()}
    )


def saved_answers(path: Path) -> tuple[str, ...]:
    """Any file but a template has none."""
    names = _defined_names(path)
    return _answers(open_workbook(path), names) if input_name("answers") in names else ()


def is_on_sheet_of(table: Table, path: Path, role: str) -> bool:
    """Whether this range of the file is on the sheet that has the cells of this role."""
    return table.sheet == _sheet_of(_defined_names(path).get(input_name(role), "")) != ""


def _sheet_of(reference: str) -> str:
    found = _REFERENCE.fullmatch(reference.strip())
    return found[2] or found[1].replace("''", "'") if found else ""


def _output_of_plain(sheets: dict[str, Table], names: dict[str, str]) -> dict[str, Cell] | None:
    """The option for what a plain workbook's formulas take off the load, if that column holds anything."""
    column = _cells(sheets, names.get("load_output", "")) or Table([])
    filled = [cell for row in column.rows for cell in row if not is_empty(cell)]
    is_ours = len(filled) > 1 and filled[0] in catalogue("plain")["column_output"].values()
    return {"subtract": filled[0]} if is_ours else None


def _answers(sheets: dict[str, Table], names: dict[str, str]) -> tuple[str, ...]:
    cells = _cells(sheets, names.get(input_name("answers"), "")) or Table([])
    return tuple(filter(None, (cell_text(cell) for row in cells.rows for cell in row)))


def _other_inputs(sheets: dict[str, Table], names: dict[str, str]) -> Iterator[tuple[str, Table]]:
    """A user may delete the sheets that the study does not need."""
    for name, reference in names.items():
        role = name.removeprefix(input_name(""))
        is_other = role not in (name, *_STUDY_ROLES) and not name.startswith(sent_name(""))
        if is_other and (table := _cells(sheets, reference)):
            yield role, replace(table, role=role)


def _first(table: Table) -> Cell:
    return next((cell for row in table.rows for cell in row if cell != ""), None)


def _language(sheets: dict[str, Table], reference: str) -> Language | None:
    """By the label beside the format version."""
    sheet, area = _located(sheets, reference) or (Table([]), Area(0, 0, 0, 0))
    row = sheet.cut(area._replace(left=0)).rows[0]
    return next((each for each in LANGUAGES if catalogue("workbook")["format_version"][each] in row), None)


def _located(sheets: dict[str, Table], reference: str) -> tuple[Table, Area] | None:
    """Sheet and range of `Sheet!$A$1:$B$9`, `'My sheet'!$1:$99`, or OpenDocument's `$Sheet.$A$1:.$B$9`."""
    found = _REFERENCE.fullmatch(reference.strip())
    if found is None:
        return None
    quoted, bare, cells = found.groups()
    sheet, area = sheets.get(bare or quoted.replace("''", "'")), Area.parse(cells.replace(":.", ":"))
    return (sheet, area) if sheet and area else None


def _cells(sheets: dict[str, Table], reference: str) -> Table | None:
    found = _located(sheets, reference)
    return replace(found[0].cut(found[1]), sheet="") if found else None


def _defined_names(path: Path) -> dict[str, str]:
    """The names of the whole workbook, each with its reference. python-calamine does not give them."""
    names: dict[str, str] = {}
    reading: list[str] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        reading.clear()
        if tag.endswith("definedName") and "localSheetId" not in attributes:
            reading.append(attributes.get("name", "").lower())
        elif tag == "table:named-range":
            names[attributes.get("table:name", "").lower()] = attributes.get("table:cell-range-address", "")

    def characters(piece: str) -> None:
        for name in reading:
            names[name] = names.get(name, "") + piece

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.CharacterDataHandler = start, characters
    try:
        if path.is_file() and path.stat().st_size <= MAX_FILE_BYTES:
            package = Package(path.read_bytes())
            parser.Parse(package.read(next(part for part in _NAME_PARTS if part in package)), True)
    except Exception:  # a damaged file fails in many ways, and opening it as a table says which
        return {}
    return names
