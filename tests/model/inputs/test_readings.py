"""Readings whose plain mean, or plain scatter, is not the answer."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from support import budget, codes, evaluated, refused, result

PHASES = [179.8, 180.1, 179.9, 180.2, 179.7]


def of(keys):
    return budget("y = x", x=keys)


@given(st.sampled_from([(-180, "deg", 1), (0, "deg", 1), (-180, "rad", math.pi / 180)]), st.integers(-3, 3))
def test_angles_across_the_cut_of_their_display_are_averaged_on_the_circle(display, tenths):
    lowest, unit, factor = display
    angles = np.array(PHASES) + lowest + 180 + tenths / 10
    shown = ((angles - lowest) % 360 + lowest) * factor
    text = of(f"readings: {shown.tolist()}, unit: {unit}")
    found = result(text)
    assert math.remainder(found.estimate / factor - angles.mean(), 360) == pytest.approx(0, abs=1e-9)
    assert (found.standard_uncertainty / factor, codes(text)) == (pytest.approx(stats.sem(PHASES)), [])


def test_the_mean_of_angles_is_on_the_side_of_the_display():
    assert result(of("readings: [179.8, -179.9, 179.9, -179.8, 179.7], unit: deg")).estimate == pytest.approx(179.94)


@pytest.mark.parametrize("angles", [[-0.2, 0.1, -0.1, 0.3], [10, 200, 390, 580]])
def test_angles_with_no_cut_keep_their_mean(angles):
    assert result(of(f"readings: {angles}, unit: deg")).estimate == pytest.approx(np.mean(angles))


def test_angles_that_scatter_widely_across_a_turn_are_refused():
    assert "on the circle" in refused(of("readings: [120, -130, 170, -160], unit: deg")).message


def test_the_mean_by_energy_has_the_u_of_the_mean_of_the_powers():
    levels = np.array([78.0, 85.0, 92.0, 80.0, 88.0])
    powers = 10 ** (levels / 10)
    found = result(of(f"readings: {levels.tolist()}, unit: dB(A), average: energy"))
    assert found.estimate == pytest.approx(10 * math.log10(powers.mean()))
    assert found.standard_uncertainty == pytest.approx(10 / math.log(10) * stats.sem(powers) / powers.mean())


@pytest.mark.parametrize("keys", ["[94.0, 94.1, 93.9, 94.0], unit: dB(A)", "[90, 94, 98], unit: dBm"])
def test_levels_need_no_average_where_the_two_agree_or_they_are_no_noise(keys):
    text = of(f"readings: {keys}")
    assert (codes(text), result(text).estimate) == ([], pytest.approx(94))


def test_only_levels_are_averaged_by_energy():
    assert refused(of("readings: [1, 2], unit: V, average: energy")).code == "dimension"


@pytest.mark.parametrize(
    "groups",
    [
        [[10.0, 10.4, 9.6, 10.2], [10.3, 9.7, 10.1, 10.1], [9.7, 10.3, 10.0, 9.8]],
        [[10.0, 10.1, 9.9], [10.6, 10.4, 10.5], [9.5, 9.7, 9.6]],
        [[10.0, 10.1], [10.6, 10.4, 10.5, 10.45], [9.5, 9.7, 9.6]],
    ],
)
def test_one_reading_of_groups_has_the_variances_within_and_between_them(groups):
    sizes = np.array([len(group) for group in groups])
    within = sum(np.var(group) * len(group) for group in groups) / (sizes.sum() - len(groups))
    between = within * stats.f_oneway(*groups).statistic
    n_0 = (sizes.sum() - sizes @ sizes / sizes.sum()) / (len(groups) - 1)
    expected = math.sqrt(within + max(0, (between - within) / n_0))
    assert result(of(f"readings: {groups}, n: 1")).standard_uncertainty == pytest.approx(expected)


def test_another_n_beside_groups_is_refused():
    assert refused(of("readings: [[1, 2], [2, 3], [1, 3]], n: 2")).code == "invalid-value"


SLIPPED = [5.39, 4.52, 5.37, 5.44, 5.42, 5.35, 5.41, 5.38]


@pytest.mark.parametrize(
    "text",
    [
        of(f"value: 5.4, pooled_sd: [[7.41, 7.38, 7.45, 7.36, 7.40, 7.43], {SLIPPED}], n: 1"),
        budget("y = x", f"constants: {{s: {SLIPPED}}}", x="value: 5.4, standard: sd(s)"),
        budget("y = x + mean(s)", f"constants: {{s: {SLIPPED}}}", x="value: 0, standard: 0.1"),
    ],
)
def test_a_slip_in_pooled_data_or_a_series_is_named(text):
    (warning,) = evaluated(text).diagnostics
    assert (warning.level, warning.code, "`4.52`" in warning.message) == ("warning", "outlier", True)
    assert codes(text.replace("4.52", "5.42")) == []


NOISE_HEADINGS = ["L [dB(A)]", "L (dB(A))", "L dB(A)", "L/dB(A)", "L in dB (A)", "L dB(A) mic 1", "dB(A)", "LAeq [dB]"]


@pytest.mark.parametrize("unit", ["", "unit: dB,", "unit: dB(A),"])
@pytest.mark.parametrize("heading", NOISE_HEADINGS)
def test_the_heading_of_a_column_says_that_its_levels_are_noise(heading, unit, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "noise.csv").write_text(f"{heading}\n60\n70\n80\n65\n", "utf-8")
    keys = f"{unit} readings: {{file: noise.csv, column: '{heading}'}}"
    assert "68.75 dB, and that by energy 74.55 dB" in refused(of(keys)).message
    text = of(f"average: energy, {keys}")
    by_energy = 10 * math.log10((1e6 + 1e7 + 1e8 + 10**6.5) / 4)
    assert (result(text).estimate, codes(text)) == (pytest.approx(by_energy), [])


def test_the_reference_of_a_level_is_not_the_unit_of_its_column(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "field.csv").write_text("U dB(µV)\n60\n61\n", "utf-8")
    assert refused(of("unit: V, readings: {file: field.csv, column: U}")).code == "dimension"


@pytest.mark.parametrize("heading", ["U dB(µV)", "U [dB(µV)]", "U/dB(mV)"])
def test_a_column_of_levels_that_is_named_in_full_is_no_voltage_either(heading, write):
    write("field.csv", f"{heading}\n60\n61\n")
    assert refused(of(f"unit: V, readings: {{file: field.csv, column: '{heading}'}}")).code == "dimension"


@pytest.mark.parametrize(
    ("equation", "unit", "estimate"), [("y = 10^(x/10)", "", 10**6.01), ("y = x", "unit: dB SPL,", 60.1)]
)
def test_a_weighting_in_a_heading_leaves_the_input_its_own_unit(equation, unit, estimate, write):
    write("noise.csv", "L [dB(A)]\n60\n60.1\n60.2\n")
    text = budget(equation, x=f"{unit} readings: {{file: noise.csv, column: L}}")
    assert (result(text).estimate, codes(text)) == (pytest.approx(estimate), [])


def test_the_letter_of_a_channel_is_no_weighting(write):
    write("loss.csv", "Loss dB A\n60\n70\n80\n65\n")
    assert result(of("unit: dB, readings: {file: loss.csv, column: Loss dB A}")).estimate == pytest.approx(68.75)


def test_the_mean_of_a_series_knows_noise_by_its_heading_too(write):
    write("noise.csv", "L [dB(A)]\n60\n70\n80\n65\n")
    text = budget("y = mean(s) + x", "constants: {s: {file: noise.csv, column: L}}", x="value: 0, standard: 0.1")
    assert "68.75 dB, and their mean by energy 74.55 dB" in refused(text).message
