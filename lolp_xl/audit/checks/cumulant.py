"""The cumulant method as it is printed: tables of moments, and numbers labelled with their symbols."""

import itertools
import math
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from lolp_xl.audit.causes import Cause
from lolp_xl.audit.checks.moments import (
    CUMULANTS,
    FIRST_CENTRAL,
    MOMENTS,
    Distribution,
    Moments,
    Owner,
    added,
    misfit,
    nearest,
)
from lolp_xl.audit.judge import ONE_DIGIT, Suspect, judge
from lolp_xl.audit.ledger import Ledger
from lolp_xl.audit.model import Case
from lolp_xl.audit.read.sheet import Figure, ManualSheet, with_digits
from lolp_xl.audit.read.vocabulary import LOAD_WORDS, TOTAL, plain
from lolp_xl.audit.results import Printed, yearly_measures
from lolp_xl.audit.values import ONE, Value, through, total
from lolp_xl.tables.values.words import cell_text

_WHOSE = r"\(?(total|sistem|system|beban|load|pembangkit|units?)?\)?"
_OF_Z = r"(\(z1?\)?)?"  # a line that is split into pieces loses the last bracket
_SYMBOLS = {
    "m1": rf"(m1?|mean){_WHOSE}",
    **{f"m{n}": rf"(m|moment?)(ke-?)?{n}{_WHOSE}" for n in range(2, 6)},
    **{f"k{n}": rf"([kκ]|kumulan|cumulant)(ke-?)?{n}{_WHOSE}" for n in range(1, 6)},
    **{f"g{n}": f"g{n}" for n in range(1, 4)},
    **{f"n{n}": rf"n\(?{n}\)?{_OF_Z}" for n in range(1, 5)},
    "capacity": r"(total(installed)?capacity|kapasitas(total|terpasang)|totalkapasitas|ic)(\([kmg]w\))?",
    "sigma": r"σ|sigma|√k2|standardeviasi|standarddeviation|simpanganbaku",
    "z": r"z1?",
    "density": f"n0?{_OF_Z}",
    "t": "t",
    "tail": f"q{_OF_Z}",
    "correction": f"f{_OF_Z}",
    "sum": r"q\(z\)\+f\(z\)?",
    "share": r"shareoftheyear|porsiwaktusetahun",
}
_PATTERN = re.compile("|".join(f"(?P<{name}>{pattern})" for name, pattern in _SYMBOLS.items()))
_ALL_UNITS = re.compile(r"(\w+ )?(pembangkit\w*|generat\w+|units|outages?|gangguan)( units| \(.*\))?")
_EQUIVALENT_LOAD = re.compile(r"e[kq]u?ivalen|\bs[iy]stem")  # the load plus the outages
_FEWEST_SYMBOLS = 3  # fewer may be the symbols of something else
_REACH = 4  # the most cells from a label to its number, past a description or a unit's data
# Abramowitz and Stegun, Handbook of Mathematical Functions, 26.2.17: t = 1 / (1 + r z), and b1..b5.
_R, _B = 0.2316419, (0.319381530, -0.356563782, 1.781477937, -1.821255978, 1.330274429)
_CONSTANT_DECIMALS = (9, 5, 4, 3)  # to which authors shorten those
_DENSITY_CONSTANTS = (0.3989, 0.399, 0.39894, 6.28**-0.5, (44 / 7) ** -0.5, 1 / 2.5066)  # for 1 / √(2π)


class _Labelled(NamedTuple):
    name: str
    figure: Figure
    title: str  # its label, and the words above that


class _Table(NamedTuple):
    """Symbols side by side over rows of numbers. With a row for each cumulant, the sheet is turned."""

    sheet: ManualSheet
    heading: int
    columns: dict[str, int]


