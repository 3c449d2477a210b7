"""One of our workbooks, of any format, is rewritten with what the user has added to it."""

import shutil
from pathlib import Path

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from pyopenvba import ExcelFile

from lolp_xl.cli.study_files import open_study
from lolp_xl.workbooks.kept import with_own_work
from lolp_xl.workbooks.plain import plain_bytes
from lolp_xl.workbooks.write import CannotKeep
from tests.workbooks.kept.books import (
    cell_of,
    comments,
    edited,
    own_workbook,
    picture,
    rewritten,
    sheet_names,
)
from tests.workbooks.package_checks import problems
from tests.workbooks.plain.books import little_room
from tests.workbooks.saved import lolp, saved_values

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning:openpyxl")

SAMPLES = sorted(Path(__file__).parents[1].glob("*/format-*.xls?"))
WITH_OUTLOOK = Path(__file__).parents[1] / "template" / "format-1-filled.xlsm"


@pytest.fixture(scope="module")
def _ours(tmp_path_factory):
    origin = own_workbook(tmp_path_factory.mktemp("ours") / "own.xlsx")
    return {suffix: rewritten(origin, f"ours{suffix}")[0] for suffix in (".xlsm", ".xlsx")}


@pytest.fixture
def ours(_ours, tmp_path):
    return {suffix: Path(shutil.copy(path, tmp_path)) for suffix, path in _ours.items()}


@pytest.fixture(scope="module")
def found_in():
    """All that would be said of the user's own in a workbook. The new one is written only once."""
    with little_room():
        content = plain_bytes(open_study([], "", None, {}), "en")[0]
    return lambda path: list(
        map(str, with_own_work(content, open_study([str(path)], "", None, {}), "en")[1].messages())
    )


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: f"{path.parent.name} {path.name}")
def test_a_frozen_sample_has_nothing_of_a_users(sample, found_in):
    assert found_in(sample) == []


@pytest.mark.parametrize("kind", [".xlsm", ".xlsx"])
def test_nor_has_a_workbook_that_was_only_saved_again(ours, kind, found_in, calc):
    saved = [ours[kind], edited(ours[kind], f"openpyxl{kind}", lambda book: None)]
    with calc.open(ours[kind]) as book:
        book.run(
            "book.Sheets.getByName('Report').Name = 'Signed'\n"
            "book.Sheets.getByName('Start').Rows.insertByIndex(0, 2)"
        )
        saved += [book.save(ours[kind].with_name(f"calc{suffix}")) for suffix in {kind, ".xlsx", ".ods"}]
    assert {path.name: found_in(path) for path in saved} == {path.name: [] for path in saved}


@pytest.mark.parametrize(
    "sample", [s for s in SAMPLES if s.stem in ("format-1", "format-2")], ids=lambda p: p.name
)
def test_an_earlier_format_keeps_what_was_added(sample, tmp_path):
    def add(book):
        book["Pembangkit"]["B6"].comment = Comment("Sewa", "Budi")
        book["Laporan"]["P2"] = "Sudah dibaca"
        book.copy_worksheet(book["Pembangkit"]).title = "Salinan"
        book["Perhitungan"].title = "Hitung"
        book.create_sheet("Milikku")["A1"] = "=Pembangkit!B6"

    origin = edited(Path(shutil.copy(sample, tmp_path)), "old.xlsx", add)
    before = openpyxl.load_workbook(origin)["Pembangkit"]
    book = openpyxl.load_workbook(rewritten(origin, "new.xlsx", "id")[0])
    assert book.sheetnames[-2:] == ["Salinan", "Milikku"] and "Hitung" not in book
    assert comments(book["Pembangkit"]) == {"Sewa": (before["A6"].value, before["B6"].value)}
    assert book["Pembangkit"][book["Milikku"]["A1"].value.rpartition("!")[2]].value == before["B6"].value
    assert cell_of(book["Laporan"], "Sudah dibaca").column_letter == "P"


def _lole_cell(book):
    """Of a plain workbook's report, as a user would click on it."""
    lole, rows = book.value("Result_lole"), enumerate(book.sheet("Report"), 1)
    return next(f"{get_column_letter(row.index(lole) + 1)}{at}" for at, row in rows if lole in row)


