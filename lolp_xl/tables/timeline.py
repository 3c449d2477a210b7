"""Puts load values in time order, finds their interval, and reports what is missing, doubled or odd."""

import calendar
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from lolp_xl.engine.model import Floats, Ints, LoadSeries
from lolp_xl.messages import Message
from lolp_xl.tables.dates import DAY_SECONDS, NO_CLOCK
from lolp_xl.tables.load_classes import LONGEST_YEAR, SHORTEST_YEAR
from lolp_xl.tables.load_points import Points
from lolp_xl.tables.log import Level

_PER_DAY = (1, 24, 48, 96)
_COMMON_YEAR, _LEAP_YEAR = 2001, 2004  # stand-ins for a calendar that names no year
_MOST_MISSING = 0.1
_SPIKE, _DIP = 6.0, 8.0  # a slipped decimal mark makes ten times the value, not ten times its neighbours


@dataclass(frozen=True)
class Timeline:
    series: LoadSeries
    start: date | None  # of day 0, if the table gives its year
    days: float | None  # from the first value to the last


def report(points: Points, at: int, level: Level, key: str, /, **params: object) -> None:
    reader, cell = points.place(at)
    if level == "error":
        reader.error(key, cell, **params)
    else:
        reader.report(level, key, cell, **params)


def _stop_if_errors(points: Points) -> None:
    for reader in points.readers:
        reader.stop_if_errors()


