"""The ribbon's buttons, pressed in the VBA interpreter and answered as a user would."""

import shutil
import zipfile

import openpyxl
import pytest
import xlsxwriter

from lolp_xl.files.opening import open_workbook
from tests.hosts.excel.test_formulas import LOAD, NOT_AVAILABLE, UNITS
from tests.hosts.small_study import write_study
from tests.hosts.test_web_mark import INTERNET, mark_as_download, mark_of
from tests.samples import CASES

CANCEL = False
# Both in: 0.9 × 0.9. One out: 2 × 0.9 × 0.1 = 0.18, which is miscopied here. Both out: 0.1 × 0.1.
MANUAL = [["outage (MW)", "probability"], [0.0, 0.81], [100.0, 0.28], [200.0, 0.01]]


def said(events):
    return [event[1] for event in events if event[0] == "message"]


def test_new_study_under_any_name(start_excel, tmp_path):
    name = tmp_path / 'O\'Neil & "Co" 100% $(x) 李 v1.2'
    events = start_excel("addin", "id").press("LolpNewStudy", str(name))
    assert events[0][:3] == ("save as", "Studi LOLP.xlsm", "Excel (*.xlsm),*.xlsm")
    assert events[1:] == [("open", f"{name}.xlsm")]
    assert "xl/vbaProject.bin" in zipfile.ZipFile(f"{name}.xlsm").namelist()
    assert "Pembangkit" in open_workbook(f"{name}.xlsm")


def test_a_file_is_replaced_only_when_the_user_agrees(excel, tmp_path):
    path = tmp_path / "study.xlsm"
    path.write_text("last year's")
    assert [event[0] for event in excel.press("LolpNewStudy", CANCEL)] == ["save as"]
    assert "Replace it?" in said(excel.press("LolpNewStudy", str(path), "no"))[0]
    assert path.read_text() == "last year's"
    assert excel.press("LolpNewStudy", str(path), "yes")[-1] == ("open", str(path))
    assert zipfile.is_zipfile(path)


@pytest.mark.parametrize(
    ("target", "cause"), [("https://onedrive.invalid/a.xlsm", "web address"), ("{}/gone/a.xlsm", "gone")]
)
def test_a_place_that_cannot_be_written_gets_a_sentence(excel, tmp_path, target, cause):
    kind, words = excel.press("LolpNewStudy", target.format(tmp_path))[-1]
    assert kind == "message" and cause in words and "#LOLP!" not in words and "defect" not in words


def test_a_button_says_when_python_cannot_be_reached(excel, tmp_path):
    excel.fail_to_start("Could not create Python process.")
    [words] = said(excel.press("LolpNewStudy", str(tmp_path / "a.xlsm")))
    assert "could not reach Python" in words and words.endswith("Could not create Python process.")


def test_the_buttons_obey_the_answers_and_say_where_to_give_them(excel, tmp_path):
    plain = tmp_path / "plain.xlsx"
    units = [[*UNITS[0], "Remarks"], *UNITS[1:], ["C", 100, 0.1, "Dipinjam Tello"]]
    excel.open(write_study(tmp_path / "study.xlsx", version=3, units=units, load=LOAD, answers=[[""]]))
    [words] = said(excel.press("LolpSend", str(plain)))
    assert "on the sheet Check" in words and "Dipinjam Tello" in words and not plain.exists()

    excel.vba('Range("lolp_answers").Cells(1, 1).Value = "ignore=units/Dipinjam Tello"')
    assert excel.press("LolpSend", str(plain))[1] == ("open without macros", str(plain))
    assert [row[0] for row in open_workbook(plain)["Units"].rows[4:]] == ["A", "B"]
    excel.put("F15", MANUAL)
    excel.vba('Range("F15:G18").Select')
    events = excel.press("LolpAuditSelection", {"range": "A1:D4"}, "no", "", str(tmp_path / "audit.xlsx"))
    assert "1 wrong" in events[-1][1] and "G17" in events[-1][1]


@pytest.mark.parametrize(("selection", "load"), [("F5:G8", ["no"]), ("F:G", ["yes", {"range": "J:J"}])])
def test_audit_marks_the_selections_own_cell(excel, tmp_path, selection, load):
    excel.put("A1", UNITS), excel.put("F5", MANUAL), excel.put("J1", LOAD)
    excel.vba(f'Range("{selection}").Select')
    target = tmp_path / "audit.xlsx"
    events = excel.press("LolpAuditSelection", {"range": "A1:C3"}, *load, "", str(target))
    assert events[-2] == ("open without macros", str(target)) and "G7" in events[-1][1]
    sheet = openpyxl.load_workbook(target)["Sheet1"]
    assert sheet["G7"].value == 0.28 and "0.18" in sheet["G7"].comment.text
    assert any("wrong" in str(row).lower() for table in open_workbook(target).values() for row in table.rows)


