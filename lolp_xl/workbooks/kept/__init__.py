"""Gives a workbook that has just been written all that was the user's own in the one that it is made from.

`stamp` and `ownership` tell ours from theirs. `places` finds each of our cells again, and `repointing` leads
formulas there. `own_sheets` and `additions` do the copying, and `account` says what was kept and what not.
"""

from xml.etree.ElementTree import ParseError

from xlsxwriter.exceptions import XlsxWriterException

from lolp_xl.messages import InputError, Language
from lolp_xl.workbooks.common.inputs import WorkbookInputs
from lolp_xl.workbooks.editing.package import BROKEN_PACKAGE, EditedWorkbook
from lolp_xl.workbooks.kept import macros, stamp
from lolp_xl.workbooks.kept.account import Account
from lolp_xl.workbooks.kept.saved import SavedBook


def with_own_work(content: bytes, inputs: WorkbookInputs | None, language: Language) -> tuple[bytes, Account]:
    """The workbook, stamped. It is as it must be if the user accepts the account's losses."""
    book, account = SavedBook(EditedWorkbook(content)), Account()
    stamp.write(book, macros.our_marks())
    if inputs and inputs.origin:
        from lolp_xl.workbooks.kept.rewriting import Rewriting

        try:
            Rewriting(inputs, book, language, account).carry()
        except InputError:
            raise
        except (*BROKEN_PACKAGE, ParseError, XlsxWriterException):
            account = Account()  # a workbook whose cells read well may still lack a part
            account.lose("lost_damaged")
            return with_own_work(content, None, language)[0], account
    return book.package.zipped(), account
