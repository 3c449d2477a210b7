"""The menu's Explain error: follows the selected cell's error value back to its cause, and says it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from com.sun.star.sheet.FormulaResult import ERROR

from .settings import SETTINGS
from .sources import Sources

_MESSAGES: dict[str, str] = SETTINGS["messages"]
_PREFIX = SETTINGS["error_prefix"]
_VALUE_ERROR = 519
_MOST_REASONS = 5
_STEPS_TO_AN_ERROR = 3  # from a cell that only words it, as the template's verdict does

Failure = tuple[str, Callable[[str, str], bool]]
"""Its sentence; and whether a formula, after its sheet's name, can have made the call."""

_watchers: list[list[Failure]] = []


def report(failure: Failure) -> None:
    """An error value has no words, so the add-in leaves them here while the cells are calculated again."""
    for failures in _watchers:
        failures.append(failure)


def explanation(selection: Any, document: Any) -> str:
    if not hasattr(selection, "getCellByPosition"):
        return _MESSAGES["no_error"]
    cell = selection.getCellByPosition(0, 0)
    if cell.String.startswith(_PREFIX):
        return _told(cell, [cell.String])
    trail = list(_trail(cell, document))
    failures = _failures_in(document) if any(each.getError() == _VALUE_ERROR for each in trail) else []
    for cell in trail:
        if cell.getError() == _VALUE_ERROR:
            own = [words for words, is_from in failures if is_from(cell.Spreadsheet.Name, cell.Formula)]
            if own:
                return _told(cell, list(dict.fromkeys(own)))
    cause = trail[-1]
    if not cause.getError():
        return _MESSAGES["no_error"]
    return _MESSAGES["error_cell"].format(cell=_name(cause), error=cause.String)


def _failures_in(document: Any) -> list[Failure]:
    """All is calculated again, so that no reason is an old one. Calc has no way to do that for one cell."""
    _watchers.append([])
    try:
        document.calculateAll()
        return _watchers[-1]
    finally:
        _watchers.pop()


def _trail(cell: Any, document: Any) -> Iterator[Any]:
    """The cell, an error value that its formula uses, one that that one uses, and so on."""
    sources, seen = Sources(document, is_calculated=True), set()
    while cell is not None:
        yield cell
        seen.add(_name(cell))
        failed = _errors_behind(cell, sources, 0 if cell.getError() else _STEPS_TO_AN_ERROR)
        cell = next((each for each in failed if _name(each) not in seen), None)


def _errors_behind(cell: Any, sources: Sources, further_steps: int) -> Iterator[Any]:
    if not cell.Formula.startswith(("=", "{=")):
        return
    used = sources.used_by(cell.Formula, cell.Spreadsheet.Name)
    for area in used:
        for block in sources.cells(area).queryFormulaCells(ERROR):
            yield block.getCellByPosition(0, 0)
    for area in used if further_steps else ():
        if area.is_cell:
            yield from _errors_behind(sources.cells(area).getCellByPosition(0, 0), sources, further_steps - 1)


def _told(cell: Any, sentences: list[str]) -> str:
    lead = [_name(cell), _MESSAGES["one_of"]] if len(sentences) > 1 else [_name(cell)]
    return "\n\n".join([*lead, *(each.removeprefix(_PREFIX) for each in sentences[:_MOST_REASONS])])


def _name(cell: Any) -> str:
    return str(cell.AbsoluteName).replace("$", "")
