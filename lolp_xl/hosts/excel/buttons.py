"""The work behind the ribbon's buttons, called from vba/LolpRibbon.bas through xlwings.

Each writes the file `target`, and answers with what to tell the user: nothing, a summary, a question or a
refusal.
"""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import wraps
from pathlib import Path
from typing import Any

import xlwings

from lolp_xl.audit.findings import Audit
from lolp_xl.audit.report import summary
from lolp_xl.files.opening import WORKBOOK_SUFFIXES
from lolp_xl.files.web_mark import carry_mark
from lolp_xl.functions.declare import ERROR_PREFIX, SheetTable
from lolp_xl.functions.study.answer_texts import answered
from lolp_xl.hosts.excel.calls import SheetConverter
from lolp_xl.hosts.excel.ribbon import QUESTION_PREFIX
from lolp_xl.messages import InputError, Language, cut_to, speaking
from lolp_xl.tables.options import Options
from lolp_xl.tables.options.reading import read_options
from lolp_xl.tables.values.python_values import as_table, is_blank
from lolp_xl.workbooks.faults import faults_as_sentences

_ROOM_IN_BOX = 1000
_PREFIXES = {"written": "", "asking": QUESTION_PREFIX, "refused": ERROR_PREFIX}


def _button(work: Callable[..., str]) -> Callable[..., str]:
    @wraps(work)
    def pressed(language: Language, target: str, *arguments: object) -> str:
        with speaking(language):
            try:
                if "://" in target:  # Excel names a OneDrive folder by its web address
                    raise InputError("ribbon.not_local", file=target)
                with faults_as_sentences(work.__name__):
                    return work(language, target, *arguments)
            except InputError as error:
                return ERROR_PREFIX + str(error.message)

    pressed.__annotations__ = {}  # xlwings would use type hints as converters
    xlwings.func(pressed)
    return pressed


@_button
def new_study(language: Language, target: str, overwrite: bool) -> str:
    from lolp_xl.hosts.studies import write_example

    return write_example(Path(target), overwrite=overwrite).words


@contextmanager
def _copy_of(book: Any) -> Iterator[Path]:
    """The open workbook as a file, with the changes that the user has not saved yet."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        copy = Path(folder, book.Name if Path(book.Name).suffix else f"{book.Name}.xlsx")
        book.SaveCopyAs(str(copy))
        carry_mark([Path(book.FullName)], copy)
        yield copy


def _with_its_answers(options: Options, book: Path) -> Options:
    from lolp_xl.workbooks.saved_workbook import saved_answers

    return answered(options, saved_answers(book), without=["period"])


def _refuse_own_file(target: str, book: Any) -> None:
    if Path(target).resolve() == Path(book.FullName).resolve():
        raise InputError("files.is_input", file=target)


@_button
def rewrite_study(language: Language, target: str, overwrite: bool, book: Any, accepts_loss: bool) -> str:
    """Send, and Take back. `book` is an open workbook, or the path of a closed one."""
    from lolp_xl.hosts.studies import rewrite

    if not isinstance(book, str):
        _refuse_own_file(target, book)
    elif "://" in book:
        raise InputError("ribbon.not_local", file=book)
    with nullcontext(Path(book)) if isinstance(book, str) else _copy_of(book) as source:
        reply = rewrite(Path(target), source, overwrite=overwrite, accepts_loss=accepts_loss)
    return _PREFIXES[reply.state] + reply.words


@_button
def audit_workbook(language: Language, target: str, overwrite: bool, book: Any) -> str:
    """From the file alone: the audit finds the units, the load and the calculation."""
    from lolp_xl.workbooks.audited import write_audited

    _refuse_own_file(target, book)
    with _copy_of(book) as copy:
        audit = write_audited(
            Path(target),
            copy,
            None,
            None,
            None,
            None,
            _with_its_answers(read_options(None), copy),
            None,
            overwrite=overwrite,
        )
        return _told(audit)


@_button
def mend_workbook(language: Language, target: str, overwrite: bool, book: Any) -> str:
    from lolp_xl.workbooks.audited import Request, audit_file
    from lolp_xl.workbooks.audited.mend import write_mended

    _refuse_own_file(target, book)
    with _copy_of(book) as copy:
        request = Request(options=_with_its_answers(read_options(None), copy))
        mended = write_mended(Path(target), copy, audit_file(copy, *request), request, overwrite=overwrite)
        return cut_to(f"{mended.headline()}\n\n{_told(mended.audit)}", _ROOM_IN_BOX)


@_button
def audit_folder(language: Language, target: str, overwrite: bool, folder: str) -> str:
    """The files as they were last saved."""
    from lolp_xl.workbooks.audited import Request
    from lolp_xl.workbooks.audited.summary import audit_files, tally, write_summary

    if "://" in folder:
        raise InputError("ribbon.not_local", file=folder)
    rows, files = audit_files([folder], Request())
    write_summary(Path(target), rows, overwrite=overwrite, inputs=files)
    return tally(rows)


def _told(audit: Audit) -> str:
    """The verdict first, as a message box cuts a long text."""
    *facts, verdict = summary(audit)
    return cut_to("\n\n".join([verdict, *facts]), _ROOM_IN_BOX)


@_button
def audit_selection(
    language: Language,
    target: str,
    overwrite: bool,
    manual: Any,
    options: SheetTable,
    units: SheetTable,
    load: SheetTable,
) -> str:
    """`manual` is the selection, as an xlwings Range. One cell stands for its whole sheet."""
    from lolp_xl.workbooks.audited import write_audited

    if manual.api.Areas.Count > 1:
        raise InputError("excel.several_areas", sheet=manual.sheet.name)
    for table in (units, load):
        if table.origin is None and not is_blank(table):  # a range that the converter refused
            return str(table.rows[0][0])
    top, left, (height, width) = manual.row - 1, manual.column - 1, manual.shape
    book, chosen = manual.sheet.book.api, read_options(options)
    _refuse_own_file(target, book)
    with _copy_of(book) as copy, speaking(chosen.lang):
        audit = write_audited(
            Path(target),
            copy,
            manual.sheet.name if copy.suffix.lower() in WORKBOOK_SUFFIXES else None,  # a CSV file has none
            (top, left, top + height - 1, left + width - 1) if height * width > 1 else None,
            as_table(units, "units"),
            None if load.origin is None else as_table(load, "load"),
            _with_its_answers(chosen, copy),
            None,
            overwrite=overwrite,
        )
        return _told(audit)


xlwings.arg("book", "raw")(rewrite_study)
xlwings.arg("book", "raw")(audit_workbook)
xlwings.arg("book", "raw")(mend_workbook)
xlwings.arg("manual", "range")(audit_selection)
for _name in ("options", "units", "load"):
    xlwings.arg(_name, SheetConverter)(audit_selection)
