"""Each row of the unit list and of the schedule as it is read, and what is wrong with it."""

from lolp_xl.messages import catalogue, text
from lolp_xl.tables.parsing.dates import DAY_SECONDS
from lolp_xl.tables.schedule.spans import LAST_MINUTE
from lolp_xl.tables.schema.phrases import STATISTIC, SUM, is_total_label
from lolp_xl.tables.units.rates import AGREEMENT, HOUR_PAIRS, LEAST_DIFFERENCE
from lolp_xl.workbooks.common import theme
from lolp_xl.workbooks.common.book import Book, Sheet, literal
from lolp_xl.workbooks.plain import row_edits
from lolp_xl.workbooks.plain.cells import (
    FIRST_ROW,
    INPUT_HEADING,
    ROW,
    Worked,
    first_true,
    name_block,
    words,
    write_table,
)
from lolp_xl.workbooks.plain.input_tables import PREFIXES, table_name
from lolp_xl.workbooks.plain.known_words import says_counts
from lolp_xl.workbooks.plain.layout import Room
from lolp_xl.workbooks.plain.live_tables import LiveStudy, LiveTable, Use

KEY = 1000
"""A day times KEY, plus a row's number, sorts by day and then by row."""


def on_step(power: str) -> str:
    return f'IF(Option_step="",{power},ROUND(ROUND({power}/Option_step,9),0)*Option_step)'


def write(book: Book, study: LiveStudy, room: Room) -> None:
    for key, columns, rows in (
        ("units", _unit_columns(study.units, room.deratings), room.unit_rows),
        ("schedule", _schedule_columns(study.schedule), room.schedule_rows),
    ):
        columns = [column._replace(heading=column.heading or _heading(column.key)) for column in columns]
        sheet = write_table(book, key, columns, rows, printed_to="running" if key == "units" else "")
        name_block(sheet, f"{key.title()}_keys", columns, ("first_key", "last_key"), rows)
        _colour_faults(sheet, [column.key for column in columns].index("fault"), rows)


def _heading(key: str) -> str:
    return text(f"sharing.row_{key}") if f"row_{key}" in catalogue("sharing") else ""


def _colour_faults(sheet: Sheet, column: int, rows: int) -> None:
    sheet.highlight((FIRST_ROW, column, FIRST_ROW + rows - 1, column), '{cell}<>""', theme.BAD)


def _as_typed(listed: LiveTable) -> list[Worked]:
    """The input sheet's row and its followed cells. An error value becomes "?", which fails a test."""
    table, prefix, row = table_name(listed.role), PREFIXES[listed.role], f"{ROW}+{INPUT_HEADING}"
    columns = [Worked("row", f'IF(COUNTA(INDEX({table},{row},0))=0,"",{row})', f"{prefix}_row", width=7)]
    for key in listed.keys(Use.FOLLOWED):
        cell, look = row_edits.typed(listed, key), listed.columns[key].look
        is_text = look.kind == "text"
        read = f'TRIM({cell}&"")' if is_text else f'IF({cell}="","",{cell})'
        number, width = ("", look.width) if is_text else (look.number, 12)
        columns.append(
            Worked(key, f'IFERROR({read},"?")', f"{prefix}_{key}", number, '""', look.heading, width)
        )
    numbers = (f"LN(1+ABS(N([{column.key}])))*SQRT({at})" for at, column in enumerate(columns[2:], 2))
    return [
        *columns,
        Worked("cells", f"COUNTA(INDEX({table},[row],0))", f"{prefix}_cells", width=7),
        Worked("mark", f"({'+'.join(numbers)}+[is_out])*SQRT([row])", f"{prefix}_mark", "0.000", width=9),
    ]


def _faults(listed: LiveTable, wrong: dict[str, str]) -> list[Worked]:
    """The first of the tests that holds gives its words. A row that does not count has no faults."""
    prefix = PREFIXES[listed.role]
    fault = first_true(
        [
            ("[fixed_edits]>0", words("sharing.cannot_follow")),
            ("[is_out]=1", '""'),
            (f'NOT(OR([answer]="",{says_counts("[answer]")}))', words("sharing.bad_answer")),
            *((test, words(f"plain_checks.row_{key}")) for key, test in wrong.items()),
            (
                "[asks]=1",
                words("sharing.answer_it", question="[question]", cell=row_edits.answer_cell(listed)),
            ),
        ],
        '""',
    )
    return [
        Worked("fault", fault, f"{prefix}_fault", width=16),
        Worked("is_wrong", 'IF([fault]="",0,1)', f"{prefix}_is_wrong", width=7),
    ]


