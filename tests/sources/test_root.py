"""A budget reads files under its root alone."""

import os
import subprocess

import pytest
from support import budget, require_program, run

import ucalc

SECRET = "x\n1.25\n1.75\n"


def reading(file):
    return budget("y = x", x=f"readings: {{file: '{file}', column: x}}")


@pytest.fixture
def lab(write, tmp_path, monkeypatch):
    """The working folder is `lab/budgets`, so the root is `lab`."""
    write("secret.csv", SECRET)
    write("secret.yaml", budget("y = x", x="value: 1.5, standard: 0.25"))
    write("lab/data/own.csv", SECRET)
    write("lab/budgets/b.yaml", "")
    monkeypatch.chdir(tmp_path / "lab/budgets")
    monkeypatch.delenv("UCALC_ROOT", raising=False)

    def evaluate(text, *arguments):
        write("lab/budgets/b.yaml", text)
        return run("eval", "b.yaml", *arguments)

    return evaluate


OUTSIDE = {
    "readings": reading("../../secret.csv"),
    "from": budget("y = x", x="from: ../../secret.yaml"),
    "points": budget("y = x", "points: {file: ../../secret.csv}", x="value: 1, standard: 0.1"),
    "series": budget("y = x*mean(s)", "constants: {s: {file: ../../secret.csv}}", x="value: 1, standard: 0.1"),
}


@pytest.mark.parametrize("text", OUTSIDE.values(), ids=OUTSIDE)
def test_a_file_outside_is_read_only_under_a_wider_root(lab, tmp_path, monkeypatch, text):
    outcome = lab(text)
    assert (outcome.exit_code, "lies outside" in outcome.stderr, "1.25" in outcome.output) == (2, True, False)
    assert lab(text, "--root", tmp_path).exit_code == 0
    assert ucalc.evaluate(ucalc.load("b.yaml", root=tmp_path)).results
    monkeypatch.setenv("UCALC_ROOT", str(tmp_path))
    assert lab(text).exit_code == 0


def test_a_message_does_not_tell_whether_a_file_outside_exists(lab):
    assert lab(reading("../../secret.csv")).stderr == lab(reading("../../absent.csv")).stderr.replace(
        "absent", "secret"
    )


def test_a_folder_beside_the_budgets_is_read(lab, tmp_path):
    assert lab(reading("../data/own.csv")).exit_code == 0
    assert lab(reading(tmp_path / "lab/data/own.csv")).exit_code == 0


def test_a_working_folder_above_is_the_root(lab, tmp_path, monkeypatch):
    assert lab(OUTSIDE["readings"]).exit_code == 2
    monkeypatch.chdir(tmp_path)
    assert run("eval", "lab/budgets/b.yaml").exit_code == 0


@pytest.mark.skipif(os.name == "nt", reason="links need rights there")
@pytest.mark.parametrize(("target", "name"), [("secret.csv", "link"), ("", "link/secret.csv")])
def test_a_link_does_not_lead_outside(lab, tmp_path, target, name):
    (tmp_path / "lab/budgets/link").symlink_to(tmp_path / target)
    assert "lies outside" in lab(reading(name)).stderr


@pytest.mark.skipif(os.name == "nt", reason="links need rights there")
def test_a_budget_that_is_a_link_to_outside_is_not_quoted(lab, write, tmp_path):
    write("token.txt", "password: hunter2")
    (tmp_path / "lab/budgets/linked.yaml").symlink_to(tmp_path / "token.txt")
    for path in ("linked.yaml", "."):
        outcome = run("eval", path)
        assert (outcome.exit_code, "hunter2" in outcome.output) == (2, False)


@pytest.mark.parametrize("name", [".env", ".git/config", "data/.private/x.csv"])
def test_hidden_files_are_never_read(lab, write, tmp_path, name):
    write(f"lab/{name}", SECRET)
    assert "is hidden" in lab(reading(f"../{name}"), "--root", tmp_path).stderr


def test_a_hidden_folder_on_the_named_path_is_read(write):
    write(".work/own.csv", SECRET)
    assert run("eval", write(".work/b.yaml", reading("own.csv"))).exit_code == 0


def test_in_git_the_root_is_the_work_tree(lab, write, tmp_path):
    require_program("git")
    subprocess.run(["git", "init", "-q"], check=True)
    assert "lies outside" in lab(reading("../data/own.csv")).stderr
    subprocess.run(["git", "init", "-q", tmp_path / "tree"], check=True)
    write("tree/own.csv", SECRET)
    write("tree/a/b/c/b.yaml", reading("../../../own.csv"))
    assert run("eval", tmp_path / "tree/a/b/c/b.yaml").exit_code == 0


def test_points_that_the_command_names_may_lie_anywhere(lab, tmp_path):
    assert lab(budget("y = x", x="value: 1, standard: 0.1"), "--points", tmp_path / "secret.csv").exit_code == 0


def test_a_root_must_be_a_folder(lab):
    assert "is not a folder" in lab(reading("../data/own.csv"), "--root", "nowhere").stderr
