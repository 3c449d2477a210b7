"""Statuses, remarks, section labels and notes. Each is a known phrase, or it is a question about its rows."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property
from itertools import islice, pairwise
from statistics import median_low
from typing import NamedTuple

from lolp_xl.tables.locate.layout import Layout
from lolp_xl.tables.locate.option_names import rows_name, section_name
from lolp_xl.tables.locate.reader import At, Column
from lolp_xl.tables.options.answers import answer, counting, leaving_out, meaning_of
from lolp_xl.tables.parsing.contents import Contents
from lolp_xl.tables.questions.columns import loss_meanings, spare_columns
from lolp_xl.tables.questions.notes import doubt_notes, doubt_units_beside, row_names
from lolp_xl.tables.schema.columns import EVENT_COUNTS, NAMES
from lolp_xl.tables.schema.headings import is_harmless, read_heading
from lolp_xl.tables.schema.phrases import PLANT_TYPES, Phrases, is_own_remark, phrases, words_of
from lolp_xl.tables.select.cases import LoadYear, system_name
from lolp_xl.tables.values.dates import LAST_YEAR, MONTHS
from lolp_xl.tables.values.numbers import power_in
from lolp_xl.tables.values.words import LETTERING, cell_text, is_none, quoted

_AFTER_A_NAME = re.compile(r"\(([^()]*)\)|(\*+)\)?$")
_FEWEST_DISTINCT = 8  # so many short texts that all differ are names of something, and no statuses
_SEVERAL = re.compile(r"\b[2-9] (?:units?|mesin)\b", re.IGNORECASE)
_YEAR = re.compile(r"(?<![\w.,-])20[0-9]{2}(?![\w.,-]| ?[km]W)")
_WORK, _DENIAL = phrases("outages", "harmless", "work"), phrases("telling", "denial")
_KINDS, _JOBS = phrases("units", "harmless"), phrases("outages", "work")
_PARTLY = phrases("sense", "lost", "left") | _DENIAL
_OF_OUTAGES = ("schedule", "requests", "records")  # the other tables are lists of plant
_FURTHEST_PLAN = 15  # years; a larger number is a model's
_FEW, _MOST_ASKED, _MOST_SECTIONS = 4, 30, 200
_LONGEST_MARK = 5  # letters, as in a column of ticks
_SIZE = re.compile(r"(?:[0-9]+ ?[xX×] ?)?[0-9.,]+ ?(?:[kM]W|units?|sets?|mesin)?", re.IGNORECASE)


class Vocabulary(NamedTuple):
    gone: Phrases  # the row does not count
    harmless: Phrases
    telling: Phrases  # never harmless, wherever they stand
    beside: Mapping[str, Phrases]  # harmless in a row that has a value of this meaning


@cache
def vocabulary(role: str) -> Vocabulary:
    plant_names = Phrases(f"{kind} {{name}}" for kind in PLANT_TYPES.listed if kind.startswith("PLT"))
    harmless = PLANT_TYPES | plant_names | phrases("plants", "fuels") | phrases("equipment", "parts")
    telling = phrases("telling", "words")
    if role in _OF_OUTAGES:
        gone, part_load = phrases("outages", "gone"), phrases("telling", "part_load")
        telling = gone | part_load | phrases("telling", "in_a_log" if role == "records" else "put_off")
        harmless |= _WORK | phrases("equipment", "faults") | Phrases(MONTHS)
        sizes = () if role == "records" else ("derating", "outage", "available")
        return Vocabulary(gone, harmless, telling, dict.fromkeys(sizes, harmless | part_load))
    gone, coming, leaving = (phrases("units", name) for name in ("gone", "coming", "leaving"))
    harmless |= phrases("units", "running", "harmless")
    if role in ("candidate", "candidates"):  # they are all still to come
        return Vocabulary(gone, harmless | coming, gone | telling, {})
    telling |= gone | phrases("telling", "put_off", "to_come")
    beside = {"in_service": harmless | coming, "retired": harmless | gone | leaving}
    return Vocabulary(gone, harmless, telling, beside)


@cache
def _of_faults() -> Phrases:
    """A remark in a log that has one of these describes its event."""
    kinds = (*phrases("equipment", "parts", "faults").listed, *phrases("outages", "work").listed)
    return Phrases(phrase for phrase in kinds if len(phrase) > 2)


def _odd_sentences(texts: Collection[str]) -> list[str]:
    """Among makers, places or jobs, a sentence is a remark."""
    if len(texts) < 2 or median_low(map(_small_words, set(texts))) > 1:
        return []
    return [*filter(_is_sentence, texts)]


def _is_sentence(text: str) -> bool:
    """Names have capitals, and its words do not."""
    return _small_words(text) > 1 and len(text.split()) > 2 and ("," in text or not _JOBS.begin(text))


def _small_words(text: str) -> int:
    return sum(word.islower() and word.isalpha() for word in text.split())


@dataclass
class _Remark:
    at: At
    text: str
    rows: list[int]  # of which it speaks
    column: Column | None = None  # if it can be set aside whole
    is_free: bool = False  # it may say anything but a telling phrase, as a maker's name may


class Remarks:
    """All the words of a table besides its data."""

    def __init__(self, layout: Layout, study_year: LoadYear, systems: Collection[str] = ()) -> None:
        self.layout, self.reader, self.study_year, self.systems = layout, layout.reader, study_year, systems
        role = layout.reader.table.role
        self._words = vocabulary(role)
        self._is_list, self._is_log = role not in _OF_OUTAGES, role == "records"

    @cached_property
    def _all(self) -> list[_Remark]:
        return [*self._in_columns(), *self._in_names(), *self._in_sections()]

    def obey(self) -> None:
        """Leave out the rows that a phrase such as Pensiun or Batal marks, where no date says when."""
        reader, gone = self.reader, set[int]()
        for remark in self._all:
            # Under a heading that is not known, "Pensiun" may be said of something else.
            may_mark = remark.column.meaning if remark.column else not remark.is_free
            if may_mark and self._says_gone(remark.text) and (rows := self._unconfirmed(remark)):
                gone.update(rows)
                reader.assume("questions.left_out", remark.at, words=quoted(remark.text), count=len(rows))
        self.layout.leave_out(gone)

    def doubt(self) -> None:
        """Ask about the rows of each remark that is not known, or once about its column if that is not."""
        unknown = ((each, self._unconfirmed(each)) for each in self._all if not self._is_harmless(each))
        columns: list[Column] = []
        for remark, rows in islice((pair for pair in unknown if pair[1]), _MOST_ASKED):
            column = remark.column
            if column is None or column.meaning or is_harmless(column.text) or power_in(remark.text):
                self._doubt_rows(remark, rows)
            elif column not in columns:
                columns.append(column)
                self._doubt_column(column)
        doubt_notes(self.layout, self._words.telling)
        doubt_units_beside(self.layout)

    def _doubt_rows(self, remark: _Remark, rows: list[int]) -> None:
        reader, column, at, cell = self.reader, remark.column, remark.at, self.reader.cell(*remark.at)
        if at in self.layout.labels:
            name = section_name(reader.table, cell_text(cell))
            as_read = counting(rows_name(reader.table, at[:1], at[:1], cell))
        else:
            name, at = rows_name(reader.table, rows, set(self.layout.rows), cell), (rows[0], at[1])
            as_read = counting(name)
        if column and column.meaning != "status" and len(self._texts(column)) > _FEW:
            as_read = leaving_out(reader.option_name(column), "only_remarks")
        others = [leaving_out(name)]
        if power_in(remark.text):  # it tells of a derating, and not of a row that does not count
            meanings = [] if self._is_list else loss_meanings(remark.text)
            others = [meaning_of(reader.option_name(column), m) for m in meanings] if column else []
        # It may also say what no answer can, such as that its rows are there only for a time.
        key = "several_units" if _SEVERAL.search(remark.text) and column else "unknown_phrase"
        reader.doubt(f"questions.{key}", at, as_read, *others, is_open=True, rows=rows)

    def _doubt_column(self, column: Column) -> None:
        """Under an unknown heading, words may be statuses, systems, scenarios or crews."""
        layout, reader, name = self.layout, self.reader, self.reader.option_name(column)
        groups = self._texts(column)
        groups[""] = sorted(set(layout.rows).difference(*groups.values()))
        # A harmless status is no reason to leave its rows out, nor is a blank beside prose.
        suspects = [text for text in groups if groups[text] and not self._words.harmless.make_up(text)]
        suspects = [text for text in suspects if text or max(map(len, groups)) <= _LONGEST_MARK]
        suspects = [*filter(self._words.telling.occur_in, suspects)] or suspects
        suspects = sorted(suspects, key=lambda text: len(groups[text]))[:_FEW]
        others = []
        if reader.table.role == "requests" and not layout.all("crew"):
            others.append(meaning_of(name, "crew"))
        if self._names_come_back(column):
            others.append(meaning_of(name, "scenario"))
        for text in suspects:
            rows = rows_name(reader.table, groups[text], set(layout.rows), text)
            case = "marked_out" if text else "unmarked_out"
            others.append(answer(case, "ignore", rows, words=quoted(text)))
        key = "questions.unused_column" if column.text else "questions.unheaded_column"
        doubted = [row for text in suspects for row in groups[text]]
        reader.doubt(key, column.at, leaving_out(name, "harmless"), *others, is_open=True, rows=doubted)

    def _names_come_back(self, column: Column) -> bool:
        names = row_names(self.layout)
        groups = [{names.get(row) for row in rows} for rows in self._texts(column).values()]
        return len(groups) > 1 and len(set.intersection(*groups) - {"", None}) > 1

    def _texts(self, column: Column) -> dict[str, list[int]]:
        cells, rows = self.layout.cells(column), defaultdict[str, list[int]](list)
        texts = {cell: cell_text(cell) for cell in set(cells) if not is_none(cell)}
        for row, cell in zip(self.layout.rows, cells, strict=True):
            if cell in texts:
                rows[texts[cell]].append(row)
        return rows

    def _in_columns(self) -> Iterator[_Remark]:
        layout = self.layout
        kinds_of_work = [] if self._is_list else layout.all("type")
        statuses = layout.all("cause" if self._is_log else "status")
        for column in (*statuses, *kinds_of_work, *spare_columns(layout)):
            contents = Contents(layout, column)
            are_ticks = contents.are_flags and not read_heading(column.text, EVENT_COUNTS).meaning
            if column.meaning or not (contents.years or (contents.numbers and not are_ticks)):
                texts = self._texts(column)
                is_free = column in kinds_of_work or self._is_free(contents, texts)
                sentences = [] if self._is_log else _odd_sentences(texts)
                for text, rows in texts.items():
                    yield _Remark(
                        (rows[0], column.index), text, rows, column, is_free and text not in sentences
                    )

    def _is_free(self, contents: Contents, texts: Collection[str]) -> bool:
        """Whether the column holds no statuses, so that its cells need not be known phrases."""
        column, row_count = contents.column, len(self.layout.rows)
        is_answered = bool(self.layout.ignored) and not column.meaning  # the rows with other words are gone
        is_constant = len(texts) == 1 and not contents.has_blanks and (row_count > 1 or is_answered)
        if column.meaning and not self._is_log:
            return (is_constant and self._is_list) or (contents.are_identifiers and len(texts) == row_count)
        if self._is_log and (column.meaning == "cause" or (len(texts) > _FEW and not column.meaning)):
            return True  # it tells of the fault in free words
        are_short = len(texts) >= _FEWEST_DISTINCT and all(len(words_of(text)) <= _FEW for text in texts)
        are_names = len(texts) == row_count and (are_short or "name" in contents.hints)
        are_marks = len(texts) <= 2 and max(map(len, texts), default=0) <= _LONGEST_MARK
        is_kind = are_marks and _KINDS.make_up(column.text)  # as Sewa: yes or no
        return is_constant or are_names or is_kind or contents.are_identifiers or is_harmless(column.text)

    def _in_names(self) -> Iterator[_Remark]:
        """Those of outages only repeat the units'. A size such as (2 x 50 MW) is checked with the count."""
        for column in self.layout.all(*NAMES) if self._is_list else ():
            names = self._texts(column)
            sentences = _odd_sentences([_AFTER_A_NAME.sub("", name) for name in names])
            for name, rows in names.items():
                plain = _AFTER_A_NAME.sub("", name)
                yield _Remark((rows[0], column.index), plain, rows, is_free=plain not in sentences)
                for found in _AFTER_A_NAME.finditer(name):
                    words = (found[1] or found[0]).strip()
                    yield _Remark((rows[0], column.index), words, rows, is_free=bool(_SIZE.fullmatch(words)))

    def _in_sections(self) -> Iterator[_Remark]:
        has_statuses = self._is_log and bool(self.layout.all("status"))
        for at, rows in self.layout.sections()[:_MOST_SECTIONS]:
            label = cell_text(self.reader.cell(*at))
            is_free = has_statuses or system_name(label) != label or label in self.systems
            yield _Remark(at, LETTERING.sub("", label), rows, is_free=is_free)

    @cached_property
    def _before(self) -> int:
        """A remark on a unit may name a year before the study's; one on an overhaul, that year too."""
        return (self.study_year() or date.today().year) + (not self._is_list)

    @cached_property
    def _own_words(self) -> set[str]:
        """Those of the table's names and places, which a remark may repeat."""
        columns = self.layout.all(*NAMES, "area", "system", "from_area", "to_area")
        names = (_AFTER_A_NAME.sub("", name) for column in columns for name in self._texts(column))
        return {word for name in names for word in words_of(name) if not word[0].isdigit()}

    def _says_gone(self, text: str) -> bool:
        """As "Pensiun" does, and "Pensiun 2019" once that year is past."""
        *words, last = words_of(text) or ("",)
        has_year = last.isdecimal() and len(last) == 4 and " ".join(words) in self._words.gone
        return (has_year and int(last) < self._before) or text in self._words.gone

    def _is_harmless(self, remark: _Remark) -> bool:
        text, words = remark.text, self._words
        if is_own_remark(text):
            return True
        is_of_a_fault = self._is_log and remark.column is not None and _of_faults().occur_in(text)
        if remark.is_free or is_of_a_fault:
            is_sentence = remark.column is not None and len(words_of(text)) > _FEW
            is_denial = is_sentence and _DENIAL.occur_in(text) and not is_of_a_fault
            return not (is_denial or words.telling.occur_in(text) or self._tells_by_figures(remark))
        if remark.column is None and self._is_list and _is_sentence(text):
            return words.harmless.make_up(text)  # its words are the table's own, if it is a name
        before = self._before if any(map(str.isdigit, text)) else 0  # the year is asked for only if need be
        return words.harmless.make_up(text, before, self._own_words)

    def _tells_by_figures(self, remark: _Remark) -> bool:
        """A name may hold a year that is still to come, and the free words of a log a power that was lost."""
        if self._is_log:
            is_partial = bool(power_in(remark.text)) and _PARTLY.occur_in(remark.text)
            return is_partial or (remark.column is not None and self._names_another_unit(remark))
        years = (int(word) for word in _YEAR.findall(remark.text) if remark.column is None)
        return any(self._before < year <= self._before + _FURTHEST_PLAN for year in years)

    @cached_property
    def _units_of_rows(self) -> dict[int, str]:
        """Each by its last words, without its kind of plant."""
        names = row_names(self.layout)
        short = {name: " ".join(words_of(name)[-2:]) for name in set(names.values())}
        return {row: short[name] for row, name in names.items() if " " in short[name]}

    @cached_property
    def _units(self) -> set[str]:
        return set(self._units_of_rows.values())

    def _names_another_unit(self, remark: _Remark) -> bool:
        """Then the event may be that unit's too, or instead."""
        named = self._units.intersection(map(" ".join, pairwise(words_of(remark.text))))
        return bool(named) and any(named != {self._units_of_rows.get(row)} for row in remark.rows)

    def _unconfirmed(self, remark: _Remark) -> list[int]:
        """Its rows that still count, and for which neither another cell nor the user has spoken."""
        layout, reader = self.layout, self.reader
        if reader.named.is_data(remark.at[0]) and remark.at[0] not in remark.rows:
            return []
        beside = self._words.beside
        dates = layout.all(*(m for m in beside if beside[m].make_up(remark.text, LAST_YEAR, self._own_words)))
        present = layout.rows if isinstance(layout.rows, range) else set(layout.rows)
        undated = (row for row in remark.rows if all(is_none(reader.cell(row, c.index)) for c in dates))
        return [row for row in undated if row in present and not reader.named.is_data(row)]
