"""An .xlsx or .xlsm file as its XML parts.

A library that loads and saves a workbook drops what it does not know: charts, shapes, saved values. Here
every part that is not edited is copied byte for byte, and minidom keeps the others' namespace prefixes.
"""

import itertools
import posixpath
import re
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from xml.dom.minidom import Document, Element, parseString
from xml.parsers.expat import ExpatError

from lolp_xl.files.cells import Area
from lolp_xl.files.limits import MAX_CLAIM
from lolp_xl.files.package import Package, relations_of

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
CONTENT = "application/vnd.openxmlformats-officedocument"
BROKEN_PACKAGE = (ExpatError, LookupError, StopIteration, ValueError, zipfile.BadZipFile)
_LONGEST_SHEET_NAME = 31
_TYPES = "[Content_Types].xml"
_NO_RELATIONS = b'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>'
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def children(parent: Element, name: str = "") -> list[Element]:
    return [n for n in parent.childNodes if isinstance(n, Element) and (not name or local_name(n) == name)]


def local_name(element: Element) -> str:
    return element.tagName.rpartition(":")[2]


def child(parent: Element, name: str) -> Element | None:
    return next(iter(children(parent, name)), None)


def remove(element: Element) -> None:
    assert element.parentNode is not None
    element.parentNode.removeChild(element)


def words_of(element: Element) -> str:
    return "".join(node.nodeValue or "" for node in element.childNodes)


def set_words(element: Element, words: str) -> None:
    assert element.ownerDocument is not None
    for node in list(element.childNodes):
        element.removeChild(node)
    element.appendChild(element.ownerDocument.createTextNode(words))


def add(
    parent: Element, tag: str, /, words: str = "", before: Element | None = None, **attributes: object
) -> Element:
    """A new element, with its parent's namespace prefix."""
    document = parent.ownerDocument
    assert document is not None
    prefix = parent.tagName.rpartition(":")[0]
    element = document.createElement(f"{prefix}:{tag}" if prefix else tag)
    for name, value in attributes.items():
        element.setAttribute(name, _NOT_IN_XML.sub("", str(value)))
    if words:
        element.setAttribute("xml:space", "preserve") if tag == "t" else None
        # A workbook reads _x000A_ as a character's code, unless its underscore is itself encoded.
        plain = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", _NOT_IN_XML.sub("", words))
        element.appendChild(document.createTextNode(plain))
    parent.insertBefore(element, before)
    return element


def add_in_order(parent: Element, tag: str, later_tags: str) -> Element:
    """A new element before any of `later_tags`: Excel refuses a part whose elements are out of order."""
    later = next((e for e in children(parent) if local_name(e) in later_tags.split()), None)
    return add(parent, tag, before=later)


def adopt(parent: Element, original: Element, before: Element | None = None) -> Element:
    """A copy of an element of another part, with the namespaces that it has there."""
    assert parent.ownerDocument is not None and original.ownerDocument is not None
    root, source = parent.ownerDocument.documentElement, original.ownerDocument.documentElement
    assert root is not None and source is not None
    copy: Element = parent.ownerDocument.importNode(original, True)
    for name, value in source.attributes.items():
        if name.startswith("xmlns:") and not root.hasAttribute(name):
            root.setAttribute(name, value)
        elif name.startswith("xmlns") and root.getAttribute(name) != value and not copy.hasAttribute(name):
            copy.setAttribute(name, value)
        elif name.endswith(":Ignorable"):
            root.setAttribute(name, " ".join(dict.fromkeys(f"{root.getAttribute(name)} {value}".split())))
    parent.insertBefore(copy, before)
    return copy


def relation_id(element: Element) -> str:
    return next((v for k, v in element.attributes.items() if k.endswith(":id") and k != "xml:id"), "")


def set_relation_id(element: Element, identifier: str) -> None:
    element.setAttribute("xmlns:r", RELATION)
    element.setAttribute("r:id", identifier)


