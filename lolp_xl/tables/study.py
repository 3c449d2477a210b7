"""Reads the units, the load and the schedule into one study.

Each function puts every problem, assumption and reading into the log, then raises the first error.
"""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from typing import TypeVar

import numpy as np

from lolp_xl.engine.model import Fleet, Load, LoadSeries, Rules, Storage, Study
from lolp_xl.messages import InputError, Message
from lolp_xl.tables.cells import Table
from lolp_xl.tables.heading_row import find_heading, heading_at
from lolp_xl.tables.layout import find_layout
from lolp_xl.tables.load import LoadRead, read_load, read_values
from lolp_xl.tables.load_classes import LONGEST_YEAR, SHORTEST_YEAR
from lolp_xl.tables.load_columns import LOAD_MEANINGS, LOADS, columns_named
from lolp_xl.tables.load_points import Points
from lolp_xl.tables.log import Log
from lolp_xl.tables.measures import POWER, converted
from lolp_xl.tables.options import Options
from lolp_xl.tables.placing import check_days
from lolp_xl.tables.reader import Reader
from lolp_xl.tables.schedule import Entry, read_schedule
from lolp_xl.tables.selection import cases_of, distinct
from lolp_xl.tables.timeline import dated, years_of
from lolp_xl.tables.units import UnitList, read_units, units_layout
from lolp_xl.tables.words import key, listed, quoted

T = TypeVar("T")
Case = tuple[int | None, str | None]

# The peak load as a multiple of the capacity, beyond which one of them must be in another unit.
_FAR_ABOVE, _FAR_BELOW = 100.0, 0.002


@dataclass(frozen=True)
class FleetInput:
    units: Fleet
    storage: tuple[Storage, ...]
    power_unit: str  # "kW", "MW", "GW", or "" if unstated


@dataclass(frozen=True)
class StudyInput:
    study: Study  # its load is in the capacity's unit
    power_unit: str
    storage: tuple[Storage, ...] = ()


def read_fleet(units: Table, options: Options, log: Log, *, rates: bool = True) -> FleetInput:
    """The units alone, whatever their dates. Without `rates` they need no FOR, and get 0."""
    fleet = read_units(units, options, log, rates=rates)
    return FleetInput(fleet.units, fleet.storage, fleet.power_unit)


def read_load_alone(load: Table, options: Options, log: Log) -> StudyInput:
    """A study with no units, whose load is in its own unit."""
    read = read_load(load, options, log, any_year=options.peak is not None)
    return StudyInput(Study((), read.load, (), _rules(options, read), _start(read, options.year)), read.unit)


def read_study(units: Table, load: Table, options: Options, schedule: Table | None, log: Log) -> StudyInput:
    fleet = _attempt(lambda: read_units(units, options, log), log)
    any_year = options.peak is not None or bool(fleet and fleet.year)
    read = _attempt(lambda: read_load(load, options, log, any_year=any_year), log)
    entries = _attempt(lambda: read_schedule(schedule, fleet, options, log), log) if schedule else []
    result = _assemble(fleet, read, entries or [], options) if fleet and read else None
    log.raise_first_error()
    assert fleet and result
    if fleet.storage:
        fleet.reader.warn("study.storage", names=listed(store.name for store in fleet.storage))
    if len(areas := _areas(fleet)) > 1:
        fleet.reader.warn("study.pooled", areas=listed(areas))
    return result


def read_areas(
    units: Table, load: Table, options: Options, schedule: Table | None, log: Log
) -> dict[str, StudyInput]:
    """A study for each area of the units, with the load column whose heading names that area.

    Units of one area, or of none, give one study. `peak` is the areas' highest joint load.
    """
    fleet = _attempt(lambda: read_units(units, options, Log()), Log())
    areas = _areas(fleet) if fleet else []
    if len(areas) < 2:
        own = Log()
        try:
            return {"".join(areas): read_study(units, load, options, schedule, own)}
        finally:
            log.entries += [entry for entry in own.entries if entry.message.key != "study.storage"]
    fleet = read_units(units, options, log)
    if homeless := [unit.name for unit in (*fleet.units, *fleet.storage) if not unit.area]:
        fleet.reader.error("study.blank_area", names=listed(homeless))
    entries = (
        _attempt(lambda: read_schedule(schedule, fleet, options, log), log) if schedule else None
    ) or []
    studies = {}
    for area, own_options in _options_by_area(Reader(load, options, log), areas).items():
        own = Log()
        any_year = options.peak is not None or bool(fleet.year)
        with contextlib.suppress(InputError):
            read = read_load(load, own_options, own, any_year=any_year)
            studies[area] = _assemble(*_part_in(area, fleet, read, entries), replace(options, peak=None))
        said = {repr(entry) for entry in log.entries}
        log.entries += [entry for entry in own.entries if repr(entry) not in said]
    log.raise_first_error()
    return _sharing_peak(studies, options.peak) if options.peak else studies


