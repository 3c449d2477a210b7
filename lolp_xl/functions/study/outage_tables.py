"""The outage table, the two ways to it by hand, and the load duration curve."""

from lolp_xl.engine import hand_methods as by_hand
from lolp_xl.engine.copt import outage_table
from lolp_xl.engine.limits import MAX_SHEET_ROWS, step_for
from lolp_xl.engine.load_duration import SmoothCurve
from lolp_xl.engine.periods import duration_curve
from lolp_xl.engine.system import Floats
from lolp_xl.files.cells import Rows, Table
from lolp_xl.functions.arguments import LOAD, OPTIONS, UNITS
from lolp_xl.functions.declare import Help, worksheet_function
from lolp_xl.functions.results import (
    Headings,
    ResultTable,
    Unlisted,
    as_rows,
    copt_columns,
    copt_headings,
    heading,
)
from lolp_xl.functions.studies import fleet_of
from lolp_xl.functions.warnings import heeded_log
from lolp_xl.messages import InputError, text
from lolp_xl.tables.options import Options
from lolp_xl.tables.study.fleet import FleetInput
from lolp_xl.tables.study.reading import read_load_alone


@worksheet_function(
    Help(
        en="The capacity outage probability table: outage, available, probability and cumulative "
        "probability, by rising outage. Usable as units.",
        id="Tabel probabilitas kapasitas gangguan (COPT): kapasitas gangguan, kapasitas tersedia, "
        "probabilitas dan probabilitas kumulatif. Dapat dipakai sebagai units.",
    ),
    UNITS,
    OPTIONS,
)
def COPT(units: Table, options: Options) -> ResultTable:
    fleet = fleet_of(units, options)
    table = outage_table(fleet.units)
    if not options.fit and len(table) >= MAX_SHEET_ROWS:
        raise InputError("results.too_long", step=step_for(table.capacity, MAX_SHEET_ROWS - 2))
    return _adding_up(
        _headings(fleet), as_rows(copt_columns(table), options), {"probability": [table.probability]}, options
    )


def _adding_up(
    headings: Headings, rows: Rows, summed: dict[str, list[Floats]], options: Options
) -> ResultTable:
    """Each `summed` column comes as its blocks, one for each call of `as_rows` that made the rows."""
    room = options.fit[0] if options.fit else len(rows)
    left_empty = {key: sum(float(block[room:].sum()) for block in blocks) for key, blocks in summed.items()}
    return ResultTable(headings, rows, summed=list(summed), unlisted=Unlisted(left_empty))


def _headings(fleet: FleetInput) -> Headings:
    """The table may be passed on as units, so a heading tells what it holds only in part, or for one year."""
    headings = copt_headings(fleet.power_unit)
    remark = str(fleet.year or "") if fleet.is_whole else text("results.part_of_study")
    return headings | {"probability": heading("results.probability", remark)}


@worksheet_function(
    Help(
        en="All 2^n combinations of up to 16 units: 1 for running and 0 for out, then outage, available "
        "and probability.",
        id="Semua 2^n kombinasi untuk paling banyak 16 unit: 1 beroperasi dan 0 terganggu, lalu kapasitas "
        "gangguan, kapasitas tersedia dan probabilitas.",
    ),
    UNITS,
    OPTIONS,
)
def COPT_STATES(units: Table, options: Options) -> ResultTable:
    fleet = fleet_of(units, options)
    listed = by_hand.combinations(fleet.units)
    headings = {f"unit_{number}": unit.name for number, unit in enumerate(listed.units, 1)}
    headings |= _headings(fleet)
    del headings["cumulative"]
    columns = [listed.running, listed.outage, listed.available, listed.probability]
    return _adding_up(headings, as_rows(columns, options), {"probability": [listed.probability]}, options)


@worksheet_function(
    Help(
        en="The outage table after each unit is added, with the two halves that make each probability.",
        id="Tabel COPT setelah tiap unit ditambahkan, dengan dua bagian pembentuk tiap probabilitas.",
    ),
    UNITS,
    OPTIONS,
)
def COPT_STEPS(units: Table, options: Options) -> ResultTable:
    fleet = fleet_of(units, options)
    headings = {key: text(f"results.{key}") for key in ("step", "unit_added")}
    headings |= copt_headings(fleet.power_unit)
    headings |= {key: text(f"results.{key}") for key in ("half_running", "half_out")}
    rows: Rows = []
    steps = list(by_hand.steps(fleet.units))  # first, so that a refusal comes before any cell is made
    for number, step in enumerate(steps, 1):
        columns = [*copt_columns(step.table), step.unit_running, step.unit_out]
        rows += as_rows(columns, options, before=[number, step.unit.name])
    summed = {
        "probability": [step.table.probability for step in steps],
        "half_running": [step.unit_running for step in steps],
        "half_out": [step.unit_out for step in steps],
    }
    return _adding_up(headings, rows, summed, options)


@worksheet_function(
    Help(
        en="The load duration curve: for each load, from high to low, the time in which it is reached.",
        id="Kurva lama beban: untuk tiap beban, dari tinggi ke rendah, lamanya beban itu tercapai.",
    ),
    LOAD,
    OPTIONS,
)
def LDC(load: Table, options: Options) -> ResultTable:
    with heeded_log() as log:
        read = read_load_alone(load, options, log)
    curve = duration_curve(read.study.load, read.study.rules)
    values, days = curve.corners() if isinstance(curve, SmoothCurve) else curve.falling()
    if len(values) >= MAX_SHEET_ROWS:
        raise InputError("results.curve_too_long", count=len(values))
    headings = {"duration_days": text("results.duration"), "load": heading("results.load", read.power_unit)}
    return ResultTable(headings, as_rows([days, values], options))
