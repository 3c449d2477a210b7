"""What the user has added to our own sheets: formulas, cells, comments, links and pictures."""

from collections.abc import Mapping, Sequence
from xml.dom.minidom import Element

from lolp_xl.files.cells import Area
from lolp_xl.messages import Message
from lolp_xl.workbooks.common.cached_cells import NOT_AVAILABLE
from lolp_xl.workbooks.editing.comments import AFTER_COMMENTS, add_boxes, comment_list
from lolp_xl.workbooks.editing.package import (
    CONTENT,
    RELATION,
    add_in_order,
    adopt,
    child,
    children,
    relation_id,
    row_and_column,
    set_relation_id,
    words_of,
)
from lolp_xl.workbooks.kept import cells, formulas
from lolp_xl.workbooks.kept.carrier import Carrier
from lolp_xl.workbooks.kept.notes_sheet import Note
from lolp_xl.workbooks.kept.places import Spot, Successor, is_same
from lolp_xl.workbooks.kept.saved import Drawn, SavedSheet, comment_text, descendants
from lolp_xl.workbooks.kept.sheet_xml import At, Content

_AFTER_DRAWING = f"legacyDrawing {AFTER_COMMENTS}"
_AFTER_LINKS = (
    "printOptions pageMargins pageSetup headerFooter rowBreaks colBreaks customProperties cellWatches "
    f"ignoredErrors smartTags drawing {_AFTER_DRAWING}"
)
_NO_DRAWING = b'<xdr:wsDr xmlns:xdr="http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing"/>'
_THREADS = "http://schemas.microsoft.com/office/2017/10/relationships/threadedComment"
_NO_THREADS = (
    b'<ThreadedComments xmlns="http://schemas.microsoft.com/office/spreadsheetml/2018/threadedcomments"/>'
)


