"""A sheet's list of comments, and the boxes in which Excel shows them. `sheet` is the worksheet's part."""

import itertools
import re
from collections.abc import Sequence
from xml.dom.minidom import Element

from lolp_xl.workbooks.editing.package import (
    CONTENT,
    MAIN,
    EditedWorkbook,
    add,
    add_in_order,
    child,
    children,
    relation_id,
    set_relation_id,
    words_of,
)

_NO_COMMENTS = f'<comments xmlns="{MAIN}"><authors/><commentList/></comments>'.encode()
AFTER_COMMENTS = "legacyDrawingHF drawingHF picture oleObjects controls webPublishItems tableParts extLst"
_SHAPES_IN_A_BLOCK = 1024
_NAMESPACES = (
    'xmlns:v="urn:schemas-microsoft-com:vml" xmlns:o="urn:schemas-microsoft-com:office:office" '
    'xmlns:x="urn:schemas-microsoft-com:office:excel"'
)
_LAYOUT = '<o:shapelayout v:ext="edit"><o:idmap v:ext="edit" data="{blocks}"/></o:shapelayout>'
_BOX_TYPE = (
    f'<v:shapetype {_NAMESPACES} id="_x0000_t202" coordsize="21600,21600" o:spt="202" '
    'path="m,l,21600r21600,l21600,xe"><v:stroke joinstyle="miter"/>'
    '<v:path gradientshapeok="t" o:connecttype="rect"/></v:shapetype>'
)
_BOX = (
    f'<v:shape {_NAMESPACES} id="_x0000_s{{number}}" type="#_x0000_t202" fillcolor="#ffffe1" '
    'o:insetmode="auto" style="position:absolute;width:260pt;height:170pt;visibility:hidden">'
    '<v:fill color2="#ffffe1"/><v:shadow on="t" color="black" obscured="t"/><v:path o:connecttype="none"/>'
    '<v:textbox style="mso-direction-alt:auto"><div style="text-align:left"></div></v:textbox>'
    '<x:ClientData ObjectType="Note"><x:MoveWithCells/><x:SizeWithCells/>'
    "<x:Anchor>{left}, 15, {row}, 2, {right}, 15, {bottom}, 2</x:Anchor><x:AutoFill>False</x:AutoFill>"
    "<x:Row>{row}</x:Row><x:Column>{column}</x:Column></x:ClientData></v:shape>"
)


def comment_list(package: EditedWorkbook, sheet: str, author: str) -> tuple[Element, int]:
    """The list, which is made if the sheet has none, and this author's number in it."""
    kind = f"{CONTENT}.spreadsheetml.comments+xml"
    part = (
        package.first_related(sheet, "comments")
        or package.new_part(sheet, "comments", "xl/comments{}.xml", _NO_COMMENTS, kind)[1]
    )
    authors, listed = (children(package.root(part), name)[0] for name in ("authors", "commentList"))
    if author not in map(words_of, children(authors)):
        add(authors, "author", author)
    return listed, [words_of(name) for name in children(authors)].index(author)


def add_boxes(package: EditedWorkbook, sheet: str, cells: Sequence[tuple[int, int]]) -> None:
    # Shapes are numbered in blocks, and no two drawings of a workbook may share a block.
    drawings = b"".join(package.read(name) for name in package.names() if name.lower().endswith(".vml"))
    taken = [int(number) // _SHAPES_IN_A_BLOCK for number in re.findall(rb"_x0000_s([0-9]+)", drawings)]
    first = max(taken, default=0) + 1
    blocks = ",".join(map(str, range(first, first + len(cells) // _SHAPES_IN_A_BLOCK + 1)))
    boxes = "".join(
        _BOX.format(number=number, row=row, column=column, left=column + 1, right=column + 5, bottom=row + 11)
        for number, (row, column) in zip(itertools.count(first * _SHAPES_IN_A_BLOCK + 1), cells)
    )
    root = package.root(sheet)
    link = child(root, "legacyDrawing")
    if link is None:
        drawing = f"<xml {_NAMESPACES}>{_LAYOUT.format(blocks=blocks)}{_BOX_TYPE}{boxes}</xml>".encode()
        identifier, _ = package.new_part(
            sheet, "vmlDrawing", "xl/drawings/vmlDrawing{}.vml", drawing, f"{CONTENT}.vmlDrawing"
        )
        link = add_in_order(root, "legacyDrawing", AFTER_COMMENTS + " AlternateContent")
        set_relation_id(link, identifier)
        return
    # Excel's own VML is not always well-formed XML, so it is edited as text.
    part = package.related(sheet, "vmlDrawing")[relation_id(link)]
    start, end_tag, rest = package.read(part).rpartition(b"</xml>")
    if not end_tag:
        raise ValueError(part)
    start = re.sub(rb'(idmap [^>]*data="[^"]*)', rb"\g<1>," + blocks.encode(), start, count=1)
    box_type = "" if b'id="_x0000_t202"' in start else _BOX_TYPE
    package.write(part, start + (box_type + boxes).encode() + end_tag + rest)
