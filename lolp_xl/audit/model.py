"""The author's units, load and rules, for each year or scenario that a workbook works out."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Literal, NamedTuple

from lolp_xl.audit.places import Place, address_of
from lolp_xl.audit.read import vocabulary
from lolp_xl.audit.read.sheet import last_digit
from lolp_xl.audit.roles import Role
from lolp_xl.engine.system import Fleet, Load, LoadSeries, PlannedOutage, Rules, Study
from lolp_xl.files.cells import Rows, Table
from lolp_xl.messages import Message

_MOST_NAMED = 6  # ranges in one sentence
_ROUNDED_RATE = 1e-3  # a FOR with this last digit or a finer one is a result; 0.05 is a choice
_ROUNDED_IN_PRINT = 1e-4  # a list beside its calculation hides digits only from here on
SHORTEST_YEAR = 360  # days: twelve months of thirty

# How little a load's words speak for it. Its numbers must make up for that.
HEADED, LESS_LIKELY, TITLED, UNNAMED = 0.0, 0.3, 0.5, 1.0

Ranges = tuple[tuple[Role, tuple[Place, ...]], ...]


class _FoundList(Table):
    """The user never sees this table, so a message names its `source`: the capacities in the workbook."""

    def address(self, row: int, column: int) -> str:
        return self.source

    def place(self, row: int, column: int) -> Message:
        return Message("cells.address", table=Message("cells.role_units"), address=self.source)


@dataclass(frozen=True, eq=False)
class _Found:
    ranges: Ranges = field(default=(), kw_only=True)  # none if the user gave it
    label: str = field(default="", kw_only=True)  # its headings and caption

    @cached_property
    def cells(self) -> frozenset[Place]:
        return frozenset(place for _, places in self.ranges for place in places)

    @property
    def addresses(self) -> list[str]:
        return list(dict.fromkeys(address_of(places) for _, places in self.ranges))[:_MOST_NAMED]

    @property
    def year(self) -> str:
        years = set(vocabulary.YEAR.findall(self.label))
        return years.pop() if len(years) == 1 else ""

    def dated(self, sentence: Message) -> Message:
        return Message("audit.in_year", year=self.year, sentence=sentence) if self.year else sentence


@dataclass(frozen=True, eq=False)
class FleetReading(_Found):
    """One way to read a unit list. Its ranges begin with the capacities."""

    units: Fleet
    rate_cells: Mapping[str, Place] = field(default_factory=dict)  # by the unit's name
    is_headed: bool = True  # otherwise only its numbers can speak for it
    basis: str = ""  # "installed" or "net", if its heading says
    whole: "FleetReading | None" = field(default=None, repr=False)  # the list that this is a part of

    @property
    def power_unit(self) -> str:
        return {"kw": "kW", "mw": "MW", "gw": "GW"}.get(vocabulary.power_unit(self.label), "")

    def as_table(self) -> Table:
        headings = ["name", f"capacity {self.power_unit}", "count", "FOR"]
        rows: Rows = [[unit.name, unit.capacity, unit.count, unit.forced_outage_rate] for unit in self.units]
        return _FoundList([headings, *rows], "units", address_of(self.ranges[0][1]))


@dataclass(frozen=True, eq=False)
class LoadReading(_Found):
    """One way to read a load. Its ranges begin with the powers."""

    load: Load
    kind: Literal["values", "classes", "curve", "implied"]
    period: float = 0.0  # what its values or its classes count up to, as 365, 24 or 8760
    doubt: float = HEADED
    schedule: tuple[PlannedOutage, ...] = ()
    start: date | None = None

    @property
    def is_headed(self) -> bool:
        return self.doubt <= LESS_LIKELY

    @cached_property
    def powers(self) -> frozenset[Place]:
        return frozenset(self.ranges[0][1] if self.ranges else ())

    @property
    def peak(self) -> float:
        return float(self.load.values.max())

    @property
    def year_days(self) -> float | None:
        per_day = values_per_day(self.period)
        return self.period / per_day if per_day else None

    def scaled(self, factor: float) -> "LoadReading":
        return replace(self, load=replace(self.load, values=(self.load.values * factor).round(9)))


class OutageHours(NamedTuple):
    outage: float
    service: float | None


@dataclass(frozen=True, eq=False)
class Case:
    fleet: Fleet
    rules: Rules
    power_unit: str = ""
    study: Study | None = None  # None without the load
    other_fleet: Fleet = ()  # with the other capacity column, if the unit list has two
    other_capacity: str = ""  # "installed" or "net"
    other_weights: Study | None = None  # with class probabilities as typed, if the study scales them
    class_totals: tuple[float, ...] = ()  # the days or hours that the load classes may add up to
    hours: Mapping[str, OutageHours] = field(default_factory=dict)  # by the key of the unit's name
    is_borne_out: bool = True  # False if the load is a guess, from which nothing may be accused
    found_units: FleetReading | None = None
    found_load: LoadReading | None = None

    @property
    def _found(self) -> list[_Found]:
        return [found for found in (self.found_load, self.found_units) if found]

    @cached_property
    def cells(self) -> frozenset[Place]:
        """Where in the workbook the inputs were found."""
        return frozenset(place for found in self._found for place in found.cells)

    @cached_property
    def year(self) -> str:
        return next((found.year for found in self._found if found.year), "")

    @property
    def is_sure(self) -> bool:
        """Whether its units were given, or stand under plain headings."""
        return not self.found_units or self.found_units.is_headed

    @property
    def periods(self) -> tuple[float, ...]:
        """What a time may be counted out of: the load's values, or its classes' days or hours."""
        load = self.study and self.study.load
        return (len(load.values),) if isinstance(load, LoadSeries) else self.class_totals

    @property
    def rate_step(self) -> float:
        """The last digit of the listed FORs, if the author may have worked with more digits; else 0."""
        step = min(last_digit(unit.forced_outage_rate) for unit in self.fleet)
        return step if step <= (_ROUNDED_IN_PRINT if self.cells else _ROUNDED_RATE) else 0.0

    def readings(self) -> Iterator[Message]:
        """How the units and the load were read, where the audit found them itself."""
        fleet, load = self.found_units and (self.found_units.whole or self.found_units), self.found_load
        if fleet and fleet.cells:
            rates, count = [u.forced_outage_rate for u in fleet.units], sum(u.count for u in fleet.units)
            capacity = capacity_of(fleet.units)
            details = {"count": count, "capacity": capacity, "low": min(rates), "high": max(rates)}
            yield fleet.dated(Message("audit.read_units", cells=fleet.addresses, **details))
        if load:
            count, low = len(load.load.values), float(load.load.values.min())
            details = {"count": count, "low": low, "peak": load.peak}
            yield load.dated(Message(f"audit.read_{load.kind}", cells=load.addresses, **details))

    def with_fleet(self, fleet: Fleet) -> "Case":
        return replace(self, fleet=fleet, study=self.study and replace(self.study, units=fleet))

    def with_rates(self, rates: Mapping[str, float]) -> "Case":
        """The same, with these units' FORs put right."""
        if all(rates.get(u.name, u.forced_outage_rate) == u.forced_outage_rate for u in self.fleet):
            return self

        def mended(fleet: Fleet) -> Fleet:
            return tuple(
                replace(u, forced_outage_rate=rates.get(u.name, u.forced_outage_rate)) for u in fleet
            )

        study = self.study and replace(self.study, units=mended(self.study.units))
        return replace(self, fleet=mended(self.fleet), other_fleet=mended(self.other_fleet), study=study)


def values_per_day(count: float) -> int:
    """If so many days, hours or half hours make a year; otherwise 0."""
    return next((n for n in (1, 24, 48) if count / n in range(SHORTEST_YEAR, 367)), 0)


def capacity_of(fleet: Fleet) -> float:
    return sum(unit.capacity * unit.count for unit in fleet)
