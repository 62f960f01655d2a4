import io
import json
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PIL import Image
from support import BUDGETS, budget, require_program, run, run_json

EXAMPLE = BUDGETS / "certificate"
NAMES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
ENTRIES = {
    "certificate": "C-1",
    "issued": "2026-04-14",
    "performed": "2026-04-12",
    "laboratory": "{name: Lab, address: Here, country: DE}",
    "customer": "{name: Works, address: There}",
    "item": "{name: Meter, serial: '0042'}",
    "procedure": "Comparison",
    "conditions": "{Temperature: 23 °C}",
    "traceability": "By a standard",
    "authorised_by": "Head",
    "results": "[{budget: b.yaml}]",
}
PLAIN = budget(
    "y = x", "outputs: {y: {tolerance: {half_width: 1 V}}}", x="value: 0.5 V, standard: 0.1, description: Secret"
)


@pytest.fixture
def job(write):
    def written(text=PLAIN, **changed):
        write("b.yaml", text)
        return write(
            "job.yaml", "".join(f"{key}: {value}\n" for key, value in (ENTRIES | changed).items() if value is not None)
        )

    return written


def said(done):
    return " ".join(done.stderr.split())


def pdf_pages(path):
    require_program("pdftotext")
    text = subprocess.run(["pdftotext", path, "-"], capture_output=True, encoding="utf-8").stdout
    return [" ".join(page.split()) for page in text.split("\f")[:-1]]


def digital(path):
    return ElementTree.fromstring(run("certificate", path, "-f", "dcc").stdout_bytes)


def test_the_digital_certificate_has_the_figures_of_the_json(job, monkeypatch):
    names = ("ea-s2-weight", "gum-h2-impedance", "multimeter-points")
    paths = [BUDGETS / f"{name}.yaml" for name in names]
    monkeypatch.setenv("UCALC_ROOT", str(BUDGETS))
    root = digital(job(results=json.dumps(list(map(str, paths)))))
    results = [result for each in run_json("eval", *paths)["budgets"] for result in each["results"]]
    assert len(results) == 9
    for element, result in zip(root.iterfind(".//dcc:result", NAMES), results, strict=True):
        value, expanded, k, p = (
            element.findtext(f".//si:{tag}", namespaces=NAMES)
            for tag in ("value", "valueExpandedMU", "coverageFactor", "coverageProbability")
        )
        assert [value, expanded] == list(result["rounded"].values())
        assert (float(k), float(p)) == (round(result["coverage_factor"], 2), round(result["coverage_probability"], 4))
        decision = element.findtext(".//dcc:conformity", namespaces=NAMES)
        assert decision == (result["conformity"] and result["conformity"]["decision"].replace(" p", "P"))


def test_as_found_and_as_left_each_have_their_own_points():
    found, left = run_json("certificate", EXAMPLE / "job.yaml")["budgets"]
    # The means of the last three readings in each file, less 10 V.
    assert [each["results"][-1]["estimate"] for each in (found, left)] == pytest.approx([0.45, 0.03])
    states = digital(EXAMPLE / "job.yaml").iterfind(".//dcc:status", NAMES)
    assert [each.text for each in states] == ["beforeAdjustment", "afterAdjustment"]


def test_set_points_and_outputs_in_the_job(job):
    text = budget("[y = x, z = 2*x]", x="value: 1, standard: 0.1")
    path = job(
        text, results="[{budget: b.yaml, set: {x: 3}, outputs: z, state: as left}, {budget: b.yaml, points: [{x: 5}]}]"
    )
    shown = run("certificate", path).stdout
    assert "Results, as left" in shown and "z = 6.00 ± 0.40" in shown and "y = 3" not in shown
    assert [each.text for each in digital(path).iterfind(".//si:value", NAMES)] == ["6.00", "5.00", "5", "10.00", "5"]


