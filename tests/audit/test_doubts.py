"""Changes that once got a pass. Each sheet is worked by hand, and passes until it is changed."""

import openpyxl
import pytest

from tests.audit.scoring import from_the_file
from tests.audit.test_layers import audited, wrong_in

UNITS = [["Unit", "Capacity (MW)", "FOR"], ["A", 12.5, 0.02], ["B", 5, 0.036]]
LOAD = [["Peak load (MW)", "Days"], [4.53, 85], [3.33, 120], [2.83, 160]]
STATES = [
    ["Outage (MW)", "Probability", "t (days)", "P x t"],
    [0, 0.94472, 0, 0],
    [5, 0.03528, 0, 0],
    [12.5, 0.01928, 0, 0],
    [17.5, 0.00072, 365, 0.2628],
]


def test_one_class_s_days_are_not_the_year_s_lolp():
    def sheet(percent):
        return [*UNITS, [], *LOAD, [], *STATES, [], ["LOLP", percent, "%"]]

    assert audited(sheet(0.072)).outcome == "clean"
    assert [cell for cell, _ in wrong_in(sheet(0.0864))] == ["B16"]  # 0.00072 × 120 days


def test_a_lone_result_under_its_heading_is_no_class_s_part():
    def sheet(days):
        return [*UNITS, [], *LOAD, [], *STATES, [], ["LOLE (hours/year)", "LOLE (days/year)"], [6.3072, days]]

    assert audited(sheet(0.2628)).outcome == "clean"
    assert audited(sheet(0)).outcome != "clean"


def like_units(size):
    """Four units of 50 MW with a FOR of 0.02."""
    chances = [0.92236816, 0.07529536, 0.00230496, 0.00003136, 0.00000016]
    table = [[50 * out, 200 - 50 * out, chance] for out, chance in enumerate(chances)]
    data = [["Number of units", 4], ["FOR", 0.02], ["Unit capacity (MW)", size], ["Minimum load (MW)", 30]]
    return [*data, [], ["Outage (MW)", "Available (MW)", "Probability"], *table]


def test_a_guess_from_the_table_does_not_outrank_labelled_units():
    assert audited(like_units(50)).outcome == "clean"
    assert audited(like_units(30)).outcome != "clean"


def test_one_of_several_labelled_capacities_is_no_list_of_its_own():
    def sheet(first):
        units = [["Capacity unit 1", first, "MW"], ["FOR unit 1", 0.02], ["Capacity unit 2", 8.75, "MW"]]
        units = [*units, ["FOR unit 2", 0.036], ["Number of units", 2]]
        states = [
            [0, 0.94472, 0, 0],
            [8.75, 0.03528, 0, 0],
            [12.5, 0.01928, 0, 0],
            [21.25, 0.00072, 365, 0.2628],
        ]
        return [*units, [], *LOAD, [], STATES[0], *states, [], ["LOLE", 0.2628, "days/year"]]

    assert audited(sheet(12.5)).outcome == "clean"
    assert audited(sheet(125)).outcome != "clean"


@pytest.mark.parametrize(("count", "passes"), [(1, True), (1.7, False), (0.1, False), (10, False)])
def test_a_count_that_the_table_ignores_is_not_set_aside(count, passes):
    units = [["Unit", "Capacity (MW)", "No of units", "FOR"], ["A", 12.5, 1, 0.02], ["B", 5, count, 0.036]]
    sheet = [*units, [], *LOAD, [], *STATES, [], ["LOLE", 0.2628, "days/year"]]
    assert (audited(sheet).outcome == "clean") == passes


@pytest.mark.parametrize("row", [6, 9])
def test_a_load_that_is_typed_over_the_end_of_its_formulas_is_a_slip(tmp_path, row):
    book = openpyxl.Workbook()
    loads = [(3.1, 4.53, 85), (2.9, 3.33, 120), (2.83, 2.5, 100), (2.2, 2.6, 60)]
    peaks = [[day, night, f"=MAX(A{r}:B{r})", days] for r, (day, night, days) in enumerate(loads, 6)]
    for cells in [*UNITS, [], ["Siang", "Malam", "Beban puncak (MW)", "Hari"], *peaks, [], *STATES]:
        book.active.append(cells)
    book.save(path := tmp_path / "book.xlsx")
    assert from_the_file(path).count("wrong") == 0
    book.active[f"C{row}"] = 1.9
    book.save(path)
    first = from_the_file(path).findings[0]
    assert (first.cell, first.cause, first.formula) == (f"C{row}", "typed_over", f"=MAX(A{row}:B{row})")
