"""Cuts a block into its outage tables: one for each step, period or probability column."""

import re
import statistics
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lolp_xl.audit.places import Place
from lolp_xl.audit.read.sheet import SUBTRACTION_NOISE, Figure, ManualSheet
from lolp_xl.audit.recognise.tables import CHANCES, Block, BlockColumn, flag
from lolp_xl.engine.system import Floats
from lolp_xl.tables.values.words import cell_text, is_none

# The last digit that a whole number, such as 0 or 1, is taken to have in each column.
_FEW_ROWS = 3  # in so short a table, one product alone may still be a column
_WHOLE_STEP = dict.fromkeys([*CHANCES, "half_running", "half_out", "factor"], 1e-4) | {"contribution": 0.01}
_SHARE_STEP = 0.001  # the same, for a t that is a share of the time
_TIME_SYMBOL = re.compile(r"\bt ?([0-9]+) ?= ?$")
_AFTER_PROBABILITY = ("cumulative", "half_running", "half_out", "factor", "t", "contribution")


@dataclass
class Part:
    """One outage table. Each list has an entry for each of its rows."""

    block: Block
    rows: list[int]
    columns: dict[str, BlockColumn]
    cells: dict[str, list[Figure | None]]

    @property
    def sheet(self) -> ManualSheet:
        return self.block.sheet

    @property
    def corner(self) -> Place:
        return self.sheet.place(self.rows[0], self.block.columns[0].at)

    @property
    def has_time(self) -> bool:
        return "t" in self.columns or "contribution" in self.columns

    @property
    def chance(self) -> str:
        """The column that tells the most of the probabilities."""
        return "probability" if "probability" in self.columns else "cumulative"

    @cached_property
    def flags(self) -> Floats:
        """A row for each row and a column for each unit; NaN where there is no state."""
        columns = self.block.all("flag")
        states = [[flag(self.sheet, row, column.at) for column in columns] for row in self.rows]
        return np.array(states, dtype=float).reshape(len(self.rows), len(columns))

    def figure(self, meaning: str, at: int | None) -> Figure | None:
        return self.cells[meaning][at] if at is not None and meaning in self.cells else None

    def figures(self, meaning: str) -> list[Figure]:
        return [figure for figure in self.cells.get(meaning, ()) if figure]

    def numbers(self, meaning: str, scale: float = 1.0) -> tuple[Floats, Floats]:
        """The column's values and their tolerances, divided by `scale`; NaN where there is none."""
        cells = self.cells.get(meaning) or [None] * len(self.rows)
        sizes = [scale_of(figure, scale) for figure in cells]
        pairs = [
            (f.value / s, f.tolerance / s) if f else (np.nan, np.nan)
            for f, s in zip(cells, sizes, strict=True)
        ]
        values, tolerances = np.array(pairs).T
        return values, tolerances

    def some(self, chosen: list[int]) -> "Part":
        cells = {meaning: [column[at] for at in chosen] for meaning, column in self.cells.items()}
        return replace(self, rows=[self.rows[at] for at in chosen], cells=cells)


def scale_of(figure: Figure | None, scale: float) -> float:
    """A cell with its own % sign is a fraction already, even in a column of percentages."""
    return 1.0 if figure and figure.unit == "%" else scale


def parts_of(block: Block) -> Iterator[Part]:
    all_powers = _powers(block)
    for columns in _column_sets(block):
        # Beside the steps of a recursion, the available capacity is that of the last.
        is_a_step = columns.get("probability") in block.all("probability")[:-1]
        powers = {m: c for m, c in all_powers.items() if not is_a_step or c.at < columns["probability"].at}
        cells = {meaning: _figures(block, column) for meaning, column in (powers | columns).items()}
        if len(block.rows) > _FEW_ROWS and not any(cells.get("contribution", [True, True])[1:]):
            del cells["contribution"], columns["contribution"]  # the result itself, beside the table
        whole = Part(block, block.rows, powers | columns, cells)
        if len(block.all("probability")) > 1:  # a column for each step, blank where an outage cannot be yet
            whole = whole.some([at for at, figure in enumerate(cells["probability"]) if figure])
        if whole.rows and whole.figures(whole.chance):
            yield from (_with_times_in_words(whole.some(rows)) for rows in _pieces(whole))


def _with_times_in_words(part: Part) -> Part:
    """With a t for each row from a sentence under it, such as "t1 = 0, t2 = 6 jam"."""
    below = [(row, at) for row, at, words in part.sheet.texts if row > part.rows[-1] and "=" in words]
    numbers = (each for cell in below if not part.has_time for each in part.sheet.figures_within(*cell))
    times = [(figure, after) for before, figure, after in numbers if _TIME_SYMBOL.search(before)]
    if len(times) != len(part.rows):
        return part
    column = BlockColumn(part.block.columns[-1].at, "t", times[-1][1])
    return replace(
        part, columns=part.columns | {"t": column}, cells=part.cells | {"t": [f for f, _ in times]}
    )


