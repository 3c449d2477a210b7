"""The steps of carrying the user's own work from a saved workbook into a new one."""

from contextlib import suppress
from functools import cached_property
from xml.dom.minidom import Element

from lolp_xl.functions.results import ResultTable
from lolp_xl.messages import InputError, Language, Message, speaking, text
from lolp_xl.tables.values.words import key
from lolp_xl.workbooks.common.inputs import WorkbookInputs
from lolp_xl.workbooks.editing.package import (
    add,
    adopt,
    child,
    children,
    free_sheet_name,
    relation_id,
    remove,
    set_relation_id,
    set_words,
)
from lolp_xl.workbooks.kept import dated, macros, notes_sheet
from lolp_xl.workbooks.kept.account import Account
from lolp_xl.workbooks.kept.additions import Additions, has_additions
from lolp_xl.workbooks.kept.carrier import Carrier
from lolp_xl.workbooks.kept.other_formats import open_origin
from lolp_xl.workbooks.kept.own_sheets import SheetCopier
from lolp_xl.workbooks.kept.ownership import Ownership
from lolp_xl.workbooks.kept.parts import kind_of
from lolp_xl.workbooks.kept.places import Successor
from lolp_xl.workbooks.kept.repointing import Repointer, Unkept
from lolp_xl.workbooks.kept.saved import SavedBook, SavedSheet, descendants
from lolp_xl.workbooks.saved_workbook import read_template
from lolp_xl.workbooks.template import saved_results

_OPTION_SHEETS = ("options", "opsi")
# What cells and comments refer to through the workbook: authors, spilled arrays, pictures in cells, queries.
_SHARED_PARTS = ("person", "sheetMetadata", "rd", "rich", "FeaturePropertyBag", "connections", "customXml")
_SHEET_NAMES = ("_xlnm.print_area", "_xlnm.print_titles", "_xlnm._filterdatabase")


