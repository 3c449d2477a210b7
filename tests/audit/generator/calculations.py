"""The tables that people make, worked as they work them."""

import itertools
import math
from fractions import Fraction

from tests.audit.generator.author import Number, rounded
from tests.audit.generator.outage_grid import outage_grid, share_heading
from tests.audit.generator.page import Grid


def rates(author):
    return [_rate_grid(author)[0]]


def _rate_grid(author):
    """The table of FORs, and the FORs that the author goes on with."""
    in_minutes, with_availability = author.rng.random() < 0.5, author.rng.random() < 0.4
    hour_decimals = author.rng.choice([None, None, 2, 3]) if in_minutes else 2
    headings = [
        author.words("Unit|Nama Pembangkit|Pembangkit", "Unit|Name|Generator"),
        author.words("Durasi Gangguan (menit)|Lama Gangguan (menit)", "Outage (minutes)|Outage time (min)")
        if in_minutes
        else author.words("Jam Gangguan|FOH|Gangguan (jam)", "Outage hours|FOH|Forced outage (h)"),
        author.words("Jam Operasi|SH|Jam Beroperasi", "Service hours|SH|Operating time (h)"),
        share_heading(author, "FOR"),
        *[share_heading(author, author.words("Ketersediaan|1 - FOR", "Availability|1-FOR"))]
        * with_availability,
    ]
    rows, onward = [], []
    for unit in author.system.units:
        hours = rounded(Fraction(unit.minutes, 60), hour_decimals or 30)
        if not in_minutes:  # the hours are then the record, from which the unit list has its FOR
            unit.rate = hours / (hours + unit.service)
        rate = hours / (hours + unit.service)
        cell, rate = author.share(rate, instead=[("for_and_availability_swapped", 1 - rate)])
        outage = Number(Fraction(unit.minutes), 0) if in_minutes else Number(hours, 2)
        rows.append([unit.name, outage, Number(Fraction(unit.service), 0), cell])
        rows[-1] += [author.share(1 - rate)[0]] if with_availability else []
        onward.append(rate)
    return Grid(headings, rows, author.words("Tabel 4.1 Nilai FOR", "Table 1. Forced outage rates")), onward


def _combinations(author, rates):
    """(flags, outage, probability) of all 2^n states, in one of the usual orders."""
    units = author.system.units
    listed = []
    for flags in itertools.product((1, 0), repeat=len(units)):
        outage = sum(unit.capacity for unit, flag in zip(units, flags, strict=True) if not flag)
        chance = math.prod(1 - rate if flag else rate for rate, flag in zip(rates, flags, strict=True))
        listed.append((flags, Fraction(outage), chance))
    orders = [lambda s: 0, lambda s: -sum(s[0]), lambda s: s[1], lambda s: s[0]]
    return sorted(listed, key=author.rng.choice(orders))


def _with_column_slip(author, rates):
    """The FORs, one of them swapped with its availability if that is the slip."""
    return [
        1 - rate if rate != Fraction(1, 2) and author.slips("swapped_throughout") else rate for rate in rates
    ]


def _merged(pairs):
    table = {}
    for outage, chance in pairs:
        table[outage] = table.get(outage, 0) + chance
    return sorted(table.items())


def _state_grid(author, rates, may_lose_rows):
    slipped = _with_column_slip(author, rates)
    order = author.rng.getstate()
    right = _combinations(author, rates)
    author.rng.setstate(order)
    listed = _combinations(author, slipped)
    grid, onward = outage_grid(
        author,
        [(outage, chance) for _, outage, chance in listed],
        rights=[chance for *_, chance in right] if slipped != rates else None,
        flags=[flags for flags, *_ in listed],
        cumulative=False,
        may_lose_rows=may_lose_rows,
    )
    grid.title = author.words("Kombinasi keadaan unit", "All combinations")
    return grid, onward


def states(author):
    return [_state_grid(author, author.rates(), may_lose_rows=True)[0]]


def _recursion(author, rates, decimals):
    """The merged table; each table on the way is rounded to `decimals`, if given."""
    table = [(Fraction(0), Fraction(1))]
    for unit, rate in zip(author.system.units, rates, strict=True):
        table = [(x, rounded(p, decimals) if decimals else p) for x, p in table]
        table = _merged(
            [(x, p * (1 - rate)) for x, p in table] + [(x + unit.capacity, p * rate) for x, p in table]
        )
    return table


def _table(author, rates):
    """A COPT's lines, what they should be if a slip runs through them, and each line's combinations."""
    how = author.rng.choice(["exact", "exact", "tables", "combinations", "unmerged"])
    decimals = author.rng.choice([4, author.decimals])
    slipped = _with_column_slip(author, rates)
    every = sorted(((x, p) for _, x, p in _combinations(author, rates)), key=lambda line: line[0])

    def made(rates):
        units = author.system.units
        listed = [
            (
                sum((u.capacity for u, out in zip(units, outs, strict=True) if out), Fraction(0)),
                math.prod(q if out else 1 - q for q, out in zip(rates, outs, strict=True)),
            )
            for outs in itertools.product((0, 1), repeat=len(units))
        ]
        if how == "unmerged" and len(units) <= 4:
            return sorted(listed, key=lambda line: line[0])
        if how == "combinations":
            return _merged((x, rounded(p, author.decimals)) for x, p in listed)
        return _recursion(author, rates, decimals if how == "tables" else None)

    return made(slipped), [p for _, p in made(rates)] if slipped != rates else None, every


