"""The table of FORs from hours or minutes."""

import itertools
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from lolp_xl.audit.causes import Cause
from lolp_xl.audit.findings import Finding
from lolp_xl.audit.judge import Checked, SlipOrigins, Suspect, judge
from lolp_xl.audit.ledger import Ledger
from lolp_xl.audit.model import Case, OutageHours
from lolp_xl.audit.places import Place
from lolp_xl.audit.read.sheet import FLOAT_NOISE, Figure, ManualSheet, last_digit
from lolp_xl.audit.read.vocabulary import time_unit
from lolp_xl.audit.recognise.tables import Block, BlockColumn, hours_block
from lolp_xl.audit.values import ONE, Value, through
from lolp_xl.engine.rates import forced_outage_rate
from lolp_xl.engine.system import Unit
from lolp_xl.files.cells import Table
from lolp_xl.messages import Message
from lolp_xl.tables.values.numbers import Mark
from lolp_xl.tables.values.words import cell_text, key

YEARS_IN_HOURS = (8760.0, 8784.0)
_SEVERAL = 3  # FORs; among fewer, none can be the odd one out
_SAME_RATE = 0.002  # the share by which rounded hours move a FOR
_ROUGHLY = 0.1  # near enough to tell a fraction from a percentage
_A_PERCENTAGE = 50, 1.5  # an availability above this is one: beside FORs as fractions, and as percentages
_UNROUNDED = 1e-8  # only a FOR with a finer last digit shows the minutes that it came from
_WHOLE = 1e-5  # minutes; no FOR comes so near by chance
_HOURS_IN = {"minutes": 1 / 60, "hours": 1.0, "days": 24.0}


class _Row(NamedTuple):
    unit: Unit | None
    outage: Value | None  # in hours, as the next two
    service: Value | None
    period: Value | None


def hours_in(units: Table, decimal: Mark | None) -> dict[str, OutageHours]:
    """The outage and service hours that a unit list states."""
    found: dict[str, OutageHours] = {}
    if block := hours_block(ManualSheet(units, decimal)):
        names = _names(block)
        outages, services = (_times(block, block.one(meaning)) for meaning in ("outage_time", "service_time"))
        for name, outage, service in zip(names, outages, services, strict=True):
            if name and outage:
                found[name] = OutageHours(
                    outage[0].value * outage[1], service and service[0].value * service[1]
                )
    return found


def _names(block: Block) -> list[str]:
    """The key of each row's name; "" for one that is not alone, as in a table of several years."""
    column = block.one("name")
    names = [key(cell_text(block.sheet.cell(row, column.at))) if column else "" for row in block.rows]
    counts = Counter(names)
    return [name if counts[name] == 1 else "" for name in names]


def _times(
    block: Block, column: BlockColumn | None, unstated: float = 1.0
) -> list[tuple[Figure, float] | None]:
    """Each cell, and the hours in one of its unit."""
    size = _HOURS_IN.get(time_unit(column.heading), unstated) if column else unstated
    return [(f, _HOURS_IN.get(time_unit(f.unit), size)) if f else None for f in block.figures(column)]


def check_rates(block: Block, inputs: Case, ledger: Ledger) -> Case:
    """Check the table. A FOR that it shows to be wrong is put right in the unit list too."""
    units = _units_of(block, inputs)
    for column in block.all("number", "year", "name"):
        ledger.skip(block.figures(column), "label")
    figures = block.figures(block.one("rate"), 0.001)
    # Where the headings are silent, the numbers say whether times are minutes and FORs percentages.
    unstated, scale = max(
        itertools.product((1.0, 1 / 60), (1.0, 100.0)),
        key=lambda sizes: _closeness(figures, _rows(block, units, inputs, Ledger(), sizes[0]), sizes[1]),
    )
    as_typed = _rows(block, units, inputs, Ledger(), unstated)
    verdicts = [
        _judge_rate(f, row, list(_routes(row, inputs)), 1.0 if f.unit == "%" else scale, {})
        for f, row in zip(figures, as_typed, strict=True)
        if f and row.outage
    ]
    # Hours may hide digits too, but one FOR that needs this among several that do not is a slip.
    may_hide = len(verdicts) < _SEVERAL or sum(cell.status in ("wrong", "rounded") for cell in verdicts) > 1
    rows = _rows(block, units, inputs, ledger, unstated, may_hide)
    origins: SlipOrigins = {}
    mended: dict[str, float] = {}
    complements = block.figures(block.one("availability"), 0.001)
    for row, figure, complement in zip(rows, figures, complements, strict=True):
        routes = list(_routes(row, inputs))
        if not routes or figure is None:
            ledger.skip([figure, complement], "no_hours")
            continue
        size = 1.0 if figure.unit == "%" else scale
        cell = _judge_rate(figure, row, routes, size, origins)
        listed = row.unit.forced_outage_rate if row.unit else None
        if row.unit and listed is not None:
            agrees = (
                abs(figure.value / size - listed) <= max(figure.step / size, last_digit(listed)) + FLOAT_NOISE
            )
            is_listed = abs(cell.hidden.unrounded - listed) <= max(last_digit(listed), _SAME_RATE * listed)
            if agrees and cell.hidden.slips:
                mended[row.unit.name] = cell.hidden.unrounded
            elif not (agrees or is_listed or cell.hidden.slips or cell.hidden.rules):
                differs = [Suspect(Cause.DIFFERS_FROM_UNITS, Value.exactly(figure.value / size))]
                cell = judge(figure, _as_listed(listed, inputs), suspects=differs.__iter__, scale=size)
            ledger.rates[row.unit.name] = cell
        ledger.enter(cell)
        if complement:
            ledger.enter(_judge_availability(complement, cell, routes, size))
    for name, rate in mended.items():
        ledger.note("rate_mended", name=name, rate=rate)
    return inputs.with_rates(mended)


