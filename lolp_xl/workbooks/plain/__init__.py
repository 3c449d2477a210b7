"""The .xlsx workbook: the whole study in ordinary Excel 2016 formulas, which needs no add-in.

The formulas run from the input sheets through rows_read, fleet, then steps or grid, and loads, to the report.
Sheets refer to one another by defined names, so their order is free.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from lolp_xl.engine.indices import lole_days
from lolp_xl.engine.resolution import with_all_rows
from lolp_xl.functions.results import ResultTable
from lolp_xl.functions.studies import study_of
from lolp_xl.functions.study.assessment import assess
from lolp_xl.functions.study.questions import Line
from lolp_xl.messages import Language, Message, speaking, text
from lolp_xl.tables.values.words import listed
from lolp_xl.workbooks.common.book import Book
from lolp_xl.workbooks.common.example import example_inputs
from lolp_xl.workbooks.common.inputs import WorkbookInputs
from lolp_xl.workbooks.common.studied import as_studied, review_of
from lolp_xl.workbooks.plain import (
    chart_points,
    checks,
    dated,
    fleet,
    grid,
    input_tables,
    layout,
    loads,
    report,
    rows_read,
    settings,
    start,
    steps,
    values,
)
from lolp_xl.workbooks.plain.calculation import Calculation
from lolp_xl.workbooks.plain.layout import LoadLayout, NotLive, Room
from lolp_xl.workbooks.template import saved_results

_NOISE_DAYS = 1e-9
_WORST_ERROR = 0.05  # that a report may own up to; past it, exact values serve better


def plain_bytes(inputs: WorkbookInputs | None, language: Language) -> tuple[bytes, list[Message]]:
    """The study, or the example, with sentences that say which parts are live and which are values."""
    with speaking(language):
        # Only a workbook has the cells that switch a result on.
        results = saved_results(inputs, language) if inputs and inputs.cells else {}
        studied = as_studied(inputs) if inputs else None
        answers = review_of(inputs).given_lines() if inputs and inputs.answers else []
        try:
            book, parts = _LiveBook(studied, results, answers).calculated()
        except NotLive as refusal:
            assert studied is not None
            book, parts = Book(), [Message("plain.parts_values", reason=refusal.reason)]
            values.write(book, studied, results, answers, refusal.reason)
        if results:
            parts.append(
                Message("plain.parts_dated", parts=[Message(f"plain.dated_{name}") for name in results])
            )
        return book.close(), parts


class _LiveBook:
    """Raises NotLive for a study that formulas cannot carry, or whose LOLE they get wrong."""

    def __init__(
        self, inputs: WorkbookInputs | None, results: Mapping[str, ResultTable], answers: Sequence[Line]
    ) -> None:
        self.is_example, self.results, self.answers = inputs is None, results, answers
        self.inputs = inputs or replace(example_inputs(), cells={"system": text("plain.example_system")})
        tables = self.inputs
        self.read, self.log = study_of(tables.units, tables.load, tables.options, tables.schedule)
        self.load = LoadLayout(self.read.study)
        self.room = Room(self.read.study, self.load, layout.READY_MADE if inputs is None else layout.WRITTEN)

    def calculated(self) -> tuple[Book, list[Message]]:
        draft = Calculation(self._written({}))
        if draft["Is_rough"] and self.room.grid_rows < self.room.fine_grid_rows:
            self.room.grid_rows = self.room.fine_grid_rows
            draft = Calculation(self._written({}))
        self._check(draft)
        book = self._written({name: draft[name] for name in dated.MARKS})
        draft.fill(book)
        accuracy = "rough" if draft["Is_rough"] else "approximate" if draft["Is_approximate"] else "exact"
        percent = round(100 * float(draft["Error_bound"]), 1)
        parts = [Message("plain.parts_live"), Message(f"plain.parts_{accuracy}", percent=percent)]
        return book, [*parts, *self._fixed()]

    def _fixed(self) -> list[Message]:
        """What the engine worked out from the inputs, and the sheets hold as if it had been typed."""
        study = self.read.study
        plants = [unit.name for unit in with_all_rows(study).units if unit.modifies_load]
        fixed = [Message("plain.fixed_output", names=listed(plants))] if plants else []
        if any(outage.is_placed for outage in study.schedule):
            fixed.append(Message("plain.fixed_overhauls"))
        return fixed

    def _check(self, draft: Calculation) -> None:
        if problem := str(draft["Problem"]):
            raise NotLive("check", problem=problem.removeprefix(text("plain_checks.no_result")).strip())
        wanted, allowed = lole_days(self.read.study), min(float(draft["Error_bound"]), _WORST_ERROR)
        if abs(float(draft["Result_lole"]) - wanted) > wanted * max(allowed, 1e-8) + _NOISE_DAYS:
            raise NotLive("inexact")

    def _written(self, marks: dated.Marks) -> Book:
        book, room, study = Book(), self.room, self.read.study
        options, warnings = (
            start.options_of(study, self.load, self.inputs.options),
            assess(study, self.log).warnings,
        )
        notes = [text("plain.example")] if self.is_example else start.note_lines(self.log.at("assumption"))
        start.write(book, options, room, notes)
        input_tables.write(book, self.inputs, self.read, self.load)
        remarks = [*self.inputs.remarks, *self._fixed()]
        pages = report.write(book, self.inputs, room, remarks, self.answers, self.results, marks)
        if not self.is_example:
            pages.sheet.raw.activate()
        checks.write(book, room, warnings)
        for module in (steps, loads, fleet, grid, rows_read, chart_points):
            module.write(book, room)
        settings.write(book, room, options)
        return book
