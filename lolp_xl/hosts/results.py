"""What installing, removing and checking give back, for every spreadsheet program.

Each host package has `install() -> list[Message]` and `uninstall() -> list[Message]`, which say what was done
and raise InputError when they cannot do it; `checks() -> list[Check]`; and `is_present() -> bool`.
"""

from dataclasses import dataclass
from typing import Literal

from lolp_xl.messages import Message

Status = Literal["ok", "note", "problem"]


@dataclass(frozen=True)
class Check:
    """One link between a cell and Python. Only a `problem` makes `lolp doctor` fail."""

    status: Status
    finding: Message
    cure: Message | None = None


def finding(status: Status, key: str, /, **params: object) -> Check:
    """The text `key` of catalogues/doctor.toml, and unless all is well its `key_cure`."""
    cure = None if status == "ok" else Message(f"doctor.{key}_cure", **params)
    return Check(status, Message(f"doctor.{key}", **params), cure)
