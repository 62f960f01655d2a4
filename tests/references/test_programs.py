"""The reference functions as numbers: published values, and each inverse against its function."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ucalc.references.catalogue import reference_functions
from ucalc.references.programs import reference_operation

INVERSES = [each for each in reference_functions().values() if each.inverse_of]
# Thermocouples with three decimals are from NIST's tables, and ITS-90 has its fixed points. Water's density and triple
# point are published too. The others are calculated separately from the formulas.
CHECK_VALUES = {
    "water_density": {(20,): "998.2067", (4,): "999.9749", (40,): "992.2152"},
    "air_density": {(20, 1013.25, 50): "1.199313895", (15, 600, 20): "0.7240187937"},
    "vapour_pressure": {(20,): "2339.249161", (0.01,): "611.657"},
    "ice_vapour_pressure": {(-20,): "103.2390525", (0.01,): "611.657"},
    "pt_ratio": {(-100,): "0.6025584", (850,): "3.90481125"},
    "its90_ratio": {(-189.3442,): "0.21585975", (231.928,): "1.89279768", (961.78,): "4.28642053"},
    "type_b_emf": {(500,): "1.242", (1000,): "4.834338699"},
    "type_e_emf": {(-200,): "-8.825", (100,): "6.318930323", (1000,): "76.373"},
    "type_j_emf": {(100,): "5.268916083", (1200,): "69.553"},
    "type_k_emf": {(-200,): "-5.891", (100,): "4.096230219", (1372,): "54.886"},
    "type_n_emf": {(-200,): "-3.990", (100,): "2.774124036", (1300,): "47.513"},
    "type_r_emf": {(100,): "0.6473960642", (1500,): "17.451", (1700,): "20.222"},
    "type_s_emf": {(100,): "0.6459129754", (1500,): "15.582", (1700,): "17.947"},
    "type_t_emf": {(-200,): "-5.603", (100,): "4.278518616", (400,): "20.872"},
}


def each_inverse(test):
    return pytest.mark.parametrize("inverse", INVERSES, ids=lambda each: each.name)(test)


def allowed(inverse, t):
    """A nanokelvin, and the rounding of a polynomial: at −270 °C, the terms of type T cancel to five digits."""
    direct = reference_operation(inverse.inverse_of)
    low = inverse.polynomials.get("low", [0])
    terms = np.polynomial.polynomial.polyval(np.maximum(-t, 0), np.abs(low))
    return 1e-9 + 2 * np.finfo(float).eps * terms / direct.first(t, 0)[0]


def both(inverse):
    return reference_operation(inverse.inverse_of), reference_operation(inverse.name)


@pytest.mark.parametrize("name", [name for name, each in reference_functions().items() if not each.inverse_of])
def test_every_function_gives_its_check_values(name):
    for arguments, published in CHECK_VALUES[name].items():
        found = reference_operation(name).function(*map(np.float64, arguments))
        assert f"{found:.{len(published.partition('.')[2])}f}" == published


@each_inverse
def test_an_inverse_undoes_its_function_over_the_whole_range(inverse):
    (direct, back), (domain,) = both(inverse), inverse.domains
    t = np.linspace(domain.low, domain.high, 20_001)
    assert np.all(np.diff(direct.function(t)) > 0)
    assert np.all(np.abs(back.function(direct.function(t)) - t) < allowed(inverse, t))


@settings(max_examples=200)
@given(st.sampled_from(INVERSES), st.floats(0, 1))
def test_at_any_one_temperature_the_value_and_the_slope_are_undone(inverse, part):
    (direct, back), (domain,) = both(inverse), inverse.domains
    t = np.float64(domain.low + part * (domain.high - domain.low))
    y = direct.function(t)
    assert back.function(y) == pytest.approx(t, abs=allowed(inverse, t))
    assert back.first(y, t)[0] * direct.first(t, y)[0] == pytest.approx(1, rel=1e-6)


@each_inverse
def test_across_the_joins_an_inverse_misses_by_no_more_than_the_step_there(inverse):
    direct, back = both(inverse)
    for join in map(float, re.findall(r"if\(t <=? ([0-9.]+)", inverse.formula)):
        below, above = direct.function(join + np.array([-1e-12, 1e-12]))
        step, (slope,) = abs(above - below), direct.first(np.float64(join), 0)
        y = (below + above) / 2 + np.linspace(-3, 3, 61) * max(step, 1e-12)
        for found in (back.function(y), np.array([back.function(each) for each in y[::4]]).repeat(4)[:61]):
            assert np.abs(direct.function(found) - y)[::4].max() <= 1.01 * step + 1e-11
            assert np.abs(found - join).max() < (5 * step + 1e-11) / slope < 1e-4
