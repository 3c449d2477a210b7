"""What was not checked, and whether it stands in the way of a pass.

A number is harmless only if it is known to be: a label, raw data, or a cell that no result can rest on.
"""

import itertools
import math
from collections.abc import Callable, Iterator

from lolp_xl.audit.checks.loose_cells import loose_numbers
from lolp_xl.audit.findings import CLAIMS, Reason, Unchecked
from lolp_xl.audit.ledger import Ledger
from lolp_xl.audit.places import Place, cells_between, rectangles
from lolp_xl.audit.read import vocabulary
from lolp_xl.audit.read.sheet import Figure, ManualSheet
from lolp_xl.audit.read.strips import Strips, label_of
from lolp_xl.audit.recognise.finder import Recognised
from lolp_xl.audit.repairs.graph import Model
from lolp_xl.audit.roles import KnownBy, Reading, Role


def unchecked_cells(strips: Strips, model: Model, ledger: Ledger) -> list[Unchecked]:
    """Those that stand in the way of a pass come first."""
    reasons: dict[Place, Reason] = {}
    rests_on, lines_of_input = _rests_on(model, ledger), {place.cell for place in ledger.inputs}
    for sheet in strips.sheets:
        for figure, label in _numbers(sheet, ledger):
            place = figure.place
            if ledger.is_open(place) and not vocabulary.YEAR.fullmatch(f"{figure.value:g}"):
                is_apart = label is not None and not vocabulary.is_of_the_field(label)
                is_a_serial = not figure.value % 1 and (is_apart or place.cell in lines_of_input)
                reasons[place.cell] = "aside" if is_a_serial or not rests_on(place.cell) else "not_recognised"
    for place, reason in ledger.skipped.items():
        is_outweighed = reason == "arithmetic_only" and ledger.confirmed
        is_doubt = (
            reason in ("misprint", "arithmetic_only", "no_units", "other_units", *CLAIMS)
            and not is_outweighed
            and not ledger.slip_at(place)
        )
        if reason != "label" and (is_doubt or ledger.is_open(place)):
            may_be_a_result = reason in CLAIMS or (reason == "not_a_number" and model.formula(place))
            reasons[place.cell] = reason if may_be_a_result or rests_on(place.cell) else "aside"
    return sorted(
        itertools.starmap(Unchecked, rectangles(reasons)),
        key=lambda c: (c.reason not in CLAIMS, not c.is_claim),
    )


def _numbers(sheet: ManualSheet, ledger: Ledger) -> Iterator[tuple[Figure, str | None]]:
    """Each with its label, if it stands alone. A sentence is settled as a whole, but a pasted line is not."""
    for row, cells in enumerate(sheet.table.rows):
        for at, cell in enumerate(cells):
            if cell is not None and sheet.is_number(row, at):
                is_alone = not any(
                    sheet.is_number(*near)
                    for near in ((row - 1, at), (row + 1, at), (row, at - 1), (row, at + 1))
                )
                figure = sheet.readable(row, at) or Figure(sheet.place(row, at), math.nan, 0.0)
                names_a_state = sheet.place(row, at + 1) == figure.place.cell  # as the 2 of "P(X ≥ 2) = ..."
                if not names_a_state or ledger.is_open(figure.place.cell):
                    yield figure, label_of(sheet, row, at) if is_alone else None
    yield from ((figure, None) for figure in loose_numbers(sheet) if ledger.is_open(figure.place.cell))


def _rests_on(model: Model, ledger: Ledger) -> Callable[[Place], bool]:
    """A typed number may have been worked out from any other. A formula shows what it rests on."""
    results = [place.cell for place in ledger.confirmed if model.formula(place.cell)]
    behind = set(model.behind(results))
    values = (model.values.get(place) for place in behind - ledger.inputs if not model.formula(place))
    is_live = bool(results) and not any(isinstance(value, float) and value % 1 for value in values)
    return lambda place: place in behind or not results or not (is_live or model.formula(place))


def readings_of(recognised: Recognised, unchecked: list[Unchecked]) -> list[Reading]:
    """What each range was taken for, as the Reading sheet shows it."""
    strips, cases, statements = recognised.strips, recognised.cases, recognised.statements
    blocks = [*recognised.rate_tables, *(parts[0].block for parts in recognised.outage_tables if parts)]
    roles: dict[Place, tuple[Role, KnownBy]] = {}
    unknown = (place for cells in unchecked if cells.reason == "not_recognised" for place in cells.places())
    roles |= dict.fromkeys(unknown, (Role.UNKNOWN, "numbers"))
    for fit in recognised.fits.values():
        is_plain = not (fit.quantity.is_step or fit.quantity.is_energy)
        roles |= dict.fromkeys(fit.strip.places, (fit.role if is_plain else Role.WORKING, "numbers"))
    for block, column in ((each, column) for each in blocks for column in each.all(*Role)):
        roles |= dict.fromkeys(
            block.places(column), (Role(column.meaning), "heading" if column.is_headed else "numbers")
        )
    for found in (found for case in cases for found in (case.found_units, case.found_load) if found):
        for role, places in found.ranges:
            roles |= dict.fromkeys(places, (role, "heading" if found.is_headed else "numbers"))
    for place, claim in statements.claims.items():
        roles.setdefault(place, (Role.ENERGY_RESULT if claim.index == "eens" else Role.RESULT, "heading"))
    roles = {figure.place: (Role.LIMIT, "heading") for figure, _ in statements.limits} | roles
    told = [reading for sheet in strips.sheets for reading in sheet.corrections]
    in_told = {place for reading in told for place in cells_between(reading.first, reading.last)}
    cells = {place.cell: role for place, role in roles.items() if place.cell not in in_told}
    found_here = [Reading(first, last, *role) for first, last, role in rectangles(cells)]
    return sorted([*found_here, *told], key=lambda reading: (strips.order(reading.first), reading.first))
