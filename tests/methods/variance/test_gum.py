import math

import GTC
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_models import expressions
from scipy import stats
from support import budget, codes, evaluation, example, result, results, row

FUNCTIONS = {name: getattr(GTC, name) for name in ("sin", "cos", "sqrt", "exp", "tanh", "atan", "atan2")} | {
    "ln": GTC.log
}
seeds = st.integers(0, 10**6)


def random_inputs(seed, kind):
    """The same four inputs for ucalc and for GTC."""
    generator = np.random.default_rng(seed)
    values, sizes = generator.uniform(0.6, 1.9, 4).tolist(), generator.uniform(0.001, 0.01, 4).tolist()
    dofs = [math.inf] * 4 if kind == "stated" else generator.choice([2, 3.5, 9, math.inf], 4).tolist()
    keys = {
        n: f"value: {x}, standard: {u}, dof: {dof}" for n, x, u, dof in zip("abcd", values, sizes, dofs, strict=True)
    }
    theirs = [GTC.ureal(x, u, dof, independent=kind != "stated") for x, u, dof in zip(values, sizes, dofs, strict=True)]
    more = ""
    if kind == "simultaneous":
        series = generator.normal(1, 0.02, (3, 6)).tolist()
        keys |= {name: f"readings: {each}" for name, each in zip("abc", series, strict=True)}
        theirs[:3], more = GTC.type_a.multi_estimate_real(series), "simultaneous: [[a, b, c]]"
    if kind == "stated":
        matrix, more = np.corrcoef(generator.normal(size=(4, 6))), "correlations:"
        for i, j in zip(*np.triu_indices(4, 1), strict=True):
            GTC.set_correlation(float(matrix[i, j]), theirs[i], theirs[j])
            more += f"\n- {{between: [{'abcd'[i]}, {'abcd'[j]}], r: {matrix[i, j]}}}"
    return keys, more, dict(zip("abcd", theirs, strict=True))


@pytest.mark.parametrize("kind", ["independent", "simultaneous", "stated"])
@settings(max_examples=40)
@given(expressions, expressions, seeds)
def test_random_models_agree_with_gtc(kind, first, second, seed):
    keys, more, theirs = random_inputs(seed, kind)
    equations = [f"a + 0.3*d + {first}", f"b*c + {second}"]
    found = evaluation(budget(f'["y = {equations[0]}", "z = {equations[1]}"]', more, **keys))
    expected = [eval(each, FUNCTIONS | theirs) for each in equations]
    for ours, peer in zip((each.figures for each in found.results), expected, strict=True):
        assert (ours.estimate, ours.standard_uncertainty) == pytest.approx((peer.x, peer.u), rel=1e-9)
        assert 1 / ours.dof == pytest.approx(1 / peer.df, abs=1e-9)
        assert sum(line.share for line in ours.rows) == pytest.approx(1)
    assert found.correlations[0].r == pytest.approx(GTC.get_correlation(*expected), abs=1e-9)


@settings(max_examples=40)
@given(expressions, seeds, st.permutations("abcd"), st.sampled_from(["independent", "simultaneous", "stated"]))
def test_a_result_does_not_depend_on_how_it_is_written(expression, seed, order, kind):
    keys, more, _ = random_inputs(seed, kind)
    more += "\ncolumns: [c, d]"
    plain = result(budget(f"y = (a + {expression})*b", more, **keys))
    shuffled = result(budget(f"y = (a + {expression})*b", more, **{name: keys[name] for name in order}))
    split = result(budget(f'["y = inner*b", "inner = a + {expression}"]', more, **keys))
    for other in (shuffled, split):
        assert (other.estimate, other.expanded_uncertainty) == pytest.approx(
            (plain.estimate, plain.expanded_uncertainty)
        )


@given(
    st.sampled_from([("m", 1), ("mm", 1e3), ("in", 1 / 0.0254)]),
    st.sampled_from([("s", 1), ("min", 1 / 60), ("µs", 1e6)]),
)
def test_a_result_does_not_depend_on_the_units(length, time):
    inputs = {
        "s": f"value: {3 * length[1]} {length[0]}, standard: 4 mm",
        "t": f"value: {2 * time[1]} {time[0]}, standard: {0.01 * time[1]}",
    }
    found = result(budget("v = (s + [1 m])/t", "outputs: {v: {unit: km/h}}", **inputs))
    assert (found.estimate, found.standard_uncertainty) == pytest.approx((7.2, 7.2 * math.hypot(0.001, 0.005)))


def test_coverage_factors():
    def of(keys, more="", **flags):
        found = result(budget("y = x", more, x=f"value: 0, {keys}"), **flags)
        return found.coverage_factor, found.coverage_probability

    assert of("standard: 1")[0] == 2
    assert of("standard: 0.3, dof: 15", probability=0.95)[0] == pytest.approx(stats.t.ppf(0.975, 15))
    assert of("standard: 1, dof: 3.9", probability=0.95)[0] == pytest.approx(stats.t.ppf(0.975, 3))
    assert of("standard: 1, dof: 0.5", probability=0.95)[0] == pytest.approx(stats.t.ppf(0.975, 0.5))
    assert of("standard: 1, dof: 2", k=2) == pytest.approx((2, 0.81649658))
    assert of("standard: 1, dof: 2", "coverage: {distribution: normal}")[0] == 2
    assert of("half_width: 1", "coverage: {distribution: rectangular, probability: 0.95}")[0] == pytest.approx(
        0.95 * 3**0.5
    )
    assert of("standard: 1", "coverage: {k: 3}", probability=0.9) == pytest.approx((1.6448536, 0.9))


