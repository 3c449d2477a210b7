"""A user's own workbook, with sheets named Units and Load and others, becomes one of ours."""

from datetime import datetime

import openpyxl
import pytest
from openpyxl.packaging.relationship import Relationship
from openpyxl.workbook.external_link.external import ExternalBook, ExternalLink

from lolp_xl.workbooks.write import CannotKeep
from tests.workbooks.kept.books import (
    cell_of,
    comments,
    own_workbook,
    parts,
    picture,
    rewritten,
    sheet_names,
    with_parts,
)
from tests.workbooks.package_checks import problems
from tests.workbooks.saved import saved_values

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning:openpyxl")


def _everything(book, units):
    units.write_formula("B3", "=B2*Double", None, 20)
    units.write_comment("C4", "From the 2023 log", {"author": "Sari"})
    units.insert_image("H2", "logo.png", {"image_data": picture()})
    sheet = book.add_worksheet("Report")
    money = book.add_format({"num_format": '"Rp" #,##0', "bold": True, "bg_color": "#FFCC00", "border": 1})
    sheet.merge_range("A1:C1", "Fuel & <costs>", book.add_format({"italic": True}))
    sheet.write("A2", 1500, money)
    sheet.write_formula("B2", "=SUM(Units!B2:B4)*A2", money, 82_500)
    sheet.write_formula("C2", "=Secret!A1+Load", None, 49)
    sheet.write_rich_string("D2", "one ", book.add_format({"bold": True}), "two")
    sheet.write_string("E2", "=1+1")
    sheet.write_datetime("F2", datetime(2025, 3, 1), book.add_format({"num_format": "dd/mm/yyyy"}))
    sheet.set_column("A:A", 31)
    sheet.data_validation("A3", {"validate": "list", "source": "=Units!$A$2:$A$4"})
    red = book.add_format({"font_color": "#FF0000"})
    sheet.conditional_format("A2", {"type": "cell", "criteria": ">", "value": 9, "format": red})
    sheet.write_comment("A2", "Per litre")
    sheet.write_url("A4", "https://example.org/tariff")
    sheet.write_url("B4", "internal:Units!A3")
    sheet.insert_image("E5", "logo.png", {"image_data": picture()})
    sheet.add_table("A6:B8", {"name": "Fuel", "columns": [{"header": "Kind"}, {"header": "Price"}]})
    sheet.write_column("B7", [3, 4])
    sheet.write_formula("C7", "=SUM(Fuel[Price])", None, 7)
    sheet.print_area("A1:L30")
    chart = book.add_chart({"type": "column"})
    chart.add_series({"categories": "=Units!$A$2:$A$4", "values": "=Units!$B$2:$B$4"})
    sheet.insert_chart("A12", chart)
    secret = book.add_worksheet("Secret")
    secret.write_row("A1", [7, 2])
    secret.hide()
    book.define_name("Double", "=Secret!$B$1")
    book.define_name("Load", "=Load!$A$3")


@pytest.fixture(scope="module")
def journey(tmp_path_factory):
    """Into a template, and twice to a plain workbook and back."""
    books = [(own_workbook(tmp_path_factory.mktemp("own") / "own.xlsx", _everything), "")]
    for name in ("1.xlsm", "2.xlsx", "3.xlsm", "4.xlsx"):
        books.append(rewritten(books[-1][0], name))
    return books