def test_a_table_of_points_is_laid_out_like_the_budgets_own(job, write, tmp_path):
    (tmp_path / "lib").mkdir()
    write("lib/m.yaml", budget("y = x", "points: {file: own.csv, columns: {x: Reading}}", x="unit: V, standard: 0.1"))
    write("run.csv", "Time,Reading\n1,7.0\n")
    found = run_json("certificate", job(results="[{budget: lib/m.yaml, points: run.csv}]"))
    assert found["budgets"][0]["results"][0]["estimate"] == 7


@pytest.mark.parametrize("ending", ["pdf", "html", "xml"])
def test_the_same_inputs_give_the_same_bytes_in_any_folder(write, tmp_path, ending):
    shutil.copytree(EXAMPLE, tmp_path / "copy")
    run("certificate", EXAMPLE / "job.yaml", "-o", f"a.{ending}")
    run("certificate", "copy/job.yaml", "-o", f"b.{ending}")
    assert Path(f"a.{ending}").read_bytes() == Path(f"b.{ending}").read_bytes()


def test_the_budgets_follow_only_with_detail(job):
    run("certificate", job(), "-o", "a.pdf")
    run("certificate", "job.yaml", "-o", "b.pdf", "--detail")
    (short,), long = pdf_pages("a.pdf"), pdf_pages("b.pdf")
    assert "y = (0.50 ± 0.20) V" in short and "pass" in short and "0042" in short
    assert [word for word in ("Secret", "Sensitivity", "ccredit", "17025") if word in short] == []
    assert "Secret" in long[1] and ["End of the certificate" in page for page in long] == [False, True]
    assert all(
        f"Calibration certificate C-1, Lab; serial number 0042 Page {number} of 2" in page
        for number, page in enumerate(long, 1)
    )


@pytest.mark.parametrize("key", ENTRIES)
def test_a_missing_or_empty_entry_is_named(job, key):
    done = run("check", job(**{key: None}))
    assert done.exit_code == 2 and f"`{key}` is missing" in said(done)
    assert run("certificate", job(**{key: ""})).exit_code == 2


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"issued": "04/05/2026"}, "not clearly a date"),
        ({"issued": "2026-02-30"}, "there is no day"),
        ({"issued": "2026-04-11"}, "before the work was done"),
        ({"received": "2026-04-13"}, "after the work began"),
        ({"performed": "[2026-04-12, 2026-04-10]"}, "first and the last day"),
        ({"replaces": "C-1"}, "replaces itself"),
        ({"item": "{name: Meter}"}, "`serial` is missing"),
        ({"customer": "{name: Works}"}, "`address` is missing"),
        ({"laboratory": "Our lab"}, "needs an address"),
        ({"laboratory": "lab.yaml"}, "does not exist"),
        ({"authorized_by": "Head"}, "did you mean `authorised_by`"),
        ({"results": "[{budget: c.yaml}]"}, "does not exist"),
        ({"results": "[{budget: job.yaml}]"}, "not a budget"),
        ({"results": "[{budget: b.yaml, outputs: q}]"}, "is not an output"),
        ({"results": "[{budget: b.yaml, title: As found, state: as left}]"}, "says otherwise"),
        ({"procedure": "Method #4 of 5"}, "starts a comment"),
        ({"item": "{name: Meter, serial: null}"}, "is empty"),
        ({"performed": "0226-04-12"}, "not clearly a date"),
        ({"certificate": "C" * 51}, "more than 50"),
        (
            {"text": PLAIN + "points: [{x: 1}]", "results": "[{budget: b.yaml, points: [{x.standard: 1}]}]"},
            "these do not",
        ),
        ({"text": "rows: {a: {standard: 1 V}}"}, "no value to certify"),
    ],
)
def test_refusals(job, changed, words):
    done = run("certificate", job(**changed), "-o", "c.html")
    assert (done.exit_code, Path("c.html").exists()) == (2, False) and words in said(done)
    assert words in said(run("check", "job.yaml"))


