"""Some rows out of many, without the gaps between them. Excel 2016 has no FILTER."""

from collections.abc import Mapping, Sequence

from lolp_xl.workbooks.common.book import Live, from_to
from lolp_xl.workbooks.template.helper_sheet import HelperSheet
from lolp_xl.workbooks.template.ranges import Condition

Record = Mapping[str, Live]


class Listing:
    def __init__(
        self, helper: HelperSheet, label: str, rows: Sequence[Record], is_listed: Sequence[Condition]
    ) -> None:
        self._listed = [row for row, condition in zip(rows, is_listed, strict=True) if condition.holds]
        self._columns = {key: helper.column(label, [row[key] for row in rows]) for key in rows[0]}
        counts = helper.running(label, [condition.pick(1, 0) for condition in is_listed], "+")
        self._counts = from_to(counts[0], counts[-1])
        self.count = counts[-1]

    def nth(self, number: Live) -> Record:
        """Counted from 1. Blank past the last."""
        assert isinstance(number.value, int)
        row = self._listed[number.value - 1] if 0 < number.value <= len(self._listed) else None
        # With IFERROR around the MATCH, Calc can keep an old blank.
        return {
            key: Live(
                f'IF({number}>{self.count},"",INDEX({column},MATCH({number},{self._counts},0))&"")',
                row[key].value if row else "",
            )
            for key, column in self._columns.items()
        }
