"""Bad input puts a message in place of every result."""

from datetime import date, datetime, timedelta

import pytest

from tests.workbooks.plain.books import IronBook, little_room, written

UNITS = [
    ["name", "capacity", "FOR", "derating", "derating probability"],
    ["A", 10, 0.1, 4, 0.2],
    ["B", 7, 0.1, None, None],
]
LOAD = [["load"], [5], [8], [12]]

# The cell, what is typed into it, and a part of the message.
EDITS = [
    ("Units!D5", None, "Units, row 5: FOR or hours"),
    ("Units!D6", 5, "Units, row 6: FOR or hours"),
    ("Units!D6", "0,1", "Units, row 6: FOR or hours"),
    ("Units!A7", [["C", 5, None, None, 10]], "Units, row 7: FOR or hours"),
    ("Units!A7", [["Total", 17]], "Units, row 7: this looks like a total"),
    ("Units!B5", None, "Units, row 5: the capacity"),
    ("Units!C5", 1.5, "Units, row 5: the count"),
    ("Units!G5", 11, "Units, row 5: derating"),
    ("Units!H5", 0.95, "add up to more than 1"),
    ("Option_step", 100, "rounded to 0"),
    ("Units!C5", [[0], [0]], "at least one unit"),
    ("Units!C5", 10, "room for 10 changes"),
    ("Units!A30", [["Far", 5, 1, 0.1]], "Units: this copy reads down to row 10"),
    ("Units!A7", [[None, 17, None, 0.1]], "Units, row 7: this looks like a total"),
    ("Units!I5", "1 May 2027", "Units, row 5: in service and retired"),
    ("Units!J6", 2027, "Units, row 6: a date needs to know the load's year"),
    ("Units!I5", [[30, 20]], "Units, row 5: the unit retires before"),
    ("Units!J6", 100, "the load must be in time order"),
    ("Schedule!A5", [["C", 1, 2]], "Schedule, row 5: no unit has this name"),
    ("Schedule!A5", [["A", 1]], "Schedule, row 5: the start and the end"),
    ("Schedule!A5", [["A", 2, 1]], "Schedule, row 5: it ends before"),
    ("Schedule!A5", [["A", 46000, 46001]], "Schedule, row 5: a date needs"),
    ("Schedule!A5", [["b ", 1, 2, 7.5]], "Schedule, row 5: the derating"),
    ("Schedule!A30", [["A", 1, 2]], "Schedule: this copy reads down to row 6"),
    ("Schedule!B4", "End", "Schedule: the headings"),
    ("Units!C4", [["FOR", "Count"]], "Units: the headings"),
    ("Units!M4", "Scenario", "Units: the headings"),
    ("Load!D4", "Solar", "Load: the headings"),
    ("Load!B6", None, "Load, row 6: column B must hold a number from 0 up, with no blank, text or error"),
    ("Load!B6", "8,5", "no blank, text or error"),
    ("Load!B6", -1, "no blank, text or error"),
    ("Load!A8", [["Jumlah", 25]], "labelled as a total"),
    ("Load!C5", [[100], [265]], "row 7: column C"),
    ("Load!C5", [[365], [265], [100]], "column C"),
    ("Load!C4", [["Probability"], [0.5], [0.3], [0.1]], "column C"),
    ("Load!A5", [[45000], [45001], [45003]], "row 7: the dates in column A"),
    ("Load!A5", [[45000.25], [45000.25 + 1 / 24], [45000.25 + 2 / 24]], "first of its day"),
    ("Load!D5", [[1], [None], [1]], "row 6: column D"),
    ("Option_year", 27, "the year must be"),
    ("Load!B5", [[5, 18.25]] * 20, "room for 12 days"),
    ("Option_basis", "peak", "choose the interval"),
    ("Option_method", "cumulant", "choose each option"),
    ("Option_criterion", -1, "the criterion must be"),
    ("Option_peak", "high", "must be blank or above 0"),
]


def test_each_mistake_is_named_and_no_result_is_shown(opened, tmp_path, room):
    with opened(written(tmp_path, UNITS, LOAD)) as book:
        for address, typed, words in EDITS:
            before = held(book, address, typed)
            book.put(address, typed)
            assert words in book.value("Problem"), address
            results = [
                book.value(name) for name in ("Result_verdict", "Result_lole", "LOLE_exact", "Result_eens")
            ]
            assert results == ["NO RESULT", "-", "-", "-"], address
            book.put(address, before)
            assert book.value("Problem") == "", address

        book.put("Steps!G14", 0.5)  # a probability is typed over
        assert "do not add up" in book.value("Problem")


def held(book, address, typed):
    """What the cells hold that `typed` will cover."""
    if not isinstance(typed, list):
        return book.value(address) or None
    sheet, cell = address.split("!")
    columns = [chr(ord(cell[0]) + across) for across in range(len(typed[0]))]
    rows = range(int(cell[1:]), int(cell[1:]) + len(typed))
    return [
        [book.value(f"{sheet}!{column}{row}") or None if row < 9 else None for column in columns]
        for row in rows
    ]


