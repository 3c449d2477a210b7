"""The figures of one day, in the summary, the outlook and the unit list. All are worked by hand."""

from datetime import date, datetime, timedelta

import pytest

from lolp_xl import frames

UNITS = [["name", "capacity (MW)", "count", "FOR"], ["A", 50, 1, 0.02], ["B", 30, 3, 0.02]]
OVERHAUL = [["name", "start", "end"], ["A", date(2025, 2, 3), date(2025, 2, 3)]]


def hours(special):
    """A year of 40 MW with no sun, but for these hours' load and solar output."""
    moments = (datetime(2025, 1, 1) + timedelta(hours=hour) for hour in range(8760))
    return [["time", "load (MW)", "solar (MW)"], *([at, *special.get(at, (40, 0))] for at in moments)]


LOAD = hours(
    {
        datetime(2025, 2, 3, 12): (90, 25),
        datetime(2025, 2, 3, 18): (72, 2),
        datetime(2025, 7, 1, 12): (125, 15),
    }
)


@pytest.mark.parametrize("basis", ["all", "peak"])
def test_the_summary_gives_one_day_and_names_the_year_s_extremes_as_such(basis):
    table = frames.summary(UNITS, LOAD, f"subtract=solar; basis={basis}", OVERHAUL)
    assert table.value["tightest_day":"peak_day"].tolist() == [
        *("3 Feb 2025", 90, 2, 72, 20, pytest.approx(100 * 20 / 70)),
        *(30, -10, 30, -40, 125, "1 Jul 2025"),
    ]
    # On 1 July the reserve is 30, and A runs.
    assert table.loc["after_one_loss"].tolist() == ["Lowest reserve at N-1", -20, "MW"]
    assert table.loc["peak"].tolist() == ["Peak net load of the year", 110, "MW"]


def test_a_summary_whose_figures_are_of_one_day_does_not_repeat_them():
    table = frames.summary(UNITS, [["load (MW)", "days"], [100, 65], [60, 300]])
    assert table.index[-1] == "after_two_losses"
    assert table.label["capacity":"reserve"].tolist() == ["Capacity", "Peak load", "Reserve"]


def test_each_year_of_an_outlook_has_its_own_day():
    table = frames.compare(UNITS, LOAD, "subtract=solar; growth=20%; until=2026", OVERHAUL)
    columns = ["capacity", "day_net_load", "day_reserve"]
    assert table[columns].to_numpy().tolist() == [[90, 70, 20], [140, 135, 5]]
    assert [day.date() for day in table.tightest_day] == [date(2025, 2, 3), date(2026, 7, 1)]


@pytest.mark.parametrize(("limit", "on_peaks"), [(0.05, "DOES NOT MEET"), (1, "MEETS")])
def test_an_outlook_says_whether_a_pass_holds_on_daily_peaks(limit, on_peaks):
    # One B out on 3 February, or A out on 1 July, loses an hour: 0.08 days on peaks, far less by the hour.
    table = frames.compare(UNITS, LOAD, f"subtract=solar; criterion={limit}", OVERHAUL)
    assert (table.verdict[0], table.verdict_on_peaks[0]) == ("MEETS", on_peaks)


def test_the_fleet_is_that_of_the_tightest_hour():
    units = [[*UNITS[0], "profile"], [*UNITS[1], None], [*UNITS[2], None], ["PLTS", 10, 1, 0, "sun"]]
    load = [["time", "load (MW)", "sun (pu)"], *([at, power, 0.1] for at, power, _ in LOAD[1:])]
    schedule = [["name", "start", "end", "derating (MW)"]]
    schedule += [["B", datetime(2025, 7, 1, 10), datetime(2025, 7, 1, 14), None]]
    schedule += [["A", date(2025, 6, 1), date(2025, 7, 31), 4.5]]
    table = frames.fleet(units, load, "", schedule).set_index("name")
    powers = table[["installed", "maintenance", "derating", "supply"]]
    assert powers.loc[["A", "B"]].to_numpy().tolist() == [[50, 0, 4.5, 45.5], [90, 30, 0, 60]]
    assert powers.loc["PLTS"].isna().all()
