"""Runs the blocks of years on several threads, in a way that cannot change the result."""

import os
import threading
from collections import deque
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait

from lolp_xl.engine.simulation.history import Block
from lolp_xl.engine.simulation.progress import report
from lolp_xl.engine.simulation.supply import Supply
from lolp_xl.engine.simulation.system import System
from lolp_xl.engine.simulation.years import Years, simulate_block

DEFAULT_YEARS = 5_000
DEFAULT_SEED = 0
MAX_YEARS = 1_000_000
MAX_THREADS = 4  # more would wait for Python's lock, and each holds a block in memory

_LONGEST_BLOCK = 512
_FAILURES_PER_BLOCK = 600_000
_WAKE_SECONDS = 0.1  # on Windows, Ctrl-C does not interrupt a wait


def simulate(system: System, count: int, seed: int, threads: int | None = None) -> Years:
    """`count` independent years. A longer run with the same seed begins with the same years."""
    if system.is_certain and count > 1:  # every year is the same
        one = simulate(system, 1, seed)
        return Years(one.losses.repeat(count, axis=-1), one.borrowed.repeat(count))
    size = _block_years(system)
    blocks = (Block(seed, at // size, min(size, count - at)) for at in range(0, count, size))
    workers = min(threads or os.cpu_count() or 1, MAX_THREADS)
    years, done = Years.none(system, count), 0
    stop = threading.Event()
    running: deque[Future[Years]] = deque()
    report(0, count)
    with ThreadPoolExecutor(workers, "simulation") as pool:
        try:
            while done < count:
                while len(running) < 2 * workers and (block := next(blocks, None)):
                    running.append(pool.submit(simulate_block, system, block, stop))
                if wait([running[0]], _WAKE_SECONDS).done:
                    finished = running.popleft().result()
                    chosen = slice(done, done + len(finished.borrowed))
                    years.losses[..., chosen], years.borrowed[chosen] = finished.losses, finished.borrowed
                    done = chosen.stop
                    report(done, count)
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)
    return years


def _block_years(system: System) -> int:
    """A power of two, so that a small change to the fleet rarely changes which numbers a year draws."""
    hours = system.timeline.steps * system.timeline.step_hours

    def fits(supplies: Sequence[Supply], years: int, room: int) -> bool:
        return years * hours * sum(supply.failures_per_hour for supply in supplies) <= room

    # Storage and the line have room of their own, so that adding them leaves the units' histories alone.
    generation = [area.generation for area in system.areas]
    years = _LONGEST_BLOCK
    while years * system.timeline.span * 4 * max(len(supply.levels) for supply in system.supplies) >= 2**62:
        years //= 2  # a change's time and size must fit one integer
    while years > 1 and not (
        fits(generation, years, _FAILURES_PER_BLOCK) and fits(system.supplies, years, 2 * _FAILURES_PER_BLOCK)
    ):
        years //= 2
    return years
