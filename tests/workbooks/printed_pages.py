"""A report as Calc prints it, checked as a manager would: from the digits alone."""

import re
from decimal import ROUND_HALF_UP, Decimal

from lolp_xl.messages import text

_PRINTED = """
sheet = book.Sheets.getByName({name!r})
result = [
    [sheet.getCellByPosition(column, row).String.strip() for column in range(12)]
    for area in sheet.PrintAreas
    for row in range(area.StartRow, area.EndRow + 1)
]
"""
_DAY_LINES = ("supply", "output", "load", "reserve", "margin", "largest", "one_loss", "second", "two_losses")


def as_printed(worked, like):
    """Rounded to the decimals of a printed figure."""
    return worked.quantize(like, ROUND_HALF_UP)


class PrintedReport:
    """Make it while speaking the workbook's language."""

    def __init__(self, book, tmp_path, decimal_mark="."):
        book.save(tmp_path / "printed.pdf")  # the template fits its print area to what it holds
        self.rows = book.run(_PRINTED.format(name=text("workbook.report_sheet")))
        self._mark = decimal_mark

    def number(self, digits):
        return Decimal(re.sub(rf"[^-+E\d{self._mark}]", "", digits).replace(",", "."))

    def words(self, key):
        """What stands beside a label of page one."""
        return next(row[left + 3] for row in self.rows for left in (0, 6) if row[left] == text(key))

    def figure(self, key):
        return self.number(self.words(key))

    def lines(self, title):
        """A list of page one."""
        at = next(at for at, row in enumerate(self.rows) if row[0].startswith(text(title)))
        return self.rows[at + 1][0].split("\n")

    def table(self, title):
        """Its rows under the headings, down to a blank one or the overhauls."""
        at = next(at for at, row in enumerate(self.rows) if row[0].startswith(text(title)))
        rows = [*self.rows[at + 3 :], [""]]
        ends = (
            at for at, row in enumerate(rows) if not row[0] or row[0].startswith(text("report.overhauls"))
        )
        return rows[: next(ends)]

    def check_page_one(self):
        supply, output, load, reserve, margin, largest, one_loss, second, two_losses = (
            self.figure(f"report.day_{key}") for key in _DAY_LINES
        )
        assert supply + output - load == reserve
        assert as_printed(100 * reserve / (load - output), margin) == margin
        assert (reserve - largest, one_loss - second) == (one_loss, two_losses)
        assert self.figure("summary.gross_peak") >= load
        assert self.figure("summary.lowest_one_loss") <= one_loss
        lole, lolp, lolh = map(self.figure, ("summary.lole", "report.lolp", "report.lolh"))
        assert as_printed(100 * lole / self.figure("summary.days_in_year"), lolp) == lolp
        assert as_printed(24 * lole, lolh) == lolh

    def check_months(self):
        total, *months = self.table("report.balance")
        reserves = []
        for row in months:
            installed, maintenance, derating, supply, output, load, reserve = map(self.number, row[2:9])
            assert (installed - maintenance - derating, supply + output - load) == (supply, reserve), row
            reserves.append(reserve)
        assert min(reserves) == self.figure("report.day_reserve")
        days = sum(self.number(row[11]) for row in months)
        assert days == self.number(total[11]) == self.figure("summary.lole")

    def check_units(self):
        total, *units = self.table("report.units")
        powers = [list(map(self.number, row[7:11])) for row in units if row[7]]
        for row in (row for row in units if row[7]):
            installed, maintenance, derating, supply = map(self.number, row[7:11])
            assert installed in (0, self.number(row[2]) * self.number(row[3])), row
            assert installed - maintenance - derating == supply, row
        assert list(map(sum, zip(*powers, strict=True))) == list(map(self.number, total[7:11]))
        assert self.number(total[10]) == self.figure("report.day_supply")

    def check(self):
        self.check_page_one()
        self.check_months()
        self.check_units()
