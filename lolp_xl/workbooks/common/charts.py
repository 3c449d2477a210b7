"""Native charts in the workbooks' look. A range is a reference such as `Sheet.ref` gives."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain, repeat, takewhile
from typing import Any, Literal, TypedDict, Unpack

from xlsxwriter.chart_column import ChartColumn
from xlsxwriter.chart_line import ChartLine

from lolp_xl.messages import text
from lolp_xl.workbooks.common import theme
from lolp_xl.workbooks.common.book import Live, Sheet, in_unit

Size = tuple[int, int]  # in pixels
TimeUnit = Literal["days", "months"]
CHART_ROWS = 17  # that a chart of the usual height covers
ROW_PIXELS = 20
_USUAL_WIDTH = 8.43
_ENTRIES_ACROSS, _LEAST_ENTRY_PIXELS = 8, 66  # of a legend in cells
_BARS = ("bars", "named", "stacked")


@dataclass(frozen=True)
class Series:
    """Text in a range plots as zero, so unused cells must hold #N/A or repeat the last point.

    A name may be a reference to a cell, which is blank while the series is not in use.
    """

    name: str | Live
    x: str
    y: str
    colour: str = ""
    look: Literal["line", "dashed", "limit", "dotted", "points", "thick", "bars", "named", "stacked"] = "line"


class Frame(TypedDict, total=False):
    """The axes take XlsxWriter's options, such as `min` or `log_base`.

    A title that is a formula stands in a cell beside the chart. Calc never updates one inside it, which
    would go on saying MW when the data are in kW.
    """

    x_title: str | Live
    y_title: str | Live
    x_axis: dict[str, Any]
    y_axis: dict[str, Any]
    size: Size  # with the cells of its titles and legend


class _OnTimeAxis:
    """Left to itself, Excel takes the axis for one of text unless its cells look like dates, and guesses
    its unit. XlsxWriter has no option for either, so two private methods are overridden.
    """

    time_unit: TimeUnit = "days"
    _xml_empty_tag: Callable[[str, list[tuple[str, object]]], None]

    def _write_auto(self, _: object) -> None:
        self._xml_empty_tag("c:auto", [("val", 0)])

    def _write_label_offset(self, offset: int) -> None:
        self._xml_empty_tag("c:lblOffset", [("val", offset)])
        self._xml_empty_tag("c:baseTimeUnit", [("val", self.time_unit)])


class _ColumnsInTime(_OnTimeAxis, ChartColumn):  # type: ignore[misc]
    pass


class _LinesInTime(_OnTimeAxis, ChartLine):  # type: ignore[misc]
    pass


def xy_chart(
    sheet: Sheet, at: tuple[int, int], title: str, series: Sequence[Series], **frame: Unpack[Frame]
) -> None:
    """Numbers against numbers. Each axis runs on to a round number, so this is not for days or years."""
    chart = sheet.book.raw.add_chart({"type": "scatter", "subtype": "straight"})
    for number, one in enumerate(series):
        chart.add_series(_series(one, number, len(series)))
    _place(sheet, chart, at, title, series, frame)


def category_chart(
    sheet: Sheet, at: tuple[int, int], title: str, series: Sequence[Series], **frame: Unpack[Frame]
) -> None:
    """Over names: columns for the series whose look is "bars" or "stacked", and lines for the others."""
    columns, lines = map(
        sheet.book.raw.add_chart, ({"type": "column", **_stacking(series)}, {"type": "line"})
    )
    _place(sheet, _combined(columns, lines, series), at, title, series, frame)


def time_chart(
    sheet: Sheet,
    at: tuple[int, int],
    title: str,
    series: Sequence[Series],
    unit: TimeUnit,
    **frame: Unpack[Frame],
) -> None:
    """As `category_chart`, on an axis that runs from the least x to the greatest, also after an edit.

    Any whole numbers, such as years, pass for "days". A spare row must repeat an x that is in use.
    """
    columns, lines = _ColumnsInTime(_stacking(series)), _LinesInTime()
    for chart in (columns, lines):
        chart.time_unit, chart.embedded = unit, True
        sheet.book.raw.charts.append(chart)
    axis = {"date_axis": True, "num_format": theme.DATE, "major_tick_mark": "none"}
    frame["x_axis"] = axis | frame.get("x_axis", {})
    _place(sheet, _combined(columns, lines, series), at, title, series, frame)


def power_by_day(sheet: Sheet, at: tuple[int, int], title: str, series: Sequence[Series], unit: Live) -> None:
    """A wide `time_chart` of powers over dates or day numbers."""
    day, power = text("charts.date_or_day"), in_unit("charts.power", unit)
    time_chart(
        sheet, at, title, series, "days", x_title=day, y_title=power, x_axis=every("months"), size=(1100, 320)
    )


def every(unit: TimeUnit) -> dict[str, Any]:
    """For the `x_axis` of a `time_chart`: a label at each month, or at each whole number."""
    return {"major_unit": 1, "major_unit_type": unit}


def _stacking(series: Sequence[Series]) -> dict[str, str]:
    return {"subtype": "stacked"} if any(one.look == "stacked" for one in series) else {}


def _combined(columns: Any, lines: Any, series: Sequence[Series]) -> Any:
    for number, one in enumerate(series):
        (columns if one.look in _BARS else lines).add_series(_series(one, number, len(series)))
    if not lines.series:
        return columns
    if columns.series:
        columns.combine(lines)
    chart = columns if columns.series else lines
    chart.show_blanks_as("span")  # or Calc draws #N/A as zero
    return chart


def _colour(series: Series, number: int) -> str:
    return series.colour or theme.SERIES[number % len(theme.SERIES)]


def _series(series: Series, number: int, count: int) -> dict[str, Any]:
    colour = _colour(series, number)
    dashed = {"line": {"color": colour, "width": 1.25, "dash_type": "dash"}}
    fill = {"fill": {"color": colour}, "border": {"color": colour}}
    looks: dict[str, dict[str, Any]] = {
        "line": {"line": {"color": colour, "width": 1.25}},
        "dashed": dashed,
        "limit": {**dashed, "marker": {"type": "long_dash", "size": 9, **fill}},  # seen even as one point
        "dotted": {"line": {"color": colour, "width": 1.5}, "marker": {"type": "circle", "size": 6, **fill}},
        "stacked": {"fill": {"color": colour}, "gap": 50},
        "thick": {"line": {"color": colour, "width": 3}},
        "points": {"line": {"none": True}, "marker": {"type": "circle", "size": 5, **fill}},
        "bars": {"fill": {"color": colour}, "gap": 50},
        "named": {
            "fill": {"color": colour},
            "gap": 50,
            "overlap": 100,
            "data_labels": _own_label(number, count),
        },
    }
    name = f"={series.name}" if isinstance(series.name, Live) else series.name
    return {"name": name, "categories": f"={series.x}", "values": f"={series.y}", **looks[series.look]}


def _own_label(number: int, count: int) -> dict[str, Any]:
    """A "named" series is one bar, at its own place among the series, with the series' name above it."""
    others = [None if place == number else {"delete": True} for place in range(count)]
    return {"series_name": True, "position": "outside_end", "font": _font(8), "custom": others}


