"""Send and Take back, pressed in the VBA interpreter."""

import zipfile

import pytest

from lolp_xl.workbooks.names import FORMAT_VERSION
from lolp_xl.workbooks.saved_workbook import read_template
from tests.hosts.excel.test_ribbon import CANCEL, said
from tests.hosts.small_study import capacities, lose, write_study
from tests.hosts.test_web_mark import INTERNET, mark_as_download, mark_of

EDIT = 'Range("lolp_units").Cells(2, 2).Value = 120'


def has_macros(path):
    return "xl/vbaProject.bin" in zipfile.ZipFile(path).namelist()


def test_send_has_the_unsaved_edits_and_the_study_s_own_language(excel, tmp_path):
    study, plain = write_study(tmp_path / "Kupang 2026.xlsx", language="id"), tmp_path / "plain.xlsx"
    saved = study.read_bytes()
    excel.open(study), excel.vba(EDIT)
    asked, opened, told = excel.press("LolpSend", str(plain))
    assert asked[1] == "Kupang 2026-plain.xlsx" and opened == ("open without macros", str(plain))
    assert str(plain) in told[1] and "Its LOLE is exact." in told[1]
    sent = read_template(plain)
    assert (capacities(sent), sent.language) == ({"A": 120, "B": 100}, "id")
    assert not has_macros(plain) and study.read_bytes() == saved


def test_send_needs_a_study(excel):
    assert said(excel.press("LolpSend")) == ["Open a study made with New study first."]


@pytest.mark.parametrize(("version", "is_template"), [(FORMAT_VERSION, False), (2, True)])
def test_an_open_plain_workbook_or_older_template_is_taken_back(excel, tmp_path, version, is_template):
    target = tmp_path / "back.xlsm"
    excel.open(write_study(tmp_path / "Kupang.xlsx", version=version, is_template=is_template))
    excel.vba(EDIT)
    asked, opened, *_ = excel.press("LolpTakeBack", str(target))
    assert asked[1] == "Kupang-back.xlsm" and opened == ("open", str(target))
    assert capacities(read_template(target)) == {"A": 120, "B": 100} and has_macros(target)


def test_beside_today_s_template_a_file_is_chosen_and_keeps_its_mark(excel, tmp_path):
    returned, target = write_study(tmp_path / "returned.xlsx"), tmp_path / "back.xlsm"
    mark_as_download(returned)
    excel.open(write_study(tmp_path / "mine.xlsx", version=FORMAT_VERSION, is_template=True))
    excel.vba(EDIT)
    events = excel.press("LolpTakeBack", str(returned), str(target))
    assert [event[0] for event in events[:3]] == ["pick file", "save as", "open"]
    assert capacities(read_template(target)) == {"A": 100, "B": 100}
    assert mark_of(target) == INTERNET and "Unblock" in said(events)[-1]


def test_a_chosen_file_that_is_open_comes_with_its_unsaved_edits(excel, tmp_path):
    study = write_study(tmp_path / "mine.xlsx", version=FORMAT_VERSION, is_template=True)
    excel.open(study), excel.vba(EDIT)
    excel.press("LolpTakeBack", str(study), str(tmp_path / "new.xlsm"))
    assert capacities(read_template(tmp_path / "new.xlsm"))["A"] == 120


def test_take_back_can_be_left_and_refuses_what_is_no_study(excel, tmp_path):
    other, target = tmp_path / "letter.xlsx", tmp_path / "back.xlsm"
    other.write_text("Dengan hormat")
    assert len(excel.press("LolpTakeBack", CANCEL)) == 1
    assert len(excel.press("LolpTakeBack", str(other), CANCEL)) == 2 and excel.starts() == []
    assert said(excel.press("LolpTakeBack", str(other), str(target)))[0].startswith(
        "letter.xlsx is not a study"
    )
    assert (
        "web address" in said(excel.press("LolpTakeBack", "https://onedrive.invalid/a.xlsx", str(target)))[0]
    )
    assert not target.exists()


def test_neither_an_open_file_nor_the_source_is_replaced(excel, tmp_path):
    closed = write_study(tmp_path / "old.xlsm")
    before = closed.read_bytes()
    assert "never overwritten" in said(excel.press("LolpTakeBack", str(closed), str(closed), "yes"))[-1]
    study = write_study(tmp_path / "study.xlsx")
    saved = study.read_bytes()
    excel.open(study)
    assert "is open" in said(excel.press("LolpSend", str(study)))[0]
    assert (closed.read_bytes(), study.read_bytes()) == (before, saved)


def test_a_loss_is_named_in_full_and_needs_a_yes(excel, tmp_path):
    target, names = tmp_path / "plain.xlsx", [f"picture {number} of Notes;" for number in range(100)]
    excel.open(write_study(tmp_path / "study.xlsx"))
    excel.in_process(lose, " ".join(names))
    try:
        boxes = said(excel.press("LolpSend", str(target), "no"))
        assert not target.exists() and excel.default_answer() == "no"
        assert all(len(box) <= 1024 for box in boxes) and "without these?" in boxes[-1]
        assert "".join(box.removesuffix("...") for box in boxes).startswith(" ".join(names))
        assert ("open without macros", str(target)) in excel.press("LolpSend", str(target), "yes")
    finally:
        excel.in_process(lose, None)
    assert capacities(read_template(target)) == {"A": 100, "B": 100}
