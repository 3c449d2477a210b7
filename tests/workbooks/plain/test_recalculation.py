"""Two formula engines recalculate the workbook to the published figures, and to the engine's after edits."""

from datetime import date

import pytest

from tests.samples import rows
from tests.workbooks.plain.books import IronBook, assert_agrees, written

pytestmark = pytest.mark.usefixtures("room")

BANGKA_LOAD = [["load"], *([load / 6] for (load,) in rows("ieee-rts79/load.csv")[1:1000:3])]

# Units, load, options, and LOLE as the sample cases give it.
CASES = {
    "pandansimo": ("pandansimo/units.csv", "pandansimo/load.csv", "cumulative; ties=loss", 51.263642341),
    "sukowati": (
        "sukowati/units.csv",
        "sukowati/load-classes.csv",
        "cholesky; capacity=installed",
        4.432670484,
    ),
    "suralaya": ("suralaya/units-2023-hours.csv", "suralaya/load-classes.csv", "", 20.943610547),
    "by-year": (
        "suralaya/units-by-year.csv",
        "suralaya/load-classes.csv",
        "year=2022; capacity=installed",
        84.645713,
    ),
    "three-units": ("three-units/units.csv", "three-units/load-classes.csv", "", 2.049 / 24 * 365),
    "east-java": ("east-java/units.csv", "east-java/load-classes.csv", "weights=raw", 0.041233451 * 365),
    "bangka": ("bangka/units-nuclear.csv", BANGKA_LOAD, "", None),
    "rts79": ("ieee-rts79/units.csv", "ieee-rts79/load.csv", "", 0.391423979),
    "rts79-derated": ("ieee-rts79/units-derated.csv", "ieee-rts79/load.csv", "basis=peak", 0.882573080),
}

# The edits make Grup Timur the sum of the units above it. Bangka's rows lose what told them apart.
ANSWERS_AFTER_EDITS = {"pandansimo": "; headings=units/Grup Timur:data", "bangka": "accept=twins"}


def typed(book, sheet, width, height):
    """An input table as it stands in the workbook, from its heading row on."""
    return [[book.value(f"{sheet}!{c}{r}") for c in "ABCDEFGH"[:width]] for r in range(4, 5 + height)]


@pytest.mark.parametrize("case", CASES)
def test_a_case_is_exact_and_follows_edits(tmp_path, case):
    units, load, options, published = CASES[case]
    units, load = rows(units), rows(load) if isinstance(load, str) else load
    with IronBook(written(tmp_path, units, load, options)) as book:
        assert_agrees(book, units, load, options)
        assert published is None or book.value("Result_lole") == pytest.approx(published, rel=1e-7)

        # A FOR, a capacity and a load are changed, and a unit is added.
        count = {"by-year": 3, "sukowati": 4}.get(case, len(units) - 1)  # without other years, or a total
        units = typed(book, "Units", 8 if "derated" in case else 6, count)
        units[count][3], units[count][1] = 0.2, units[count][1] + 2
        units.append(["New", units[2 if count > 1 else 1][1], 1, None, 30, 970, None, None][: len(units[0])])
        units[count][4:6] = None, None  # they would disagree with the new FOR
        book.put("Units!A4", units)
        if "MTTR (h)" in (headings := book.sheet("Units")[3]):
            book.put(f"Units!{chr(ord('A') + headings.index('MTTR (h)'))}{count + 4}", None)
        column = next(at for at, cell in enumerate(load[0]) if cell.lower().startswith(("load", "beban")))
        load = [list(row) for row in load]
        load[1][column] = 1.05 * max(row[column] for row in load[1:])
        book.put("Load!B5", load[1][column])
        options = options.replace("year=2022; ", "") + ANSWERS_AFTER_EDITS.get(case, "")
        if case == "rts79":
            book.put("Option_basis", "peak")
            options = "basis=peak"
        assert_agrees(book, units, load, options)


def test_no_tie_is_decided_by_floating_point_noise(opened, tmp_path):
    units = [["capacity", "count", "FOR"], [1.1, 7, 0.1]]
    with opened(written(tmp_path, units, [["load", "days"], [7.7, 365]])) as book:
        for load in (7.7, 1.1 * 7, 8.1 - 0.4, 7.699999999999999):
            book.put("Load!B5", load)
            book.put("Option_ties", "ok")
            assert book.value("Result_lolp") == pytest.approx(1 - 0.9**7)  # all seven carry it
            book.put("Option_ties", "loss")
            assert book.value("Result_lolp") == pytest.approx(1)


