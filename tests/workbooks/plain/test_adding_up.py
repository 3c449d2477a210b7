"""The sheets of working add up as they are shown, in formulas and in values."""

import pytest

from tests.samples import rows
from tests.workbooks.plain.books import IronBook, little_room, written
from tests.workbooks.saved import saved_values

UNITS = [["name", "capacity (MW)", "FOR"], ["A", 10, 0.1], ["B", 20, 0.2]]
CLASSES = [["load (MW)", "days"], [25, 65], [15, 300]]
EXACT, CUMULATIVE = 0.28 * 65 + 0.2 * 300, 0.28 * 65 + (0.2 + 0.02) * 365
HEADING_ROW = 4


def column(sheet, heading):
    """The cell above this heading, and the numbers under it."""
    at = next(at for at, cell in enumerate(sheet[HEADING_ROW]) if str(cell).startswith(heading))
    numbers = [row[at] for row in sheet[HEADING_ROW + 1 :] if isinstance(row[at], int | float)]
    return sheet[HEADING_ROW - 1][at], numbers


@pytest.mark.parametrize("method", ["exact", "cumulative"])
def test_the_totals_of_the_live_sheets_are_those_of_their_rows(tmp_path, method):
    with little_room():
        path = written(tmp_path, UNITS, CLASSES, method)
    with IronBook(path) as book:
        for name, heading, expected in (
            ("Days", "Part of LOLE", EXACT),
            ("Working", "Exact", EXACT),
            ("Working", "Cumulative: P", CUMULATIVE),
            ("Working", "Probability, p", 1),
        ):
            total, numbers = column(book.sheet(name), heading)
            assert [total, sum(numbers)] == pytest.approx([expected] * 2), heading


def test_the_days_of_a_changing_fleet_add_up(tmp_path):
    tables = rows("island/units.csv"), rows("island/load.csv")
    path = written(tmp_path, *tables, schedule=rows("island/schedule.csv"))
    total, numbers = column(saved_values(path, "Days"), "Part of LOLE")
    assert (len(numbers), [total, sum(numbers)]) == (366, pytest.approx([4.448747294] * 2))


def test_a_workbook_of_values_adds_up_though_its_tables_are_cut(tmp_path):
    # Each outage from 0 to 16,383 MW is equally likely, so a load of L is lost with probability L / 16,384.
    units = [UNITS[0], *([f"U{power}", 2**power, 0.5] for power in range(14))]
    path = written(tmp_path, units, [CLASSES[0], [10_000, 65], [8000, 300]], "uncertainty=2%")
    parts = [65 * 10_000 / 16_384, 300 * 8000 / 16_384]
    for name, expected in (("Days", sum(parts)), ("One day", parts[1]), ("Working", sum(parts))):
        sheet = saved_values(path, name)
        *shown, total = column(sheet, "Contribution")[1]
        assert [sum(shown), total] == pytest.approx([expected] * 2), name
        assert str(sheet[-2][0]).startswith("NOT SHOWN: sum of") == (name != "Days")
