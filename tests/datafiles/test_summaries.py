import pytest
from logs import read
from pytest import approx
from support import budget, evaluation

TABLE = "n;U\n1;1,1\n2;1,2\n3;1,4\n4;1,0\n"  # The mean is 1.175 and s is 0.1708.
LABELLED = "Sample;U\nA;1,1\nB;1,2\nC;1,4\nD;1,0\n"
ALONE = "U\n1,1\n1,2\n1,4\n1,0\n"
WITH_SUMMARY = {
    "English": TABLE + "Mean value;1,175\nStd. dev.;0,17\n",
    "unknown word": TABLE + "Vidējais;1,2\nSoovitus;5\n",
    "no label": TABLE + ";1,175\n;0,1708\n",
    "no label, coarse": TABLE + ";1,2\n",
    "label behind": TABLE + ";1,175;Ortalama\n",
    "text for a number": TABLE + "\nStatistics;\nRSD;14,5 %\nOperator;JS\n",
    "first": TABLE.replace("U\n", "U\nMean;1,2\nMax;1,4\n"),
    "between groups": "n;U\n1;1,1\n2;1,2\nPrůměr;1,15\n3;1,4\n4;1,0\nSredina;1,2\n",
    "between groups, no label": "n;U\n1;1,1\n2;1,2\n;1,15\n;0,07\n3;1,4\n4;1,0\n",
    "a word with figures": TABLE + "U95;0,27\n",
    "among labels": LABELLED + "Mittelwert;1,175\n",
    "unknown among labels": LABELLED + "Wastani;1,175\n",
    "one column, apart": ALONE + "\n1,18\n",
    "one column, finer": ALONE + "1,175\n",
    "one column, pair": ALONE + "1,2\n0,2\n",
    "one column, s first": ALONE + "0,171\n1,175\n",
    "a nominal value": LABELLED + "Nominal;1\n",
    "one column, label": ALONE + "Mean: 1,175\n",
}


@pytest.mark.parametrize("way", WITH_SUMMARY)
def test_a_summary_is_left_out_with_a_warning(write, way):
    assert read(write, WITH_SUMMARY[way]) == (approx(1.175), 4, ["warning data-file"])


@pytest.mark.parametrize(
    "content",
    [
        "n;U\n1;1,1\n2;1,3\n3;1,2\n4;1,2\n",
        "U\n1,1\n1,3\n1,2\n1,2\n",
        "Day;U\n1;1,1\n;1,3\n2;1,2\n;1,2\n",
        "By;U\nAnn;1,1\nMax;1,6\nEve;1,0\nAnn;1,1\n",
        "Range;U\nRange 1;1,1\nRange 1;1,3\nRange 2;1,0\nRange 2;1,4\n",
        "Pos;U\nCentre;1,2\n1;1,1\n2;1,3\nCentre;1,2\n",
        "n;U;Note\n1;1,1;\n2;1,3;range changed\n3;1,0;\n4;1,4;std cell swapped\n",
        "n;U;By\n1;1,1;Ann\n2;1,3;Eve\n3;1,0;Ann\n4;1,4;Max\n",
        "T;U\n23,1;1,1\n22,9;1,3\n23,0;1,0\n;1,4\n",
    ],
)
def test_readings_are_not_taken_for_a_summary(write, content):
    assert read(write, content) == (approx(1.2), 4, [])


@pytest.mark.parametrize(
    "content",
    [
        "n;U\n1;1,1\n2;1,3\nagain;0,9\n4;1,5\n",
        "n;U\n1;1,1\n2;1,0\n3;1,2\n;1,5\n",
        "Pos;U\nP1;1,1\nP2;1,3\nP3;1,0\nCentre;1,4\n",
        "n;U\nStart;1,1\n1;1,3\n2;1,0\n3;1,4\n",
    ],
)
def test_a_line_that_is_unlike_the_others_is_counted_with_a_warning(write, content):
    assert read(write, content) == (approx(1.2), 4, ["warning data-file"])


def test_a_summary_in_the_middle_of_a_long_file(write):
    half = "".join(f"{n},{1 + n % 2}\n" for n in range(6000))
    assert read(write, f"n,U\n{half}Total,9000\n{half}") == (1.5, 12_000, ["warning data-file"])


def test_a_summary_shifts_neither_occasions_nor_the_place_of_a_message(write):
    rows = "".join(f"{n},{day},{value}\n" for n, (day, value) in enumerate(zip("aaaabbbb", "12122321", strict=True)))
    write("run.csv", "n,day,U\n" + rows.replace("4,b", "Mean,,1.5\n4,b").replace("7,b,1", "7,b,99"))
    found = evaluation(budget("y = x", x="readings: {file: run.csv, column: U, group: day}"))
    assert found.results[0].figures.estimate == (1.5 + 26.5) / 2
    assert [(each.code, each.line) for each in found.diagnostics[:2]] == [("data-file", 6), ("outlier", 10)]


def test_a_summary_is_no_reading_of_a_point(write):
    write("run.csv", "label,n,x\na,1,1\n,2,2\n,Mean,1.5\nlabel,n,x\nMax,1,5\n,2,6\n")
    found = evaluation(budget("y = x", x="readings: []") + "points: {file: run.csv, columns: {x: x}}")
    assert [(each.point, each.figures.dof) for each in found.results] == [("a", 1), ("Max", 1)]