class Additions:
    """What has no place in the new workbook is gathered in `notes`."""

    def __init__(self, carrier: Carrier) -> None:
        self._carrier, self._account, self._new = carrier, carrier.account, carrier.new.package
        self.notes: list[Note] = []
        self._grids: dict[SavedSheet, cells.Grid] = {}
        self._commented: dict[SavedSheet, dict[At, None]] = {}

    def carry(self, sheet: Successor, own_cells: Mapping[At, Content], drawings: Sequence[Drawn]) -> None:
        self._carrier.source = sheet.old
        for at, cell in own_cells.items():
            if at in sheet.typed:
                self._typed_cell(sheet, at, cell)
            elif cell.formula:
                self._input_formula(sheet, at, cell)
        self._comments(sheet)
        self._links(sheet)
        for drawn in drawings:
            self._drawing(sheet, drawn)
        for name in _embedded(sheet.old):
            self._account.lose(name, sheet=sheet.old.name)

    def finish(self) -> None:
        """Once the user's sheets are in, whose boxes have their numbers already."""
        for sheet, places in self._commented.items():
            add_boxes(self._new, sheet.part, list(places))

    def _cell(self, spot: Spot) -> Element:
        sheet, at = spot
        if sheet not in self._grids:
            self._grids[sheet] = cells.Grid(sheet.root)
        return self._grids[sheet].cell(at)

    def _show(self, old: SavedSheet, new: SavedSheet) -> None:
        """A template hides the sheets that its study does not use."""
        if new.is_hidden and not old.is_hidden and new.book.is_template:
            new.entry.removeAttribute("state")

    def _put_formula(self, sheet: Successor, at: At, spot: Spot) -> bool:
        formula = self._carrier.formula(sheet.old, at, spot[0])
        if formula is None:
            return False
        kind = {}
        if array := sheet.old.arrays.get(at):
            down, right = spot[1][0] - at[0], spot[1][1] - at[1]
            if sheet.spot(array[2:]) != (spot[0], (array.bottom + down, array.right + right)):
                self._account.lose_formula(sheet.old.name, at, Message("kept.reason_no_place"))
                return False
            kind = {"t": "array", "ref": formulas.moved(str(array), down, right)}
        element = self._cell(spot)
        cells.fill(element, self._carrier.value(sheet.old.cells[at]), formula, **kind)
        self._carrier.formula_cells.append(element)
        return True

    def _input_formula(self, sheet: Successor, at: At, cell: Content) -> None:
        """The new workbook has its value already."""
        spot = sheet.spot(at)
        saved = cell._replace(value=self._carrier.value(cell))
        there = spot[0].cells.get(spot[1]) if spot else None
        if spot is None or not is_same(saved, there) or (there and there.formula is not None):
            self._account.lose_formula(sheet.old.name, at, Message("kept.reason_no_place"))
        elif self._put_formula(sheet, at, spot):
            self._account.counts["formulas"] += 1

    def _typed_cell(self, sheet: Successor, at: At, cell: Content) -> None:
        spot, value, style = sheet.spot(at), self._carrier.value(cell), self._carrier.styles.cell(cell.style)
        if spot is None:
            if cell.formula:
                self._account.lose_formula(sheet.old.name, at, Message("kept.reason_no_place"))
            shown = f"={cell.formula_at(at)}" if value is None and cell.formula else value
            self._note(sheet.old, at, "cell", shown, None if isinstance(shown, str) else style)
            return
        element = self._cell(spot)
        element.setAttribute("s", str(style))
        if not (cell.formula and self._put_formula(sheet, at, spot)):
            cells.fill(element, NOT_AVAILABLE if cell.formula and value is None else value)
        self._grids[spot[0]].widen(spot[1][1], sheet.old.width(at[1]))
        self._show(sheet.old, spot[0])
        self._account.counts["cells"] += 1

    def _note(
        self, sheet: SavedSheet, at: At, kind: str, content: float | str | None, style: int | None = None
    ) -> None:
        first = next((sheet.cells[at[0], c] for c in range(at[1] + 1) if (at[0], c) in sheet.cells), None)
        label = (
            self._carrier.value(first) if first and (kind != "cell" or first is not sheet.cells[at]) else None
        )
        label_style = self._carrier.styles.cell(first.style) if first and isinstance(label, float) else None
        self.notes.append(Note(sheet.name, cells.address(at), (label, label_style), kind, (content, style)))

    def _comments(self, sheet: Successor) -> None:
        authors = [words_of(author) for author in sheet.old.listed("comments", "author")]
        threads = sheet.old.listed("threadedComment", "threadedComment")
        for at, comment in sheet.old.comments().items():
            thread = [each for each in threads if row_and_column(each.getAttribute("ref")) == at]
            number = int(comment.getAttribute("authorId") or 0)
            spot, author = sheet.spot(at), authors[number] if number < len(authors) else ""
            if spot is None or spot[1] in self._commented.get(spot[0], ()):
                replies = [words_of(words) for each in thread for words in children(each, "text")]
                self._note(sheet.old, at, "comment", "\n".join(replies) or comment_text(comment))
                continue
            target, place = spot
            listed, number = comment_list(self._new, target.part, author)
            copies = [adopt(listed, comment), *(adopt(self._threads(target), each) for each in thread)]
            copies[0].setAttribute("authorId", str(number))
            for copy in copies:
                copy.setAttribute("ref", cells.address(place))
            self._commented.setdefault(target, {})[place] = None
            self._show(sheet.old, target)
            self._account.counts["comments"] += 1

    def _threads(self, sheet: SavedSheet) -> Element:
        part = self._new.first_related(sheet.part, "threadedComment")
        if part is None:
            pattern, kind = (
                "xl/threadedComments/threadedComment{}.xml",
                "application/vnd.ms-excel.threadedcomments+xml",
            )
            part = self._new.add_part(pattern, _NO_THREADS, kind)
            self._new.relate(sheet.part, _THREADS, f"/{part}")
        return self._new.root(part)

    def _links(self, sheet: Successor) -> None:
        """Those to a file or a web page. Ours all lead to cells."""
        targets = outside_links(sheet.old)
        for link in descendants(sheet.old.root, "hyperlink") if targets else ():
            area, target = Area.parse(link.getAttribute("ref")), targets.get(relation_id(link))
            if area is None or target is None:
                continue
            if spot := sheet.spot(area[:2]):
                root = spot[0].root
                copy = adopt(
                    child(root, "hyperlinks") or add_in_order(root, "hyperlinks", _AFTER_LINKS), link
                )
                copy.setAttribute("ref", cells.address(spot[1]))
                set_relation_id(copy, self._carrier.parts.link(sheet.old.part, target, spot[0].part))
            else:
                self._note(sheet.old, area[:2], "link", target.getAttribute("Target"))

    def _drawing(self, sheet: Successor, drawn: Drawn) -> None:
        old, new = sheet.old, sheet.new
        if new is None or drawn.anchor is None or old.drawing is None:
            self._account.lose(
                "lost_drawing" if drawn.anchor else "lost_unread", sheet=old.name, name=drawn.name
            )
            return
        if descendants(drawn.anchor, "compatExt", "slicer", "timeslicer"):  # see `_embedded`
            return
        part = new.drawing or self._new_drawing(new)
        root = self._new.root(part)
        others = descendants(root, "cNvPr")
        anchor = adopt(root, drawn.anchor)
        _renumber(anchor, others)
        self._carrier.relink(anchor)
        links = {link.getAttribute("Id"): link for link in old.book.package.links(old.drawing)}
        for element in anchor.getElementsByTagName("*"):
            for (space, name), identifier in element.attributes.itemsNS():
                if space == RELATION and identifier in links:
                    attribute = element.getAttributeNodeNS(space, name)
                    assert attribute is not None
                    attribute.value = self._carrier.parts.link(old.drawing, links[identifier], part)
        self._show(old, new)
        self._account.counts["drawings"] += 1

    def _new_drawing(self, sheet: SavedSheet) -> str:
        pattern, kind = "xl/drawings/drawing{}.xml", f"{CONTENT}.drawing+xml"
        identifier, part = self._new.new_part(sheet.part, "drawing", pattern, _NO_DRAWING, kind)
        set_relation_id(add_in_order(sheet.root, "drawing", _AFTER_DRAWING), identifier)
        return part