def _figures(block: Block, column: BlockColumn) -> list[Figure | None]:
    figures = block.figures(column, _WHOLE_STEP.get(column.meaning, 1.0))
    if column.meaning == "cumulative":
        figures = [figure and replace(figure, step=max(figure.step, SUBTRACTION_NOISE)) for figure in figures]
    if column.meaning == "t" and max((figure.value for figure in figures if figure), default=0) == 1:
        figures = block.figures(column, _SHARE_STEP)
    if column.meaning in ("t", "contribution", "outage", "available"):  # there a dash is 0
        step = min((figure.step for figure in figures if figure), default=1.0)
        for at, row in enumerate(block.rows):
            if not figures[at] and is_none(block.sheet.cell(row, column.at)):
                is_dash = not block.sheet.is_blank(row, column.at)
                figures[at] = Figure(block.sheet.place(row, column.at), 0.0, step) if is_dash else None
    return figures


def _powers(block: Block) -> dict[str, BlockColumn]:
    """The outage and available columns. One headed only "Capacity" is told by its likeliest row."""
    powers = {meaning: column for meaning in ("outage", "available") if (column := block.one(meaning))}
    chances = block.figures(block.one("cumulative") or block.one("probability"))
    for column in block.all("capacity"):
        pairs = [(p.value, f.value) for p, f in zip(chances, block.figures(column), strict=True) if p and f]
        if len({power for _, power in pairs}) > 1:
            is_outage = max(pairs)[1] < statistics.mean(power for _, power in pairs)
            powers.setdefault("outage" if is_outage else "available", column)
    return powers


def _column_sets(block: Block) -> Iterator[dict[str, BlockColumn]]:
    """Each probability column, with the columns that follow from it."""
    chances = block.all("probability")
    others = block.all(*_AFTER_PROBABILITY)
    for number, chance in enumerate(chances or [None]):
        end = chances[number + 1].at if number + 1 < len(chances) else block.sheet.width
        following = [c for c in others if c.at < end and (number == 0 or (chance and c.at > chance.at))]
        following.sort(key=lambda column: bool(chance and column.at < chance.at))
        columns = {column.meaning: column for column in reversed(following)}
        yield columns | ({"probability": chance} if chance else {})


def _pieces(part: Part) -> list[list[int]]:
    """The rows of each table. After a break, a new one has the zero again or adds up to 1 again."""
    meaning = "outage" if "outage" in part.columns else "available"
    powers = [figure.value if figure else np.nan for figure in part.cells.get(meaning, ())]
    if not powers:
        return [list(range(len(part.rows)))]
    block, step = part.block, part.block.one("step")
    labels = [cell_text(block.sheet.cell(row, step.at)) if step else "" for row in part.rows]
    chunks: list[list[int]] = []
    label = ""
    for at, row in enumerate(part.rows):
        is_new_step = labels[at] not in ("", label)
        label = labels[at] or label
        if not chunks or row in block.breaks or is_new_step or _starts_again(powers, at, meaning):
            chunks.append([])
        chunks[-1].append(at)
    pieces: list[list[int]] = []
    for chunk in chunks:
        repeats_zero = pieces and all(any(powers[at] == 0 for at in rows) for rows in (pieces[-1], chunk))
        overlaps = pieces and not {powers[at] for at in pieces[-1]}.isdisjoint(powers[at] for at in chunk)
        is_too_likely = overlaps and all(
            round(_sum_of_chances(part, rows), 1) >= 1 for rows in (pieces[-1], chunk)
        )
        if not pieces or (repeats_zero and len(chunk) > 1) or is_too_likely:
            pieces.append([])
        pieces[-1] += chunk
    return pieces


def _sum_of_chances(part: Part, rows: list[int]) -> float:
    figures = [figure for at in rows if (figure := part.figure("probability", at))]
    is_percent = any(round(figure.value) > 1 for figure in part.figures("probability"))
    return sum(figure.value for figure in figures) / (100 if is_percent else 1)


def _starts_again(powers: list[float], at: int, meaning: str) -> bool:
    """Whether a table that rises from no outage starts here, straight under another."""
    if at < 2 or at + 1 == len(powers):
        return False
    before, last, this, following = powers[at - 2 : at + 2]
    if meaning == "outage":
        return this == 0 and before < last and 0 < following <= last
    return last == 0 and this > following and this > before
