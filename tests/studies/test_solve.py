import csv
import io
import json
import math
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from support import budget, example, job, reported, run, run_json

from ucalc.diagnostics import BudgetError
from ucalc.model.overrides import parse_assignment
from ucalc.report.content.document import PlaneChart
from ucalc.report.content.solve import solve_report
from ucalc.studies.solve import solve

BALANCE = budget(
    "W = R + δ", "outputs: {W: {unit: g}}", R="value: 100 g, standard: 3 ppm", δ="value: 0 g, standard: 0.12 mg"
)
METER = example("reference-standard")
WEIGHING = ("--vary", "R=1 mg..200 g", "--until", "U(W) <= 0.1 % of W")
LEAST_WEIGHT = 0.12e-3 / math.sqrt(0.0005**2 - 3e-6**2)


def report(text, vary, until, *arguments, whole=False, **more):
    return solve_report(solve(job(text, *arguments, **more), parse_assignment(vary, "--vary"), until, whole))


def solved(*arguments, **more):
    return report(*arguments, **more).data()


def answer(*arguments, **more):
    found = solved(*arguments, **more)["solution"]
    return found and (found["value"], found["unit"], found["holds"])


def words(*arguments, **more):
    return " ".join(getattr(each, "text", "") for each in report(*arguments, **more).blocks("screen"))


@pytest.mark.parametrize(
    ("vary", "scale", "unit"),
    [("R=1 mg..200 g", 1, "g"), ("R=200 g..1 mg", 1, "g"), ("R=0 g..900 mg", 1000, "mg"), ("R.value=0..200", 1, "g")],
)
def test_the_minimum_weight_is_in_the_unit_of_the_upper_end(vary, scale, unit):
    assert answer(BALANCE, vary, "U(W) <= 0.1 % of W") == (pytest.approx(scale * LEAST_WEIGHT, rel=1e-9), unit, "above")


@pytest.mark.parametrize(
    ("vary", "until", "expected"),
    [
        ("V_S.expanded=0 mV..1 mV", "TUR(E) >= 4", (0.2, "mV", "below")),
        ("V_S.expanded=0..0.001", "TUR(E) ≥ 4:1", (0.0002, "V", "below")),
        ("V_S.expanded=0..100 ppm of value", "u(E) <= 0.125", (20, "ppm of value", "below")),
        ("V_S.k=1..10", "U(E) <= 250 µV", (3, "", "above")),
        ("V_i=9 V..11 V", "E >= -0.5 mV", (9.9995, "V", "above")),
        ("V_i=9 V..11 V", "E <= 0.01 % of V_S", (10.001, "V", "below")),
        ("V_i=9 V..11 V", "E >= 0", (10, "V", "above")),
        ("V_i.n=1..100", "U(E) <= 0.31 mV", (15, "", "above")),
    ],
)
def test_each_kind_of_name_and_claim(vary, until, expected):
    assert answer(METER, vary, until) == expected


@settings(max_examples=30)
@given(
    st.floats(1e-3, 10),
    st.floats(0.01, 3),
    st.floats(0.05, 0.95),
    st.sampled_from(["", ", dof: 3", ", distribution: rectangular"]),
    st.sampled_from(["gum", "bayes", "kren", "second-order"]),
    st.sampled_from([("U(y) <=", 1), ("u(y) <=", 1), ("TUR(y) >=", -1), ("false_accept(y) <=", 1)]),
)
def test_the_budget_meets_the_claim_at_the_solution_and_not_just_beyond(size, other, part, shape, method, claim):
    text = budget(
        "y = a + b",
        f"outputs: {{y: {{tolerance: {{half_width: {40 * size}, population: {{in_tolerance: 97 %}}}}}}}}",
        a=f"value: 1, standard: {size}",
        b=f"value: 1, standard: {other * size}{shape}",
    )

    def figure(value):
        found = reported(text, method, [f"a.standard={value!r}"])
        sizes = {"U": found["expanded_uncertainty"], "u": found["standard_uncertainty"]}
        return (sizes | {key.upper() if key == "tur" else key: each for key, each in found["conformity"].items()})[
            claim[0].partition("(")[0]
        ]

    bound = figure(5 * size * part) * (1 + 1e-4)
    found = solved(text, f"a.standard=0..{6 * size}", f"{claim[0]} {bound!r}", method)
    assert found["solution"]["value"] == found["crossings"][0]["value"]
    for crossing in found["crossings"]:
        beyond = crossing["value"] * (1 + 1e-6 if crossing["holds"] == "below" else 1 - 1e-6)
        assert claim[1] * (bound - figure(crossing["value"])) >= -2e-12 * bound
        assert claim[1] * (bound - figure(beyond)) < 0


