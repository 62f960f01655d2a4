import math

import pytest
from scipy import stats
from support import assessment, budget, codes, evaluation, messages, reported, result


def text_of(value, output, keys="standard: 0.02"):
    return budget("y = x", f"outputs: {{y: {{unit: V, {output}}}}}", x=f"value: {value} V, {keys}")


@pytest.mark.parametrize(
    ("value", "decisions"),
    [
        (10.06, ["pass", "pass", "pass"]), (10.07, ["pass", "fail", "conditional pass"]),
        (10.1, ["pass", "fail", "conditional pass"]), (10.14, ["fail", "fail", "conditional fail"]),
        (10.15, ["fail", "fail", "fail"]), (9.93, ["pass", "fail", "conditional pass"]),
    ],
)  # fmt: skip
def test_the_three_rules(value, decisions):
    rules = ("simple", "guarded", "non-binary")
    found = [
        assessment(text_of(value, f"tolerance: {{lower: 9.9, upper: 10100 mV, rule: {rule}}}")).conformity
        for rule in rules
    ]
    assert [each.decision for each in found] == decisions
    assert (found[1].tur, *found[1].acceptance) == pytest.approx((2.5, 9.94, 10.06))


@pytest.mark.parametrize(
    ("method", "keys", "expected"),
    [
        ("gum", "standard: 1", stats.norm.cdf(0.5)), ("gum", "standard: 1, dof: 3", stats.t.cdf(0.5, 3)),
        ("convolution", "half_width: 1", 0.75), ("monte-carlo", "half_width: 1", 0.75),
        ("grabe", "half_width: 1", None),
    ],
)  # fmt: skip
def test_the_probability_comes_from_the_methods_own_distribution(method, keys, expected):
    found = assessment(text_of(0, "tolerance: {upper: 0.5}", keys), method).conformity
    assert (found.probability, found.tur) == (pytest.approx(expected, abs=0.002), None)


def test_the_guard_band_follows_a_skewed_interval():
    text = text_of(1, "tolerance: {lower: 0, upper: 9, rule: guarded}", "standard: 1, distribution: exponential")
    low, high = result(text, "convolution").interval
    assert assessment(text, "convolution").conformity.acceptance == pytest.approx((1 - low, 10 - high))


def test_the_cmc_governs_what_is_stated_and_decided():
    text = text_of(10, "cmc: 'Q[30 mV, 0.4 % of value]', tolerance: {half_width: 1 % of x, nominal: 10, rule: guarded}")
    found = assessment(text)
    assert (result(text).expanded_uncertainty, found.stated_uncertainty, found.conformity.tur) == pytest.approx(
        (0.04, 0.05, 2)
    )
    assert found.conformity.acceptance == pytest.approx((9.95, 10.05))


@pytest.mark.parametrize(
    ("require", "status"),
    [
        ("max_expanded: 40 mV", "ok"), ("max_expanded: 39 mV", "failed"), ("min_tur: 2.5", "ok"),
        ("min_tur: 4", "failed"),
        ("conforms: true", "failed"), ("validated: true", "ok"),
    ],
)  # fmt: skip
def test_requirements(require, status):
    assert evaluation(text_of(0.2, f"tolerance: {{lower: -0.1, upper: 0.1}}, require: {{{require}}}")).status == status


@pytest.mark.parametrize(
    "output",
    [
        "tolerance: {lower: 2, upper: 1}",
        "tolerance: {rule: simple}",
        "require: {conforms: true}",
        "tolerance: {upper: 1, guard: 1}",
    ],
)
def test_demands_that_mean_nothing(output):
    assert codes(text_of(1, output)) == ["error invalid-value"]


def test_an_output_without_a_unit_needs_units_on_its_limits():
    assert codes(budget("y = x", "outputs: {y: {tolerance: {upper: 2}}}", x="value: 1 mV, standard: 1")) == [
        "error dimension"
    ]


def test_a_tolerance_is_no_part_of_the_result_that_it_judges():
    for limits in ("half_width: 4 %", "half_width: 4 % of reading", "upper: 4 % of value"):
        assert codes(text_of(1, f"tolerance: {{{limits}}}")) == ["error ambiguous-percent"]
    assert assessment(text_of(9, "tolerance: {half_width: 4 %, nominal: 10}")).conformity.tolerance.limits == (
        9.6,
        10.4,
    )


