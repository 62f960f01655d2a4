"""An assessor works every row out again from what the report prints."""

import math
import statistics

import pytest
from support import BUDGETS, budget, evaluated, run

from ucalc.evaluation.batch import BudgetSource, run_one
from ucalc.evaluation.evaluate import evaluate_job
from ucalc.evaluation.settings import read_settings
from ucalc.report.content.budget import evaluation_report
from ucalc.report.content.document import ErrorChart, Heading, PlaneChart, Table
from ucalc.units.parser import find_unit

PRINTED = 0.012  # Three figures of three digits each.


def tables(evaluation, under):
    """The lines of the tables under the headings that start so, as cells by the heading of their column."""
    heading, found = "", []
    for block in evaluation_report([evaluation]).blocks("full"):
        heading = block.text if isinstance(block, Heading) else heading
        if isinstance(block, Table) and heading.startswith(under):
            found += [
                dict(zip((each.heading for each in block.columns), line.cells, strict=True)) for line in block.lines
            ]
    return found


def texts(evaluation, under):
    return [[str(cell) for cell in line.values()] for line in tables(evaluation, under)]


def number(cell):
    return math.sqrt(float(cell.text[1:])) if cell.text.startswith("√") else float(cell.text or 1)


def check_rows(evaluation, with_contributions=True):
    rows = [line for line in tables(evaluation, "Budget") if line.get("Divisor") and line["Divisor"].text]
    for line in rows:
        amount, u = line["Stated amount"], line["Standard uncertainty"]
        factors = math.prod(number(line[key]) for key in ("Widened by", "Bias correction") if key in line)
        assert (number(amount) / number(line["Divisor"]) * factors, amount.unit) == (
            pytest.approx(number(u), PRINTED),
            u.unit,
        )
        sensitivity, contribution = line["Sensitivity"], line["Contribution"]
        if with_contributions and number(sensitivity):
            scale = (
                1 if sensitivity.unit else find_unit(u.unit or "1").factor / find_unit(contribution.unit or "1").factor
            )
            assert number(u) * number(sensitivity) * scale == pytest.approx(number(contribution), PRINTED)
    return len(rows)


def test_every_row_of_every_example():
    paths = sorted(BUDGETS.glob("*.yaml"))
    assert sum(check_rows(run_one(evaluate_job, read_settings("gum"), BudgetSource(path))) for path in paths) > 250


EVERY_KIND = budget(
    "y = a + b + c + d + e + f + g + h + i + j + k*[1 V/mA]",
    a="readings: [1.0, 1.2, 1.1, 1.4, 1.0], unit: V",
    b="readings: [[1, 3], [4, 4], [5, 7], [2, 3]], unit: mV",
    c="readings: [1, 2, 4, 3], n: 2, unit: V",
    d="value: 1 V, sd: 0.2, n: 6",
    e="value: 1 V, pooled_sd: [[1, 2, 3], [4, 6]], n: 2",
    f="value: 10 V, expanded: 0.1 %, probability: 95 %, dof: 5",
    g="limits: [1 V, 2 V], distribution: triangular",
    h="value: 1 V, half_width: 0.3, distribution: trapezoidal, beta: 0.5",
    i="value: 1 V, amount: 0.3, divisor: 1.73",
    j="value: 1 V, resolution: 1 mV",
    k="value: 1 A, standard: 20 µA",
)


@pytest.mark.parametrize("method", ["gum", "bayes", "kren", "inc-1", "nbs-linear"])
def test_every_kind_of_statement(method):
    assert check_rows(evaluated(EVERY_KIND, method), with_contributions=method in ("gum", "bayes", "inc-1")) == 11


def test_a_birge_ratio_has_its_column():
    more = "adjustment: {unknowns: [m], observations: [m = a, m = b], enlarge: birge}"
    found = evaluated(budget("", more, a="value: 0, standard: 1", b="value: 10, standard: 1"))
    assert check_rows(found) == 2 and tables(found, "Budget")[0]["Widened by"].text == "7.07"


def test_a_percentage_says_what_it_is():
    found = evaluated(
        budget(
            "y = a*b*c",
            a="value: 10 V, half_width: 0.1 % + 2 mV",
            b="value: 50 %, standard: 2 %",
            c="value: 2, standard: 1 % of value",
        )
    )
    assert [line[1].partition(": ")[2] for line in texts(found, "Inputs")] == [
        "half-width 0.1 % of the value + 2 mV",
        "u = 2 % (absolute)",
        "u = 1 % of value",
    ]


POINTS = budget(
    "y = r - s - c - d",
    "constants: {c: 99 V, d: 7 V}\n"
    "points: [{s: 1000 mV, c: 1, r: [1.10, 1.20]}, {s: 2.000, r: [2.0, 2.4, 2.5], s.expanded: 0.2}]",
    r="readings: [], unit: V",
    s="value: 55 V, expanded: 0.1, k: 2",
)


