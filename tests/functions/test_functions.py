"""What each function returns, and how. Expected values are worked by hand from the small system below."""

import inspect

import numpy as np
import pandas as pd
import pytest

import lolp_xl
from lolp_xl import (
    COPT,
    COPT_STATES,
    COPT_STEPS,
    EENS,
    EFOR,
    FOR,
    FORATE,
    LDC,
    LOLE,
    LOLH,
    LOLP,
    LOLP_CHECK,
    LOLP_METHODS,
    LOLP_SUMMARY,
    LOLP_TABLE,
    InputError,
)
from lolp_xl.functions import declarations
from lolp_xl.functions.declare import SheetTable
from tests.samples import CASES, rows

UNITS = [["name", "capacity (MW)", "FOR"], ["A", 10, 0.1], ["B", 20, 0.2]]
LOAD = [["load (MW)", "days"], [25, 65], [15, 300]]
TABLE = [[0, 30, 0.72, 1], [10, 20, 0.08, 0.28], [20, 10, 0.18, 0.2], [30, 0, 0.02, 0.02]]
EXACT = 0.08 * 65 + 0.2 * 365
CUMULATIVE = 0.28 * 65 + 0.22 * 365


def near(expected):
    return [[x if isinstance(x, str) else pytest.approx(x, rel=1e-12) for x in row] for row in expected]


def summary(*study):
    return {label: value for label, value, _ in LOLP_SUMMARY(*study)}


def notes(*study):
    return " ".join(value for label, value, _ in LOLP_SUMMARY(*study) if label in ("Warning", "Assumption"))


def test_rates():
    assert FOR(3, 24) == FORATE("180 menit", "24") == pytest.approx(1 / 9)
    assert FOR([[1, 2], [None, 0]], 98) == near([[1 / 99, 0.02], ["", 0]])
    assert FOR([["1,5"], ["1.000"]], 98.5) == near([[0.015], [1000 / 1098.5]])
    assert FOR(pd.Series([1, 2], name="FOH"), [["SH"], [9], [8]]) == near([["FOR"], [0.1], [0.2]])
    assert EFOR(10, 80, 5) == pytest.approx(15 / 90)
    assert EFOR(10, 80, 15, 10) == pytest.approx(0.25)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (FOR, (None, 24), "Outage hours.*blank"),
        (FOR, ([[1], [2]], [[5], [None]]), "Service hours, cell A2.*blank"),
        (FOR, ([[None], [None]], 24), "blank"),
        (FOR, (-1, 24), "0 or more"),
        (FOR, ("#N/A", 24), "#N/A"),
        (FOR, ([["rusak"], [2]], [[9], [8]]), "cell A1.*rusak"),
        (FOR, (True, 24), "not a number"),
        (FOR, ("5 MW", 24), "not a number"),
        (FOR, (0, 0), "both 0"),
        (FOR, (1, "8.760"), "8.76 or 8760"),
        (FOR, ([[1], [2]], [[1, 2]]), "different sizes"),
        (EFOR, (1, 10, 11), "exceed the service hours"),
        (EFOR, (1, 10, 2, 3), "part of all derated"),
    ],
)
def test_bad_hours(function, arguments, message):
    with pytest.raises(InputError, match=message):
        function(*arguments)


def test_copt():
    heading, *body = COPT(UNITS)
    assert heading == ["Outage (MW)", "Available (MW)", "Probability", "Cumulative probability"]
    assert body == near(TABLE)


@pytest.mark.parametrize("language", ["id", "en"])
def test_a_copt_is_usable_as_units(language):
    table = COPT(UNITS, f"lang={language}")
    assert LOLE(table, LOAD, "cumulative") == pytest.approx(CUMULATIVE)
    assert summary(table, LOAD)["Reserve at N-1"] == "-"


def test_copt_of_a_year_has_the_units_that_serve_in_it():
    units = [["capacity", "FOR", "retired"], [10, 0.1, None], [20, 0.2, "2024-01-01"]]
    assert [COPT(units, f"year={year}")[1][1] for year in (2023, 2024)] == [30, 10]


def test_states_and_steps():
    assert COPT_STATES(UNITS)[1:] == near(
        [[1, 1, 0, 30, 0.72], [0, 1, 10, 20, 0.08], [1, 0, 20, 10, 0.18], [0, 0, 30, 0, 0.02]]
    )
    twins = [["name", "capacity", "count", "FOR"], ["A", 10, 2, 0.1]]
    assert COPT_STEPS(twins)[1:] == near(
        [
            [1, "A #1", 0, 10, 0.9, 1, 0.9, 0],
            [1, "A #1", 10, 0, 0.1, 0.1, 0, 0.1],
            [2, "A #2", 0, 20, 0.81, 1, 0.81, 0],
            [2, "A #2", 10, 10, 0.18, 0.19, 0.09, 0.09],
            [2, "A #2", 20, 0, 0.01, 0.01, 0, 0.01],
        ]
    )


