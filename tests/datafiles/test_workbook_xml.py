import io

import pytest
import xlsxwriter
from logs import ods, read, reading
from support import evaluation


def number(value):
    return f'<table:table-cell office:value-type="float" office:value="{value}"/>'


def xlsx(fill):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        book.add_worksheet("Notes").set_row(1, options={"hidden": True})
        sheet = book.add_worksheet("R&D")
        sheet.write_column(0, 0, ["U", 1, 2, 6])
        fill(book, sheet)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "cell",
    [
        '<table:table-cell table:formula="of:=1/0" office:value-type="string" office:string-value="" '
        'calcext:value-type="error"><text:p>#DIV/0!</text:p></table:table-cell>',
        '<table:table-cell office:value-type="float" office:value="0" calcext:value-type="error">'
        "<text:p>Err:502</text:p></table:table-cell>",
        '<table:table-cell table:formula="of:=[.A1]+1"/>',
    ],
)
def test_a_last_cell_of_an_ods_with_no_value_is_an_error(write, cell):
    write("run.csv", ods([number(1), number(2), cell]))
    assert [(each.level, each.line) for each in evaluation(reading(None, "V")).diagnostics] == [("error", 3)]


def test_formulas_that_were_never_calculated(write):
    write("run.csv", xlsx(lambda _, sheet: sheet.write_formula(2, 0, "=A2+1")))
    (fault,) = evaluation(reading("U", "V")).diagnostics
    assert (fault.line, fault.message) == (3, "this cell contains a formula that was never calculated")

    def calculated(_, sheet):
        sheet.write_formula(2, 0, "=A2-1", value=0)
        sheet.write_formula(3, 0, "=A2+7", value=8)

    assert read(write, xlsx(calculated)) == (3, 3, [])


def test_hidden_lines_count_and_are_a_warning(write):
    assert read(write, xlsx(lambda _, sheet: sheet.set_row(3, options={"hidden": True}))) == (
        3,
        3,
        ["warning data-file"],
    )
    assert evaluation(reading("U", "V")).diagnostics[0].line == 4
    assert read(write, xlsx(lambda _, sheet: sheet.set_row(9, options={"hidden": True}))) == (3, 3, [])
    rows = ['<table:table-row table:number-rows-repeated="2">', '<table:table-row table:visibility="filter">']
    assert read(write, ods([number(1), number(7)], rows), None) == (3, 3, ["warning data-file"])
    assert evaluation(reading(None, "V")).diagnostics[0].line == 3


@pytest.mark.parametrize("style", ["0.00_%", '0.00"%"', "0.00\\%", "0.00*%"])
def test_a_percent_sign_that_only_pads_or_decorates(write, style):
    content = xlsx(lambda book, sheet: sheet.write_column(1, 0, [1, 2, 6], book.add_format({"num_format": style})))
    assert read(write, content, unit="%") == (3, 3, [])


@pytest.mark.parametrize("style", ['0.000" mV"', "0.0\\ \\m\\V;[Red]-0.0"])
def test_a_unit_in_the_format_of_the_cells(write, style):
    content = xlsx(lambda book, sheet: sheet.write_column(1, 0, [1, 2, 6], book.add_format({"num_format": style})))
    assert read(write, content) == (pytest.approx(0.003), 3, [])


def test_a_unit_that_an_ods_shows(write):
    style = "<number:number/><number:text> mV</number:text>"
    cells = [number(value).replace("/>", f"><text:p>{value},0 mV</text:p></table:table-cell>") for value in (1, 5)]
    assert read(write, ods(cells, styles=style), None) == (0.003, 2, [])
