"""Rewrites a formula of the user's so that it reads, in the new workbook, the cells that it read before."""

import itertools
import re
from collections.abc import Collection, Mapping
from functools import cached_property
from xml.dom.minidom import Element

from lolp_xl.engine.limits import MAX_SHEET_COLUMNS, MAX_SHEET_ROWS
from lolp_xl.files.cells import Area
from lolp_xl.functions import declarations
from lolp_xl.messages import Message
from lolp_xl.workbooks.kept import formulas
from lolp_xl.workbooks.kept.cells import address
from lolp_xl.workbooks.kept.ownership import Ownership
from lolp_xl.workbooks.kept.places import Successor, is_same
from lolp_xl.workbooks.kept.saved import Name, SavedBook, SavedSheet, descendants
from lolp_xl.workbooks.names import input_name

_EVERYTHING = Area(0, 0, MAX_SHEET_ROWS - 1, MAX_SHEET_COLUMNS - 1)
_TELL_PLACES = {"ROW", "COLUMN", "CELL"}
_ADDRESS_FROM_CELLS = re.compile(r'INDIRECT\((?!"[^"]*"[,)])', re.IGNORECASE)
_TABLE_ITEM = re.compile(r"\[((?:'.|[^\[\]'])*)\]")


class Unkept(Exception):
    """The formula would give another result."""

    def __init__(self, key: str, **facts: object) -> None:
        self.reason = Message(f"kept.{key}", **facts)


