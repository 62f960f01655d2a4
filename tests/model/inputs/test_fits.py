import math

import numpy as np
import pytest
from GTC import get_correlation, type_a
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize
from support import CUBIC_IN_YEARS, allowing, budget, codes, evaluation, offers, refused, reported, result, row

from ucalc.units.parser import find_unit


def fit(equation, x, y, more="", parameters="a, b"):
    return f"model: {equation}\nfits:\n  line: {{x: {list(x)}, y: {list(y)}, parameters: [{parameters}]{more}}}\n"


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.integers(3, 12), st.booleans())
def test_lines_agree_with_gtc(seed, count, weighted):
    generator = np.random.default_rng(seed)
    x, y, sizes = (generator.uniform(1, 9, count).tolist() for _ in range(3))
    a, b = (type_a.line_fit_wls(x, y, sizes) if weighted else type_a.line_fit(x, y)).a_b
    found = evaluation(fit("z = a + 3*b", x, y, f", y_uncertainty: {sizes}" if weighted else ""))
    ours, theirs = found.results[0].figures, a + 3 * b
    assert (ours.estimate, ours.standard_uncertainty) == pytest.approx((theirs.x, theirs.u))
    assert ours.dof == pytest.approx(float("inf") if weighted else count - 2)
    assert found.input_correlations[0].r == pytest.approx(get_correlation(a, b))


def test_a_read_back_agrees_with_gtc():
    x, y, sample = [1, 2, 3, 4, 5], [2.1, 3.9, 6.2, 7.8, 10.1], [5.0, 5.2]
    ours = result(fit("c = (A - a)/b", x, y) + f"inputs: {{A: {{readings: {sample}, pooled_sd: line}}}}")
    theirs = type_a.line_fit(x, y).x_from_y(sample)
    assert (ours.estimate, ours.standard_uncertainty, ours.dof) == pytest.approx((theirs.x, theirs.u, theirs.df))


def test_a_parabola_agrees_with_numpy():
    x, y = np.arange(8.0), np.array([1.0, 2.1, 4.9, 10.2, 16.8, 26.1, 37.2, 49.9])
    parameters, covariance = np.polyfit(x, y, 2, cov=True)
    found = result(fit("z = a + 2*b + 4*c", x.tolist(), y.tolist(), parameters="a, b, c"))
    assert found.estimate == pytest.approx(parameters @ [4, 2, 1])
    assert found.standard_uncertainty == pytest.approx((np.array([4, 2, 1]) @ covariance @ [4, 2, 1]) ** 0.5)


def test_a_line_far_from_x0_keeps_its_digits():
    y = [1.0, 2.1, 2.9, 4.2, 4.9]
    near, far = (result(fit(f"z = a + b*{start + 2}", range(start, start + 5), y)) for start in (0, 10**9))
    assert far.standard_uncertainty == pytest.approx(near.standard_uncertainty, rel=1e-5)


@pytest.mark.parametrize(
    ("x", "y", "code"),
    [([1, 2], [1, 2], "singular"), ([1, 1, 1], [1, 2, 3], "singular"), ([1, 2, 3], [1, 2], "invalid-value")],
)
def test_points_that_fix_no_line(x, y, code):
    assert codes(fit("z = a", x, y)) == [f"error {code}"]


def test_cancelling_shares_cost_no_dof():
    found = result(
        fit("z = a + b*10002.5 + c*10002.5^2", range(10001, 10006), [1, 2.1, 2.9, 4, 5.2], parameters="a, b, c")
    )
    assert (found.dof, found.standard_uncertainty) == (2, pytest.approx(0.07469, rel=1e-4))


X_IN_M, Y_IN_V = [1, 2, 3, 4, 5], [2.1, 3.9, 6.2, 7.8, 10.1]
IN_OTHER_UNITS = (
    "fits:\n  line:\n    x: [100 cm, 2 m, 3000 mm, 4 m, 5 m]\n    y: [2100 mV, 3.9 V, 6.2 V, 7800 mV, 10.1 V]\n"
    "    x_unit: m\n    y_unit: V\n    parameters: [a, b]\n"
)


