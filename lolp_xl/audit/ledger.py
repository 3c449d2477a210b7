"""What the checks have found so far, and what later cells may have been computed from."""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass, field

from lolp_xl.audit.findings import Finding, Reason
from lolp_xl.audit.judge import Checked
from lolp_xl.audit.places import Place
from lolp_xl.audit.read.sheet import Figure, last_digit
from lolp_xl.audit.results import Printed
from lolp_xl.messages import Message

_FAR = 0.1  # no rounding and no miscount takes a number further off than this share
_BEYOND_CHANCE = 2e4  # last digits; a column that starts right to so many is what it was taken for
LONG_START = 10  # different right numbers, which prove as much with few digits each
_A_PATTERN = 2  # cells; one alone may be right, or off, by chance
_MISREAD = 0.4  # the share of a column that must be far off


@dataclass
class Ledger:
    findings: list[Finding] = field(default_factory=list)
    checked: set[Place] = field(default_factory=set)
    inputs: set[Place] = field(default_factory=set)  # the units, the load and the data beside them
    plausible: set[Place] = field(default_factory=set)  # checked only as numbers that a right calculation has
    claimed: set[Place] = field(default_factory=set)  # those that state a result
    confirmed: list[Place] = field(default_factory=list)  # the stated results that are right
    totals: list[Printed] = field(default_factory=list)
    skipped: dict[Place, Reason] = field(default_factory=dict)
    expected: dict[Place, float] = field(default_factory=dict)  # for a cell that holds no number
    misprints: dict[Place, tuple[float, float]] = field(default_factory=dict)  # as worked, and right
    notes: dict[str, Message] = field(default_factory=dict)
    rates: dict[str, Checked] = field(default_factory=dict)  # each unit's FOR on the sheet, by its name

    def enter(self, cell: Checked) -> Checked:
        """A cell that two tables share is entered once."""
        if cell.figure and cell.figure.place not in self.checked:
            self.checked.add(cell.figure.place)
            self.findings += [cell.finding] if cell.finding else []
        return cell

    def enter_result(
        self, result: Printed, figure: Figure, unit: str, is_column_total: bool = False, label: str = ""
    ) -> None:
        if figure.place not in self.checked:
            cell, mislabelled = result.check(figure, unit, is_column_total, label)
            self.enter(cell)
            self.findings += [mislabelled] if mislabelled else []
            self.confirmed += [] if self.slip_at(figure.place) else [figure.place]

    def is_open(self, place: Place) -> bool:
        return place not in self.checked and place not in self.inputs and self.skipped.get(place) != "label"

    def slip_at(self, place: Place) -> Finding | None:
        if place not in self.checked:
            return None
        found = (f for f in self.findings if f.place == place and f.is_slip and not f.whole_table)
        return min(found, key=lambda finding: finding.status != "wrong", default=None)

    @property
    def has_slips(self) -> bool:
        return any(finding.is_slip for finding in self.findings)

    def overrule(self, finding: Finding) -> None:
        """Put this in place of all that was found on its cell."""
        earlier = self.findings if finding.place in self.checked else []
        same = [at for at, f in enumerate(earlier) if f.place == finding.place and not f.whole_table]
        for at in reversed(same):
            del self.findings[at]
        self.findings.insert(same[0] if same else len(self.findings), finding)
        self.checked.add(finding.place)

    def skip(self, figures: Iterable[Figure | None], reason: Reason) -> None:
        self.skipped.update((figure.place, reason) for figure in figures if figure)

    def note(self, key: str, **details: object) -> None:
        message = Message(f"audit.note_{key}", **details)
        self.notes.setdefault(repr(message), message)

    def new_page(self) -> "Ledger":
        """For the findings on one column, which count only once the column as a whole bears them out."""
        # The first finding tells the checks that earlier cells may hide digits.
        return Ledger(self.findings[:1], rates=self.rates, skipped=self.skipped)

    def file_unless_misread(self, page: "Ledger", column: list[Figure], is_sure: bool = True) -> bool:
        new = page.findings[len(self.findings[:1]) :]
        if is_misread(column, new, is_sure, self.skipped):
            self.skip(column, "misread")
            return False
        self.findings += [f for f in new if f.whole_table or f.place not in self.checked]
        self.checked |= page.checked
        self.notes |= page.notes
        return True


def is_misread(
    column: list[Figure], findings: list[Finding], is_sure: bool, unchecked: Iterable[Place] = ()
) -> bool:
    """If much of a column is far off, and no one slip explains that, it was taken for the wrong thing.

    Where the reading is only a guess, one cell may be accused, and only if half are right.
    A column that starts right, for long or to many digits, is what it was taken for, whatever follows.
    """
    wrongs = [f for f in findings if f.status == "wrong"]
    sized = (f for f in wrongs if f.typed is not None and f.expected is not None)
    far = {f.place for f in sized if not math.isclose(f.typed or 0, f.expected or 0, rel_tol=_FAR)}
    off = {f.place for f in findings if f.is_slip}.union(unchecked)
    counted = [figure for figure in column if figure.value or figure.place in far]
    start = {figure.value for figure in itertools.takewhile(lambda f: f.place not in off, counted)}
    proofs = sum(value > _BEYOND_CHANCE * last_digit(value) for value in start)
    if proofs >= (1 if is_sure else _A_PATTERN) or len(start) > LONG_START:
        return False
    if sum(figure.place in far for figure in counted) >= max(_A_PATTERN, _MISREAD * len(counted)):
        return True
    right = {figure.value for figure in column if figure.place not in off and figure.digits > 1}
    most_wrong = 1 if len(right) >= max(_A_PATTERN, len({f.value for f in counted}) / 2) else 0
    return not is_sure and len(wrongs) > most_wrong
