"""The one-page report: verdict, indices, charts, assumptions and signatures."""

import math

from lolp_xl.engine.chart_points import POINTS
from lolp_xl.messages import text
from lolp_xl.workbooks import report_frame as frame
from lolp_xl.workbooks import theme
from lolp_xl.workbooks.book import Sheet, literal
from lolp_xl.workbooks.charts import Series, xy_chart
from lolp_xl.workbooks.template.frame import SUMMARY_ROWS, Template
from lolp_xl.workbooks.template.helper_sheet import FIRST_ROW
from lolp_xl.workbooks.template.verdict import failure, write_verdict

ORDER = 40

# The rows of LOLP_SUMMARY that are always there, each with its number format.
_INDICES = {
    3: theme.DAYS,
    7: "",
    2: theme.DAYS,
    1: theme.PROBABILITY,
    4: theme.DAYS,
    5: theme.MIXED_POWER,
    8: "",
    9: "",
}
_RESERVES = {
    10: theme.POWER,
    11: theme.POWER,
    12: theme.POWER,
    13: "0.0",
    **dict.fromkeys((14, 15, 16), theme.POWER),
}
_FIRST_OPTIONAL = 17
_OPTIONAL_FIGURES = 7
_LONGEST_FIGURE = 20  # a longer text in the summary's value column is a note
_NOTE_LINES, _LINE_LENGTH = 12, 150


def write(book: Template) -> None:
    sheet = frame.add_report_sheet(book)
    if book.is_example:
        sheet.put(1, 2, text("template.report_example"), "input", theme.TEXT)
    row = frame.FIRST_FREE_ROW
    write_verdict(book, sheet, row, frame.LAST_COLUMN)
    frame.section(sheet, row + 1, text("template.report_indices"), 0, 5)
    frame.section(sheet, row + 1, text("template.report_reserves"), 6, 11)
    optional = [(at, theme.DAYS) for at in range(_FIRST_OPTIONAL, _FIRST_OPTIONAL + _OPTIONAL_FIGURES)]
    left, right = [*_INDICES.items(), *optional[:3]], [*_RESERVES.items(), *optional[3:]]
    for column, figures in ((0, left), (6, right)):
        for down, (at, number) in enumerate(figures, row + 2):
            sheet.raw.set_row(down, 13.5)
            _figure(book, sheet, down, column, at, number)
    row += 2 + len(left)
    _charts(book, sheet, row)
    row += 2 * frame.CHART_ROWS
    frame.section(sheet, row, text("template.report_assumptions"))
    sheet.raw.set_row(row + 1, 11 * (_NOTE_LINES + 1))
    formula, notes = _notes(book)
    sheet.span(row + 1, 0, frame.LAST_COLUMN, notes, "small", formula=formula, font_size=8)
    frame.sign_off(sheet, row + 2)


def _is_note(book: Template, at: int) -> tuple[str, bool]:
    cell, value = book.summary.cell(at, 1), book.summary.rows[at][1]
    return f"AND(ISTEXT({cell}),LEN({cell})>{_LONGEST_FIGURE})", isinstance(value, str) and len(
        value
    ) > _LONGEST_FIGURE


def _figure(book: Template, sheet: Sheet, row: int, column: int, at: int, number: str) -> None:
    """The label, value and unit of one row of the summary."""
    failed, is_blank = failure(book)
    note, is_note = _is_note(book, at)
    looks = (
        (0, 1, "text", {"shrink": True}),
        (2, 3, "text", {"bold": True, "align": "right"}),
        (4, 5, "hint", {}),
    )
    for part, (first, last, style, more) in enumerate(looks):
        formula, value = book.summary.cell(at, part), book.summary.rows[at][part]
        if at >= _FIRST_OPTIONAL:
            formula, value = f'IF({note},"",{formula})', "" if is_note else value
        sheet.span(
            row,
            column + first + (part > 0),
            column + last + (part < 2),
            "" if is_blank else value,
            style,
            number if part == 1 else "",
            formula=f'IF({failed},"",{formula})',
            **({"font_size": 10, "valign": "vcenter", "shrink": True} | more),
        )


def _notes(book: Template) -> tuple[str, str]:
    """The summary's warnings and assumptions as one text: as many as fit, and then where to find the rest."""
    hidden, summary = book.helper.sheet, book.summary
    column = book.helper.take(text("template.report_assumptions"), 3)
    lines, joined, lines_cell, joined_cell = 0, "", "0", '""'
    for row, at in enumerate(range(_FIRST_OPTIONAL, SUMMARY_ROWS), FIRST_ROW):
        note, is_note = _is_note(book, at)
        line = f"{summary.rows[at][0]}: {summary.rows[at][1]}" if is_note else ""
        formula = f'IF({note},{summary.cell(at, 0)}&": "&{summary.cell(at, 1)},"")'
        line_cell = hidden.formula(row, column, f'IFERROR({formula},"")', line)
        lines += math.ceil(len(line) / _LINE_LENGTH)
        formula = f"{lines_cell}+ROUNDUP(LEN({line_cell})/{_LINE_LENGTH},0)"
        lines_cell = hidden.formula(row, column + 1, formula, lines)
        joined += line + "\n" if line and lines <= _NOTE_LINES else ""
        formula = (
            f'{joined_cell}&IF(AND({line_cell}<>"",{lines_cell}<={_NOTE_LINES}),{line_cell}&CHAR(10),"")'
        )
        joined_cell = hidden.formula(row, column + 2, formula, joined)
    more = text("template.report_more", sheet=text("template.check_sheet"))
    formula = f'{joined_cell}&IF({lines_cell}>{_NOTE_LINES},{literal(more)},"")'
    return formula, joined + more * (lines > _NOTE_LINES)


def _charts(book: Template, sheet: Sheet, row: int) -> None:
    points = book.hidden_call("LOLP_CHART", book.study(), POINTS + 1, 9)
    day, load, capacity, duration, sorted_load, outage, cumulative, available, share = (
        book.plotted(points, column) for column in range(9)
    )
    load_name, zero = text("results.load"), {"min": 0}
    charts = (
        (
            "year",
            [Series(load_name, day, load), Series(text("summary.capacity"), day, capacity)],
            0,
            zero,
            zero,
        ),
        ("duration", [Series(load_name, duration, sorted_load)], 3, zero, zero),
        (
            "outages",
            [Series(text("results.cumulative"), outage, cumulative)],
            5,
            zero | {"crossing": "min"},
            {"log_base": 10, "max": 1, "num_format": "0E+00", "crossing": "min"},
        ),
        (
            "shares",
            [Series(text("charts.share"), available, share, theme.RED, "thick")],
            7,
            {},
            zero | {"num_format": "0%"},
        ),
    )
    for number, (name, series, column, x_axis, y_axis) in enumerate(charts):
        at = row + number // 2 * frame.CHART_ROWS, number % 2 * frame.COLUMNS // 2
        # The axes are named by the function's headings, which carry the unit of power.
        x_title, y_title = (book.heading(points, column + axis) for axis in (0, 1))
        xy_chart(
            sheet,
            at,
            text(f"charts.{name}"),
            series,
            x_title=x_title,
            y_title=y_title,
            x_axis=x_axis,
            y_axis=y_axis,
            size=frame.CHART_SIZE,
            offset=(2, 3),
        )
