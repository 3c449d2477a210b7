"""Adds our notes to the cells of a sheet, and takes them out again."""

import re
from xml.dom.minidom import Element

from lolp_xl.audit.places import Place
from lolp_xl.workbooks.editing.comments import add_boxes, comment_list
from lolp_xl.workbooks.editing.package import (
    EditedWorkbook,
    add,
    add_in_order,
    child,
    children,
    relation_id,
    remove,
    row_and_column,
    words_of,
)

_AUTHOR = "lolp_xl"
# Ours are known by these lines: a note has one author, even if both wrote in it, and Calc drops the name.
_OPENING, _CLOSING = "— lolp_xl —", "———"
_OUR_WORDS = re.compile(rf"\s*{_OPENING}.*?(?:{_CLOSING}|\Z)", re.DOTALL)
_SHAPE = re.compile(rb"<(\w+):shape\s.*?</\1:shape>", re.DOTALL)
_SHAPE_CELL = re.compile(rb"ObjectType=.Note.*:Row>\s*(\d+).*:Column>\s*(\d+)", re.DOTALL)


def add_notes(package: EditedWorkbook, sheet: str, notes: dict[Place, str]) -> None:
    """`sheet` is the worksheet's part. A cell that has a note keeps it, with ours underneath."""
    listed, author = comment_list(package, sheet, _AUTHOR)
    present = {comment.getAttribute("ref"): children(comment, "text")[0] for comment in children(listed)}
    for place, note in notes.items():
        words = f"{_OPENING}\n{note}\n{_CLOSING}"
        text = present.get(place.address)
        if text is None:
            text = add(add(listed, "comment", ref=place.address, authorId=author), "text")
            add(text, "t", words)
            continue
        if bare := child(text, "t"):  # plain text and runs cannot stand side by side
            add(text, "r", before=bare).appendChild(bare)
        add(add_in_order(text, "r", "rPh phoneticPr"), "t", f"\n\n{words}")
    add_boxes(package, sheet, [(place.row, place.column) for place in notes if place.address not in present])


def remove_notes(package: EditedWorkbook, sheet: str) -> None:
    """What other people wrote stays, also where it shares a note with ours."""
    for identifier, part in package.related(sheet, "comments").items():
        if _AUTHOR.encode() not in package.read(part):
            continue
        listed = children(package.root(part), "commentList")[0]
        emptied = [comment for comment in children(listed) if _cut_our_words(comment)]
        for comment in emptied:
            remove(comment)
        _remove_boxes(package, sheet, {row_and_column(comment.getAttribute("ref")) for comment in emptied})
        if not children(listed):
            package.remove_part(sheet, "comments", identifier)


def _cut_our_words(comment: Element) -> bool:
    """Whether they were all that it said."""
    text = children(comment, "text")[0]
    runs = [run for parent in (text, *children(text, "r")) for run in children(parent, "t")]
    ours = _OUR_WORDS.search("".join(map(words_of, runs)))
    if ours is None:
        return False
    start = 0
    for node in (node for run in runs for node in run.childNodes):
        words = node.nodeValue or ""
        node.nodeValue = words[: max(ours.start() - start, 0)] + words[max(ours.end() - start, 0) :]
        start += len(words)
    return not "".join(map(words_of, runs)).strip()


def _remove_boxes(package: EditedWorkbook, sheet: str, cells: set[tuple[int, int]]) -> None:
    link = child(package.root(sheet), "legacyDrawing")
    if link is None:
        return

    def kept(shape: re.Match[bytes]) -> bytes:
        cell = _SHAPE_CELL.search(shape[0])
        return b"" if cell and (int(cell[1]), int(cell[2])) in cells else shape[0]

    part = package.related(sheet, "vmlDrawing")[relation_id(link)]
    package.write(part, _SHAPE.sub(kept, package.read(part)))
    if not _SHAPE.search(package.read(part)):
        package.remove_part(sheet, "vmlDrawing", relation_id(link))
        remove(link)
