"""What was read, assumed and found wrong, kept so that all problems can be shown at once."""

from dataclasses import dataclass, field
from typing import Literal

from lolp_xl.messages import InputError, Message

Level = Literal["error", "warning", "assumption", "reading"]
"""An error stops the result. A warning and an assumption go beside it. A reading is for LOLP_CHECK alone."""


@dataclass(frozen=True)
class Entry:
    level: Level
    message: Message  # a whole sentence, with its place
    role: str = ""  # Table.role, if it concerns one table
    cell: str = ""  # as E6, if it concerns one cell


@dataclass
class Log:
    entries: list[Entry] = field(default_factory=list)

    def add(self, level: Level, message: Message, role: str = "", cell: str = "") -> None:
        self.entries.append(Entry(level, message, role, cell))

    def at(self, *levels: Level) -> list[Entry]:
        return [entry for entry in self.entries if entry.level in levels]

    def raise_first_error(self) -> None:
        for entry in self.at("error"):
            raise InputError(entry.message)
