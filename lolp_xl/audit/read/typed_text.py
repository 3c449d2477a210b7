"""Numbers inside text: lines pasted from a PDF, and working such as `0,9 x 0,2 = 0,18`."""

import itertools
import math
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from lolp_xl.audit.read.vocabulary import INDEX, TOTAL
from lolp_xl.files.cells import Cell, Rows
from lolp_xl.tables.values.words import cell_text, is_empty, tidy

_A_ROW = 3  # numbers at the end of a lone line, which make it a table's row and no sentence
_START = r"(?:(?<![\w.,])|(?<=[0-9)][xX])|(?<=[0-9)] [xX]))"  # not inside a word, but after a times sign
NUMBER = rf"{_START}[0-9]+(?:[.,][0-9]+)*(?:[eE][+-]?[0-9]+| ?[x×*·] ?10\^[+-]?[0-9]+)?(?: ?%)?"
_OPERATION = re.compile(r"[0-9)%] ?[-+x×X*·/:^] ?[(0-9]|\) ?\(|[0-9] \. [0-9]")
_OUTCOME = re.compile(rf"[=≈] ?({NUMBER})( ?[a-zA-Z/ ]*)\.?$")
POINT = re.compile(rf"\( ?({NUMBER}) ?(?:, |;) ?({NUMBER})(?: ?[kMG]W)? ?\)")
# As "P(50 MW out) = ..." or "P(X ≥ 25) = ...": the probability of one state, which the brackets name.
_STATE = re.compile(rf"(?i)\W*(?:p|pr|prob)\w? ?[(\[][^()0-9]*({NUMBER})[^()0-9]*[)\]] ?=")
_SYMBOLS = re.compile(r"(?i)(?:[pq][0-9]+ ?[x×*·.]? ?){2,}")  # a state as a product, such as P1Q2P3
_SHARE = re.compile(r"0[.,][0-9]")
_TIMES = re.compile(r"\)? ?[x×*·] ?\(?|\) ?\(")
_FACTOR = re.compile(r"(0[.,][0-9]+|[1-9][0-9]{0,3})\)?(?:\^(-?[0-9]{1,2}))?")
_INDEXED_RATE = re.compile(r"\bFOR [0-9]+ ?[=:] ?[0-9]")  # in columns, its index would pass for the FOR
_RULE = re.compile(r"[-=_]{3,}")  # a line drawn over a total
_PIECE = re.compile(rf"(?<![^\s=:(|;])({NUMBER}|-(?=\s|$))(?=[.,;)]?(?:\s|$|\||[kKMG]W))")
_COLUMN_NUMBER = re.compile(r"[(\[] ?[0-9]{1,2} ?[)\]]( ?=.*)?")

Pieces = dict[tuple[int, int], tuple[int, int]]
"""For a row and column of the split rows: the column of the cell that it is from, and its place in that."""


def with_powers(text: str) -> str:
    """The text tidied, with 0,9² as 0,9^2. Tidying alone would make it 0,92."""
    return tidy(text if text.isascii() else re.sub("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0>", text))


@lru_cache(maxsize=4096)
def outcome_of(text: str) -> str:
    """The number after the last "=" of a line of working; "" if the text is no working."""
    words = with_powers(text)
    found = _OUTCOME.search(words) if "=" in words or "≈" in words else None
    if found and (_STATE.match(words) or _SYMBOLS.fullmatch(words[: found.start()])):
        return found[1] if found[2].strip() not in ("x", "X") else ""
    if found is None or INDEX.search(words) or not _OPERATION.search(words[: found.start()]):
        return ""
    return found[1] if re.search(r"[0-9)%] ?(hari|days|jam|MW)? ?$", words[: found.start()]) else ""


