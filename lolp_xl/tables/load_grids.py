"""Load kept as a grid: months side by side, a row a day with its times across, or either one turned."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise

import numpy as np

from lolp_xl.tables.cells import Cell
from lolp_xl.tables.dates import DAY_SECONDS, clock_seconds, clocks_of, whole_number
from lolp_xl.tables.heading_row import (
    MOST_ROWS_ABOVE,
    Column,
    HeadingRows,
    heading_at,
    is_word,
    number_like,
    titles_above,
)
from lolp_xl.tables.headings import is_known
from lolp_xl.tables.layout import Layout, layout_under
from lolp_xl.tables.load_columns import (
    CALENDAR,
    LOAD_MEANINGS,
    LOADS,
    choose_load,
    first_cells,
    is_date,
    read_powers,
    rows_below,
    with_calendar,
)
from lolp_xl.tables.load_points import (
    Month,
    Points,
    Titles,
    cells_at,
    joined,
    month_of,
    read_calendar,
    take_month_labels,
)
from lolp_xl.tables.measures import POWER, converted
from lolp_xl.tables.numbers import read_numbers
from lolp_xl.tables.reader import Reader
from lolp_xl.tables.selection import choose_case
from lolp_xl.tables.words import cell_text

_HOUR_LABEL = re.compile(r"(?:jam|h|he|hour|pukul)(?: ?ke)?[-_ ]*([0-9]{1,2})", re.IGNORECASE)
_FEWEST_TIMES = 6
_DAYS = ("date", "day_number")


def top_rows(reader: Reader) -> Iterator[tuple[int, dict[int, Cell]]]:
    """The rows that can hold a grid's axis: those down to the second that has several numbers."""
    with_numbers = 0
    for row in islice(reader.filled_rows, MOST_ROWS_ABOVE if reader.width > 1 else 0):
        cells = reader.filled(row)
        yield row, cells
        with_numbers += sum(map(number_like, islice(cells.values(), 10))) > 1
        if with_numbers > 2:
            return


def month_band(cells: dict[int, Cell]) -> dict[int, Month]:
    """The months that the row names, by column."""
    band = {at: month for at, cell in cells.items() if (month := month_of(cell))}
    others = [cell for at, cell in cells.items() if at not in band]
    if len(set(band.values())) > 1 and all(
        is_word(cell) or whole_number(cell) in range(1950, 2100) for cell in others
    ):
        return band
    numbered = {at: number for at, cell in cells.items() if (number := whole_number(cell)) is not None}
    is_months = list(numbered.values()) == list(range(1, 13))
    return {at: (number, None) for at, number in numbered.items()} if is_months else {}


def days_across(cells: dict[int, Cell]) -> bool:
    """Whether the row is a run of dates, or of the days of a month or more."""
    values = [cell for cell in cells.values() if not is_word(cell)]
    if len(values) > 2 and all(map(is_date, values[:10])):
        return len({month_of(cell) for cell in values[:3]} - {None}) < 3
    numbers = [whole_number(cell) for cell in values[:400]]
    if len(numbers) < 28 or len(numbers) in (48, 96) or None in numbers[:28]:
        return False
    first = numbers[0] or 0
    return (first == 1 or first > 20_000) and numbers[:28] == list(range(first, first + 28))


