"""Conclusions such as ANDAL or "does not meet the limit", held against the right result."""

import re
from dataclasses import replace

from lolp_xl.audit.causes import Cause
from lolp_xl.audit.checks.claims import Claims
from lolp_xl.audit.findings import Finding
from lolp_xl.audit.judge import carried_finding
from lolp_xl.audit.ledger import Ledger
from lolp_xl.audit.places import Place
from lolp_xl.audit.read import vocabulary
from lolp_xl.audit.recognise.statements import Statements, Verdict
from lolp_xl.audit.results import Printed
from lolp_xl.engine.system import NERC, PLN
from lolp_xl.messages import Message

_LARGEST_LOLP = 0.01  # no criterion allows a loss on more than this share of the days
_NEAR_ROWS = 3  # between a result and the conclusion under it
_MOST_CONCLUSIONS = 3  # in a column; more than these, and than the results, are of a table's rows
_DAYS_IN = {"hours": 1 / 24, "percent": 3.65, "probability": 365.0}
_OF_THE_MARGIN = re.compile("margin|cadangan|reserve", re.IGNORECASE)

_Results = dict[Place, Printed | None]
"""The cells that state a LOLE, each with its calculation; None if it could not be checked."""


def stated_limits(statements: Statements) -> list[tuple[Place, float]]:
    """In days a year. A small number with no unit may also be a probability."""
    limits = [(figure, unit) for figure, unit in statements.limits if figure.value > 0]
    found = [(f.place, f.value * (365 if f.unit == "%" else _DAYS_IN.get(unit, 1.0))) for f, unit in limits]
    return found + [(f.place, f.value * 365) for f, unit in limits if not unit and f.value < _LARGEST_LOLP]


def check_verdicts(claims: Claims, usual_limit: float) -> None:
    ledger, verdicts = claims.ledger, claims.statements.verdicts
    results: _Results = {p: total for total in ledger.totals if not total.is_energy for p in total.places}
    results |= {claim.place: None for claim in claims.open if claim.index == "lole"}
    unstated = [
        t
        for t in claims.from_tables + claims.from_engine
        if not (t.is_energy or t.scope) and t.inputs.is_borne_out
    ]
    for verdict in verdicts:
        if _is_of_something_else(verdict, verdicts, results):
            continue
        about = _about(verdict, results)
        totals = [total for total in about.values() if total] if about else unstated
        if totals:
            _check(verdict, totals, list(about), _limits(verdict, claims.statements) or [usual_limit], ledger)
        elif not about:
            ledger.skipped[verdict.place] = "conclusion"


def _is_of_something_else(verdict: Verdict, verdicts: list[Verdict], results: _Results) -> bool:
    """Of the reserve margin, or one of a column that says of each state whether it meets the load."""
    sheet, row, column, _ = verdict.place
    in_column = sum((other.place.sheet, other.place.column) == (sheet, column) for other in verdicts)
    is_one_of_many = in_column > max(_MOST_CONCLUSIONS, len(results)) and all(
        place[:2] != (sheet, row) for place in results
    )
    return is_one_of_many or bool(
        _OF_THE_MARGIN.search(verdict.label) and not vocabulary.INDEX.search(verdict.label)
    )


def _about(verdict: Verdict, results: _Results) -> _Results:
    """The result in its own cell, on its row or just above it; or else its year's; or else any."""
    sheet, row, column, _ = verdict.place
    in_row = [place for place in results if place[:2] == (sheet, row)]
    above = [p for p in results if (p.sheet, p.column) == (sheet, column) and 0 < row - p.row <= _NEAR_ROWS]

    def distance(place: Place) -> tuple[bool, int]:
        return place.column != column and len(in_row) != 1, row - place.row + abs(place.column - column)

    years = vocabulary.YEAR.findall(verdict.label)
    of_its_year = [place for place, total in results.items() if total and total.inputs.year in years]
    return {
        place: results[place] for place in sorted(in_row + above, key=distance)[:1] or of_its_year or results
    }


def _limits(verdict: Verdict, statements: Statements) -> list[float]:
    """Those on its own row, or the criterion that it names, or else all that the workbook states."""
    stated = stated_limits(statements)
    beside = [days for place, days in stated if place[:2] == verdict.place[:2]]
    named = [criterion.lole_days for criterion in (NERC, PLN) if criterion.name in verdict.label.casefold()]
    return beside or named or [days for _, days in stated]


def _check(
    verdict: Verdict, totals: list[Printed], places: list[Place], limits: list[float], ledger: Ledger
) -> None:
    """Of several results and limits that it may be about, it need agree with one."""
    place, results = verdict.place, [total.result for total in totals]

    def agrees(lole: float | None) -> bool:
        return lole is not None and any((lole <= limit) == verdict.meets for limit in limits)

    slip = next(filter(None, map(ledger.slip_at, places)), None)
    if any(agrees(result.value.unrounded) or agrees(result.value.exact) for result in results):
        ledger.checked.add(place)
    elif slip and any(agrees(result.printed) for result in results):
        message = Message("causes.verdict_carried", cell=slip.place.seen_from(place))
        ledger.overrule(
            replace(carried_finding(place, None, None, slip.slips or (slip.place,)), message=message)
        )
    else:
        key = "causes.verdict_fails" if verdict.meets else "causes.verdict_meets"
        message = Message(key, lole=results[0].value.unrounded, limit=limits[0])
        ledger.overrule(Finding(place, None, None, Cause.WRONG_VERDICT, message))
