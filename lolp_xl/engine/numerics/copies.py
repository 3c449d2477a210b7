"""A study's indices with any number of copies of a plant, without a study for each number.

What the copies give is independent of the fleet, so LOLE = Σ P(they give a) × LOLE(the fleet, load − a),
and EENS likewise. One pass over the fleet's tables serves every a.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import islice

import numpy as np

from lolp_xl.engine.chronology import Chronology, forecast_loads
from lolp_xl.engine.copt import OutageTable, rounded, tables_by_recursion
from lolp_xl.engine.indices import HOURS_PER_DAY
from lolp_xl.engine.numerics.decimals import difference
from lolp_xl.engine.reserve import Moment, Reserves, total_capacity
from lolp_xl.engine.system import Fleet, Floats, Study
from lolp_xl.engine.work import paced

_LOADS_AT_ONCE = 1_200_000  # for one fleet, whose look-ups take several arrays of that size


class Copies:
    """`added(n)` is the study with n copies. A plant is `units` with the same dates, or else an output."""

    def __init__(self, added: Callable[[int], Study], units: Fleet) -> None:
        study = added(0)
        self._added, self._time, self._units = added, Chronology.of(study), rounded(units, study.rules.step)
        self._supply = np.array([total_capacity(fleet) for fleet in self._time.fleets])[
            self._time.fleet_of_value
        ]
        self._at_level: dict[Callable[..., Floats], dict[float, float]] = defaultdict(dict)
        first, end = (units[0].in_service, units[0].retired) if units else (None, None)
        self._is_there = self._time.day >= (0 if first is None else study.day_index(first))
        self._is_there &= self._time.day < (math.inf if end is None else study.day_index(end))

    def lole_days(self, most: int) -> list[float]:
        """With 0 to `most` copies. The far tail is left out, so a tiny figure may have lost digits."""
        return self._mixed(most, Chronology.loss_probability)

    def eens(self, most: int) -> list[float]:
        return [HOURS_PER_DAY * energy for energy in self._mixed(most, Chronology.shortfall)]

    def reserves(self, copies: int) -> Reserves:
        """Without N-1 and N-2, and with no output apart from the net load."""
        supply = self._supply + copies * total_capacity(self._units) * self._is_there
        load = self._time.central if self._units else self._loads(copies)[len(self._time.loads) // 2]
        reserve = difference(supply, load)
        margin = float((reserve[load > 0] / load[load > 0]).min()) if load.max() > 0 else None
        at = reserve.argmin()
        tightest = Moment(int(self._time.day[at]), float(f"{supply[at]:.14g}"), float(load[at]))
        return Reserves(tightest, float(load.max()), margin)

    def _loads(self, level: float) -> Floats:
        if self._units:
            return (
                difference(self._time.loads, np.where(self._is_there, level, 0.0))
                if level
                else self._time.loads
            )
        return forecast_loads(self._added(int(level)))

    def _levels(self, most: int) -> list[tuple[Floats, Floats]]:
        """For each number of copies, what they may give and how likely that is. An output gives copies."""
        if not self._units:
            return [(np.array([float(copies)]), np.ones(1)) for copies in range(most + 1)]
        size = sum(unit.count for unit in self._units)
        tables: list[OutageTable] = list(
            islice(tables_by_recursion(self._units * most), size - 1, None, size)
        )
        return [(np.zeros(1), np.ones(1)), *((table.available, table.probability) for table in tables)]

    def _mixed(self, most: int, at_each_load: Callable[[Chronology, bool], Floats]) -> list[float]:
        time, mixtures = self._time, self._levels(most)
        known, at_once = (
            self._at_level[at_each_load],
            max(min(len(time.fleets), 3) * _LOADS_AT_ONCE // time.loads.size, 1),
        )
        levels = sorted({level for powers, _ in mixtures for level in powers.tolist()} - known.keys())
        for first in paced(range(0, len(levels), at_once)):
            part = levels[first : first + at_once]
            values = at_each_load(replace(time, loads=np.concatenate(list(map(self._loads, part)))), False)
            sums = values.sum(axis=1).reshape(len(part), -1) @ time.weights * time.value_days
            known |= zip(part, sums.tolist(), strict=True)
        return [float([known[level] for level in powers.tolist()] @ chances) for powers, chances in mixtures]
