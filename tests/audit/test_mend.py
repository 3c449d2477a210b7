"""`lolp audit --mend`. The right results are those of expected.csv, or are worked out beside the test."""

import csv
import json
import re
import zipfile
from dataclasses import replace

import openpyxl
import pytest
import xlsxwriter

from lolp_xl.audit.causes import Cause
from lolp_xl.audit.findings import Audit, BottomLine, Finding
from lolp_xl.audit.places import Place
from lolp_xl.engine.system import PLN
from lolp_xl.files.opening import open_workbook
from lolp_xl.files.survey import UNSAVED
from lolp_xl.messages import Message
from lolp_xl.workbooks.audited import Request
from lolp_xl.workbooks.audited.mend import write_mended
from tests.audit.test_command import SHEET, SUKOWATI, colleague_s_workbook, lolp, parts
from tests.samples import CASES
from tests.workbooks.package_checks import problems

HAND_MADE = CASES / "hand-made"
with (HAND_MADE / "expected.csv").open(encoding="utf-8-sig") as file:
    MENDABLE = {
        row["file"]: (row["result cell"], float(row["right result (days/year)"]))
        for row in csv.DictReader(file)
        if row["first wrong cell"] and row["file"] != "unit-forgotten-slip.xlsx"
    }
CLEAN = Audit((), (), BottomLine(PLN), (), frozenset())


@pytest.mark.parametrize("name", MENDABLE)
def test_a_mended_copy_is_clean_and_has_the_right_result(tmp_path, name):
    original, target = (HAND_MADE / name).read_bytes(), tmp_path / "mended.xlsx"
    result = lolp(HAND_MADE / name, "--mend", target, "--json")
    mended = json.loads(result.stdout)["mended"]
    assert (result.exit_code, mended["outcome"], lolp(target).exit_code) == (1, "clean", 0)
    assert mended["bottom_line"]["printed"] == pytest.approx(MENDABLE[name][1], rel=1e-4)
    assert ((HAND_MADE / name).read_bytes(), problems(target, schema=False)) == (original, [])


