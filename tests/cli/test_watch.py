import json
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from support import budget, command, run

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it is ended by SIGINT")


def with_u(standard):
    return budget("y = x", x=f"value: 1 V, standard: {standard} mV")


@pytest.fixture
def watching():
    """Starts the command, and gives a function for what it prints up to its next wait."""
    started = []

    def start(*arguments):
        process = subprocess.Popen(
            command("eval", *arguments, "--watch"),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            env=os.environ | {"COLUMNS": "100", "PYTHONIOENCODING": "utf-8"},
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
        )
        guard = threading.Timer(60, process.kill)  # So that a missed save fails, and does not hang.
        guard.start()
        started.append((process, guard))

        def printed():
            lines = []
            for line in process.stdout:
                lines.append(line)
                if "Ctrl+C stops" in line:
                    return "".join(lines)
            pytest.fail(f"the watch ended after {lines}")

        return printed

    yield start
    for process, guard in started:
        process.send_signal(signal.SIGINT)
        rest = process.communicate()[0]
        guard.cancel()
        assert (process.returncode, "Traceback" in rest) == (130, False)


def test_it_shows_how_u_moved_since_the_last_valid_file(write, watching):
    write("b.yaml", with_u(2))
    printed = watching("b.yaml")
    assert "y = (1.0000 ± 0.0040) V" in printed()
    write("b.yaml", with_u(3))
    again = printed()
    assert "y = (1.0000 ± 0.0060) V" in again
    assert "U(y) rose by 50 %, from 4.00 mV to 6.00 mV." in again
    write("b.yaml", "model: [")
    assert "error[syntax]" in printed()
    Path("b.yaml").unlink()
    assert "does not exist" in printed()
    write("b.yaml", with_u(1.5))
    assert "U(y) fell by 50 %, from 6.00 mV to 3.00 mV." in printed()


def test_atomic_saves(write, watching):
    """The new file has the size and the time of the old one, and then the old one is moved away first."""
    write("b.yaml", with_u(2))
    printed = watching("b.yaml")
    printed()
    write("new", with_u(4))
    os.utime("new", ns=(0, Path("b.yaml").stat().st_mtime_ns))
    Path("new").replace("b.yaml")
    assert "rose by 100 %" in printed()
    Path("b.yaml").rename("b.yaml~")
    threading.Timer(0.2, write, ("b.yaml", with_u(5))).start()
    again = printed()
    assert "rose by 25 %" in again
    assert "error" not in again


def test_it_follows_the_files_that_the_budget_reads(write, watching):
    write("b.yaml", budget("y = x", x="from: inner.yaml"))
    write("inner.yaml", budget("z = r", r="readings: {file: r.csv}") + "\n")
    printed = watching("b.yaml", "--k", "2", "-o", "out.json")
    assert "`r.csv` does not exist" in printed()
    write("r.csv", "1\n3\n")
    assert "`r.csv` changed" in printed()
    write("r.csv", "1\n4\n")
    assert "U(y) rose by 50 %, from 2.00 to 3.00." in printed()
    assert (
        json.loads(Path("out.json").read_text())["budgets"][0]["results"][0]["rounded"]["expanded_uncertainty"] == "3.0"
    )


def test_it_says_whether_the_output_file_is_up_to_date(write, watching):
    write("b.yaml", with_u(2))
    printed = watching("b.yaml", "-o", "r.md")
    assert printed().split("\n")[1:4] == ["U(y) is 4.00 mV.", "", "`r.md` is written."]
    write("b.yaml", "model: [")
    assert "`r.md` is NOT written" in printed()


def test_a_folder_gains_a_budget(write, watching):
    write("lab/a.yaml", with_u(2))
    printed = watching("lab")
    printed()
    write("lab/b.yaml", with_u(3))
    again = printed()
    assert "y = (1.0000 ± 0.0060) V" in again
    assert "U(y) in lab/a.yaml is still 4.00 mV." in again


def test_standard_input_cannot_be_watched():
    done = run("eval", "-", "--watch")
    assert done.exit_code == 2
    assert "standard input cannot be watched" in done.stderr
