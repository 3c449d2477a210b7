"""A fleet in whole ticks of capacity, in which sums and comparisons are exact."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from lolp_xl.engine.decimals import to_ticks
from lolp_xl.engine.model import State, Unit


class TickUnit(NamedTuple):
    capacity: int
    outages: tuple[int, ...]  # rising, and distinct
    probabilities: tuple[float, ...]
    copies: int = 1


def in_ticks(units: Sequence[Unit]) -> tuple[int, list[TickUnit]]:
    """The ticks in one unit of power, and the units on that grid."""
    states = [unit.states for unit in units]
    powers = [unit.capacity for unit in units] + [state.outage for row in states for state in row]
    scale, ticks = to_ticks(powers, sum(unit.capacity * max(unit.count, 1) for unit in units))
    outages = iter(ticks[len(units) :])
    return scale, [
        TickUnit(capacity, *_merged(tuple(islice(outages, len(row))), row), unit.count)
        for unit, capacity, row in zip(units, ticks, states, strict=False)
    ]


def _merged(outages: tuple[int, ...], states: tuple[State, ...]) -> tuple[tuple[int, ...], tuple[float, ...]]:
    if len(outages) == 2 and outages[0] < outages[1]:
        return outages, (states[0].probability, states[1].probability)
    merged: dict[int, float] = {}
    for outage, state in sorted(zip(outages, states, strict=True)):
        merged[outage] = merged.get(outage, 0.0) + state.probability
    return tuple(merged), tuple(merged.values())
