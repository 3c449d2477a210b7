"""Each cause and layout on one small system, worked by hand.

Units of 10, 20 and 30 MW have FOR 0.1, 0.2 and 0.05. No outage is 0.9 × 0.8 × 0.95 = 0.684; 30 MW is
0.1 × 0.2 × 0.95 + 0.9 × 0.8 × 0.05 = 0.019 + 0.036; and so on. The load is 45 MW on 20 days, 35 on 100, 25 on
200 and 15 on 45.
"""

import pytest

from lolp_xl import COPT, COPT_STATES, COPT_STEPS, LOLP_AUDIT, LOLP_TABLE, InputError
from lolp_xl.audit.read.sheet import shown_step
from lolp_xl.messages import catalogue
from tests.audit.scoring import audited, by_status
from tests.samples import ROOT, rows

UNITS = [["Name", "Capacity (MW)", "FOR"], ["A", 10, 0.1], ["B", 20, 0.2], ["C", 30, 0.05]]
LOAD = [["Load (MW)", "Days"], [45, 20], [35, 100], [25, 200], [15, 45]]
HEADINGS = ["Outage (MW)", "Available (MW)", "Probability", "Cumulative", "t (days)", "LOLP (days/year)"]
OUTAGE = [0, 10, 20, 30, 40, 50, 60]
P = [0.684, 0.076, 0.171, 0.055, 0.004, 0.009, 0.001]
CUMULATIVE = [1, 0.316, 0.24, 0.069, 0.014, 0.01, 0.001]
T = [0, 0, 20, 120, 320, 365, 365]
LOLE = 14.95  # 3.42 + 6.6 + 1.28 + 3.285 + 0.365


def table(outage=OUTAGE, p=P, cumulative=None, t=T, headings=HEADINGS, size=1):
    """The author's table: whatever is given, the rest follows from it."""
    cumulative = cumulative or [sum(p[at:]) for at in range(len(p))]
    body = [
        [x * size, (60 - x) * size, a, b, c, a * c]
        for x, a, b, c in zip(outage, p, cumulative, t, strict=True)
    ]
    total = ["Total", None, None, None, None, sum(row[5] for row in body)]
    return [
        list(headings),
        *([round(v, 9) if isinstance(v, float) else v for v in row] for row in [*body, total]),
    ]


def changed(values, at, value):
    return [*values[:at], value, *values[at + 1 :]]


def without(at):
    return [values[:at] + values[at + 1 :] for values in (OUTAGE, P, T)]


def twice(at):
    return [values[: at + 1] + values[at:] for values in (OUTAGE, P, T)]


def wrong(manual, units=UNITS, load=LOAD, options=""):
    return [(f.cell, f.cause) for f in audited(manual, units, load, options).findings if f.status == "wrong"]


def test_a_right_table_has_no_findings():
    audit = audited(table(cumulative=CUMULATIVE), UNITS, LOAD)
    assert (audit.findings, audit.unchecked, audit.checked_count) == ((), (), 43)
    line = audit.bottom_line
    assert (line.printed, line.without_slips, line.exact) == pytest.approx((LOLE,) * 3)


