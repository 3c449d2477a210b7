"""The largest input that is accepted. Each limit stands well above real use."""

MAX_UNITS = 5_000
MAX_LOAD_VALUES = 2_000_000
MAX_TABLE_ROWS = 20_000_000
MAX_ENUMERATED_UNITS = 16
MAX_SHEET_ROWS = 1_048_576
MAX_SHEET_COLUMNS = 16_384
