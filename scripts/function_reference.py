"""Writes the function reference, in both languages, from the declarations."""

from pathlib import Path

from lolp_xl.functions import declarations
from lolp_xl.messages import Language, speaking, text

DOCS = Path(__file__).resolve().parents[1] / "docs"
PAGES: dict[Language, Path] = {"en": DOCS / "functions.md", "id": DOCS / "panduan" / "fungsi.md"}


def page(language: Language) -> str:
    with speaking(language):
        lines = [text("reference.opening")]
        for declared in declarations().values():
            names = ", ".join(f"[{a.name}]" if a.optional else a.name for a in declared.arguments)
            lines += [
                "",
                f"## {declared.name}",
                "",
                f"`={declared.name}({names})`",
                "",
                declared.help[language],
                "",
            ]
            lines += [f"- `{argument.name}`: {argument.help[language]}" for argument in declared.arguments]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    for language, path in PAGES.items():
        path.write_text(page(language), encoding="utf-8", newline="\n")