def test_a_fit_converts_its_points_and_its_origin():
    a, b = type_a.line_fit([x - 2.5 for x in X_IN_M], Y_IN_V).a_b
    found = reported(f"model: z = a + b*[50 cm]\n{IN_OTHER_UNITS}    x0: 2500 mm")
    assert found["unit"] == "V"
    assert (found["estimate"], found["standard_uncertainty"]) == pytest.approx(((a + b / 2).x, (a + b / 2).u))


@pytest.mark.parametrize("stated", ["[100 mV, 0.1 V, 0.1 V, 0.1 V, 0.1 V]", "100 mV", "0.1"])
def test_a_fit_converts_the_uncertainties_that_weight_it(stated):
    a, _ = type_a.line_fit_wls(X_IN_M, Y_IN_V, [0.1] * 5).a_b
    found = reported(f"model: z = a\n{IN_OTHER_UNITS}    y_uncertainty: {stated}")
    assert found["standard_uncertainty"] == pytest.approx(a.u)


def test_the_uncertainties_of_temperatures_may_be_on_another_scale():
    a, _ = type_a.line_fit_wls(X_IN_M, Y_IN_V, [0.1] * 5).a_b
    found = reported(fit("z = a", X_IN_M, Y_IN_V, f", y_unit: °C, y_uncertainty: [{', '.join(['100 mK'] * 5)}]"))
    assert found["standard_uncertainty"] == pytest.approx(a.u)


def test_the_deviation_of_a_fit_is_converted_to_the_unit_of_the_row_that_borrows_it():
    deviation_in_volts = (type_a.line_fit(X_IN_M, Y_IN_V).ssr / 3) ** 0.5
    found = reported(f"model: z = A\n{IN_OTHER_UNITS}inputs: {{A: {{value: 5000 mV, pooled_sd: line, n: 4}}}}")
    assert (found["standard_uncertainty"], found["dof"]) == pytest.approx((1000 * deviation_in_volts / 2, 3))


def fit_of(keys):
    return evaluation(budget("y = a*z", f"fits: {{f: {{{keys}}}}}", z="value: 1, standard: 0"))


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ("x: [1, 2, 3], y: [1, 2], parameters: [a, b]", "invalid-value"),
        ("x: [1, 2, 3], y: [1, 2, 4], y_uncertainty: [1, 1], parameters: [a, b]", "invalid-value"),
        ("x: [1, 2, 3], y: [1, 2, 4], y_uncertainty: [1, 0, 1], parameters: [a, b]", "invalid-value"),
        ("x: [1, 2], y: [1, 2], parameters: [a, b]", "singular"),
        ("x: [1, 1, 1], y: [1, 2, 4], y_uncertainty: 1, parameters: [a, b]", "singular"),
        ("x: [1e-99, 2e-99, 3e-99, 4e-99], y: [1, 2, 4, 1], x0: 1e99, parameters: [a, b, c]", "singular"),
        (f"x: [1, 2], y: [1, 2], parameters: [a, {', '.join(f'p{i}' for i in range(20))}]", "invalid-value"),
        (f"x: [1, 2], y: [1, 2], parameters: [a, {', '.join(f'p{i}' for i in range(19))}]", "singular"),
    ],
)
def test_fits_that_are_refused(keys, code):
    assert fit_of(keys).diagnostics[0].code == code


@pytest.mark.parametrize(
    ("keys", "estimate", "u", "dof", "scatter"),
    [
        ("x: [5, 5], y: [1, 3], parameters: [a]", 2, 1, 1, 2**0.5),
        ("x: [0, 1], y: [1, 3], y_uncertainty: 0.5, parameters: [a, b]", 1, 0.5, math.inf, 0),
        ("x: [0, 1, 1], y: [1, 3, 5], parameters: [a, b]", 1, 2**0.5, 1, 2**0.5),
        ("x: [0, 0], y: [1, 2], y_uncertainty: 10 % of value, parameters: [a]", 1.2, 125**-0.5, math.inf, 0.68**0.5),
    ],
)
def test_the_fewest_points_that_make_a_fit(keys, estimate, u, dof, scatter):
    found = fit_of(keys)
    line = row(found.results[0].figures, "a")
    assert (line.estimate, line.standard_uncertainty, line.dof) == pytest.approx((estimate, u, dof))
    assert found.fits[0].residual_sd == pytest.approx(scatter)


