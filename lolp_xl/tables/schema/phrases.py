"""The phrases that phrases.toml lists, and whether a cell has one, or is made of them alone."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache, lru_cache

from lolp_xl.messages import catalogue
from lolp_xl.tables.schema.columns import COLUMNS, items, schema_file
from lolp_xl.tables.values.dates import FIRST_YEAR, LAST_YEAR, MONTHS
from lolp_xl.tables.values.measures import UNITS
from lolp_xl.tables.values.words import spaced, tidy

_WORD = re.compile(r"\{\w+\}|[^\W\d_]+|[0-9]+(?:[.,][0-9]{3})*|∑")
_CLAUSE_END = re.compile(r"[;:()/+&]|[.,](?![0-9])| - ")
_MODEL = re.compile(
    r"\b(?![0-9]+ ?[xX×]|(?i:tw|q|fy|s|sd|cod)[0-9])(?=\w*[0-9])(?=\w*[A-Z])[A-Z0-9]+\b(?<!W)"
)
_VERB = re.compile(r"(?:di|ter)\w{5,}|\w{3,}ed", re.IGNORECASE)  # capitals make no name of "Ditarik"
_CODE = re.compile(r"[A-Z]{2,3}[0-9]+")  # as the region SUM1
_PASSIVE = re.compile(r"di\w{3,}kan", re.IGNORECASE)
_ROMAN = re.compile(r"[IVX]{1,4}")
_LONGEST_TEXT, _LONGEST_PHRASE, _LONGEST_NAME = 300, 4, 3  # in characters; in words


@lru_cache(maxsize=8192)
def words_of(text: str) -> tuple[str, ...]:
    return tuple(_WORD.findall(spaced(text[:_LONGEST_TEXT]).casefold()))


class Phrases:
    def __init__(self, listed: Iterable[str]) -> None:
        self.listed = [" ".join(phrase.split()) for phrase in listed]
        self._known = set(map(words_of, self.listed))
        self._known |= {("".join(words),) for words in self._known if len(words) > 1}  # as "minup"

    def __or__(self, other: "Phrases") -> "Phrases":
        return Phrases([*self.listed, *other.listed])

    def __contains__(self, text: str) -> bool:
        return words_of(text) in self._known

    def _ends(self, words: Sequence[str], start: int) -> Iterator[int]:
        last = min(start + _LONGEST_PHRASE, len(words))
        return (end for end in range(start + 1, last + 1) if tuple(words[start:end]) in self._known)

    def begin(self, text: str) -> bool:
        return any(self._ends(words_of(text), 0))

    def end(self, text: str) -> bool:
        words = words_of(text)
        return any(words[-count:] in self._known for count in range(1, _LONGEST_PHRASE + 1))

    def occur_in(self, text: str) -> bool:
        words = words_of(text)
        return any(any(self._ends(words, start)) for start in range(len(words)))

    def make_up(self, text: str, before: int = FIRST_YEAR, also: Collection[str] = ()) -> bool:
        """Whether the text is nothing but these phrases, the words in `also`, and the codes of models.

        A year counts as {past} if it is `before` this one. Two years are a span, which may have ended.
        """
        clauses = [_WORD.findall(_MODEL.sub(" ", part)) for part in _CLAUSE_END.split(tidy(text))]
        years = sum(_is_year(word) for clause in clauses for word in clause)
        is_plain = len(text) <= _LONGEST_TEXT and years < 2 and bool(words_of(text))
        return is_plain and all(self._make_up(clause, before, also) for clause in clauses)

    def _make_up(self, typed: list[str], before: int, also: Collection[str]) -> bool:
        words = [_general_form(word, before) for word in typed]
        reached = {0}
        for start in range(len(words)):
            if start not in reached:
                continue
            reached.update(self._ends(words, start))
            if words[start] in also or (words[start] in MONTHS and "{past}" in words[start:]):
                reached.add(start + 1)
            for end in range(start + 1, start + _LONGEST_PHRASE):
                if (*words[start:end], "{name}") in self._known:
                    reached.update(_ends_of_name(typed, end))
        return len(words) in reached


def _is_year(word: str) -> bool:
    return len(word) == 4 and word.isdecimal() and FIRST_YEAR <= int(word) <= LAST_YEAR


def _general_form(word: str, before: int) -> str:
    if _is_year(word):
        return "{past}" if int(word) < before else word
    return "{number}" if word[0].isdigit() or _ROMAN.fullmatch(word) else word.casefold()


def _ends_of_name(typed: list[str], start: int) -> Iterator[int]:
    for at, word in enumerate(typed[start : start + _LONGEST_NAME], start):
        if not word[0].isupper() or _VERB.fullmatch(word) or word in _NO_NAME:
            return
        yield at + 1


_LISTS = schema_file("phrases")


def phrases(section: str, *names: str) -> Phrases:
    return Phrases(phrase for name in names for phrase in items(_LISTS[section][name]))


SUM, STATISTIC, WHOLE, NOTE = (phrases("rows", name) for name in ("sum", "statistic", "whole", "note"))
LOST, LEFT, ENDING = (phrases("sense", name) for name in ("lost", "left", "ending"))
COUNTS, DOES_NOT_COUNT = (phrases("answers", name) for name in ("counts", "does_not_count"))
NOT_ACTUAL = phrases("beside_load", "not_load")
PLANT_TYPES = phrases("plants", "variable", "storage", "hydro", "firm")
_NO_NAME = ENDING | phrases("telling", *_LISTS["telling"]) | phrases("units", "gone", "leaving", "coming")
_NO_NAME |= phrases("equipment", "faults") | Phrases(["sudah", "telah", "akan", "sedang", "off"])
_GRAMMAR, _OF_PAPER, _OF_DATA = (phrases("lines", name) for name in ("grammar", "paper", "data"))
_OF_STATISTIC = phrases("rows", "statistic", "of_statistic")


@cache
def _own_remark() -> re.Pattern[str]:
    topics = (key.split(".") for key in items(_LISTS["own"]["remarks"]))
    texts = (words for topic, name in topics for words in catalogue(topic)[name].values())
    sentences = (r"[0-9.,e+-]+".join(map(re.escape, re.split(r"\{.*?\}", words))) for words in texts)
    counts = (words.format(count="[0-9]+") for words in catalogue("questions")["warning_count"].values())
    return re.compile(f"(?:(?:{'|'.join(sentences)}) ?)+|(?:{'|'.join(counts)})(?:\\. .*)?")


def is_own_remark(text: str) -> bool:
    return bool(_own_remark().fullmatch(text))


@cache
def _own_lines() -> set[str]:
    entries = (entry for topic in items(_LISTS["own"]["with_hints"]) for entry in catalogue(topic).items())
    texts = (words for name, both in entries if re.search("_hint|_title", name) for words in both.values())
    return {*texts, *_LISTS["own"]["released_hints"]}


def is_own_line(text: str) -> bool:
    return text in _own_lines()


@cache
def _words_of_titles() -> set[str]:
    lists = (
        _LISTS[section] for section in ("harmless_headings", "plants", "rows", "beside_load", "equipment")
    )
    texts = [text for each in (*lists, _LISTS["units"], _LISTS["outages"]) for text in each.values()]
    texts += [_LISTS["lines"]["naming"], *MONTHS, *UNITS, *(" ".join(c.spellings) for c in COLUMNS.values())]
    return set(_WORD.findall(" ".join(texts).casefold()))


def is_statement(line: str, is_title: bool) -> bool:
    """Whether it does more than name things. A title may have one noun that is not known."""
    if _OF_PAPER.occur_in(line) and not (_OF_DATA.occur_in(line) or "=" in line or "FOR" in line):
        return False
    words = [word for word in _WORD.findall(tidy(line)) if word.isalpha() and len(word) > 1]
    unknown = [word for word in words if word.casefold() not in _words_of_titles()]
    small = [word for word in unknown if word.islower()]
    has_verb = any(map(_VERB.fullmatch, small)) or any(map(_PASSIVE.fullmatch, unknown))
    is_legend = "=" in line and not _words_of_titles().intersection(words_of(line.partition("=")[0])[-1:])
    return _GRAMMAR.occur_in(line) or has_verb or is_legend or len(small) > is_title


def is_total_label(cell: object) -> bool:
    """Whether it begins as a sum's label does, or is a statistic such as "Beban rata-rata (MW)"."""
    if not isinstance(cell, str) or _CODE.fullmatch(cell):
        return False
    label = cell.partition("(")[0]
    is_statistic = STATISTIC.occur_in(label) and _OF_STATISTIC.make_up(label)
    return SUM.begin(cell) or words_of(cell)[:2] == ("rata", "rata") or is_statistic