def test_one_button_audits_the_open_workbook_from_the_file_alone(excel, tmp_path):
    excel.put("A1", UNITS), excel.put("F5", MANUAL), excel.put("J1", LOAD)
    target = tmp_path / "audit.xlsx"
    asked, opened, told = excel.press("LolpAuditWorkbook", str(target))
    assert asked[1] == "Book2-audit.xlsx" and opened == ("open without macros", str(target))
    assert "G7" in told[1] and "0.18" in openpyxl.load_workbook(target)["Sheet1"]["G7"].comment.text


def test_mend_writes_a_corrected_copy_and_tells_the_new_verdict(excel, tmp_path):
    excel.put("A1", UNITS), excel.put("F5", MANUAL), excel.put("J1", LOAD)
    target = tmp_path / "mended.xlsx"
    asked, opened, told = excel.press("LolpMendWorkbook", str(target))
    assert asked[1] == "Book2-mended.xlsx" and opened == ("open without macros", str(target))
    assert told[1].startswith("Cells mended: 1.") and "SLIPS FOUND" not in told[1]
    assert openpyxl.load_workbook(target)["Sheet1"]["G7"].value == 0.18


def test_a_folder_gets_one_summary(excel, tmp_path):
    folder, target = tmp_path / "kelas A", tmp_path / "summary.xlsx"
    folder.mkdir()
    for name in ("one-sheet-right.xlsx", "one-sheet-slip.xlsx"):
        shutil.copy(CASES / "hand-made" / name, folder)
    _, asked, opened, told = excel.press("LolpAuditFolder", str(folder), str(target))
    assert asked[1] == "Audit summary.xlsx" and opened == ("open without macros", str(target))
    assert told[1] == "Files: 2 (slips found: 1, no slip found: 1)."
    assert open_workbook(target)["Summary"].rows[4][:3] == ["one-sheet-slip.xlsx", "slips found", "I20"]


def test_the_folder_s_audit_can_be_left_and_needs_a_folder_on_this_computer(excel, tmp_path):
    assert len(excel.press("LolpAuditFolder", CANCEL)) == 1
    assert len(excel.press("LolpAuditFolder", str(tmp_path), CANCEL)) == 2 and excel.starts() == []
    events = excel.press("LolpAuditFolder", "https://onedrive.invalid/kelas", str(tmp_path / "a.xlsx"))
    assert "web address" in said(events)[0]


@pytest.mark.parametrize("button", ["LolpAuditWorkbook", "LolpMendWorkbook"])
def test_a_fault_of_ours_is_one_sentence(excel, tmp_path, button):
    excel.put("A1", UNITS), excel.put("F5", MANUAL)
    excel.in_process(break_audit, True)
    try:
        [words] = said(excel.press(button, str(tmp_path / "a.xlsx")))
    finally:
        excel.in_process(break_audit, False)
    assert "a defect in lolp_xl" in words and "\n" not in words and not (tmp_path / "a.xlsx").exists()


def break_audit(is_broken):
    from lolp_xl.functions.audit import audit_of
    from lolp_xl.workbooks import audited

    audited.audit_of = (lambda *_: 1 / 0) if is_broken else audit_of


def test_the_copy_of_a_download_is_marked_as_one(excel, tmp_path):
    source, target = tmp_path / "from a stranger.xlsx", tmp_path / "audit.xlsx"
    xlsxwriter.Workbook(source).close()
    mark_as_download(source)
    excel.open(source)
    excel.put("A1", UNITS), excel.put("F5", MANUAL)
    excel.vba('Range("F5:G8").Select')
    excel.press("LolpAuditSelection", {"range": "A1:C3"}, "no", "", str(target))
    assert mark_of(target) == INTERNET


@pytest.mark.parametrize("failure", ["", "Cannot open."])
def test_macros_are_off_only_while_the_copy_opens(excel, tmp_path, failure):
    excel.put("A1", UNITS), excel.put("F5", MANUAL)
    excel.vba('Range("F5:G8").Select')
    excel.fail_to_open(failure)
    events = excel.press("LolpAuditSelection", {"range": "A1:C3"}, "no", "", str(tmp_path / "a.xlsx"))
    assert events[-2][0] == "open without macros" and (failure or "G7") in events[-1][1]
    assert excel.press("LolpNewStudy", str(tmp_path / "b.xlsm"))[1][0] == "open"


