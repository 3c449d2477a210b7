"""The checks that every host shares, and the wording of doctor's report. Nothing here imports numpy."""

import platform
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

from lolp_xl.hosts.results import Check, Status, finding
from lolp_xl.hosts.trial import trial
from lolp_xl.messages import text
from lolp_xl.version import __version__

_LIBRARIES = ("numpy", "pandas", "babel", "python_calamine", "olefile", "xlsxwriter", "pyopenvba", "xlwings")

# os._exit skips xlwings' exit handler, which on Windows ends every Excel that shows no workbook.
_TRIAL = """
import importlib, json, os, sys, traceback
sys.path.append(sys.argv[1])
try:
    for library in sys.argv[2:]:
        print(json.dumps({"library": library}), flush=True)
        importlib.import_module(library)
    from lolp_xl import LOLP
    # Two 100 MW units with FOR 0.1 fail a 150 MW load unless both run: 1 - 0.9 * 0.9.
    lolp = LOLP([["capacity", "FOR"], [100, 0.1], [100, 0.1]], [["load"], *[[150]] * 365])
    if not abs(lolp - 0.19) < 1e-12:
        raise ValueError(f"LOLP is {lolp}, not 0.19")
    print(json.dumps({"calculated": True}), flush=True)
except Exception:
    traceback.print_exc()
    sys.stderr.flush()
os._exit(0)
"""


def python_checks() -> list[Check]:
    running = finding(
        "ok", "python", version=__version__, python=platform.python_version(), path=sys.executable
    )
    steps = trial(sys.executable, "-c", _TRIAL, str(Path(__file__).parents[2]), *_LIBRARIES, "lolp_xl")
    if "calculated" in steps:
        return [running, finding("ok", "calculates")]
    library = steps.get("library", "Python")
    return [running, finding("problem", "library_broken", library=library, detail=steps["failure"])]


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
