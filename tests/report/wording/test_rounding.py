import math

import pytest
from scipy import stats
from support import budget, evaluation, reported

from ucalc.report.content.data import budget_data


def stated(value, size, more=""):
    return budget_data(evaluation(budget("y = x", more, x=f"value: {value}, expanded: {size}, k: 2")))["results"][0]


@pytest.mark.parametrize(
    ("value", "size", "more", "expected"),
    [
        (0.99962, 0.0996, "", ("1.00", "0.10")), (1.005, 0.125, "", ("1.01", "0.13")),
        (123456, 2345, "", ("123500", "2300")),
        (-0.04, 0.149, "rounding: {digits: 1}", ("0.0", "0.2")), (1, 0.104, "rounding: {digits: 1}", ("1.0", "0.1")),
        (1, 0.12, "rounding: {mode: up}", ("1.00", "0.12")), (1, 0.1201, "rounding: {mode: up}", ("1.00", "0.13")),
        (1.5e-9, 2.5e-11, "", ("0.000000001500", "0.000000000025")), (5.01, 0, "", ("5.01", "0")),
        (429228004229873.0, 0.4, "", ("429228004229873.00", "0.40")),
        (1, 0.1, "outputs: {y: {cmc: 0.701}}", ("1.00", "0.71")),
        (1, 0.7041, "outputs: {y: {cmc: 0.704}}", ("1.00", "0.71")),
    ],
)  # fmt: skip
def test_rounding(value, size, more, expected):
    assert tuple(stated(value, size, more)["rounded"].values()) == expected


def test_statements():
    assert stated("1.5e-9 m", 2.5e-11)["statement"].startswith("y = (1.500 ± 0.025) × 10⁻⁹ m. ")
    few = budget_data(evaluation(budget("y = x", "coverage: {k: 2}", x="readings: [1.0, 1.1, 1.3]")))["results"][0]
    assert few["statement"].endswith(
        "t-distribution with 2 effective degrees of freedom gives a coverage probability of about 82 %."
    )
    assert "about 99.7 %" in stated(1, 1, "coverage: {k: 3}")["statement"]
    assert (
        "guarded acceptance, with a guard band of U"
        in stated(1, 1, "outputs: {y: {tolerance: {upper: 3, rule: guarded}}}")["statement"]
    )
    skewed = budget_data(
        evaluation(budget("y = x", x="value: 1, standard: 1, distribution: exponential"), "convolution")
    )
    assert skewed["results"][0]["statement"].startswith("y = 1.0, within [0.0, 3.8]. ")


@pytest.mark.parametrize(("size", "expected"), [(0.1052, "0.1"), (0.1053, "0.2"), (2.105, "2"), (2.106, "3")])
def test_rounding_down_may_lose_five_percent_and_no_more(size, expected):
    """0.1 is 95 % of 0.10526, and 2 is 95 % of 2.1053."""
    assert stated(1, size, "rounding: {digits: 1}")["rounded"]["expanded_uncertainty"] == expected


@pytest.mark.parametrize("sign", ["+", "-"])
@pytest.mark.parametrize(("size", "off_centre"), [(0.066, False), (0.068, True)])
def test_an_interval_is_off_centre_where_its_sides_differ_by_a_tenth_of_u(sign, size, off_centre):
    sigma = math.sqrt(math.log1p(size**2))
    low, high = stats.lognorm(sigma, scale=math.exp(-(sigma**2) / 2)).interval(math.erf(2**0.5))
    assert (high + low - 2 > 0.1 * (high - low) / 2) == off_centre
    text = budget(f"y = {sign}x", x=f"value: 1, standard: {size}, distribution: lognormal")
    assert ("within [" in reported(text, "convolution")["statement"]) == off_centre


@pytest.mark.parametrize(
    ("value", "size", "headline"),
    [
        ("0.00012", 0.00005, "y = 0.000120 ± 0.000050"), ("0.000092", 0.00005, "y = (9.2 ± 5.0) × 10⁻⁵"),
        ("-0.01", 0.000002, "y = -0.0100000 ± 0.0000020"), ("0", 0.00005, "y = (0.0 ± 5.0) × 10⁻⁵"),
        ("12000000", 150000, "y = 12000000 ± 150000"), ("12000000", 1500000, "y = (1.20 ± 0.15) × 10⁷"),
        ("0", 0, "y = 0 ± 0"), ("3e-7", 0, "y = (3 ± 0) × 10⁻⁷"), ("0 V", 1500, "y = (0 ± 1500) V"),
    ],
)  # fmt: skip
def test_a_power_of_ten_replaces_more_than_four_zeros(value, size, headline):
    assert stated(value, size)["statement"].startswith(f"{headline}. ")


@pytest.mark.parametrize(("cmc", "governs"), [(0.1, False), (0.123, False), (0.2, True)])
def test_the_statement_says_where_the_cmc_is_stated_in_place_of_u(cmc, governs):
    words = "That gives 0.12; the uncertainty stated is the laboratory's capability (CMC), which is larger."
    assert stated(1, 0.123, f"outputs: {{y: {{cmc: {cmc}}}}}")["statement"].endswith(words) == governs


def test_a_u_of_0_with_and_without_a_cmc():
    assert "CMC" not in stated(1, 0)["statement"]
    assert "That gives 0;" in stated(1, 0, "outputs: {y: {cmc: 0.5}}")["statement"]


def test_u_that_rounds_to_the_very_cmc_is_not_rounded_up():
    assert stated(1, 0.704, "outputs: {y: {cmc: 0.7}}")["rounded"]["expanded_uncertainty"] == "0.70"


def test_without_a_u_the_estimate_is_rounded_like_the_larger_part():
    text = budget("y = x", x="value: 1.23456, standard: 0.001, type: A, components: {f: {half_width: 0.5}}")
    assert reported(text, "eisenhart")["rounded"] == {"estimate": "1.23", "expanded_uncertainty": None}


def test_the_rounding_of_its_ends_does_not_put_an_interval_off_centre():
    """The floats are twice as far apart above 1 as below it."""
    assert "within" not in stated(1, 1e-16, "allow: [precision]")["statement"]
