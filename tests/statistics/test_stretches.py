import math

import pytest

from ucalc.statistics.stretches import Search, samples_of, stretches_of


def stretches(margin, low, high, is_whole=False):
    search = Search(margin=margin, low=low, high=high, is_whole=is_whole, steps=65, digits=10)
    return stretches_of(search, samples_of(search))


def ends(*arguments):
    return [end for each in stretches(*arguments) for end in each[:2]]


def test_every_crossing_of_a_sine_is_found():
    assert ends(math.sin, 1, 20) == pytest.approx([1, *(n * math.pi for n in range(1, 7)), 20], rel=1e-9)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("centre", [0.0042, 0.3712, 0.9991])
@pytest.mark.parametrize("power", [1, 2])
def test_a_stretch_between_two_steps_is_found_by_its_approach(sign, centre, power):
    found = ends(lambda x: sign * (1e-4**power - abs(x - 7 - centre) ** power), 7, 8)
    narrow = [7 + centre - 1e-4, 7 + centre + 1e-4]
    assert found == pytest.approx(narrow if sign > 0 else [7, *narrow, 8], abs=1e-8)


@pytest.mark.parametrize("low", [0, 1e-9, -5])
def test_crossings_near_zero_are_found_in_a_wide_range(low):
    assert ends(lambda x: 1.0 if 1e-5 <= x <= 3e-4 else -1.0, low, 100) == pytest.approx([1e-5, 3e-4], rel=1e-9)


def test_a_crossing_is_rounded_toward_the_side_that_holds():
    assert ends(lambda x: (x - 1 / 3) * (2 / 3 - x), 0.1, 1) == [0.3333333334, 0.6666666666]


def test_a_narrow_range_far_from_zero_keeps_its_digits():
    assert ends(lambda x: x - 1e7 - 0.00025, 1e7, 1e7 + 0.001)[0] - 1e7 == pytest.approx(0.00025, abs=1e-8)


def test_the_end_of_the_domain_is_no_crossing_and_hides_none():
    (found,) = stretches(lambda x: 0.01 - math.sqrt(x - 5.01) if x >= 5.01 else math.nan, 1, 9)
    assert found == (pytest.approx(5.01, abs=1e-5), pytest.approx(5.0101), False, True)


@pytest.mark.parametrize("least", [2, 17, 999_999])
def test_whole_numbers(least):
    assert ends(lambda n: n - least + 0.5, 1, 1e6, True) == [least, 1e6]


@pytest.mark.parametrize(("low", "high"), [(100, 1e4), (0, 1e5)])
def test_a_peak_is_followed_from_its_foot(low, high):
    found = ends(lambda f: 1 / math.hypot(1, f - 1234) - 0.5, low, high)
    assert found == pytest.approx([1234 - math.sqrt(3), 1234 + math.sqrt(3)])


def test_each_pole_of_a_tangent_is_followed():
    expected = [end + n * math.pi for n in range(3) for end in (math.atan(1000), math.pi / 2)]
    assert ends(lambda x: math.tan(x) - 1000, 0, 10) == pytest.approx(expected)