def outside_links(sheet: SavedSheet) -> dict[str, Element]:
    links = sheet.book.package.links(sheet.part)
    return {
        link.getAttribute("Id"): link for link in links if link.getAttribute("Type").endswith("/hyperlink")
    }


def has_additions(sheet: SavedSheet) -> bool:
    """Other than cells and drawings."""
    return bool(sheet.comments() or outside_links(sheet) or _embedded(sheet))


def _embedded(sheet: SavedSheet) -> list[str]:
    """The keys of the losses among what can only be copied with its whole sheet."""
    package = sheet.book.package
    tables = package.related(sheet.part, "table").values()
    kinds = ("ctrlProp", "control", "oleObject", "package", "pivotTable", "slicer", "timeline")
    losses = ["lost_objects"] if any(package.related(sheet.part, kind) for kind in kinds) else []
    return (
        [*losses, "lost_query"] if any(package.related(table, "queryTable") for table in tables) else losses
    )


def _renumber(anchor: Element, others: Sequence[Element]) -> None:
    """Each shape needs an id of its own, and a name by which the stamp does not take it for ours."""
    last = max((int(other.getAttribute("id") or 0) for other in others), default=0)
    names = {other.getAttribute("name") for other in others}
    for number, shape in enumerate(descendants(anchor, "cNvPr"), last + 1):
        shape.setAttribute("id", str(number))
        if shape.getAttribute("name") in names:
            shape.setAttribute("name", f"{shape.getAttribute('name')} ({number})")
