"""`--output` keeps certificates and the laboratory's data, unless `--force` is given."""

import shutil

import openpyxl
import pytest
from support import BUDGETS, budget, run

PLAIN = budget("y = x", x="value: 1, standard: 0.1")


@pytest.fixture
def job(write, tmp_path):
    shutil.copytree(BUDGETS, tmp_path / "budgets")
    return next((tmp_path / "budgets/certificate").glob("*job*.yaml"))


@pytest.mark.parametrize("ending", ["pdf", "html", "xml", "json", "txt"])
def test_a_certificate_is_replaced_only_by_itself_or_by_force(job, write, tmp_path, ending):
    path = tmp_path / f"issued.{ending}"
    assert [run("certificate", job, "-o", path).exit_code for _ in range(2)] == [0, 0]
    issued = path.read_bytes()
    job.write_text(job.read_text("utf-8").replace("certificate: ", "certificate: X"), "utf-8")
    for command in (["certificate", job], ["eval", write("b.yaml", PLAIN), "-f", "json"]):
        outcome = run(*command, "-o", path)
        assert (outcome.exit_code, "is a certificate" in outcome.stderr, path.read_bytes()) == (2, True, issued)
    assert (run("certificate", job, "-o", path, "--force").exit_code, path.read_bytes() != issued) == (0, True)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("log.csv", "Time;Reading\n1;2,5\n"),
        ("LOG.CSV", "Time,Reading\n".encode("utf-16")),
        ("log.txt", "Reading\n1.01\n1.02\n1.03\n"),
        ("other.yaml", PLAIN),
    ],
)
def test_data_that_ucalc_did_not_write_are_kept(write, tmp_path, name, content):
    before = (tmp_path / write(name, content)).read_bytes()
    command = ["eval", write("b.yaml", PLAIN), "-f", "csv", "-o", name]
    assert (run(*command).exit_code, (tmp_path / name).read_bytes()) == (2, before)
    assert run(*command, "--force").exit_code == 0


def test_a_workbook_is_kept_once_someone_has_saved_it(write):
    command = ["eval", write("b.yaml", PLAIN), "-o", "book.xlsx"]
    assert [run(*command, "--set", f"x={value}").exit_code for value in (1, 2)] == [0, 0]
    openpyxl.load_workbook("book.xlsx").save("book.xlsx")
    assert "a workbook that ucalc did not write" in run(*command).stderr


@pytest.mark.parametrize("ending", ["csv", "json", "html", "md", "txt", "pdf"])
@pytest.mark.parametrize("command", [["eval"], ["diff", "-m", "gum", "-m", "inc-1"], ["sweep", "--vary", "x=1..2"]])
def test_a_report_replaces_the_one_before(write, command, ending):
    paths = [write(f"{u}.yaml", PLAIN.replace("0.1", u)) for u in ("0.1", "0.2")]
    assert [run(command[0], path, *command[1:], "-o", f"report.{ending}").exit_code for path in paths] == [0, 0]


def test_force_never_replaces_a_file_that_the_budget_reads(write, tmp_path):
    write("log.csv", "x\n1\n2\n")
    outcome = run("eval", write("b.yaml", budget("y = x", x="readings: {file: log.csv}")), "-o", "log.csv", "--force")
    assert (outcome.exit_code, (tmp_path / "log.csv").read_text()) == (2, "x\n1\n2\n")
