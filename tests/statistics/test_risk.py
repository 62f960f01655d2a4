import math

import pytest
from scipy import integrate, stats

from ucalc.statistics.distributions import NORMAL, RECTANGULAR, Exponential, Gamma, Lognormal, Triangular, UShaped
from ucalc.statistics.risk import Inspection, Population, risks_of
from ucalc.statistics.spread import student_spread, trapezoid_spread

R3, R6 = math.sqrt(3), math.sqrt(6)
SIGMA = math.sqrt(math.log(1.25))
# Each has the mean 1 and the standard deviation 0.5.
POPULATIONS = {
    NORMAL: stats.norm(1, 0.5),
    RECTANGULAR: stats.uniform(1 - R3 / 2, R3),
    Triangular(): stats.triang(0.5, 1 - R6 / 2, R6),
    UShaped(): stats.arcsine(1 - 0.5**0.5, 2**0.5),
    Gamma(0.5): stats.gamma(4, scale=0.25),
    Lognormal(0.5): stats.lognorm(SIGMA, scale=math.exp(-(SIGMA**2) / 2)),
    Exponential(): stats.expon(0.5, 0.5),
}
ERRORS = [
    (student_spread(0.1, math.inf), stats.norm(0, 0.1)),
    (student_spread(0.002, 1), stats.t(1, 0, 0.002)),
    (student_spread(3, 4), stats.t(4, 0, 3)),
    (trapezoid_spread(0.1, 1), stats.uniform(-0.1 * R3, 0.2 * R3)),
]


@pytest.mark.parametrize(
    ("shape", "index"), [(NORMAL, i) for i in range(4)] + [(each, i % 4) for i, each in enumerate(POPULATIONS)][1:]
)
def test_the_risks_are_those_of_adaptive_quadrature(shape, index):
    items, (spread, error) = POPULATIONS[shape], ERRORS[index]
    limits, (lower, upper) = (0.6, 1.6), (0.62, 1.55)
    kinks = [items.cdf(end + step * spread.scale) for end in (lower, upper) for step in (-30, -R3, 0, R3, 30)]

    def accepted(start, end):
        def chance(p):
            value = items.ppf(p)
            return error.cdf(upper - value) - error.cdf(lower - value)

        return integrate.quad(chance, start, end, points=[p for p in kinks if start < p < end], epsabs=1e-8)[0]

    low, high = items.cdf(limits)
    expected = accepted(0, low) + accepted(high, 1), high - low - accepted(low, high)
    found = risks_of(Inspection(Population(1, 0.5, shape), limits, spread), (lower, upper))
    assert found == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("ratio", [1e-6, 1e-3, 0.3, 1, 30, 1e4])
def test_a_limit_at_the_centre_gives_sheppards_formula(ratio):
    """Two normal quantities with the correlation cos θ differ in sign with the probability θ/π."""
    inspection = Inspection(Population(1e6, 1, NORMAL), (-math.inf, 1e6), student_spread(ratio, math.inf))
    assert risks_of(inspection, inspection.limits) == pytest.approx([math.atan(ratio) / (2 * math.pi)] * 2, rel=1e-6)


def test_an_exact_measurement_rejects_only_the_guard_band():
    found = risks_of(Inspection(Population(0, 1, NORMAL), (-2, 2), student_spread(0, math.inf)), (-1, 1))
    assert found == pytest.approx((0, 2 * (stats.norm.cdf(2) - stats.norm.cdf(1))), abs=1e-9)


def test_items_that_are_all_alike_have_only_one_of_the_risks():
    def risks(value):
        return risks_of(
            Inspection(Population(value, 0, NORMAL), (-math.inf, 1), student_spread(1, math.inf)), (-math.inf, 1)
        )

    assert risks(0) == pytest.approx((0, stats.norm.sf(1)))
    assert risks(3) == pytest.approx((stats.norm.sf(2), 0))


def test_limits_that_have_passed_each_other_reject_every_good_item():
    found = risks_of(Inspection(Population(0, 1, NORMAL), (-1, 1), student_spread(1, math.inf)), (1, -1))
    assert found == pytest.approx((0, math.erf(0.5**0.5)))
