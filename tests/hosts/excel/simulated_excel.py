"""pyOpenVBA's model of Excel and its VBA interpreter, with our add-in installed in a made-up profile.

The add-in's own VBA runs, and xlwings' VBA and Python. Only the DLL between those two is replaced, with the
few VBA statements and Excel members that the interpreter lacks. conftest.py gives it its own process.
"""

import copyreg
import csv
import io
import re
import stat
from datetime import datetime, timedelta
from pathlib import Path

from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication, _model
from pyopenvba.apps.excel._bridge import ExcelBridge
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, method
from pyopenvba.interpreter._runtime import Interpreter
from pyopenvba.interpreter._values import EMPTY, MISSING, NOTHING, VBAErrorValue, VBAInt, error

from lolp_xl.hosts.excel.installation import install_into
from lolp_xl.messages import speaking
from lolp_xl.workbooks.vba import events_source, forwarding_source
from tests.hosts.excel.com import Dispatched, PythonServer, to_python
from tests.hosts.excel.made_up_windows import made_up_profile
from tests.samples import ROOT

copyreg.pickle(VBARuntimeError, lambda failure: (RuntimeError, (str(failure),)))  # so that a test can show it

_MACROS_ON, _MACROS_OFF = 1, 3  # Application.AutomationSecurity; Excel starts with the first
_SECOND_BUTTON = 256  # vbDefaultButton2
_FOLDER_PICKER = 4  # MsoFileDialogType

# What the interpreter cannot do in xlwings' VBA: call a DLL, read a file, skip a directive's comment, and
# compare "False" with True.
_LACKING = {
    r"^.*Declare .*": "",
    r"(?s)^Function GetConfigFromFile.*?^End Function": "",
    r"^( *#.*?) '.*": r"\1",
    r", False\) = True": ', False) = "True"',
}
_IN_PLACE_OF_THE_DLL = """
Function XLPyDLLActivateAuto(ByRef result As Variant, ByVal line As String, ByVal mode As Long) As Long
    result = WhyNotStarted(line)
    If result = "" Then Set result = CreateObject("xlwings") Else XLPyDLLActivateAuto = 1
End Function
Function GetConfigFromFile(file As String, key As String, Optional value As String) As Boolean
    value = SettingIn(file, key)
    GetConfigFromFile = value <> ""
End Function
"""


def _on_windows(path):
    return "C:" + str(path).replace("/", "\\")


def _here(path):
    return Path(path.removeprefix("C:").replace("\\", "/"))


def add_member(kind, name, getter, setter=None, parameters=()):
    kind._vba_members[name.lower()] = MemberSpec(name, "method", getter, setter, parameters=parameters)


class _Shell(VBAObject):
    def __init__(self, events):
        self.events = events

    @method
    def ExpandEnvironmentStrings(self, text):
        return text

    @method
    def ShellExecute(self, file):
        self.events.append(("show", _here(file)))


def stand_in(**members):
    """An object that the model lacks. Each member gives its value, whatever the arguments."""
    kind = type("StandIn", (VBAObject,), {})
    kind._vba_members = {}
    for name, value in members.items():
        add_member(kind, name, lambda *_, value=value: value, parameters=("Index",))
    return kind()


def saved_forwarders():
    """The VBA of a study that the first release wrote."""
    with ExcelFile(ROOT / "tests/workbooks/template/format-1.xlsm") as study:
        return study.vba_modules()["LolpFunctions"]


