"""False accepts, false rejects and the guard bands that follow from a rule."""

import math
import pickle

import numpy as np
import pytest
from scipy import stats
from support import assessment, budget, codes, evaluated, evaluation, example, messages, reported, run

from ucalc.evaluation.guard_bands import guard_band
from ucalc.report.content.budget import evaluation_report
from ucalc.report.content.document import PlaneChart

CENTRED = "half_width: 1 V, population: {in_tolerance: 80 %}"
SOLVED = CENTRED + ", rule: guarded, guard: {false_accept: 1 %}"
ITEMS = 1_000_000


def inspected(tolerance, x="standard: 0.25", output="", more="", equation="y = x"):
    return budget(equation, f"outputs: {{y: {{tolerance: {{{tolerance}}}, {output}}}}}\n{more}", x=f"value: 0.1 V, {x}")


def conformity(*arguments, **settings):
    return reported(*arguments, **settings)["conformity"]


@pytest.mark.parametrize(
    ("x", "more", "method", "draw"),
    [
        ("standard: 0.25", "", "gum", lambda random: random.normal(0, 0.25, ITEMS)),
        ("standard: 0.2, dof: 3", "", "gum", lambda random: 0.2 * random.standard_t(3, ITEMS)),
        ("standard: 0.2, dof: 3", "", "convolution", lambda random: 0.2 * random.standard_t(3, ITEMS)),
        ("standard: 0.2, dof: 4", "", "bayes", lambda random: random.normal(0, 0.2 * math.sqrt(2), ITEMS)),
        (
            "half_width: 0.5",
            "coverage: {distribution: rectangular}",
            "gum",
            lambda random: random.uniform(-0.5, 0.5, ITEMS),
        ),
        ("half_width: 0.5", "", "monte-carlo", lambda random: random.uniform(-0.5, 0.5, ITEMS)),
        (
            "half_width: 0.4, distribution: two-point",
            "",
            "monte-carlo",
            lambda random: random.choice([-0.4, 0.4], ITEMS),
        ),
        (
            "half_width: 0.5, distribution: u-shaped, components: {a: {half_width: 0.2}}",
            "",
            "convolution",
            lambda random: 0.5 * np.sin(random.uniform(0, 2 * math.pi, ITEMS)) + random.uniform(-0.2, 0.2, ITEMS),
        ),
    ],
)
def test_a_simulated_inspection_has_both_risks(x, more, method, draw):
    found = conformity(inspected(SOLVED, x, more=more), method, trials=ITEMS)
    random = np.random.default_rng(17)
    true = random.normal(0, 1 / stats.norm.ppf(0.9), ITEMS)
    passes, is_good = np.abs(true + draw(random)) <= found["acceptance"][1], np.abs(true) <= 1
    assert found["false_accept"] == pytest.approx(0.01, rel=1e-7)
    for key, share in (("false_accept", np.mean(passes & ~is_good)), ("false_reject", np.mean(is_good & ~passes))):
        assert found[key] == pytest.approx(share, abs=4 * math.sqrt(share / ITEMS))


@pytest.mark.parametrize("method", ["convolution", "monte-carlo"])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_true_value_is_the_result_plus_a_skewed_deviation(method, sign):
    tolerance = "upper: 2 V, population: {value: 1 V, standard: 0.5 V, distribution: gamma}"
    text = inspected(tolerance, "standard: 0.3, distribution: exponential", equation=f"y = {sign}*x")
    found, random = conformity(text, method, trials=ITEMS), np.random.default_rng(3)
    true = random.gamma(4, 0.25, ITEMS)
    passes = true - sign * (random.exponential(0.3, ITEMS) - 0.3) <= 2
    assert found["acceptance"] == [None, 2]
    assert found["false_accept"] == pytest.approx(np.mean(passes & (true > 2)), rel=0.04)
    assert found["false_reject"] == pytest.approx(np.mean(~passes & (true <= 2)), rel=0.04)


def test_the_examples_of_jcgm_106():
    resistors, bearings = (conformity(example(f"jcgm106-{name}")) for name in ("resistors", "bearings"))
    assert (resistors["false_accept"], resistors["false_reject"]) == pytest.approx((0.00987829, 0.06902651), abs=1e-8)
    assert bearings["acceptance"] == [None, pytest.approx(1.6718288, abs=1e-6)]
    assert bearings["false_reject"] == pytest.approx(0.07549388, abs=1e-8)