def row_and_column(address: str) -> tuple[int, int]:
    area = Area.parse(address)
    if area is None:
        raise ValueError(address)
    return area.top, area.left


def cells_of(sheet: Element) -> Iterator[tuple[tuple[int, int], Element]]:
    """Each cell with its row and column. A row or a cell with no address follows the one before it."""
    at = -1
    for row in children(children(sheet, "sheetData")[0], "row"):
        at, column = int(row.getAttribute("r") or at + 2) - 1, -1
        for cell in children(row, "c"):
            column = row_and_column(cell.getAttribute("r"))[1] if cell.hasAttribute("r") else column + 1
            yield (at, column), cell


def put_text(cell: Element, words: str) -> None:
    """Into an empty cell. It stays text, even if it starts with "="."""
    cell.setAttribute("t", "inlineStr")
    add(add(cell, "is"), "t", words)


def free_sheet_name(name: str, taken: Iterable[str]) -> str:
    """The name, with a number if another sheet has it."""
    folded = set(map(str.casefold, taken))
    numbered = (f"{name[: _LONGEST_SHEET_NAME - 1 - len(str(n))]} {n}" for n in itertools.count(2))
    return next(each for each in itertools.chain([name], numbered) if each.casefold() not in folded)


class EditedWorkbook(Package):
    def __init__(self, content: bytes, file: str = "") -> None:
        super().__init__(content, file, MAX_CLAIM)
        self._documents: dict[str, Document] = {}
        self._removed: set[str] = set()
        self.workbook = next(iter(self.related("", "officeDocument").values()))

    def names(self) -> list[str]:
        return [name for name in super().names() if name not in self._removed]

    def __contains__(self, name: str) -> bool:
        return name not in self._removed and super().__contains__(name)

    def read(self, name: str) -> bytes:
        document = self._documents.get(name)
        return document.toxml("UTF-8", standalone=True) if document else super().read(name)

    def write(self, name: str, content: bytes) -> None:
        self._documents.pop(name, None)
        self._removed.discard(name)
        super().write(name, content)

    def root(self, part: str) -> Element:
        """The part's XML, to be changed in place."""
        if part not in self._documents:
            self._documents[part] = parseString(self.read(part))
        root = self._documents[part].documentElement
        assert root is not None
        return root

    def first_related(self, part: str, kind: str) -> str | None:
        return next(iter(self.related(part, kind).values()), None)

    @property
    def sheets(self) -> dict[str, str]:
        """Each worksheet's part by its name."""
        parts = self.related(self.workbook, "worksheet")
        listed = children(children(self.root(self.workbook), "sheets")[0])
        return {e.getAttribute("name"): parts[relation_id(e)] for e in listed if relation_id(e) in parts}

    @property
    def allows_macros(self) -> bool:
        return "macroEnabled" in self._workbook_type().getAttribute("ContentType")

    def _workbook_type(self) -> Element:
        return next(
            e for e in children(self.root(_TYPES)) if e.getAttribute("ContentType").endswith(".main+xml")
        )

    def new_part(
        self, owner: str, kind: str, pattern: str, content: bytes, content_type: str
    ) -> tuple[str, str]:
        """Add a part that `owner` refers to, named by the first free number in `pattern`. Its id and name."""
        part = self.add_part(pattern, content, content_type)
        target = posixpath.relpath(part, posixpath.dirname(owner) or ".")
        return self.relate(owner, f"{RELATION}/{kind}", target), part

    def add_part(self, pattern: str, content: bytes, content_type: str) -> str:
        """A part that nothing refers to yet. Returns its name."""
        part = next(name for number in itertools.count(1) if (name := pattern.format(number)) not in self)
        self.write(part, content)
        add(self.root(_TYPES), "Override", PartName=f"/{part}", ContentType=content_type)
        return part

    def content_type(self, part: str) -> str:
        entries = children(self.root(_TYPES))
        named = (e for e in entries if e.getAttribute("PartName").lower() == f"/{part}".lower())
        by_suffix = (e for e in entries if part.lower().endswith(f".{e.getAttribute('Extension').lower()}"))
        return next(itertools.chain(named, by_suffix)).getAttribute("ContentType")

    def links(self, owner: str) -> list[Element]:
        """A part's relationships."""
        return children(self.root(relations_of(owner))) if relations_of(owner) in self else []

    def relate(self, owner: str, kind: str, target: str, identifier: str = "", **more: str) -> str:
        """A new relationship, with a free id unless one is given. `kind` is its whole address."""
        if relations_of(owner) not in self:
            self.write(relations_of(owner), _NO_RELATIONS)
        taken = {link.getAttribute("Id") for link in self.links(owner)}
        identifier = identifier or next(f"rId{n}" for n in itertools.count(1) if f"rId{n}" not in taken)
        add(
            self.root(relations_of(owner)),
            "Relationship",
            "",
            None,
            Id=identifier,
            Type=kind,
            Target=target,
            **more,
        )
        return identifier

    def list_sheet(self, identifier: str, name: str) -> int:
        """Make the part that the workbook knows by this id its last sheet. Returns its position."""
        sheets = children(self.root(self.workbook), "sheets")[0]
        listed = children(sheets)
        number = max((int(sheet.getAttribute("sheetId")) for sheet in listed), default=0) + 1
        name = free_sheet_name(name, [sheet.getAttribute("name") for sheet in listed])
        set_relation_id(add(sheets, "sheet", name=name, sheetId=number), identifier)
        return len(listed)

    def remove_part(self, owner: str, kind: str, identifier: str) -> None:
        """The opposite of `new_part`."""
        part = self.related(owner, kind)[identifier]
        self._removed |= {part, relations_of(part)}
        for entry in children(self.root(_TYPES)):
            if entry.getAttribute("PartName").lstrip("/") in self._removed:
                remove(entry)
        for link in children(self.root(relations_of(owner))):
            if link.getAttribute("Id") == identifier:
                remove(link)

    def remove_sheet(self, name: str) -> None:
        """Views, defined names and the order of calculation count the sheets, so they change too."""
        workbook = self.root(self.workbook)
        listed = children(children(workbook, "sheets")[0])
        at = [sheet.getAttribute("name") for sheet in listed].index(name)
        self.remove_part(self.workbook, "worksheet", relation_id(listed[at]))
        remove(listed[at])
        for names in children(workbook, "definedNames"):
            for defined in children(names):
                scope = int(defined.getAttribute("localSheetId") or -1)
                if scope == at:
                    remove(defined)
                elif scope > at:
                    defined.setAttribute("localSheetId", str(scope - 1))
            if not children(names):
                remove(names)
        for views in children(workbook, "bookViews"):
            for view in children(views):
                view.setAttribute("activeTab", "0")
                view.setAttribute("firstSheet", "0")
        self.forget_calculation_order()

    def forget_calculation_order(self) -> None:
        """Excel makes a new one. It offers a repair if the old one lists a cell that has no formula."""
        for identifier in self.related(self.workbook, "calcChain"):
            self.remove_part(self.workbook, "calcChain", identifier)

    def zipped(self) -> bytes:
        kind = self._workbook_type()  # the copy of a template is a workbook
        kind.setAttribute("ContentType", kind.getAttribute("ContentType").replace(".template.", ".sheet."))
        return super().zipped()


def package_of(source: Path) -> EditedWorkbook | None:
    """The file as an .xlsx or .xlsm package; None for any other format."""
    if not zipfile.is_zipfile(source):
        return None
    try:
        package = EditedWorkbook(source.read_bytes(), source.name)
        return package if package.sheets else None
    except (*BROKEN_PACKAGE, OSError):
        return None
