"""The menu's New study, Send and Take back. They ask the questions; hosts/studies.py does the work."""

from __future__ import annotations

import contextlib
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.document.MacroExecMode import NEVER_EXECUTE
from com.sun.star.document.UpdateDocMode import NO_UPDATE
from com.sun.star.uno import Exception as UnoException

from .dialogs import Dialogs
from .link import LinkError
from .settings import LINK, SETTINGS

_WORDS: dict[str, str] = SETTINGS["messages"]
_FILTERS = {".xlsx": "Calc MS Excel 2007 XML", ".xlsm": "Calc MS Excel 2007 VBA XML"}


class _Refusal(Exception):
    """Its text is for the user."""


class Studies:
    def __init__(self, context: Any, document: Any, dialogs: Dialogs) -> None:
        self._desktop = context.getValueByName("/singletons/com.sun.star.frame.theDesktop")
        self._document, self._dialogs = document, dialogs

    def press(self, entry: str) -> str:
        """Returns what the user was told at the end, if anything."""
        try:
            words = {"new_study": self._new_study, "send": self._send, "take_back": self._take_back}[entry]()
        except _Refusal as refusal:
            words = str(refusal)
        except LinkError as error:
            words = _WORDS[error.kind].format(detail=error.detail)
        except (UnoException, OSError) as error:  # Calc would drop it without a word
            words = _WORDS["menu_failed"].format(detail=error)
        else:
            if words:
                self._dialogs.tell(words)
            return words
        self._dialogs.warn(words)
        return words

    def _new_study(self) -> str:
        request = self._ask_target("new_study", _WORDS["new_study_file"], ".xlsm")
        return self._write_and_open(request) if request else ""

    def _send(self) -> str:
        if not _format_of(self._document):
            raise _Refusal(_WORDS["open_study"])
        return self._rewrite("send", _file_of(self._document), self._document, ".xlsx")

    def _take_back(self) -> str:
        version = _format_of(self._document)
        is_template = self._document.NamedRanges.hasByName("Verdict_saved")
        if version and not (is_template and version >= SETTINGS["format"]):
            return self._rewrite("take_back", _file_of(self._document), self._document, ".xlsm")
        chosen = self._dialogs.file_to_open(_WORDS["ask_returned"], "*.xlsx;*.xlsm;*.ods")
        if not chosen:
            return ""
        file = _local(chosen)
        return self._rewrite("take_back", file, self._opened(file), ".xlsm")

    def _rewrite(self, entry: str, file: Path | None, document: Any, suffix: str) -> str:
        """From the `document` if the file is open, so that its unsaved edits count."""
        name = file or Path(document.Title)
        request = self._ask_target(entry, name.stem + _WORDS[f"{entry}_file"], suffix)
        if not request:
            return ""
        if not document:
            return self._write_and_open({**request, "source": str(file)})
        with _copy_of(document, name) as copy:
            return self._write_and_open({**request, "source": str(copy), "copy_of": file and str(file)})

    def _ask_target(self, entry: str, stem: str, suffix: str) -> dict[str, Any] | None:
        """The start of a request, or None if the user backs out."""
        chosen = self._dialogs.file_to_write(_WORDS[entry], f"*{suffix}", stem + suffix)
        if not chosen:
            return None
        target = _local(chosen if chosen.lower().endswith(suffix) else chosen + suffix)
        if self._opened(target):
            raise _Refusal(f"{target}\n\n{_WORDS['is_open']}")
        exists = target.exists()
        if exists and not self._dialogs.agrees(f"{target}\n\n{_WORDS['ask_replace']}"):
            return None
        return {"target": str(target), "overwrite": exists, "language": SETTINGS["language"]}

    def _write_and_open(self, request: dict[str, Any]) -> str:
        state, words = self._written({**request, "accepts_loss": False})
        if state == "asking":
            if not self._dialogs.agrees(words):
                return ""
            state, words = self._written({**request, "accepts_loss": True})
        if state != "written":
            raise _Refusal(words)
        # The add-in does in Calc what the template's macros do in Excel.
        safely = _properties(MacroExecutionMode=NEVER_EXECUTE, UpdateDocMode=NO_UPDATE)
        self._desktop.loadComponentFromURL(uno.systemPathToFileUrl(request["target"]), "_blank", 0, safely)
        return words

    def _written(self, request: dict[str, Any]) -> tuple[str, str]:
        status = self._document.CurrentController.Frame.createStatusIndicator()
        status.start(_WORDS["writing"], 0)
        try:
            state, words = LINK.ask(request)
            return state, words
        finally:
            status.end()

    def _opened(self, file: Path) -> Any:
        """The document that shows this file, if any does."""
        for document in self._desktop.Components if file.exists() else ():
            own = _file_of(document)
            if own and own.exists() and own.samefile(file):
                return document
        return None


def _local(chosen: str) -> Path:
    if "://" in chosen:
        raise _Refusal(_WORDS["not_local"].format(file=chosen))
    return Path(chosen)


def _file_of(document: Any) -> Path | None:
    address = getattr(document, "URL", "")
    return Path(uno.fileUrlToSystemPath(address)) if address.startswith("file:") else None


def _format_of(document: Any) -> float:
    """0 for a workbook that is none of ours."""
    names = document.NamedRanges
    cells = names.hasByName("lolp_format") and names.getByName("lolp_format").ReferredCells
    return float(cells.getCellByPosition(0, 0).Value) if cells else 0.0


@contextlib.contextmanager
def _copy_of(document: Any, name: Path) -> Iterator[Path]:
    suffix = ".xlsm" if name.suffix.lower() == ".xlsm" else ".xlsx"
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, name.stem + suffix)
        document.storeToURL(uno.systemPathToFileUrl(str(copy)), _properties(FilterName=_FILTERS[suffix]))
        yield copy


def _properties(**values: Any) -> tuple[Any, ...]:
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())
