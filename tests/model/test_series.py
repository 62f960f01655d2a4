"""Statistics of raw data, tables of values, and values that are left to the points."""

import math
import statistics

import pytest
from support import budget, codes, evaluation, messages, result, results, run, run_json

from ucalc.model.inputs import constants

B = [1.0, -2.0, 4.0, 3.0]
STUDY = [10.1, 10.4, 10.2, 10.3, 10.5]
X = "value: 0, standard: 1"


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("mean", 1.5),
        ("sd", statistics.stdev(B)),
        ("range", 6),
        ("rms", math.sqrt(7.5)),
        ("count", 4),
        ("min", -2),
        ("max", 4),
    ],
)
def test_a_statistic_is_an_exact_number(name, expected):
    found = result(budget(f"y = x + {name}(b)", f"constants: {{b: {B}}}", x=X))
    assert (found.estimate, found.standard_uncertainty) == (pytest.approx(expected), 1)


def test_a_series_comes_from_a_file_with_its_unit(write):
    path = write("b.csv", "n,bias (mV)\n1,3\n2,-4\n")
    text = budget("y = x", f"constants: {{b: {{file: {path}, column: bias}}}}", x="value: 1 V, standard: rms(b)")
    assert result(text).standard_uncertainty == pytest.approx(math.sqrt(12.5) / 1000)


def test_the_spread_of_temperatures_is_a_difference():
    text = budget("y = x + range(t)", "constants: {t: [20 °C, 23 °C]}", x="value: 300 K, standard: 1")
    assert (result(text).estimate, codes(text)) == (303, [])


def test_a_point_sets_a_series_for_equations_and_amounts():
    more = "constants: {b: {value: [], unit: mV}}\npoints: [{b: [1, 3]}, {b: [0.002 V, 0.008 V]}]"
    found = results(budget("y = x + mean(b)", more, x="value: 0, standard: range(b)"))
    assert [(each.estimate, each.standard_uncertainty) for each in found] == [(2, 2), (5, 6)]


def test_a_bare_0_takes_its_unit_from_a_constant_that_the_points_give():
    text = budget("y = x", "constants: {h: {unit: mV}}\npoints: [{h: 4}]", x="value: 0, standard: h/2")
    assert (result(text).standard_uncertainty, str(result(text).unit)) == (2, "mV")


def test_an_amount_takes_the_readings_of_an_input_at_each_point():
    text = budget(
        "y = d + 0*M", "points: [{M: [1, 2]}, {M: [1, 7]}]", M="readings: []", d="value: 0, standard: range(M)"
    )
    assert [each.standard_uncertainty for each in results(text)] == [1, 6]


def test_a_huge_series_is_refused(monkeypatch):
    monkeypatch.setattr(constants, "LONGEST_SERIES", 3)
    text = budget("y = x + mean(b)", f"constants: {{b: {B}}}", x=X)
    assert (codes(text), messages(text)) == (["error limit"], ["the series `b` has 4 values, and the most is 3"])


def table(x, xs="[1 V, 5 V, 10 V]", ys="[10 mV, 30 mV, 20 mV]"):
    return budget("y = interpolate(x, xs, ys)", f"constants: {{xs: {xs}, ys: {ys}}}", x=f"value: {x}, standard: 1 mV")


@pytest.mark.parametrize("method", ["gum", "monte-carlo"])
@pytest.mark.parametrize(("x", "y", "slope"), [("3 V", 20, 5), ("7500 mV", 25, 2)])
def test_interpolation_is_linear_and_carries_its_slope(method, x, y, slope):
    found = result(table(x), method, trials=20_000)
    assert (found.estimate, str(found.unit)) == (pytest.approx(y, abs=1e-3), "mV")
    assert found.standard_uncertainty == pytest.approx(slope * 1e-3, rel=0.02)


def test_just_beyond_its_table_the_nearer_end_is_taken_and_far_beyond_is_refused():
    assert (result(table("10.8 V")).estimate, codes(table("10.8 V"))) == (20, ["warning out-of-range"])
    assert (codes(table("11 V")), codes(table("0 V"))) == (["error out-of-range"],) * 2
    in_amount = budget(
        "y = x", "constants: {a: [3, 2], b: [0.3, 0.2]}", x="value: 1.95, standard: 'interpolate(x, a, b)'"
    )
    assert (result(in_amount).standard_uncertainty, codes(in_amount)) == (0.2, ["warning out-of-range"])


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"xs": "[1 V, 1 V, 2 V]"}, "invalid-value"),
        ({"ys": "[1, 2]"}, "invalid-value"),
        ({"xs": "[1 A, 2 A, 3 A]"}, "dimension"),
    ],
)
def test_a_faulty_table_is_refused(keys, code):
    assert codes(table("3 V", **keys)) == [f"error {code}"]


