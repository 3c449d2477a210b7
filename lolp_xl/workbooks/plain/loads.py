"""Each load value, and each day, against the fleet of its day."""

from lolp_xl.engine.planning.balance import STATUSES
from lolp_xl.messages import text
from lolp_xl.workbooks.common import theme
from lolp_xl.workbooks.common.book import Book
from lolp_xl.workbooks.plain import grid
from lolp_xl.workbooks.plain.cells import (
    FIRST_ROW,
    HEADING_ROW,
    INPUT_HEADING,
    ROW,
    Worked,
    array,
    first_true,
    live,
    with_unit,
    write_table,
)
from lolp_xl.workbooks.plain.input_tables import LOAD_NAMES
from lolp_xl.workbooks.plain.layout import Room

VALUE_FAULTS = ("value", "date", "weight", "output")
"""What is wrong with a row whose load the sheet Values gives as −1, −2 and so on."""

_RESERVE = "([reserve]+Tie_nudge)"
_LISTED = f"IF({_RESERVE}<0,1,IFERROR(N(INDEX(Cumulative,MATCH({_RESERVE},Outage)+1)),0))"


def write(book: Book, room: Room) -> None:
    columns = _day_columns(room)
    sheet = write_table(book, "days", columns, room.days, printed_to="probability")
    at = [column.key for column in columns].index("lole")
    sheet.span(HEADING_ROW - 1, 0, at - 1, text("working.total_exact"), "figure")
    sheet.live(HEADING_ROW - 1, at, at, live("Result_exact"), "figure", theme.DAYS)
    write_table(book, "values", _value_columns(room), room.loads)


def _probability(room: Room) -> str:
    return f"IF(Is_listed,{_LISTED},{grid.PROBABILITY})" if room.step_rows else grid.PROBABILITY


def _value_columns(room: Room) -> list[Worked]:
    """Few columns and short formulas, since these rows take much of the time in which the workbook opens."""
    date, load, weight, output = (f"INDEX({name},ROW()-{FIRST_ROW - INPUT_HEADING})" for name in LOAD_NAMES)
    day, place_in_day = f"INT((ROW()-{FIRST_ROW + 1})/Level_size)", f"MOD(ROW()-{FIRST_ROW + 1},Level_size)"
    by_time = f"ABS(({date}-First_moment)*Level_size-ROW()+{FIRST_ROW + 1})<0.4"
    is_right = [
        f"IF(ISNUMBER({load}),{load}>=0,FALSE)",
        f"IF(Has_dates,IFERROR(IF(Has_times,{by_time},INT({date}+1E-6)=First_date+{day}),FALSE),TRUE)",
        f"OR(NOT(Has_classes),ISNUMBER({weight}))",
        f"OR(NOT(Has_output),ISNUMBER({output}))",
    ]
    checked = first_true(((f"NOT({test})", str(-code)) for code, test in enumerate(is_right, 1)), load)
    net = f"[load]*Load_scale-IF(Has_output,{output}*Load_unit,0)"

    def lookup(key: str, formula: str, name: str = "") -> Worked:
        return Worked(key, formula, name, needs="reserve")

    return [
        Worked("load", f'IF({ROW}>Load_count,"",{checked})', "Value_load"),
        Worked("net", f'IF(Value_count>0,{net},"")', "Net_loads"),
        Worked("peak", f"IF({place_in_day}=0,[net],MAX([peak^],[net]))", "Value_peak", needs="net"),
        Worked(
            "reserve", f'IF(Every_value,INDEX(Day_supply,{day}+1)-[net],"")', "Value_reserve", needs="net"
        ),
        lookup("column", f"INDEX(Day_column,{day}+1)"),
        lookup("place", grid.place(_RESERVE)),
        lookup("so_far", f"N([so_far^])+{_probability(room)}", "Value_so_far"),
        lookup(
            "shortfall", f"IF(Is_listed,0,{grid.shortfall('([so_far]-N([so_far^]))')})", "Value_shortfall"
        ),
        *(lookup(f"bend_{n}", f"IF(Is_approximate,{grid.bend(n - 2)},0)", f"Value_bend_{n}") for n in (1, 2)),
    ]


