"""The numbers of a hand calculation, each with the digits that it was typed or shown with."""

import copy
import math
import re
import statistics
from collections import Counter
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import time, timedelta
from decimal import Decimal
from functools import cached_property, lru_cache

import numpy as np

from lolp_xl.audit.places import Place, cells_between
from lolp_xl.audit.read.typed_text import NUMBER, outcome_of, split_lines, with_powers
from lolp_xl.audit.roles import Reading, Role
from lolp_xl.engine.system import Floats
from lolp_xl.files.cells import Cell, Table
from lolp_xl.messages import InputError
from lolp_xl.tables.options import Options
from lolp_xl.tables.schema.headings import DATA
from lolp_xl.tables.values.numbers import Mark, Typed, parse_number
from lolp_xl.tables.values.words import is_error_value, key, quoted, tidy

Formats = Mapping[Place, str]
"""Excel number formats."""

_ARITHMETIC_NOISE = 1e-11  # what a spreadsheet's own arithmetic may be off by, relative to the result
NEAR = 0.004  # rounding on the way may cost this share
FLOAT_NOISE = 1e-9  # two ways to one number agree to this share
SUBTRACTION_NOISE = 1e-14  # what taking probabilities off 1 leaves in a spreadsheet
_TELLING = 3  # digits; among a sheet's many numbers, some will share the first two
_CHOSEN = 2e-3  # a short number with a coarser last digit was chosen, and not rounded
_UNROUNDED = 7  # digits, beyond which a number was worked out and not typed
_USUAL_MARK = 0.8  # the share of a sheet's numbers that makes a decimal mark the sheet's
_UNIT = re.compile(
    r"|%|[kmg]wh?(( ?/ ?| per )[a-z]+)?|units?|buah|(hari|days?|jam|hours?|hrs?|h|d)(( ?/ ?"
    r"| per )[a-z]+)?|menit|mnt|min(utes?)?"
)
_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')


@dataclass(frozen=True, slots=True)
class Figure:
    place: Place
    value: float
    step: float  # what one in the last digit is worth
    loose_step: float = 0.0  # the same, if fewer digits may have been meant
    unit: str = ""  # what was typed after it; with "%" the value is already a fraction
    is_shown: bool = False  # its trailing zeros are known
    column_step: float = math.inf  # that of its column, if all of it is written to the same decimals

    @property
    def tolerance(self) -> float:
        return self.step / 2 + _ARITHMETIC_NOISE * abs(self.value)

    @property
    def digits(self) -> int:
        """The significant ones, as far as they are written."""
        return len(f"{abs(self.value) / self.step:.0f}") if self.value and self.step else 0

    @property
    def is_telling(self) -> bool:
        """Whether it has too many digits to agree with another number by chance."""
        return self.digits >= _TELLING

    @property
    def hidden(self) -> float:
        """How far it may have been rounded. A whole number, or a short one such as 0.05, is exact."""
        is_exact = self.step == 1 or (not self.is_telling and self.step > _CHOSEN) or not self.value
        return 0.0 if is_exact else self.step / 2

    def fits(self, low: float, high: float | None = None) -> bool:
        """Whether this is a number from `low` to `high`, rounded to these digits."""
        return low - self.tolerance <= self.value <= (low if high is None else high) + self.tolerance


def weight_of(values: Floats, steps: Floats) -> Floats:
    """How much a hit on each number proves: from 0.1 for one digit to 1 for four or more."""
    digits = np.log10(np.maximum(np.abs(values) / np.maximum(steps, 1e-300), 1))
    return np.interp(digits, [0.75, 3], [0.1, 1])


def last_digit(value: float) -> float:
    """The step of a number that came without a format: 0.0001 for 0.4978, 1 for 360."""
    return _step_of(Decimal(f"{value:.15g}").normalize())


def _step_of(number: Decimal) -> float:
    exponent = int(number.as_tuple().exponent) or int(number.normalize().as_tuple().exponent)
    if exponent > 0:  # zeros count as digits, except in what was written like 1.48944E+13
        exponent = min(exponent, number.adjusted() - 3) if number.adjusted() >= 5 else 0
    return 10.0 ** max(exponent, -300)


