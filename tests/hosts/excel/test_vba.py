"""The files that Excel would load, read back by tools that did not write them."""

import io
import re
import subprocess
import sys
import warnings
import zipfile
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest
import xlsxwriter
from antlr4 import CommonTokenStream, InputStream
from antlr4.error.ErrorListener import ErrorListener
from antlr4_vba.vbaLexer import vbaLexer
from antlr4_vba.vbaParser import vbaParser
from pyopenvba.apps.excel import ExcelApplication
from pyvbaanalysis import analyze_office_file

from lolp_xl.functions import declarations
from lolp_xl.hosts.excel import ribbon, xlwings_module
from lolp_xl.hosts.excel.addin import addin_bytes
from lolp_xl.hosts.excel.help_page import help_page
from lolp_xl.messages import LANGUAGES, InputError, speaking
from lolp_xl.workbooks import vba

IN_EXCEL = {name: declared for name, declared in declarations().items() if name != "FOR"}


@pytest.fixture(scope="module", params=["id", "template"])  # the languages differ only in their texts
def built(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("vba")
    if request.param == "template":
        with xlsxwriter.Workbook(folder / "study.xlsm") as book:
            book.add_worksheet()
            book.add_vba_project(io.BytesIO(vba.forwarding_project()), is_stream=True)
        return folder / "study.xlsm"
    with speaking(request.param):
        (folder / vba.ADDIN_FILE).write_bytes(addin_bytes())
    return folder / vba.ADDIN_FILE


def modules_in(path):
    with warnings.catch_warnings(action="ignore"):  # its use of pyparsing is dated
        from oletools.olevba import VBA_Parser

    parser = VBA_Parser(str(path))
    try:
        return {name.split(".")[0]: code for _, _, name, code in parser.extract_macros()}
    finally:
        parser.close()


def syntax_errors(source):
    class Collector(ErrorListener):
        def syntaxError(self, recognizer, symbol, line, column, message, error):
            errors.append((line, message))

    errors = []
    # The grammar knows exported modules, whose header differs from the one inside a workbook.
    lexer = vbaLexer(InputStream(re.sub(r"Attribute VB_(?!Name).*\n", "", source)))
    parser = vbaParser(CommonTokenStream(lexer))
    for step in (lexer, parser):
        step.removeErrorListeners()
        step.addErrorListener(Collector())
    parser.startRule()
    return errors


def test_our_modules_follow_the_vba_grammar(built):
    ours = {name: code for name, code in modules_in(built).items() if name.startswith(("Lolp", "This"))}
    assert ours
    assert {name: syntax_errors(code) for name, code in ours.items()} == {name: [] for name in ours}


def test_the_grammar_would_refuse_for():
    module = 'Attribute VB_Name = "M"\r\nFunction {}(a)\r\nEnd Function\r\n'
    assert syntax_errors(module.format("FOR")) and not syntax_errors(module.format("FORATE"))


def test_the_whole_project_would_compile(built):
    """Undeclared names, wrong argument counts and the like. In xlwings' module only errors count."""
    on_mac = "'Dictionary' is the Scripting Runtime's"  # named only under #If Mac
    found = [
        (module, problem.code, problem.message)
        for module, problems in analyze_office_file(built).items()
        for problem in problems
        if module != "xlwings" or (problem.severity.value == "error" and on_mac not in problem.message)
    ]
    assert found == []


def test_each_function_is_there_with_its_arguments_and_for_is_not(built):
    source = modules_in(built)["LolpFunctions"]
    found = {
        name: re.findall(r"(Optional )?(\w+) As", parameters)
        for name, parameters in re.findall(r"Public Function (\w+)\((.*)\)", source)
    }
    assert found == {
        name: [("Optional " * argument.optional, argument.name) for argument in declared.arguments]
        for name, declared in IN_EXCEL.items()
    }
    assert not [name for name in found if re.fullmatch(r"[A-Z]{1,3}\d+|R\d*C\d*", name)]  # a cell's address
    assert max(map(len, found.values())) <= len(vba.SLOTS.split(","))


def test_the_code_keeps_within_vbas_limits(built):
    for code in modules_in(built).values():
        assert code.isascii()
        assert max(map(len, code.split("\r\n"))) < 1024 and "\n" not in code.replace("\r\n", "")
        assert not re.search(r"( _\r\n.*){25}", code)


def test_the_package_is_whole(built):
    with zipfile.ZipFile(built) as package:
        parts = {name: package.read(name) for name in package.namelist()}
    types = ElementTree.fromstring(parts["[Content_Types].xml"])
    typed = {entry.get("PartName") or entry.get("Extension") for entry in types}
    for name, content in parts.items():
        assert f"/{name}" in typed or name.rpartition(".")[2] in typed
        if not name.endswith(".bin"):
            root = ElementTree.fromstring(content)
        if name.endswith(".rels"):
            assert len({link.get("Id") for link in root}) == len(root)
            assert {name.partition("_rels")[0] + link.get("Target") for link in root} <= parts.keys()
    assert (b"addin.macroEnabled" in parts["[Content_Types].xml"]) == (built.suffix == ".xlam")
    code_names = re.findall(rb'(?:workbookPr|sheetPr) codeName="(\w+)"', b"".join(parts.values()))
    assert {name.decode() for name in code_names} == {"ThisWorkbook", "Sheet1"} <= modules_in(built).keys()


def test_the_package_passes_the_schema(built):
    from openxml_audit import OpenXmlValidator

    assert [str(error) for error in OpenXmlValidator().validate(built).errors] == []


def test_the_template_holds_no_path_and_no_version():
    assert not re.search(r"\\|xlwings|\d+\.\d+", vba.forwarding_source())


def test_another_process_builds_the_same_bytes():
    code = "import sys; from lolp_xl.workbooks.vba import *; sys.stdout.buffer.write(forwarding_project())"
    environment = {"LANGUAGE": "id", "PYTHONHASHSEED": "7"}
    other = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True, env=environment)
    assert other.stdout == vba.forwarding_project()


