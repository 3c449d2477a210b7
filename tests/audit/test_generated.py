"""A quick part of what `python -m benchmarks audit` measures in full."""

from tests.audit.generator import sample
from tests.audit.scoring import outcome

SEEDS = range(105)


def test_right_tables_get_no_wrong_and_leave_nothing_unchecked():
    assert [seed for seed in SEEDS if not outcome(seed, with_slip=False)[2]] == []


def test_the_planted_cell_is_the_only_wrong_one():
    missed = [seed for seed in SEEDS if not outcome(seed, with_slip=True)[2]]
    assert len(missed) <= 0.01 * len(SEEDS), missed


def test_a_sample_depends_on_its_seed_alone():
    assert sample(4, with_slip=True) == sample(4, with_slip=True) != sample(11, with_slip=True)
