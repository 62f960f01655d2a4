"""Adjustments, comparisons and regions."""

import numpy as np
import pytest
from support import budget, codes, evaluation, job, result, results

from ucalc.model.overrides import parse_assignment
from ucalc.studies.simulate import simulate


def random_system(seed, weights):
    generator = np.random.default_rng(seed)
    design = np.vstack([np.eye(3), generator.integers(1, 4, (3, 3)) * generator.choice([-1, 1], (3, 3))])
    readings = (design @ [1, 2, 3])[:, None] + generator.normal(size=(6, 5)) * generator.uniform(0.01, 0.1, (6, 1))
    bounds = generator.uniform(0.01, 0.1, 6)
    inputs = {
        f"x{i}": f"readings: {readings[i].tolist()}, components: {{f: {{half_width: {bounds[i]}}}}}" for i in range(6)
    }
    lines = "".join(f"\n  - {a}*a + {b}*b + {c}*c = x{i}" for i, (a, b, c) in enumerate(design))
    text = budget("", f"adjustment:\n  unknowns: [a, b, c]\n  weights: {weights}\n  observations:{lines}", **inputs)
    return text, design, readings, bounds


@pytest.mark.parametrize("seed", range(4))
def test_generalised_least_squares_agrees_with_the_normal_equations(seed):
    text, design, readings, bounds = random_system(seed, "covariance")
    covariance = np.cov(readings) / 5 + np.diag(bounds**2 / 3)
    weights, observed = np.linalg.inv(covariance), readings.mean(axis=1)
    inverse = np.linalg.inv(design.T @ weights @ design)
    unknowns = inverse @ design.T @ weights @ observed
    found, residuals = evaluation(text + "simultaneous: [[x0, x1, x2, x3, x4, x5]]"), observed - design @ unknowns
    assert [each.figures.estimate for each in found.results] == pytest.approx(unknowns)
    assert [each.figures.standard_uncertainty for each in found.results] == pytest.approx(np.sqrt(np.diag(inverse)))
    assert [each.residual for each in found.adjustments[0].observations] == pytest.approx(residuals)
    assert (found.adjustments[0].chi_squared, found.adjustments[0].dof) == pytest.approx(
        (residuals @ weights @ residuals, 3)
    )


@pytest.mark.parametrize("method", ["grabe", "gum", "nbs-mixed"])
@pytest.mark.parametrize("seed", range(3))
def test_minimize_is_never_worse(seed, method):
    totals = [
        sum(each.expanded_uncertainty for each in results(random_system(seed, weights)[0], method))
        for weights in ("minimize", "equal", "covariance", "overall")
    ]
    assert totals[0] <= min(totals[1:]) * (1 + 1e-12)


def test_minimize_puts_all_weight_on_the_tightest_bound():
    more = "adjustment: {unknowns: [m], observations: [m = a, m = b], weights: minimize}"
    text = budget("", more, a="value: 1, half_width: 0.1", b="value: 1, half_width: 0.2")
    assert result(text, "grabe").expanded_uncertainty == pytest.approx(0.1, rel=1e-3)


@pytest.mark.parametrize("weights", ["equal", "[1, 5, 0.2, 1, 0, 3]"])
@pytest.mark.parametrize("seed", range(3))
def test_grabes_intervals_cover_for_weights_fixed_in_advance(seed, weights):
    text, _, _, bounds = random_system(seed, weights)
    errors = bounds * np.random.default_rng(seed).choice([-1, 1, 1, 0.3], 6)
    biases = [parse_assignment(f"x{i}.f={error}", "--bias") for i, error in enumerate(errors)]
    assert all(each.fraction >= 0.95 for each in simulate(job(text, probability=0.95), ["grabe"], biases, 4000).scores)


def adjustment(observations, more="", unknowns="a, b"):
    inputs = {"x": "value: 1 g, standard: 10 mg", "z": "value: 1100 mg, standard: 10"}
    return budget(
        "",
        f"constants: {{L: 2 m}}\nallow: [unused-input]\nadjustment: "
        f'{{unknowns: [{unknowns}], observations: "{observations}"{more}}}',
        **inputs,
    )