def test_a_tur_of_four_does_not_keep_false_accepts_below_two_percent():
    found = conformity(inspected("half_width: 1 V, population: {in_tolerance: 64.7 %}", "standard: 0.125"))
    assert (found["tur"], round(100 * found["false_accept"], 2)) == (4, 2.24)


@pytest.mark.parametrize(
    ("rule", "u", "limit"),
    [
        ("rss", 0.25, math.sqrt(0.75)),
        ("RSS", 0.05, math.sqrt(0.99)),
        ("dobbert", 0.25, 1 - (1.04 - math.exp(0.38 * math.log(2) - 0.54)) / 2),
        ("dobbert", 0.05, 1),
        ("rss", 0, 1),
    ],
)
def test_a_rule_gives_its_acceptance_limits(rule, u, limit):
    found = conformity(inspected(f"lower: 4 V, upper: 6 V, rule: guarded, guard: {rule}", f"standard: {u}"))
    assert found["acceptance"] == pytest.approx([5 - limit, 5 + limit], abs=1e-12)
    assert found["false_accept"] is None


@pytest.mark.parametrize("share", [30, 50, 65, 80, 95])
@pytest.mark.parametrize("u", [0.4, 0.25, 0.125])
def test_dobberts_band_keeps_false_accepts_below_two_percent(share, u):
    tolerance = f"half_width: 1 V, rule: guarded, guard: dobbert, population: {{in_tolerance: {share} %}}"
    assert conformity(inspected(tolerance, f"standard: {u}"))["false_accept"] < 0.02


def test_a_cmc_widens_the_band_and_not_the_error():
    text = inspected(CENTRED + ", rule: guarded, guard: rss", "standard: 0.01", "cmc: 0.6 V")
    found = reported(text)
    assert found["conformity"]["acceptance"][1] == pytest.approx(0.8)
    assert found["conformity"]["false_accept"] < 1e-12
    assert "not from the CMC" in found["statement"]


@pytest.mark.parametrize(("rule", "u"), [("rss", 0.5), ("rss", 2), ("dobbert", 2)])
def test_a_band_that_takes_up_the_tolerance_passes_nothing(rule, u):
    text = inspected(f"{CENTRED}, rule: guarded, guard: {rule}", f"standard: {u}")
    found = conformity(text, set=["x=0 V"])
    assert (found["decision"], found["false_accept"], found["false_reject"]) == ("fail", 0, pytest.approx(0.8))
    assert codes(text) == ["warning risk"]


def test_a_target_that_is_met_already_needs_no_band():
    text = inspected(SOLVED, "standard: 0.01")
    assert conformity(text)["acceptance"] == [-1, 1]
    assert codes(text) == []
    assert "with no guard band" in messages(text)[0]


def test_a_target_that_is_met_only_by_rejecting_everything_is_a_warning():
    (message,) = messages(inspected(SOLVED.replace("1 %", "0.01 %"), "standard: 1"))
    assert message.startswith("no useful guard band brings false accepts of `y` down to 0.01 %")


def test_too_few_trials_for_a_target_are_a_warning():
    text = inspected(SOLVED.replace("1 %", "1e-5 %"), "standard: 0.05")
    assert "warning not-converged" in codes(text, "monte-carlo", trials=100_000)
    assert codes(inspected(SOLVED), "monte-carlo", trials=100_000) == []


def test_the_requirement_holds_at_each_point_and_its_help_meets_it():
    points = "points: [{label: a, x.standard: 0.05}, {label: b, x.standard: 0.25}]"
    found = evaluation(inspected(CENTRED, output="require: {max_false_accept: 2 %}", more=points))
    (fault,) = found.diagnostics
    assert found.status == "failed"
    assert (
        fault.message == "at the point b: the risk of a false accept of `y` is 3.458 %, above `max_false_accept`, 2 %"
    )
    assert fault.help.endswith("`rule: guarded` and `guard: {false_accept: 2 %}`")
    mended = inspected(SOLVED.replace("1 %", "2 %"), output="require: {max_false_accept: 2 %}", more=points)
    assert evaluation(mended).status == "ok"


