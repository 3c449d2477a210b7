"""What a new workbook keeps of the user's own, and what it loses."""

from collections import Counter, defaultdict

from lolp_xl.audit.places import Place, address_between, rectangles
from lolp_xl.messages import Message
from lolp_xl.workbooks.kept.sheet_xml import At

_MOST_RANGES = 12  # in one sentence


class Account:
    def __init__(self) -> None:
        self.sheets: list[str] = []
        self.counts: Counter[str] = Counter()  # by the catalogue's key
        self.remarks: list[Message] = []
        self._losses: dict[str, Message] = {}
        self._formulas: dict[tuple[str, str], dict[Place, Message]] = defaultdict(dict)

    def lose(self, key: str, **facts: object) -> None:
        loss = Message(f"kept.{key}", **facts)
        self._losses[repr(loss)] = loss

    def lose_formula(self, sheet: str, at: At, reason: Message) -> None:
        self._formulas[sheet, reason.key][Place(sheet, *at)] = reason

    def losses(self) -> list[Message]:
        formulas = [_lost_formulas(sheet, cells) for (sheet, _), cells in self._formulas.items()]
        return [*formulas, *self._losses.values()]

    def messages(self) -> list[Message]:
        kept = [Message("kept.sheets", names=self.sheets)] if self.sheets else []
        kept += [Message(f"kept.{key}", count=count) for key, count in self.counts.items()]
        summary = [Message("kept.summary", things=kept)] if kept else []
        return [*summary, *self.remarks, *(Message("kept.left", thing=loss) for loss in self.losses())]


def _lost_formulas(sheet: str, reasons: dict[Place, Message]) -> Message:
    ranges = [address_between(first, last) for first, last, _ in rectangles(dict.fromkeys(reasons, True))]
    cells: object = ranges
    if len(ranges) > _MOST_RANGES:
        cells = Message("planning.and_more", names=ranges[:_MOST_RANGES], count=len(ranges) - _MOST_RANGES)
    return Message("kept.lost_formula", sheet=sheet, cells=cells, reason=reasons[min(reasons)])
