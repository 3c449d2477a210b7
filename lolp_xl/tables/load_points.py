"""Load values, each with its cell and with what its table says of its day and time."""

import calendar
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, Literal

import numpy as np

from lolp_xl.engine.model import Floats, Ints
from lolp_xl.tables.cells import Cell
from lolp_xl.tables.date_text import MONTHS, parse_month
from lolp_xl.tables.dates import DAY_SECONDS, NO_CLOCK, read_clocks, read_moments, whole_number
from lolp_xl.tables.heading_row import Column, unit_in_titles
from lolp_xl.tables.headings import bare
from lolp_xl.tables.layout import Layout
from lolp_xl.tables.load_columns import first_cells, is_date
from lolp_xl.tables.measures import POWER, converted
from lolp_xl.tables.reader import At, Reader
from lolp_xl.tables.selection import filled_down, years_of
from lolp_xl.tables.words import is_empty, tidy

Kind = Literal["dated", "coded", "numbered", "unknown"]
"""What `Points.days` holds: ordinals; year × 10,000 + month × 100 + day, 0 where unknown; day numbers."""

Month = tuple[int, int | None]  # the month, and its year if stated

_YEAR = re.compile(r"(?<![0-9.,])(19[5-9][0-9]|20[0-9]{2})(?![0-9]| ?[kmg]w)")
_PRINTED = re.compile(r"\b(dicetak|dibuat|printed|generated|exported|revisi|updated?|ruptl|nomor|no\.)\b")
_DAY_AND_MONTH = re.compile(r"([0-9]{1,2})[-/. ]*([a-z]+)\.?")


@dataclass(frozen=True)
class Titles:
    """What the text above a table, or else its sheet's name, says of the load."""

    unit: str = ""
    year: int | None = None
    month: int | None = None

    @classmethod
    def of(cls, reader: Reader, texts: Sequence[str], sheet_month: Month | None = None) -> "Titles":
        unit = unit_in_titles(texts)
        if unit.endswith("h"):
            reader.warn("reading.energy_as_power", unit=unit, power=unit[:-1])
        lines = [line for text in texts if not _PRINTED.search(line := tidy(text).casefold())]
        sheet = reader.table.sheet.casefold()
        years = {int(year) for line in lines for year in _YEAR.findall(line)} or set(
            map(int, _YEAR.findall(sheet))
        )
        months = {MONTHS[word] for line in lines for word in re.findall("[a-z]+", line) if word in MONTHS}
        month, year = sheet_month or parse_month(sheet) or (months.pop() if len(months) == 1 else None, None)
        year = year or (years.pop() if len(years) == 1 else None)
        return cls(unit.removesuffix("h") or reader.options.power_unit or "", year, month)


@dataclass(frozen=True)
class Points:
    readers: tuple[Reader, ...]
    cells: Ints  # for each value: its reader, row and column
    values: Floats  # NaN for a blank cell
    unit: str
    kind: Kind
    days: Ints
    seconds: Ints  # since the day's start; NO_CLOCK if unknown
    output: Floats | None = None

    def place(self, at: int) -> tuple[Reader, At]:
        reader, row, column = self.cells[at].tolist()
        return self.readers[reader], (row, column)

    def take(self, chosen: Any) -> "Points":
        output = None if self.output is None else self.output[chosen]
        arrays = {name: getattr(self, name)[chosen] for name in ("cells", "values", "days", "seconds")}
        return replace(self, output=output, **arrays)


def cells_at(rows: Sequence[int] | Ints, columns: Ints) -> Ints:
    cells = np.zeros((len(rows), 3), np.int64)
    cells[:, 1] = np.arange(rows.start, rows.stop) if isinstance(rows, range) else rows
    cells[:, 2] = columns
    return cells