def _day_columns(room: Room) -> list[Worked]:
    """A row is a day, a class of load, or, if the interval is unknown, a run of values."""
    day = "IF(Per_day>0,[number],1)"
    last_value = "MIN(Load_count,[number]*Level_size)"
    statuses = array(text(f"planning.status_{status}") for status in STATUSES)
    is_tighter = (
        "OR([grade]>INDEX(Day_grade,{0}),AND([grade]=INDEX(Day_grade,{0}),[reserve]<INDEX(Day_reserve,{0})))"
    )
    month = "12*(YEAR([date])-YEAR(First_date))+MONTH([date])-MONTH(First_date)+1"

    def total(key: str) -> str:
        return f'ROUND(SUMIFS(Fleet_{key},Fleet_day,"<="&{day},Fleet_until,">"&{day}),9)'

    def largest(rank: int) -> str:
        return f"SUMPRODUCT(LARGE((Fleet_day<={day})*(Fleet_until>{day})*Fleet_largest,{rank}))"

    def power(key: str, formula: str, label: str = "") -> Worked:
        heading = with_unit(label or f"plain_working.days_{key}")
        return Worked(key, formula, f"Day_{key}", theme.ROUNDED_POWER, heading=heading)

    def of_fleet(key: str, formula: str) -> str:
        return f"IF([column]=[column^],[{key}^],{formula})"

    weight = f"IF(Has_classes,INDEX(Load_weights,{INPUT_HEADING}+[number]),1)"
    earlier = "([number]-1)*Level_size"
    at_peak = f"MATCH([peak],INDEX(Net_loads,{earlier}+1):INDEX(Net_loads,{last_value}),0)"
    output = f"INDEX(Load_output,{INPUT_HEADING}+{earlier}+{at_peak})*Load_unit"
    before = "IF([number]=1,0,INDEX(Value_so_far,([number]-1)*Level_size))"
    lole = f"IF(Every_value,(INDEX(Value_so_far,{last_value})-{before})*Days_per_value,[on_peak])"
    return [
        Worked("number", f'IF(OR(Value_count=0,{ROW}>Level_count),"",{ROW})', width=7),
        Worked("date", 'IF(AND(Per_day>0,First_date>0),First_date+[number]-1,"")', "Day_date", theme.DATE),
        power("installed", total("installed"), "report.installed"),
        power("maintenance", total("maintenance"), "report.maintenance"),
        power("derating", "ROUND([installed]-[maintenance]-[supply],9)", "report.derating"),
        power("supply", total("supply"), "report.supply"),
        power("peak", f"INDEX(Value_peak,{last_value})", "summary.peak"),
        power("reserve", "ROUND([supply]-[peak],9)", "summary.reserve"),
        power("largest", of_fleet("largest", largest(1)), "summary.largest"),
        Worked("status", f"INDEX({statuses},1,[grade])", "Day_status", heading=text("planning.status")),
        Worked("lole", lole, "Day_lole", theme.DAYS),
        Worked("probability", _probability(room), number=theme.PROBABILITY),
        Worked("days", f"{weight}*Days_per_level", "Day_days"),
        Worked("on_peak", "[probability]*[days]", "Day_on_peak", theme.DAYS, "0"),
        Worked(
            "shortfall", f"IF(Is_listed,0,{grid.shortfall('[probability]')})", "Day_shortfall", theme.DAYS
        ),
        Worked("energy", "[peak]*[days]", "Day_energy"),
        Worked("so_far", "N([so_far^])+[days]", "Days_so_far"),
        Worked("margin", 'IF([peak]>0,[reserve]/[peak],"")', "Day_margin", theme.PERCENT),
        power("output", f"IF(Has_output,{output},0)", "summary.output"),
        power("second", of_fleet("second", largest(2))),
        power("one_loss", "ROUND([reserve]-[largest],9)", "summary.one_loss"),
        power("two_losses", "ROUND([one_loss]-[second],9)", "summary.two_losses"),
        Worked("grade", "IF([reserve]<0,3,IF([one_loss]<0,2,1))", "Day_grade"),
        Worked("month", f'IF([date]="","",{month})', "Day_month"),
        Worked(
            "tightest",
            f"IF([month]<>[month^],[number],IF({is_tighter.format('[tightest^]')},[number],[tightest^]))",
            "Day_tightest",
        ),
        Worked("highest", "IF([month]<>[month^],[peak],MAX([peak],[highest^]))", "Day_highest"),
        Worked("column", f'COUNTIF(Change_day,"<="&{day})+1', "Day_column"),
        Worked("place", grid.place(_RESERVE), "Day_place", spare="0"),
        *(
            Worked(f"bend_{n}", f"IF(Is_approximate,{grid.bend(n - 3)},0)", f"Day_bend_{n}")
            for n in range(1, 5)
        ),
    ]