@pytest.mark.parametrize(
    ("more", "estimate", "n"), [("n: 1", 10.3, 1), ("n: 2, value: 50", 50, 2), ("n: 5, value: 7", 7, 5)]
)
def test_n_is_the_number_of_readings_in_the_result(more, estimate, n):
    found = result(budget("y = x", x=f"readings: {STUDY}, {more}"))
    assert (found.estimate, found.dof) == (pytest.approx(estimate), pytest.approx(4))
    assert found.standard_uncertainty == pytest.approx(statistics.stdev(STUDY) / math.sqrt(n))


def test_a_point_changes_the_value_and_keeps_the_study():
    found = result(budget("y = x", x=f"readings: {STUDY}, n: 1, value: 5"), set=["x=9"])
    assert (found.estimate, found.standard_uncertainty) == (9, pytest.approx(statistics.stdev(STUDY)))


def test_groups_are_pooled(write):
    path = write("d.csv", "sample,c\na,1\nb,10\na,3\nb,14\nb,12\n")
    for groups in ("[[1, 3], [10, 14, 12]]", f"{{file: {path}, column: c, group: sample}}"):
        found = result(budget("y = x", x=f"value: 5, n: 2, pooled_sd: {groups}"))
        assert (found.standard_uncertainty, found.dof) == pytest.approx((math.sqrt((2 + 8) / 3 / 2), 3))


@pytest.mark.parametrize("groups", ["[1, 2, 3]", "[[1], [2]]", "[[1, 2]], dof: 4"])
def test_unclear_groups_are_refused(groups):
    assert codes(budget("y = x", x=f"value: 5, n: 2, pooled_sd: {groups}")) == ["error invalid-value"]


TEMPLATE = budget("y = p - q", "constants: {q: {unit: bar}}", p="unit: bar, standard: 1 % of reading")


def test_an_open_value_must_be_given():
    assert messages(TEMPLATE) == ["`q` has no value", "`p` has no value"]
    assert messages(f"{TEMPLATE}points: [{{p: 1, q: 1}}, {{p: 2}}]")[0].endswith("`q` has no value")
    assert result(TEMPLATE, set=["p=3", "q=100 kPa"]).estimate == 2


@pytest.mark.parametrize("own", ["", "points: [{p: 9, q: 9}]", "points: {file: gone.csv}"])
def test_the_flag_replaces_the_points_by_a_table_in_the_working_folder(write, monkeypatch, tmp_path, own):
    (tmp_path / "budgets").mkdir()
    path = write("budgets/b.yaml", TEMPLATE + own)
    write("run.csv", "label,p (kPa),q\nlow,200,1\nhigh,500,2\n")
    monkeypatch.chdir(tmp_path)
    found = run_json("eval", path, "--points", "run.csv")["budgets"][0]["results"]
    assert [(each["point"], each["estimate"], each["standard_uncertainty"]) for each in found] == [
        ("low", 1, 0.02),
        ("high", 3, 0.05),
    ]
    assert run("eval", path, "--points", "run.csv", "-o", "run.csv").exit_code == 2


@pytest.mark.parametrize(
    ("statement", "unit"),
    [
        ("half_width: 2 mV", "mV"),
        ("standard: 1 % of V", "V"),
        ("components: {a: {standard: 1 K, sensitivity: 2 mV/K}}", "mV"),
    ],
)
def test_a_bare_0_takes_the_unit_of_its_statement(statement, unit):
    text = budget("y = d + V", d=f"value: 0, {statement}", V="value: 1 V, standard: 1 mV")
    assert str(evaluation(text).results[0].figures.unit) == unit


def test_a_series_that_changes_the_power_of_a_unit_is_a_warning():
    text = "model: y = x^count(b)\nconstants: {b: [1, 2]}\ninputs: {x: {value: 2 m, standard: 0}}"
    assert codes(text, set=["b=[3, 4]"]) == []
    assert codes(text, set=["b=[1, 2, 3]"]) == ["error unit-convention"]
