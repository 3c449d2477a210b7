"""The boxes and file pickers of the menu."""

from __future__ import annotations

from typing import Any

import uno
from com.sun.star.awt.MessageBoxButtons import BUTTONS_OK, BUTTONS_YES_NO, DEFAULT_BUTTON_NO
from com.sun.star.awt.MessageBoxResults import YES
from com.sun.star.awt.MessageBoxType import INFOBOX, QUERYBOX, WARNINGBOX
from com.sun.star.beans import NamedValue
from com.sun.star.ui.dialogs.TemplateDescription import FILEOPEN_SIMPLE, FILESAVE_SIMPLE


class Dialogs:
    """Nobody could answer for a hidden document, so there each is as if cancelled."""

    def __init__(self, context: Any, frame: Any) -> None:
        document = frame.Controller.Model
        self._context, self._window = context, frame.ContainerWindow
        self._folder = document.URL.rpartition("/")[0]
        self._is_hidden = any(each.Name == "Hidden" and each.Value for each in document.Args)

    def tell(self, words: str) -> None:
        self._box(INFOBOX, BUTTONS_OK, words)

    def warn(self, words: str) -> None:
        self._box(WARNINGBOX, BUTTONS_OK, words)

    def agrees(self, question: str) -> bool:
        return bool(self._box(QUERYBOX, BUTTONS_YES_NO | DEFAULT_BUTTON_NO, question) == YES)

    def file_to_open(self, title: str, patterns: str) -> str:
        """Its path, or "" if the user backs out."""
        return self._pick(FILEOPEN_SIMPLE, title, patterns, "")

    def file_to_write(self, title: str, patterns: str, suggestion: str) -> str:
        return self._pick(FILESAVE_SIMPLE, title, patterns, suggestion)

    def _box(self, kind: Any, buttons: int, words: str) -> Any:
        if self._is_hidden:
            return None
        return self._window.Toolkit.createMessageBox(self._window, kind, buttons, "LOLP", words).execute()

    def _pick(self, kind: int, title: str, patterns: str, suggestion: str) -> str:
        if self._is_hidden:
            return ""
        setup = (
            NamedValue("TemplateDescription", kind),
            NamedValue("ParentWindow", self._window),  # which takes no typing meanwhile
        )
        picker = self._context.ServiceManager.createInstanceWithArgumentsAndContext(
            "com.sun.star.ui.dialogs.FilePicker", setup, self._context
        )
        picker.setTitle(title)
        picker.appendFilter(patterns, patterns)
        if self._folder.startswith("file:"):
            picker.setDisplayDirectory(self._folder)
        if suggestion:
            picker.setDefaultName(suggestion)
        if not picker.execute():
            return ""
        address = str(picker.getSelectedFiles()[0])
        return str(uno.fileUrlToSystemPath(address)) if address.startswith("file:") else address
