import csv
import io
import os
import subprocess
import sys
from xml.etree import ElementTree

import openpyxl
import pytest
from support import BUDGETS, CUBIC_IN_YEARS, budget, example, require_program, run, run_json

from ucalc.report.formats.registry import FORMATS

NASTY = r"=1+1 <script>alert(1)</script> a|b \input{x} #h $m$ [bold]b[/bold] *e* & 100% " + '"q" \x1b[31m \u202e'
QUOTED = '"' + NASTY.encode("unicode_escape").decode().replace('"', r"\"") + '"'
HOSTILE = budget(
    "δy = μ_1/sqrt(2) + 1e-7",
    f"title: {QUOTED}\ndescription: {QUOTED}\nmetadata: {{{QUOTED}: {QUOTED}}}\npoints: [{{label: {QUOTED}}}, {{}}]",
    μ_1=f"value: 1, standard: 0.1, description: {QUOTED}",
)
SI = "{https://ptb.de/si}"


def rendered(write, format, text=HOSTILE):
    done = run("eval", write("b.yaml", text), "-f", format)
    assert done.exit_code == 0
    return done.stdout_bytes


@pytest.mark.parametrize("format", [name for name, each in FORMATS.items() if not each.binary])
def test_no_control_character_gets_through(write, format):
    text = rendered(write, format).decode()
    assert ("\x1b" in text, "\u202e" in text, "alert(1)" in text) == (False, False, True)


def test_users_text_is_no_markup(write):
    assert "[bold]b[/bold]" in rendered(write, "table").decode()
    assert b"<script" not in rendered(write, "html") + rendered(write, "markdown")
    assert r"a\|b \\input{x} \#h \$m\$ \[bold\]" in rendered(write, "markdown").decode()
    assert rb"\input" not in rendered(write, "latex")
    for format in ("junit", "dsi"):
        assert "<script>" in "".join(
            str(each.attrib) + (each.text or "") for each in ElementTree.fromstring(rendered(write, format)).iter()
        )
    assert next(csv.DictReader(io.StringIO(rendered(write, "csv").decode())))["title"].startswith("'=1+1")
    book = openpyxl.load_workbook(io.BytesIO(rendered(write, "xlsx")))
    assert {cell.data_type for sheet in book for line in sheet for cell in line if "alert" in str(cell.value)} == {"s"}


@pytest.mark.parametrize("format", FORMATS)
def test_the_same_input_gives_the_same_bytes(write, format):
    assert rendered(write, format, example("ea-s2-weight")) == rendered(write, format, example("ea-s2-weight"))


@pytest.mark.parametrize("format", ["table", "json", "csv", "markdown", "latex", "html", "pdf", "xlsx", "junit"])
def test_every_command_writes_every_format(format):
    for arguments in (
        ["eval", BUDGETS / "key-comparison.yaml", BUDGETS / "gum-h3-thermometer.yaml", BUDGETS / "absent.yaml"],
        ["diff", BUDGETS / "grabe-rectangle.yaml", "-m", "gum", "-m", "eisenhart"],
        ["simulate", BUDGETS / "grabe-rectangle.yaml", "--runs", 100],
        ["sweep", BUDGETS / "calibrator-range.yaml", "--vary", "V=1..10", "--log"],
        ["region", BUDGETS / "gum-h2-impedance.yaml", "R", "X"],
    ):
        done = run(*arguments, "-f", format)
        assert done.exit_code == (2 if arguments[0] == "eval" else 0), done.stderr
        assert len(done.stdout_bytes) > 100


def test_csv_has_the_figures_of_the_json():
    path = BUDGETS / "ea-s3-resistor.yaml"
    *rows, last = csv.DictReader(io.StringIO(run("eval", path, "-f", "csv").stdout))
    result = run_json("eval", path)["budgets"][0]["results"][0]
    assert [float(each["contribution"]) for each in rows] == [each["contribution"] for each in result["rows"]]
    assert (last["kind"], float(last["expanded_uncertainty"])) == ("result", result["expanded_uncertainty"])


@pytest.mark.parametrize(
    ("unit", "name", "value"),
    [
        ("mg/L", r"\milli\gram\litre\tothe{-1}", "10.00"), ("kg", r"\kilogram", "10.00"),
        ("°C", r"\degreecelsius", "10.00"),
        ("kNm", r"\kilo\newton\metre", "10.00"), ("", r"\one", "10.00"), ("psi", r"\pascal", "68900"),
    ],
)  # fmt: skip
def test_dsi(write, unit, name, value):
    real = ElementTree.fromstring(rendered(write, "dsi", budget("y = x", x=f"value: 10 {unit}, standard: 0.1")))
    assert (real.tag, real.findtext(f"{SI}unit"), real.findtext(f"{SI}value")) == (f"{SI}real", name, value)
    expanded = real.find(f"{SI}measurementUncertaintyUnivariate/{SI}expandedMU")
    assert [each.text for each in expanded][1:] == ["2", "0.9545", "normal"]


