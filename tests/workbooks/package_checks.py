"""What makes Excel offer to repair a workbook, as far as it can be found without Excel.

`problems(path)` is empty for a sound file. openxml-audit checks the schema; the rest is what it misses.
"""

import posixpath
import re
import tempfile
import zipfile
from itertools import combinations
from pathlib import Path

from lxml import etree
from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError
from openpyxl.utils import FORMULAE, range_boundaries

from lolp_xl.functions import declarations

_PREFIXED_IN_2016 = {
    "AGGREGATE",
    "IFNA",
    "XOR",
    "NORM.S.DIST",
    "CEILING.MATH",
    "FLOOR.MATH",
    "ISFORMULA",
    "DAYS",
}
_CELL = r"\$?[A-Z]{1,3}\$?[0-9]+"
_AREA = re.compile(rf"{_CELL}(:{_CELL})?|\$?[A-Z]{{1,3}}:\$?[A-Z]{{1,3}}|\$?[0-9]+:\$?[0-9]+")
_NAME = re.compile(r"[^\W\d][\w.]*")
_LIKE_A_CELL = re.compile(r"[A-Z]{1,3}[0-9]+|R[0-9]*(C[0-9]*)?|C[0-9]*|TRUE|FALSE|FOR", re.IGNORECASE)
_PATH = re.compile(r"\b[A-Za-z]:\\|file:/|/(?:home|tmp|Users)/")


def problems(path, schema=True):
    """One line for each fault. The schema check takes seconds; the others are quick."""
    with zipfile.ZipFile(path) as package:
        parts = {name: package.read(name) for name in package.namelist()}
    try:
        book = _Package(parts)
    except etree.XMLSyntaxError as error:
        return [f"XML: {error}"]
    checks = (_sheet_names, _defined_names, _formulas, _styles, _overlaps, _tables, _texts, _paths)
    return [problem for check in checks for problem in check(book)] + (_schema(book) if schema else [])


def _schema(book):
    """On a copy with the first and last rows of each sheet: those between them repeat their form."""
    from openxml_audit import FileFormat, OpenXmlValidator, ValidationSeverity

    parts = dict(book.parts)
    for _, part in book.sheets:
        del book.xml[part].find("{*}sheetData")[80:-20]
        parts[part] = etree.tostring(book.xml[part])
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "copy.xlsm" if book.has_macros else "copy.xlsx")
        with zipfile.ZipFile(copy, "w") as package:
            for name, data in parts.items():
                package.writestr(name, data)
        result = OpenXmlValidator(file_format=FileFormat.OFFICE_2016).validate(copy)
    return [f"schema: {error}" for error in result.errors if error.severity == ValidationSeverity.ERROR]


class _Package:
    def __init__(self, parts):
        self.parts = parts
        self.xml = {
            name: etree.fromstring(data) for name, data in parts.items() if name.endswith((".xml", ".rels"))
        }
        workbook, targets = self.xml["xl/workbook.xml"], self.targets("xl/workbook.xml")
        self.sheets = [
            (sheet.get("name"), targets[next(value for key, value in sheet.items() if key.endswith("}id"))])
            for sheet in workbook.iter("{*}sheet")
        ]
        self.names = list(workbook.iter("{*}definedName"))
        self.tables = [root for name, root in self.xml.items() if name.startswith("xl/tables/")]
        strings = self.xml.get("xl/sharedStrings.xml", ())
        self.strings = ["".join(text.text or "" for text in item.iter("{*}t")) for item in strings]
        self.has_macros = "xl/vbaProject.bin" in parts

    def targets(self, part):
        folder, file = posixpath.split(part)
        return {
            link.get("Id"): posixpath.normpath(posixpath.join(folder, link.get("Target"))).lstrip("/")
            for link in self.xml.get(f"{folder}/_rels/{file}.rels", ())
        }

    def each(self, *tags):
        for name, part in self.sheets:
            for element in self.xml[part].iter(*(f"{{*}}{tag}" for tag in tags)):
                yield name, element