def test_ldc():
    assert LDC(LOAD) == near([["Duration (days/year)", "Load (MW)"], [65, 25], [365, 15]])
    assert LDC([3, 9, 6], "days=3; peak=18")[1:] == [[1, 18], [2, 12], [3, 6]]
    corners = [["% of time", "load"], [0, 100], [100, 40]]
    assert LDC(corners, "curve=linear")[1:] == [[0, 100], [365, 40]]
    fitted = LDC(list(range(51, 101)), "curve=poly4; days=50")
    assert [fitted[1], fitted[10]] == near([[0, 100], [10, 91]])


def test_indices():
    assert [f(UNITS, LOAD) for f in (LOLP, LOLE, LOLH)] == pytest.approx([EXACT / 365, EXACT, EXACT * 24])
    short_days = 65 * (0.08 * 5 + 0.18 * 15 + 0.02 * 25) + 300 * (0.18 * 5 + 0.02 * 15)
    assert EENS(UNITS, LOAD) == pytest.approx(24 * short_days)


def test_arrays_and_data_frames_are_tables_too():
    frames = [pd.read_csv(CASES / f"pandansimo/{name}.csv") for name in ("units", "load")]
    arrays = frames[0].iloc[:, 1:].to_numpy(), frames[1].iloc[:, 1].to_numpy()
    assert LOLE(*frames) == LOLE(*arrays) == pytest.approx(27.248520710)  # tests/cases/README.md


def test_the_working_ends_in_its_total():
    t = [0, 65, 365, 365]
    expected = [[*row, days, row[2] * days] for row, days in zip(TABLE, t, strict=True)]
    assert LOLP_TABLE(UNITS, LOAD)[1:] == near([*expected, ["Total", "", "", "", "", EXACT]])
    assert LOLP_TABLE(UNITS, LOAD, "cumulative")[-1][-1] == pytest.approx(CUMULATIVE)


def test_the_working_of_a_changing_fleet_names_its_periods():
    table = LOLP_TABLE(rows("island/units.csv"), rows("island/load.csv"), None, rows("island/schedule.csv"))
    assert table[1][6] == "1 Jan 2024 to 4 Feb 2024, 26 Feb 2024 to 14 May 2024"
    assert sum(row[5] for row in table[1:-1]) == pytest.approx(4.448747294) == table[-1][5]


def test_cholesky_shows_its_matrices():
    table = LOLP_TABLE(UNITS, LOAD, "cholesky")
    first = next(n for n, row in enumerate(table) if str(row[0]).startswith("Matrix L =")) + 1
    lower = np.array([row[:4] for row in table[first : first + 4]])
    assert lower @ lower.T == pytest.approx(np.diag([1, 0.28, 0.2, 0.02]))
    assert table[-1][6] == pytest.approx(CUMULATIVE)
    assert len({len(row) for row in table}) == 1
    large = LOLP_TABLE(rows("ieee-rts79/units.csv"), rows("ieee-rts79/load.csv"), "cholesky")
    assert "too large" in large[-1][0]


def test_cumulant_shows_each_units_moments():
    # A two-state unit: m = qC, M2 = pqC², M3 = pq(p − q)C³.
    unit = next(row for row in LOLP_TABLE(UNITS, LOAD, "cumulant") if row[0] == "A")
    assert unit[1:5] == pytest.approx([1, 1, 9, 72])


def test_a_cumulant_result_outside_0_to_1_says_so():
    study = [[100, 0.01]], [90], "cumulant"
    assert not 0 <= LOLP(*study) <= 1
    assert "outside 0..1" in notes(*study)
    assert summary(*study)["Verdict"] == "DOES NOT MEET"  # 3.65 days, though the series is negative
    assert "outside 0..1" in LOLP_METHODS(*study)[4][6]


def test_methods_side_by_side():
    table = LOLP_METHODS(UNITS, LOAD)
    assert [row[0] for row in table[1:]] == ["exact", "cumulative", "cholesky", "cumulant"]
    distance = CUMULATIVE - EXACT
    assert table[2][1:5] == pytest.approx([CUMULATIVE / 365, CUMULATIVE, distance, 100 * distance / EXACT])
    no_variance = LOLP_METHODS([[10, 0]], [5])
    assert (no_variance[1][2], no_variance[4][2]) == (0, "-")


def test_summary():
    figures = summary(UNITS, LOAD)
    expected = {"LOLE": EXACT, "Verdict": "DOES NOT MEET", "Reserve margin": 20, "Largest unit": 20}
    expected |= {"Reserve at N-1": -15, "Reserve at N-2": -25, "Basis": "load classes"}
    assert [[figures[label] for label in expected]] == near([expected.values()])
    assert "LOLF" not in figures
    assert summary(UNITS, LOAD, "criterion=80; lang=id")["Kesimpulan"] == "MEMENUHI"


def test_summary_has_the_frequency_where_the_units_allow():
    units, load = rows("ieee-rts79/units.csv"), rows("ieee-rts79/load.csv")
    figures = summary(units, load)  # tests/cases/README.md
    assert figures["LOLF"] == pytest.approx(2.019675, abs=5e-7)
    assert figures["Mean duration of an event"] == pytest.approx(9.394175489 / 2.019675, rel=1e-6)
    units[1][4:] = None, None
    assert "U12" in notes(units, load)