def test_each_point_shows_the_values_that_it_used():
    found = evaluated(POINTS)
    assert texts(found, "Exact") == [["d", "7 V"]]
    assert texts(found, "Values at") == [
        ["1", "1 V", "1.000 V"],
        ["2", "99 V", "2.000 V"],
        ["s", "1", "Type B, normal: U = 0.1 V, k = 2"],
        ["s", "2", "Type B, normal: U = 0.2 V, k = 2"],
    ]
    assert [line[1].partition(": ")[2] for line in texts(found, "Inputs")] == [
        "the readings of each point",
        "as stated for each point below",
    ]


def test_what_is_set_for_all_points_is_exact():
    assert texts(evaluated(POINTS, set=["c=3"]), "Exact") == [["c", "3 V"], ["d", "7 V"]]


def test_readings_are_listed_with_their_statistics():
    first, second = tables(evaluated(POINTS), "Readings")
    assert (str(first["Readings"]), str(second["Readings"]), second["n"].text) == (
        "1.10; 1.20 V",
        "2.0; 2.4; 2.5 V",
        "3",
    )
    assert (number(second["Mean"]), number(second["s"])) == (
        2.3,
        pytest.approx(statistics.stdev([2.0, 2.4, 2.5]), 0.005),
    )
    parts = [line["Series"].text for line in tables(evaluated(EVERY_KIND), "Readings") if line["Quantity"].text in "be"]
    assert parts == [*(f"occasion {n}" for n in (1, 2, 3, 4)), "their means", "pooled group 1", "pooled group 2"]


def charts(text, kind):
    return [each for each in evaluation_report([evaluated(text)]).blocks("full") if isinstance(each, kind)]


def test_a_long_series_is_a_plot_that_keeps_its_extremes():
    values = [n % 7 for n in range(3000)]
    values[1234] = 9
    text = budget("y = x", x=f"readings: {values}")
    assert texts(evaluated(text), "Readings")[0][-1] == "from 0 to 9"
    assert max(y for _, y in charts(text, PlaneChart)[0].series[0].points) == 9


def test_the_chart_of_errors():
    more = "outputs: {y: {tolerance: {nominal: n, half_width: 0.3}}}\nconstants: {n: 0}\n"
    more += "columns: [n]\npoints: [{n: 10, x: 10.1}, {n: 20, x: 19.6}]"
    (chart,) = charts(budget("y = x", more, x="value: 0, standard: 0.05"), ErrorChart)
    drawn = [(each.x, each.value, *each.interval, *each.limits, each.decision) for each in chart.points]
    assert drawn == [
        pytest.approx(each)
        for each in ((10, 0.1, 0, 0.2, -0.3, 0.3, "pass"), (20, -0.4, -0.5, -0.3, -0.3, 0.3, "fail"))
    ]


def test_a_row_in_another_unit_keeps_it_and_its_sensitivity_converts():
    found = evaluated(budget("y = x", "outputs: {y: {unit: rad}}", x="value: 30 deg, standard: 1 arcsec"))
    (line, _) = tables(found, "Budget")
    assert (str(line["Stated amount"]), str(line["Sensitivity"])) == ("1.00 arcsec", "4.848 µrad/arcsec")


def test_the_uncertainty_of_a_level_is_in_decibels():
    (line, _) = tables(evaluated(budget("y = x", x="value: -10 dBm, standard: 0.1 dB")), "Budget")
    assert [line[key].unit for key in ("Estimate", "Standard uncertainty", "Contribution")] == ["dBm", "dB", "dB"]


def test_inputs_that_share_their_components_are_listed_once():
    text = budget(
        "y = a + b", a="readings: [1, 2], components: &c {e: {half_width: 1}}", b="readings: [1, 3], components: *c"
    )
    assert [line[0] for line in texts(evaluated(text), "Inputs")] == ["a", "e", "b", "e"]


def test_points_that_lack_a_column_of_the_budgets_own(write):
    write("p.csv", "a\n1\n")
    text = budget("y = a + b", "points: [{a: 2, b: 3}]", a="value: 0, standard: 1", b="value: 0, standard: 1")
    assert "own points set `b`" in run("eval", write("b.yaml", text), "--points", "p.csv").stderr
    assert run("eval", "b.yaml", "--points", "p.csv", "--set", "b=1").stderr == ""


def test_the_divisors_are_those_of_the_gum():
    lines = tables(evaluated(EVERY_KIND), "Budget")[:-1]
    assert [line["Divisor"].text for line in lines] == [
        "√5",
        "√4",
        "√2",
        "√6",
        "√2",
        "2.571",
        "√6",
        "2.191",
        "1.73",
        "√12",
        "1",
    ]
    assert "Widened by" not in lines[0]