def timeline(points: Points, *, any_year: bool = False) -> Timeline:
    """With `any_year`, a load of one year may stand for another year that the options choose."""
    reader = points.readers[0]
    options = reader.options
    has_year = points.kind == "dated"
    if points.kind == "coded":
        points, has_year = dated(points)
    if points.kind == "unknown" and points.seconds.max() == NO_CLOCK:
        return _undated(points)
    if points.kind != "unknown":
        points = points.take(points.days > 0)
    if not len(points.values):
        _stop_if_errors(points)
        reader.stop("reading.empty")
    points, moments, step = _in_order(points)
    start_day = int(moments[0] // DAY_SECONDS) if points.kind == "dated" else int(points.kind == "numbered")
    start = date.fromordinal(start_day) if has_year else None
    if start and options.year:
        years = years_of(moments // DAY_SECONDS)
        if options.year in years:
            first, end = (
                date(year, 1, 1).toordinal() * DAY_SECONDS for year in (options.year, options.year + 1)
            )
            chosen = (moments >= first) & (moments < end)
            if not chosen.all():
                reader.assume("reading.chosen_rows", count=int(chosen.sum()), case=str(options.year))
            points, moments = points.take(chosen), moments[chosen]
            start_day = int(moments[0] // DAY_SECONDS)
            start = date.fromordinal(start_day)
        elif any_year and len(years) == 1:
            reader.warn("load.other_year", own=str(years[0]), year=str(options.year))
            start = date(options.year, start.month, min(start.day, 28 if start.month == 2 else 31))
        else:
            reader.stop("load.no_such_year", year=str(options.year), first=str(years[0]), last=str(years[-1]))
    elif points.kind == "dated" and not has_year and options.year:
        start = date.fromordinal(start_day).replace(year=options.year)
    _check_missing(points, moments, step)
    present = _present(points)
    day = moments[present] // DAY_SECONDS - start_day
    points = points.take(present)
    _check_outliers(points)
    days = int(moments[-1] // DAY_SECONDS - moments[0] // DAY_SECONDS) + 1
    return Timeline(LoadSeries(points.values, step / 3600, day, points.output), start, days)


def years_of(ordinals: Ints) -> list[int]:
    return sorted({date.fromordinal(ordinal).year for ordinal in np.unique(ordinals).tolist() if ordinal > 0})


def dated(points: Points) -> tuple[Points, bool]:
    """Coded days as ordinals, and whether their year is the table's own. 30 February may be blank or 0."""
    if not (points.days % 100).any():
        points = _spread_over_months(points)
    years, months, days = points.days // 10_000, points.days // 100 % 100, points.days % 100
    has_value = np.nan_to_num(points.values) > 0
    has_year = bool(years.any())
    new_year = np.cumsum(np.diff(months, prepend=0) == -11)  # July to June runs into the next year
    if len(set(years.tolist()) - {0}) <= 1:
        leap_day = has_value & (months == 2) & (days == 29)
        stand_in = _LEAP_YEAR - int(new_year[leap_day][0]) if leap_day.any() else _COMMON_YEAR
        years = (int(years.max()) or stand_in) + new_year
    years = np.where(years > 0, years, years.max())
    codes, code_of_value = np.unique(years * 10_000 + months * 100 + days, return_inverse=True)
    ordinals = np.array([_ordinal(code) for code in codes.tolist()], np.int64)[code_of_value]
    for at in np.flatnonzero((ordinals == 0) & has_value & (days > 0)).tolist():
        report(points, at, "error", "load.no_such_day", day=int(days[at]), month=int(months[at]))
    if has_year:
        points.readers[0].note("load.year_of_titles", year=str(int(years.min())))
    return replace(points, kind="dated", days=ordinals), has_year


def _ordinal(code: int) -> int:
    try:
        return date(code // 10_000, code // 100 % 100, code % 100).toordinal()
    except ValueError:
        return 0


def _spread_over_months(points: Points) -> Points:
    """Values that have a month and no day fill it evenly. A month's only value holds for all its days."""
    starts = np.flatnonzero(np.diff(points.days, prepend=-1))
    chosen, days = [], []
    for start, count in zip(starts.tolist(), np.diff(starts, append=len(points.days)).tolist(), strict=True):
        year, month = divmod(int(points.days[start]) // 100, 100)
        lengths = [calendar.monthrange(y, month)[1] for y in ([year] if year else [_COMMON_YEAR, _LEAP_YEAR])]
        length = next((n for n in lengths if count == 1 or count / n in _PER_DAY), None)
        if length is None:
            reader, at = points.place(start)
            reader.stop("load.month_count", at, count=count)
        chosen.append(np.arange(start, start + count) if count > 1 else np.full(length, start))
        days.append(np.repeat(np.arange(1, length + 1), max(count // length, 1)))
    if len(starts) == len(points.days):
        points.readers[0].warn("load.monthly")
    points = points.take(np.concatenate(chosen))
    return replace(points, days=points.days + np.concatenate(days))


def _in_order(points: Points) -> tuple[Points, Ints, int]:
    """The values by rising time, each with the start of its period in seconds, and the period's length."""
    reader, seconds = points.readers[0], points.seconds.copy()
    asked = round((reader.options.interval_hours or 0) * 3600)
    days, counts = np.unique(points.days, return_counts=True)
    is_daily = points.kind != "unknown" and (seconds.max() <= 0 or (len(days) > 1 and np.median(counts) == 1))
    if is_daily:
        per_day = int(np.median(counts))
        per_day = per_day if per_day in _PER_DAY or per_day * asked == DAY_SECONDS else 1
        for day in days[counts != per_day].tolist() if per_day > 1 else ():
            at = int(np.argmax(points.days == day))
            report(
                points, at, "error", "load.day_count", count=int(np.sum(points.days == day)), usual=per_day
            )
            if reader.error_count > 20:
                break
        if per_day > 1:
            _stop_if_errors(points)
        order = np.argsort(points.days, kind="stable")
        seconds[order] = np.arange(len(order)) % per_day * (DAY_SECONDS // per_day)
    else:
        for at in np.flatnonzero(seconds == NO_CLOCK).tolist():
            if points.kind != "dated" or not _is_bare_midnight(points, at):
                report(points, at, "error", "load.blank_time")
        _stop_if_errors(points)
        seconds = (
            np.where(seconds == DAY_SECONDS - 60, DAY_SECONDS, np.maximum(seconds, 0))
            if (seconds % 300 == 0).mean() > 0.9
            else np.maximum(seconds, 0)
        )
        # In "23.30, 00.00" under one date, that midnight ends the day.
        closes = (seconds[1:] == 0) & (seconds[:-1] >= 23 * 3600) & (np.diff(points.days) == 0)
        if points.kind != "unknown":
            seconds[1:][closes] = DAY_SECONDS
    day = (
        points.days
        if points.kind != "unknown"
        else np.cumsum(np.diff(seconds, prepend=0) < -DAY_SECONDS // 2)
    )
    moments = day * DAY_SECONDS + seconds
    if np.any(np.diff(moments) < 0):
        reader.note("load.sorted")
        order = np.argsort(moments, kind="stable")
        points, moments, seconds = points.take(order), moments[order], seconds[order]
    gaps = np.diff(moments)
    for at in np.flatnonzero(gaps == 0).tolist():
        other, cell = points.place(at)
        report(
            points,
            at + 1,
            "error",
            "load.doubled_day" if is_daily else "load.doubled_time",
            other=other.table.place(*cell),
        )
    lengths, times = np.unique(gaps[gaps > 0], return_counts=True)
    step = (
        DAY_SECONDS // per_day
        if is_daily
        else int(lengths[times.argmax()])
        if len(lengths)
        else asked or 3600
    )
    uneven = np.flatnonzero(gaps % step) if DAY_SECONDS % step == 0 else np.flatnonzero(gaps == step)
    for at in uneven[:1].tolist():
        report(points, at + 1, "error", "load.uneven", gap=gaps[at] / 60, usual=step / 60)
    if asked and asked != step:
        reader.error("load.other_interval", asked=asked // 60, found=step / 60)
    ends_days = moments[0] % DAY_SECONDS == step and (
        moments[-1] % DAY_SECONDS == 0 or points.kind == "unknown"
    )
    if not is_daily and (ends_days or (points.kind != "unknown" and np.any(seconds == DAY_SECONDS))):
        reader.note("load.period_ends")
        moments = moments - step
    return points, moments, step


def _is_bare_midnight(points: Points, at: int) -> bool:
    """A sheet shows no time for midnight in a column of dates with times."""
    return bool(
        points.seconds[max(at - 1, 0)] > 0 or points.seconds[min(at + 1, len(points.seconds) - 1)] > 0
    )


def _check_missing(points: Points, moments: Ints, step: int) -> None:
    missing = np.maximum(np.diff(moments) // step - 1, 0)
    total = int(missing.sum())
    if total > _MOST_MISSING * (total + len(moments)) and points.readers[0].options.gaps == "error":
        at = int(missing.argmax())
        report(points, at + 1, "error", "load.mostly_missing", count=total, total=total + len(moments))
        return
    for at in np.flatnonzero(missing).tolist():
        key = "load.missing_days" if step == DAY_SECONDS else "load.missing_times"
        day = int((moments[at] + step) // DAY_SECONDS)
        when: object = (
            date.fromordinal(day)
            if points.kind == "dated"
            else Message("load.day_number", number=day + (points.kind == "unknown"))
        )
        if isinstance(when, date) and when.year in (
            _COMMON_YEAR,
            _COMMON_YEAR + 1,
            _LEAP_YEAR - 1,
            _LEAP_YEAR,
        ):
            when = f"{when.day}/{when.month}"
        report(points, at + 1, "warning", key, count=int(missing[at]), when=when)


def _present(points: Points) -> np.ndarray:
    """Which values are there. A blank one is an error unless `gaps=skip`."""
    present = ~np.isnan(points.values)
    blanks = np.flatnonzero(~present).tolist()
    if points.readers[0].options.gaps == "error":
        for at in blanks:
            report(points, at, "error", "load.blank")
    elif blanks:
        report(points, blanks[0], "assumption", "load.skipped", count=len(blanks))
    _stop_if_errors(points)
    if not present.any():
        points.readers[0].stop("reading.empty")
    return present


def _undated(points: Points) -> Timeline:
    reader, count = points.readers[0], len(points.values)
    present = _present(points)
    hours = reader.options.interval_hours
    per_day = round(24 / hours) if hours else None
    if per_day is None:
        per_day = next(
            (n for n in _PER_DAY if count % n == 0 and SHORTEST_YEAR <= count / n <= LONGEST_YEAR), None
        )
        if per_day:
            reader.assume(
                "load.interval_of_count",
                count=count,
                each=Message(f"load.each_{per_day}"),
                days=count // per_day,
            )
        else:
            reader.assume("load.no_interval", count=count)
    if not present.all():
        points = points.take(present)
    _check_outliers(points)
    if per_day is None:
        return Timeline(LoadSeries(points.values, output=points.output), None, None)
    day = np.flatnonzero(present) // per_day
    return Timeline(LoadSeries(points.values, 24 / per_day, day, points.output), None, count / per_day)


def _check_outliers(points: Points) -> None:
    """Warn of a value far from both its neighbours. A zero is data: Bali switches off for Nyepi."""
    values: Floats = points.values
    if len(values) < 5:
        return
    if (
        points.kind == "unknown"
        and len(values) > 10
        and values[-1] > 0
        and abs(values[:-1].sum() - values[-1]) <= 1e-9 * values[-1]
        and values[:-1].max() < values[-1] / 5
    ):
        report(points, len(values) - 1, "error", "load.bare_total")
        _stop_if_errors(points)
    before, after = np.append(values[2], values[:-1]), np.append(values[1:], values[-3])
    high, low = np.maximum(before, after), np.minimum(before, after)
    is_odd = (low > 0) & ((values >= _SPIKE * high) | ((values > 0) & (values * _DIP <= low)))
    for at in np.flatnonzero(is_odd).tolist():
        ratio = values[at] / ((high[at] + low[at]) / 2)
        report(
            points,
            at,
            "warning",
            "load.spike" if ratio > 1 else "load.dip",
            times=round(max(ratio, 1 / ratio), 0),
        )
