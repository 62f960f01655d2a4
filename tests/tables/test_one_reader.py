"""One grid, in any format and layout, gives the same numbers to all who read it, or the same refusal."""

import math
import statistics

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from sheets import as_csv, as_ods, as_xlsx, drafted, figures_of
from support import budget, evaluation

from ucalc.diagnostics import BudgetError
from ucalc.tables import grid

SAVERS = [as_csv, lambda lines: as_csv(lines, ","), as_xlsx, as_ods]
NAME = "Standard uncertainty"
HEADINGS = [[f"{NAME} (mV)"], [f"{NAME} [mV]"], [f"{NAME} in mV"], [NAME, "mV"], [NAME, "(mV)"], [NAME]]
TITLES = [[], [["Bench 3"]], [["Bath, first run"], []], [["Operator", "Ann"], [], []]]
COLUMN = f"{{file: run.data, column: {NAME}}}"
SERIES = f"constants: {{s: {{file: run.data, column: {NAME}, unit: V}}}}"


@st.composite
def grids(draw):
    """Its lines, its values in volts, and the line of a cell that is no number, if it has one."""
    values = [each / 100 for each in draw(st.lists(st.integers(1, 9999), min_size=4, max_size=8, unique=True))]
    values = sorted(values, reverse=True)  # A last row near the root sum of squares would be a sheet's total.
    heading, margin = draw(st.sampled_from(HEADINGS)), [""] * draw(st.integers(0, 2))
    cells = [f"{value} mV" if heading == [NAME] else value for value in values]
    faulty = draw(st.sampled_from([None, None, 1, 2, 3]))
    if faulty:
        cells[faulty] = draw(st.sampled_from(["OVLD", "#N/A", "#DIV/0!"]))
    lines = [*draw(st.sampled_from(TITLES)), [*margin, "No", "Source", heading[0]]]
    lines += [[*margin, "", "", unit] for unit in heading[1:]]
    top, line_of_fault = lines[-len(heading) :], None
    for number, cell in enumerate(cells):
        lines += draw(st.sampled_from([[], [], [], [[]], top])) if number else []
        lines.append([*margin, number + 1, f"Run {'abcdefgh'[number]}", cell])
        line_of_fault = len(lines) if number == faulty else line_of_fault
    if draw(st.booleans()):
        lines += [*draw(st.sampled_from([[], [[]]])), [*margin, "Total", "", round(sum(values), 2)]]
    return lines, [value / 1000 for value in values], line_of_fault


def line_fitted_to(values):
    fit = f"x: {list(range(len(values)))}, y: {COLUMN}, y_unit: V, y_uncertainty: 1 mV, parameters: [a, b]"
    return f"model: y = a\nfits: {{f: {{{fit}}}}}"


def outcome(text):
    found = evaluation(text)
    errors = [(each.code, each.line) for each in found.diagnostics if each.level == "error"]
    return errors or [each.figures.estimate for each in found.results]


def imported(data):
    try:
        return [row.contribution / 1000 for row in figures_of(drafted(data)).rows]
    except BudgetError as fault:
        return [(each.code, each.line) for each in fault.diagnostics]


@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(grids())
def test_all_five_users_read_the_same(write, case):
    lines, values, line_of_fault = case
    intercept = statistics.linear_regression(range(len(values)), values).intercept
    users = [
        (budget("y = x", x=f"readings: {COLUMN}, unit: V"), [statistics.mean(values)]),
        (budget("y = x*rms(s)", SERIES, x="value: 1, standard: 1"), [math.hypot(*values) / len(values) ** 0.5]),
        (line_fitted_to(values), [intercept]),
        (budget("y = x", f"points: {{file: run.data, columns: {{x: {NAME}}}}}", x="unit: V, standard: 1"), values),
    ]
    refusal = [("data-file", line_of_fault)]
    for save in SAVERS:
        write("run.data", save(lines))
        for text, expected in users:
            assert outcome(text) == (refusal if line_of_fault else pytest.approx(expected))
        assert imported(save(lines)) == (refusal if line_of_fault else pytest.approx(values))


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
def test_a_file_is_cut_into_cells_once_however_many_name_it(write, monkeypatch, save):
    made, make = [], grid.Grid.__init__
    monkeypatch.setattr(grid.Grid, "__init__", lambda *arguments: made.append(make(*arguments)))
    write("run.data", save([["a", "b", "c"], [1, 2, 3], [2, 4, 7]]))
    write("part.yaml", budget("y = c", c="readings: {file: run.data, column: 3}"))
    inputs = {name: f"readings: {{file: run.data, column: {name}}}" for name in "ab"}
    assert outcome(budget("y = a + b + c", c="from: part.yaml", **inputs)) == [9.5]
    assert len(made) == 1
