"""The LOLP menu: takes the address of an entry to its work."""

from __future__ import annotations

from typing import Any

import unohelper
from com.sun.star.frame import DispatchResultEvent, FeatureStateEvent, XDispatchProvider, XNotifyingDispatch
from com.sun.star.frame.DispatchResultState import SUCCESS
from com.sun.star.lang import XInitialization

from .dialogs import Dialogs
from .explain import explanation
from .studies import Studies


class Menu(unohelper.Base, XInitialization, XDispatchProvider, XNotifyingDispatch):  # type: ignore[misc]
    """LibreOffice makes one for each window."""

    def __init__(self, context: Any, *frame: Any) -> None:
        self._context = context
        self.initialize(frame)

    def initialize(self, frame: Any) -> None:
        self._frame: Any = frame[0] if frame else None

    def queryDispatch(self, *request: Any) -> Menu:
        return self

    def queryDispatches(self, requests: Any) -> tuple[Menu, ...]:
        return (self,) * len(requests)

    def dispatch(self, address: Any, arguments: Any) -> None:
        self.dispatchWithNotification(address, arguments, None)

    def dispatchWithNotification(self, address: Any, arguments: Any, listener: Any) -> None:
        """A macro that calls an entry gets the words of its last box."""
        view, dialogs = self._frame.Controller, Dialogs(self._context, self._frame)
        if address.Path == "explain":
            words = explanation(view.Selection, view.Model)
            dialogs.tell(words)
        else:
            self._enter_typed_cell()
            words = Studies(self._context, view.Model, dialogs).press(address.Path)
        if listener:
            listener.dispatchFinished(DispatchResultEvent(self, SUCCESS, words))

    def _enter_typed_cell(self) -> None:
        """A cell that is still being typed belongs to the study too."""
        helper = self._context.ServiceManager.createInstance("com.sun.star.frame.DispatchHelper")
        helper.executeDispatch(self._frame, ".uno:AcceptFormula", "", 0, ())

    def addStatusListener(self, listener: Any, address: Any) -> None:
        listener.statusChanged(FeatureStateEvent(self, address, "", True, False, None))

    def removeStatusListener(self, listener: Any, address: Any) -> None:
        pass
