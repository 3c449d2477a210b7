"""Slips in formulas: the cell that is accused, and the repair that is named."""

import pytest

from lolp_xl.audit.causes import Cause
from lolp_xl.audit.checks.patterns import check_patterns
from lolp_xl.audit.findings import Finding
from lolp_xl.audit.ledger import Ledger
from lolp_xl.audit.places import Place
from lolp_xl.audit.repairs.graph import Model
from lolp_xl.audit.repairs.syntax import Formulas, Written
from lolp_xl.audit.repairs.tracing import Tracer
from lolp_xl.files.cells import Table
from lolp_xl.files.opening import open_workbook
from lolp_xl.files.survey import UNSAVED
from lolp_xl.workbooks.audited.contents import formats_and_formulas, row_and_column
from lolp_xl.workbooks.editing.package import EditedWorkbook
from tests.audit.scoring import from_the_file
from tests.samples import CASES


def at(address):
    sheet, _, cell = address.rpartition("!")
    return Place(sheet or "S", *row_and_column(cell))


def down(column, *cells):
    return {f"{column}{row}": cell for row, cell in enumerate(cells, 1)}


def model_of(cells, saved=None):
    """Text that starts with = is a formula. It is worked out, unless `saved` has its value."""
    sheets, formulas = {}, {}
    for address, cell in cells.items():
        place = at(address)
        if str(cell).startswith("="):
            formulas[place], cell = Written(cell[1:], place), (saved or {}).get(address, UNSAVED)
        rows = sheets.setdefault(place.sheet, [[None] * 8 for _ in range(12)])
        rows[place.row][place.column] = float(cell) if isinstance(cell, int) else cell
    tables = [Table(rows, sheet=name) for name, rows in sheets.items()]
    model = Model(tables, Formulas(formulas, {}))
    model.with_unsaved_results(tables)
    return model


def paper(name):
    path = CASES / "papers" / f"{name}.xlsx"
    sheets = open_workbook(path)
    return Model(list(sheets.values()), formats_and_formulas(EditedWorkbook(path.read_bytes()), sheets)[1])


def wrong_in(findings):
    return [finding for finding in findings if finding.status == "wrong"]


def by_patterns(model, **known):
    ledger = Ledger(**known)
    check_patterns(model, ledger)
    return ledger.findings


def traced(model, cell, expected, **known):
    """The one wrong cell, after the engine has said that this cell should be `expected`."""
    finding = Finding(at(cell), model.values[at(cell)], expected, Cause.UNKNOWN, Cause.UNKNOWN.label)
    ledger = Ledger([finding], **known)
    ledger.checked.add(finding.place)
    Tracer(model, ledger, {}, []).run()
    (wrong,) = wrong_in(ledger.findings)
    return wrong


NUMBERS = down("A", 11, 23, 37, 41, 59)
DOUBLED = NUMBERS | down("B", *(f"=A{row}*2" for row in range(1, 6)), "=SUM(B1:B5)")


@pytest.mark.parametrize(
    ("name", "cell", "formula", "cells", "result", "lole"),  # cells and results are those of expected.csv
    [
        ("monthly", "Bulanan!J10", '=COUNTIF(Beban!I$3:I$33,">"&$A10)', 19, "Bulanan!B23", 3.53624962),
        ("five-years", "2022!H12", '=COUNTIF($L$4:$L$368,">"&F12)', 16, None, None),
        ("ten-units", "Kombinasi!O17", '=COUNTIF(Beban!$B$2:$B$366,">"&M17)', 1024, "Hasil!B2", 2.27089014),
        ("maintenance", "Hasil!C5", "=SUM(C2:C4)", 1, "Hasil!B7", 3.6242745),
    ],
)
def test_the_formulas_alone_show_a_paper_s_slip(name, cell, formula, cells, result, lole):
    findings = by_patterns(paper(f"{name}-slip"))
    (wrong,) = wrong_in(findings)
    assert (wrong.place, wrong.formula, len(wrong.repaired)) == (at(cell), formula, cells)
    if result:
        (carried,) = (finding for finding in findings if finding.place == at(result))
        assert (carried.slips, carried.expected) == ((at(cell),), pytest.approx(lole))


@pytest.mark.parametrize("name", ["monthly", "five-years", "maintenance", "recursion-32"])
def test_the_formulas_of_a_right_paper_are_not_accused(name):
    assert by_patterns(paper(f"{name}-right")) == []


def test_a_link_that_breaks_a_row_of_links():
    (wrong,) = wrong_in(by_patterns(paper("for-linked-wrongly")))
    assert (wrong.place, wrong.typed_formula) == (at("K!D2"), "=Data!C3")
    assert wrong.repaired == {at("K!D2"): "=Data!C4"}


