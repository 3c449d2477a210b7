"""LOLP_SIMULATE beside riskmodels on RTS-79, and its time and memory on the large case."""

import math
import os
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from benchmarks.timing import best_seconds, peak_bytes, print_table
from lolp_xl import LOLP_SIMULATE
from lolp_xl.engine.simulation.run import DEFAULT_YEARS, MAX_THREADS
from tests.samples import CASES, rows

YEARS = 20_000
ROUNDS = 3
THREADS = min(os.cpu_count() or 1, MAX_THREADS)
EXACT_LOLH, EXACT_EENS = 9.394175489, 1176.29846  # RTS-79, from its outage table
_PEER_BATCH = 1000  # years that riskmodels holds at once: it is slower with 100, and no faster with 4,000


class Answer(NamedTuple):
    lolh: float
    lolh_error: float
    eens: float
    eens_error: float


def ours(threads: int) -> Callable[[], Answer]:
    """From rows of cells, so reading them and all the other figures are in the time."""
    units, load = rows("ieee-rts79/units.csv"), rows("ieee-rts79/load.csv")

    def run() -> Answer:
        result = {
            row[0].split()[0]: row[1:]
            for row in LOLP_SIMULATE(units, load, f"years={YEARS}; threads={threads}")
        }
        return Answer(*result["LOLH"], *result["EENS"])

    return run


def peer() -> Callable[[], Answer]:
    """Its compiled generator, with the traces kept in memory and not written to files as it would."""
    from riskmodels.adequacy.acg_models import Sequential

    units = pd.read_csv(CASES / "ieee-rts79/units.csv")
    units = units.loc[units.index.repeat(units["count"])]
    columns = {
        "capacity": units["capacity (MW)"],
        "availability": 1 - units["FOR"],
        "mttr": units["MTTR (h)"],
    }
    with warnings.catch_warnings(action="ignore"):
        model: Any = Sequential.from_generator_df(pd.DataFrame(columns))
    load = pd.read_csv(CASES / "ieee-rts79/load.csv").iloc[:, 0].to_numpy(np.float32)

    def run() -> Answer:
        np.random.seed(1)  # for its first states
        hours, energy = [], []
        for batch in range(YEARS // _PEER_BATCH):
            short = np.maximum(load - model.simulate_seasons(_PEER_BATCH, len(load), seed=batch + 1), 0)
            hours.append(np.count_nonzero(short, axis=1))
            energy.append(short.sum(axis=1))
        return Answer(*_mean_and_error(np.concatenate(hours)), *_mean_and_error(np.concatenate(energy)))

    return run


def _mean_and_error(by_year: np.ndarray) -> tuple[float, float]:
    return float(by_year.mean()), float(by_year.std(ddof=1)) / math.sqrt(len(by_year))


def _check(name: str, answer: Answer) -> None:
    if (
        abs(answer.lolh - EXACT_LOLH) > 3 * answer.lolh_error
        or abs(answer.eens - EXACT_EENS) > 3 * answer.eens_error
    ):
        raise SystemExit(f"{name} is over three standard errors from the exact figures: {answer}")


def against_peer() -> Iterator[list[object]]:
    sides = {
        "riskmodels, 1 thread": peer(),
        "lolp_xl, 1 thread": ours(1),
        f"lolp_xl, {THREADS} threads": ours(THREADS),
    }
    answers = {name: run() for name, run in sides.items()}
    for name, answer in answers.items():
        _check(name, answer)
    # The sides take turns, so that a busy moment does not fall on one of them alone.
    rounds = [{name: best_seconds(run, 1) for name, run in sides.items()} for _ in range(ROUNDS)]
    seconds = {name: min(each[name] for each in rounds) for name in sides}
    # The time to reach a given standard error goes with time × error².
    cost = {name: seconds[name] * answers[name].lolh_error ** 2 for name in sides}
    for name, answer in answers.items():
        yield [
            name,
            f"{answer.lolh:.2f} ± {answer.lolh_error:.2f}",
            f"{answer.eens:.0f} ± {answer.eens_error:.0f}",
            f"{YEARS / seconds[name]:,.0f}",
            f"{cost['riskmodels, 1 thread'] / cost[name]:.1f}",
        ]


def default_runs() -> Iterator[list[object]]:
    units, load = rows("large/units.csv"), rows("large/load.csv")
    stored = [[*units[0], "energy (MWh)", "efficiency"], *([*row, None, None] for row in units[1:])]
    stored.append(["Battery", 1000, 0.02, 24, 4000, 0.85])
    peak = max(row[0] for row in load[1:])
    cases = {
        "RTS-79": (rows("ieee-rts79/units.csv"), rows("ieee-rts79/load.csv"), ""),
        "large": (units, load, ""),
        "large with a battery": (stored, load, ""),
        "the same, load 20% higher: short most days": (stored, load, f"peak={1.2 * peak:.0f}"),
    }
    for name, (fleet, values, options) in cases.items():
        one, many = (partial(LOLP_SIMULATE, fleet, values, f"{options}; threads={n}") for n in (1, THREADS))
        most = partial(LOLP_SIMULATE, fleet, values, f"{options}; threads={MAX_THREADS}; years=1024")
        yield [
            name,
            f"{best_seconds(one, 2):.2f}",
            f"{best_seconds(many, 2):.2f}",
            f"{peak_bytes(most) / 1e6:.0f}",
        ]


def main() -> None:
    print(f"RTS-79, {YEARS:,} years. Exact: LOLH {EXACT_LOLH:.2f}, EENS {EXACT_EENS:.0f}. Target: 5 times.\n")
    print_table(["", "LOLH", "EENS", "years a second", "speed at the same standard error"], against_peer())
    print(f"The default {DEFAULT_YEARS:,} years. Target: under 300 MB.\n")
    print_table(
        ["", "seconds, 1 thread", f"seconds, {THREADS} threads", f"peak MB, {MAX_THREADS} threads"],
        default_runs(),
    )