def test_the_number_of_readings_has_its_own_dof():
    needed = next(n for n in range(2, 99) if stats.t.ppf(stats.norm.cdf(2), n - 1) / math.sqrt(n) <= 0.6)
    found = solved(budget("y = x", x="value: 1, sd: 1, n: 3"), "x.n=1..1000", "U(y) <= 0.6")
    assert json.dumps(found["solution"]["value"]) == str(needed)
    assert found["budgets"][0]["diagnostics"][0]["message"].startswith("there is no result at a value of 1: `sd` needs")


@pytest.mark.parametrize(("sign", "least"), [("<=", 9), ("<", 10)])
def test_a_tie_on_paper_is_a_tie(sign, least):
    text = budget("y = x", x="value: 1, pooled_sd: 2.1, n: 1")
    assert answer(text, "x.n=1..50", f"u(y) {sign} 0.7")[0] == least


@pytest.mark.parametrize(
    ("name", "ends", "whole", "value"),
    [
        ("N", "1..50", False, 12),
        ("N", "1.0..50.0", False, 100 / 9),
        ("m", "1..50", False, 100 / 9),
        ("m", "1..50", True, 12),
    ],
)
def test_a_constant_is_a_count_by_its_name_or_by_the_flag(name, ends, whole, value):
    text = budget("y = x", f"constants: {{{name}: 4}}", x=f"value: 1, standard: 1/sqrt({name})")
    assert answer(text, f"{name}={ends}", "u(y) <= 0.3", whole=whole)[0] == pytest.approx(value)


def test_several_crossings_are_all_named():
    text, question = budget("y = sin(x)", x="value: 1, standard: 0.001"), ("x=0..14", "y >= 0.5")
    expected = [math.pi * sixths / 6 for sixths in (1, 5, 13, 17, 25)]
    found = solved(text, *question)
    assert [each["value"] for each in found["crossings"]] == pytest.approx(expected)
    assert [each["holds"] for each in found["crossings"]] == ["above", "below", "above", "below", "above"]
    assert "5 values: 0.523599 (it holds above), 2.61799 (it holds below), 6.80679" in words(text, *question)


def test_a_claim_that_fails_nowhere_begins_with_the_range():
    assert answer(BALANCE, "R=200 g..1 g", "U(W) <= 0.1 % of W") == (1, "g", "throughout")


def test_a_claim_that_holds_nowhere_fails_and_shows_the_nearest(write):
    arguments = ("solve", write("a.yaml", METER), "--vary", "V_S.expanded=0 mV..1 mV", "--until", "U(E) <= 0.1 mV")
    done = run(*arguments)
    assert done.exit_code == 1
    assert "nearest at V_S.expanded = 0 mV, with 0.1500 mV against 0.1000 mV" in " ".join(done.stdout.split())
    assert run_json(*arguments)["solution"] is None
    assert 'failures="1"' in run(*arguments, "-f", "junit").stdout


def test_the_stated_u_is_never_below_the_cmc():
    text = budget("y = x", "outputs: {y: {cmc: 0.5}}", x="value: 1, standard: 0.1")
    assert answer(text, "x.standard=0..1", "U(y) <= 0.5") == (0.25, "", "below")
    assert answer(text, "x.standard=0..1", "U(y) < 0.5") is None


def test_the_claim_must_hold_at_every_point():
    text = budget(
        "y = a + b",
        "points: [{a.standard: 1}, {a.standard: 3}, {a.standard: 2}]",
        a="value: 1, standard: 0.1",
        b="value: 1, standard: 1",
    )
    assert answer(text, "b.standard=0..9", "u(y) <= 5")[0] == 4
    assert "and 2 decides" in words(text, "b.standard=0..9", "u(y) <= 5")
    found = solved(text, "a.standard=0..9", "u(y) <= 1.25", set=["b.standard=0.75", "a.standard=8"])
    assert found["solution"]["value"] == 1
    assert found["budgets"][0]["diagnostics"][0]["message"].startswith("points set `a.standard` too")


