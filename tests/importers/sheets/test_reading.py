"""Spreadsheets become budgets of rows."""

import io
import re
import subprocess

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st
from sheets import BRITISH, GERMAN, R3, STYLES, as_csv, as_file, as_xlsx, drafted, figures_of
from support import BUDGETS, budget, evaluated, evaluation, reported, require_program, run, run_json

from ucalc.diagnostics import BudgetError

HEAD = "Source,Value,Unit,Distribution,Divisor,ci,ui (mV)\n"


def fault_of(data, **flags):
    with pytest.raises(BudgetError) as raised:
        drafted(data, **flags)
    return raised.value.diagnostics[0]


@pytest.mark.parametrize("ending", ["xlsx", "ods", "csv"])
@pytest.mark.parametrize("name", STYLES)
def test_each_style_comes_in_whole_with_no_warning(name, ending):
    style = STYLES[name]
    draft = drafted(as_file(style, ending))
    found = figures_of(draft)
    assert (draft.warnings, evaluation(draft.text()).diagnostics) == ([], ())
    assert (str(found.unit), found.coverage_factor) == (style.unit, style.k)
    assert found.standard_uncertainty == pytest.approx(style.u)


@pytest.mark.parametrize("ending", ["ods", "csv:Text - txt - csv (StarCalc):44,34,76"])
def test_a_sheet_that_libreoffice_has_saved(write, tmp_path, ending):
    require_program("soffice")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(["soffice", profile, "--convert-to", ending, write("b.xlsx", as_file(BRITISH, "xlsx"))], check=True)
    done = run("import", f"b.{ending[:3]}")
    assert done.stderr == ""
    assert evaluated(done.stdout).results[0].figures.standard_uncertainty == pytest.approx(BRITISH.u)


def test_rows_keep_their_names_sections_and_distributions():
    draft = drafted(as_file(GERMAN, "csv"))
    assert [(each.name, each.row.category, each.distribution, each.sensitivity) for each in figures_of(draft).rows] == [
        ("Kalibrierschein", "Normal", "normal", 1),
        ("Höhendifferenz", "Normal", "rectangular", pytest.approx(0.084)),
        ("Auflösung", "Kalibriergegenstand", "rectangular", -1),
        ("Umkehrspanne", "Kalibriergegenstand", "rectangular", -1000),
    ]


def test_the_last_line_of_a_european_table_is_the_result():
    found = figures_of(drafted(as_file(STYLES["european"], "csv")))
    assert (found.output, found.estimate, len(found.rows)) == ("mX", pytest.approx(10_000_025), 5)


@pytest.mark.parametrize(
    ("line", "u"),
    [
        ("a,3,V,,2,1,", 1500), ("a,3,V,,2,1000,", 1500), ("a,3,µV,,1,0.5,0.0015", 0.0015), ("a,3,µV,,1,0.5,1.5", 1.5),
        ("a,3,%,,1,2,6", 6), ("a,3,K,,1,2 µV/K,", 0.006), ("a,3,1/K,,1,2,", 6), ("a,3,,,1,2,", 6),
        ("a,3,mVDC,,1,,", 3), ("a,-3,mV,,1,-1,", 3), ("a,3 × 10^-2,mV,,1,,", 0.03), ("a,3,mV,,k=2,,", 1.5),
        ("a,3,mV,,=SQRT(3),,", R3), ("a,3,mV,,2*√3,,", R3 / 2), ("a,3,mV,,3^0.5,,", R3), ("a,3,mV,Rect.,,,", R3),
        ("a,3,mV,Normal 95 %,,,", 3 / 1.96), ("a,3,mV,Normal,,,1.5", 1.5), ("a,3,mV,Type A,,,", 3),
        ("a,,,,,,0.4", 0.4), ("U,3,mV,,1,1,3", 3), ("Combined linearity and hysteresis,3,mV,,1,,", 3),
        ("Total harmonic distortion,3,mV,,1,,", 3), ("Standard uncertainty of the reference,3,mV,,1,,", 3),
        ("Repeatability,3,mV,Normal,√3,,", R3), ('"a: b, #c",3,mV,,1,,', 3), ("null,3,mV,,1,,", 3),
    ],
)  # fmt: skip
def test_a_row_comes_to_what_the_sheet_means(line, u):
    draft = drafted(f"{HEAD}{line}\nb,4,mV,,1,1,4\n")
    assert (abs(figures_of(draft).rows[0].contribution), draft.warnings) == (pytest.approx(u), [])


