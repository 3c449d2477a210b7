"""The workbook's checks on itself. While one fails, its message stands in place of every result."""

import re
from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import quote_sheetname

from lolp_xl.messages import text
from lolp_xl.tables.load.timeline import DIP, SPIKE
from lolp_xl.tables.log import Entry
from lolp_xl.tables.options import Options
from lolp_xl.tables.options.answers import Topic
from lolp_xl.tables.schema.phrases import STATISTIC, SUM
from lolp_xl.workbooks.common import theme
from lolp_xl.workbooks.common.book import Book, Sheet, literal
from lolp_xl.workbooks.common.input_sheets import sheet_name
from lolp_xl.workbooks.common.option_rows import option_label
from lolp_xl.workbooks.names import input_name
from lolp_xl.workbooks.plain import example_data, warnings
from lolp_xl.workbooks.plain.cells import (
    FIRST_ROW,
    INPUT_HEADING,
    Check,
    add_sheet,
    check,
    first_true,
    headings,
    live,
    words,
)
from lolp_xl.workbooks.plain.input_tables import LOAD_NAMES, PREFIXES, table_name
from lolp_xl.workbooks.plain.layout import Room
from lolp_xl.workbooks.plain.live_tables import LiveStudy, LiveTable
from lolp_xl.workbooks.plain.loads import VALUE_FAULTS
from lolp_xl.workbooks.plain.settings import (
    a_year,
    filled_below_heading,
    is_accepted,
    option_is,
    weight_choices,
)
from lolp_xl.workbooks.plain.start import AMOUNTS, CHOICES, option_names

_MOST_DIGITS_LOST = 7
_FEWEST_FOR_A_SPIKE = 5
_FAR_BELOW, _FAR_ABOVE = 0.002, 100  # the peak over the capacity, at which one must be in another unit


def write(
    book: Book, study: LiveStudy, room: Room, of_carried: Sequence[Check], as_written: Sequence[Entry]
) -> None:
    sheet = add_sheet(book, "checks", [50, 11, 60], tab="check")
    headings(sheet, [text(f"plain_checks.{key}") for key in ("what", "holds", "cure")])
    sheet.raw.set_row(FIRST_ROW - 1, 20)
    # Each stage is calculated only if those before it hold, and each ends in a cell that says so.
    stages = {
        "Input_is_right": [
            *_of_options(study.options),
            *_of_load(room),
            *_of_units(study.units, room),
            *_of_table(study.schedule, room.schedule_rows),
            *of_carried,
        ],
        "Fleet_is_right": _of_fleet(room),
        "": [*_of_odd_loads(), *_of_result(room)],
    }
    if room.has_example:
        example_data.write(sheet)
        stages["Input_is_right"].append(example_data.check())
    checks = [each for stage in stages.values() for each in stage]
    for row, each in enumerate(checks, FIRST_ROW):
        _write_check(sheet, row, *each)
    first, last, no = FIRST_ROW + 1, FIRST_ROW + len(checks), words("plain_checks.no")
    for word, look in ((words("plain_checks.yes"), theme.GOOD), (no, theme.BAD)):
        sheet.highlight((FIRST_ROW, 1, last - 1, 1), f"{{cell}}={word}", look)

    outcomes, end = {}, FIRST_ROW
    for name, stage in stages.items():
        end += len(stage)
        outcomes[name] = f"COUNTIF(B{first}:B{end},{no})=0"
    position = f"MATCH({no},B{first}:B{last},0)"
    outcomes["Problem"] = (
        f'IF({outcomes.pop("")},"",{words("plain_checks.no_result")}&" "&INDEX(C{first}:C{last},{position}))'
    )
    below = warnings.write(sheet, last + 1, as_written, room.has_example)
    sheet.prints(below - 1, 2)
    sheet.raw.fit_to_pages(1, 1)
    for row, (name, formula) in enumerate(outcomes.items(), below + 1):
        sheet.put(row, 0, name, "hint")
        book.name(name, sheet.live(row, 2, 2, live(formula), "hint", align="left").formula)


def _write_check(sheet: Sheet, row: int, key: str, test: str, message: str) -> None:
    yes, no = words("plain_checks.yes"), words("plain_checks.no")
    look: dict[str, Any] = {"text_wrap": True, "valign": "vcenter", "font_size": 9}
    sheet.raw.set_row(row, 24)
    sheet.put(row, 0, text(f"plain_checks.check_{key}"), "label", **look)
    sheet.live(row, 1, 1, live(f"IF(IFERROR({test},FALSE),{yes},{no})"), "label", align="center", **look)
    cure = live(f'IF(B{row + 1}={yes},"",IFERROR({message},A{row + 1}))')
    sheet.live(row, 2, 2, cure, "status", bold=False, font_size=8)


