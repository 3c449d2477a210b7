"""Years and scenarios side by side, and the outlook."""

from collections.abc import Iterator
from statistics import fmean

from lolp_xl.engine.numerics.cache import kept
from lolp_xl.engine.system import Method
from lolp_xl.engine.work import paced
from lolp_xl.files.cells import Cell, Rows, Table
from lolp_xl.functions.arguments import STUDY
from lolp_xl.functions.declare import Argument, Help, worksheet_function
from lolp_xl.functions.planning.columns import (
    Judged,
    by_method,
    methods_shown,
    warning_cells,
    warning_headings,
)
from lolp_xl.functions.planning.cost import with_costs
from lolp_xl.functions.planning.scenarios import scenarios_of
from lolp_xl.functions.planning.yearly import BY_TYPE, YearResult, by_type, percent, with_kinds
from lolp_xl.functions.planning.years import Inputs
from lolp_xl.functions.results import ResultTable, heading
from lolp_xl.functions.warnings import heeded_log, note_warnings
from lolp_xl.messages import text
from lolp_xl.tables.log import Log, Scope
from lolp_xl.tables.options import Options
from lolp_xl.tables.planning.prices import Prices

FORECAST = Argument(
    "forecast",
    Help(
        en="Optional. The load forecast with its heading row: year, peak, and perhaps energy and scenario.",
        id="Opsional. Prakiraan beban beserta baris judulnya: tahun, beban puncak, dan (opsional) energi "
        "dan skenario.",
    ),
    optional=True,
)


@worksheet_function(
    Help(
        en="A row for each year and scenario, with the capacity lacking and the first year that fails. A "
        "forecast or growth=5% makes it an outlook. result=balance gives the yearly neraca daya.",
        id="Satu baris untuk tiap tahun dan skenario, dengan kekurangan daya dan tahun pertama yang tidak "
        "memenuhi. Prakiraan atau pertumbuhan=5% menjadikannya proyeksi. hasil=neraca memberi neraca daya.",
    ),
    *STUDY,
    FORECAST,
)
def LOLP_COMPARE(
    units: Table, load: Table, options: Options, schedule: Table | None, forecast: Table | None
) -> ResultTable:
    inputs, needs_costs = Inputs.of(units, load, options, schedule, forecast), options.result == "energy"
    results, power_unit = _results(inputs, needs_costs)
    note_warnings(warning for result in results for warning in result.warnings)
    if options.result in BY_TYPE:
        return by_type(results, options, power_unit)

    first = text("planning.years_ahead" if any(result.year == 0 for result in results) else "planning.year")
    headings = {"year": first, "scenario": text("planning.scenario")}
    headings |= Judged.headings(options.method, power_unit)
    further = {
        "margin_needed_percent": by_method("outlook.margin_needed", "exact", options.method, "%"),
        "lacking": by_method("outlook.lacking", "exact", options.method, power_unit),
        "gross_peak": heading("outlook.gross_peak", power_unit),
    }
    rows: Rows = [
        [
            "" if result.year is None else result.year,
            result.scenario,
            *result.judged.cells(),
            percent(result.margin_needed),
            result.lacking,
            result.peak,
            *warning_cells(result.warnings),
            *result.judged.day_cells(result.year),
        ]
        for result in paced(results)
    ]
    footer: Rows = []
    for scenario in dict.fromkeys(result.scenario for result in results):
        years = {r.year: r.judged for r in results if r.scenario == scenario and r.year is not None}
        footer += _summary(scenario, years, options.method) if len(years) > 1 else ()
    further |= warning_headings() | Judged.day_headings(power_unit)
    return ResultTable(headings | further, rows, footer, needed_columns=len(headings))


@kept(room=1, key=Inputs.key)  # a workbook shows one outlook in several forms
def _results(inputs: Inputs, needs_costs: bool) -> tuple[list[YearResult], str]:
    """Every year of every scenario, and the unit of power."""
    results = []
    with heeded_log(inputs.purpose | Scope.COSTS if needs_costs else inputs.purpose) as log:
        scenarios = scenarios_of(inputs, log)
        power_unit = scenarios[0].years[0].source.power_unit
        for name, _, years in scenarios:
            prices = Prices(power_unit, log.fresh())
            results += [
                (name, year) for year in with_kinds(with_costs(years, prices) if needs_costs else years)
            ]
            log.take_in(Log(prices.log.at("question")))
    return [YearResult.of(name, year) for name, year in results], power_unit


def _summary(scenario: str, years: dict[int, Judged], chosen: Method) -> Iterator[list[Cell]]:
    """The means stand under their columns. They get no verdict, since the limit holds for every year."""
    figures = [(y.chosen.lolp, y.chosen.lole_days, y.chosen.lolh_hours, y.eens) for y in years.values()]
    exact: list[Cell] = ["", "", "", fmean(year.exact.lole_days for year in years.values())]
    means = map(fmean, zip(*figures, strict=True))
    yield [text("planning.mean"), scenario, "", "", "", *means, *(exact if chosen != "exact" else ())]
    for method in methods_shown(chosen):
        outcomes = {year: j.exact if method == "exact" else j.chosen for year, j in years.items()}
        failing: Iterator[Cell] = (year for year, outcome in outcomes.items() if not outcome.meets_criterion)
        yield [
            by_method("planning.first_failing", method, chosen),
            scenario,
            next(failing, text("planning.none")),
        ]
