"""Why a cell is not the right value. The words for each cause are in catalogues/causes.toml."""

from enum import StrEnum
from typing import Literal

from lolp_xl.messages import Message

Status = Literal["wrong", "carried", "method", "convention", "rounded"]
STATUSES: tuple[Status, ...] = ("wrong", "carried", "method", "convention", "rounded")
"""From the gravest to the mildest."""


class Cause(StrEnum):
    """A stable key, and the status that it gives a cell if that is not `wrong`."""

    status: Status

    def __new__(cls, key: str, status: Status = "wrong") -> "Cause":
        cause = str.__new__(cls, key)
        cause._value_, cause.status = key, status
        return cause

    def message(self, **details: object) -> Message:
        return Message(f"causes.{self}", **details)

    @property
    def label(self) -> Message:
        return Message(f"causes.{self}_label")

    @property
    def is_vague(self) -> bool:
        """Whether it says only that a cell is off, and not how it came to be."""
        return self in (Cause.UNKNOWN, Cause.T_MISCOUNTED, Cause.ERROR_VALUE)

    EARLIER_SLIP = "earlier_slip", "carried"
    ROUNDING = "rounding", "rounded"
    # Any cell
    UNKNOWN = "unknown"
    SLIPPED_DECIMAL = "slipped_decimal"
    SWAPPED_DIGITS = "swapped_digits"
    SIGN = "sign"
    ERROR_VALUE = "error_value"
    OTHER_NUMBER = "other_number"
    ARITHMETIC = "arithmetic"
    MISPRINT = "misprint"
    WRONG_SUM = "wrong_sum"
    # Formulas
    REFERENCE_SLID = "reference_slid"
    MISSING_DOLLAR = "missing_dollar"
    RANGE_SHORT = "range_short"
    RANGE_LONG = "range_long"
    TYPED_OVER = "typed_over"
    STALE_COPY = "stale_copy"
    NOT_RECALCULATED = "not_recalculated"
    LOOKUP_ONE_OFF = "lookup_one_off"
    OTHER_FORMULA = "other_formula"
    OTHER_OPERATOR = "other_operator"
    OTHER_CONSTANT = "other_constant"
    EXTRA_TERM = "extra_term"
    MISSING_FACTOR = "missing_factor"
    COMPLEMENT = "complement"
    # Inputs
    UNIT_LEFT_OUT = "unit_left_out"
    COPIED_WRONGLY = "copied_wrongly"
    OTHER_YEAR = "other_year"
    DIFFERS_FROM_UNITS = "differs_from_units"
    INSTALLED_CAPACITY = "installed_capacity", "convention"
    NET_CAPACITY = "net_capacity", "convention"
    OTHER_CAPACITY = "other_capacity", "convention"
    # FOR
    FOR_AND_AVAILABILITY_SWAPPED = "for_and_availability_swapped"
    OUTAGE_OVER_SERVICE = "outage_over_service"
    MINUTES_AS_HOURS = "minutes_as_hours"
    BASE_24H = "base_24h", "method"
    PERIOD_HOURS = "period_hours", "convention"
    # Capacities
    KW_FOR_MW = "kw_for_mw"
    OUTAGE_AND_AVAILABLE_SWAPPED = "outage_and_available_swapped"
    STATE_FLAG = "state_flag"
    # Probabilities
    STATE_MISSING = "state_missing"
    STATE_TWICE = "state_twice"
    IMPOSSIBLE_STATE = "impossible_state"
    NOT_MERGED = "not_merged"
    COMBINATION_MISSING = "combination_missing"
    COMBINATION_TWICE = "combination_twice"
    SLIPPED_DECIMAL_IN_FOR = "slipped_decimal_in_for"
    OTHER_RATE = "other_rate"
    CUT_OFF = "cut_off", "convention"
    NOT_ONE = "not_one"
    # Cumulative probabilities
    CUMULATIVE_SHIFTED = "cumulative_shifted"
    CUMULATIVE_WRONG_END = "cumulative_wrong_end"
    CUMULATIVE_RISES = "cumulative_rises"
    CUMULATIVE_UNSORTED = "cumulative_unsorted"
    INDIVIDUAL_FOR_CUMULATIVE = "individual_for_cumulative"
    CUMULATIVE_NOT_MERGED = "cumulative_not_merged", "method"
    # t
    T_MISCOUNTED = "t_miscounted"
    T_FALLS = "t_falls"
    T_BELOW_CAPACITY = "t_below_capacity"
    T_FROM_OUTAGE = "t_from_outage"
    TIES = "ties", "convention"
    TIES_NOT_COUNTED = "ties_not_counted", "convention"
    BASIS = "basis", "convention"
    POLYNOMIAL_CURVE = "polynomial_curve", "convention"
    WEIGHTS = "weights", "convention"
    YEAR_LENGTH = "year_length", "convention"
    WHOLE_YEAR = "whole_year", "convention"
    # Results
    ROW_LEFT_OUT = "row_left_out"
    ROW_ADDED_TWICE = "row_added_twice"
    MIXED_PRODUCTS = "mixed_products"
    PROBABILITY_AS_DAYS = "probability_as_days"
    HOURS_AS_DAYS = "hours_as_days"
    WRONG_UNIT = "wrong_unit"
    WRONG_VERDICT = "wrong_verdict"
    CUMULATIVE_TIMES_T = "cumulative_times_t", "method"
    INDIVIDUAL_TIMES_T = "individual_times_t", "convention"
    RISE_IN_T = "rise_in_t", "convention"
    # Cumulants
    WRONG_TAIL = "wrong_tail"
    POLYNOMIAL_CUT_SHORT = "polynomial_cut_short"
    FACTORIAL_WITHOUT_BRACKETS = "factorial_without_brackets"
    FACTORIAL_LEFT_OUT = "factorial_left_out"
