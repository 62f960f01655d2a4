import pytest
from support import budget, codes, evaluation

POINTS = budget(
    "E = V_i - V_S", "points: {file: p.csv}", V_i="readings: [1, 2], unit: V", V_S="value: 1 V, expanded: 1, k: 2"
)
TABLE = "label,V_S (mV),V_S.expanded (mV),V_i\nlow,1000,2,1.1\nlow,1000,2,1.3\nhigh,9000,4,9.2\n,,,9.4\n"


@pytest.mark.parametrize(
    "content",
    [
        TABLE,
        "Run 7;;\n"
        + TABLE.replace(",", ";")
        .replace("1.", "1,")
        .replace("9.", "9,")
        .replace("label", "LABEL")
        .replace("V_i", "v_I"),
    ],
)
def test_a_table_of_points(write, content):
    write("p.csv", content)
    found = [
        (each.point.lower(), each.figures.estimate, each.figures.rows[1].standard_uncertainty)
        for each in evaluation(POINTS).results
    ]
    assert found == [("low", pytest.approx(0.2), 0.001), ("high", pytest.approx(0.3), 0.002)]


@pytest.mark.parametrize(
    ("old", "new", "line"), [("1000,2,1.3", "1001,2,1.3", 3), ("V_i", "V_j", 1), ("9.2", "OVLD", 4)]
)
def test_a_doubtful_table_of_points(write, old, new, line):
    write("p.csv", TABLE.replace(old, new))
    assert [(each.code, each.line) for each in evaluation(POINTS).diagnostics] == [("data-file", line)]


def test_a_loggers_own_headings_can_be_named(write):
    write(
        "bath.csv",
        "Time;Setpoint;Ref (C);DUT (C)\n10:00;0;0,01;0,1\n10:01;0;0,03;0,3\n11:00;50;50,0;50,4\n11:01;50;50,2;50,6\n",
    )
    more = "points: {file: bath.csv, label: Setpoint, columns: {t_S: Ref, t_X: DUT}}"
    text = budget("E = t_X - t_S", more, t_X="readings: [], unit: °C", t_S="readings: [], unit: °C")
    assert [(each.point, each.figures.estimate) for each in evaluation(text).results] == [
        ("0", pytest.approx(0.18)),
        ("50", pytest.approx(0.4)),
    ]
    assert codes(text.replace(", t_X: DUT", "")) == ["error invalid-value"]


@pytest.mark.parametrize(("cell", "expected"), [("checked", []), ("23.1", ["warning data-file"])])
def test_further_columns_in_a_table_of_points(write, cell, expected):
    write("p.csv", f"label,V_S,Remarks\nlow,1,{cell}\n")
    assert codes(POINTS) == expected


SIDE_BY_SIDE = POINTS.replace("{file: p.csv}", "{file: p.csv, columns: {V_S: Reference, V_i: [A, B, C]}}")


def test_repeated_readings_may_stand_side_by_side(write):
    write("p.csv", "label,Reference,A (V),B (mV),C (V)\nlow,1,1.1,1200,1.3\nhigh,9,9.1,9300,9.5\nhigh,9,9.7,,\n")
    found = evaluation(SIDE_BY_SIDE)
    means = [(each.figures.estimate, each.figures.rows[0].dof) for each in found.results]
    assert means == [(pytest.approx(0.2), 2), (pytest.approx(0.4), 3)]
    assert found.results[0].figures.rows[0].standard_uncertainty == pytest.approx(0.1 / 3**0.5)
    assert not found.diagnostics


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("", "", "a reading of `V_i` is missing"),
        ("[A, B, C]", "[A, B, A]", "`A` is named twice"),
        ("Reference, V_i: [A, B, C]", "[Reference, A], V_i: C", "`V_S` has no readings"),
    ],
)
def test_faults_of_readings_side_by_side(write, old, new, words):
    write("p.csv", "label,Reference,A,B,C\nlow,1,1.1,,1.3\n")
    assert words in evaluation(SIDE_BY_SIDE.replace(old, new)).diagnostics[0].message


@pytest.mark.parametrize(
    ("last", "expected"),
    [("Total,4", ["warning data-file"]), ("Mean,2.00", ["warning data-file"]), ("Total,7", []), ("Nominal,2", [])],
)
def test_a_last_point_that_totals_the_others(write, last, expected):
    write("p.csv", f"label,V_S\nlow,1\nhigh,3\n{last}\n")
    assert codes(POINTS) == expected


def test_a_column_may_name_the_value_of_an_input(write):
    write("p.csv", TABLE.replace("V_S (mV)", "V_S.value (mV)"))
    assert [each.figures.estimate for each in evaluation(POINTS).results] == pytest.approx([0.2, 0.3])
    assert codes(POINTS) == []


def test_one_value_in_two_columns_is_refused(write):
    write("p.csv", TABLE.replace("V_S.expanded", "V_S.value"))
    assert codes(POINTS) == ["error data-file"]


def test_the_unit_of_a_statement_is_used_or_refused_like_any_other(write):
    write("p.csv", TABLE.replace("V_S.expanded (mV)", "V_S.expanded (ΜV)"))
    assert codes(POINTS) == ["error data-file"]
    write(
        "p.csv",
        "In mV\n"
        + TABLE.replace(" (mV)", "")
        .replace("label,", "label,V_S.k,")
        .replace("w,", "w,1,")
        .replace("h,", "h,1,")
        .replace(",,,", ",,,,"),
    )
    found = evaluation(POINTS.replace("p.csv", "p.csv, file_unit: mV"))
    assert [each.figures.rows[1].standard_uncertainty for each in found.results] == [0.002, 0.004]


@pytest.mark.parametrize(
    ("labels", "points", "flags"),
    [(("é", "e\u0301"), 1, []), (("1 mΩ", "1 MΩ"), 2, []), (("low", "Low"), 0, ["error data-file"])],
)
def test_labels_that_are_spelt_nearly_alike(write, labels, points, flags):
    write("p.csv", "label,V_S\n{},1\n{},1\n".format(*labels))
    assert (len(evaluation(POINTS).results), codes(POINTS)) == (points, flags)


def test_a_point_named_like_a_statistic_that_has_no_value_is_not_dropped(write):
    write("p.csv", "label,V_S\nlow,1\nMax,\nhigh,3\n")
    assert "the point `Max` has no value" in evaluation(POINTS).diagnostics[0].message