@pytest.mark.parametrize(
    ("text", "u", "unit"),
    [
        ("Quantity,Value,Uncertainty,Unit,Divisor\nR,100,3,Ω,2\n", 1.5, "Ω"),
        ("Source,Estimate,Divisor\nR,3,2\n", 1.5, ""),
        ("Quantity,Value,Standard uncertainty,Unit\nR,100,3,Ω\n", 3, "Ω"),
        ("Größe;Breite 2a in bar;Verteilung;Teiler\np;6;Rechteck;√3\n", R3, "bar"),
        ("Source,Value (%),Divisor,ci\nR,3,2,2\n", 3, "%"),
        ("Source,Value,Divisor,ci,ui\nR,3 nm,1,1,0.003\nS,0.004 µm,1,1,0.004\n", 0.005, "µm"),
        ("Source,Value,Divisor,ci,ui\nR,3 %,1,1,0.03\n", 0.03, ""),
        ("Source,Value,Divisor,ci,u(xi),Contribution (%)\nR,3 V,1,1,3,36\nS,4 V,1,1,4,64\n", 5, "V"),
        ("Source,Value,,Divisor\nR,3,V,1\nSource,Value,,Divisor\nS,4,V,1\n", 5, "V"),
        ("Source,Value,u(x),u(x)/x\nm,100,3,0.03\nV,50,2,0.04\nCombined uncertainty,,5,0.05\n", 0.05, ""),
        ("Source,Value,Unit,Standard uncertainty,RSD (%)\nm,100,mg,3,3\nV,50,mL,2,4\n", 5, "%"),
        ("Komponente;Grenzwert [µm];Verteilung;Faktor b\nBias;2;Rechteck;0,6\n", 1.2, "µm"),
        ("Source,Uncertainty (k=2) (mg)\na,6\nb,8\nCombined (k=2),10\n", 5, "mg"),
        ("Source,Value,Divisor,ci,ui (N)\nStandard,0.06 %,2,1000,0.30\n", 0.3, "N"),
        ("Source,Limits,Distribution,u(xi)\na,6,k = 2,3\nb,4,k = 1,4\n", 5, ""),
        ("Source\tValue\tDivisor\nR\t1,5\t1\n", 1.5, ""),
    ],
)
def test_a_column_is_told_by_its_heading_and_its_cells(text, u, unit):
    draft = drafted(text)
    found = figures_of(draft)
    assert (found.standard_uncertainty, str(found.unit), draft.warnings) == (pytest.approx(u), unit, [])


def test_cells_in_the_format_of_a_percentage():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Source", "Value", "Divisor", "Contribution"])
        sheet.write_row(1, 0, ["Transducer", None, 2])
        for column, number in ((1, 0.005), (3, 0.0025)):
            sheet.write_number(1, column, number, book.add_format({"num_format": "0.00%"}))
    found = figures_of(drafted(buffer.getvalue()))
    assert (found.standard_uncertainty, str(found.unit)) == (pytest.approx(0.25), "%")


def test_a_column_that_has_no_place_is_named_and_a_flag_assigns_it():
    text = "Source,Value,Divisor,Weight\na,3,1,2\n"
    (named,) = drafted(text).warnings
    assert (named.message, "`--column ROLE=D`" in named.help) == ("column D, `Weight`, is not imported", True)
    for flag, u in (("sensitivity=D", 6), ("sensitivity=weight", 6), ("ignore=D", 3)):
        draft = drafted(text, columns=[flag])
        assert (figures_of(draft).standard_uncertainty, draft.warnings) == (u, [])


