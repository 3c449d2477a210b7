"""The manager's report as formulas: the page to sign, the monthly balance and the overhauls."""

from collections.abc import Mapping, Sequence

from lolp_xl.functions.results import ResultTable
from lolp_xl.functions.study.questions import Line
from lolp_xl.messages import Message, text
from lolp_xl.workbooks.common.book import Book, Live, literal
from lolp_xl.workbooks.common.inputs import WorkbookInputs
from lolp_xl.workbooks.common.report import CHART_AXES, Figure, Report
from lolp_xl.workbooks.plain import answers_page, chart_points, dated, warnings
from lolp_xl.workbooks.plain.cells import NO_RESULT, array, figure, first_true, live, words
from lolp_xl.workbooks.plain.layout import Room
from lolp_xl.workbooks.plain.rows_read import KEY
from lolp_xl.workbooks.plain.settings import under_limit

RESULT_NAMES = {
    "lole_days": "Result_lole",
    "criterion_days": "Result_limit",
    "lolp_percent": "Result_lolp_percent",
    "lolh_hours": "Result_lolh",
    "eens": "Result_eens",
    "method": "Result_method",
    "basis": "Result_basis",
    "lole_on_peaks_days": "Result_on_peaks",
    "exact_lole_days": "Result_exact",
    "capacity": "Result_capacity",
    "peak": "Result_peak",
    "reserve": "Result_reserve",
    "margin_percent": "Result_margin",
    "largest_unit": "Result_largest",
    "after_one_loss": "Result_one_loss",
    "after_two_losses": "Result_two_losses",
}
"""By LOLP_SUMMARY's keys, the defined names of the figures."""

POWER_UNIT = live("Power_unit")
_WARNINGS_SHOWN = 8


