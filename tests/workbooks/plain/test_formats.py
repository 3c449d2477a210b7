"""Workbooks of every released format still open whole. The samples are frozen: never write them again."""

from pathlib import Path

import pytest

from lolp_xl.workbooks.saved_workbook import read_template
from tests.workbooks.plain.books import cells, lolp, saved_result


def test_format_1_opens_whole():
    # 10 MW with FOR 0.1, and 20 MW with FOR 0.2 from its hours, derated by 5 MW a tenth of the time.
    # With ties=loss, 25 MW needs both in full, and 15 MW fails with 15, 10 or 0 MW available.
    result = lolp("run", Path(__file__).with_name("format-1.xlsx"))
    assert result["lole_days"] == pytest.approx(65 * (1 - 0.9 * 0.7) + 300 * (0.2 + 0.1 * 0.1))
    assert result["criterion_days"] == 100


def test_format_2_opens_whole():
    # 10 MW with FOR 0.1, and from the second day 20 MW with FOR 0.2. The five days have a load of 8; 25;
    # 25 less 10 of solar; 15 with the small unit in overhaul; and 18 with the large one derated by 5 MW.
    path = Path(__file__).with_name("format-2.xlsx")
    result = lolp("run", path)
    assert result["lolp"] == pytest.approx((0.1 + 0.28 + 0.2 + 0.2 + 0.28) / 5)
    assert result["criterion_days"] == 100
    inputs = read_template(path)
    assert (inputs.language, inputs.cells["system"]) == ("id", "Sistem rekaan")


def test_format_3_opens_whole_with_its_receiver_s_edits():
    # A (10 MW, FOR 0.1) and B (20 MW, FOR 0.2) carry 15 MW for five days, less 4 MW of solar. The receiver
    # raised B's FOR to 0.3 and the first load to 30 MW, called off A's overhaul, and enlarged the battery.
    path = Path(__file__).with_name("format-3.xlsx")
    assert lolp("run", path)["lolp"] == pytest.approx((1 - 0.9 * 0.7 + 4 * 0.3) / 5)
    inputs = read_template(path)
    assert cells(inputs.units.rows)[1:] == cells(
        [
            ["A", 10, 10, 2500],
            ["B", 20, 30, 900],
            ["PLTS", 8, None, None, "Surya"],
            ["BESS", 2, None, None, None, 12, 0.9],
            ["PLTD Sewa", 25, 1, None, None, None, None, "Kontrak habis"],
        ]
    )
    assert (inputs.cells["system"], inputs.options.discount, inputs.superseded) == ("Sistem rekaan", 0.08, ())
    assert cells(inputs.tables["forecast"].rows)[1] == {0: 2026, 1: 16}


def test_format_1_is_carried_into_the_present_format(tmp_path, room):
    old = Path(__file__).with_name("format-1.xlsx")
    lole = lolp("run", old, "-o", tmp_path / "new.xlsx")["lole_days"]
    assert saved_result(tmp_path / "new.xlsx", "Result_lole") == pytest.approx(lole)
    assert saved_result(tmp_path / "new.xlsx", "Result_verdict") == "MEMENUHI"