def _amount(cell: str, test: str) -> str:
    return f"AND(ISNUMBER({cell}),N({cell}){test})"


def _is_day(cell: str, *, or_year: bool) -> str:
    """A day's number, perhaps a year, or a date."""
    whole = f"AND(N({cell})>=1,N({cell})<={2200 if or_year else 1899},N({cell})=INT(N({cell})))"
    return f"OR({whole},AND(N({cell})>=10000,N({cell})<110000))"


def _seconds(cell: str) -> str:
    """Since midnight."""
    return f"ROUND({DAY_SECONDS}*MOD(N({cell}),1),0)"


def _study_day(cell: str) -> str:
    """From 1."""
    return f"IF({cell}<1900,{cell},IF({cell}<10000,DATE({cell},1,1),INT({cell}))-First_date+1)"


def _if_right(formula: str) -> str:
    return f'IF([fault]="",{formula},0)'


def _if_counted(formula: str) -> str:
    return f'IF(AND([fault]="",[is_out]=0),{formula},0)'


def _keys(row: str) -> list[Worked]:
    """The days of the study on which the row changes the fleet."""
    key = f'IF(AND([first]<[after],{{0}}<=Day_count),{{0}}*{KEY}+{row},"")'
    return [Worked("first_key", key.format("[first]")), Worked("last_key", key.format("[after]"))]


def _names_a_total() -> str:
    """A word for a sum may stand anywhere. Most statistics must be the whole name: "Energi 1" is a unit."""
    telling = [word for word in (SUM | STATISTIC).listed if is_total_label(f"{word} PLTD")]
    within = (f'ISNUMBER(SEARCH(" {word} "," "&[name]&" "))' for word in telling)
    statistics = literal(f"|{'|'.join(STATISTIC.listed).lower()}|")
    return ",".join([*within, f'ISNUMBER(FIND("|"&LOWER([name])&"|",{statistics}))'])


def _are_hours(pair: str) -> str:
    return f"AND(COUNT({pair})=2,MIN({pair})>=0,SUM({pair})>0)"


