"""The recursion p'(x) = (1 − q) p(x) + q p(x − C), on a full grid or on a list of rows.

It only multiplies and adds positive numbers, so the smallest probability is as accurate as the largest.
"""

import math
from collections.abc import Sequence

import numpy as np

from lolp_xl.engine.model import Floats, Ints
from lolp_xl.engine.ticks import TickUnit

_BLOCK = 1 << 15  # values that stay in the processor's cache between the multiplication and the addition
_SMALLEST_LOG = -690.0  # below this logarithm a probability underflows to 0


def span(unit: TickUnit) -> int:
    return unit.outages[-1] - unit.outages[0]


def stride_of(unit: TickUnit) -> int:
    """The coarsest grid that holds the unit's outages; 0 if it has only one state."""
    return math.gcd(*(outage - unit.outages[0] for outage in unit.outages))


def add_to_rows(outages: Ints, probability: Floats, unit: TickUnit) -> tuple[Ints, Floats]:
    """One more unit: shift the rows by each of its outages, then sort them and merge equal ones."""
    shifted = np.add.outer(unit.outages, outages).ravel()
    order = np.argsort(shifted, kind="stable")
    shifted = shifted[order]
    first = np.flatnonzero(np.diff(shifted, prepend=-1))
    return shifted[first], np.add.reduceat(np.outer(unit.probabilities, probability).ravel()[order], first)


def convolve_on_grid(units: Sequence[TickUnit], stride: int) -> tuple[Ints, Floats]:
    """The outages that can occur, and their probabilities, for units whose outages lie `stride` apart."""
    # Small units first keep the table short for longest; a ready-made table is cheapest as the start.
    singles = [unit for unit in sorted(units, key=span) for _ in range(unit.copies)]
    singles.insert(0, singles.pop(max(range(len(singles)), key=lambda k: len(singles[k].outages))))
    shifts = [[(outage - unit.outages[0]) // stride for outage in unit.outages] for unit in singles]

    grid = np.zeros(sum(shift[-1] for shift in shifts) + 1)
    grid[shifts[0]] = singles[0].probabilities
    length = shifts[0][-1] + 1
    scratch = np.empty(min(len(grid), _BLOCK))
    # Each unit's factor (1 − q) is held back and applied once, which saves a pass over the table.
    held_back = 1.0
    for unit, shift in zip(singles[1:], shifts[1:], strict=True):
        stay = unit.probabilities[0]
        if len(shift) == 2:
            _add_shifted(grid, length, shift[1], unit.probabilities[1] / stay, scratch)
        else:
            before = grid[:length].copy()
            for places, probability in zip(shift[1:], unit.probabilities[1:], strict=True):
                grid[places : places + length] += before * (probability / stay)
        length += shift[-1]
        held_back *= stay
        if held_back < 1e-100:
            grid[:length] *= held_back
            held_back = 1.0
    grid *= held_back

    may_underflow = sum(unit.copies * math.log(min(unit.probabilities)) for unit in units) < _SMALLEST_LOG
    rows = np.flatnonzero(_reachable(shifts) if may_underflow else grid > 0)
    probability = grid[rows]
    rows *= stride
    rows += sum(unit.outages[0] for unit in singles)
    return rows, probability


def _add_shifted(grid: Floats, length: int, places: int, factor: float, scratch: Floats) -> None:
    """grid[x + places] += factor × grid[x], from the top down so that no value is read after it changed."""
    for end in range(length, 0, -_BLOCK):
        start = max(end - _BLOCK, 0)
        target = grid[start + places : end + places]
        target += np.multiply(grid[start:end], factor, scratch[: end - start])


def _reachable(shifts: list[list[int]]) -> Ints:
    """1 at each outage that can occur: a row whose probability underflows is still a row."""
    first = np.zeros(shifts[0][-1] + 1, dtype=bool)
    first[shifts[0]] = True
    bits = int.from_bytes(np.packbits(first, bitorder="little").tobytes(), "little")
    for shift in shifts[1:]:
        before = bits
        for places in shift[1:]:
            bits |= before << places
    packed = np.frombuffer(bits.to_bytes(bits.bit_length() // 8 + 1, "little"), dtype=np.uint8)
    return np.unpackbits(packed, bitorder="little").view(bool)  # type: ignore[return-value]
