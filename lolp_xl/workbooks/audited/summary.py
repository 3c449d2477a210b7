"""Audits many files, and gives a row for each."""

import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from lolp_xl.audit import report
from lolp_xl.audit.findings import Audit
from lolp_xl.files.cells import Cell
from lolp_xl.files.opening import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, split_range, split_spec
from lolp_xl.messages import InputError, text
from lolp_xl.workbooks.audited import OnlyOurSheets, Request, audit_file
from lolp_xl.workbooks.audited.copies import check_suffix, save
from lolp_xl.workbooks.audited.looks import OUTCOMES
from lolp_xl.workbooks.audited.page import Copy, Page
from lolp_xl.workbooks.audited.styles import Styles
from lolp_xl.workbooks.audited.values_only import as_workbook
from lolp_xl.workbooks.editing.package import EditedWorkbook
from lolp_xl.workbooks.faults import faults_as_sentences

GRAVEST_FIRST = ("wrong", "refused", "not_audited", "clean")

_COLUMNS = {"file": 34, "outcome": 24, "first": 22, "printed": 15, "right": 15, "changes": 13, "remark": 56}
_IN_A_FOLDER = (*WORKBOOK_SUFFIXES, ".csv", ".tsv")  # a .txt there is seldom a table
_NOT_A_USER_S = ("~$", "~lolp-", ".~lock.", "._")  # lock and temporary files of Excel, us, Calc and macOS


class Audited(NamedTuple):
    """What the summary says of one file. It holds no Audit, as a folder of those would fill the memory."""

    file: str
    outcome: str  # one of GRAVEST_FIRST
    cell: str = ""  # the first wrong one
    cause: str = ""  # its stable key
    printed: float | None = None  # LOLE in days a year
    exact: float | None = None
    verdict_changes: bool | None = None
    message: str = ""  # the cause in words, what is lacking, or why the file was refused

    def row(self) -> list[Cell]:
        changes = {True: text("audit_copy.yes"), False: text("audit_copy.no"), None: ""}[self.verdict_changes]
        outcome = text(f"audit_copy.outcome_{self.outcome}")
        return [self.file, outcome, self.cell, self.printed, self.exact, changes, self.message]


def files_among(specs: Iterable[str]) -> dict[str, str]:
    """The tables among these files and directly in these folders, each named from their common folder."""
    found: list[str] = []
    for spec in specs:
        path = Path(spec)
        if os.path.isdir(path):  # noqa: PTH112
            found += map(str, _tables_in(path))
        elif not os.path.isfile(path) or _is_a_table(path, WORKBOOK_SUFFIXES + TEXT_SUFFIXES):  # noqa: PTH113
            found.append(spec)  # a missing file gets its row
    shared = os.path.commonprefix(found)  # noqa: RUF071  (commonpath fails across drives)
    start = max(shared.rfind("/"), shared.rfind(os.sep)) + 1
    return {spec: spec[start:] for spec in found}


def _tables_in(folder: Path) -> list[Path]:
    try:
        files = [file for file in folder.iterdir() if _is_a_table(file, _IN_A_FOLDER) and file.is_file()]
    except OSError as error:
        raise InputError("files.read_failed", file=str(folder), reason=error.strerror or str(error)) from None
    return sorted(files, key=lambda file: file.name.casefold())


def _is_a_table(file: Path, suffixes: Sequence[str]) -> bool:
    return file.suffix.lower() in suffixes and not file.name.startswith(_NOT_A_USER_S)


def audit_files(specs: Sequence[str], request: Request) -> tuple[list[Audited], list[Path]]:
    """The rows, and the files that they are of. An earlier summary gets no row."""
    rows, files = [], []
    for spec, name in files_among(specs).items():
        source, sheet = split_spec(spec)
        try:
            with faults_as_sentences("lolp audit"):
                audit = audit_file(source, *request._replace(sheet=sheet, area=split_range(spec)[1]))
                rows.append(_audited(name, audit))
        except OnlyOurSheets:
            continue
        except InputError as error:
            rows.append(Audited(name, "refused", message=str(error)))
        files.append(source)
    if not rows:
        raise InputError("audit_copy.no_files", places=list(specs))
    return rows, files


def _audited(name: str, audit: Audit) -> Audited:
    line = audit.bottom_line
    row = Audited(name, audit.outcome, "", "", line.printed, line.exact, line.verdict_changes)
    if audit.outcome == "wrong":
        first = audit.findings[0]
        cell = audit.name_of(first.place, first.place.address)
        return row._replace(cell=cell, cause=first.cause, message=str(first.cause.label))
    if audit.outcome == "not_audited":  # a verdict from a result that was not checked says nothing
        return row._replace(verdict_changes=None, message=report.lacking(audit))
    return row


def gravest(rows: Iterable[Audited]) -> str:
    return min((row.outcome for row in rows), key=GRAVEST_FIRST.index)


def headings() -> list[Cell]:
    return [text(f"audit_copy.heading_{name}") for name in _COLUMNS]


def tally(rows: Sequence[Audited]) -> str:
    return text("audit_copy.summary_tally", count=len(rows), outcomes=list(_counts(rows)))


def _counts(rows: Sequence[Audited]) -> Iterator[str]:
    for outcome in GRAVEST_FIRST:
        if count := sum(row.outcome == outcome for row in rows):
            yield f"{text(f'audit_copy.outcome_{outcome}')}: {count}"


def check_target(target: Path, overwrite: bool) -> None:
    """Before the audits, which may take long."""
    check_suffix(target, ".xlsx")
    if os.path.exists(target) and not overwrite:  # noqa: PTH110
        raise InputError("files.exists", file=str(target))


def write_summary(target: Path, rows: Sequence[Audited], *, overwrite: bool, inputs: Sequence[Path]) -> None:
    package = EditedWorkbook(as_workbook({}))
    for blank in package.sheets:
        package.remove_sheet(blank)
    styles = Styles(package)
    page = Page(Copy(package, styles, {}), "summary", text("audit_copy.summary_title"), [*_COLUMNS.values()])
    page.across(tally(rows), styles.plain(face="b"), 24)
    page.headings(headings())
    ruled, number = page.ruled, page.number
    for row in rows:
        ink, fill = OUTCOMES[row.outcome]
        outcome = styles.plain(ink, fill=fill, ruled=True)
        changes = styles.plain(OUTCOMES["wrong"][0], face="b", ruled=True) if row.verdict_changes else ruled
        page.row(row.row(), [ruled, outcome, ruled, number, number, changes, ruled])
    page.select()
    page.close()
    save(package.zipped(), target, overwrite, inputs)
