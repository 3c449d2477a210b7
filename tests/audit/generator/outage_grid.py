"""One table of outages: capacities, probabilities, the cumulative column, t, the products and their sum."""

import itertools
from fractions import Fraction

from tests.audit.generator.author import decimals_of
from tests.audit.generator.page import Grid


def share_heading(author, heading):
    return f"{heading} (%)" if author.percent == "heading" else heading


def outage_grid(
    author,
    lines,
    *,
    rights=None,
    parts=(),
    flags=None,
    capacity=None,
    cumulative=True,
    with_time=False,
    with_total=True,
    may_lose_rows=False,
    may_reorder=False,
):
    """The table, and its (outage, probability) as the author goes on with them.

    `rights` are the probabilities without a slip that runs through them; `parts` are all combinations.
    """
    rng, system = author.rng, author.system
    capacity = capacity or sum(unit.capacity for unit in system.units)
    shown = rng.choice(
        [("outage",), ("outage", "available"), ("outage", "available"), ("available", "outage")]
    )
    has_cumulative = cumulative and (not (with_time or may_reorder) or rng.random() < 0.8)
    is_cut = may_reorder and rng.random() < 0.25 and len(lines) > 6
    order = rng.choice(["rising"] * 4 + ["falling", "mixed"]) if may_reorder else "rising"
    rows = [{"x": x, "exact": p, "flags": flags[at] if flags else ()} for at, (x, p) in enumerate(lines)]
    for row, right in zip(rows, rights or [], strict=False):
        row["right"] = right
    tail = sum(row["exact"] for row in rows[len(rows) * 2 // 3 :]) if is_cut else 0
    rows = rows[: len(rows) * 2 // 3] if is_cut else rows
    is_unmerged = len({row["x"] for row in rows}) < len(rows)
    if may_lose_rows:
        rows = _with_row_slip(author, rows, is_last_needed=bool(flags))

    _capacities(author, rows, capacity, shown, is_one_table=may_lose_rows)
    for row in rows:
        own = [p for x, p in parts if x == row["x"]]
        instead = [("not_merged", max(own))] if len(own) > 1 and not is_unmerged else []
        row["probability"], row["p"] = author.share(row["exact"], instead=instead)
    author.spoiled += [row["probability"] for row in rows if row.get("is_copy")]
    if rights:
        author.spoil([row["probability"] for row in rows], [row["right"] for row in rows])
    if has_cumulative:
        _cumulative(author, rows, tail)

    headings = {name: f"{author.words(*_HEADINGS[name])} ({system.power})" for name in shown}
    headings["probability"] = share_heading(author, author.words(*_HEADINGS["probability"]))
    if has_cumulative:
        headings["cumulative"] = share_heading(author, author.words(*_HEADINGS["cumulative"]))
    sums, results = {}, []
    if with_time:
        headings |= _times(author, rows, has_cumulative, sums, results)
    if rng.random() < 0.3 and with_total:
        sums["probability"] = author.share(sum(row["p"] for row in rows), may_slip=False)[0]

    onward = [(row["x"], row["p"]) for row in rows]
    if order == "falling":
        rows.reverse()
    elif order == "mixed" and not is_unmerged:
        rows.sort(key=lambda row: row["x"] * 7919 % 101)
    names = [unit.name for unit in system.units] if flags else []
    names = names if rng.random() < 0.6 else [f"U{number + 1}" for number in range(len(names))]
    body = [[*row["flags"], *(row[name] for name in headings)] for row in rows]
    label = author.words("Jumlah|Total|Σ", "Total|Sum")
    below = [[label, *[None] * len(names), *map(sums.get, list(headings)[1:])]] if sums else []
    grid = Grid([*names, *headings.values()], body, below=below + results)
    if has_cumulative and author.percent != "heading" and rng.random() < 0.2:
        at = grid.headings.index(headings["probability"])
        grid.over = [
            *grid.headings[:at],
            author.words("Probabilitas", "Probability"),
            None,
            *grid.headings[at + 2 :],
        ]
        lower = [author.words("Individu", "Individual"), author.words("Kumulatif", "Cumulative")]
        grid.headings = [*[None] * at, *lower, *[None] * (len(grid.headings) - at - 2)]
    return grid, onward


_HEADINGS = {
    "outage": (
        "Kapasitas Gangguan|Kapasitas dalam perbaikan|Daya Terganggu|Outage",
        "Capacity out|Outage|Capacity on outage|Capacity out of service",
    ),
    "available": (
        "Kapasitas Tersedia|Kapasitas diluar perbaikan|Daya Beroperasi|Normal",
        "Available|Capacity in|Capacity in service|Available capacity",
    ),
    "probability": (
        "Probabilitas|Kemungkinan Terjadinya|Probabilitas Individu|Pi",
        "Probability|Individual probability|p",
    ),
    "cumulative": (
        "Probabilitas Kumulatif|Kemungkinan Komulatif|Pk",
        "Cumulative probability|Cumulative|Cum. prob.",
    ),
}


def _with_row_slip(author, rows, is_last_needed):
    """A state left out or listed twice. A COPT without its last row is only cut off, which is no slip."""
    deepest, least = max(row["x"] for row in rows), min(row["exact"] for row in rows)
    for at, row in enumerate(rows):
        is_visible = author.is_visible(Fraction(0), row["exact"], author.digits(row["exact"]))
        is_needed = is_last_needed or (0 < row["x"] < deepest and row["exact"] > least)
        is_alone = is_last_needed or sum(other["x"] == row["x"] for other in rows) != 2
        if author.slips("state_missing") and is_visible and is_needed and is_alone:
            author.spoiled.append(None)
            return rows[:at] + rows[at + 1 :]
        if author.slips("state_twice") and is_visible:
            twins = [
                other for other in rows if all(other[key] == row[key] for key in ("x", "exact", "flags"))
            ]
            for twin in twins:
                twin["is_copy"] = True
            return [*rows[: at + 1], dict(row), *rows[at + 1 :]]
    return rows


def _capacities(author, rows, capacity, shown, is_one_table):
    decimals = max(decimals_of(unit.capacity) for unit in author.system.units)
    size = 1000 if is_one_table and author.slips("kw_for_mw") else 1
    for row in rows:
        first = row["x"] if shown[0] == "outage" else capacity - row["x"]
        row[shown[0]], first = author.write(first * size, decimals)
        second = capacity * size - first
        if len(shown) > 1:
            row[shown[1]], second = author.write(second, decimals)
        row["left"] = (first if shown[0] == "available" else second) / size
    if size != 1:
        author.spoiled += [row[name] for row in rows for name in shown if row[name].value]


def _cumulative(author, rows, tail):
    chances, is_upward = [row["p"] for row in rows], author.rng.random() < 0.5
    right = [sum(chances[at:]) + tail for at in range(len(rows))]
    slipped = None
    if author.slips("cumulative_wrong_end"):
        slipped = list(itertools.accumulate(chances))
    if author.slips("cumulative_shifted"):
        slipped = [*right[1:], tail]
    if slipped:
        for row, value in zip(rows, slipped, strict=True):
            row["cumulative"], row["P"] = author.share(value, may_slip=False)
        author.spoil([row["cumulative"] for row in rows], right)
        return
    running = tail if is_upward else Fraction(1)
    for row in reversed(rows) if is_upward else rows:
        row["cumulative"], row["P"] = author.share(running + row["p"] if is_upward else running)
        running = row["P"] if is_upward else row["P"] - row["p"]


def _times(author, rows, has_cumulative, sums, results):
    """t and the products, in the rows; the total in `sums`; any lines below it in `results`."""
    rng, load, given = author.rng, author.system.load, author.system.give_load
    counts_ties, by_cumulative = rng.random() < 0.4, has_cumulative and rng.random() < 0.5
    unit = rng.choice(["days"] * 4 + ["percent", "probability"])
    size, t_decimals = {
        "days": (1, 0),
        "percent": (Fraction(100, 365), 3),
        "probability": (Fraction(1, 365), 5),
    }[unit]
    decimals = rng.choice([4, 6, 8]) + 2 * (unit == "probability")

    def days(available, ties):
        return Fraction(sum(x > available or (ties and x == available) for x in load))

    mixes_units = given and author.slips("t_in_kw")
    for row in rows:
        count, other = (
            days(row["left"] * (1000 if mixes_units else 1), counts_ties),
            days(row["left"], not counts_ties),
        )
        instead = [
            ("t_miscounted", count + off) for off in (-1, 1, 17) if unit == "days" and count + off >= 0
        ]
        row["t"], t = author.write(
            count * size, t_decimals, may_slip=given, instead=instead, never=[other * size]
        )
        row["product"], row["term"] = author.write(row["P" if by_cumulative else "p"] * t, decimals)
    if mixes_units:
        author.spoil([row["t"] for row in rows], [days(row["left"], counts_ties) * size for row in rows])

    per_year = author.words("hari/tahun", "days/year")
    label = {"days": f" ({per_year})", "percent": " (%)", "probability": ""}[unit]
    is_mislabelled = unit == "probability" and author.slips("probability_as_days")
    terms = [row["term"] for row in rows]
    sums["product"], total = author.write(
        sum(terms), decimals, instead=[("row_left_out", sum(terms) - max(terms))]
    )
    if is_mislabelled and total > Fraction(10) ** (1 - decimals):
        label = f" ({per_year})"
        author.spoiled.append(sums["product"])
    elif unit != "days" and rng.random() < 0.7:
        results += [[], [f"LOLE ({per_year})", author.write(total / size, 4)[0]]]
    t_heading = {
        "days": author.words("t (hari)|t (hari/tahun)|t|Waktu (hari)", "t (days)|t|Duration (days)"),
        "percent": author.words("t (%)|Waktu (%)", "t (%)|Time (%)"),
        "probability": "t",
    }
    return {
        "t": t_heading[unit],
        "product": author.words("LOLP|P x t|LOLP", "LOLP|p × t|Contribution") + label,
    }