@pytest.mark.parametrize(
    ("x_unit", "symbols"),
    [("s", ["V", "V/s", "V/s^2"]), ("m/s", ["V", "V/(m/s)", "V/(m/s)^2"]), ("m^2", ["V", "V/(m^2)", "V/(m^2)^2"])],
)
def test_the_units_of_the_parameters(x_unit, symbols):
    (fit,) = fit_of(f"x: [1, 2, 3, 4], y: [1, 2, 4, 3], x_unit: {x_unit}, y_unit: V, parameters: [a, b, c]").fits
    assert [unit.symbol for unit in fit.units] == symbols
    for unit in fit.units:
        written = find_unit(unit.symbol)
        assert (unit.dimension, unit.parts) == (written.dimension, written.parts)


def test_columns_of_a_fit_must_have_their_gaps_on_the_same_lines(write):
    write("d.csv", "x,y,u,v\n1,1,1,1\n2,2,,1\n3,4,1,1\n,,,\n4,3,1,1\n")
    x, y, u, v = (f"{{file: d.csv, column: {name}}}" for name in "xyuv")
    assert fit_of(f"x: {x}, y: {y}, y_uncertainty: {v}, parameters: [a, b]").results
    assert fit_of(f"x: {x}, y: {y}, y_uncertainty: {u}, parameters: [a, b]").diagnostics[0].code == "data-file"
    assert fit_of(f"x: {x}, y: {u}, parameters: [a, b]").diagnostics[0].code == "data-file"


@pytest.mark.parametrize(
    ("fit", "keys", "code"),
    [
        ("y_uncertainty: 1", "", "invalid-value"),
        ("x0: 0", ", dof: 5", "invalid-value"),
        ("y_unit: V", "", "dimension"),
    ],
)
def test_a_fit_that_cannot_lend_its_deviation(fit, keys, code):
    more = f"fits: {{f: {{x: [1, 2, 3], y: [1, 2, 4], {fit}, parameters: [a, b]}}}}"
    assert codes(budget("y = z", more, z=f"readings: [1], pooled_sd: f{keys}")) == [f"error {code}"]


def test_a_point_of_a_fit_on_another_scale_is_refused_however_small():
    assert codes(fit("y = a", ["1 °C", "2 °C", "0.5 K"], [1, 2, 4])) == ["error temperature-scale"]


CUBIC_AND_Z = CUBIC_IN_YEARS + "  z: {value: 0, standard: 1e-6}\n"


@pytest.mark.parametrize("method", ["gum", "second-order", "convolution", "monte-carlo"])
def test_a_fit_keeps_its_digits_beside_a_stated_correlation(method):
    y = [1.02, 1.11, 1.19, 1.33, 1.38, 1.52, 1.58, 1.73, 1.79, 1.92]
    u = np.polyfit(np.arange(-5, 5), y, 3, cov=True)[1][-1, -1] ** 0.5
    found = result(CUBIC_AND_Z + "correlations: [{between: [z, B0], r: 1e-9}]", method, trials=400_000)
    assert found.expanded_uncertainty == pytest.approx(2.5165 * u, rel=0.01)
    covariance = 1e-9 * 1e-6 * row(found, "B0").standard_uncertainty
    assert method == "monte-carlo" or found.standard_uncertainty == pytest.approx(
        (u**2 + 2 * covariance) ** 0.5, rel=1e-6
    )


@pytest.mark.parametrize(("r", "is_possible"), [(1e-12, True), (1e-6, False)])
def test_a_correlation_with_one_parameter_alone_may_be_impossible(r, is_possible):
    found = codes(CUBIC_AND_Z + f"correlations: [{{between: [z, B0], r: {r}}}]")
    assert ("error correlation" not in found) == is_possible