@pytest.mark.parametrize("words", ["", 'a "b" & Shell("c") \' _', "σ × −\r\n\t", '"' * 900, "é" * 255])
def test_any_text_stays_text(words):
    expression = vba.literal(words)
    excel = ExcelApplication()
    excel.add_module(f"Function Words()\nWords = {expression}\nEnd Function", name="M")
    assert excel.run("Words") == words
    assert expression.isascii() and max(map(len, expression.splitlines())) < 900


def test_no_formula_can_reach_a_procedure_that_runs_code_or_touches_files():
    source = xlwings_module.xlwings_source()
    assert not re.search(r"WScript\.Run|\.Exec\b|\bKill |For Output|VBProject|\bRunPython\(", source)
    assert "ActiveWorkbook" not in source and "Copyright (C)" in source


def test_an_xlwings_that_we_cannot_adapt_is_refused(monkeypatch):
    monkeypatch.setitem(xlwings_module._REPLACED, "a line that a later xlwings has dropped", "")
    with pytest.raises(InputError, match="cannot be built from xlwings"):
        addin_bytes()


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_ribbon_button_has_its_words_and_its_macro(language, tmp_path):
    with speaking(language):
        (tmp_path / "a.xlam").write_bytes(addin_bytes())
    with zipfile.ZipFile(tmp_path / "a.xlam") as package:
        links = {
            link.get("Type"): link.get("Target")
            for link in ElementTree.parse(package.open("_rels/.rels")).getroot()
        }
        part = links["http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"]
        root = ElementTree.fromstring(package.read(part))
    space = {"": "http://schemas.microsoft.com/office/2009/07/customui"}
    buttons = root.findall("ribbon/tabs/tab/group/button", space)
    macros = re.findall(
        r"Public Sub (\w+)\(ByVal control As IRibbonControl\)", modules_in(tmp_path / "a.xlam")["LolpRibbon"]
    )
    assert sorted(button.get("onAction") for button in buttons) == sorted(macros) and len(macros) == 10
    names = [element.get("id") for element in root.iter() if element.get("id")]
    assert len(set(names)) == len(names) and ribbon.TAB_ID in names
    assert buttons[0].get("label") == {"id": "Studi baru", "en": "New study"}[language]


def schema_errors(xml):
    """By the Open XML SDK's schema of the ribbon, which openxml-audit carries."""
    from lxml import etree
    from openxml_audit.codegen.schema_loader import get_registry
    from openxml_audit.context import ValidationContext
    from openxml_audit.schema.validator import SchemaValidator

    root = etree.fromstring(xml)
    part = SimpleNamespace(xml=root, uri=ribbon.PART)
    errors = [str(error) for error in SchemaValidator(True).validate_part(part, ValidationContext())]
    # It passes over unknown attributes of an element that has several types, as a button has.
    for element in root.iter():
        kinds = get_registry().get_element_type_candidates(element.tag)
        known = [{attribute.qname.lstrip(":") for attribute in kind.attributes} for kind in kinds]
        errors += [element.tag] * all(set(element.attrib) - names for names in known)
    return errors


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_ribbon_follows_its_schema(language):
    with speaking(language):
        assert schema_errors(ribbon.ribbon_xml()) == []


@pytest.mark.parametrize(
    ("right", "wrong"),
    [(b"onAction", b"onaction"), (b'"large"', b'"huge"'), (b"tabs>", b"tabz>"), (b"lolp_help", b"lolp help")],
)
def test_the_schema_would_refuse_a_slip(right, wrong):
    assert schema_errors(ribbon.ribbon_xml().replace(right, wrong))


def test_insert_function_offers_a_studys_own_functions(start_excel):
    described = {event[1]: event[3] for event in start_excel("template").open_study()}
    assert described == {f"'Book2'!{name}": "LOLP (this study)" for name in IN_EXCEL}


@pytest.mark.parametrize("needs_visible_addin", [False, True])
def test_the_insert_function_dialog_gets_its_help_once_a_workbook_shows(start_excel, needs_visible_addin):
    before, after, is_addin = start_excel("addin", "id").start_up(needs_visible_addin)
    assert before == [] and is_addin
    assert {event[1]: event[2:] for event in after} == {
        f"'lolp_xl.xlam'!{name}": (declared.help.id, "LOLP", tuple(a.help.id for a in declared.arguments))
        for name, declared in IN_EXCEL.items()
    }


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_help_page_has_every_function_and_needs_no_network(language):
    with speaking(language):
        page = help_page()
    assert re.findall(r'<h3 id="(\w+)">', page) == list(IN_EXCEL)
    assert not re.search(r'src=|url\(|href="[^#]', page)
