import pytest
from support import budget, codes, evaluated, messages, run, run_json

import ucalc

GAUGE = """
model: |
  E = p_i - p_S
  p_i = (up + down)/2 + δp
  h = down - up
columns: [p_S, p_i, h]
outputs: {E: {unit: mbar, tolerance: {half_width: 6 mbar}}}
constants: {up: {unit: bar}, down: {unit: bar}}
inputs:
  δp: {value: 0 bar, resolution: 1 mbar}
  p_S: {unit: bar, expanded: 1 mbar, k: 2}
points: [{p_S: 2.0000, up: 2.001, down: 2.003}, {p_S: 6.0000, up: 6.003, down: 6006 mbar}]
"""


def test_the_json_and_python_have_each_points_values(write):
    second = run_json("eval", write("b.yaml", GAUGE))["budgets"][0]["results"][1]["columns"]
    assert [tuple(each.values()) for each in second] == [
        ("p_S", 6.0, "bar"),
        ("p_i", pytest.approx(6.0045), "bar"),
        ("h", pytest.approx(0.003), "bar"),
    ]
    assert ucalc.evaluate(ucalc.load("b.yaml"))["E", "2"].columns == second


def test_a_line_of_the_table_works_out(write):
    lines = run("eval", write("b.yaml", GAUGE), env={"COLUMNS": "200"}).stdout.splitlines()
    line = next(each for each in lines if each.startswith(" 2 "))
    assert " ".join(line.split()).startswith(
        "2 6.0000 bar 6.0045 bar 0.003 bar 4.5 mbar 1.2 mbar 2.00 5.7 mbar ±6 mbar"
    )


def test_a_table_of_points_keeps_its_zeros(write):
    write("p.csv", "label;m (g);r (g)\na;50,0000;1,0\na;50,00;1,1\n")
    text = budget(
        "y = r - m", "columns: [m]\npoints: {file: p.csv}", m="unit: g, standard: 0.1", r="readings: [], unit: g"
    )
    assert "50.0000 g" in run("eval", write("b.yaml", text)).stdout


def test_only_an_exact_column_is_no_output_by_default():
    text = budget("[y = x, z = 2*x, h = 2*c]", "constants: {c: 1}\ncolumns: [h, z]", x="value: 1, standard: 1")
    assert [each.figures.output for each in evaluated(text).results] == ["y", "z"]


def test_an_input_may_be_there_only_to_be_shown():
    assert codes(budget("y = x", "columns: [t]", x="value: 1, standard: 1", t="value: 1, standard: 1")) == []


def test_an_unknown_of_an_adjustment_has_its_final_value():
    more = "adjustment: {unknowns: [m], observations: [m = a, m = b]}\ncolumns: [m]"
    (found,) = evaluated(budget("", more, a="value: 0, standard: 1", b="value: 10, standard: 3")).results
    assert found.columns[0].value == pytest.approx(1.0)


def test_an_undefined_column_is_null(write):
    write("b.yaml", budget("[y = x, r = 1/c]", "constants: {c: 0}\ncolumns: [r]", x="value: 1, standard: 1"))
    assert run_json("eval", "b.yaml")["budgets"][0]["results"][0]["columns"][0]["value"] is None
    assert "For r = –." in run("eval", "b.yaml").stdout


@pytest.mark.parametrize(
    ("name", "words"),
    [("xx", "is not an input"), ("s", "is a series"), ("Z", "is complex"), ("x - 1", "no value to show")],
)
def test_refusals(name, words):
    text = budget(
        "|\n  Z = complex(x, 1)\n  y = abs(Z)",
        f"constants: {{s: [1, 2]}}\ncolumns: [{name}]",
        x="value: 1, standard: 0.01",
    )
    assert words in messages(text)[0]


def test_a_small_column_keeps_two_digits_and_noise_keeps_none(write):
    more = "constants: {a: 0.3, b: 0.1, c: 0.2}\ncolumns: [h, g]"
    write("b.yaml", budget("[y = x, h = a - b - c, g = a/700]", more, x="value: 1, standard: 0.1"))
    assert "For h = 0, g = 0.00043." in run("eval", "b.yaml").stdout
