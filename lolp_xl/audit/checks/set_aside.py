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
    used = set(ledger.inputs)
    for strip in (strip for strip in strips.upright if strip.heading and len(strip) > 1):
        meaning = strip.listed_as
        beside = strips.beside(strip, _TABLE_WIDTH)
        level = [other for other in beside if other.rows == strip.rows]
        is_of_units = meaning.endswith(("capacity", "count", "name"))
        is_in_a_table = any(other.meaning in CHANCES and other.places[0] in ledger.checked for other in level)
        is_in_the_list = any(other.places[0] in used for other in beside)
        is_working = (
            strip.meaning in (*CHANCES, "outage", "available", "contribution")
            or meaning == "availability"
            or (meaning == "total_capacity" and is_in_the_list)
            or (strip in fitted and not vocabulary.LOAD_WORDS.search(strip.heading))
            or (is_of_units and (is_in_a_table or not are_units_sure))
        )
        is_raw = (meaning.endswith(_DATA) and strip.meaning != "t") or meaning == "outage_time"
        if not is_working and (is_raw or any(other.places[0] in ledger.inputs for other in level)):
            unknown = (p for p in strip.places if p not in ledger.skipped and p not in ledger.claimed)
            ledger.inputs.update(filter(ledger.is_open, unknown))
