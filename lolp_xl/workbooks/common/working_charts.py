"""The charts that belong to the working, on a sheet of their own in both workbooks."""

from collections.abc import Mapping

from lolp_xl.messages import text
from lolp_xl.workbooks.common import theme
from lolp_xl.workbooks.common.book import Book, Live, in_unit
from lolp_xl.workbooks.common.charts import CHART_ROWS, Series, time_chart, xy_chart

_COLUMNS, _COLUMN_WIDTH = 16, 9
_SIZE = (536, 320)  # a little less than half of the columns
_TOP = 3


def write_working_charts(book: Book, points: Mapping[str, str], power_unit: Live) -> None:
    """`points` are ranges by LOLP_CHART's keys, but `duration_percent` stands for its `duration_days`.

    `day` is in whole days. Without `share`, the last chart has `lole`, for each of those days.
    """
    name, title, hint = (text(f"charts.{part}") for part in ("sheet", "title", "hint"))
    sheet = book.add_sheet(name, title, hint, widths=[_COLUMN_WIDTH] * _COLUMNS, landscape=True)
    sheet.raw.fit_to_pages(1, 1)
    sheet.prints(_TOP + 2 * CHART_ROWS, _COLUMNS - 1)
    right, lower, zero = _COLUMNS // 2, _TOP + CHART_ROWS, {"min": 0}
    day, load = text("charts.day"), text("report.net_load")

    xy_chart(
        sheet,
        (_TOP, 0),
        text("charts.outages"),
        [Series(text("results.cumulative"), points["outage"], points["cumulative"])],
        x_title=in_unit("results.outage", power_unit),
        y_title=text("results.cumulative"),
        x_axis=zero,
        y_axis={"log_base": 10, "max": 1, "num_format": "0E+00"},
        size=_SIZE,
    )
    if "share" in points:
        xy_chart(
            sheet,
            (_TOP, right),
            text("charts.shares"),
            [Series(text("charts.share"), points["available"], points["share"], theme.RED, "thick")],
            x_title=in_unit("results.available", power_unit),
            y_title=text("charts.share"),
            y_axis=zero | {"num_format": "0%"},
            size=_SIZE,
        )
    else:
        time_chart(
            sheet,
            (_TOP, right),
            text("charts.risk"),
            [Series(text("summary.lole"), points["day"], points["lole"], theme.RED)],
            "days",
            x_title=day,
            y_title=text("working.lole"),
            y_axis=zero,
            size=_SIZE,
        )
    time_chart(
        sheet,
        (lower, 0),
        text("charts.year"),
        [
            Series(text("report.supply"), points["day"], points["day_capacity"], theme.BLUE),
            Series(load, points["day"], points["day_load"], theme.ORANGE),
        ],
        "days",
        x_title=day,
        y_title=in_unit("charts.power", power_unit),
        y_axis=zero,
        size=_SIZE,
    )
    xy_chart(
        sheet,
        (lower, right),
        text("charts.duration"),
        [Series(load, points["duration_percent"], points["load"], theme.ORANGE)],
        x_title=text("charts.time_percent"),
        y_title=in_unit("report.net_load", power_unit),
        x_axis={"min": 0, "max": 100},
        y_axis=zero,
        size=_SIZE,
    )
