"""The functions as a user calls them. Published figures are those of tests/cases (see its credits)."""

from collections import Counter
from datetime import date

import pytest

from lolp_xl import (
    COPT,
    ELCC,
    LOLE,
    LOLF,
    LOLP_BALANCE,
    LOLP_COMPARE,
    LOLP_EXPAND,
    LOLP_MAXPEAK,
    LOLP_RANK,
    LOLP_SUMMARY,
    InputError,
)
from lolp_xl.functions import declarations
from tests.samples import rows

ISLAND = rows("island/units.csv"), rows("island/load.csv")
SCHEDULE = rows("island/schedule.csv")
RTS = rows("ieee-rts79/units.csv"), rows("ieee-rts79/load.csv")
SURALAYA = rows("suralaya/units-by-year.csv"), rows("suralaya/load-classes.csv")
NEW_UNIT = [["Capacity (MW)", "FOR"], [2.3, 0.03]]


def column(table, heading):
    (at,) = (at for at, text in enumerate(table[0]) if text == heading or text.startswith(f"{heading} ("))
    return [row[at] for row in table[1:]]


def labelled(table):
    return {row[0]: row[1] for row in table}


def test_island_balance():
    table = LOLP_BALANCE(*ISLAND, None, SCHEDULE)
    assert Counter(column(table, "Status")) == {"normal": 357, "siaga": 9}
    assert min(zip(column(table, "Reserve"), column(table, "Date"), strict=True)) == (
        1.943,
        date(2024, 11, 22),
    )
    assert sum(column(table, "LOLP")) == pytest.approx(4.448747294)


def test_island_balance_by_month():
    table = LOLP_BALANCE(*ISLAND, "per=bulan; kumulatif", SCHEDULE)
    assert table[11][:6] == ["Nov 2024", 11.9, 9.957, 1.943, 2.3, "siaga"]
    assert column(table, "Tightest day")[10] == date(2024, 11, 22)
    assert [sum(column(table, f"Days {status}")) for status in ("normal", "siaga", "defisit")] == [357, 9, 0]
    assert sum(column(table, "Part of LOLE, exact")) == pytest.approx(4.448747294)
    assert sum(column(table, "Part of LOLE, cumulative")) == pytest.approx(
        LOLE(*ISLAND, "cumulative", SCHEDULE)
    )
    assert table[2][6] == pytest.approx(table[2][7] / 29)


def test_a_month_s_own_peak_stands_beside_that_of_its_tightest_day():
    # A is out on 1 January, at 100 MW; the month's peak of 130 MW comes on a day with all three units.
    units = [["Name", "Capacity (MW)", "FOR"], *([name, 60, 0.05] for name in "ABC")]
    load = dated(2025, [100] * 19 + [130] + [100] * 345)
    table = LOLP_BALANCE(units, load, "by=month", [["Name", "Start", "End"], ["A", 1, 1]])
    assert column(table, "Peak load on the tightest day")[0] == 100
    assert column(table, "Highest peak")[:2] == [130, 100]


def test_weeks_and_the_way_from_dmn_to_supply():
    units = [
        ["Name", "Capacity (MW)", "Count", "FOR", "COD"],
        ["A", 60, 3, 0.05, None],
        ["B", 7.7, 1, 0.1, 15],
    ]
    schedule = [["Name", "Start", "End", "Derating"], ["A", 3, 9, None], ["A", 9, 10, 10.1]]
    table = LOLP_BALANCE(units, dated(2025, [100] * 365), "per=minggu", schedule)
    assert column(table, "Week from")[::52] == [date(2025, 1, 1), date(2025, 12, 31)]
    parts = (column(table, name)[:3] for name in ("Net capacity, DMN", "Maintenance", "Derating", "Supply"))
    assert list(zip(*parts, strict=True)) == [(180, 60, 0, 120), (180, 60, 10.1, 109.9), (187.7, 0, 0, 187.7)]
    assert column(table, "Days siaga")[:3] == [5, 2, 0]


def test_balance_of_undated_hours():
    table = LOLP_BALANCE(*RTS, "basis=peak")
    assert column(table, "Day") == list(range(1, 365))
    assert sum(column(table, "LOLP")) == pytest.approx(1.368862906)
    with pytest.raises(InputError, match="year=2025"):
        LOLP_BALANCE(*RTS, "by=month")


def test_balance_of_a_ready_made_table_claims_no_status():
    table = LOLP_BALANCE(COPT(ISLAND[0], "accept=all dates"), ISLAND[1], "by=month; accept=part of study")
    assert set(column(table, "Status")) == set(column(table, "Days normal")) == {""}
    assert sum(column(table, "Part of LOLE")) == pytest.approx(0.417368508)


