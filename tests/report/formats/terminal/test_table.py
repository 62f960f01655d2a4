import os
import re

import pytest
from support import BUDGETS, run, run_process

EXAMPLES = sorted(BUDGETS.glob("*.yaml"))


def table(path, columns, *more):
    return run("eval", path, "--trials", 2000, *more, env={"COLUMNS": str(columns)}).stdout


def numbers(text):
    """Those of the tables. A chart's axis has none that the tables lack."""
    return set(re.findall(r"-?\d+\.?\d*(?:e-?\d+)?", text))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_nothing_is_cut_at_80_columns(path):
    for more in ((), ("-m", "kren", "--detail")):
        narrow, wide = table(path, 80, *more), table(path, 250, *more)
        assert max(map(len, narrow.splitlines())) <= 80
        assert numbers(narrow) == numbers(wide)


def test_a_very_narrow_terminal_splits_the_table():
    narrow = table(BUDGETS / "gum-h1-end-gauge.yaml", 50)
    assert max(map(len, narrow.splitlines())) <= 50
    assert numbers(narrow) == numbers(table(BUDGETS / "gum-h1-end-gauge.yaml", 250))


def test_a_wide_terminal_has_the_full_table_with_aligned_decimals():
    lines = table(BUDGETS / "ea-s2-weight.yaml", 120).splitlines()
    assert lines[4].split() == [
        "Quantity",
        "Estimate",
        "uncertainty",
        "Distribution",
        "Sensitivity",
        "Contribution",
        "Share",
    ]
    assert len({re.search(r"\.\d+ mg", line).start() for line in lines[6:12] if "s =" not in line}) == 1


def test_rows_can_be_sorted():
    lines = table(BUDGETS / "ea-s2-weight.yaml", 120, "--sort", "share").splitlines()
    assert [line.split()[0] for line in lines[6:10]] == ["m_S", "δm", "s", "δm_D"]


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_a_console_without_unicode(encoding):
    done = run_process("eval", BUDGETS / "gum-h1-end-gauge.yaml", env=os.environ | {"PYTHONIOENCODING": encoding})
    text = (done.stdout + done.stderr).decode("ascii")
    assert ("l = 50.000838 mm, U = 92 nm" in text, "deltatheta" in text, "\\u" in text) == (True, True, False)