def cases_in(units: Table, load: Table, options: Options) -> list[Case]:
    """The input's (year, scenario) pairs, by scenario and year. `year=` and `scenario=` narrow them."""
    free = replace(options, year=None, scenario=None)
    of_units = cases_of(units_layout(units, free, Log()))
    of_load = _cases_of_load(load, free)
    cases = [
        (year or load_year, scenario or load_scenario)
        for year, scenario in of_units
        for load_year, load_scenario in of_load
    ]
    chosen = [
        (year or options.year, scenario or options.scenario)
        for year, scenario in dict.fromkeys(cases)
        if not (year and options.year and year != options.year)
        and not (scenario and options.scenario and scenario.casefold() != options.scenario.casefold())
    ]
    order = list(dict.fromkeys(scenario for _, scenario in chosen))
    chosen.sort(key=lambda case: (order.index(case[1]), case[0] or 0))
    return chosen or [(options.year, options.scenario)]


def _cases_of_load(load: Table, options: Options) -> list[Case]:
    layout = _attempt(lambda: find_layout(Reader(load, options, Log()), LOAD_MEANINGS, [LOADS]), Log())
    found: list[Case] = []
    for year, scenario in (cases_of(layout) if layout and layout.rows else None) or [(None, None)]:
        years: list[int | None] = [year]
        if year is None:
            with contextlib.suppress(InputError):  # reading the case itself will report it
                values = read_values(load, replace(options, scenario=scenario), Log())[0]
                years = [*_whole_years(values)] or years if isinstance(values, Points) else years
        found += [(each, scenario) for each in years]
    return found


def _whole_years(points: Points) -> list[int]:
    """The years of a dated load that is longer than one. The midnight that ends it begins no year."""
    points, has_year = dated(points) if points.kind == "coded" else (points, points.kind == "dated")
    days = points.days[points.days > 0]
    if not has_year or not len(days) or days.max() - days.min() <= LONGEST_YEAR:
        return []
    return years_of(days[days < days.max()])


def _attempt(read: Callable[[], T], log: Log) -> T | None:
    """None after an error, so that the other tables are still read and all problems found."""
    try:
        return read()
    except InputError as error:
        if not log.at("error"):
            log.add("error", error.message)
        return None


def _assemble(fleet: UnitList, read: LoadRead, entries: list[Entry], options: Options) -> StudyInput:
    load = _in_unit(read.load, read.unit, fleet.power_unit)
    _check_scale(fleet, read, load, options)
    has_dates = any(isinstance(cell.day, date) for cell in (*fleet.days, *(entry.first for entry in entries)))
    start = _start(read, options.year or fleet.year)
    if start and not read.start and has_dates:
        read.reader.assume("study.starts", day=start)
    study = Study(fleet.units, load, tuple(entry.outage for entry in entries), _rules(options, read), start)
    check_days(study, fleet.days, entries, one_year=options.year is not None)
    return StudyInput(study, fleet.power_unit or read.unit, fleet.storage)


def _start(read: LoadRead, year: int | None) -> date | None:
    year = read.year or year
    return read.start or (date(year, 1, 1) if year else None)


def _rules(options: Options, read: LoadRead) -> Rules:
    is_year = read.days is not None and SHORTEST_YEAR <= read.days <= LONGEST_YEAR
    days = float(options.days or (read.days if read.days and is_year else 365))
    source = "option" if options.days else "load" if is_year else "default"
    read.reader.log.add("assumption", Message(f"study.days_by_{source}", days=days))
    return Rules(
        method=options.method,
        ties=options.ties,
        basis=options.basis,
        curve=options.curve,
        peak=options.peak,
        uncertainty=options.uncertainty,
        step=options.step,
        days_in_year=days,
        criterion=options.criterion,
    )


