"""The planning sheets in a real Calc. The island's own figures are those of tests/cases."""

from datetime import date

import pytest

from lolp_xl import ELCC, LOLE, LOLF, LOLP_MAINTENANCE, LOLP_MAXPEAK
from lolp_xl.workbooks.common.book import sheet_value
from tests.functions.planning.test_functions import ISLAND, SCHEDULE
from tests.functions.planning.test_guide import CANDIDATE, REQUESTS
from tests.workbooks.saved import lole_by_command, workbook

SHEETS = ("Balance", "Expand", "Worth", "Rank", "Frequency", "Overhauls", "Calendar")
_RANGES = """
chart = book.Sheets.getByName({sheet!r}).Charts[0].EmbeddedObject
result = [
    [part.Values.SourceRangeRepresentation for part in series.DataSequences[::-1]]
    for series in chart.FirstDiagram.CoordinateSystems[0].ChartTypes[0].DataSeries
]
"""


def numbers(book, sheet):
    return [cell for row in book.sheet(sheet) for cell in row if isinstance(cell, float)]


def charted(book, sheet):
    """For each series, the numbers of its x and of its y; of its y alone for bars."""

    def numbers_in(cells):
        rows = book.values(cells.replace("$", "").replace(".", "!", 1))
        return [cell for (cell,) in rows if isinstance(cell, float)]

    return [list(map(numbers_in, series)) for series in book.run(_RANGES.format(sheet=sheet))]


def test_the_sheets_wait_and_then_answer(calc, tmp_path):
    with calc.open(workbook("lolp-en.xlsm")) as book:
        assert [numbers(book, sheet) for sheet in SHEETS] == [[]] * len(SHEETS)
        book.clear("Units!H5:I14")
        book.put("lolp_cell_frequency", "Yes")
        assert "have neither: PLTD Timur 1" in book.value("Frequency!A4")

        book.put("Units!G8", date(2024, 9, 1))
        book.put("Units!F14", date(2024, 5, 15))
        book.put("Units!I5", [[40]] * 10)
        book.put("Schedule!A5", SCHEDULE[1:])
        book.put("lolp_candidate", [["Name", "Capacity (MW)", "FOR"], ["New", *CANDIDATE[1]]])
        book.put("Output!A5", [[0.25]] * 366)
        book.put("Requests!A6", REQUESTS[1:])
        book.put("lolp_cell_peak_1", 11)
        for switch in ("balance", "highest_peak", "rank"):
            book.put(f"lolp_cell_{switch}", "Yes")
        book.recalculate()
        assert all(cells.startswith("Helper.") for cells in book.errors())  # the #N/A that charts skip

        supply, load, _, alert, deficit = charted(book, "Balance")
        assert [len(series[-1]) for series in (supply, load, alert, deficit)] == [366, 366, 9, 0]
        book.put("lolp_cell_by", "week")
        assert [row[0] for row in book.values("Balance!A24:A26")] == ["Week from", 45292, 45299]
        assert len(charted(book, "Expand")[1][-1]) == 4  # with 0, 0.5, 1 and 1.5 MW
        assert book.value("Expand!B7") == LOLP_MAXPEAK(*ISLAND, None, SCHEDULE)
        assert charted(book, "Worth") == [[[0.5, 0.25]], [[ELCC(*ISLAND, CANDIDATE, None, SCHEDULE), 0.25]]]
        assert sum(len(bar[0]) for bar in charted(book, "Rank")) == 10
        units = [[*row, 40 if at else "MTTR"] for at, row in enumerate(ISLAND[0])]
        events = [LOLF(units, ISLAND[1], options, SCHEDULE) for options in (None, "peak=11")]
        assert [height for bar in charted(book, "Frequency") for height in bar[0]] == pytest.approx(events)
        assert book.value("Frequency!D6") == pytest.approx(24 * 4.448747294 / events[0])

        plan = LOLP_MAINTENANCE(*ISLAND, REQUESTS, None, SCHEDULE)
        assert min(charted(book, "Overhauls")[0][-1]) == 1.943
        assert book.values("Overhauls!A23:C23") == [list(map(sheet_value, plan[1][:3]))]
        weeks = {row[0]: row[1:] for row in book.sheet("Calendar")}[plan[1][0]]
        assert sum(days for days in weeks if days != "") == sum(
            job[4] for job in plan[1:] if job[0] == plan[1][0]
        )

        assert book.value("Result_lole_days") == pytest.approx(4.448747294)
        book.put("lolp_cell_use_plan", "Yes")
        with_plan = pytest.approx(LOLE(*ISLAND, None, plan))
        assert book.value("Result_lole_days") == with_plan != 4.448747294
        assert lole_by_command(book.save(tmp_path / "planned.xlsm")) == with_plan
        book.put("Requests!A6", "No such unit")
        assert "No such unit" in book.value("Result_verdict")