def _sheet_names(book):
    seen = set()
    for name, _ in book.sheets:
        is_legal = re.fullmatch(r"[^\\/?*\[\]:]{1,31}", name) and "'" not in name[0] + name[-1]
        if not is_legal or name.lower() in seen | {"history"}:
            yield f"sheet name: {name}"
        seen.add(name.lower())


def _defined_names(book):
    seen = set()
    for element in book.names:
        name = element.get("name")
        key = name.lower(), element.get("localSheetId")
        is_function = book.has_macros and name.upper() in declarations()
        if (
            not _NAME.fullmatch(name)
            or _LIKE_A_CELL.fullmatch(name)
            or len(name) > 255
            or key in seen
            or is_function
        ):
            yield f"defined name: {name}"
        seen.add(key)


def _formulas(book):
    found = [(f"{sheet}", f.text) for sheet, f in book.each("f", "formula", "formula1", "formula2")]
    found += [(name.get("name"), name.text) for name in book.names]
    found += [
        (part, f.text) for part, root in book.xml.items() if "/charts/" in part for f in root.iter("{*}f")
    ]
    # Formulas that differ only in their row numbers are checked once.
    shapes = {
        re.sub(r"(?<=[A-Z$])[1-9][0-9]{0,5}\b", "1", text): (where, text) for where, text in found if text
    }
    for where, formula in shapes.values():
        if fault := _fault_in(formula, book):
            yield f"formula: {where}: {fault}: {formula[:80]}"
    for sheet, rule in book.each("cfRule"):
        if any("!" in re.sub(r'"[^"]*"', "", formula.text) for formula in rule.iter("{*}formula")):
            yield f"formula: {sheet}: a conditional format refers to another sheet"


def _fault_in(formula, book):
    if len(formula) > 8192 or formula.startswith("="):
        return "too long, or starts with ="
    try:
        tokens = [token for token in Tokenizer(f"={formula}").items if token.type != Token.WSPACE]
    except (TokenizerError, IndexError):
        return "does not parse"
    depth, wants_value = 0, True
    for before, token in zip([None, *tokens], tokens, strict=False):
        # The tokenizer reads A1:INDEX( and ):INDEX( as one function name.
        joins = token.value.startswith(":")
        opens, closes = token.subtype == Token.OPEN, token.subtype == Token.CLOSE
        depth += opens - closes
        if token.type == Token.OPERAND or opens:
            if wants_value == joins:
                return "an operator is missing"
            wants_value = opens
        elif token.type != Token.OP_PRE:
            may_be_empty = (
                (closes or token.type == Token.SEP) and before and before.type in (Token.FUNC, Token.SEP)
            )
            if wants_value and not may_be_empty:
                return "a value is missing"
            wants_value = token.type in (Token.OP_IN, Token.SEP)
        if depth > 64 or (token.type == Token.SEP and token.value == ";" and "{" not in formula):
            return "nested too deep, or a local separator"
        if fault := _fault_in_token(token, book):
            return fault
    return "brackets do not match, or a value is missing" if depth or wants_value else ""


def _fault_in_token(token, book):
    if token.type == Token.FUNC and token.subtype == Token.OPEN:
        *references, name = token.value[:-1].split(":")
        own = {key for key, declared in declarations().items() if declared.in_excel and book.has_macros}
        prefixed = {f"_xlfn.{newer}" for newer in _PREFIXED_IN_2016}
        if name not in FORMULAE | own | prefixed:
            return f"Excel 2016 has no function {name}"
        return next(filter(None, (_fault_in_reference(part, book) for part in references if part)), "")
    if token.subtype == Token.TEXT and len(token.value[1:-1].replace('""', '"')) > 255:
        return "a text of over 255 characters"
    return _fault_in_reference(token.value.lstrip(":"), book) if token.subtype == Token.RANGE else ""


