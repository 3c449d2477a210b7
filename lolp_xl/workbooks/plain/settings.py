"""The sheet Reading: a named cell for each thing that other formulas ask, and for each result."""

from lolp_xl.messages import catalogue, text
from lolp_xl.tables.options import Options
from lolp_xl.tables.options.answers import Topic
from lolp_xl.workbooks.common.book import Book, literal
from lolp_xl.workbooks.common.option_rows import option_cell
from lolp_xl.workbooks.plain import grid
from lolp_xl.workbooks.plain.cells import (
    FIRST_ROW,
    INPUT_HEADING,
    NO_RESULT,
    add_sheet,
    array,
    headings,
    live,
    words,
)
from lolp_xl.workbooks.plain.input_tables import POWER_UNITS, power_headings, weight_headings
from lolp_xl.workbooks.plain.layout import PER_DAY, Room

NUDGE = "1E-13"
"""Above the noise of arithmetic, and within the 15 digits that COUNTIF is given."""


def option_is(name: str, *choices: str) -> str:
    """The word in the workbook's language, or in English."""
    spellings = dict.fromkeys(word for c in choices for word in (text(f"workbook.choice_{c}").lower(), c))
    return f"ISNUMBER(MATCH(Option_{name},{array(spellings)},0))"


def is_accepted(topic: Topic) -> str:
    """Arguments for OR: the option `accept` names the topic, in either language."""
    spellings = catalogue("accept")[topic.value].values()
    return ",".join(f"ISNUMBER(SEARCH({literal(word)},Option_accept))" for word in spellings)


def a_year(days: str) -> str:
    return f"AND({days}>=360,{days}<=366)"


def under_limit(days: str) -> str:
    """Reaching the limit, to within rounding, fails."""
    return f"{days}<Limit_days*(1-1E-12)"


def filled_below_heading(column: str) -> str:
    above = ",".join(f"INDEX({column},{row})" for row in range(1, INPUT_HEADING + 1))
    return f'(COUNTIF({column},"<>")-COUNTA({above}))'  # on a whole column, COUNTA is slow in IronCalc


def write(book: Book, room: Room, options: Options, other_edits: str) -> None:
    """`other_edits` is a formula that counts the edits of what no formula calculates with."""
    sheet = add_sheet(book, "settings", [24, 18, 90], tab="check")
    headings(sheet, [text("plain_working.settings_name"), text("working.value"), text("summary.remark")])
    sheet.raw.set_row(FIRST_ROW - 1, 20)
    sheet.raw.hide()
    parts = (
        _of_options(),
        _of_load(),
        _of_time(room, options),
        _of_fleet(room, other_edits),
        grid.settings(room),
        _results(room),
    )
    for row, (name, formula) in enumerate((item for part in parts for item in part.items()), FIRST_ROW):
        sheet.put(row, 0, name, "label")
        book.name(name, sheet.live(row, 1, 1, live(formula), "label", align="right").formula)
        meaning = "result" if name.startswith("Result_") else name.lower().rstrip("_0123456789")
        sheet.put(row, 2, text(f"plain_working.is_{meaning}"), "label", indent=1)


def _of_options() -> dict[str, str]:
    return {
        "Is_cumulative": option_is("method", "cumulative", "cholesky"),
        "Is_NERC": option_is("criterion", "nerc"),
        "Limit_days": "IF(ISNUMBER(Option_criterion),Option_criterion,IF(Is_NERC,0.1,1))",
        "Ties_lose": option_is("ties", "loss"),
        "Load_test": 'IF(Ties_lose,">=",">")',
        "Load_nudge": f"IF(Ties_lose,1-{NUDGE},1+{NUDGE})",
        "Tie_nudge": "(Load_nudge-1)*Listed_capacity",
    }


def _of_load() -> dict[str, str]:
    def kind(cell: str, choices: list[str]) -> str:
        return f"IFERROR(MATCH({cell},{array(choices)},0),0)"

    unstated = len(POWER_UNITS)
    stated = f"MAX(1,IF(Capacity_kind={unstated},Load_kind,Capacity_kind))"
    return {
        "Capacity_kind": kind(f"INDEX(Unit_table,{INPUT_HEADING},2)", power_headings("capacity")),
        "Load_kind": kind(f"INDEX(Loads,{INPUT_HEADING})", power_headings("load")),
        "Weight_kind": kind(f"INDEX(Load_weights,{INPUT_HEADING})", weight_headings()),
        "Power_unit": f"INDEX({array(POWER_UNITS)},1,{stated})",
        "Load_count": filled_below_heading("Loads"),
        "Load_highest": "MAX(Value_load)",
        "Load_unit": f"IF(MAX(Capacity_kind,Load_kind)={unstated},1,1000^(Load_kind-Capacity_kind))",
        "Load_scale": 'IF(Option_peak="",Load_unit,IFERROR(Option_peak/Load_highest,1))',
        "Has_classes": f"{filled_below_heading('Load_weights')}>0",
        "Has_output": f"{filled_below_heading('Load_output')}>0",
        "Has_dates": 'COUNTIF(Load_dates,">10000")>0',
    }


