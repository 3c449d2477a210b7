"""The load that the fleet must carry, once the study's rules are applied to it."""

from dataclasses import replace

import numpy as np

from lolp_xl.engine.decimals import difference
from lolp_xl.engine.model import Load, LoadSeries, Rules
from lolp_xl.messages import InputError

# The seven-step normal distribution of Billinton and Allan, Reliability Evaluation of Power Systems.
_FORECAST_STEPS = {-3: 0.006, -2: 0.061, -1: 0.242, 0: 0.382, 1: 0.242, 2: 0.061, 3: 0.006}


def forecasts(uncertainty: float) -> list[tuple[float, float]]:
    """The factors by which the load may differ from its forecast, each with its probability."""
    if not uncertainty:
        return [(1.0, 1.0)]
    return [(1 + sigmas * uncertainty, weight) for sigmas, weight in _FORECAST_STEPS.items()]


def demand(load: Load, rules: Rules, factor: float = 1.0) -> Load:
    """Scaled to the peak and by `factor`, plus the added load, less the output; then the basis."""
    values = load.values
    if rules.peak is not None:
        if values.max() <= 0:
            raise InputError("engine.no_peak")
        values = values / values.max() * rules.peak
    if factor != 1:
        values = values * factor
    if rules.added_load:
        values = difference(values, -rules.added_load)
    if not isinstance(load, LoadSeries):
        return replace(load, values=values)
    if load.output is not None:
        values = difference(values, load.output)
    series = LoadSeries(values, load.interval_hours, load.day)
    return daily_peaks(series) if rules.basis == "peak" else series


def daily_peaks(load: LoadSeries) -> LoadSeries:
    if load.day is None:
        raise InputError("engine.needs_interval")
    first = np.flatnonzero(np.diff(load.day, prepend=-1))
    return LoadSeries(np.maximum.reduceat(load.values, first), 24.0, load.day[first])
