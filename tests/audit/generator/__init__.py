"""Seeded, invented hand calculations, right or with one planted slip.

Everything is worked in exact fractions, as its author would, and nothing is imported from the product.
"""

import random
from dataclasses import dataclass

from tests.audit.generator import calculations
from tests.audit.generator.author import Author, invent_system
from tests.audit.generator.page import lay_out

KINDS = {
    "rates": calculations.rates,
    "states": calculations.states,
    "copt": calculations.copt,
    "steps": calculations.steps,
    "lolp": calculations.lolp,
    "cumulant": calculations.cumulant,
    "study": calculations.study,
}


@dataclass
class Sample:
    kind: str
    manual: list
    units: list
    load: list | None
    options: str
    slip: str = ""  # what was planted
    planted: frozenset = frozenset()  # its cell; the cells of its column if it runs down one; "" for no cell


def sample(seed, *, with_slip):
    kind = list(KINDS)[seed % len(KINDS)]
    for attempt in range(200):
        made = _attempt(f"{seed}/{attempt}", kind, with_slip)
        if made:
            return made
    raise AssertionError(f"seed {seed} found no place for a slip")


def _attempt(seed, kind, with_slip):
    """The calculation is made twice with the same choices: once right, then with a slip that it offered."""

    def worked(plant):
        rng = random.Random(seed)
        author = Author(rng, invent_system(rng, kind), plant)
        return author, lay_out(KINDS[kind](author), author)

    author, (rows, _) = worked(None)
    planted, slip = frozenset(), ""
    if with_slip:
        rng = random.Random(f"{seed}/slip")
        slip = rng.choice(sorted({name for name, _ in author.offers}))
        author, (rows, addresses) = worked(rng.choice([offer for offer in author.offers if offer[0] == slip]))
        planted = frozenset(addresses[id(cell)] if cell else "" for cell in author.spoiled)
        if not planted:
            return None
    system = author.system
    return Sample(kind, rows, system.unit_rows(), system.load_rows(), system.options, slip, planted)
