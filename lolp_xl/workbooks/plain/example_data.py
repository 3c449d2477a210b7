"""The rules of tables/study/example.py as formulas, for a workbook that is written with the example."""

from collections.abc import Sequence

from lolp_xl.engine.system import Study
from lolp_xl.tables.log import Entry, Kind
from lolp_xl.tables.options.answers import Topic
from lolp_xl.tables.study.example import (
    FEWEST_IN_COLUMN,
    FEWEST_LOADS,
    LOADS_BY_CHANCE,
    SMALL_EDIT,
    ExampleUnit,
    example_load,
    example_units,
    is_example_load,
)
from lolp_xl.workbooks.common.book import Live, Sheet, literal
from lolp_xl.workbooks.common.input_sheets import sheet_name
from lolp_xl.workbooks.plain.cells import INPUT_HEADING, figure, first_true, letter, live, words
from lolp_xl.workbooks.plain.settings import is_accepted

IS_EXAMPLE = "Is_example"
"""The name of a cell that is TRUE while the units and the load are both the example's."""

_FIRST_COLUMN = 12  # of the hidden ones, well clear of what the sheet shows


def holds_example(study: Study, warnings: Sequence[Entry]) -> bool:
    """As formulas can know it: they see a load that has grown as the user's own."""
    return any(entry.kind is Kind.EXAMPLE for entry in warnings) and is_example_load(study.load.values)


def check() -> tuple[str, str, str]:
    """In the form of checks.py."""
    units, load = literal(sheet_name("units")), literal(sheet_name("load"))
    column = (
        f"IF(Example_capacities_stay,{words('study.of_capacity')},{words('study.of_forced_outage_rate')})"
    )
    last = figure(str(example_load()[-1]), 3)
    cases = {
        "AND(Example_rows>0,NOT(Has_example_units))": words(
            "study.example_units_left",
            place=units,
            count="Example_rows",
            name="INDEX(Example_name,MATCH(1,Example_is_there,0))",
        ),
        "AND(Example_rows=0,OR(Example_capacities_stay,Example_rates_stay))": words(
            "study.example_column_left", table=units, column=column
        ),
        "Has_example_loads_left": words("study.example_loads_left", table=load, last=last),
        "Has_example_units": words("study.example_units", table=units),
        "Has_example_load": words("study.example_load", table=load),
    }
    is_meant = is_accepted(Topic.EXAMPLE)
    message = first_true(cases.items(), '""') + '&" "&' + words("study.example_cure")
    return "example", f"OR({IS_EXAMPLE},{is_meant},NOT(OR({','.join(cases)})))", message


def warning() -> Live:
    return live(f'IF(AND(Problem="",{IS_EXAMPLE}),{words("study.example")},"")')


def write(sheet: Sheet) -> None:
    """The example's figures, and what is left of them, in hidden columns."""
    columns = _of_units() | _of_load()
    for column, (name, cells) in enumerate(columns.items(), _FIRST_COLUMN):
        for row, cell in enumerate(cells):
            sheet.live(row, column, column, cell)
        sheet.book.name(name, sheet.ref(0, column, len(cells) - 1, column))
    last = _FIRST_COLUMN + len(columns)
    for row, (name, formula) in enumerate(_findings().items()):
        sheet.book.name(name, sheet.live(row, last, last, live(f"IFERROR({formula},FALSE)")).formula)
    sheet.raw.set_column(f"{letter(_FIRST_COLUMN)}:{letter(last)}", None, None, {"hidden": True})


def _of_units() -> dict[str, list[Live]]:
    """A row for each of the example's units."""
    units = list(example_units().values())

    def with_either_capacity(formula: str, unit: ExampleUnit) -> str:
        sizes = (unit.capacity, unit.installed)
        return "+".join(
            formula.format(f"Row_name,{literal(unit.name)},Row_size,{size}", size) for size in sizes
        )

    def in_its_row(column: str, figures: list[float]) -> list[Live]:
        """1 if the user's row has this figure, -1 if another, and 0 if it is empty."""
        return [
            live(f"IF(INDEX(Row_size,{row})=0,0,IF(INDEX({column},{row})={figure},1,-1))")
            for row, figure in enumerate(figures, 1)
        ]

    return {
        "Example_name": [Live("", unit.name) for unit in units],
        "Example_is_there": [live(f"MIN(1,{with_either_capacity('COUNTIFS({})', unit)})") for unit in units],
        "Example_size": [live(with_either_capacity("SUMIFS(Row_units,{})*{}", unit)) for unit in units],
        "Example_same_capacity": in_its_row("Row_size", [unit.capacity for unit in units]),
        "Example_same_rate": in_its_row("Row_FOR", [unit.forced_outage_rate for unit in units]),
    }


def _of_load() -> dict[str, list[Live]]:
    values = example_load().tolist()
    rows = range(1, len(values) + SMALL_EDIT + 1)
    return {
        "Example_typed": [live(f"IFERROR(N(INDEX(Loads,{INPUT_HEADING + row})),0)") for row in rows],
        "Example_same_load": [
            live(f"IF(INDEX(Example_typed,{row})={value},1,0)") for row, value in enumerate(values, 1)
        ],
        "Example_load_found": [live(f"COUNTIF(Example_typed,{value})") for value in sorted(set(values))],
    }


def _findings() -> dict[str, str]:
    def stays(column: str) -> str:
        return f"AND(MIN({column})>=0,SUM({column})>={FEWEST_IN_COLUMN})"

    others = '(COUNTIF(Row_size,">0")-Example_rows)'
    is_named = ",".join(f"ISNUMBER(MATCH(INDEX(Row_name,{row}),Example_name,0))" for row in (1, 2))
    added = "SUMPRODUCT(Row_size,Row_units)-SUM(Example_size)"
    capacity = round(sum(unit.capacity for unit in example_units().values()), 6)
    holds_last = f"INDEX(Loads,{INPUT_HEADING}+COUNT(Loads))={example_load()[-1]}"
    return {
        "Example_rows": "SUM(Example_is_there)",
        "Example_capacities_stay": stays("Example_same_capacity"),
        "Example_rates_stay": stays("Example_same_rate"),
        "Has_example_units": f"AND(OR({others}=0,{is_named}),{others}<={SMALL_EDIT},{others}<Example_rows,"
        f"{added}<={capacity})",
        "Has_example_load": f"AND(COUNT(Loads)<=ROWS(Example_typed),"
        f'COUNT(Loads)-SUM(Example_load_found)<={SMALL_EDIT},COUNTIF(Example_load_found,">0")>={FEWEST_LOADS})',
        "Has_example_loads_left": "AND(NOT(Has_example_load),"
        f"OR({holds_last},SUM(Example_same_load)>{LOADS_BY_CHANCE}))",
        IS_EXAMPLE: "AND(Has_example_units,Has_example_load)",
    }
