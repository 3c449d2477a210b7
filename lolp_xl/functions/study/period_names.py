"""The time of a period, or of one load value, in words."""

from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from functools import partial

import numpy as np

from lolp_xl.engine.periods import Period
from lolp_xl.engine.system import Floats, Ints, LoadSeries, Study
from lolp_xl.messages import format_date, text

_SPANS_NAMED = 3


def period_namer(study: Study) -> Callable[[Period], str]:
    """Gives a period's days; or its hours, if the fleet changes within days."""
    load = study.load
    if not (study.changes_within_days and isinstance(load, LoadSeries) and (load.interval_hours or 24) < 24):
        every_day = np.arange(study.day_count)
        return lambda part: _spans(every_day if part.days is None else part.days, partial(_days, study))
    starts, hours = start_hours(load), load.interval_hours or 24
    every_value = np.arange(len(starts))
    return lambda part: _spans(
        every_value if part.places is None else part.places,
        lambda first, last: _hours(study, starts[first], starts[last] + hours),
    )


def start_hours(load: LoadSeries) -> Floats:
    """When each value begins, in hours from the study's first midnight."""
    assert load.day is not None
    return 24 * load.day + load.start_hours()


def day_name(study: Study, day: int) -> str:
    return format_date(study.start + timedelta(day)) if study.start else text("working.day", day=day + 1)


def moment_name(study: Study, hours: float) -> str:
    moment = _moment(study, hours)
    return format_date(moment) if study.start else text("working.day", day=_numbered(moment))


def _spans(numbers: Ints, in_words: Callable[[int, int], str]) -> str:
    """The first few runs of consecutive numbers."""
    runs = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1)[:_SPANS_NAMED] + 1)
    spans = [in_words(int(run[0]), int(run[-1])) for run in runs[:_SPANS_NAMED]]
    return ", ".join([*spans, "…"] if len(runs) > _SPANS_NAMED else spans)


def _days(study: Study, first: int, last: int) -> str:
    if study.start:
        return text("working.dates", first=study.start + timedelta(first), last=study.start + timedelta(last))
    return text("working.days", first=first + 1, last=last + 1)


def _hours(study: Study, start: float, end: float) -> str:
    first, last = _moment(study, start), _moment(study, end)
    if study.start:
        return text("working.dates", first=first, last=last)
    return text("working.days", first=_numbered(first), last=_numbered(last))


def _moment(study: Study, hours: float) -> datetime:
    return datetime.combine(study.start or date.min, time()) + timedelta(seconds=round(3600 * hours))


def _numbered(moment: datetime) -> str:
    return f"{moment.toordinal()} {moment:%H:%M}"  # date.min is day 1