@pytest.mark.parametrize(
    ("limit", "expected"), [("50 mV", []), ("45 mV", ["U of `y` is 0.05 V, above `max_expanded`, 0.045 V"])]
)
def test_max_expanded_is_held_against_the_cmc(limit, expected):
    """The budget gives U = 40 mV, and the certificate states the capability of 50 mV."""
    assert messages(text_of(1, f"cmc: 50 mV, require: {{max_expanded: {limit}}}")) == expected


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (0.95, []),
        (0.98, ["the decision on `y` is `conditional pass`"]),
        (1.02, ["the decision on `y` is `conditional fail`"]),
    ],
)
def test_only_a_plain_pass_conforms(value, expected):
    assert messages(text_of(value, "tolerance: {upper: 1, rule: non-binary}, require: {conforms: true}")) == expected


@pytest.mark.parametrize(
    ("guard", "acceptance", "decision"),
    [(0, [-1, 1], "pass"), (0.5, [-0.98, 0.98], "pass"), (1.5, [-0.94, 0.94], "fail"), (3, [-0.88, 0.88], "fail")],
)
def test_the_guard_band_is_a_multiple_of_u(guard, acceptance, decision):
    found = reported(text_of(0.95, f"tolerance: {{half_width: 1, rule: guarded, guard: {guard}}}"))
    assert found["conformity"]["acceptance"] == pytest.approx(acceptance)
    assert found["conformity"]["decision"] == decision
    assert f"guarded acceptance, with a guard band of {guard}·U." in found["statement"]


@pytest.mark.parametrize(
    ("lower", "upper", "decision"), [(0.02, 3.7, "pass"), (0.03, 3.7, "fail"), (0.02, 3.68, "fail")]
)
def test_each_limit_is_guarded_by_its_own_side_of_a_skewed_interval(lower, upper, decision):
    """An exponential of mean 1 has its 95 % interval from −ln 0.975 = 0.0253 to −ln 0.025 = 3.689."""
    tolerance = f"tolerance: {{lower: {lower}, upper: {upper}, rule: guarded}}"
    text = text_of(1, tolerance, "standard: 1, distribution: exponential")
    found = reported(text, "convolution", probability=0.95)["conformity"]
    assert found["decision"] == decision
    assert found["acceptance"] == pytest.approx([lower + 1 + math.log(0.975), upper + 1 + math.log(0.025)])


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        ("lower: -2 % of 10 V, upper: 3 % of 10 V", [-0.2, 0.3]),
        ("lower: −3 % of 10 V, upper: -(1 % of 10 V + 50 mV)", [-0.3, -0.15]),
        ("lower: 1 % of 10 V, upper: +2 % of 10 V", [0.1, 0.2]),
    ],
)
def test_a_limit_may_be_a_signed_amount(limits, expected):
    assert reported(text_of(0, f"tolerance: {{{limits}}}"))["conformity"]["limits"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("limits", "words"),
    [("upper: 2", "at most 2 V"), ("lower: 0.5", "at least 0.5 V"), ("lower: 0.5, upper: 2", "0.5 V to 2 V")],
)
def test_the_statement_names_the_limits(limits, words):
    statement = reported(text_of(1, f"tolerance: {{{limits}}}"))["statement"]
    assert f"Conformity with the tolerance ({words}): pass." in statement


def test_krens_probability_is_normal_with_his_expanded_deviation():
    """For five readings of s = 1: u_C = √(6/5)/c4 with c4 = 0.9400, and f_u = 2.7764 − 1.9600 + 1 + 0.5."""
    deviation = math.sqrt(6 / 5) / 0.939986 * (2.776445 - 1.959964 + 1.5)
    found = reported(text_of(0, "tolerance: {lower: -1, upper: 3}", "sd: 1, n: 5"), "kren")["conformity"]
    expected = stats.norm.cdf(3 / deviation) - stats.norm.cdf(-1 / deviation)
    assert found["probability"] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("require", "is_held"), [("max_expanded: 1", True), ("min_tur: 1", True), ("conforms: true", False)]
)
def test_a_method_without_a_u_meets_no_requirement_on_it(require, is_held):
    text = text_of(0, f"tolerance: {{half_width: 1}}, require: {{{require}}}", "half_width: 0.1")
    expected = ["`eisenhart` gives `y` no U to compare with the requirement"] if is_held else []
    assert messages(text, "eisenhart") == expected