def _of_options(options: Options) -> list[Check]:
    def known(name: str) -> str:
        return f'OR(Option_{name}="",{option_is(name, *CHOICES[name])})'

    chosen = [known(name) for name in ("method", "basis", "ties")]
    chosen.append(
        f'OR(Option_weights="",Option_weights="scaled",Option_weights={literal(weight_choices()[0])},Is_raw)'
    )
    amounts = [f'OR(Option_{name}="",N(Option_{name})>0)' for name in AMOUNTS]
    is_year = "AND(N(Option_year)>=1900,N(Option_year)<=2200,YEAR(First_date)=Option_year)"
    block, labels = input_name("options"), [*map(option_label, option_names(options))]
    is_kept = [f"INDEX({block},{row},1)={literal(label)}" for row, label in enumerate(labels, 1)]
    lost = first_true(
        ((f"NOT({kept})", literal(label)) for kept, label in zip(is_kept, labels, strict=True)),
        literal(labels[-1]),
    )
    return [
        check("labels", f"AND({','.join(is_kept)},ROWS({block})={len(labels)})", label=lost),
        check("choices", f"AND({','.join(chosen)})"),
        check("criterion", f"OR({known('criterion')},N(Option_criterion)>0)"),
        check("amounts", f"AND({','.join(amounts)},N(Option_days)<=366)"),
        check("year", f'IF(Option_year="",TRUE,{is_year})'),
    ]


def _no_more_headings(role: str, columns: int) -> str:
    """A column that is added, such as a scenario, would count in `lolp run` and not here."""
    return f"COUNTA({quote_sheetname(sheet_name(role))}!${INPUT_HEADING}:${INPUT_HEADING})<={columns}"


def _of_table(listed: LiveTable, rows: int) -> list[Check]:
    """Its headings, each of its rows, and that nothing stands past its room or beside it."""
    role, columns = listed.role, listed.columns
    table, prefix = table_name(role), PREFIXES[role]
    same = [
        f"INDEX({table},{INPUT_HEADING},{at})={literal(column.look.heading)}"
        if key != "capacity"
        else "Capacity_kind>0"
        for at, (key, column) in enumerate(columns.items(), 1)
    ]
    above = "+".join(f"COUNTA(INDEX({table},{row},0))" for row in range(1, INPUT_HEADING + 1))
    wrong, sheet = f"MATCH(1,{prefix}_is_wrong,0)", literal(sheet_name(role))
    place = {"sheet": sheet, "row": f"INDEX({prefix}_row,{wrong})", "fault": f"INDEX({prefix}_fault,{wrong})"}
    return [
        (
            f"{role}_headings",
            f"AND({','.join(same)},{_no_more_headings(role, len(columns))})",
            words("plain_checks.fails_headings", sheet=sheet),
        ),
        (f"{role}_rows", f"SUM({prefix}_is_wrong)=0", words("plain_checks.fails_row", **place)),
        (
            f"{role}_room",
            f"COUNTA({table})={above}+SUM({prefix}_cells)",
            words("plain_checks.fails_room", sheet=sheet, last=rows + INPUT_HEADING),
        ),
        (f"{role}_beside", f'COUNTIF(Beside_{role},"?*")=0', words("plain_checks.fails_beside", sheet=sheet)),
    ]


def _of_units(units: LiveTable, room: Room) -> list[Check]:
    share = "Load_highest*Load_scale/Listed_capacity"
    return [
        *_of_table(units, room.unit_rows),
        check("states", "MIN(Row_running)>-1E-12"),
        check("no_units", "SUM(Row_units)>0"),
        check("scale", f"AND({share}>{_FAR_BELOW},{share}<{_FAR_ABOVE})"),
    ]


def _labelled_totals() -> str:
    """How many labels beside the loads begin as a total's does. Dates alone are not searched."""
    starts = [re.sub("[ -]", "?", word) for word in (SUM | STATISTIC).listed]
    shortest = (start for start in starts if not any(start.startswith(o) for o in starts if o != start))
    found = "+".join(f'COUNTIF(Load_dates,"{start}*")' for start in shortest)
    return f'IF({filled_below_heading("Load_dates")}=COUNTIF(Load_dates,">=0"),0,{found})'


