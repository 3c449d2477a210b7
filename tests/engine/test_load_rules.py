"""Curves, the rules on load, and the calendar. Expected values are worked by hand in each test."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from lolp_xl import InputError
from lolp_xl.engine.cumulant import cumulants, moments
from lolp_xl.engine.fleet_calendar import fleet_calendar
from lolp_xl.engine.indices import eens, lole_days, meets, with_rules
from lolp_xl.engine.load_duration import LinearCurve, PolynomialCurve, StepCurve
from lolp_xl.engine.reserve import reserves
from lolp_xl.engine.system import PLN, LoadClasses, LoadCorners, LoadSeries, PlannedOutage, Rules, Study, Unit
from lolp_xl.messages import speaking

FIVE_UNITS = (Unit("u", 40, 0.01, 5),)
LINE = LoadCorners(np.array([160.0, 64.0]), np.array([0.0, 1.0]))


def daily(*values, **more):
    return LoadSeries(np.array(values, dtype=float), 24.0, np.arange(len(values)), **more)


def test_a_straight_line_curve():
    # 120, 80, 40 and 0 MW are left with these binomial probabilities; the line falls 96 MW over the year.
    p = [10 * 0.01**2 * 0.99**3, 10 * 0.01**3 * 0.99**2, 5 * 0.01**4 * 0.99, 0.01**5]
    study = Study(FIVE_UNITS, LINE)
    assert lole_days(study) == pytest.approx(365 * np.dot(p, [40 / 96, 80 / 96, 1, 1]), rel=1e-12)
    assert eens(study) == pytest.approx(8760 * np.dot(p, [40**2 / 192, 80**2 / 192, 72, 112]), rel=1e-12)


def test_a_flat_part_of_a_curve_obeys_ties():
    curve = LinearCurve(np.array([100.0, 80, 80, 40]), np.array([0.0, 10, 30, 50]))
    available = np.array([120.0, 100, 90, 80, 60, 40, 0])
    assert curve.days_above(available, "ok") == pytest.approx([0, 0, 5, 10, 40, 50, 50])
    assert curve.days_above(available, "loss") == pytest.approx([0, 0, 5, 30, 40, 50, 50])
    assert curve.energy_above(available) == pytest.approx([0, 0, 25, 100, 800, 1700, 3700])


def test_a_line_has_the_cumulants_of_a_uniform_distribution():
    steps = LinearCurve(LINE.values, LINE.time_share).as_steps()
    expected = [112, 96**2 / 12, 0, -(96**4) / 120, 0]
    assert cumulants(moments(steps.values, steps.days)) == pytest.approx(expected, rel=1e-12, abs=1e-4)


def test_the_polynomial_fits_a_line_and_is_cut_at_the_lowest_load_and_the_peak():
    # Loads 100, 99, ... 51 have rank = 101 − load.
    curve = PolynomialCurve.fitted(StepCurve(np.arange(100.0, 50, -1), np.ones(50)))
    assert curve.days_above(np.array([101.0, 100, 99.5, 60, 10])) == pytest.approx([0, 0, 1.5, 41, 50])
    assert curve.energy_above(np.array([100.0, 60, 41])) == pytest.approx([0, 840, 49 * 25.5 + 500])


def test_energy_under_a_polynomial_that_leaves_0_to_1():
    values = 50 + 50 * np.linspace(0, 1, 200) ** 6
    curve = PolynomialCurve.fitted(StepCurve(values, np.ones(200)))
    x = np.linspace(55, 100, 200_001)[:-1] + 45 / 400_000
    share = np.polyval(np.polyfit(values[::-1] / 100, np.arange(1, 201) / 200, 4), x / 100)
    assert share.min() < 0
    assert curve.energy_above(np.array([55.0]))[0] == pytest.approx(
        200 * 45 * share.clip(0, 1).mean(), rel=1e-7
    )


def test_uncertainty_on_a_curve_weighs_seven_scaled_curves():
    weights = {-3: 0.006, -2: 0.061, -1: 0.242, 0: 0.382, 1: 0.242, 2: 0.061, 3: 0.006}
    # One perfect 150 MW unit: the line is above it for (peak − 150) / (0.6 peak) of the year.
    share = sum(w * max(160 * (1 + k / 20) - 150, 0) / (96 * (1 + k / 20)) for k, w in weights.items())
    study = Study((Unit("u", 150, 0),), LINE, rules=Rules(uncertainty=0.05))
    assert lole_days(study) == pytest.approx(365 * share, rel=1e-12)


def test_the_load_is_scaled_before_output_is_taken_off_and_peaks_are_taken_last():
    load = LoadSeries(np.array([50.0, 40, 30, 45]), 12.0, np.array([0, 0, 1, 1]), np.array([30.0, 0, 0, 20]))
    # Scaled to 100: 100, 80, 60, 90. Less output: 70, 80, 60, 70. Peaks: 80, 70.
    study = Study((Unit("u", 75, 0),), load, rules=Rules(peak=100, days_in_year=2))
    assert lole_days(study) == 0.5
    assert lole_days(with_rules(study, basis="peak")) == 1
    assert eens(with_rules(study, basis="peak")) == pytest.approx(5 * 24)


def capacity_by_day(study):
    calendar = fleet_calendar(study)
    return [sum(u.capacity * u.count for u in calendar.fleets[n]) for n in calendar.fleet_of_slot]


def test_in_service_is_the_first_day_in_and_retired_the_first_day_out():
    unit = Unit("u", 10, 0.1, 2, in_service=date(2024, 1, 2), retired=date(2024, 1, 4))
    assert capacity_by_day(Study((unit,), daily(1, 1, 1, 1), start=date(2024, 1, 1))) == [0, 20, 20, 0]


def test_entries_that_overlap_on_one_unit():
    schedule = (PlannedOutage(0, 0, 2, 2.0), PlannedOutage(0, 1, 3, 3.0), PlannedOutage(0, 2, 2))
    assert capacity_by_day(Study((Unit("u", 10, 0.1),), daily(*[1] * 5), schedule)) == [8, 5, 0, 7, 10]


def test_reserves_are_those_of_the_worst_day():
    units = (Unit("big", 50, 0.1), Unit("small", 20, 0.1, 3))
    spare = reserves(Study(units, daily(80, 55), (PlannedOutage(0, 1, 1),)))
    assert (spare.tightest.capacity, spare.peak, spare.reserve) == (60, 80, 5)
    assert spare.margin == pytest.approx(5 / 55)
    assert (spare.largest_unit, spare.after_one_loss, spare.after_two_losses) == (50, -20, -40)


def test_reaching_the_limit_is_not_staying_under_it():
    assert [meets(PLN, lole) for lole in (0.999999, 1 - 1e-15, 1)] == [True, False, False]


CLASSES = Study(FIVE_UNITS, LoadClasses(np.array([100.0]), np.array([1.0])))
OVERHAUL = (PlannedOutage(0, 1, 2),)


@pytest.mark.parametrize(
    ("study", "cure"),
    [
        (replace(CLASSES, schedule=OVERHAUL), "must be in time order"),
        (with_rules(CLASSES, curve="poly4"), "in classes"),
        (Study(FIVE_UNITS, daily(1, 2, 3, 4), rules=Rules(curve="poly4")), "five different"),
        (Study(FIVE_UNITS, daily(1, 2, 3, 4, 5), OVERHAUL, Rules(curve="poly4")), "curve=steps"),
        (Study(FIVE_UNITS, LoadSeries(np.ones(5)), rules=Rules(basis="peak")), "interval="),
        (Study(FIVE_UNITS, daily(0, 0), rules=Rules(peak=10)), "zero throughout"),
        (Study((Unit("u", 1, 0),), daily(0.7, 0.7, 0.7), rules=Rules(method="cumulant")), "method=exact"),
    ],
)
def test_a_question_with_no_answer_names_the_way_out(study, cure):
    with pytest.raises(InputError, match=cure), speaking("en"):
        lole_days(study)