@pytest.mark.parametrize("columns", [["value=Arvo", "divisor=Jakaja"], ["value=B", "divisor=C"]])
def test_flags_find_a_table_in_any_language(columns):
    draft = drafted("Budjetti,Vaaka\nLähde,Arvo,Jakaja\nPunnus,3,2\n", columns=columns)
    assert [(each.name, each.contribution) for each in figures_of(draft).rows] == [("Punnus", 1.5)]


def test_other_tables_are_named_and_can_be_chosen():
    data = as_xlsx([["Notes"]], BRITISH.lines + GERMAN.lines, STYLES["emc"].lines)
    (named,) = drafted(data).warnings
    assert named.help.endswith("2 on line 14 of `Sheet2`, 3 on line 1 of `Sheet3`")
    assert figures_of(drafted(data, table=2)).standard_uncertainty == pytest.approx(GERMAN.u)
    assert str(figures_of(drafted(data, sheet="Sheet3")).unit) == "dB"


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("Drift,,mV,Rectangular,√3,1,", "`Drift`, which has no figure"),
        ("Total,,,,,,4\nLate,3,,,,,", "`Late`, beneath the totals"),
        ("Reflection of the receiver,0.2,,-,,,", "which has no divisor"),
        ("Drift,3,mV,Trapezoidal,2,1,", "the distribution `Trapezoidal`"),
        ("Drift,3,div,,1,2,", "does not know `div`"),
        ("Drift,3,%,,1,,0.2", "made from its contribution"),
        ("Drift,3,µV,,1,0.5,", "assumed to include the conversion"),
        ("Drift,3,mV,,1,1,#REF!", "no figure to check in `G3`"),
    ],
)
def test_nothing_is_left_out_or_chosen_in_silence(lines, words):
    (named,) = drafted(f"{HEAD}b,4,mV,,1,1,4\n{lines}\n").warnings
    assert words in named.message


@pytest.mark.parametrize(
    ("text", "flags", "code", "words"),
    [
        ("time,volts\n1,2\n", {}, "data-file", "no uncertainty budget is found"),
        pytest.param(HEAD + "a,3,mV,,1,1,3\n" * 10_001, {}, "limit", "more than 10000 lines", id="a log"),
        ("", {}, "data-file", "no uncertainty budget is found"),
        (as_xlsx([["Notes", 1]]), {}, "data-file", "no uncertainty budget is found"),
        (f"{HEAD}a,see below,mV,,2,1,\nb,1,mV,,1,1,\n", {}, "data-file", "cell B2: `see below` is not a number"),
        (f"{HEAD}a,#REF!,mV,,2,1,\nb,1,mV,,1,1,\n", {}, "data-file", "cell B2"),
        (f"{HEAD}a,2026-05-01,mV,,2,1,\nb,1,mV,,1,1,\n", {}, "data-file", "cell B2"),
        (f"{HEAD}a,3,mV,Normal,,1,\n", {}, "invalid-value", "no divisor for `a`"),
        ("All values in mV\nSource,u(xi)\na,3\n", {}, "data-file", "`mV` in cell A1 may be the unit"),
        ("Source,Standard uncertainty [x 1E-6]\na,3\n", {}, "data-file", "`--unit`"),
        ("Source,Standard uncertainty (ΜV)\na,3\n", {}, "data-file", "`--unit`"),
        (f"{HEAD}a,3,mV,,0,1,\n", {}, "invalid-value", "cell E2 is not above 0"),
        (f"{HEAD}a,3,K,,1,,\n", {}, "dimension", "no sensitivity"),
        ("Source,Value,Divisor,ci\na,3 K,1,2\n", {}, "dimension", "`--unit`"),
        ("Source;Value;Divisor\na;1,500;1\n", {}, "ambiguous-number", "`--decimal comma`"),
        (f"{HEAD}a,3,mV,,1,1,\n", {"columns": ["dof=Z"]}, "unknown-name", "no column `Z`"),
        (f"{HEAD}a,3,mV,,1,1,\n", {"columns": ["divsor=E"]}, "invalid-value", "`divisor`"),
        (f"{HEAD}a,3,mV,,1,1,\n", {"table": 2}, "invalid-value", "only 1 table"),
    ],
)
def test_a_refusal_has_its_cause(text, flags, code, words):
    fault = fault_of(text, **flags)
    assert (fault.code, words in f"{fault.message} {fault.help}") == (code, True)


