"""`where` and `lines`."""

import pytest
from logs import REFUSED, offered, read, reading
from support import budget, codes, evaluation, result, run

CONTROL = (
    "Day;Level;Lot;U\n01.03.2026;1;A;1\n01.03.2026;2;A;10\n02.03.2026;1,0;b;2\n02.03.2026;2;B;20\n13.03.2026;1;C;6\n"
)


@pytest.mark.parametrize(
    ("keys", "mean", "n"),
    [
        ("where: {Level: 1}", 3, 3), ("where: {level: 1.0, Lot: [A, B]}", 1.5, 2), ("where: {3: B}", 11, 2),
        ("where: {Lot: {not: [A, C]}}", 11, 2), ("where: {Lot: {not: Z}}", 7.8, 5), ("where: {Day: 2026-03-02}", 11, 2),
        ("where: {Day: 02.03.2026}", 11, 2), ("lines: 3..4", 6, 2), ("lines: 5..", 13, 2), ("lines: 1..3", 5.5, 2),
        ("lines: [2, 4..4, 6]", 3, 3), ("lines: 3.., where: {Level: 1}", 4, 2),
    ],
)  # fmt: skip
def test_the_lines_that_are_chosen(write, keys, mean, n):
    assert read(write, CONTROL, more=f", {keys}") == (pytest.approx(mean), n, [])


@pytest.mark.parametrize(
    ("keys", "code", "words"),
    [
        ("where: {Level: 3}", "data-file", "that column has `1`, `2` and `1,0`"),
        ("where: {Lot: [A, D]}", "data-file", "has `D` under `Lot`"),
        ("where: {Levle: 1}", "data-file", "did you mean `Level`"),
        ("where: {Level: 2, Lot: C}", "data-file", "has `C` under `Lot`"),
        ("where: {Level: }", "invalid-value", "says nothing of the column"),
        ("where: Level", "invalid-value", "pairs are needed"),
        ("lines: 3..7", "data-file", "ends on line 6"),
        ("lines: 1", "data-file", "contains no numbers"),
        ("lines: 3-5", "invalid-value", "as in `3..12`"),
        ("lines: 5..3", "invalid-value", "no range of lines"),
        ("lines: 0..3", "invalid-value", "no range of lines"),
        ("lines: [3, 5]", "invalid-value", "write `3..5`"),
    ],
)
def test_a_choice_that_cannot_be_made(write, keys, code, words):
    write("run.csv", CONTROL)
    (fault,) = evaluation(reading("U", "V", f", {keys}")).diagnostics
    assert (fault.code, words in f"{fault.message} {fault.help}") == (code, True)


@pytest.mark.parametrize(
    ("days", "expected"),
    [
        (("3/1/2026 9:00", "3/1/2026 10:00", "3/13/2026 9:00"), (1.5, 2, [])),
        (("1 Mar 2026", "01-Mar-26 10:00", "1. Mai 2026"), (1.5, 2, [])),
        (("March 1 2026", "1. März 2026", "Mar 10 2026"), (1.5, 2, [])),
        (("1/3/26", "1/3/26", "13/3/26"), (1.5, 2, [])),
        (("2026-03-01T09:00", "2026/03/01", "2026-01-03"), (1.5, 2, [])),
        (("3/1/2026", "3/1/2026", "1/3/2026"), REFUSED),
    ],
)
def test_a_day_however_the_file_writes_it(write, days, expected):
    content = "Day,U\n" + "".join(f"{day},{n}\n" for n, day in enumerate(days, 1))
    assert read(write, content, more=", where: {Day: 2026-03-01}") == expected


def test_a_label_on_the_first_line_of_its_block_only(write):
    content = "Level,U\nlow,1\n,2\n,6\nhigh,10\n,20\n"
    assert read(write, content, more=", where: {Level: low}") == REFUSED
    assert "`lines: 2..4`" in evaluation(reading("U", "V", ", where: {Level: low}")).diagnostics[0].help
    assert read(write, "U,Flag\n1,\n7,x\n5,\n", more=', where: {Flag: ""}') == (3, 2, [])


def test_lines_far_down_have_the_heading_above_them(write):
    content = "n,U (V)\n" + "1,9\n" * 900 + "\nn,U (mV)\n1,1\n2,5\n"
    assert read(write, content, more=", lines: 904..905") == (0.003, 2, [])
    assert read(write, content, "2", more=", lines: 903..905") == (0.003, 2, [])


