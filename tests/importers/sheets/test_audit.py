"""The audit of a sheet names each wrong cell, and no right one."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sheets import as_csv, as_ods, as_xlsx, drafted, figures_of
from support import allowing, codes, result

# The contributions are 3, 4 and 12, so u = 13 with 13⁴/(3⁴/2 + 12⁴/9) = 12.2 dof.
SHEET = [
    ["Source", "Value", "Distribution", "Divisor", "u(xi)", "ci", "Contribution (mV)", "dof"],
    ["Reference", "6.0", "Normal", 2, "3.00", 1, "3.00", 2],
    ["Bath", "3.464", "Rectangular", "√3", "2.00", 2, "4.00", "∞"],
    ["Scatter", 12, "Normal", 1, "12.0", 1, "12.0", 9],
    ["Combined standard uncertainty", "", "", "", "", "", "13.0", 12],
    ["Expanded uncertainty", "", "", 2, "", "", "26.0"],
]


def with_cells(**cells):
    lines = [list(line) for line in SHEET]
    for address, value in cells.items():
        lines[int(address[1]) - 1][ord(address[0]) - ord("A")] = value
    return lines


def findings(lines, save=as_csv):
    return [(each.code, each.message.split()[1].rstrip(":")) for each in drafted(save(lines)).warnings]


@pytest.mark.parametrize(
    "cells",
    [
        {},
        {"G5": 13},
        {"G6": "26.1"},
        {"G6": "0.026 V"},
        {"G6": "0.3 %"},
        {"D3": "1.73"},
        {"G3": "-4.00"},
        {"H5": "12.2"},
    ],
)
def test_a_right_sheet_raises_nothing(cells):
    assert findings(with_cells(**cells)) == []


@pytest.mark.parametrize("save", [as_csv, as_xlsx, as_ods])
@pytest.mark.parametrize(
    ("cell", "value", "advice"),
    [
        ("G2", 6.0, ""), ("G2", "6.00", "leaves out the divisor"), ("G3", "2.00", "leaves out the sensitivity"),
        ("G3", 4000, "factor of 1000"), ("G3", 4.03, "out of date"), ("E2", 3.46, "divides by √3"),
        ("G5", 12.4, "leaves out `Bath`"), ("G5", 19, "adds the contributions"), ("G5", 14.2, "every row"),
        ("G6", 39, "3 times u"), ("H5", 20, "Welch"), ("H5", "∞", "Welch"),
    ],
)  # fmt: skip
def test_a_wrong_cell_is_named_with_its_likely_cause(save, cell, value, advice):
    draft = drafted(save(with_cells(**{cell: value})))
    (found,) = draft.warnings
    assert (found.code, found.message.split()[1], found.line) == ("inconsistent", cell, int(cell[1]))
    assert advice in found.help
    assert figures_of(draft).standard_uncertainty == pytest.approx(13, rel=1e-4)


def test_a_wrong_divisor_is_named_and_its_budget_refused():
    lines = with_cells(B3=6, D3=3)
    assert findings(lines) == [("divisor", "D3")]
    text = drafted(as_csv(lines)).text()
    assert (codes(text), result(allowing(text, "divisor")).standard_uncertainty) == (
        ["error divisor"],
        pytest.approx(13),
    )


def test_a_row_that_was_added_beneath_the_total_makes_it_stale():
    lines = [*SHEET[:5], ["Late", 5, "Normal", 1, 5, 1, 5]]
    assert ("inconsistent", "G5") in findings(lines)


def test_a_subtotal_is_not_held_against_all_rows():
    assert findings([*SHEET[:3], ["Combined uncertainty", "", "", "", "", "", "5.00"], *SHEET[3:]]) == []


@pytest.mark.parametrize(("standard", "found"), [("1.73", []), ("0.866", []), ("1.50", [("divisor", "D2")])])
def test_with_no_column_of_divisors_the_standard_uncertainty_implies_one(standard, found):
    head = ["Source", "Limits", "Distribution", "Standard uncertainty"]
    assert findings([head, ["Drift", 3, "Rectangular", standard]]) == found


@settings(max_examples=60)
@given(
    st.lists(
        st.tuples(st.integers(1, 999), st.sampled_from([1, 2, 3, 4, 6]), st.integers(1, 40)), min_size=1, max_size=6
    ),
    st.sampled_from([".2g", ".3g", ".2f", ".4f", ".2e"]),
    st.booleans(),
    st.booleans(),
)
def test_no_way_of_rounding_raises_an_alarm(rows, digits, sums_rounded, is_workbook):
    def shown(figure):
        return float(format(figure, digits)) if is_workbook else format(figure, digits)

    parts = [value / 100 / math.sqrt(square) * c / 10 for value, square, c in rows]
    u = math.hypot(*(float(shown(each)) if sums_rounded else each for each in parts))
    lines = [["Source", "Value", "Divisor", "ci", "ui"]]
    lines += [
        [f"r{i}", value / 100, f"√{square}", c / 10, shown(parts[i])] for i, (value, square, c) in enumerate(rows)
    ]
    lines += [
        ["uc", "", "", "", shown(u)],
        ["U (k=2)", "", "", "", shown(2 * (float(shown(u)) if sums_rounded else u))],
    ]
    assert findings(lines, as_xlsx if is_workbook else as_csv) == []


def test_a_divisor_is_held_against_the_k_beside_it():
    assert findings(with_cells(C2="Normal (k=1)")) == []  # With 2 dof it may be the s of a mean of four.
    assert findings(with_cells(C2="Normal (k=3)")) == [("divisor", "D2")]


def test_totals_above_the_table_and_left_of_their_labels_are_checked():
    assert findings([["Combined uncertainty", "12.4 mV"], *SHEET[:4]]) == [("inconsistent", "B1")]
    mirrored = [[*line, ""][:8][::-1] for line in with_cells(G5="12.4")]
    assert findings(mirrored) == [("inconsistent", "B5")]


def test_a_figure_of_one_digit_is_not_taken_to_be_cut_off():
    lines = [["Source", "Value", "Divisor", "ui"], ["a", 0.038, 2, 0.01], ["b", 0.04, 2, 0.02]]
    assert findings(lines, as_xlsx) == [("inconsistent", "D2")]
