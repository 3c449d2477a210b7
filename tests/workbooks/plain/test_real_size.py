"""Fleets that change by their dates and their schedule, and fleets too large to list, against the engine."""

from datetime import date, timedelta

import numpy as np
import pytest

import lolp_xl
from lolp_xl.functions import declarations
from lolp_xl.workbooks.common.book import sheet_value
from tests.samples import rows
from tests.workbooks.package_checks import problems
from tests.workbooks.plain.books import IronBook, assert_agrees, little_room, saved_result, summary, written

UNITS, LOAD, SCHEDULE = (rows(f"province/{name}.csv") for name in ("units", "load", "schedule"))
LOAD = [row[:2] for row in LOAD]


@pytest.fixture(scope="module")
def province(tmp_path_factory):
    return written(tmp_path_factory.mktemp("province"), UNITS, LOAD, schedule=SCHEDULE)


def test_the_province_shows_its_figures_before_any_recalculation(province):
    # From tests/cases/README.md
    for name, value in {"lole": 0.103229536391, "on_peaks": 1.163837651189, "eens": 122.316148526}.items():
        assert saved_result(province, f"Result_{name}") == pytest.approx(value, rel=0.005)
    assert province.stat().st_size < 4_000_000
    assert problems(province, schema=False) == []


def test_the_province_follows_edits(opened, province):
    with opened(province) as book:
        assert_agrees(book, UNITS, LOAD, schedule=SCHEDULE, within=0.005)
        assert "LOLE is approximate, within 0.5%. Warnings: 1. The limit is met" in str(book.sheet("Report"))

        units, schedule = [list(row) for row in UNITS], [list(row) for row in SCHEDULE]
        units[6][2], units[1][4], units[21][6] = 23.45, 0.12, "2027-09-15"
        units.append(["New", "PLTG", 37.77, 1, 0.06, 50, "2027-03-01", None])
        schedule[20][1:3] = "2027-10-01", "2027-10-14"  # into the derating of both its units
        book.put("Units!B10", 23.45)
        book.put("Units!D5", 0.12)
        book.put("Units!G25", date(2027, 9, 15))
        book.put("Units!A27", [["New", 37.77, 1, 0.06, None, None, date(2027, 3, 1)]])
        book.put("Schedule!B24", [[date(2027, 10, 1), date(2027, 10, 14)]])
        assert_agrees(book, units, LOAD, schedule=schedule, within=0.005)
        assert_months_agree(book, units, LOAD, schedule, within=0.005)


def assert_months_agree(book, units, load, schedule, within):
    months = declarations()["LOLP_BALANCE"].answer([units, load, "by=month", schedule]).table
    report = book.sheet("Report")
    top = next(at for at, row in enumerate(report) if row[0] == "Month") + 2  # under the total
    for month, shown in zip(months.rows, report[top:], strict=False):
        keys = ("installed", "maintenance", "derating", "supply", "output", "peak", "reserve", "status")
        expected = [month[months.column(key)] for key in (*keys, "highest_peak", "lole_days")]
        assert shown[2:11] == pytest.approx(expected[:-1], abs=1e-8)
        assert shown[11] == pytest.approx(expected[-1], rel=within, abs=1e-4)  # as it is printed


def test_the_island_is_exact_and_its_report_lists_its_overhauls(opened, tmp_path, room):
    room(grid_rows=500)
    units, load, schedule = (rows(f"island/{name}.csv") for name in ("units", "load", "schedule"))
    with opened(written(tmp_path, units, load, schedule=schedule)) as book:
        assert book.value("Result_lole") == pytest.approx(4.448747294)
        assert_agrees(book, units, load, schedule=schedule)
        assert_months_agree(book, units, load, schedule, within=1e-9)
        report = book.sheet("Report")
        assert "approximate" not in str(report)
        days = [sheet_value(day) for day in (date(2024, 10, 1), date(2024, 12, 31))]
        assert ["PLTD Timur 3", *days, 0.45, "Derating"] in [
            [c for c in row[:12] if c != ""][-5:] for row in report
        ]


