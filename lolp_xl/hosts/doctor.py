"""The checks that every host shares, and the wording of doctor's report. Nothing here imports numpy."""

import json
import platform
import subprocess
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

from lolp_xl.hosts.results import Check, Status, finding, last_line
from lolp_xl.messages import text
from lolp_xl.version import __version__

_LIBRARIES = ("numpy", "pandas", "babel", "python_calamine", "openpyxl", "xlsxwriter", "pyopenvba", "xlwings")
_SECONDS = 180

# In a process of its own, as a broken library can crash the one that imports it. It announces each step.
# os._exit skips xlwings' exit handler, which on Windows ends every Excel that shows no workbook.
_TRIAL = """
import importlib, json, os, sys, traceback
sys.path.append(sys.argv[1])
try:
    for library in sys.argv[2:]:
        print(json.dumps(library), flush=True)
        importlib.import_module(library)
    from lolp_xl import LOLP
    # Two 100 MW units with FOR 0.1 fail a 150 MW load unless both run: 1 - 0.9 * 0.9.
    lolp = LOLP([["capacity", "FOR"], [100, 0.1], [100, 0.1]], [["load"], *[[150]] * 365])
    if not abs(lolp - 0.19) < 1e-12:
        raise ValueError(f"LOLP is {lolp}, not 0.19")
except Exception:
    traceback.print_exc()
    sys.stderr.flush()
    os._exit(1)
os._exit(0)
"""


def python_checks() -> list[Check]:
    running = finding(
        "ok", "python", version=__version__, python=platform.python_version(), path=sys.executable
    )
    command = [sys.executable, "-P", "-c", _TRIAL, str(Path(__file__).parents[2]), *_LIBRARIES, "lolp_xl"]
    try:
        ran = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, timeout=_SECONDS, check=False
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return [running, finding("problem", "library_broken", library="Python", detail=str(error))]
    if ran.returncode == 0:
        return [running, finding("ok", "calculates")]
    started = [json.loads(line) for line in ran.stdout.splitlines() if line.startswith(b'"')]
    detail = last_line(ran.stderr) or f"exit {ran.returncode}"
    return [running, finding("problem", "library_broken", library=["Python", *started][-1], detail=detail)]


def problems_in(sections: Mapping[str, list[Check]]) -> int:
    return sum(check.status == "problem" for checks in sections.values() for check in checks)


def report(sections: Mapping[str, list[Check]]) -> Iterator[tuple[str, Status | None]]:
    """Each line, with the status that may colour it. The words tell the status too."""
    for title, checks in sections.items():
        yield title, None
        for check in checks:
            yield f"  {text(f'doctor.status_{check.status}'):<8} {check.finding}", check.status
            if check.cure:
                yield f"  {'':<8} {check.cure}", None
        yield "", None
    count = problems_in(sections)
    yield (text("doctor.problems", count=count), "problem") if count else (text("doctor.no_problems"), "ok")