def shown_step(number_format: str, value: float) -> float | None:
    """The step that an Excel format shows; None for General, text and dates."""
    pattern = _LITERALS.sub("", number_format.split(";")[0])
    digits = re.search(r"[0#,]*0(?:\.(0*)([#?]*))?([Ee][+-])?", pattern)
    if (
        digits is None
        or re.search(r"\[[<>=]", number_format)
        or re.search(r"[a-df-z/@]", pattern, re.IGNORECASE)
    ):
        return None
    decimals = len(digits[1] or "") + len(digits[2] or "") + 2 * ("%" in pattern)
    if digits[3]:
        return 10.0 ** (math.floor(math.log10(abs(value))) - decimals) if value else None
    return 10.0**-decimals


@lru_cache(maxsize=4096)
def _parsed(text: str) -> Typed | None:
    number = parse_number(outcome_of(text) or text)
    return number if number and _UNIT.fullmatch(number.unit) else None


def _marks(cells: Iterable[Cell]) -> Counter[Mark]:
    """The decimal marks that these cells prove. A row number such as "1." proves none."""
    texts = (cell for cell in cells if isinstance(cell, str) and cell.strip()[-1:] not in ".,")
    numbers = (_parsed(words) for words in texts)
    return Counter(number.mark for number in numbers if number and number.mark)


