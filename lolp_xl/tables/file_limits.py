"""How large a file may be. Each check comes before the memory is taken."""

from lolp_xl.engine.limits import MAX_SHEET_COLUMNS, MAX_SHEET_ROWS
from lolp_xl.messages import InputError
from lolp_xl.tables.cells import column_letters

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 50 * MEGABYTE
MAX_UNPACKED_BYTES = 150 * MEGABYTE
MAX_CELLS = 5_000_000  # from A1 to the last row and column in use, over all the sheets that are read


def check_extent(source: str, height: int, width: int) -> None:
    if height > MAX_SHEET_ROWS:
        raise InputError("files.too_many_rows", file=source, limit=MAX_SHEET_ROWS)
    if width > MAX_SHEET_COLUMNS:
        raise InputError("files.too_many_columns", file=source, limit=MAX_SHEET_COLUMNS)
    if height * width > MAX_CELLS:
        corner = f"{column_letters(width - 1)}{height}"
        raise InputError("files.too_many_cells", file=source, corner=corner, limit=MAX_CELLS)
