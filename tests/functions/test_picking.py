"""The option show=, on the README's two units."""

from datetime import date, timedelta

import pytest

from lolp_xl import LOLP_BALANCE, LOLP_SUMMARY, InputError
from lolp_xl.functions import declarations
from tests.hosts.excel.test_formulas import on_samples

UNITS = [["name", "capacity (MW)", "FOR"], ["A", 10, 0.1], ["B", 20, 0.2]]
LOAD = [["date", "load (MW)"], ["2025-01-01", 25], ["2025-01-02", 15]]


def test_columns_come_in_the_order_of_their_keys_and_an_absent_one_is_blank():
    rows = LOLP_BALANCE(UNITS, LOAD, "show=reserve, exact_lolp, month/peak")
    assert rows == [["Reserve (MW)", "", "Peak load (MW)"], [5, "", 25], [15, "", 15]]


def test_a_list_of_figures_gives_those_rows_and_the_warnings_behind_them():
    units, load = UNITS, [LOAD[0], *([date(2024, 1, 1) + timedelta(day), 25] for day in range(100))]
    _, lolp, count, gravest, *_ = LOLP_SUMMARY(units, load, "show=lolp, warning_count, gravest_warning")
    assert (lolp[1], count[1]) == (pytest.approx(1 - 0.9 * 0.8), 1)
    assert "(days: 100)" in gravest[1]


@pytest.mark.parametrize(
    ("keys", "unknown", "nearest"),
    [
        ("lole_day", "lole_day", "lole_days"),
        ("reserve, suply", "suply", "supply"),
        ("dat/day, reserve", "dat", "date"),
        ("exact_lole, warning_count", "exact_lole", "exact_lol"),
        ("reserve, probability", "probability", ""),  # another function's
    ],
)
def test_an_unknown_key_is_an_error_that_names_the_nearest(keys, unknown, nearest):
    with pytest.raises(InputError, match=f'"{unknown}".* the nearest key is {nearest}'):
        LOLP_BALANCE(UNITS, LOAD, f"show={keys}")


def test_a_figure_that_only_this_result_lacks_is_a_blank_row_even_alone():
    assert LOLP_SUMMARY(UNITS, LOAD, "show=exact_lole_days")[1] == ["", "", ""]
    assert LOLP_SUMMARY(UNITS, LOAD, "cumulative; show=exact_lole_days")[1][1] == pytest.approx(
        365 * (0.28 + 0.2) / 2
    )


FORMS = {
    **{name: ["year=2024"] for name in ("FOR_TABLE", "FOR_UNITS")},
    "ELCC": ["result=table"],
    "LOLP_BALANCE": ["by=day", "by=week; year=2025", "by=month; year=2025", "year=2025"],
    "LOLP_CALENDAR": ["by=day", "by=week"],
    "LOLP_COMPARE": [f"result={form}" for form in ("table", "balance", "capacity", "energy")],
    "LOLP_MAXPEAK": ["result=table"],
    "LOLP_PLAN": [f"result={form}" for form in ("table", "years", "balance", "capacity", "energy")],
    "LOLP_SIMULATE": [f"result={form}" for form in ("table", "areas", "lines", "years", "hours", "events")],
    "LOLP_TABLE": ["", "cholesky", "cumulant", "by=day", "date=1; uncertainty=2%"],
}


@pytest.mark.parametrize("name", [name for name, each in declarations().items() if each.frame_name])
def test_a_key_of_one_form_of_a_result_may_be_asked_of_every_other(name):
    forms = FORMS.get(name, [""])
    if name not in ("LOLP_SIMULATE", "LOLP_TABLE"):
        forms = [*forms, *(f"cumulative; {form}" for form in forms)]
    tables = [on_samples(name, form).table for form in forms]
    keys = {key for table in tables for key in (*table.headings, *table.row_keys) if ":" not in key}
    for form in forms:
        assert on_samples(name, f"{form}; show={'+'.join(sorted(keys))}").table.headings