def test_junit_counts_failures_and_errors(write):
    write(
        "a.yaml",
        budget("[y = x, z = x]", "outputs: {y: {require: {max_expanded: 1}}, z: {}}", x="value: 1, standard: 1"),
    )
    root = ElementTree.fromstring(run("eval", "a.yaml", write("b.yaml", "model: ["), "-f", "junit").stdout_bytes)
    assert [root.get(key) for key in ("tests", "failures", "errors")] == ["3", "1", "1"]


def test_without_the_extra_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "xlsxwriter", None)
    monkeypatch.delitem(sys.modules, "ucalc.report.formats.xlsx.book", raising=False)
    done = run("eval", BUDGETS / "ea-s2-weight.yaml", "-f", "xlsx")
    assert (done.exit_code, ".[reports]" in done.stderr) == (2, True)


def test_the_html_opens_in_a_browser(write, tmp_path):
    require_program("chromium")
    write("report.html", rendered(write, "html"))
    flags = (
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
        "--disable-component-update --disable-sync"
    )
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    arguments = [
        *flags.split(),
        *as_root,
        f"--user-data-dir={tmp_path / 'profile'}",
        "--dump-dom",
        (tmp_path / "report.html").as_uri(),
    ]
    page = subprocess.run(["chromium", *arguments], capture_output=True, encoding="utf-8", timeout=60).stdout
    assert all(
        each in page
        for each in ("<msqrt>", "<i>δy</i>&nbsp;=&nbsp;0.71 ± 0.14", "&lt;script&gt;", "data:image/svg+xml")
    )
    assert "<script" not in page


def test_the_pdf_holds_the_text_as_text(write):
    require_program("pdftotext")
    text = subprocess.run(
        ["pdftotext", write("r.pdf", rendered(write, "pdf")), "-"], capture_output=True, encoding="utf-8"
    ).stdout
    assert all(each in text for each in (r"\input{x} #h $m$ [bold]", "δy = 0.71 ± 0.14", "SHA-256"))


def test_the_latex_compiles(write):
    require_program("pdflatex")
    write("all.tex", run("eval", write("b.yaml", HOSTILE), BUDGETS, "--trials", 2000, "-f", "latex").stdout)
    done = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "all.tex"], capture_output=True
    )
    assert done.returncode == 0, done.stdout[-1500:]


CANCELLING = {
    "cubic": CUBIC_IN_YEARS + "  z: {value: 0, standard: 0}",
    "lent": CUBIC_IN_YEARS + "  z: {value: 0, pooled_sd: f, n: 3}",
    "stated": CUBIC_IN_YEARS + "  z: {value: 0, standard: 0.01}\ncorrelations: [{between: [z, B0], r: 1e-10}]",
    "together": budget(
        "y = a - b", "simultaneous: [[a, b]]", a="readings: [1, 5, 3, 9]", b="readings: [1.00000001, 5, 3.00000003, 9]"
    ),
    "full": budget(
        "y = a - b",
        "correlations: [{between: [a, b], r: 1}]",
        a="value: 0, standard: 1",
        b="value: 0, standard: 1.0000001",
    ),
}


def test_the_workbook_recalculates_to_the_same_figures(write, tmp_path):
    require_program("soffice")
    examples = ("gum-h1-end-gauge", "gum-h2-impedance", "eurachem-a5-read-back", "ea-s2-weight")
    paths = [BUDGETS / f"{name}.yaml" for name in examples]
    paths += [write(f"{name}.yaml", text) for name, text in CANCELLING.items()]
    run("eval", *paths, "-o", "book.xlsx")
    # Saving drops the values beside the formulas, so that all must be calculated.
    openpyxl.load_workbook("book.xlsx").save("bare.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out", "bare.xlsx"],
        check=True,
        capture_output=True,
    )
    results = [result for each in run_json("eval", *paths)["budgets"] for result in each["results"]]
    for sheet, result in zip(
        openpyxl.load_workbook("out/bare.xlsx", data_only=True).worksheets[1:], results, strict=True
    ):
        found = {line[0]: line[1] for line in sheet.values}
        assert found["Standard uncertainty u"] == pytest.approx(result["standard_uncertainty"], rel=1e-6, abs=0)
        assert found["Expanded uncertainty U"] == pytest.approx(result["expanded_uncertainty"], rel=1e-6, abs=0)


@pytest.mark.parametrize(("ci", "outcome"), [("true", pytest.fail.Exception), ("", pytest.skip.Exception)])
def test_a_missing_program_is_a_failure_in_ci(monkeypatch, ci, outcome):
    monkeypatch.setenv("CI", ci)
    with pytest.raises(outcome):
        require_program("a-program-that-nobody-has")