def check_cumulants(sheet: ManualSheet, inputs: Case, ledger: Ledger) -> None:
    tables = [*_tables(sheet), *_tables(sheet.turned)]
    if not tables and len(list(_labelled(sheet, ledger))) < _FEWEST_SYMBOLS:
        return
    moments = Moments(inputs, ledger)
    tables = [table for table in tables if _claim(table, moments)]
    steps: list[_Labelled] = []
    items: list[_Table | list[_Labelled]] = [*tables, *_runs(_labelled(sheet, ledger))]
    for item in sorted(items, key=_first_row):
        if isinstance(item, _Table):
            _check_table(item, moments)
        elif not _check_run(item, moments):
            steps += item
    _check_passes(_passes(steps), moments)


def _symbol(cell: object) -> str:
    found = isinstance(cell, str) and _PATTERN.fullmatch(plain(cell.partition("=")[0]).replace(" ", ""))
    return (found.lastgroup or "") if found else ""


def _first_row(item: _Table | list[_Labelled]) -> int:
    if isinstance(item, _Table):
        return item.sheet.place(item.heading, min(item.columns.values())).row
    return item[0].figure.place.row


def _owner(words: str) -> Owner | None:
    if _ALL_UNITS.fullmatch(words):
        return "fleet"
    if TOTAL.match(words) or _EQUIVALENT_LOAD.search(words):
        return "total"
    return "load" if LOAD_WORDS.search(words) else None


def _tables(sheet: ManualSheet) -> Iterator[_Table]:
    for row, cells in enumerate(sheet.table.rows):
        found: list[dict[str, int]] = [{}]
        for at, name in enumerate(map(_symbol, cells)):
            if name in MOMENTS + CUMULANTS and all(sheet.is_number(row + down, at) for down in (1, 2)):
                if name in found[-1]:
                    found.append({})
                found[-1][name] = at
        yield from (_Table(sheet, row, columns) for columns in found if len(columns) >= _FEWEST_SYMBOLS)


def _rows(table: _Table) -> Iterator[tuple[list[str], list[Figure | None], dict[str, Figure]]]:
    """Each row's labels, the numbers among those, and its moments."""
    sheet, first, end = table.sheet, min(table.columns.values()), table.heading + 1
    while any(sheet.is_number(end, at) for at in table.columns.values()):
        end += 1
    rows, before = range(table.heading + 1, end), range(max(first - _REACH, 0), first)
    # Across a row for one cumulant the numbers differ in size, so their digits tell nothing of each other.
    columns = {
        name: [sheet.figure(row, at) for row in rows] if sheet.is_turned else sheet.column(rows, at, 0.01)
        for name, at in table.columns.items()
    }
    for at, row in enumerate(rows):
        figures = {name: figure for name, column in columns.items() if (figure := column[at])}
        yield [cell_text(sheet.cell(row, c)) for c in before], [sheet.figure(row, c) for c in before], figures


def _owner_of_row(labels: list[str], moments: Moments) -> Owner | None:
    if moments.named(labels):
        return "unit"
    return next(filter(None, (_owner(plain(label)) for label in reversed(labels))), None)


def _claim(table: _Table, moments: Moments) -> bool:
    """Keep its cells from being read as labelled ones. Symbols down a column need a known heading."""
    rows = list(_rows(table))
    if table.sheet.is_turned and not any(_owner_of_row(labels, moments) for labels, _, _ in rows):
        return False
    moments.ledger.skip((f for _, _, figures in rows for f in figures.values()), "not_recognised")
    return True


def _check_table(table: _Table, moments: Moments) -> None:
    ledger = moments.ledger
    above: list[Distribution] = []
    for at, (labels, numbers, figures) in enumerate(_rows(table)):
        owner = _owner_of_row(labels, moments)
        if owner in ("unit", "load") or (owner == "fleet" and not above):
            candidates = moments.named(labels) if owner == "unit" else moments.of(owner)
            if candidates:
                above.append(moments.check(figures, candidates))
                count = above[-1].unit.count if above[-1].unit else 1
                ledger.skip((number for number in numbers if number and number.value == count), "label")
                continue
        elif owner and len(above) == at:  # a sum is checked only under rows that are known
            has_load = any(row.owner == "load" for row in above)
            whole = moments.of("total") if has_load else moments.of("fleet") + moments.of("total")
            of_rows = [added("unit", above)] if above else []  # of some units: nothing rests on that
            moments.check(figures, whole + of_rows)
            continue
        if owner and not moments.inputs.study:
            ledger.skip(figures.values(), "no_load")
            if owner == "total":
                moments.written["total"] = _as_typed(figures, moments)


