import os
import subprocess
from pathlib import Path

import pytest
from support import budget, command, run, run_process

BUDGET = budget("y = x", x="value: 1 µV, standard: 0.1")
needs_devices = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs the devices of Linux")


def test_a_csv_file_has_a_byte_order_mark_and_standard_output_has_none(write, tmp_path):
    printed = run("eval", write("b.yaml", BUDGET), "-f", "csv").stdout
    run("eval", "b.yaml", "-o", "b.csv")
    assert printed.startswith("file,")
    assert (tmp_path / "b.csv").read_bytes() == b"\xef\xbb\xbf" + printed.encode()


def test_a_read_only_file_is_not_replaced(write, tmp_path):
    signed = tmp_path / write("signed.txt", "signed")
    signed.chmod(0o444)
    done = run("eval", write("b.yaml", BUDGET), "-o", "signed.txt")
    assert (done.exit_code, "read-only" in done.stderr, signed.read_text()) == (2, True, "signed")


@needs_devices
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1"])
def test_a_log_behind_standard_output_is_kept(write, tmp_path, name):
    log = tmp_path / write("log", "earlier\n")
    with log.open("ab") as stream:
        subprocess.run(command("eval", write("b.yaml", BUDGET), "-o", name), stdout=stream, check=True)
    assert log.read_bytes().startswith(b"earlier\nb.yaml")


@needs_devices
@pytest.mark.parametrize("arguments", [["eval", "--help"], ["--version"]])
def test_help_on_a_full_disk(arguments):
    with Path("/dev/full").open("wb") as full:
        done = subprocess.run(command(*arguments), stdout=full, stderr=subprocess.PIPE, check=False)
    assert (done.returncode, done.stderr.splitlines()[0][:13]) == (2, b"error[output]")


def test_the_backend_of_a_notebook_plays_no_part(write):
    done = run_process("eval", write("b.yaml", BUDGET), "-o", "b.html", env=os.environ | {"MPLBACKEND": "no such"})
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.parametrize("is_absolute", [False, True])
def test_an_annotation_names_its_file_from_the_workspace(write, tmp_path, monkeypatch, is_absolute):
    write("lab/dc/b.yaml", "model: y = x\n")
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    monkeypatch.setenv("GITHUB_WORKSPACE", str(tmp_path))
    monkeypatch.chdir("lab")
    done = run("eval", tmp_path / "lab/dc/b.yaml" if is_absolute else "dc/b.yaml")
    assert "::error file=lab/dc/b.yaml,line=1," in done.stderr