def test_a_tolerance_of_no_width_at_one_point_has_risks():
    text = inspected(SOLVED.replace("1 V", "1 % of s"), more="constants: {s: 1 V}\npoints: [{s: 0 V}]")
    assert assessment(text).conformity.risks == (0, 1)


@pytest.mark.parametrize("method", ["inc-1", "grabe"])
def test_a_method_with_no_distribution_says_so(method):
    x = "half_width: 0.3"
    assert conformity(inspected(CENTRED, x), method)["false_accept"] is None
    assert codes(inspected(CENTRED, x), method) == ["warning risk"]
    assert evaluation(inspected(CENTRED, x, "require: {max_false_accept: 9 %}"), method).status == "failed"
    assert messages(inspected(SOLVED, x), method) == [
        f"`{method}` gives `y` no distribution, and so no guard band for a risk"
    ]


@pytest.mark.parametrize(
    ("tolerance", "output", "words"),
    [
        ("upper: 1 V, population: {in_tolerance: 95 %}", "", "between two limits, and this tolerance has one"),
        ("half_width: 1 V, population: {in_tolerance: 100 %}", "", "out of range"),
        ("half_width: 1 V, population: {in_tolerance: 95}", "", "out of range"),
        ("half_width: 1 V, population: {in_tolerance: 95 %, value: 0.2 V}", "", "by itself"),
        ("half_width: 1 V, population: {in_tolerance: 95 %, distribution: gamma}", "", "by itself"),
        ("half_width: 1 V, population: {standard: 1 V}", "", "has no `value`"),
        ("half_width: 1 V, population: {value: 0 V, standard: 1 V, distribution: gamma}", "", "cannot be the mean"),
        ("half_width: 1 V, population: {value: 0 V, standard: 1 kg}", "", "`1 kg` is"),
        ("half_width: 1 V, population: {value: 1 kV, standard: 1 V}", "", "fewer than 5 %"),
        ("upper: 1 V, rule: guarded, guard: rss", "", "needs a lower and an upper limit"),
        ("half_width: 1 V, population: {value: 0 V, standard: 50 % of y}", "", "would move with the result"),
        (CENTRED, "require: {max_false_accept: 1 ppm}", "is not read as a risk"),
        ("upper: 1 V, guard: dobbert", "", "the simple rule has no guard band"),
        ("upper: 1 V, rule: guarded, guard: 2 %", "", "is not a guard band"),
        ("upper: 1 V, rule: guarded, guard: {false_reject: 2 %}", "", "`false_accept` is missing"),
        ("upper: 1 V, rule: guarded, guard: {false_accept: 2 %}", "", "needs a `population`"),
        (SOLVED.replace("1 %", "0 %"), "", "no guard band can be shown to bring false accepts down to `0 %`"),
        ("half_width: 1 V", "require: {max_false_accept: 2 %}", "needs a `population`"),
        (CENTRED, "require: {max_false_accept: 0.5}", "may be a fraction or a percentage"),
    ],
)
def test_what_cannot_be_meant_is_explained(tolerance, output, words):
    assert words in messages(inspected(tolerance, output=output))[0]


@pytest.mark.parametrize("method", ["gum", "convolution", "monte-carlo"])
def test_a_result_with_risks_can_go_to_another_process(method):
    found = assessment(inspected(SOLVED), method, trials=10_000).conformity
    assert pickle.loads(pickle.dumps(found)).risks == found.risks


def test_a_report_plots_both_risks_and_marks_the_band_in_use():
    blocks = evaluation_report([evaluated(example("jcgm106-resistors"))]).blocks("full")
    (chart,) = [each for each in blocks if isinstance(each, PlaneChart)]
    accepts, rejects, used = (dict(each.points) if each.kind == "line" else each.points for each in chart.series)
    assert np.ravel(used) == pytest.approx([0.25, 0.987829, 0.25, 6.902651], abs=1e-5)
    assert (accepts[0.25], rejects[0.25]) == pytest.approx((0.987829, 6.902651), abs=1e-5)
    assert any("is about one item alone" in getattr(each, "text", "") for each in blocks)


