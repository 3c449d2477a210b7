"""Builds the extension, an .oxt file, from the function declarations."""

import hashlib
import json
import sys
import zipfile
from importlib import resources
from pathlib import Path
from xml.sax.saxutils import escape

from lolp_xl.functions import declarations
from lolp_xl.functions.declare import ERROR_PREFIX, Declaration, Help
from lolp_xl.hosts.calc.office import SERVICE
from lolp_xl.messages import LANGUAGES, catalogue, current_language
from lolp_xl.version import __version__
from lolp_xl.workbooks.names import FORMAT_VERSION

INTERFACE = "org.lolpxl.XFunctions"
MENU_SERVICE = "org.lolpxl.Menu"

_MENU_PROTOCOL = "org.lolpxl:"
_MENU_ENTRIES = ("new_study", "send", "take_back", "explain")
_SHIM_MESSAGES = {
    "calc": ("no_python", "stopped", "error_cell", "one_of", "writing", "menu_failed"),
    "ribbon": (
        *("new_study", "new_study_file", "send", "send_file", "take_back", "take_back_file"),
        *("no_error", "open_study", "ask_returned", "ask_replace", "is_open", "not_local"),
    ),
}
_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'


def _method(name: str) -> str:
    """A name that IDL takes. Saved .ods files hold it, so the rule must never change."""
    return "get" + name.title().replace("_", "")


def _idl() -> str:
    """Each method first takes the document, which Calc supplies and hides from the user."""
    methods = [
        f"  sequence< sequence< any > > {_method(name)}([in] com::sun::star::beans::XPropertySet document"
        + "".join(f", [in] any {_method(argument.name)}" for argument in declaration.arguments)
        + ");\n"
        for name, declaration in declarations().items()
    ]
    *modules, interface = INTERFACE.split(".")
    opening = "".join(f"module {module} {{ " for module in modules)
    return f"{opening}interface {interface} {{\n{''.join(methods)}}};{' };' * len(modules)}\n"


def _property(name: str, words: Help | str) -> str:
    both = words if isinstance(words, Help) else Help(words, words)
    values = (
        f'<value xml:lang="en-US">{escape(both.en)}</value><value xml:lang="id">{escape(both.id)}</value>'
    )
    return f'<prop oor:name="{name}">{values}</prop>'


def _setting(name: str, value: str) -> str:
    return f'<prop oor:name="{name}"><value>{escape(value)}</value></prop>'


def _node(name: str, *children: str, new: bool = True) -> str:
    operation = ' oor:op="replace"' if new else ""
    return f'<node oor:name="{name}"{operation}>{"".join(children)}</node>\n'


def _name_in_excel(declaration: Declaration) -> str:
    """What an .xlsx file calls the function: FOR is saved as FORATE."""
    twins = [other for other in declarations().values() if other.body is declaration.body and other.in_excel]
    return declaration.name if declaration.in_excel or not twins else twins[0].name


def _function_node(declaration: Declaration) -> str:
    parameters = [
        _node(
            _method(argument.name),
            _property("DisplayName", argument.name),
            _property("Description", argument.help),
        )
        for argument in declaration.arguments
    ]
    return _node(
        _method(declaration.name),
        _property("DisplayName", declaration.name),
        _property("Description", declaration.help),
        _setting("Category", "Add-In"),
        _property("CompatibilityName", _name_in_excel(declaration)),
        _node("Parameters", *parameters, new=False),
    )


def _configuration(name: str, content: str) -> str:
    return (
        f'{_XML}<oor:component-data xmlns:oor="http://openoffice.org/2001/registry" oor:name="{name}" '
        f'oor:package="org.openoffice.Office">\n{content}</oor:component-data>\n'
    )


def _functions() -> str:
    functions = _node("AddInFunctions", *map(_function_node, declarations().values()), new=False)
    return _configuration("CalcAddIns", _node("AddInInfo", _node(SERVICE, functions), new=False))