def test_the_flags_settle_what_the_sheet_leaves_open(write):
    path = write("s.csv", "Source;Value;Divisor;ci\na;1,500 K;1;2\n")
    done = run("import", path, "--decimal", "comma", "--unit", "µm")
    assert "a: {amount: 1.5 K, divisor: 1, sensitivity: 2 µm/K}" in done.stdout


@pytest.mark.parametrize(
    ("lines", "keys"),
    [
        ([["k", 2.32]], {}),
        ([["k", 2.26]], {"probability": "95 %"}),
        ([["Coverage factor", 2.5]], {"k": 2.5}),
        ([["Expanded uncertainty", 2.32]], {}),
        ([["Expanded uncertainty", "2.00"]], {"k": 2}),
        ([["Expanded uncertainty (99 %)", 3.25]], {"probability": "99 %"}),
        ([["Expanded uncertainty (95 %)", 1.96]], {"k": 1.96}),
        ([["Expanded k=3", "3.0"]], {"k": 3}),
        ([["uc", "k", "U"], [1, 3, 3]], {"k": 3}),
    ],
)
def test_a_student_factor_goes_on_following_the_dof(lines, keys):
    """GUM table G.2 has 2.26, 2.32 and 3.25 for 9 dof."""
    draft = drafted(as_csv([["Source", "Standard uncertainty", "dof"], ["a", 1, 9], *lines]))
    assert (draft.coverage, draft.warnings) == (keys, [])


def assert_round_trip(path):
    first = run_json("eval", path, "--method", "gum")["budgets"][0]["results"][0]
    run("eval", path, "--method", "gum", "-o", "own.xlsx")
    done = run("import", "own.xlsx")
    assert (done.exit_code, re.findall("inconsistent|is not imported", done.stderr)) == (0, []), done.stderr
    again = reported(done.stdout)
    assert again["unit"] == first["unit"]
    for key in ("stated_uncertainty", "estimate"):
        assert again[key] == pytest.approx(first[key], rel=1e-7)


@pytest.mark.parametrize("path", sorted(BUDGETS.glob("*.yaml")), ids=lambda path: path.stem)
def test_the_workbook_of_each_example_gives_the_same_expanded_uncertainty(write, path):
    assert_round_trip(path)


STATEMENTS = ["standard: {}", "half_width: {}", "standard: {}, dof: 3", "readings: [1, 2, {}9], n: 2"]
UNITS = ["", "mV", "V", "K", "%", "ppm", "m", "1/K", "kg/m^3", "deg", "N m"]


@settings(max_examples=40)
@given(
    st.lists(st.tuples(st.sampled_from(STATEMENTS), st.integers(1, 9), st.sampled_from(UNITS)), min_size=2, max_size=4),
    st.sampled_from(["m", "U", "k", "V"]),
    st.sampled_from(
        ["", "coverage: {k: 3}", "coverage: {probability: 99 %}", "correlations: [{between: [x0, x1], r: 0.5}]"]
    ),
)
def test_our_own_workbook_gives_the_same_expanded_uncertainty(write, tmp_path, sources, output, more):
    inputs = {
        f"x{i}": f"value: 20, unit: '{unit or 1}', {each.format(size)}" for i, (each, size, unit) in enumerate(sources)
    }
    assert_round_trip(tmp_path / write("b.yaml", budget(f"{output} = {'/'.join(inputs)}", more, **inputs)))


