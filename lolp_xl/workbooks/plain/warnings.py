"""The warnings behind the verdict: those that formulas follow, and those that the data had when written."""

from collections.abc import Sequence

from lolp_xl.messages import text
from lolp_xl.tables.log import GRAVE, Entry, Kind
from lolp_xl.workbooks.common.book import Live, Sheet
from lolp_xl.workbooks.plain import example_data
from lolp_xl.workbooks.plain.cells import figure, live, words
from lolp_xl.workbooks.plain.settings import under_limit

# The engine's warnings that have a formula here, which follows an edit.
_FOLLOWED = set(Kind) - {Kind.NOT_FIRM, Kind.SPIKE, Kind.TWINS}


def write(sheet: Sheet, top: int, as_written: Sequence[Entry], has_example: bool) -> int:
    """A row for each, the gravest first, empty unless it holds. Returns the row after the last."""
    followed = _FOLLOWED if has_example else _FOLLOWED - {Kind.EXAMPLE}
    kept = [entry for entry in as_written if entry.kind not in followed]

    def constants(entries: list[Entry]) -> list[Live]:
        return [Live("", text("plain_checks.as_written", warning=entry.message)) for entry in entries]

    gravest, others = (
        [entry for entry in kept if (entry.gravity > GRAVE) == is_above] for is_above in (True, False)
    )
    cells = [*constants(gravest), *_of_verdict(), *constants(others), *_of_input()]
    if has_example:
        cells.insert(0, example_data.warning())
    sheet.span(top, 0, 2, text("plain_checks.warnings"), "section")
    last = top + len(cells)
    for row, cell in enumerate(cells, top + 1):
        sheet.raw.set_row(row, 14 if cell.formula else 26)
        sheet.live(row, 0, 2, cell, "small")
        sheet.live(row, 3, 3, live(f'N(D{row})+IF(A{row + 1}="",0,1)'), "hint")
    sheet.book.name("Warnings", sheet.ref(top + 1, 0, last, 0))
    sheet.book.name("Warnings_so_far", sheet.ref(top + 1, 3, last, 3))
    sheet.book.name("Warning_count", sheet.ref(last, 3))
    return last + 1


def nth(number: int) -> str:
    """The formula of the warning of this rank, from 1; "" if there are fewer."""
    return f'IF(Warning_count<{number},"",INDEX(Warnings,MATCH({number},Warnings_so_far,0)))'


def _warning(key: str, condition: str, **formulas: object) -> Live:
    return live(f'IF(Problem="",IF({condition},{words(f"plain_checks.warn_{key}", **formulas)},""),"")')


def _of_verdict() -> list[Live]:
    passes = under_limit("Result_judged")
    fails_on_peaks = f"NOT({under_limit('N(Result_on_peaks)')})"
    return [
        _warning("rough", "Is_rough", percent="ROUND(100*Error_bound,0)"),
        _warning(
            "exact", f"AND(Is_cumulative,{under_limit('Result_exact')},NOT({under_limit('Result_lole')}))"
        ),
        _warning("peaks", f"AND({passes},{fails_on_peaks})", lole=figure("N(Result_on_peaks)", 2)),
    ]


def _of_input() -> list[Live]:
    def of_rows(key: str, prefix: str, code: int) -> Live:
        row = f"INDEX({prefix}_row,MATCH({code},{prefix}_doubt,0))"
        return _warning(key, f"COUNTIF({prefix}_doubt,{code})>0", row=row)

    return [
        of_rows("hours", "Row", 1),
        *(of_rows(key, "Plan", code) for code, key in enumerate(("outside", "overlap"), 1)),
        _warning("part_of_year", "AND(Per_day>0,Day_count>1,Day_count<360)", days="Day_count"),
    ]
