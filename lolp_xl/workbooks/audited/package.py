"""An .xlsx or .xlsm file as its XML parts.

A library that loads and saves a workbook drops what it does not know: charts, shapes, saved values. Here
every part that is not edited is copied byte for byte, and minidom keeps the others' namespace prefixes.
"""

import io
import itertools
import posixpath
import re
import zipfile
from collections.abc import Iterator
from functools import cached_property
from typing import IO
from urllib.parse import unquote
from xml.dom.minidom import Document, Element, parseString

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
CONTENT = "application/vnd.openxmlformats-officedocument"
_TYPES = "[Content_Types].xml"
_NO_RELATIONS = b'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>'
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def children(parent: Element, name: str = "") -> list[Element]:
    return [n for n in parent.childNodes if isinstance(n, Element) and (not name or _local_name(n) == name)]


def _local_name(element: Element) -> str:
    return element.tagName.rpartition(":")[2]


def child(parent: Element, name: str) -> Element | None:
    return next(iter(children(parent, name)), None)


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
    later = next((e for e in children(parent) if _local_name(e) in later_tags.split()), None)
    return add(parent, tag, before=later)


def relation_id(element: Element) -> str:
    return next((v for k, v in element.attributes.items() if k.endswith(":id") and k != "xml:id"), "")


def set_relation_id(element: Element, identifier: str) -> None:
    element.setAttribute("xmlns:r", RELATION)
    element.setAttribute("r:id", identifier)


class Package:
    def __init__(self, content: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        self._names = {name.lower(): name for name in self._zip.namelist()}
        self._edited: dict[str, Document | bytes] = {}
        self.workbook = next(self.related("", "officeDocument"))[1]

    def has(self, part: str) -> bool:
        return part in self._edited or part.lower() in self._names

    def read(self, part: str) -> bytes:
        edited = self._edited.get(part)
        if edited is None:
            return self._zip.read(self._names[part.lower()])
        return edited if isinstance(edited, bytes) else edited.toxml("UTF-8", standalone=True)

    def write(self, part: str, content: bytes) -> None:
        self._edited[part] = content

    def root(self, part: str) -> Element:
        """The part's XML, to be changed in place."""
        document = self._edited.get(part)
        if not isinstance(document, Document):
            document = self._edited[part] = parseString(self.read(part))
        assert document.documentElement is not None
        return document.documentElement

    def related(self, part: str, kind: str) -> Iterator[tuple[str, str]]:
        """The id and the part of each relationship of this kind."""
        for link in children(self.root(_relations_of(part))) if self.has(_relations_of(part)) else []:
            if link.getAttribute("Type").endswith(f"/{kind}"):
                path = posixpath.join("/", posixpath.dirname(part), unquote(link.getAttribute("Target")))
                name = posixpath.normpath(path).lstrip("/")
                yield link.getAttribute("Id"), self._names.get(name.lower(), name)

    @cached_property
    def sheets(self) -> dict[str, str]:
        """Each worksheet's part by its name."""
        parts = dict(self.related(self.workbook, "worksheet"))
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
        part = next(name for number in itertools.count(1) if not self.has(name := pattern.format(number)))
        self.write(part, content)
        add(self.root(_TYPES), "Override", PartName=f"/{part}", ContentType=content_type)
        if not self.has(_relations_of(owner)):
            self.write(_relations_of(owner), _NO_RELATIONS)
        links = self.root(_relations_of(owner))
        taken = {link.getAttribute("Id") for link in children(links)}
        identifier = next(name for number in itertools.count(1) if (name := f"rId{number}") not in taken)
        target = posixpath.relpath(part, posixpath.dirname(owner) or ".")
        add(links, "Relationship", Id=identifier, Type=f"{RELATION}/{kind}", Target=target)
        return identifier, part

    def save(self, file: IO[bytes]) -> None:
        kind = self._workbook_type()  # the copy of a template is a workbook
        kind.setAttribute("ContentType", kind.getAttribute("ContentType").replace(".template.", ".sheet."))
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as copy:
            for part in self.names():
                copy.writestr(part, self.read(part))

    def names(self) -> list[str]:
        return list(dict.fromkeys([*self._names.values(), *self._edited]))


def _relations_of(part: str) -> str:
    return posixpath.join(posixpath.dirname(part), "_rels", posixpath.basename(part) + ".rels")
