"""The least that is a study, as the stand-in for Excel opens a real one slowly; and a loss to ask about."""

import xlsxwriter

from lolp_xl.messages import catalogue

UNITS = [["name", "capacity (MW)", "FOR"], ["A", 100, 0.1], ["B", 100, 0.1]]
LOAD = [["load (MW)", "days"], [150, 365]]


def write_study(path, *, version=1, language="en", is_template=False, **tables):
    with xlsxwriter.Workbook(path) as book:
        for name, table in (
            {"units": UNITS, "load": LOAD, "options": [["method", "exact"]]} | tables
        ).items():
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(table):
                sheet.write_row(row, 0, cells)
            book.define_name(f"lolp_{name}", f"={name}!$A$1:$D${len(table)}")
        sheet = book.add_worksheet("format")
        sheet.write_row(0, 0, [catalogue("workbook")["format_version"][language], version])
        book.define_name("lolp_format", "=format!$B$1")
        if is_template:
            book.define_name("Verdict_saved", "=format!$C$1")
    return path


def capacities(inputs):
    return {row[0]: row[1] for row in inputs.units.rows if row[0] in ("A", "B")}


def lose(names):
    """Until called with None, every workbook that a button writes would lose these."""
    from lolp_xl.hosts import studies
    from lolp_xl.workbooks.write import CannotKeep, write_workbook

    def losing(*arguments, accepts_loss, **more):
        if not accepts_loss:
            raise CannotKeep("questions.whole", words=names)
        return write_workbook(*arguments, accepts_loss=True, **more)

    studies.write_workbook = losing if names else write_workbook
