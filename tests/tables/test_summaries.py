import pytest
from logs import REFUSED, offered, read, reading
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
    "among labels": LABELLED + "Mittelwert;1,175\n",
    "unknown among labels": LABELLED + "Wastani;1,175\n",
    "one column, apart": ALONE + "\n1,18\n",
    "one column, finer": ALONE + "1,175\n",
    "one column, pair": ALONE + "1,2\n0,2\n",
    "one column, s first": ALONE + "0,171\n1,175\n",
    "a nominal value": LABELLED + "Nominal;1\n",
    "among names": "By;U\nAnn;1,1\nEve;1,2\nBob;1,4\nJim;1,0\nAverage;1,3\n",
    "a sum among names": "By;U\nAnn;1,1\nEve;1,2\nBob;1,4\nJim;1,0\nTotal;4,7\n",
    "one column, n first": ALONE + "\n4\n1,175\n0,17\n",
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
        "t;U\n01.03.2026;1,1\n02.03.2026;1,3\n03.03.2026;1,2\n\n04.03.2026;1,2\n",
        "U\n1,1\n1,3\n\n1,2\n1,2\n",
        "Sample;U\nS0;1,1\nS1;1,3\nStd 2;1,0\nStd 3;1,4\n",
        "U;;\n1,1;Mean;1,2\n1,3;StDev;0,18\n1,0;;\n1,4;;\n",
        "Well;U\nA1;1,1\nA2;1,3\nB1;1,0\nB2;1,4\n",
        "Mode;U\nAvg;1,1\nAvg;1,3\nAvg;1,0\nAvg;1,4\n",
        "n;U\n1;1,1\n2;1,3\n3;1,0\n4;1,4\nChecked by;JS\n",
        "T;U\n23,1;1,1\n22,9;1,3\n23,0;1,0\n;1,4\n",
    ],
)
def test_readings_are_not_taken_for_a_summary(write, content):
    assert read(write, content) == (approx(1.2), 4, [])


@pytest.mark.parametrize(
    ("content", "without"),
    [
        ("n;U\n1;1,1\n2;1,3\nagain;0,9\n4;1,5\n", 1.3),
        ("n;U\n1;1,1\n2;1,0\n3;1,2\n;1,5\n", 1.1),
        ("Pos;U\nP1;1,1\nP2;1,3\nP3;1,5\nCentre;0,9\n", 1.3),
        ("n;U\nStart;0,9\n1;1,3\n2;1,2\n3;1,4\n", 1.3),
        ("n;U\n1;1,4\n2;1,5\n3;1,6\nU95;0,3\n", 1.5),
        ("Run;U\nRun 1;1,4\nRun 2;1,5\nRun 3;1,6\nError;0,3\n", 1.5),
        ("Run;U\nRun 1;1,4\nRun 2;1,5\nRun 3;1,6\nU95;0,3\n", 1.5),
        ("Level;U\nLow;1,1\nMedian;0,9\nHigh;1,3\nTop;1,5\n", 1.3),
        ("By;U\nAnn;1,1\nEve;1,0\nBob;1,2\nNominal;1,5\n", 1.1),
        ("U\n1,4\n1,5\n1,6\n\n0,3\n", 1.5),
        ("U\n1,1\n1,3\n1,2\n\n1,2\n", 1.2),
        ("U\n1,1\n1,3\n1,2\n1,20\n", 1.2),
    ],
)
def test_any_other_line_that_is_unlike_the_readings_is_refused_with_the_lines_for_both_meanings(
    write, content, without
):
    assert read(write, content) == REFUSED
    assert offered(write, content) == [(approx(without), 3, []), (approx(1.2), 4, [])]


def test_the_refusal_has_both_figures_and_allow_lifts_it(write):
    write("run.csv", "n;U\n1;1,1\n2;1,3\nagain;0,9\n4;1,5\n")
    (fault,) = evaluation(reading("U", "V")).diagnostics
    assert fault.message.endswith("`y` is 1.2 V as written, and 1.3 V if it is no reading")
    assert "lines: [2..3, 5], file: run.csv" in fault.help
    allowed = evaluation(reading("U", "V") + "\nallow: [data-file]")
    assert (allowed.results[0].figures.estimate, allowed.diagnostics[0].level) == (approx(1.2), "note")


def test_lines_with_an_open_end_do_not_vouch_for_the_last(write):
    assert read(write, TABLE + "Soovitus;5\n", more=", lines: 3..") == REFUSED


def test_the_lines_that_a_warning_offers_silence_it(write):
    write("run.csv", TABLE + "Mean;1,175\n")
    assert "`lines: 2..5`" in evaluation(reading("U", "V")).diagnostics[0].help
    assert read(write, TABLE + "Mean;1,175\n", more=", lines: 2..5") == (approx(1.175), 4, [])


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


@pytest.mark.parametrize(
    "footer", ["Average,20.0\nStd dev,10.0", "Total,60", "Mittelwert,20\nMax,30", "Wastani,20.000"]
)
def test_a_summary_is_no_point(write, footer):
    write("run.csv", f"label,x\nA,10.0\nB,20.0\nC,30.0\n{footer}\n")
    found = evaluation(budget("y = x", x="unit: g, standard: 1") + "points: {file: run.csv}")
    assert ([each.point for each in found.results], len(found.diagnostics)) == (["A", "B", "C"], 1)


@pytest.mark.parametrize("labels", ["Min Half Max", "Zero Max Max", "low high Total"])
def test_loads_are_no_summary(write, labels):
    write(
        "run.csv",
        "label,x\n" + "".join(f"{label},{x}\n" for label, x in zip(labels.split(), (10, 30, 30), strict=True)),
    )
    assert evaluation(budget("y = x", x="unit: g, standard: 1") + "points: {file: run.csv}").diagnostics == ()


def test_a_mean_after_a_gap_is_known_among_readings_of_many_steps(write):
    assert read(write, "U\n1,0\n1,9\n1,3\n\n1,4\n") == (approx(1.4), 3, ["warning data-file"])


def test_a_scatter_that_is_rounded_to_nothing_shows_no_summary(write):
    assert read(write, "n;U\n1;5,0\n2;5,0\n3;5,1\n4;5,0\n5;5,0\nblank;0,0\n") == REFUSED