def test_suralaya_five_years():
    table = LOLP_COMPARE(*SURALAYA, "capacity=installed; cumulative")
    cumulative = [23.6885, 22.5935, 54.4215, 91.177, 21.3525]
    exact = [23.266763, 22.246109, 52.237042, 84.645713, 20.951392]
    assert column(table, "Year")[:6] == [2019, 2020, 2021, 2022, 2023, "Mean"]
    assert column(table, "LOLE, cumulative")[:6] == pytest.approx([*cumulative, sum(cumulative) / 5])
    assert column(table, "LOLE, exact")[:6] == pytest.approx([*exact, sum(exact) / 5])
    assert table[7][:3] == ["First year that fails, cumulative", "", 2019]
    assert LOLP_COMPARE(*SURALAYA, "capacity=installed; criterion=30")[-1][2] == 2021
    assert LOLP_COMPARE(*SURALAYA, "capacity=installed; criterion=90")[-1][2] == "none"


def test_suralaya_added_units():
    means = [
        [name, 600, sum(row[4] for row in SURALAYA[0] if row[1] == name) / 5]
        for name in column(SURALAYA[0], "Unit")[:3]
    ]
    units, candidate = [["Name", "Capacity (MW)", "FOR"], *means], [[600, sum(row[2] for row in means) / 3]]
    table = LOLP_EXPAND(units, SURALAYA[1], candidate, "cumulative; criterion=0.1")
    assert column(table, "Capacity added") == [0, 600, 1200, 1800]
    assert column(table, "LOLE, cumulative")[1:] == pytest.approx([3.235462, 0.207210, 0.012007], abs=5e-7)
    assert column(table, "LOLE, exact")[1:] == pytest.approx([3.150972, 0.203114, 0.011816], abs=5e-7)
    assert column(LOLP_EXPAND(units, SURALAYA[1], candidate), "Verdict") == [*["DOES NOT MEET"] * 2, "MEETS"]


def test_bangka_plans_in_one_call():
    plans = {name: rows(f"bangka/units-{name}.csv") for name in ("ruptl", "nuclear")}
    units = [["Skenario", *plans["ruptl"][0]], *([name, *row] for name in plans for row in plans[name][1:])]
    options = "peak=400; curve=poly4; cumulative"
    table = LOLP_COMPARE(units, RTS[1], options)
    assert column(table, "Scenario") == list(plans)
    alone = [LOLE(plan, RTS[1], options) for plan in plans.values()]
    assert column(table, "LOLE, cumulative") == pytest.approx(alone)
    assert alone[1] < alone[0]


def dated(year, values):
    first = date(year, 1, 1).toordinal()
    return [["Date", "Load (MW)"], *([date.fromordinal(first + day), v] for day, v in enumerate(values))]


def test_outlook_follows_growth_and_dates():
    # By hand. A alone loses the load with its FOR until it passes 100 MW; with B it takes both, or either.
    units = [
        ["Name", "Capacity (MW)", "FOR", "COD"],
        ["A", 100, 0.002, None],
        ["B", 100, 0.1, date(2027, 7, 1)],
    ]
    schedule = [["Name", "Start", "End"], ["A", date(2024, 2, 20), date(2024, 2, 29)]]
    study = units, dated(2023, [70] * 365), "growth=10%; until=2028; criterion=20", schedule
    either, overhauled = 1 - 0.998 * 0.9, 9 + 356 * 0.002
    once = [0.73, overhauled, 0.73, 0.73, 181 + 184 * either, 365 * either]
    assert column(LOLP_COMPARE(*study, repeat="no"), "LOLE")[:6] == pytest.approx(once)
    table, expected = LOLP_COMPARE(*study), [0.73, *[overhauled] * 3, 181 + 184 * either, 9 + 356 * either]
    assert column(table, "LOLE")[:6] == pytest.approx(expected)
    assert column(table, "Peak load of the year")[:6] == pytest.approx([70 * 1.1**year for year in range(6)])
    assert table[-1][:3] == ["First year that fails", "", 2027]


def test_a_leap_year_s_load_does_not_shift_later_dates():
    units = [["Name", "Capacity", "FOR", "Retired"], ["A", 100, 0.01, date(2026, 1, 1)]]
    table = LOLP_COMPARE(units, dated(2024, [50] * 366), "until=2026")
    assert column(table, "LOLP")[:3] == pytest.approx([0.01, 0.01, 1])


def test_outlook_looks_ten_years_ahead():
    assert column(LOLP_COMPARE(*ISLAND, "growth=5%"), "Year")[:-2] == list(range(2024, 2035))
    table = LOLP_COMPARE(*RTS, "growth=10%; basis=peak")
    assert column(table, "Years ahead")[:-2] == list(range(11))
    assert column(table, "LOLE")[:2] == pytest.approx([1.368862906, 6.680513])


