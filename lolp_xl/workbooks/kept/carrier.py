"""What all things share on their way into the new workbook: parts, styles, formulas and the account."""

from xml.dom.minidom import Element

from lolp_xl.workbooks.editing.package import add, child, children, local_name, remove, set_words, words_of
from lolp_xl.workbooks.kept.account import Account
from lolp_xl.workbooks.kept.parts import CopiedParts
from lolp_xl.workbooks.kept.repointing import Repointer, Unkept
from lolp_xl.workbooks.kept.saved import SavedBook, SavedSheet, descendants
from lolp_xl.workbooks.kept.sheet_xml import At, Content, Value
from lolp_xl.workbooks.kept.styles import CopiedStyles

_DAYS_FROM_1900_TO_1904 = 1462
_LINKED_ATTRIBUTES = ("textlink", "fmlaLink", "fmlaRange")  # of a shape or a control


class Carrier:
    def __init__(self, old: SavedBook, new: SavedBook, repointer: Repointer, account: Account) -> None:
        self.old, self.new, self.repointer, self.account = old, new, repointer, account
        self.styles = CopiedStyles(old.package, new.package)
        self.parts = CopiedParts(old.package, new.package, self._mend)
        self.source = old.sheets[0]  # the sheet whose parts are being copied
        self.formula_cells: list[Element] = []

    def formula(self, sheet: SavedSheet, at: At, to: SavedSheet | None = None) -> str | None:
        """A cell's formula for the new workbook. None, and a loss, if there is none that gives the same."""
        try:
            return self.repointer.formula(sheet.cells[at].formula_at(at), sheet, at[0], to)
        except Unkept as failure:
            self.account.lose_formula(sheet.name, at, failure.reason)
            return None

    def value(self, cell: Content) -> Value:
        """As the new workbook must hold it, to show the same."""
        if self.old.counts_from_1904 and isinstance(cell.value, float) and self.styles.is_date(cell.style):
            return cell.value + _DAYS_FROM_1900_TO_1904
        return cell.value

    def repoint(self, element: Element) -> bool:
        """Rewrite the formula that is this element's text. Returns whether that could be done."""
        try:
            set_words(element, self.repointer.formula(words_of(element), self.source))
        except Unkept:
            return False
        return True

    def restyle(self, root: Element) -> None:
        """The numbers of styles in a table, a filter or a rule."""
        for element in (root, *root.getElementsByTagName("*")):
            for name, number in element.attributes.items():
                if name.lower().endswith("dxfid"):
                    element.setAttribute(name, str(self.styles.highlight(int(number))))
                elif name == "numFmtId" and local_name(element) != "numFmt":
                    element.setAttribute(name, str(self.styles.number_format(int(number))))
            if local_name(element) in ("tableStyleInfo", "pivotTableStyleInfo"):
                self.styles.table_style(element.getAttribute("name"))

    def relink(self, root: Element) -> None:
        """A shape may show a cell, and a control may fill one."""
        for element in (root, *root.getElementsByTagName("*")):
            for name in filter(element.getAttribute, _LINKED_ATTRIBUTES):
                try:
                    element.setAttribute(
                        name, self.repointer.formula(element.getAttribute(name), self.source)
                    )
                except Unkept:
                    self.account.lose("lost_link", sheet=self.source.name, target=element.getAttribute(name))
                    element.removeAttribute(name)

    def _mend(self, part: str, kind: str) -> None:
        if kind in ("chart", "chartEx"):
            self._mend_chart(self.new.package.root(part))
        elif kind in ("drawing", "ctrlProp"):
            self.relink(self.new.package.root(part))
        elif kind in ("table", "pivotTable", "pivotCacheDefinition", "queryTable"):
            root = self.new.package.root(part)
            self.restyle(root)
            for formula in descendants(root, "calculatedColumnFormula", "totalsRowFormula"):
                if not self.repoint(formula):  # its cells are named among the losses
                    remove(formula)

    def _mend_chart(self, root: Element) -> None:
        """A series that has lost its cells keeps its points."""
        for formula in descendants(root, "f"):
            cells, reference = words_of(formula), formula.parentNode
            if self.repoint(formula):
                continue
            self.account.lose("lost_series", sheet=self.source.name, cells=cells.replace("$", ""))
            remove(formula)
            if isinstance(reference, Element) and local_name(reference).endswith("Ref"):
                _keep_points(reference)


def _keep_points(reference: Element) -> None:
    owner = reference.parentNode
    assert isinstance(owner, Element)
    saved = child(reference, "numCache") or child(reference, "strCache")
    if local_name(owner) == "tx" and local_name(owner.parentNode) == "ser":  # type: ignore[arg-type]
        add(owner, "v", " ".join(map(words_of, descendants(reference, "v"))))
    elif saved is None or local_name(owner) in ("tx", "ext"):
        remove(owner)
    else:
        points = add(owner, local_name(saved).replace("Cache", "Lit"))
        for each in children(saved):
            points.appendChild(each)
    remove(reference)
