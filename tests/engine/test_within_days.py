"""Outages with clock times and hourly ratings, in the indices and the reserves."""

from dataclasses import replace
from datetime import date, datetime

import numpy as np
import pytest

from lolp_xl import LOLP_CALENDAR, LOLP_TABLE
from lolp_xl.engine.errors import CurveNeedsOneFleet, NeedsDays, TooManyRatingChanges, TooManyRatings
from lolp_xl.engine.frequency_duration import loss_frequency
from lolp_xl.engine.indices import Working, eens, lole_days, with_rules
from lolp_xl.engine.numerics import rated_units
from lolp_xl.engine.periods import periods
from lolp_xl.engine.reserve import planned_capacity, reserves
from lolp_xl.engine.resolution import resolved
from lolp_xl.engine.system import LoadSeries, PlannedOutage, Profile, Rules, Study, Unit
from lolp_xl.functions.planning import calendar
from lolp_xl.functions.planning.columns import outage_cells
from lolp_xl.functions.study import working
from lolp_xl.functions.study.assessment import assess
from lolp_xl.functions.study.chart_points import share_points, year_points
from lolp_xl.tables.log import Log
from lolp_xl.tables.study.reading import StudyInput
from tests.engine import by_the_hour
from tests.engine.by_the_hour import random_study, rating
from tests.engine.planning.brute import series


def close(expected):
    return pytest.approx(float(expected), rel=1e-10, abs=1e-10)


def timed(row, day, first_hour, last_hour, derating=None):
    return PlannedOutage(row, day, day, derating, first_hour=first_hour, last_hour=last_hour)


@pytest.mark.parametrize("seed", range(60))
def test_indices(seed):
    study = random_study(seed)
    expected = by_the_hour.lole(study)
    assert lole_days(study) == close(expected)
    assert eens(study) == close(by_the_hour.eens(study))
    assert lole_days(study, "cumulative") == close(by_the_hour.lole(study, by_the_hour.cumulative))
    parts = periods(study)
    assert sum(Working.of(part, study.rules.ties).contributions("exact").sum() for part in parts) == close(
        expected
    )
    assert sum(part.share for part in parts) == close(1)


