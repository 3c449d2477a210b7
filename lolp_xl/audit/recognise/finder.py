"""The one finder: from runs of numbers to the cases, the tables, the other columns and the stated results."""

from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from lolp_xl.audit.model import TITLED, Case, FleetReading, LoadReading
from lolp_xl.audit.places import Place
from lolp_xl.audit.read.strips import Strip, Strips
from lolp_xl.audit.recognise.cases import find_cases, with_implied_load
from lolp_xl.audit.recognise.columns import Fit, fit_columns
from lolp_xl.audit.recognise.copies import Copy, find_copies
from lolp_xl.audit.recognise.fleets import fleet_readings
from lolp_xl.audit.recognise.loads import load_readings
from lolp_xl.audit.recognise.parts import Part, parts_of
from lolp_xl.audit.recognise.quantities import Quantities
from lolp_xl.audit.recognise.statements import Statements, statements_of
from lolp_xl.audit.recognise.tables import CHANCES, Block, find_tables

_Reading = TypeVar("_Reading", FleetReading, LoadReading)


class Inputs(NamedTuple):
    cases: list[Case]
    copies: list[Copy]
    loads: list[LoadReading]
    lists: list[frozenset[Place]]  # the cells of each unit list and load under a plain heading


@dataclass
class Recognised:
    strips: Strips
    cases: list[Case]
    copies: list[Copy]
    listed: set[Place]  # the cells of every unit list and load under a plain heading, used or not
    loads: list[LoadReading]  # those that words speak for, used or not
    quantities: dict[Case, Quantities]
    statements: Statements
    fits: dict[Strip, Fit]
    rate_tables: list[Block]
    outage_tables: list[list[Part]]  # those of each block


def find_inputs(strips: Strips, given: Case, basis: str) -> Inputs:
    """A calculation that uses a wrong copy of an input is held against the original."""
    fleets = [] if given.fleet else _as_told(fleet_readings(strips.sheets, strips), strips)
    loads = [] if given.study else _as_told(load_readings(strips.sheets, strips), strips)
    cases = find_cases(fleets, loads, strips, given, basis)
    copies = find_copies(fleets, loads, strips, cases)
    wrong = {copy.figure.place for copy in copies if copy.differs}
    if any(wrong & case.cells for case in cases):
        fleets, loads = [f for f in fleets if not f.cells & wrong], [r for r in loads if not r.cells & wrong]
        cases = find_cases(fleets, loads, strips, given, basis)
    lists = [fleet.cells for fleet in fleets if fleet.is_headed] + [r.cells for r in loads if r.is_headed]
    return Inputs(cases, copies, [load for load in loads if load.doubt < TITLED], lists)


def _as_told(readings: list[_Reading], strips: Strips) -> list[_Reading]:
    """Those that the user's corrections allow; and of them, those that use a corrected cell."""
    told = {place: role for sheet in strips.sheets for place, role in sheet.told.items()}
    allowed = (
        [
            reading
            for reading in readings
            if all(told.get(place.cell, role) == role for role, places in reading.ranges for place in places)
        ]
        if told
        else readings
    )
    return [reading for reading in allowed if not reading.cells.isdisjoint(told)] or allowed


def recognise(strips: Strips, found: Inputs) -> Recognised:
    cases, copies, loads, lists = found
    statements = statements_of(strips.sheets)
    has_times = any(
        s.meaning == "t" and any(o.meaning in CHANCES for o in strips.beside(s)) for s in strips.upright
    )
    if cases and not has_times and not any(case.study for case in cases):
        cases = with_implied_load(
            cases, [figure for claim in statements.claims.values() for figure in claim.readings]
        )
    inputs = {place for case in cases for place in case.cells} | {copy.figure.place for copy in copies}
    quantities = {case: Quantities(case) for case in cases}
    fits = fit_columns(strips, list(quantities.values()), inputs)
    blocks = find_tables(strips, fits, inputs)
    rates = [block for block in blocks if block.one("rate")]
    tables = [list(parts_of(block)) for block in blocks if not block.one("rate")]
    fitted = {place for strip in fits for place in strip.places} - inputs
    listed = set[Place]().union(*(case.cells for case in cases), *filter(fitted.isdisjoint, lists))
    return Recognised(strips, cases, copies, listed, loads, quantities, statements, fits, rates, tables)
