"""Each tolerance of the audit, by a figure just within it and one just beyond."""

import pytest
from sheets import as_csv, as_xlsx, drafted, figures_of


def named(lines, save=as_csv):
    return [each.message.split()[1].rstrip(":") for each in drafted(save(lines)).warnings]


def one_row(value, contribution):
    return [["Source", "Value", "Divisor", "Contribution"], ["a", value, 1, contribution]]


@pytest.mark.parametrize(
    ("value", "printed", "is_right"),
    [
        # 0.15 % of the figure.
        ("2", "2.00290", True), ("2", "2.00310", False), ("2", "1.99710", True), ("2", "1.99690", False),
        # One unit of the last digit, on either side.
        ("2.09000", "2.0", True), ("2.11000", "2.0", False), ("1.91000", "2.0", True), ("1.89000", "2.0", False),
        # One digit may be rounded up, and is not cut off. Two digits may be.
        ("8.10000", "9", True), ("9.40000", "9", True), ("9.60000", "9", False), ("10.9000", "10", True),
        # An input of three digits may be shown rounded, and one of two was typed so.
        ("1.00", "1.0062", True), ("1.00", "1.0068", False), ("1.0", "1.0062", False),
    ],
)  # fmt: skip
def test_a_contribution(value, printed, is_right):
    assert named(one_row(value, printed)) == ([] if is_right else ["D2"])


@pytest.mark.parametrize(("printed", "is_right"), [("1.0400", True), ("1.0600", False)])
def test_a_standard_uncertainty_of_two_digits_may_be_rounded(printed, is_right):
    assert named([["Source", "u(xi)", "Contribution"], ["a", "1.0", printed]]) == ([] if is_right else ["C2"])


@pytest.mark.parametrize(("other", "expected"), [(0.013, ["D2"]), (0.01, [])])
def test_a_workbook_loses_one_zero_at_the_end_where_other_rows_show_it(other, expected):
    assert named([*one_row(0.016, 0.02), ["b", other, 1, other]], as_xlsx) == expected


@pytest.mark.parametrize(
    ("dof", "printed", "is_right"),
    [(100, 500, True), (99, 500, False), (500, 100, True), (500, 99, False), (20, "20.9", True), (20, "21.1", False)],
)
def test_effective_dof(dof, printed, is_right):
    lines = [["Source", "u(xi)", "dof"], ["a", 1, dof], ["Effective degrees of freedom", printed]]
    assert named(lines) == ([] if is_right else ["B3"])


@pytest.mark.parametrize(("printed", "is_right"), [("28.5", True), ("29.5", False)])
def test_effective_dof_move_with_the_fourth_power_of_a_rounded_row(printed, is_right):
    """1.0 may be out by 5 %, in the row and in u: 20·4·(0.05 + 0.05) = 8 dof, and one for their own rounding."""
    lines = [["Source", "u(xi)", "dof"], ["a", "1.0", 20], ["Effective degrees of freedom", printed]]
    assert named(lines) == ([] if is_right else ["B3"])


@pytest.mark.parametrize(("factor", "is_right"), [("0.61", True), ("0.62", False), ("0.55", True), ("0.54", False)])
def test_a_distribution_factor_within_six_percent(factor, is_right):
    lines = [["Source", "Limit", "Distribution", "Distribution factor"], ["a", 1, "Rectangular", factor]]
    assert named(lines) == ([] if is_right else ["D2"])


@pytest.mark.parametrize(("printed", "is_sum"), [("5.0090", True), ("5.0110", False)])
def test_a_line_with_any_name_is_a_sum_within_two_permille(printed, is_sum):
    lines = [["Source", "u(xi)"], ["a", 3], ["b", 4], ["Step", printed], ["c", 12], ["Combined uncertainty", "13.0"]]
    assert len(figures_of(drafted(as_csv(lines))).rows) == (3 if is_sum else 4)


@pytest.mark.parametrize(("printed", "is_sum"), [("5.49", True), ("5.53", False)])
def test_a_line_that_is_named_as_a_sum_may_miss_coarse_rows_by_a_tenth(printed, is_sum):
    lines = [["Source", "u(xi)"], ["a", 3], ["b", 4], ["Combined uncertainty of step one", printed], ["c", 1]]
    assert len(figures_of(drafted(as_csv(lines))).rows) == (3 if is_sum else 4)


@pytest.mark.parametrize(("printed", "keys"), [("2.2750", {"probability": "95 %"}), ("2.2765", {"k": 2})])
def test_an_expanded_uncertainty_tells_students_factor_within_a_hundredth_of_u(printed, keys):
    """The factor for 9 dof at 95 % is 2.2622. With 0.15 % for its constants, the reach is 0.0134."""
    lines = [["Source", "u(xi)", "dof"], ["a", 1, 9], ["Expanded uncertainty", printed]]
    assert drafted(as_csv(lines)).coverage == keys