def test_a_method_without_a_u_decides_only_by_the_simple_rule():
    found = assessment(text_of(0.5, "tolerance: {lower: -1, upper: 1}"), "eisenhart").conformity
    assert (found.decision, found.acceptance, found.tur) == ("pass", (-1, 1), None)
    assert codes(text_of(0, "tolerance: {upper: 1, rule: guarded}"), "eisenhart") == ["error invalid-value"]


@pytest.mark.parametrize(
    ("value", "limit", "decision"),
    [(-0.01, "lower: -1000.31", "pass"), (-1000.31, "upper: -0.01", "pass"), (-0.01, "lower: -1000.3099999", "fail")],
)
def test_a_result_on_its_acceptance_limit_on_paper_passes(value, limit, decision):
    text = text_of(value, f"tolerance: {{{limit}, rule: guarded}}", "expanded: 1000.3, k: 2")
    assert assessment(text).conformity.decision == decision


@pytest.mark.parametrize(
    ("tolerance", "limits"),
    [
        ("half_width: 2", (-2, 2)), ("half_width: 10 %, nominal: -5", (-5.5, -4.5)), ("lower: 0, upper: 0", (0, 0)),
        ("lower: 3", (3, math.inf)), ("upper: -3", (-math.inf, -3)),
    ],
)  # fmt: skip
def test_the_limits_of_a_tolerance(tolerance, limits):
    assert assessment(text_of(1, f"tolerance: {{{tolerance}}}")).conformity.tolerance.limits == limits


@pytest.mark.parametrize(
    "output",
    [
        "tolerance: {}", "tolerance: {nominal: 1}", "tolerance: {lower: 0, half_width: 1}",
        "tolerance: {upper: 2, nominal: 1}", "tolerance: {lower: 1, upper: 1}", "tolerance: {lower: 2, upper: 1}",
        "tolerance: {upper: 1, guard: 1}", "require: {min_tur: 4}", "tolerance: {upper: 1}, require: {min_tur: 4}",
    ],
)  # fmt: skip
def test_a_tolerance_without_clear_limits_or_with_no_use(output):
    assert codes(text_of(1, output)) == ["error invalid-value"]


def test_the_simple_rule_has_no_guard_band():
    found = assessment(text_of(1, "tolerance: {lower: 0, upper: 2, guard: 0}")).conformity
    assert (found.tolerance.guard, found.acceptance) == (0, (0, 2))


@pytest.mark.parametrize(
    ("equation", "value", "limit", "is_refused"),
    [
        ("y = t", 20, "1 K", True),
        ("y = t - s", 21, "99 K", False), ("y = t - s", 21, "101 K", True),
        ("y = t - s", 20, "14 K", False), ("y = t - s", 20, "16 K", True),
    ],
)  # fmt: skip
def test_a_limit_in_kelvins_suits_only_what_is_clearly_a_difference(equation, value, limit, is_refused):
    more = f"outputs: {{y: {{unit: °C, tolerance: {{upper: {limit}}}}}}}"
    text = budget(equation, more, t=f"value: {value} °C, standard: 1", s="value: 20 °C, standard: 1")
    assert ("error temperature-scale" in codes(text)) == is_refused


def test_a_cmc_never_narrows_the_long_side_of_a_skewed_interval():
    """An exponential of mean 1 lies between −ln(1 − p) at p = 2.5 % and 97.5 %: 0.025 and 3.69, so U is 1.83."""
    more = "coverage: {probability: 95 %}\noutputs: {y: {cmc: 2}}"
    text = budget("y = x", more, x="value: 1, standard: 1, distribution: exponential")
    assert reported(text, "convolution")["statement"].startswith("y = 1.0, within [-1.0, 3.7].")
