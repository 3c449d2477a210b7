"""The charts of the working, and their points. A short line repeats its last point."""

import math
from collections.abc import Mapping

from lolp_xl.functions.results import ResultTable
from lolp_xl.functions.study.chart_points import LEAST_PROBABILITY
from lolp_xl.messages import text
from lolp_xl.workbooks.common.book import Book, Live, Sheet
from lolp_xl.workbooks.common.working_charts import write_working_charts
from lolp_xl.workbooks.plain.cells import FIRST_ROW, ROW, Worked, add_sheet, headings, live, write_table
from lolp_xl.workbooks.plain.layout import Room
from lolp_xl.workbooks.plain.settings import NUDGE

_POINTS = 200  # of the duration curve, and of the outage table
_HEADINGS = {
    "day": "charts.day",
    "day_load": "report.net_load",
    "day_capacity": "report.supply",
    "duration_percent": "charts.time_percent",
    "load": "report.net_load",
    "outage": "results.outage",
    "cumulative": "results.cumulative",
    "lole": "summary.lole",
    "available": "results.available",
    "share": "charts.share",
}


def _ranges(sheet: Sheet, lengths: Mapping[str, int]) -> dict[str, str]:
    """By key, the sheet's columns, each down to its length."""
    return {
        key: sheet.ref(FIRST_ROW, column, FIRST_ROW + length - 1)
        for column, (key, length) in enumerate(lengths.items())
    }


def write_values(book: Book, chart: ResultTable, power_unit: Live) -> None:
    """From LOLP_CHART."""
    columns = {key: [float(str(row[chart.column(key)])) for row in chart.rows] for key in chart.headings}
    durations = columns.pop("duration_days")
    columns["duration_percent"] = [100 * days / durations[-1] for days in durations]
    columns["day"] = list(map(math.floor, columns["day"]))
    sheet = add_sheet(book, "points", [16] * len(columns), "check", is_live=False)
    sheet.raw.hide()
    headings(sheet, [text(_HEADINGS[key]) for key in columns])
    for column, points in enumerate(columns.values()):
        for row, point in enumerate(points, FIRST_ROW):
            sheet.put(row, column, point)
    write_working_charts(book, _ranges(sheet, dict.fromkeys(columns, len(durations))), power_unit)


def write(book: Book, room: Room) -> None:
    """Stairs: each day or class for the time that it lasts. The curves are taken at even distances."""

    def column(key: str, formula: str, points: int = 0, idle: int = 0) -> Worked:
        """While a check fails, every point is `idle`."""
        point = f'IF(Problem="",{formula},{idle})'
        heading = text(_HEADINGS[key])
        return Worked(key, f'IF({ROW}>{points},"",{point})' if points else point, heading=heading)

    def stair(height: str, half: int) -> str:
        """A row of the table, for the point at one or the other end of a stair."""
        return f'ROUNDUP(INT(({ROW}+{half})/2)*MAX(1,COUNTIF({height},">="&{least}))/{_POINTS // 2},0)'

    least = f"{LEAST_PROBABILITY:.0E}"
    reached = f'">="&([load]-ABS([load])*{NUDGE})'
    lasts = f"IF(Every_value,COUNTIF(Net_loads,{reached})*Days_per_value,SUMIF(Day_peak,{reached},Day_days))"
    outage = f"{stair('Grid_above', 0)}*Grid_step"
    above = f"MAX({least},INDEX(Grid_above,{stair('Grid_above', 1)}))"
    if room.step_rows:
        outage = f"IF(Is_listed,INDEX(Outage,{stair('Cumulative', 0)}),{outage})"
        above = f"IF(Is_listed,INDEX(Cumulative,{stair('Cumulative', 1)}),{above})"
    day_end, day = (f"MIN(Level_count,INT(({ROW}+{half})/2))" for half in (0, 1))
    columns = [
        column("day", f"IF(Per_day>0,{day},IF({ROW}=1,0,ROUND(INDEX(Days_so_far,{day_end}),0)))"),
        column("day_load", f"INDEX(Day_peak,{day})"),
        column("day_capacity", f"INDEX(Day_supply,{day})"),
        column("duration_percent", f"IF({ROW}=1,0,100*{lasts}/INDEX(Days_so_far,Level_count))", _POINTS),
        column("load", f"Result_peak-(Result_peak-Lowest_load)*({ROW}-1)/{_POINTS - 1}", _POINTS),
        column("outage", f"IF({ROW}=1,0,{outage})", _POINTS),
        column("cumulative", above, _POINTS, idle=1),
        column("lole", f"INDEX(Day_lole,{day})"),
    ]
    sheet = write_table(book, "points", columns, max(2 * room.days, _POINTS))
    by_day = ("day", "day_load", "day_capacity", "lole")
    lengths = {each.key: 2 * room.days if each.key in by_day else _POINTS for each in columns}
    write_working_charts(book, _ranges(sheet, lengths), live("Power_unit"))
