"""LOLP_TABLE by day, for one day, and in too little room, against an enumeration of every state."""

import itertools
import math
import random
from dataclasses import replace
from datetime import date, datetime, timedelta

import pytest

from lolp_xl import COPT, COPT_STATES, COPT_STEPS, LOLE, LOLP_TABLE, InputError, frames
from lolp_xl.functions import declarations
from lolp_xl.functions.study import working
from lolp_xl.tables.log import Log
from lolp_xl.tables.study.assembly import StudyInput
from tests.engine import by_the_hour
from tests.hosts.excel.test_formulas import on_samples
from tests.samples import rows

UNITS = [["name", "capacity (MW)", "FOR"], ["A", 10, 0.1], ["B", 20, 0.2]]
CLASSES = [["load (MW)", "days"], [25, 65], [15, 300]]
DAYS = [
    ["date", "load (MW)"],
    *([date(2025, 1, 1) + timedelta(day), 15 + 10 * (day == 93)] for day in range(365)),
]
PROVINCE = "province/units.csv", "province/load.csv", "province/schedule.csv"
PROVINCE_LOLE = 0.103229536391  # as in tests/workbooks/plain/test_real_size.py


def near(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-15)


def working_of(units, load, options="", schedule=None):
    """Each column by its key, as far as it holds anything, and the total row."""
    answer = declarations()["LOLP_TABLE"].answer([units, load, options, schedule])
    cells = answer.shown[1:]
    end = next(at for at, row in enumerate(cells) if row[0] == "Total")
    keys = list(answer.table.headings)
    columns = {key: [row[at] for row in cells[:end] if row[at] != ""] for at, key in enumerate(keys)}
    return columns, dict(zip(keys, cells[end], strict=False))


def available(units):
    """(available capacity, probability) of every combination of units, each a (capacity, FOR)."""
    return [
        (
            sum(size for runs, (size, _) in zip(running, units, strict=True) if runs),
            math.prod(1 - rate if runs else rate for runs, (_, rate) in zip(running, units, strict=True)),
        )
        for running in itertools.product((True, False), repeat=len(units))
    ]