class Repointer:
    """`carried` are the new names of the sheets that are copied whole."""

    def __init__(
        self,
        ownership: Ownership,
        new: SavedBook,
        successors: Mapping[SavedSheet, Successor],
        carried: Mapping[SavedSheet, str],
        lost_macros: Collection[str],
    ) -> None:
        self._old, self._new, self._lost_macros = ownership.book, new, lost_macros
        self._successors, self._carried = successors, carried
        self.own_names = {(n.scope, n.name.lower()): n for n in self._old.names if ownership.is_own_name(n)}
        self._definitions: dict[tuple[str, str], str | Unkept] = {}
        self.reads_results = False  # whose values may be others now
        self.reads_other_files = False

    def formula(
        self, formula: str, home: SavedSheet | None, row: int = 0, to: SavedSheet | None = None
    ) -> str:
        """Of a cell in this row of `home`, which goes to the sheet `to`. Raises Unkept."""
        called = formulas.calls(formula)
        if "INDIRECT" in called:
            self._check_addresses_in_text(formula, home)

        def repointed(piece: re.Match[str]) -> str:
            name = formulas.sheet_of(piece)
            if piece["call"]:
                self._check_function(piece["word"])
            if name.startswith("["):
                self.reads_other_files = True
            if name.startswith("[") or piece["call"] or not (piece["cells"] or piece["word"]):
                return piece[0] if not name or piece["word"] or piece["cells"] else "#REF!"
            if ":" in name:
                return self._across_sheets(name, piece["cells"] or piece["word"])
            sheet = self._old.sheet(name) if name else home
            if piece["word"]:
                return self._word(piece, sheet, row)
            if sheet is None:
                return piece[0]
            is_joined = ":" in formula[max(piece.start() - 1, 0) : piece.end() + 1].replace(piece[0], "")
            needs = {*called, "OFFSET"} if is_joined else called
            new_sheet, cells = self._cells(sheet, piece["cells"], needs)
            is_at_home = not name and (to is None or to.name == new_sheet)
            return cells if is_at_home else formulas.on_sheet(new_sheet, cells)

        return formulas.PIECE.sub(repointed, formula)

    def link(self, location: str, home: SavedSheet) -> str:
        """A hyperlink gives no number, so the same sheet will do for it."""
        found = formulas.plain_range(location.removeprefix("#"))
        old = self._old.sheet(found[0]) if found else None
        successor = self._successors.get(old) if old else None
        if found and successor and successor.new:
            sheet, at = successor.spot(found[1][:2]) or (successor.new, (0, 0))
            return formulas.on_sheet(sheet.name, address(at))
        return self.formula(location, home)

    def _cells(self, sheet: SavedSheet, cells: str, called: Collection[str] = ()) -> tuple[str, str]:
        area = Area.parse(cells)
        if sheet in self._carried:
            return self._carried[sheet], cells
        gone = Unkept("reason_cells", cells=f"{sheet.name}!{cells.replace('$', '')}")
        successor = self._successors.get(sheet)
        if successor is None or area is None:
            raise gone
        target, shift = successor.new, None
        if area[:2] == area[2:] and "OFFSET" not in called and (spot := successor.named(area[:2])):
            target, (row, column) = spot
            if is_same(sheet.cells.get(area[:2]), target.cells.get((row, column))):
                shift = row - area.top, column - area.left
        else:
            shift = successor.shift_of(area)
        if target is None or shift is None or (any(shift) and not _TELL_PLACES.isdisjoint(called)):
            raise gone
        if "OFFSET" in called and successor.shift_of(_EVERYTHING) != shift:  # it may reach any cell
            raise gone
        return target.name, formulas.moved(cells, *shift)

    def _across_sheets(self, names: str, cells: str) -> str:
        """`Jan:Dec!B2` reads every sheet between the two."""
        first, last = map(self._old.sheet, names.split(":", 1))
        if first and last:
            ends = sorted(map(self._old.sheets.index, (first, last)))
            if all(sheet in self._carried for sheet in self._old.sheets[ends[0] : ends[1] + 1]):
                return formulas.on_sheet(f"{self._carried[first]}:{self._carried[last]}", cells)
        raise Unkept("reason_cells", cells=f"{names}!{cells}")

    def _check_function(self, word: str) -> None:
        name = word.upper().rpartition(".")[2]
        if name in self._lost_macros:
            raise Unkept("reason_macro", name=word)
        if word.startswith(formulas.UNREAD):
            raise Unkept("reason_calc_only")
        is_ours = name in declarations() or name.startswith("LOLP_")
        if is_ours and not (self._new.is_template and name in declarations()):
            raise Unkept("reason_add_in", name=name)

    def _check_addresses_in_text(self, formula: str, home: SavedSheet | None) -> None:
        """INDIRECT takes an address from a text, which nothing can rewrite."""
        words = " ".join(formulas.texts(formula)).casefold()
        if _ADDRESS_FROM_CELLS.search(formula):
            words += self._possible_addresses
        for sheet in self._old.sheets:
            is_named = sheet.name.casefold() in words or (sheet is home and sheet in self._successors)
            if is_named and self._carried.get(sheet) != sheet.name and not self._is_unchanged(sheet):
                raise Unkept("reason_indirect", sheet=sheet.name)

    def _is_unchanged(self, sheet: SavedSheet) -> bool:
        successor = self._successors.get(sheet)
        if successor is None or successor.new is None:
            return False
        return successor.new.name == sheet.name and successor.shift_of(_EVERYTHING) == (0, 0)

    @cached_property
    def _possible_addresses(self) -> str:
        """The texts on the user's sheets that could be an address, or the name of a sheet."""
        values = {cell.value for sheet in self._carried for cell in sheet.cells.values()}
        texts = (value for value in values if isinstance(value, str))
        return " ".join(words for words in texts if "!" in words or self._old.sheet(words)).casefold()

    def _word(self, piece: re.Match[str], sheet: SavedSheet | None, row: int) -> str:
        word = piece["word"].lower()
        if word in self._tables:
            owner, table = self._tables[word]
            return formulas.on_sheet(*self._cells(owner, _table_cells(table, piece["columns"] or "", row)))
        if name := self.own_names.get((sheet.name if sheet else "", word)) or self.own_names.get(("", word)):
            self.definition(name)
            scope = self.new_scope(name) if piece["sheet"] else ""
            return formulas.on_sheet(scope, self.new_name(name)) if scope else self.new_name(name)
        if word not in self._old.definitions:
            return piece[0]
        if self._means_the_same(word):
            self.reads_results = True
            return str(piece["word"])
        if word not in self._old.ranges:
            raise Unkept("reason_name", name=piece["word"])
        try:
            cells = self.formula(self._old.definitions[word], None)
        except Unkept:
            raise Unkept("reason_cells", cells=piece["word"]) from None
        is_known = formulas.plain_range(cells) == formulas.plain_range(self._new.definitions.get(word, ""))
        return str(piece["word"]) if is_known else cells

    def _means_the_same(self, name: str) -> bool:
        """Of a name of ours. A block of cells may have other columns now, so it has to be compared."""
        if name not in self._new.definitions or self._old.is_template != self._new.is_template:
            return False
        area = self._old.ranges[name][1] if name in self._old.ranges else None
        return area is None or area[:2] == area[2:] or name == input_name("options")

    @cached_property
    def _tables(self) -> dict[str, tuple[SavedSheet, Element]]:
        """The Excel tables on input sheets, which the new workbook holds as plain cells."""
        package = self._old.package
        parts = [(s, part) for s in self._successors for part in package.related(s.part, "table").values()]
        return {package.root(p).getAttribute("displayName").lower(): (s, package.root(p)) for s, p in parts}

    def definition(self, name: Name) -> str:
        """What one of the user's names is to stand for. Raises Unkept."""
        key = name.scope, name.name.lower()
        if key not in self._definitions:
            self._definitions[key] = name.formula  # a name may use itself
            try:
                self._definitions[key] = self.formula(name.formula, self._old.sheet(name.scope))
            except Unkept as failure:
                self._definitions[key] = failure
        found = self._definitions[key]
        if isinstance(found, Unkept):
            raise found
        return found

    def new_scope(self, name: Name) -> str:
        sheet = self._old.sheet(name.scope)
        if sheet and sheet in self._successors and (new := self._successors[sheet].new):
            return new.name
        return self._carried.get(sheet, "") if sheet else ""

    def new_name(self, name: Name) -> str:
        """With a number, if the new workbook has a name or a function like it."""
        taken = {each.name.lower() for each in self._new.names}
        if self._new.is_template:
            taken |= set(map(str.lower, declarations()))
        if name.name.lower() not in taken:
            return name.name
        taken |= {word for _, word in self.own_names}
        return next(new for n in itertools.count(2) if (new := f"{name.name}_{n}").lower() not in taken)


def _table_cells(table: Element, selection: str, row: int) -> str:
    """The range that `[Capacity]` or `[[#This Row],[FOR]]` selects of a table."""
    area = Area.parse(table.getAttribute("ref"))
    assert area is not None
    items = [re.sub("'(.)", r"\1", item).casefold() for item in _TABLE_ITEM.findall(selection) if item]
    first = area.top + int(table.getAttribute("headerRowCount") or 1)
    last = area.bottom - int(table.getAttribute("totalsRowCount") or 0)
    parts = {
        "#all": (area.top, area.bottom),
        "#headers": (area.top,),
        "#data": (first, last),
        "#totals": (area.bottom,),
        "#this row": (row,),
    }
    rows = [end for item in items for end in parts.get(item, ())] or [first, last]
    headings = [column.getAttribute("name").casefold() for column in descendants(table, "tableColumn")]
    if any(item not in (*parts, *headings) for item in items):
        raise Unkept("reason_name", name=table.getAttribute("displayName") + selection)
    columns = [area.left + headings.index(item) for item in items if item not in parts] or [
        area.left,
        area.right,
    ]
    corners = (min(rows), min(columns)), (max(rows), max(columns))
    return ":".join(dict.fromkeys(map(address, corners)))