_EDITS_IN_CALC = """
units, report = (book.Sheets.getByName(name) for name in ("Units", "Report"))
units.Annotations.insertNew(units.getCellRangeByName("B6").CellAddress, "Derated")
mine = book.Sheets.getByName("Mine")
mine.Annotations.insertNew(mine.getCellRangeByName("A1").CellAddress, "Total")
mine.getCellRangeByName("A1").CellBackColor = 0xFFCC00
mine.getCellRangeByName("C1:D1").merge(True)
logo = book.createInstance("com.sun.star.drawing.GraphicObjectShape")
report.DrawPage.add(logo)
logo.Graphic = driver.service("graphic.GraphicProvider").queryGraphic(properties(URL={logo!r}))
logo.Size = uno.createUnoStruct("com.sun.star.awt.Size", 2000, 1000)
units.Name = "Our fleet"
"""


@pytest.mark.parametrize(
    ("kind", "saved_as", "new"),
    [
        (".xlsm", ".xlsm", ".xlsx"),
        (".xlsm", ".ods", ".xlsm"),
        (".xlsx", ".xlsx", ".xlsm"),
        (".xlsx", ".ods", ".xlsx"),
    ],
)
def test_work_done_in_calc_is_kept(ours, calc, tmp_path, kind, saved_as, new):
    (tmp_path / "logo.png").write_bytes(picture().getvalue())
    with calc.open(ours[kind]) as book:
        book.add_sheet("Mine")
        book.type("Mine!A1", "=SUM($Units.B5:B7)")
        book.type("Mine!A2", "=Result_lole_days*2" if kind == ".xlsm" else f"=$Report.{_lole_cell(book)}*2")
        book.type("Units!B7", "=B5+B6-5")
        book.put("Report!P2", "Read by the manager")
        book.type("Report!Q2", "=$Mine.A1/2")
        book.run(_EDITS_IN_CALC.format(logo=(tmp_path / "logo.png").as_uri()))
        expected = [row[0] for row in book.values("Mine!A1:A2")]
        origin = book.save(tmp_path / f"edited{saved_as}")
    path, _ = rewritten(origin, f"new{new}", "id")
    book = openpyxl.load_workbook(path)
    assert book.sheetnames[-1] == "Mine" and len(book.sheetnames) == len(sheet_names(ours[new])) + 1
    assert comments(book["Pembangkit"]) == {"Derated": ("Beta", 20)}
    mine = book["Mine"]
    assert (mine["A1"].comment.text, mine["A1"].fill.fgColor.rgb, str(mine.merged_cells)) == (
        "Total",
        "FFFFCC00",
        "C1:D1",
    )
    assert (book["Laporan"]["P2"].value, len(book["Laporan"]._images)) == ("Read by the manager", 1)
    assert problems(path) == []
    with calc.open(path) as book:
        assert [row[0] for row in book.values("Mine!A1:A2")] == pytest.approx(expected)
        alpha = next(at for at, cells in enumerate(book.sheet("Pembangkit"), 1) if cells[0] == "Alpha")
        book.put(f"Pembangkit!B{alpha}", 18)
        assert book.value("Laporan!Q2") == (18 + 20 + 33) / 2
        assert book.value("Mine!A2") < expected[1]


def test_what_has_no_place_goes_to_one_sheet_of_notes(ours):
    def add(book):
        book["Methods"]["A1"].comment = Comment("Ask the lecturer", "Budi")
        book["Start"]["A1"] = "Typed over the title"

    sent, told = rewritten(edited(ours[".xlsm"], "1.xlsm", add), "2.xlsx")
    assert 'no place in the new workbook (2) are on the sheet "Kept notes"' in told

    def add_more(book):
        book["Steps"]["T9"] = 1234.5

    book = openpyxl.load_workbook(rewritten(edited(sent, "3.xlsx", add_more), "4.xlsm")[0])
    assert book.sheetnames == [*sheet_names(ours[".xlsm"]), "Kept notes"]
    assert [(row[0], row[1], row[4]) for row in list(book["Kept notes"].values)[4:]] == [
        ("Start", "A1", "Typed over the title"),
        ("Methods", "A1", "Ask the lecturer"),
        ("Steps", "T9", 1234.5),
    ]


def test_a_formula_does_not_slip_to_a_unit_that_looks_the_same(tmp_path):
    def add(book, units):
        units.write_row("A2", ["Alpha", 20, 0.05])
        units.write_comment("B2", "To be sold")
        book.add_worksheet("Mine").write_formula("A1", "=Units!B2", None, 20)

    origin = own_workbook(tmp_path / "own.xlsx", add)
    inputs = open_study([str(origin)], "", None, {})
    without_alpha = type(inputs.units)(
        [inputs.units.rows[0], *inputs.units.rows[2:]], "units", inputs.units.source, (0, 0), "Units"
    )
    path, told = rewritten(origin, "new.xlsx", accepts_loss=True, units=without_alpha)
    book = openpyxl.load_workbook(path)
    assert book["Mine"]["A1"].value == 20 and "it reads Units!B2" in told
    assert list(book["Kept notes"].values)[4:] == [("Units", "B2", "Alpha", "Comment", "To be sold")]


