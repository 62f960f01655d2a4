"""Budgets of rows, and the keys of a spreadsheet."""

import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import allowing, budget, codes, evaluation, reported, result, results, row, run

from ucalc.methods.registry import METHODS


def table(*rows, output="value: 5 mV", more=""):
    lines = "".join(f"  {each}\n" for each in rows)
    return (f"outputs: {{E: {{{output}}}}}\n" if output else "") + f"rows:\n{lines}{more}\n"


# As a row in K, and as an input about 0.
STATEMENTS = [
    ("standard: {0} K, dof: 7", "value: 0 K, standard: {0}, dof: 7"),
    ("amount: {0} K, divisor: 2", "value: 0 K, expanded: {0}, k: 2"),
    ("amount: {0} K, divisor: √3", "value: 0 K, half_width: {0}"),
    ("amount: {0} K, divisor: sqrt(6)", "value: 0 K, half_width: {0}, distribution: triangular"),
    ("amount: {0}, unit: K, divisor: 2√3", "value: 0 K, resolution: {0}"),
    ("limits: [-1 K, {0} K]", "value: 0 K, limits: [-1, {0}]"),
    ("readings: [-{0}, 0, {0}], unit: K", "readings: [-{0}, 0, {0}], unit: K"),
    ("readings: [1, 2, {0}9], unit: K, n: 1", "value: 0 K, readings: [1, 2, {0}9], n: 1"),
]


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=8, derandomize=True, deadline=None)
@given(
    st.lists(
        st.tuples(st.sampled_from(STATEMENTS), st.integers(1, 9), st.sampled_from([-3, 0.5, 2])), min_size=2, max_size=4
    )
)
def test_a_table_equals_its_twin_with_an_equation(method, sources):
    rows = [f"Row {i}: {{{pair[0].format(size)}, sensitivity: {c} mV/K}}" for i, (pair, size, c) in enumerate(sources)]
    inputs = {f"x{i}": pair[1].format(size) for i, (pair, size, _) in enumerate(sources)}
    equation = "E = [5 mV]" + "".join(f" + [{c} mV/K]*x{i}" for i, (_, _, c) in enumerate(sources))
    ours, twins = (evaluation(text, method, trials=2000).results for text in (table(*rows), budget(equation, **inputs)))
    assert len(ours) == len(twins)
    for one, other in zip(ours, twins, strict=True):
        for field in ("estimate", "standard_uncertainty", "dof", "expanded_uncertainty", "interval"):
            expected = getattr(other.figures, field)
            assert getattr(one.figures, field) == (expected and pytest.approx(expected, rel=1e-7))
        for line, twin in zip(one.figures.rows, other.figures.rows, strict=True):
            assert line.contribution == (twin.contribution and pytest.approx(twin.contribution, rel=1e-7))


@pytest.mark.parametrize(
    ("divisor", "number", "distribution"),
    [
        ("√3", 3**0.5, "rectangular"), ("1.732", 1.732, "rectangular"), ("1.73", 1.73, "rectangular"),
        ("√12", 12**0.5, "rectangular"), ("2*sqrt(3)", 12**0.5, "rectangular"), ("2.449", 2.449, "triangular"),
        ("√2", 2**0.5, "u-shaped"), ("2", 2, "normal"), ("1.96", 1.96, "normal"), ("1.7", 1.7, "normal"),
    ],
)  # fmt: skip
def test_the_divisor_tells_the_distribution(divisor, number, distribution):
    (line,) = result(table(f"a: {{amount: 3, divisor: {divisor}}}")).rows
    assert (line.standard_uncertainty, line.distribution) == (pytest.approx(3 / number), distribution)


@pytest.mark.parametrize(
    ("keys", "warns"),
    [
        ("divisor: 3, distribution: rectangular", True), ("divisor: √3, distribution: normal", True),
        ("divisor: √3, distribution: triangular", True), ("divisor: 1.7, distribution: rectangular", False),
        ("divisor: √3, distribution: normal, type: A", False), ("divisor: 2.45, distribution: normal, dof: 6", False),
        ("divisor: 2, distribution: trapezoidal, beta: 0.1", True), ("divisor: 3.464, distribution: rect", False),
    ],
)  # fmt: skip
def test_a_distribution_that_does_not_suit_the_divisor_warns(keys, warns):
    assert codes(table(f"a: {{amount: 3, {keys}}}")) == ["error divisor"] * warns