def test_a_point_that_sets_the_varied_name_does_not_hide_the_others():
    text = budget(
        "y = a - s",
        "outputs: {y: {tolerance: {half_width: 10 % of s}}}\npoints: [{s: 1 V}, {s: 100 V, s.standard: 1 V}]",
        a="value: 10 V, standard: 0",
        s="value: 10 V, standard: 0.1",
    )
    assert answer(text, "s.standard=0..1 V", "TUR(y) >= 5")[0] == 0.01


def test_crossings_at_the_jumps_of_the_dof_are_those_of_a_fine_scan():
    text = budget("y = a + b", a="value: 10, sd: 1, n: 3", b="value: 0, standard: 0.3")
    x = np.linspace(0.3, 0.8, 50_001)
    dof, where = np.unique(np.floor(2 * (1 + 3 * x * x) ** 2), return_inverse=True)
    holds = stats.t.ppf(stats.norm.cdf(2), dof)[where] * np.sqrt(1 / 3 + x * x) <= 1.96
    found = solved(text, "b.standard=0..5", "U(y) <= 1.96")["crossings"]
    assert len(found) == 10
    assert [each["value"] for each in found] == pytest.approx(x[1:][np.diff(holds)], abs=2e-5)


def test_crossings_as_dense_as_the_steps_are_a_warning():
    found = solved(budget("y = sin(x)", x="value: 1, standard: 0.001"), "x=1..65", "y >= 0.5")
    assert "may be missed" in found["budgets"][0]["diagnostics"][-1]["message"]


@pytest.mark.parametrize("flag", [WEIGHING[:2], WEIGHING[2:]])
def test_a_second_question_does_not_replace_the_first(write, flag):
    done = run("solve", write("a.yaml", BALANCE), *WEIGHING, *flag)
    assert (done.exit_code, f"`{flag[0]}` is given more than once" in done.stderr) == (2, True)


def test_the_plot_breaks_off_where_there_is_no_result_and_at_a_pole(write):
    def heights(equation):
        blocks = report(budget(equation, x="value: 1, standard: 0.001"), "x=0..5", "y <= 1").blocks("full")
        return next(each for each in blocks if isinstance(each, PlaneChart)).series[1].points

    assert {math.isnan(y) for x, y in heights("y = sqrt((x - 2)*(x - 3))") if 2.01 < x < 2.99} == {True}
    assert 5 < np.nanmax(np.abs([y for _, y in heights("y = 1/(x - 2.1)")])) < 30
    path = write("a.yaml", budget("y = 1/(x - 2)", x="value: 1, standard: 0.001"))
    assert "●" in run("solve", path, "--vary", "x=0..5", "--until", "y >= 1").stdout


def test_a_counting_time_for_a_detection_limit():
    z = stats.norm.ppf(0.95)
    text = budget(
        "y = r - b",
        "constants: {t: 100}\noutputs: {y: {detection: {gross: r}}}",
        r="value: 5, standard: sqrt(r/t)",
        b="value: 4, standard: sqrt(b/t)",
    )
    time = answer(text, "t=10..1e5", "detection_limit(y) <= 0.5")[0]
    assert z * z / time + 2 * z * math.sqrt(8 / time) == pytest.approx(0.5)


def test_under_monte_carlo_the_answer_is_within_its_noise():
    text = budget("y = x", x="value: 1, half_width: 1")
    found = answer(text, "x.half_width=0.1..3", "U(y) <= 0.95", "monte-carlo", trials=20_000, probability=0.95)
    assert found[0] == pytest.approx(1, rel=0.005)


