"""Loss of load by listing every state in exact fractions. It shares nothing with the engine.

A unit is (capacity, [(outage, probability), ...]) with only its failed and derated states listed.
"""

from collections import defaultdict
from fractions import Fraction
from itertools import product
from math import prod


def table(units):
    """(outage, available, probability, cumulative) for each outage that can occur, by rising outage."""
    with_full = [[(0, 1 - sum(p for _, p in states)), *states] for _, states in units]
    merged = defaultdict(Fraction)
    for combination in product(*with_full):
        merged[sum(outage for outage, _ in combination)] += prod(p for _, p in combination)
    total = sum(capacity for capacity, _ in units)
    return [
        (outage, total - outage, p, sum(q for other, q in merged.items() if other >= outage))
        for outage, p in sorted(merged.items())
        if p
    ]


def lolp(units, loads, ties="ok", cumulative=False):
    def t(available):
        return Fraction(sum(x > available or (ties == "loss" and x == available) for x in loads), len(loads))

    return sum((summed if cumulative else p) * t(available) for _, available, p, summed in table(units))


def mean_shortfall(units, loads):
    return sum(p * max(x - available, 0) for _, available, p, _ in table(units) for x in loads) / len(loads)
