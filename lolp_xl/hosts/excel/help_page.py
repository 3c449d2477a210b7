"""The page that the ribbon's Help button opens: one file that needs no network."""

from html import escape

from lolp_xl.functions import declarations
from lolp_xl.functions.declare import Declaration
from lolp_xl.messages import catalogue, current_language, text
from lolp_xl.version import __version__

_STYLE = """
body { font: 16px/1.5 "Segoe UI", sans-serif; max-width: 52em; margin: 2em auto; padding: 0 1em; color: #222 }
h1, h2 { color: #1f4e79 } h2 { border-bottom: 1px solid #ccc; margin-top: 1.8em }
h3, dt, nav a { font-family: Consolas, monospace } h3 { margin: 1.4em 0 0 } h3 + p { margin: .3em 0 }
dt { float: left; clear: left; color: #1f4e79 } dd { margin: 0 0 .2em 13em } nav a { margin-right: .8em }
"""


def _texts(prefix: str) -> list[str]:
    """The catalogue's texts whose names start so, in its order."""
    return [escape(text(f"help.{name}")) for name in catalogue("help") if name.startswith(prefix)]


def _section(name: str, tag: str) -> str:
    items = "\n".join(f"<li>{item}</li>" for item in _texts(f"{name}_"))
    return f"<h2>{escape(text(f'help.{name}'))}</h2>\n<{tag}>\n{items}\n</{tag}>"


def _function(declared: Declaration) -> str:
    language = current_language()
    names = (f"[{a.name}]" if a.optional else a.name for a in declared.arguments)
    arguments = "".join(f"<dt>{a.name}</dt><dd>{escape(a.help[language])}</dd>" for a in declared.arguments)
    return (
        f'<h3 id="{declared.name}">{declared.name}({text("help.separator").join(names)})</h3>\n'
        f"<p>{escape(declared.help[language])}</p>\n<dl>{arguments}</dl>"
    )


def help_page() -> str:
    functions = [declared for declared in declarations().values() if declared.in_excel]
    title = escape(text("help.title", version=__version__))
    return "\n".join(
        [
            f'<!DOCTYPE html>\n<html lang="{current_language()}">',
            f'<head><meta charset="utf-8"><title>{title}</title><style>{_STYLE}</style></head>',
            f"<body>\n<h1>{title}</h1>",
            _section("start", "ol"),
            _section("formulas", "ul"),
            _section("trouble", "ul"),
            f"<h2>{escape(text('help.functions'))}</h2>\n<nav>",
            *(f'<a href="#{declared.name}">{declared.name}</a>' for declared in functions),
            "</nav>",
            *map(_function, functions),
            "</body>\n</html>\n",
        ]
    )
