"""Figures as a report prints them. Each is worked from the printed ones before it, so that they add up."""

from collections.abc import Callable, Iterable, Sequence
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from lolp_xl.workbooks.common.book import Live, Sheet, sheet_value

BLANK = Live("", "")
CAPACITY_DECIMALS = 5  # all that theme.PRINTED_POWER shows, so that a capacity prints as it was typed
TINY_DAYS = 0.0001  # a smaller LOLE prints as a power of ten

# A scaled load has any number of decimals. Below each size it keeps this many, and above the last, one.
_LOAD_DECIMALS = ((1, 5), (100, 3), (1000, 2))
_NOISE_DECIMALS = 10  # two sums of the same days agree to these


class WorkArea:
    """Hidden columns right of a sheet's pages, for the steps between a result and its print."""

    def __init__(self, sheet: Sheet, first_column: int) -> None:
        self._sheet, self._column = sheet, first_column

    def cells(self, cells: Iterable[Live]) -> list[Live]:
        """A new column. Returns a reference to each cell."""
        return self.chain(cells, lambda cell, _: cell)

    def cell(self, cell: Live) -> Live:
        return self.cells([cell])[0]

    def chain(
        self, cells: Iterable[Live], step: Callable[[Live, Live], Live], start: Live = BLANK
    ) -> list[Live]:
        """A new column, in which `step` makes each row from its own cell and the row above."""
        column, written = self._column, [start]
        self._column += 1
        self._sheet.raw.set_column(column, column, None, None, {"hidden": True})
        for row, cell in enumerate(cells):
            own = step(cell, written[-1])
            if own.value in ("", None) and not own.formula:
                own = Live('""', "")  # a reference to an empty cell would give 0
            written.append(self._sheet.live(row, column, column, own))
        return written[1:]


def number_in(cell: Live) -> float | None:
    value = sheet_value(cell.value)
    return value if isinstance(value, float) else None


def or_else(cell: Live, other: Live) -> Live:
    """The other, unless the cell holds a number."""
    return Live(f"IF(ISNUMBER({cell}),{cell},{other})", (other if number_in(cell) is None else cell).value)


def worked(formula: str, compute: Callable[..., float | str], *cells: Live) -> Live:
    """A formula of these cells, which are {0}, {1}... in it, and `compute` as its twin for the saved value.

    It is blank unless every cell holds a number.
    """
    numbers = list(map(number_in, cells))
    return Live(
        f'IF(COUNT({",".join(map(str, cells))})={len(cells)},{formula.format(*cells)},"")',
        "" if None in numbers else compute(*numbers),
    )


def rounded(number: float, decimals: float) -> float:
    """As a spreadsheet's ROUND: on fifteen digits, and a half away from zero."""
    scaled = Decimal(f"{number:.15g}").scaleb(int(decimals)).to_integral_value(ROUND_HALF_UP)
    return float(scaled.scaleb(-int(decimals))) + 0.0


def capacity(power: Live) -> Live:
    return worked(f"ROUND({{0}},{CAPACITY_DECIMALS})", lambda p: rounded(p, CAPACITY_DECIMALS), power)


def like_load(power: Live, load: Live) -> Live:
    """With the decimals that a load of this size gets."""
    decimals = "1"
    for below, count in reversed(_LOAD_DECIMALS):
        decimals = f"IF({{1}}<{below},{count},{decimals})"

    def compute(power: float, load: float) -> float:
        return rounded(power, next((count for below, count in _LOAD_DECIMALS if load < below), 1))

    return worked(f"ROUND({{0}},{decimals})", compute, power, load)


def less(power: Live, other: Live) -> Live:
    formula = f"ROUND({{0}}-{{1}},{CAPACITY_DECIMALS})"
    return worked(formula, lambda a, b: rounded(a - b, CAPACITY_DECIMALS), power, other)


class Balance(NamedTuple):
    """reserve = supply + output − load, and the margin is that as a percentage of the net load."""

    supply: Live
    output: Live
    load: Live
    net_load: Live
    reserve: Live
    margin_percent: Live


def balances(
    work: WorkArea, supplies: Sequence[Live], outputs: Sequence[Live], loads: Sequence[Live]
) -> list[Balance]:
    """One for each day, from references to its exact figures."""
    supplies = work.cells(map(capacity, supplies))
    outputs, loads = (work.cells(map(like_load, powers, loads)) for powers in (outputs, loads))
    net_loads = work.cells(map(less, loads, outputs))
    reserves = work.cells(map(less, supplies, net_loads))
    margins = (
        worked('IF({1}>0,100*{0}/{1},"")', lambda spare, net: 100 * spare / net if net > 0 else "", *pair)
        for pair in zip(reserves, net_loads, strict=True)
    )
    return list(map(Balance, supplies, outputs, loads, net_loads, reserves, margins))


def lole_decimals(lole: Live, limit: Live) -> Live:
    """Four, or six for a small LOLE. And 0.99996 days meets a limit of 1, so it must not read 1.0000."""
    return worked(
        "IF(OR(ABS({0})<0.1,ABS({0}-{1})<0.001),6,4)",
        lambda days, limit: 6 if abs(days) < 0.1 or abs(days - limit) < 0.001 else 4,
        lole,
        limit,
    )


def _round_days(days: float, decimals: float) -> float:
    return rounded(rounded(days, _NOISE_DECIMALS), decimals)


def _round_days_formula(days: str, decimals: str) -> str:
    return f"ROUND(ROUND({days},{_NOISE_DECIMALS}),{decimals})"


def lole(days: Live, decimals: Live) -> Live:
    return worked(
        f"IF(ABS({{0}})<{TINY_DAYS},{{0}},{_round_days_formula('{0}', '{1}')})",
        lambda days, decimals: days if abs(days) < TINY_DAYS else _round_days(days, decimals),
        days,
        decimals,
    )


def parts_of_lole(work: WorkArea, parts: Sequence[Live], decimals: Live) -> tuple[list[Live], Live]:
    """Each part and their sum. The running sum is what is rounded, so the printed parts add up to it."""

    def added(part: Live, above: Live) -> Live:
        return Live(f"{above}+N({part})", (number_in(above) or 0.0) + (number_in(part) or 0.0))

    zero = Live("", 0)
    sums = work.cells(
        worked(_round_days_formula("{0}", "{1}"), _round_days, so_far, decimals)
        for so_far in work.chain(parts, added, zero)
    )
    shares = [
        worked("ROUND({0}-{1},{2})", lambda now, before, digits, _: rounded(now - before, digits), *cells)
        for cells in zip(sums, [zero, *sums], [decimals] * len(parts), parts, strict=False)
    ]
    return shares, sums[-1]
