import math

import pytest

from ucalc.statistics.crossing import Sample, crossing


def found(margin, first, second, tolerance=1e-12):
    calls = []

    def counted(x):
        calls.append(x)
        return margin(x)

    return crossing(counted, Sample(first, margin(first)), Sample(second, margin(second)), tolerance), len(calls)


@pytest.mark.parametrize("ends", [(0, 5), (5, 0)])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_smooth_crossing_is_found_quickly_and_on_the_side_that_holds(ends, sign):
    x, calls = found(lambda x: sign * (math.exp(x) - 2), *ends)
    assert x == pytest.approx(math.log(2), abs=2e-12)
    assert sign * (math.exp(x) - 2) >= 0
    assert calls < 15


@pytest.mark.parametrize(
    "margin",
    [
        lambda x: 1.0 if x >= 0.3 else -1e9,
        lambda x: min(x - 0.3, 0.0),
        lambda x: x - 0.2 if x >= 0.3 else math.nan,
        lambda x: math.inf if x >= 0.3 else -1.0,
    ],
    ids=["jump", "flat", "undefined", "infinite"],
)
def test_the_edge_is_found_where_the_margin_is_not_smooth(margin):
    x, calls = found(margin, 0, 1)
    assert 0.3 <= x <= 0.3 + 2e-12
    assert calls < 90


def test_with_no_tolerance_it_ends_at_the_floats():
    assert found(lambda x: x * x - 2e20, 1e10, 2e10, 0)[0] == pytest.approx(math.sqrt(2e20), rel=2e-15)
