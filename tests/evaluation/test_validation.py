import pytest
from support import assessment, budget, codes, evaluation, messages, reported, run

from ucalc.evaluation.validation import _shortfall

X = "value: 0, standard: 1"
# The GUM gives [−2, 2] for each. Beyond ±1 the model is twice as steep, which moves that end of the interval by 1.
STRETCHED_ABOVE = "y = x + max(x - 1, 0)"
STRETCHED_BELOW = "y = x + min(x + 1, 0)"


@pytest.mark.parametrize(
    ("equation", "d_low", "d_high", "validated"),
    [("y = x", 0, 0, True), (STRETCHED_ABOVE, 0, 1, False), (STRETCHED_BELOW, 1, 0, False)],
)
def test_both_ends_must_agree(equation, d_low, d_high, validated):
    found = reported(budget(equation, x=X), validate=True)["validation"]
    assert (found["d_low"], found["d_high"]) == pytest.approx((d_low, d_high), abs=0.02)
    assert (found["validated"], found["tolerance"]) == (validated, 0.05)


@pytest.mark.parametrize(("equation", "verdict"), [("y = x", "Validated"), (STRETCHED_ABOVE, "Not validated")])
def test_the_verdict_is_printed(write, equation, verdict):
    printed = run("eval", write("b.yaml", budget(equation, x=X)), "--validate").stdout
    assert f"\n {verdict}: the ends differ from those of Monte Carlo by " in printed
    assert ("The method monte-carlo states" in " ".join(printed.split())) == (verdict != "Validated")


def test_a_required_validation_fails_the_budget():
    text = budget(STRETCHED_ABOVE, "outputs: {y: {require: {validated: true}}}", x=X)
    assert evaluation(text).status == "failed"
    assert messages(text)[-1] == "Monte Carlo does not confirm the interval of `y`"


def test_a_validation_that_is_not_required_fails_nothing():
    assert evaluation(budget(STRETCHED_ABOVE, x=X), validate=True).status == "ok"


def test_validation():
    sound = assessment(
        budget("y = a + b", a="value: 0, standard: 1", b="value: 0, standard: 1"), validate=True
    ).validation
    assert (sound.validated, sound.tolerance, sound.coverage) == (True, 0.05, pytest.approx(0.9545, abs=0.001))
    flat = assessment(budget("y = x", x="value: 0, half_width: 1"), validate=True, probability=0.95).validation
    assert (flat.validated, flat.d_high, flat.coverage) == (
        False,
        pytest.approx(1.959964 / 3**0.5 - 0.95, abs=0.002),
        1,
    )


def test_validation_keeps_a_high_probability():
    assert assessment(
        budget("y = x", x="value: 0, standard: 1"), k=4, validate=True, trials=10**7, jobs=2
    ).validation.validated


@pytest.mark.parametrize(("bound", "delta"), [(1.98, 0.005), (2.02, 0.05)])
def test_a_method_without_a_u_is_held_to_the_tolerance_of_half_its_u(bound, delta):
    found = assessment(budget("y = x", x=f"value: 0, half_width: {bound}"), "grabe", validate=True, trials=10**4)
    assert (found.validation.tolerance, found.validation.coverage) == (pytest.approx(delta), 1)
    assert found.validation.d_low == pytest.approx(bound * (1 - 0.9545), abs=0.02)


def test_a_method_without_an_interval_cannot_be_validated():
    assert codes(budget("y = x", x=X), "eisenhart", validate=True) == ["error invalid-value"]


def test_the_trials_are_held_to_the_probability_that_the_method_claims():
    """At 3 dof, k = 2 claims 86 %, and its interval is right for that."""
    found = assessment(budget("y = x", x=f"{X}, dof: 3"), k=2, validate=True, trials=10**5).validation
    assert (found.d_low, found.d_high) == pytest.approx((0, 0), abs=0.04)


def test_a_claim_of_100_percent_is_tried_at_just_under_it():
    text = budget("y = x", "coverage: {k: 2, distribution: rectangular}", x="value: 0, half_width: 3")
    found = assessment(text, validate=True, trials=10**5).validation
    assert (found.d_high, found.coverage) == (pytest.approx(2 * 3**0.5 - 3, abs=0.001), 1)


def test_an_exact_result_is_validated():
    assert assessment(budget("y = 1 + 0*x", x=X), validate=True, trials=1000).validation.validated


class Ends:
    """Stands in for a tally whose interval is (−2, 2), with these errors and this tolerance of its own."""

    def __init__(self, errors, tolerance):
        self.end_errors = lambda: errors
        self.tolerance = lambda digits: tolerance
        self.mean_ends = lambda: (-2, 2)


@pytest.mark.parametrize(
    ("distances", "wanted"),
    [
        ((0.29, 0.09), 0.4), ((0.31, 0.09), 0.1), ((0.29, 0.11), 0.1),
        ((0.69, 0), 0.1), ((0.71, 0), 0.4), ((0, 0.89), 0.1), ((0, 0.91), 0.4),
    ],
)  # fmt: skip
def test_the_trials_go_on_to_a_fifth_of_delta_while_the_verdict_is_in_doubt(distances, wanted):
    """δ is 0.5, and the verdict is sure where each end is twice its error, 0.1 or 0.2, away from it."""
    ends = (-2 - distances[0], 2 + distances[1])
    assert _shortfall(Ends([0.1, 0.2], 0.4), ends, delta=0.5, digits=2) == pytest.approx(0.2 / wanted)


def test_a_delta_of_0_does_not_ask_for_endless_trials():
    assert _shortfall(Ends([0.1, 0.2], 0.4), (-2, 2), delta=0, digits=2) == pytest.approx(0.2 / 0.0004)


def test_too_few_trials_leave_the_verdict_in_doubt():
    assert codes(budget("y = x", x=X), validate=True, trials=1000) == ["warning not-converged"]
