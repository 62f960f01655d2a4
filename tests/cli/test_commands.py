import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from support import BUDGETS, budget, command, run, run_json, run_process

from ucalc.cli.main import app

GOOD = budget("y = x", x="value: 1, standard: 0.1")
FAILING = GOOD + "outputs: {y: {require: {max_expanded: 0.1}}}"
WARNING = budget("y = x", x="readings: [1, 1]")
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and pipes")


def statuses(*arguments):
    return [(Path(each["file"]).as_posix(), each["status"]) for each in run_json(*arguments)["budgets"]]


def test_a_folder_passes_over_other_yaml_but_never_a_broken_budget(write):
    others = {
        ".github/ci.yml": "model: y = x",
        "ci.yml": "stages: [a]\njob: {script: !reference [a, b]}",
        "notes.yaml": "- a\n- b",
        "action.yml": "inputs: {a: {}}\noutputs: {b: {}}\nruns: {}",
        "train.yaml": "model: resnet\nepochs: 3\nlr: 0.1",
    }
    broken = {
        "b/cut.yml": "model: [y = x",
        "b/empty.yaml": "",
        "b/typo.yaml": GOOD.replace("model", "modle").replace("inputs", "imputs"),
    }
    for name, text in (others | broken | {"a.yaml": GOOD, "c.YAML": FAILING}).items():
        write(f"lab/{name}", text)
    expected = [("lab/a.yaml", "ok"), *((f"lab/{name}", "invalid") for name in broken), ("lab/c.YAML", "failed")]
    assert statuses("eval", "lab") == expected
    assert statuses("check", "lab")[-1] == ("lab/c.YAML", "ok")


def test_a_folder_without_budgets_is_an_error(write):
    write("lab/notes.yaml", "a: 1")
    assert run("eval", "lab").exit_code == 2


@pytest.mark.parametrize(
    ("texts", "more", "status"),
    [
        ([GOOD, WARNING], [], 0), ([GOOD, WARNING], ["--strict"], 1),
        ([WARNING + "allow: [identical-readings]"], ["--strict"], 0),
        ([FAILING, GOOD], [], 1), (["model: [", FAILING], [], 2), ([GOOD], ["--k", "0"], 2),
        ([GOOD], ["-m", "nope"], 2),
        ([GOOD], ["--set", "x"], 2), ([GOOD], ["-o", "result.unknown"], 2), ([GOOD], ["--nope"], 2),
    ],
)  # fmt: skip
def test_the_highest_status_wins(write, texts, more, status):
    assert run("eval", *(write(f"{i}.yaml", text) for i, text in enumerate(texts)), *more).exit_code == status


def test_processes_do_not_change_a_batch():
    one, three = (run_process("eval", BUDGETS, "--trials", 2000, "-f", "json", "--jobs", jobs) for jobs in (1, 3))
    assert (one.returncode, one.stdout, one.stderr) == (0, three.stdout, three.stderr)


def test_standard_input():
    assert "y = 1.00 ± 0.20" in run("eval", "-", input=GOOD).stdout


@pytest.mark.parametrize("equation", ["y = x", "y = oops"])
@pytest.mark.parametrize("target", ["b.yaml", "run.csv", "./link.csv"])
def test_an_input_is_never_written_over(write, equation, target):
    write("b.yaml", text := budget(equation, x="readings: {file: run.csv}"))
    os.link(write("run.csv", "1\n2\n"), "link.csv")
    assert run("eval", "b.yaml", "-f", "json", "-o", target).exit_code == 2
    assert (Path("b.yaml").read_text(), Path("run.csv").read_text()) == (text, "1\n2\n")


def test_nor_is_a_file_that_a_broken_budget_names(write):
    write("b.yaml", "model: [\ninputs: {x: {readings: {file: run.csv}}}")
    run("eval", "b.yaml", "-f", "json", "-o", write("run.csv", "1\n2\n"))
    assert Path("run.csv").read_text() == "1\n2\n"


