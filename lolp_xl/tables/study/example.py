"""Finds what is left of a new workbook's example in a study.

The example alone gives a verdict, with a warning that says whose it is. Beside the user's own data it is a
question. workbooks/plain/example_data.py has the same rules as formulas.
"""

import csv
from datetime import date
from functools import cache
from importlib import resources
from typing import NamedTuple

import numpy as np

from lolp_xl.engine.system import Floats, LoadSeries, Unit
from lolp_xl.files.cells import Table
from lolp_xl.messages import Message, catalogue
from lolp_xl.tables.load.reading import LoadRead
from lolp_xl.tables.log import GRAVE, Entry, Kind
from lolp_xl.tables.options.answers import Topic
from lolp_xl.tables.units.unit_list import UnitList

SMALL_EDIT = 3  # units or loads that a learner may change or add, and still have the example
FEWEST_LOADS = 28  # different ones, by which the example's load is known wherever they stand
LOADS_BY_CHANCE = 4  # that a real system of the example's size may share with it, on the same days
FEWEST_IN_COLUMN = 3  # of the example's figures in their order, by which a column is known

_LAST_DAY = date(2024, 12, 31)
_ABOVE_ALL = 3 * GRAVE  # so that it stands under the verdict
_COLUMNS = (  # a unit's figure, and a column of the example that it may come from
    ("capacity", "capacity"),
    ("capacity", "installed"),
    ("forced_outage_rate", "forced_outage_rate"),
    ("mttr_hours", "mttr_hours"),
)
# The published island case has the same units and load. Only it has these dates.
_PUBLISHED_DATES = {date(2024, 5, 15), date(2024, 9, 1)}


class ExampleUnit(NamedTuple):
    name: str
    installed: float
    capacity: float
    forced_outage_rate: float
    mttr_hours: float


def _sample(file: str) -> list[dict[str, str]]:
    source = resources.files("lolp_xl") / "samples" / "island" / file
    return list(csv.DictReader(source.read_text(encoding="utf-8").splitlines()))


@cache
def example_units() -> dict[str, ExampleUnit]:
    """By name, in lower case: a sheet's formulas know no difference."""
    columns = ("installed capacity (MW)", "net capacity (MW)", "FOR", "MTTR (h)")
    return {
        row["name"].lower(): ExampleUnit(row["name"], *(float(row[column]) for column in columns))
        for row in _sample("units.csv")
    }


@cache
def example_load() -> Floats:
    return np.array([float(row["load (MW)"]) for row in _sample("load.csv")])


def doubt_example(fleet: UnitList, read: LoadRead, units: Table, load: Table) -> None:
    """`read` is the load as it was typed, before any growth."""
    if {cell.day for cell in fleet.days} >= _PUBLISHED_DATES:
        return
    is_on_our_sheets = has_our_title(units, "units") or has_our_title(load, "load")
    left = [at for at, unit in enumerate(fleet.units) if _is_example(unit, is_on_our_sheets)]
    has_example_units = _are_example_units(fleet, left)
    has_example_load = has_loads_left = False
    if left or has_our_title(load, "load") or _is_pasted_over(read):
        has_example_load = is_example_load(read.load.values)
        has_loads_left = not has_example_load and _has_loads_left(read)
        has_example_load = has_example_load and (bool(left) or has_our_title(load, "load"))

    if has_example_units and has_example_load:
        warning = Entry("warning", Message("study.example"), gravity=_ABOVE_ALL, kind=Kind.EXAMPLE)
        fleet.reader.log.entries.append(warning)
        return
    # All have one answer, so only the first is worded: what was pasted over comes before what was not.
    if left and not has_example_units:
        row = fleet.rows[left[0]]
        at, name = (row, min(fleet.reader.filled(row))), fleet.units[left[0]].name
        fleet.reader.ask(Topic.EXAMPLE, "study.example_units_left", at, name=name, count=len(left))
    if is_on_our_sheets and not left and (column := _column_left(fleet)):
        fleet.reader.ask(Topic.EXAMPLE, "study.example_column_left", column=Message(f"study.of_{column}"))
    if has_loads_left:
        read.reader.ask(Topic.EXAMPLE, "study.example_loads_left", last=float(example_load()[-1]))
    if has_example_units:
        fleet.reader.ask(Topic.EXAMPLE, "study.example_units")
    if has_example_load:
        read.reader.ask(Topic.EXAMPLE, "study.example_load")


def has_our_title(table: Table, role: str) -> bool:
    """As an input sheet of any format has. Whoever passes a file of their own means what it holds."""
    return bool(table.rows) and table.rows[0][0] in catalogue("workbook")[f"{role}_title"].values()


def _is_example(unit: Unit, is_on_our_sheets: bool) -> bool:
    """By its name and capacity. Where the titles were pasted over, also by its MTTR."""
    own = example_units().get(unit.name.lower())
    if own is None or unit.capacity not in (own.capacity, own.installed):
        return False
    return is_on_our_sheets or unit.mttr_hours == own.mttr_hours


def _are_example_units(fleet: UnitList, left: list[int]) -> bool:
    """But for a small edit. That is no list pasted from the top, and adds no more than the example has."""
    others = [unit for at, unit in enumerate(fleet.units) if at not in left] if left else []
    is_pasted = not any(unit.name.lower() in example_units() for unit in fleet.units[:2])
    if is_pasted or len(others) > SMALL_EDIT or len(others) >= len(left):
        return False
    added = sum(unit.capacity * unit.count for unit in others)
    return added <= sum(unit.capacity for unit in example_units().values())


def _column_left(fleet: UnitList) -> str | None:
    """The figure that the first units all have from the example, as after pasting too few columns."""
    for figure, column in _COLUMNS:
        typed = [getattr(unit, figure) for unit in fleet.units[: len(example_units())]]
        given = [getattr(unit, column) for unit in example_units().values()][: len(typed)]
        if typed == given and len(typed) >= FEWEST_IN_COLUMN and len(set(typed)) > 1:
            return figure
    return None


def is_example_load(values: Floats) -> bool:
    if len(values) > len(example_load()) + SMALL_EDIT:
        return False
    known = values[np.isin(values, example_load())]
    return len(values) - len(known) <= SMALL_EDIT and len(set(known.tolist())) >= FEWEST_LOADS


def _has_loads_left(read: LoadRead) -> bool:
    values, example = read.load.values, example_load()
    count = min(len(values), len(example))
    in_place = int(np.count_nonzero(values[:count] == example[:count]))
    return in_place > LOADS_BY_CHANCE or _holds_last_load(read)


def _is_pasted_over(read: LoadRead) -> bool:
    """From the sheet's first cell on, so that its title is gone too."""
    return _holds_last_load(read) and read.load.values[0] != example_load()[0]


def _holds_last_load(read: LoadRead) -> bool:
    """A year of 365 days leaves just this one of the example's 366. Its date may sort it to the front."""
    load, last = read.load, example_load()[-1]
    if load.values[-1] == last:
        return True
    if not (read.start and isinstance(load, LoadSeries) and load.day is not None):
        return False
    at = int(np.searchsorted(load.day, (_LAST_DAY - read.start).days))
    return read.start <= _LAST_DAY and at < len(load.values) and load.values[at] == last
