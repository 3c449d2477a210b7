"""An invented system, and an author with habits of rounding who may make one slip."""

import math
import random
from dataclasses import dataclass
from fractions import Fraction

VISIBLE = 2  # a planted error is larger than this many last digits


def rounded(value, decimals):
    size = Fraction(10) ** decimals
    return Fraction(math.floor(abs(value) * size + Fraction(1, 2)), 1) / size * (1 if value >= 0 else -1)


def decimals_of(value):
    return next((decimals for decimals in range(30) if rounded(value, decimals) == value), 30)


@dataclass
class Unit:
    name: str
    capacity: Fraction  # that which the author uses
    net: Fraction
    rate: Fraction
    minutes: int
    service: int


@dataclass
class System:
    units: list
    load: list  # daily peaks or hours; None if the reviewer is not given it
    power: str
    listed_decimals: int | None  # to which the unit list rounds the FORs
    give_load: bool
    options: str

    def unit_rows(self):
        has_net = any(unit.net != unit.capacity for unit in self.units)
        heading = ["Nama", f"Daya Terpasang ({self.power})", f"Daya Mampu ({self.power})", "FOR"]
        rates = [rounded(u.rate, self.listed_decimals or 17) for u in self.units]
        rows = [
            [u.name, float(u.capacity), float(u.net), float(q)]
            for u, q in zip(self.units, rates, strict=True)
        ]
        return [row if has_net else row[:2] + row[3:] for row in [heading, *rows]]

    def load_rows(self):
        return [[f"Beban ({self.power})"], *([float(x)] for x in self.load)] if self.give_load else None


def invent_system(rng, kind):
    count = rng.randint(
        *{"rates": (3, 9), "cumulant": (4, 12), "states": (2, 5), "study": (2, 4)}.get(kind, (2, 6))
    )
    sizes = rng.choice(
        [[10, 20, 30, 50], [25, 50, 100], [12, 36, 44, 75, 110], ["2.8", "7.5", 30, "12.4"], [600]]
    )
    service, from_hours = rng.choice([8760, 8000, 7500, 24]), kind in ("rates", "study") or rng.random() < 0.3
    with_net, decimals = rng.random() < 0.15, rng.choice([2, 3, 4, 4, 5])
    units = []
    for number in range(count):
        capacity = Fraction(rng.choice(sizes))
        minutes = rng.randint(60, 420) if service == 24 else rng.randint(40, 900) * rng.choice([60, 60, 47])
        rate = Fraction(minutes, minutes + 60 * service)
        if not from_hours:
            rate = rounded(Fraction(rng.randint(1000, 15000), 100000), decimals)
        if units and rng.random() < 0.25:
            capacity, rate, minutes = units[-1].capacity, units[-1].rate, units[-1].minutes
        net = rounded(capacity * Fraction(87, 100), 1) if with_net else capacity
        units.append(Unit(f"PLTU {'ABCDEFGHIJKL'[number]}", capacity, net, rate, minutes, service))
    total = sum(unit.capacity for unit in units)
    low, high = rng.choice([(0.3, 0.75), (0.45, 0.9), (0.2, 0.6)])
    fineness = rng.choice([1, 10])
    load = [Fraction(round(rng.uniform(low, high) * float(total) * fineness), fineness) for _ in range(365)]
    options = rng.choice(["", "", "", "cumulative", "ties=loss"])
    give_load = kind == "cumulant" or rng.random() < 0.85
    return System(units, load, rng.choice(["MW", "MW", "kW"]), None, give_load, options)


@dataclass(eq=False)
class Number:
    """A cell of the calculation."""

    value: Fraction  # as shown
    decimals: int
    is_share: bool = False  # a probability, which the author may write as a percentage