def test_the_repairs_are_listed_as_text_under_the_new_verdict(tmp_path):
    lolp(HAND_MADE / "one-sheet-slip.xlsx", "--mend", tmp_path / "mended.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "mended.xlsx").active
    listed = [cell for cell in sheet[sheet.max_row] if cell.value]
    assert (sheet.title, sheet["A2"].value) == ("Repairs", "Cells mended: 1. Now: NO SLIP FOUND")
    assert [cell.value for cell in listed] == [
        "I20",
        "=SUM(I12:I18)",
        "=SUM(I12:I19)",
        "A range is too short",
    ]
    assert {cell.data_type for cell in listed} == {"s"}
    assert b'fullCalcOnLoad="1"' in parts(tmp_path / "mended.xlsx")["xl/workbook.xml"]
    assert problems(tmp_path / "mended.xlsx") == []


def test_what_cannot_be_mended_is_left_for_the_user(tmp_path):
    source, target = HAND_MADE / "unit-forgotten-slip.xlsx", tmp_path / "mended.xlsx"
    said = lolp(source, "--mend", target).stdout
    assert "Left for you" in said and "Cells mended: 0. Now: SLIPS FOUND" in said
    *authors, ours = open_workbook(target).values()
    assert [sheet.rows for sheet in authors] == [sheet.rows for sheet in open_workbook(source).values()]
    assert "Left for you" in [row[0] for row in ours.rows]


@pytest.mark.parametrize("kind", ["csv", "xlsm"])
def test_a_table_is_mended_against_given_inputs(tmp_path, kind):
    """The last t is 365 and not 0: tests/cases/README.md."""
    is_text = kind == "csv"
    source = CASES / "sukowati/manual.csv" if is_text else colleague_s_workbook(tmp_path / "book.xlsm")
    target = tmp_path / ("mended.xlsx" if is_text else "mended.xlsm")
    assert lolp(source, *SUKOWATI, "--mend", target).exit_code == 1
    book = openpyxl.load_workbook(target)
    assert (book.worksheets[0]["E6"] if is_text else book[SHEET]["F8"]).value == 365


def test_mending_overwrites_nothing_unasked(tmp_path):
    source, other = tmp_path / "book.xlsx", tmp_path / "other.xlsx"
    source.write_bytes(original := (HAND_MADE / "one-sheet-slip.xlsx").read_bytes())
    other.write_bytes(b"mine")
    for arguments in ([source, "--force"], [other], [other, "--force", "-o", other], [tmp_path / "a.csv"]):
        assert lolp(source, "--mend", *arguments).exit_code == 2
    assert (source.read_bytes(), other.read_bytes(), len(list(tmp_path.iterdir()))) == (original, b"mine", 2)


def test_a_wrong_number_before_the_equals_sign_is_mended_with_the_outcome(tmp_path):
    book = openpyxl.Workbook()
    working = ["0,97 x 0,94 = 0,9118", "0,97 x 0,06 = 0,0582", "0,03 x 0,97 = 0,0291", "0,03 x 0,06 = 0,0018"]
    rows = [["Unit", "Capacity (MW)", "FOR"], ["A", 80, 0.03], ["B", 30, 0.06], [], ["Outage", "Probability"]]
    for row in [*rows, *zip([0, 30, 80, 110], working, strict=True)]:
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    lolp(tmp_path / "book.xlsx", "--mend", target := tmp_path / "mended.xlsx")
    assert openpyxl.load_workbook(target)["Sheet"]["B8"].value == "0,03 x 0,94 = 0,0282"
    assert lolp(target).exit_code == 0


def slip(row, typed, expected, piece=0, **more):
    finding = Finding(Place("S", row, 0, piece), typed, expected, Cause.UNKNOWN, Message("audit.whole_table"))
    return replace(finding, **more)


@pytest.fixture
def mend(tmp_path, monkeypatch):
    """Mends column A by these findings, whatever an audit would say. A formula comes with its value."""
    monkeypatch.setattr("lolp_xl.workbooks.audited.mend.audit_file", lambda *_: CLEAN)

    def mended(cells, *findings, edit=lambda xml: xml):
        source, target = tmp_path / "book.xlsx", tmp_path / "mended.xlsx"
        with xlsxwriter.Workbook(source) as book:
            sheet = book.add_worksheet("S")
            for row, cell in enumerate(cells):
                if isinstance(cell, tuple):
                    sheet.write_formula(row, 0, cell[0], None, cell[1])
                else:
                    sheet.write(row, 0, cell)
        content = parts(source)
        with zipfile.ZipFile(source, "w") as package:
            for name, part in content.items():
                package.writestr(name, edit(part) if "worksheets/" in name else part)
        write_mended(target, source, replace(CLEAN, findings=findings), Request(), overwrite=False)
        written = [cell.value for cell in openpyxl.load_workbook(target)["S"]["A"]]
        return written, [row[0] for row in open_workbook(target)["S"].rows]

    return mended


@pytest.mark.parametrize(
    ("typed", "value", "piece", "right", "mended"),
    [
        ("4,217/28,217 = 0,07857", 0.07857, 0, 4.217 / 28.217, "4,217/28,217 = 0,14945"),
        ("0,5 x 1 = 0,5", 0.5, 0, 0.25, "0,5 x 1 = 0,25"),
        (
            "FOR  unit 2 adalah 2,5 % dan unit 3 2,5 %.",
            0.025,
            4,
            0.031,
            "FOR  unit 2 adalah 2,5 % dan unit 3 3,1 %.",
        ),
        ("LOLP = 1.20 days/year", 1.2, 1, 0.8049, "LOLP = 0.805 days/year"),
        ("1.725,60 MW", 1725.6, 0, 1275.6, "1.275,60 MW"),
        ("6,638200E-06", 6.6382e-6, 0, 6.83621e-5, "6,836210E-05"),
        ("1,2 x 10^-3", 1.2e-3, 0, 9.96e-5, "1,0 x 10^-4"),
        ("0,0002", 0.0002, 0, 0.000002, "0,000002"),
        ("-12,5", -12.5, 0, 12.5, "12,5"),
        ("t = 0 hari, p = 0,1", 0, 1, 12.5, "t = 12,5 hari, p = 0,1"),
        (0.94918, 0.94918, 0, 0.09491808, 0.094918),
        (0.1234, 0.1234, 0, 0.056789, 0.0568),
        (226, 226, 0, 209, 209),
        ("no such number: 7", 8, 1, 9, "no such number: 7"),
    ],
)
def test_a_typed_number_keeps_its_digits_mark_and_unit(mend, typed, value, piece, right, mended):
    assert mend([typed], slip(0, value, right, piece))[0] == [mended]


def test_a_pasted_line_is_mended_in_the_right_column(mend):
    lines = ["1 10 10 0,5 7", "2 20 20 0,5 7"]
    assert mend(lines, slip(1, 20, 0, piece=2))[0] == [lines[0], "2 20 0 0,5 7"]


def test_a_carried_line_of_working_gets_the_right_operand_too(mend):
    carried = slip(1, 2.8, 1.8, cause=Cause.EARLIER_SLIP, slips=(Place("S", 0, 0),))
    assert mend(["0,28", "0,28 x 10 = 2,80"], slip(0, 0.28, 0.18), carried)[0] == ["0,18", "0,18 x 10 = 1,80"]


def test_a_formula_never_becomes_a_number_and_what_it_spoils_stays(mend):
    carried = slip(2, 6, 8, cause=Cause.EARLIER_SLIP, slips=(Place("S", 1, 0),))
    assert mend([2, ("=A1+1", 3), 6], slip(1, 3, 4), carried) == ([2, "=A1+1", 6], [2, 3, 6])


def test_no_cell_of_an_array_formula_becomes_a_number(mend):
    def as_array(xml):
        return xml.replace(b"<f>", b'<f t="array" ref="A3:A4">')

    values = mend([1, 2, ("=A1:A2*2", 2), 4], slip(1, 2, 5), slip(3, 4, 11), edit=as_array)[1]
    assert values[:3] == [1, 5, UNSAVED] and 11 not in values and 4 not in values


def test_saved_values_follow_the_repair_or_are_left_for_the_spreadsheet(mend):
    cells = [2, ("=A1*10", 20), ('=IF(A2>25,"over","")', ""), ("=A2>25", False), ("=GAMMALN(A1)", 0)]
    values = mend([*cells, ("=IFERROR(A5,7)", 0), ("=GAMMALN(1)+1", 1)], slip(0, 2, 3))[1]
    assert values == [3, 30, "over", True, UNSAVED, UNSAVED, 1]


def test_a_long_chain_of_formulas_is_worked_out_to_its_end(mend):
    chain = [(f"=A{row}+1", row) for row in range(1, 1000)]
    assert mend([0, *chain], slip(0, 0, 5))[1][-1] == 5 + 999


def test_the_first_cell_of_a_filled_down_formula_is_mended_alone(mend):
    def shared(xml):
        xml = xml.replace(b"<f>A1*2</f>", b'<f t="shared" ref="A2:A4" si="0">A1*2</f>')
        return re.sub(rb"<f>A[23]\*2</f>", b'<f t="shared" si="0"/>', xml)

    cells = [1, ("=A1*2", 2), ("=A2*2", 4), ("=A3*2", 8)]
    repair = slip(1, 2, 3, repaired={Place("S", 1, 0): "=A1*3"})
    assert mend(cells, repair, edit=shared) == ([1, "=A1*3", "=A2*2", "=A3*2"], [1, 3, 6, 12])


def test_a_newer_function_keeps_the_prefix_that_a_file_needs(mend):
    repair = slip(1, 0.84, 0.5, repaired={Place("S", 1, 0): "=NORM.S.DIST(A1,TRUE)"})
    written, values = mend([0, ("=_xlfn.NORM.S.DIST(A1+1,TRUE)", 0.84)], repair)
    assert (written[1], values[1]) == ("=_xlfn.NORM.S.DIST(A1,TRUE)", pytest.approx(0.5))


@pytest.mark.parametrize("name", ["five-sheets-slip.xlsx", "recursion-grid-slip.xlsx", "two-years-slip.xlsx"])
def test_calc_calculates_the_values_that_were_saved(calc, tmp_path, name):
    lolp(HAND_MADE / name, "--mend", tmp_path / "mended.xlsx")
    cell, right = MENDABLE[name]
    sheet, _, address = cell.partition("!")
    saved = openpyxl.load_workbook(tmp_path / "mended.xlsx", data_only=True)[sheet][address].value
    with calc.open(tmp_path / "mended.xlsx") as book:
        assert [book.value(cell), saved] == pytest.approx([right, right], rel=1e-6)