def _of_load(room: Room) -> list[Check]:
    def of_rows(fault: str, column: str, is_used: str) -> Check:
        """Each row has one, and none stands below the last load."""
        code = -1 - VALUE_FAULTS.index(fault)
        row = f"{INPUT_HEADING}+IFERROR(MATCH({code},Value_load,0),Load_count+1)"
        no_more = (
            f'OR(NOT({is_used}),AND({filled_below_heading(column)}=Load_count,COUNTIF({column},"<0")=0))'
        )
        return check(fault, f"AND(COUNTIF(Value_load,{code})=0,{no_more})", row=row)

    output = f"INDEX(Load_output,{INPUT_HEADING})={words('plain.column_output')}"
    last = f"N(INDEX(Loads,{INPUT_HEADING}+Load_count))"
    is_sum = f"AND(Load_count>3,{last}>0,ABS(2*{last}-SUM(Loads))<1E-6*{last})"
    a_period = f"OR(Days_covered=1,{a_year('Days_covered')})"
    near_one = "OR(Is_raw,ABS(SUM(Load_weights)-1)<=0.01+1E-12)"
    weights = f"SUM(Load_weights)>0,IF(Weight_kind<3,{a_period},{near_one}),NOT(Has_output)"
    needs_days = f"OR(Is_NERC,{option_is('basis', 'peak')})"
    from_midnight = "First_moment-First_date<=1/Level_size+1E-6"
    return [
        check(
            "load_headings",
            f"AND(Load_kind>0,Weight_kind>0,{output},{_no_more_headings('load', len(LOAD_NAMES))})",
        ),
        check("totals", f"AND({_labelled_totals()}=0,NOT(IFERROR({is_sum},FALSE)))"),
        of_rows("value", "Loads", "TRUE"),
        check("no_load", "Load_highest>0"),
        of_rows("date", "Load_dates", "Has_dates"),
        check("midnight", f"OR(NOT(Has_dates),{from_midnight})"),
        of_rows("weight", "Load_weights", "Has_classes"),
        of_rows("output", "Load_output", "Has_output"),
        check("classes", f"IF(Has_classes,AND({weights}),TRUE)"),
        check("interval", f'OR(Has_classes,Per_day>0,AND(Option_interval="",NOT({needs_days})))'),
        check(
            "load_room",
            f"AND(Level_count<={room.days},Load_count<={room.loads})",
            days=room.days,
            values=room.loads,
        ),
    ]


def _of_odd_loads() -> list[Check]:
    """What the engine asks about too. The option `accept` confirms it."""

    def loads(first: str, last: str) -> str:
        return f"INDEX(Loads,{INPUT_HEADING}+{first}):INDEX(Loads,{INPUT_HEADING}+{last})"

    def odd_row(own: str, one: str, other: str) -> str:
        is_spike = f"({own}>={SPIKE}*{one})*({own}>={SPIKE}*{other})"
        is_dip = f"({own}>0)*({DIP}*{own}<={one})*({DIP}*{own}<={other})"
        return f"SUMPRODUCT(MAX(({one}>0)*({other}>0)*({is_spike}+{is_dip})*ROW({own})))"

    inner = (loads(str(first), f"Load_count-{3 - first}") for first in (2, 1, 3))
    at_the_ends = (("1", "2", "3"), ("Load_count", "Load_count-1", "Load_count-2"))
    rows = [odd_row(*inner), *(odd_row(*(loads(at, at) for at in end)) for end in at_the_ends)]
    # IronCalc cannot multiply such ranges. It only gives the saved values, which the engine has passed.
    row = f"IFERROR(MAX({','.join(rows)}),0)"
    is_spared = (
        f"OR(NOT(Fleet_is_right),Has_classes,Load_count<{_FEWEST_FOR_A_SPIKE},{is_accepted(Topic.SPIKES)})"
    )
    few_zeros = "COUNTIF(Day_peak,0)<=MAX(1,ROUND(Day_count/366,0))"
    return [
        check("spikes", f"IF({is_spared},TRUE,{row}=0)", row=row, word=literal(str(Topic.SPIKES))),
        check(
            "zeros", f"OR(Per_day=0,{few_zeros},{is_accepted(Topic.ZEROS)})", word=literal(str(Topic.ZEROS))
        ),
    ]


def _of_fleet(room: Room) -> list[Check]:
    last_key = "MAX(Units_keys,Schedule_keys)"
    fits = f"AND(MAX(Fleet_changes_so_far)<={room.changes},OR(NOT(Input_is_right),MAX(Fleet_key)={last_key}))"
    return [
        check("change_room", fits, room=room.changes),
        check("at_once", f"MAX(Fleet_deratings)<={room.at_once}", room=room.at_once),
        check("calendar", "OR(Per_day>0,NOT(Fleet_changes))"),
        check(
            "unstable",
            f"MAX(Change_digits)<{_MOST_DIGITS_LOST}",
            name="INDEX(Change_name,MATCH(MAX(Change_digits),Change_digits,0))",
        ),
    ]


def _of_result(room: Room) -> list[Check]:
    """A formula that was typed over shows in a sum that no longer comes out."""
    whole = ["ISNUMBER(Sum_of_days)", "ISNUMBER(Grid_error)", "OR(Grid_rows=0,MAX(Grid_above)<1+1E-6)"]
    if room.step_rows:
        whole += [
            "OR(Table_rows=0,ABS(SUM(Probability)-1)<1E-9)",
            "OR(NOT(Is_listed),ABS(SUM(Exact_days)-Sum_of_days)<1E-6*(1+Sum_of_days))",
        ]
    return [
        check("cumulative", "OR(Is_listed,NOT(Is_cumulative),NOT(Fleet_is_right))"),
        check("sum", f"IF(Fleet_is_right,AND({','.join(whole)}),TRUE)"),
    ]
