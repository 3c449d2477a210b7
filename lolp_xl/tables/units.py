"""Reads the list of generating units."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from lolp_xl.engine.limits import MAX_UNITS
from lolp_xl.engine.model import Day, Fleet, Floats, Storage, Unit
from lolp_xl.tables.body import SUM_LABEL
from lolp_xl.tables.cells import Table
from lolp_xl.tables.dates import is_before, read_days
from lolp_xl.tables.heading_row import Column, find_heading, is_word, unit_in_titles
from lolp_xl.tables.headings import bare
from lolp_xl.tables.layout import Layout, bare_block, find_layout, layout_under
from lolp_xl.tables.log import Log
from lolp_xl.tables.measures import ENERGY, POWER, converted
from lolp_xl.tables.numbers import read_numbers, read_shares
from lolp_xl.tables.options import Options
from lolp_xl.tables.reader import At, Reader
from lolp_xl.tables.selection import choose_case, labels_of, sheet_reader
from lolp_xl.tables.unit_names import (
    NAME_MEANINGS,
    Names,
    check_count_is_no_product,
    name_columns,
    read_counts,
    read_names,
    warn_of_doubles,
)
from lolp_xl.tables.unit_rates import RATE_MEANINGS, Rates, read_deratings, read_rates
from lolp_xl.tables.whole_fleet import TABLE_MEANINGS, read_whole_fleet
from lolp_xl.tables.words import cell_text, is_none, listed

CAPACITIES = ("net_capacity", "installed_capacity", "capacity", "supply_capacity")
UNIT_MEANINGS = (
    *NAME_MEANINGS,
    *CAPACITIES,
    *RATE_MEANINGS,
    *("count", "derating", "derating_probability", "in_service", "retired"),
    *("year", "scenario", "area", "energy", "efficiency"),
)


class DayCell(NamedTuple):
    """A typed day, kept with its cell until the load shows whether it can be placed."""

    reader: Reader
    at: At
    day: Day


@dataclass(frozen=True)
class UnitList:
    reader: Reader
    units: Fleet
    power_unit: str
    names: Names
    storage: tuple[Storage, ...] = ()
    year: int | None = None  # that of its rows, if the table has a year column
    days: list[DayCell] = field(default_factory=list)

    @property
    def with_storage(self) -> list[Unit | Storage]:
        return [*self.units, *self.storage]


def read_units(table: Table, options: Options, log: Log, *, rates: bool = True) -> UnitList:
    """The units of the chosen year and scenario. Without `rates`, every FOR is 0. Raises InputError."""
    layout = units_layout(table, options, log, rates=rates)
    reader = layout.reader
    if not layout.heading.has(*CAPACITIES):
        whole, power_unit = read_whole_fleet(layout)
        return UnitList(reader, (whole,), power_unit, Names([]))
    all_rows = layout.rows
    year = choose_case(layout)
    rows = layout.rows
    if len(rows) > MAX_UNITS:
        reader.stop("units.too_many", count=len(rows), limit=MAX_UNITS)
    naming, count_column = name_columns(layout, may_count=True)
    counts = read_counts(layout, count_column)
    capacity_column = _capacity_column(layout)
    unstated = unit_in_titles(layout.titles) or _unit_of_neighbour(layout) or options.power_unit or ""
    capacity, power_unit = read_numbers(
        reader,
        capacity_column,
        rows,
        POWER,
        unstated=unstated,
        blank="units.blank_capacity",
    )
    _check_totals(layout, capacity_column, capacity, counts)
    check_count_is_no_product(layout, count_column, counts, capacity)
    energy, efficiency = _storage_figures(layout, power_unit)
    is_absent = (capacity == 0) | (np.array(counts) == 0)
    if rates:
        found = read_rates(layout, needs_rate=~is_absent & np.isnan(energy))
        deratings = read_deratings(layout, capacity, found.forced, power_unit)
    else:
        found = Rates(np.zeros(len(rows)), np.full(len(rows), np.nan), np.full(len(rows), np.nan), [])
        deratings = [()] * len(rows)
    first_days, last_days, day_cells = _service_days(layout)
    areas = _areas(layout)
    all_names = dict(zip(all_rows, read_names(layout, naming, all_rows), strict=True))
    names = [all_names[row] for row in rows]
    warn_of_doubles(layout, naming, names, areas)
    others = (
        "derating",
        "derating_probability",
        "in_service",
        "retired",
        "year",
        "scenario",
        "area",
        "energy",
    )
    used = [*naming, count_column, capacity_column, *found.columns, *layout.all(*others, "efficiency")]
    layout.describe(used, UNIT_MEANINGS)
    reader.stop_if_errors()

    units, storage = [], []
    figures = np.array(
        [capacity, np.nan_to_num(found.forced), found.mttf_hours, found.mttr_hours, energy]
    ).T.tolist()
    for at, (power, rate, mttf, mttr, stored) in enumerate(figures):
        name = names[at] or f"Unit {at + 1}"
        means = (mttf if mttf > 0 else None, mttr if mttr > 0 else None)
        days = (first_days[at], last_days[at])
        if rates and is_absent[at]:
            zero = count_column if count_column and not counts[at] else capacity_column
            reader.warn("units.left_out", (rows[at], zero.index))
        elif stored >= 0:
            share = float(efficiency[at])
            storage.append(Storage(name, power, stored, share, counts[at], rate, *means, *days, areas[at]))
        else:
            units.append(Unit(name, power, rate, counts[at], deratings[at], *days, *means, areas[at]))
    if not units and not (storage and table.role == "candidate"):
        reader.stop("units.no_generator")
    short_names = dict(zip(names, read_names(layout, naming[-1:]), strict=True))
    lookup = Names([unit.name for unit in units], all_names.values(), short_names)
    return UnitList(reader, tuple(units), power_unit, lookup, tuple(storage), year, day_cells)


def units_layout(table: Table, options: Options, log: Log, *, rates: bool = True) -> Layout:
    """The layout of a unit list or of an outage table, with the columns that it cannot do without."""
    needed = [(*CAPACITIES, "outage"), *([(*RATE_MEANINGS, "probability")] if rates else [])]
    meanings = (*UNIT_MEANINGS, *TABLE_MEANINGS)
    reader = sheet_reader(table, options, log, meanings, needed)
    layout = find_layout(reader, UNIT_MEANINGS, needed)
    if layout is None or not layout.heading.has(*CAPACITIES):
        as_table = find_layout(reader, TABLE_MEANINGS, [("probability",)])
        if (
            as_table
            and as_table.heading.has("outage", "available")
            and as_table.heading.has(*TABLE_MEANINGS[2:])
        ):
            layout = as_table
        else:
            layout = _by_unit_alone(layout) or _without_heading(reader, layout)
    if not layout.rows:
        reader.stop("reading.empty")
    heading = layout.heading
    has_pair = all(map(heading.has, ("outage_hours", "service_hours"))) or all(
        map(heading.has, ("mttf", "mttr"))
    )
    if rates and heading.has(*CAPACITIES) and not (heading.has("for", "efor", "energy") or has_pair):
        reader.stop("units.no_rate_column", headings=listed(column.text for column in heading.columns))
    return layout


def _by_unit_alone(layout: Layout | None) -> Layout | None:
    """The layout in which a column headed only "kW" or "MW" is the capacity."""
    powers = [c for c in layout.heading.columns if c.unit in POWER.sizes and not c.meaning] if layout else []
    if layout is None or len(powers) != 1 or bare(powers[0].text) or not layout.heading.has(*RATE_MEANINGS):
        return None
    layout.reader.assume("units.capacity_column", powers[0].at)
    columns = [replace(c, meaning="capacity") if c is powers[0] else c for c in layout.heading.columns]
    heading = replace(layout.heading, columns=tuple(columns))
    return layout_under(layout.reader, heading, [c for c in columns if c.meaning in UNIT_MEANINGS])


def _without_heading(reader: Reader, partly: Layout | None) -> Layout:
    """Capacity and FOR, perhaps after a name; any other table needs its headings."""
    if not reader.filled_rows:
        reader.stop("reading.empty")
    as_load = find_heading(reader, ("load", "day_peak", "night_peak"))
    if as_load and reader.table.role == "units":
        reader.stop("units.is_load", next(column for column in as_load.columns if column.meaning).at)
    if partly and len(partly.heading.columns) > 1 and all(is_word(c.text) for c in partly.heading.columns):
        reader.stop("units.no_capacity_column", headings=listed(c.text for c in partly.heading.columns))
    heading, indices = bare_block(reader)
    if len(heading.columns) > 1:
        reader.stop("units.no_capacity_column", headings=listed(c.text for c in heading.columns))
    first_row = next((row for row in reader.filled_rows if row > heading.last), reader.filled_rows[0])
    has_names = len(indices) == 3 and is_word(reader.cell(first_row, indices[0]))
    if len(indices) != 2 + has_names:
        reader.stop("units.one_column" if len(indices) == 1 else "units.no_heading", count=len(indices))
    meanings = ("name", "capacity", "for")[-len(indices) :]
    columns = [Column(index, first_row, meaning=m) for index, m in zip(indices, meanings, strict=True)]
    reader.assume("units.no_heading_read")
    return layout_under(reader, replace(heading, columns=tuple(columns)), columns)


def _capacity_column(layout: Layout) -> Column:
    reader = layout.reader
    is_net = reader.options.capacity == "net"
    order = CAPACITIES if is_net else ("installed_capacity", "capacity", "net_capacity", "supply_capacity")
    if any(
        not column.rest for column in layout.all(*CAPACITIES)
    ):  # then "Daya Mampu Siang" must state a power
        doubtful = [
            c
            for c in layout.all(*CAPACITIES)
            if c.rest and not c.rest.isdigit() and (c.meaning == "capacity" or c.unit not in POWER.sizes)
        ]
        layout.columns = [column for column in layout.columns if column not in doubtful]
    column = layout.headed(*order)
    assert column is not None
    if others := [other for other in layout.all(*CAPACITIES) if other is not column]:
        reader.assume("units.capacity_chosen", column.at, others=listed(other.text for other in others))
    elif column.rest or (column.text and column.meaning != "capacity"):
        reader.assume("units.capacity_column", column.at)
    if column.meaning == "supply_capacity":
        reader.warn("units.supply_capacity", column.at)
    return column


def _unit_of_neighbour(layout: Layout) -> str:
    """In "Daya Terpasang (kW), Daya Mampu" the second is in kW too."""
    units = {column.unit for column in layout.all(*CAPACITIES) if column.unit in POWER.sizes}
    return units.pop() if len(units) == 1 and not layout.reader.options.power_unit else ""


def _check_totals(layout: Layout, column: Column, capacity: Floats, counts: list[int]) -> None:
    """A row that is skipped as a total must not be a unit with an unlucky name."""
    reader = layout.reader
    if not layout.totals or np.isnan(capacity).any():
        return
    wrong = layout.check_totals(column, layout.rows, capacity, capacity * counts) if layout.is_whole else []
    rates = layout.all(*RATE_MEANINGS)
    for row, label in layout.totals:
        text = cell_text(reader.cell(row, label)).casefold()
        is_complete = any(not is_none(reader.cell(row, rate.index)) for rate in rates)
        if not is_complete or is_none(reader.cell(row, column.index)):
            continue
        if (row, label) in wrong and not SUM_LABEL.fullmatch(text.rstrip(" :")):
            reader.error("units.total_or_unit", (row, label))
        elif not SUM_LABEL.match(text) and row + 1 in layout.rows:
            reader.warn("reading.total_row", (row, label))


def _storage_figures(layout: Layout, power_unit: str) -> tuple[Floats, Floats]:
    """Each row's energy (NaN for a generator), in the capacity's unit × hours, and its efficiency."""
    reader, rows = layout.reader, layout.rows
    energy, efficiency = np.full((2, len(rows)), np.nan)
    column, share_column = layout.headed("energy"), layout.headed("efficiency")
    if share_column and column:
        efficiency = read_shares(reader, share_column, rows)
    elif share_column and layout.all("efficiency") and any(map(is_none, layout.cells(share_column))):
        reader.warn("units.efficiency_alone", share_column.at)
    if column is None:
        return energy, efficiency
    energy, unit = read_numbers(reader, column, rows, ENERGY)
    energy = converted(energy, ENERGY, unit, power_unit and power_unit + "h")
    if share_column is None and (energy > 0).any():
        reader.error("units.energy_alone", column.at)
    for at in np.flatnonzero(np.isnan(energy) & (efficiency > 0)).tolist():
        reader.error("units.no_energy", (rows[at], column.index))
    if share_column:
        for at in np.flatnonzero((energy > 0) & ~(efficiency > 0)).tolist():
            reader.error("units.no_efficiency", (rows[at], share_column.index))
    return np.where(efficiency > 0, energy, np.nan), efficiency


def _service_days(layout: Layout) -> tuple[list[Day | None], list[Day | None], list[DayCell]]:
    reader, rows = layout.reader, layout.rows
    columns = (layout.one("in_service"), layout.one("retired"))
    blanks: list[Day | None] = [None] * len(rows)
    first, last = (read_days(reader, column, rows, coarse=True) if column else blanks for column in columns)
    cells = [
        DayCell(reader, (row, column.index), day)
        for column, days in zip(columns, (first, last), strict=True)
        if column
        for row, day in zip(rows, days, strict=True)
        if day is not None
    ]
    for row, start, end in zip(rows, first, last, strict=True) if cells else ():
        if columns[1] and end is not None and (end == start or is_before(end, start)):
            reader.error("units.retired_early", (row, columns[1].index))
    return first, last, cells


def _areas(layout: Layout) -> list[str]:
    column = layout.one("area")
    return [label or "" for label in labels_of(layout, column)] if column else [""] * len(layout.rows)
