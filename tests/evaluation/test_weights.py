import numpy as np
import pytest
from scipy import optimize, stats
from support import allowing, budget, codes, evaluated, job, results, row

from ucalc.studies.simulate import simulate


def mean_of(settings, **inputs):
    observations = ", ".join(f"m = {name}" for name in inputs)
    return budget("", f"adjustment: {{unknowns: [m], observations: [{observations}], {settings}}}", **inputs)


def weights_and_parts(text, *arguments, **settings):
    found = evaluated(text, *arguments, **settings)
    weights = [each.weight for each in found.adjustments[0].observations]
    return weights, [line.sensitivity for line in found.results[0].figures.rows]


def test_weights_by_the_overall_uncertainty():
    text = mean_of("weights: overall", a="value: 0, half_width: 0.2", b="value: 0, standard: 0.2")
    assert weights_and_parts(text) == (pytest.approx([5, 2.5]), pytest.approx([0.8, 0.2]))


@pytest.mark.parametrize("size", [1e-99, 1e99])
def test_stated_weights_multiply_the_equations(size):
    text = mean_of(f"weights: [{size}, {2 * size}, 0]", **dict.fromkeys("abc", "value: 0, standard: 1"))
    assert weights_and_parts(text) == ([size, 2 * size, 0], pytest.approx([0.2, 0.8, 0]))


def test_an_exact_observation_is_shown_with_a_finite_weight():
    exact = "value: 0, standard: 0"
    text = mean_of("weights: covariance", a=exact, b="value: 0, standard: 4", c="value: 0, standard: 2")
    assert weights_and_parts(text) == (pytest.approx([1e8 / 4, 1 / 4, 1 / 2]), [pytest.approx(1), 0, 0])
    assert weights_and_parts(mean_of("weights: covariance", a=exact, b=exact))[0] == [1, 1]


@pytest.mark.parametrize(("values", "ratio"), [((0, 3, 9), 21**0.5), ((0, 4), 8**0.5), ((0, 0.5, 1), 1), ((7,), 1)])
def test_birges_ratio_makes_u_that_of_the_scatter_but_never_smaller(values, ratio):
    text = mean_of("enlarge: birge", **{f"x{i}": f"value: {value}, standard: 1" for i, value in enumerate(values)})
    assert evaluated(text).results[0].figures.standard_uncertainty == pytest.approx(ratio / len(values) ** 0.5)


def test_birges_ratio_widens_readings_and_bounds_alike():
    inputs = {
        "a": "readings: [-1, 1]",
        "b": "value: 9, standard: 1, bound: 5",
        "c": "value: 3, expanded: 3, k: 3",
        "d": "readings: [3, 5]",
    }
    found = evaluated(mean_of("enlarge: birge, weights: equal", **inputs), "grabe", probability=0.95)
    ratio = np.std([0, 9, 3, 4], ddof=1)
    assert found.results[0].figures.basis[:2] == pytest.approx((ratio * 2 * stats.t.ppf(0.975, 1) / 4, ratio * 8 / 4))


@pytest.mark.parametrize("size", [1e-12, 1e12])
@pytest.mark.parametrize("floats", [1, 10**6])
def test_the_search_finds_the_least_u_of_a_mean(size, floats, monkeypatch):
    """Under nbs-mixed, U is √Σ(b_i·s_i)² + √Σ(b_i·δ_i)² for the parts b, which add up to 1."""
    monkeypatch.setattr("ucalc.evaluation.weight_search._MOST_FLOATS", floats)
    s, bounds = np.array([1, 3, 2]), np.array([6, 1, 2])
    inputs = {
        f"x{i}": f"value: 0, standard: {s[i] * size}, type: A, components: {{f: {{half_width: {bounds[i] * size}}}}}"
        for i in range(3)
    }

    def expanded(first_two):
        parts = np.array([*first_two, 1 - first_two.sum()])
        return np.linalg.norm(parts * s) + np.linalg.norm(parts * bounds)

    least = optimize.minimize(expanded, [0.3, 0.3], method="Nelder-Mead", tol=1e-9).fun
    found = evaluated(mean_of("weights: minimize", **inputs), "nbs-mixed")
    assert found.results[0].figures.expanded_uncertainty / size == pytest.approx(least, rel=1e-7)
    assert max(each.weight for each in found.adjustments[0].observations) == 1


def test_the_search_weighs_all_unknowns_together():
    """Each unknown is best served by the tighter of its two bounds alone."""
    inputs = {name: f"value: 0, half_width: {bound}" for name, bound in zip("abcd", (1, 2, 4, 3), strict=True)}
    more = "adjustment: {unknowns: [m, n], observations: [m = a, m = b, n = c, n = d], weights: minimize}"
    found = evaluated(budget("", more, **inputs), "grabe").results
    assert [each.figures.expanded_uncertainty for each in found] == pytest.approx([1, 3], rel=1e-4)


