"""The sheet Check: each question beside its answer cell, and in the other rows how the input was read."""

from typing import Any

from lolp_xl.files.cells import Area
from lolp_xl.functions.declare import ERROR_PREFIX
from lolp_xl.messages import text
from lolp_xl.workbooks.common import theme
from lolp_xl.workbooks.common.book import Live, Sheet, from_to, literal
from lolp_xl.workbooks.common.input_sheets import drop_down
from lolp_xl.workbooks.template.answer_links import ANSWERS
from lolp_xl.workbooks.template.frame import Template
from lolp_xl.workbooks.template.listing import Listing, Record
from lolp_xl.workbooks.template.ranges import Condition, ResultRange, begins, is_filled, is_number

ORDER = 1
CHECK_ROOM = 80
HEADING_ROW, ANSWERS_ROW, ANSWER_COLUMN = 3, 5, 4
_KEYS = ("kind", "table", "cell", "remark")
_LOOKS: dict[str, dict[str, Any]] = {
    "summary.level_result": {"bold": True},
    "summary.level_error": theme.BAD,
    "summary.level_warning": theme.CAUTION,
    "answering.state_open": theme.CAUTION | {"bold": True},
    "answering.state_answered": theme.GOOD,
    "answering.state_unasked": theme.CAUTION,
    "answering.state_refused": theme.BAD,
    "answering.other_sheet": theme.CAUTION,
}
_FONT_SIZE = 10


def write(book: Template) -> None:
    sheet = book.sheet("template.check_", (13, 13, 7, 74, 53))
    headings = [*(f"summary.{key}" for key in _KEYS), "answering.answer"]
    for column, heading in enumerate(headings):
        sheet.put(
            HEADING_ROW, column, text(heading), "input_heading" if column == ANSWER_COLUMN else "heading"
        )
    sheet.raw.set_row(HEADING_ROW, 24)
    sheet.raw.freeze_panes(HEADING_ROW + 1, 0)
    sheet.raw.repeat_rows(HEADING_ROW)
    book.when_all_sheets_exist.append(lambda: _fill(book, sheet))


def _fill(book: Template, sheet: Sheet) -> None:
    check = book.hidden_call("LOLP_CHECK", book.study(), CHECK_ROOM, _KEYS)
    result, *remarks = ({key: row[key] for key in _KEYS} for row in check.records())
    lines = [_result_line(book, result), *_merged(book, [*_other_sheets(book), *remarks])]
    first, *_, last = (book.helper.cells(key, [line[key] for line in lines]) for key in _KEYS)
    values = [[line[key].value for key in _KEYS] for line in lines]
    look = book.format("wrapped", valign="vcenter", font_size=_FONT_SIZE)
    # As an array, so that no row is inserted or deleted, which would part an answer from its question.
    sheet.array(HEADING_ROW + 1, 0, f'{from_to(first[0], last[-1])}&""', values, [[look] * len(_KEYS)])
    body = Area(HEADING_ROW + 1, 0, HEADING_ROW + len(lines), len(_KEYS) - 1)
    for row in range(body.top, body.bottom + 1):
        sheet.raw.set_row(row, 40)  # a row does not grow when its formula's text does
    for key, colours in _LOOKS.items():
        sheet.highlight(body, f"EXACT($A{body.top + 1},{literal(text(key))})", colours)
    _status(book, sheet, check)
    _answer_cells(book, sheet)


def _result_line(book: Template, checked: Record) -> Record:
    """LOLP_CHECK knows neither the answer cells nor the questions of the records."""
    questions = book.questions
    waits = questions.has("open") & ~is_filled(checked["remark"])
    remark = questions.has("refused").pick(
        text("answering.result_refused"), waits.pick(text("answering.result_open"), checked["remark"])
    )
    return {**checked, "kind": is_filled(remark).pick(text("summary.level_result")), "remark": remark}


def _other_sheets(book: Template) -> list[Record]:
    """Why a sheet has no result though the study has one. Its answer is typed, in any free row."""
    has_result = is_number(book.summary.figure("lole_days"))
    lines: list[Record] = []
    for name, failure in book.status_lines:
        words = Live(f"MID({failure},{len(ERROR_PREFIX) + 1},255)", str(failure.value)[len(ERROR_PREFIX) :])
        remark = (has_result & begins(failure, ERROR_PREFIX)).pick(words)
        parts = Live("", text("answering.other_sheet")), Live("", name), Live("", ""), remark
        lines.append(dict(zip(_KEYS, parts, strict=True)))
    return lines


def _merged(book: Template, remarks: list[Record]) -> list[Record]:
    """The rows of LOLP_QUESTIONS stay beside their answer cells. Each remark takes a free row, once."""
    questions, helper = book.questions, book.helper
    texts = helper.cells("remark", [line["remark"] for line in remarks])
    is_listed = []
    for at, words in enumerate(texts):
        so_far = from_to(texts[0], words)
        is_new = Condition(
            f"SUMPRODUCT(--EXACT({so_far},{words}))=1",
            all(words.value != other.value for other in texts[:at]),
        )
        is_listed.append(is_filled(words) & is_new & ~questions.asks(words))
    listing = Listing(helper, "remark", remarks, is_listed)

    is_taken = [is_filled(line["kind"]) for line in questions.lines]
    free_rows = [*(taken.pick(0, 1) for taken in is_taken), *[Live("1", 1)] * CHECK_ROOM]
    lines = [listing.nth(number) for number in helper.running("remark", free_rows, "+")]
    for at, (taken, question) in enumerate(zip(is_taken, questions.lines, strict=True)):
        lines[at] = {key: taken.pick(question[key], lines[at][key]) for key in _KEYS}
    return lines


def _status(book: Template, sheet: Sheet, check: ResultRange) -> None:
    questions = book.questions
    is_told = (questions.has("open") | questions.has("refused")) & begins(check.failure, ERROR_PREFIX)
    failure = is_told.pick("", check.failure)
    failure = (is_filled(questions.result.failure) & questions.is_called).pick(
        questions.result.failure, failure
    )
    line = questions.overflows.pick(text("answering.no_room"), failure)
    sheet.raw.set_row(HEADING_ROW - 1, 33)
    sheet.live(HEADING_ROW - 1, 0, ANSWER_COLUMN, line, "status")


def _answer_cells(book: Template, sheet: Sheet) -> None:
    cells = book.answers.cells
    for at, cell in enumerate(cells):
        row = ANSWERS_ROW + at
        sheet.put(
            row,
            ANSWER_COLUMN,
            cell,
            "input",
            theme.TEXT,
            text_wrap=True,
            valign="vcenter",
            font_size=_FONT_SIZE,
        )
        # Only through a name does Excel take a list whose length a formula gives.
        choices = book.name(f"Choices_{at + 1}", book.questions.choices(at))
        drop_down(sheet, row, ANSWER_COLUMN, f"={choices}", only=False)
    area = Area(ANSWERS_ROW, ANSWER_COLUMN, ANSWERS_ROW + len(cells) - 1, ANSWER_COLUMN)
    book.name(ANSWERS, sheet.ref(*area))
    is_open = f"EXACT($A{ANSWERS_ROW + 1},{literal(text('answering.state_open'))})"
    sheet.highlight(area, is_open, {"bg_color": theme.INPUT_HEADING})
