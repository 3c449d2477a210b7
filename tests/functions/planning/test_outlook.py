"""The outlook as a planner uses it, by hand: A, B and C have 60 MW and a FOR of 0.05."""

from datetime import date, datetime, timedelta

import pytest

from lolp_xl import EENS, LOLE, LOLP_BALANCE, LOLP_COMPARE, LOLP_EXPAND, LOLP_MAINTENANCE, InputError, frames
from tests.functions.planning.test_functions import column, dated
from tests.tables.helpers import answers, mentions, question, questions, sheet

U = [["Name", "Capacity (MW)", "FOR"], *([name, 60, 0.05] for name in "ABC")]
L = dated(2025, [100] * 365)
# The chance of a loss: two of three out; any of three out; any of two out.
TWO_OF_THREE, ONE_OF_THREE, ONE_OF_TWO = 0.00725, 1 - 0.95**3, 1 - 0.95**2


def with_days_out(days):
    return (365 - days) * TWO_OF_THREE + days * ONE_OF_TWO


def lole_by_year(*arguments, **options):
    table = LOLP_COMPARE(*arguments, **options)
    return [
        lole
        for year, lole in zip(column(table, "Year"), column(table, "LOLE"), strict=True)
        if isinstance(year, int)
    ]


def schedule(*rows):
    return [["Name", "Start", "End", "Derating (MW)"], *([*row, None][:4] for row in rows)]


def test_a_load_that_goes_on_past_the_units_year():
    units = [["Year", *U[0]], *([2025, *row] for row in U[1:])]
    table = LOLP_COMPARE(units, dated(2025, [100] * 365 + [130] * 365), "until=2026")
    assert column(table, "Peak load of the year")[:2] == [100, 130]
    assert column(table, "LOLE")[:2] == pytest.approx([2.64625, 52.058125])


def test_a_year_whose_overhauls_have_lapsed_says_so():
    table = LOLP_COMPARE(U, L, "until=2027; repeat=no", schedule(["A", date(2025, 3, 1), date(2025, 3, 10)]))
    assert column(table, "Warnings")[:3] == [0, 1, 1]
    assert all("repeat=yes" in remark for remark in column(table, "Gravest warning")[1:3])


def test_a_schedule_repeats_until_a_year_has_its_own():
    dates = schedule(["A", date(2025, 12, 27), date(2026, 1, 5)], ["A", date(2028, 6, 1), date(2028, 6, 3)])
    assert lole_by_year(U, L, "until=2029", dates) == pytest.approx(
        [with_days_out(days) for days in (5, 10, 10, 3, 3)]
    )
    assert set(column(LOLP_COMPARE(U, L, "until=2029; ulang=ya", dates), "Warnings")[:5]) == {0}


def test_a_schedule_repeats_into_years_with_loads_and_units_of_their_own():
    units = [["Year", *U[0]], *([2025, *row] for row in U[1:]), *([2026, *row] for row in U[:0:-1])]
    units[-1][3], load = 0.0, dated(2025, [100] * 730)  # in 2026, A is the last row and never fails
    dates = schedule(["A", date(2025, 3, 1), date(2025, 3, 10)])
    expected = [with_days_out(10), 355 * 0.05**2 + 10 * ONE_OF_TWO]
    assert lole_by_year(units, load, "until=2026", dates) == pytest.approx(expected)
    assert "repeat=no" in column(LOLP_COMPARE(units, load, "until=2026", dates), "Gravest warning")[1]
    once = [with_days_out(10), 365 * 0.05**2]
    assert lole_by_year(units, load, "until=2026; repeat=no", dates) == pytest.approx(once)


