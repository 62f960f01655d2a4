"""A run that is stopped, or that finds no room, says so and leaves nothing behind."""

import errno
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest
from support import budget, command, run

SLOW = budget("y = a*b", "method: monte-carlo", a="value: 1, standard: 0.1", b="value: 1, standard: 0.1")


def group_of(leader):
    """The living processes in the group of a process."""
    found = []
    for path in Path("/proc").glob("[0-9]*/stat"):
        try:
            state, _, group = path.read_text().rpartition(")")[2].split()[:3]
        except OSError:
            continue
        found += [path.parent.name] if int(group) == leader and state != "Z" else []
    return found


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize(
    ("name", "whole_group"),
    [("SIGTERM", False), ("SIGTERM", True), ("SIGINT", True), ("SIGHUP", True), ("SIGKILL", False)],
)
def test_a_signal_ends_the_workers_and_leaves_no_file(write, tmp_path, name, whole_group):
    paths, number = [write(f"{index}.yaml", SLOW) for index in range(40)], getattr(signal, name)
    arguments = command("eval", *paths, "--trials", "1e7", "--jobs", 2, "-o", "out.json")
    with subprocess.Popen(
        arguments,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: [signal.signal(each, signal.SIG_DFL) for each in (signal.SIGINT, signal.SIGHUP)],
    ) as process:
        wait_until(lambda: len(group_of(process.pid)) >= 3)
        (os.killpg if whole_group else os.kill)(process.pid, number)
        errors = process.communicate(timeout=60)[1]
    wait_until(lambda: not group_of(process.pid))
    assert (process.returncode, b"Traceback" in errors) == (-number if name == "SIGKILL" else 128 + number, False)
    assert name == "SIGKILL" or sorted(path.name for path in tmp_path.iterdir()) == sorted(paths)


def test_a_full_folder_for_temporary_files_is_named(write, monkeypatch):
    def full(*arguments, **more):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(tempfile, "mkdtemp", full)
    outcome = run("eval", write("b.yaml", budget("y = x", x="value: 1, standard: 0.1")), "-o", "report.pdf")
    assert (outcome.exit_code, "TMPDIR" in outcome.stderr, "fault of ucalc" in outcome.stderr) == (2, True, False)
