"""Readings that may be slips."""

import numpy as np
import pytest
from scipy import stats
from support import budget, codes, evaluation, result

from ucalc.statistics.least_squares import least_squares_polynomial
from ucalc.statistics.outliers import display_step, outliers, outlying_point

SLIPPED = [1.01, 1.02, 1.01, 1.03, 10.2, 1.02, 1.01, 1.02]


def of_readings(readings, more=""):
    return budget("y = x", x=f"readings: {readings}{more}")


def warnings_of(text):
    return [each for each in evaluation(text).diagnostics if each.code == "outlier"]


def found_in(values):
    values = np.array(values, dtype=float)
    return outliers(values, np.zeros(len(values), np.intp), lambda: display_step(values, 0.0))


def test_a_slipped_decimal_is_named_and_kept():
    text = of_readings(SLIPPED)
    (doubt,) = evaluation(text).diagnostics
    assert doubt.message == (
        "the reading `10.2` of `x`, on line 3, is far from the others; the mean is 2.165, and would be 1.017 without it"
    )
    assert text.split("\n")[doubt.line - 1][doubt.column - 1 :].startswith("10.2")
    assert result(text).estimate == pytest.approx(np.mean(SLIPPED))


@pytest.mark.parametrize("n", [3, 4, 8, 30, 1000, 10_000])
@pytest.mark.parametrize("size", [1e-200, 1, 1e200])
def test_the_limit_is_that_of_grubbs(n, size):
    """G = max|x − x̄|/s against ((n − 1)/√n)·√(t²/(n − 2 + t²)), with t at α/(2n)."""
    t = stats.t.isf(0.001 / (2 * n), n - 2)
    limit = (n - 1) / n**0.5 * (t * t / (n - 2 + t * t)) ** 0.5
    others = stats.norm.ppf((np.arange(n - 1) + 0.3) / (n - 1))
    verdicts = set()
    for far in np.geomspace(3, 1e4, 300):
        values = np.append(others, -far)
        is_beyond = abs(far + values.mean()) / values.std(ddof=1) > limit
        assert found_in(values * size) == ([n - 1] if is_beyond else [])
        verdicts.add(is_beyond)
    assert len(verdicts) == 2


@pytest.mark.parametrize("step", [0, 1, 3])
def test_sound_readings_seldom_warn(step):
    readings = np.random.default_rng(1).normal(50.3, 1, (4000, 8))
    assert sum(bool(found_in(each)) for each in (np.rint(readings / step) * step if step else readings)) <= 10


@pytest.mark.parametrize(
    ("usual", "other", "more"),
    [
        (1.01, 1.02, ", components: {d: {resolution: 0.01}}"), (1.01, 1.02, ""), (10.0, 10.5, ""), (0, 5, ""),
        (20.0625, 20.125, ""), (1200, 1220, ""), (3.271, 3.32, ", components: {d: {resolution: 0.049}}"),
    ],
)  # fmt: skip
def test_one_step_of_a_coarse_display_is_no_outlier(usual, other, more):
    assert codes(of_readings([usual] * 4 + [other] + [usual] * 3, more)) == []


def test_a_step_is_seen_through_a_change_of_scale():
    assert found_in((np.array([70] * 200 + [71, 69]) - 32) / 1.8 + 0.123) == []
    assert codes(of_readings(["14.7 psi"] * 4 + ["14.8 psi"] + ["14.7 psi"] * 3, ", unit: kPa")) == []


@pytest.mark.parametrize(
    ("usual", "slip"), [(1.01, 10.1), (1.01, 1.1), (100, 10), (10.001, 10.01), (2.5, -2.4), (23.4, 0), (7.3, -7.3)]
)
def test_a_slip_among_identical_readings(usual, slip):
    assert found_in([usual] * 7 + [slip]) == [7]


def test_a_stated_resolution_shows_that_a_round_jump_is_no_step():
    readings = [5.0] * 7 + [-5.0]
    assert codes(of_readings(readings)) == []
    assert codes(of_readings(readings, ", components: {d: {resolution: 0.01}}")) == ["warning outlier"]


def test_readings_on_two_levels_are_asked_for_their_resolution():
    readings = [0] * 11 + [0.3]
    assert "`resolution`" in warnings_of(of_readings(readings))[0].help
    assert codes(of_readings(readings, ", components: {d: {resolution: 0.3}}")) == []


def test_a_reading_within_the_pooled_deviation_is_no_outlier():
    readings = [10.002, 10.003, 10.002, 10.002, 10.012, 10.003]
    assert codes(of_readings(readings)) == ["warning outlier"]
    assert codes(of_readings(readings, ", pooled_sd: 0.005")) == []