def _units_of(block: Block, inputs: Case) -> list[Unit | None]:
    """The unit of each row, by its name, or by the end of its name ("5" for "Suralaya 5")."""
    listed = [(key(unit.name), unit) for unit in inputs.fleet]

    def named(name: str) -> Unit | None:
        found = [u for k, u in listed if k == name] or [u for k, u in listed if k.endswith(name)]
        return found[0] if name and len(found) == 1 else None

    return [named(name) for name in _names(block)]


def _rows(
    block: Block,
    units: list[Unit | None],
    inputs: Case,
    ledger: Ledger,
    unstated: float,
    may_hide: bool = False,
) -> list[_Row]:
    """Each row's hours. They are inputs, unless the unit list has them too, or they convert other cells."""
    outage_columns = block.all("outage_time")
    first = outage_columns[0] if outage_columns else None
    # A second column is the first in another unit; one in the same unit is something else.
    again = [c for c in outage_columns[1:] if first and time_unit(c.heading) != time_unit(first.heading)]
    columns = [
        _times(block, first, unstated),
        _times(block, again[-1] if again else None),
        _times(block, block.one("service_time")),
        _times(block, block.one("period_time")),
    ]

    def hours(cell: tuple[Figure, float] | None, expected: Value | None) -> Value | None:
        if cell is None:
            return None
        figure, size = cell
        if expected is not None:
            return ledger.enter(judge(figure, expected, scale=1 / size)).value
        ledger.skip([figure], "input")
        room = figure.step / 2 if may_hide and not figure.value.is_integer() else 0.0
        return Value.exactly(figure.value).widened(room) * size

    def stated(number: float | None) -> Value | None:
        return None if number is None else Value.exactly(number)

    rows = []
    for unit, outage, converted, service, period in zip(units, *columns, strict=True):
        known = inputs.hours.get(key(unit.name)) if unit else None
        outage_hours = hours(outage, stated(known and known.outage))
        outage_hours = hours(converted, outage_hours) or outage_hours
        is_day = service is not None and abs(service[0].value * service[1] - 24) < FLOAT_NOISE
        service_hours = hours(service, None if is_day else stated(known and known.service))
        rows.append(_Row(unit, outage_hours, service_hours, hours(period, None)))
    return rows


def _closeness(figures: list[Figure | None], rows: list[_Row], scale: float) -> int:
    """How many FORs are roughly what the rows give."""

    def is_close(figure: Figure, row: _Row) -> bool:
        size = 1.0 if figure.unit == "%" else scale
        rates = [route.middle * size for route in _routes(row, None)]
        rates += [size - rate for rate in rates]
        return any(
            abs(figure.value - rate) <= _ROUGHLY * min(rate, size - rate) + figure.step for rate in rates
        )

    return sum(is_close(figure, row) for figure, row in zip(figures, rows, strict=True) if figure)


def _as_listed(rate: float, inputs: Case | None) -> Value:
    return Value.exactly(rate).widened(inputs.rate_step / 2 if inputs else 0.0)


