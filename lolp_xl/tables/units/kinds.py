"""Whether a row is plant that can run at any hour, by its name, its type and its fuel."""

from collections import defaultdict
from collections.abc import Sequence
from enum import Enum, auto
from functools import lru_cache
from itertools import compress

from lolp_xl.messages import some_names
from lolp_xl.tables.locate.layout import Layout
from lolp_xl.tables.locate.option_names import rows_name
from lolp_xl.tables.locate.reader import Column
from lolp_xl.tables.log import Kind
from lolp_xl.tables.options.answers import Topic, leaving_out
from lolp_xl.tables.questions.columns import spare_columns
from lolp_xl.tables.schema.columns import NAMES
from lolp_xl.tables.schema.headings import is_harmless
from lolp_xl.tables.schema.phrases import PLANT_TYPES, phrases, words_of
from lolp_xl.tables.values.words import cell_text, is_none

_VARIABLE, _STORAGE = phrases("plants", "variable"), phrases("plants", "storage")
_HYDRO, _FIRM = phrases("plants", "hydro"), phrases("plants", "firm")
_ALSO_OF_FIRM = phrases("plants", "also_of_firm")
_KNOWN = PLANT_TYPES | phrases("plants", "fuels") | phrases("units", "running", "harmless")
_OIL_HEADINGS = {"bakar", "bbm"}  # under which solar is diesel oil


class Plant(Enum):
    FIRM = auto()
    HYDRO = auto()
    VARIABLE = auto()
    STORAGE = auto()
    UNTOLD = auto()


def plants_of(layout: Layout) -> list[Plant]:
    unknown = (column for column in spare_columns(layout) if not is_harmless(column.text))
    columns = [*layout.all(*NAMES, "fuel"), *unknown]
    texts = [[_words(cell, column) for cell in layout.cells(column)] for column in columns]
    sections = {row: cell_text(layout.reader.cell(*at)) for at, rows in layout.sections() for row in rows}
    own = [_plant(" ".join(words)) for words in zip(*texts, strict=True)] or [Plant.UNTOLD] * len(layout.rows)
    return [
        _plant(sections.get(row, "")) if plant is Plant.UNTOLD else plant
        for row, plant in zip(layout.rows, own, strict=True)
    ]


def _words(cell: object, column: Column) -> str:
    words = [word for word in words_of(cell) if word[0].isalpha()] if isinstance(cell, str) else []
    is_oil = "solar" in words and not _OIL_HEADINGS.isdisjoint(words_of(column.text))
    return "diesel" if is_oil else " ".join(words)


@lru_cache(maxsize=4096)
def _plant(text: str) -> Plant:
    is_firm = _FIRM.occur_in(text)
    if is_firm:  # which may burn solar, be made by Solar, or stand at Labuhan Angin
        text = " ".join(word for word in text.split() if word not in _ALSO_OF_FIRM)
    for plant, words in ((Plant.STORAGE, _STORAGE), (Plant.VARIABLE, _VARIABLE), (Plant.HYDRO, _HYDRO)):
        if words.occur_in(text):
            return plant
    return Plant.FIRM if is_firm else Plant.UNTOLD


def doubt_firm_plant(
    layout: Layout, names: Sequence[str], plants: Sequence[Plant], is_firm: Sequence[bool]
) -> None:
    """Of the rows that are counted as firm: solar, wind, storage, and any type that is not known."""
    reader, found = layout.reader, defaultdict[str, list[int]](list)
    types = layout.all("type", "fuel")
    for at, row in compress(enumerate(layout.rows), is_firm):
        if row in layout.counted:
            continue
        if plants[at] in (Plant.VARIABLE, Plant.STORAGE):
            found[f"units.{plants[at].name.lower()}_as_firm"].append(at)
        elif plants[at] is Plant.UNTOLD and any(_is_unknown(reader.cell(row, c.index)) for c in types):
            found["units.unknown_as_firm"].append(at)
    for key, places in found.items():
        rows = [layout.rows[at] for at in places]
        labels = [c for c in (*types, *layout.all(*NAMES)) if not is_none(reader.cell(rows[0], c.index))]
        cell = rows[0], labels[0].index if labels else min(reader.filled(rows[0]))
        without = leaving_out(rows_name(reader.table, rows, layout.rows, reader.cell(*cell)), "without_them")
        shown = some_names([names[at] or cell_text(reader.cell(layout.rows[at], cell[1])) for at in places])
        reader.ask(Topic.FIRM, key, cell, without, names=shown, rows=rows, kind=Kind.NOT_FIRM)


def _is_unknown(cell: object) -> bool:
    """A type with a digit in it is an engine's model."""
    is_words = isinstance(cell, str) and not is_none(cell) and not any(map(str.isdigit, cell))
    return is_words and not _KNOWN.make_up(str(cell))