def test_slips_do_not_hide_each_other():
    found = warnings_of(of_readings([*SLIPPED, 10.1, 1.03]))
    assert [each.message.split("`")[1] for each in found] == ["10.2", "10.1"]


def test_a_slip_beside_a_pooled_deviation():
    assert "warning outlier" in codes(of_readings(SLIPPED, ", pooled_sd: 0.01"))


@pytest.mark.parametrize(
    ("occasions", "words"),
    [
        ([[1.01, 1.02, 1.03], [2.01, 2.02, 2.2], [3.01, 3.03, 3.02]], "the reading `2.2` of `x`"),
        ([[1.01, 1.02], [1.02, 1.03], [10.1, 10.11], [1.0, 1.02], [1.03, 1.01]], "that starts with `10.1`"),
        ([[1.01, 1.02], [1.02, 10.1], [1.03, 1.02], [1.0, 1.02]], "the reading `10.1` of `x`"),
        ([[1.01, 1.02], [10.1, 1.02], [1.03, 1.02], [1.0, 1.02]], "their mean is 5.56, and would be 1.02 without"),
        ([[1.01], [1.02], [1.03], [10.2], [1.01]], "that starts with `10.2`"),
    ],
)
def test_readings_by_occasion(occasions, words):
    (doubt,) = warnings_of(of_readings(occasions))
    assert words in doubt.message


def test_occasions_that_differ_are_no_outliers():
    assert codes(of_readings([[1.01, 1.02, 1.03], [2.01, 2.02, 2.0], [1.51, 1.53, 1.52]])) == []


@pytest.mark.parametrize("group", ["", ", group: day"])
def test_the_line_of_a_data_file(write, group):
    lines = [f"{'ab'[number % 2]},{value}" for number, value in enumerate(SLIPPED)]
    write("log.csv", "\n".join(["# bench 2", "day,x", lines[0], "", "# paused", *lines[1:]]))
    (doubt,) = warnings_of(of_readings(f"{{file: log.csv, column: x{group}}}"))
    assert (doubt.file, doubt.line, doubt.column) == ("log.csv", 9, 3)
    assert "`10.2` of `x`, on line 9" in doubt.message


def test_the_line_of_a_table_of_points(write):
    write("run.csv", "label,x\n" + "".join(f"A,{value}\n" for value in SLIPPED))
    (doubt,) = warnings_of(budget("y = x", "points: {file: run.csv}", x="readings: []"))
    assert (doubt.file, doubt.line) == ("run.csv", 6)


def test_a_laboratory_can_allow_it():
    assert codes(of_readings(SLIPPED) + "allow: [outlier]") == []


def line_through(x, y):
    return f"model: z = a + b\nfits: {{f: {{x: {list(x)}, y: {list(y)}, parameters: [a, b]}}}}"


@pytest.mark.parametrize("position", [0, 4, 6])
def test_a_slip_in_a_fit_is_named_with_the_curve_of_the_others(position):
    x, y = [1, 2, 3, 4, 5, 6, 12], [1.01, 1.98, 3.02, 3.99, 5.01, 6.02, 11.97]
    y[position] = round(10 * y[position], 1)
    (doubt,) = warnings_of(line_through(x, y))
    of_others = np.polyval(np.polyfit(np.delete(x, position), np.delete(y, position), 1), x[position])
    assert f"y = `{y[position]}`" in doubt.message and f"gives {of_others:.4g} there" in doubt.message


@pytest.mark.parametrize(
    ("x", "y"),
    [
        (range(8), [round(0.1 * each, 1) for each in range(8)]),
        (range(8), [0.5, 0.6, 0.7, 0.81, 0.9, 1.0, 1.1, 1.2]),
        ([1, 1, 1, 1, 9], [1.01, 1.02, 1.0, 1.03, 90]),
        (range(5), [0] * 5),
    ],
)
def test_a_point_on_the_line_or_one_digit_off_or_alone_is_no_outlier(x, y):
    assert warnings_of(line_through(x, y)) == []


def test_sound_fits_warn_once_in_a_thousand():
    generator, x = np.random.default_rng(2), np.array([0.0, 1, 2, 3, 5, 8, 20])
    fits = [(y, least_squares_polynomial(x, y, np.ones(7), 0, 2)) for y in x + generator.normal(size=(10_000, 7))]
    alarms = sum(outlying_point(y, fit.residuals, fit.leverages, 5) is not None for y, fit in fits)
    assert 2 <= alarms <= 22
