"""Lets a caller watch a simulation without the worksheet functions knowing of it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Callback = Callable[[int, int], None]

_callback: ContextVar[Callback | None] = ContextVar("progress", default=None)


@contextmanager
def reporting(callback: Callback) -> Iterator[None]:
    """Inside the block, a simulation calls `callback(done_years, total_years)` on the caller's own thread.

    The first call has 0 years done and the last has all. An exception from it stops the simulation.
    """
    token = _callback.set(callback)
    try:
        yield
    finally:
        _callback.reset(token)


def report(done_years: int, total_years: int) -> None:
    if callback := _callback.get():
        callback(done_years, total_years)
