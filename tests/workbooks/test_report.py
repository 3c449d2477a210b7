"""The report of all three kinds of workbook, as Calc prints it. Expected figures are worked by hand."""

import re
import subprocess
import zipfile
from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest
from PIL import Image

from lolp_xl.files.cells import Table
from lolp_xl.messages import speaking, text
from lolp_xl.tables.options.reading import read_options
from lolp_xl.workbooks.common import theme
from lolp_xl.workbooks.common.inputs import WorkbookInputs
from lolp_xl.workbooks.write import write_workbook
from tests.workbooks.plain.books import little_room
from tests.workbooks.printed_pages import PrintedReport
from tests.workbooks.saved import workbook

UNITS = [
    ["name", "capacity (MW)", "count", "FOR"],
    ["A", 50, 1, 0.02],
    ["B", 30.25, 3, 0.02],
    ["C", 12.125, 2, 0.02],
]
SCHEDULE = [["name", "start", "end", "derating (MW)"]]
SCHEDULE += [["A", date(2025, 2, 3), date(2025, 2, 8), None], ["C", date(2025, 2, 1), date(2025, 3, 4), 2.5]]


def hourly_load():
    """Each evening has 95 MW and a third, and a little solar. 10 March has 122 MW at noon, in full sun."""
    rows = [["time", "load (MW)", "solar (MW)"]]
    for hour in range(24 * 75):
        moment = datetime(2025, 1, 1) + timedelta(hours=hour)
        load, solar = (95 + 1 / 3 + moment.day / 7, 1 / 7) if moment.hour == 18 else (40, 0)
        rows.append([moment, *((122, 20) if moment == datetime(2025, 3, 10, 12) else (load, solar))])
    return rows


def study(options):
    tables = Table(UNITS, "units"), Table(hourly_load(), "load"), Table(SCHEDULE, "schedule")
    return WorkbookInputs(*tables, read_options(f"subtract=solar; {options}"))


_PRINT_CELL = """
sheet = book.Sheets.getByName({sheet!r})
sheet.IsVisible = True
cells = sheet.getCellRangeByName({cells!r})
selection = uno.Any("[]com.sun.star.beans.PropertyValue", properties(Selection=cells))
book.storeToURL({url!r}, properties(FilterName="calc_pdf_Export", FilterData=selection))
"""


def background(book, sheet, cells, folder):
    """As Calc prints it, with its conditional formats: the commonest colour after the paper's."""
    pdf = folder / "cell.pdf"
    book.run(_PRINT_CELL.format(sheet=sheet, cells=cells, url=pdf.as_uri()))
    subprocess.run(["pdftoppm", "-png", "-r", "60", "-singlefile", pdf, folder / "cell"], check=True)
    colours = sorted(Image.open(folder / "cell.png").convert("RGB").getcolors(100_000))
    return "#{:02X}{:02X}{:02X}".format(*colours[-2][1])


@pytest.mark.parametrize(
    ("name", "options"),
    [("id.xlsm", ""), ("en.xlsx", ""), ("id.xlsx", "uncertainty=0.1%")],
    ids=["template", "live", "values"],
)
def test_the_printed_figures_are_of_one_day_and_add_up(calc, tmp_path, name, options):
    language = name[:2]
    with little_room():
        write_workbook(tmp_path / name, study(options), language, overwrite=False)
    with speaking(language), calc.open(tmp_path / name) as book:
        report = PrintedReport(book, tmp_path)
        report.check()
        # On 8 February A is out and one C is derated: 165 − 50 − 2.5 against 95 + 1/3 + 8/7, less 1/7.
        assert text("report.tightest_day", day="8 Feb 2025") in [row[6] for row in report.rows]
        day = [
            report.words(f"report.day_{key}") for key in ("supply", "output", "load", "reserve", "largest")
        ]
        assert day == ["112.5", "0.143", "96.476", "16.167", "30.25"]
        assert (report.words("summary.gross_peak"), report.words("summary.peak_day")) == (
            "122.0",
            "10 Mar 2025",
        )
        assert [row[0] for row in report.table("report.units")[1:]] == ["A", "B", "C"]

        # Only one hour a day is at risk, so LOLE on daily peaks is about 24 times that on all hours.
        assert report.figure("summary.lole") < 1 < report.figure("summary.lole_on_peaks")
        assert book.value("Result_verdict") == text("results.meets")
        banners = [(text("workbook.report_sheet"), "A5:L5")]
        if name.endswith(".xlsm"):
            banners.append((text("workbook.start_sheet"), "A3:E3"))
            assert (
                background(book, text("template.methods_sheet"), "F5", tmp_path) == theme.CAUTION["bg_color"]
            )
        for sheet, cells in banners:
            assert book.value(f"{sheet}!{cells}") == text("summary.meets_not_on_peaks")
            assert background(book, sheet, cells, tmp_path) == theme.CAUTION["bg_color"]

        notes = report.lines("report.notes")
        assert len(notes) > 3
        assert all(re.fullmatch(r"• [^•]{20,}", line) for line in notes), notes


