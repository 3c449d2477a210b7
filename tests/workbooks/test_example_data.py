"""What is left of the example beside a user's own data gives no verdict, in either workbook."""

from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import pytest

from lolp_xl.files.cells import Table
from lolp_xl.functions.studies import reading_of
from lolp_xl.tables.options.reading import read_options
from lolp_xl.workbooks.saved_workbook import read_template
from lolp_xl.workbooks.write import write_workbook
from tests.workbooks.plain.books import IronBook, saved_result
from tests.workbooks.saved import ISLAND_OFFICE, case, lolp, saved_values, workbook

TITLE = "EXAMPLE: an invented island system, 2024"
FIRST = 4  # the row of the first unit or load, from 0
OWN_UNITS = [(f"PLTU {number}", 12.75, 0.05) for number in range(1, 13)]  # 153 MW
SMALL_UNITS = [(f"PLTD Ende {number}", 1.5, 0.07) for number in range(1, 13)]


def days(first, count, base):
    return [(first + timedelta(day), round(base * (1 + day % 17 / 200), 2)) for day in range(count)]


OWN_LOAD, SMALL_LOAD = days(date(2024, 1, 1), 366, 110), days(date(2024, 1, 1), 366, 8.5)
NO_UNIT = (None, None, None)
KEEP = ...  # a cell that the paste does not reach

# The first unit's row, the units pasted there, the loads pasted from the top, and words of the reason.
LEFT = {
    "own units": (0, OWN_UNITS, [], "still the invented example's load"),
    "own load": (0, [], SMALL_LOAD, "still the invented example's units"),
    "a shorter list": (0, OWN_UNITS[:6], OWN_LOAD, 'your own (4), from "Sewa 3" on'),
    "a list that is one short": (0, OWN_UNITS[:9], OWN_LOAD, 'your own (1), from "PLTMG Barat 2" on'),
    "two small units from the top": (0, SMALL_UNITS[:2], [], "your own (8)"),
    "a list below the example": (10, OWN_UNITS, OWN_LOAD, "your own (10)"),
    "one unit that dwarfs it": (10, [("PLTU Besar", 153, 0.05)], [], "your own (10)"),
    "a shorter load": (0, OWN_UNITS, OWN_LOAD[:335], "rows of the invented example"),
    "a load that is one short": (0, SMALL_UNITS, SMALL_LOAD[:365], "rows of the invented example"),
    "a month of load": (0, [], SMALL_LOAD[:31], "rows of the invented example"),
    "no column of FOR": (0, [(name, size, KEEP) for name, size, _ in OWN_UNITS[:10]], OWN_LOAD, "the FOR of"),
    "no column of capacity": (0, [(n, KEEP, q) for n, _, q in SMALL_UNITS[:10]], SMALL_LOAD, "capacity of"),
}
STILL_THE_EXAMPLE = {
    "untouched": (0, [], []),
    "one FOR": (0, [(KEEP, KEEP, 0.2)], []),
    "one capacity": (0, [(KEEP, 3, KEEP)], []),
    "one more unit": (10, [("PLTD Baru", 5, 0.05)], []),
    "two units fewer": (0, [NO_UNIT, NO_UNIT], []),
    "one load": (0, [], [(KEEP, 9.9)]),
}
ALL_OWN = {
    "a large system": (0, OWN_UNITS, OWN_LOAD),
    "one of the example's size": (0, SMALL_UNITS, SMALL_LOAD),
    "with one of its names": (0, [*SMALL_UNITS, ("Sewa 1", 2, 0.04)], SMALL_LOAD),
}


def cells_of(rows, top, columns):
    for row, cells in enumerate(rows, FIRST + top):
        yield from ((row, at, cell) for at, cell in zip(columns, cells, strict=True) if cell is not KEEP)


def pasted(table, rows, top, columns):
    cells = [list(row) for row in table.rows]
    for row, column, cell in cells_of(rows, top, columns):
        cells += [[None] * len(cells[0]) for _ in range(row + 1 - len(cells))]
        cells[row][column] = cell
    return replace(table, rows=cells)


