import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from support import budget, example, job, result, run_process

from ucalc.diagnostics import BudgetError
from ucalc.methods.registry import METHODS
from ucalc.model.overrides import parse_assignment
from ucalc.studies.simulate import simulate, wilson_interval

# Successes in 1000 runs, of the Guide and of the alternative. The scan has 841 for (0, 10) beside 186 failures.
TABLE_1 = [815, 1000, 986, 1000, 0, 842, 363, 1000, 59, 1000, 814, 1000, 796, 1000, 978, 1000]
TABLE_2 = [1000, 1000, 1000, 1000, 232, 974, 999, 1000, 966, 1000, 1000, 1000, 1000, 1000, 1000, 1000]


def scores(text, methods, runs=20_000, biases=(), **settings):
    return simulate(job(text, **settings), methods, [parse_assignment(each, "--bias") for each in biases], runs).scores


@pytest.mark.parametrize(("table", "k", "probability"), [(TABLE_1, 1, 0.68), (TABLE_2, 2, 0.95)])
def test_grabes_tables(table, k, probability):
    found = scores(
        example("grabe-tables"), ["gum", "grabe"], biases=["x.bias=f_x", "y.bias=f_y"], k=k, probability=probability
    )
    for score, published in zip(found, table, strict=True):
        assert stats.binomtest(published, 1000, min(max(score.fraction, 1e-4), 1 - 1e-4)).pvalue > 0.002, score


FIT = "fits: {line: {x: [1, 2, 3, 4], y: [1.1, 1.9, 3.2, 3.9], parameters: [a, b]}}"


@pytest.mark.parametrize(
    "text",
    [
        budget("y = x", x="readings: [1.0, 1.2, 1.3]"),
        budget("y = x", x="value: 1, standard: 1, dof: 3, type: A"),
        budget("y = a - b", "simultaneous: [[a, b]]", a="readings: [1, 2, 3, 5]", b="readings: [1, 3, 3, 4]"),
        budget("y = a + 5*b - x", FIT, x="readings: [2], pooled_sd: line"),
        budget(
            "y = a - b",
            "correlations: [{between: [a, b], r: 0.8}]",
            a="value: 0, standard: 1",
            b="value: 0, standard: 1",
        ),
    ],
)
def test_an_exact_interval_covers_as_it_claims(text):
    assert scores(text, ["gum"])[0].fraction == pytest.approx(0.9545, abs=0.005)


def test_off_centre_limits_hold_the_truth():
    assert scores(budget("y = x", x="value: 1, limits: [1, 3]"), ["grabe"])[0].fraction == 1


def test_a_bias_on_its_bound_is_covered():
    text = budget("y = x", x="value: 1.1, half_width: 0.3")
    assert [scores(text, ["grabe"], 10, [f"x={bias}"])[0].fraction for bias in (0.3, 0.31)] == [1, 0]


def test_every_method_is_scored_or_says_why_not():
    found = {each.method: each for each in scores(example("grabe-rectangle"), list(METHODS), 20, trials=1000)}
    assert found.pop("eisenhart").reason == "no interval"
    assert all(each.fraction > 0.7 and not each.failed for each in found.values())
    assert found["second-order"].mean_expanded == pytest.approx(found["gum"].mean_expanded, rel=1e-5)


def test_the_binomial_interval_is_wilsons():
    assert wilson_interval(232, 1000) == pytest.approx(tuple(stats.binomtest(232, 1000).proportion_ci(method="wilson")))


@pytest.mark.parametrize("hits", [0, 1, 9, 10])
def test_the_binomial_interval_at_its_ends(hits):
    assert wilson_interval(hits, 10) == pytest.approx(tuple(stats.binomtest(hits, 10).proportion_ci(method="wilson")))
    assert (wilson_interval(0, 10)[0], wilson_interval(10, 10)[1]) == (0, 1)


@pytest.mark.parametrize("value", [0, 1.1, -1000.1])
@pytest.mark.parametrize("bound", [3e-9, 0.7, 300])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_end_of_an_interval_is_forgiven_its_rounding_and_no_more(value, bound, sign):
    text = budget("y = x/3", x=f"value: {value}, half_width: {bound}")
    biases = sign * bound, sign * bound * 1.001
    assert [scores(text, ["grabe"], 2, [f"x={bias}"])[0].fraction for bias in biases] == [1, 0]


def test_a_bias_names_a_row_or_an_input_that_has_only_one():
    inputs = {
        "x": "value: 0, sd: 0, n: 2, components: {f: {half_width: 1}}",
        "z": "value: 0, components: {f: {half_width: 1}, g: {half_width: 1}}",
    }
    assert [scores(budget("y = x + 0*z", **inputs), ["grabe"], 2, [f"x={bias}"])[0].fraction for bias in (1, 2)] == [
        1,
        0,
    ]
    with pytest.raises(BudgetError, match="`z` is not a Type B row"):
        scores(budget("y = x + z", **inputs), ["grabe"], 2, ["z=1"])


