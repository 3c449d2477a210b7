"""Marks the cells of a workbook by status, and gives each finding a note."""

from lolp_xl.audit.findings import Audit, Finding
from lolp_xl.audit.places import Place
from lolp_xl.messages import text
from lolp_xl.workbooks.audited.findings_sheet import signed
from lolp_xl.workbooks.audited.lines import formulas_of
from lolp_xl.workbooks.audited.looks import COVERAGE, LOOKS
from lolp_xl.workbooks.audited.notes import add_notes
from lolp_xl.workbooks.audited.page import MOST_MARKS, Copy
from lolp_xl.workbooks.editing.package import cells_of


def mark_cells(copy: Copy, audit: Audit) -> None:
    package, styles, names = copy
    looks = dict.fromkeys(audit.checked, COVERAGE["checked"])
    notes: dict[Place, list[str]] = {}
    for cells in audit.unchecked:
        looks |= dict.fromkeys(cells.places(), COVERAGE["unchecked"])
        if cells.is_claim:
            notes[cells.first.cell] = [str(cells.message)]
    marked = [
        finding for finding in audit.findings[:MOST_MARKS] if not finding.whole_table or finding.is_slip
    ]
    looks |= {finding.place.cell: LOOKS[finding.status] for finding in reversed(marked)}  # the gravest shows
    for finding in marked:
        notes.setdefault(finding.place.cell, []).append(_note(finding))
    for sheet in dict.fromkeys(place.sheet for place in looks):
        part = package.sheets[names[sheet]]
        for (row, column), cell in cells_of(package.root(part)):
            if look := looks.get(Place(sheet, row, column)):
                cell.setAttribute("s", str(styles.marked(int(cell.getAttribute("s") or 0), look)))
        if here := {place: "\n\n".join(texts) for place, texts in notes.items() if place.sheet == sheet}:
            add_notes(package, part, here)


def _note(finding: Finding) -> str:
    has_numbers = finding.expected is not None and finding.typed is not None
    note = text(
        "audit.copy_note" if has_numbers else "audit.copy_short_note",
        status=signed(finding.status).upper(),
        cause=finding.cause.label,
        typed=finding.typed,
        expected=finding.expected,
        message=finding.message,
    )
    return "\n".join([note, *formulas_of(finding)])
