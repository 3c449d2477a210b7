"""The format of a workbook, and the defined names by which its inputs are written and found again."""

FORMAT_VERSION = 3
FORMAT_NAME = "lolp_format"
TYPED_OPTIONS = "lolp_typed_options"
"""The options on a template's start sheet. From format 3 on, its `lolp_options` holds the answers too."""


def input_name(role: str) -> str:
    """The defined name of an input table, such as "units" or "options"."""
    return f"lolp_{role}"


def sent_name(role: str) -> str:
    """In a plain workbook, the defined name of an input as it was before the formulas' layout."""
    return input_name(f"sent_{role}")


def cell_name(key: str) -> str:
    """The defined name of a single input cell."""
    return input_name(f"cell_{key}")
