"""LOLE load by load and day by day: the way from the year's figure to one day's own outage table."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lolp_xl.engine.chronology import SAME_RISK, Chronology, forecast_loads
from lolp_xl.engine.fleet_calendar import places_by_fleet
from lolp_xl.engine.indices import HOURS_PER_DAY
from lolp_xl.engine.load_duration import StepCurve, forecasts, highest_of_each_day
from lolp_xl.engine.numerics.cache import kept
from lolp_xl.engine.numerics.rated_units import check_tables
from lolp_xl.engine.periods import Period, periods
from lolp_xl.engine.reserve import total_capacity
from lolp_xl.engine.system import Floats, Ints, LoadClasses, LoadSeries, Study


@dataclass(frozen=True, eq=False)
class LoadRisks:
    """LOLE = Σ probability × duration. Both have a row for each forecast and a column for each load value.

    Where the load has no days, each class or value takes the place of a day.
    """

    time: Chronology
    probability: Floats  # of a loss; by a cumulative method, Σ cumulative P over the rows that fail
    duration_days: Floats  # a year; 0 for a load that does not count

    @cached_property
    def lole_days(self) -> Floats:
        """Each load value's part of LOLE."""
        parts: Floats = (self.probability * self.duration_days).sum(axis=0)
        return parts

    @cached_property
    def supply(self) -> Floats:
        """At each load value, what its fleet gives when no unit has failed."""
        return np.array([total_capacity(fleet) for fleet in self.time.fleets])[self.time.fleet_of_value]

    @cached_property
    def days(self) -> Ints:
        """The study days that have a load."""
        return np.unique(self.time.day)

    def by_day(self, of_values: Floats) -> Floats:
        """For each of `days`, the sum over its load values."""
        return np.add.reduceat(of_values, self.time.day.searchsorted(self.days))

    def tightest_places(self) -> Ints:
        """For each of `days`, the load value with the least reserve, of those that count."""
        time = self.time
        counts = time.counts[len(time.counts) // 2]
        return highest_of_each_day(time.day, counts, time.central - self.supply, time.central)

    def riskiest_day(self) -> int:
        """The day with the largest part of LOLE. Among equals, the least reserve decides, and then time."""
        lole = self.by_day(self.lole_days)
        reserve = (self.supply - self.time.central)[self.tightest_places()]
        return int(self.days[np.where(lole >= lole.max() * SAME_RISK, reserve, np.inf).argmin()])

    def places_of(self, day: int) -> Ints:
        return np.flatnonzero(self.time.day == day)

    def periods_of(self, day: int) -> list[Period]:
        """The day as a study of its own, in time order. Its loads last as long as they do in the year's."""
        time, of_day, parts = self.time, self.places_of(day), []
        for number, among in sorted(places_by_fleet(time.fleet_of_value[of_day]), key=lambda own: own[1][0]):
            at = of_day[among]
            duration = self.duration_days[:, at]
            if duration.any():
                curve = StepCurve(time.loads[:, at][duration > 0], duration[duration > 0])
                parts.append(Period(time.fleets[number], curve, float(time.central[at].max()), places=at))
        # A class may have no share of the time. It still has its table.
        curve = StepCurve(time.central[of_day], np.zeros(len(of_day)))
        return parts or [Period(time.fleets[0], curve, float(curve.values.max()), places=of_day)]


def has_days(study: Study) -> bool:
    return isinstance(study.load, LoadSeries) and study.load.day is not None


@kept(room=2_000_000, size=lambda risks: risks.probability.size)
def load_risks(study: Study) -> LoadRisks:
    """For `curve=steps`, by any method but the cumulants: these have no part of LOLE for a single load."""
    time = Chronology.of(study) if has_days(study) else _in_place_of_days(study)
    duration = time.value_days * time.weights[:, None] * time.counts
    if isinstance(study.load, LoadClasses):
        duration = study.rules.days_in_year * np.outer(time.weights, study.load.weights)
    if study.rules.method == "exact":
        return LoadRisks(time, time.loss_probability(), duration)
    check_tables(study)
    return LoadRisks(time, time.cumulative_sum(), duration)


def _in_place_of_days(study: Study) -> Chronology:
    """Load with no calendar has one fleet, or `periods` refuses it."""
    rules, count = study.rules, len(study.load.values)
    return Chronology(
        fleets=[periods(study)[0].fleet],
        fleet_of_value=np.zeros(count, np.int64),
        loads=forecast_loads(study),
        weights=np.array([weight for _, weight in forecasts(rules.uncertainty)]),
        day=np.arange(count),
        day_count=count,
        value_days=rules.days_in_year / count,
        interval_hours=HOURS_PER_DAY,
        ties=rules.ties,
        on_riskiest=False,
        rated=None,
    )
