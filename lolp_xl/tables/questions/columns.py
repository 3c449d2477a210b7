"""Accounts for the columns that a reader has not used: each is known to be harmless, or it is a doubt."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NoReturn

from lolp_xl.files.cells import Table
from lolp_xl.messages import catalogue, some_names
from lolp_xl.tables.locate.layout import Layout, Needed, bare_layout, find_layout, sheet_reader
from lolp_xl.tables.locate.reader import Column, Reader
from lolp_xl.tables.log import Kind, Log, Scope
from lolp_xl.tables.options import Options
from lolp_xl.tables.options.answers import leaving_out, meaning_of
from lolp_xl.tables.parsing.contents import Contents
from lolp_xl.tables.schema.columns import COLUMNS, Declared, meanings_in
from lolp_xl.tables.schema.headings import hints_in, is_harmless, is_known, misspelt
from lolp_xl.tables.schema.phrases import LEFT, LOST
from lolp_xl.tables.values.measures import POWER
from lolp_xl.tables.values.words import cell_text

_ROOM_FOR_HEADINGS = 150
_HIDING_ROWS = {"count", "in_service", "retired", "scenario"}  # so they end an error without curing it


def spare_columns(layout: Layout) -> list[Column]:
    """Those that hold something, and whose heading has no meaning that this table can use."""
    reader, headed = layout.reader, {column.index: column for column in layout.heading.columns}
    others = sorted(set(range(reader.width)) - {column.index for column in layout.columns})
    every = (headed.get(at) or Column(at, max(layout.heading.last, 0)) for at in others)
    # A result of ours may be passed on, as an overhaul plan is. Its warning is no remark on its first row.
    every = (
        column for column in every if column.text not in catalogue("results")["gravest_warning"].values()
    )
    spare = (column for column in every if column.meaning in ("", "remark") and not column.is_stated)
    return [column for column in spare if not reader.is_blank(column.index, layout.rows)]


def unknown_columns(layout: Layout) -> list[Contents]:
    """The spare ones that are not known to be harmless, and hold more than dashes."""
    unknown = (Contents(layout, column) for column in spare_columns(layout) if not is_harmless(column.text))
    return [contents for contents in unknown if contents.cells]


def doubt_column(layout: Layout, column: Column, *meanings: str, is_open: bool = False) -> None:
    """The column may have one of these meanings; if it `is_open`, also one that cannot be tried."""
    if (meanings or is_open) and not column.is_stated:
        name = layout.reader.option_name(column)
        as_read, hiding = leaving_out(name, "harmless"), _HIDING_ROWS if layout.reader.error_count else ()
        others = (meaning_of(name, meaning) for meaning in dict.fromkeys(meanings) if meaning not in hiding)
        key = "questions.unused_column" if column.text else "questions.unheaded_column"
        layout.reader.doubt(key, column.at, as_read, *others, is_open=is_open, fills_gap=True)


def holds_amounts(contents: Contents) -> bool:
    """Numbers that may measure something: no ticks, no numbering, and nothing under Remarks."""
    return any(contents.numbers) and not (
        contents.are_flags or contents.are_identifiers or contents.column.meaning
    )


def is_needed(column: Declared, purpose: Scope) -> bool:
    return not column.used_by or Scope[column.used_by.upper()] in purpose


def doubt_unmodelled(layout: Layout, is_allowed_for: Callable[[Column], bool] = lambda _: False) -> None:
    """A column that the product knows and cannot use, unless it holds only zeros."""
    reader = layout.reader
    for column in layout.columns:
        declared = COLUMNS.get(column.meaning)
        if declared and declared.unmodelled and is_needed(declared, reader.log.purpose):
            contents = Contents(layout, column)
            is_zeros = not any(contents.numbers) and len(contents.numbers) == len(contents.cells)
            if not is_zeros and not is_allowed_for(column):
                as_read = leaving_out(reader.option_name(column), "go_on_without")
                reader.doubt("questions.not_modelled", column.at, as_read, is_open=True)


def loss_meanings(words: str) -> list[str]:
    """A power in an outage is what is lost or what is left. The words beside it may tell which."""
    is_capacity = any(COLUMNS[hint].group == "capacity" for hint in hints_in(words))
    if LEFT.occur_in(words) or (is_capacity and not LOST.occur_in(words)):
        return ["available"]
    return ["derating"] if LOST.occur_in(words) and not is_capacity else ["derating", "available"]


def may_be_loss(contents: Contents) -> bool:
    return bool(contents.fitting(["derating"]) or (contents.column.unit == "%" and contents.numbers))


def offer_for_gap(layout: Layout, *meanings: str) -> None:
    """Before an error for want of a column: the unknown ones that hold what it would, the likeliest first."""
    reader = layout.reader

    def is_meant(contents: Contents) -> bool:
        return not contents.hints.isdisjoint(meanings) or bool(misspelt(contents.column.text, meanings))

    def unlikeliness(contents: Contents) -> int:
        if is_meant(contents):
            return 0
        is_share = "capacity" in meanings and contents.fitting(["for"])
        return 2 if is_share or is_harmless(contents.column.text) else 1

    spare = (Contents(layout, column) for column in spare_columns(layout) if column.meaning != "remark")
    fitting = [c for c in spare if c.fitting(meanings) and (is_meant(c) or not is_known(c.column.text))]
    likeliest = [c for c in fitting if unlikeliness(c) == min(map(unlikeliness, fitting))]
    for contents in sorted(likeliest, key=lambda c: c.column.unit not in POWER.sizes):
        name = reader.option_name(contents.column)
        others = (meaning_of(name, meaning) for meaning in contents.fitting(meanings))
        reader.doubt("questions.unused_column", contents.column.at, None, *others, fills_gap=True)


@dataclass(frozen=True)
class Form:
    """What a small table must look like."""

    table: str  # its name in the schema
    needed: Needed
    error: str  # for want of a needed column
    by_content: Callable[[Layout], Layout] = lambda layout: layout  # finds columns that no heading names

    def layout_of(self, table: Table, options: Options, log: Log) -> Layout:
        """It has the needed columns, or else no rows."""
        reader = sheet_reader(table, options, log, meanings_in(self.table), self.needed)
        layout = find_layout(reader, meanings_in(self.table), self.needed)
        if not reader.filled_rows or (layout and not layout.rows):
            return layout or bare_layout(reader)
        layout = layout and self.by_content(layout)
        if layout is None or not layout.heading.has_all(self.needed):
            stop_for_headings(reader, layout, self.needed, self.error)
        return layout


def stop_for_headings(reader: Reader, layout: Layout | None, needed: Needed, error: str) -> NoReturn:
    """The table lacks one of the `needed` columns, which may be there under another heading."""
    layout = layout or bare_layout(reader)
    offer_for_gap(layout, *[*next(group for group in needed if not layout.heading.has(*group))][:2])
    top = layout.heading.first if layout.heading.columns else reader.filled_rows[0]
    reader.stop(error, headings=some_names([*map(cell_text, reader.filled(top).values())]))


def describe(layout: Layout, used: Sequence[Column | None]) -> None:
    """Log what became of each column and row."""
    reader, table = layout.reader, layout.reader.table
    columns = sorted({column.index: column for column in used if column}.values(), key=lambda c: c.index)
    if layout.rows and columns:
        first, last = (table.address(layout.rows[end], columns[end].index) for end in (0, -1))
        reader.note("reading.rows", count=len(layout.rows), first=first, last=last)
    indices = {column.index for column in columns}
    others = [c for c in layout.heading.columns if c.index not in indices]
    unused = [c for c in others if not c.is_stated and not reader.is_blank(c.index, layout.rows)]
    ignored = [c for c in others if c.is_stated and c.meaning == "other"]
    for key, group in (("columns", columns), ("unused", unused), ("ignored_columns", ignored)):
        kind = Kind.UNUSED if group is unused else None
        for line in _lines([column for column in group if column.text or column.is_stated]):
            reader.note(f"reading.{key}", line[0].at, columns=[f'"{c.label}"' for c in line], kind=kind)
    for column in spare_columns(layout):
        if not column.text and column.index not in indices:
            reader.note("reading.unheaded", column.at)
    no_data = {"total_row": layout.totals, "label": layout.labels, "skipped_row": layout.skipped}
    for key, places in no_data.items():
        for at in places:
            reader.note(f"reading.{key}", at)
    for row in layout.ignored:
        reader.assume("reading.ignored_row", (row, min(reader.filled(row))))


def _lines(columns: Sequence[Column]) -> Iterator[list[Column]]:
    """The columns, as many at a time as a message has room for."""
    line: list[Column] = []
    for column in columns:
        if sum(len(each.label) + len('"", ') for each in (*line, column)) > _ROOM_FOR_HEADINGS:
            yield line
            line = []
        line.append(column)
    if line:
        yield line