class ManualSheet:
    """One sheet of the hand calculation. Rows and columns are those of its Table."""

    def __init__(
        self,
        table: Table,
        decimal: Mark | None = None,
        formats: Formats | None = None,
        formulas: Container[Place] = (),
    ) -> None:
        rows, self._pieces = split_lines(table.rows)
        self.table = replace(table, rows=rows)
        self.height, self.width = len(rows), max(map(len, rows), default=0)
        self.decimal = decimal
        self.usual_mark: Mark | None = None  # of the workbook, for a sheet that proves none
        self.is_turned = False
        self.corrections: list[Reading] = []
        self.told: dict[Place, Role] = {}  # the role of each cell that the user has corrected
        self._formats, self._formulas = formats or {}, formulas
        self._column_marks: dict[int, Counter[Mark]] = {}
        self._other_readings: dict[Place, Figure] = {}
        self.top, self.left = table.origin or (0, 0)

    @cached_property
    def turned(self) -> "ManualSheet":
        """The same cells with rows for columns, in which a sideways table stands upright."""
        turned = copy.copy(self)
        turned.table = replace(self.table, rows=list(zip(*self.table.rows, strict=True)))
        turned.height, turned.width, turned.is_turned = self.width, self.height, True
        turned._column_marks, turned.turned = {}, self
        turned.__dict__.pop("texts", None)
        return turned

    @cached_property
    def texts(self) -> list[tuple[int, int, str]]:
        """The row, the column and the text of each cell that has words or working."""
        cells = (
            (row, at, cell) for row, cells in enumerate(self.table.rows) for at, cell in enumerate(cells)
        )
        texts = ((row, at, tidy(cell)) for row, at, cell in cells if isinstance(cell, str))
        return [(row, at, text) for row, at, text in texts if "=" in text or self.text(row, at)]

    def place(self, row: int, column: int) -> Place:
        row, column = (column, row) if self.is_turned else (row, column)
        column, piece = self._pieces.get((row, column), (column, 0))
        return Place(self.table.sheet, self.top + row, self.left + column, piece)

    def is_piece(self, row: int, column: int) -> bool:
        """Whether this is part of a pasted line."""
        return ((column, row) if self.is_turned else (row, column)) in self._pieces

    def cell(self, row: int, column: int) -> Cell:
        if 0 <= row < self.height and 0 <= column < len(self.table.rows[row]):
            return self.table.rows[row][column]
        return None

    def is_number(self, row: int, column: int) -> bool:
        cell = self.cell(row, column)
        if isinstance(cell, str):
            return _parsed(cell) is not None
        if isinstance(cell, float):
            return math.isfinite(cell)
        return isinstance(cell, int | time | timedelta) and not isinstance(cell, bool)

    def text(self, row: int, column: int) -> str:
        """The cell's words; "" for a blank, a number or an error value."""
        cell = self.cell(row, column)
        if not isinstance(cell, str) or is_error_value(cell):
            return ""
        return tidy(cell) if not _parsed(cell) or cell[:1].isalpha() else ""  # as "z = 5 / 2 = 2,5"

    def is_blank(self, row: int, column: int) -> bool:
        cell = self.cell(row, column)
        return cell is None or (isinstance(cell, str) and not tidy(cell))

    def figure(self, row: int, column: int, is_share: bool = False) -> Figure | None:
        if not self.is_number(row, column):
            return None
        cell, place = self.cell(row, column), self.place(row, column)
        if isinstance(cell, str):
            return self.figure_in(cell, row, column, is_share)
        if isinstance(cell, time):
            cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
        if isinstance(cell, timedelta):
            return Figure(place, cell.total_seconds() / 3600, 1 / 60, unit="h", is_shown=True)
        assert isinstance(cell, int | float)
        value, step = float(cell), last_digit(cell)
        number_format = self._formats.get(place, "")
        shown = shown_step(number_format, value) if number_format else None
        if shown is None:
            return Figure(place, value, step)
        # A format that leaves under three digits hides slips as well as rounding, so it excuses nothing.
        loose = shown if abs(value) >= 100 * shown else 0.0
        return Figure(place, value, min(step, shown), loose, "%" * ("%" in number_format), shown <= step)

    def readable(self, row: int, column: int) -> Figure | None:
        """As `figure`, but None where the decimal mark is in doubt."""
        with suppress(InputError):
            return self.figure(row, column)
        return None

    def figures_within(self, row: int, column: int) -> Iterator[tuple[str, Figure, str]]:
        """Each number of a sentence, with the words since the number before, and all the words after it."""
        cell = self.cell(row, column)
        words, end = with_powers(cell) if isinstance(cell, str) else "", 0
        numbers = list(re.finditer(NUMBER, words))
        marks = _marks(number[0] for number in numbers)
        for piece, number in enumerate(numbers, 1):
            mark = next(iter(marks)) if len(marks) == 1 else self.decimal or self.usual_mark
            other: Mark = "point" if mark == "comma" else "comma"
            first, second = (self.figure_in(number[0], row, column, mark=m) for m in (mark or "point", other))
            if first and second:
                place = first.place._replace(piece=piece)
                if second.value != first.value and not marks and not self.decimal:
                    self._other_readings[place] = replace(second, place=place)
                yield words[end : number.start()], replace(first, place=place), words[number.end() :]
                end = number.end()

    def other_reading(self, figure: Figure) -> tuple[Figure, ...]:
        """A number of a sentence with the other decimal mark, if nothing rules that out."""
        return (self._other_readings[figure.place],) if figure.place in self._other_readings else ()

    def figure_in(
        self, text: str, row: int, column: int, is_share: bool = False, mark: Mark | None = None
    ) -> Figure | None:
        """The number that this text, all or part of the cell's, stands for."""
        text = outcome_of(text) or text
        number = _parsed(text)
        if number is None:
            return None
        value = min(number.value("point"), number.value("comma"), key=abs)  # a share is never in thousands
        if number.is_ambiguous and not (is_share or number.unit == "%"):
            value = number.value(mark or self._mark(row, column, text))
        is_shown = int(value.as_tuple().exponent) < 0 and value.as_tuple().digits[-1] == 0
        step = 10.0 ** max(int(value.as_tuple().exponent), -300) if "e" in text.lower() else _step_of(value)
        if number.unit == "%":
            value, step = value / 100, step / 100
        # A scientific format pads with zeros a number that was rounded to so many decimals.
        loose = last_digit(float(value)) if "e" in text.lower() and abs(value) >= 1000 * step else 0.0
        loose = min(loose, 100 * step)
        return Figure(self.place(row, column), float(value), step, loose, number.unit, is_shown)

    def column(
        self, rows: Iterable[int], column: int, whole_step: float = 1.0, is_share: bool = False
    ) -> list[Figure | None]:
        """A column's figures. A sheet drops trailing zeros, so 0, 1 and 0.5 take their neighbours' digits."""
        figures = [self.figure(row, column, is_share) for row in rows]
        steps = [f.step for f in figures if f and (f.is_shown or not f.value.is_integer())]
        usual = statistics.median_high(steps) if steps else whole_step
        figures = [figure and with_digits(figure, usual) for figure in figures]
        worked_out = sum(f.place in self._formulas or f.digits > _UNROUNDED for f in figures if f)
        if 2 * worked_out > len(figures):
            figures = [figure and self._among_formulas(figure, usual) for figure in figures]
        if not steps or usual > min(steps):
            return figures
        return [replace(f, column_step=usual) if f and f.step > usual else f for f in figures]

    def _among_formulas(self, figure: Figure, usual_step: float) -> Figure:
        """A number of one or two digits among unrounded results is no rounding of one."""
        if figure.place in self._formulas or abs(figure.value) >= 100 * last_digit(figure.value):
            return figure
        return replace(figure, step=min(figure.step, usual_step), loose_step=0.0)

    @cached_property
    def marks(self) -> Counter[Mark]:
        working = (number for _, _, text in self.texts if "=" in text for number in re.findall(NUMBER, text))
        return _marks([*(cell for row in self.table.rows for cell in row), *working])

    def _mark(self, row: int, column: int, text: str) -> Mark:
        if self.decimal:
            return self.decimal
        if column not in self._column_marks:
            self._column_marks[column] = _marks(self.cell(r, column) for r in range(self.height))
        if len(self._column_marks[column]) == 1:
            return next(iter(self._column_marks[column]))
        for mark, count in self.marks.most_common(1):
            if count >= _USUAL_MARK * self.marks.total():
                return mark
        if self.usual_mark and not self.marks:
            return self.usual_mark
        _, row, column, _ = self.place(row, column)
        place = self.table.place(row - self.top, column - self.left)
        raise InputError("audit.ambiguous", place=place, typed=quoted(text))