def _routes(row: _Row, inputs: Case | None) -> Iterator[Value]:
    """The ways to a row's FOR that are no slip, the likeliest first."""
    if row.outage is None:
        if row.unit:
            yield _as_listed(row.unit.forced_outage_rate, inputs)
        return
    year = row.period.exact if row.period and row.period.exact > 24 else _hours_of_year(inputs)
    over_year = row.outage.exact / year
    listed = row.unit.forced_outage_rate if row.unit else over_year
    for outage in (row.outage, *(row.outage.rounded(decimals) for decimals in (4, 3, 2, 1))):
        if row.service:
            rate = through(forced_outage_rate, outage, row.service)
            yield rate.under(Cause.BASE_24H, over_year) if abs(row.service.exact - 24) < FLOAT_NOISE else rate
            if row.period:
                yield (outage * (1 / year)).under(Cause.PERIOD_HOURS, rate.exact)
            if row.service.exact in YEARS_IN_HOURS:  # a whole year is the period, whatever its heading
                yield (outage * (1 / row.service.exact)).under(Cause.PERIOD_HOURS, rate.exact)
            continue
        for hours in dict.fromkeys([year, *YEARS_IN_HOURS]):
            for rate in (outage * (1 / hours), through(forced_outage_rate, outage, Value.exactly(hours))):
                yield rate
        yield through(forced_outage_rate, outage, Value.exactly(24.0)).under(Cause.BASE_24H, over_year)
        yield (outage * (1 / 24)).under(Cause.BASE_24H, over_year)
        if row.unit:
            yield _as_listed(listed, inputs)


def _hours_of_year(inputs: Case | None) -> float:
    return 24 * inputs.rules.days_in_year if inputs else YEARS_IN_HOURS[0]


def _judge_rate(
    figure: Figure, row: _Row, routes: list[Value], scale: float, origins: SlipOrigins
) -> Checked:
    expected = routes[0]
    if row.outage and not row.service:  # the base is not stated, so take the one that comes closest
        expected = min(routes, key=lambda route: abs(route.middle * scale - figure.value))

    def suspects() -> Iterator[Suspect]:
        names = {"names": row.unit.name if row.unit else Message("audit.this_unit")}
        for route in routes:
            yield Suspect(Cause.FOR_AND_AVAILABILITY_SWAPPED, ONE - route, names, runs_down=True)
        if row.outage and row.service:
            yield Suspect(
                Cause.OUTAGE_OVER_SERVICE, through(lambda o, s: o / s, row.outage, row.service), {}, True
            )
            for outage in (row.outage * 60, row.outage * (1 / 60)):
                yield Suspect(
                    Cause.MINUTES_AS_HOURS, through(forced_outage_rate, outage, row.service), {}, True
                )

    return judge(figure, expected, routes.__iter__, suspects, scale=scale, slack=0.5, origins=origins)


def _judge_availability(figure: Figure, rate: Checked, routes: list[Value], rate_scale: float) -> Checked:
    expected = ONE - rate.value
    others = [ONE - route.under(None, rate.value.exact) for route in routes if rate.status == "wrong"]
    is_percent = figure.fits(*(expected * 100).actual) or abs(figure.value) > _A_PERCENTAGE[rate_scale > 1]
    return judge(figure, expected, others.__iter__, scale=100.0 if is_percent and figure.unit != "%" else 1.0)


def remark_on_day_base(inputs: Case, ledger: Ledger) -> None:
    """FORs on a 24 h base in the unit list. Being inputs, they get only a note if nothing is amiss."""
    amiss = [finding for finding in ledger.findings if finding.status != "rounded"]
    remark = _day_base(inputs, min(ledger.checked)) if ledger.checked else None
    if remark and not amiss:
        ledger.notes[remark.cause] = remark.message
    elif remark and all(finding.cause != remark.cause for finding in amiss):
        ledger.findings.append(remark)


def _day_base(inputs: Case, place: Place) -> Finding | None:
    """A finding on the whole table if every listed FOR is whole minutes over themselves plus 24 hours."""
    failing = [unit for unit in inputs.fleet if 0 < unit.forced_outage_rate < 1]
    hours = [24 * unit.forced_outage_rate / (1 - unit.forced_outage_rate) for unit in failing]
    stated = [known.service for known in inputs.hours.values()]
    is_stated = bool(stated) and all(service == 24 for service in stated)
    is_long = (
        all(last_digit(unit.forced_outage_rate) < _UNROUNDED for unit in failing) and len(set(hours)) > 1
    )
    if not failing or not (
        is_stated or (is_long and all(abs(h * 60 - round(h * 60)) < _WHOLE for h in hours))
    ):
        return None
    rate, over_year = failing[0].forced_outage_rate, hours[0] / _hours_of_year(inputs)
    message = Message("audit.listed_base_24h", name=failing[0].name, hours=hours[0], expected=over_year)
    return Finding(place, rate, over_year, Cause.BASE_24H, message, whole_table=True)
