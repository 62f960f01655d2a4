"""Every text format against a file that a reviewer can read. These files show layout and words, and prove no number.

After a change that is meant, `UCALC_UPDATE=1 pytest tests/report/formats/test_expected.py` writes them anew.
"""

import os
import re
import shlex
from pathlib import Path

import pytest
from support import BUDGETS, reported, run

from ucalc.methods.registry import METHODS
from ucalc.report.formats.registry import FORMATS
from ucalc.version import VERSION

HERE = Path(__file__).parent
TEXT_FORMATS = {name: each.endings[0] for name, each in FORMATS.items() if not each.binary}
COMMANDS = {f"gauge{ending}": f"eval gauge.yaml --format {name}" for name, ending in TEXT_FORMATS.items()} | {
    "statements.tex": "eval statements.yaml --format latex",
    "statements.txt": "eval statements.yaml",
    "points.txt": "eval points.yaml",
    "points.csv": "eval points.yaml --format csv",
    "batch.txt": "eval gauge.yaml points.yaml schools.yaml",
    "certificate.xml": "certificate job.yaml --format dcc --detail",
    "bounds.txt": "eval schools.yaml -m grabe",
    "diff-methods.txt": "diff schools.yaml -m gum -m nbs-linear -m eisenhart",
    "diff-budgets.txt": "diff standard.yaml schools.yaml",
    "sweep.txt": "sweep standard.yaml --vary x=1..10 --steps 4 --set x.expanded=2%",
}
EXAMPLES = {
    "comparison.txt": "eval key-comparison.yaml",
    "adjustment.txt": "eval weighing-design.yaml",
    "certificate.txt": "certificate certificate/job.yaml",
    "region.txt": "region gum-h2-impedance.yaml R X",
}


def readable(text):
    """Without what differs between machines and releases: pictures, hashes, the version and the last digits."""
    text = re.sub(r"base64,[A-Za-z0-9+/=]+", "base64,PICTURE", text)
    text = re.sub(r"\b[0-9a-f]{64}\b", "HASH", text).replace(VERSION, "VERSION")
    return re.sub(r"\d+\.\d{12,}(e-\d+)?", lambda number: repr(float(f"{float(number[0]):.9g}")), text)


def assert_expected(name, text):
    path = HERE / "expected" / name
    if os.environ.get("UCALC_UPDATE"):
        path.write_text(readable(text), encoding="utf-8", newline="\n")
    assert readable(text) == path.read_text(encoding="utf-8")


@pytest.mark.parametrize("name", COMMANDS | EXAMPLES)
def test_a_command_prints_its_expected_file(name, monkeypatch):
    monkeypatch.chdir(BUDGETS if name in EXAMPLES else HERE / "budgets")
    done = run(*shlex.split((COMMANDS | EXAMPLES)[name]))
    assert done.exit_code == 0
    assert_expected(name, done.stdout)


def test_the_statement_of_every_method():
    text = (HERE / "budgets" / "schools.yaml").read_text(encoding="utf-8")
    statements = {method: reported(text, method, trials=400_000)["statement"] for method in METHODS}
    assert_expected("methods.txt", "\n".join(f"{method}\n{words}\n" for method, words in statements.items()))
