"""The characteristic limits of ISO 11929."""

import math

import numpy as np
import pytest
from scipy import stats
from support import allowing, budget, codes, evaluation, example, messages, reported, run

Z = stats.norm.ppf(0.95)
COUNTING = example("iso11929-counting")
ASKED = "outputs: {y: {detection: {gross: n}}}"
COUNTS = {"n": "value: 900, standard: sqrt(n)", "b": "value: 400, standard: sqrt(b)"}


def detection(*arguments, **settings):
    return reported(*arguments, **settings)["detection"]


def limits(*arguments, **settings):
    found = detection(*arguments, **settings)
    return found["threshold"], found["limit"]


def test_example_1a_has_the_figures_of_uncertradio():
    risk = f"{stats.norm.sf(1.645):.15f}"
    found = detection(COUNTING.replace("5 %", risk))
    figures = [found[key] for key in ("threshold", "limit", "best_estimate", "best_uncertainty")] + found["interval"]
    assert [float(f"{each:.6g}") for each in figures] == [2.37791, 5.42076, 15.4908, 3.47535, 8.67912, 22.3026]


@pytest.mark.parametrize(("alpha", "beta"), [(0.05, 0.05), (0.01, 0.2)])
def test_simulated_counts_have_the_two_errors_that_were_asked_for(alpha, beta):
    asked = f"outputs: {{y: {{detection: {{gross: n, alpha: {alpha}, beta: {beta}}}}}}}"
    counts = {"n": "value: 5e5, standard: sqrt(n)", "b": "value: 4e6, standard: sqrt(b)"}
    threshold, limit = limits(budget("y = (n - b/10)*w", asked, **counts, w="value: 2, standard: 0.1"))
    random, runs = np.random.default_rng(11929), 400_000

    def measured(true):
        net = random.poisson(4e5 + true / 2, runs) - random.poisson(4e6, runs) / 10
        return net * random.normal(2, 0.1, runs)

    assert np.mean(measured(0) > threshold) == pytest.approx(alpha, abs=0.002)
    assert np.mean(measured(limit) <= threshold) == pytest.approx(beta, abs=0.003)


@pytest.mark.parametrize("count", [0, 350, 400, 900, 1e9])
def test_the_limits_are_curries_whatever_the_sample(count):
    threshold = Z * math.sqrt(2 * 400)
    found = detection(budget("y = n - b", ASKED, **COUNTS), set=[f"n={count}"])
    assert (found["threshold"], found["limit"]) == pytest.approx((threshold, Z**2 + 2 * threshold), rel=1e-6)
    assert found["detected"] is (count > 447)


def test_an_implicit_model_has_the_limits_of_its_closed_form():
    """A counter with a dead time shows n = r/(1 + r·τ)."""
    inputs = {**COUNTS, "τ": "value: 1e-3, standard: 1e-4"}
    closed = budget("y = n/(1 - n*τ) - b/(1 - b*τ)", ASKED, **inputs)
    solved = "implicit: {unknowns: {r: 500, s: 500}, equations: [n*(1 + r*τ) = r, b*(1 + s*τ) = s]}\n"
    assert limits(budget("y = r - s", solved + ASKED, **inputs)) == pytest.approx(limits(closed), rel=1e-8)
    assert limits(closed)[0] == pytest.approx(Z * math.sqrt(800) / 0.6**2)


def test_a_signal_that_falls_as_the_output_rises():
    text = budget("y = -ln(n/b)", ASKED, n="value: 20, standard: 1 % of value", b="value: 100, standard: 1 % of value")
    assert limits(text) == pytest.approx((Z * 0.01 * math.sqrt(2), 2 * Z * 0.01 * math.sqrt(2)))


@pytest.mark.parametrize(
    ("statement", "u"),
    [
        ("readings: [9, 10, 11]", 1 / math.sqrt(3)),
        ("limits: [9, 11]", 1 / math.sqrt(3)),
        ("readings: [[9, 9], [11, 11]]", 1),
        ("readings: [9, 11], components: {a: {standard: 0.5*mean(n)}}", math.sqrt(2)),
        ("readings: [[9, 9], [11, 11]], components: {a: {standard: 0.5*mean(n)}}", math.sqrt(2)),
    ],
)
def test_readings_and_limits_move_with_their_input(statement, u):
    assert limits(budget("y = n - 2", ASKED, n=statement))[0] == pytest.approx(Z * u)


def test_a_table_has_its_own_value_as_the_signal():
    table = "outputs: {y: {value: 5 mg, detection: {gross: y}}}\nrows: {a: {standard: 1 mg}, b: {standard: 10 %}}"
    assert limits(table) == pytest.approx((Z, 2 * Z / (1 - (0.1 * Z) ** 2)))
    assert "write `gross: y`" in evaluation(table.replace("gross: y", "gross: a")).diagnostics[0].help


def test_each_point_has_its_own_limits_and_the_table_says_what_is_not_detected(write):
    text = budget("y = n - b", ASKED + "\npoints: [{label: p, n: 410}, {label: q, b: 100}]", **COUNTS)
    printed = run("eval", write("a.yaml", text), "-f", "markdown").stdout
    assert "| 46.5 | 95.8 | not detected |" in printed
    assert "| 23.3 | 49.3 |  |" in printed


@pytest.mark.parametrize("method", ["monte-carlo", "convolution", "bayes", "inc-1", "second-order"])
def test_any_method_with_a_u_has_limits(method):
    text = budget("y = n - b", ASKED, **COUNTS)
    assert limits(text, method, trials=100_000) == pytest.approx(limits(text), rel=0.01)


