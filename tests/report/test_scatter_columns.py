"""A Type A row shows the s and the n of its u = s/√n."""

import numpy as np
import pytest
from support import budget, run

WALK = np.cumsum(np.random.default_rng(2).standard_normal(40)).round(2).tolist()


@pytest.mark.parametrize(
    ("keys", "beneath"),
    [
        ("value: 5 g, sd: 0.12 g, n: 180", "s = 120 mg, n = 180"),
        ("readings: [1, 2, 3], unit: V", "s = 1.00 V, n = 3"),
        ("value: 5, pooled_sd: 0.25, n: 1", "s = 0.250, n = 1"),
        ("readings: [[1, 3], [4, 4], [5, 7]]", "s = 2.00, n = 3 occasions"),
    ],
)
def test_the_terminal_has_them_beneath_the_row(write, keys, beneath):
    lines = run("eval", write("b.yaml", budget("y = x*z", x=keys, z="value: 1, standard: 1"))).stdout.split("\n")
    row = next(number for number, line in enumerate(lines) if line.startswith(" x "))
    assert (lines[row + 1], lines[row + 2][:3]) == (f"   {beneath}", " z ")


def test_the_effective_number_stands_for_n(write):
    text = run("eval", write("b.yaml", budget("y = x", x=f"readings: {WALK}, autocorrelation: true"))).stdout
    assert f"s = {np.std(WALK, ddof=1):.2f}, n = " in text
    assert " of 40\n" in text


@pytest.mark.parametrize(("keys", "expected"), [("sd: 0.12, n: 180", ["0.120", "180"]), ("standard: 1", [None, None])])
def test_a_document_has_a_column_for_each_where_a_row_needs_them(write, keys, expected):
    text = run("eval", write("b.yaml", budget("y = x", x=f"value: 5, {keys}")), "-f", "markdown").stdout
    heading, _, row = (
        [cell.strip() for cell in line.split("|")]
        for line in [each for each in text.split("\n") if each.startswith("|")][:3]
    )
    assert [dict(zip(heading, row, strict=True)).get(name) for name in "sn"] == expected
