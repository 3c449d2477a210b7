"""Audits a file, and writes a marked copy of it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from lolp_xl.audit.findings import Audit
from lolp_xl.audit.review import Workbook
from lolp_xl.audit.roles import Reading
from lolp_xl.files.cells import Area, Table
from lolp_xl.files.opening import open_table, open_workbook
from lolp_xl.functions.audit import audit_of
from lolp_xl.messages import InputError, Message, speaking
from lolp_xl.tables.options import Options
from lolp_xl.workbooks.audited.contents import formats_and_formulas
from lolp_xl.workbooks.audited.copies import editing, save, start_copy
from lolp_xl.workbooks.audited.findings_sheet import add_findings_sheet
from lolp_xl.workbooks.audited.marks import mark_cells
from lolp_xl.workbooks.audited.own_sheets import kind_of
from lolp_xl.workbooks.audited.page import MOST_MARKS
from lolp_xl.workbooks.audited.reading_sheet import add_reading_sheet, corrections_in
from lolp_xl.workbooks.editing.package import BROKEN_PACKAGE, package_of


class Request(NamedTuple):
    """The arguments of `audit_file` after the file, for work that audits more than once."""

    sheet: str | None = None
    area: tuple[int, int, int, int] | None = None
    units: Table | None = None
    load: Table | None = None
    options: Options = Options()
    schedule: Table | None = None


class OnlyOurSheets(InputError):
    """The file or the sheet is one that an audit wrote."""


def audit_file(
    source: Path,
    sheet: str | None,
    area: tuple[int, int, int, int] | None,
    units: Table | None,
    load: Table | None,
    options: Options,
    schedule: Table | None,
) -> Audit:
    """The audit of a whole file, of one sheet, or of a range on it: top, left, bottom and right, from 0.

    Units and a load that are not given are looked for in the whole file. A Reading sheet is obeyed.
    """
    opened = open_table(f"{source}:{sheet}" if sheet else source, "manual")
    tables = [table for table in (opened, *opened.other_sheets) if kind_of(table) is None]
    if not tables:
        raise OnlyOurSheets("audit_copy.only_ours", table=opened.name())
    if area:
        manual = tables[0].cut(Area(*area))
    else:  # what was given as an input is no part of the calculation
        first, *others = (_without(table, (units, load, schedule)) for table in tables)
        manual = replace(first, other_sheets=tuple(others))
    workbook = read_workbook(source)
    audit = audit_of(manual, units, load, options, schedule, workbook)
    # A correction that had no bearing on this audit stays on the sheet for the next.
    unused = [row for row in workbook.corrections if not any(_is_within(r, row) for r in audit.ranges)]
    return replace(audit, ranges=(*audit.ranges, *unused))


def read_workbook(source: Path) -> Workbook:
    sheets = open_workbook(source)
    authors = {name: sheet for name, sheet in sheets.items() if kind_of(sheet) is None}
    workbook = Workbook(list(authors.values()), corrections=corrections_in(sheets))
    with suppress(*BROKEN_PACKAGE):  # the values can be audited without them
        if package := package_of(source):
            formats, formulas = formats_and_formulas(package, authors)
            workbook = workbook._replace(formats=formats, formulas=formulas)
    return workbook


def _is_within(reading: Reading, correction: Reading) -> bool:
    """Whether this range of the audit's came from that correction."""
    first, last, start = correction.first, correction.last, reading.first
    return (
        (reading.known_by, reading.role, start.sheet) == ("user", correction.role, first.sheet)
        and first.row <= start.row <= last.row
        and first.column <= start.column <= last.column
    )


def _without(sheet: Table, inputs: Sequence[Table | None]) -> Table:
    """The sheet with blanks where these tables are."""
    rows = [list(row) for row in sheet.rows]
    for table in inputs:
        if table and table.source == sheet.source and not table.other_sheets:
            top, left = table.origin or (0, 0)
            for row, cells in zip(rows[top:], table.rows, strict=False):
                row[left : left + len(cells)] = [None] * len(cells)
    return (
        replace(sheet, rows=rows)
        if any(cell is not None for row in rows for cell in row) or sheet.sheet
        else sheet
    )


def write_copy(
    target: Path, source: Path, audit: Audit, *, overwrite: bool, inputs: Sequence[Path] = ()
) -> Audit:
    """Write the marked copy. Returns the audit, with a note on anything that the copy could not keep."""
    copy, notes = start_copy(source, target)
    if len(audit.findings) > MOST_MARKS:
        notes.append(Message("audit.copy_too_many", count=MOST_MARKS))
    audit = replace(audit, notes=(*audit.notes, *notes))
    with editing(source):
        mark_cells(copy, audit)
        add_findings_sheet(copy, audit, source.name)
        add_reading_sheet(copy, audit.ranges)
        content = copy.package.zipped()
    save(content, target, overwrite, [source, *inputs])
    return audit


def write_audited(
    target: Path,
    source: Path,
    sheet: str | None,
    area: tuple[int, int, int, int] | None,
    units: Table | None,
    load: Table | None,
    options: Options,
    schedule: Table | None,
    *,
    overwrite: bool = False,
) -> Audit:
    """Audit and write the copy in one call, as the ribbon's button does."""
    with speaking(options.lang):
        audit = audit_file(source, sheet, area, units, load, options, schedule)
        return write_copy(target, source, audit, overwrite=overwrite)
