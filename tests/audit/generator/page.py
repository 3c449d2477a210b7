"""Puts tables on a sheet, and writes their numbers in the author's way."""

from dataclasses import dataclass, field
from decimal import Decimal

from tests.audit.generator.author import Number


@dataclass
class Grid:
    headings: list
    rows: list
    title: str = ""
    below: list = field(default_factory=list)  # totals and results
    numbered: bool = True  # may get a column of row numbers
    over: list = field(default_factory=list)  # an upper row of headings


def lay_out(grids, author):
    """The rows of cells, and each Number's address by its id."""
    rng, cells = author.rng, {}
    top, left = rng.choice([0, 0, 1, 3]), rng.choice([0, 0, 1, 2])
    side_by_side, with_numbers, with_titles = (rng.random() < chance for chance in (0.3, 0.3, 0.6))
    for grid in grids:
        lines = [*([grid.over] if grid.over else []), grid.headings, *grid.rows, *grid.below]
        if with_numbers and grid.numbered:
            first = [
                *([None] if grid.over else []),
                "No.",
                *range(1, len(grid.rows) + 1),
                *[None] * len(grid.below),
            ]
            lines = [[number, *line] for number, line in zip(first, lines, strict=True)]
        if with_titles:
            lines = [[grid.title], *[[]] * rng.choice([0, 1]), *lines]
        cells |= {(top + r, left + c): cell for r, line in enumerate(lines) for c, cell in enumerate(line)}
        if side_by_side:
            left += max(map(len, lines)) + rng.choice([1, 2])
        else:
            top += len(lines) + rng.choice([1, 2])
    height, width = (max(place[axis] for place in cells) + 1 for axis in (0, 1))
    rows = [[_written(cells.get((r, c)), author) for c in range(width)] for r in range(height)]
    return rows, {id(cell): _address(*place) for place, cell in cells.items() if isinstance(cell, Number)}


def _address(row, column):
    first, second = divmod(column, 26)
    return f"{chr(64 + first) if first else ''}{chr(65 + second)}{row + 1}"


def _written(cell, author):
    if not isinstance(cell, Number):
        return cell
    in_percent = cell.is_share and author.percent
    if (
        author.style == "number"
    ):  # a sheet hands over the fraction of a cell that is formatted as a percentage
        return float(cell.value * (100 if in_percent == "heading" else 1))
    value, decimals = (cell.value * 100, cell.decimals - 2) if in_percent else (cell.value, cell.decimals)
    exact = Decimal(value.numerator) / Decimal(value.denominator)
    text = f"{exact:.{max(decimals, 0)}f}"
    if author.significant and value and not 1e-4 < abs(value) < 1e6:
        text = f"{exact:.{max(decimals + exact.adjusted(), 1)}E}"
    text += "%" if in_percent == "sign" else ""
    return text.replace(".", ",") if author.style == "comma" else text