def test_cells_that_are_no_numbers_are_left_out_as_the_help_says(write):
    assert offered(write, "n,U\n1,NA\n2,NA\n3,1\n4,5\n") == [(3, 2, [])]
    assert offered(write, "n,U\n" + "1,1\n2,NA\n3,5\n" * 40) == [(3, 80, [])]


def test_what_not_leaves_out_never_shifts_simultaneous_readings(write):
    write("run.csv", "a,b\n1,5\nNA,6\n2,NA\n4,9\n")
    inputs = {name: f"readings: {{file: run.csv, column: {name}, where: {{{name}: {{not: NA}}}}}}" for name in "ab"}
    assert codes(budget("y = a + b", **inputs)) == []
    assert codes(budget("y = a + b", "simultaneous: [[a, b]]", **inputs)) == ["error data-file"]


def test_every_user_of_a_column_takes_the_keys(write):
    write("run.csv", "Lot,Day,x,U\nA,1,1,2\nB,1,1,70\nA,1,2,4\nA,2,3,6\nA,2,4,8.5\nB,2,9,99\n")
    lot = "file: run.csv, where: {Lot: A}"
    assert (
        result(
            f"model: y = a*mean(s)\nconstants: {{s: {{{lot}, column: x}}}}\ninputs: {{a: {{value: 1, standard: 1}}}}"
        ).estimate
        == 2.5
    )
    fit = f"model: y = b\nfits: {{f: {{x: {{{lot}, column: x}}, y: {{{lot}, column: U}}, parameters: [a, b]}}}}"
    assert result(fit).estimate == pytest.approx(2.15)
    pooled = budget("y = a", a=f"value: 1, n: 1, pooled_sd: {{{lot}, column: x, group: Day}}")
    assert result(pooled).standard_uncertainty == pytest.approx(0.5**0.5)
    found = evaluation(budget("y = U", f"points: {{{lot}, lines: 4.., columns: {{U: 4}}}}", U="value: 1, standard: 1"))
    assert ([each.figures.estimate for each in found.results], found.diagnostics) == ([4, 6, 8.5], ())


def test_the_table_says_which_lines_were_chosen(write):
    write("run.csv", CONTROL)
    shown = " ".join(run("eval", write("b.yaml", reading("U", "V", ", where: {Level: 1}"))).stdout.split())
    assert 'run.csv (where "Level" is 1, column "U", lines 2 to 6, no unit read; left out: 2 other lines)' in shown


@pytest.mark.parametrize(
    ("content", "column"),
    [
        ("U/mV\nMonday\n1\n2\nTuesday\n10\n16\n", None),
        ("n,U\n,mV\n1,1\n2,2\nn,U\n1,10\n2,16\n", "U"),
        ("Unit: mV\nn,U\n1,1\n2,2\nn,U\n1,10\n2,16\n", "U"),
        ("n,U (V)\n1,1\n2,2\n\nn,I (mA)\n1,10\n2,16\n", "U"),
    ],
)
def test_lines_never_lose_the_unit_or_the_heading_above_them(write, content, column):
    assert read(write, content, column, more=", lines: 6..7") == REFUSED


def test_not_and_a_label_on_the_first_line_of_its_block(write):
    write("run.csv", "Day,U\nMon,9\n,9\nTue,1\n,5\n")
    assert "`lines: 4..5`" in evaluation(reading("U", "V", ", where: {Day: {not: Mon}}")).diagnostics[0].help


def test_labels_that_only_look_alike(write):
    lots = "Lot,U\n1.1,9\n1.10,1\n1.10,5\n1 mΩ,2\n1 mΩ,6\n1 MΩ,9\n"
    assert read(write, lots, more=", where: {Lot: 1.10}") == REFUSED
    assert read(write, lots, more=', where: {Lot: "1.10"}') == (3, 2, [])
    assert read(write, lots, more=", where: {Lot: 1mΩ}") == (4, 2, [])


def test_two_single_lines_are_offered_in_a_form_that_is_taken(write):
    assert offered(write, "n,U\n1,1\n2,NA\n3,5\n") == [(3, 2, [])]
