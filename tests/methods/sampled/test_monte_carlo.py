"""Monte Carlo and convolution."""

import numpy as np
import pytest
from scipy import stats
from support import budget, codes, evaluation, example, result, results, row, run

from ucalc.methods.sampled.sampling import stream

BIG = 400_000


def test_simultaneous_readings_are_one_student_term():
    text = example("gum-h2-impedance")
    first_order = [each.expanded_uncertainty for each in results(text)]
    assert [each.expanded_uncertainty for each in results(text, "convolution")] == pytest.approx(first_order)
    found = evaluation(text, "monte-carlo", trials=BIG)
    assert [each.figures.expanded_uncertainty for each in found.results] == pytest.approx(first_order, rel=0.01)
    assert found.correlations[0].r == pytest.approx(-0.588, abs=0.02)
    wider = result(text + "options: {monte-carlo: {simultaneous: jcgm-102}}", "monte-carlo", trials=BIG)
    assert wider.expanded_uncertainty == pytest.approx(0.0710714 * 2**0.5 * stats.t.ppf(0.97725, 2), rel=0.02)


@pytest.mark.parametrize("shape", ["rectangular", "u-shaped", "two-point", "lognormal"])
@pytest.mark.parametrize("r", [0.7, -0.4, 1])
def test_the_stated_correlation_is_achieved(shape, r):
    inputs = dict.fromkeys("ab", f"value: 2, standard: 1, distribution: {shape}")
    found = evaluation(
        budget("[y = a, z = b]", f"correlations: [{{between: [a, b], r: {r}}}]", **inputs), "monte-carlo", trials=BIG
    )
    assert found.correlations[0].r == pytest.approx(r, abs=0.005)


def test_a_correlation_that_the_shapes_cannot_reach():
    text = budget(
        "y = a + b",
        "correlations: [{between: [a, b], r: 0.99}]",
        a="value: 0, half_width: 1",
        b="value: 0, standard: 1",
    )
    (fault,) = evaluation(text, "monte-carlo").diagnostics
    assert (fault.code, f"{(3 / np.pi) ** 0.5:.3f}" in fault.help) == ("correlation", True)
    assert codes(text, "convolution") == ["error correlation"]


def test_the_intervals_are_order_statistics_of_all_the_trials():
    values = np.sort(np.concatenate([stream(1, block).standard_normal(20_000) for block in range(10)]) ** 2)
    found = result(budget("y = x^2", x="value: 0, standard: 1"), "monte-carlo", trials=200_000, probability=0.95)
    least = (values[190_000:] - values[:10_000]).argmin()
    assert found.basis.symmetric == (values[4999], values[194_999])
    assert found.basis.shortest == (values[least], values[least + 190_000])
    assert (found.estimate, found.standard_uncertainty) == pytest.approx((values.mean(), values.std(ddof=1)), rel=1e-12)


@pytest.mark.parametrize("trials", [None, 700_001])
def test_the_threads_do_not_change_the_result(trials):
    one, two, five = (result(example("jcgm101-mass"), trials=trials, jobs=jobs) for jobs in (1, 2, 5))
    assert (one.estimate, one.basis) == (two.estimate, two.basis) == (five.estimate, five.basis)
    assert one.estimate != result(example("jcgm101-mass"), trials=trials, seed=2).estimate


def test_auto_reaches_its_tolerance_and_the_table_shows_the_interactions():
    found = result(example("jcgm101-mass"))
    assert found.basis.numerical_error <= found.basis.tolerance == 0.0005
    assert found.interval == pytest.approx((1.08443, 1.38357), abs=0.001)
    assert (row(found, "m_R").contribution, row(found, "ρ_a").contribution) == pytest.approx((0.05, 0))
    assert found.basis.interactions == pytest.approx(1 - 0.0029 / 0.07548**2, abs=0.005)


def test_auto_says_when_it_does_not_converge(monkeypatch):
    monkeypatch.setattr("ucalc.methods.sampled.trials.MOST_ADAPTIVE", 10**6)
    text = budget("y = x", "options: {monte-carlo: {digits: 5}}", x="value: 0, standard: 1")
    assert codes(text, "monte-carlo") == ["warning not-converged"]


