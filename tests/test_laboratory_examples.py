"""The laboratories' examples, each against its budget as one would work it out on a calculator."""

from math import exp, hypot, log, pi, sqrt
from statistics import mean, stdev

import GTC
import pytest
from scipy.optimize import brentq
from support import BUDGETS, evaluation, example, results

R3, R12 = sqrt(3), sqrt(12)
MICROMETER = hypot(
    stdev([1, 0, 1, 2, 1, 0, 1, 1, 0, 1]) / R3, 1 / R12, 0.3 / R3, 0.075 / 2, 0.1 / R3,
    0.2875 * 0.5 / R3, 0.0575 / sqrt(2)
)  # fmt: skip
BALANCE_AT_200_G = hypot(
    stdev([0.2, 0.1, 0.2, 0.3, 0.2, 0.1]), 0.1 / R12, 0.1 / R12, 0.2 * 2.000005 / R12, 0.05, 0.1 / R3, 0.075 / R3
)  # fmt: skip
GAUGE_AT_6_BAR = hypot(1 / R12, 1 / R12, 1 / R12, 3 / R12, 0.8 / 2, 0.6 / R3)
WRENCH_AT_60_N_M = hypot(
    stdev([5, 3, 6, 4, 7]) / 10 / sqrt(5), 0.0015 * 60.5, 0.25 / R12, (20.2 - 20.06) / R12, 0.08 / R12, 0.16 / R12
)  # fmt: skip
CONTROL = [10.1, 9.8, 10.3, 10.0, 9.7, 10.2, 9.9, 10.4, 10.0, 9.8, 10.1, 9.6, 10.2, 10.0, 9.9]
NITRATE_PERCENT = hypot(10 * stdev(CONTROL), hypot(2.1, 1.4, 3, 0.8, 2.6, 0.5) / sqrt(6), 41.9 / 6 / sqrt(31))
EMC = hypot(stdev([2, 4, 1, 3, 3]) / 10, 0.05, 0.1, 0.4, 1.2 / R3, 1.4 / R3, 0.55 / sqrt(2), 2.4 / sqrt(6))


@pytest.mark.parametrize(
    ("name", "point", "estimate", "u"),
    [
        ("micrometer", 0, 0.8, MICROMETER),
        ("balance", 3, 0.44, BALANCE_AT_200_G),
        ("pressure-gauge", 2, 4.75, GAUGE_AT_6_BAR),
        ("torque-wrench", 1, 60.5, WRENCH_AT_60_N_M),
        ("top-down", 0, 12.4, 0.124 * NITRATE_PERCENT),
        ("emc", 0, mean([46.2, 46.4, 46.1, 46.3, 46.3]) + 10.5, EMC),
    ],
)
def test_the_figures(name, point, estimate, u):
    found = results(example(f"lab-{name}"))[point]
    assert (found.estimate, found.standard_uncertainty) == pytest.approx((estimate, u))


def by_differences(function, *inputs):
    """The estimate and u of a function of independent inputs, each a value with its u."""
    values = [value for value, _ in inputs]

    def moved(index, move):
        return function(*values[:index], values[index] + move, *values[index + 1 :])

    slopes = (50 * (moved(index, u / 100) - moved(index, -u / 100)) for index, (_, u) in enumerate(inputs))
    return function(*values), hypot(*slopes)


def pt100():
    def temperature(resistance, *corrections):
        def miss(t):
            return 100.012 * (1 + 3.9091e-3 * t - 5.802e-7 * t**2 - 4.21e-12 * (t - 100) * t**3) - resistance

        return brentq(miss, -200, 0, xtol=1e-14) + sum(corrections)

    return by_differences(temperature, (68.3241, hypot(68.3241e-5 + 5e-4, 4e-4)), (0, 0.0075), (0, 0.004 / R3))


def humidity():
    def sonntag(t):
        t += 273.15
        return exp(-6096.9385 / t + 21.2409642 - 2.711193e-2 * t + 1.673952e-5 * t**2 + 2.433502 * log(t))

    inputs = (12.04, 0.04), (23.01, hypot(0.02, 0.1 / R3)), (1, 0.001 / R3)
    return by_differences(lambda dew, air, factor: 100 * factor * sonntag(dew) / sonntag(air), *inputs)


def orifice():
    def flow(d, pipe, pressure, density, viscosity, factor):
        beta, mass_flow = d / pipe, 1
        for _ in range(30):
            reynolds = 4 * mass_flow / (pi * viscosity * pipe)
            c = 0.5959 + 0.0312 * beta**2.1 - 0.184 * beta**8 + 0.0029 * beta**2.5 * (1e6 / reynolds) ** 0.75
            mass_flow = c * factor / sqrt(1 - beta**4) * pi / 4 * d**2 * sqrt(2 * pressure * density)
        return mass_flow

    plate = (0.05001, 3e-5 / R3), (0.1001, 3e-4 / R3)
    return by_differences(flow, *plate, (25_000, 25), (998.20675, 0.2065 / R3), (1.002e-3, 3.006e-5 / R3), (1, 0.003))


def mismatch():
    source, load = GTC.ucomplex(0.1 + 0.05j, 0.008), GTC.ucomplex(-0.08 + 0.12j, 0.004)
    power = GTC.ureal(0.9712, 0.0004) / GTC.ureal(0.982, 0.003) * GTC.mag_squared(1 - source * load)
    return power.x, power.u


def balance_line():
    loads, errors = [20, 50, 80, 110, 140, 170, 200], [0.1, 0.1, 0.3, 0.3, 0.5, 0.5, 0.7]
    slope = sum(x * y for x, y in zip(loads, errors, strict=True)) / hypot(*loads) ** 2
    u_slope = hypot(*(y - slope * x for x, y in zip(loads, errors, strict=True))) / sqrt(6) / hypot(*loads)
    reading = 125.0342
    return reading * (1 - slope / 1000), hypot(0.08, 0.1 / R12, reading * 0.00025, reading * u_slope) / 1000


@pytest.mark.parametrize(
    ("name", "by_hand"),
    [
        ("pt100", pt100), ("dew-point", humidity), ("orifice", orifice), ("mismatch", mismatch),
        ("balance-line", balance_line),
    ],
)  # fmt: skip
def test_the_figures_of_the_models(name, by_hand):
    found, (estimate, u) = results(example(f"lab-{name}"))[0], by_hand()
    assert found.estimate == pytest.approx(estimate, abs=1e-4 * u)
    assert found.standard_uncertainty == pytest.approx(u, rel=1e-5)


def test_the_thermocouple_against_nists_table():
    """It has 0.919 mV at 23 °C and 20.644 mV at 500 °C, with slopes of 40.4 and 42.6 µV/K."""
    (found,) = results(example("lab-thermocouple"))
    microvolts = hypot(sqrt(0.5), (0.98625 + 3.5) / R3, 2 / R3, 4.04)
    assert found.estimate == pytest.approx(500 - 0.6, abs=0.02)
    assert found.standard_uncertainty == pytest.approx(hypot(microvolts / 42.6, 0.4, 0.5 / R3), rel=1e-3)


@pytest.mark.parametrize("path", sorted(BUDGETS.glob("lab-*.yaml")), ids=lambda path: path.stem)
def test_their_usual_rows_raise_nothing(path):
    assert evaluation(example(path.stem)).diagnostics == ()