@pytest.mark.parametrize(
    ("first", "last", "days"),
    [("13 Sep", "26 Nopember", 75), ("15/11", "05/02", 83), ("Okt", "Des", 92), ("Feb 20", "Feb 29", 9)],
)
def test_dates_with_no_year_hold_in_every_year(first, last, days):
    dry_season = schedule(["A", first, last, 30])
    # With A at 30 MW, the load needs B and C both.
    assert lole_by_year(U, L, "until=2027", dry_season) == pytest.approx([with_days_out(days)] * 3)
    assert LOLE(U, [100] * 365, None, dry_season) == pytest.approx(with_days_out(days))


@pytest.mark.parametrize(
    ("first", "last", "reason"),
    [("05/06", "07/08", "day first or month"), ("5 Jun", "2025-07-01", "both a year")],
)
def test_a_season_that_cannot_be_read(first, last, reason):
    with pytest.raises(InputError, match=reason):
        LOLE(U, L, None, schedule(["A", first, last]))


@pytest.mark.parametrize(
    "forecast",
    [
        [["year", "peak"], [2027, 100], [2028, 130], [2029, 55.5]],
        [
            ["Prakiraan"],
            ["Tahun", "Beban Puncak (kW)"],
            [2029, "55.500,0"],
            [2027, "100.000"],
            [2028, "130.000"],
        ],
        [["Uraian", 2027, 2028, 2029], ["Beban Puncak (MW)", 100, 130, 55.5], ["Pelanggan", 7, 8, 9]],
    ],
)
@pytest.mark.parametrize("load", [L, [1.0] * 365, [["Load (pu)"], *[[1]] * 365]])
def test_a_forecast_in_any_layout_on_any_load_shape(forecast, load):
    table = LOLP_COMPARE(
        U,
        load,
        "accept=spikes",
        forecast=[[*row, *[None] * (len(forecast[-1]) - len(row))] for row in forecast],
    )
    assert column(table, "Year")[:3] == [2027, 2028, 2029]
    assert column(table, "LOLP")[:3] == pytest.approx([TWO_OF_THREE, ONE_OF_THREE, 0.05**3])


def test_what_each_year_lacks_and_the_margin_that_it_needs():
    # Under 1 day a year needs the load down to 60 MW, where it takes all three out to lose it.
    years = frames.compare(U, L, forecast=[["year", "peak"], [2025, 50], [2026, 90], [2027, 130]])
    assert years.lacking.tolist() == [0, 30, 70]
    assert years.margin_needed_percent.tolist() == pytest.approx([240, 100 * 120 / 90, 100 * 120 / 130])


def test_the_capacity_lacking_is_just_enough_for_a_changing_fleet():
    load, dates = (
        dated(2025, [80 + day % 37 * 1.37 for day in range(365)]),
        schedule(["A", 30, 60], ["B", 50, 90, 7.5]),
    )
    (year,) = frames.compare(U, load, "uncertainty=2%", dates).itertuples()

    def lole(firm):
        return LOLE([*U, ["firm", firm, 0]], load, "uncertainty=2%", dates)

    assert lole(year.lacking) < 1 <= lole(year.lacking - 0.001)
    assert year.lole_days == pytest.approx(LOLE(U, load, "uncertainty=2%", dates), rel=1e-12)
    assert year.eens == pytest.approx(EENS(U, load, "uncertainty=2%", dates), rel=1e-12)


def test_an_energy_adjusts_the_shape():
    # Half the hours at the peak and half at 50%. A mean of 85 MW lifts the low ones to 70, above one unit.
    hours = (datetime(2025, 1, 1) + timedelta(hours=12 * n) for n in range(730))
    load = [["Time", "Load (MW)"], *([hour, 40 + 40 * bool(hour.hour)] for hour in hours)]
    forecast = [["Year", "Peak (MW)", "Energy (GWh)"], [2025, 100, None], [2026, 100, 85 * 8.76]]
    assert lole_by_year(U, load, forecast=forecast) == pytest.approx(
        [365 * (TWO_OF_THREE + 0.05**3) / 2, 2.64625]
    )
    balance = {row[0]: row[2:] for row in LOLP_COMPARE(U, load, "result=balance", forecast=forecast)}
    assert balance["Energy demand"] == pytest.approx([75 * 8.76, 85 * 8.76])
    with pytest.raises(InputError, match=r"cell C2.*load factor of 114"):
        LOLP_COMPARE(U, load, forecast=sheet([forecast[0], [2025, 100, 1000]]))
    assert "energy is not used" in column(LOLP_COMPARE(U, L, forecast=forecast), "Gravest warning")[1]


