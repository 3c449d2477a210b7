"""Writes a copy with the proven repairs made and listed, and audits that."""

import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from lolp_xl.audit.findings import Audit
from lolp_xl.audit.places import Place
from lolp_xl.files.opening import open_table
from lolp_xl.messages import InputError
from lolp_xl.workbooks.audited import Request, audit_file
from lolp_xl.workbooks.audited.copies import editing, save, start_copy
from lolp_xl.workbooks.audited.mend.cells import Cells
from lolp_xl.workbooks.audited.mend.repairs import Repair, repairs_of
from lolp_xl.workbooks.audited.mend.results import new_results
from lolp_xl.workbooks.audited.mend.sheet import Mended, add_repairs_sheet
from lolp_xl.workbooks.audited.page import Copy
from lolp_xl.workbooks.audited.reading_sheet import add_reading_sheet
from lolp_xl.workbooks.audited.styles import Styles
from lolp_xl.workbooks.editing.package import EditedWorkbook

_MOST_ROUNDS = 5  # one slip can hide the next, and each round costs a whole audit


def write_mended(
    target: Path,
    source: Path,
    audit: Audit,
    request: Request,
    *,
    overwrite: bool,
    inputs: Sequence[Path] = (),
) -> Mended:
    """`audit` is that of `source`, by this request."""
    copy, notes = start_copy(source, target)
    if request.sheet:
        request = request._replace(sheet=copy.names[open_table(f"{source}:{request.sheet}", "manual").sheet])
    with editing(source):
        if corrections := [reading for reading in audit.ranges if reading.known_by == "user"]:
            add_reading_sheet(copy, corrections)
        content = copy.package.zipped()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        trial = Path(folder, source.name)  # inputs that were given from this file are known by its name
        trial.write_bytes(content)
        if any(old != new for old, new in copy.names.items()):
            audit = audit_file(trial, *request)
        content, mended = _best_round(trial, audit, request)
    mended = mended._replace(audit=replace(mended.audit, notes=(*mended.audit.notes, *notes)))
    with editing(source):
        package = EditedWorkbook(content)
        names = {name: name for name in package.sheets}
        add_repairs_sheet(Copy(package, Styles(package), names), mended, source.name)
        content = package.zipped()
    save(content, target, overwrite, [source, *inputs])
    return mended


def _best_round(trial: Path, audit: Audit, request: Request) -> tuple[bytes, Mended]:
    """The last round that leaves the fewest slips. One that shows more may still lead to a better one."""
    content, made = trial.read_bytes(), dict[Place, Repair]()
    best = content, Mended(made, audit)
    for _ in range(_MOST_ROUNDS):
        if not audit.count("wrong"):
            break
        package = EditedWorkbook(content)
        cells = Cells(package, trial)
        repairs = repairs_of(audit, cells)
        if not repairs:
            break
        _make(repairs, cells)
        trial.write_bytes(content := package.zipped())
        try:
            audit = audit_file(trial, *request)
        except InputError:  # as when the new digits leave a decimal mark in doubt
            break
        # A cell that is mended twice is listed once, with what it was at first.
        made = made | {
            place: repair._replace(was=made[place].was, finding=made[place].finding)
            if place in made
            else repair
            for place, repair in repairs.items()
        }
        if _slips(audit) <= _slips(best[1].audit):
            best = content, Mended(made, audit)
    return best


def _slips(audit: Audit) -> int:
    return sum(finding.is_slip for finding in audit.findings)


def _make(repairs: Mapping[Place, Repair], cells: Cells) -> None:
    typed = {place: repair.now for place, repair in repairs.items() if not repair.is_formula}
    formulas = {place: str(repair.now) for place, repair in repairs.items() if repair.is_formula}
    for place, content in typed.items():
        cells.put_typed(place, content)
    for place, formula in formulas.items():
        cells.put_formula(place, formula)
    cells.put_results(new_results(cells, typed, formulas))
