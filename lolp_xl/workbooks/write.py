"""Writes a workbook of the kind that its file name asks for."""

from collections.abc import Sequence
from pathlib import Path

from lolp_xl.files.safe_write import replacing
from lolp_xl.messages import InputError, Language, Message
from lolp_xl.workbooks.common.inputs import WorkbookInputs
from lolp_xl.workbooks.kept import with_own_work


class CannotKeep(InputError):
    """Names what a new workbook would lose of the one that it is made from."""


def write_workbook(
    path: str | Path,
    inputs: WorkbookInputs | None,
    language: Language,
    *,
    overwrite: bool,
    sources: Sequence[Path] = (),
    accepts_loss: bool = False,
) -> list[Message]:
    """An .xlsm calls the add-in's functions, and an .xlsx has plain formulas. No inputs gives the example.

    `sources` are the files that the inputs came from, which are never written over. What the user has added
    to the inputs' `origin` is kept. If any of it cannot be, CannotKeep is raised, unless the user
    `accepts_loss`. Returns what to tell the user: which parts of a plain workbook are live, and what was
    kept and left.
    """
    path = Path(path)
    suffix = path.suffix.lower()
    if suffix not in (".xlsm", ".xlsx"):
        raise InputError("workbook.wrong_suffix", file=path.name)
    with replacing(path, overwrite=overwrite, inputs=sources) as temporary:
        if suffix == ".xlsm":
            from lolp_xl.workbooks.template import template_bytes

            content, parts = template_bytes(inputs, language), list[Message]()
        else:
            from lolp_xl.workbooks.plain import plain_bytes

            content, parts = plain_bytes(inputs, language)
        content, account = with_own_work(content, inputs, language)
        if (losses := account.losses()) and not accepts_loss:
            raise CannotKeep("kept.cannot_keep", things="".join(f"\n- {loss}" for loss in losses))
        temporary.write_bytes(content)
    return [*parts, *account.messages()]
