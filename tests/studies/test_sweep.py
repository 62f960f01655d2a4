import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats
from support import BUDGETS, budget, job, run, run_json

from ucalc.diagnostics import BudgetError
from ucalc.model.overrides import parse_assignment
from ucalc.studies.capability import least_line
from ucalc.studies.sweep import sweep


@pytest.mark.parametrize("seed", range(20))
def test_the_least_line_is_that_of_a_linear_program(seed):
    generator = np.random.default_rng(seed)
    x = np.sort(generator.uniform(0, 1, 9))
    y = generator.uniform(0, 0.3, 9) + generator.uniform(-0.1, 3) * x ** generator.uniform(0.3, 3) + 0.1
    a, b = least_line(x, y, x.mean())
    assert min(a, b, *(a + b * x - y)) > -1e-12
    assert a + b * x.mean() == pytest.approx(optimize.linprog([1, x.mean()], -np.column_stack([np.ones(9), x]), -y).fun)


def test_a_sweep_finds_the_formulas_that_made_it(write):
    write(
        "range.yaml",
        budget(
            "y = V", "outputs: {y: {unit: µV}}", V="value: 1 V, components: {a: {standard: 5 µV}, b: {standard: 2 ppm}}"
        ),
    )
    found = run_json("sweep", "range.yaml", "--vary", "V=0 V..10000 mV")
    (cmc,) = found["cmc"]
    assert cmc["quadrature"] == pytest.approx({"a": 10, "b": 4, "overstatement": 0}, abs=1e-9)
    assert (cmc["linear"]["a"], cmc["linear"]["b"]) == pytest.approx((10, (1700**0.5 - 10) / 10))
    assert [each["point"] for each in found["budgets"][0]["results"][::10]] == ["0 V", "10 V"]


def test_the_formulas_hold_between_the_steps():
    path = BUDGETS / "calibrator-range.yaml"
    root = run_json("sweep", path, "--vary", "V=0..10", "--steps", 3)["cmc"][0]["quadrature"]
    fine = run_json("sweep", path, "--vary", "V=0..10", "--steps", 37)
    sizes = np.array([each["expanded_uncertainty"] for each in fine["budgets"][0]["results"]])
    assert np.all(np.hypot(root["a"], root["b"] * np.array(fine["varied"]["values"])) >= sizes * (1 - 1e-6))


def swept(varied, keys="standard: 1", equation="y = x", steps=3, log=False, more="", **settings):
    made = job(budget(equation, more, x=f"value: 1, {keys}"), **settings)
    return sweep(made, [parse_assignment(varied, "--vary")], steps, log)


@pytest.mark.parametrize(
    ("varied", "steps", "log", "values"),
    [
        ("x=-0.1..0.2", 4, False, [-0.1, 0, 0.1, 0.2]), ("x=0.3..-0.6", 4, False, [0.3, 0, -0.3, -0.6]),
        ("x=-3e-20..0", 4, False, [-3e-20, -2e-20, -1e-20, 0]), ("x=-1e9..2e9", 4, False, [-1e9, 0, 1e9, 2e9]),
        ("x=1e-20..1", 3, True, [1e-20, 1e-10, 1]), ("x=-100..-1", 3, True, [-100, -10, -1]),
        ("x=0.01..1e13", 4, True, [0.01, 1e3, 1e8, 1e13]),
    ],
)  # fmt: skip
def test_the_values_are_evenly_spaced_and_round(varied, steps, log, values):
    assert swept(varied, steps=steps, log=log, method="monte-carlo", trials=100).values == values


@pytest.mark.parametrize(
    ("varied", "words"),
    [
        ("x=0..1", "cannot reach or pass 0"), ("x=-1..0", "cannot reach or pass 0"), ("x=1..-1", "cannot reach"),
        ("x=1", "is not a range"), ("x=1...5", "not a clear range"), ("x=2..2", "both ends"), ("x=1 V..2 A", "is in A"),
    ],
)  # fmt: skip
def test_ranges_that_are_refused(varied, words):
    with pytest.raises(BudgetError, match=words):
        swept(varied, log=True)


@pytest.mark.parametrize("size", [1e-30, 1e30])
def test_formulas_for_a_u_that_is_linear_in_the_magnitude(size):
    """U is 2 + 2|x|. The quadrature form that is best on average meets it at the root mean square of the steps."""
    found = swept(f"x={-4 * size}..0", f"standard: {size} + 100 % of value").capabilities[0]
    assert (found.linear.a / size, found.linear.b, found.linear.overstatement) == pytest.approx((2, 2, 0), abs=1e-9)
    touch = (20 / 3) ** 0.5
    a, b = 2 * (1 + touch) ** 0.5, 2 * (1 + 1 / touch) ** 0.5
    assert (found.quadrature.a / size, *found.quadrature[1:]) == pytest.approx((a, b, a / 2 - 1), rel=0.01)


@pytest.mark.parametrize(
    ("equation", "keys", "expected"),
    [
        ("y = x", "standard: 0.1", (0.2, 0, 0)),
        ("y = x", "standard: 1 % of value", (0, 0.02, 0)),
        ("y = x", "standard: 0", (0, 0, 0)),
        ("y = (x - 2)^2/2", "standard: 0.001", (0.004, 0, None)),
    ],
)
def test_formulas_where_a_coefficient_or_u_is_0(equation, keys, expected):
    assert swept("x=0..4", keys, equation, method="gum").capabilities[0].linear == pytest.approx(expected, abs=1e-12)