class Author:
    def __init__(self, rng, system, plant):
        self.rng, self.system, self.plant = rng, system, plant
        self.language = rng.choice(["id", "en"])
        self.style = rng.choice(["number", "number", "comma", "point"])
        self.decimals = rng.choice([4, 5, 6, 6, 7, 8, 10])
        self.significant = rng.choice([None] * 6 + [4, 6])  # digits, in place of decimals
        self.carries_shown = rng.random() < 0.5  # a calculator and paper, not a spreadsheet
        self.percent = rng.choice([""] * 8 + ["sign", "heading"])
        self.rate_decimals = rng.choice([None, None, None, 4, 5])
        self.passes_slip_on = rng.random() < 0.75
        self.offers, self.spoiled = [], []
        self._count = 0

    def words(self, indonesian, english):
        """One of the headings that people use; the choices are split by |."""
        return self.rng.choice((indonesian if self.language == "id" else english).split("|"))

    def slips(self, name):
        """Offer a place for this slip, and say whether it is the one planted."""
        self._count += 1
        self.offers.append((name, self._count))
        return self.plant == (name, self._count)

    def digits(self, value):
        if self.significant and value:
            return self.significant - 1 - math.floor(math.log10(abs(value)))
        return self.decimals

    def share(self, value, **more):
        return self.write(value, self.digits(value), is_share=True, **more)

    def write(self, value, decimals, *, is_share=False, may_slip=True, instead=(), never=()):
        """A cell, and the value that the author goes on with. `instead` are more (slip, value)."""
        cell = Number(rounded(value, decimals), decimals, is_share)
        onward = cell.value if self.carries_shown else value
        for name, other in [*((name, None) for name in PEN_SLIPS), *instead] if may_slip else []:
            if self.slips(name):
                if other is None:
                    other = PEN_SLIPS[name](cell.value, decimals, random.Random(self._count))
                other = rounded(other, decimals + (name == "slipped_decimal"))
                if self.is_visible(other, value, decimals) and other not in never:
                    cell.value, cell.decimals = other, max(decimals, decimals_of(other))
                    self.spoiled.append(cell)
                    return cell, other if self.passes_slip_on else onward
        return cell, onward

    def is_visible(self, typed, right, decimals):
        """A bare number has lost its trailing zeros, so it shows fewer digits. A count has no rounding."""
        if decimals == 0 and right == int(right):
            return typed != right
        shown = min(decimals, decimals_of(typed)) if self.style == "number" and typed else decimals
        return abs(typed - right) > VISIBLE * Fraction(10) ** -shown

    def spoil(self, cells, rights):
        """Mark a slip that runs down a column, if it shows in it."""
        pairs = list(zip(cells, rights, strict=True))
        if any(self.is_visible(cell.value, right, cell.decimals) for cell, right in pairs):
            self.spoiled += [cell for cell, right in pairs if cell.value != rounded(right, cell.decimals)]

    def rates(self):
        return [
            rounded(u.rate, self.rate_decimals) if self.rate_decimals else u.rate for u in self.system.units
        ]


def _swapped_digits(value, decimals, rng):
    digits = str(int(abs(value) * Fraction(10) ** decimals))
    places = [at for at in range(len(digits) - 1) if digits[at] != digits[at + 1]]
    if not places:
        return value
    at = rng.choice(places)
    swapped = int(digits[:at] + digits[at + 1] + digits[at] + digits[at + 2 :])
    return swapped / Fraction(10) ** decimals * (1 if value >= 0 else -1)


def _other_digit(value, decimals, rng):
    digits = str(int(abs(value) * Fraction(10) ** decimals))
    at = rng.randrange(len(digits))
    changed = int(digits[:at] + rng.choice("0123456789".replace(digits[at], "")) + digits[at + 1 :])
    return changed / Fraction(10) ** decimals * (1 if value >= 0 else -1)


PEN_SLIPS = {
    "slipped_decimal": lambda value, decimals, rng: value * rng.choice([10, Fraction(1, 10)]),
    "swapped_digits": _swapped_digits,
    "other_digit": _other_digit,
    "miscalculated": lambda value, decimals, rng: (
        value * Fraction(rng.choice([70, 85, 93, 104, 112, 140]), 100)
    ),
}