@pytest.mark.parametrize(
    ("typed", "cause"), [("=A2*2", "reference_slid"), ("=A3+2", "other_formula"), (70, "typed_over")]
)
def test_a_cell_unlike_its_neighbours_is_wrong_and_its_total_is_carried(typed, cause):
    wrong, total = by_patterns(model_of(DOUBLED | {"B3": typed}))
    assert (wrong.cell, wrong.cause, wrong.expected, wrong.formula) == ("B3", cause, 74, "=A3*2")
    assert (total.cell, total.status, total.expected) == ("B6", "carried", 342)


def test_a_stale_value_is_wrong_where_it_arises():
    wrong, total = by_patterns(model_of(DOUBLED, saved={"B3": 70, "B6": 338}))
    assert (wrong.cell, wrong.cause, wrong.expected) == ("B3", "not_recalculated", 74)
    assert (total.cell, total.status) == ("B6", "carried")


def test_a_cell_that_the_engine_found_right_is_not_accused():
    assert by_patterns(model_of(DOUBLED | {"B3": "=A2*2"}), checked={at("B3")}) == []


HABITS = {
    "a first row": DOUBLED | {"B1": "=A2*2"},
    "a last row": DOUBLED | {"B5": "=A4*2"},
    "a typed number that is right": DOUBLED | {"B3": 74},
    "a row's own constant": DOUBLED | {"B3": "=A3*3"},
    "a subtotal": DOUBLED | {"B3": "=SUM(B1:B2)", "B6": None},
    "links that sort": NUMBERS | down("B", "=A1", "=A2", "=A5", "=A4", "=A3"),
    "a cumulative sum": NUMBERS | down("B", *(f"=SUM(A{row}:A{row + 4})" for row in range(1, 6))),
    "a moving mean": NUMBERS | down("B", *(f"=AVERAGE(A{row}:A{row + 1})" for row in range(1, 5))),
    "two halves": NUMBERS | {"A6": "=SUM(A1:A3)", "A7": "=SUM(A4:A5)"},
    "a mean under a total": NUMBERS | {"A6": "=SUM(A1:A5)", "A7": "=AVERAGE(A1:A5)"},
    "a larger unit in a recursion": NUMBERS
    | {"B5": "=A5+A4", "C5": "=B5+B4", "D5": "=C5+C3", "E5": "=D5+D4", "C3": 2, "C4": 3},
}


@pytest.mark.parametrize("habit", HABITS)
def test_a_habit_is_no_slip(habit):
    assert by_patterns(model_of(HABITS[habit])) == []


def test_a_step_that_looks_back_too_far_is_mended_as_a_whole():
    model, right = paper("recursion-32-slip"), paper("recursion-32-right")
    cell = at("COPT!AF38")
    earlier = {place for place in model.values if place.sheet != "COPT" or place.column < cell.column}
    checked = {place for place in earlier if place.sheet in ("COPT", "Data")}
    wrong = traced(model, "COPT!AF38", right.values[cell], checked=checked)
    assert wrong.place == cell
    assert wrong.repaired == {place: right.typed_formula(place) for place in wrong.repaired}
    assert model.now(at("Hasil!B2")) == pytest.approx(2.70258111)


def test_a_range_is_not_moved_onto_another_quantity():
    """Column A happens to give the value, but the load is in B."""
    cells = down("A", 1.25, 2.125, 3) | down("B", 7, 8, 9) | {"D5": "=SUM(B1:B3)"}
    assert traced(model_of(cells), "D5", 6.375).formula == "=SUM(A1:A3)"
    wrong = traced(model_of(cells), "D5", 6.375, inputs={at("B1"), at("B2"), at("B3")})
    assert (wrong.formula, wrong.typed_formula) == ("", "=SUM(B1:B3)")


def test_one_cell_of_a_filled_block_is_not_rewritten():
    assert traced(model_of(DOUBLED | {"A2": 23.125}), "B3", 46.25, checked={at("B2")}).formula == ""


def test_a_right_result_checks_only_what_would_move_it():
    cells = down("A", 0.9, 0.1) | down("B", "=A1*1", "=A2*1") | down("C", 0, 5)
    ledger = Ledger(confirmed=[at("D1")], checked={at("D1")})
    Tracer(model_of(cells | {"D1": "=SUMPRODUCT(B1:B2,C1:C2)"}), ledger, {}, []).run()
    assert ledger.checked == {at("D1"), at("B2")}


def test_a_stale_copy_is_mended_by_a_link():
    (wrong,) = wrong_in(from_the_file(CASES / "hand-made/summary-sheet-slip.xlsx").findings)
    assert (wrong.typed_formula, wrong.repaired) == ("", {at("Rekap!B6"): "=LOLP!G17"})
