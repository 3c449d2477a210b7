"""Template, plain workbook, edits in Calc, and back."""

import random

import pytest

from lolp_xl.messages import text
from lolp_xl.workbooks.saved_workbook import read_template
from lolp_xl.workbooks.write import write_workbook
from tests.workbooks.plain.books import cells, lolp, summary
from tests.workbooks.plain.exchanges import EDITS, Editor, random_study

SEEDS = range(6)


def figures(inputs):
    table = summary(inputs.units, inputs.load, inputs.options, inputs.schedule)
    return {key: table.figure(key) for key in ("verdict", "lole_days", "eens", "capacity", "peak", "reserve")}


@pytest.mark.parametrize("seed", SEEDS)
def test_every_cell_comes_back_with_the_edits_and_the_verdict_is_the_engine_s_or_none(
    calc, tmp_path, room, seed
):
    room(days=40, loads=40, spare_units=3, spare_schedule_rows=3)
    study, pick = random_study(seed), random.Random(seed)
    write_workbook(tmp_path / "study.xlsm", study.inputs(), "en", overwrite=False)
    lolp("run", tmp_path / "study.xlsm", "-o", tmp_path / "sent.xlsx")
    with calc.open(tmp_path / "sent.xlsx") as book:
        editor, is_followed = Editor(study, book, pick), True
        for edit in sorted(pick.sample(EDITS, 7), key=EDITS.index):
            is_followed &= getattr(editor, edit)()
            returned = read_template(book.save(tmp_path / f"{edit}.xlsx"))
            if is_followed:
                assert book.value("Problem") == "", edit
                assert book.value("Result_lole") == pytest.approx(figures(returned)["lole_days"]), edit
            else:
                assert book.value("Result_verdict") == text("plain.no_verdict"), edit
    lolp("run", tmp_path / f"{edit}.xlsx", "-o", tmp_path / "back.xlsm")

    back, wanted = read_template(tmp_path / "back.xlsm"), study.inputs()
    is_pinned = any(remark.key == "sharing.pinned" for remark in returned.remarks)
    for role in ("units", "load", "schedule"):
        own = cells(getattr(wanted, role).rows)
        rows = cells(getattr(back, role).rows)
        if role == "schedule" and is_pinned:
            rows = [row for row in rows if text("planning.from_days") not in row.values()]
        assert rows == own, role
    assert cells(back.tables["forecast"].rows) == cells(study.others["forecast"])
    assert (back.cells["system"], back.cells["seed"], back.cells["discount"]) == ("Pulau", 7, 0.08)
    assert is_pinned or figures(back) == pytest.approx(figures(wanted))