def test_a_workbook_of_another_method_is_refused(write):
    run("eval", BUDGETS / "ea-s2-weight.yaml", "--method", "monte-carlo", "--trials", 1000, "-o", "own.xlsx")
    assert "`--method gum`" in run("import", "own.xlsx").stderr


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Operating mode: DC\nSource,Value,Divisor\na,3,1\n", "rows:"),
        ("\ufeffnbVar=1\nvariable0=a;7;1;0.1\nexpression=a\n", "model:"),
        ("- mode: uncertainty\n  functions: [{name: f, expr: a}]\n"
         "  inputs: [{name: a, mean: 1, uncerts: [{std: 1}]}]", "model:"),
    ],
)  # fmt: skip
def test_a_sheet_is_told_from_another_tool_s_file_of_the_same_ending(write, text, expected):
    assert expected in run("import", write("a.csv", text)).stdout


ROWS = "Source,Value,Unit,Divisor,u(xi)\na,6,g,2,3\n"


@pytest.mark.parametrize(
    "text",
    [
        ROWS + "b,n=4; s=8,g,√4,4\n", ROWS + "b,8,g,2*,4\n", ROWS + "b,1 K → 8 g,g,2,4\n", ROWS + "b,8,g,see note,4\n",
        ROWS + "b,8.0 E-3 kg,,2,\n", "sep=,\n" + ROWS + "b,8,g,2,4\n",
        "No.,Source,u(xi),Unit\n1,a,3,g\n2,b,4,g\nEstimate y,200.12,g\n",
        "Source,Contribution (g),Contribution squared\na,3,9\nb,4,16\nCombined,N/A,25\n",
        "Source,Contribution (g),Variance\na,3,9\nb,4,16\nCombined,,5\n",
        "Source,Contribution (g),Share\na,3,36\nb,4,64\nTotal,,100\n",
    ],
)  # fmt: skip
def test_sheets_as_people_fill_them(text):
    draft = drafted(text)
    found = figures_of(draft)
    assert (found.standard_uncertainty, str(found.unit), draft.warnings) == (pytest.approx(5), "g", [])
    assert "title" not in draft.heading


def test_a_sum_of_squares_is_audited_as_one():
    (named,) = drafted("Source,Contribution,Variance\na,3,9\nb,4,16\nCombined,,22\n").warnings
    assert "22 for the sum of squares, where the sheet's own figures give 25" in named.message


@pytest.mark.parametrize("place", ["{line}\n\n{rows}", "{rows}{line}\n"])
@pytest.mark.parametrize(
    ("line", "wrong"), [("k=3,15", 0), ("k=3,3", 0), ("Coverage factor k = 3,99.7 %", 0), ("k=3,17", 1)]
)
def test_the_figure_beside_a_label_with_k_is_the_expanded_uncertainty(place, line, wrong):
    draft = drafted(place.format(line=line, rows=ROWS + "b,8,g,2,4\n"))
    assert (figures_of(draft).expanded_uncertainty, len(draft.warnings)) == (pytest.approx(15), wrong)


def test_a_prefix_that_stands_apart_in_a_heading():
    assert str(figures_of(drafted("Source,Standard uncertainty (K Pa)\na,3\n")).unit) == "kPa"


def test_units_that_the_formats_of_a_column_show():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet()
        for line, row in enumerate([["Source", "Value", "Divisor"], ["a", None, 1], ["b", None, 1]]):
            sheet.write_row(line, 0, row)
        sheet.write(1, 1, 0.3, book.add_format({"num_format": '0.0" mV"'}))
        sheet.write(2, 1, 400, book.add_format({"num_format": '0" µV"'}))
    found = figures_of(drafted(buffer.getvalue()))
    assert (found.standard_uncertainty, str(found.unit)) == (pytest.approx(0.5), "mV")


def test_a_source_in_a_sentence_is_named():
    (named,) = drafted(ROWS + "Repeatability of ten readings: u = 0.15 g\n").warnings
    assert "is not imported" in named.message


def test_the_help_for_a_sensitivity_that_is_no_number_does_not_drop_its_column():
    assert "ignore" not in fault_of(f"{HEAD}a,3,mV,,1,see note,\nb,1,mV,,1,2,\nc,1,mV,,1,2,\n").help
