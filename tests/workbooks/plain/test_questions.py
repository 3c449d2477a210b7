"""The plain workbook gives no verdict while a row is in doubt. The answer is a cell beside the row."""

import re
from datetime import date, timedelta

import pytest

from lolp_xl.files.cells import Table
from tests.workbooks.plain.books import little_room, lolp, written

UNITS = [
    ["name", "capacity (MW)", "FOR", "status", "maker", "MTTF", "MTTR"],
    ["A", 10, 0.1, "Operasi", "MAN", 900, 100],
    ["B", 20, None, "Siaga", "Deutz", 800, 200],
]
LOAD = [["date", "load (MW)"], *([date(2025, 1, 1) + timedelta(day), 15] for day in range(10))]
SCHEDULE = [["name", "start", "end"], ["B", 1, 2]]
AS_SENT, WITHOUT_THE_OVERHAUL = 36.5 * (2 + 8 * 0.2), 365 * 0.2
UNKNOWN, TELLING, NOT_FIRM = "is not a known phrase", "may not count", "solar, wind or a battery"


@pytest.fixture(scope="module")
def book(calc, tmp_path_factory):
    with little_room():
        path = written(tmp_path_factory.mktemp("asking"), UNITS, LOAD, "", SCHEDULE)
    with calc.open(path) as opened:
        yield opened


@pytest.fixture
def typing(book):
    """Types into cells, which hold what they did again after the test."""
    before = {}

    def put(cells):
        for address, cell in cells.items():
            before.setdefault(address, book.value(address) or None)
            book.put(address, cell)
        return book.value("Problem")

    yield put
    for address, cell in before.items():
        book.put(address, cell)


def new_unit(name):
    return {"Units!A7": name, "Units!B7": 15, "Units!D7": 0}


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"Units!I6": "Rusak"}, f"row 6: its words say that it {TELLING}"),
        ({"Units!I6": "menunggu suku cadang"}, UNKNOWN),
        ({"Units!I6": "sewa sampai 2024"}, UNKNOWN),
        ({"Units!M6": "Pensiun"}, TELLING),
        ({"Units!M6": "Tidak siap"}, TELLING),
        ({"Units!M6": 0}, UNKNOWN),
        ({"Units!N6": "Deutz, dijual"}, TELLING),
        (new_unit("BESS1"), NOT_FIRM),
        (new_unit("Baterai Kota"), NOT_FIRM),
        (new_unit("plts-atap"), NOT_FIRM),
        (new_unit("PLTD + BESS"), NOT_FIRM),
        (new_unit("PLTD Teluk (menunggu izin)"), UNKNOWN),
        (new_unit("PLTD Teluk*"), UNKNOWN),
        (new_unit("a"), "may be a copy"),
        (new_unit("Sistem") | {"Units!B7": 30}, "may be a total"),
    ],
)
def test_a_unit_in_doubt_is_asked_about_and_either_answer_is_obeyed(book, typing, tmp_path, cells, words):
    row = next(iter(cells))[-1]
    problem = typing(cells)
    assert words in problem and problem.endswith(f"cell J{row}.")
    assert book.value("Result_lole") == "-"
    counted, left_out = (AS_SENT, 365) if row == "6" else (0, AS_SENT)
    for answer, lole in (("Counts in full", counted), ("tidak dihitung", left_out)):
        assert typing({f"Units!J{row}": answer}) == ""
        assert book.value("Result_lole") == pytest.approx(lole)
        if "Units!D7" in cells or "Units!I6" in cells:
            assert lolp("run", book.save(tmp_path / "saved.xlsx"))["lole_days"] == pytest.approx(lole)


@pytest.mark.parametrize(
    "cells",
    [
        {"Units!I6": "Sewa, beban dasar"},
        {"Units!M6": "siap operasi"},
        {"Units!N6": "Bergen Engines"},
        new_unit("PLTU Labuhan Angin (sewa)"),
        {"Schedule!E5": "Overhaul mayor, disetujui"},
    ],
)
def test_known_phrases_are_no_question(typing, cells):
    assert typing(cells) == ""