@pytest.mark.parametrize(
    ("equation", "keys", "median"),
    [("x", "readings: [10.0, 10.1, 10.2]", 10.1), ("1/x", "value: 1, standard: 1", 0.7096)],
)
def test_a_variance_that_does_not_exist(equation, keys, median):
    found = evaluation(budget(f"y = {equation}", x=keys), "monte-carlo", trials=BIG)
    assert [each.code for each in found.diagnostics if each.level == "warning"] == ["no-variance"]
    figures = found.results[0].figures
    assert (figures.standard_uncertainty, figures.estimate) == (None, pytest.approx(median, abs=0.01))


def test_trials_outside_the_domain_are_never_dropped_in_silence():
    text = budget("y = 1 + sqrt(x)", x="value: 1, standard: 1")
    (fault,) = evaluation(text, "monte-carlo").diagnostics
    assert (fault.code, fault.column, "15." in fault.message) == ("undefined", 16, True)
    dropping = evaluation(text + "options: {monte-carlo: {outside_domain: drop}}", "monte-carlo", trials=BIG)
    assert dropping.results[0].figures.basis.dropped / BIG == pytest.approx(stats.norm.cdf(-1), abs=0.002)
    assert "dropped-trials" in [each.code for each in dropping.diagnostics]


def test_a_rare_event_has_a_variance():
    found = result(budget("y = max(x, 0)", x="value: -3.5, standard: 1"), "monte-carlo", trials=10**6)
    assert found.standard_uncertainty == pytest.approx(0.0053, rel=0.2)


def test_tails_beyond_a_method_are_said():
    assert codes(budget("y = x", x="value: 0, standard: 1, dof: 2.2"), "monte-carlo", trials=10**5) == [
        "error not-converged"
    ]
    text = budget("y = a + b", a="value: 0, standard: 1, dof: 0.5", b="value: 0, standard: 1, dof: 0.5")
    assert codes(text, "convolution", probability=0.5) == ["warning not-converged"]


def test_u_and_k_are_those_of_the_interval():
    found = result(budget("y = x", x="value: 10, half_width: 3"), "monte-carlo", trials=50_000, probability=0.9)
    assert (found.expanded_uncertainty, found.coverage_factor) == pytest.approx((2.7, 0.9 * 3**0.5), rel=0.01)
    assert found.basis.has_variance


def test_rows_are_named_as_they_are_drawn():
    text = budget("y = a + b", a="value: 0, standard: 1, dof: 5", b="value: 0, half_width: 1, dof: 5")
    assert [line.distribution for line in result(text, "monte-carlo", trials=1000).rows] == ["t", "rectangular"]


@pytest.mark.parametrize(
    ("expression", "keys", "expected"),
    [
        ("x + z", "standard: 1, dof: 2.9", ["error not-converged"]),
        ("x + z", "standard: 1, dof: 3", []),
        ("x + z", "half_width: 1, dof: 2.5", []),
        ("0*x + z", "standard: 1, dof: 2.5", []),
    ],
)
def test_only_a_t_of_under_3_dof_has_tails_that_no_run_reaches(expression, keys, expected):
    text = budget(f"y = {expression}", x=f"value: 0, {keys}", z="value: 0, standard: 1")
    assert codes(text, "monte-carlo", trials=1000) == expected


def test_a_stated_number_of_trials_that_is_too_few_gets_a_note():
    text = budget("y = x", "options: {monte-carlo: {digits: 1}}", x="value: 0, standard: 0.9")
    assert [each.code for each in evaluation(text, "monte-carlo", trials=200).diagnostics] == ["not-converged"]
    assert not evaluation(text, "monte-carlo", trials=10**5).diagnostics


@pytest.mark.parametrize(
    ("model", "x"), [("y = z/x", "value: -1e-200, standard: 1"), ("y = z*x*1e8", "value: 1, standard: 3e299")]
)
def test_trials_at_the_ends_of_the_floats_give_a_table(write, model, x):
    write("b.yaml", budget(model, "allow: [precision]", x=x, z="value: 1, standard: 1e-3"))
    done = run("eval", "b.yaml", "-m", "monte-carlo", "--trials", 1000)
    assert done.exit_code == 0
    assert "nan" not in done.stdout.lower()


def test_the_histogram_of_a_rectangle_is_flat():
    edges, masses = result(budget("y = x", x="value: 0, half_width: 1"), "monte-carlo", trials=10**6).density
    inside = [
        mass / (high - low) for low, high, mass in zip(edges, edges[1:], masses, strict=False) if -1 < low < high < 1
    ]
    assert len(inside) > 20
    assert inside == pytest.approx([0.5] * len(inside), rel=0.05)
