"""Marks the cells of a workbook by status, gives each a note, and adds the sheet of findings."""

from xml.dom.minidom import Element

from lolp_xl.audit.findings import Audit, Finding, Place
from lolp_xl.messages import text
from lolp_xl.workbooks.audited.findings_sheet import add_findings_sheet
from lolp_xl.workbooks.audited.formats import row_and_column
from lolp_xl.workbooks.audited.looks import LOOKS
from lolp_xl.workbooks.audited.notes import add_notes
from lolp_xl.workbooks.audited.package import Package, children
from lolp_xl.workbooks.audited.styles import Styles

MOST_MARKS = 10_000  # Excel crawls with more notes


def mark_package(package: Package, audit: Audit, file: str, names: dict[str, str]) -> None:
    """`names` gives each audited sheet's name in this package."""
    styles = Styles(package)
    by_sheet: dict[str, dict[Place, list[Finding]]] = {}
    for finding in audit.findings[:MOST_MARKS]:
        if not finding.whole_table:
            by_sheet.setdefault(finding.sheet, {}).setdefault(finding.place, []).append(finding)
    for sheet, findings in by_sheet.items():
        part = package.sheets[names[sheet]]
        cells = _cells(package.root(part), {place.row for place in findings})
        for place, (gravest, *_) in findings.items():
            cell = cells[place.row, place.column]
            cell.setAttribute(
                "s", str(styles.marked(int(cell.getAttribute("s") or 0), LOOKS[gravest.status]))
            )
        add_notes(package, part, {place: "\n\n".join(map(_note, found)) for place, found in findings.items()})
    add_findings_sheet(package, styles, audit, file, names, MOST_MARKS)


def _cells(sheet: Element, rows: set[int]) -> dict[tuple[int, int], Element]:
    """The cells of these rows. A row or a cell with no address follows the one before it."""
    cells, at = {}, -1
    for row in children(children(sheet, "sheetData")[0], "row"):
        at, column = int(row.getAttribute("r") or at + 2) - 1, -1
        for cell in children(row, "c") if at in rows else []:
            column = row_and_column(cell.getAttribute("r"))[1] if cell.hasAttribute("r") else column + 1
            cells[at, column] = cell
    return cells


def _note(finding: Finding) -> str:
    return text(
        "audit.copy_note",
        status=f"{LOOKS[finding.status].sign} {text(f'audit.status_{finding.status}').upper()}",
        cause=text(f"causes.{finding.cause}_label"),
        typed=finding.typed,
        expected=finding.expected,
        message=finding.message,
    )
