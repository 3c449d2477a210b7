"""A fleet in whole ticks of capacity, in which sums and comparisons are exact."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lolp_xl.engine.decimals import to_ticks
from lolp_xl.engine.model import Unit


class TickUnit(NamedTuple):
    capacity: int
    outages: tuple[int, ...]  # rising, and distinct
    probabilities: tuple[float, ...]
    copies: int = 1


def in_ticks(units: Sequence[Unit]) -> tuple[int, list[TickUnit]]:
    """The ticks in one unit of power, and the units on that grid."""
    powers = [unit.capacity for unit in units] + [state.outage for unit in units for state in unit.deratings]
    scale, ticks = to_ticks(powers, sum([unit.capacity * (unit.count or 1) for unit in units]))
    derated = iter(ticks[len(units) :])
    return scale, [_on_grid(unit, capacity, derated) for unit, capacity in zip(units, ticks, strict=False)]


def _on_grid(unit: Unit, capacity: int, derated: Iterator[int]) -> TickUnit:
    """Takes the ticks of the unit's deratings from `derated`."""
    rate = unit.forced_outage_rate
    if capacity and 0 < rate < 1 and not unit.deratings:
        return TickUnit(capacity, (0, capacity), (1.0 - rate, rate), unit.count)
    states = [(next(derated), state.probability) for state in unit.deratings]
    merged: dict[int, float] = {}
    for outage, probability in sorted([(0, unit.full_probability), *states, (capacity, rate)]):
        if probability > 0:
            merged[outage] = merged.get(outage, 0.0) + probability
    return TickUnit(capacity, tuple(merged), tuple(merged.values()), unit.count)
