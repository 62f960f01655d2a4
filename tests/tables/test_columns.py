import io

import pytest
import xlsxwriter
from logs import ods
from support import budget, codes, evaluation, result

VALUES = ["1000.1", "1000.3", "1000.2", "1000.4", "1000.0"]
CLEAN = "n,U (mV),t [°C]\n" + "".join(f"{n},{value},23.1\n" for n, value in enumerate(VALUES))
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def reading(file="run.csv", keys="column: U"):
    return budget("y = U", U=f"readings: {{file: {file}, {keys}}}, unit: V")


def workbook(rows, sheets=("Data",)):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        for name in sheets:
            sheet = book.add_worksheet(name)
            for line, cells in enumerate(rows, 2):
                for column, cell in enumerate(cells, 1):
                    sheet.write(line, column, *(cell if isinstance(cell, tuple) else (cell,)))
    return buffer.getvalue()


ODS_CELLS = [
    '<table:table-cell office:value-type="string"><text:p>U/mV</text:p></table:table-cell>',
    *(f'<table:table-cell office:value-type="float" office:value="{value}"/>' for value in VALUES),
]
SAVED = {
    "clean": CLEAN,
    "BOM and CRLF": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "German Excel": ("Prüfstand 3;;\n;;\n" + GERMAN + ";;\n").encode("cp1252"),
    "Mac Roman": CLEAN.encode("mac_roman"),
    "padded with zeros": CLEAN.encode() + bytes(300),
    "Shift JIS": ("測定記録のファイルです\n" + CLEAN).encode("shift_jis"),
    "sep line": "sep=;\n" + GERMAN,
    "quoted commas": "n,U (mV)\n" + "".join(f'1,"{value.replace(".", ",")}"\n' for value in VALUES),
    "thousands": "n;U (mV)\n" + "".join(f"1;1.{value[1:].replace('.', ',')}\n" for value in VALUES),
    "spaces": "# logger\n" + CLEAN.replace(",", "   "),
    "blank lines": CLEAN.replace("\n", "\n\n"),
    "padded, other case": CLEAN.replace(",", " , ").replace("U (", "u ("),
    "name in the title": "Channel,U\nU,on\n\n" + CLEAN,
    "line of units": CLEAN.replace("U (mV),t [°C]", "U,t\n-,mV,°C"),
    "units in the cells": "U\n" + "".join(f"{value} mV\n" for value in VALUES),
    "one column with commas": "U/mV\n" + "\n".join(VALUES).replace(".", ","),
    "dashes beneath": CLEAN.replace("°C]", "°C]\n-,-,-"),
    "shorter column": CLEAN + "6,,23.1\n",
    "xlsx": workbook([["Title"], ["n", "U (mV)"], *([1, float(value)] for value in VALUES)]),
    "xlsx with text": workbook([["n", "U (mV)"], *([1, value.replace(".", ",")] for value in VALUES)]),
    "ods": ods(ODS_CELLS),
}


@pytest.mark.parametrize("way", SAVED)
def test_readings_saved_as_people_save_them(write, way):
    write("run.csv", SAVED[way])
    found = result(reading())
    assert (found.estimate, found.standard_uncertainty) == pytest.approx((1.0002, 0.5e-4 * 2**0.5))
    assert codes(reading()) == []


@pytest.mark.parametrize("content", ["1.5\n2.5\n", "1,5\n2,5", "Volts\n1.5\n\n2.5\n", "1.5;\n2.5;\n"])
def test_a_single_column_needs_no_name(write, content):
    write("run.csv", content)
    assert result(reading(keys="")).estimate == 2


@pytest.mark.parametrize(
    ("content", "code", "line"),
    [
        *(
            (CLEAN.replace("1000.2", cell), "data-file", 4)
            for cell in ("OVLD", "#N/A", "9.9E37", "-9.91e+37", "nan", "1_0")
        ),
        (CLEAN.replace("1000.2", "1000,2"), "data-file", 4),
        (CLEAN + CLEAN.replace("mV", "V"), "data-file", 7),
        ("U\n1.0\n#DIV/0!\n1.1\n", "data-file", 3),
        ("U,U\n1,2\n", "data-file", 1),
        ("n\tU\n1\t1,234\n2\t1,236\n", "ambiguous-number", 2),
        ("n;U\n1;999,5\n2;1.001\n", "ambiguous-number", 3),
        (CLEAN.replace("mV", "mv"), "data-file", 1),
        (CLEAN.replace("°C]", "°C]\n-,V,-"), "data-file", 2),
        (workbook([["U"], [1], [("=NA()", None, "#N/A")], [2]]), "data-file", 5),
        (workbook([["U"], [1], [True], [2]]), "data-file", 5),
    ],
    ids=lambda each: "workbook" if isinstance(each, bytes) else str(each)[-24:],
)
def test_a_doubtful_cell_is_an_error_on_its_line(write, content, code, line):
    write("run.csv", content)
    (fault,) = evaluation(reading()).diagnostics
    assert (fault.code, fault.file, fault.line) == (code, "run.csv", line)