def test_the_plot_shows_both_sides_and_where_they_cross():
    (chart,) = [each for each in report(BALANCE, *WEIGHING[1::2]).blocks("full") if isinstance(each, PlaneChart)]
    bound, figure, crossing = (each.points for each in chart.series)
    assert (chart.log, chart.log_y) == (True, True)
    assert bound[-1] == pytest.approx((200, 0.2))
    assert figure[-1] == pytest.approx((200, 2 * math.hypot(0.12e-3, 600e-6)))
    assert crossing == [pytest.approx((LEAST_WEIGHT, LEAST_WEIGHT / 1000))]


@pytest.mark.parametrize("format", ["table", "markdown", "html", "latex", "junit", "dsi", "csv", "xlsx"])
def test_every_format_has_the_solution(write, format):
    done = run("solve", write("a.yaml", BALANCE), *WEIGHING, "-f", format)
    assert done.exit_code == 0
    if format == "csv":
        line = next(csv.DictReader(io.StringIO(done.stdout)))
        assert (line["kind"], line["name"], float(line["estimate"])) == ("solution", "R", pytest.approx(LEAST_WEIGHT))
    elif format == "xlsx":
        assert "R ≥ 0.240005 g" in zipfile.ZipFile(io.BytesIO(done.stdout_bytes)).read("xl/sharedStrings.xml").decode()
    else:
        assert f"{math.ceil(LEAST_WEIGHT * 1e10) / 1e10}" in "".join(
            each for each in done.stdout if each in ".0123456789"
        )


def test_the_points_may_come_from_a_table(write):
    path = write("a.yaml", budget("y = a + b", a="value: 1, standard: 0.1", b="value: 1, standard: 1"))
    question = ("--vary", "b.standard=0..9", "--until", "u(y) <= 5", "--points", write("p.csv", "a.standard\n1\n3\n"))
    assert run_json("solve", path, *question)["solution"]["value"] == 4


def test_the_results_for_a_workbook_keep_their_correlations():
    text = budget(
        "y = a + b", "correlations: [{between: [a, b], r: 1}]", a="value: 1, standard: 1", b="value: 1, standard: 1"
    )
    (named,) = report(text, "b.standard=0..9", "u(y) <= 5").evaluations
    assert [each.point for each in (*named.results, *named.input_correlations)] == ["b.standard = 4"] * 2


def test_an_invalid_budget_has_no_solution_in_the_json(write):
    assert run_json("solve", write("a.yaml", "model: y = x"), *WEIGHING)["solution"] is None


@pytest.mark.parametrize(
    ("vary", "until", "method", "message"),
    [
        ("R=1..2", "U(W)", None, "`U(W)` is not a claim"),
        ("R=1..2", "1 mg >= U(W)", None, "`1 mg >= U(W)` is not a claim"),
        ("R=1..2", "U(W) = 1 mg", None, "a claim cannot have `=`"),
        ("R=1..2", "U(W) <= 1 mg and W >= 1 g", None, "only one claim can be solved for"),
        ("R=1..2", "U(R) <= 1 mg", None, "`R` is not an output"),
        ("R=1..2", "s(W) <= 1 mg", None, "`s` is not a figure of a result"),
        ("R=1..2", "U(W) <= 1 mV", None, "`1 mV` is in mV, but `W` is in g"),
        ("R=1..2", "TUR(W) >= 4", None, "`TUR(W)` needs a `tolerance` with both limits"),
        ("R=1..2", "false_accept(W) <= 2 %", None, "`false_accept(W)` needs a `tolerance` with a `population`"),
        ("R=1..2", "detection_limit(W) <= 1 g", None, "`detection_limit(W)` needs `detection`"),
        ("R=1..2", "u(W) <= 1 mg", "grabe", "`grabe` gives `W` no u"),
        ("Q=1..2", "U(W) <= 1 mg", None, "`Q` is not an input or a constant"),
        ("R=1", "U(W) <= 1 mg", None, "`1` is not a range"),
        ("R.n=1.2..2.5", "U(W) <= 1 mg", None, "this range contains fewer than two whole numbers"),
        ("R.standard=1 % of R..2 % of δ", "U(W) <= 1 mg", None, "the ends of the range are parts of different things"),
    ],
)
def test_a_question_that_cannot_be_answered_is_explained(vary, until, method, message):
    with pytest.raises(BudgetError) as raised:
        solved(BALANCE, vary, until, method)
    assert raised.value.diagnostics[0].message == message
