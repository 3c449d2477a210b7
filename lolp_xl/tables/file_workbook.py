"""Reads the sheets of a workbook."""

import io

from lolp_xl.tables.cells import Table


def read_sheets(data: bytes, file: str, sheet: str | None, hidden: bool) -> list[Table]:
    from python_calamine import CalamineWorkbook

    from lolp_xl.messages import InputError

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    names = [name for name in book.sheet_names if sheet is None or name.casefold() == sheet.casefold()]
    if not names:
        raise InputError("files.no_sheet", file=file, sheet=sheet, sheets=book.sheet_names)
    return [
        Table(
            [[None if c == "" else c for c in row] for row in book.get_sheet_by_name(name).to_python(False)],
            source=f"{file}:{name}",
            origin=(0, 0),
            sheet=name,
        )
        for name in names
    ]