@pytest.mark.parametrize("seed", range(30))
def test_reserves_are_the_lowest_of_any_hour(seed):
    study = random_study(seed)
    forecasts = by_the_hour.forecasts(study)
    loads = forecasts[len(forecasts) // 2][1]
    sizes = [[machine[0][0] for machine in by_the_hour.fleet(study, at)] for at in range(len(loads))]
    spare = [sum(own) - load for own, load in zip(sizes, loads, strict=True)]
    found = reserves(study)
    assert (found.peak, found.reserve) == (close(max(loads)), close(min(spare)))
    assert found.after_one_loss == close(min(left - max(own) for left, own in zip(spare, sizes, strict=True)))
    tightest = {study.load.day[at] for at, left in enumerate(spare) if left == min(spare)}
    assert found.tightest.day in tightest


@pytest.mark.parametrize("seed", range(40))
def test_frequency(seed):
    study = random_study(seed)
    assert loss_frequency(study).events_a_year == close(by_the_hour.events(study))


def test_a_rating_that_gives_one_unit_the_capacity_that_its_derated_twin_had():
    unit = Unit("A", 25, 0.1, 2, mttr_hours=10, profile=rating([1, 0.8]))
    study = Study((unit,), series([22, 18], 12), (PlannedOutage(0, 0, 0, 5.0),))
    assert loss_frequency(study).events_a_year == close(by_the_hour.events(study))


@pytest.mark.parametrize(
    ("load", "hours", "taken"),
    [
        (series([0] * 24, 1), (8, 14), range(8, 14)),
        (series([0] * 24, 1), (8.5, 13.25), range(8, 14)),
        (LoadSeries(np.zeros(144), 1 / 6, np.zeros(144, int)), (0.5, 5 / 6), [3, 4]),
        (replace(series([0] * 4, 1), hour=np.array([7.0, 8, 13, 14])), (8, 14), [1, 2]),
        (replace(series([0] * 5, 1), hour=np.array([0.0, 1, 2, 2, 3])), (2, 3), [2, 3]),  # the clocks go back
    ],
)
def test_an_outage_takes_the_values_that_it_overlaps(load, hours, taken):
    study = Study((Unit("A", 10, 0),), load, (timed(0, 0, *hours),))
    assert np.flatnonzero(planned_capacity(study) == 0).tolist() == list(taken)


def test_a_day_counts_at_its_riskiest_hour_and_not_at_its_least_reserve():
    # At noon the large unit is out, and the reserve is 25 with no risk. At the peak it is 30, with 10%.
    units = (Unit("large", 100, 0.1), Unit("firm", 50, 0))
    study = Study(units, series([25, 120], 12), (timed(0, 0, 3, 9),), Rules(basis="peak"))
    assert lole_days(study) == close(36.5)
    assert lole_days(replace(study, load=series([51, 120], 12))) == close(365)


def test_a_rated_unit_keeps_its_failures():
    # By hand: 100 MW needs five of the six at 22.5 MW, where four at 25 MW would do.
    unit = Unit("Kenari", 25, 0.05, 6, profile=rating([0.9] * 24))
    study = resolved(Study((unit,), series([100] * 24, 1)))
    assert lole_days(study) == close(365 * (1 - 0.95**6 - 6 * 0.05 * 0.95**5))
    with pytest.raises(NeedsDays):
        lole_days(replace(study, load=LoadSeries(study.load.values)))


def test_a_fitted_curve_cannot_meet_clock_times():
    study = Study((Unit("A", 30, 0.1),), series(range(24), 1), (timed(0, 0, 8, 14),), Rules(curve="poly4"))
    with pytest.raises(CurveNeedsOneFleet):
        lole_days(study)


def test_solar_is_out_only_between_its_clock_times():
    solar = Unit("PLTS", 10, 0, profile=Profile("sun", np.full(4, 0.55)))
    study = Study((Unit("A", 10, 0.1), solar), series([8] * 4, 6), (timed(1, 0, 6, 12),), Rules(step=4.0))
    assert resolved(study).load.output.tolist() == [5.5, 0, 5.5, 5.5]


@pytest.mark.parametrize(
    ("other", "schedule"),
    [
        (Unit("B", 10, 0), (timed(1, 0, 12, 18), timed(1, 1, 2, 5))),
        (Unit("B", 10, 0, profile=rating([1, 0.2, 0.2, 1, 0.9, 0.9])), ()),
    ],
)
def test_maintenance_days_avoid_the_hours_that_lack_capacity(other, schedule):
    # Day 0 has the lowest peak, but lacks capacity then. Day 1 lacks it only while the load is low.
    units = (Unit("A", 10, 0.1, maintenance_days=1), other)
    study = Study(units, series([1, 5, 1, 11, 12, 12], 12), schedule, Rules(days_in_year=3))
    assert resolved(study).schedule[-1].first_day == 1


def finely_rated(rows=1, count=2400):
    rng = np.random.default_rng(1)
    heat = rating(rng.uniform(0.8, 1, count).round(9))
    units = tuple(Unit("GT", 20 + 1.37 * row**2, 0.05, 3, mttr_hours=9, profile=heat) for row in range(rows))
    load = series(rng.uniform(0.3, 0.8, count) * sum(3 * unit.capacity for unit in units), 1)
    return Study((*units, Unit("ST", 7, 0.1, mttr_hours=9)), load)


def test_thousands_of_ratings_in_several_passes(monkeypatch):
    monkeypatch.setattr(rated_units, "_LOOK_UPS_AT_ONCE", 4000)
    study = finely_rated()
    study = replace(study, schedule=(PlannedOutage(0, 30, 50, first_hour=8), timed(1, 45, 8, 14)))
    heat, load, at = study.units[0].rating, study.load.values, np.arange(2400)
    turbines = 3 - ((at >= 30 * 24 + 8) & (at < 51 * 24))
    steam = 7 * ((at < 45 * 24 + 8) | (at >= 45 * 24 + 14))
    expected = 0.0
    for up in np.ndindex(2, 2, 2, 2):
        chance = np.prod(np.where(up, [0.95, 0.95, 0.95, 0.9], [0.05, 0.05, 0.05, 0.1]))
        available = 20 * heat * (up[0] + up[1] + up[2] * (turbines == 3)) + up[3] * steam
        expected += 365 * chance * np.mean(available < load)
    assert lole_days(study) == close(expected)


def test_the_chart_of_shares_with_many_ratings():
    study = finely_rated(count=96)
    available, shares = (points[1::3] for points in share_points(study))
    half_a_band = np.diff(available).min() / 2
    rows = [
        (power, chance)
        for at, load in enumerate(study.load.values)
        for power, chance in by_the_hour.table(by_the_hour.fleet(study, at)).items()
        if power < load
    ]
    total = sum(chance for _, chance in rows)
    below = [sum(chance for power, chance in rows if power < level + half_a_band) for level in available]
    assert len(available) > 10
    assert np.cumsum(shares) == pytest.approx(np.array(below) / total)


def test_work_that_needs_a_table_for_each_rating_is_refused_until_they_are_rounded(monkeypatch):
    monkeypatch.setattr(rated_units, "_MOST_ADDITIONS", 1e7)
    study = finely_rated(count=48)
    with pytest.raises(TooManyRatings):
        lole_days(study, "cumulative")
    with pytest.raises(TooManyRatingChanges) as refusal:
        loss_frequency(study)
    result = assess(study, Log())
    assert (result.chosen.lole_days, result.frequency) == (close(by_the_hour.lole(study)), None)
    assert any(str(note.message).endswith("accept=mean output.") for note in result.notes)
    on_step = with_rules(study, step=refusal.value.facts["step"])
    assert loss_frequency(on_step).events_a_year == close(by_the_hour.events(on_step))


@pytest.mark.parametrize(
    ("limit", "value", "step"),
    [("numerics.rated_units._MOST_LOOK_UPS", 10, None), ("fleet_calendar._MOST_BYTES", 70_000, 0.001)],
)
def test_ratings_beyond_the_limits_are_refused_with_a_step_that_helps(limit, value, step, monkeypatch):
    monkeypatch.setattr(f"lolp_xl.engine.{limit}", value)
    study = with_rules(finely_rated(count=48), step=step)
    with pytest.raises(TooManyRatings) as refusal:
        lole_days(study)
    assert lole_days(with_rules(study, step=refusal.value.facts["step"])) > 0


def test_units_with_equal_ratings_are_equal():
    one, same, other = (Unit("A", 10, 0.1, profile=rating([1, last])) for last in (0.9, 0.9, 0.8))
    assert len({one, same}) == 1
    assert one != other


def test_tables_show_the_clock_times(monkeypatch):
    outages = (PlannedOutage(0, 0, 1, first_hour=18), timed(0, 7, 8, 14), timed(0, 7, 12, 20))
    study = Study((Unit("A", 10, 0.1, 2),), series([5] * 240, 1), outages, start=date(2025, 1, 1))
    assert [outage_cells(study, outage) for outage in outages[:2]] == [
        (datetime(2025, 1, 1, 18), datetime(2025, 1, 2, 23, 59), 1.25),
        (datetime(2025, 1, 8, 8), datetime(2025, 1, 8, 14), 0.25),
    ]
    for module in (calendar, working):
        monkeypatch.setattr(module, "study_of", lambda *_: (StudyInput(study, "MW"), Log()))
    unread = [["capacity", "FOR"], [1, 0]], [1]
    assert LOLP_CALENDAR(*unread, "by=week")[1] == ["A", 1.25, 0.5]
    assert LOLP_TABLE(*unread)[-2][-1] == "8 Jan 2025 12:00 to 8 Jan 2025 14:00"
    assert year_points(with_rules(study, basis="peak"))[2][[17, 18, 180]].tolist() == [20, 10, 0]
