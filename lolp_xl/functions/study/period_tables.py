"""The working by outage tables: a block of rows for each period, with t and each row's contribution."""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate

import numpy as np

from lolp_xl.engine.copt import outage_table
from lolp_xl.engine.days import load_risks
from lolp_xl.engine.indices import Working
from lolp_xl.engine.limits import MAX_SHEET_ROWS
from lolp_xl.engine.periods import Period
from lolp_xl.engine.system import Floats, Method, Study
from lolp_xl.engine.work import paced
from lolp_xl.files.cells import Cell, Rows
from lolp_xl.functions.results import ResultTable, Unlisted, as_rows, copt_columns, copt_headings
from lolp_xl.functions.study.period_names import period_namer
from lolp_xl.messages import text
from lolp_xl.tables.options import Options

_ROOM_OF_A_HUGE_TABLE = 10_000  # rows; one that filled a whole sheet could spill from its first row only


def period_tables(
    study: Study, parts: Sequence[Period], power_unit: str, room: int | None, *, from_first_loss: bool = False
) -> ResultTable:
    """The periods are named in a last column if the fleet changes. Those past the `room` get no table.

    With `from_first_loss`, tables that are longer than the room begin with one row for all that lose no load.
    """
    method, name_of = study.rules.method, period_namer(study)
    is_named = len(parts) > 1 or parts[0].days is not None
    if room is None and _is_longer(paced(parts), MAX_SHEET_ROWS):
        room = _ROOM_OF_A_HUGE_TABLE
    sums_safe_rows = from_first_loss and room is not None and _is_longer(parts, room)
    options = Options(fit=(room, 0) if room else None)
    rows: Rows = []
    lole: list[float] = []  # of each period that has a table
    unlisted = {"probability": 0.0, "lole_days": 0.0}
    for part in paced(parts) if room is None else parts:
        if room and len(rows) >= room:
            break
        working = Working.of(part, study.rules.ties)
        columns = _columns(working, method)
        period: list[Cell] = [name_of(part)] if is_named else []
        lole.append(float(columns["lole_days"].sum()))
        if sums_safe_rows and (safe := _safe_rows(working.t_days)) > 1:
            rows.append([*_safe_row(columns, safe), *period])
            columns = {key: column[safe:] for key, column in columns.items()}
        rows += as_rows(list(columns.values()), options, after=period)
        for key in unlisted:
            unlisted[key] += float(columns[key][room:].sum()) if room else 0.0

    others = parts[len(lole) :]
    of_others = _lole_without_tables(study, others)
    unlisted["lole_days"] += of_others
    headings = copt_headings(power_unit)
    if method == "cholesky":
        headings["cholesky_factor"] = text("working.factor")
    headings |= {"t_days": text("working.t"), "lole_days": text("working.contribution")}
    total: list[Cell] = [text("working.total"), *[""] * (len(headings) - 2), math.fsum([*lole, of_others])]
    if is_named:
        headings["period"] = text("working.period")
    summed = ("probability", "lole_days") if len(parts) == 1 else ("lole_days",)
    return ResultTable(headings, rows, [total], summed=summed, unlisted=Unlisted(unlisted, len(others), room))


def _is_longer(parts: Iterable[Period], room: int) -> bool:
    """With the heading and the total. No more tables are made than it takes to tell."""
    return any(rows + 2 > room for rows in accumulate(len(outage_table(part.fleet)) for part in parts))


def _columns(working: Working, method: Method) -> dict[str, Floats]:
    columns = dict(zip(copt_headings(""), copt_columns(working.table), strict=True))
    if method == "cholesky":
        columns["cholesky_factor"] = working.cholesky_factor
    return columns | {"t_days": working.t_days, "lole_days": working.contributions(method)}


def _safe_rows(t_days: Floats) -> int:
    """The rows before the first loss, less one that shows the edge. A fitted t may be 0 again later."""
    losing = np.flatnonzero(t_days)
    return int(losing[0] if len(losing) else len(t_days)) - 1


def _safe_row(columns: dict[str, Floats], count: int) -> list[Cell]:
    cells: dict[str, Cell] = {
        "outage": text("working.safe_rows", count=count),
        "probability": float(columns["probability"][:count].sum()),
        "t_days": 0.0,
        "lole_days": 0.0,
    }
    return [cells.get(key, "") for key in columns]


def _lole_without_tables(study: Study, parts: Sequence[Period]) -> float:
    """The same Σ p × t, summed over the loads of these periods."""
    places = [part.places for part in parts if part.places is not None]
    return float(load_risks(study).lole_days[np.concatenate(places)].sum()) if places else 0.0