def test_one_year_s_load_against_units_by_year():
    load = dated(2021, [1000] * 365)
    assert column(LOLP_COMPARE(SURALAYA[0], load), "Peak load of the year")[:5] == [1000] * 5
    table = LOLP_COMPARE(SURALAYA[0], load, "capacity=installed; growth=25%; until=2024")
    assert column(table, "Peak load of the year")[:6] == pytest.approx(
        [640, 800, 1000, 1250, 1562.5, 1953.125]
    )
    assert column(table, "LOLE")[3:6] == pytest.approx([84.645713, 20.951392, 365])


def test_growth_goes_on_from_the_last_year_of_load():
    load = dated(2022, [100] * 365 + [150] * 365)
    table = LOLP_COMPARE([["Capacity (MW)", "FOR"], [200, 0.01]], load, "growth=10%; until=2024")
    assert column(table, "Peak load of the year")[:3] == pytest.approx([100, 150, 165])


@pytest.mark.parametrize(
    ("study", "reason"), [(RTS, "needs the year"), (ISLAND, "before the first year, 2024")]
)
def test_an_outlook_that_cannot_be_placed(study, reason):
    with pytest.raises(InputError, match=reason):
        LOLP_COMPARE(*study, "until=2020")


def test_nerc_rows_are_on_daily_peaks():
    table = LOLP_COMPARE(*RTS, "criterion=nerc")
    assert (column(table, "LOLE"), column(table, "Basis")) == ([pytest.approx(1.368862906)], ["daily peaks"])


def test_highest_peak_and_its_margin():
    peak = LOLP_MAXPEAK(*ISLAND, None, SCHEDULE)
    assert LOLE(*ISLAND, {"peak": peak}, SCHEDULE) < 1 < LOLE(*ISLAND, {"peak": peak + 1e-9}, SCHEDULE)
    table = labelled(LOLP_MAXPEAK(*ISLAND, "hasil=tabel; cumulative", SCHEDULE))
    assert table["Highest peak that meets the criterion, cumulative"] < peak
    assert table["Highest peak that meets the criterion, exact"] == peak
    margin = labelled(LOLP_SUMMARY(*ISLAND, {"peak": peak}, SCHEDULE))["Reserve margin"]
    assert table["Reserve margin at that peak, exact"] == pytest.approx(margin)
    flat = labelled(LOLP_MAXPEAK(*SURALAYA, "year=2023; capacity=installed; result=table"))
    assert flat["Highest peak that meets the criterion"] == 1200
    assert flat["Reserve margin at that peak"] == 50


def test_elcc_table():
    table = labelled(ELCC(*RTS, [[100, 0]], "result=table"))
    assert (table["ELCC"], table["ELCC as a share of the candidate"]) == (100, 100)
    assert table["LOLE held constant"] == pytest.approx(0.391423979)


def test_rank_is_in_order_and_obeys_the_schedule():
    units = ISLAND[0]
    table = LOLP_RANK(*ISLAND, "cumulative", SCHEDULE)
    saved = column(table, "LOLE saved if it never failed, cumulative")
    assert saved == pytest.approx(sorted(saved, reverse=True))
    at = column(table, "Name").index("Sewa 1")
    without = LOLE([row for row in units if row[0] != "Sewa 1"], ISLAND[1], None, SCHEDULE)
    assert column(table, "LOLE without it, exact")[at] == pytest.approx(without)


def test_rts79_lolf():
    assert LOLF(*RTS) == pytest.approx(2.019675, abs=5e-7)
    assert labelled(LOLP_SUMMARY(*RTS))["Mean duration of an event"] == pytest.approx(9.394175489 / 2.019675)
    with pytest.raises(InputError, match="cumulative method"):
        LOLF(*RTS, "cumulative")
    with pytest.raises(InputError, match="neither: PLTD Timur 1, PLTD Timur 2"):
        LOLF(*ISLAND)


@pytest.mark.parametrize("language", ["en", "id"])
@pytest.mark.parametrize(
    "options",
    [
        "",
        "cumulative",
        "cholesky",
        "cumulant",
        "ties=loss; step=0.5; peak=10; uncertainty=3%; criterion=nerc",
    ],
)
@pytest.mark.parametrize("name", ["BALANCE", "COMPARE", "EXPAND", "MAXPEAK", "ELCC", "RANK", "MAINTENANCE"])
def test_every_table_is_whole_and_has_the_exact_result_beside(name, options, language):
    third = {"EXPAND": [NEW_UNIT], "ELCC": [NEW_UNIT], "MAINTENANCE": [[["Name", "Days"], ["Sewa 1", 9]]]}
    function = declarations()[name if name == "ELCC" else f"LOLP_{name}"]
    form = f"lang={language}; result=table"
    table = function.evaluate([*ISLAND, *third.get(name, []), f"{options}; {form}", SCHEDULE])
    assert len({len(row) for row in table}) == 1
    assert all(type(cell) in (str, int, float, date) for row in table for cell in row)
    words = " ".join(cell for row in table for cell in row if isinstance(cell, str))
    assert ((", exact" if language == "en" else ", eksak") in words) == options.startswith("c")
