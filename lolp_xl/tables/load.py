"""Reads the load, in whichever layout it is kept."""

from dataclasses import dataclass, replace
from datetime import date
from itertools import islice

import numpy as np

from lolp_xl.engine.limits import MAX_LOAD_VALUES, MAX_SHEET_COLUMNS
from lolp_xl.engine.model import Load
from lolp_xl.tables.cells import Table
from lolp_xl.tables.dates import NO_CLOCK, whole_number
from lolp_xl.tables.heading_row import MOST_ROWS_ABOVE, is_word, number_like
from lolp_xl.tables.layout import Layout
from lolp_xl.tables.load_classes import LONGEST_YEAR, SHORTEST_YEAR, read_classes, weight_column
from lolp_xl.tables.load_columns import LOAD_MEANINGS, LOADS, first_cells, load_layout, read_powers
from lolp_xl.tables.load_grids import (
    blocks_of,
    days_across,
    grid_titles,
    month_band,
    points_of,
    read_month_grid,
    read_time_grid,
    times_across,
    top_rows,
)
from lolp_xl.tables.load_points import Month, Points, Titles, joined, month_of
from lolp_xl.tables.log import Log
from lolp_xl.tables.options import Options
from lolp_xl.tables.reader import Reader, turned
from lolp_xl.tables.selection import choose_case, sheet_reader
from lolp_xl.tables.timeline import timeline
from lolp_xl.tables.words import listed

_SPARE_ROWS = 1000  # for titles, totals and notes


@dataclass(frozen=True)
class LoadRead:
    reader: Reader
    load: Load
    unit: str  # "" if nothing states it
    start: date | None = None  # of day 0, if the table dates it
    days: float | None = None  # that it covers, if known
    year: int | None = None  # that a year column gives its rows


def read_load(table: Table, options: Options, log: Log, *, any_year: bool = False) -> LoadRead:
    """The load in its own unit. With `any_year`, one year's load may stand for the options' year."""
    found, year = read_values(table, options, log)
    if isinstance(found, LoadRead):
        return replace(found, year=year)
    reader = found.readers[0]
    if len(found.values) > MAX_LOAD_VALUES:
        reader.stop("load.too_many", limit=MAX_LOAD_VALUES)
    if options.curve == "linear":
        reader.stop("load.linear_needs_time")
    line = timeline(found, any_year=any_year)
    if line.start and line.days and line.series.interval_hours:
        last = date.fromordinal(line.start.toordinal() + int(line.days) - 1)
        minutes = round(line.series.interval_hours * 60)
        reader.note(
            "load.period", count=len(line.series.values), minutes=minutes, first=line.start, last=last
        )
    if line.days and line.days > LONGEST_YEAR:
        reader.warn("load.several_years", days=line.days)
    elif line.days and line.days < SHORTEST_YEAR and not options.days:
        reader.report("assumption" if line.days == 1 else "warning", "load.part_of_year", days=line.days)
    return LoadRead(reader, line.series, found.unit, line.start, line.days, year)


def read_values(table: Table, options: Options, log: Log) -> tuple[Points | LoadRead, int | None]:
    """A series as it stands in its cells, or finished classes; and the year that a year column gives."""
    sheets = [
        (replace(sheet, other_sheets=()), _month_of_sheet(sheet)) for sheet in (table, *table.other_sheets)
    ]
    months = [(Reader(sheet, options, log), month) for sheet, month in sheets if month]
    months = [(reader, month) for reader, month in months if reader.filled_rows]
    if len(months) < 2:
        return _read_sheet(sheet_reader(table, options, log, LOAD_MEANINGS, [LOADS]), None)
    parts = []
    for reader, month in months:
        part = _read_sheet(reader, month)[0]
        if not isinstance(part, Points):
            reader.stop("load.unlike_parts")
        parts.append(part)
    months[0][0].note("load.month_sheets", count=len(months))
    if unused := [sheet.sheet for sheet, month in sheets if not month and sheet.rows]:
        months[0][0].assume("load.unused_sheets", sheets=listed(unused))
    return joined(parts), None


def _month_of_sheet(table: Table) -> Month | None:
    """The month of a sheet named "Agt 2024", "Beban Agustus" or "08"."""
    name = table.sheet.strip()
    if name.isascii() and name.isdigit():
        return (int(name), None) if len(name) <= 2 and 1 <= int(name) <= 12 else None
    words = name.replace("_", " ").replace(".", " ").split()
    return next(filter(None, (month_of(" ".join(words[at:])) for at in range(len(words)))), None)


