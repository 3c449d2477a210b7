"""The work behind the ribbon's buttons, called from vba/LolpRibbon.bas through xlwings.

Each writes the file `target`, and answers with what to tell the user: nothing, a summary, or a refusal.
"""

import tempfile
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import xlwings

from lolp_xl.functions.declare import ERROR_PREFIX, SheetTable
from lolp_xl.hosts.excel.converter import SheetConverter
from lolp_xl.messages import InputError, Language, speaking, text
from lolp_xl.tables.convert import as_table, is_blank
from lolp_xl.tables.option_text import read_options


def _button(work: Callable[..., str]) -> Callable[..., str]:
    @wraps(work)
    def pressed(language: Language, target: str, *arguments: object) -> str:
        with speaking(language):
            try:
                if "://" in target:  # Excel names a OneDrive folder by its web address
                    raise InputError("ribbon.not_local", file=target)
                return work(language, target, *arguments)
            except InputError as error:
                return ERROR_PREFIX + str(error)
            except Exception as error:
                return ERROR_PREFIX + text("functions.defect", name=work.__name__, detail=repr(error))

    pressed.__annotations__ = {}  # xlwings would use type hints as converters
    xlwings.func(pressed)
    return pressed


@_button
def new_study(language: Language, target: str, overwrite: bool) -> str:
    from lolp_xl.workbooks.write import write_workbook

    write_workbook(Path(target), None, language, overwrite=overwrite)
    return ""


@_button
def plain_workbook(language: Language, target: str, overwrite: bool, book: Any) -> str:
    """From a copy, which has the changes that the user has not saved yet."""
    from lolp_xl.tables.template import read_template
    from lolp_xl.workbooks.inputs import WorkbookInputs
    from lolp_xl.workbooks.write import write_workbook

    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, book.Name if Path(book.Name).suffix else f"{book.Name}.xlsx")
        book.SaveCopyAs(str(copy))
        saved = read_template(copy)
    inputs = WorkbookInputs(saved.units, saved.load, saved.schedule, saved.options)
    write_workbook(Path(target), inputs, language, overwrite=overwrite, sources=[Path(book.FullName)])
    return ""


@_button
def audit_selection(
    language: Language,
    target: str,
    overwrite: bool,
    manual: SheetTable,
    formats: SheetTable,
    options: SheetTable,
    units: SheetTable,
    load: SheetTable,
) -> str:
    from lolp_xl.audit.report import summary
    from lolp_xl.workbooks import audited

    for table in (manual, units, load):
        if table.origin is None and not is_blank(table):  # a range that the converter refused
            return str(table.rows[0][0])
    top, left = manual.origin or (0, 0)
    audit = audited.audit_selection(
        Path(target),
        as_table(manual, "manual"),
        as_table(units, "units"),
        None if load.origin is None else as_table(load, "load"),
        read_options(options),
        None,
        formats={
            (manual.sheet, top + row, left + column): str(code)
            for row, codes in enumerate(formats.rows)
            for column, code in enumerate(codes)
        },
        overwrite=overwrite,
    )
    return "\n\n".join(summary(audit))


xlwings.arg("book", "raw")(plain_workbook)
for _name in ("manual", "formats", "options", "units", "load"):
    xlwings.arg(_name, SheetConverter)(audit_selection)
