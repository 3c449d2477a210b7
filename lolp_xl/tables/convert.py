"""Turns what a sheet or a Python program passes into a Table."""

from dataclasses import replace
from typing import Any

from lolp_xl.tables.cells import Table


def as_table(value: Any, role: str) -> Table:
    if isinstance(value, Table):
        return replace(value, role=role)
    if hasattr(value, "columns"):
        value = [list(value.columns), *value.to_numpy(dtype=object).tolist()]
    elif hasattr(value, "tolist"):
        value = value.tolist()
    if not isinstance(value, list | tuple):
        value = [value]
    return Table([row if isinstance(row, list | tuple) else [row] for row in value], role)


def is_blank(table: Table) -> bool:
    return not table.other_sheets and all(cell is None or cell == "" for row in table.rows for cell in row)
