"""Copies a user's sheet whole. Only its formulas, and its numbers of styles and texts, are rewritten."""

from xml.dom.minidom import Element

from lolp_xl.workbooks.common.cached_cells import NOT_AVAILABLE
from lolp_xl.workbooks.editing.package import (
    add,
    add_in_order,
    adopt,
    cells_of,
    child,
    children,
    local_name,
    relation_id,
    remove,
    set_relation_id,
    set_words,
    words_of,
)
from lolp_xl.workbooks.kept import cells, formulas
from lolp_xl.workbooks.kept.carrier import Carrier
from lolp_xl.workbooks.kept.parts import kind_of
from lolp_xl.workbooks.kept.repointing import Unkept
from lolp_xl.workbooks.kept.saved import SavedSheet, descendants
from lolp_xl.workbooks.kept.sheet_xml import At

_RULES = ("cfRule", "dataValidation", "sparkline")
_AFTER_PIVOT_CACHES = "smartTagPr smartTagTypes webPublishing fileRecoveryPr webPublishObjects extLst"


class SheetCopier:
    def __init__(self, carrier: Carrier) -> None:
        self._carrier, self._old, self._new = carrier, carrier.old.package, carrier.new.package
        part = self._old.first_related(self._old.workbook, "sharedStrings")
        self._old_strings = children(self._old.root(part), "si") if part else []
        self._strings = self._new.root(self._new.first_related(self._new.workbook, "sharedStrings") or "")
        self._string_count = len(children(self._strings))
        self._string_numbers: dict[int, int] = {}
        self._pivot_caches: set[str] = set()

    def copy(self, sheet: SavedSheet, name: str, *, was_ours: bool = False) -> Element:
        """As the last sheet. One that `was_ours` is shown, and its rules are no loss. Returns its XML."""
        carrier, old, new = self._carrier, self._old, self._new
        carrier.source = sheet
        self._drop_slicers(sheet)
        pivots = self._repoint_pivots(sheet)
        link = next(e for e in old.links(old.workbook) if e.getAttribute("Id") == relation_id(sheet.entry))
        position = new.list_sheet(carrier.parts.link(old.workbook, link, new.workbook), name)
        if sheet.is_hidden and not was_ours:
            entry = children(children(carrier.new.root, "sheets")[0])[position]
            entry.setAttribute("state", sheet.entry.getAttribute("state"))
        for pivot in pivots:
            self._list_pivot_cache(pivot)
        root = new.root(carrier.parts.part(sheet.part, sheet.kind))
        for part in children(root):
            if local_name(part) == "sheetData":
                self._mend_cells(sheet, root)
            else:
                self._mend_settings(sheet, part, was_ours)
        for unread in (*(drawn.name for drawn in sheet.unread), *(() if was_ours else sheet.unread_rules)):
            carrier.account.lose("lost_unread", sheet=sheet.name, name=unread)
        return root

    def _mend_cells(self, sheet: SavedSheet, root: Element) -> None:
        styles = self._carrier.styles
        for row in children(children(root, "sheetData")[0]):
            if row.hasAttribute("s"):
                row.setAttribute("s", str(styles.cell(int(row.getAttribute("s")))))
        for at, cell in cells_of(root):
            cell.setAttribute("s", str(styles.cell(int(cell.getAttribute("s") or 0))))
            if at in sheet.cells or cell.getAttribute("t") == "s":
                self._mend_cell(sheet, at, cell)

    def _mend_cell(self, sheet: SavedSheet, at: At, cell: Element) -> None:
        content, formula, saved = sheet.cells.get(at), child(cell, "f"), child(cell, "v")
        if saved and cell.getAttribute("t") == "s":
            set_words(saved, str(self._string(int(words_of(saved)))))
        if content is None:
            return
        value = self._carrier.value(content)
        if saved and value != content.value:
            set_words(saved, repr(value))
        if formula is None or not content.formula:
            return
        if (repointed := self._carrier.formula(sheet, at)) is None:
            # With no saved value, a blank would pass for a zero in the formulas that read it.
            cells.fill(cell, NOT_AVAILABLE if value is None and cell.getAttribute("t") != "str" else value)
            _remove_attributes(cell, "cm")
            return
        if formula.getAttribute("t") == "shared":
            _remove_attributes(formula, "t", "si", "ref")
        set_words(formula, repointed)
        self._carrier.formula_cells.append(cell)

    def _string(self, number: int) -> int:
        if number not in self._string_numbers:
            adopt(self._strings, self._old_strings[number])
            _remove_attributes(self._strings, "count", "uniqueCount")
            self._string_numbers[number] = self._string_count + len(self._string_numbers)
        return self._string_numbers[number]

    def _mend_settings(self, sheet: SavedSheet, part: Element, was_ours: bool) -> None:
        carrier = self._carrier
        carrier.restyle(part)
        _remove_attributes(part, "codeName")  # one of ours may have it
        for view in descendants(part, "sheetView"):
            _remove_attributes(view, "tabSelected")  # two selected sheets are edited as one
            view.setAttribute("workbookViewId", "0")
        for column in children(part, "col"):
            column.setAttribute("style", str(carrier.styles.cell(int(column.getAttribute("style") or 0))))
        for link in children(part, "hyperlink"):
            self._mend_link(sheet, link)
        for rule in descendants(part, *_RULES):
            texts = [e for e in descendants(rule, "formula", "formula1", "formula2", "f") if not children(e)]
            if all(map(carrier.repoint, texts)):
                continue
            if not was_ours:
                carrier.account.lose("lost_rule", sheet=sheet.name, cells=_cells_of_rule(rule))
            _remove_with_empty_lists(rule)

    def _mend_link(self, sheet: SavedSheet, link: Element) -> None:
        if (location := link.getAttribute("location")) and not relation_id(link):
            try:
                link.setAttribute("location", self._carrier.repointer.link(location, sheet))
            except Unkept:
                self._carrier.account.lose("lost_link", sheet=sheet.name, target=location)
                _remove_with_empty_lists(link)

    def _drop_slicers(self, sheet: SavedSheet) -> None:
        """Their caches count the workbook's sheets and tables. The origin changes only in memory."""
        links = [link for link in self._old.links(sheet.part) if kind_of(link) in ("slicer", "timeline")]
        if not links:
            return
        self._carrier.account.lose("lost_slicers", sheet=sheet.name)
        for each in (*links, *descendants(sheet.root, "slicer", "timelineRef")):
            _remove_with_empty_lists(each)
        for drawn in sheet.drawn():
            if drawn.anchor and descendants(drawn.anchor, "slicer", "timeslicer"):
                remove(drawn.anchor)

    def _repoint_pivots(self, sheet: SavedSheet) -> list[str]:
        """The parts of those that can stay. Of any other, the cells stay."""
        old, staying = self._old, []
        for identifier, pivot in old.related(sheet.part, "pivotTable").items():
            cache = old.first_related(pivot, "pivotCacheDefinition") or ""
            try:
                for source in descendants(old.root(cache), "worksheetSource"):
                    if cache not in self._pivot_caches and not relation_id(source):
                        self._repoint_source(source)
            except Unkept:
                self._carrier.account.lose(
                    "lost_pivot", sheet=sheet.name, name=old.root(pivot).getAttribute("name")
                )
                old.remove_part(sheet.part, "pivotTable", identifier)
            else:
                self._pivot_caches.add(cache)
                staying.append(pivot)
        return staying

    def _repoint_source(self, source: Element) -> None:
        name, sheet, area = map(source.getAttribute, ("name", "sheet", "ref"))
        repointed = self._carrier.repointer.formula(name or formulas.on_sheet(sheet, area), None)
        _remove_attributes(source, "name", "sheet", "ref")
        if found := formulas.plain_range(repointed):
            source.setAttribute("sheet", found[0])
            source.setAttribute("ref", str(found[1]))
        else:
            source.setAttribute("name", repointed)

    def _list_pivot_cache(self, pivot: str) -> None:
        old, root = self._old, self._carrier.new.root
        number = old.root(pivot).getAttribute("cacheId")
        listed = child(root, "pivotCaches") or add_in_order(root, "pivotCaches", _AFTER_PIVOT_CACHES)
        if all(entry.getAttribute("cacheId") != number for entry in children(listed)):
            entry = next(
                e
                for e in descendants(self._carrier.old.root, "pivotCache")
                if e.getAttribute("cacheId") == number
            )
            link = next(e for e in old.links(old.workbook) if e.getAttribute("Id") == relation_id(entry))
            identifier = self._carrier.parts.link(old.workbook, link, self._new.workbook)
            set_relation_id(add(listed, "pivotCache", cacheId=number), identifier)


def _remove_attributes(element: Element, *names: str) -> None:
    for name in filter(element.hasAttribute, names):
        element.removeAttribute(name)


def _cells_of_rule(rule: Element) -> str:
    owner = rule.parentNode if local_name(rule) == "cfRule" else rule
    assert isinstance(owner, Element)
    return owner.getAttribute("sqref") or " ".join(map(words_of, children(owner, "sqref")))


def _remove_with_empty_lists(element: Element) -> None:
    """Excel refuses a list of rules that has none."""
    parent = element.parentNode
    remove(element)
    if isinstance(parent, Element) and isinstance(parent.parentNode, Element):
        _remove_attributes(parent, "count")
        is_group = local_name(parent) == "sparklineGroup"
        if is_group or not any(local_name(each) != "sqref" for each in children(parent)):
            _remove_with_empty_lists(parent)