class SimulatedExcel:
    """`route` is "addin" (any workbook), "template" or "format 1" (forwarders), or "stock" (xlwings')."""

    def __init__(self, folder, route="addin", language="en"):
        self.profile = made_up_profile(folder)
        with speaking(language):
            install_into(self.profile)
        self.log, self.answers, self.start_failure, self.caller = [], [], "", VBAErrorValue(2023)
        self.security, self.open_failure = VBAInt(_MACROS_ON), ""
        self.has_toolbar, self.start_seconds, self.longest_array = True, 0, None
        Dispatched.is_calculated = True
        self.entered = {}
        self.excel = ExcelApplication()
        self.application = self.excel.application
        self.addin_book = self.excel.add_workbook()
        self.addin_book.name, self.addin_book.path = (
            self.profile.addin.name,
            _on_windows(self.profile.addin.parent),
        )
        self.application._this_workbook = self.addin_book
        self.excel.add_workbook()
        self._supply_members()
        self._load_addin(route)
        self.formulas = self.excel.interpreter
        if route in ("template", "format 1"):
            self.formulas = Interpreter(ExcelBridge(self.application))
            self.formulas.add_module(
                forwarding_source() if route == "template" else saved_forwarders(), name="Forwarders"
            )

    def _load_addin(self, route):
        with ExcelFile(self.profile.addin) as addin:
            modules = addin.vba_modules()
        for lacking, instead in _LACKING.items():
            modules["xlwings"] = re.sub(lacking, instead, modules["xlwings"], flags=re.M)
        modules["xlwings"] += _IN_PLACE_OF_THE_DLL
        modules["ThisWorkbook"] = modules["ThisWorkbook"].replace("WithEvents ", "")  # start_up raises them
        if route == "stock":
            modules = {"xlwings": modules["xlwings"], "xlwings_udfs": self.stock_wrappers()}
        for name, source in modules.items():
            kind = "document" if name in ("ThisWorkbook", "Sheet1") else "standard"
            self.excel.add_module(source, name=name, kind=kind)

    def _supply_members(self):
        def noted(event, answer=lambda *_: EMPTY):
            def call(_, *arguments):
                self.log.append((event, *(to_python(one) for one in arguments if one is not MISSING)))
                return answer(*arguments)

            return call

        def next_answer(*_):
            answer = self.answers.pop(0)
            return self._range(answer["range"]) if isinstance(answer, dict) else answer

        def run(_, macro, *arguments):
            file, _, name = macro.partition("!")
            assert file == "'lolp_xl.xlam'"
            answer = self.excel.interpreter.run(name, arguments)
            if self.longest_array and getattr(answer, "bounds", [(0, 0)])[0][1] >= self.longest_array:
                raise error(13)
            return answer

        def attributes(path):
            if not _here(path).exists():
                raise error(53)
            return VBAInt(16 * stat.S_ISDIR(_here(path).stat().st_mode))

        def setting(file, key):
            value = dict(csv.reader(_here(file).read_text("cp1252").splitlines())).get(key, "")
            return _on_windows(value) if value.startswith("/") else value

        def start(line):
            self.log.append(("start", line))
            if self.start_seconds:
                self.now += timedelta(seconds=self.start_seconds)
                self.excel.freeze_clock(self.now)
            return self.start_failure

        def toolbar(*_):
            return stand_in(Controls=stand_in(Enabled=self.has_toolbar))

        def describe(*_):
            if self.needs_visible_addin and self.addin_book.is_addin:
                raise error(1004, "Cannot edit a macro on a hidden workbook.")
            return EMPTY

        def opened(_, path, links=MISSING):
            self.log.append(("open" if self.security == _MACROS_ON else "open without macros", path))
            assert self.security == _MACROS_ON or (self.security, links) == (_MACROS_OFF, 0)
            if self.open_failure:
                raise error(1004, self.open_failure)
            return EMPTY

        def folder_picker(_, kind):
            assert kind == _FOLDER_PICKER
            folder = self.answers.pop(0)
            picker = stand_in(Show=VBAInt(-1 if folder else 0), SelectedItems=stand_in(Item=folder))
            add_member(type(picker), "Title", None, noted("pick folder"))
            return picker

        excel, book = _model.Application, _model.Workbook
        self.addin_book.is_addin, self.needs_visible_addin = True, False
        _model.Range.bounded = lambda cells: cells.first  # the model would leave out trailing blanks
        add_member(excel, "Caller", lambda _: self.caller)
        add_member(excel, "CommandBars", toolbar, parameters=("Index",))
        add_member(excel, "Hwnd", lambda _: 1)
        add_member(excel, "Cursor", None, lambda _, value: None)
        add_member(excel, "InputBox", noted("ask", next_answer), parameters=("Prompt", "Title", "Type"))
        add_member(excel, "GetSaveAsFilename", noted("save as", next_answer), parameters=tuple("abcd"))
        add_member(excel, "GetOpenFilename", noted("pick file", next_answer), parameters=tuple("abc"))
        add_member(excel, "FileDialog", folder_picker, parameters=("FileDialogType",))
        names = ("Macro", "Description", "Category", "ArgumentDescriptions")
        add_member(excel, "MacroOptions", noted("describe", describe), parameters=names)
        excel._vba_members["run"] = MemberSpec("Run", "method", run, varargs=True)
        add_member(_model.Range, "Calculate", self._calculate)
        add_member(_model.Range, "DirectPrecedents", self._precedents)
        add_member(book, "Date1904", lambda book: getattr(book, "date1904", False))
        add_member(book, "IsAddin", None, lambda book, value: setattr(book, "is_addin", value))
        add_member(book, "SaveCopyAs", self._save_copy, parameters=("Filename",))
        add_member(_model.Workbooks, "Open", opened, parameters=("Filename", "UpdateLinks"))
        add_member(
            excel, "AutomationSecurity", lambda _: self.security, lambda _, to: setattr(self, "security", to)
        )

        statements = {
            "environ": lambda name: {"USERPROFILE": _on_windows(self.profile.home)}[name],
            "getattr": attributes,
            "loadlibrary": lambda path: VBAInt(_here(path).is_file()),
            "shell": lambda line, _: self.log.append(("shell", line)),
            "msgbox": lambda words, style, _: self._message(words, style),
            "createobject": lambda name: PythonServer() if name == "xlwings" else _Shell(self.log),
            "whynotstarted": start,
            "settingin": setting,
        }
        self.excel.interpreter._intrinsics = self.excel.interpreter._intrinsics | {
            name: lambda _, arguments, named, work=work: work(*arguments) for name, work in statements.items()
        }

    def _message(self, words, style):
        self.log.append(("message", words))
        self.box_style = style
        return VBAInt({"yes": 6, "no": 7, "cancel": 2}[self.answers.pop(0)] if style & 7 else 1)

    def default_answer(self):
        """What Enter would have answered to the last box."""
        return "no" if self.box_style & _SECOND_BUTTON else "yes"

    def _save_copy(self, book, path):
        name, folder = book.name, book.path
        self.excel.save(path, workbook=book)
        book.name, book.path = name, folder
        return EMPTY

    def _range(self, address):
        return self.application.vba_get("Range", [address])

    def stock_wrappers(self):
        """What xlwings' Import Functions button writes."""
        from xlwings.udfs import generate_vba_wrapper

        from lolp_xl import udfs

        source = io.StringIO()
        generate_vba_wrapper("lolp_xl.udfs", udfs, source, to_python(self.excel.workbook))
        return '#Const App = "Microsoft Excel"\n' + source.getvalue()

    def put(self, corner, rows):
        """A whole number in `rows` is an error cell, by its number in VBA."""
        top_left = self._range(corner)
        for row, cells in enumerate(rows, 1):
            for column, cell in enumerate(cells, 1):
                if cell is not None:
                    target = top_left.vba_get("Cells", [row, column])
                    target.vba_set("Value2", VBAErrorValue(cell) if type(cell) is int else cell)

    def vba(self, *statements):
        self.formulas.add_module("\n".join(["Sub Typed()", *statements, "End Sub"]), name="Typed")
        self.formulas.run("Typed")

    def formula(self, call, cells="Z1"):
        """As `LOLE([A1:C3], [E1:E9], "exact")`, which is VBA for the formula's own words."""
        self.caller = self._range(cells)
        self.formulas.add_module(f"Function Entered()\nEntered = {call}\nEnd Function", name="Entered")
        value = to_python(self.formulas.run("Entered"))
        return (
            [list(row) if isinstance(row, tuple) else row for row in value] if type(value) is tuple else value
        )

    def enter(self, cell, call):
        """A formula that stays in its cell: the model itself cannot call VBA from one."""
        self.entered[cell] = call
        self.formulas.add_module(f"Function In{cell}()\nIn{cell} = {call}\nEnd Function", name=f"Of{cell}")
        self._calculate(self._range(cell))

    def _calculate(self, cell):
        address = cell.vba_get("Address", [False, False])
        if address in self.entered:
            self.caller = cell
            cell.vba_set("Value2", self.formulas.run(f"In{address}"))
        return EMPTY

    def _precedents(self, cell):
        call = self.entered.get(cell.vba_get("Address", [False, False]), "")
        if "[" not in call:
            raise error(1004, "No cells were found.")
        return self._range(",".join(re.findall(r"\[(.*?)\]", call)))

    def explain(self, cell):
        """What the ribbon's Explain error says of this cell."""
        self.vba(f'Range("{cell}").Select')
        [(_, words)] = self.press("LolpExplainError")
        return words

    def reason(self, call):
        """Why this formula gives #VALUE!, as it must."""
        self.enter("Z1", call)
        assert self._range("Z1").vba_get("Value").number == 2015
        return self.explain("Z1").removeprefix("Z1\n\n")

    def table(self, address):
        """What xlwings hands to a function for this range."""
        from xlwings import Range, _xlwindows, conversion

        from lolp_xl.hosts.excel.calls import SheetConverter

        cells = Range(impl=_xlwindows.Range(xl=to_python(self._range(address))))
        return conversion.read(cells, None, {"convert": SheetConverter})

    def press(self, macro, *answers):
        """What happened, given the user's answers to each question in turn."""
        earlier = len(self.log)
        self.answers = list(answers)
        self.excel.interpreter.run(macro, [NOTHING])
        assert not self.answers, self.log
        return [event for event in self.log[earlier:] if event[0] != "start"]

    def start_up(self, needs_visible_addin=False):
        """Excel loads XLSTART before it shows a workbook; then the user opens one."""
        self.needs_visible_addin, self.application.active_book = needs_visible_addin, None
        self.excel.interpreter.run("ThisWorkbook.Workbook_Open")
        before = list(self.log)
        self.excel.interpreter.run("ThisWorkbook.host_WorkbookActivate", [self.excel.add_workbook()])
        return before, self.log, self.addin_book.is_addin

    def open(self, path):
        self.application.workbooks_.Open(str(path))
        add_member(_model.Workbook, "FullName", lambda book: str(Path(book.path, book.name)))

    def use_1904(self):
        self.excel.workbook.date1904 = True

    def close_addin(self):
        self.application.workbooks_.books.remove(self.addin_book)

    def fail_to_start(self, reason, after_seconds=0):
        self.start_failure, self.start_seconds = reason, after_seconds

    def disable_toolbar(self):
        self.has_toolbar = False

    def set_calculated(self, is_calculated):
        Dispatched.is_calculated = is_calculated

    def refuse_arrays_over(self, rows):
        """In Application.Run, and in the add-in's idea of it, so that a short table tries the limit."""
        self.longest_array = rows
        with ExcelFile(self.profile.addin) as addin:
            bridge = addin.vba_modules()["LolpBridge"]
        self.excel.add_module(bridge.replace("As Long = 65536", f"As Long = {rows}"), name="LolpBridge")

    def open_study(self):
        """The template's own code runs as it opens."""
        self.formulas.add_module(events_source(), name="Events")
        self.application._this_workbook = self.excel.workbook
        self.formulas.run("Events.Workbook_Open")
        return self.log

    def fail_to_open(self, reason):
        self.open_failure = reason

    def set_clock(self, minute):
        self.now = datetime(2026, 1, 1, 8, minute)
        self.excel.freeze_clock(self.now)

    def starts(self):
        return [event[1] for event in self.log if event[0] == "start"]

    def user(self):
        return self.profile

    def in_process(self, function, *arguments):
        return function(*arguments)