def _font(size: float, colour: str = theme.GREY, bold: bool = False) -> dict[str, Any]:
    return {"name": theme.FONT, "size": size, "color": colour, "bold": bold}


def _axis(title: str | Live, changes: dict[str, Any] | None, grid: bool) -> dict[str, Any]:
    axis = {
        "num_font": _font(8),
        "num_format": theme.GENERAL,
        "label_position": "low",
        "line": {"color": theme.RULE},
        "major_gridlines": {"visible": grid, "line": {"color": "#E4E7EB", "width": 0.5}},
    }
    if title and isinstance(title, str):
        axis |= {"name": title, "name_font": _font(8)}
    return axis | (changes or {})


def _place(
    sheet: Sheet, chart: Any, at: tuple[int, int], title: str, series: Sequence[Series], frame: Frame
) -> None:
    (top, left), (width, height) = at, frame.get("size", (640, 320))
    x_title, y_title = frame.get("x_title", ""), frame.get("y_title", "")
    pixels = (7 * each + 5 for each in chain(sheet.widths[left:], repeat(_USUAL_WIDTH)))
    edges = list(takewhile(lambda edge: edge < width, accumulate(pixels, initial=0.0)))
    right, end = left + len(edges) - 1, top + height // ROW_PIXELS
    sheet.chart_corner = max(sheet.chart_corner[0], end), max(sheet.chart_corner[1], right)

    has_live_names = any(isinstance(one.name, Live) for one in series)
    if has_live_names and series[0].look != "named":
        end = _legend_in_cells(sheet, end, _entry_columns(left, [*edges, width]), series)
    if isinstance(x_title, Live):
        end -= 1
        sheet.live(end, left, right, x_title, "hint", font_size=8, align="center")
    indent = 0
    if isinstance(y_title, Live):
        indent = ROW_PIXELS
        look: dict[str, Any] = {"font_size": 8, "rotation": 90, "align": "left", "valign": "vcenter"}
        sheet.raw.merge_range(top, left, end - 1, left, "", sheet.book.format("hint", **look))
        sheet.live(top, left, left, y_title, "hint", **look)

    chart.set_x_axis(_axis(x_title, frame.get("x_axis"), grid=False))
    chart.set_y_axis(_axis(y_title, frame.get("y_axis"), grid=True))
    chart.set_title({"name": title, "name_font": _font(10, theme.NAVY, bold=True)})
    has_legend = len(series) > 1 and not has_live_names
    chart.set_legend({"position": "bottom", "font": _font(8)} if has_legend else {"none": True})
    chart.set_chartarea({"border": {"none": True}})
    chart.set_size({"width": width - indent, "height": (end - top) * ROW_PIXELS - 2})
    chart.show_hidden_data()
    place = {"x_offset": indent, "y_offset": 1, "object_position": 2, "description": title}
    sheet.raw.insert_chart(*at, chart, place)


def _entry_columns(left: int, edges: Sequence[float]) -> list[tuple[int, int]]:
    """The first and last column of each place in a legend's row. `edges` are those of the chart's columns."""
    least = max(_LEAST_ENTRY_PIXELS, edges[-1] / _ENTRIES_ACROSS)
    places, first = [], 0
    for after, edge in enumerate(edges):
        if edge - edges[first] >= least:
            places.append((left + first, left + after - 1))
            first = after
    return places


def _legend_in_cells(
    sheet: Sheet, end: int, places: Sequence[tuple[int, int]], series: Sequence[Series]
) -> int:
    """Above the row `end`. A chart's own legend would keep a blank entry for each series not in use.

    Returns its first row.
    """
    top = end - math.ceil(len(series) / len(places))
    for number, one in enumerate(series):
        name = one.name if isinstance(one.name, Live) else Live("", one.name)
        mark = "■ " if one.look in _BARS else "— " if one.look == "limit" else "● "
        entry = Live(f'IF(LEN({name})=0,"","{mark}"&{name})', f"{mark}{name.value}" if name.value else "")
        down, across = divmod(number, len(places))
        look: dict[str, Any] = {
            "font_size": 9,
            "font_color": _colour(one, number),
            "bold": True,
            "shrink": True,
        }
        sheet.live(top + down, *places[across], entry, **look)
    return top