def test_a_saved_value_does_not_outlive_its_study(ours, calc, tmp_path):
    with calc.open(ours[".xlsm"]) as book:
        book.add_sheet("Mine")
        book.type("Mine!A1", "=Result_lole_days")
        origin = book.save(tmp_path / "edited.xlsm")
    assert saved_values(rewritten(origin, "same.xlsm")[0], "Mine")[0][0] > 0
    path, _ = rewritten(origin, "other.xlsm", options="peak=55")
    assert openpyxl.load_workbook(path, data_only=True)["Mine"]["A1"].value is None


def test_a_superseded_sheet_is_kept_and_shown(ours):
    def hide(book):
        book["Load"].sheet_state = "hidden"
        book["Load"]["A2"].font = Font(bold=True)

    path, _ = rewritten(edited(ours[".xlsx"], "1.xlsx", hide), "2.xlsx", superseded=("Load",))
    sheet = openpyxl.load_workbook(path)["Load 2"]
    assert sheet.sheet_state == "visible" and cell_of(sheet, 42)
    assert sheet_names(rewritten(path, "3.xlsx")[0]) == sheet_names(path)


def test_dated_results_stay_unless_the_new_workbook_gives_them_again(tmp_path):
    sent, _ = rewritten(Path(shutil.copy(WITH_OUTLOOK, tmp_path)), "sent.xlsx")
    outlook = saved_values(sent, "Outlook")
    assert "Carried" not in rewritten(sent, "back.xlsm", "id")[1]

    def larger_unit(book):
        book["Units"]["B5"] = book["Units"]["B5"].value + 1

    origin = edited(sent, "edited.xlsx", larger_unit)
    path, told = rewritten(origin, "new.xlsx")
    kept = saved_values(path, "Outlook (old)")
    assert kept[3:] == saved_values(origin, "Outlook")[3:] and 'stay on the sheet "Outlook (old)"' in told
    day = outlook[2][0].partition(".")[0]
    assert kept[2][0] == f"{day}. Kept from an earlier workbook: they are not results of the present inputs."
    assert sheet_names(rewritten(path, "again.xlsx")[0]) == sheet_names(path)


def test_macros_go_into_a_template_and_stop_a_plain_workbook(ours, tmp_path):
    with ExcelFile(ours[".xlsm"]) as book:
        book.vba_project().add_module("Mine", "Function Twice(x)\r\n    Twice = 2 * x\r\nEnd Function\r\n")
        book.save()

    def call_it(book):
        book.create_sheet("Own")["A1"] = "=Twice(4)"

    origin = edited(ours[".xlsm"], "macros.xlsm", call_it)
    path, _ = rewritten(origin, "new.xlsm")
    with ExcelFile(path) as book:
        assert "Twice = 2 * x" in book.get_module("Mine") and "Evaluated" in book.get_module("LolpFunctions")
    assert openpyxl.load_workbook(path)["Own"]["A1"].value == "=Twice(4)"

    target = tmp_path / "new.xlsx"
    with little_room():
        stopped = lolp("run", origin, "-o", target, "--force")
        assert stopped.exit_code == 2 and not target.exists()
        assert all(words in stopped.stderr for words in ("Mine (Twice)", 'A1 on "Own"', "--accept-loss"))
        gone_on = lolp("run", origin, "-o", target, "--accept-loss")
    assert gone_on.exit_code == 0 and "Not carried over: your macros in Mine" in gone_on.stdout
    assert openpyxl.load_workbook(target)["Own"]["A1"].value == "#N/A"  # openpyxl saved no value


def test_an_addition_to_our_own_macro_is_named(ours):
    with ExcelFile(ours[".xlsm"]) as book:
        source = book.get_module("ThisWorkbook").replace(
            "    KeepVerdict\r\n", "    KeepVerdict\r\n    Beep\r\n"
        )
        book.set_module("ThisWorkbook", source)
        book.save()
    with pytest.raises(CannotKeep, match=r"ThisWorkbook \(Workbook_BeforeSave\)"):
        rewritten(ours[".xlsm"], "new.xlsm")
