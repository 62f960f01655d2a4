import io
import re
import subprocess
import zipfile
from datetime import datetime

import openpyxl
import pytest
import xlsxwriter
from logs import REFUSED, ods, read, reading
from support import evaluation, require_program

from ucalc.tables.workbook import Workbook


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


def styled_ods(number_style, *values):
    styles = f'<number:number-style style:name="N1">{number_style}</number:number-style>'
    styles += '<style:style style:name="ce1" style:data-style-name="N1"/>'
    return ods([number(value).replace("/>", ' table:style-name="ce1"/>') for value in values], styles=styles)


def formatted(style, *values):
    return xlsx(lambda book, sheet: sheet.write_column(1, 0, values, book.add_format({"num_format": style})))


def test_a_unit_that_an_ods_shows(write):
    assert read(write, styled_ods("<number:number/><number:text> mV</number:text>", 1, 5), None) == (0.003, 2, [])


@pytest.mark.parametrize("unit", [" kV", ""])
def test_a_format_that_shows_thousands_needs_their_unit(write, unit):
    style = f'<number:number number:display-factor="1000"/><number:text>{unit}</number:text>'
    for content in (styled_ods(style, 1000, 2000, 6000), formatted(f'0.00,"{unit}"', 1000, 2000, 6000)):
        assert read(write, content, None) == ((3000, 3, []) if unit else REFUSED)


def rewritten(content, change):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name) if name.endswith(".rels") else change(old.read(name).decode()))
    return buffer.getvalue()


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(r"<(/?)(\w+)(?=[ >/])", r"<\1x:\2", xml).replace("xmlns=", "xmlns:x="),
        lambda xml: re.sub(r'<c (r="\w+") (s="\d+")', r"<c \2 \1", xml),
        lambda xml: re.sub(r' r="\w+"', "", xml),
        lambda xml: xml.replace("><", ">\n  <"),
    ],
    ids=["prefixes", "another order", "no references", "indented"],
)
def test_xml_as_other_programs_write_it(write, change):
    assert read(write, rewritten(formatted("0.0%", 0.5, 0.51, 0.55), change), unit="%") == (52, 3, [])


def test_distant_cells_cost_nothing(write):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for cell in ("U", 1, 2, 6):
        book.active.append([cell])
    book.active.cell(1_000_000, 1).fill = openpyxl.styles.PatternFill("solid", fgColor="FF0000")
    book.active.cell(900_000, 16_000, "x")
    book.save(buffer)
    assert read(write, buffer.getvalue()) == (3, 3, [])


def test_a_hidden_sheet_is_read_only_by_its_name(write):
    def hidden(book, sheet):
        sheet.hide()
        book.add_worksheet("New").write_column(0, 0, ["Volt", 7, 8])

    assert read(write, xlsx(hidden)) == REFUSED
    assert read(write, xlsx(hidden), more=", sheet: R&D") == (3, 3, [])
    assert read(write, xlsx(lambda book, sheet: (hidden(book, sheet), book.worksheets()[2].write(0, 0, "U")))) == (
        7.5,
        2,
        [],
    )


@pytest.mark.parametrize("style", ["dd.mm.yyyy", "m/d/yy h:mm", 14])
def test_dates_of_a_workbook(write, style):
    days = [datetime(2026, 3, 1, 9), datetime(2026, 3, 2, 9), datetime(2026, 3, 1, 10)]
    content = xlsx(lambda book, sheet: sheet.write_column(1, 1, days, book.add_format({"num_format": style})))
    assert read(write, content, more=", where: {2: 2026-03-01}") == (3.5, 2, [])


@pytest.mark.parametrize("ending", ["ods", "xlsx"])
def test_formats_that_libreoffice_has_saved(write, tmp_path, ending):
    require_program("soffice")

    def fill(book, sheet):
        sheet.write(1, 0, 1000, book.add_format({"num_format": '0.00," kV";[Red]-0.00," kV"'}))
        sheet.write_column(2, 0, [2e6, 6e6], book.add_format({"num_format": '0" mV"'}))
        old = book.add_worksheet("Old")
        old.write_column(0, 0, ["U", 8, 9])
        old.hide()

    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(
        ["soffice", profile, "--convert-to", ending, "--outdir", "out", write("b.xlsx", xlsx(fill))], check=True
    )
    assert read(write, (tmp_path / f"out/b.{ending}").read_bytes()) == (pytest.approx(3000), 3, [])


def test_dates_that_count_from_1904():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"date_1904": True, "default_date_format": "yyyy-mm-dd"}) as book:
        book.add_worksheet().write_row(0, 0, [datetime(2026, 3, 1), datetime(2026, 3, 1, 9, 30)])
    assert Workbook(buffer.getvalue(), "b").grids(None)[0].head == [["2026-03-01", "2026-03-01 09:30:00"]]


def test_a_heading_in_runs_with_its_phonetic_spelling(write):
    runs = "<r><t>U (</t></r><r><t>mV)</t></r><rPh><t>(A)</t></rPh>"
    content = rewritten(xlsx(lambda book, sheet: None), lambda xml: xml.replace("<t>U</t>", runs))
    assert read(write, content) == (pytest.approx(0.003), 3, [])


def test_an_ods_with_repeated_cells_and_the_format_of_a_column():
    styles = '<number:number-style style:name="N1"><number:number/><number:text>mV</number:text></number:number-style>'
    styles += '<style:style style:name="ce1" style:data-style-name="N1"/>'
    columns = '<table:table-column table:number-columns-repeated="2"/>'
    columns += '<table:table-column table:default-cell-style-name="ce1"/>'
    cells = ['<table:table-cell table:number-columns-repeated="2"/>' + number(1)]
    cells += [number(5).replace("/>", ' table:number-columns-repeated="3"/>')]
    content = ods(cells, [f"{columns}<table:table-row>", "<table:table-row>"], styles)
    assert Workbook(content, "b").grids(None)[0].head == [["", "", "1 mV"], ["5", "5", "5 mV"]]
