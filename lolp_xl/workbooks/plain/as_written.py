"""Hidden copies of the inputs as they were written, by which formulas tell what has been edited since."""

import math

import numpy as np

from lolp_xl.files.cells import Cell
from lolp_xl.messages import text
from lolp_xl.workbooks.common.book import Book, literal, sheet_value
from lolp_xl.workbooks.common.inputs import WorkbookInputs
from lolp_xl.workbooks.common.studied import study_tables
from lolp_xl.workbooks.plain import carried, known_words
from lolp_xl.workbooks.plain.cells import FIRST_ROW, Check, check
from lolp_xl.workbooks.plain.input_tables import PREFIXES
from lolp_xl.workbooks.plain.live_tables import LiveStudy, LiveTable, Use

_NOISE = "1E-11"  # of a sum, after a save that keeps 15 digits


def write(book: Book, live: LiveStudy, inputs: WorkbookInputs) -> None:
    """Each list ends in a blank row, with which a new row is compared."""
    blocks = carried.Blocks(book, "written")
    for table in (live.units, live.schedule):
        prefix, blank = PREFIXES[table.role], list[Cell]([None] * len(table.columns))
        blocks.add(f"{prefix}_written", [*table.cells(), blank])
    blocks.add("Written_names", [[row.cells["name"]] for row in live.units.rows])
    for key in ("name", *live.schedule.keys(Use.REMARK)):
        blocks.add(f"Plan_written_{key}", [[row.cells.get(key)] for row in live.schedule.rows])
    blocks.add("Written_is_fixed", [*([int(row.is_fixed)] for row in live.units.rows), [0]])
    for role, other in carried.shown_tables(inputs).items():
        blocks.add(f"Written_{role}", other.rows)
    for name, words in known_words.lists().items():
        blocks.add(name, [[word] for word in words])


def has_changed(role: str) -> str:
    """A formula for whether a carried table has. A row more or less makes the comparison fail."""
    own = f"Carried_{role}"
    return f"IFERROR(OR(SUMPRODUCT(--({own}<>Written_{role}))>0,COUNTA(Around_{role})>COUNTA({own})),TRUE)"


def other_edits(inputs: WorkbookInputs) -> str:
    """A formula that counts the edits which only a dated result rests on, such as one of a cost."""
    tables = (f"IF({has_changed(role)},1,0)" for role in carried.shown_tables(inputs))
    return "+".join(["SUM(Row_other_edits)", *tables])


def outage_mark(start: str, end: str, lost: str, unit: str) -> str:
    """A formula that changes with any of them."""
    return f"({start}+SQRT(2)*{end}+SQRT(3)*{lost})*SQRT({unit})"


def checks(live: LiveStudy, inputs: WorkbookInputs) -> list[Check]:
    """That nothing has changed from which lolp_xl worked out a figure that the sheets hold as typed."""
    found = []
    tables = study_tables(inputs)
    for role, table in carried.shown_tables(inputs).items():
        if table is tables.records or table is tables.requests:
            sheet = literal(text(f"sharing.{role}_sheet"))
            found.append(check("feeder", f"NOT({has_changed(role)})", sheet=sheet))
    if fixed := sum(row.is_fixed for row in live.units.rows):
        same_outages = _is_still("SUM(Plan_fixed_mark)", _mark_of_fixed(live.schedule, live.units))
        found.append(check("fixed_rows", f"AND(SUM(Row_is_fixed)={fixed},{same_outages})"))
    if live.has_water:
        found.append(check("water", _load_is_unchanged(live)))
    if "maintenance_days" in live.units.columns:
        row = "INDEX(Row_row,MATCH(1,Row_lacks_overhaul,0))"
        found.append(check("maintenance_days", "SUM(Row_lacks_overhaul)=0", row=row))
    return found


def _mark_of_fixed(schedule: LiveTable, units: LiveTable) -> float:
    """The sum of `outage_mark` over the outages of plant that no formula models."""
    places = {row.cells["name"]: place for place, row in enumerate(units.rows, 1)}
    total = 0.0
    for row in (row for row in schedule.rows if row.is_fixed):
        start, end, lost = (float(sheet_value(row.cells[key]) or 0) for key in ("start", "end", "derating"))
        total += (start + math.sqrt(2) * end + math.sqrt(3) * lost) * math.sqrt(places[row.cells["name"]])
    return total


def _load_is_unchanged(live: LiveStudy) -> str:
    """A reservoir's water was spent on the peaks of this very load."""
    load, rules = live.load, live.study.rules
    assert load.output is not None
    places = np.arange(1, len(load.values) + 1)
    sums = {
        f"SUMPRODUCT(Value_load,ROW(Value_load)-{FIRST_ROW})*Load_unit": float(load.values @ places),
        "SUM(Load_output)": float(load.output.sum()),
        "N(Option_peak)": rules.peak or 0.0,
        "N(Option_step)": rules.step or 0.0,
        "First_date": float(sheet_value(live.study.start) or 0),
    }
    return f"AND({','.join(_is_still(formula, value) for formula, value in sums.items())})"


def _is_still(formula: str, value: float) -> str:
    return f"ABS({formula}-{value!r})<={_NOISE}*{value!r}"