@pytest.mark.parametrize("ending", ["pdf", "xml", "json"])
@pytest.mark.parametrize(
    ("text", "flags", "status"),
    [
        (PLAIN.replace("}}}", "}, require: {max_expanded: 0.1 V}}}"), [], 1),
        (PLAIN.replace("y = x", "y = q"), [], 2),
        (PLAIN.replace("inputs:", "inputs:\n  t: {value: 1, standard: 1}"), [], 2),
        (PLAIN.replace("y = x", "y = x*t").replace("inputs:", "inputs:\n  t: {readings: [1, 1]}"), ["--strict"], 1),
    ],
)
def test_nothing_is_written_unless_all_is_in_order(job, write, ending, text, flags, status):
    write("good.yaml", PLAIN)
    done = run("certificate", job(text, results="[good.yaml, b.yaml]"), "-o", write(f"c.{ending}", "old"), *flags)
    assert (done.exit_code, Path(f"c.{ending}").read_text()) == (status, "old") and "from an earlier run" in said(done)


def test_no_input_is_written_over(job):
    for name in ("job.yaml", "b.yaml"):
        assert "one of the inputs" in said(run("certificate", job(), "-f", "html", "-o", name))


def test_the_xml_needs_a_country_and_the_pdf_does_not(job):
    job(laboratory="{name: Lab, address: Here}")
    assert "`country`" in said(run("certificate", "job.yaml", "-o", "c.xml")) and not Path("c.xml").exists()
    assert run("certificate", "job.yaml", "-o", "c.html").exit_code == 0


NASTY = r'</style><script>a()</script> #read("b.yaml") $x_1$ \n */ ]]> &amp; rho_w -1e-6'


def test_users_text_stays_text(job):
    text = json.dumps(NASTY)
    party = f"{{name: {text}, address: [{text}], country: DE}}"
    plain = dict.fromkeys(("procedure", "traceability", "authorised_by", "remarks", "place"), text)
    results = f"[{{budget: b.yaml, title: {text}, points: [{{label: {text}}}, {{}}]}}]"
    plain["certificate"] = json.dumps(NASTY[:50])
    job(laboratory=party, customer=party, conditions=f"{{{text}: {text}}}", results=results, **plain)
    html = run("certificate", "job.yaml", "-f", "html").stdout
    assert "<script" not in html and html.count("</style>") == 1 and html.count("&amp;amp; rho_w -1e-6") > 12
    assert sum(each.text == NASTY for each in digital("job.yaml").iter()) == 12
    run("certificate", "job.yaml", "-o", "c.pdf")
    assert " ".join(pdf_pages("c.pdf")).count('#read("b.yaml")') > 12


def png():
    buffer = io.BytesIO()
    Image.new("RGB", (300, 20), "red").save(buffer, "png")
    return buffer.getvalue()


SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">{}</svg>'


@pytest.mark.parametrize(
    ("logo", "words"),
    [
        (png(), ""),
        (SVG.format('<rect width="9" height="9" fill="url(#a)"/>'), ""),
        (png()[:50], "is damaged"),
        ("a secret", "is not a PNG"),
        (SVG.format('<image href="b.png"/>'), "refers to another file"),
        (SVG.format("<style>@import 'b.css';</style>"), "refers to another file"),
        (SVG.format("<script/>"), "contains a script"),
        ('<!DOCTYPE svg [<!ENTITY a SYSTEM "b.yaml">]>' + SVG.format("&a;"), "is not a plain"),
    ],
    ids=range(8),
)
def test_a_logo_is_one_picture(job, write, logo, words):
    write("logo.png", logo)
    done = run("certificate", job(laboratory="{name: Lab, address: Here, logo: logo.png}"), "-o", "c.pdf")
    assert (done.exit_code, words in said(done)) == (2 if words else 0, True)


@pytest.mark.parametrize("flags", [["--certificate"], ["--example", "certificate"]])
def test_init_starts_one_that_works(write, flags):
    assert "Next: ucalc certificate job.yaml" in run("init", *flags, "job.yaml").stderr
    assert [run(*each).exit_code for each in (["check", "job.yaml"], ["certificate", "job.yaml"], ["eval", "."])] == [
        0,
        0,
        0,
    ]