@pytest.mark.parametrize("second", [1, 0.5, 0.02])
def test_the_trapezoid_is_the_convolution_of_two_rectangles(second):
    text = budget(
        "y = a + b",
        "coverage: {distribution: trapezoidal}",
        a="value: 0, half_width: 1",
        b=f"value: 0, half_width: {second}",
    )
    assert result(text).expanded_uncertainty == pytest.approx(
        result(text, "convolution").expanded_uncertainty, rel=1e-4
    )


@pytest.mark.parametrize(
    ("count", "percent"), [(2, 71), (3, 50), (4, 41), (5, 35), (10, 24), (20, 16), (30, 13), (50, 10)]
)
def test_muellers_table_1(count, percent):
    found = result(budget("y = x", x=f"value: 0, sd: 1, n: {count}"))
    assert round(100 * found.basis.reliability.uncertainty_of_uncertainty) == percent


def test_the_interval_of_u_is_that_of_chi_squared():
    found = result(budget("y = x", x="value: 0, standard: 2, dof: 9"), probability=0.95)
    assert found.basis.reliability.uncertainty_interval == pytest.approx(
        2 * np.sqrt(9 / stats.chi2.ppf([0.975, 0.025], 9))
    )


def test_full_correlation_adds_linearly_and_cancels_exactly():
    inputs, more = dict.fromkeys("abc", "value: 1, standard: 0.1"), "correlations: [{between: [a, b, c], r: 1}]"
    assert result(budget("y = a + b + c", more, **inputs)).standard_uncertainty == pytest.approx(0.3)
    cancelled = result(budget("y = a + b - 2*c", more, **inputs))
    assert (cancelled.standard_uncertainty, row(cancelled, "a").share) == (0, None)


@pytest.mark.parametrize(
    "more",
    [
        "correlations: [{between: [a, b], r: 0.5}, {between: [b, a], r: 0.4}]",
        "correlations: [{between: [a, b], r: 0.5}]\nsimultaneous: [[a, b]]",
        "simultaneous: [[a, c]]",
        "correlations: [{between: [a, d], r: 0.5}]",
        "correlations: [{between: [a], r: 0.5}]",
    ],
)
def test_correlations_that_cannot_be_used(more):
    inputs = {"a": "readings: [1, 2, 4]", "b": "readings: [1, 3, 2]", "c": "readings: [1, 2]"}
    text = budget("y = a + b + c + d", more, **inputs, d="value: 0, components: {p: {standard: 1}, q: {standard: 1}}")
    assert codes(text) == ["error correlation"]


def test_tiny_and_huge_uncertainties_are_not_lost():
    for size in (1e-200, 1e200):
        found = result(
            budget("y = a + b", a=f"value: 0, standard: {3 * size}, dof: 5", b=f"value: 0, standard: {4 * size}")
        )
        assert (found.standard_uncertainty / size, found.dof) == pytest.approx((5, 625 / 81 * 5))


def test_precision_is_lost_in_a_difference_too():
    text = budget("y = f - f0", "constants: {f0: 429228004229873}", f="value: 429228004229874, standard: 0.2")
    assert codes(text) == ["warning precision"]


def test_gum_h2_is_what_gtc_gives():
    v, i, phi = GTC.type_a.multi_estimate_real(
        [
            [5.007, 4.994, 5.005, 4.990, 4.999],
            [19.663, 19.639, 19.640, 19.685, 19.678],
            [1.0456, 1.0438, 1.0468, 1.0428, 1.0433],
        ]
    )
    assert results(example("gum-h2-impedance"))[1].standard_uncertainty == pytest.approx(
        (1000 * v / i * GTC.sin(phi)).u
    )


def test_simultaneous_readings_that_nearly_cancel():
    a, steps = np.array([1.0, 2, 4, 3, 5]), np.array([1, -1, 2, 0, 1]) * 1e-9
    found = result(
        budget(
            "y = b - a", "simultaneous: [[a, b]]", a=f"readings: {a.tolist()}", b=f"readings: {(a + steps).tolist()}"
        )
    )
    assert (found.standard_uncertainty, found.dof) == (pytest.approx(stats.sem(steps), rel=1e-5, abs=0), 4)


def test_the_subtotals_of_the_types_keep_the_correlations_within_them():
    more = "correlations: [{between: [a, b], r: -0.5}, {between: [b, c], r: 0.3}]"
    inputs = {"a": "value: 0, standard: 3, type: A", "b": "value: 0, standard: 8, type: A"}
    found = result(budget("y = a + b - c", more, **inputs, c="value: 0, standard: 0.5"))
    assert found.basis.subtotals == pytest.approx((7, 0.5))
    assert result(budget("y = a", a=inputs["a"])).basis.subtotals == pytest.approx((3, 0))
    assert result(budget("y = 0*a", a=inputs["a"])).basis.subtotals == (0, 0)


def test_u_is_known_exactly_at_infinite_dof():
    reliability = result(budget("y = x", x="value: 0, standard: 3")).basis.reliability
    assert (reliability.uncertainty_of_uncertainty, reliability.uncertainty_interval) == (0, [3, 3])


@pytest.mark.parametrize(
    ("expression", "r", "dof", "is_warned"),
    [("a + b", 0.5, 5, True), ("a + b", 0, 5, False), ("a + b", 0.5, "inf", False), ("a + 0*b", 0.5, 5, False)],
)
def test_a_stated_correlation_of_a_row_of_finite_dof_is_warned_of(expression, r, dof, is_warned):
    more = f"correlations: [{{between: [a, b], r: {r}}}]"
    text = budget(f"y = {expression}", more, a=f"value: 0, standard: 1, dof: {dof}", b="value: 0, standard: 1")
    assert codes(text) == (["warning correlated-dof"] if is_warned else [])
