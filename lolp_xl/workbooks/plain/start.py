"""The first sheet: what to do, the options, and the room."""

from collections.abc import Sequence

from lolp_xl.messages import text
from lolp_xl.tables.log import Entry
from lolp_xl.tables.options import Options
from lolp_xl.tables.options.answers import Topic
from lolp_xl.workbooks.common.book import Book, Live, Sheet
from lolp_xl.workbooks.common.input_sheets import drop_down, validate
from lolp_xl.workbooks.common.option_rows import LISTED, option_cell, option_label
from lolp_xl.workbooks.names import input_name
from lolp_xl.workbooks.plain.cells import problem_line
from lolp_xl.workbooks.plain.layout import PER_DAY, Room
from lolp_xl.workbooks.plain.settings import weight_choices

WIDTHS = (30, 16, 90)
CHOICES = {
    "method": ("exact", "cumulative", "cholesky"),
    "basis": ("all", "peak"),
    "criterion": ("pln", "nerc"),
    "ties": ("ok", "loss"),
    "interval": tuple(PER_DAY),
}
AMOUNTS = ("peak", "step", "days")
_LINE_CHARACTERS = 125


def write(book: Book, options: Options, room: Room, notes: Sequence[str], carried: Sequence[str]) -> None:
    sheet = add_start_sheet(book, text("plain.start_hint"))
    problem_line(sheet, 2, 2)
    row = paragraphs(sheet, 3, text("plain.start_steps"), [text(f"plain.start_{n}") for n in range(1, 6)])
    row = _options(sheet, row, options)
    sizes = {"units": room.units, "schedule": room.schedule_rows, "days": room.days, "values": room.loads}
    row = paragraphs(
        sheet, row, text("plain.start_room"), [text("plain.room", **sizes), text("plain.room_more")]
    )
    if carried:
        row = paragraphs(sheet, row, text("sharing.start_title"), carried)
    if notes:
        row = paragraphs(sheet, row, text("plain.start_notes"), notes)
    book.write_format_version(sheet, row, 0)


def add_start_sheet(book: Book, hint: str) -> Sheet:
    return book.add_sheet(
        text("workbook.start_sheet"), text("workbook.title"), hint, tab="guide", widths=WIDTHS
    )


def note_lines(notes: Sequence[Entry]) -> list[str]:
    return [f"{text(f'summary.level_{note.level}')}: {note.message}" for note in notes]


def paragraphs(sheet: Sheet, row: int, title: str, lines: Sequence[str]) -> int:
    """A section of text. Returns the row at which the next can begin."""
    sheet.span(row, 0, 2, title, "section")
    for at, line in enumerate(lines, row + 1):
        sheet.raw.set_row(at, 15 * (1 + len(line) // _LINE_CHARACTERS) + 2)
        sheet.span(at, 0, 2, line)
    return row + len(lines) + 2


def option_names(options: Options) -> list[str]:
    names = [*CHOICES, *AMOUNTS, "weights", "year", "accept"]
    return [*names, "headings"] if options.headings else names


def _options(sheet: Sheet, top: int, options: Options) -> int:
    """Only those that the formulas follow, with no spare row: they would ignore what `lolp run` obeys."""
    sheet.span(top, 0, 2, text("plain.start_options"), "section")
    names = option_names(options)
    for row, name in enumerate(names, top + 1):
        topic = "workbook" if name in LISTED and name != "year" else "plain"
        sheet.put(row, 0, option_label(name), "label")
        sheet.put(row, 2, text(f"{topic}.about_{name}"), "hint", indent=1, valign="bottom")
        if name == "headings":
            sheet.put(row, 1, option_cell(options, name), "label", shrink=True)
            continue
        cell = sheet.live(row, 1, 1, Live("", option_cell(options, name)), "input", align="left")
        sheet.book.name(f"Option_{name}", cell.formula)
        if name in CHOICES:
            choices = [text(f"workbook.choice_{choice}") for choice in CHOICES[name]]
            drop_down(sheet, row, 1, choices, only=name != "criterion")
        elif name == "weights":
            drop_down(sheet, row, 1, weight_choices())
        elif name == "accept":
            drop_down(sheet, row, 1, [str(Topic.SPIKES), str(Topic.ZEROS), str(Topic.EXAMPLE)], only=False)
        else:
            validate(sheet, (row, 1, row, 1), "amount")
    sheet.book.name(input_name("options"), sheet.ref(top + 1, 0, top + len(names), 1))
    return top + len(names) + 2