@pytest.mark.parametrize("seed", range(60))
def test_days_and_their_tables_when_the_fleet_changes_within_days(seed, monkeypatch):
    method = ("exact", "cumulative", "cholesky")[seed // 4 % 3]
    study = by_the_hour.random_study(seed, method=method)
    if seed % 5 == 0:  # whole days only
        units = tuple(replace(unit, profile=None) for unit in study.units)
        schedule = tuple(replace(outage, first_hour=0, last_hour=24) for outage in study.schedule)
        study = replace(study, units=units, schedule=schedule)
    monkeypatch.setattr(working, "study_of", lambda *_: (StudyInput(study, "MW"), Log()))
    unread = UNITS, [[seed]]
    expected = by_the_hour.daily_lole(
        study, by_the_hour.loss if method == "exact" else by_the_hour.cumulative
    )
    lole = math.fsum(expected.values())

    days, total = working_of(*unread, "by=day")
    assert (days["day"], days["lole_days"]) == ([1, 2, 3], near([expected[day] for day in range(3)]))
    assert (total["lole_days"], total["duration_days"]) == near((lole, 365))
    assert [p * t for p, t in zip(days["probability"], days["duration_days"], strict=True)] == near(
        days["lole_days"]
    )
    assert [s - p for s, p in zip(days["supply"], days["peak"], strict=True)] == pytest.approx(
        days["reserve"]
    )
    for day, room in itertools.product(range(3), ("", "fit=4x20", "fit=12x20")):
        own, total = working_of(*unread, f"date={day + 1}; {room}")
        sums = [
            total["lole_days"],
            total["load_lole_days"],
            sum(own["lole_days"]),
            sum(own["load_lole_days"]),
        ]
        assert sums == near([expected[day]] * 4)
    assert working_of(*unread, "date=riskiest")[1]["lole_days"] == near(max(expected.values()))
    for room in ("", "fit=7x20", "fit=30x20", "fit=101x20"):
        year, total = working_of(*unread, room)
        assert [sum(year["lole_days"]), total["lole_days"]] == near([lole] * 2)


@pytest.mark.parametrize("seed", range(8))
def test_a_dated_study_from_cells_with_overhauls_and_solar(seed):
    rng, start, on_peaks = random.Random(seed), datetime(2027, 3, 1), seed % 2
    fleet = [(rng.choice([3, 4.5, 7.25]), rng.uniform(0.02, 0.2)) for _ in range(5)]
    away = {row: range(first := rng.randrange(7), first + 3) for row in rng.sample(range(5), 2)}
    loads = [(round(rng.uniform(6, 13), 3), rng.choice([0, 1.5])) for _ in range(240)]
    units = [UNITS[0], *([f"Unit {row}", *unit] for row, unit in enumerate(fleet))]
    load = [
        ["time", "load (MW)", "PLTS (MW)"],
        *([start + timedelta(hours=h), *v] for h, v in enumerate(loads)),
    ]
    schedule = [["name", "start", "end"]]
    schedule += [
        [f"Unit {row}", *(start.date() + timedelta(d) for d in (at[0], at[-1]))] for row, at in away.items()
    ]
    options = f"subtract=PLTS; basis={'peak' if on_peaks else 'all'}"

    days, _ = working_of(units, load, f"{options}; by=day", schedule)
    for day in range(10):
        there = [unit for row, unit in enumerate(fleet) if day not in away.get(row, ())]
        net = [value - output for value, output in loads[24 * day : 24 * day + 24]]
        net = [max(net)] if on_peaks else net
        chances = [sum(p for power, p in available(there) if power < value - 1e-9) for value in net]
        supply, chance, when = (
            sum(size for size, _ in there),
            sum(chances) / len(net),
            start.date() + timedelta(day),
        )
        assert days["date"][day] == when
        shown = [days[key][day] for key in ("supply", "peak", "reserve", "probability", "lole_days")]
        assert shown == near([supply, max(net), supply - max(net), chance, chance * 36.5])
        own, total = working_of(units, load, f"{options}; date={when}", schedule)
        assert (own["load"], own["load_probability"]) == (near(net), near(chances))
        assert own["available"] == sorted({power for power, _ in available(there)}, reverse=True)
        assert own["time"][-1] == f"{when.day} Mar 2027" + (", peak" if on_peaks else " 23:00")
        assert total["lole_days"] == near(chance * 36.5)


def test_a_day_names_the_period_of_its_fleet():
    schedule = [["name", "start", "end"], ["A", "2025-02-01", "2025-02-10"]]
    periods = working_of(UNITS, DAYS, "by=day", schedule)[0]["period"]
    assert periods[30] == periods[41] == "1 Jan 2025 to 31 Jan 2025, 11 Feb 2025 to 31 Dec 2025"
    assert set(periods[31:41]) == {"1 Feb 2025 to 10 Feb 2025"}
    assert set(working_of(UNITS, DAYS, "by=day")[0]["period"]) == {"1 Jan 2025 to 31 Dec 2025"}


def test_each_class_takes_the_place_of_a_day():
    classes, total = working_of(UNITS, CLASSES, "by=day")
    assert (classes["class"], classes["probability"]) == ([1, 2], near([0.28, 0.2]))
    assert (classes["duration_days"], total["lole_days"]) == (near([65, 300]), near(78.2))
    own, total = working_of(UNITS, CLASSES, "date=1")
    assert (own["t_days"], own["time"], total["lole_days"]) == (
        near([0, 65, 65, 65]),
        ["class 1"],
        near(18.2),
    )
    assert working_of(UNITS, CLASSES, "date=riskiest")[0]["time"] == ["class 2"]


def test_so_does_each_value_of_a_load_whose_interval_is_unknown():
    values, total = working_of(UNITS, [25, 15, 15, 5, 5], "by=day")
    assert (values["number"], values["probability"]) == ([1, 2, 3, 4, 5], near([0.28, 0.2, 0.2, 0.02, 0.02]))
    assert total["lole_days"] == near(0.72 * 73)


def test_of_two_years_each_day_counts_for_half():
    load = [DAYS[0], *([date(2025, 1, 1) + timedelta(day), 15 if day < 365 else 25] for day in range(730))]
    days, total = working_of(UNITS, load, "by=day; accept=mean of years; fit=368x8")
    assert days["lole_days"] == near([*[0.1] * 365, 0.14 * 365])
    assert (days["date"][-1], total["lole_days"]) == ("NOT SHOWN: sum of 365 rows", near(0.24 * 365))
    assert working_of(UNITS, load, "year=2026; date=1 Jan 2026")[1]["lole_days"] == near(0.28)


@pytest.mark.parametrize(
    "options",
    [
        *("date=2025-04-04", "date=4 April 2025", "tanggal=4/4/2025", "tanggal=Jumat, 4 April 2025"),
        *(
            "tanggal=hbt; tanggal=04-04-25",
            "date=45751",
            "date=94",
            "hari ke=94",
            "date=day 94",
            "tgl=hari ke-94",
        ),
        *("date=riskiest", "tanggal=paling berisiko", "by=day; date=94"),
        *([["date", cell]] for cell in (date(2025, 4, 4), datetime(2025, 4, 4, 19), 45751.0, 94.0)),
    ],
)
def test_a_day_as_people_type_it(options):
    own, total = working_of(UNITS, DAYS, options)
    assert (own["time"], own["load"], total["lole_days"]) == (["4 Apr 2025"], [25], near(0.28))


@pytest.mark.parametrize(
    ("load", "options", "message"),
    [
        (DAYS, "date=2026-01-01", "no load for 1 Jan 2026; choose from 1 Jan 2025 to 31 Dec 2025"),
        (DAYS, "date=2025", "no load for day 2025; choose from"),
        (DAYS, "date=3/4/2025", "can be 3 Apr 2025 or 4 Mar 2025"),
        *((DAYS, f"date={day}", "give a date with its year") for day in ("0", "-3", "2,5", "17 Agustus")),
        ([*DAYS[:5], *DAYS[6:]], "gaps=skip; date=2025-01-05", "gap on 5 Jan 2025"),
        ([15] * 365, "date=2025-01-05", "no dates.*from 1 to 365"),
        (CLASSES, "date=3", "no load for class 3; choose from class 1 to class 2"),
        *((DAYS, f"cumulant; {form}", "use method=exact") for form in ("by=day", "date=1")),
        ([["load (MW)", "time (%)"], [25, 0], [15, 100]], "curve=linear; by=day", "has no days"),
        (list(range(5, 30)), "curve=poly4; date=1", "has no days"),
    ],
)
def test_what_has_no_such_day_says_so(load, options, message):
    with pytest.raises(InputError, match=message):
        LOLP_TABLE(UNITS, load, options)


def test_no_other_function_gives_the_years_figure_for_a_day():
    for call in (lambda: LOLE(UNITS, DAYS, "date=94"), lambda: COPT(UNITS, "date=94")):
        with pytest.raises(InputError, match="Only LOLP_TABLE"):
            call()


def test_the_province_adds_up_in_every_form():
    units, load, schedule = map(rows, PROVINCE)
    for form in ("", "fit=3502x9", "by=day", "by=day; fit=20x8"):
        columns, total = working_of(units, load, form, schedule)
        assert [math.fsum(columns["lole_days"]), total["lole_days"]] == near([PROVINCE_LOLE] * 2)
    assert frames.table(units, load, schedule=schedule)["lole_days"].sum() == near(PROVINCE_LOLE)

    day, total = working_of(units, load, "date=riskiest; fit=100x14", schedule)
    assert day["outage"][0].endswith("rows with t = 0") and day["t_days"][:3] == near([0, 0, 1 / 24])
    assert (sum(day["probability"]), sum(day["lole_days"])) == near((1, total["load_lole_days"]))


def test_a_fitted_t_that_falls_back_to_zero_loses_no_row():
    units = [UNITS[0], *([f"U{power}", 2**power / 10, 0.3] for power in range(10))]
    load = [100, *(20 + step / 20 for step in range(200)), *range(31, 50, 2)]
    whole, total = working_of(units, load, "curve=poly4")
    first_loss = next(at for at, days in enumerate(whole["t_days"]) if days)
    assert 0 in whole["t_days"][first_loss:]
    cut, _ = working_of(units, load, "curve=poly4; fit=200x6")
    assert sum(cut["lole_days"]) == near(total["lole_days"])


def test_the_cumulants_of_a_changing_fleet_add_up_when_cut():
    study = (
        rows("island/units.csv"),
        rows("island/load.csv"),
        "cumulant; fit=30x9",
        rows("island/schedule.csv"),
    )
    *shown, rest, _, lole, moments = LOLP_TABLE(*study)[1:]
    assert rest[0].startswith("NOT SHOWN: sum of") and moments[0].endswith("more rows.")
    assert sum(row[3] or 0 for row in [*shown, rest]) == near(lole[1]) == LOLE(*study)


def test_the_rest_of_an_outage_table_keeps_its_smallest_probabilities():
    units = [UNITS[0], *([f"U{n}", 2**n, 1e-10] for n in range(3))]
    assert COPT(units, "fit=8x4")[-1] == [
        "NOT SHOWN: sum of 2 rows",
        "",
        pytest.approx(1e-20, rel=1e-9, abs=0),
        "",
    ]
    assert sum(row[5] for row in COPT_STATES(units, "fit=4x6")[1:]) == near(1)
    assert sum(row[4] for row in COPT_STEPS(units, "fit=5x8")[1:]) == near(3)
    longer_than_a_sheet = COPT([[2.0**power, 0.1] for power in range(21)], "fit=4x4")
    assert [row[2] for row in longer_than_a_sheet[1:]] == near([0.9**21, 0.1 * 0.9**20, 1 - 0.9**20])


@pytest.mark.parametrize("language", ["en", "id"])
def test_an_outage_table_with_a_summed_row_is_no_fleet(language):
    with pytest.raises(InputError, match="is not whole"):
        LOLE(COPT(UNITS, f"fit=4x4; lang={language}"), CLASSES)


def test_the_summed_row_is_named_whichever_columns_are_shown():
    words = "NOT SHOWN: sum of 3 rows"
    assert COPT(UNITS, "fit=3x2; show=probability, outage")[2] == [near(0.28), words]
    assert COPT(UNITS, "fit=4x1; show=probability")[1:] == [[near(0.72)], [words], [near(0.28)]]
    assert COPT(UNITS, "fit=2x1; show=probability")[1] == ["NOT SHOWN: 4 more rows."]


@pytest.mark.parametrize(
    ("name", "form", "key"),
    [
        ("LOLP_BALANCE", "by=week", "lole_days"),
        ("LOLP_COST", "", "variable_cost"),
        ("LOLP_PLAN", "result=years", "present_cost"),
        ("LOLP_SIMULATE", "result=hours", "total"),
    ],
)
def test_other_tables_add_up_when_cut(name, form, key):
    whole = on_samples(name, form).table
    at, height = whole.column(key), len(whole.cells()) - 1
    _, *shown = on_samples(name, f"{form}; fit={height}x40").shown
    body, footer = shown[: len(whole.rows) - 1], shown[len(whole.rows) - 1 :]
    assert body[-1][0] == "NOT SHOWN: sum of 2 rows"
    assert sum(row[at] for row in body) == near(sum(row[at] for row in whole.rows))
    assert [row[at] for row in footer] == [row[at] for row in whole.footer]
