"""With no `method`, first order gives way where it misses u."""

import math

import pytest
from support import allowing, budget, codes, evaluated, result, run, run_json

BLOCK = budget(
    "E = d + L*da*dt",
    "outputs: {E: {unit: nm}}\nconstants: {L: 500 mm}",
    d="value: 10 nm, standard: 10",
    da="value: 0 1/K, half_width: 2e-6 1/K",
    dt="value: 0 K, half_width: 0.5",
)
RIGHT_U = math.hypot(10, 500e6 * 2e-6 * 0.5 / 3)


def test_second_order_answers_where_first_order_is_blind():
    found = evaluated(BLOCK)
    (note,) = [each for each in found.diagnostics if each.code == "nonlinear"]
    assert (found.method, note.level, codes(BLOCK)) == ("second-order", "note", [])
    assert result(BLOCK).standard_uncertainty == pytest.approx(RIGHT_U)


def test_monte_carlo_answers_where_second_order_is_not_enough():
    text = budget("y = a*b*c + d", **dict.fromkeys("abc", "value: 0, standard: 1"), d="value: 0, standard: 0.1")
    assert (evaluated(text).method, result(text).standard_uncertainty) == (
        "monte-carlo",
        pytest.approx(1.005, rel=0.02),
    )


def test_one_point_changes_the_method_of_the_whole_budget():
    text = budget("y = x^2", "points: [{label: far, x: 10}, {label: near, x: 0}]", x="value: 1, standard: 0.1")
    found = evaluated(text)
    assert (found.method, found.results[1].figures.standard_uncertainty) == (
        "second-order",
        pytest.approx(0.01 * 2**0.5),
    )


@pytest.mark.parametrize(("missed", "method"), [(0.19, "gum"), (0.21, "second-order")])
def test_the_method_changes_at_a_fifth_of_u(missed, method):
    product = math.sqrt((1 - missed) ** -2 - 1)
    text = budget(
        "y = a*b + c", a="value: 0, standard: 1", b=f"value: 0, standard: {product}", c="value: 0, standard: 1"
    )
    assert evaluated(text).method == method


@pytest.mark.parametrize(("more", "settings"), [("method: gum", {}), ("", {"method": "gum"}), ("", {"validate": True})])
def test_first_order_that_is_asked_for_stays_with_its_warning(more, settings):
    assert result(BLOCK + more, **settings).standard_uncertainty == pytest.approx(10)
    assert "warning nonlinear" in codes(BLOCK + more, **settings)


def test_allow_keeps_first_order():
    text = allowing(BLOCK, "nonlinear")
    assert (result(text).standard_uncertainty, codes(text)) == (pytest.approx(10), [])


def test_a_sweep_follows_the_default(write):
    found = run_json("sweep", write("b.yaml", BLOCK), "--vary", "L=100 mm..500 mm", "--steps", 2)
    assert found["budgets"][0]["results"][1]["standard_uncertainty"] == pytest.approx(RIGHT_U)


def test_a_new_budget_states_no_method(write, tmp_path):
    assert run("init", "new.yaml").exit_code == 0
    assert not any(line.startswith("method") for line in (tmp_path / "new.yaml").read_text("utf-8").splitlines())


def test_a_miss_that_only_trials_show_changes_the_method_too():
    """The larger of two standard normal values has the variance 1 − 1/π, so first order is 21 % too large."""
    text = budget("y = max(a, b)", a="value: 1, standard: 1", b="value: 1.01, standard: 1")
    assert result(text).standard_uncertainty == pytest.approx(math.sqrt(1 - 1 / math.pi), rel=0.01)
