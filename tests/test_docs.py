"""The docs stay true: generated pages are current, and links lead somewhere."""

import re
from pathlib import Path

import pytest

from scripts.function_reference import PAGES, page

ROOT = Path(__file__).parents[1]
MARKDOWN = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")), ROOT / "tests/cases/README.md"]


@pytest.mark.parametrize("language", PAGES)
def test_the_function_reference_is_current(language):
    assert PAGES[language].read_text(encoding="utf-8") == page(language), "run scripts/function_reference.py"


@pytest.mark.parametrize("path", MARKDOWN, ids=lambda path: path.relative_to(ROOT).as_posix())
def test_links_lead_to_files(path):
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", path.read_text(encoding="utf-8"))
    assert [target for target in targets if not (path.parent / target).exists()] == []
