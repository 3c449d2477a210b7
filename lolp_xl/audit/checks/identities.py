"""The second layer: what holds in any outage table, whatever its units are."""

import itertools
import math
from collections import Counter

import numpy as np

from lolp_xl.audit.causes import Cause
from lolp_xl.audit.checks.derivations import Derivation, as_typed
from lolp_xl.audit.checks.outages.cumulative import by_rising_outage
from lolp_xl.audit.checks.outages.lines import Line
from lolp_xl.audit.findings import Finding
from lolp_xl.audit.judge import ONE_DIGIT, Checked, SlipOrigins, Suspect, judge
from lolp_xl.audit.ledger import Ledger
from lolp_xl.audit.read.sheet import FLOAT_NOISE, NEAR, Figure
from lolp_xl.audit.recognise.parts import Part, scale_of
from lolp_xl.audit.recognise.tables import CHANCES
from lolp_xl.audit.values import ZERO, Value, total
from lolp_xl.engine.system import Floats

_NO_SLIP = 20  # under this, one large probability may be a fraction with a slipped point
_A_PERCENTAGE = 1.5  # a probability above this is in percent


def check_identities(part: Part, ledger: Ledger) -> list[Line]:
    """A line for each row, by rising outage, with its probabilities as they are typed."""
    outage, available = (part.numbers(meaning)[0] for meaning in ("outage", "available"))
    outages = np.nan_to_num(_outages(part, outage, available))
    lines = [Line(at, -1, float(size)) for at, size in enumerate(outages)]
    for line in lines:
        line.available = Checked.unwritten(Value.exactly(float(available[line.at])))
        line.probability, line.cumulative = (_typed(part, meaning, line) for meaning in CHANCES)
    lines = by_rising_outage(lines)
    _check_capacity(part, ledger)
    if "probability" in part.columns:
        _check_sum(part, lines, ledger)
    if set(CHANCES) <= set(part.columns) and not any(line.repeats_outage for line in lines):
        _check_cumulative(part, lines, ledger)
    elif part.chance == "cumulative":
        _check_falling(part, lines, ledger)
    return lines


def _outages(part: Part, outage: Floats, available: Floats) -> Floats:
    """Without a column of powers, the rows rank as they stand. Those with one cumulative value are level."""
    if "outage" in part.columns:
        return outage
    if "available" in part.columns:
        return float(np.nanmax(np.append(available, 0))) - available
    return np.cumsum(np.diff(part.numbers("cumulative")[0], prepend=np.inf) != 0, dtype=float)


def _check_falling(part: Part, lines: list[Line], ledger: Ledger) -> None:
    """A larger outage or more is never likelier than a smaller one or more."""
    rises = [
        b for a, b in itertools.pairwise(lines) if b.cumulative.written.middle > a.cumulative.written.middle
    ]
    if len(rises) == 1 < len(lines) - 2 and (figure := part.figure("cumulative", rises[0].at)):
        cause = Cause.CUMULATIVE_RISES
        ledger.overrule(Finding(figure.place, figure.value, None, cause, cause.message(typed=figure.value)))


def _scale(part: Part, meaning: str, figure: Figure | None) -> float:
    values = [each.value for each in part.figures(meaning)]
    slips = int(max(values, default=0) < _NO_SLIP)
    return scale_of(figure, 100.0 if sum(value > _A_PERCENTAGE for value in values) > slips else 1.0)


def _typed(part: Part, meaning: str, line: Line) -> Checked:
    figure = part.figure(meaning, line.at)
    if figure is None:
        return Checked.unwritten(ZERO)
    share, half_digit = (number / _scale(part, meaning, figure) for number in (figure.value, figure.hidden))
    return Checked(Value.exactly(share), Value.exactly(share).widened(half_digit), half_digit=half_digit)


def _check_capacity(part: Part, ledger: Ledger) -> None:
    """Outage and available capacity add up to the same on every row."""
    if not {"outage", "available"} <= set(part.columns):
        return
    first, second = sorted(("outage", "available"), key=lambda meaning: part.columns[meaning].at)
    pairs = [(a, b) for a, b in zip(part.cells[first], part.cells[second], strict=True) if a and b]
    sums = Counter(round(a.value + b.value, 6) for a, b in pairs)
    if sums and sums.most_common(1)[0][1] > max(1, len(pairs) / 2):
        capacity = Value.exactly(sums.most_common(1)[0][0])
        for given, rest in pairs:
            ledger.checked.add(given.place)
            ledger.enter(Derivation(rest, [given], capacity.__sub__).judged([as_typed(given)]))


