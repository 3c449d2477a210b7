"""The working in charts: the outage table, each row's share, and the load."""

import math

from lolp_xl.functions.study.chart_points import POINTS
from lolp_xl.workbooks.common.book import Live
from lolp_xl.workbooks.common.printed import number_in
from lolp_xl.workbooks.common.working_charts import write_working_charts
from lolp_xl.workbooks.template.frame import Template
from lolp_xl.workbooks.template.ranges import GAP, is_number

ORDER = 31
GROUP = "template.group_working"
_AS_GIVEN = ("day_load", "day_capacity", "load", "outage", "cumulative", "available", "share")


def write(book: Template) -> None:
    result = book.hidden_call("LOLP_CHART", book.study(), POINTS, ("day", "duration_days", *_AS_GIVEN))
    points = {key: book.plotted(result, key) for key in _AS_GIVEN}
    points["day"] = book.points(
        is_number(day).pick(Live(f"INT({day})", math.floor(number_in(day) or 0)), 1)
        for day in result.cells("day")
    )
    durations = result.cells("duration_days")
    whole = durations[-1]
    points["duration_percent"] = book.points(
        is_number(days).pick(
            Live(f"100*{days}/{whole}", 100 * (number_in(days) or 0) / (number_in(whole) or 1)), GAP
        )
        for days in durations
    )
    write_working_charts(book, points, book.power_unit)
