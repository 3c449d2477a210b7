"""Finds the tables of `lolp run`: two files, a template, a workbook with named sheets, or the example."""

from dataclasses import replace
from pathlib import Path

from lolp_xl.files.cells import Table
from lolp_xl.files.opening import open_table, open_workbook, split_spec
from lolp_xl.messages import InputError
from lolp_xl.tables.options import Options
from lolp_xl.tables.options.reading import read_options
from lolp_xl.tables.values.words import key
from lolp_xl.workbooks.common.inputs import WorkbookInputs
from lolp_xl.workbooks.saved_workbook import is_template, read_template

_EXAMPLE = Path(__file__).parents[1] / "samples" / "pandansimo"
_SHEET_NAMES = {
    "units": ("units", "unit", "pembangkit", "datapembangkit", "daftarpembangkit"),
    "load": ("load", "beban", "databeban"),
    "schedule": ("schedule", "jadwal", "pemeliharaan", "jadwalpemeliharaan"),
    "options": ("options", "opsi"),
}


def open_study(
    specs: list[str], options: str, schedule: str | None, others: dict[str, str]
) -> WorkbookInputs:
    """The options, the schedule and the `others`, by role, go before a workbook's own."""
    if len(specs) > 2:
        raise InputError("cli.too_many_tables")
    if len(specs) == 1:
        inputs = _from_workbook(specs[0])
    else:
        units, load = specs or (str(_EXAMPLE / "units.csv"), str(_EXAMPLE / "load.csv"))
        inputs = WorkbookInputs(open_table(units, "units"), open_table(load, "load"), None, Options())
    return replace(
        inputs,
        options=read_options(options, inputs.options),
        schedule=open_table(schedule, "schedule") if schedule else inputs.schedule,
        tables={**inputs.tables, **{role: open_table(spec, role) for role, spec in others.items()}},
    )


def _from_workbook(spec: str) -> WorkbookInputs:
    path, sheet = split_spec(spec)
    if sheet is None and is_template(path):
        return read_template(path)
    found: dict[str, Table] = {}
    for name, table in ({} if sheet else open_workbook(path)).items():
        for role in (role for role, names in _SHEET_NAMES.items() if key(name) in names):
            if role in found:
                raise InputError("cli.two_sheets", file=spec, first=found[role].sheet, second=name)
            found[role] = replace(table, role=role)
    if "units" not in found or "load" not in found:
        raise InputError("cli.sheets_not_found", file=spec)
    options = read_options(found.get("options"))
    return WorkbookInputs(found["units"], found["load"], found.get("schedule"), options, origin=path)