def write(
    book: Book,
    inputs: WorkbookInputs,
    room: Room,
    remarks: Sequence[Message],
    answers: Sequence[Line],
    results: Mapping[str, ResultTable],
    marks: dated.Marks,
) -> Report:
    remarks = [*remarks, *answers_page.notes(answers)]
    report = Report(book, inputs.cells)
    *charts, risk = chart_points.live_ranges(room)
    axes = [text(label) for label in CHART_AXES.values()]
    notes = [*map(live, _notes()), *(Live("", str(remark)) for remark in remarks)]
    cells = report.front_page(_verdict(), _alarm(), _figures(), notes, charts, axes, (charts[0], risk))
    book.name("Result_verdict", cells["verdict"])
    months = range(1, room.days * 12 // 366 + 2)
    report.monthly_balance([_month(number) for number in months], POWER_UNIT)
    report.overhauls([_overhaul(number) for number in range(1, room.schedule_rows + 1)], POWER_UNIT)
    dated.write(book, report, results, dated.note(marks), POWER_UNIT)
    answers_page.write(report, answers)
    return report


def _verdict() -> Live:
    cases = {
        'Problem<>""': "plain.no_verdict",
        "Is_too_near": "plain.too_near",
        under_limit("Result_judged"): "results.meets",
    }
    return live(first_true(((test, words(key)) for test, key in cases.items()), words("results.fails")))


def _alarm() -> Live:
    """What stands between the figures and the verdict."""
    approximate = [
        ("Is_too_near", words("plain.why_too_near")),
        ("AND(Is_approximate,NOT(Is_rough))", words("plain.approximate")),
    ]
    count = words("plain.warnings", count="Warning_count", gravest=warnings.nth(1))
    parts = first_true(approximate, '""'), f'IF(Warning_count=0,"",{count})'
    return live(f'IF(Problem="",TRIM({parts[0]}&" "&{parts[1]}),Problem)')


def _figures() -> dict[str, Figure]:
    days, per_year = Live("", text("results.days_a_year")), literal(text("results.energy_a_year", unit=""))
    units = {
        **dict.fromkeys(("lole_days", "criterion_days", "lole_on_peaks_days", "exact_lole_days"), days),
        **dict.fromkeys(("lolp_percent", "margin_percent"), Live("", "%")),
        "lolh_hours": Live("", text("results.hours_a_year")),
        "eens": live(f'IF(Power_unit="",{words("results.unstated_energy")},Power_unit&{per_year})'),
    }
    only_if = {"lole_on_peaks_days": "AND(Per_day>1,Every_value)", "exact_lole_days": "Is_cumulative"}
    return {
        key: Figure(
            live(f'IF({only_if[key]},{name},"")' if key in only_if else name), units.get(key, POWER_UNIT)
        )
        for key, name in RESULT_NAMES.items()
    }


def _notes() -> list[str]:
    def note(condition: str, key: str, otherwise: str = "", **formulas: object) -> str:
        other = words(otherwise) if otherwise else '""'
        return f'IF(Problem="",IF({condition},{words(key, **formulas)},{other}),"")'

    def power(formula: str, decimals: str = "IF(Result_peak<100,3,1)") -> str:
        return f'TRIM({figure(formula, decimals)}&" "&Power_unit)'

    date, months = "INDEX(Day_date,Tightest_day)", array(text("dates.months_short").split())
    named = f'DAY({date})&" "&INDEX({months},1,MONTH({date}))&" "&YEAR({date})'
    tightest = {
        "day": f"IF(First_date=0,{words('plain.day_number', number='Tightest_day')},{named})",
        "peak": power("INDEX(Day_peak,Tightest_day)"),
    }
    label = literal(f"{text('summary.level_warning')}: ")
    return [
        # The first warning stands under the verdict.
        *(f'IF(Warning_count<{n},"",{label}&{warnings.nth(n)})' for n in range(2, _WARNINGS_SHOWN + 1)),
        note(f"Warning_count>{_WARNINGS_SHOWN}", "plain.more_warnings"),
        note("Is_cumulative", "summary.method_cumulative", "summary.method_exact"),
        note(
            "Is_approximate",
            "plain.note_grid",
            step=power("Grid_step", "MAX(0,2-INT(LOG10(Grid_step)))"),
        ),
        note("Ties_lose", "summary.ties_loss", "summary.ties_ok"),
        note("AND(Per_day>0,NOT(Every_value))", "summary.peak_all_day"),
        note("AND(Is_NERC,Per_day>0)", "summary.nerc"),
        note("AND(Is_NERC,Has_classes)", "summary.nerc_as_given"),
        note('Option_peak<>""', "plain.note_scaled"),
        note("Has_output", "plain.note_output"),
        note('Option_step<>""', "plain.note_rounded"),
        note("Fleet_changes", "plain.note_fleet_changes", **tightest),
        note("COUNT(Plan_order)>0", "summary.independent", "summary.no_schedule"),
    ]


def _month(number: int) -> dict[str, Live]:
    last_day = f'COUNTIF(Day_month,"<={number}")'
    day = f"INDEX(Day_tightest,{last_day})"
    keys = ("installed", "maintenance", "derating", "supply", "peak", "reserve", "status")
    formulas = {
        "month": f"DATE(YEAR(First_date),MONTH(First_date)+{number - 1},1)",
        **{key: f"INDEX(Day_{key},{day})" for key in keys},
        "highest_peak": f"INDEX(Day_highest,{last_day})",
        "lole_days": f"IF(Is_cumulative,{NO_RESULT},SUMIF(Day_month,{number},Day_lole))",
    }
    return {key: live(f'IF({number}>Month_count,"",{formula})') for key, formula in formulas.items()}


def _overhaul(number: int) -> dict[str, Live]:
    """By its first day."""

    def own(column: str) -> str:
        return f"INDEX(Plan_{column},MOD(SMALL(Plan_order,{number}),{KEY}))"

    formulas = {
        **{key: own(key) for key in ("name", "start", "end")},
        "capacity_out": f"IF({own('lost')}>0,{own('lost')},INDEX(Row_size,{own('unit')}))",
        "kind": f"IF({own('lost')}>0,{words('report.derating')},{words('report.overhaul')})",
    }
    return {key: live(f'IF({number}>Overhaul_count,"",{formula})') for key, formula in formulas.items()}
