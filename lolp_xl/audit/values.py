"""A quantity followed through a calculation four ways at once, with interval arithmetic for rounding."""

import itertools
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from lolp_xl.audit.findings import Place, Status

Span = tuple[float, float]
"""The lowest and the highest that a number can be."""

_SLIPS_NAMED = 7


class Rule(NamedTuple):
    """A choice of the author's that is not the study's: a convention or a method."""

    status: Status
    cause: str


Slip = Place | None
"""A wrong cell; None for a state that is missing from its table."""


@dataclass(slots=True)
class Value:
    right: float  # from the inputs, by the study's rules
    own: float  # from the inputs, by the author's rules
    meant: Span  # the same, with the author's rounding
    used: Span  # from the cells as they stand, slips and all
    slips: tuple[Slip, ...] = ()
    rules: frozenset[Rule] = frozenset()

    @classmethod
    def exactly(cls, number: float) -> "Value":
        return cls(number, number, (number, number), (number, number))

    @property
    def middle(self) -> float:
        return (self.used[0] + self.used[1]) / 2

    def __add__(self, other: "Value") -> "Value":
        meant = self.meant[0] + other.meant[0], self.meant[1] + other.meant[1]
        used = self.used[0] + other.used[0], self.used[1] + other.used[1]
        return Value(self.right + other.right, self.own + other.own, meant, used, *_history(self, other))

    def __sub__(self, other: "Value") -> "Value":
        return self + other * -1.0

    def __mul__(self, other: "Value | float") -> "Value":
        if not isinstance(other, Value):
            if other == 1:
                return self
            other = Value.exactly(other)
        meant, used = _product(self.meant, other.meant), _product(self.used, other.used)
        return Value(self.right * other.right, self.own * other.own, meant, used, *_history(self, other))

    def widened(self, by: float) -> "Value":
        meant, used = (self.meant[0] - by, self.meant[1] + by), (self.used[0] - by, self.used[1] + by)
        return Value(self.right, self.own, meant, used, self.slips, self.rules)

    def rounded(self, decimals: int) -> "Value":
        meant = round(self.meant[0], decimals), round(self.meant[1], decimals)
        used = round(self.used[0], decimals), round(self.used[1], decimals)
        return Value(self.right, self.own, meant, used, self.slips, self.rules)

    def roundings(self, decimals: int) -> list["Value"]:
        """A span across one half-way point rounds down or up, and to nothing in between."""
        whole = self.rounded(decimals)
        if not 0 < whole.used[1] - whole.used[0] < 1.5 * 10.0**-decimals:
            return [whole]
        meant = [(end, end) for end in whole.meant]
        return [replace(whole, meant=m, used=(end, end)) for m, end in zip(meant, whole.used, strict=True)]

    def under(self, rule: Rule | None, right: float) -> "Value":
        """This value as the author's choice, where the study has `right`."""
        rules = self.rules | {rule} if rule else self.rules
        return Value(right, self.own, self.meant, self.used, self.slips, rules)

    def mended(self) -> "Value":
        """For an author who wrote the slip down but went on with the right number."""
        return Value(self.right, self.own, self.meant, self.meant, (), self.rules)

    def either(self, other: "Value") -> "Value":
        meant, used = hull(self.meant, other.meant), hull(self.used, other.used)
        return Value(self.right, self.own, meant, used, *_history(self, other))


ZERO, ONE = Value.exactly(0.0), Value.exactly(1.0)


def hull(first: Span, second: Span) -> Span:
    return min(first[0], second[0]), max(first[1], second[1])


def _product(first: Span, second: Span) -> Span:
    if first[0] >= 0 and second[0] >= 0:
        return first[0] * second[0], first[1] * second[1]
    corners = [a * b for a in first for b in second]
    return min(corners), max(corners)


def _history(first: Value, second: Value) -> tuple[tuple[Slip, ...], frozenset[Rule]]:
    slips = first.slips or second.slips
    if first.slips and second.slips:
        slips = tuple(dict.fromkeys(first.slips + second.slips))[:_SLIPS_NAMED]
    return slips, first.rules | second.rules if second.rules else first.rules


def total(values: Iterable[Value]) -> Value:
    return sum(values, ZERO)


def through(formula: Callable[..., float], *values: Value) -> Value:
    """A smooth formula of a few values. Where it has no result, as for a negative root, nothing fits it."""

    def result(*numbers: float) -> float:
        try:
            return float(formula(*numbers))
        except (ArithmeticError, ValueError, TypeError):
            return float("nan")

    def span(spans: Iterable[Span]) -> Span:
        corners = itertools.product(*({low, (low + high) / 2, high} for low, high in spans))
        results = [result(*corner) for corner in corners]
        return min(results), max(results)

    history = total(values)
    return Value(
        result(*(value.right for value in values)),
        result(*(value.own for value in values)),
        span(value.meant for value in values),
        span(value.used for value in values),
        history.slips,
        history.rules,
    )