def test_a_unit_typed_into_a_plain_workbook_is_printed(calc, tmp_path):
    with little_room():
        write_workbook(tmp_path / "plain.xlsx", study(""), "en", overwrite=False)
    with speaking("en"), calc.open(tmp_path / "plain.xlsx") as book:
        book.put("Units!A8", [["D", 17.5, 1, 0.1]])
        report = PrintedReport(book, tmp_path)
        report.check()
        assert report.table("report.units")[-1][0] == "D"
        assert report.figure("report.day_supply") == Decimal("130")
        assert (book.value("Report!A5"), background(book, "Report", "A5:L5", tmp_path)) == (
            "MEETS",
            theme.GOOD["bg_color"],
        )


def test_answers_that_page_one_has_no_room_for_follow_on_another(calc, tmp_path):
    names = [f"Ghost number {number}" for number in range(12)]
    with speaking("en"), calc.open(workbook("lolp-en.xlsm"), recalculate=False) as book:
        book.put("Units!T4", [names, [f"x{number}" for number in range(12)]])
        book.put("lolp_answers", [[f"ignore=units/{name}"] for name in names])
        report = PrintedReport(book, tmp_path)
        first, others = report.lines("answering.report_title"), report.table("report.continued")
        assert first and others
        assert [line.rpartition("units/")[2] for line in (*first, *(row[0] for row in others))] == names
        assert any(f"({len(others)} more" in row[0] for row in report.rows)


def printed_text(book, sheet, tmp_path):
    book.run(
        f"book.Sheets.getByName({sheet!r}).IsVisible = True\n"
        f"for each in book.Sheets:\n if each.Name != {sheet!r}: each.IsVisible, each.PrintAreas = False, ()"
    )
    pdf = book.save(tmp_path / "sheet.pdf")
    words = subprocess.run(["pdftotext", "-raw", pdf, "-"], capture_output=True, text=True, check=True)
    return " ".join(words.stdout.split())


def test_an_outlook_of_one_year_has_that_year_on_its_axis_and_one_line_in_its_legend(calc, tmp_path):
    with calc.open(workbook("lolp-en.xlsm"), recalculate=False) as book:
        for key, value in {"growth": 0.04, "until": 2024, "outlook": "Yes"}.items():
            book.put(f"lolp_cell_{key}", value)
        assert [cell for cell in book.values("Compare!A23:L23")[0] if cell] == ["— Limit", "● LOLE"]
        words = printed_text(book, "Compare", tmp_path).split()
        assert {word for word in words if re.fullmatch(r"[1-9]\d{3}", word)} == {"2024"}


def test_the_working_s_axes_end_with_the_days_and_take_the_unit_of_the_data(calc, tmp_path):
    with calc.open(workbook("lolp-en.xlsm"), recalculate=False) as book:
        book.clear("Load!A205:B370")
        book.put("Units!B4", [["Installed capacity (kW)", "Net capacity (kW)"]])
        book.put("Load!B4", "Load (kW)")
        page = printed_text(book, "Charts", tmp_path)
        assert 180 < max(int(word) for word in page.split() if word.isdigit()) <= 200
        assert "Outage (kW)" in page and "Power (kW)" in page and "MW" not in page


@pytest.mark.parametrize("name", ["lolp-en.xlsm", "lolp-id.xlsx"])
def test_no_chart_leaves_its_time_axis_or_a_spare_legend_entry_to_excel(name):
    with zipfile.ZipFile(workbook(name)) as package:
        charts = [package.read(part).decode() for part in package.namelist() if "/charts/chart" in part]
    timed = [chart for chart in charts if "<c:dateAx>" in chart]
    assert len(timed) >= 3
    assert all('<c:auto val="0"/>' in chart and "<c:baseTimeUnit" in chart for chart in timed)
    assert not any("<c:legend>" in chart and "<c:tx><c:strRef>" in chart for chart in charts)