def _of_time(room: Room, options: Options) -> dict[str, str]:
    by_count = "+".join(
        f"IF(AND({a_year(f'Load_count/{each}')},MOD(Load_count,{each})=0),{each},0)"
        for each in PER_DAY.values()
    )
    first, second = (f"IFERROR(N(INDEX(Load_dates,{INPUT_HEADING + row})),0)" for row in (1, 2))
    by_dates = "IF(First_gap=0,COUNTIF(Load_dates,First_moment),MAX(1,ROUND(1/First_gap,0)))"
    intervals = {text(f"workbook.choice_{name}"): each for name, each in PER_DAY.items()} | PER_DAY
    if options.interval_hours:
        intervals[str(option_cell(options, "interval"))] = round(24 / options.interval_hours)
    chosen = f"INDEX({array(intervals.values())},1,MATCH(Option_interval,{array(intervals)},0))"
    per_day = f'IF(Option_interval<>"",{chosen},IF(Has_dates,{by_dates},{by_count}))'
    new_year = "IFERROR(IF(N(Option_year)>0,DATE(Option_year,1,1),0),0)"
    of_classes = "ROUND(SUM(Load_weights)*CHOOSE(Weight_kind,1,1/24,0),6)"
    total_weight = "IF(AND(Weight_kind=3,Is_raw),1,SUM(Load_weights))"
    return {
        "First_moment": first,
        "First_gap": f"{second}-First_moment",
        "First_date": f"IF(Has_dates,INT(First_moment+1E-6),{new_year})",
        "Per_day": f"IFERROR(IF(Has_classes,0,{per_day}),0)",
        "Has_times": "AND(Per_day>1,First_gap<>0)",
        "Level_size": f"IF(Per_day>0,Per_day,IF(Has_classes,1,MAX(1,ROUNDUP(Load_count/{room.days},0))))",
        "Level_count": "ROUNDUP(Load_count/Level_size,0)",
        "Days_covered": f"IFERROR(IF(Has_classes,{of_classes},IF(Per_day>0,Level_count,0)),0)",
        "Days_in_year": f"IF(N(Option_days)>0,Option_days,IF({a_year('Days_covered')},Days_covered,365))",
        "Day_count": "IF(Per_day>0,Level_count,ROUNDUP(Days_in_year,0))",
        "Every_value": f"NOT(OR(Has_classes,Per_day=1,{option_is('basis', 'peak')}))",
        "Is_raw": f'OR(Option_weights="raw",Option_weights={literal(weight_choices()[1])})',
        "Days_per_value": "IFERROR(Days_in_year/Load_count,0)",
        "Days_per_level": f"IFERROR(Days_in_year/IF(Has_classes,{total_weight},Level_count),0)",
    }


def weight_choices() -> list[str]:
    return [str(option_cell(Options(weights=choice), "weights")) for choice in ("scaled", "raw")]


