import pytest
from support import budget, evaluation

from ucalc.report.wording.movement import glances_of, movement_lines


def lines(before, after):
    return movement_lines(*(glances_of([evaluation(each)]) for each in (before, after)), names_files=False)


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
        ("value: 1, standard: 1", "value: 1, standard: 0.01", "was 2.00, and is now 0.0200"),
        ("value: 1, standard: 1", "value: 3, standard: 1", "is still 2.00. The estimate was 1.0, and is now 3.0"),
    ],
)
def test_one_result(before, after, said):
    assert lines(budget("y = x", x=before), budget("y = x", x=after)) == [f"U(y) {said}."]


def with_points(sizes, more=""):
    points = ", ".join(f"{{label: p{index}, x.standard: {size}}}" for index, size in enumerate(sizes))
    return budget("y = x", f"{more}\npoints: [{points}]", x="value: 1, standard: 1")


def test_of_many_results_the_largest_changes_are_listed_in_their_order():
    found = lines(with_points([100] * 16), with_points([100, 100, 100, *range(101, 112), 50]))
    assert found[0] == "U(y) at p5 rose by 3.0 %, from 200 to 206."
    assert found[9] == "U(y) at p14 fell by 50 %, from 200 to 100."
    assert found[10:] == ["Also changed or new: 2 results.", "Unchanged: 3 results.", "Removed: 1 result."]


def test_a_changed_decision_is_listed_before_any_change_of_u():
    tolerance = "outputs: {{y: {{tolerance: {{half_width: {}, rule: guarded}}}}}}"
    before, after = with_points([4] + [1] * 12, tolerance.format(10)), with_points([4] + [2] * 12, tolerance.format(8))
    assert lines(before, after)[0] == "U(y) at p0 is still 8.00. The decision was pass, and is now fail."


def test_a_new_result():
    assert lines(with_points([1]), with_points([1, 2])) == ["U(y) at p0 is still 2.00.", "U(y) at p1 is 4.00."]


def test_a_change_in_the_thirteenth_digit_of_a_frequency_is_told():
    before, after = (budget("y = x", x=f"value: 10000000.00000{last} Hz, standard: 1e-6") for last in (1, 8))
    assert "The estimate was 10000000.0000010 Hz, and is now 10000000.0000080 Hz." in lines(before, after)[0]


def test_a_risk_that_is_shown_the_same_is_no_changed_decision():
    """So it does not push a real change of U out of the list."""
    more = "outputs: {y: {tolerance: {half_width: 10, population: {in_tolerance: 90 %}}}}"
    before = glances_of([evaluation(with_points([1] * 12, more))])
    after = glances_of([evaluation(with_points([1.000001] * 12, more))])
    last = list(after)[-1]
    after[last] = before[last]._replace(size=2 * before[last].size)
    assert any(line.startswith("U(y) at p11 rose by 100 %") for line in movement_lines(before, after, False))