def in_template(top, units, load, inputs=None):
    """The columns that a user leaves out are cleared in the rows of the paste."""
    inputs = inputs or read_template(workbook("lolp-en.xlsm"))
    rest = [(KEEP, KEEP) if name is KEEP else (None, None) for name, _, _ in units]
    table = pasted(pasted(inputs.units, units, top, (0, 2, 4)), rest, top, (1, 8))
    return replace(inputs, units=table, load=pasted(inputs.load, load, 0, (0, 1)))


def said(inputs, level, options=""):
    read, log = reading_of(inputs.units, inputs.load, read_options(options), inputs.schedule)
    assert read, log.at("error")[0].message
    return [
        str(entry.message) for entry in log.at(level) if "xample" in repr(entry.message) + str(entry.message)
    ]


@pytest.fixture(scope="module")
def plain_book():
    return IronBook(workbook("lolp-en.xlsx"))


@pytest.fixture
def in_plain(plain_book):
    """Pastes into the one workbook, and takes it all back after the test."""
    before = {}

    def put(address, cell):
        before.setdefault(address, plain_book._model.get_cell_value(*plain_book._place(address)))
        plain_book.put(address, cell)

    def paste(top, units, load, answer=None):
        counts = [(None,) if unit == NO_UNIT else (KEEP,) for unit in units]
        for sheet, rows, first, columns in (
            ("Units", units, top, "ABD"),
            ("Units", counts, top, "C"),
            ("Load", load, 0, "AB"),
        ):
            for row, column, cell in cells_of(rows, first, columns):
                put(f"{sheet}!{column}{row + 1}", cell)
        put("Option_accept", answer)
        return plain_book

    yield paste
    for address, cell in before.items():
        plain_book.put(address, cell)


@pytest.mark.parametrize("name", LEFT)
def test_what_is_left_is_a_question_with_an_answer(name):
    *edit, reason = LEFT[name]
    inputs = in_template(*edit)
    [question] = said(inputs, "question")
    assert reason in question and "accept=example" in question and len(question) <= 255
    assert not said(inputs, "question", "accept=example") and not said(inputs, "warning", "accept=example")
    assert reason in said(inputs, "assumption", "terima=contoh")[0]


@pytest.mark.parametrize("name", LEFT)
def test_what_is_left_stops_the_plain_workbook(name, in_plain):
    *edit, reason = LEFT[name]
    book = in_plain(*edit)
    assert reason in book.value("Problem") and book.value("Result_verdict") == "NO RESULT"


def test_the_plain_workbook_takes_the_answer(in_plain):
    book = in_plain(0, OWN_UNITS, [], "example")
    assert (book.value("Result_verdict"), book.value("lolp_cell_system")) == ("MEETS", "")


@pytest.mark.parametrize("name", STILL_THE_EXAMPLE)
def test_a_small_edit_gives_a_verdict_that_is_marked(name, in_plain):
    inputs, book = in_template(*STILL_THE_EXAMPLE[name]), in_plain(*STILL_THE_EXAMPLE[name])
    [warning] = said(inputs, "warning")
    assert warning.startswith("EXAMPLE:") and not said(inputs, "question")
    assert (book.value("Problem"), book.value("lolp_cell_system")) == ("", TITLE)
    assert any(warning in str(row[0]) for row in book.sheet("Report")[:10])


@pytest.mark.parametrize("name", ALL_OWN)
def test_own_data_is_neither_asked_about_nor_marked(name, in_plain):
    inputs, book = in_template(*ALL_OWN[name]), in_plain(*ALL_OWN[name])
    assert said(inputs, "question") == said(inputs, "warning") == []
    assert (book.value("Problem"), book.value("lolp_cell_system"), book.value("Warning_count")) == ("", "", 0)


def test_the_next_year_leaves_the_example_s_last_day_before_it():
    [question] = said(in_template(0, OWN_UNITS, days(date(2025, 1, 1), 365, 11)), "question")
    assert "rows of the invented example" in question