def _labelled(sheet: ManualSheet, ledger: Ledger) -> Iterator[_Labelled]:
    for row, cells in enumerate(sheet.table.rows):
        symbols = {at: name for at, name in enumerate(map(_symbol, cells)) if name}
        for column, name in symbols.items():
            figure = _number_of(sheet, row, column, symbols)
            if figure and ledger.is_open(figure.place) and figure.place not in ledger.skipped:
                if sheet.is_piece(row, column):  # the operands of a line of working
                    ledger.skipped |= {sheet.place(row, at): "label" for at in range(column + 1, sheet.width)}
                title = f"{sheet.text(row - 1, column)} {sheet.text(row, column)}"
                symbol = FIRST_CENTRAL if name == "m1" and not figure.value else name
                yield _Labelled(symbol, with_digits(figure, figure.step / 100), plain(title))
                # LOLP_TABLE gives the period's days of loss beside its share of the year.
                if name == "share" and (days := _number_of(sheet, row, figure.place.column, symbols)):
                    yield _Labelled("days", days, plain(title))


def _number_of(sheet: ManualSheet, row: int, column: int, symbols: dict[int, str]) -> Figure | None:
    """The outcome of a line of working, or the number to the right past a description, or else underneath."""
    line = cell_text(sheet.cell(row, column))
    if sheet.is_piece(row, column):
        line = "=".join(cell_text(cell) for cell in sheet.table.rows[row] if cell is not None)
    outcome = re.sub(r"(?<=W)\^?[2-5²³⁴⁵]$", "", line.rpartition("=")[2].strip())  # a moment is in MW²
    if "=" in line and (figure := sheet.figure_in(outcome, row, column)):
        return figure
    for at in itertools.takewhile(lambda at: at not in symbols, range(column + 1, column + _REACH)):
        if figure := sheet.figure(row, at):
            return figure
    return sheet.figure(row + 1, column) if len(symbols) > 1 else None


def _runs(labelled: Iterable[_Labelled]) -> list[list[_Labelled]]:
    """Moments, or cumulants, of rising order belong together."""
    runs: list[list[_Labelled]] = []
    for cell in labelled:
        last = runs[-1][-1].name if runs else ""
        if last[:1] != cell.name[0] or last >= cell.name:
            runs.append([])
        runs[-1].append(cell)
    return runs


def _check_run(run: list[_Labelled], moments: Moments) -> bool:
    """Check those of the load or of units, as their numbers or else their title tell. False for others."""
    figures = {cell.name: cell.figure for cell in run}
    telling = {name: f for name, f in figures.items() if name in MOMENTS + CUMULANTS and f.value}
    if len(telling) < 2:
        return False
    owners: tuple[Owner, ...] = ("total", "load", "fleet", "unit")
    source, count = nearest(telling, [found for owner in owners for found in moments.of(owner)])
    candidates = [source]
    if misfit(telling, source, count)[0] == len(telling):
        candidates = moments.of("load") if _owner(run[0].title) == "load" else []
    if not candidates or candidates[0].owner == "total":
        return False
    moments.check(figures, candidates)
    return True


def _passes(steps: list[_Labelled]) -> list[dict[str, Figure]]:
    """The steps of each pass through the method. A sheet has several if the fleet changes in the year."""
    passes: list[dict[str, Figure]] = [{}]
    for name, figure, _ in steps:
        is_a_time = name == "t" and ("z" not in passes[-1] or "correction" in passes[-1])
        if name[0] == "m" or is_a_time:
            continue
        if name in passes[-1]:
            passes.append({})
        passes[-1][name] = figure
    symbols_of = ((figures, set(figures) - {"capacity", "share", "days"}) for figures in passes)
    # Units may be named G1 or K2, so those alone are no sign of the method.
    return [
        figures
        for figures, names in symbols_of
        if len(names) >= _FEWEST_SYMBOLS and len({name[0] for name in names}) > 1
    ]