def test_eval_ignores_a_job_in_a_folder_and_check_does_not(job, write):
    job(issued="[", results="[{budget: b.yaml, set: {x.standard: 1}, title: U = 2}]")
    write("tls.yaml", "certificate: a.pem\nkey: b.pem\n")
    assert [each["file"] for each in run_json("eval", ".")["budgets"]] == ["b.yaml"]
    assert [(each["file"], each["status"]) for each in run_json("check", ".")["budgets"]] == [
        ("b.yaml", "ok"),
        ("job.yaml", "invalid"),
    ]
    assert "`ucalc certificate`" in said(run("eval", job())) and "is a budget" in said(run("certificate", "b.yaml"))


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"procedure": "TODO"}, "`procedure`: an entry is still TODO"),
        ({"issued": "2062-04-14"}, "more than a year"),
        ({"conditions": "{Temperature: 23}"}, "has no unit"),
        (
            {"results": "[{budget: b.yaml, title: As found}, {budget: b.yaml, title: As left}]"},
            "exactly the same inputs",
        ),
    ],
)
def test_a_slip_is_a_warning_that_fails_strict(job, changed, words):
    plain, strict = run("certificate", job(**changed)), run("certificate", "job.yaml", "--strict")
    assert (plain.exit_code, strict.exit_code, strict.stdout) == (0, 1, "") and words in said(plain)


def test_what_is_no_slip(job, write):
    write("c.yaml", "name: Works\naddress: There  #the old one\n")
    results = "[{budget: b.yaml, points: [{x: 1}]}, {budget: b.yaml, points: [{x: 0.2}], title: No as-left data here}]"
    done = run(
        "certificate", job(results=results, customer="c.yaml", conditions="{T in °C: 23}"), "-f", "dcc", "--strict"
    )
    assert (done.exit_code, done.stderr, "Adjustment" in done.stdout) == (0, "", False)


def test_no_uncertainty_and_no_glyph_are_refused(job):
    assert "cannot be certified" in said(run("certificate", job(PLAIN.replace("0.1", "0"))))
    done = run("certificate", job(procedure="\U00030edd"), "-o", "c.pdf")
    assert (done.exit_code, Path("c.pdf").exists()) == (2, False) and "error[missing-glyph]" in done.stderr


def test_results_say_where_they_hold(job):
    text = budget("y = x + t", "constants: {t: 20 V}", x="value: 1 V, standard: 0.1")
    shown = run(
        "certificate", job(text, results="[{budget: b.yaml, set: {t: 25.0}}, {budget: b.yaml, points: [{x: 7.70}]}]")
    )
    assert "For t = 25.0 V." in shown.stdout and "7.70 V" in shown.stdout


def test_limits_and_columns_go_to_the_si_with_their_result(job):
    more = "outputs: {y: {unit: in, tolerance: {half_width: 2 in}}}\ncolumns: [x]"
    root = digital(job(budget("y = x", more, x="value: 1 in, standard: 0.1")))
    assert [each.text for each in root.iterfind(".//si:value", NAMES)] == ["0.0254", "-0.0508", "0.0508", "0.0254"]
    assert {each.text for each in root.iterfind(".//si:unit", NAMES)} == {r"\metre"}


def test_the_hash_follows_the_job_and_its_budgets(job):
    changes = [{}, {"procedure": "Another"}, {"text": PLAIN + "# A comment"}]
    assert len({run_json("certificate", job(**each))["certificate"]["sha256"] for each in changes}) == 3