def test_the_decimal_mark_can_be_stated(write):
    write("run.csv", "n\tU\n1\t1,234\n2\t1,236\n")
    assert result(reading(keys="column: U, decimal: comma")).estimate == pytest.approx(1.235)
    assert result(reading(keys="column: U, decimal: point")).estimate == 1235


def test_a_workbook_with_two_such_sheets_needs_sheet(write):
    write("run.xlsx", workbook([["U"], [1], [2]], ("First", "Second")))
    assert codes(reading("run.xlsx")) == ["error data-file"]
    assert result(reading("run.xlsx", "column: U, sheet: second")).estimate == 1.5


def test_a_damaged_or_vast_workbook_is_refused(write):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "U")
        sheet.write_column(1, 16_000, [1] * 2000)
    assert codes(reading(write("vast.xlsx", buffer.getvalue()))) == ["error limit"]
    assert codes(reading(write("cut.xlsx", SAVED["xlsx"][:900]))) == ["error data-file"]


def test_a_gap_is_reported_and_never_shifts_simultaneous_readings(write):
    write("run.csv", "a,b\n1,5\n,6\n2,\n4,9\n")
    text = budget("y = a + b", a="readings: {file: run.csv, column: a}", b="readings: {file: run.csv, column: b}")
    assert [(each.code, each.line) for each in evaluation(text).diagnostics] == [("data-file", 3), ("data-file", 4)]
    assert codes(text + "simultaneous: [[a, b]]") == ["error data-file"]


def test_a_long_file_is_read_whole_and_its_fault_found(write):
    write("run.csv", "n,U\n" + "1,1.5\n1,2.5\n" * 5000)
    assert result(reading()).rows[0].dof == 9999
    write("run.csv", "n,U\n" + "1,1.5\n" * 9000 + "1,x\n")
    assert evaluation(reading()).diagnostics[0].line == 9002


@pytest.mark.parametrize(
    "content",
    [
        "U [mV]  T [K]\n1 2\n3 2\n",
        "T (K) U (mV)\n2 1\n2 3\n",
        "U/mV T/K\n1 2\n3 2\n",
        "U,Unit\n1,mV\n3,mV\n",
        "U in mV\n1\n3\n",
    ],
)
def test_other_places_for_the_unit(write, content):
    write("run.csv", content)
    assert result(reading()).estimate == 0.002


def test_degrees_as_loggers_write_them(write):
    text = budget("y = T", T="readings: {file: run.csv, column: T}, unit: °C")
    write("run.csv", "n,T (C)\n1,20\n2,22\n")
    assert result(text).estimate == 21
    write("run.csv", "n,T °F\n1,68\n2,69\n")
    assert codes(text) == ["error temperature-scale"]


def test_two_numbers_in_a_cell_do_not_pass_for_thousands(write):
    write("run.csv", "U\n100\n101 102\n103\n")
    assert codes(reading()) == ["error ambiguous-number"]


def test_cells_that_a_spreadsheet_shows_as_percentages(write):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        book.add_worksheet().write_column(0, 0, ["h (%)", 0.5, 0.52], book.add_format({"num_format": "0.0%"}))
    cells = [f'<table:table-cell office:value-type="percentage" office:value="{each}"/>' for each in (0.5, 0.52)]
    for content in (buffer.getvalue(), ods(cells)):
        write("run.data", content)
        assert result(budget("y = h", h='readings: {file: run.data}, unit: "%"')).estimate == 51


def test_capitals_do_not_make_megavolts_of_millivolts(write):
    write("run.csv", "N,VOLTAGE (MV)\n1,1\n2,3\n")
    assert codes(reading(keys="column: Voltage")) == ["error data-file"]


def test_a_quoted_cell_may_have_several_lines_but_must_end(write):
    write("run.csv", 'n,U,Note\n1,1,"first\nsecond"\n2,x,\n')
    assert evaluation(reading()).diagnostics[0].line == 4
    write("run.csv", 'n,U,Note\n1,1,\n2,2,"open\n3,9,\n')
    assert [(each.line, each.message) for each in evaluation(reading()).diagnostics] == [
        (3, "a quoted cell does not end")
    ]