def joined(parts: Sequence[Points]) -> Points:
    """Blocks or sheets as one series. A part that states no unit has that of the others."""
    first = parts[0]
    if len(parts) == 1:
        return first
    if {part.kind for part in parts} == {"dated", "coded"}:
        parts = [replace(p, kind="coded", days=_codes(p.days)) if p.kind == "dated" else p for p in parts]
    for part in parts:
        if part.kind != parts[0].kind or (part.output is None) != (first.output is None):
            reader, at = part.place(0)
            reader.stop("load.unlike_parts", at)
    unit = next((part.unit for part in parts if part.unit), "")
    readers = tuple(dict.fromkeys(reader for part in parts for reader in part.readers))
    cells = [part.cells.copy() for part in parts]
    for part, own in zip(parts, cells, strict=True):
        own[:, 0] = np.array([readers.index(reader) for reader in part.readers])[own[:, 0]]
    outputs = [converted(part.output, POWER, part.unit, unit) for part in parts if part.output is not None]
    return Points(
        readers,
        np.concatenate(cells),
        np.concatenate([converted(part.values, POWER, part.unit, unit) for part in parts]),
        unit,
        parts[0].kind,
        np.concatenate([part.days for part in parts]),
        np.concatenate([part.seconds for part in parts]),
        np.concatenate(outputs) if outputs else None,
    )


def _codes(ordinals: Ints) -> Ints:
    days = [date.fromordinal(max(ordinal, 1)) for ordinal in ordinals.tolist()]
    return np.array([day.year * 10_000 + day.month * 100 + day.day for day in days], np.int64)


def month_of(cell: Cell) -> Month | None:
    """The month that a heading or a band names. A sheet keeps "Jan-24" as that month's first day."""
    if isinstance(cell, str):
        found = re.fullmatch(r"(20[0-9]{2})[-/_ ](0?[1-9]|1[0-2])", cell.strip())
        return (int(found[2]), int(found[1])) if found else parse_month(cell)
    return (cell.month, cell.year) if isinstance(cell, date) and cell.day == 1 and is_date(cell) else None


def take_month_labels(layout: Layout) -> list[Month | None] | None:
    """Remove the rows that only name the month of the rows below, and give each other row's month."""
    reader, column = layout.reader, layout.one("date", "day_number")
    if column is None or not any(
        isinstance(c, str) and month_of(c) for c in first_cells(reader, column.index, layout.rows, 2000)
    ):
        return None
    labels = [month_of(cell) if isinstance(cell, str) else None for cell in layout.cells(column)]
    labels = [
        label if label and len(reader.filled(row)) == 1 else None
        for row, label in zip(layout.rows, labels, strict=True)
    ]
    kept = [
        (row, month)
        for row, label, month in zip(layout.rows, labels, filled_down(labels), strict=True)
        if not label
    ]
    if len(kept) in (0, len(labels)):
        return None
    layout.rows = [row for row, _ in kept]
    return [month for _, month in kept]


def read_calendar(
    layout: Layout, titles: Titles, months: Sequence[Month | None] | None = None
) -> tuple[Kind, Ints, Ints]:
    """The day and the time of each row. `months` are the rows' months, if a band or labels give them."""
    reader, rows = layout.reader, layout.rows
    day_column, time_column = layout.one("date", "day_number"), layout.one("time")
    seconds = np.full(len(rows), NO_CLOCK)
    kind: Kind = "unknown"
    days = np.zeros(len(rows), np.int64)
    sample = first_cells(reader, day_column.index, rows, 40) if day_column else []
    if day_column and sum(map(_is_part_of_date, sample)) * 2 <= len(sample):
        kind, (days, seconds) = "dated", read_moments(reader, day_column, rows)
        for month, row, ordinal in zip(months or (), rows, days.tolist(), strict=False):
            if month and ordinal and date.fromordinal(ordinal).month != month[0]:
                reader.error("load.other_month", (row, day_column.index))
    else:
        months = _months(layout) or months
        if day_column:
            days, months = _day_numbers(layout, day_column, months)
            kind = "numbered"
    if day_column:
        days = _unmerged_days(layout, day_column, days, is_merged=time_column is not None)
    if kind != "dated" and (
        months or (titles.month and (day_column or reader.table.sheet) and days.max() <= 31)
    ):
        if months or day_column or month_of(reader.table.sheet):
            kind, days = "coded", _coded(layout, titles, months, days)
    if time_column:
        seconds = _seconds(layout, time_column, has_days=kind != "unknown")
    return kind, days, seconds


def _is_part_of_date(cell: Cell) -> bool:
    number = whole_number(cell)
    return number < 10_000 if number is not None else _day_and_month(cell) is not None


def _day_and_month(cell: Cell) -> tuple[int, int] | None:
    found = _DAY_AND_MONTH.fullmatch(tidy(cell).lower()) if isinstance(cell, str) else None
    return (int(found[1]), MONTHS[found[2]]) if found and found[2] in MONTHS else None


