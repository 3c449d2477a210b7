"""Edits that come back in a plain workbook: into the user's own layout, or else kept and named."""

from datetime import date, datetime, timedelta

import openpyxl
import pytest

import lolp_xl
from lolp_xl.files.cells import Table
from lolp_xl.messages import InputError
from lolp_xl.workbooks.common.studied import as_studied
from lolp_xl.workbooks.saved_workbook import read_template
from tests.workbooks.plain.books import cells, little_room, written

DAYS = [date(2025, 1, 1) + timedelta(day) for day in range(10)]
LOAD = [["date", "load (MW)"], *([day, 15] for day in DAYS)]
UNITS = [["name", "capacity (MW)", "FOR"], ["A", 10, 0.1], ["B", 20, 0.2]]


class Sent:
    """A plain workbook that is written once, and comes back with various edits."""

    def __init__(self, folders, *tables, **more):
        with little_room():
            self.path = written(folders.mktemp("sent"), *tables, **more)

    def back(self, typed=None, deleted=()):
        book = openpyxl.load_workbook(self.path)  # it saves no formula's value
        for address, cell in (typed or {}).items():
            sheet, _, place = address.partition("!")
            book[sheet][place] = cell
        for sheet, row in deleted:
            book[sheet].delete_rows(row)
        book.save(self.path.with_name("edited.xlsx"))
        return read_template(self.path.with_name("edited.xlsx"))


def lole(inputs):
    inputs = as_studied(inputs)
    return lolp_xl.LOLE(inputs.units, inputs.load, inputs.options, inputs.schedule)


def said(inputs):
    return [remark.key.removeprefix("sharing.") for remark in inputs.remarks]


BY_YEAR = [
    ["Tahun", "Nama", "Kapasitas (kW)", "Availability (%)", "Merk"],
    [2025, "A", "2 x 10000", 90, "MAN"],
    [2025, "B", 20000, 80, "MaK"],
    [2026, "A", 12000, 91, "MAN"],
]
GRID = [["Tanggal", *(f"{hour:02}:00" for hour in range(24))], *([day, *[15_000] * 24] for day in DAYS[:2])]


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    return Sent(tmp_path_factory, BY_YEAR, GRID, "year=2025; power=kW; growth=5%")


def test_an_untouched_workbook_gives_the_tables_and_options_that_were_sent(office):
    back = office.back()
    assert (cells(back.units.rows), cells(back.load.rows)[1:]) == (cells(BY_YEAR), cells(GRID)[1:])
    assert (back.options.year, back.options.growth, back.remarks, back.superseded) == (2025, 0.05, (), ())


def test_edits_go_into_the_user_s_own_columns_units_and_year(office):
    back = office.back({"Units!D6": 0.25, "Units!C5": 3, "Units!A7": "C", "Units!B7": 5000, "Units!D7": 0.5})
    assert cells(back.units.rows) == cells(
        [
            [*BY_YEAR[0], "Count"],
            [2025, "A", 10000, 90, "MAN", 3],
            [2025, "B", 20000, 75, "MaK"],
            [2025, "C", 5000, 50],
            BY_YEAR[3],
        ]
    )
    assert (said(back), back.superseded) == (["taken_back"], ())


def test_a_load_value_goes_into_its_cell_of_a_grid(office):
    back = office.back({"Load!B31": 25_000})  # the third hour of the second day
    assert [*cells(back.load.rows)[2].values()][1:5] == [15_000, 15_000, 25_000, 15_000]
    assert back.superseded == ()


def test_rows_may_be_sorted_renamed_and_deleted(office):
    book = openpyxl.load_workbook(office.path)["Units"]
    swapped = {f"Units!{c.column_letter}{11 - c.row}": c.value for row in (5, 6) for c in book[row]}
    assert office.back(swapped).remarks == ()
    assert cells(office.back({"Units!A6": "B2"}).units.rows)[2] == cells([[2025, "B2", 20000, 80, "MaK"]])[0]
    assert cells(office.back(deleted=[("Units", 6)]).units.rows) == cells([*BY_YEAR[:2], BY_YEAR[3]])