@pytest.mark.parametrize(
    ("cell", "words"), [("Units!D5", "Units, row 5"), ("Load!B6", "no blank, text or error")]
)
def test_an_error_value_is_named(calc, tmp_path, room, cell, words):
    with calc.open(written(tmp_path, UNITS, LOAD)) as book:
        book.type(cell, "=1/0")
        assert words in book.value("Problem")
        assert book.value("Result_lole") == "-"


# Three units of 60 MW against 100 MW: LOLE is 365 × (3 × 0.95 × 0.05² + 0.05³) = 2.64625.
THREE = [["name", "capacity (MW)", "FOR"], *([name, 60, 0.05] for name in "ABC")]
FLAT = [
    ["date", "load (MW)", "solar (MW)"],
    *([date(2025, 1, 1) + timedelta(day), 100, 20] for day in range(365)),
]


def test_the_slips_that_the_engine_catches_give_no_result(opened, tmp_path, room):
    room(loads=366, days=366)
    with opened(written(tmp_path, THREE, [row[:2] for row in FLAT])) as book:
        for address, typed, before, words in [
            ("Units!A8", [["Total", 180, None, 0.05]], [[None] * 4], "Units, row 8: this looks like a total"),
            (
                "Units!A8",
                [["PLTD total", 180, None, 0.05]],
                [[None] * 4],
                "Units, row 8: this looks like a total",
            ),
            ("Load!B4", "Load (kW)", "Load (MW)", "as if kW were taken for MW"),
            ("Option_peak", 0.13, None, "as if kW were taken for MW"),
            ("Load!A105", FLAT[100][0], FLAT[101][0], "Load, row 105: the dates"),
            ("Load!A6", FLAT[1][0], FLAT[2][0], "the dates in column A"),
            (
                "Load!A5",
                [*[[None, 100]] * 365, [None, 36_500]],
                [*(r[:2] for r in FLAT[1:]), [None] * 2],
                "the sum",
            ),
        ]:
            assert book.value("Result_lole") == pytest.approx(2.64625)
            book.put(address, typed)
            assert words in book.value("Problem")
            assert (book.value("Result_verdict"), book.value("Result_lole")) == ("NO RESULT", "-")
            book.put(address, before)


def test_two_hours_that_change_places_give_no_result(opened, tmp_path, room):
    hours = [[datetime(2025, 1, 1) + timedelta(hours=n), 130 if n % 24 == 19 else 50] for n in range(48)]
    with opened(written(tmp_path, THREE, [["time", "load (MW)"], *hours], "basis=peak")) as book:
        book.put("Load!A24", [hours[30]])
        book.put("Load!A35", [hours[19]])
        assert "Load, row 24: the dates" in book.value("Problem")


def test_a_time_of_day_in_the_schedule_gives_no_result_if_the_load_has_hours(opened, tmp_path, room):
    hours = [[datetime(2025, 1, 1) + timedelta(hours=n), 100] for n in range(48)]
    one_day = 365 * (0.0975 + 0.00725) / 2  # without A both others must run; with it, two of three
    with opened(written(tmp_path, THREE, [["time", "load (MW)"], *hours])) as book:
        day = datetime(2025, 1, 1)
        for start, end in [(day.replace(hour=8), day), (day, day.replace(hour=16))]:
            book.put("Schedule!A5", [["A", start, end]])
            assert "Schedule, row 5: this workbook counts whole days only" in book.value("Problem")
            assert (book.value("Result_verdict"), book.value("Result_lole")) == ("NO RESULT", "-")
        for end in (day, day.replace(hour=23, minute=59)):
            book.put("Schedule!A5", [["A", day, end]])
            assert book.value("Result_lole") == pytest.approx(one_day)
    with opened(written(tmp_path, THREE, [row[:2] for row in FLAT[:3]])) as book:
        book.put("Schedule!A5", [["A", day.replace(hour=8), day.replace(hour=16)]])
        assert book.value("Result_lole") == pytest.approx(one_day)  # a daily load does not tell its hour


def test_the_peak_scales_the_load_before_the_output_is_taken_off(opened, tmp_path, room):
    with opened(written(tmp_path, THREE, FLAT, "subtract=solar")) as book:
        book.put("Option_peak", 130)
        assert book.value("Result_lole") == pytest.approx(2.64625)  # 110 MW needs two units, as 100 does


@pytest.mark.parametrize(
    ("address", "typed", "words"),
    [
        ("Units!D6", [[None, 3, 24]], "Units, row 6: 24 service hours"),
        ("Schedule!A5", [["A", 20, 30]], "Schedule, row 5: it lies outside"),
        ("Schedule!A5", [["A", 1, 3], ["A", 3, 4]], "Schedule, row 6: more units"),
    ],
)
def test_the_verdict_counts_the_warnings_and_shows_the_gravest(five_days, address, typed, words):
    with IronBook(five_days) as book:
        assert "Warnings: 1. The load covers only 5 days" in str(book.sheet("Report"))
        book.put(address, typed)
        report = str(book.sheet("Report"))
        assert f"Warnings: 2. {words}" in report
        assert "Warning: The load covers only 5 days" in report


@pytest.fixture(scope="module")
def five_days(tmp_path_factory):
    with little_room():
        return written(tmp_path_factory.mktemp("warnings"), THREE, [row[:2] for row in FLAT[:6]])
