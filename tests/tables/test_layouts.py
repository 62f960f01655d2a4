import pytest
from logs import REFUSED, offered, read, reading
from pytest import approx
from support import budget, evaluation, run

PRINTS = [
    "N     -   1.0 g\nN     +   2.0 g\nN     +   8.0 g\n",
    "-   1.0 g\n    2.0 g\n    8.0 g\n",
    "S S     -1.0 g\nS S      2.0 g\nS S      8.0 g\n",
    "ST,-00001.00  g\nST,+00002.00  g\nST,+00008.00  g\n",
    "  -1.0 g   N\n   2.0 g   N\n   8.0 g   N\n",
    "N  -  1.0[0] g\nN  +  2.0[0] g\nN  +  8.0[0] g\n",
    "1  - 1,0 g\n2  + 2,0 g\n3  + 8000 mg\n",
    "Balance XS205\nSNR 1234567\n\n24.12.2026 10:00\nN - 1.0 g\n24.12.2026 10:01\nN + 2.0 g\nN + 8.0 g\n-----\n",
]


@pytest.mark.parametrize("content", PRINTS)
def test_prints_of_balances(write, content):
    assert read(write, content, None, "g") == (approx(3), 3, [])


@pytest.mark.parametrize("line", ["OL,+9999999E+19", "Err 54", "High", "US,+00099.00  g"])
def test_a_line_of_another_kind_in_a_print_is_refused(write, line):
    content = f"ST,+00001.00  g\n{line}\nST,+00002.00  g\nST,+00006.00  g\n"
    assert read(write, content, None, "g") == REFUSED
    if line[2] == ",":
        assert 'column: "ST"' in evaluation(reading(None, "g")).diagnostics[0].help
        assert read(write, content, "ST", "g") == (3, 3, [])
    else:
        assert offered(write, content, None, "g") == [(3, 3, [])]


def test_the_statistics_of_a_print_are_no_second_kind_of_weighing(write):
    assert read(write, "N + 1.0 g\nN + 5.0 g\nMean + 3.0 g\n", None, "g") == (3, 2, [])


def test_gross_tare_and_net_are_chosen_by_their_status(write):
    content = "G + 11.0 g\nT + 10.0 g\nN + 1.0 g\n\nG + 13.0 g\nT + 10.0 g\nN + 3.0 g\n"
    assert read(write, content, None, "g").flags == ["error data-file"]
    assert read(write, content, "N", "g") == (2, 2, [])


@pytest.mark.parametrize(
    "content",
    ["+1.0E+00,+2.0E+00,+6.0E+00\n", "1.0, 2.0, 6.0", "1,0;2,0;6,0;\n", "READ?\n1.0VDC,2.0VDC,6.0VDC\n", "1\t2\t6"],
)
def test_one_line_of_readings(write, content):
    assert read(write, content, None) == (3, 3, [])


def test_one_line_whose_commas_may_be_decimal(write):
    assert read(write, "1,2,6,3\n", None).flags == ["error data-file"]
    assert read(write, "1,2,6,3\n", None, more=", decimal: point") == (3, 4, [])
    assert read(write, "n,U,T\n1.0,2.0,6.0\n", None).flags == ["error data-file"]


@pytest.mark.parametrize(
    "content",
    [
        "n,U\n1,1\n2,2\nn,U\n3,6\n",
        "n,U\n,V\n1,1\n2,2\n\nn,U\n,V\n3,6\n",
        "Run 1\nSamples,2\nn,U\n1,1\n2,2\nRun 2\nSamples,1\nn,U\n3,6\n",
        "U\n1\nU\n2\n6\n",
        "n,U\n,V\n1,1\n2,2\n3,6\nn,U\n",
    ],
)
def test_a_heading_that_comes_back(write, content):
    assert read(write, content) == (3, 3, [])


@pytest.mark.parametrize(
    "content",
    [
        "7;1\n2;2\n3;6\n", "1,1.0\n2,2.0\n3,6.0\n", "1 1,0\n2 2,0\n3 6,0\n", "Title\n1;1,0\n2;2,0\n3;6,0\n",
        "A,1.0\nB,2.0\nC,6.0\n", "2026-01-01 10:00:00\t1\n2026-01-01 10:00:01\t2\n2026-01-01 10:00:02\t6\n",
    ],
)  # fmt: skip
def test_a_column_by_its_position(write, content):
    assert read(write, content, "2") == (3, 3, [])


