"""A real LibreOffice Calc without a window, with a private profile and the add-in installed.

    def test_rate(calc):                      # the fixture; it also gives the test the marker `calc`
        with calc.open() as book:
            book.put("A1", [[1, 3]])
            book.type("C1", "=FORATE(A1,B1)")
            assert book.value("C1") == 0.25

Outside pytest: `with started() as calc`.
An address is `Sheet!A1:B2`, a defined name, or `A1` on the first sheet.
"""

import contextlib
import itertools
import os
import pickle
import subprocess
import sys
import tempfile
from datetime import date, datetime, time, timedelta
from pathlib import Path

import pytest

from lolp_xl.hosts.calc import office as offices
from lolp_xl.hosts.calc.shim import link

FILTERS = {".xlsx": "Calc MS Excel 2007 XML", ".xlsm": "Calc MS Excel 2007 VBA XML", ".xls": "MS Excel 97"}
FILTERS |= {".ods": "calc8", ".pdf": "calc_pdf_Export"}


def usable_office():
    """LibreOffice, or a skip; in CI, a failure."""
    office = offices.find_office()
    if office and office.version >= offices.OLDEST_VERSION and office.runs_python:
        return office
    reason = "needs LibreOffice Calc 25.2 or later, with python3-uno"
    return pytest.fail(reason) if os.environ.get("CI", "").lower() in ("true", "1") else pytest.skip(reason)


def private_environment(folder):
    """The variables under which LibreOffice, and `lolp install`, use a profile in this folder."""
    english = {"LANGUAGE": "en", "LC_ALL": "C.UTF-8"}
    return {**os.environ, **english, "UserInstallation": Path(folder, "profile").as_uri()}


def _for_calc(cell):
    if isinstance(cell, date):
        moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        return (moment - datetime(1899, 12, 30)) / timedelta(days=1)
    return "" if cell is None else cell if isinstance(cell, str) else float(cell)


class Book:
    """An open document. A blank is read as "", an error as its text, a date as its serial number."""

    def __init__(self, calc, key):
        self._ask = lambda method, *arguments: calc.ask(method, key, *arguments)

    def __enter__(self):
        return self

    def __exit__(self, *failure):
        self.close()

    def close(self):
        self._ask("close")

    def sheets(self):
        return self._ask("sheets")

    def add_sheet(self, name):
        self._ask("add_sheet", name)

    def values(self, address):
        return self._ask("get", address)

    def value(self, address):
        return self.values(address)[0][0]

    def sheet(self, name):
        """All rows of a sheet, from A1."""
        return self.values(self._ask("used", name))

    def shown(self, address):
        """The cell's text, in its number format."""
        return self._ask("shown", address)

    def formula(self, address):
        return self._ask("formula", address)

    def errors(self):
        """The ranges, on all sheets, whose formulas give an error value."""
        return self._ask("errors")

    def put(self, address, rows):
        """Paste one value, or rows of values, from this cell on. None clears a cell; text stays text."""
        rows = rows if isinstance(rows, list) else [[rows]]
        width = max(map(len, rows))
        self._ask("put", address, [[*map(_for_calc, row), *[""] * (width - len(row))] for row in rows])

    def clear(self, address):
        self._ask("clear", address)

    def type(self, address, text):
        """Type into a cell and press Enter; into a range, Ctrl+Shift+Enter. Another sheet is `Units.A1`."""
        self._ask("type", address, text)

    def explain(self, address):
        """What LOLP > Explain error says of this cell."""
        return self._ask("explain", address)

    def menu(self):
        """The titles of the LOLP menu."""
        return self._ask("menu")

    def choose(self, title):
        """An entry of the LOLP menu, with every dialog cancelled. Gives the words of its last box."""
        return self._ask("choose", title)

    def press(self, entry, *answers):
        """What "new_study", "send" or "take_back" asks, tells and opens, given these answers in turn."""
        return self._ask("press", entry, answers)

    def recalculate(self, everything=True):
        """Ctrl+Shift+F9, or else only what an edit has touched. Reading a cell also brings it up to date."""
        self._ask("recalculate", everything)

    def save(self, path):
        """A copy, in the format of the suffix: .xlsx, .xlsm, .xls, .ods or .pdf."""
        self._ask("store", Path(path).resolve().as_uri(), FILTERS[Path(path).suffix])
        return Path(path)

    def pictures(self, folder, dots_per_inch=80, last_page=60):
        """A PNG for each printed page. Needs pdftoppm."""
        Path(folder).mkdir(parents=True, exist_ok=True)
        pdf = self.save(Path(folder, "pages.pdf"))
        command = [
            "pdftoppm",
            "-png",
            "-r",
            str(dots_per_inch),
            "-l",
            str(last_page),
            pdf,
            Path(folder, "page"),
        ]
        subprocess.run(command, check=True)
        return sorted(Path(folder).glob("page-*.png"))

    def run(self, code):
        """Run Python beside UNO, with `book` the document. Gives the plain value named `result`."""
        return self._ask("run", code)


class Calc:
    def __init__(self, office, environment):
        headless = Path(link.__file__).with_name("headless.py")
        command = [office.python, "-I", Path(__file__).with_name("calc_driver.py"), headless, office.soffice]
        self._driver = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment
        )
        self._keys = itertools.count()

    def __enter__(self):
        return self

    def __exit__(self, *failure):
        self._driver.communicate(timeout=120)

    def ask(self, method, *arguments):
        link.send(self._driver.stdin, (method, arguments))
        succeeded, reply = pickle.load(self._driver.stdout)
        if not succeeded:
            raise RuntimeError(reply)
        return reply

    def worker_id(self):
        """The process that answers this Calc's calls: the youngest of its line. Linux only."""
        process = self._driver.pid
        while children := " ".join(
            map(Path.read_text, Path(f"/proc/{process}/task").glob("*/children"))
        ).split():
            process = int(children[-1])
        assert link.WORKER in Path(f"/proc/{process}/cmdline").read_text()
        return process

    def open(self, path=None, recalculate=True):
        """A file, or a new document. Without `recalculate` it may show the values that the file carries."""
        key = next(self._keys)
        self.ask("open", key, Path(path).resolve().as_uri() if path else "private:factory/scalc")
        book = Book(self, key)
        if path and recalculate:
            book.recalculate()
        return book


@contextlib.contextmanager
def started(add_in=True):
    """A Calc of its own; several can run at once."""
    office = usable_office()
    with tempfile.TemporaryDirectory() as folder:
        environment = private_environment(folder)
        if add_in:
            install = "from lolp_xl.hosts import calc; calc.install()"
            subprocess.run([sys.executable, "-c", install], env=environment, check=True)
        with Calc(office, environment) as calc:
            yield calc


@pytest.fixture(scope="session")
def calc():
    with started() as session:
        yield session


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "calc" in item.fixturenames:
            item.add_marker(pytest.mark.calc)