def times_across(cells: dict[int, Cell]) -> dict[int, int]:
    """The seconds since midnight that each column stands for; empty unless the row is a run of times."""
    labels = {
        at: found[1] if isinstance(c, str) and (found := _HOUR_LABEL.fullmatch(c)) else c
        for at, c in cells.items()
    }
    labels = {at: cell for at, cell in labels.items() if clock_seconds(cell) is not None or number_like(cell)}
    if len(labels) < _FEWEST_TIMES:
        return {}
    numbers = [whole_number(cell) for cell in labels.values()]
    if None not in numbers:
        start = numbers[0] or 0
        is_day = (
            start in (0, 1)
            and len(numbers) in (24, 48, 96)
            and numbers == list(range(start, start + len(numbers)))
        )
        if is_day or numbers == [*range(1, 24), 0]:
            return {at: (start + n) * DAY_SECONDS // len(numbers) for n, at in enumerate(labels)}
        return {}
    seconds = [-1 if second is None else second for second in clocks_of(list(labels.values()))]
    if seconds[-1] == 0 or seconds[-1] == DAY_SECONDS - 60:
        seconds[-1] = DAY_SECONDS
    is_rising = all(
        0 <= before <= after <= DAY_SECONDS and after % 300 == 0 for before, after in pairwise(seconds)
    )
    return (
        dict(zip(labels, seconds, strict=True)) if is_rising and seconds[-1] - seconds[0] >= 22 * 3600 else {}
    )


def points_of(layout: Layout, titles: Titles, month: Month | None = None) -> Points:
    """The load of a table that has one value a row."""
    months = [month] * len(layout.rows) if month else take_month_labels(layout)
    kind, days, seconds = read_calendar(layout, titles, months)
    powers = read_powers(layout, titles.unit)
    cells = cells_at(layout.rows, powers.columns)
    return Points((layout.reader,), cells, powers.values, powers.unit, kind, days, seconds, powers.output)


def blocks_of(layout: Layout) -> list[Layout]:
    """A table that is carried on side by side, each part with its own day column, as its parts."""
    columns = [column for column in layout.heading.columns if column.meaning in (*LOAD_MEANINGS, "output")]
    starts = [at for at, column in enumerate(columns) if column.meaning == columns[0].meaning]
    if (
        columns[0].meaning not in CALENDAR
        or sum(column.meaning in ("load", "night_peak") for column in columns) < 2
    ):
        return [layout]
    parts = [columns[start:end] for start, end in pairwise([*starts, len(columns)])]
    blocks = [
        layout_under(layout.reader, replace(layout.heading, columns=tuple(part)), part) for part in parts
    ]
    layout.reader.number_columns = [column.index for column in columns if column.meaning in LOADS]
    layout.reader.date_columns = [column.index for column in columns if column.meaning in _DAYS]
    return [block for block in blocks if block.all(*LOADS)]


def read_month_grid(reader: Reader, first_band: int, titles: Titles) -> Points:
    """Months across: each over its own day column, or all sharing the one at the left."""
    wordy = [row for row in rows_below(reader, first_band)[:5000] if len(reader.filled(row)) > 1]
    bands = [first_band, *(row for row in wordy if _is_named_band(reader.filled(row)))]
    blocks: list[tuple[Layout, Month]] = []
    for band_row, end in pairwise([*bands, len(reader.table.rows)]):
        blocks += _month_blocks(reader, band_row, end)
    if not blocks:
        reader.stop("reading.empty")
    reader.number_columns = [column.index for layout, _ in blocks for column in layout.all(*LOADS)]
    reader.date_columns = [column.index for layout, _ in blocks for column in layout.all(*_DAYS)]
    reader.note(
        "load.month_grid", (first_band, min(month_band(reader.filled(first_band)))), count=len(blocks)
    )
    return joined([points_of(layout, titles, month) for layout, month in blocks])


def _is_named_band(cells: dict[int, Cell]) -> bool:
    return not any(map(number_like, cells.values())) and bool(month_band(cells))


def _month_blocks(reader: Reader, band_row: int, end: int) -> Iterator[tuple[Layout, Month]]:
    band = month_band(reader.filled(band_row))
    last = band_row
    while last + 1 < end and (cells := reader.filled(last + 1)) and all(map(is_word, cells.values())):
        last += 1
    rows = [row for row in rows_below(reader, last) if row < end]
    under = heading_at(reader, band_row + 1, last, LOAD_MEANINGS).columns if last > band_row else ()
    headed = {column.index: column for column in under}
    starts = [at for at, before in zip(band, [None, *band.values()], strict=False) if band[at] != before]
    width = max(after - before for before, after in pairwise(starts))
    shared = [at for at in range(starts[0]) if any(map(whole_number, first_cells(reader, at, rows, 3)))]
    for start, stop in pairwise([*starts, min(starts[-1] + width, reader.width)]):
        indices = [at for at in range(start, stop) if not reader.is_blank(at, rows)]
        columns = [headed.get(at) or Column(at, band_row) for at in indices]
        if len(columns) > 1 and not any(column.meaning in _DAYS for column in columns):
            first = first_cells(reader, indices[0], rows, 2)
            if any(map(is_date, first)) or (
                not shared and all(whole_number(cell) in range(1, 32) for cell in first)
            ):
                columns[0] = replace(columns[0], meaning="day_number")
        if not any(column.meaning not in CALENDAR for column in columns):
            continue
        if not any(column.meaning in _DAYS for column in columns) and shared:
            columns.insert(0, Column(shared[-1], last, meaning="day_number"))
        columns = choose_load(reader, columns, rows)
        heading = HeadingRows(band_row, last, tuple(columns))
        layout = layout_under(
            reader, heading, [c for c in columns if c.meaning in (*LOADS, *CALENDAR, "output")], end
        )
        if layout.all(*LOADS):
            yield layout, band[start]


def read_time_grid(reader: Reader, axis_row: int, titles: Titles, known: dict[int, str]) -> Points:
    """A row a day, with the times of day across."""
    times = times_across(reader.filled(axis_row))
    rows = rows_below(reader, axis_row)
    top = (
        axis_row - 1 if axis_row and not any(at < min(times) for at in reader.filled(axis_row)) else axis_row
    )
    headed = {
        c.index: c for c in heading_at(reader, top, axis_row, (*CALENDAR, "scenario", "row_number")).columns
    }
    left = [
        headed.get(at) or Column(at, axis_row) for at in range(min(times)) if not reader.is_blank(at, rows)
    ]
    left = [replace(c, meaning=known.get(c.index, "" if c.meaning == "time" else c.meaning)) for c in left]
    left = [c for c in with_calendar(reader, left, rows) if c.meaning != "time"]
    if not any(column.meaning in _DAYS for column in left):
        numbered = [
            c
            for c in left
            if c.meaning in ("", "row_number") and _counts_days(first_cells(reader, c.index, rows, 3))
        ]
        left = [replace(c, meaning="day_number") if c in numbered[-1:] else c for c in left]
    unit = next(
        (c.unit for c in headed.values() if c.unit in POWER.sizes and c.index <= min(times)), titles.unit
    )
    loads = [Column(at, axis_row, cell_text(reader.cell(axis_row, at)), "load") for at in times]
    used = [column for column in left if column.meaning in (*CALENDAR, "scenario")]
    layout = layout_under(reader, HeadingRows(top, axis_row, (*left, *loads)), [*used, *loads])
    choose_case(layout, by_year=False)
    months = take_month_labels(layout)
    if not layout.rows:
        reader.stop("reading.empty")
    kind, days, _ = read_calendar(layout, titles, months)
    if kind == "unknown":
        if len(layout.rows) > 1 and any(not is_known(column.text) or column.meaning == "" for column in left):
            reader.stop("load.grid_needs_days", (layout.rows[0], left[0].index))
        kind, days = "numbered", np.arange(1, len(layout.rows) + 1)
    elif kind == "coded" and not layout.all(*_DAYS):
        reader.stop("load.grid_needs_days", (layout.rows[0], 0))
    readings = [read_numbers(reader, column, layout.rows, POWER, unstated=unit) for column in loads]
    unit = next((reading.unit for reading in readings if reading.unit), "")
    values = np.array(
        [converted(reading.values, POWER, reading.unit, unit) for reading in readings]
    ).T.ravel()
    reader.note("load.time_grid", loads[0].at, days=len(layout.rows), times=len(loads))
    layout.describe([*used, *loads])
    cells = cells_at(np.repeat(layout.rows, len(loads)), np.tile(list(times), len(layout.rows)))
    seconds = np.tile(list(times.values()), len(layout.rows))
    return Points((reader,), cells, values, unit, kind, np.repeat(days, len(loads)), seconds)


def _counts_days(cells: Sequence[Cell]) -> bool:
    numbers = [number for number in map(whole_number, cells) if number is not None]
    return bool(numbers) and all(after - before == 1 for before, after in pairwise(numbers))


def grid_titles(reader: Reader, axis_row: int, sheet_month: Month | None) -> Titles:
    """The titles, and the words in the axis row that are not its months."""
    corner = [str(cell) for cell in reader.filled(axis_row).values() if is_word(cell) and not month_of(cell)]
    return Titles.of(reader, [*titles_above(reader, axis_row), *corner[:1]], sheet_month)