@pytest.mark.parametrize(
    "content",
    [
        "Time,2,7\n1,1,0\n2,2,0\n3,6,0\n",
        "Scan,2 <Ref> (V),3 (C)\n1,1,9\n2,2,9\n3,6,9\n",
        "2,3\n1.0,9.0\n2.0,9.0\n6.0,9.0\n",
    ],
)
def test_a_number_that_heads_a_column_is_its_name(write, content):
    assert read(write, content, "2") == (3, 3, [])


@pytest.mark.parametrize("heading", ["n,U (mV)", "Run 7\nn,U\n,mV", "U (mV),U (mV)", "# n,U (mV)"])
def test_a_position_counts_in_a_file_with_a_heading_too(write, heading):
    assert read(write, f"{heading}\n1,1.5\n2,2.5\n", "2") == (0.002, 2, [])
    assert read(write, f"{heading}\n1,1.5\n2,2.5\n", "3") == REFUSED


def test_twin_headings_are_told_apart_by_their_positions(write):
    assert read(write, "n,U,U\n1,1,5\n2,2,6\n") == REFUSED
    assert evaluation(reading("U", "V")).diagnostics[0].help == "write `2` or `3`"


@pytest.mark.parametrize(
    "content", ["1;2\n2;1\n3;6\n", "Ann,2\nEve,-1\nBob,8\n", "Ann,2\nEve,1.5\nBob,5.5\n", "A 2,0\nB 1,0\nC 6,0\n"]
)
def test_a_first_reading_that_equals_the_position_is_no_heading(write, content):
    assert read(write, content, "2") == (3, 3, [])


@pytest.mark.parametrize("top", ["DMM, 10 V range\n\n", "Serial;1234\nDate;2026-03-01\n\n"])
def test_a_title_above_a_table_with_no_heading(write, top):
    assert read(write, f"{top}A;1,0\nB;2,0\nC;6,0\n", "2") == (3, 3, [])


def test_a_comma_in_a_title_does_not_part_the_decimals_of_one_column(write):
    assert read(write, "DMM, first run\nU\n1,5\n2,5\n") == (2, 2, [])
    assert read(write, "U, mV\n1,5\n2,5\n") == (0.002, 2, [])


@pytest.mark.parametrize("top", ["n,U ({})\n", "n,U\n,{}\n", "Y_Unit_Label,{}\nn,U\n"])
def test_a_heading_that_comes_back_with_another_unit_holds_for_the_lines_beneath(write, top):
    content, start = f"{top.format('mV')}1,1\n2,2\n{top.format('V')}3,6\n4,8\n", top.count("\n") + 1
    assert read(write, content) == REFUSED
    assert read(write, content, more=f", lines: {start}..{start + 1}") == (0.0015, 2, [])
    assert read(write, content, more=f", lines: {2 * start + 1}..") == (7, 2, [])


def test_a_table_of_settings_is_not_the_table_of_readings(write):
    assert read(write, "Chan,U,Gain\n1,10,Auto\nScan Control:,Start,Now\nn,U (V),Alarm\n1,1,0\n2,5,0\n") == (3, 2, [])


def test_a_position_in_a_print(write):
    assert read(write, "N + 1.0 g\nN + 5.0 g\n", "2", "g") == (3, 2, [])


def test_the_first_position_among_commas_needs_the_decimal_mark(write):
    assert read(write, "3,05\n4,95\n", "1").flags == ["error ambiguous-number"]
    assert read(write, "3,05\n4,95\n", "1", more=", decimal: comma") == (4, 2, [])
    assert read(write, "3,05\n4,95\n", "1", more=", decimal: point") == (3.5, 2, [])


def test_short_names(write):
    content = '"#","Temp, °C (S/N: 1)",Temp_ref,RH 1,RH 2\n1,1,9,9,9\n2,5,9,9,9\n'
    assert read(write, content, "Temp", "°C") == (3, 2, [])
    assert read(write, content, "RH", "%").flags == ["error data-file"]
    assert evaluation(reading("RH", "%")).diagnostics[0].help == "write `RH 1` or `RH 2`"
    assert read(write, "U raw,U\n9,1\n9,5\n") == (3, 2, [])