@pytest.mark.parametrize(
    ("observations", "code", "words"),
    [
        ("a*b = x; a = z", "invalid-value", "not linear in `a` and `b`"),
        ("sin(a) = x; b = z", "invalid-value", "not linear in `a`"),
        ("a*z = x; b = z", "invalid-value", "`a` is not exact"), ("a - b = x; b - a = z", "singular", "`a` and `b`"),
        ("a = x; a = z", "singular", "determine `b`"), ("a = x; z = b", "invalid-value", "`b` is on the right"),
        ("a = x; b = z; a + b = L", "dimension", "`a`"),
    ],
)  # fmt: skip
def test_observations_that_cannot_be_solved(observations, code, words):
    (fault,) = evaluation(adjustment(observations)).diagnostics
    assert (fault.code, words in fault.message) == (code, True)


def test_units_constraints_and_offsets():
    a, b = results(adjustment("a + [0.5 g] = x; a + b*L = z"))
    assert (a.estimate, a.unit.symbol, b.estimate, b.unit.symbol) == (
        pytest.approx(0.5),
        "g",
        pytest.approx(3e-4),
        "kg/m",
    )
    a, b = results(adjustment("a = x; b = z; a - b = 0"))
    assert (a.estimate, a.standard_uncertainty, b.estimate) == pytest.approx((1.05, 0.01 / 2**0.5, 1050))


def test_birges_ratio_widens():
    plain, wide = (evaluation(adjustment("a = x; a = z", more, "a")) for more in ("", ", enlarge: birge"))
    assert plain.adjustments[0].birge_ratio == pytest.approx(50**0.5)
    assert (wide.results[0].figures.standard_uncertainty, [each.level for each in plain.diagnostics]) == (
        pytest.approx(0.05),
        ["warning"],
    )


@pytest.mark.parametrize("size", [1e-3, 1e-7])
def test_a_large_shared_input_leaves_the_test_of_the_small_ones(size):
    inputs = {f"d{i}": f"value: {i * size}, standard: {(i + 1) * size}" for i in range(3)}
    more = "adjustment: {unknowns: [a], observations: [a = m + d0, a = m + d1, a = m + d2]}"
    found = evaluation(budget("", more, m="value: 10, standard: 1", **inputs))
    assert (found.adjustments[0].chi_squared, found.diagnostics) == (pytest.approx(26 / 49, rel=1e-5), ())
    assert (found.results[0].figures.estimate - 10) / size == pytest.approx(17 / 49, abs=0.02)


@pytest.mark.parametrize("more", ["", ", enlarge: birge"])
def test_exact_observations_that_contradict_each_other(more):
    assert codes(adjustment("a = x; b = z; a - b = 0; a - b = [1 g]", more)) == ["error inconsistent"]


def test_observations_beyond_the_floats():
    assert codes(adjustment("a = x*1e300; b = z")) == ["error undefined"]


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ("unknowns: [m], observations: []", "invalid-value"),
        ("unknowns: [m], observations: [m = a, m = b], weights: [1]", "invalid-value"),
        ("unknowns: [m], observations: [m = a, m = b], weights: [1, -0.5]", "invalid-value"),
        ("unknowns: [m], observations: [m = a, m = b], weights: [1, 1 V]", "invalid-value"),
        ("unknowns: [m, n], observations: [m = a, n = b], weights: [1, 0]", "singular"),
        ("unknowns: [m], observations: [m = a, m/0 = b]", "undefined"),
        ("unknowns: [m], observations: [m = a, m = b, m = a]", "limit"),
        ("unknowns: [m, n, p], observations: [m = a]", "limit"),
    ],
)  # fmt: skip
def test_adjustments_that_are_refused(keys, code, monkeypatch):
    monkeypatch.setattr("ucalc.model.compile.adjustments.MOST_OBSERVATIONS", 2)
    text = budget("", f"adjustment: {{{keys}}}", **dict.fromkeys("ab", "value: 1, standard: 1"))
    assert codes(text) == [f"error {code}"]


def test_a_coefficient_may_be_any_exact_expression():
    more = "constants: {c: 9}\nadjustment: {unknowns: [m], observations: ['sqrt(c + 7)*(-m)/2 + 2*b = a']}"
    found = result(budget("", more, a="value: 1, standard: 6", b="value: 4, standard: 4"))
    assert (found.estimate, found.standard_uncertainty) == pytest.approx((3.5, 5))


def test_an_observation_whose_square_overflows_is_an_error():
    more = "adjustment: {unknowns: [m], observations: [m = 1e100*a, m = b], weights: [0, 1]}"
    assert codes(budget("", more, a="value: 1e100, standard: 1", b="value: 1, standard: 1")) == ["error undefined"]
