"""Builds lolp_xl.xlam from the declarations and the installed xlwings, in the current language."""

import string
from importlib import resources

from lolp_xl.functions import declarations
from lolp_xl.functions.declare import ERROR_PREFIX
from lolp_xl.hosts.answers import ERROR_MARK, shortened
from lolp_xl.hosts.excel import ribbon
from lolp_xl.hosts.excel.xlwings_module import xlwings_source
from lolp_xl.messages import current_language, text
from lolp_xl.version import __version__
from lolp_xl.workbooks import vba
from lolp_xl.workbooks.names import FORMAT_VERSION

_DESCRIBE = """
' An .xlsm study calls this by name. Its own functions get help too, as they need no link to the add-in.
Public Sub LolpDescribe(ByVal bookName As String)
    DescribeFunctions bookName, {category}
End Sub

Public Sub DescribeFunctions(ByVal bookName As String, ByVal category As String)
    Dim prefix As String, arguments() As Variant
    prefix = "'" & Replace(bookName, "'", "''") & "'!"
{statements}
End Sub

Private Sub Describe(ByVal macro As String, ByVal category As String, ByVal purpose As String, _
        ByVal arguments As Variant)
    Application.MacroOptions Macro:=macro, Description:=purpose, Category:=category, _
        ArgumentDescriptions:=arguments
End Sub
"""
_RIBBON_RELATIONSHIP = (
    f'<Relationship Id="rIdRibbon" Target="{ribbon.PART}" '
    'Type="http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"/></Relationships>'
)
_PROPERTIES = (
    '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n<cp:coreProperties '
    'xmlns:cp="http://schemas.openxmlformats.org/package/2006/metadata/core-properties" '
    'xmlns:dc="http://purl.org/dc/elements/1.1/">'
    f"<dc:title>lolp_xl {__version__}</dc:title></cp:coreProperties>"
)


class _Source(string.Template):
    """In vba/, `${topic.key}` is a text from the catalogues, `$name` a piece of code, and `$$` a dollar."""

    braceidpattern = r"[a-z]+\.[a-z_0-9]+"


def _filled(file: str) -> str:
    source = _Source((resources.files(__package__) / "vba" / file).read_text(encoding="ascii"))
    return source.substitute(
        {key: vba.literal(text(key)) for key in source.get_identifiers() if "." in key},
        error_prefix=vba.literal(ERROR_PREFIX),
        question_prefix=vba.literal(ribbon.QUESTION_PREFIX),
        format_version=FORMAT_VERSION,
        error_mark=vba.literal(ERROR_MARK),
        language=vba.literal(current_language()),
        slots=vba.SLOTS,
        slot_parameters=vba.SLOT_PARAMETERS,
        failure_functions=vba.failure_functions(),
    )


def _descriptions() -> str:
    """A statement for each text, since VBA limits how long one may be."""
    language = current_language()
    lines = []
    for declared in declarations().values():
        if declared.in_excel:
            lines.append(f"    ReDim arguments(0 To {len(declared.arguments) - 1})")
            for index, argument in enumerate(declared.arguments):
                lines.append(f"    arguments({index}) = {vba.literal(shortened(argument.help[language]))}")
            purpose = vba.literal(shortened(declared.help[language]))
            lines.append(f'    Describe prefix & "{declared.name}", category, {purpose}, arguments')
    code = _DESCRIBE.format(category=vba.literal(text("ribbon.own_functions")), statements="\n".join(lines))
    return "Option Explicit\nOption Private Module\n" + code


def addin_modules() -> dict[str, str]:
    return {
        vba.WORKBOOK_CODE_NAME: _filled("ThisWorkbook.cls"),
        "LolpFunctions": "Option Explicit\n" + vba.worksheet_functions(),
        "LolpBridge": _filled("LolpBridge.bas"),
        "LolpDescriptions": _descriptions(),
        "LolpRibbon": _filled("LolpRibbon.bas"),
        "xlwings": xlwings_source(),
    }


def addin_bytes() -> bytes:
    """The same bytes for the same versions and language, so that a second install has nothing to write."""
    package = vba.package_with(addin_modules(), ".xlam")
    links = package.read("_rels/.rels").replace(b"</Relationships>", _RIBBON_RELATIONSHIP.encode())
    package.write("_rels/.rels", links)
    package.write("docProps/core.xml", _PROPERTIES.encode())
    package.write(ribbon.PART, ribbon.ribbon_xml())
    return package.zipped()