def test_what_the_search_cannot_improve():
    exact = dict.fromkeys("ab", "value: 0, standard: 0")
    assert evaluated(mean_of("weights: minimize", **exact)).results[0].figures.expanded_uncertainty == 0
    assert codes(mean_of("weights: minimize", **exact), "eisenhart") == ["error invalid-value"]


@pytest.mark.parametrize("settings", ["enlarge: birge", "weights: minimize"])
def test_weights_are_settled_afresh_in_each_simulated_run(settings):
    """With known, equal u, Birge's ratio of two observations is |z| for a standard normal z."""
    text = mean_of(settings, a="value: 0, standard: 1", b="value: 5, standard: 1")
    widening = stats.halfnorm.expect(lambda z: max(z, 1)) if "birge" in settings else 1
    (score,) = simulate(job(text), ["gum"], [], 20_000 if "birge" in settings else 3).scores
    assert score.mean_expanded == pytest.approx(2**0.5 * widening, rel=0.01)


@pytest.mark.parametrize("anchor", ["a = mS", "a = mS + e, b = mS + e - d4"])
@pytest.mark.parametrize("weights", ["covariance", "equal"])
def test_birges_ratio_leaves_a_standard_that_no_residual_tests(anchor, weights):
    observations = f"[a - b = d1, b - c = d2, a - c = d3, {anchor}]"
    more = f"adjustment: {{unknowns: [a, b, c], observations: {observations}, enlarge: birge, weights: {weights}}}"
    more += "\nallow: [unused-input]"
    values = {"d1": 0.5, "d2": -0.2, "d3": 0.31, "d4": 0.5}
    inputs = {name: f"value: {value}, standard: 0.001" for name, value in values.items()}
    found = evaluated(budget("", more, mS="value: 1000, standard: 0.05", e="value: 0, standard: 1e-9", **inputs))
    last = found.results[-1].figures
    assert found.results[0].figures.standard_uncertainty == pytest.approx(0.05, rel=0.01 if "e" in anchor else 1e-9)
    assert (row(last, "mS").standard_uncertainty, row(last, "d2").standard_uncertainty) == pytest.approx(
        (0.05, 0.001 * found.adjustments[0].birge_ratio)
    )


def test_birges_ratio_leaves_a_standard_that_is_a_factor_of_every_observation():
    more = "adjustment: {unknowns: [a, b], observations: [a = r1*R, b = r2*R, a - b = r3*R], enlarge: birge}"
    ratios = {"r1": 1.00001, "r2": 1.000004, "r3": 0.000007}
    inputs = {name: f"value: {value:.7f}, standard: 1e-7" for name, value in ratios.items()}
    found = evaluated(budget("", more, R="value: 100, standard: 1e-4", **inputs)).results[0].figures
    birge = 1e-6 / 3**0.5 / 1e-7
    assert found.standard_uncertainty == pytest.approx(np.hypot(1e-4, 100 * birge * 1e-7 * (2 / 3) ** 0.5), rel=1e-4)


@pytest.mark.parametrize(
    ("weights", "expected"),
    [("equal", [60, 60, 60]), ("minimize", [60, 60, 60]), ("[1, 1, 2, 0.001]", [60.1 - 0.4 / 3] * 2 + [60.1 - 0.1 / 3]),
     ("[1, 1, 1, 0]", [60.1] * 3)],
)  # fmt: skip
@pytest.mark.parametrize("total", ["180", "half_turn"])
def test_an_exact_observation_is_met_under_any_weights(weights, expected, total):
    """The angles of a triangle take up the misclosure as 1/g²."""
    observations = f"[a = d1, b = d2, c = d3, a + b + c = {total}]"
    more = f"adjustment: {{unknowns: [a, b, c], observations: {observations}, weights: {weights}}}"
    more += "\nallow: [unused-input]"
    text = budget(
        "", more, half_turn="value: 180, standard: 0", **dict.fromkeys(["d1", "d2", "d3"], "value: 60.1, standard: 0.1")
    )
    found = [each.estimate for each in results(text)]
    assert sum(found) == pytest.approx(sum(expected), abs=1e-9)
    assert weights == "minimize" or found == pytest.approx(expected, abs=1e-9)


def test_exact_observations_that_contradict_each_other_meet_halfway_only_if_allowed():
    more = "adjustment: {unknowns: [a, b], observations: [a = 1, a = 2, a = x, b - a = x], weights: equal}"
    text = budget("", more, x="value: 10, standard: 1")
    assert [each.estimate for each in results(allowing(text, "inconsistent"))] == pytest.approx([1.5, 11.5])
    assert codes(text) == ["error inconsistent"]
