"""The option `fit`: a table in a room of fixed size. What is shown adds up, and no cut is silent."""

import math
from dataclasses import replace
from itertools import takewhile

from lolp_xl.files.cells import Cell, Rows
from lolp_xl.functions.results import ResultTable, Unlisted
from lolp_xl.messages import text

_MOST_FOR_NOTES = 0.25  # of the room; longer notes give way to the table's own rows


def with_rest_summed(table: ResultTable, height: int | None) -> ResultTable:
    """Its first rows, one row with the sums of the others, and its totals, in `height` rows with the heading.

    The table comes back as it is if its rows fit, if no column adds up, or if there is no room for the sums.
    """
    height = height or table.unlisted.room
    if not (height and table.summed):
        return table
    totals = len(list(takewhile(_has_number, table.footer)))
    notes = len(table.footer) - totals
    if notes > max(_MOST_FOR_NOTES * height, 1):
        notes = 1  # in which `cut_to_height` counts them
    room = height - 1 - totals - notes
    if len(table.rows) <= room and not table.unlisted.periods:
        return table
    # If `show` has left only columns of sums, the words take a row of their own.
    label_at = next((at for at, key in enumerate(table.headings) if key not in table.summed), None)
    shown = min(room - (2 if label_at is None else 1), len(table.rows))
    if shown < 0:
        return table

    rest = table.rows[shown:]
    label = text("functions.rest_summed", count=len(rest))
    if table.unlisted.periods:
        label = text("functions.periods_summed", count=len(rest), periods=table.unlisted.periods)
    listed = [row for row in rest if row]
    sums = [_sum(table, listed, key) if key in table.summed else "" for key in table.headings]
    if label_at is not None:
        sums[label_at] = label
    rows: Rows = [[label], sums] if label_at is None else [sums]
    return replace(table, rows=[*table.rows[:shown], *rows], unlisted=Unlisted())


def _has_number(row: list[Cell]) -> bool:
    return any(isinstance(cell, int | float) for cell in row)


def _sum(table: ResultTable, rows: Rows, key: str) -> Cell:
    """Added up, since the total less the rows shown would destroy a small rest. Blank if there is nothing."""
    at = table.column(key)
    numbers = [cell for row in rows if at < len(row) and isinstance(cell := row[at], int | float)]
    if key in table.unlisted.sums:
        numbers.append(table.unlisted.sums[key])
    return math.fsum(numbers) if numbers else ""


def cut_to_height(rows: Rows, height: int) -> Rows:
    """What does not fit is announced in the last row."""
    if len(rows) <= height:
        return rows
    return [*rows[: height - 1], [text("functions.more_rows", count=len(rows) - height + 1)]]


def padded(rows: Rows, size: tuple[int, int]) -> Rows:
    """With blank cells up to this size, for an array formula."""
    height, width = size
    blank: list[Cell] = [""]
    filled = [list(row) + blank * (width - len(row)) for row in rows]
    return filled + [blank * width for _ in range(height - len(rows))]
