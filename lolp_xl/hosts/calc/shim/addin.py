"""The UNO component: a method for each worksheet function, which passes its arguments on to the worker."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import uno
import unohelper

from .callers import Callers
from .explain import report
from .formulas import Reference
from .link import LinkError
from .menu import Menu
from .settings import LINK, SETTINGS
from .template import attend

_DAY_ZERO_IS_1904 = {(1899, 12, 30): False, (1904, 1, 1): True}
_LONGEST_DETAIL = 70  # the message must fit in a cell
_naming_cells: set[str] = set()  # the functions whose last result named a cell


class _Refusal(Exception):
    """The key of a message, and its parameter."""


def _call(name: str, document: Any, values: Sequence[Any]) -> Any:
    """The result's rows, or the sentence behind an error value."""
    request: dict[str, Any] = {"name": name, "arguments": list(map(_packed, values)), "date1904": False}
    if not hasattr(document, "Sheets"):
        return LINK.ask(request)[0]
    attend(document)
    callers = None
    try:
        request["date1904"] = _counts_from_1904(document)
        if zeros := [index for index, packed in enumerate(request["arguments"]) if _holds_zero(packed)]:
            callers = _callers(name, document, values)
            for index in zeros:
                request["arguments"][index] = _blanks_restored(request["arguments"][index], index, callers)
    except _Refusal as refusal:
        return LINK.ask({**request, "refusal": refusal.args})[0]

    # Finding addresses takes time, so it waits until a result names a cell, or its last one did.
    result = None
    if callers is None and name not in _naming_cells:
        result, names_cells = LINK.ask(request)
        if not names_cells:
            return result
    if callers is None:
        callers = _callers(name, document, values)
    places = [cells and cells[:3] for cells in map(callers.reference, range(len(values)))]
    if any(places) or result is None:
        result, names_cells = LINK.ask({**request, "places": places})
    (_naming_cells.add if names_cells else _naming_cells.discard)(name)
    return result


def _callers(name: str, document: Any, values: Sequence[Any], *formulas: tuple[str, str]) -> Callers:
    return Callers(document, name, f"{SETTINGS['service']}.{SETTINGS['methods'][name]}", values, formulas)


def _holds_zero(packed: Any) -> bool:
    return any(0.0 in row for row in packed[1]) if isinstance(packed, tuple) else packed == 0.0


def _blanks_restored(packed: Any, index: int, callers: Callers) -> Any:
    blank, is_certain = callers.blanks(index)
    if blank and not is_certain:
        key = "maybe_blank" if isinstance(blank[0], Reference) and blank[0].is_cell else "lookup_maybe_blank"
        raise _Refusal(key, callers.name_of(blank[0])[:_LONGEST_DETAIL])
    if not isinstance(packed, tuple):
        return "" if blank else packed
    height, rows = packed[0], list(packed[1])
    for row, column, restored in callers.looked_up_blanks(index):
        rows[row] = (*rows[row][:column], restored, *rows[row][column + 1 :])
    return height, rows


def _packed(value: Any) -> Any:
    """A range as its height, its width and its rows down to the last in use: A:C has a million."""
    if not isinstance(value, tuple):
        return value
    used, blank = len(value), ("",) * len(value[0])
    for stride in (4096, 64, 1):
        while used > stride and value[used - stride : used].count(blank) == stride:
            used -= stride
    return len(value), value[:used]


def _counts_from_1904(document: Any) -> bool:
    zero = document.NullDate
    if (zero.Year, zero.Month, zero.Day) not in _DAY_ZERO_IS_1904:
        raise _Refusal("day_zero", "")
    return _DAY_ZERO_IS_1904[zero.Year, zero.Month, zero.Day]


def _unanswered(name: str, key: str, detail: str) -> Any:
    """Only the worker reads options, so without it whatever may be a number gets an error value."""
    sentence = SETTINGS["error_prefix"] + SETTINGS["messages"][key].format(detail=detail)
    return ((sentence,),) if name in SETTINGS["tables"] else sentence


def _method(name: str) -> Callable[..., Any]:
    def method(self: object, document: Any, *given: Any) -> Any:
        # No optional argument has a use for a bare 0, which is how a blank cell arrives.
        optional = SETTINGS["functions"][name]
        values = [None if may_lack and value == 0.0 else value for value, may_lack in zip(given, optional)]  # noqa: B905
        try:
            result = _call(name, document, values)
        except LinkError as error:
            result = _unanswered(name, error.kind, error.detail)
        except Exception as error:
            result = _unanswered(name, "stopped", repr(error)[:100])
        if not isinstance(result, str):
            return result
        report((result, lambda sheet, formula: bool(_callers(name, document, values, (sheet, formula)))))
        raise uno.getClass("com.sun.star.uno.RuntimeException")(name, None)  # Calc shows it as #VALUE!

    return method


AddIn = type(
    "AddIn",
    (unohelper.Base, uno.getClass(SETTINGS["interface"])),
    {
        "__init__": lambda self, context: None,
        **{method: _method(name) for name, method in SETTINGS["methods"].items()},
    },
)

g_ImplementationHelper = unohelper.ImplementationHelper()  # the name that LibreOffice looks for
g_ImplementationHelper.addImplementation(AddIn, SETTINGS["service"], (SETTINGS["service"],))
g_ImplementationHelper.addImplementation(Menu, SETTINGS["menu"], (SETTINGS["menu"],))