@pytest.mark.parametrize("step", [1, 4])
def test_an_own_sheet_is_kept_whole(journey, step):
    path = journey[step][0]
    book = openpyxl.load_workbook(path, rich_text=True)
    sheet, units = book["Report 2"], book["Units"]
    first, last = cell_of(units, "Alpha").row, cell_of(units, "Gamma").row
    assert (sheet["A1"].value, sheet["A1"].font.i, str(sheet.merged_cells)) == (
        "Fuel & <costs>",
        True,
        "A1:C1",
    )
    money = sheet["A2"]
    assert (money.number_format, money.font.b, money.fill.fgColor.rgb) == ('"Rp" #,##0', True, "FFFFCC00")
    assert (money.border.left.style, money.comment.text) == ("thin", "Per litre")
    assert first > 2 and sheet["B2"].value == f"=SUM('Units'!B{first}:B{last})*A2"
    assert sheet["C2"].value == "='Secret'!A1+Load_2"
    assert saved_values(path, "Report 2")[1][:5] == [1500, 82_500, 49, "one two", "=1+1"]
    assert sheet["D2"].value[1].font.b and sheet["E2"].data_type == "s"
    assert sheet["F2"].value == datetime(2025, 3, 1)
    assert sheet.column_dimensions["A"].width == pytest.approx(31, abs=1)
    assert sheet.data_validations.dataValidation[0].formula1 == f"'Units'!$A${first}:$A${last}"
    assert sheet.conditional_formatting["A2"][0].dxf.font.color.rgb == "FFFF0000"
    assert sheet["A4"].hyperlink.target == "https://example.org/tariff"
    assert sheet["B4"].hyperlink.location == f"'Units'!A{first + 1}"
    assert (sheet.tables["Fuel"].ref, sheet["C7"].value) == ("A6:B8", "=SUM(Fuel[Price])")
    assert sheet.print_area == "'Report 2'!$A$1:$L$30"
    assert sheet._charts[0].series[0].val.numRef.f == f"'Units'!$B${first}:$B${last}"
    assert len(sheet._images) == 1 and book["Secret"].sheet_state == "hidden"
    [(load, cell)] = book.defined_names["Load_2"].destinations
    assert book[load][cell].value == 42

    assert comments(units) == {"From the 2023 log": ("Gamma", 0.02)}
    assert cell_of(units, 0.02).comment.author == "Sari"
    assert units.cell(first + 1, 2).value == f"=B{first}*Double" and len(units._images) == 1
    assert problems(path) == []


def test_the_user_is_told(journey):
    told = journey[1][1]
    assert (
        "sheets (Report 2, Secret), formulas in input cells (1), comments (1), pictures and charts (1)"
        in told
    )
    assert 'Your sheet "Report" is now "Report 2"' in told and "Your name Load is now Load_2" in told
    assert "is now" not in journey[3][1] and "Not carried" not in told


def test_nothing_piles_up(journey):
    for earlier, later in ((1, 3), (2, 4)):
        assert sheet_names(journey[earlier][0]) == sheet_names(journey[later][0])
        assert len(parts(journey[earlier][0])) == len(parts(journey[later][0]))


def test_the_formulas_follow_an_edit(journey, calc):
    with calc.open(journey[2][0]) as book:
        row = next(at for at, cells in enumerate(book.sheet("Units"), 1) if cells[0] == "Alpha")
        book.put(f"Units!B{row}", 11)
        assert book.value("'Report 2'!B2") == (11 + 22 + 25) * 1500


def _calls_and_moved_cells(book, units):
    sheet = book.add_worksheet("Mine")
    for row, (formula, value) in enumerate(
        [
            ("=FORATE(1,9)", 0.1),
            ("=FORATE(2,8)", 0.2),
            ("=A1+A2", 0.3),
            ("=ROW(Units!B3)", 3),
            ('=INDIRECT("Units!B3")', 20),
            ("=OFFSET(Units!B2,-1,5)", 0),
            ('=INDIRECT("A1")', 0.1),
            ('="Units!B3 "&Units!A2', "Units!B3 Alpha"),
        ]
    ):
        sheet.write_formula(row, 0, formula, None, value)
    chart = book.add_chart({"type": "line"})
    chart.add_series({"values": "=Options!$B$1:$B$1", "name": "=Options!$A$1"})
    sheet.insert_chart("D1", chart)
    sheet.data_validation("B1", {"validate": "list", "source": "=Options!$A$1:$A$2"})
    options = book.add_worksheet("Options")
    options.write_row("A1", ["peak", 45])
    options.write_comment("B1", "From the plan")