@pytest.mark.parametrize("method", ["cumulative", "cholesky", "cumulant"])
def test_the_exact_result_stands_beside_any_other(method):
    assert summary(UNITS, LOAD, method)["LOLE, exact method"] == pytest.approx(EXACT)


def test_a_verdict_that_depends_on_the_method_or_the_basis_is_flagged():
    assert "opposite verdict" in notes(UNITS, LOAD, "cumulative; criterion=80")
    rts = rows("ieee-rts79/units.csv"), rows("ieee-rts79/load.csv")
    assert summary(*rts)["Verdict"] == "MEETS"
    assert "not on daily peaks" in notes(*rts)


def test_nerc_is_judged_on_daily_peaks():
    # One 2-hour peak a day above a unit that is out 0.1% of the time: 0.03 on all hours, 0.365 on peaks.
    study = [[10, 0], [10, 0.001]], ([15] * 2 + [5] * 22) * 365, "criterion=nerc"
    assert LOLE(*study) == pytest.approx(0.365 / 12)
    assert summary(*study)["Verdict"] == "DOES NOT MEET"


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("step=25", 'rounds 1 of the rows to no capacity at all, first "A"'),
        ("step=4", "total of 30 becomes 32"),
        ("peak=20", "from a peak of 25 to 20"),
        ("uncertainty=5%", "standard deviation of 5%"),
        ("ties=loss", "counts as a loss"),
    ],
)
def test_each_assumption_is_stated(options, said):
    assert said in notes(UNITS, LOAD, options)


def test_check_lists_every_problem_at_once():
    broken = [UNITS[0], ["A", -10, 0.1], ["B", 20, None]]
    errors = [row[1:3] for row in LOLP_CHECK(broken, [["load"], [5], ["x"], [6]]) if row[0] == "Error"]
    assert errors == [["Units", "B2"], ["Units", "C3"], ["Load", "A3"]]
    assert "can be used" in LOLP_CHECK(UNITS, LOAD)[1][3]
    assert "in classes" in LOLP_CHECK(UNITS, LOAD, "curve=poly4")[2][3]


def test_a_sheet_gets_bad_input_as_text_in_its_language():
    assert FOR(SheetTable([[-1]]), 24).startswith("#LOLP! Outage hours")
    assert LOLE(SheetTable([[10, 5]]), LOAD, "lang=id").startswith("#LOLP! Pembangkit")


def test_a_nested_calls_message_is_passed_on():
    assert LOLE(SheetTable([["#LOLP! Units, cell B2: blank."]]), LOAD) == "#LOLP! Units, cell B2: blank."


def test_fit_pads_a_table_and_never_cuts_it_silently():
    assert COPT(UNITS, "fit=6x5")[4:] == near([[*TABLE[3], ""], [""] * 5])
    assert COPT(UNITS, "fit=4x4")[2:] == near([TABLE[1], ["NOT SHOWN: sum of 2 rows", "", 0.2, ""]])
    assert "has 4 columns" in COPT(UNITS, "fit=9x3")[0][0]
    error = COPT(SheetTable([[10, 5]]), "fit=2x2")
    assert (error[0][0][:6], error[0][1], error[1]) == ("#LOLP!", "", ["", ""])


def test_a_table_longer_than_a_sheet_is_refused_with_a_step_that_works():
    units = [[2.0**power, 0.1] for power in range(21)]
    with pytest.raises(InputError, match=r"step=10\b"):
        COPT(units)
    assert COPT(units, "step=10; fit=3x4")[1][0] == 0


def test_no_answer_is_stale():
    units = [list(row) for row in UNITS]
    COPT(units)[1][2] = "changed by the caller"
    assert COPT(units)[1:] == near(TABLE)
    assert LOLE(units, LOAD) == pytest.approx(EXACT)
    units[2][2] = 0.0
    assert LOLE(units, LOAD) == pytest.approx(0.1 * 65)


def test_cells_with_the_same_inputs_share_one_table(monkeypatch):
    from lolp_xl.engine.numerics import convolution

    built, build = [], convolution.Convolution
    monkeypatch.setattr(convolution, "Convolution", lambda fleet: built.append(fleet) or build(fleet))
    for function in (LOLE, EENS, LOLP_TABLE, LOLP_SUMMARY):
        function([list(row) for row in UNITS], LOAD)
    assert len(built) == 1


@pytest.mark.parametrize("name", declarations())
def test_each_declaration_is_public_and_has_help_that_excel_can_show(name):
    declaration = declarations()[name]
    assert getattr(lolp_xl, name) is declaration.function
    assert list(inspect.signature(declaration.function).parameters) == [a.name for a in declaration.arguments]
    for help in [declaration.help, *(argument.help for argument in declaration.arguments)]:
        assert help.en != help.id
        assert all(10 < len(words) <= 255 for words in (help.en, help.id))
