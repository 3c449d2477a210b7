"""The audit's one pipeline: read the cells, recognise them, check them, and say what is left."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import NamedTuple

from lolp_xl.audit.bottom_lines import bottom_lines
from lolp_xl.audit.causes import STATUSES
from lolp_xl.audit.checks.layers import Checks
from lolp_xl.audit.coverage import readings_of, unchecked_cells
from lolp_xl.audit.findings import CLAIMS, Audit
from lolp_xl.audit.ledger import Ledger
from lolp_xl.audit.model import Case
from lolp_xl.audit.read.sheet import Formats, sheets_of
from lolp_xl.audit.read.strips import Strips
from lolp_xl.audit.recognise.finder import find_inputs, recognise
from lolp_xl.audit.repairs.graph import Model
from lolp_xl.audit.repairs.syntax import Formulas
from lolp_xl.audit.roles import Reading
from lolp_xl.engine.system import Rules
from lolp_xl.files.cells import Table
from lolp_xl.messages import InputError, Message
from lolp_xl.tables.options import Options

MAX_AUDITED_CELLS = 2_000_000
_FEWEST_LOOSE = 3  # known numbers in no known column, beyond which they are a calculation

ReadInputs = Callable[[Table], tuple[Case, list[Message]]]
"""Reads a unit list, with the load and the schedule that the user gave. Gives any warnings too."""


class Workbook(NamedTuple):
    """What a file tells beyond the values of the audited cells."""

    sheets: Sequence[Table] = ()  # all of them, whole
    formats: Formats = MappingProxyType({})
    formulas: Formulas = Formulas({}, {})
    corrections: Sequence[Reading] = ()  # the user's, from the Reading sheet of a marked copy


def review(
    tables: Sequence[Table],
    workbook: Workbook | None,
    options: Options,
    units: Table | None,
    read: ReadInputs | None,
) -> Audit:
    """Raises InputError if nothing is stated and nothing can be checked."""
    is_a_file, workbook = workbook is not None, workbook or Workbook()
    size = sum(len(row) for table in tables for row in table.rows)
    if size > MAX_AUDITED_CELLS:
        raise InputError("audit.too_large", table=tables[0].name(), count=size, limit=MAX_AUDITED_CELLS)
    rules = Rules(options.method, options.ties, days_in_year=options.days or 365, criterion=options.criterion)
    given, notes = read(units) if read and units else (Case((), rules), [])
    model = Model(workbook.sheets, workbook.formulas)

    audited = {(table.sheet, len(table.rows), len(table.rows[0])) for table in tables if table.rows}
    others = [t for t in workbook.sheets if t.rows and (t.sheet, len(t.rows), len(t.rows[0])) not in audited]
    every = model.with_unsaved_results([*tables, *([] if given.study else others)])
    sheets = sheets_of(every, options, workbook.formats, workbook.formulas.cells, workbook.corrections)
    strips = Strips(sheets[: len(tables)])
    inputs = find_inputs(Strips(sheets) if sheets[len(tables) :] else strips, given, options.capacity)
    cases = inputs.cases
    if read and not units and cases and (fleet := cases[0].found_units):  # only the load was given
        fleet = fleet.whole or fleet
        given, notes = read(fleet.as_table())
        cases = [replace(given.with_fleet(fleet.units), found_units=fleet)]
    found = recognise(strips, inputs._replace(cases=cases))

    ledger = Ledger(
        inputs={place for case in found.cases for place in case.cells}, claimed=set(found.statements.claims)
    )
    checks = Checks(found, replace(given, fleet=(), study=None), model, ledger)
    checks.run()
    unchecked = unchecked_cells(strips, model, ledger)
    is_of_ours = bool(ledger.checked - ledger.plausible - ledger.inputs)
    is_of_ours |= bool(cases) and len(ledger.checked) > _FEWEST_LOOSE
    if not is_of_ours or not cases:
        # A file's numbers can still be explained on the Reading sheet of its copy.
        is_open = any(cells.is_claim if is_a_file else cells.reason in CLAIMS for cells in unchecked)
        if not (is_of_ours or ledger.has_slips or is_open):
            raise InputError(checks.refusal)
        notes = [checks.refusal, *notes]
    elif checks.other_units:
        notes = [checks.other_units, *notes]
    line, *other_lines = bottom_lines(checks.quantities, strips, ledger, checks.criterion, checks.meant_fleet)
    doubted = {place for cells in unchecked for place in cells.places()}
    return Audit(
        findings=tuple(sorted(ledger.findings, key=lambda finding: STATUSES.index(finding.status))),
        unchecked=tuple(unchecked),
        bottom_line=line,
        notes=(*ledger.notes.values(), *notes),
        checked=frozenset(place.cell for place in ledger.checked) - doubted,
        inputs=frozenset(place.cell for place in ledger.inputs),
        readings=tuple({str(m): m for case in found.cases for m in case.readings()}.values()),
        several_sheets=len({place.sheet for place in ledger.checked | ledger.inputs}) > 1 or len(tables) > 1,
        ranges=tuple(readings_of(found, unchecked)),
        other_lines=tuple(other_lines),
    )