class Rewriting:
    def __init__(self, inputs: WorkbookInputs, new: SavedBook, language: Language, account: Account) -> None:
        assert inputs.origin is not None
        self._inputs, self._new, self._language, self._account = inputs, new, language, account
        self._origin = inputs.origin
        self._old = old = open_origin(inputs.origin, account)
        roles = self._roles()
        self._ownership = ownership = Ownership(old, roles, inputs.superseded)
        self._own_cells = {sheet: ownership.own_cells(sheet) for sheet in ownership.our_sheets}
        self._earlier = [sheet for sheet in ownership.our_sheets if self._is_earlier_result(sheet)]
        self._successors = {
            sheet: Successor(
                sheet,
                new,
                roles.get(sheet.name, ""),
                {at: c for at, c in cells.items() if not ownership.is_input(sheet, at)},
            )
            for sheet, cells in self._own_cells.items()
            if sheet not in self._earlier
        }
        self._carried = self._new_sheet_names()

    def _roles(self) -> dict[str, str]:
        """Of a workbook that is not ours: what each sheet that the study was read from holds."""
        if self._old.is_ours:
            return {}
        tables = {"units": self._inputs.units, "load": self._inputs.load, "schedule": self._inputs.schedule}
        roles = {sheet.name: "options" for sheet in self._old.sheets if key(sheet.name) in _OPTION_SHEETS}
        for role, table in tables.items():
            if table and table.source.startswith(self._origin.name):
                roles[table.sheet] = role
        return roles

    def _is_earlier_result(self, sheet: SavedSheet) -> bool:
        if not self._old.is_ours or not dated.is_dated(sheet):
            return False
        return not dated.is_among(sheet, self._results, self._own_cells[sheet])

    @cached_property
    def _results(self) -> list[ResultTable]:
        with suppress(InputError):  # a template is written while questions are open
            return list(saved_results(self._inputs, self._language).values())
        return []

    def _new_sheet_names(self) -> dict[SavedSheet, str]:
        sheets = [sheet for sheet in self._old.sheets if sheet not in self._successors]
        for sheet in [sheet for sheet in sheets if sheet.kind not in ("worksheet", "chartsheet")]:
            self._account.lose("lost_sheet", sheet=sheet.name)
            sheets.remove(sheet)
        names = {sheet: sheet.name for sheet in sheets}
        for sheet in sheets:
            taken = [
                *(each.name for each in self._new.sheets),
                *(n for s, n in names.items() if s is not sheet),
            ]
            with speaking(self._language):
                wanted = (
                    text("kept.dated_sheet", name=sheet.name[:23]) if sheet in self._earlier else sheet.name
                )
            names[sheet] = free_sheet_name(wanted, taken)
        return names

    def carry(self) -> None:
        ownership, account = self._ownership, self._account
        lost_macros = macros.carry(self._old, self._new, ownership.macro_marks, account)
        repointer = Repointer(ownership, self._new, self._successors, self._carried, lost_macros)
        drawings = {sheet: ownership.own_drawn(sheet) for sheet in self._successors}
        added_to = [s for s in self._successors if self._own_cells[s] or drawings[s] or has_additions(s)]
        if not (self._carried or added_to or repointer.own_names):
            return
        with speaking(self._language):
            carrier = Carrier(self._old, self._new, repointer, account)
            copies = self._copy_sheets(carrier)
            additions = Additions(carrier)
            for sheet in added_to:
                additions.carry(self._successors[sheet], self._own_cells[sheet], drawings[sheet])
            additions.finish()
            if additions.notes:
                name, root = self._notes_sheet(copies)
                notes_sheet.append(root, additions.notes)
                account.remarks.append(Message("kept.notes", count=len(additions.notes), sheet=name))
        self._copy_names(repointer)
        self._copy_shared_parts(carrier)
        if repointer.reads_results and self._is_another_study():
            for cell in carrier.formula_cells:  # Calc would go on showing a saved value
                for saved in children(cell, "v"):
                    remove(saved)

    def _copy_sheets(self, carrier: Carrier) -> dict[SavedSheet, Element]:
        copier, copies = SheetCopier(carrier), {}
        for sheet, name in self._carried.items():
            is_earlier = sheet in self._earlier
            if is_earlier:
                dated.settle(sheet)
                self._account.remarks.append(Message("kept.dated", sheet=sheet.name, name=name))
            elif name != sheet.name:
                self._account.remarks.append(Message("kept.renamed", sheet=sheet.name, name=name))
            copies[sheet] = copier.copy(
                sheet, name, was_ours=is_earlier or sheet.name in self._inputs.superseded
            )
            self._account.sheets.append(name)
        return copies

    def _notes_sheet(self, copies: dict[SavedSheet, Element]) -> tuple[str, Element]:
        """That of an earlier rewriting, or else a new one."""
        for sheet, root in copies.items():
            if notes_sheet.is_notes_sheet(sheet):
                return self._carried[sheet], root
        blank = notes_sheet.blank()
        [sheet] = blank.sheets
        name = free_sheet_name(
            sheet.name, [*self._carried.values(), *(each.name for each in self._new.sheets)]
        )
        repointer = Repointer(Ownership(blank, (), ()), self._new, {}, {sheet: name}, ())
        return name, SheetCopier(Carrier(blank, self._new, repointer, Account())).copy(sheet, name)

    def _copy_names(self, repointer: Repointer) -> None:
        listed = children(self._new.root, "definedNames")[0]
        order = [entry.getAttribute("name") for entry in children(children(self._new.root, "sheets")[0])]
        own = list(repointer.own_names.values())
        print_settings = [
            name
            for name in self._old.names
            if name.name.lower() in _SHEET_NAMES and self._old.sheet(name.scope) in self._carried
        ]
        for name in (*own, *print_settings):
            try:
                formula = repointer.definition(name)
            except Unkept as failure:
                if name in own:
                    self._account.lose("lost_name", name=name.name, reason=failure.reason)
                continue
            copy = adopt(listed, name.element)
            set_words(copy, formula)
            if scope := repointer.new_scope(name):
                copy.setAttribute("localSheetId", str(order.index(scope)))
            elif name.scope:
                copy.removeAttribute("localSheetId")
            if name in own:
                self._account.counts["names"] += 1
                if (new_name := repointer.new_name(name)) != name.name:
                    copy.setAttribute("name", new_name)
                    self._account.remarks.append(Message("kept.name_changed", name=name.name, new=new_name))

    def _copy_shared_parts(self, carrier: Carrier) -> None:
        old, new = self._old.package, self._new.package
        links = {link.getAttribute("Id"): link for link in old.links(old.workbook)}
        for link in links.values():
            if kind_of(link).startswith(_SHARED_PARTS):
                carrier.parts.link(old.workbook, link, new.workbook)
        files = descendants(self._old.root, "externalReference")
        if files and carrier.repointer.reads_other_files:  # a formula knows each by its place in this list
            listed = add(self._new.root, "externalReferences", before=child(self._new.root, "definedNames"))
            for file in files:
                identifier = carrier.parts.link(old.workbook, links[relation_id(file)], new.workbook)
                set_relation_id(add(listed, "externalReference"), identifier)
        for theirs in children(self._old.root, "calcPr"):
            for name, value in theirs.attributes.items():
                if name.startswith("iterate") and theirs.getAttribute("iterate") in ("1", "true"):
                    children(self._new.root, "calcPr")[0].setAttribute(name, value)

    def _is_another_study(self) -> bool:
        """Whether the command's flags have changed what the origin holds."""
        saved, inputs = read_template(self._origin), self._inputs

        def contents(each: WorkbookInputs) -> list[object]:
            return [each.options, *(table and table.rows for table in (each.schedule, *each.tables.values()))]

        return contents(saved) != contents(inputs)
