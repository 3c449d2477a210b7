"""Writes a file whole or not at all, and never over an input."""

import csv
import errno
import os
import re
import secrets
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from pathlib import Path

from lolp_xl.messages import InputError, current_language
from lolp_xl.tables.cells import Cell

FORMULA_START = re.compile(r"'*\s*[=+\-@]")
"""Text that a spreadsheet would run. In a CSV it gets an apostrophe, which our reader takes off again."""

_LOOKS_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


@contextmanager
def replacing(path: str | Path, *, overwrite: bool, inputs: Sequence[Path] = ()) -> Iterator[Path]:
    """Yield a temporary file with the same suffix, and move it to `path` if the block ends well."""
    path = Path(path)
    try:
        _check_target(path, overwrite, inputs)
        target = path.resolve()  # a link keeps pointing at the file
        temporary = target.with_name(f"~lolp-{secrets.token_hex(4)}{path.suffix}")
        temporary.touch(exist_ok=False)
        try:
            yield temporary
            with temporary.open("rb+") as file:
                os.fsync(file.fileno())
            _check_target(path, overwrite, inputs)  # writing may have taken a while
            if target.exists():
                shutil.copymode(target, temporary)
            temporary.replace(target)
        finally:
            with suppress(OSError):
                temporary.unlink(missing_ok=True)
    except OSError as error:
        raise _refusal(path, error) from error


def _check_target(path: Path, overwrite: bool, inputs: Sequence[Path]) -> None:
    if not path.exists():
        return
    if not path.is_file():
        raise InputError("files.not_a_file", file=str(path))
    if any(Path(source).exists() and path.samefile(source) for source in inputs):
        raise InputError("files.is_input", file=str(path))
    if not overwrite:
        raise InputError("files.exists", file=str(path))
    if not os.access(path, os.W_OK):
        raise InputError("files.write_denied", file=str(path))


def _refusal(path: Path, error: OSError) -> InputError:
    if isinstance(error, PermissionError):
        return InputError("files.write_denied", file=str(path))
    if error.errno in (errno.ENOENT, errno.ENOTDIR) and not os.path.isdir(path.parent):  # noqa: PTH112
        return InputError("files.no_folder", folder=str(path.parent))
    if error.errno == errno.ENOSPC:
        return InputError("files.disk_full", file=str(path))
    return InputError("files.write_failed", file=str(path), reason=error.strerror or str(error))


def write_csv(
    path: str | Path, rows: Iterable[Sequence[Cell]], *, overwrite: bool, inputs: Sequence[Path] = ()
) -> None:
    """In Indonesian with semicolons and decimal commas, as Excel there expects; else commas and points.

    Excel knows UTF-8 by its byte order mark, and ignores the mark after a `sep=` line, so there is none.
    """
    separator, mark = (";", ",") if current_language() == "id" else (",", ".")
    with (
        replacing(path, overwrite=overwrite, inputs=inputs) as temporary,
        temporary.open("w", encoding="utf-8-sig", errors="replace", newline="") as file,
    ):
        writer = csv.writer(file, delimiter="\t" if temporary.suffix.lower() == ".tsv" else separator)
        writer.writerows([_csv_text(cell, mark) for cell in row] for row in rows)


def _csv_text(cell: Cell, mark: str) -> str:
    if cell is None:
        return ""
    if isinstance(cell, str):
        # Opened with another region's separator, the text after a ; or , would start a cell of its own.
        cell = re.sub(r"""([;,\t\r\n])(?=['"]*[=+\-@])""", r"\1 ", cell)
        return f"'{cell}" if FORMULA_START.match(cell) else cell
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        digits = repr(float(cell)).removesuffix(".0").upper()
        padding = "0" if _LOOKS_LIKE_THOUSANDS.fullmatch(digits) else ""  # 1,7250 has one reading
        return digits.replace(".", mark) + padding
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return cell.isoformat(" ", "seconds") if isinstance(cell, datetime) else str(cell)