@pytest.mark.parametrize(("fault", "status"), [(OSError(28, "No space left on device"), 2), (KeyboardInterrupt(), 130)])
def test_a_failed_write_leaves_the_old_file(write, monkeypatch, tmp_path, fault, status):
    def fail(_):
        raise fault

    monkeypatch.setattr(os, "fsync", fail)
    assert run("eval", write("b.yaml", GOOD), "-o", write("out.md", "old")).exit_code == status
    assert (Path("out.md").read_text(), sorted(each.name for each in tmp_path.iterdir())) == (
        "old",
        ["b.yaml", "out.md"],
    )


def test_an_invalid_budget_does_not_replace_a_report(write):
    assert run("eval", write("b.yaml", "model: ["), "-o", write("out.html", "old")).exit_code == 2
    assert Path("out.html").read_text() == "old"


@posix
def test_a_closed_pipe_is_no_traceback():
    with subprocess.Popen(
        command("eval", BUDGETS / "ea-s2-weight.yaml"), stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@posix
def test_a_long_run_shows_progress_and_stops_cleanly():
    import pty

    screen, terminal = pty.openpty()
    arguments = command("eval", BUDGETS / "jcgm101-mass.yaml", "--trials", "1e9")
    process = subprocess.Popen(
        arguments,
        stdout=subprocess.DEVNULL,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    os.close(terminal)
    shown, deadline = b"", time.monotonic() + 60
    while b"/1000000000" not in shown and time.monotonic() < deadline:
        shown += os.read(screen, 4096)
    process.send_signal(signal.SIGINT)
    assert process.wait(60) == 130
    assert b"Traceback" not in os.read(screen, 65536)
    os.close(screen)


def test_the_starting_budget_is_sound_and_is_never_written_over(write):
    assert run("init", "new.yaml").exit_code == 0
    assert run_json("eval", "new.yaml")["budgets"][0]["diagnostics"] == []
    assert (run("init", write("mine.yaml", "mine")).exit_code, Path("mine.yaml").read_text()) == (2, "mine")


@pytest.mark.parametrize("path", sorted(BUDGETS.glob("*.yaml")), ids=lambda path: path.stem)
def test_every_example_comes_with_its_files_and_is_sound(write, path):
    assert run("init", "--example", path.stem).exit_code == 0
    found = run_json("eval", path.name)["budgets"][0]
    assert found["status"] == "ok"
    expected = ["nonlinear"] if "h1" in path.stem else []
    assert [each["code"] for each in found["diagnostics"] if each["level"] != "note"] == expected


@pytest.mark.parametrize("name", [each.name for each in app.registered_commands])
def test_every_help_has_an_example(name):
    assert f"  ucalc {name}" in run(name, "--help").stdout.partition("Example:")[2]


def test_shell_completion():
    environment = {"_UCALC_COMPLETE": "complete_bash", "COMP_WORDS": "ucalc eval -m mo", "COMP_CWORD": "3"}
    assert run_process(env=os.environ | environment).stdout.split() == [b"monte-carlo"]


def test_a_run_loads_only_what_it_needs():
    arguments = [sys.executable, "-X", "importtime", "-m", "ucalc"]
    version, plain = (
        subprocess.run([*arguments, *more], capture_output=True, text=True).stderr
        for more in (["--version"], ["eval", BUDGETS / "gum-h1-end-gauge.yaml"])
    )
    assert "numpy" not in version
    assert not any(
        f" {name}\n" in plain for name in ("scipy", "pint", "matplotlib", "rich.console", "ucalc.tables.table")
    )


@pytest.mark.parametrize(("method", "b"), [("gum", "value: 1, standard: 0.1"), ("grabe", "readings: [1, 3, 2, 5, 4]")])
def test_figures_beyond_the_floats_are_a_message(write, method, b):
    write("b.yaml", budget("[y = a*b, z = a]", a="readings: [1, 2, 3, 4, 1e300]", b=b))
    done = run("region", "b.yaml", "y", "z", "-m", method)
    assert (done.exit_code, "error[undefined]" in done.stderr) == (2, True)
