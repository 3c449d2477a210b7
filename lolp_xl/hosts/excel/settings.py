"""The settings file that xlwings' VBA reads before it starts Python."""

import csv
import io

from lolp_xl.hosts.excel.profile import Profile

INTERPRETER = "INTERPRETER_WIN"


def read_settings(profile: Profile) -> dict[str, str]:
    try:
        lines = profile.settings.read_text(profile.code_page, errors="replace").splitlines()
        return {row[0].upper(): row[1] for row in csv.reader(lines) if len(row) == 2}
    except (OSError, csv.Error):
        return {}


def settings_bytes(profile: Profile) -> bytes:
    """Our settings, and any others that the user has added, as VBA's `Input #` reads them."""
    settings = read_settings(profile) | {
        INTERPRETER: str(profile.python),
        "ADD_WORKBOOK_TO_PYTHONPATH": "false",
        # Left empty, it would put Excel's current folder, and any .py file there, before Python's libraries.
        "PYTHONPATH": str(profile.folder),
    }
    lines = io.StringIO()
    csv.writer(lines, quoting=csv.QUOTE_ALL, lineterminator="\r\n").writerows(settings.items())
    return lines.getvalue().encode(profile.code_page, errors="replace")