def test_monte_carlo_keeps_the_trials_of_the_result_at_every_value():
    text = budget("y = n - b", ASKED, n="value: 90, standard: sqrt(n)", b="value: 8, standard: sqrt(b)")
    found = reported(text, "monte-carlo")
    assert found["detection"] == detection(text, "monte-carlo", trials=found["details"]["trials"])


def test_nothing_is_not_detected_at_a_threshold_of_zero():
    assert (
        detection(allowing(budget("y = n", ASKED, n="value: 0, standard: sqrt(n)"), "detection"))["detected"] is False
    )


def test_a_tolerance_need_not_make_sense_for_the_blank():
    asked = "outputs: {y: {detection: {gross: n}, tolerance: {lower: 450, upper: n}}}"
    assert limits(budget("y = n - b", asked, **COUNTS))[0] == pytest.approx(Z * math.sqrt(800))


def test_a_method_with_no_u_says_so():
    text = budget("y = n - b", ASKED, **COUNTS)
    assert detection(text, "grabe") is None
    assert codes(text, "grabe") == ["warning detection"]


@pytest.mark.parametrize("relative", [0.3, 0.6, 0.607])
def test_the_limit_grows_as_the_factors_get_worse(relative):
    threshold, limit = limits(budget("y = (n - b)*w", ASKED, **COUNTS, w=f"value: 1, standard: {relative}"))
    assert limit == pytest.approx((2 * threshold + Z**2) / (1 - (Z * relative) ** 2))


def test_where_there_is_no_limit_the_statement_says_why():
    found = reported(budget("y = (n - b)*w", ASKED, **COUNTS, w="value: 1, standard: 0.61"))
    assert found["detection"]["limit"] is None
    assert "u is at least 61.0 % of it, and it would have to be below 60.8 %" in found["statement"]
    ending = reported(budget("y = min(n, 1.2) - 1", ASKED, n="value: 1.1, standard: 0.5"))
    assert ending["detection"]["limit"] is None
    assert "the budget gives no result above 0.200" in ending["statement"]


@pytest.mark.parametrize("count", [3, 7, 0.1])
def test_with_no_background_the_limit_is_z_squared_where_that_is_allowed(count):
    text = budget("y = (n - b)/0.3", ASKED, n=f"value: {count}, standard: sqrt(n)", b="value: 0, standard: sqrt(b)")
    assert limits(allowing(text, "detection")) == (0, pytest.approx(Z**2 / 0.3))
    assert codes(text) == ["error detection"]


def test_a_purely_relative_u_has_limits_of_zero():
    assert limits(allowing(budget("y = 3*n", ASKED, n="value: 0.7, standard: 5 % of value"), "detection")) == (0, 0)


def test_a_result_far_below_zero_is_doubted():
    text = budget("y = n - b", ASKED, **COUNTS)
    assert "more than 4 times its u below 0" in messages(text, set=["n=280"])[0]
    assert codes(text, set=["n=300"]) == []


def test_a_root_that_was_typed_as_a_number_is_refused():
    assert "is not worked out anew" in messages(budget("y = n - 400", ASKED, n="value: 900, standard: 30"))[0]
    assert codes(budget("y = n - 400", ASKED, n="value: 2500, standard: 2 % of value")) == ["error detection"]
    assert codes(budget("y = n - [1 cps]", ASKED, n="value: 2 cps, standard: 0.05")) == ["error detection"]
    assert codes(budget("y = n - [1 cps]", ASKED, n="value: 2 cps, standard: 'sqrt(n/[600 s])'")) == []
    assert codes(budget("y = n - 400", ASKED, n="value: 900, standard: 10")) == []
    assert codes(budget("y = n - [1 V]", ASKED, n="value: 4 V, standard: 2")) == []


@pytest.mark.parametrize("format", ["table", "json", "csv", "markdown", "latex", "html", "junit", "dsi"])
def test_a_result_below_the_threshold_is_stated_as_not_detected(write, format):
    printed = run("eval", write("a.yaml", COUNTING), "--set", "n_g=2100", "-f", format).stdout
    assert "not detected" in printed


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (budget("y = n - b", ASKED.replace("gross: n", "gross: m"), **COUNTS), "`m` is not an input"),
        (budget("y = n - b", "outputs: {y: {detection: n}}", **COUNTS), "pairs are needed"),
        (budget("y = n - b", ASKED.replace("n}", "n, alpha: 95 %}"), **COUNTS), "out of range"),
        (budget("y = 0*n + b", ASKED, **COUNTS), "does not change with `n`"),
        (budget("y = max(0, n - b)", ASKED, **COUNTS), "stops at 0 as `n` is moved"),
        (budget("y = n + b", ASKED, **COUNTS), "no value of `n` is found at which `y` is 0"),
        (budget("y = sqrt(n)", ASKED, n="value: 4, standard: 1"), "with `n` moved to 0, where `y` is 0: "),
        (budget("y = n", ASKED, n="value: 20 °C, standard: 1 K"), "0 does not mean that there is nothing"),
        (budget("y = n", ASKED, n="value: 20 dBm, standard: 1 dB"), "0 does not mean that there is nothing"),
        ("outputs: {y: {detection: {gross: y}}}\nrows: {a: {standard: 1 mg}}", "has no value to detect"),
    ],
)
def test_what_cannot_be_detected_is_explained(text, words):
    assert words in messages(text)[0]
