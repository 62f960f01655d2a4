import pytest
from support import allowing, budget, codes, evaluation, result, results

POINT = {"V_i": "readings: [1, 1.1], unit: V", "V_S": "value: 1 V, components: {cal: {expanded: 10 ppm, k: 2}}"}


def test_points_override_values_and_relative_amounts_follow():
    points = "points:\n- {V_S: 100 V}\n- {V_S: 0}\n- {V_S: 500 mV, V_S.cal.expanded: 2 mV, V_i: [3, 5]}"
    text = budget("E = V_i - V_S", points, **POINT)
    found = results(text)
    assert [each.rows[1].standard_uncertainty for each in found] == pytest.approx([5e-4, 0, 1e-3])
    assert (evaluation(text).results[2].point, found[2].estimate, found[2].rows[1].unit.symbol) == ("3", 3.5, "V")


@pytest.mark.parametrize(
    ("assignment", "code"),
    [("V_i=1 V", "invalid-value"), ("V_S=1 A", "dimension"), ("Vs=1", "unknown-name"), ("V_S.unit=mV", "unknown-key")],
)
def test_an_override_that_does_not_suit(assignment, code):
    assert codes(budget("E = V_i - V_S", **POINT), set=[assignment]) == [f"error {code}"]


@pytest.mark.parametrize("keys", ["standard: 1 % of s", "components: {a: {standard: 0}, b: {standard: 1 % of s}}"])
def test_an_amount_follows_the_name_that_it_refers_to_from_point_to_point(keys):
    more = "points: [{s: 100}, {s: 0}, {s: 300}]"
    found = results(budget("y = x + 0*s", more, x=f"value: 0, {keys}", s="value: 1, standard: 1"))
    assert [each.standard_uncertainty for each in found] == pytest.approx([1, 0, 3])


def test_a_part_of_0_is_refused_where_the_0_is_written_and_no_point_changes_it():
    relative = "components: {a: {standard: 1 % of value}}"
    text = budget("y = x + s", "points: [{s: 1}]", x=f"value: 0, {relative}", s="value: 1, standard: 1")
    assert codes(text) == ["error invalid-value"]
    assert codes(budget("y = x", x=f"readings: [-1, 1], {relative}")) == []


def test_the_most_rows(monkeypatch):
    monkeypatch.setattr("ucalc.model.assembly.MOST_ROWS", 2)
    assert codes(budget("y = a + b", **dict.fromkeys("ab", "value: 0, standard: 1"))) == []
    assert codes(budget("y = a + b + c", **dict.fromkeys("abc", "value: 0, standard: 1"))) == ["error limit"]


@pytest.mark.parametrize(
    ("point", "expected"),
    [
        ("V: 2, V.value: 3", ["error duplicate-key"]),
        ("V.value: 2, V: 3", ["error duplicate-key"]),
        ("V: 3, R: [1, 2], R.readings: [-1, 1]", ["error duplicate-key"]),
        ("V: 3, V.standard: 0.2", []),
    ],
)
def test_a_value_that_a_point_sets_twice(point, expected):
    text = budget("y = V + R", f"points: [{{{point}}}]", V="value: 1, standard: 0.1", R="readings: [-1, 1]")
    assert (codes(text), result(allowing(text, "duplicate-key")).estimate) == (expected, 3)


def test_a_setting_replaces_a_point_in_silence():
    assert codes(budget("y = V", "points: [{V: 2}]", V="value: 1, standard: 0.1"), set=["V.value=3"]) == []


def test_two_columns_for_one_value(write):
    write("run.csv", "label,R,R.readings\nA,1,5\nA,2,6\nB,1,7\nB,2,8\n")
    assert codes(budget("y = R", "points: {file: run.csv}", R="readings: []")) == ["error duplicate-key"]


def test_a_label_that_comes_back(write):
    write("run.csv", "label,R\n1 V,1.0\n,1.1\n2 V,2.0\n2 V,2.1\n3 V,3.0\n3 V,3.1\n2 V,2.2\n1 V,1.2\n")
    text = budget("y = R", "points: {file: run.csv}", R="readings: []")
    (doubt,) = evaluation(text).diagnostics
    assert (doubt.level, doubt.code, doubt.line) == ("warning", "data-file", 8)
    assert doubt.message.startswith("the label `2 V` of line 4 appears again here")
    assert doubt.message.endswith("likewise for 1 other label")
    assert result(text).estimate == pytest.approx(1.1)