def _check_sum(part: Part, lines: list[Line], ledger: Ledger) -> None:
    """The probabilities add up to 1. A table may leave off its deepest rows, unless it has a total of 1."""
    whole = total(line.probability.value for line in lines)
    figures = part.figures("probability")
    room = sum(figure.step / _scale(part, "probability", figure) for figure in figures) + FLOAT_NOISE
    closing = (part.sheet.readable(row, part.columns["probability"].at) for row in part.block.totals)
    ones = [figure.place for figure in closing if figure and figure.value in (1, 100)]
    is_whole = bool(ones) or (
        lines[-1].available.written.middle == 0 == lines[0].outage
        and (part.has_time or "cumulative" in part.columns)
    )
    lacking = 1 - whole.exact
    if -room <= lacking <= room + lines[-1].probability.written.middle or (lacking > 0 and not is_whole):
        return
    ledger.checked.update(ones)  # the total is right, and the column is not
    if found := _at_fault(part, lines, lacking, room):
        line, cell = found
        line.probability = ledger.enter(cell)
    elif abs(lacking) < 1:  # further off, these are not the states of one table
        message = Cause.NOT_ONE.message(table=part.corner.address, typed=whole.exact)
        ledger.findings.append(Finding(figures[0].place, whole.exact, 1.0, Cause.NOT_ONE, message, True))


def _at_fault(part: Part, lines: list[Line], lacking: float, room: float) -> tuple[Line, Checked] | None:
    """The one probability that would mend the sum, by the cumulative column or by a slip of the pen."""
    by_cumulative, exactly, by_pen = (list[tuple[Line, Checked]]() for _ in range(3))
    for line, below in itertools.zip_longest(lines, lines[1:]):
        figure = part.figure("probability", line.at)
        right = Value.exactly(line.probability.written.middle + lacking)
        step = line.cumulative.value - (below.cumulative.value if below else ZERO)
        scale = _scale(part, "probability", figure)
        if figure and right.exact > 0 and abs(step.exact - right.exact) <= min(2 * room, abs(lacking) / 2):
            by_cumulative.append((line, judge(figure, step, scale=scale)))
        for found, value in ((exactly, right), (by_pen, right.widened(room / 2))):
            cell = judge(figure, value, scale=scale)
            if cell.finding and cell.status == "wrong" and not cell.finding.cause.is_vague:
                found.append((line, cell))
    return next((found[0] for found in (by_cumulative, exactly, by_pen) if len(found) == 1), None)


def _check_cumulative(part: Part, lines: list[Line], ledger: Ledger) -> None:
    """Each is the one above less that row's probability; or, summed upwards, the one below plus its own."""
    page, top = ledger.new_page(), lines[0].cumulative.written.middle
    is_downward = math.isclose(top, 1, abs_tol=len(lines) * lines[0].probability.half_digit * 2)
    ordered = lines if is_downward else lines[::-1]
    cells = [ordered[0].cumulative]
    is_anchored = is_downward or cells[0].written.middle == ordered[0].probability.written.middle
    page.checked.update(f.place for f in [part.figure("cumulative", ordered[0].at)] if f and is_anchored)
    straight, origins = cells[0].value, SlipOrigins()
    for before, line in itertools.pairwise(ordered):
        step = before.probability.value * -1.0 if is_downward else line.probability.value
        straight, figure = straight + step, part.figure("cumulative", line.at)
        routes = [cells[-1].value + step, straight.mended()]
        own_row = cells[-1].value - line.probability.value
        slips = (
            [Suspect(Cause.CUMULATIVE_SHIFTED, own_row, {}, True, "cumulative_own_row")]
            if is_downward
            else []
        )
        scale = _scale(part, "cumulative", figure)
        cell = judge(
            figure, straight, routes.__iter__, slips.__iter__, scale=scale, slack=ONE_DIGIT, origins=origins
        )
        cells.append(page.enter(cell))
    if ledger.file_unless_misread(page, part.figures("cumulative")):
        for line, cell in zip(ordered, cells, strict=True):
            line.cumulative = cell


def falling_time(part: Part, lines: list[Line], whole_period: float) -> tuple[Line, float | None] | None:
    """The one row whose t is less than that of a smaller outage, with its right t if nothing is available.

    Beside a cumulative probability, t may be each row's own interval. Those add up to the whole period.
    """
    times = [line.t.written.middle for line in lines]
    falls = [
        at for at in range(1, len(times)) if times[at] < times[at - 1] and part.figure("t", lines[at].at)
    ]
    if len(falls) != 1 or math.isclose(sum(times), whole_period, rel_tol=NEAR):
        return None
    (at,) = falls
    if lines[at].available.written.middle == 0 == times[at]:
        return lines[at], whole_period
    is_a_spike = (
        at > 1 and times[at - 2] <= times[at] and times[at - 1] > min(times[at + 1 :], default=math.inf)
    )
    return None if "cumulative" in part.columns else (lines[at - is_a_spike], None)