@pytest.mark.parametrize(
    ("rows", "options", "reason"),
    [
        ([[2027, 100], [2027, 110]], "", "twice"),
        ([[2027, 100], [2028, None]], "", "cell B3"),
        ([[2027, 100_000]], "", "kW against MW"),
        ([[2027, 100]], "until=2030", "forecast ends in 2027"),
    ],
)
def test_a_bad_forecast(rows, options, reason):
    with pytest.raises(InputError, match=reason):
        LOLP_COMPARE(U, L, options, forecast=sheet([["Year", "Peak"], *rows]))


def test_a_peak_far_from_the_year_befores_is_a_question():
    asked = question(LOLP_COMPARE, U, L, forecast=sheet("Year;Peak | 2027;100 | 2028;130 | 2029;55.5"))
    assert mentions(asked, "cell B4", "130") and answers(asked) == ["accept=spikes"]


@pytest.mark.parametrize(
    "ends", [(2027, 2045, 2045), (date(2027, 6, 30), date(2045, 1, 1), date(2045, 1, 1))]
)
def test_an_unknown_column_that_matters_only_in_a_later_year(ends):
    units = [[*row, end] for row, end in zip(U, ("Akhir PPA", *ends), strict=True)]
    asked = question(LOLP_COMPARE, sheet(units), L, "until=2028")
    assert asked.cell == "D1"
    in_2028 = [lole_by_year(units, L, f"until=2028; {answer}")[-1] for answer in answers(asked)]
    assert in_2028 == pytest.approx([365 * ONE_OF_TWO, 365 * TWO_OF_THREE])
    assert LOLE(units, L) == pytest.approx(365 * TWO_OF_THREE)


@pytest.mark.parametrize(
    ("heading", "asked"), [("Tambahan Smelter (MW)", ["C1"]), ("Optimis", ["C1"]), ("Tumbuh (%)", [])]
)
def test_further_powers_in_a_forecast_are_not_passed_over(heading, asked):
    forecast = sheet([["Tahun", "Beban Puncak (MW)", heading], [2025, 100, 0], [2026, 115, 60]])
    assert [each.cell for each in questions(LOLP_COMPARE, U, L, forecast=forecast)] == asked
    assert column(LOLP_COMPARE(U, L, forecast=forecast, ignore=heading), "Peak load of the year")[:2] == [
        100,
        115,
    ]


def test_growth_goes_on_from_the_forecast_and_scenarios_stand_side_by_side():
    forecast = [["Year", "Peak", "Scenario"], [2027, 100, "low"], [2027, 110, "high"]]
    years = frames.compare(U, L, "growth=10%; until=2028", forecast=forecast)
    assert list(zip(years.scenario, years.peak, strict=True)) == [
        ("low", 100),
        ("low", 110),
        ("high", 110),
        ("high", 121),
    ]


@pytest.mark.parametrize(
    ("function", "more", "columns"),
    [
        (LOLP_BALANCE, [], 8),
        (LOLP_COMPARE, [], 12),
        (LOLP_EXPAND, [[[60, 0.05]]], 12),
        (LOLP_MAINTENANCE, [[["Name", "Days"], ["A", 3]]], 9),
    ],
)
def test_an_array_formula_of_the_last_release_still_fits(function, more, columns):
    assert function(U, L, *more, f"fit=400x{columns}")[1] == function(U, L, *more)[1][:columns]
