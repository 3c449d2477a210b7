"""The LOLP menu in a real Calc, with a stand-in for the user at its dialogs."""

from lolp_xl.hosts.calc import worker
from lolp_xl.workbooks.names import FORMAT_VERSION
from lolp_xl.workbooks.saved_workbook import read_template
from tests.hosts.small_study import capacities, lose, write_study
from tests.hosts.test_web_mark import INTERNET, mark_as_download, mark_of

CANCEL = ""
WORKER_THAT_ASKS = """
from lolp_xl_shim.settings import LINK
replies = {False: ("asking", "A picture?"), True: ("refused", "Accepted, and the disk is full.")}
LINK.ask = lambda request: replies[request["accepts_loss"]]
"""


def test_each_entry_of_the_menu_reaches_its_work(calc):
    with calc.open() as book:
        assert book.menu() == ["New study", "Send", "Take back", "Explain error"]
        assert book.choose("Send") == "Open a study made with New study first."
        assert book.choose("New study") == book.choose("Take back") == ""  # a hidden document cancels


def test_a_new_study_is_sent_with_its_edits_and_taken_back_with_the_receiver_s(calc, tmp_path):
    study, plain, back = (tmp_path / name for name in ("Ende 100% #1.xlsm", "plain.xlsx", "back.xlsm"))
    with calc.open() as book:
        events = book.press("new_study", str(study.with_suffix("")))
    assert events == [("write", "LOLP study.xlsm"), ("open", study.name)]
    saved = study.read_bytes()
    with calc.open(study, recalculate=False) as book:
        book.put("Units!E5", 0.2)
        asked, (_, told), opened = book.press("send", str(plain))
    assert asked == ("write", "Ende 100% #1-plain.xlsx") and opened == ("open", plain.name)
    assert "Its LOLE is exact." in told and study.read_bytes() == saved
    mark_as_download(plain)
    with calc.open(plain, recalculate=False) as book:
        book.put("Units!D6", 0.3)
        events = book.press("take_back", str(back))
    assert events[0] == ("write", "plain-back.xlsm") and events[-1] == ("open", back.name)
    headings, first, second = read_template(back).units.rows[3:6]
    assert (first[headings.index("FOR")], second[headings.index("FOR")]) == (0.2, 0.3)
    assert mark_of(back) == INTERNET


def test_beside_today_s_template_a_file_is_chosen_and_keeps_its_language(calc, tmp_path):
    returned, target = write_study(tmp_path / "returned.xlsx", language="id"), tmp_path / "back.xlsm"
    target.write_text("last year's")
    with calc.open(write_study(tmp_path / "mine.xlsx", version=FORMAT_VERSION, is_template=True)) as book:
        book.put("units!B2", 120)
        assert len(book.press("take_back", CANCEL)) == 1
        assert "Replace it?" in book.press("take_back", str(returned), str(target), False)[-1][1]
        assert target.read_text() == "last year's"
        book.press("take_back", str(returned), str(target), True)
    taken = read_template(target)
    assert (capacities(taken), taken.language) == ({"A": 100, "B": 100}, "id")


def test_an_open_file_is_not_replaced_and_a_refusal_is_told(calc, tmp_path):
    study = write_study(tmp_path / "study.xlsx")
    saved = study.read_bytes()
    with calc.open(study) as book:
        assert "is open" in book.press("send", str(study))[-1][1]
        kind, words = book.press("send", str(tmp_path / "gone" / "plain.xlsx"))[-1]
    assert kind == "warn" and "gone" in words and study.read_bytes() == saved


def test_the_worker_asks_before_a_loss(tmp_path):
    target, source = tmp_path / "plain.xlsx", write_study(tmp_path / "study.xlsx")
    request = {"target": str(target), "source": str(source), "overwrite": False, "language": "id"}
    lose("gambar di Catatan")
    try:
        state, words = worker.write({**request, "accepts_loss": False})
        assert state == "asking" and words.startswith("gambar di Catatan\n\nTetap") and not target.exists()
        assert worker.write({**request, "accepts_loss": True})[0] == "written" and target.exists()
    finally:
        lose(None)


def test_the_menu_accepts_a_loss_only_after_a_yes(calc, tmp_path):
    target = tmp_path / "plain.xlsx"
    with calc.open(write_study(tmp_path / "study.xlsx")) as book:
        book.press("send", CANCEL)  # which loads the extension's code
        book.run(WORKER_THAT_ASKS)
        try:
            refused, agreed = (book.press("send", str(target), answer) for answer in (False, True))
        finally:
            book.run("from lolp_xl_shim.settings import LINK; del LINK.ask")
    assert refused[1:] == [("ask", "A picture?")]
    assert agreed[1:] == [("ask", "A picture?"), ("warn", "Accepted, and the disk is full.")]
