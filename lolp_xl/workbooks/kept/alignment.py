"""Finds a sheet's rows and columns again in its new version, by what they hold."""

from bisect import bisect_right
from collections import Counter, defaultdict, deque
from collections.abc import Mapping
from functools import cache
from importlib import resources

from lolp_xl.messages import catalogue
from lolp_xl.tables.values.numbers import parse_number
from lolp_xl.workbooks.kept.sheet_xml import At, Value
from lolp_xl.workbooks.kept.stamp import rounded

Key = float | str
_HEADING_CELLS = 3  # a title and a hint may stand above a heading
_LEAST_LIKENESS = 0.5  # two columns are one if they share half their cells, or their heading


@cache
def _in_english() -> dict[str, str]:
    files = (resources.files("lolp_xl") / "catalogues").iterdir()
    topics = sorted(file.name.removesuffix(".toml") for file in files if file.name.endswith(".toml"))
    texts = [words for topic in topics for words in catalogue(topic).values()]
    english = {words["id"].casefold(): words["en"].casefold() for words in texts}
    return english | {words["en"].casefold(): words["en"].casefold() for words in texts}


def is_our_text(value: Value) -> bool:
    return isinstance(value, str) and value.casefold() in _in_english()


def key_of(value: Value) -> Key:
    """The same in both languages, and for a number that was typed as text."""
    if not isinstance(value, str):
        return rounded(value or 0)
    number = parse_number(value)
    if number and not number.unit and not number.is_ambiguous:
        return rounded(float(number.value(None)))
    words = " ".join(value.split()).casefold()
    return _in_english().get(words, words)


class Lines:
    """The new number of each old row, or column. A blank one moves with the last found before it."""

    def __init__(self, found: dict[int, int], filled: set[int]) -> None:
        self._found, self._filled = found, filled
        self._sorted, self._taken = sorted(found), set(found.values())

    def shift(self, first: int, last: int) -> int:
        """How far the first of these lines that was found has moved; or else the nearest."""
        if not self._sorted:
            return 0
        at = bisect_right(self._sorted, first - 1)
        is_inside = at < len(self._sorted) and self._sorted[at] <= last
        line = self._sorted[at if is_inside else max(at - 1, 0)]
        return self._found[line] - line

    def new(self, line: int) -> int | None:
        if line in self._filled:
            return self._found.get(line)
        moved = line + self.shift(line, line)
        return None if moved in self._taken or moved < 0 else moved


def align(old: Mapping[At, Value], new: Mapping[At, Value], *, is_table: bool) -> tuple[Lines, Lines]:
    """The rows and the columns. Unless it `is_table`, a column that is not found stays where it was."""
    before, after = ({at: key_of(v) for at, v in cells.items() if v is not None} for cells in (old, new))
    columns = _columns(before, after)
    if not is_table:
        staying = {column for _, column in before} - set(columns) - set(columns.values())
        columns |= {column: column for column in staying}
    old_rows = _by_row({(row, columns[c]): key for (row, c), key in before.items() if c in columns})
    found = set(columns.values())
    new_rows = _by_row({at: key for at, key in after.items() if at[1] in found})
    return (
        Lines(_rows(old_rows, new_rows), {row for row, _ in before}),
        Lines(columns, {column for _, column in before}),
    )


def _by_column(keys: Mapping[At, Key]) -> dict[int, tuple[Counter[Key], set[Key]]]:
    """Each column's cells, and the texts that may be its heading."""
    columns: dict[int, list[Key]] = defaultdict(list)
    for (_, column), key in sorted(keys.items()):
        columns[column].append(key)
    counts = {column: Counter(cells) for column, cells in columns.items()}
    tops = Counter(key for cells in columns.values() for key in set(cells[:_HEADING_CELLS]))
    return {
        column: (counts[column], {k for k in cells[:_HEADING_CELLS] if isinstance(k, str) and tops[k] == 1})
        for column, cells in columns.items()
    }


def _columns(old: Mapping[At, Key], new: Mapping[At, Key]) -> dict[int, int]:
    pairs, new_columns = [], _by_column(new)
    for column, (cells, headings) in _by_column(old).items():
        for other, (other_cells, other_headings) in new_columns.items():
            shared = sum(min(cells[key], other_cells[key]) for key in cells.keys() & other_cells.keys())
            likeness = 2 * shared / (cells.total() + other_cells.total()) + bool(headings & other_headings)
            if likeness >= _LEAST_LIKENESS:
                pairs.append((-likeness, abs(other - column), column, other))
    found: dict[int, int] = {}
    for _, _, column, other in sorted(pairs):
        if column not in found and other not in found.values():
            found[column] = other
    return found


_Row = frozenset[tuple[int, Key]]


def _by_row(keys: Mapping[At, Key]) -> dict[int, _Row]:
    rows = defaultdict(list)
    for (row, column), key in keys.items():
        rows[row].append((column, key))
    return {row: frozenset(rows[row]) for row in sorted(rows)}


def _rows(old: Mapping[int, _Row], new: Mapping[int, _Row]) -> dict[int, int]:
    """Equal rows in their order. Then those that share a cell which no other row has, such as a name."""
    waiting: dict[_Row, deque[int]] = defaultdict(deque)
    for row, cells in new.items():
        waiting[cells].append(row)
    found = {row: waiting[cells].popleft() for row, cells in old.items() if waiting[cells]}
    taken = set(found.values())
    uses = Counter(cell for rows in (old, new) for cells in rows.values() for cell in cells)
    free = {cell: row for row, cells in new.items() if row not in taken for cell in cells if uses[cell] == 2}
    for row, cells in old.items():
        votes = Counter(free[cell] for cell in sorted(cells, key=lambda cell: cell[0]) if cell in free)
        other = next((other for other, _ in votes.most_common() if other not in taken), None)
        if row not in found and other is not None:
            found[row] = other
            taken.add(other)
    return found