def _as_typed(figures: dict[str, Figure], moments: Moments) -> list[Distribution]:
    """Without the load, the total's k1..k5 are taken as typed, with each capacity that the units have."""
    if not figures.keys() >= set(CUMULANTS):
        return []
    typed = {name: Value.exactly(figures[name].value).widened(figures[name].tolerance) for name in CUMULANTS}
    capacities = ({"capacity": Value.exactly(f.values["capacity"].unrounded)} for f in moments.of("fleet"))
    return [Distribution("total", typed | capacity) for capacity in capacities]


def _total_of(figures: dict[str, Figure], candidates: list[Distribution], moments: Moments) -> Distribution:
    """The one that k1..k5 and z agree with, as those cells have it."""

    def with_z(source: Distribution) -> Distribution:
        z = through(
            lambda c, k1, k2: (c - k1) / k2**0.5, *(source.values[n] for n in ("capacity", "k1", "k2"))
        )
        return replace(source, values=source.values | {"z": z})

    source, _ = nearest(figures, [with_z(candidate) for candidate in candidates])
    return moments.checked(figures, source) if moments.inputs.study else source


def _check_passes(passes: list[dict[str, Figure]], moments: Moments) -> None:
    inputs, ledger = moments.inputs, moments.ledger
    is_by_period = len(passes) == len(moments.periods) > 1
    weighted: list[Value] = []
    for number, figures in enumerate(passes):
        candidates = [moments.of_period(number)] if is_by_period else moments.of("total")
        if not inputs.study:
            ledger.skip(figures.values(), "no_load")
            candidates = _as_typed(figures, moments) or candidates
        if not candidates:
            continue
        working = _Steps(figures, ledger)
        lolp = working.lolp(_total_of(figures, candidates, moments))
        if is_by_period:
            weighted.append(lolp * working.cell("share", Value.exactly(moments.periods[number].share)))
            working.cell("days", weighted[-1] * inputs.rules.days_in_year)
        if not is_by_period or len(weighted) == len(passes):
            days, last = inputs.rules.days_in_year, max(figure.place for figure in figures.values())
            result = total(weighted or [lolp]) * days
            ledger.totals.append(Printed([result], yearly_measures(days)[2], inputs, [last]))