@pytest.mark.parametrize("points", ["", "points: [{label: a, x: 0.1}, {label: b, x: 0.2}]"])
@pytest.mark.parametrize("format", ["table", "dcc"])
def test_a_guard_band_for_a_risk_comes_with_its_limits_and_its_population(job, points, format):
    tolerance = "upper: 2, rule: guarded, guard: {false_accept: 0.1 %}, "
    tolerance += "population: {value: 1, standard: 0.5, distribution: gamma}"
    text = budget("y = x", f"outputs: {{y: {{tolerance: {{{tolerance}}}}}}}\n{points}", x="value: 1, standard: 0.25")
    shown = " ".join(run("certificate", job(text), "-f", format).stdout.split())
    assert "keeps the risk of a false accept within 0.1 %" in shown
    assert "a gamma population of items, of which 95.8 % are in tolerance" in shown
    assert "1.671" in shown  # JCGM 106, 9.5.4
    assert "false reject" not in shown.lower()


@pytest.mark.parametrize("points", ["", "points: [{label: a, x: 0.1}, {label: b, x: 9}]"])
@pytest.mark.parametrize("format", ["table", "dcc"])
def test_a_certificate_says_what_is_not_detected(job, points, format):
    text = budget("y = x", f"outputs: {{y: {{detection: {{gross: x}}}}}}\n{points}", x="value: 0.1, standard: 1")
    shown = " ".join(run("certificate", job(text), "-f", format).stdout.split())
    assert "not detected" in shown and "1.64" in shown and "3.29" in shown


BLIND = budget("y = a*b + c", a="value: 0, standard: 1", b="value: 0, standard: 1", c="value: 1, standard: 0.1")


@pytest.mark.parametrize(("more", "u"), [("", 1.01**0.5), ("allow: [nonlinear]", 0.1)])
def test_a_certificate_has_the_right_u_or_the_one_that_is_allowed(job, more, u):
    (found,) = run_json("certificate", job(BLIND + more))["budgets"][0]["results"]
    assert found["standard_uncertainty"] == pytest.approx(u)


@pytest.mark.parametrize("more", ["method: gum", "method: inc-1", "outputs: {y: {require: {validated: true}}}"])
def test_first_order_that_misses_u_is_not_certified(job, tmp_path, more):
    path = job(BLIND + more)
    done = run("certificate", path, "-o", "c.pdf")
    assert (done.exit_code, "error[nonlinear]" in said(done), (tmp_path / "c.pdf").exists()) == (2, True, False)
    assert "nonlinear" in [each["code"] for each in run_json("certificate", path)["certificate"]["diagnostics"]]


def test_a_refused_figure_is_not_certified(job, tmp_path):
    text = budget("y = 100*x", "outputs: {y: {unit: '%'}}", x="value: 0.003, standard: 0.0001")
    assert (run("certificate", job(text), "-o", "c.xml").exit_code, (tmp_path / "c.xml").exists()) == (2, False)


def test_the_points_of_a_job_reach_its_fit(job, write):
    write("old.csv", "F,X\n1,1\n2,2.1\n")
    write("new.csv", "F,X\n1,2\n2,4.5\n")
    fit = "{x: {file: old.csv, column: F}, y: {file: old.csv, column: X}, function: b*x, parameters: [b]}"
    text = budget(
        "y = X - f(F)",
        f"constants: {{F: 1}}\nfits: {{f: {fit}}}\npoints: {{file: old.csv}}",
        X="value: 1, standard: 0.1",
    )
    expected = pytest.approx([2 - 11 / 5, 4.5 - 22 / 5])
    path = job(text, results="[{budget: b.yaml, points: {file: new.csv}}]")
    for command in (["certificate", path], ["eval", "b.yaml", "--points", "new.csv"]):
        assert [each["estimate"] for each in run_json(*command)["budgets"][0]["results"]] == expected


def test_a_job_reads_no_budget_outside_its_root(job, write, tmp_path, monkeypatch):
    write("lab/jobs/job.yaml", (tmp_path / job(results="[{budget: ../../b.yaml}]")).read_text("utf-8"))
    monkeypatch.chdir("lab/jobs")
    assert "lies outside" in said(run("certificate", "job.yaml"))
    assert run("certificate", "job.yaml", "--root", tmp_path).exit_code == 0