def split_lines(rows: Sequence[Sequence[Cell]]) -> tuple[Rows, Pieces]:
    """The rows with each pasted line spread over cells of its own, and no row of column numbers."""
    split = [
        [None if isinstance(cell, str) and _RULE.fullmatch(cell) else cell for cell in row] for row in rows
    ]
    _work_out_products(split)
    pieces: Pieces = {}
    above: list[Cell] = []
    for row, below in itertools.pairwise([*split, []]):
        for at in _column_numbers(above, row, below):
            row[at] = None
        # A heading may stand on several rows, and leave blanks under its merged cells.
        above = [
            upper if is_empty(lower) and isinstance(upper, str) else lower
            for upper, lower in itertools.zip_longest(above * any(row), row)
        ]
    lines = [_line_of(row) for row in split]
    for at, row in enumerate(split):  # the state that a line names stands beside it, as in a table
        for column, cell in enumerate(row[:]):
            state = _STATE.match(tidy(cell)) if isinstance(cell, str) and "=" in cell else None
            if state and outcome_of(state.string) and all(map(is_empty, row[column + 1 : column + 2])):
                row[column : column + 2] = [state[1], cell]
                pieces[at, column], pieces[at, column + 1] = (column, 1), (column, 0)
    for column, group in itertools.groupby(enumerate(lines), lambda line: line[1] and line[1][0]):
        block = [(at, line[1]) for at, line in group if line]
        if column is None or (len(block) < 2 and not all(map(_PIECE.fullmatch, block[0][1][-_A_ROW:]))):
            continue
        width = max(len(parts) for _, parts in block)
        for at, parts in block:
            # The numbers end a line, so they are lined up from the right, and its label stays on the left.
            label = parts[:1] if not _PIECE.fullmatch(parts[0]) and parts[1:] else []
            split[at][column:] = [*label, *[None] * (width - len(parts)), *parts[len(label) :]]
            pieces |= {(at, column + piece): (column, piece) for piece in range(width)}
    width = max(map(len, split), default=0)
    return [row + [None] * (width - len(row)) for row in split], pieces


def _work_out_products(rows: Rows) -> None:
    """A column of working such as `0,98 x 0,02`, with no outcome beside it, stands for its outcomes."""
    products = {
        (number, at): product
        for number, row in enumerate(rows)
        for at, cell in enumerate(row)
        if isinstance(cell, str)
        and (product := _product_of(cell))
        and all(map(is_empty, row[at + 1 : at + 2]))
    }
    for (number, at), product in products.items():
        if (number - 1, at) in products or (number + 1, at) in products:
            rows[number][at] = product


def _product_of(text: str) -> float | None:
    """None unless the text is a product of powers, two or more of them of shares."""
    if not _SHARE.search(text):
        return None
    factors = [_FACTOR.fullmatch(part) for part in _TIMES.split(with_powers(text).strip("()"))]
    powers = [(float(f[1].replace(",", ".")), int(f[2] or 1)) for f in factors if f]
    if len(powers) < len(factors) or sum(exponent for base, exponent in powers if base < 1) < 2:
        return None
    return float(f"{math.prod(base**exponent for base, exponent in powers):.14g}")


def _line_of(row: list[Cell]) -> tuple[int, list[str]] | None:
    """The column and the parts of a row's only cell, if it is a line with several numbers."""
    filled = [at for at, cell in enumerate(row) if cell is not None and cell != ""]
    cell = row[filled[0]] if len(filled) == 1 else None
    if not isinstance(cell, str) or ("=" in cell and (_OPERATION.search(cell) or POINT.search(cell))):
        return None
    words = tidy(cell)
    parts = [part.strip(" .,;:|=()") for part in _PIECE.split(words)]
    numbers_needed = 1 if TOTAL.match(words.casefold()) else 2  # each stands between two other parts
    if (
        len(parts) < 2 * numbers_needed + 1
        or INDEX.search(words)
        or _INDEXED_RATE.search(words)
        or re.match(r"(?i)tab(el|le)|gambar|figure", words)
    ):
        return None
    return filled[0], [part for part in parts if part]


def _column_numbers(above: list[Cell], row: list[Cell], below: list[Cell]) -> Iterator[int]:
    """The cells of `(1) (2) (3)` under a heading, which may be bare, or have turned into −1, −2, −3."""
    if not any(isinstance(cell, str) for cell in (*above, *row)):
        return
    for is_blank, cells in itertools.groupby(enumerate(row), lambda pair: is_empty(pair[1])):
        columns, texts = zip(*((at, cell_text(cell)) for at, cell in cells), strict=True)
        if is_blank or len(columns) < 2:
            continue
        is_counted = [text.strip("- ") for text in texts] == [str(n + 1) for n in range(len(texts))]
        words = sum(isinstance(cell, str) for cell in above[columns[0] : columns[-1] + 1])
        # Row 1 of a table may hold a 2, but then row 2 follows it.
        goes_on = len(columns) == 2 and [cell_text(cell) for cell in below[columns[0] :][:1]] == ["2"]
        if all(map(_COLUMN_NUMBER.fullmatch, texts)) or (is_counted and words > 1 and not goes_on):
            yield from columns