def _fault_in_reference(reference, book):
    sheets = re.findall(r"('(?:[^']|'')+'|[^:!']+)!", reference)
    for sheet in sheets:
        bare = sheet[1:-1].replace("''", "'") if sheet.startswith("'") else sheet
        if bare not in dict(book.sheets) or (bare == sheet and not _NAME.fullmatch(sheet)):
            return f"no sheet {sheet}"
        reference = reference.replace(f"{sheet}!", "")
    if "[@" in reference:
        return "[@Column] is not how a file spells it"
    if _AREA.fullmatch(reference):
        _, top, right, bottom = range_boundaries(reference)
        return (
            "" if (right or 1) <= 16_384 and top != 0 and (bottom or 1) <= 1_048_576 else "outside the sheet"
        )
    known = {item.get("name").lower() for item in [*book.names, *book.tables]}
    parts = reference.partition("[")[0].split(":")
    return (
        ""
        if all(part.lower() in known or _AREA.fullmatch(part) for part in parts)
        else f"no name {reference}"
    )


def _styles(book):
    styles = book.xml["xl/styles.xml"]
    count = {etree.QName(group).localname: len(group) for group in styles}
    numbers = {int(number.get("numFmtId")) for number in styles.iter("{*}numFmt")}
    for style in styles.find("{*}cellXfs"):
        for attribute, group in (("fontId", "fonts"), ("fillId", "fills"), ("borderId", "borders")):
            if int(style.get(attribute, 0)) >= count[group]:
                yield f"style: {attribute} {style.get(attribute)}"
        if int(style.get("numFmtId", 0)) >= 164 and int(style.get("numFmtId")) not in numbers:
            yield f"style: numFmtId {style.get('numFmtId')}"
    for sheet, element in book.each("c", "row", "col"):
        if int(element.get("s") or element.get("style") or 0) >= count["cellXfs"]:
            yield f"style: {sheet} {element.get('r')}"
    for sheet, rule in book.each("cfRule"):
        if int(rule.get("dxfId", -1)) >= count.get("dxfs", 0):
            yield f"style: {sheet} dxfId {rule.get('dxfId')}"


def _overlaps(book):
    """Merged cells, array formulas and tables may not share a cell; nor may two validations."""
    for name, part in book.sheets:
        root = book.xml[part]
        blocks = [merge.get("ref") for merge in root.iter("{*}mergeCell")]
        blocks += [f.get("ref") for f in root.iter("{*}f") if f.get("t") == "array" and ":" in f.get("ref")]
        blocks += [
            book.xml[target].get("ref") for target in book.targets(part).values() if "/tables/" in target
        ]
        validated = [area for rule in root.iter("{*}dataValidation") for area in rule.get("sqref").split()]
        for areas in (blocks, validated):
            for (one, a), (other, b) in combinations([(area, range_boundaries(area)) for area in areas], 2):
                if a[0] <= b[2] and b[0] <= a[2] and a[1] <= b[3] and b[1] <= a[3]:
                    yield f"overlap: {name} {one} and {other}"


def _tables(book):
    for name, part in book.sheets:
        for table in (book.xml[target] for target in book.targets(part).values() if "/tables/" in target):
            left, top, right, _ = range_boundaries(table.get("ref"))
            row = book.xml[part].find(f".//{{*}}row[@r='{top}']")
            cells = [
                book.strings[int(cell.findtext("{*}v"))] if cell.get("t") == "s" else None
                for cell in (() if row is None else row)
                if left <= range_boundaries(cell.get("r"))[0] <= right
            ]
            columns = [column.get("name").replace("_x000a_", "\n") for column in table.iter("{*}tableColumn")]
            is_doubled = len({column.lower() for column in columns}) < len(columns)
            if table.get("headerRowCount") != "0" and (cells != columns or is_doubled):
                yield f"table heading: {name} {table.get('name')}"


def _texts(book):
    if any(len(text) > 32_767 for text in book.strings):
        yield "text: a cell holds over 32,767 characters"
    limits = {"errorTitle": 32, "promptTitle": 32, "error": 255, "prompt": 255}
    for sheet, rule in book.each("dataValidation"):
        if any(len(rule.get(attribute, "")) > limit for attribute, limit in limits.items()):
            yield f"text: {sheet} {rule.get('sqref')} has too long a validation message"


def _paths(book):
    for name, data in book.parts.items():
        if "externalLink" in name or _PATH.search(data.decode("latin-1") if name in book.xml else ""):
            yield f"path: {name} refers to a file of the PC that made it"
