"""A cell under the heading Answer settles the questions about its row."""

import pytest

import lolp_xl
from lolp_xl import InputError

LOAD = [["load"], *[[15]] * 365]


def lole(name, remark, answer, options=""):
    """Without the second unit, 15 MW is never served."""
    units = [["name", "capacity", "FOR", "remarks", "Jawaban"], ["A", 10, 0.1, None, None]]
    return lolp_xl.LOLE([*units, [name, 20, 0.2, remark, answer]], LOAD, options)


@pytest.mark.parametrize(
    ("name", "remark", "options"),
    [
        ("B", "Rusak", ""),
        ("B", "Pensiun", ""),
        ("BESS", None, ""),
        ("B", None, "ignore=units/B"),
        ("B", None, ""),
    ],
)
def test_it_outranks_a_remark_a_name_and_an_option(name, remark, options):
    assert lole(name, remark, "Dihitung penuh", options) == pytest.approx(365 * 0.2)
    assert lole(name, remark, "does not count", options) == 365


def test_any_other_word_is_an_error_at_its_cell():
    with pytest.raises(InputError, match=r'E3: "ya" is no answer'):
        lole("B", None, "ya")


def test_it_settles_an_overhaul():
    def with_overhaul(answer):
        schedule = [["name", "start", "end", "remarks", "answer"], ["B", 1, 10, "Batal", answer]]
        return lolp_xl.LOLE([["name", "capacity", "FOR"], ["B", 20, 0.2]], LOAD, "", schedule)

    assert with_overhaul("Counts in full") == pytest.approx(10 + 355 * 0.2)
    assert with_overhaul("Does not count") == with_overhaul(None) == pytest.approx(365 * 0.2)