def test_what_cannot_be_kept_is_named_and_stops_the_writing(tmp_path):
    origin = own_workbook(tmp_path / "own.xlsx", _calls_and_moved_cells)
    with pytest.raises(CannotKeep) as stop:
        rewritten(origin, "new.xlsx")
    for words in (
        'A1:A2 on "Mine": it calls the add-in\'s FORATE',
        "in A4, A6 on",
        "in A5 on",
        "Options!B1",
        "in B1 on",
    ):
        assert words in str(stop.value)
    assert list(tmp_path.iterdir()) == [origin]

    path, told = rewritten(origin, "new.xlsx", accepts_loss=True)
    book = openpyxl.load_workbook(path)
    formula = f"=\"Units!B3 \"&'Units'!{cell_of(book['Units'], 'Alpha').coordinate}"
    assert [cell.value for cell in book["Mine"]["A"]] == [
        0.1,
        0.2,
        "=A1+A2",
        3,
        20,
        0,
        '=INDIRECT("A1")',
        formula,
    ]
    series = book["Mine"]._charts[0].series[0]
    assert (series.val.numLit.pt[0].v, series.tx.v) == (45, "peak")
    assert list(book["Kept notes"].values)[4:] == [("Options", "B1", "peak", "Comment", "From the plan")]
    assert told.count("Not carried over") == 6 and problems(path) == []


def test_an_excel_table_of_units_becomes_ranges(tmp_path):
    def as_table(book, units):
        units.add_table(
            "A1:C4", {"name": "Fleet", "columns": [{"header": h} for h in ("Name", "Capacity (MW)", "FOR")]}
        )
        units.write_formula("C2", "=1/Fleet[[#This Row],[Capacity (MW)]]", None, 0.1)
        book.add_worksheet("Mine").write_formula("A1", "=SUM(Fleet[Capacity (MW)],Units!C:C)", None, 55.17)

    book = openpyxl.load_workbook(rewritten(own_workbook(tmp_path / "own.xlsx", as_table), "new.xlsm")[0])
    assert book["Mine"]["A1"].value == "=SUM('Units'!B5:B7,'Units'!C$4:C$1048576)"
    assert book["Units"]["C5"].value == "=1/'Units'!B5"


def test_dates_that_count_from_1904_stay_the_same_days(tmp_path):
    def dated(book, units):
        book.add_worksheet("Mine").write_datetime(
            "A1", datetime(2025, 3, 1), book.add_format({"num_format": 14})
        )

    path, _ = rewritten(own_workbook(tmp_path / "own.xlsx", dated, date_1904=True), "new.xlsx")
    assert openpyxl.load_workbook(path)["Mine"]["A1"].value == datetime(2025, 3, 1)


_THREADS = "http://schemas.microsoft.com/office/spreadsheetml/2018/threadedcomments"
_LINKS = "http://schemas.microsoft.com/office/2017/10/relationships"
_ID = "{{0000000{}-0000-4000-8000-000000000000}}".format