def test_a_paste_over_the_titles_is_seen_too():
    inputs = read_template(workbook("lolp-en.xlsm"))
    left = [[*row[:2]] for row in inputs.load.rows[FIRST + 300 :]]
    load = Table([["Date", "Load (MW)"], *map(list, OWN_LOAD[:300]), *left], "load")
    units = Table([["Name", "Capacity (MW)", "FOR"], *map(list, OWN_UNITS)], "units")
    assert "rows of the invented" in said(replace(inputs, units=units, load=load), "question")[0]


def test_the_example_s_mttr_or_installed_capacity_is_not_taken_for_the_user_s():
    inputs = in_template(0, [], OWN_LOAD)
    inputs = replace(inputs, units=pasted(inputs.units, OWN_UNITS, 0, (0, 2, 4)))
    assert "the MTTR of" in said(inputs, "question")[0]
    inputs = replace(inputs, units=pasted(inputs.units, [(2,)] * 2, 10, (1,)))
    assert "the capacity of" in said(inputs, "question", "capacity=installed")[0]


@pytest.mark.parametrize("file", ["format-1-filled.xlsm", "format-2.xlsm"])
def test_the_example_of_an_older_format_is_known(file):
    old = replace(read_template(Path(__file__).parent / "template" / file), schedule=None)
    assert "example's load" in said(in_template(0, OWN_UNITS, [], old), "question")[0]


@pytest.mark.parametrize(
    "files",
    [("island/units", "island/load"), ISLAND_OFFICE, ("three-units/units", "island/load", "peak=900")],
)
def test_a_published_case_troubles_nobody(files, tmp_path):
    write_workbook(tmp_path / "study.xlsm", case(*files), "en", overwrite=False)
    for inputs in (case(*files), read_template(tmp_path / "study.xlsm")):
        options = files[2] if len(files) > 2 else ""
        assert said(inputs, "question", options) == said(inputs, "warning", options) == []


@pytest.mark.parametrize("title", [TITLE, "Contoh: sistem pulau rekaan"])
def test_the_example_s_title_is_not_carried_over_own_data(title, tmp_path):
    inputs = replace(in_template(0, OWN_UNITS, OWN_LOAD), cells={"system": title})
    write_workbook(tmp_path / "own.xlsm", inputs, "en", overwrite=False)
    assert read_template(tmp_path / "own.xlsm").cells["system"] is None


def test_the_template_in_calc_asks_and_drops_its_title(calc, tmp_path):
    with calc.open(workbook("lolp-en.xlsm")) as book:
        assert book.value("lolp_cell_system") == TITLE and "EXAMPLE: this result" in book.value("Start!A4")
        book.clear("Units!A5:I14")
        book.put("Units!A5", [[name, None, size, None, rate] for name, size, rate in OWN_UNITS])
        assert book.value("Result_lole_days") == "" and "example's load" in book.value("Start!A4")
        ran = lolp("run", book.save(tmp_path / "left.xlsm"))
        assert ran.exit_code and "accept=example" in ran.output
        book.put("lolp_answers", "accept=example")
        assert (book.value("Result_verdict"), book.value("lolp_cell_system")) == ("MEETS", "")


def test_the_plain_workbook_in_calc_asks_and_lolp_run_obeys_its_answer(calc, tmp_path):
    with calc.open(workbook("lolp-id.xlsx")) as book:
        assert book.value("lolp_cell_system").startswith("CONTOH") and book.value("Problem") == ""
        book.put("Pembangkit!A5", [[name, size, 1, rate] for name, size, rate in OWN_UNITS])
        assert "masih beban contoh" in book.value("Problem") and book.value("lolp_cell_system") == ""
        assert lolp("run", book.save(tmp_path / "left.xlsx")).exit_code
        book.put("Option_accept", "contoh")
        assert book.value("Result_verdict") == "MEMENUHI"
        assert lolp("run", book.save(tmp_path / "meant.xlsx")).exit_code == 0


def test_an_example_that_has_grown_is_sent_live_and_marked(tmp_path):
    inputs = replace(in_template(0, [], []), options=read_options("year=2026; growth=4%"))
    write_workbook(tmp_path / "grown.xlsx", inputs, "en", overwrite=False)
    report = str(saved_values(tmp_path / "grown.xlsx", "Report")[:10])
    assert "EXAMPLE: this result" in report and saved_result(tmp_path / "grown.xlsx", "Problem") == ""
