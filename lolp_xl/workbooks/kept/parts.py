"""Copies parts of one package into another, each with all that it refers to."""

import posixpath
import re
from collections.abc import Callable
from xml.dom.minidom import Element

from lolp_xl.workbooks.editing.package import EditedWorkbook


def kind_of(link: Element) -> str:
    return link.getAttribute("Type").rpartition("/")[2]


class CopiedParts:
    """`mend` is given each new part and the kind of the link that led to it."""

    def __init__(self, old: EditedWorkbook, new: EditedWorkbook, mend: Callable[[str, str], None]) -> None:
        self._old, self._new, self._mend = old, new, mend
        self._names: dict[str, str] = {}

    def link(self, old_owner: str, link: Element, new_owner: str, identifier: str = "") -> str:
        """Give the new owner this relationship of the old one. Returns its id."""
        kind, target = link.getAttribute("Type"), link.getAttribute("Target")
        if link.getAttribute("TargetMode") == "External":
            return self._new.relate(new_owner, kind, target, identifier, TargetMode="External")
        if not target.startswith("#"):  # a shape's link to a cell
            part = self._old.related(old_owner, kind_of(link))[link.getAttribute("Id")]
            target = posixpath.relpath(self.part(part, kind_of(link)), posixpath.dirname(new_owner))
        return self._new.relate(new_owner, kind, target, identifier)

    def part(self, part: str, kind: str) -> str:
        """Returns its new name. Its relationships keep their ids, so its content can stay as it is."""
        if part not in self._names:
            stem, suffix = posixpath.splitext(part.replace("{", "").replace("}", ""))
            pattern = re.sub("[0-9]*$", "{}", stem, count=1) + suffix
            copy = self._new.add_part(pattern, self._old.read(part), self._old.content_type(part))
            self._names[part] = copy
            for link in self._old.links(part):
                self.link(part, link, copy, link.getAttribute("Id"))
            self._mend(copy, kind)
        return self._names[part]