def test_the_chart_of_a_table_is_that_of_its_riskiest_point():
    points = "points: [{label: a, x.standard: 0.1}, {label: b, x.standard: 0.25}, {label: c, x.standard: 0.2}]"
    for tolerance in (CENTRED, SOLVED):
        blocks = evaluation_report([evaluated(inspected(tolerance, more=points))]).blocks("full")
        assert sum(isinstance(each, PlaneChart) for each in blocks) == 1
        assert any("nowhere higher than at the point b." in getattr(each, "text", "") for each in blocks)


def test_a_table_of_points_has_the_risks_and_limits_rounded_inward(write):
    path = write(
        "a.yaml", inspected(CENTRED + ", rule: guarded, guard: rss", more="points: [{label: a, x.standard: 0.1}]")
    )
    line = next(each for each in run("eval", path, "-f", "markdown").stdout.splitlines() if each.startswith("| a "))
    assert "| ±0.9797 V |" in line  # √0.96 = 0.97980
    heading, values = (each.split(",") for each in run("eval", path, "-f", "csv").stdout.splitlines())
    assert heading[-4:] == ["acceptance_lower", "acceptance_upper", "false_accept", "false_reject"]
    assert float(values[-3]) == pytest.approx(math.sqrt(0.96))
    assert line.endswith(f"| {100 * float(values[-2]):.3g} % | {100 * float(values[-1]):.3g} % |")


@pytest.mark.parametrize(
    ("equation", "tolerance"),
    [("y = x - s", CENTRED), ("y = x*w", "lower: 0 V, upper: 100 V, population: {value: 70 V, standard: 15 V}")],
)
def test_relative_rows_that_hardly_move_are_not_doubted(equation, tolerance):
    other = {"s": "value: 90 V, standard: 0.1 %"} if "s" in equation else {"w": "value: 0.5, standard: 1e-4"}
    x = "value: 90 V, standard: " + ("0.1 %" if "s" in equation else "1 V")
    assert codes(budget(equation, f"outputs: {{y: {{tolerance: {{{tolerance}}}}}}}", x=x, **other)) == []


def test_dobberts_band_is_doubted_for_a_small_k():
    text = inspected("half_width: 1 V, rule: guarded, guard: dobbert")
    assert codes(text, k=1) == ["warning risk"]
    assert codes(text, probability=0.95) == []


def test_an_acceptance_limit_far_from_zero_keeps_its_digits():
    text = inspected("nominal: 10 MV, half_width: 1 mV, rule: guarded, guard: rss", "standard: 0.25 mV")
    assert "from 9999999.999134 V to 10000000.000866 V" in reported(text)["statement"]


def test_a_band_is_solved_where_the_estimate_lies_outside_its_interval():
    text = inspected(SOLVED, "standard: 0.5", equation="y = max(x, [0.5 V])")
    assert conformity(text, "monte-carlo", trials=1000, probability=0.01)["false_accept"] == pytest.approx(0.01)


def test_no_multiple_of_a_u_of_zero_reaches_a_target():
    found = assessment(inspected(SOLVED)).conformity
    assert guard_band(found.tolerance, (0.0, 0.0), 0.0, None, found.inspection) is None


def test_a_diff_says_where_a_decision_changes_and_u_does_not(write):
    before, after = inspected(CENTRED), inspected(CENTRED + ", rule: guarded, guard: 1.9")
    printed = " ".join(run("diff", write("a.yaml", before), write("b.yaml", after)).stdout.split())
    assert "The decision goes from pass to fail. The risk of a false accept goes from 3.46 % to " in printed


def test_the_band_in_use_lies_on_the_curves_of_a_skewed_error():
    text = inspected(CENTRED + ", rule: guarded, guard: rss", "standard: 0.3, distribution: exponential")
    blocks = evaluation_report([evaluated(text, "convolution")]).blocks("full")
    *curves, used = next(each for each in blocks if isinstance(each, PlaneChart)).series
    for curve, (band, risk) in zip(curves, used.points, strict=True):
        assert np.interp(band, *np.transpose(curve.points)) == pytest.approx(risk, rel=1e-3)
