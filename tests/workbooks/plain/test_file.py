"""The file itself: its saved values, its soundness, its report page, and reading it back."""

import re
import zipfile
from datetime import date, datetime, timedelta

import openpyxl
import pytest

import lolp_xl
from lolp_xl.files.cells import Table
from lolp_xl.files.opening import open_workbook
from lolp_xl.messages import text
from lolp_xl.workbooks.common.book import sheet_value
from tests.samples import CASES, rows
from tests.workbooks.package_checks import problems
from tests.workbooks.plain.books import IronBook, lolp, saved_result, within_1e_9, written
from tests.workbooks.saved import saved_values, workbook

THREE = rows("three-units/units.csv"), rows("three-units/load-classes.csv")
PANDANSIMO = rows("pandansimo/units.csv"), rows("pandansimo/load.csv")
RTS = rows("ieee-rts79/units.csv"), rows("ieee-rts79/load.csv")
DERATED = [["name", "capacity", "FOR", "derating", "derating probability"], ["=A1", 1500, 0.1, 400, 0.2]]
DERATED += [["Firm", 900, 0, 300, 0.5], ["Hours", 700.5, 0.05, None, None]]
TWENTY = [
    ["capacity", "FOR"],
    *([round(20 + 0.713 * n**1.5, 3), 0.08] for n in range(20)),
]  # too many outages to list


def assert_saved_values_are_calc_s(calc, path):
    with calc.open(path) as book:
        assert book.errors() == []
        for name in book.sheets():
            for number, (was, now) in enumerate(
                zip(saved_values(path, name), book.sheet(name), strict=False), 1
            ):
                was = [float(cell) if isinstance(cell, bool) else sheet_value(cell) for cell in was]
                assert was == now or was == [within_1e_9(cell) for cell in now[: len(was)]], (name, number)


def test_the_ready_made_copy_has_its_room_and_no_volatile_function():
    path = workbook("lolp-id.xlsx")
    assert path.stat().st_size < 4_000_000
    assert saved_result(path, "Result_lole") == pytest.approx(0.417368508)
    with zipfile.ZipFile(path) as package:
        parts = [package.read(name) for name in package.namelist() if name.endswith(".xml")]
    assert not any(re.search(rb"\b(OFFSET|INDIRECT|NOW|TODAY|RAND\w*|CELL|INFO)\(", part) for part in parts)

    units = [[f"G{n}", 20 + 1.37 * n, 1, 0.05] for n in range(50)]
    schedule = [[f"G{n}", 1 + 8 * n, 30 + 8 * n, 7.5] for n in range(40)]  # deratings take the most room
    load = [[1900 + 13.7 * (hour % 24) + hour / 50] for hour in range(8784)]
    with IronBook(path) as book:
        book.put("Pembangkit!A5", units)
        book.put("Jadwal!A5", schedule)
        book.put("Beban!A5", [[None, *row] for row in load])
        tables = [["name", "capacity", "count", "FOR"], *units], load
        expected = lolp_xl.LOLE(*tables, schedule=[["name", "start", "end", "derating"], *schedule])
        assert book.value("Result_lole") == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize(
    ("units", "load", "options"),
    [
        (*THREE, "cumulative; ties=loss; criterion=nerc"),
        (DERATED, RTS[1][:241], "interval=hour; basis=peak; peak=2000; step=1; criterion=100"),
        (DERATED, RTS[1][:500], "interval=10min; criterion=nerc"),
        (DERATED, RTS[1][:500], "days=100"),
        (TWENTY, RTS[1][:241], "interval=hour; peak=900"),
    ],
)
def test_a_filled_copy_shows_what_calc_computes(calc, tmp_path, room, units, load, options):
    path = written(tmp_path, units, load, options, language="id")
    assert_saved_values_are_calc_s(calc, path)
    assert lolp("run", path)["lole_days"] == pytest.approx(
        saved_result(path, "Result_lole"), rel=1e-12 if units != TWENTY else 0.005
    )


@pytest.mark.parametrize(("language", "options"), [("id", ""), ("en", "uncertainty=2%")])
def test_excel_has_nothing_to_repair(tmp_path, room, language, options):
    assert problems(written(tmp_path, DERATED, RTS[1][:100], options, language=language)) == []


def test_a_name_stays_text_and_hours_stay_hours(tmp_path, room):
    units = [["name", "capacity", "outage hours", "service hours"], ["=1+1", 30, 3, 24]]
    sheet = openpyxl.load_workbook(written(tmp_path, units, THREE[1]))["Units"]
    assert [cell.value for cell in sheet[5]][:6] == ["=1+1", 30, 1, None, 3, 24]
    assert sheet["A5"].data_type == "s"