def copt(author, with_time=False):
    lines, rights, every = _table(author, author.rates())
    grid, _ = outage_grid(
        author, lines, rights=rights, parts=every, with_time=with_time, may_lose_rows=True, may_reorder=True
    )
    grid.title = author.words("Tabel Probabilitas Kapasitas Gangguan", "Capacity outage probability table")
    return [grid]


def lolp(author):
    return copt(author, with_time=True)


def steps(author):
    layout = author.rng.choice(["tables", "tables", "long", "halves"])
    rates, table, capacity, grids = author.rates(), [(Fraction(0), Fraction(1))], 0, []
    with_cumulative, choices = author.rng.random() < 0.5, author.rng.getstate()
    for number, (unit, rate) in enumerate(zip(author.system.units[:5], rates, strict=False), 1):
        capacity += unit.capacity
        lines = [(x, p * (1 - rate)) for x, p in table] + [(x + unit.capacity, p * rate) for x, p in table]
        title = author.words(f"Setelah unit {number} ditambahkan", f"After adding unit {number}")
        for is_merged in (False, True) if layout == "halves" and number > 1 else (True,):
            author.rng.setstate(choices)  # every table has the same columns
            grid, lines = outage_grid(
                author,
                _merged(lines) if is_merged else lines,
                capacity=capacity,
                cumulative=with_cumulative and is_merged,
                with_total=layout != "long",
            )
            grid.title = title
            grids.append(grid)
        table = lines
    if layout != "long":
        return grids
    rows = [
        [step if at == 0 else None, *row] for step, g in enumerate(grids, 1) for at, row in enumerate(g.rows)
    ]
    over = [None, *grids[0].over] if grids[0].over else []
    return [
        Grid([author.words("Langkah|Tahap", "Step"), *grids[0].headings], rows, grids[0].title, over=over)
    ]


def study(author):
    """FOR, the combinations and the LOLP table on one sheet, each from the one before."""
    rate_grid, rates = _rate_grid(author)
    state_grid, listed = _state_grid(author, rates, may_lose_rows=False)
    grid, _ = outage_grid(author, _merged(listed), with_time=True)
    grid.title = author.words("Perhitungan LOLP", "Loss of load")
    return [rate_grid, state_grid, grid]


def _cumulants(pairs):
    mean = sum(x * p for x, p in pairs)
    m2, m3, m4, m5 = (sum((x - mean) ** n * p for x, p in pairs) for n in (2, 3, 4, 5))
    return mean, m2, m3, m4 - 3 * m2**2, m5 - 10 * m2 * m3


def cumulant(author):
    """Roots and the normal curve have no fractions, so those few steps go through floats."""
    system, rows = author.system, []
    digits = author.rng.choice([5, 6, 8, 10])

    def step(name, value, **more):
        value = Fraction(value)
        decimals = digits - 1 - math.floor(math.log10(abs(value))) if value else digits
        cell, onward = author.write(value, decimals, **more)
        rows.append([name, cell])
        return float(onward)

    parts = [[(0, 1 - unit.rate), (unit.capacity, unit.rate)] for unit in system.units]
    parts.append([(load, Fraction(system.load.count(load), 365)) for load in set(system.load)])
    k1, k2, k3, k4, k5 = (
        step(f"k{n}", sum(ks)) for n, ks in enumerate(zip(*map(_cumulants, parts), strict=True), 1)
    )
    z = step("z", (float(sum(unit.capacity for unit in system.units)) - k1) / math.sqrt(k2 or 1))
    density = step("N(z)", math.exp(-min(z * z / 2, 60)) / math.sqrt(2 * math.pi))
    upper = math.erfc(max(min(z, 11), -11) / math.sqrt(2)) / 2
    tail = step("Q(z)", upper, instead=[("wrong_tail", Fraction(1 - upper))])
    g1, g2, g3 = (step(f"G{n}", k / (k2 or 1) ** (1 + n / 2)) for n, k in enumerate((k3, k4, k5), 1))
    n1 = step("N1", -z * density)
    n2 = step("N2", (z * z - 1) * density)
    n3 = step("N3", -2 * n1 - z * n2)
    n4 = step("N4", -3 * n2 - z * n3)
    unbracketed = Fraction(g1 * n2 / 3 * 2 - g2 * n3 / 4 * 6 + g3 * n4 / 5 * 24)
    series = g1 * n2 / 6 - g2 * n3 / 24 + g3 * n4 / 120
    result = tail + step("F(z)", series, instead=[("factorial_without_brackets", unbracketed)])
    in_days = author.words("LOLP (hari/tahun)|LOLE (hari/tahun)", "LOLE (days/year)")
    if author.slips("probability_as_days"):
        step(in_days, result, may_slip=False)
        author.spoiled.append(rows[-1][1])
    else:
        step(in_days, step("LOLP", result) * 365)
    if abs(z) > 10 or not k2:
        author.spoiled.clear()  # a slip that takes z out of the range in which the steps above are exact
    headings = [author.words("Besaran|Parameter", "Quantity"), author.words("Nilai", "Value")]
    return [Grid(headings, rows, author.words("Metode kumulan", "Cumulant method"), numbered=False)]
