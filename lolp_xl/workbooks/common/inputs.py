"""What a workbook is filled with."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from lolp_xl.files.cells import Cell, Table
from lolp_xl.messages import Language, Message, catalogue
from lolp_xl.tables.options import Options
from lolp_xl.workbooks.common.option_rows import option_cell


@dataclass(frozen=True)
class WorkbookInputs:
    """What a workbook holds or is filled with: the user's tables, in any layout that the readers accept."""

    units: Table
    load: Table
    schedule: Table | None = None
    options: Options = field(default_factory=Options)
    tables: Mapping[str, Table] = field(default_factory=dict)  # the other input tables, by their role
    cells: Mapping[str, Cell] = field(default_factory=dict)  # switches, a sheet's options, the report's names
    answers: tuple[str, ...] = ()  # as chosen or typed on Check; `options` does not hold them
    language: Language | None = None  # of the workbook that they were read from
    remarks: tuple[Message, ...] = ()  # where the units and the schedule came from, if not as typed
    origin: Path | None = None  # the workbook that they were read from
    superseded: tuple[str, ...] = ()  # sheets of the origin that no longer feed the study, and must be kept


def is_on(switch: Cell) -> bool:
    """Whether a switch says Yes, in either language."""
    return str(switch).casefold() in map(str.casefold, catalogue("workbook")["yes"].values())


def option_value(inputs: WorkbookInputs, name: str, default: Cell = None) -> Cell:
    """What a sheet's own cell for an option holds: as the options give it, else as it was saved."""
    given = option_cell(inputs.options, name)
    return inputs.cells.get(name, default) if given == option_cell(Options(), name) else given