def _of_fleet(room: Room, other_edits: str) -> dict[str, str]:
    """While a check fails there is no load and no table, so that no sheet shows a wrong number."""
    first_day = "COUNTIF(Change_day,1)"
    listed = {"Is_listed": "FALSE"}
    if room.step_rows:
        fits = f"AND(Fleet_is_right,{first_day}<{len(room.step_rows)},SUMIF(Change_day,1,Change_is_long)=0)"
        rows = "COUNT(INDEX(Step_tables,0,2*Unit_count-1))"
        listed = {
            "Unit_count": f"IF({fits},{first_day},0)",
            "Table_rows": f"IF(OR(Unit_count=0,SUM(Step_is_short)>0),0,{rows})",
            "Is_listed": "AND(Table_rows>0,Unit_count=Change_count)",
        }
    marks = f"SUM(Row_mark)+SQRT(2)*SUM(Plan_mark)+SQRT(7)*({other_edits})"
    rules = "Limit_days+PI()*Ties_lose+EXP(1)*Every_value+SQRT(5)*Is_cumulative+N(Option_step)+Days_in_year"
    return {
        "Listed_capacity": "SUMPRODUCT(Row_units,Row_size)",
        "Change_count": f"MIN({room.changes},MAX(Fleet_changes_so_far))",
        "Fleet_changes": f"Change_count>{first_day}",
        **listed,
        "Value_count": "IF(Fleet_is_right,Load_count,0)",
        "Lowest_load": "IF(Every_value,MIN(Net_loads),MIN(Day_peak))",
        "Tightest_day": "IFERROR(MATCH(MIN(Day_reserve),Day_reserve,0),1)",
        "Tightest_fleet_day": "IF(Per_day>0,Tightest_day,1)",
        "Peak_day": "IFERROR(ROUNDUP(MATCH(Load_highest,Value_load,0)/Level_size,0),1)",
        "Mark_of_tables": f"{marks}+{rules}+LN(1+First_date)",
        "Mark_of_load": "SUM(Net_loads)+SQRT(2)*SUM(Value_peak)+SUMPRODUCT(Day_energy,Days_so_far)",
    }


def _day_name(number: str) -> str:
    """As the engine words it, in the workbook's language on any PC."""
    date, months = f"(First_date+{number}-1)", array(text("dates.months_short").split())
    dated = f'DAY({date})&" "&INDEX({months},1,MONTH({date}))&" "&YEAR({date})'
    numbered = words("summary.day_number", number=number)
    return f"IF(Per_day=0,{words('summary.no_day')},IF(First_date=0,{numbered},{dated}))"


def _results(room: Room) -> dict[str, str]:
    on_grid = "24*IF(Every_value,SUM(Value_shortfall)*Days_per_value,SUMPRODUCT(Day_shortfall,Day_days))"
    on_peaks, eens, cumulative = "SUM(Day_on_peak)", on_grid, NO_RESULT
    if room.step_rows:
        by_cumulative = "SUMPRODUCT(Cumulative,Days_on_levels,--(Probability<>0))"
        on_peaks = f"IF(Is_cumulative,{by_cumulative},{on_peaks})"
        eens = f"IF(Is_listed,SUM(Unserved),{on_grid})"
        cumulative = f"IF(Is_listed,SUM(Cumulative_days),{NO_RESULT})"
    basis = f"IF(Every_value,{words('summary.basis_all')},{words('summary.basis_peaks')})"
    results = {
        "exact": "Sum_of_days",
        "cumulative": cumulative,
        "lole": "IF(Is_cumulative,Result_cumulative,Result_exact)",
        "on_peaks": f"IF(Per_day>0,{on_peaks},{NO_RESULT})",
        "judged": "IF(AND(Is_NERC,Per_day>0),Result_on_peaks,Result_lole)",
        "limit": "Limit_days",
        "lolp": "Result_lole/Days_in_year",
        "lolp_percent": "100*Result_lolp",
        "lolh": "24*Result_lole",
        "eens": eens,
        "method": f'IF(Option_method="",{words("workbook.choice_exact")},Option_method)',
        "basis": f"IF(Has_classes,{words('summary.basis_classes')},{basis})",
        "capacity": "INDEX(Day_supply,Tightest_day)",
        "peak": "MAX(Day_peak)",
        "reserve": "MIN(Day_reserve)",
        "margin": f"IF(Result_peak>0,100*MIN(Day_margin),{NO_RESULT})",
        "largest": "MAX(Day_largest)",
        "one_loss": "MIN(Day_one_loss)",
        "two_losses": "MIN(Day_two_losses)",
        "tightest_day": _day_name("Tightest_day"),
        **{
            f"day_{key}": f"INDEX(Day_{key},Tightest_day)"
            for key in ("output", "largest", "one_loss", "second", "two_losses")
        },
        "day_load": "INDEX(Day_peak,Tightest_day)+Result_day_output",
        "gross_peak": "Load_highest*Load_scale",
        "peak_day": _day_name("Peak_day"),
        "days_in_year": "Days_in_year",
    }
    return {
        "Sum_of_days": "SUM(Day_lole)",
        **{f"Result_{key}": f'IF(Problem="",{formula},{NO_RESULT})' for key, formula in results.items()},
        "Month_count": 'IF(Problem="",MAX(Day_month),0)',
        "Overhaul_count": 'IF(Problem="",COUNT(Plan_order),0)',
        "Is_too_near": 'IF(Problem="",ABS(Result_judged-Limit_days)<Error_bound*Result_judged,FALSE)',
    }
