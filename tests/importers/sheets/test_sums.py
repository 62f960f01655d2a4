"""A sum among the rows is never counted as a source."""

import re

import pytest
from sheets import drafted, figures_of

from ucalc.diagnostics import BudgetError

TWO_ROWS = "Source,Standard uncertainty (mg)\nStandard,0.30\nScatter,0.40\n"


@pytest.mark.parametrize(
    "line",
    [
        "Measurement uncertainty,0.50", "Root sum of squares,0.50", "Summe,0.50", "Result,0.50",
        "Incertitude composée,0.50", "Combined uncertainty of the weighing,0.50",
        "Uncertainty of measurement (k=2),1.00", "CMC,1.0",
        "Hence U(V) = 2 uc(V) =,1.0", "Messunsicherheit U (k=2),1.00",
    ],
)  # fmt: skip
def test_a_total_under_any_usual_label(line):
    draft = drafted(TWO_ROWS + line)
    assert (figures_of(draft).expanded_uncertainty, draft.warnings) == (pytest.approx(1), [])


@pytest.mark.parametrize(
    ("lines", "u", "is_guessed"),
    [
        ("Messsystem,0.50", 0.5, True),
        ("Combined uncertainty of step 1,0.50\nBeam,1.20\nCombined uncertainty,1.30", 1.3, False),
        ("Combined Type A,0.50\nBeam,1.20\nCombined Type B,1.20\nCombined uncertainty,1.30", 1.3, False),
        ("Bias,0.50\nBeam,1.20\nCombined uncertainty,1.30", 1.3, True),
        ("Bias,0.50\nCombined uncertainty,0.71", 0.5**0.5, False),
        ("Bias,0.50\nDrift,0.10", 0.51**0.5, False),
        ("Combined uncertainty of the reference,1.20", 1.3, False),
    ],
)
def test_a_line_is_a_sum_by_its_figure_and_one_more_sign(lines, u, is_guessed):
    draft = drafted(TWO_ROWS + lines)
    assert figures_of(draft).standard_uncertainty == pytest.approx(u)
    assert ["treated as a sum" in each.message for each in draft.warnings] == [True] * is_guessed


@pytest.mark.parametrize(
    "text",
    ["Source,Value,Divisor,ui\na,3,1,3\nb,4,1,4\nYhteensä kaikki,,,2.2\n", "Source,u(xi)\na,3\nb,4\nInsieme,4.6\n"],
)
def test_a_last_line_that_may_be_a_stale_total_is_refused_with_the_lines_for_both_meanings(text):
    with pytest.raises(BudgetError) as raised:
        drafted(text)
    offers = re.findall(r"--lines ([0-9.]+)", raised.value.diagnostics[0].help)
    drafts = [drafted(text, lines=lines) for lines in offers]
    assert [(len(figures_of(draft).rows), draft.warnings) for draft in drafts] == [(2, []), (3, [])]


@pytest.mark.parametrize("line", ["Repeatability,4.6", "c,3.9", "c,6.3", "c,4"])
def test_a_last_row_that_is_named_as_a_source_or_far_from_the_sum_is_one(line):
    assert len(figures_of(drafted(f"Source,u(xi)\na,3\nb,4\n{line}\n")).rows) == 3


@pytest.mark.parametrize(("line", "rows"), [("Total,14,4,2", 2), ("Mean,7,2,1", 2), ("Standard deviation,7,2,1", 3)])
def test_a_line_that_sums_each_column_is_no_source(line, rows):
    assert len(figures_of(drafted(f"Source,Value,Divisor,ci\na,6,2,1\nb,8,2,1\n{line}\n")).rows) == rows


@pytest.mark.parametrize("line", ["Tolerance,7", "Range,14", "Std dev,7"])
def test_a_source_that_is_named_like_another_statistic_than_its_value_is_kept(line):
    assert len(figures_of(drafted(f"Source,Value,Divisor,ci\na,6,2,1\nb,8,2,1\n{line},2,1\n")).rows) == 3
