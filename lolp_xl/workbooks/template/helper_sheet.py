"""The hidden sheet: how far each input reaches, the options of each call, and the charts' points."""

import operator
from collections.abc import Sequence
from functools import cached_property
from typing import Literal

from lolp_xl.engine.limits import MAX_SHEET_COLUMNS, MAX_SHEET_ROWS
from lolp_xl.files.cells import Cell, Rows, Table
from lolp_xl.functions.declare import ERROR_PREFIX
from lolp_xl.messages import text
from lolp_xl.workbooks.common.book import Book, Live, as_passed, literal, words_around
from lolp_xl.workbooks.common.option_rows import option_label
from lolp_xl.workbooks.names import TYPED_OPTIONS
from lolp_xl.workbooks.template.ranges import OptionSet, Source

FIRST_ROW = 3


class HelperSheet:
    def __init__(self, book: Book) -> None:
        self.sheet = book.add_sheet(
            text("template.helper_sheet"),
            text("template.helper_title"),
            text("template.helper_hint"),
            tab="check",
        )
        self.sheet.raw.hide()
        self.sheet.raw.set_column(0, 1023, 16)
        self._next_column = 0

    def take(self, label: str, columns: int = 1) -> int:
        """Reserve columns, from FIRST_ROW down. Returns the first."""
        first = self._next_column
        self._next_column += columns
        self.sheet.put(FIRST_ROW - 1, first, label, "input_heading", bg_color="#E4E7EB")
        return first

    def column(self, label: str, cells: Sequence[tuple[str, Cell]]) -> str:
        """A column of formulas, each with its value. Returns its reference."""
        at = self.take(label)
        for row, (formula, value) in enumerate(cells, FIRST_ROW):
            self.sheet.formula(row, at, formula, value)
        return self.sheet.ref(FIRST_ROW, at, FIRST_ROW + len(cells) - 1)

    def cell(self, label: str, cell: Live) -> Live:
        """A formula that others use, in a cell of its own."""
        return Live(self.column(label, [cell]), cell.value)

    def cells(self, label: str, cells: Sequence[Live]) -> list[Live]:
        """A `column`, as a reference to each of its cells."""
        at = self.take(label)
        return [self.sheet.live(row, at, at, cell, "result") for row, cell in enumerate(cells, FIRST_ROW)]

    def running(self, label: str, parts: Sequence[Live], sign: Literal["+", "&"]) -> list[Live]:
        """A column that adds up these numbers, or joins these texts, row by row."""
        at, totals = self.take(label), list[Live]()
        for row, part in enumerate(parts, FIRST_ROW):
            if totals:
                part = Live(f"{totals[-1]}{sign}{part}", operator.add(totals[-1].value, part.value))
            totals.append(self.sheet.live(row, at, at, part, "result"))
        return totals

    @cached_property
    def options_failure(self) -> Live:
        """Names an error value among the start sheet's options. A function would name its hidden copy."""
        start, base = TYPED_OPTIONS, MAX_SHEET_COLUMNS + 1
        last = self.cell(
            start, Live(f"SUMPRODUCT(MAX(ISERROR({start})*(ROW({start})*{base}+COLUMN({start}))))", 0)
        )
        address = Live(f"ADDRESS(INT({last}/{base}),MOD({last},{base}),4)", "")
        words = words_around(
            "template.option_error", sheet=Live("", text("workbook.start_sheet")), cell=address
        )
        return self.cell(start, Live(f'IF({last}>0,{literal(ERROR_PREFIX)}&{words},"")', ""))

    def used_part(self, name: str, table: Table) -> str:
        """A formula for the cells of a whole sheet from A1 to the last row and column that hold anything.

        No function of Excel 2016 finds them quickly, so each is found by halving, one COUNTA a step.
        """
        filled = [
            (r, c) for r, row in enumerate(table.rows) for c, cell in enumerate(row) if cell is not None
        ]
        last_row, last_column = (max((place[axis] for place in filled), default=0) + 1 for axis in (0, 1))
        corner = f"INDEX({name},ROWS({name}),COLUMNS({name}))"
        rows = self._halving(name, MAX_SHEET_ROWS, last_row, f"INDEX({name},{{}},1):{corner}")
        columns = self._halving(name, MAX_SHEET_COLUMNS, last_column, f"INDEX({name},1,{{}}):{corner}")
        # Two rows at least: Calc would pass one blank cell as a zero.
        return f"INDEX({name},1,1):INDEX({name},MAX(2,{rows}),{columns})"

    def _halving(self, label: str, limit: int, last: int, from_there_on: str) -> str:
        at, reached, reference = self.take(label), 1, "1"
        for row, power in enumerate(reversed(range(limit.bit_length() - 1)), FIRST_ROW):
            step = 2**power
            reached += step * (reached + step <= last)
            formula = f"{reference}+IF(COUNTA({from_there_on.format(f'{reference}+{step}')})>0,{step},0)"
            reference = self.sheet.formula(row, at, formula, reached)
        return reference


_ROWS_TO_INSERT = 8

Link = tuple[str, Cell]
"""A formula, or none for a constant, and its value."""


def write_call_options(
    helper: HelperSheet, name: str, start_rows: Rows, options: OptionSet, answers: Live
) -> Source:
    left_out = list(dict.fromkeys(word for key in options.without for word in (option_label(key), key)))
    links = _links_to_start(start_rows, left_out, helper.options_failure)
    links += [[answers, ("", None)]]
    links += [[("", own.name), (f'IF({own.ref}="","",{own.ref})', own.value)] for own in options.cells]
    links += [[("", option), ("", value)] for option, value in options.fixed]
    sheet, left = helper.sheet, helper.take(name, 2)
    for row, pair in enumerate(links, FIRST_ROW):
        for column, (formula, value) in enumerate(pair, left):
            if formula:
                sheet.formula(row, column, formula, value)
            else:
                sheet.put(row, column, value)
    sheet.book.name(name, sheet.ref(FIRST_ROW, left, FIRST_ROW + len(links) - 1, left + 1))
    return Source(
        name, as_passed([[value for _, value in pair] for pair in links], sheet.name, FIRST_ROW, left)
    )


def _links_to_start(rows: Rows, left_out: list[str], failure: Live) -> list[list[Link]]:
    """By position in the named range, and with room to spare, so that rows may be deleted and inserted."""
    start = TYPED_OPTIONS
    blank: list[Cell] = [None, None]
    links = []
    for number, row in enumerate([*rows, *[blank] * _ROWS_TO_INSERT], 1):
        label, value = (f"INDEX({start},{number},{column})" for column in (1, 2))
        unused = ",".join([f'{value}=""', *(f"{label}={literal(word)}" for word in left_out)])
        formulas = (f'{label}&""', f'IF(OR({unused}),"",{value})')
        cells = (row[0], None if row[0] in left_out else row[1])
        links.append(
            [
                (f'IF(ROWS({start})<{number},"",IFERROR({f},""))', cell)
                for f, cell in zip(formulas, cells, strict=True)
            ]
        )
    # A function passes on a failure in its argument's first cell.
    first, name = links[0][0]
    links[0][0] = f"IF(LEN({failure})>0,{failure},{first})", name
    # Yet more rows make an unknown option, which is an error, so that none is dropped silently.
    too_many = f'IF(ROWS({start})>{len(links)},{literal(text("template.too_many_options"))},"")'
    return [*links, [(too_many, None), (too_many, None)]]