@pytest.mark.parametrize("remark", ["Batal", "ditunda ke Mei", "lihat surat"])
def test_an_overhaul_that_may_be_called_off_is_asked_about(book, typing, tmp_path, remark):
    assert typing({"Schedule!E5": remark}).endswith("cell F5.")
    for answer, lole in (("Counts in full", AS_SENT), ("Does not count", WITHOUT_THE_OVERHAUL)):
        typing({"Schedule!F5": answer})
        assert book.value("Result_lole") == pytest.approx(lole)
        assert lolp("run", book.save(tmp_path / "saved.xlsx"))["lole_days"] == pytest.approx(lole)
        assert re.search(f"Schedule, row 5, B: its .*? → {answer}", str(book.sheet("Report")))


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"Start!A12": "Uncertainty"}, 'the label of the option "Method"'),
        ({"Units!J5": "ya"}, "row 5: the answer must be"),
        ({"Units!O6": "rusak"}, "Units: words stand to the right"),
        ({"Units!D5": 0.2}, "row 5: the FOR disagrees"),
        ({"Load!B8": 150}, "Load, row 8: it is many times"),
        ({"Load!B5": 1.5}, "Load, row 5: it is many times"),
        ({"Load!B13": 0, "Load!B14": 0}, "several days have no load"),
    ],
)
def test_other_edits_that_give_no_verdict(typing, cells, words):
    assert words in typing(cells)


def test_a_spike_can_be_confirmed_and_mttf_is_followed(book, typing, tmp_path):
    assert typing({"Load!B8": 150, "Option_accept": "spikes", "Units!L6": 200}) == ""
    assert book.value("Result_lole") == pytest.approx(36.5 * (3 + 7 * 0.5))
    assert lolp("run", book.save(tmp_path / "saved.xlsx"))["lole_days"] == pytest.approx(36.5 * (3 + 7 * 0.5))


def test_what_lolp_xl_worked_out_gives_no_verdict_once_its_source_is_edited(calc, tmp_path, room):
    room(days=40, loads=40)
    units = [["name", "capacity (MW)", "FOR", "profile", "maintenance days", "variable cost (Rp/kWh)"]]
    units += [["A", 10, 0.1, None, 30, 900], ["B", 20, 0.2, None, None, 800], ["PLTS", 5, 0, "sun", None, 0]]
    load = [["date", "load (MW)", "sun (pu)"], *([LOAD[1][0] + timedelta(day), 15, 0.2] for day in range(40))]
    records = Table([["name", "FOH", "SH"], ["A", 100, 900], ["B", 300, 700]], "records")
    more = {"tables": {"records": records}, "cells": {"use_records": "Yes"}}
    with calc.open(written(tmp_path, units, load, "", [SCHEDULE[0], ["PLTS", 3, 4]], **more)) as book:
        column = dict(zip(book.sheet("Units")[3], "ABCDEFGHIJKLMNOPQ", strict=False))
        for address, cell, words in [
            ("Units!B7", 6, "Units, row 7: formulas cannot follow"),
            ("Units!J7", "Does not count", "Units, row 7: formulas cannot follow"),
            (f"Units!{column['maintenance days']}6", 9, "Units, row 6: formulas cannot follow"),
            ("Units!C5", 2, "row 5: it has maintenance days"),
            ("Schedule!C5", 9, "an outage of solar"),
            ("Records!B2", 101, "Records: the study rests on this table"),
            ("Records!A4", "C", "Records: the study rests on this table"),
            (f"Units!{column['variable cost (Rp/kWh)']}7", 50, None),
        ]:
            before = book.value(address) or None
            book.put(address, cell)
            assert words in book.value("Problem") if words else book.value("Problem") == "", address
            book.put(address, before)
