"""The user's own VBA. Its modules go into a new template; a plain workbook can hold none."""

import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from lolp_xl.functions import declarations
from lolp_xl.messages import Message
from lolp_xl.workbooks import vba
from lolp_xl.workbooks.editing.package import EditedWorkbook
from lolp_xl.workbooks.kept.account import Account
from lolp_xl.workbooks.kept.saved import SavedBook
from lolp_xl.workbooks.kept.stamp import mark

_PROCEDURE = re.compile(
    r"^[ \t]*(?:(?:Public|Private|Friend|Static)\s+)*(?:Sub|Function|Property\s+\w+)\s+(\w+).*?"
    r"^[ \t]*End (?:Sub|Function|Property)\b",
    re.MULTILINE | re.DOTALL | re.IGNORECASE,
)
_FORWARDER = re.compile(r'Public Function (\w+)\(.*\) As Variant\s+\1 = Evaluated\("\1".*\)\s+End Function')
_FUNCTIONS_MODULE = "LolpFunctions"
_OUR_HELPERS = ("Evaluated", "Unanswered", "InFirstCell", "CallingCells")
_CLASS_BASE = "FCFB3D2A-A0FA-1068-A738-08002B3371B5"  # a form's or a sheet's module has another


class Module(NamedTuple):
    name: str
    source: str
    kind: Any  # pyOpenVBA's; None if the module belongs to a sheet, a form or the workbook


def our_marks() -> set[str]:
    """Of the template's events, which a user may have added to."""
    return {mark("macro", found[0]) for found in _PROCEDURE.finditer(vba.events_source())}


def modules_of(book: SavedBook) -> list[Module]:
    part = book.package.first_related(book.package.workbook, "vbaProject")
    if part is None:
        return [Module(name, source, None) for name, source in book.unread_modules.items()]
    from pyopenvba import ExcelFile, VBAModuleKind

    with (
        tempfile.TemporaryDirectory() as folder,
        ExcelFile(_as_file(book.package.read(part), folder)) as file,
    ):
        return [
            Module(
                m.name,
                m.source,
                m.kind if m.kind == VBAModuleKind.standard or _CLASS_BASE in m.source else None,
            )
            for m in file.vba_project().modules
        ]


def _as_file(project: bytes, folder: str) -> Path:
    """pyOpenVBA reads only workbooks on the disk."""
    package = vba.package_with({}, ".xlsm")
    package.write("xl/vbaProject.bin", project)
    path = Path(folder, "macros.xlsm")
    path.write_bytes(package.zipped())
    return path


def _own_procedures(module: Module, marks: set[str]) -> Iterator[str]:
    for found in _PROCEDURE.finditer(module.source):
        is_ours = _FORWARDER.fullmatch(found[0]) or (
            module.name == _FUNCTIONS_MODULE and found[1] in _OUR_HELPERS
        )
        if not is_ours and mark("macro", found[0]) not in marks:
            yield found[1]


def carry(old: SavedBook, new: SavedBook, marks: set[str], account: Account) -> set[str]:
    """Returns the names, in upper case, of the procedures that are lost."""
    from pyopenvba import PyOpenVBAError

    try:
        modules = modules_of(old)
    except PyOpenVBAError:
        account.lose("lost_macros_damaged")
        return set()
    kept, lost = [], set()
    bound = [
        re.escape(module.name)
        for module in modules
        if module.kind is None and module.name != vba.WORKBOOK_CODE_NAME
    ]
    for module in modules:
        names = list(_own_procedures(module, marks))
        is_free = module.kind is not None and module.name != _FUNCTIONS_MODULE
        if not names and not (is_free and re.search(r"^(Public|Global) ", module.source, re.MULTILINE)):
            continue
        if not new.is_template:
            key = "lost_macros_plain"
        elif not is_free:
            key = "lost_macros_unread" if old.unread_modules else "lost_macros_bound"
        elif any(name.upper() in declarations() for name in names) or (
            bound and re.search(rf"\b({'|'.join(bound)})\.", module.source, re.IGNORECASE)
        ):
            key = "lost_macros_clash"  # `Sheet3.Range` would be another sheet now
        else:
            kept.append(module)
            continue
        account.lose(key, module=module.name, names=names)
        lost |= {name.upper() for name in names}
    if kept:
        _add(new.package, kept)
        account.remarks.append(Message("kept.macros", names=[module.name for module in kept]))
    return lost


def _add(package: EditedWorkbook, modules: list[Module]) -> None:
    from pyopenvba import ExcelFile

    part = package.first_related(package.workbook, "vbaProject")
    assert part is not None
    with tempfile.TemporaryDirectory() as folder:
        path = _as_file(package.read(part), folder)
        with ExcelFile(path) as file:
            for module in modules:
                file.vba_project().add_module(module.name, module.source, kind=module.kind)
            file.save()
        package.write(part, EditedWorkbook(path.read_bytes()).read("xl/vbaProject.bin"))
