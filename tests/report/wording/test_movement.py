import pytest
from support import budget, evaluation

from ucalc.report.wording.movement import movement_lines, stated_sizes


def lines(before, after):
    return movement_lines(*(stated_sizes([evaluation(each)]) for each in (before, after)), names_files=False)


@pytest.mark.parametrize(
    ("before", "after", "said"),
    [
        ("value: 1 V, standard: 2 mV", "value: 1000 mV, standard: 2 mV", "is still 4.00 mV"),
        (
            "value: 1 V, standard: 2 mV",
            "value: 1 V, standard: 2.0002 mV",
            "rose by 0.010 %, from 4.0000 mV to 4.0004 mV",
        ),
        ("value: 1 V, standard: 2 mV", "value: 1 A, standard: 2 mA", "was 4.00 mV, and is now 4.00 mA"),
        ("value: 1, standard: 0", "value: 1, standard: 1", "was 0, and is now 2.00"),
    ],
)
def test_one_result(before, after, said):
    assert lines(budget("y = x", x=before), budget("y = x", x=after)) == [f"U(y) {said}."]


def test_of_many_results_the_largest_changes_come_first():
    def with_points(sizes):
        points = ", ".join(f"{{label: p{index}, x.standard: {size}}}" for index, size in enumerate(sizes))
        return budget("y = x", x="value: 1, standard: 1") + f"\npoints: [{points}]\n"

    found = lines(with_points([100] * 15), with_points([100, 100, 100, *range(101, 112), 50]))
    assert found[:2] == ["U(y) at p14 fell by 50 %, from 200 to 100.", "U(y) at p13 rose by 11 %, from 200 to 222."]
    assert found[10:] == ["U moved less in 2 other results.", "U is the same in 3 other results."]