def _unit_columns(listed: LiveTable, deratings: int) -> list[Worked]:
    levels = range(1, deratings + 1)
    pairs_of_hours = [(down, up) for down, up in HOUR_PAIRS if down in listed.columns]
    shares = [(_are_hours(f"[{down}:{up}]"), f"[{down}]/([{down}]+[{up}])") for down, up in pairs_of_hours]
    from_hours = f"OR({','.join(is_given for is_given, _ in shares)})"
    running = "-".join(["1", "[used_rate]", *(f"N([chance_{n}])" for n in levels)])
    is_sum = f"AND({ROW}>2,ABS(N([capacity])-N([so_far^]))<=1E-9*N([capacity]))"
    wrong = {
        "total": f'OR(AND([is_new]=1,OR({_names_a_total()})),AND([name]="",[name^]<>"",{is_sum}))',
        "capacity": f"NOT({_amount('[capacity]', '>0')})",
        "rounded_away": f"IFERROR({on_step('[capacity]')}=0,FALSE)",
        "count": f'NOT(OR([count]="",AND({_amount("[count]", ">=0")},N([count])=INT(N([count])))))',
        "rate": f'NOT(IF([rate]="",{from_hours},AND({_amount("[rate]", ">=0")},N([rate])<=1)))',
        "day": "NOT(AND({}))".format(
            ",".join(f'OR({day}="",{_is_day(day, or_year=True)})' for day in ("[in_service]", "[retired]"))
        ),
        "year": "AND(First_date=0,MAX(N([in_service]),N([retired]))>=1900)",
        "retired": f'IF(OR([in_service]="",[retired]=""),FALSE,'
        f"{_study_day('[retired]')}<={_study_day('[in_service]')})",
    }
    if deratings:
        pairs = (
            f'OR({size}&{chance}="",AND({_amount(size, ">0")},{size}<=[capacity],{_amount(chance, ">=0")}))'
            for size, chance in ((f"[derating_{n}]", f"[chance_{n}]") for n in levels)
        )
        wrong["derating"] = f"NOT(AND({','.join(pairs)}))"
    disagreeing = (
        f"IF({is_given},AND({share}>0,ABS(N([rate])-{share})>MAX({AGREEMENT}*N([rate]),{LEAST_DIFFERENCE})),FALSE)"
        for is_given, share in shares
    )
    rate_keys = ["rate", *(key for pair in pairs_of_hours for key in pair)]
    wrong["disagree"] = f'AND([rate]<>"",{row_edits.count(listed, rate_keys)}>0,OR({",".join(disagreeing)}))'
    rate = f"""IF([rate]="",{first_true(shares, "0")},N([rate]))"""
    first = f'IF([in_service]="",1,MAX(1,{_study_day("[in_service]")}))'
    after = f'IF([retired]="",Day_count+1,{_study_day("[retired]")})'
    has_few_hours = 'AND([rate]="",ISNUMBER([service_hours]),N([service_hours])<=24)'
    asked = row_edits.unit_questions() | {"sum": f"AND([is_new]=1,{is_sum})"}
    return [
        *_as_typed(listed),
        *_faults(listed, wrong),
        Worked("used_count", _if_counted('IF([count]="",1,[count])'), "Row_units", spare="0"),
        Worked("used_capacity", _if_right("N([capacity])"), "Row_size", spare="0"),
        Worked("used_rate", _if_right(rate), "Row_FOR", theme.PROBABILITY, "0"),
        Worked("running", _if_counted(running), "Row_running", theme.PROBABILITY, "0"),
        Worked("so_far", "N([so_far^])+[used_count]*[used_capacity]", spare="N([so_far^])"),
        Worked("first", _if_counted(first), "Row_first"),
        Worked("after", _if_counted(after), "Row_after"),
        *_keys(ROW),
        Worked("doubt", _if_counted(f"IF({has_few_hours},1,0)"), "Row_doubt"),
        *row_edits.asking(listed, asked),
        *row_edits.of_units(listed),
    ]


def _schedule_columns(listed: LiveTable) -> list[Worked]:
    size, begins, ends = "INDEX(Row_size,[unit])", _seconds("[start]"), _seconds("[end]")
    wrong = {
        "name": 'OR([name]="",[found]=0)',
        "which_unit": "[found]>1",
        "days": f"NOT(AND({_is_day('[start]', or_year=False)},{_is_day('[end]', or_year=False)}))",
        "year": "AND(First_date=0,MAX([start:end])>=1900)",
        "clock": f"AND(Per_day>1,OR({begins}>0,AND({ends}>0,{ends}<{LAST_MINUTE})))",
        "ends_early": f"{_study_day('[end]')}<{_study_day('[start]')}",
        "lost": f'NOT(OR([derating]="",AND({_amount("[derating]", ">0")},N([derating])<={size})))',
    }
    others_out = 'COUNTIFS(Plan_unit,[unit],Plan_lost,0,Plan_first,"<="&[first],Plan_after,">"&[first])'
    doubts = [("[first]>=[after]", "1"), (f"AND([lost]=0,{others_out}>INDEX(Row_units,[unit]))", "2")]
    return [
        *_as_typed(listed),
        Worked("found", "SUMPRODUCT(--(Row_name=[name]))"),
        Worked("unit", f"SUMPRODUCT((Row_name=[name])*(ROW(Row_name)-{FIRST_ROW}))", "Plan_unit", spare="0"),
        *_faults(listed, wrong),
        Worked("first", _if_counted(f"MAX(1,{_study_day('[start]')})"), "Plan_first", spare="0"),
        Worked("after", _if_counted(f"MIN(Day_count,{_study_day('[end]')})+1"), "Plan_after", spare="0"),
        Worked("lost", _if_counted(f"IF(N([derating])<{size},N([derating]),0)"), "Plan_lost", spare="0"),
        *_keys("[unit]"),
        Worked("order", f'IF([first]<[after],[first]*{KEY}+{ROW},"")', "Plan_order"),
        Worked("doubt", _if_counted(first_true(doubts, "0")), "Plan_doubt"),
        *row_edits.asking(listed, row_edits.schedule_questions()),
        *row_edits.of_schedule(listed),
    ]
