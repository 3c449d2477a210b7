"""Whether two studies are the same in all that a plain workbook's formulas calculate with."""

import math
import re
from dataclasses import replace

import numpy as np

from lolp_xl.engine.system import Floats, LoadClasses, LoadSeries, Study, Unit

_DIGITS = 11  # a value may have been converted to another unit and back
_NUMBERING = re.compile(r"( #[0-9]+)+$|^Unit [0-9]+$")  # by which rows with one name, or none, are told apart


def first_difference(one: Study, wanted: Study, *, with_placed: bool, with_output: bool) -> str | None:
    """The role of the table that differs. Both are resolved, and the order of their rows does not matter."""
    if not _has_same_load(one, wanted, with_output):
        return "load"
    if sorted(_unit(one, unit) for unit in one.units) != sorted(_unit(wanted, unit) for unit in wanted.units):
        return "units"
    return "schedule" if _outages(one, with_placed) != _outages(wanted, True) else None


def _has_same_load(one: Study, wanted: Study, with_output: bool) -> bool:
    load, other = one.load, wanted.load
    if (
        type(load) is not type(other)
        or not _are_close(load.values, other.values)
        or one.start != wanted.start
    ):
        return False
    if (
        isinstance(load, LoadClasses)
        and isinstance(other, LoadClasses)
        and not _are_close(load.weights, other.weights)
    ):
        return False
    if isinstance(load, LoadSeries) and isinstance(other, LoadSeries):
        outputs = (
            np.zeros(len(load.values)) if each.output is None else each.output for each in (load, other)
        )
        if load.interval_hours != other.interval_hours or (with_output and not _are_close(*outputs)):
            return False
    is_same_peak = math.isclose(one.rules.peak or 0, wanted.rules.peak or 0, rel_tol=10**-_DIGITS)
    return is_same_peak and replace(one.rules, peak=None) == replace(wanted.rules, peak=None)


def _are_close(one: Floats, other: Floats) -> bool:
    return len(one) == len(other) and np.allclose(one, other, rtol=10**-_DIGITS, atol=10**-_DIGITS)


def _short(*figures: float) -> tuple[float, ...]:
    return tuple(float(f"{figure:.{_DIGITS}g}") for figure in figures)


def _unit(study: Study, unit: Unit) -> tuple[str, tuple[float, ...]]:
    first = 0 if unit.in_service is None else max(study.day_index(unit.in_service), 0)
    end = study.day_count if unit.retired is None else min(study.day_index(unit.retired), study.day_count)
    states = (figure for state in sorted(unit.deratings) for figure in state)
    figures = _short(unit.capacity, unit.forced_outage_rate, unit.count, first, end, *states)
    return _NUMBERING.sub("", " ".join(unit.name.split())).casefold(), figures


def _outages(study: Study, with_placed: bool) -> list[tuple[object, ...]]:
    """Those within the study's days."""
    found = []
    for outage in (outage for outage in study.schedule if with_placed or not outage.is_placed):
        first, last = study.day_index(outage.first_day), study.day_index(outage.last_day)
        if last >= 0 and first < study.day_count:
            figures = _short(first, last, outage.derating or 0, outage.first_hour, outage.last_hour)
            found.append((_unit(study, study.units[outage.row]), figures))
    return [*sorted(found)]