@pytest.mark.parametrize(
    ("manual", "cell", "cause"),
    [
        (table(p=changed(P, 2, 0.0171)), "C4", "slipped_decimal"),
        (table(p=changed(P, 2, 0.117)), "C4", "swapped_digits"),
        (table(p=changed(P, 2, 0.188)), "C4", "unknown"),
        (table(p=changed(P, 3, 0.036)), "C5", "not_merged"),
        (table(p=[0.076, 0.684, 0.019, 0.175, 0.036, 0.001, 0.009]), "C2", "for_and_availability_swapped"),
        (table(without(2)[0], without(2)[1], t=without(2)[2]), "", "state_missing"),
        (table(twice(2)[0], twice(2)[1], t=twice(2)[2]), "C5", "state_twice"),
        (table(cumulative=[*CUMULATIVE[1:], 0]), "D2", "cumulative_shifted"),
        (table(cumulative=[0.684, 0.76, 0.931, 0.986, 0.99, 0.999, 1]), "D2", "cumulative_wrong_end"),
        (table(cumulative=[1.02, 0.336, 0.26, 0.089, 0.014, 0.01, 0.001]), "D5", "unknown"),
        (table(t=changed(T, 3, 119)), "E5", "t_miscounted"),
        (table(t=[0, 0, 0, 0, 0, 0, 365]), "E4", "kw_for_mw"),
        (table(t=[365 - days for days in T]), "E2", "t_below_capacity"),
        (table(size=1000), "B2", "kw_for_mw"),
        (table(outage=changed(OUTAGE, 4, 4), t=changed(T, 4, 0)), "A6", "slipped_decimal"),
        (
            table(t=[days / 365 for days in T], headings=changed(HEADINGS, 4, "t")),
            "F9",
            "probability_as_days",
        ),
        (changed(table(), 8, ["Total", None, None, None, None, 13.67]), "F9", "row_left_out"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_one_slip_gives_one_wrong_cell_and_the_result_without_it(manual, cell, cause):
    assert wrong(manual) == [(cell, cause)]
    assert audited(manual, UNITS, LOAD).bottom_line.without_slips == pytest.approx(LOLE)


def test_only_what_follows_from_the_slip_is_carried():
    audit = audited(table(p=changed(P, 2, 0.117)), UNITS, LOAD)
    assert set(by_status(audit, "carried")) == {"D2", "D3", "D4", "F4", "F9"}
    assert "C4" in str(by_status(audit, "carried")["F9"].message)


def test_two_slips_give_two_wrong_cells():
    assert wrong(table(p=changed(P, 2, 0.117), t=changed(T, 4, 230))) == [
        ("C4", "swapped_digits"),
        ("E6", "swapped_digits"),
    ]


def test_a_short_number_is_not_taken_for_a_rounded_one():
    manual = table()
    manual[6][2], manual[2][3] = 0, 0.3
    audit = audited(manual, UNITS, LOAD)
    assert (list(by_status(audit, "wrong")), list(by_status(audit, "rounded"))) == (["C7"], ["D3"])


def test_a_cut_off_table_is_no_slip_but_its_total_is_short():
    audit = audited(table(OUTAGE[:5], P[:5], CUMULATIVE[:5], T[:5]), UNITS, LOAD)
    assert [(f.cell, f.status, f.cause) for f in audit.findings] == [("F7", "convention", "cut_off")]
    assert (audit.bottom_line.without_slips, audit.bottom_line.exact) == pytest.approx((11.3, LOLE))


def test_an_unmerged_table_has_a_misleading_cumulative_only():
    manual = table(twice(3)[0], [0.684, 0.076, 0.171, 0.019, 0.036, 0.004, 0.009, 0.001], t=twice(3)[2])
    assert [(f.cell, f.status) for f in audited(manual, UNITS, LOAD).findings] == [("D6", "method")]


@pytest.mark.parametrize(
    ("line", "is_right"),
    [
        (["LOLP = 14,95 hari/tahun"], True),
        (["LOLP", "=", "4,096%"], True),
        (["LOLP (%)", 4.096], True),
        (["LOLH", 358.8, "jam/tahun"], True),
        (["LOLP = 19,45 hari/tahun"], False),
        (["LOLP (hari/tahun)", 0.04096], False),
    ],
)
def test_a_result_below_the_table(line, is_right):
    audit = audited([*table(), [], line], UNITS, LOAD)
    assert (audit.count("wrong"), audit.checked_count) == (int(not is_right), 44)


def test_a_limit_is_no_result_and_an_error_value_is_a_finding():
    manual = [*table(), [], ["LOLP standar PLN", 1]]
    manual[3][2] = "#REF!"
    audit = audited(manual, UNITS, LOAD)
    assert [(f.cell, f.cause) for f in audit.findings] == [("C4", "error_value")]
    assert audit.unchecked == ()
    assert audit.bottom_line.printed == pytest.approx(14.95)


def test_a_table_continued_under_a_repeated_heading_is_one_table():
    manual = table()
    audit = audited([*manual[:4], [], ["Lanjutan Tabel 4.2"], manual[0], *manual[4:]], UNITS, LOAD)
    assert (audit.findings, audit.unchecked, audit.notes) == ((), (), ())


def test_steps_in_columns_side_by_side():
    two = [0.72, 0.08, 0.18, 0.02, None, None, None]
    body = [list(row) for row in zip(OUTAGE, [0.9, 0.1, *[None] * 5], two, P, strict=True)]
    manual = [["Outage (MW)", "Probabilitas A", "Probabilitas A+B", "Probabilitas A+B+C"], *body]
    assert (wrong(manual), audited(manual, UNITS).unchecked) == ([], ())
    manual[3][2], manual[3][3], manual[6][3] = 0.28, 0.266, 0.014
    assert [cell for cell, _ in wrong(manual)] == ["C4"]


def test_the_two_halves_as_tables_of_their_own():
    def part(outages, chances):
        return [["Outage (MW)", "Probability"], *map(list, zip(outages, chances, strict=True)), []]

    manual = [
        *part([0, 10], [0.9, 0.1]),
        *[["B beroperasi"], *part([0, 10], [0.72, 0.08])],
        *[["B terganggu"], *part([20, 30], [0.18, 0.02])],
        *part([0, 10, 20, 30], [0.72, 0.08, 0.18, 0.02]),
    ]
    audit = audited(manual, UNITS)
    assert (audit.findings, audit.unchecked) == ((), ())


def test_states_in_words_and_a_mistyped_state():
    manual = [["A", "B", "Outage", "Probability"], ["ON", "ON", 0, 0.72], ["OFF", "ON", 10, 0.08]]
    manual += [["ON", "OFF", 20, 0.18], ["OFF", "OFF", 30, 0.02]]
    assert wrong(manual, UNITS[:3], None) == []
    manual[3][1] = "ON"
    assert wrong(manual, UNITS[:3], None) == [("B4", "state_flag")]


def test_the_bangka_study_s_worked_example_in_hours_of_one_day():
    """Its printed 2.238 h is 1 × 0 + 0.271 × 6 + 0.028 × 21 + 0.001 × 24."""
    manual = [
        ["Outage (MW)", "Probabilitas Kumulatif", "t (jam)", "LOLP (jam)"],
        [0, 1, 0, 0],
        [10, 0.271, 6, 1.626],
    ]
    manual += [[20, 0.028, 21, 0.588], [30, 0.001, 24, 0.024], ["Jumlah", None, None, 2.238]]
    audit = audited(manual, rows("three-units/units.csv"), rows("three-units/load-classes.csv"))
    assert {finding.cause for finding in audit.findings} == {"cumulative_times_t"}
    assert audit.bottom_line.exact == pytest.approx(2.049 / 24 * 365)


@pytest.mark.parametrize(
    ("rate", "cause"),
    [
        (0.9850, "for_and_availability_swapped"),
        (0.01523, "outage_over_service"),
        (0.4775, "minutes_as_hours"),
    ],
)
def test_slips_in_a_for(rate, cause):
    manual = [
        ["Unit", "Gangguan (menit)", "Jam Operasi", "FOR"],
        ["X", 7200, 7880, rate],
        ["Y", 4800, 7920, 0.01],
    ]
    assert wrong(manual) == [("D2", cause)]


def test_hours_that_differ_from_the_unit_list_s_are_the_wrong_cell():
    units = [["Unit", "Capacity", "Outage hours", "Service hours"], ["X", 10, 120, 7880], ["Y", 10, 80, 7920]]
    manual = [["Unit", "FOH", "SH", "FOR"], ["X", 210, 7880, 0.02596], ["Y", 80, 7920, 0.01]]
    audit = audited(manual, units)
    assert [(f.cell, f.status) for f in audit.findings] == [("B2", "wrong"), ("D2", "carried")]


@pytest.mark.parametrize("language", ["en", "id"])
@pytest.mark.parametrize(
    ("units", "load", "schedule"),
    [
        ("pandansimo/units.csv", "pandansimo/load.csv", None),
        ("three-units/units.csv", "three-units/load-classes.csv", None),
        ("island/units.csv", "island/load.csv", "island/schedule.csv"),
    ],
)
def test_our_own_tables_audit_clean(units, load, schedule, language):
    units, load, schedule = rows(units), rows(load), schedule and rows(schedule)
    for function in (COPT, COPT_STATES, COPT_STEPS):
        audit = audited(function(units, f"lang={language}; accept=all dates"), units, load, "", schedule)
        assert (audit.findings, audit.unchecked) == ((), ())
    for method in ("exact", "cumulative", "cholesky", "cumulant"):
        audit = audited(
            LOLP_TABLE(units, load, f"{method}; lang={language}", schedule), units, load, method, schedule
        )
        assert audit.findings == ()
        assert not audit.unchecked
        assert audit.bottom_line.printed == pytest.approx(audit.bottom_line.without_slips)


def test_a_period_s_days_in_our_own_cumulant_working_are_checked():
    units, load, schedule = (rows(f"island/{name}.csv") for name in ("units", "load", "schedule"))
    manual = LOLP_TABLE(units, load, "cumulant", schedule)
    manual[38][3] *= 10
    findings = audited(manual, units, load, "cumulant", schedule).findings
    assert [(f.cell, f.cause) for f in findings if f.status == "wrong"] == [("D39", "slipped_decimal")]


def test_one_slip_among_the_3180_rows_of_rts():
    units, load = rows("ieee-rts79/units.csv"), rows("ieee-rts79/load.csv")
    manual = LOLP_TABLE(units, load, "basis=peak")
    manual[700][2] *= 10
    assert wrong(manual, units, load, "basis=peak") == [("C701", "slipped_decimal")]


def test_a_table_of_other_units_is_neither_passed_nor_accused():
    audit = audited([row[:4] for row in table(outage=[7, 17, 27, 37, 47, 57, 67])], UNITS, LOAD)
    assert audit.outcome == "not_audited"
    assert "unit list, which has 60" in str(audit.notes[0])


@pytest.mark.parametrize(
    ("manual", "words"),
    [
        ([["Bulan", "Produksi"], ["Jan", 5]], "Looked for the headings"),
        ([["Outage", "Probability", "t"], [0, 1, "1.200"]], "decimal=comma"),
    ],
)
def test_what_cannot_be_audited_is_refused(manual, words):
    with pytest.raises(InputError, match=words):
        LOLP_AUDIT(manual, UNITS, LOAD)


def test_a_table_needs_no_headings():
    assert wrong(table(p=changed(P, 2, 0.117))[1:]) == [("C3", "swapped_digits")]


def test_a_result_from_other_units_is_not_audited():
    result = LOLP_AUDIT(
        table(outage=[7, 17, 27, 37, 47, 57, 67], t=[0, 0, 120, 320, 365, 365, 365]), UNITS, LOAD
    )
    assert result[-1][5].startswith("NOT AUDITED")


def test_the_function_ends_with_the_bottom_line_even_when_rows_do_not_fit():
    manual = table(p=changed(P, 2, 0.117))
    result = LOLP_AUDIT(manual, UNITS, LOAD)
    assert result[1][:5] == ["C4", 0.117, pytest.approx(0.171), "wrong", "Swapped digits"]
    assert [row[2] for row in result[-3:-1]] == pytest.approx([LOLE, LOLE])
    short = LOLP_AUDIT(manual, UNITS, LOAD, "fit=9x6; lang=id")
    assert (short[1][3], short[-1][3]) == ("salah", "kesimpulan")
    assert "4 baris" in short[3][5]


@pytest.mark.parametrize(
    ("code", "step"),
    [
        ("0.0000", 1e-4),
        ("#,##0", 1),
        ("0.00%", 1e-4),
        ("0.00E+00", 1e-5),
        ('0.0 "MW"', 0.1),
        ("d/m/yy", None),
    ],
)
def test_the_digits_that_a_format_shows(code, step):
    assert shown_step(code, 0.004) == pytest.approx(step)


def test_the_reference_lists_every_cause():
    page = (ROOT / "docs" / "audit.md").read_text(encoding="utf-8")
    causes = [key.removesuffix("_label") for key in catalogue("causes") if key.endswith("_label")]
    assert [cause for cause in causes if f"`{cause}`" not in page] == []
