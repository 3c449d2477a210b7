"""New study, Send and Take back: the work behind these buttons, for Excel's ribbon and Calc's menu alike.

The host asks its questions, saves a copy of the open workbook, and opens what was written.
"""

from pathlib import Path
from typing import Literal, NamedTuple

from lolp_xl.files.web_mark import is_marked
from lolp_xl.messages import InputError, current_language, text
from lolp_xl.tables.log import OpenQuestions
from lolp_xl.workbooks.saved_workbook import is_template, read_template
from lolp_xl.workbooks.write import CannotKeep, write_workbook


class Reply(NamedTuple):
    state: Literal["written", "asking", "refused"]  # a yes to "asking" calls again with `accepts_loss`
    words: str = ""


def write_example(target: Path, *, overwrite: bool) -> Reply:
    write_workbook(target, None, current_language(), overwrite=overwrite)
    return Reply("written")


def rewrite(target: Path, source: Path, *, overwrite: bool, accepts_loss: bool) -> Reply:
    """The study of `source`, in its own language, as the kind of workbook that the target's name asks for."""
    if source.is_file() and not is_template(source):
        raise InputError("ribbon.no_study", file=source.name)
    inputs = read_template(source)
    language = inputs.language or inputs.options.lang or current_language()
    try:
        parts = write_workbook(
            target, inputs, language, overwrite=overwrite, sources=[source], accepts_loss=accepts_loss
        )
    except CannotKeep as loss:
        return Reply("asking", f"{loss.message}\n\n{text('ribbon.ask_loss')}")
    except OpenQuestions as asked:
        return Reply("refused", f"{text('answering.plain_needs_answers')}\n\n{asked.message}")
    lines = [text("ribbon.written", file=str(target)), *map(str, (*inputs.remarks, *parts))]
    if target.suffix.lower() == ".xlsm" and is_marked(target):
        lines.append(text("ribbon.marked"))
    return Reply("written", "\n\n".join(dict.fromkeys(lines)))
