"""The Mark of the Web, by which Office knows a file from e-mail or the internet, and blocks its macros.

Windows keeps it in a stream of the file, `NAME:Zone.Identifier`. A new file has none, so a copy that we
write would be trusted more than its source, unless we mark it too.
"""

import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from lolp_xl.messages import InputError

_INTERNET = 3  # lower zones are trusted; 4 is the restricted sites


def _stream(path: Path) -> Path:
    return Path(f"{path}:Zone.Identifier")


def _zone(path: Path) -> int:
    try:
        mark = _stream(Path(path).resolve()).read_bytes().replace(b"\0", b"")  # it may be UTF-16
    except OSError:
        return 0
    found = re.search(rb"ZoneId\s*=\s*(\d)", mark, re.IGNORECASE)
    return int(found[1]) if found else _INTERNET


def is_marked(path: Path) -> bool:
    return _zone(path) >= _INTERNET


def carry_mark(sources: Iterable[Path], copy: Path) -> bool:
    """Give the copy the zone of its least trusted source. False if its disk cannot hold a mark."""
    zone = max(map(_zone, sources), default=0)
    if zone >= _INTERNET:
        try:  # the zone alone: a mark may also name the address that the file came from
            _stream(copy).write_bytes(f"[ZoneTransfer]\r\nZoneId={zone}\r\n".encode())
        except OSError:
            return False
    return True


def move_marked(temporary: Path, target: Path, sources: Iterable[Path]) -> None:
    """Move a finished file into place, marked before anything can open it under its name."""
    if not carry_mark(sources, temporary) and target.suffix.lower() == ".xlsm":
        raise InputError("excel.cannot_mark", file=str(target))
    try:
        temporary.replace(target)
        # On a disk that Linux shares with Windows, the stream is a file of its own, and has stayed behind.
        if _stream(temporary).exists():
            _stream(temporary).replace(_stream(target))
    finally:
        with suppress(OSError):
            _stream(temporary).unlink()
