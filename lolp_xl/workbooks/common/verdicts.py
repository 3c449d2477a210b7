"""How a verdict is shown. A pass on all hours that fails on daily peaks says so, and is amber."""

from lolp_xl.messages import text
from lolp_xl.workbooks.common import theme
from lolp_xl.workbooks.common.book import Live, Sheet, literal
from lolp_xl.workbooks.common.printed import number_in

_NEARLY = 1 - 1e-12  # as in the engine, reaching the limit to within rounding fails


def reaches_limit(days: Live, limit: Live) -> Live:
    """TRUE or FALSE. FALSE unless both are numbers."""
    now, most = number_in(days), number_in(limit)
    return Live(
        f"AND(ISNUMBER({days}),ISNUMBER({limit}),N({days})>=N({limit})*{_NEARLY!r})",
        now is not None and most is not None and now >= most * _NEARLY,
    )


def is_failure(verdict: Live) -> Live:
    fails = text("results.fails")
    return Live(f"EXACT({verdict},{literal(fails)})", verdict.value == fails)


def qualified(verdict: Live, fails_on_peaks: Live, words: str = "summary.meets_not_on_peaks") -> Live:
    """The verdict, or in place of a pass that `fails_on_peaks`, these words of the catalogue."""
    meets = text("results.meets")
    return Live(
        f"IF(AND(EXACT({verdict},{literal(meets)}),{fails_on_peaks}),{literal(text(words))},{verdict})",
        text(words) if verdict.value == meets and fails_on_peaks.value else verdict.value,
    )


def write_verdict(sheet: Sheet, row: int, last_column: int, banner: Live, alarm: Live) -> None:
    """The banner, amber unless it is a plain verdict, and the line of warnings under it."""
    sheet.raw.set_row(row, 44)
    sheet.live(row, 0, last_column, banner, "verdict", font_size=12)
    sheet.colour_verdicts((row, 0, row, 0))
    sheet.highlight((row, 0, row, 0), "LEN({cell})>0", theme.CAUTION)
    sheet.raw.set_row(row + 1, 37)
    sheet.live(row + 1, 0, last_column, alarm, "status", font_size=9, **theme.WARNED)
    none = literal(text("questions.warning_count", count=0))
    sheet.highlight((row + 1, 0, row + 1, 0), f"EXACT({{cell}},{none})", theme.QUIET | {"bold": False})