def test_overhauls_and_deratings_that_overlap_count_as_in_the_engine(tmp_path, room):
    room(schedule_rows=8, changes=90, grid_rows=200, days=20)
    units = [
        ["name", "capacity", "count", "FOR", "derating", "derating probability", "in service", "retired"]
    ]
    units += [["A", 12, 1, 0.1, 9, 0.2, None, None], ["B", 7, 3, 0.2, None, None, 3, None]]
    units += [["C", 3, 8, 0.3, None, None, None, 18]]
    random = np.random.default_rng(1)
    load = [
        ["date", "load"],
        *([date(2025, 1, 1) + timedelta(n), int(random.integers(5, 45))] for n in range(20)),
    ]
    with IronBook(written(tmp_path, units, load)) as book:
        for _ in range(12):
            schedule = [["name", "start", "end", "derating"]]
            for unit, start in zip(
                random.choice(3, 8, p=[0.2, 0.5, 0.3]), random.integers(1, 21, 8), strict=True
            ):
                name, capacity = units[1 + unit][:2]
                lost = int(random.integers(capacity + 1)) or None
                schedule.append([name, int(start), int(start + random.integers(9)), lost])
            book.put("Schedule!A5", schedule[1:])
            assert_agrees(book, units, load, schedule=schedule)


def random_study(random):
    """From 3 to 40 units, some of round size, against a few classes or daily peaks."""
    count = int(random.choice([3, 6, 12, 25, 40]))
    sizes = np.round(random.uniform(5, 200, count), random.choice([1, 2, 3]))
    sizes = np.where(random.random(count) < random.choice([0, 0.8]), np.round(sizes), sizes)
    rates = np.round(random.uniform(0.01, 0.15, count), 3)
    peak = sizes @ (1 - rates) - random.uniform(1, 3) * np.sqrt(sizes**2 @ rates)
    units = [
        [f"G{n}", size, 1, rate]
        for n, (size, rate) in enumerate(zip(sizes.tolist(), rates.tolist(), strict=True))
    ]
    levels = np.round(
        max(peak, 0.4 * sizes.sum()) * random.uniform(0.8, 1, random.choice([5, 73])), random.choice([0, 1])
    )
    return units, [[level, 365 / len(levels)] for level in levels.tolist()]


def test_random_fleets_keep_the_bound_or_say_that_they_do_not(tmp_path):
    headings = ["name", "capacity", "count", "FOR"], ["load", "days"]
    with little_room(units=40, days=73, loads=73, grid_rows=500, steps=6, table_rows=8):
        path = written(tmp_path, [headings[0], ["A", 10, 1, 0.1]], [headings[1], [5, 365]])
    random, outcomes = np.random.default_rng(0), []
    with IronBook(path) as book:
        for _ in range(25):
            units, load = random_study(random)
            book.put("Units!A5", [*units, *[[None] * 4] * (40 - len(units))])
            book.put("Load!B5", [*load, *[[None] * 2] * (73 - len(load))])
            error = abs(
                book.value("Result_lole") / lolp_xl.LOLE([headings[0], *units], [headings[1], *load]) - 1
            )
            report = str(book.sheet("Report"))
            outcomes.append(
                "rough"
                if "may not be within 0.5%" in report
                else "within"
                if "within 0.5%" in report
                else "exact"
            )
            assert error < {"exact": 1e-9, "within": 0.005, "rough": book.value("Error_bound")}[outcomes[-1]]
    assert set(outcomes) == {"exact", "within", "rough"}
    assert outcomes.count("rough") < len(outcomes) / 2


def test_a_result_too_near_the_limit_says_so(tmp_path, room):
    room(grid_rows=500)
    units = [["capacity", "count", "FOR"], *([round(20 + 0.713 * n**1.5, 3), 1, 0.08] for n in range(20))]
    load = [["load"], *([630 + 0.37 * day] for day in range(365))]
    lole = summary(units, load).figure("lole_days")
    with IronBook(written(tmp_path, units, load)) as book:
        for limit, verdict in (
            (1.001, "TOO NEAR THE LIMIT TO CALL"),
            (1.02, "MEETS"),
            (0.98, "DOES NOT MEET"),
        ):
            book.put("Option_criterion", limit * lole)
            assert book.value("Result_verdict") == verdict


def test_a_small_fleet_moves_to_the_grid_and_back(opened, tmp_path, room):
    units = [["name", "capacity", "FOR"], ["A", 10, 0.1], ["B", 20, 0.2]]
    load = [["load"], *[[25]] * 65, *[[15]] * 300]
    with opened(written(tmp_path, units, load)) as book:
        assert book.value("Working!F4") == pytest.approx(78.2)
        book.put("Schedule!A5", [["A", 1, 10]])  # ten days of 25 MW are then lost for certain, not with 0.28
        assert book.value("Result_lole") == pytest.approx(78.2 + 10 * 0.72)
        assert "first day's table" in book.value("Working!A3")
        book.put("Option_method", "cumulative")
        assert "choose the exact method" in book.value("Problem")
        book.put("Schedule!A5", [[None] * 3])
        assert_agrees(book, units, load, "cumulative")
