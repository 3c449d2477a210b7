"""What the fleet produces, and what that costs."""

import math
from dataclasses import replace

from lolp_xl.engine.indices import HOURS_PER_DAY
from lolp_xl.engine.planning.production_cost import production
from lolp_xl.engine.resolution import resolved, unresolved
from lolp_xl.engine.row_calendar import service_days
from lolp_xl.engine.system import LoadSeries
from lolp_xl.files.cells import Rows, Table
from lolp_xl.functions.arguments import LOAD, OPTIONS, SCHEDULE, UNITS
from lolp_xl.functions.declare import Help, worksheet_function
from lolp_xl.functions.planning.columns import warning_cells, warning_headings, warnings_of
from lolp_xl.functions.planning.years import Year
from lolp_xl.functions.results import ResultTable, energy_unit, heading
from lolp_xl.functions.studies import study_of
from lolp_xl.functions.warnings import heeded_log, note_warnings
from lolp_xl.messages import InputError, Message, text
from lolp_xl.tables.log import Scope
from lolp_xl.tables.options import Options
from lolp_xl.tables.planning.prices import Prices

COSTED_UNITS = replace(
    UNITS,
    help=Help(
        en="The unit list with its heading row: name, capacity, FOR and variable cost (per kWh).",
        id="Daftar pembangkit beserta baris judulnya: nama, kapasitas, FOR dan biaya variabel (per kWh).",
    ),
    example='{"capacity (MW)": [10, 20], "FOR": [0.1, 0.2], "variable cost (Rp/kWh)": [900, 600]}',
)


@worksheet_function(
    Help(
        en="Each unit's expected energy, capacity factor and variable cost, in merit order and with forced "
        "outages. Then the energy not served, priced by voll=, and the total.",
        id="Produksi energi harapan, faktor kapasitas dan biaya variabel tiap unit, menurut merit order dan "
        "dengan gangguan paksa. Lalu energi tak terlayani, dihargai dengan biaya_padam=, dan totalnya.",
    ),
    *(COSTED_UNITS, LOAD, OPTIONS, SCHEDULE),
)
def LOLP_COST(units: Table, load: Table, options: Options, schedule: Table | None) -> ResultTable:
    with heeded_log(Scope.STUDY | Scope.COSTS) as own:
        read, log = study_of(units, load, options, schedule, own.purpose, asking=own)
        costs = Prices(read.power_unit, own)
        (year,) = with_costs([Year(None, unresolved(read.study), read, options, warnings_of(log))], costs)
    note_warnings(year.warnings)
    produced, hours = production(resolved(year.study)), HOURS_PER_DAY * read.study.rules.days_in_year
    per_kilowatt = costs.per_power(1.0)
    rows: Rows = []
    for unit, energy, capacity in zip(
        produced.units, produced.energies, produced.mean_capacities, strict=True
    ):
        factor = 100 * energy / (capacity * hours) if capacity else ""
        price = float(f"{unit.variable_cost / per_kilowatt:.14g}")
        rows.append(
            [unit.name, unit.capacity, unit.count, energy, factor, energy * unit.variable_cost, price]
        )
    unserved = produced.unserved * costs.per_power(options.voll)
    capacity = math.fsum(produced.mean_capacities)
    factor = 100 * math.fsum(produced.energies) / (capacity * hours) if capacity else ""
    footer: Rows = [
        [text("costs.not_served"), "", "", produced.unserved, "", unserved, options.voll],
        [text("costs.total"), "", "", produced.demand, factor, produced.variable_cost + unserved],
    ]
    rows[0] += warning_cells(year.warnings)
    headings = {
        "name": text("planning.name"),
        "capacity": heading("summary.capacity", read.power_unit),
        "count": text("planning.count"),
        "energy": heading("costs.expected_energy", energy_unit(read.power_unit)),
        "capacity_factor_percent": heading("costs.capacity_factor", "%"),
        "variable_cost": heading("costs.variable_cost", money_a_year(costs.currency)),
        "cost_per_kwh": heading("costs.per_kwh", costs.currency),
    }
    return ResultTable(headings | warning_headings(), rows, footer, summed=("energy", "variable_cost"))


def money_a_year(currency: str) -> str:
    return text("costs.money_a_year", currency=currency) if currency else text("costs.a_year")


def with_costs(years: list[Year], costs: Prices) -> list[Year]:
    """The years with their units' costs, and the warnings that `costs` has so far, which these add to."""
    by_source: dict[int, list[tuple[float, float]]] = {}
    for source in {id(year.source): year.source for year in years}.values():
        if source.fleet is None or source.fleet.units[0].is_whole_fleet:
            raise InputError("engine.needs_unit_list")
        studies = [year.study for year in years if year.source is source]
        serving = {row for s in studies for row, unit in enumerate(s.units) if range(*service_days(s, unit))}
        variable = costs.of(source.fleet, "variable_cost", serving)
        fixed = costs.of(source.fleet, "fixed_cost")
        by_source[id(source)] = list(zip(variable, fixed, strict=True))
    costs.doubt_outliers(years[0].options)
    load = years[0].study.load
    if isinstance(load, LoadSeries) and (load.interval_hours or 0) >= HOURS_PER_DAY:
        costs.log.add("warning", Message("costs.daily_peaks"))
    costed = []
    for year in years:
        each = zip(year.study.units, by_source[id(year.source)], strict=True)
        units = tuple(
            replace(unit, variable_cost=variable, fixed_cost=fixed) for unit, (variable, fixed) in each
        )
        warnings = [*warnings_of(costs.log), *year.warnings]
        costed.append(year._replace(study=replace(year.study, units=units), warnings=warnings))
    return costed