def _menu() -> str:
    in_calc = _setting("Context", "com.sun.star.sheet.SpreadsheetDocument")
    entries = [
        _node(
            f"entry{number}",  # Calc sorts a menu by these: the shorter first, then by the alphabet
            _property("Title", Help(**catalogue("ribbon")[name])),
            _setting("URL", _MENU_PROTOCOL + name),
            _setting("Target", "_self"),
            in_calc,
        )
        for number, name in enumerate(_MENU_ENTRIES, 1)
    ]
    menu = _node(SERVICE, _property("Title", "LOLP"), in_calc, _node("Submenu", *entries, new=False))
    return _configuration("Addons", _node("AddonUI", _node("OfficeMenuBar", menu, new=False), new=False))


def _menu_handler() -> str:
    handler = _node(MENU_SERVICE, _setting("Protocols", f"{_MENU_PROTOCOL}*"))
    return _configuration("ProtocolHandler", _node("HandlerSet", handler, new=False))


def _description() -> str:
    titles = catalogue("calc")["title"]
    names = "".join(
        f'<name lang="{language}">{escape(titles[language])}</name>' for language in LANGUAGES[::-1]
    )
    return (
        f'{_XML}<description xmlns="http://openoffice.org/extensions/description/2006">'
        f'<identifier value="{SERVICE}"/><version value="{__version__}"/>'
        f"<display-name>{names}</display-name></description>\n"
    )


def _components() -> str:
    implementations = "".join(
        f'<implementation name="{name}"><service name="{name}"/></implementation>'
        for name in (SERVICE, MENU_SERVICE)
    )
    return (
        f'{_XML}<components xmlns="http://openoffice.org/2010/uno-components">'
        '<component loader="com.sun.star.loader.Python" uri="./component.py">'
        f"{implementations}</component></components>\n"
    )


def _manifest() -> str:
    kinds = {
        "functions.idl": "uno-typelibrary;type=RDB",
        "lolp_xl.components": "uno-components",
        "lolp_xl.xcu": "configuration-data",
        "menu.xcu": "configuration-data",
        "handler.xcu": "configuration-data",
    }
    entry = '<manifest:file-entry manifest:full-path="{}" manifest:media-type="application/vnd.sun.star.{}"/>'
    entries = "".join(entry.format(name, kind) for name, kind in kinds.items())
    namespace = 'xmlns:manifest="http://openoffice.org/2001/manifest"'
    return f"{_XML}<manifest:manifest {namespace}>{entries}</manifest:manifest>"


def _program_files() -> dict[str, str]:
    shim = sorted((resources.files(__package__) / "shim").iterdir(), key=lambda file: file.name)
    return {
        "META-INF/manifest.xml": _manifest(),
        "description.xml": _description(),
        "functions.idl": _idl(),
        "lolp_xl.components": _components(),
        "lolp_xl.xcu": _functions(),
        "menu.xcu": _menu(),
        "handler.xcu": _menu_handler(),
        "component.py": "from lolp_xl_shim.addin import g_ImplementationHelper\n",
        **{
            f"pythonpath/lolp_xl_shim/{f.name}": f.read_text(encoding="utf-8")
            for f in shim
            if f.name.endswith(".py")
        },
    }


def fingerprint() -> str:
    """Differs whenever an installed extension needs to be replaced."""
    return hashlib.sha256(json.dumps(_program_files()).encode()).hexdigest()


def write_extension(path: Path) -> None:
    """The extension for this Python. What it says when it cannot reach us is in the current language."""
    settings = {
        "python": sys.executable,
        "fingerprint": fingerprint(),
        "service": SERVICE,
        "interface": INTERFACE,
        "menu": MENU_SERVICE,
        "language": current_language(),
        "format": FORMAT_VERSION,
        "error_prefix": ERROR_PREFIX,
        "tables": [name for name, each in declarations().items() if each.returns_table],
        "methods": {name: _method(name) for name in declarations()},
        "functions": {name: [a.optional for a in each.arguments] for name, each in declarations().items()},
        "messages": {
            name: catalogue(topic)[name][current_language()]
            for topic, names in _SHIM_MESSAGES.items()
            for name in names
        },
    }
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in {**_program_files(), "settings.json": json.dumps(settings, indent=1)}.items():
            archive.writestr(name, content)
