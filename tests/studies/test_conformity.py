import pytest
from scipy import stats
from support import budget, codes, evaluation, result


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
        result(text_of(value, f"tolerance: {{lower: 9.9, upper: 10100 mV, rule: {rule}}}")).conformity for rule in rules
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
    found = result(text_of(0, "tolerance: {upper: 0.5}", keys), method).conformity
    assert (found.probability, found.tur) == (pytest.approx(expected, abs=0.002), None)


def test_the_guard_band_follows_a_skewed_interval():
    found = result(
        text_of(1, "tolerance: {lower: 0, upper: 9, rule: guarded}", "standard: 1, distribution: exponential"),
        "convolution",
    )
    assert found.conformity.acceptance == pytest.approx((1 - found.interval[0], 10 - found.interval[1]))


def test_the_cmc_governs_what_is_stated_and_decided():
    found = result(
        text_of(10, "cmc: 'Q[30 mV, 0.4 % of value]', tolerance: {half_width: 1 % of x, nominal: 10, rule: guarded}")
    )
    assert (found.expanded_uncertainty, found.stated_uncertainty, found.conformity.tur) == pytest.approx(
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
    assert result(text_of(9, "tolerance: {half_width: 4 %, nominal: 10}")).conformity.limits == (9.6, 10.4)
