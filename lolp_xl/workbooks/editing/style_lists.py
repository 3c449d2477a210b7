"""The numbered lists of a workbook's styles: fonts, fills, borders and so on."""

from xml.dom.minidom import Element

from lolp_xl.workbooks.editing.package import (
    CONTENT,
    MAIN,
    EditedWorkbook,
    add,
    add_in_order,
    child,
    children,
)

_LISTS = "numFmts fonts fills borders cellStyleXfs cellXfs cellStyles dxfs tableStyles colors extLst"
_PLAIN_STYLES = (
    f'<styleSheet xmlns="{MAIN}"><fonts><font/></fonts><fills><fill><patternFill patternType="none"/></fill>'
    '<fill><patternFill patternType="gray125"/></fill></fills><borders><border/></borders>'
    '<cellXfs><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellXfs></styleSheet>'
)


class StyleLists:
    def __init__(self, package: EditedWorkbook) -> None:
        part = package.first_related(package.workbook, "styles")
        if part is None:
            kind, content = f"{CONTENT}.spreadsheetml.styles+xml", _PLAIN_STYLES.encode()
            _, part = package.new_part(package.workbook, "styles", "xl/styles{}.xml", content, kind)
        self.root = package.root(part)

    def entries(self, list_name: str) -> list[Element]:
        return [entry for listed in children(self.root, list_name) for entry in children(listed)]

    def _list(self, name: str) -> Element:
        return child(self.root, name) or add_in_order(self.root, name, _LISTS.partition(name)[2])

    def _new(self, list_name: str, tag: str) -> tuple[Element, int]:
        """A new last entry of a list, and its number."""
        entries = self._list(list_name)
        entry, count = add(entries, tag), len(children(entries))
        entries.setAttribute("count", str(count))
        return entry, count - 1