def _day_numbers(
    layout: Layout, column: Column, months: Sequence[Month | None] | None
) -> tuple[Ints, Sequence[Month | None] | None]:
    """Each row's day number, 0 if it has none. Days such as "21 Jan" bring their months."""
    cells = layout.cells(column)
    pairs = {cell: _day_and_month(cell) for cell in set(cells)}
    numbers = {cell: pair[0] if pair else whole_number(cell) for cell, pair in pairs.items()}
    if any(pairs.values()):
        months = filled_down([(pair[1], None) if (pair := pairs[cell]) else None for cell in cells])
    shift = int(0 in numbers.values() and not months)  # a program counts from 0
    days = np.zeros(len(cells), np.int64)
    for at, cell in enumerate(cells):
        number = numbers[cell]
        if number is not None and 1 <= number + shift <= (366 if months else 100_000):
            days[at] = number + shift
        elif not is_empty(cell):
            layout.reader.unreadable("load.not_a_day", (layout.rows[at], column.index))
    return days, months


def _unmerged_days(layout: Layout, column: Column, days: Ints, *, is_merged: bool) -> Ints:
    """Beside a time column, a date is often written once for all its rows."""
    if is_merged:
        days = days[np.maximum.accumulate(np.where(days > 0, np.arange(len(days)), 0))]
    for at in np.flatnonzero(days == 0).tolist():
        layout.reader.error("load.blank_day", (layout.rows[at], column.index))
    return days


def _months(layout: Layout) -> list[Month | None] | None:
    column = layout.one("month")
    if column is None:
        return None
    cells = layout.cells(column)
    numbers = {cell: whole_number(cell) for cell in set(cells)}
    found = {cell: (n, None) if n and 1 <= n <= 12 else month_of(cell) for cell, n in numbers.items()}
    for row, cell in zip(layout.rows, cells, strict=True):
        if found[cell] is None and not is_empty(cell):
            layout.reader.unreadable("load.not_a_month", (row, column.index))
    return filled_down([found[cell] for cell in cells])


def _coded(layout: Layout, titles: Titles, months: Sequence[Month | None] | None, days: Ints) -> Ints:
    year_column = layout.one("year")
    years = filled_down(years_of(layout, year_column)) if year_column else [None] * len(days)
    codes = np.zeros(len(days), np.int64)
    for at, (own, year) in enumerate(zip(months or [None] * len(days), years, strict=True)):
        month, stated = own or (titles.month, None)
        if month is None:
            column = layout.one("month", "date", "day_number") or layout.columns[0]
            layout.reader.error("load.blank_month", (layout.rows[at], column.index))
        codes[at] = (stated or year or titles.year or 0) * 10_000 + (month or 1) * 100
    if days.max() > 31:  # days of the year, beside a month column that adds nothing
        for at, (code, number) in enumerate(zip(codes.tolist(), days.tolist(), strict=True)):
            year = code // 10_000 or (2004 if days.max() == 366 else 2001)
            days[at] = min(
                max(number - sum(calendar.monthrange(year, m)[1] for m in range(1, code // 100 % 100)), 0)
                or 99,
                99,
            )
    return codes + days


def _seconds(layout: Layout, column: Column, *, has_days: bool) -> Ints:
    reader, rows = layout.reader, layout.rows
    if any(map(is_date, first_cells(reader, column.index, rows, 3))):
        return read_moments(reader, column, rows, blank="reading.blank").seconds
    seconds = read_clocks(reader, column, rows)
    last = int(seconds.max())
    is_count = bool(np.all(seconds % 3600 == 0))
    if is_count and last // 3600 in (47, 48, 95, 96) and (has_days or len(rows) > 96):
        return seconds // (2 if last // 3600 <= 48 else 4)  # the day's half or quarter hours, numbered
    if is_count and not has_days and np.all(np.diff(seconds) == 3600) and last > DAY_SECONDS:
        if reader.options.interval_hours or bare(column.text) in ("time", "waktu"):
            return np.full(len(rows), NO_CLOCK)  # a running number, which need not count hours
    for at in np.flatnonzero(seconds > DAY_SECONDS).tolist() if has_days else ():
        reader.error("reading.not_a_time", (rows[at], column.index))
    return seconds