def test_an_allowed_divisor_holds_against_the_distribution():
    text = allowing(table("a: {amount: 3, divisor: 3, distribution: rectangular}"), "divisor")
    assert result(text).standard_uncertainty == 1


@pytest.mark.parametrize(
    ("keys", "u"),
    [
        ("standard: 2 %", 0.1), ("standard: 2, unit: '%'", 0.1), ("standard: 2 %, sensitivity: -0.5", 0.05),
        ("standard: 2 %, sensitivity: 3 mV/%", 6), ("standard: 2, sensitivity: 3 µV/K", 0.006),
        ("standard: 2, sensitivity: 3", 6), ("standard: 1 % of value, sensitivity: 2", 0.1),
        ("standard: dt/2, sensitivity: 1 %/K * value", 0.1), ("standard: 2 K, sensitivity: 1 %/K", 0.1),
        ("standard: 0.002, unit: V", 2), ("readings: [1 V, 1.002 V]", 1),
    ],
)  # fmt: skip
def test_a_row_comes_to_the_unit_of_the_output(keys, u):
    text = table(f"a: {{{keys}}}", more="constants: {dt: 4 K}")
    assert (result(text).standard_uncertainty, codes(text)) == (pytest.approx(u), [])


def test_a_sensitivity_that_converts_a_second_time_warns():
    assert codes(table("a: {standard: 1 V, sensitivity: 1000}")) == ["error unit-convention"]


def test_the_sign_of_a_sensitivity_counts_in_a_correlation():
    rows = ("Ref. 1: {standard: 3}", "Ref. 2: {standard: 1 K, sensitivity: -2 mV/K}")
    text = table(*rows, more="correlations: [{between: [Ref. 1, Ref. 2], r: 1}]")
    assert result(text).standard_uncertainty == pytest.approx(1)


def test_points_set_the_value_and_rows_with_any_name():
    points = "points: [{E: 7, Ref. 1.standard: 4}, {Ref. 1.sensitivity: 5, type: [0, 4]}]"
    text = table("Ref. 1: {standard: 1, sensitivity: 2}", "type: {readings: [0, 2]}", more=points)
    found = [(each.estimate, each.standard_uncertainty) for each in results(text)]
    assert found == [(7, pytest.approx(math.hypot(8, 1))), (5, pytest.approx(math.hypot(5, 2)))]


def test_with_no_value_only_u_is_stated():
    found = reported(table("a: {standard: 2 K, sensitivity: 3 µm/K}", "b: {standard: 0.008 mm}", output=""))
    assert (found["output"], found["unit"], found["estimate"], found["relative_expanded_uncertainty"]) == (
        "y",
        "µm",
        0,
        None,
    )
    assert found["statement"].startswith("U(y) = 20 µm.")


def test_with_no_value_nothing_conforms():
    text = table("a: {standard: 1}", output="unit: mV, tolerance: {half_width: 8}, require: {conforms: true}")
    assert codes(text) == ["error requirement"]
    assert reported(text)["statement"].endswith("nothing is decided on conformity. The test uncertainty ratio is 4.00.")


def test_another_budget_takes_its_result(write):
    path = write("ref.yaml", table("Drift: {standard: 3}", "Bath: {standard: 2 K, sensitivity: 2 mV/K}"))
    found = result(budget("y = 2*r", r=f"from: {path}"))
    assert (found.estimate, found.standard_uncertainty) == (pytest.approx(0.01), pytest.approx(0.01))


def test_categories_get_subtotals_with_their_correlations():
    inputs = {
        "a": "value: 1, standard: 3, category: ref",
        "b": "value: 1, category: ref, components: {c: {standard: 4}, d: {standard: 1, category: env}}",
    }
    text = budget("y = a + b", "correlations: [{between: [a, b.c], r: 1}]", **inputs)
    assert reported(text)["subtotals"] == [
        {"name": "ref", "standard_uncertainty": pytest.approx(7), "share": pytest.approx(0.98)},
        {"name": "env", "standard_uncertainty": pytest.approx(1), "share": pytest.approx(0.02)},
    ]


def test_a_component_may_still_be_named_like_a_new_key():
    text = budget("y = x", x="value: 1, components: {sensitivity: {standard: 1}, amount: {standard: 1}}")
    assert row(result(text, set=["x.sensitivity.standard=3"]), "x.sensitivity").standard_uncertainty == 3


