"""The deterministic checks that go beside LOLP: reserve margin, N-1 and N-2."""

import heapq
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from lolp_xl.engine.fleet_calendar import fleet_calendar
from lolp_xl.engine.load_duration import demand, highest_of_each_day
from lolp_xl.engine.numerics.decimals import difference
from lolp_xl.engine.periods import periods
from lolp_xl.engine.slots import with_every_slot
from lolp_xl.engine.system import Fleet, Floats, LoadSeries, Study


def total_capacity(fleet: Fleet) -> float:
    """Σ capacity × count, without floating-point noise in its last digits."""
    return float(f"{sum(unit.capacity * unit.count for unit in fleet):.14g}")


def planned_capacity(study: Study) -> Floats:
    """At each value of a load in time order: what its fleet gives when no unit has failed."""
    assert isinstance(study.load, LoadSeries) and study.load.day is not None
    calendar = fleet_calendar(study)
    return np.array(list(map(total_capacity, calendar.fleets)))[calendar.fleet_of_values(study.load.day)]


def largest_units(fleet: Fleet) -> tuple[float, float]:
    """The capacities of the largest unit and the next, 0 where there is none."""
    first, second = heapq.nlargest(
        2, [0.0, 0.0, *(u.capacity for u in fleet for _ in range(min(u.count, 2)))]
    )
    return first, second


@dataclass(frozen=True)
class Moment:
    """One load value and the fleet that meets it. Its figures belong together: they add up."""

    day: int | None  # of the study, from 0; None for a load with no calendar
    capacity: float
    net_load: float  # the load less `output`
    output: float = 0.0  # of solar, wind and reservoirs
    largest_units: tuple[float, float] | None = None  # None for a ready-made outage table
    place: int = 0  # among the loads of `with_every_slot`

    @property
    def load(self) -> float:
        return _less(self.net_load, -self.output)

    @property
    def reserve(self) -> float:
        return _less(self.capacity, self.net_load)

    @property
    def margin(self) -> float | None:
        return self.reserve / self.net_load if self.net_load > 0 else None

    def after_losses(self, count: int) -> float | None:
        """The reserve without the largest unit (N-1), or the two largest (N-2)."""
        if self.largest_units is None:
            return None
        return _less(self.capacity, self.net_load + sum(self.largest_units[:count]))


def _less(power: float, other: float) -> float:
    return float(difference(np.array([power]), other)[0])


@dataclass(frozen=True)
class Reserves:
    """With a changing fleet these extremes of the year fall on different days, so they do not add up."""

    tightest: Moment  # of the lowest reserve
    peak: float  # the highest net load
    margin: float | None  # the lowest reserve / net load; None without a positive load
    largest_unit: float | None = None  # None for a ready-made outage table, as are the two below
    after_one_loss: float | None = None  # the lowest N-1
    after_two_losses: float | None = None  # the lowest N-2

    @property
    def reserve(self) -> float:
        return self.tightest.reserve


def reserves(study: Study) -> Reserves:
    """reserve = capacity − net load, and margin = reserve / net load.

    N-1 is the reserve less the largest unit, and N-2 less the two largest. The margin is a share; the rest
    are powers. Source: Billinton and Allan, section 2.1, on deterministic criteria.
    """
    moments = _peak_of_each_fleet(study)
    capacity, peak = np.array([(moment.capacity, moment.net_load) for moment in moments]).T
    reserve = difference(capacity, peak)
    margin = float((reserve[peak > 0] / peak[peak > 0]).min()) if peak.max() > 0 else None
    common = moments[reserve.argmin()], float(peak.max()), margin
    if moments[0].largest_units is None:
        return Reserves(*common)
    first, second = np.array([moment.largest_units for moment in moments]).T
    one, two = difference(capacity, peak + first), difference(capacity, peak + first + second)
    return Reserves(*common, float(first.max()), float(one.min()), float(two.min()))


def _peak_of_each_fleet(study: Study) -> list[Moment]:
    """The highest net load that each fleet meets, the earliest day first."""
    study = with_every_slot(study)
    load, outputs = demand(study.load, study.rules), subtracted_output(study)
    days = load.day if isinstance(load, LoadSeries) else None
    is_table = any(unit.is_whole_fleet for unit in study.units)
    moments = []
    for part in periods(study):
        at = load.values.argmax() if part.places is None else part.places[load.values[part.places].argmax()]
        day = None if days is None else int(days[at])
        largest = None if is_table else largest_units(part.fleet)
        moments.append(
            Moment(day, total_capacity(part.fleet), part.peak, float(outputs[at]), largest, int(at))
        )
    return sorted(moments, key=lambda moment: moment.day or 0)


def subtracted_output(study: Study) -> Floats:
    """What solar, wind and reservoirs have taken off each of the loads that the study counts."""
    load, rules = study.load, with_every_slot(study).rules
    if not isinstance(load, LoadSeries) or load.output is None:
        return np.zeros(len(demand(load, rules).values))
    if rules.basis == "all" or load.day is None:
        return load.output
    net_loads = demand(load, replace(rules, basis="all")).values
    return load.output[highest_of_each_day(load.day, net_loads)]


def highest_load(study: Study) -> tuple[float, int | None]:
    """The peak before any output is taken off, and its day if the load has days."""
    load = replace(study.load, output=None) if isinstance(study.load, LoadSeries) else study.load
    load = demand(load, study.rules)
    at = load.values.argmax()
    day = int(load.day[at]) if isinstance(load, LoadSeries) and load.day is not None else None
    return float(load.values[at]), day


def critical_days(study: Study) -> dict[Moment, list[str]]:
    """Where the margin, N-1 and N-2 are lowest, if that is not where the reserve is."""
    moments = _peak_of_each_fleet(study)
    tightest = min(moments, key=lambda moment: moment.reserve)
    measures: dict[str, Callable[[Moment], float]] = {
        "margin": lambda moment: np.inf if moment.margin is None else moment.margin,
        "one_loss": lambda moment: moment.after_losses(1) or 0.0,
        "two_losses": lambda moment: moment.after_losses(2) or 0.0,
    }
    days: dict[Moment, list[str]] = {}
    for figure, measure in measures.items():
        if (lowest := min([tightest, *moments], key=measure)) is not tightest:
            days.setdefault(lowest, []).append(figure)
    return days
