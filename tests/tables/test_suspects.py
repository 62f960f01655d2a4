"""Lines that look like readings, and are none."""

import pytest
from logs import REFUSED, offered, read, reading
from support import budget, codes, evaluation


def logged(*values):
    return "n;U\n" + "".join(f"{n};{value}\n" for n, value in enumerate(values, 1))


@pytest.mark.parametrize("code", ["-999", "-9999.0", "-99.9", "9999", "-888.88", "32767", "-127", "-999,9"])
def test_a_loggers_code_for_a_failure(write, code):
    content = logged(2, code, code, 3, code, 4)
    assert read(write, content) == REFUSED
    assert offered(write, content) == [(3, 3, [])]


def test_two_codes_and_a_dead_channel(write):
    assert offered(write, logged(2, -999, 3, 9999, 4))[0] == (3, 3, [])
    assert read(write, logged(-9999, -9999, -9999)) == REFUSED


@pytest.mark.parametrize(
    "values",
    [
        (1000, 1000, 999.9, 1000),
        (0.999, 9.99, 99.9, 999),
        (0, 10, 100, 999),
        (-999, -99.9, 0, 99.9, 999),
        (-999, -998),
        (1, 2, 99),
    ],
)
def test_nines_that_are_readings(write, values):
    assert read(write, logged(*values)).flags == []


@pytest.mark.parametrize(
    ("content", "column"),
    [
        ("ST,+1.0,g\nUS,+9.0,g\nST,+5.0,g\n", "2"),
        ("ST,+1.0 g\nUS,+9.0 g\nST,+5.0 g\n", "2"),
        ("n;m;Status\n1;1;S\n2;9;D\n3;5;S\n", "m"),
        ("n,m,Status\n1,1,OK\n2,0,ERROR\n3,5,OK\n", "m"),
        ("m,Unit,\n1,g,\n9,g,?\n5,g,\n", "m"),
    ],
)
def test_a_weighing_that_its_status_marks_as_unstable_or_failed(write, content, column):
    assert read(write, content, column, "g") == REFUSED
    assert offered(write, content, column, "g") == [(3, 2, [])]


@pytest.mark.parametrize(
    "content", ["Country,U\nUS,1\nDE,5\n", "Shift,U\nS,1\nD,5\n", "Note,U\n-,1\n-,5\n", "Sign,U\n+,1\n+,5\n"]
)
def test_cells_that_are_no_status_and_no_sign(write, content):
    assert read(write, content) == (3, 2, [])


@pytest.mark.parametrize(("content", "column"), [("N;-;1\nN;+;5\n", "3"), ("Sign,U\n,1\n-,5\n", "U")])
def test_a_sign_in_its_own_cell(write, content, column):
    assert read(write, content, column) == REFUSED


def test_points_have_the_same_suspects(write):
    write("run.csv", "label,Sign,x\na,+,1\nb,-,5\n")
    assert codes(budget("y = x", "points: {file: run.csv, columns: {x: x}}", x="value: 1, standard: 1")) == [
        "error data-file"
    ]


def test_a_chained_budget_allows_what_its_own_file_holds(write):
    write("run.csv", "Sign,U\n+,1\n-,5\n")
    write("part.yaml", reading("U", "V") + "\nallow: [data-file]")
    assert evaluation(budget("z = a", a="from: part.yaml")).results[0].figures.estimate == 3


def test_a_loggers_settings_are_comments(write):
    assert read(write, "##\tSeries\t0\n##\tSeries\t1\n1\t10:00\t1\n2\t10:10\t5\n", "3") == (3, 2, [])


def test_a_negative_code_among_readings_of_a_wide_range(write):
    assert read(write, logged(0, 100, -999, 50)) == REFUSED
