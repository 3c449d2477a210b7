"""The engine's known phrases, for formulas. They know fewer combinations than it does, and so ask more."""

from functools import reduce
from string import digits

from lolp_xl.messages import catalogue
from lolp_xl.tables.questions.remarks import vocabulary
from lolp_xl.tables.schema.phrases import COUNTS, DOES_NOT_COUNT, Phrases, phrases, words_of
from lolp_xl.workbooks.common.book import literal
from lolp_xl.workbooks.plain.carried import number_in

_BETWEEN_WORDS = ",.;:-_/()#&+\u00a0"


def lists() -> dict[str, list[str]]:
    """By their defined names. Each phrase is in lower case, between spaces."""
    units, schedule = vocabulary("units"), vocabulary("schedule")
    not_firm, also_of_firm = phrases("plants", "variable", "storage"), phrases("plants", "also_of_firm")
    own = Phrases(catalogue("planning")["from_days"].values())
    named = {
        "Row_harmless": units.harmless,
        "Row_telling": units.telling,
        "Plan_harmless": schedule.harmless | own,
        "Plan_telling": schedule.telling,
        "Not_firm": not_firm,
        "Never_firm": Phrases(word for word in not_firm.listed if word not in also_of_firm),
        "Firm": phrases("plants", "firm"),
    }
    found = {
        name: sorted(
            {f" {' '.join(words_of(each))} " for each in known.listed if "{" not in each}, key=_by_length
        )
        for name, known in named.items()
    }
    for name in ("Row_harmless", "Plan_harmless"):
        found[f"{name}_words"] = [phrase for phrase in found[name] if len(phrase.split()) == 1]
        found[name] = [phrase for phrase in found[name] if len(phrase.split()) > 1]
    return found


def _by_length(phrase: str) -> tuple[int, str]:
    return len(phrase), phrase


def as_words(formula: str) -> str:
    """The text in lower case, with single spaces around its words."""
    spaced = reduce(lambda inner, mark: f'SUBSTITUTE({inner},{literal(mark)}," ")', _BETWEEN_WORDS, formula)
    return f'" "&TRIM(LOWER({spaced}))&" "'


def without_digits(words: str) -> str:
    """So that BESS1 is a battery."""
    return reduce(lambda inner, digit: f'SUBSTITUTE({inner},"{digit}"," ")', digits, words)


def count_in(words: str, known: str) -> str:
    """How many phrases of a list occur."""
    return f"SUMPRODUCT(--ISNUMBER(FIND({known},{words})))"


def without_a_phrase(words: str, known: str) -> str:
    """The text without the longest phrase of a list that occurs in it."""
    place = f"SUMPRODUCT(MAX(ISNUMBER(FIND({known},{words}))*{number_in(known)}))"
    return f'IF({words}="","",IF({place}=0,{words},SUBSTITUTE({words},INDEX({known},{place})," ")))'


def are_all_in(words: str, known: str) -> str:
    """Whether a list of single words has each of them."""
    count = f'LEN({words})-LEN(SUBSTITUTE({words}," ",""))-1'
    return f'IF(TRIM({words})="",TRUE,{count_in(words, known)}={count})'


def is_not_firm(words: str) -> str:
    """Beside a kind of firm plant, Solar is a fuel and Angin a place."""
    beside_firm, alone = count_in(words, "Never_firm"), count_in(words, "Not_firm")
    return f'IF(TRIM({words})="",FALSE,IF({count_in(words, "Firm")}>0,{beside_firm},{alone})>0)'


def says_counts(answer: str) -> str:
    return _says(answer, COUNTS)


def says_does_not_count(answer: str) -> str:
    return _says(answer, DOES_NOT_COUNT)


def _says(answer: str, known: Phrases) -> str:
    return f"OR({','.join(f'{answer}={literal(phrase)}' for phrase in known.listed)})"