def test_a_column_that_the_receiver_added_is_kept(office):
    back = office.back({"Units!L4": "Lokasi", "Units!L6": "Teluk"})
    assert [row.get(5) for row in cells(back.units.rows)] == ["Lokasi", None, "Teluk", None]


def test_a_load_of_other_days_replaces_the_one_that_was_sent_which_is_kept(office):
    hours = [datetime(2025, 1, 3) + timedelta(hours=hour) for hour in range(24)]
    typed = {
        f"Load!{c}{row}": v for row, hour in enumerate(hours, 53) for c, v in (("A", hour), ("B", 35_000))
    }
    back = office.back(typed)
    # 15 MW fails only without B and one of the two A. 35 MW needs all three.
    assert lole(back) == pytest.approx(365 * (2 * 0.2 * 0.19 + (1 - 0.81 * 0.8)) / 3)
    assert (said(back), back.superseded) == (["taken_back", "replaced"], ("Load as sent",))
    assert cells(back.units.rows) == cells(BY_YEAR)


def test_another_unit_of_power_is_obeyed(office):
    back = office.back({"Units!B4": "Capacity (MW)", "Units!B5": 10, "Units!B6": 20})
    assert lole(back) == pytest.approx(365 * 0.2 * 0.19)
    assert "Units as sent" in back.superseded


def test_a_slip_is_named_at_its_cell_on_the_receiver_s_sheet(office):
    with pytest.raises(InputError, match=r"Units.*D6"):
        office.back({"Units!D6": "banyak"})


@pytest.fixture(scope="module")
def sunny(tmp_path_factory):
    units = [[*UNITS[0], "profile"], *([*row, None] for row in UNITS[1:]), ["PLTS", 8, None, "sun"]]
    return Sent(tmp_path_factory, units, [[*LOAD[0], "sun (pu)"], *([*row, 0.5] for row in LOAD[1:])])


def test_an_edit_of_the_summed_solar_column_is_kept_and_named(sunny):
    # 15 MW less 4 of solar needs B. Less 6, either unit will do; a load of 25 less 1 needs both.
    back = sunny.back({"Load!D5": 6, "Load!B6": 25, "Load!D6": 1})
    assert lole(back) == pytest.approx(36.5 * (0.02 + 0.28 + 8 * 0.2))
    assert said(back) == ["taken_back", "replaced", "output_edited"]
    assert cells(back.units.rows)[3] == {0: "PLTS", 1: 8, 3: "sun"}


def test_a_new_outage_of_the_solar_plant_comes_back_though_no_formula_follows_it(sunny):
    back = sunny.back(
        {"Schedule!A5": "PLTS", "Schedule!B5": 1, "Schedule!C5": 1, "Load!B5": 21, "Load!B6": 21}
    )
    assert lole(back) == pytest.approx(36.5 * (0.28 + 9 * 0.2))  # without its 4 MW, 21 MW needs both units
    assert back.superseded == ()


def test_a_shorter_load_leaves_the_solar_column_as_the_receiver_has_it(sunny):
    back = sunny.back({"Load!D5": 6}, deleted=[("Load", 14)])
    assert lole(back) == pytest.approx(365 * (0.02 + 8 * 0.2) / 9)
    assert said(back) == ["sheets_alone"]
    assert {"Units as sent", "Load as sent"} <= set(back.superseded)


def test_a_workbook_that_has_lost_a_hidden_sheet_still_gives_its_own_figure_and_says_so(sunny):
    book = openpyxl.load_workbook(sunny.path)
    del book["Load as sent"]
    book.save(sunny.path.with_name("cut.xlsx"))
    back = read_template(sunny.path.with_name("cut.xlsx"))
    assert (lole(back), said(back)) == (pytest.approx(365 * 0.2), ["sheets_deleted"])


def test_a_workbook_of_values_carries_the_tables_as_typed_with_their_switches_and_answers(tmp_path_factory):
    records = Table([["name", "FOH", "SH"], ["A", 100, 900], ["B", 300, 700]], "records")
    more = {
        "tables": {"records": records},
        "cells": {"use_records": "Yes", "seed": 7},
        "answers": ("accept=twins",),
    }
    back = Sent(tmp_path_factory, UNITS, LOAD, "uncertainty=1%", **more).back()
    assert (cells(back.units.rows), cells(back.tables["records"].rows)) == (cells(UNITS), cells(records.rows))
    assert (back.cells["seed"], back.answers, back.options.uncertainty) == (7, ("accept=twins",), 0.01)
    assert lole(back) == pytest.approx(365 * 0.3)