class _Steps:
    """From the summed cumulants to the probability. A step that is not written is worked out."""

    def __init__(self, figures: dict[str, Figure], ledger: Ledger) -> None:
        self.figures, self.ledger = figures, ledger

    def cell(
        self,
        name: str,
        expected: Value,
        routes: Iterable[Value] = (),
        suspects: Callable[[], Iterable[Suspect]] = tuple,
        slack: float = ONE_DIGIT,
    ) -> Value:
        listed = list(routes)
        cell = judge(self.figures.get(name), expected, listed.__iter__, suspects, slack=slack)
        return self.ledger.enter(cell).value

    def formula(self, name: str, formula: Callable[..., float], *values: Value) -> Value:
        """A cell that follows from these, or from what one of them should have been."""
        mended = (
            through(formula, *(v.mended() if v is value else v for v in values))
            for value in values
            if value.slips
        )
        return self.cell(name, through(formula, *values), mended)

    def lolp(self, source: Distribution) -> Value:
        capacity = self.cell("capacity", source.values["capacity"])
        k1, k2, k3, k4, k5 = (source.values[name] for name in CUMULANTS)
        sigma = self.formula("sigma", math.sqrt, k2)
        sigmas = [sigma, *(sigma.rounded(decimals) for decimals in (4, 3, 2, 1))]
        scores = [
            through(lambda c, k, s: (c - k) / s, capacity, k, s) for s in sigmas for k in (k1, k1.mended())
        ]
        z = self.cell("z", scores[0], scores)
        g1, g2, g3 = (
            self.formula(f"g{n}", lambda k, v, n=n: k / math.sqrt(v) ** (n + 2), k, k2)
            for n, k in enumerate((k3, k4, k5), 1)
        )
        bell = through(lambda z: math.exp(-z * z / 2) / math.sqrt(2 * math.pi), z)
        near = [_as_rounding(bell, bell * (c * math.sqrt(2 * math.pi))) for c in _DENSITY_CONSTANTS]
        density = self.cell("density", bell, near)
        tail = self._tail(z, density)
        n1 = self.formula("n1", lambda z, n: -z * n, z, density)
        n2 = self.formula("n2", lambda z, n: (z * z - 1) * n, z, density)
        direct = through(lambda z, n: (3 * z - z**3) * n, z, density)
        n3 = self.cell("n3", through(lambda z, a, b: -2 * a - z * b, z, n1, n2), [direct])
        direct = through(lambda z, n: (z**4 - 6 * z * z + 3) * n, z, density)
        n4 = self.cell("n4", through(lambda z, a, b: -3 * a - z * b, z, n2, n3), [direct])
        correction = self._correction([g1 * n2, g2 * n3 * -1.0, g3 * n4])
        return self.cell("sum", tail + correction)

    def _tail(self, z: Value, density: Value) -> Value:
        """Q(z), from a table of the normal distribution or by the polynomial."""
        tail = through(_upper_tail, z)
        from_table = through(_upper_tail, z.rounded(2))  # a table has z to two decimals, and Q to four
        ts = [through(lambda z, r=r: 1 / (1 + r * abs(z)), z) for (r,) in _shortened((_R,))]
        ts = [_as_rounding(ts[0], t) for t in ts]
        if "t" in self.figures:
            ts = [self.cell("t", ts[0], ts)]

        def polynomials(constants: Iterable[tuple[float, ...]]) -> Iterator[Value]:
            for t, bs in itertools.product(ts, constants):
                yield through(lambda z, n, t, bs=bs: _polynomial_tail(z, n, t, bs), z, density, t)

        def suspects() -> Iterator[Suspect]:
            yield Suspect(Cause.WRONG_TAIL, ONE - tail)
            yield from (Suspect(Cause.POLYNOMIAL_CUT_SHORT, cut) for cut in polynomials(_shortened(_B[:3])))

        routes = [from_table, from_table.rounded(4)]
        routes += [_as_rounding(tail, value) for value in polynomials([_B])]
        return self.cell("tail", tail, routes, suspects)

    def _correction(self, products: list[Value]) -> Value:
        def divided(*divisors: float) -> Value:
            return total(product * (1 / divisor) for product, divisor in zip(products, divisors, strict=True))

        def suspects() -> Iterator[Suspect]:
            yield Suspect(Cause.FACTORIAL_WITHOUT_BRACKETS, divided(3 / 2, 4 / 6, 5 / 24))
            yield from (
                Suspect(Cause.FACTORIAL_LEFT_OUT, divided(*divisors)) for divisors in ((3, 4, 5), (1, 1, 1))
            )
            yield Suspect(Cause.SIGN, divided(6, -24, 120))

        exact = divided(6, 24, 120)
        return self.cell("correction", exact, [exact.mended()], suspects, slack=len(products) / 2)


def _as_rounding(exact: Value, near: Value) -> Value:
    return Value(exact.exact, exact.unrounded, near.corrected, near.actual, near.slips, exact.rules)


def _shortened(constants: tuple[float, ...]) -> Iterator[tuple[float, ...]]:
    """The constants to fewer decimals, each rounded either way."""
    for size in (10**decimals for decimals in _CONSTANT_DECIMALS):
        yield from itertools.product(
            *({math.floor(c * size) / size, math.ceil(c * size) / size} for c in constants)
        )


def _upper_tail(z: float) -> float:
    return math.erfc(z / math.sqrt(2)) / 2


def _polynomial_tail(z: float, density: float, t: float, constants: tuple[float, ...]) -> float:
    tail = density * sum(b * t**power for power, b in enumerate(constants, 1))
    return tail if z >= 0 else 1 - tail
