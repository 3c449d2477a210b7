"""How much load a fleet carries: the highest peak, and the effective load carrying capability of a plant.

LOLE rises with the load in steps, so no load need give a chosen LOLE. Both figures are therefore the last
load that is still good enough, found by halving among the decimals of twelve digits.
"""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from lolp_xl.engine.indices import as_judged, lole_days, meets, with_rules
from lolp_xl.engine.model import LoadSeries, Study
from lolp_xl.engine.planning.candidate import Candidate
from lolp_xl.engine.reserve import total_capacity
from lolp_xl.messages import InputError

_DIGITS = 12
_SAME_RISK = 1 + 1e-10  # two sums of the same terms may differ in their last digits
_FURTHEST = 1000  # times the system's size


def highest_peak(study: Study) -> float:
    """The highest `peak` at which the study meets its criterion, by its own method."""
    study = as_judged(study)
    criterion, size = study.rules.criterion, _size(study)

    def lole(peak: float) -> float:
        return lole_days(with_rules(study, peak=peak))

    start = total_capacity(study.units) or size
    lowest, highest = start * 1e-6, size * _FURTHEST
    peak = _last_good(
        lambda peak: meets(criterion, lole(peak)), start, lowest, highest, _tick(start, _DIGITS)
    )
    if peak == -math.inf:
        raise InputError("planning.no_peak_passes", lole=lole(lowest), limit=criterion.lole_days)
    if peak == math.inf:
        raise InputError("planning.every_peak_passes", limit=criterion.lole_days)
    return float(peak)


def load_carrying_capability(study: Study, candidate: Candidate) -> float:
    """The most constant load that can be added with the candidate, less the most without it.

    Neither may raise LOLE above today's. The second is the room up to LOLE's next step: it is no merit of
    the candidate, and leaving it in would credit a perfect 100 MW unit with more than 100 MW.
    """
    today = lole_days(study)
    if today <= 0:
        raise InputError("planning.no_risk" if today == 0 else "planning.negative_risk")
    grown = candidate.added_to(study)
    size = _size(grown)

    def room(system: Study) -> Fraction | float:
        def is_good(added: float) -> bool:
            return lole_days(with_rules(system, added_load=added)) <= today * _SAME_RISK

        return _last_good(is_good, 0, -4 * size, 4 * size, _tick(size, _DIGITS - 2))

    with_it, without_it = room(grown), room(study)
    if math.isinf(with_it) or math.isinf(without_it):
        raise InputError("planning.risk_cannot_rise", lole=today)
    return float(with_it - without_it)


def _size(study: Study) -> float:
    """No power in the study is much greater."""
    output = study.load.output if isinstance(study.load, LoadSeries) else None
    supply = total_capacity(study.units) + (0.0 if output is None else float(np.abs(output).max()))
    return max(supply, study.rules.peak or float(study.load.values.max())) or 1.0


def _tick(size: float, digits: int) -> Fraction:
    return Fraction(10) ** (math.floor(math.log10(size)) + 1 - digits)


def _last_good(
    is_good: Callable[[float], bool], start: float, lowest: float, highest: float, tick: Fraction
) -> Fraction | float:
    """A multiple of `tick` that is good while the next is not; −inf if none is good, and inf if all are."""
    here, bottom, top = (round(Fraction(power) / tick) for power in (start, lowest, highest))
    rising = is_good(float(here * tick))
    # Widening strides find the change nearest to the start, should a method's LOLE not rise throughout.
    stride = max((abs(here) or top // 16) // 16, 1)
    while True:
        there = min(here + stride, top) if rising else max(here - stride, bottom)
        if there == here:
            return math.inf if rising else -math.inf
        if is_good(float(there * tick)) != rising:
            break
        here, stride = there, 2 * stride
    good, bad = sorted((here, there))
    while bad - good > 1:
        middle = (good + bad) // 2
        good, bad = (middle, bad) if is_good(float(middle * tick)) else (good, middle)
    return good * tick
