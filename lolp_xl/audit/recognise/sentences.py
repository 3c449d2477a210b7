"""Units that are given in labelled cells or in a sentence, such as "4 x 50 MW, FOR = 0,04"."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from lolp_xl.audit.model import FleetReading
from lolp_xl.audit.places import Place
from lolp_xl.audit.read import vocabulary
from lolp_xl.audit.read.sheet import Figure, ManualSheet
from lolp_xl.audit.read.strips import labelled_numbers, numbers_in_words
from lolp_xl.audit.read.vocabulary import plain
from lolp_xl.audit.roles import Role
from lolp_xl.engine.system import Unit

_TIMES = re.compile(
    r"(units?|buah)? ?[x×@] ?[0-9]"
    r"|((?![kmg]w\b)[a-z]+ ){0,2}(units?|buah|generat\w+|turbin\w*|machines|mesin|sets)\b"
)
_PERCENT = re.compile(r"\((%|per ?cent|persen)")
_LINK = re.compile(r"(\W|\b(of|is|are|sebesar|adalah|yaitu)\b)+$")  # between a label and its number
_NAMES_A_UNIT = re.compile(r"\b(unit|pembangkit|generator|no|ke)\W*$")
_CAPACITIES = ("capacity", "net_capacity", "installed_capacity")
_COUNTS_IN_WORDS = (
    "one|satu|sebuah two|dua three|tiga four|empat five|lima six|enam seven|tujuh eight|delapan "
    "nine|sembilan ten|sepuluh"
)
_ADDED = re.compile(r"\b(ditambah\w*|penambahan|menambah\w*|tambah\w*|add(s|ed|ing|ition\w*)?)\b")
_STATE_FOR_A_TIME = re.compile(  # the words before the share in "available 98% of the time"
    r"\b((?P<runs>available|in service|runs?|works?|operates?|tersedia|beroperasi|siap)"
    r"|unavailable|not available|out of service|fails?|on (forced )?outage"
    r"|tidak (tersedia|beroperasi|siap)|terganggu)( (for|selama))?\W*$"
)
_WORDS_OF_A_LABEL = 3  # those just before a number say what it is
MOST_UNITS = 500


@dataclass
class _Kind:
    """Identical units, as far as the words have described them."""

    count: float | None = None
    capacity: float | None = None
    rate: float | None = None
    cells: dict[Role, Place] = field(default_factory=dict)


def labelled_units(sheet: ManualSheet) -> Iterator[FleetReading]:
    """A FOR belongs to the capacities before it that have none. A capacity that none follows is a total."""
    labelled = list(labelled_numbers(sheet))
    kinds = [k for k in _kinds(labelled) if k.capacity and k.rate is not None and 0 <= k.rate < 1]
    kinds = [kind for kind in kinds if (kind.count or 1) in range(1, MOST_UNITS + 1)]
    if not kinds:
        return
    cells = {place for kind in kinds for place in kind.cells.values()}
    label = " ".join(label for label, figure in labelled if figure.place in cells)
    yield _reading(kinds, label)
    if (revised := [_as_revised(kind, sheet) for kind in kinds]) != kinds:
        yield _reading(revised, label)


def _reading(kinds: list[_Kind], label: str) -> FleetReading:
    named = {str(number): kind for number, kind in enumerate(kinds, 1)}
    return FleetReading(
        tuple(
            Unit(name, k.capacity or 0, round(k.rate or 0, 14), int(k.count or 1))
            for name, k in named.items()
        ),
        {name: kind.cells[Role.RATE] for name, kind in named.items() if Role.RATE in kind.cells},
        ranges=tuple((role, (place,)) for kind in kinds for role, place in sorted(kind.cells.items())),
        label=label,
    )


def _as_revised(kind: _Kind, sheet: ManualSheet) -> _Kind:
    """With the FOR that an aside works out from its own, as in "FOR = 0,03 + 0,014 = 0,044"."""
    for row, at, words in sheet.texts:
        outcome = sheet.readable(row, at) if re.search(r"\bFOR ?=", words) else None
        if outcome and 0 < outcome.value < 1 and next(sheet.figures_within(row, at))[1].value == kind.rate:
            return replace(kind, rate=outcome.value, cells=kind.cells | {Role.RATE: outcome.place})
    return kind


def _kinds(labelled: Iterable[tuple[str, Figure]]) -> list[_Kind]:
    kinds = [_Kind()]
    for label, figure in labelled:
        meaning, kind = meaning_of(label, figure), kinds[-1]
        if meaning in ("rate", "availability"):
            is_percent = figure.unit != "%" and (
                figure.value > 1 or bool(_PERCENT.search(label)) or ("%" in label and not figure.place.piece)
            )
            share = figure.value / 100 if is_percent else figure.value
            _give_rate(kinds, Role(meaning), share, figure.place)
        elif meaning == "count" and not (
            len(kinds) == figure.value > 1 and kind.rate is not None and not figure.place.piece
        ):
            is_the_whole = (
                kind.capacity and not kind.count and kind.rate is None and figure.place.piece
            )  # "100 MW, in 10 units of"
            kinds += [_Kind()] if (kind.count and kind.capacity) or (is_the_whole and " of " in label) else []
            kinds[-1].count, kinds[-1].cells[Role.COUNT] = figure.value, figure.place
        elif meaning in _CAPACITIES and not _is_their_total(kinds, meaning, figure):
            is_next = kind.capacity and (
                kind.rate is not None or (figure.place.piece and meaning == "capacity")
            )
            kinds += [_Kind()] if is_next else []
            if not (kinds[-1].capacity and meaning == "installed_capacity"):
                kinds[-1].capacity, kinds[-1].cells[Role.CAPACITY] = figure.value, figure.place
                kinds[-1].count = kinds[-1].count or _count_in_words(label)
    first, *others = kinds
    if others and first.count == len(kinds) and not any(kind.count for kind in others):
        first.count = None  # as in "two units, 60 MW and 40 MW"
    return kinds


def _give_rate(kinds: list[_Kind], role: Role, share: float, place: Place) -> None:
    """As in "two of 25 MW and one of 50 MW, each with FOR 0.02", or in cells, a FOR for each capacity."""
    if role == Role.AVAILABILITY and share <= 1 / 2:
        return  # no unit runs so little: this is some other share
    last = kinds[-1].cells.get(Role.CAPACITY, place).cell
    if (
        len(kinds) > 1
        and math.isclose(kinds[0].capacity or 0, sum((k.capacity or 0) * (k.count or 0) for k in kinds[1:]))
        and kinds[0].rate is None
        and not kinds[0].count
    ):
        del kinds[0]  # it is their total
    for kind in kinds:
        is_meant = kind is kinds[-1] or (place.piece and kind.cells.get(Role.CAPACITY, place).cell == last)
        if is_meant and (kind.rate is None or (role == Role.RATE and role not in kind.cells)):
            kind.rate, kind.cells[role] = share if role == Role.RATE else 1 - share, place


def _is_their_total(kinds: list[_Kind], meaning: str, figure: Figure) -> bool:
    total = sum((kind.capacity or 0) * (kind.count or 1) for kind in kinds)
    return meaning == "installed_capacity" and math.isclose(total, figure.value)


def _count_in_words(label: str) -> int | None:
    words = re.split("[,;]", label.rpartition("(")[0])[-1].split()[-_WORDS_OF_A_LABEL - 1 :]
    counts = enumerate(_COUNTS_IN_WORDS.split(), 1)
    return next((count for count, names in counts if set(names.split("|")) & set(words)), None)


def meaning_of(label: str, figure: Figure) -> str:
    before, _, after = label.rpartition("(")
    if not figure.place.piece:
        return vocabulary.unit_meaning(before.strip(" =") or label)
    near = " ".join(_LINK.sub("", before).split()[-_WORDS_OF_A_LABEL:])
    symbol = re.split(r"\W", near)[-1] if before.rstrip().endswith("=") else ""
    meaning = vocabulary.unit_meaning(symbol if symbol in ("q", "n", "for") else near)
    if figure.value.is_integer() and _TIMES.match(after):
        return "count"
    if re.match(r"-?[kmg]w\b", after):
        is_a_size = meaning not in ("other", "total_capacity") and not vocabulary.LOAD_WORDS.search(before)
        return (meaning if meaning in _CAPACITIES else "capacity") if is_a_size else ""
    if figure.unit == "%" and (state := _STATE_FOR_A_TIME.search(before)):
        return "availability" if state["runs"] else "rate"
    if "outage rate" in " ".join(before.split()[-2 * _WORDS_OF_A_LABEL :]) and figure.value % 1:
        return "rate"
    is_a_name = meaning != "count" and figure.value.is_integer() and _NAMES_A_UNIT.search(before)
    return "" if is_a_name else meaning


def rates_in_working(sheet: ManualSheet, names: list[str]) -> list[Figure]:
    """For each unit, the FOR of a line such as "FOR = 2/26 = 0,0769" that names it, or follows its name."""
    found: dict[str, Figure] = {}
    for row, at, words in sheet.texts:
        figure = sheet.readable(row, at)
        if figure and vocabulary.RATE_SYMBOL.match(words):
            for above in (row, row - 1):
                line = plain(" ".join(sheet.text(above, column) for column in range(at + 1)))
                named = [name for name in names if re.search(rf"(?<!\w){re.escape(plain(name))}(?!\w)", line)]
                if len(named) == 1:
                    found.setdefault(named[0], figure)
                    break
    return [found[name] for name in names] if len(found) == len(names) else []


@dataclass(frozen=True)
class Addition:
    """The units that a sentence adds to the list, as in "if 2 units of 600 MW are added"."""

    count: int
    capacity: float
    rate: float | None
    is_mean_rate: bool


def addition_in(sheet: ManualSheet, row: int, column: int) -> Addition | None:
    words = plain(sheet.text(row, column))
    if not _ADDED.search(words):
        return None
    kind, *others = _kinds(numbers_in_words(sheet, row, column))
    is_mean = re.search(rf"\bfor\b.{{0,12}}{vocabulary.MEAN.pattern}|{vocabulary.MEAN.pattern} for\b", words)
    if others or not kind.capacity:
        return None
    return Addition(int(kind.count or 1), kind.capacity, kind.rate, bool(is_mean))