@pytest.mark.parametrize(("part", "expected"), [(0.99, ["warning inconsistent"]), (1.01, [])])
def test_a_weighted_fit_is_tested_by_chi_squared(part, expected):
    """The 95 % point of χ² at 3 dof is 7.815."""
    x, y = [1, 2, 3, 4, 5], [1.0, 2.9, 2.1, 5.0, 4.2]
    (squares,) = np.polyfit(x, y, 1, full=True)[1]
    text = fit("y = a + b*2", x, y, f", y_uncertainty: {part * (squares / 7.815) ** 0.5}")
    assert codes(text) == expected
    assert evaluation(text).fits[0].test == pytest.approx((7.815 / part**2, 3, 0.05), abs=0.005)


def test_the_point_that_disagrees_most_is_judged_by_its_own_uncertainty():
    text = fit("y = a + b", range(6), [0, 5, 0, 0.1, 0, 0], ", y_uncertainty: [0.01, 9, 0.01, 0.01, 0.01, 0.01]")
    assert evaluation(text).diagnostics[0].message.endswith("look at x = 3")


def test_a_weighted_fit_with_no_point_to_spare_is_not_tested():
    assert evaluation(fit("y = a + b", [1, 2], [1, 5], ", y_uncertainty: 0.01")).fits[0].test is None


@pytest.mark.parametrize(("name", "held"), [("0", 0), ("0.0", 0), ("'-'", 0), ("none", 0), ("0.5", 0.5)])
def test_a_number_as_a_parameter_is_told_with_both_results(name, held):
    x, y = np.array([1, 2, 3, 4]), np.array([1.2, 2.2, 3.2, 4.21])
    text = fit("y = a1", x.tolist(), y.tolist(), parameters=f"{name}, a1")
    doubt = refused(text)
    assert (doubt.code, result(allowing(text, doubt.code)).estimate) == ("fit-parameter", pytest.approx(1.003))
    assert (
        f"`a1` is 1.003, and with that term held at {held} it would be {x @ (y - held) / (x @ x):.6g}" in doubt.message
    )


def test_a_fit_of_groups_is_that_of_their_means(write):
    means = {0: 0.05, 10: 9.95, 20: 19.95, 30: 30.05}
    write(
        "sets.csv", "Set,x,y\n" + "".join(f"S{x},{x},{y + d:.3f}\n" for x, y in means.items() for d in (-1e-3, 0, 1e-3))
    )
    columns = ", ".join(f"{name}: {{file: sets.csv, column: {name}, group: Set}}" for name in "xy")
    found = result(f"model: z = f(15)\nfits: {{f: {{{columns}, parameters: [a, b]}}}}")
    a, b = type_a.line_fit(list(means), list(means.values())).a_b
    assert (found.standard_uncertainty, found.dof) == pytest.approx(((a + 15 * b).u, 2))


def test_a_local_minimum_is_refused_and_the_starts_that_are_offered_find_the_better_one():
    x = np.arange(21.0)
    y = (x + np.sin(1.3 * x) + np.random.default_rng(1).normal(0, 0.01, 21)).round(2)
    text = f"model: z = w\nfits:\n f:\n  x: {x.tolist()}\n  y: {y.tolist()}\n  function: b*x + A*sin(w*x)\n"
    text += "  parameters: {b: 1, A: 1, w: 0.9}"
    best, _ = optimize.curve_fit(lambda x, b, a, w: b * x + a * np.sin(w * x), x, y, (1, 1, 1.3))
    ((pasted, named),) = offers(text, refused(text))
    assert (named, result(pasted).estimate) == (pytest.approx(best[2], rel=1e-4), pytest.approx(best[2]))


def test_a_curve_that_the_model_writes_out_has_the_u_of_its_call():
    text = """
    model: [y = A*exp(-B/312), z = f(312)]
    fits:
      f:
        x: [300, 305, 310, 315, 320, 325]
        y: [1.02, 1.35, 1.93, 2.45, 3.45, 4.5]
        function: A*exp(-B/x)
        parameters: {A: 3e8, B: 5800}
    """
    first_order = result(text, "gum").expanded_uncertainty
    sizes = [each.figures.expanded_uncertainty for each in evaluation(text, "monte-carlo", trials=200_000).results]
    assert sizes == pytest.approx([first_order] * 2, rel=0.03)