def test_an_outage_that_cannot_occur_is_not_counted(opened, tmp_path):
    units = [["capacity", "FOR", "derating", "derating probability"], [10, 1, None, None], [4, 0.7, 1, 0.3]]
    load = [["load"], *[[20]] * 365]
    with opened(written(tmp_path, units, load, "cumulative")) as book:
        # Only outages of 11 and 14 occur, with cumulative probabilities of 1 and 0.7.
        assert book.value("Result_lole") == book.value("Result_on_peaks") == pytest.approx(1.7 * 365)


def test_each_option_and_heading_is_followed(opened, tmp_path):
    units = [
        ["name", "capacity (MW)", "count", "FOR"],
        ["A", 575.25, 2, 0.04],
        ["B", 97.351, 3, 0.1],
        ["C", 50, 1, 0],
    ]
    load = [["load (MW)"], *([load / 4] for (load,) in rows("ieee-rts79/load.csv")[1:241])]
    with opened(written(tmp_path, units, load, "interval=hour")) as book:
        options = ["interval=hour"]
        for name, value in {
            "criterion": "NERC",
            "peak": 500,
            "step": 0.5,
            "days": 300,
            "ties": "loss",
        }.items():
            book.put(f"Option_{name}", value)
            options.append(f"{name}={value}")
            assert_agrees(book, units, load, "; ".join(options))
        book.put("Option_peak", None)
        book.put("Load!B4", "Load")
        book.put("Units!B4", "Capacity (kW)")
        assert "kW" in [cell for row in book.sheet("Report") for cell in row]


def test_a_year_of_hours_is_pasted_over_a_year_of_days(opened, tmp_path, room):
    room(days=366, loads=8784)
    units, hours = rows("three-units/units.csv"), [[10 + hour % 24 * hour / 9000] for hour in range(8784)]
    days = [["date", "load"], *([date.fromordinal(738_000 + day), 15] for day in range(365))]
    with opened(written(tmp_path, units, days, "basis=peak")) as book:
        book.put("Load!B5", hours)
        assert "the dates in column A do not match" in book.value("Problem")
        book.put("Load!A5", [[None]] * 365)
        assert_agrees(book, units, [["load"], *hours], "basis=peak")


def test_solar_output_is_taken_off_the_load(opened, tmp_path):
    units = [["capacity (MW)", "count", "FOR"], [10, 3, 0.1]]
    load = [["load (kW)", "solar (kW)"], *([25_000, 6000 * (day < 100)] for day in range(365))]
    with opened(written(tmp_path, units, load, "subtract=solar")) as book:
        assert book.value("Result_lole") == pytest.approx(100 * 0.028 + 265 * 0.271)  # 19 MW, then 25 MW


SET_REGION = """
provider = driver.service("configuration.ConfigurationProvider")
access = "com.sun.star.configuration.ConfigurationUpdateAccess"
settings = provider.createInstanceWithArguments(access, properties(nodepath="/org.openoffice.Setup/L10N"))
settings.ooSetupSystemLocale = {!r}
settings.commitChanges()
"""


def test_the_decimal_comma_changes_nothing(calc, tmp_path):
    units = [["capacity", "count", "FOR"], [1.1, 7, 0.1]]
    path = written(tmp_path, units, [["load"], [7.7], [6.55]], language="id")
    calc.ask("run", None, SET_REGION.format("id-ID"))
    try:
        with calc.open(path) as book:
            assert "," in book.shown("Result_lolp")
            two_out = 1 - 0.9**7 - 7 * 0.1 * 0.9**6
            assert book.value("Result_lolp") == pytest.approx((1 - 0.9**7 + two_out) / 2)
    finally:
        calc.ask("run", None, SET_REGION.format(""))


def test_rows_can_be_deleted_and_inserted(calc, tmp_path):
    units, load = rows("pandansimo/units.csv"), rows("pandansimo/load.csv")
    with calc.open(written(tmp_path, units, load)) as book:
        book.run("rows = book.Sheets['Units'].Rows; rows.removeByIndex(4, 1); rows.insertByIndex(5, 2)")
        book.run("book.Sheets['Load'].Rows.removeByIndex(4, 1)")
        book.put("Units!A6", [["New", 20, None, 0.5]])
        assert_agrees(book, [units[0], *units[2:], ["New", 20, 0.5]], [load[0], *load[2:]], "")
