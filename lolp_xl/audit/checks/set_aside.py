"""Numbers that need no check: labels, and raw data that nothing is worked out from."""

from collections.abc import Container

from lolp_xl.audit.ledger import Ledger
from lolp_xl.audit.read import vocabulary
from lolp_xl.audit.read.strips import Strip, Strips
from lolp_xl.audit.recognise.tables import CHANCES

_DATA = ("capacity", "time", "count", "mttf", "mttr", "_rate")  # how the meanings of raw data end
_TABLE_WIDTH = 12


def set_aside_labels(strips: Strips, ledger: Ledger) -> None:
    """Row numbers, years, and the numbers that head a table's columns."""
    for strip in strips.all:
        is_a_heading = strip.sheet.is_turned and strip.is_consecutive and len(strip) > 2
        if strip.is_row_numbers or is_a_heading or vocabulary.ROW_LABELS.match(strip.heading):
            is_whole = (figure for figure in strip.figures if not figure.value % 1)
            ledger.skip(
                (f for f in is_whole if f.place not in ledger.checked and f.place not in ledger.claimed),
                "label",
            )


def set_aside_data(strips: Strips, fitted: Container[Strip], are_units_sure: bool, ledger: Ledger) -> None:
    """Columns of raw data that no case uses, and any other column of the unit list or of the load's table.

    Where the units are a guess, a column of capacities or counts may be what the author really used.
    """
    for strip in strips.all:
        meaning = strip.listed_as
        if meaning.endswith(("capacity", "count")) and not are_units_sure:
            continue
        is_working = (
            strip.meaning in (*CHANCES, "outage", "available", "contribution")
            or meaning == "availability"
            or (strip in fitted and not vocabulary.LOAD_WORDS.search(strip.heading))
        )
        is_beside = any(
            o.rows == strip.rows and o.places[0] in ledger.inputs for o in strips.beside(strip, _TABLE_WIDTH)
        )
        is_raw = (meaning.endswith(_DATA) and strip.meaning != "t") or meaning == "outage_time"
        if (
            strip.heading
            and len(strip) > 1
            and not is_working
            and (is_raw or is_beside)
            and not strip.sheet.is_turned
        ):
            ledger.inputs.update(
                p
                for p in strip.places
                if ledger.is_open(p) and p not in ledger.skipped and p not in ledger.claimed
            )
