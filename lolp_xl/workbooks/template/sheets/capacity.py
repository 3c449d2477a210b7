"""What must be added, and what a plant is worth."""

from lolp_xl.engine.planning.candidate import MOST_COPIES
from lolp_xl.messages import text
from lolp_xl.workbooks.common import theme
from lolp_xl.workbooks.common.book import Live, Sheet, in_unit
from lolp_xl.workbooks.common.charts import Series, category_chart, time_chart
from lolp_xl.workbooks.common.input_sheets import InputColumn
from lolp_xl.workbooks.template.calls import EXACT_BESIDE, EXACT_WIDTHS, JUDGED, JUDGED_WIDTHS, WORDS
from lolp_xl.workbooks.template.frame import Template
from lolp_xl.workbooks.template.ranges import GAP, Condition, ResultRange, Source, is_number

ORDER = 65
GROUP = "planning_sheets.group_capacity"
OPTIONS = ("result",)
CANDIDATE_ROOM = 4
_FIGURE = "#,##0.000###"
_ALL_DIGITS = "0.0##########"  # a highest peak that is rounded up fails
_PEAK = ("margin_percent", "room_to_grow", "lole_days", "peak", "criterion_days", "basis")
_WORTH = ("credit_percent", "lole_days", "lole_with_candidate_days", "capacity", "basis")


def write(book: Template) -> None:
    _worth(book, _expand(book))


def _expand(book: Template) -> Source:
    sheet = book.sheet("planning_sheets.expand_", (50, 16, *JUDGED_WIDTHS, *EXACT_WIDTHS))
    sheet.span(2, 0, 3, text("planning_sheets.highest_peak"), "section")
    asked = book.switch(sheet, (3, 0), "highest_peak")
    top = _figures(book, sheet, 5, None, asked, "waiting").body.bottom + 1
    sheet.span(top, 0, 3, text("planning_sheets.candidate"), "section")
    columns = [
        InputColumn(text("planning.name"), "text"),
        InputColumn(text("planning_sheets.candidate_capacity"), "amount"),
        InputColumn("FOR", "rate"),
        InputColumn(text("planning.count"), "count"),
    ]
    candidate = book.input_block(sheet, "candidate", (top + 1, 0), columns, CANDIDATE_ROOM)
    result = book.call(
        sheet,
        (candidate.area.bottom + 3, 0),
        "LOLP_EXPAND",
        [book.units, book.load, candidate, book.options(), book.schedule],
        MOST_COPIES + 1,
        {"candidates_added": "0", "capacity_added": theme.POWER, **JUDGED, **EXACT_BESIDE},
        when=candidate.filled(),
        waiting=text("planning_sheets.expand_waiting"),
    )
    x = book.plotted_times(result.cells("candidates_added"))
    series = [
        Series(text("summary.limit_own"), x, book.plotted(result, "criterion_days"), theme.RED, "limit"),
        Series(text("summary.lole"), x, book.plotted(result, "lole_days"), theme.BLUE, "dotted"),
    ]
    title, added, days = map(
        text, ("planning_sheets.expand_chart", "planning.candidates_added", "working.lole")
    )
    time_chart(sheet, (2, 6), title, series, "days", x_title=added, y_title=days, size=(640, 380))
    return candidate


def _figures(
    book: Template, sheet: Sheet, top: int, candidate: Source | None, when: Condition, waiting: str
) -> ResultRange:
    """The ELCC of a candidate, or without one the highest peak."""
    function, answer, others = (
        ("ELCC", "elcc", _WORTH) if candidate else ("LOLP_MAXPEAK", "highest_peak", _PEAK)
    )
    arguments = list(book.study(result="table"))
    if candidate:
        arguments.insert(2, candidate)
    result = book.call(
        sheet,
        (top, 0),
        function,
        arguments,
        0,
        {"label": "", "value": "", "unit": WORDS},
        figures={
            answer: _ALL_DIGITS,
            **dict.fromkeys(others, _FIGURE),
            f"exact_{answer}/exact_remark": _ALL_DIGITS,
        },
        when=when,
        waiting=text(f"planning_sheets.{waiting}"),
    )
    sheet.highlight(result.body._replace(bottom=top + 1), "TRUE", {"bold": True})
    return result


def _worth(book: Template, candidate: Source) -> None:
    sheet = book.sheet("planning_sheets.worth_", (54, 16, 14, 3, 70))
    column = InputColumn(text("planning_sheets.output"), "amount", 20)
    output = book.input_sheet("candidate_output", [column], "planning_sheets")
    kinds = [text(f"planning_sheets.worth_of_{kind}") for kind in ("unit", "output")]
    results: list[ResultRange] = []
    for kind, source, waiting in zip(kinds, (candidate, output), ("unit", "output"), strict=True):
        top = results[-1].body.bottom + 1 if results else 2
        sheet.span(top, 0, 2, kind, "section")
        results.append(_figures(book, sheet, top + 2, source, source.filled(), f"worth_{waiting}_waiting"))
    x = book.points(Live("", kind) for kind in kinds)
    series = []
    for name, key, colour in (
        ("summary.capacity", "capacity", theme.GREY),
        ("planning.elcc", "elcc", theme.BLUE),
    ):
        bars = book.points(is_number(result.figure(key)).pick(result.figure(key), GAP) for result in results)
        series.append(Series(text(name), x, bars, colour, "bars"))
    title, power = text("planning_sheets.worth_chart"), in_unit("charts.power", book.power_unit)
    category_chart(sheet, (3, 4), title, series, y_title=power, y_axis={"min": 0}, size=(480, 340))
