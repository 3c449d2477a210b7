"""What an .xlsx file has beyond its values: the formulas, and the formats that tell the digits on show."""

import io
from collections.abc import Container
from xml.etree.ElementTree import iterparse

from lolp_xl.audit.places import Place
from lolp_xl.audit.read.sheet import Formats
from lolp_xl.audit.repairs.syntax import Formulas, Written
from lolp_xl.workbooks.editing.package import EditedWorkbook, child, children, row_and_column

# The built-in formats that show a number with fixed digits (ECMA-376, part 1, 18.8.30).
_BUILT_IN = {"1": "0", "2": "0.00", "3": "#,##0", "4": "#,##0.00", "9": "0%", "10": "0.00%", "11": "0.00E+00"}


def formats_and_formulas(package: EditedWorkbook, sheets: Container[str]) -> tuple[Formats, Formulas]:
    codes, formats, formulas = _format_codes(package), {}, {}
    for sheet, part in package.sheets.items():
        if sheet not in sheets:
            continue
        shared: dict[str, Written] = {}
        for _, element in iterparse(io.BytesIO(package.read(part))):
            tag = element.tag.rpartition("}")[2]
            if tag == "row":
                element.clear()
            if tag != "c" or not len(element):
                continue
            code, formula = codes.get(element.get("s", "0")), element.find("{*}f")
            if not code and formula is None:
                continue
            place = Place(sheet, *row_and_column(element.get("r", "")))
            if code:
                formats[place] = code
            if formula is not None and formula.text:
                formulas[place] = shared[formula.get("si", "")] = Written(formula.text, place)
            elif formula is not None and (first := shared.get(formula.get("si", "-"))):
                formulas[place] = first
    listed = child(package.root(package.workbook), "definedNames")
    names = {
        name.getAttribute("name").upper(): name.firstChild.nodeValue or ""
        for name in (children(listed) if listed else [])
        if name.firstChild
    }
    return formats, Formulas(formulas, names)


def _format_codes(package: EditedWorkbook) -> dict[str, str | None]:
    """The number format of each cell style."""
    part = package.first_related(package.workbook, "styles")
    if part is None:
        return {}
    custom, styles = (
        child(package.root(part), "numFmts"),
        children(children(package.root(part), "cellXfs")[0]),
    )
    codes = _BUILT_IN | {
        e.getAttribute("numFmtId"): e.getAttribute("formatCode") for e in (children(custom) if custom else [])
    }
    return {str(at): codes.get(style.getAttribute("numFmtId")) for at, style in enumerate(styles)}