def _read_sheet(reader: Reader, month: Month | None) -> tuple[Points | LoadRead, int | None]:
    if not reader.filled_rows:
        reader.stop("reading.empty")
    if len(reader.filled_rows) > MAX_LOAD_VALUES + _SPARE_ROWS:
        reader.stop("load.too_many", limit=MAX_LOAD_VALUES)
    titles: Titles | None = None
    known: dict[int, str] = {}
    if across := _across(reader):
        first, known = across
        titles = grid_titles(reader, first, month)
        reader = Reader(turned(reader.table, first, reader.filled_rows[-1]), reader.options, reader.log)
    for row, cells in top_rows(reader):
        is_months, times = month_band(cells), times_across(cells)
        if (is_months or times) and row < reader.filled_rows[-1]:
            options = reader.options
            if times and (options.subtract or options.column):
                reader.stop("load.grid_has_one_load")
            if len(reader.filled_rows) * len(times) > MAX_LOAD_VALUES + _SPARE_ROWS:
                reader.stop("load.too_many", limit=MAX_LOAD_VALUES)
            titles = titles or grid_titles(reader, row, month)
            if times:
                return read_time_grid(reader, row, titles, known), None
            return read_month_grid(reader, row, replace(titles, month=None)), None
    layout = load_layout(reader, known)
    return _read_columns(layout, titles or Titles.of(reader, layout.titles, month))


def _across(reader: Reader) -> tuple[int, dict[int, str]] | None:
    """If time runs across the table: the row where it begins, and the meaning of its first rows."""
    if len(reader.filled_rows) > MAX_SHEET_COLUMNS:
        return None
    above: tuple[int, dict[int, object]] | None = None
    for row, cells in top_rows(reader):
        if days_across(cells) and row < reader.filled_rows[-1]:
            known = {row: "date"}
            if (
                above
                and any(month_of(cell) or whole_number(cell) == 1 for cell in above[1].values())
                and (len(above[1]) > 1 or min(above[1]) > min(cells))
            ):  # type: ignore[arg-type]
                return above[0], {above[0]: "month", **known}
            return row, known
        above = (row, dict(cells))
    with_numbers = [
        row
        for row in islice(reader.filled_rows, MOST_ROWS_ABOVE)
        if not all(map(is_word, reader.filled(row).values()))
    ]
    if len(with_numbers) == 1 and len(reader.filled_rows) < MOST_ROWS_ABOVE:
        row, cells = with_numbers[0], reader.filled(with_numbers[0])
        has_heading = any(len(reader.filled(other)) > 1 for other in reader.filled_rows if other < row)
        if sum(map(number_like, cells.values())) > 2 and not has_heading:
            return row, {}
    return None


def _read_columns(layout: Layout, titles: Titles) -> tuple[Points | LoadRead, int | None]:
    reader = layout.reader
    blocks = blocks_of(layout)
    weights = weight_column(layout) if len(blocks) == 1 else None
    dates_itself = not weights and layout.all("date", "month")
    years = [choose_case(block, by_year=not dates_itself) for block in blocks]
    layout.describe(
        [c for block in blocks for c in block.columns if weights or c.meaning != "count"], LOAD_MEANINGS
    )
    if weights:
        if reader.options.subtract:
            reader.stop("load.subtract_needs_series")
        powers = read_powers(layout, titles.unit)
        for at in np.flatnonzero(np.isnan(powers.values)).tolist():
            reader.error("reading.blank", (layout.rows[at], int(powers.columns[at])))
        load, days = read_classes(layout, weights, powers.values)
        return LoadRead(reader, load, powers.unit, days=days), years[0]
    points = joined([points_of(block, titles) for block in blocks])
    if points.kind == "unknown" and points.seconds.max() == NO_CLOCK:
        _check_bare_column(layout)
    return points, years[0]


def _check_bare_column(layout: Layout) -> None:
    """With no calendar, a skipped row moves all later values, and an unknown column may be their weights."""
    reader, rows, load = layout.reader, layout.rows, layout.all(*LOADS)[0]
    others = [c for c in layout.heading.columns if c.meaning in ("", "row_number", "other")]
    if layout.is_whole and rows[-1] - rows[0] + 1 > len(rows):
        explained = {*rows, *(row for row, _ in (*layout.totals, *layout.skipped))}
        blanks = [row for row in range(rows[0], rows[-1]) if row not in explained]
        for row in blanks:
            if reader.options.gaps == "error" and any(number_like(reader.cell(row, c.index)) for c in others):
                reader.error("load.blank", (row, load.index))
        if blanks and len(rows) % 24 and len(rows) not in (365, 366):
            reader.warn("load.blank_rows", (blanks[0], load.index), count=len(blanks))
        elif blanks:
            reader.assume("load.blank_rows", (blanks[0], load.index), count=len(blanks))
    for column in others if len(rows) < SHORTEST_YEAR else ():
        if not column.meaning and any(map(number_like, first_cells(reader, column.index, rows))):
            reader.warn("load.unknown_weights", column.at)