def sheets_of(
    tables: Iterable[Table],
    options: Options,
    formats: Formats,
    formulas: Container[Place],
    corrections: Sequence[Reading] = (),
) -> list[ManualSheet]:
    """With the user's headings in place of the author's, and without what is to be ignored."""
    known = {key(name): heading for name, heading in options.headings if key(heading) != DATA}

    told = {place: each.role for each in corrections for place in cells_between(each.first, each.last)}

    def corrected(table: Table) -> Table:
        top, left = table.origin or (0, 0)
        rows = [[known.get(key(c), c) if isinstance(c, str) else c for c in row] for row in table.rows]
        for row, cells in enumerate(rows, top):
            cells[:] = [
                None if told.get(Place(table.sheet, row, at)) == Role.IGNORED else c
                for at, c in enumerate(cells, left)
            ]
        return replace(table, rows=rows)

    sheets = [
        ManualSheet(corrected(t) if known or told else t, options.decimal, formats, formulas) for t in tables
    ]
    proven = {mark for sheet in sheets for mark in sheet.marks}
    for sheet in sheets:
        sheet.usual_mark = next(iter(proven)) if len(proven) == 1 else None
        sheet.corrections = [each for each in corrections if each.first.sheet == sheet.table.sheet]
        sheet.told = {place: role for place, role in told.items() if role != Role.UNKNOWN}
    return sheets


def with_digits(figure: Figure, usual_step: float) -> Figure:
    """The figure with as many decimals as is usual around it, if it has one digit or is padded with zeros."""
    if usual_step > figure.step and figure.is_shown and last_digit(figure.value) >= usual_step:
        return replace(figure, step=usual_step)  # 6.638200E-06 in a column of ten decimals
    if figure.is_shown or usual_step >= figure.step or abs(figure.value) > 9.5 * figure.step:
        return figure
    return replace(figure, step=usual_step, loose_step=0.0 if figure.value.is_integer() else figure.step)