@pytest.mark.parametrize(("method", "runs"), [("gum", 4000), ("second-order", 200)])
def test_a_run_without_an_interval_is_a_miss_and_has_no_part_in_the_mean(method, runs):
    """The root has no value in about a sixth of the runs, and U is 2 in all the others."""
    (score,) = scores(budget("y = sqrt(x)*sqrt(x)", x="value: 1, standard: 1"), [method], runs)
    assert stats.binomtest(score.failed, runs, stats.norm.cdf(-1)).pvalue > 0.001
    assert stats.binomtest(round(score.fraction * runs), runs, stats.norm.cdf(2) - stats.norm.cdf(-1)).pvalue > 0.001
    assert score.mean_expanded == pytest.approx(2)


def test_a_method_that_cannot_run_has_no_failed_runs():
    (score,) = scores(budget("y = abs(x)", x="value: 0, standard: 1"), ["gum"])
    assert (score.reason, score.failed, score.fraction) == ("`abs(x)` has no derivative at the estimates", 0, None)


@pytest.mark.parametrize(
    ("methods", "weights", "runs"),
    [(["gum"], "equal", 10_000), (["gum", "second-order"], "equal", 3), (["gum"], "minimize", 3)],
)
def test_what_must_be_run_one_at_a_time_gets_fewer_runs(methods, weights, runs, monkeypatch):
    monkeypatch.setattr("ucalc.studies.simulate.SLOW_RUNS", 3)
    more = f"adjustment: {{unknowns: [m], observations: [m = a, m = b], weights: {weights}}}"
    made = job(budget("", more, **dict.fromkeys("ab", "value: 0, standard: 1")))
    assert simulate(made, methods, [], None).runs == runs


def test_progress_counts_the_runs_of_every_method_at_every_point():
    seen = []
    made = job(budget("y = x", "points: [{x: 1}, {x: 2}]", x="value: 0, standard: 1"))
    made = replace(made, settings=replace(made.settings, progress=lambda *both: seen.append(both)))
    simulate(made, ["gum", "second-order"], [], 3)
    assert seen == [(done, 12) for done in (3, 4, 5, 6, 9, 10, 11, 12)]


def test_the_seed_decides_the_runs():
    found = [simulate(job(example("grabe-rectangle"), seed=seed), ["gum"], [], 50) for seed in (None, 1, 2)]
    assert [each.seed for each in found] == [1, 1, 2]
    assert found[0].scores[0].mean_expanded == found[1].scores[0].mean_expanded != found[2].scores[0].mean_expanded


@pytest.mark.parametrize(
    ("settings", "trials"), [({}, 10_000), ({"probability": 1 - 2**-10}, 102_400), ({"trials": 500}, 500)]
)
def test_monte_carlo_has_few_trials_and_a_seed_of_its_own_in_each_run(settings, trials):
    text = budget("y = x", x="value: 0, standard: 1")
    (score,) = scores(text, ["monte-carlo"], 2, **settings)
    alone = [result(text, "monte-carlo", seed=seed, **settings | {"trials": trials}) for seed in (2, 3)]
    assert score.mean_expanded == pytest.approx(np.mean([each.expanded_uncertainty for each in alone]))


def test_the_memory_of_a_block_is_bounded_whatever_the_budget(monkeypatch):
    monkeypatch.setattr("ucalc.studies.simulate._MOST_FLOATS", 200_000)
    inputs = {f"x{i}": f"readings: {np.random.default_rng(i).normal(size=40).tolist()}" for i in range(20)}
    names = ", ".join(inputs)
    outputs = ", ".join(f"y{i} = x{i}" for i in range(20))
    for text in (budget(f"[{outputs}]", **inputs), budget("", f"comparison: {{participants: [{names}]}}", **inputs)):
        made = job(text + f"simultaneous: [[{names}]]")
        simulate(made, ["gum"], [], 1)
        tracemalloc.start()
        simulate(made, ["gum"], [], 300)
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        assert peak < 2 * 8 * 200_000


def test_the_result_does_not_depend_on_the_processes(write):
    write("b.yaml", budget("y = a*b", a="value: 1, half_width: 0.3", b="readings: [2.0, 2.2, 2.1, 1.9]"))
    methods = ("-m", "convolution", "-m", "monte-carlo", "-m", "second-order", "--runs", "60", "-f", "json")
    one, two = (run_process("simulate", "b.yaml", *methods, "--jobs", jobs) for jobs in "12")
    assert one.returncode == 0
    assert one.stdout == two.stdout


def test_an_angle_at_the_cut_is_covered_as_anywhere_else():
    text = budget("y = atan2(b, a)", a="value: -1, standard: 0.01", b="value: 0.001, standard: 0.01")
    assert scores(text, ["gum"])[0].fraction == pytest.approx(0.9545, abs=0.005)
