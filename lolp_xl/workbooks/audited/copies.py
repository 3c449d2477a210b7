"""Starts a copy of a file, with nothing of an earlier audit in it, and saves it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from lolp_xl.files.opening import WORKBOOK_SUFFIXES, open_workbook
from lolp_xl.files.safe_write import replacing
from lolp_xl.messages import InputError, Message
from lolp_xl.workbooks.audited.notes import remove_notes
from lolp_xl.workbooks.audited.own_sheets import kind_of
from lolp_xl.workbooks.audited.page import Copy
from lolp_xl.workbooks.audited.styles import Styles
from lolp_xl.workbooks.audited.values_only import as_workbook
from lolp_xl.workbooks.editing.package import BROKEN_PACKAGE, EditedWorkbook, package_of


def start_copy(source: Path, target: Path) -> tuple[Copy, list[Message]]:
    """With a note on anything that the copy cannot keep."""
    package, sheets = package_of(source), open_workbook(source)
    check_suffix(target, ".xlsm" if package and package.allows_macros else ".xlsx")
    authors = {name: sheet for name, sheet in sheets.items() if kind_of(sheet) is None}
    if package is None:
        package = EditedWorkbook(as_workbook(authors))
        copy = Copy(package, Styles(package), dict(zip(authors, package.sheets, strict=True)))
        is_workbook = source.suffix.lower() in WORKBOOK_SUFFIXES
        return copy, [Message("audit.copy_values_only", file=source.name)] if is_workbook else []
    with editing(source):
        for name in sheets:
            if name not in authors:
                package.remove_sheet(name)
        for part in package.sheets.values():
            remove_notes(package, part)
        styles = Styles(package)
        styles.unmark()
    return Copy(package, styles, {name: name for name in authors}), []


def check_suffix(target: Path, suffix: str) -> None:
    """Excel opens a workbook with macros only under the name .xlsm, and one without only as .xlsx."""
    if target.suffix.lower() != suffix:
        raise InputError("audit_copy.suffix", file=str(target), suffix=suffix)


@contextmanager
def editing(source: Path) -> Iterator[None]:
    """A workbook that reads well may still lack a part that a copy has to change."""
    try:
        yield
    except InputError:
        raise
    except BROKEN_PACKAGE as error:
        raise InputError("audit.copy_failed", file=source.name) from error


def save(content: bytes, target: Path, overwrite: bool, inputs: Sequence[Path]) -> None:
    with replacing(target, overwrite=overwrite, inputs=inputs) as temporary:
        temporary.write_bytes(content)
