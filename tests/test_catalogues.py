"""Every text exists in both languages, with the same parameters, and every key in the code exists."""

import re
import string
from datetime import date
from pathlib import Path

import pytest

import lolp_xl
from lolp_xl.messages import LANGUAGES, Message, catalogue, computer_language, format_value, speaking

PACKAGE = Path(lolp_xl.__file__).parent
TOPICS = sorted(path.stem for path in (PACKAGE / "catalogues").glob("*.toml"))


@pytest.mark.parametrize("topic", TOPICS)
def test_both_languages_take_the_same_parameters(topic):
    for key, texts in catalogue(topic).items():
        assert sorted(texts) == sorted(LANGUAGES), key
        en, id_ = ({field for _, field, _, _ in string.Formatter().parse(texts[x]) if field} for x in texts)
        assert en == id_, key


def test_every_key_in_the_code_is_in_a_catalogue():
    call = re.compile(r'\b(?:text|Message|InputError|heading)\(\s*"(\w+)\.(\w+)"')
    used = {key for path in PACKAGE.rglob("*.py") for key in call.findall(path.read_text(encoding="utf-8"))}
    assert len(used) > 100
    assert [key for key in used if key[0] not in TOPICS or key[1] not in catalogue(key[0])] == []


def test_numbers_and_dates_are_written_in_the_readers_way():
    with speaking("id"):
        assert format_value([1725.6, 2024, date(2024, 5, 15)]) == "1725,6, 2024, 15 Mei 2024"
        assert format_value(20_000, ",") == "20.000"
    assert format_value([1725.6, date(2024, 5, 15)]) == "1725.6, 15 May 2024"


def test_a_message_is_worded_when_it_is_read():
    message = Message("results.meets")
    with speaking("id"):
        assert str(message) == "MEMENUHI"
    assert str(message) == "MEETS"


@pytest.mark.parametrize(("setting", "language"), [("id_ID.UTF-8", "id"), ("id:en", "id"), ("de_DE", "en")])
def test_the_computers_language(monkeypatch, setting, language):
    monkeypatch.setenv("LANGUAGE", setting)
    assert computer_language() == language