def _in_unit(load: Load, unit: str, into: str) -> Load:
    load = replace(load, values=converted(load.values, POWER, unit, into))
    if isinstance(load, LoadSeries) and load.output is not None:
        return replace(load, output=converted(load.output, POWER, unit, into))
    return load


def _check_scale(fleet: UnitList, read: LoadRead, load: Load, options: Options) -> None:
    """Catch kW against MW. A load that is merely above the capacity is a valid, bad year."""
    reader = read.reader
    capacity = sum(unit.capacity * unit.count for unit in fleet.units)
    peak = options.peak or float(load.values.max())
    if read.unit and fleet.power_unit and read.unit != fleet.power_unit:
        reader.assume("study.converted", unit=read.unit, into=fleet.power_unit)
    elif bool(read.unit) != bool(fleet.power_unit) and not options.peak:
        (fleet.reader if read.unit else reader).assume("study.same_unit", unit=read.unit or fleet.power_unit)
    if peak == 0:
        reader.warn("study.no_load")
    elif capacity and not _FAR_BELOW < peak / capacity < _FAR_ABOVE:
        if options.peak:
            reader.error("study.peak_scale", peak=peak, capacity=capacity)
        elif read.unit and fleet.power_unit:
            reader.warn("study.far_apart", peak=peak, capacity=capacity, unit=fleet.power_unit)
        else:
            reader.error("study.unstated_scale", peak=peak, capacity=capacity)


def _areas(fleet: UnitList) -> list[str]:
    return distinct([unit.area or None for unit in (*fleet.units, *fleet.storage)])


def _options_by_area(reader: Reader, areas: list[str]) -> dict[str, Options]:
    """Each area's load column, and the outputs whose heading names it."""
    options = reader.options
    heading = find_heading(reader, LOAD_MEANINGS, [(*LOADS, "date", "time")])
    if heading is None and reader.filled_rows:
        heading = heading_at(reader, reader.filled_rows[0], reader.filled_rows[0], ())
    columns = heading.columns if heading else ()
    outputs = {}
    for name in options.subtract:
        found = columns_named(columns, name)
        if not found or not all(any(columns_named([column], area) for area in areas) for column in found):
            reader.stop("study.output_area", name=quoted(name), area=quoted(areas[0]))
        outputs |= {column.index: column for column in found}
    by_area = {}
    for area in areas:
        named = columns_named([column for column in columns if column.index not in outputs], area)
        named = [column for column in named if column.meaning in LOADS] or named
        named = [column for column in named if key(column.rest) == key(area)] or named
        if len(named) != 1:
            reader.stop("study.area_column", area=quoted(area), count=len(named))
        own = tuple(column.text for column in outputs.values() if columns_named([column], area))
        by_area[area] = replace(options, column=named[0].text, subtract=own)
    return by_area


def _part_in(
    area: str, fleet: UnitList, read: LoadRead, entries: list[Entry]
) -> tuple[UnitList, LoadRead, list[Entry]]:
    rows = {row: at for at, row in enumerate(r for r, unit in enumerate(fleet.units) if unit.area == area)}
    storage = tuple(store for store in fleet.storage if store.area == area)
    own = [
        replace(e, outage=replace(e.outage, row=rows[e.outage.row])) for e in entries if e.outage.row in rows
    ]
    return replace(fleet, units=tuple(fleet.units[row] for row in rows), storage=storage), read, own


def _sharing_peak(studies: dict[str, StudyInput], peak: float) -> dict[str, StudyInput]:
    """Scale all areas alike, so that their joint load peaks at `peak`."""
    loads = [read.study.load.values for read in studies.values()]
    same_times = len({len(values) for values in loads}) == 1
    joint = float(np.sum(loads, axis=0).max() if same_times else sum(values.max() for values in loads))
    if joint <= 0:
        raise InputError("engine.no_peak")
    return {
        area: replace(
            read,
            study=replace(
                read.study, rules=replace(read.study.rules, peak=float(values.max()) * peak / joint or None)
            ),
        )
        for (area, read), values in zip(studies.items(), loads, strict=True)
    }