def test_a_component_may_be_named_like_any_key():
    text = budget("y = x", x="value: 1, components: {resolution: {resolution: 1}, type: {standard: 1}}")
    assert row(result(text, set=["x.type.standard=3"]), "x.type").standard_uncertainty == 3
    assert codes(budget("y = x", x="value: 1, components: {resolution: 1}")) == ["error invalid-value"]


def test_uneven_limits_in_db_and_a_stated_k_raise_nothing():
    text = budget(
        "y = x + d", "coverage: {k: 2}", x="value: 40 dBµV, standard: 0.01", d="value: 0 dB, limits: [-0.8, 0.7]"
    )
    assert evaluation(text).diagnostics == ()


@pytest.mark.parametrize(
    ("keys", "u"),
    [
        ("value: 0.5 mV, distribution: rectangular", 0.5 / 3**0.5), ("value: 0.5 mV, divisor: 2", 0.25),
        ("value: 0.5 mV, k: 2", 0.25), ("half_width: 0.5 mV, divisor: √3", 0.5 / 3**0.5),
    ],
)  # fmt: skip
@pytest.mark.parametrize("is_row", [True, False])
def test_a_first_try_gets_the_line_to_write(keys, u, is_row):
    def text(entry):
        return table(f"a: {entry}") if is_row else f"model: y = a\ninputs:\n  a: {entry}"

    value = "" if is_row or keys.startswith("value") else "value: 1 mV, "
    (fault,) = evaluation(text(f"{{{value}{keys}}}")).diagnostics
    assert result(text(re.search(r"`(\{.*?\})`", fault.help)[1])).standard_uncertainty == pytest.approx(u)


@pytest.mark.parametrize("keys", ["cv: 2 %", "rel: 2 %", "rsd: 2"])
def test_a_relative_first_try_gets_the_key_to_write(keys):
    (fault,) = evaluation(budget("y = x", x=f"value: 5 V, {keys}")).diagnostics
    assert "`standard: 2 % of value`" in fault.help


@pytest.mark.parametrize("text", [budget("y = x", x="value: 1, zzz: 2"), table("a: {zzz: 1}"), "zzz: 1"])
def test_no_help_lists_every_key(text):
    assert evaluation(text).diagnostics[0].help.count("`") <= 2 * 9


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        (table("a: {standard: 5 mm, sensitivity: 0.0098}"), "`sensitivity: 0.0098 mV/mm`"),
        (table("a: {amount: 1}"), "`divisor: 1`"),
        (table("a: {amount: 1, divisor: 0}"), "`√3`"),
        (table("a: 0.5 mV"), "`{half_width: 0.5 mV}`"),
        (table("a: {standard: 1 %}", output="unit: mV"), "give `E` its `value`"),
        (table("a: {standard: 1}", more="model: E = a"), "`components`"),
        (table("a: {half_width: max(1, 2)}"), "quotes"),
        (budget("y = x", x="value: 1, standard: 1, sensitivity: 2"), "`c*x`"),
        (budget("y = x", "outputs: {y: {value: 1}}", x="value: 1, standard: 1"), "only a budget of `rows`"),
    ],
)
def test_a_fault_has_its_fix(text, advice):
    assert any(advice in each.help for each in evaluation(text).diagnostics)


def test_init_starts_a_table_that_raises_nothing():
    assert evaluation(run("init", "--table").stdout).diagnostics == ()


@pytest.mark.parametrize(
    ("keys", "output"),
    [
        ("standard: 1 % of reading + 2 mV", ""), ("standard: 1 % + 2 mV", ""),
        ("standard: 1 K, sensitivity: 0.1/K*E", ""),
        ("standard: 1", ", cmc: 1 % of value"), ("standard: 1, unit: '%'", ""),
    ],
)  # fmt: skip
def test_nothing_is_a_part_of_a_value_that_is_left_out(keys, output):
    text = table(f"a: {{{keys}}}", output=f"unit: mV{output}")
    assert "give `E` its `value`" in evaluation(text).diagnostics[0].help
    assert codes(text, set=["E=500"]) == []


@pytest.mark.parametrize(
    ("keys", "output", "u"),
    [
        ("expanded: 2 dB/m, k: 2", "value: 40 dBµV/m", 1),
        ("standard: 5 %RH, sensitivity: 0.001 %/%RH", "value: 100 g", 0.005),
    ],
)
def test_rows_in_the_units_of_a_trade(keys, output, u):
    text = table(f"a: {{{keys}}}", output=output)
    assert (result(text).standard_uncertainty, codes(text)) == (pytest.approx(u), [])