def test_the_least_line_of_points_that_share_an_x_or_lie_at_0():
    assert least_line(np.array([0.0, 1, 1, 2]), np.array([0.0, 0, 1, 4]), 1) == (0, 2)
    assert least_line(np.array([0.0, 0]), np.array([1.0, 2]), 0) == (2, 0)


@pytest.mark.parametrize(("method", "between"), [("gum", True), ("second-order", True), ("monte-carlo", False)])
def test_which_methods_are_tried_between_the_steps(method, between):
    assert swept("x=0..2", method=method, trials=100).between == between


@settings(max_examples=25, deadline=None)
@given(
    dofs=st.tuples(st.sampled_from([1, 2, 3, 9, 1e9]), st.sampled_from([1, 2, 4, 30, 1e9])),
    decades=st.floats(-1, 5),
    start=st.sampled_from([0, -0.37, -1, 1e-4, 0.1]),
    method=st.sampled_from(["gum", "second-order"]),
    steps=st.sampled_from([2, 5, 11]),
)
def test_the_formulas_cover_a_dense_grid(dofs, decades, start, method, steps):
    """U = t(⌊ν_eff⌋)·√(1 + x²) is a saw."""
    end = 10**decades
    parts = f"a: {{standard: 1, dof: {dofs[0]}}}, b: {{standard: 100 % of value, dof: {dofs[1]}}}"
    (found,) = swept(f"x={start * end}..{end}", f"components: {{{parts}}}", steps=steps, method=method).capabilities
    x = np.concatenate([np.linspace(start * end, end, 20_000), np.geomspace(max(start, 1e-9) * end, end, 20_000)])
    whole, position = np.unique(np.floor((1 + x**2) ** 2 / (1 / dofs[0] + x**4 / dofs[1]) + 1e-9), return_inverse=True)
    expanded = stats.t.ppf(stats.norm.cdf(2), whole)[position] * np.hypot(1, x)
    assert (expanded / (found.linear.a + found.linear.b * np.abs(x))).max() == pytest.approx(1, abs=2e-3)
    assert (expanded / (found.linear.a + found.linear.b * np.abs(x))).max() < 1.0001
    assert (expanded / np.hypot(found.quadrature.a, found.quadrature.b * x)).max() < 1.0001


def test_a_model_with_no_value_at_0_can_be_swept_across_it():
    (found,) = swept("x=-1..1.7", "standard: 0.001", "y = sin(x)/x", steps=2).capabilities
    assert found.linear.a + found.linear.b >= 0.002 * (np.sin(1) - np.cos(1))


def test_a_sweep_replaces_only_its_own_setting():
    found = swept("x=1..3", equation="y = c*x", more="constants: {c: 1}", set=["x=50", "c=2"])
    assert [each.estimate for each in found.capabilities[0].results] == [2, 4, 6]


def test_a_method_without_a_u_cannot_be_swept():
    with pytest.raises(BudgetError, match="gives no U to sweep"):
        swept("x=1..2", method="eisenhart")


ERROR = budget(
    "E = V - S",
    "outputs: {E: {unit: µV}}",
    V="value: 1 V, standard: 5 ppm of reading",
    S="value: 1 V, expanded: 4 ppm of reading, k: 2",
)


def test_one_side_of_a_difference_is_not_swept_and_either_flag_of_the_help_serves(write):
    command = ["sweep", write("b.yaml", ERROR), "--vary", "S=1 V..10 V", "--steps", 2]
    (refusal,) = run_json(*command)["budgets"][0]["diagnostics"]
    flags = re.findall("--vary '(.*?)'", refusal["help"])
    found = [run_json(*command, "--vary", flag)["budgets"][0]["results"][1]["expanded_uncertainty"] for flag in flags]
    assert found == pytest.approx([2 * np.hypot(50, 20), 2 * np.hypot(5, 20)])
    assert "u is 20.6 µV, and 53.9 µV if both move" in refusal["message"]


def test_one_side_is_swept_where_u_does_not_depend_on_the_other(write):
    text = ERROR.replace("5 ppm of reading", "5 µV")
    last = run_json("sweep", write("b.yaml", text), "--vary", "S=1 V..10 V")["budgets"][0]["results"][-1]
    assert last["standard_uncertainty"] == pytest.approx(np.hypot(5, 20))


def test_readings_move_along_with_their_scatter(write):
    text = ERROR.replace("value: 1 V, standard: 5 ppm of reading", "readings: [0.99999, 1.00001], unit: V")
    flags = ["--vary", "S=1 V..10 V", "--vary", "V=1 V..10 V"]
    last = run_json("sweep", write("b.yaml", text), *flags)["budgets"][0]["results"][-1]
    assert (last["estimate"], last["standard_uncertainty"]) == pytest.approx((0, np.hypot(10, 20)), abs=1e-6)


@pytest.mark.parametrize(("amount", "status"), [("1 µV + 5 ppm of reading", 2), ("1 µV", 0)])
def test_a_zero_is_the_other_side_only_if_its_u_follows_its_value(write, amount, status):
    text = budget("E = V - S", V=f"value: 0 V, standard: {amount}", S="value: 0 V, standard: 1 µV")
    assert run("sweep", write("b.yaml", text), "--vary", "S=0 V..10 V").exit_code == status