def test_audit_knows_how_many_digits_are_shown(excel, tmp_path):
    """0.2 is 0.18 rounded; shown as 0.200 it is a slip."""
    excel.put("A1", UNITS), excel.put("F5", [MANUAL[0], [0.0, 0.8], [100.0, 0.2], [200.0, 0.01]])
    summaries = []
    for number, code in enumerate(["General", "0.000"]):
        excel.vba(f'Range("G6:G8").NumberFormat = "{code}"', 'Range("F5:G8").Select')
        answers = {"range": "A1:C3"}, "no", "", str(tmp_path / f"{number}.xlsx")
        summaries.append(said(excel.press("LolpAuditSelection", *answers))[-1])
    assert ["G6" in summary for summary in summaries] == [False, True]


@pytest.mark.parametrize(
    "answers",
    [
        [CANCEL],
        [{"range": "A1:C3"}, "cancel"],
        [{"range": "A1:C3"}, "yes", CANCEL],
        [{"range": "A1:C3"}, "no", CANCEL],
        [{"range": "A1:C3"}, "no", "", CANCEL],
    ],
)
def test_audit_can_be_left_at_every_question(excel, answers):
    excel.put("A1", UNITS)
    assert len(excel.press("LolpAuditSelection", *answers)) == len(answers)
    assert excel.starts() == []


@pytest.mark.parametrize(
    ("units", "options", "cause"), [("A1:C2,A3:C3", "", "separate areas"), ("A1:C3", "tiess=loss", "tiess")]
)
def test_audit_refuses_bad_input_with_its_cause(excel, tmp_path, units, options, cause):
    excel.put("A1", UNITS), excel.put("F5", MANUAL)
    excel.vba('Range("F5:G8").Select')
    events = excel.press("LolpAuditSelection", {"range": units}, "no", options, str(tmp_path / "a.xlsx"))
    assert cause in events[-1][1] and not (tmp_path / "a.xlsx").exists()


@pytest.mark.parametrize("route", ["addin", "template", "format 1"])
def test_explain_gives_the_selected_cell_s_own_reason_as_it_is_now(start_excel, route):
    excel = start_excel(route)
    excel.put("A1", [[-1.0, 3.0], [1.0, "three"]])
    excel.enter("C1", "FORATE([A1], [B1])"), excel.enter("C2", "FORATE([A2], [B2])")
    assert excel.explain("C1").startswith("C1\n\nSheet1, cell A1")
    assert excel.explain("C2").startswith("C2\n\nSheet1, cell B2")
    excel.put("A1", [[1.0, -3.0]])
    assert excel.explain("C1").startswith("C1\n\nSheet1, cell B1")


def test_explain_follows_an_error_to_the_formula_that_made_it(excel):
    excel.put("A1", [[-1.0, 3.0], [NOT_AVAILABLE, None]])
    excel.enter("C1", "FORATE([A1], [B1])"), excel.enter("D1", "[C1].Value"), excel.enter("D2", "[A2].Value")
    excel.enter("E1", "COPT([A1:B1])")
    assert excel.explain("D1").startswith("C1\n\nSheet1, cell A1")
    assert excel.explain("D2").startswith("A2\n\nNo LOLP function")
    assert excel.explain("E1").startswith("E1\n\nSheet1")
    assert "holds no error" in excel.explain("B1")


def test_check_calls_a_function_and_then_starts_doctor_without_a_shell(excel):
    python = "C:" + str(excel.user().python).replace("/", "\\")
    message, started = excel.press("LolpCheckInstallation", "yes")
    assert message[1].startswith("Excel reaches Python")
    assert started == ("shell", f'"{python}" -P -m lolp_xl.hosts.excel.window en')


def test_check_fails_when_only_ranges_do(excel):
    excel.in_process(break_ranges, True)
    try:
        assert excel.formula("FORATE(1#, 3#)") == 0.25
        assert "CLSIDToClassMap" in said(excel.press("LolpCheckInstallation", "no"))[0]
    finally:
        excel.in_process(break_ranges, False)


def break_ranges(is_broken):
    from xlwings import _xlwindows

    def as_with_a_damaged_cache(argument):
        if hasattr(argument, "_oleobj_"):
            raise AttributeError("module 'win32com.gen_py' has no attribute 'CLSIDToClassMap'")

    sound = vars(_xlwindows).setdefault("sound_test", _xlwindows.is_range_instance)
    _xlwindows.is_range_instance = as_with_a_damaged_cache if is_broken else sound


def test_check_reaches_doctor_when_the_server_does_not_start(excel):
    excel.fail_to_start("Could not activate Python COM server")
    message, started = excel.press("LolpCheckInstallation", "yes")
    assert "Could not activate" in message[1] and started[0] == "shell"


def test_help_opens_the_installed_page(excel):
    page = excel.user().help_page
    assert excel.press("LolpShowHelp") == [("show", page)]
    page.unlink()
    assert "help page is gone" in said(excel.press("LolpShowHelp"))[0]