@pytest.mark.parametrize("column", ["Volts", None])
def test_help_lists_the_headings_under_a_loggers_settings(write, column):
    write("run.csv", "Logger\t\nVersion\t2\nRate\t10\t10\nX\tU (mV)\tT\tNote\n" + "0.1\t1.5\t20\n" * 3)
    assert "`X`, `U (mV)`, `T`" in evaluation(reading(column, "V")).diagnostics[0].help


def test_a_reading_above_the_heading_is_refused(write):
    assert offered(write, "0,7\nn,U\n1,1\n2,5\n") == [(3, 2, [])]


def test_the_table_says_what_was_read(write):
    write("run.csv", "Bench 3\nn,U (mVDC)\n1,1\n#2,9\n3,5\nMean,3\n")
    shown = " ".join(run("eval", write("b.yaml", reading("U", "V"))).stdout.split())
    assert (
        'x: 2 readings from run.csv (column "U (mVDC)", lines 3 to 5, unit mV in the heading; left out: '
        "1 line of a summary, 1 comment)"
    ) in shown


def test_the_table_says_what_a_fit_and_points_read(write):
    write("run.csv", "x,U (mV)\n1,1\n2,2.1\n3,2.9\n")
    fit = "fits: {f: {x: {file: run.csv, column: x}, y: {file: run.csv, column: U}, parameters: [a, b]}}\n"
    shown = " ".join(run("eval", write("b.yaml", "model: y = a\n" + fit)).stdout.split())
    assert 'y is from run.csv (column "U (mV)", lines 2 to 4, unit mV in the heading)' in shown
    points = budget("y = U", U="value: 1 V, standard: 1 mV") + "points: {file: run.csv, columns: {U: U}}"
    shown = " ".join(run("eval", write("b.yaml", points)).stdout.split())
    assert 'run.csv (lines 2 to 4): U from "U (mV)", unit mV in the heading' in shown


@pytest.mark.parametrize(
    "content",
    [
        "n,U (V)\n1,1\n2,2\n3,6\n\nn,I (mA)\n1,50\n2,60\n",
        "n,U,I\n1,1,9\n2,2,9\n3,6,9\nn,I,U\n4,9,7\n",
        "U (V)\n1\n2\n6\n\nI (mA)\n50\n60\n",
        "n,U\n1,1\n2,2\n3,6\n\nMean,SD\n3,2.6\n",
    ],
)
def test_a_second_table_is_never_joined_to_the_first(write, content):
    assert read(write, content) == REFUSED
    assert offered(write, content)[0] == (3, 3, [])


def test_a_table_beneath_another_is_read_by_its_own_name(write):
    assert read(write, "n,I (mA)\n1,50\n2,60\n\nn,U (V)\n1,1\n2,5\n") == (3, 2, [])
    assert read(write, "n,U (mV)\n1,50\n\nn,U (V)\n1,1\n2,5\n") == REFUSED


def test_a_heading_that_comes_back_under_another_title(write):
    content = "As found\nn,U\n1,1\n2,5\n\nAs left\nn,U\n1,7\n2,11\n"
    assert offered(write, content) == [(3, 2, []), (9, 2, []), (6, 4, [])]


def test_a_line_of_settings_that_begins_with_the_name_is_no_heading(write):
    content = "CH,Input,Span\nCH1,DC,25\nData\nNumber,Time,CH1\nNO.,ms,mV\n1,0,10\n2,0,16\n"
    assert read(write, content, "CH1") == (approx(0.013), 2, [])


@pytest.mark.parametrize("content", ["n;U\n1;998\n2;1.002\n", "n;U\n1;998\n2;1,002\n", "n\tU\n1\t998\n2\t1.002\n"])
def test_thousands_among_whole_numbers(write, content):
    assert read(write, content).flags == ["error ambiguous-number"]
    assert read(write, content, more=f", decimal: {'comma' if '.' in content else 'point'}") == (1000, 2, [])


def test_an_empty_cell_between_spaces_would_shift_the_others(write):
    assert read(write, "n U T\n1 1.0 23\n2 23\n3 2.0 23\n") == REFUSED