def test_threaded_comments_keep_their_replies_and_authors(tmp_path):
    def commented(book, units):
        for sheet in (units, book.add_worksheet("Mine")):
            sheet.write_comment("B3", "[Threaded comment]", {"author": f"tc={_ID(1)}"})

    origin = own_workbook(tmp_path / "own.xlsx", commented)
    old = parts(origin)

    def linked(name, kind, target):
        link = f'<Relationship Id="rId99" Type="{_LINKS}/{kind}" Target="{target}"/></Relationships>'
        return {name: old[name].replace(b"</Relationships>", link.encode())}

    start = f'<threadedComment ref="B3" dT="2025-01-01T00:00:00" personId="{_ID(9)}"'
    thread = (
        f'<ThreadedComments xmlns="{_THREADS}">{start} id="{_ID(1)}"><text>Why 20?</text></threadedComment>'
        f'{start} id="{_ID(2)}" parentId="{_ID(1)}"><text>Tested</text></threadedComment></ThreadedComments>'
    )
    added = {f"xl/threadedComments/threadedComment{n}.xml": thread for n in (1, 3)}
    types = [(name, "threadedcomments") for name in added] + [("xl/persons/person.xml", "person")]
    added["xl/persons/person.xml"] = (
        f'<personList xmlns="{_THREADS}"><person displayName="Sari" id="{_ID(9)}"/></personList>'
    )
    listed = "".join(
        f'<Override PartName="/{n}" ContentType="application/vnd.ms-excel.{t}+xml"/>' for n, t in types
    )
    added["[Content_Types].xml"] = old["[Content_Types].xml"].replace(
        b"</Types>", f"{listed}</Types>".encode()
    )
    added |= linked("xl/_rels/workbook.xml.rels", "person", "persons/person.xml")
    for n in (1, 3):
        added |= linked(
            f"xl/worksheets/_rels/sheet{n}.xml.rels",
            "threadedComment",
            f"../threadedComments/threadedComment{n}.xml",
        )
    with_parts(origin, added)

    path, _ = rewritten(rewritten(origin, "1.xlsx")[0], "2.xlsx")
    new = parts(path)
    threads = [data for name, data in new.items() if "threadedComments/" in name]
    moved = cell_of(openpyxl.load_workbook(path)["Units"], 20).coordinate
    assert sorted((data.count(b'ref="B3"'), data.count(f'ref="{moved}"'.encode())) for data in threads) == [
        (0, 2),
        (2, 0),
    ]
    assert all(b"Why 20?" in data and b"Tested" in data for data in threads)
    assert [b"Sari" in data for name, data in new.items() if "persons/" in name] == [True]
    assert problems(path) == []


_PIVOT = """
pivots = book.Sheets.getByName("Mine").DataPilotTables
pivot = pivots.createDataPilotDescriptor()
pivot.SourceRange = book.Sheets.getByName("Units").getCellRangeByName("A1:C4").RangeAddress
for field, use in enumerate(("ROW", "DATA")):
    pivot.DataPilotFields[field].Orientation = uno.Enum("com.sun.star.sheet.DataPilotFieldOrientation", use)
pivots.insertNewByName("Fleet", book.Sheets.getByName("Mine").getCellRangeByName("A3").CellAddress, pivot)
"""


def test_a_pivot_table_follows_its_source(tmp_path, calc):
    with calc.open(
        own_workbook(tmp_path / "own.xlsx", lambda book, units: book.add_worksheet("Mine"))
    ) as book:
        book.run(_PIVOT)
        origin = book.save(tmp_path / "pivot.xlsx")
    with calc.open(rewritten(origin, "new.xlsm")[0], recalculate=False) as book:
        book.put("Units!B5", 11)
        book.run("book.Sheets.getByName('Mine').DataPilotTables.getByName('Fleet').refresh()")
        assert book.sheet("Mine")[-1][1] == 11 + 20 + 25


def test_a_link_to_another_file_stays(tmp_path):
    book = openpyxl.load_workbook(own_workbook(tmp_path / "own.xlsx"))
    link = ExternalLink(externalBook=ExternalBook(id="rId1"))
    link.file_link = Relationship(
        type="externalLinkPath", Target="prices.xlsx", TargetMode="External", Id="rId1"
    )
    book._external_links.append(link)
    book.create_sheet("Mine")["A1"] = "=[1]Units!B2"
    book.save(tmp_path / "linked.xlsx")
    book = openpyxl.load_workbook(rewritten(tmp_path / "linked.xlsx", "new.xlsx")[0])
    assert book["Mine"]["A1"].value == "=[1]Units!B2"
    assert [link.file_link.Target for link in book._external_links] == ["prices.xlsx"]


def test_an_xls_gives_only_values_and_says_so(tmp_path, calc):
    def add(book, units):
        book.add_worksheet("Mine").write_formula("A1", "=Units!B2*3", None, 30)

    with calc.open(own_workbook(tmp_path / "own.xlsx", add)) as book:
        origin = book.save(tmp_path / "old.xls")
    with pytest.raises(CannotKeep, match=r"of an \.xls file only the values"):
        rewritten(origin, "new.xlsx")
    assert saved_values(rewritten(origin, "new.xlsx", accepts_loss=True)[0], "Mine") == [[30]]