def test_a_placed_overhaul_that_was_moved_becomes_a_row_of_the_schedule(tmp_path_factory):
    year = [LOAD[0], *([DAYS[0] + timedelta(day), 25 if day < 5 else 15] for day in range(365))]
    units = [[*UNITS[0], "maintenance days"], [*UNITS[1], 2], [*UNITS[2], None]]
    back = Sent(tmp_path_factory, units, year).back({"Schedule!B5": DAYS[0], "Schedule!C5": DAYS[1]})
    assert lole(back) == pytest.approx(2 * 1 + 3 * 0.28 + 360 * 0.2)
    assert (said(back), cells(back.units.rows)) == (["taken_back", "pinned"], cells(units))


def test_a_season_stays_a_season_until_it_is_edited(tmp_path_factory):
    season = [["name", "start", "end"], ["B", "2 Jan", "3 Jan"]]
    sent = Sent(tmp_path_factory, UNITS, LOAD, "", season)
    assert cells(sent.back({"Units!D5": 0.3}).schedule.rows) == cells(season)
    back = sent.back({"Schedule!C5": 4})
    assert lole(back) == pytest.approx(36.5 * (3 + 7 * 0.2))
    assert back.superseded == ("Schedule as sent",)


def test_the_records_feed_the_study_until_the_units_are_edited(tmp_path_factory):
    records = Table([["name", "FOH", "SH"], ["A", 100, 900], ["B", 300, 700]], "records")
    sent = Sent(tmp_path_factory, UNITS, LOAD, tables={"records": records}, cells={"use_records": "Yes"})
    back = sent.back({"Load!B5": 16})
    assert (lole(back), back.cells["use_records"]) == (pytest.approx(365 * 0.3), "Yes")
    assert lole(sent.back({"Records!B3": 700})) == pytest.approx(365 * 0.5)
    back = sent.back({"Units!D6": 0.4})
    assert (lole(back), said(back)) == (pytest.approx(365 * 0.4), ["taken_back", "units_unfed", "replaced"])


def test_the_requests_feed_the_study_until_the_planned_overhaul_is_moved(tmp_path_factory):
    load = [LOAD[0], *([day, 15 if at in (6, 7) else 25] for at, day in enumerate(DAYS))]
    requests = Table([["name", "duration (days)"], ["A", 2]], "requests", origin=(4, 0))
    sent = Sent(tmp_path_factory, UNITS, load, tables={"requests": requests}, cells={"use_plan": "Yes"})
    back = sent.back({"Units!D6": 0.3})  # A is still best overhauled while B alone carries the load
    assert (lole(back), said(back)) == (pytest.approx(36.5 * (8 * 0.37 + 2 * 0.3)), ["taken_back"])
    assert (back.cells["use_plan"], cells(back.tables["requests"].rows)) == ("Yes", cells(requests.rows))
    back = sent.back({"Schedule!B5": DAYS[0], "Schedule!C5": DAYS[1]})
    assert lole(back) == pytest.approx(36.5 * (2 + 6 * 0.28 + 2 * 0.2))
    assert (back.cells["use_plan"], said(back)[1]) == (None, "schedule_unfed")


def test_an_answer_beside_a_row_comes_back_and_outranks_an_earlier_one(tmp_path_factory):
    units = [[*UNITS[0], "remarks"], *([*row, None] for row in UNITS[1:]), ["C", 15, 0, "Kontrak habis"]]
    sent = Sent(tmp_path_factory, units, LOAD, answers=("headings=units/Kontrak habis:data",))
    assert lole(sent.back()) == 0
    back = sent.back({"Units!J7": "Does not count", "Units!I6": "Rusak", "Units!J6": "Counts in full"})
    assert (lole(back), back.superseded) == (pytest.approx(365 * 0.2), ())
    with pytest.raises(InputError, match="Rusak"):
        lole(sent.back({"Units!I6": "Rusak"}))
