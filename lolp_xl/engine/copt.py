"""The capacity outage probability table."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lolp_xl.engine.cache import BoundedCache
from lolp_xl.engine.convolution import add_to_rows, convolve_on_grid, span, stride_of
from lolp_xl.engine.decimals import needed_capacity, round_to_step
from lolp_xl.engine.limits import MAX_TABLE_ROWS
from lolp_xl.engine.model import Fleet, Floats, Ints, State, Ties
from lolp_xl.engine.ticks import TickUnit, in_ticks
from lolp_xl.messages import InputError

_GRID_POINTS_PER_ROW = 16  # a point of a full grid costs about a sixteenth of sorting a row


@dataclass(frozen=True, eq=False)
class OutageTable:
    """A row for each outage that can occur, by rising outage. A unit of power is `scale` ticks."""

    scale: int
    capacity_ticks: int
    outage_ticks: Ints
    probability: Floats

    def __len__(self) -> int:
        return len(self.probability)

    @property
    def capacity(self) -> float:
        return self.capacity_ticks / self.scale

    @property
    def outage(self) -> Floats:
        return self.outage_ticks / float(self.scale)

    @property
    def available(self) -> Floats:
        return (self.capacity_ticks - self.outage_ticks) / float(self.scale)

    @property
    def cumulative(self) -> Floats:
        """The probability of this row's outage or more."""
        return self._cumulative_then_zero[:-1]

    @cached_property
    def _cumulative_then_zero(self) -> Floats:
        # Summed from the last row up: subtracting from 1 would destroy the tail.
        cumulative = np.zeros(len(self) + 1)
        np.cumsum(self.probability[::-1], out=cumulative[-2::-1])
        cumulative[0] = 1.0
        return np.minimum(cumulative, 1.0, out=cumulative)

    def first_loss_row(self, load: Floats, ties: Ties) -> Ints:
        """For each load, the first row that cannot carry it; len(self) if every row can."""
        needed = np.minimum(np.ceil(needed_capacity(load, ties) * self.scale), 2.0 * self.capacity_ticks + 1)
        reserve = self.capacity_ticks - np.maximum(needed, 0).astype(np.int64)
        return np.searchsorted(self.outage_ticks, reserve, side="right")

    def loss_probability(self, load: Floats, ties: Ties = "ok") -> Floats:
        return self._cumulative_then_zero[self.first_loss_row(load, ties)]

    def shortfall(self, load: Floats) -> Floats:
        """For each load, the expected power that is not served."""
        # The expected outage beyond each row is the area under the cumulative column from there on.
        slices = self.cumulative[1:] * (np.diff(self.outage_ticks) / float(self.scale))
        beyond = np.append(np.cumsum(slices[::-1])[::-1], [0.0, 0.0])
        row = self.first_loss_row(load, "ok")
        available = (self.capacity_ticks - self.outage_ticks.take(row, mode="clip")) / float(self.scale)
        return beyond[row] + np.maximum(load - available, 0) * self._cumulative_then_zero[row]


_tables: BoundedCache[OutageTable] = BoundedCache(room=2_000_000, size=len)


def outage_table(fleet: Fleet) -> OutageTable:
    """The exact table of all these units, whatever their dates."""
    return _tables.get(fleet, lambda: _build(fleet))


def _build(fleet: Fleet) -> OutageTable:
    scale, units = in_ticks(fleet)
    units = [unit for unit in units if unit.copies]
    # Round capacities first: they fill a coarse grid, and the few with long decimals are added row by row.
    units.sort(key=lambda unit: (-math.gcd(scale, *unit.outages), unit.outages, unit.probabilities))
    capacity_ticks = sum(unit.capacity * unit.copies for unit in units)
    on_grid, stride, most_rows = _plan(units)
    if most_rows > MAX_TABLE_ROWS:
        step = step_for(capacity_ticks / scale, MAX_TABLE_ROWS // 10)
        raise InputError("engine.too_many_rows", limit=MAX_TABLE_ROWS, step=step)

    outages, probability = np.zeros(1, dtype=np.int64), np.ones(1)
    if on_grid:
        outages, probability = convolve_on_grid(units[:on_grid], stride)
    for unit in units[on_grid:]:
        for _ in range(unit.copies):
            outages, probability = add_to_rows(outages, probability, unit)
    return OutageTable(scale, capacity_ticks, outages, probability)


def _plan(units: list[TickUnit]) -> tuple[int, int, int]:
    """How many of the first units go on a full grid, its stride, and the most rows the table can have."""
    on_grid, grid_stride = 0, 1
    stride = total_span = 0
    most_rows = rows_before_kind = 1
    copies: Counter[tuple[int, ...]] = Counter()
    for number, unit in enumerate(units, 1):
        if unit.outages not in copies:
            rows_before_kind = most_rows
        copies[unit.outages] += unit.copies
        stride = math.gcd(stride, stride_of(unit))
        total_span += span(unit) * unit.copies
        points = total_span // (stride or 1) + 1
        # n units with the same s outages make C(n + s − 1, n) rows, not s^n.
        alike = copies[unit.outages]
        most_rows = min(points, rows_before_kind * math.comb(alike + len(unit.outages) - 1, alike))
        if points <= min(MAX_TABLE_ROWS, _GRID_POINTS_PER_ROW * (most_rows + 1000)):
            on_grid, grid_stride = number, stride or 1
    return on_grid, grid_stride, most_rows


def step_for(capacity: float, rows: int) -> float:
    """The finest power of ten on which this capacity makes no more than these rows."""
    return float(10.0 ** math.ceil(math.log10(capacity / rows)))


def rounded(fleet: Fleet, step: float | None) -> Fleet:
    """The fleet with each capacity and derating on the nearest multiple of `step`."""
    if step is None:
        return fleet
    return tuple(
        replace(
            unit,
            capacity=round_to_step(unit.capacity, step),
            deratings=tuple(State(round_to_step(lost, step), chance) for lost, chance in unit.deratings),
        )
        for unit in fleet
    )