@pytest.mark.parametrize("language", ["id", "en"])
def test_the_hint_over_the_units_is_no_question(tmp_path, room, language):
    units = [["name", "capacity", "outage hours", "service hours"], ["A", 30, 100, 900]]
    path = written(tmp_path, units, [["load", "days"], [20, 365]], language=language)
    assert lolp("run", path)["lole_days"] == pytest.approx(36.5)


def test_a_warning_that_no_formula_follows_reaches_the_report(tmp_path, room):
    units = [["capacity", "FOR", "area"], [30, 0.1, "North"], [30, 0.1, "South"]]
    report = str(open_workbook(written(tmp_path, units, THREE[1], "warnings=show"))["Report"].rows)
    assert re.search(r"Warnings: 1\. When this copy was written: [^']*North", report)


def test_the_formulas_of_the_working_are_short(tmp_path, room):
    book = openpyxl.load_workbook(written(tmp_path, *PANDANSIMO))
    for name, longest in {"Working": 130, "Steps": 200}.items():
        assert max(len(str(cell.value)) for row in book[name].iter_rows(min_row=4) for cell in row) <= longest


@pytest.mark.parametrize("language", ["id", "en"])
def test_lolp_run_reads_a_copy_that_was_edited_and_saved(calc, tmp_path, room, language):
    with calc.open(written(tmp_path, *THREE, language=language)) as book:
        book.put("Option_method", "cumulative")
        assert lolp("run", book.save(tmp_path / "saved.xlsx"))["lolp"] == pytest.approx(2.238 / 24)


def test_the_report_has_a_page_for_the_months_and_one_for_the_units(calc, tmp_path, room):
    path = written(tmp_path, *PANDANSIMO)
    with zipfile.ZipFile(path) as package:
        assert (
            sum(bool(re.fullmatch(r"xl/charts/chart\d\.xml", name)) for name in package.namelist()) == 1 + 4
        )
    with calc.open(path) as book:
        pages = "result = book.getRendererCount(book.Sheets['Report'], properties(RenderDevice=None))"
        assert book.run(pages) == 3
        assert book.run("result = book.CurrentController.ActiveSheet.Name") == "Report"
        assert "Approved by" in [cell for row in book.sheet("Report") for cell in row]


# Files, options, LOLE as the sample cases give it, and a part of the reason.
AS_VALUES = {
    "changing": ("island/pembangkit.csv", "island/beban.csv", "cumulative", None, "does not change"),
    "large": ("large/units.csv", "large/load.csv", "", 0.956706702 / 24, "there are 300"),
    "poly4": ("pandansimo/units.csv", "pandansimo/load.csv", "curve=poly4", 32.0104637, "curve=poly4"),
    "cumulant": (
        "east-java/units.csv",
        "east-java/load-classes.csv",
        "cumulant",
        0.047087463 * 365,
        "cumulant",
    ),
    "uncertain": (
        "ieee-rts79/units.csv",
        "ieee-rts79/load.csv",
        "basis=peak; uncertainty=2%",
        1.451098,
        "uncertainty",
    ),
}


@pytest.mark.parametrize("case", AS_VALUES)
def test_what_formulas_cannot_carry_is_labelled_as_values(tmp_path, case):
    units, load, options, lole, reason = AS_VALUES[case]
    path = tmp_path / "values.xlsx"
    schedule = ["--schedule", CASES / "island/pemeliharaan.csv"] * (case == "changing")
    lolp("run", CASES / units, CASES / load, "--options", options, *schedule, "-o", path)
    sheets = open_workbook(path)
    for name in ("Start", "Report", "Working"):
        [label] = [row[0] for row in sheets[name].rows if str(row[0]).startswith("VALUES, NOT FORMULAS")]
        assert reason in label
    if case == "changing":
        assert {"Monthly power balance (MW)", "Overhauls and deratings (MW)"} <= {
            r[0] for r in sheets["Report"].rows
        }
        assert saved_result(path, "Result_exact") == pytest.approx(4.448747294)
        return
    assert saved_result(path, "Result_lole") == pytest.approx(lole, rel=1e-6)
    assert lolp("run", path)["lole_days"] == pytest.approx(lole, rel=1e-6)


@pytest.mark.parametrize(
    ("units", "reason"),
    [
        ([["capacity", "count", "FOR"], [25 / 3, 3, 0.1]], "near enough"),  # a tie, which no grid can decide
        ([["name", "capacity", "FOR", "retired"], ["PLTB", 30, 0.7, 2]], "cannot retire or overhaul PLTB"),
        ([["outage", "available", "probability"], [0, 30, 0.9], [30, 0, 0.1]], "ready-made outage table"),
    ],
)
def test_other_fleets_are_written_as_values(tmp_path, room, units, reason):
    path = written(tmp_path, units, [["load"], [50 / 3], [50 / 3]], "interval=day; accept=firm")
    assert reason in open_workbook(path)["Start"].rows[2][0]


