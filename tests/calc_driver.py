"""Runs in the Python that knows UNO, and does for calc_session.py what it asks. Standard library only."""

import pickle
import re
import runpy
import sys
import traceback

import uno

ERROR_RESULT = 4  # com.sun.star.sheet.FormulaResult


def properties(**values):
    return tuple(
        uno.createUnoStruct("com.sun.star.beans.PropertyValue", name, 0, value, 0)
        for name, value in values.items()
    )


class User:
    """Takes the place of the menu's dialogs, and gives the answers in turn."""

    def __init__(self, answers):
        self.answers, self.events = list(answers), []

    def tell(self, words):
        self.events.append(("tell", words))

    def warn(self, words):
        self.events.append(("warn", words))

    def agrees(self, question):
        return self._answer("ask", question)

    def file_to_open(self, title, patterns):
        return self._answer("pick", title)

    def file_to_write(self, title, patterns, suggestion):
        return self._answer("write", suggestion)

    def _answer(self, *event):
        self.events.append(event)
        return self.answers.pop(0)


class Driver:
    def __init__(self, context):
        self.context = context
        self.desktop = context.getValueByName("/singletons/com.sun.star.frame.theDesktop")
        self.books = {}

    def service(self, name):
        return self.context.ServiceManager.createInstanceWithContext(f"com.sun.star.{name}", self.context)

    def open(self, key, url):
        self.books[key] = self.desktop.loadComponentFromURL(url, "_blank", 0, properties(Hidden=True))
        if self.books[key] is None:
            raise ValueError(f"Calc cannot open {url}")

    def close(self, key):
        self.books.pop(key).close(True)

    def cells(self, key, address):
        book = self.books[key]
        sheet, _, cells = address.rpartition("!")
        if sheet:
            return book.Sheets.getByName(sheet.strip("'")).getCellRangeByName(cells)
        if book.NamedRanges.hasByName(cells):
            return book.NamedRanges.getByName(cells).getReferredCells()
        return book.Sheets.getByIndex(0).getCellRangeByName(cells)

    def sheets(self, key):
        return list(self.books[key].Sheets.ElementNames)

    def add_sheet(self, key, name):
        sheets = self.books[key].Sheets
        sheets.insertNewByName(name, sheets.Count)

    def used(self, key, sheet):
        cursor = self.books[key].Sheets.getByName(sheet).createCursor()
        cursor.gotoEndOfUsedArea(False)
        return f"{sheet}!A1:{cursor.AbsoluteName.rpartition('.')[2]}"

    def get(self, key, address):
        cells = self.cells(key, address)
        rows = [list(row) for row in cells.getDataArray()]
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                if value is None:  # an error
                    row[c] = cells.getCellByPosition(c, r).String
        return rows

    def shown(self, key, address):
        return self.cells(key, address).getCellByPosition(0, 0).String

    def formula(self, key, address):
        return self.cells(key, address).getCellByPosition(0, 0).FormulaLocal

    def errors(self, key):
        found = [sheet.queryFormulaCells(ERROR_RESULT) for sheet in self.books[key].Sheets]
        return [name for cells in found for name in cells.ElementNames]

    def put(self, key, address, rows):
        corner = self.cells(key, address)
        at = corner.RangeAddress
        right, bottom = at.StartColumn + len(rows[0]) - 1, at.StartRow + len(rows) - 1
        cells = corner.Spreadsheet.getCellRangeByPosition(at.StartColumn, at.StartRow, right, bottom)
        cells.setDataArray(tuple(map(tuple, rows)))

    def clear(self, key, address):
        self.cells(key, address).clearContents(1 | 2 | 4 | 16)

    def type(self, key, address, text):
        """Through the same commands as the keyboard's."""
        view = self.books[key].CurrentController
        cells = self.cells(key, address)
        view.select(cells)
        dispatch = self.service("frame.DispatchHelper").executeDispatch
        if re.search(r":", cells.AbsoluteName.rpartition(".")[2]):
            dispatch(view.Frame, ".uno:InsertMatrix", "", 0, properties(Formula=text))
        else:
            dispatch(view.Frame, ".uno:EnterString", "", 0, properties(StringName=text))

    def explain(self, key, address):
        self.books[key].CurrentController.select(self.cells(key, address))
        return self.choose(key, "Explain error")

    def entries(self):
        """Of the LOLP menu, in Calc's own configuration."""
        menus = self.service("configuration.ConfigurationProvider").createInstanceWithArguments(
            "com.sun.star.configuration.ConfigurationAccess",
            properties(nodepath="/org.openoffice.Office.Addons/AddonUI/OfficeMenuBar"),
        )
        [menu] = [menus[name] for name in menus.ElementNames if menus[name].Title == "LOLP"]
        return {menu.Submenu[name].Title: menu.Submenu[name] for name in menu.Submenu.ElementNames}

    def menu(self, key):
        return list(self.entries())

    def choose(self, key, title):
        entry, dispatch = self.entries()[title], self.service("frame.DispatchHelper").executeDispatch
        return dispatch(self.books[key].CurrentController.Frame, entry.URL, entry.Target, 0, ()).Result

    def press(self, key, entry, answers):
        """The installed extension's own code, run here so that a User can stand at its dialogs."""
        packages = self.context.getValueByName(
            "/singletons/com.sun.star.deployment.PackageInformationProvider"
        )
        folder = uno.fileUrlToSystemPath(packages.getPackageLocation("org.lolpxl.Functions") + "/pythonpath")
        if folder not in sys.path:
            sys.path.append(folder)
        from lolp_xl_shim.studies import Studies

        user, before = User(answers), {each.RuntimeUID for each in self.desktop.Components}
        Studies(self.context, self.books[key], user).press(entry)
        assert not user.answers, user.events
        for opened in [each for each in self.desktop.Components if each.RuntimeUID not in before]:
            user.events.append(("open", opened.Title))
            opened.close(True)
        return user.events

    def recalculate(self, key, everything):
        self.books[key].calculateAll() if everything else self.books[key].calculate()

    def store(self, key, url, kind):
        self.books[key].storeToURL(url, properties(FilterName=kind))

    def run(self, key, code):
        names = {"book": self.books.get(key), "driver": self, "uno": uno, "properties": properties}
        exec(code, names)
        return names.get("result")


def serve(headless, soffice):
    with runpy.run_path(headless)["running"](soffice) as context:
        driver = Driver(context)
        while True:
            try:
                method, arguments = pickle.load(sys.stdin.buffer)
            except EOFError:
                break
            try:
                reply = True, getattr(driver, method)(*arguments)
            except Exception:
                reply = False, traceback.format_exc()
            sys.stdout.buffer.write(pickle.dumps(reply, 4))
            sys.stdout.buffer.flush()
        for key in list(driver.books):
            driver.close(key)


if __name__ == "__main__":
    serve(*sys.argv[1:])
