"""LOLP_QUESTIONS on the hidden sheet, from which Check, the banner and the report take their lines."""

from functools import cached_property

from lolp_xl.functions.study.questions import MOST_CHOICES, State
from lolp_xl.messages import text
from lolp_xl.workbooks.common.book import Live, literal
from lolp_xl.workbooks.template.helper_sheet import HelperSheet
from lolp_xl.workbooks.template.listing import Listing, Record
from lolp_xl.workbooks.template.ranges import Condition, ResultRange, is_filled, says

LINE_KEYS = ("kind", "table", "cell", "remark", "answer")
CHOICE_KEYS = tuple(f"choice_{number}" for number in range(1, MOST_CHOICES + 1))


class Questions:
    """The result has a row for each answer cell, and one more that is filled only if they are too few."""

    def __init__(self, helper: HelperSheet, result: ResultRange, is_called: Condition) -> None:
        self._helper, self.result, self.is_called = helper, result, is_called
        *self.lines, beyond = ({key: row[key] for key in LINE_KEYS} for row in result.records())
        self._kinds = helper.column(
            "kind", [row["kind"] for row in (*self.lines, beyond)]
        )  # which Calc's MATCH finds
        self.overflows = is_filled(beyond["kind"])

    def count(self, state: State) -> Live:
        word = text(f"answering.state_{state}")
        formula = f"IFERROR(SUMPRODUCT(--EXACT({self.result.column('kind')},{literal(word)})),0)"
        return Live(formula, sum(cell.value == word for cell in self.result.cells("kind")))

    def has(self, state: State) -> Condition:
        count = self.count(state)
        return Condition(f"{count}>0", bool(count.value))

    def first_remark(self, state: State) -> Live:
        word = text(f"answering.state_{state}")
        formula = f'INDEX({self.result.column("remark")},MATCH({literal(word)},{self._kinds},0))&""'
        remarks = (row["remark"].value for row in self.result.records() if row["kind"].value == word)
        return self.has(state).pick(Live(formula, next(remarks, "")))

    def asks(self, message: Live) -> Condition:
        """Whether an open question is this message, without its answers."""
        word = text("answering.state_open")
        kinds, remarks = map(self.result.column, ("kind", "remark"))
        matches = f"EXACT({kinds},{literal(word)})*EXACT(LEFT({message},LEN({remarks})),{remarks})"
        asked = tuple(str(line["remark"].value) for line in self.lines if line["kind"].value == word)
        return Condition(f"IFERROR(SUMPRODUCT({matches}),0)>0", str(message.value).startswith(asked))

    def choices(self, row: int) -> str:
        """A formula for the filled cells among those of this line's choices."""
        first, last = (self.result.area(key).left for key in (CHOICE_KEYS[0], CHOICE_KEYS[-1]))
        sheet, at = self.result.sheet, self.result.body.top + row
        cells = sheet.ref(at, first, at, last)
        return f"{sheet.ref(at, first)}:INDEX({cells},1,MAX(1,IFERROR(SUMPRODUCT(--(LEN({cells})>0)),0)))"

    @cached_property
    def _given(self) -> Listing:
        is_given = [
            is_filled(line["kind"]) & ~says(line["kind"], "answering.state_open") for line in self.lines
        ]
        return Listing(self._helper, "answers", self.lines, is_given)

    def given_lines(self) -> list[Record]:
        """Those of the filled answer cells, one under the other."""
        return [self._given.nth(Live(str(number), number)) for number in range(1, len(self.lines) + 1)]