def test_an_outage_with_clock_times_is_written_as_values(tmp_path, room):
    hours = [["time", "load"], *([datetime(2025, 1, 1, hour), 20] for hour in range(24))]
    schedule = [["name", "start", "end"], ["A", datetime(2025, 1, 1, 8), datetime(2025, 1, 1, 14)]]
    path = written(tmp_path, [["name", "capacity", "FOR"], ["A", 30, 0.1]], hours, "", schedule)
    assert "clock times" in open_workbook(path)["Start"].rows[2][0]


@pytest.mark.parametrize("language", ["id", "en"])
def test_a_capacity_that_is_not_used_cannot_pass_for_the_one_that_is(tmp_path, room, language):
    units = [["name", "installed capacity (MW)", "net capacity (MW)", "FOR"], ["A", 30, 19, 0.1]]
    path = written(tmp_path, units, [["load", "days"], [20, 365]], language=language)
    shown = open_workbook(path)["Units" if language == "en" else "Pembangkit"].rows
    assert 30 in shown[4]
    assert lolp_xl.LOLE(shown, [["load", "days"], [20, 365]], "warnings=show") == 365


def test_profiles_reservoirs_and_maintenance_days_give_the_engine_s_figure(tmp_path, room):
    units = [
        [
            "name",
            "capacity (MW)",
            "count",
            "FOR",
            "maintenance days",
            "profile",
            "energy (MWh)",
            "inflow (MW)",
        ]
    ]
    units += [["A", 10, 3, 0.1, 20, None, None, None], ["PLTS", 8, 1, 0, None, "solar", None, None]]
    units += [["PLTA", 4, 1, 0, None, None, 500, 1]]
    load = [["date", "load (MW)", "solar (pu)"]]
    load += [[date(2025, 1, 1) + timedelta(day), 15 + day % 11, day % 5 / 4] for day in range(365)]
    path, lole = written(tmp_path, units, load, "accept=stores"), lolp_xl.LOLE(units, load, "accept=stores")
    assert saved_result(path, "Result_lole") == pytest.approx(lole)
    assert lolp("run", path)["lole_days"] == pytest.approx(lole)
    report = str(open_workbook(path)["Report"].rows)
    assert "VALUES" not in report
    assert (
        "PLTS" in report
        and "PLTA" in report
        and "stands as values" in report
        and "not placed again" in report
    )


def test_an_outlook_comes_along_and_says_when_the_inputs_have_changed(opened, tmp_path, room):
    units = [["name", "capacity", "FOR", "variable cost (Rp/kWh)"], ["A", 10, 0.1, 900], ["B", 20, 0.2, 800]]
    load = [
        ["date", "load"],
        *([date(2025, 1, 1) + timedelta(day), 25 if day < 65 else 15] for day in range(365)),
    ]
    switches = {"outlook": "Yes", "growth": 0.1, "until": 2027}
    with opened(written(tmp_path, units, load, cells=switches)) as book:
        assert [row[0] for row in book.sheet("Outlook")[5:8]] == [2025, 2026, 2027]
        assert book.value("Outlook!A3").endswith("The inputs are still the same.")
        for address, typed in {
            "Units!D5": 0.1001,
            "Units!H6": 2027,
            "Load!B300": 15.01,
            "Units!K5": 901,
            "Option_ties": "loss",
        }.items():
            before = book.value(address)
            book.put(address, typed)
            assert "OUT OF DATE" in book.value("Outlook!A3"), address
            assert "OUT OF DATE" in str(book.sheet("Report"))
            book.put(address, before or None)
            assert "OUT OF DATE" not in book.value("Outlook!A3")


def test_a_plan_and_a_simulation_come_along_with_their_figures(tmp_path, room):
    units = [["name", "capacity (MW)", "FOR", "MTTR", "variable cost (Rp/kWh)"]]
    units += [["A", 10, 0.1, 24, 1000], ["B", 20, 0.2, 24, 900]]
    load = [["date", "load (MW)"], *([date(2025, 1, 1) + timedelta(day), 15] for day in range(365))]
    candidates = [
        ["name", "capacity (MW)", "FOR", "capital cost (Rp/kW)", "life", "variable cost (Rp/kWh)"],
        ["New", 15, 0, 9e6, 20, 1200],
    ]
    switches = {"plan": "Yes", "simulation": "Yes", "years": 50, "until": 2026, "growth": 0.0}
    path = written(
        tmp_path, units, load, cells=switches, tables={"candidates": Table(candidates, "candidates")}
    )
    plan, simulation = (saved_values(path, text(f"plain.dated_{name}")) for name in ("plan", "simulation"))
    assert ["New", 15, 1] in [row[:3] for row in plan]  # one firm 15 MW unit carries the whole load
    lole = next(row[1] for row in simulation if row[0].startswith("LOLE"))
    assert lole == pytest.approx(0.2 * 365, rel=0.05)
