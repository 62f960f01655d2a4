"""The decision on conformity with a tolerance, by simple or guarded acceptance (JCGM 106, section 8)."""

import math
from typing import NamedTuple

from ucalc.diagnostics import Diagnostic, error, note, quoted
from ucalc.evaluation.precision import Noise
from ucalc.methods.basis import MonteCarloBasis
from ucalc.methods.figures import Figures
from ucalc.model.measurement import Output, Tolerance
from ucalc.statistics.arrays import Interval

# The two sides of an interval count as equal where they differ by no more than this part, or than so many floats.
_SYMMETRY_NOISE, _SYMMETRY_STEPS = 1e-9, 4
_LIMIT_STEPS = 8  # A limit is a sum of converted figures. It is forgiven so many floats, and no more.


class Conformity(NamedTuple):
    """`acceptance` are the limits less their guard bands."""

    tolerance: Tolerance
    decision: str
    probability: float | None
    tur: float | None
    acceptance: Interval


class _Side(NamedTuple):
    """How far the estimate lies inside one limit, and the guard band there."""

    margin: float
    band: float


def _decision(sides: tuple[_Side, _Side], rule: str, slack: float) -> str:
    """The worse of the two limits decides. The four outcomes of `non-binary` are those of ILAC-G8."""
    if all(side.margin >= side.band - slack for side in sides):
        return "pass"
    if rule == "non-binary":
        if all(side.margin >= -slack for side in sides):
            return "conditional pass"
        if all(side.margin >= -side.band - slack for side in sides):
            return "conditional fail"
    return "fail"


def reaches(figures: Figures, stated: float | None) -> Interval:
    """How far the interval reaches below and above the estimate. A CMC that is stated in place of U widens both."""
    if figures.interval is None or figures.expanded_uncertainty is None or stated is None:
        return 0.0, 0.0
    below, above = figures.estimate - figures.interval[0], figures.interval[1] - figures.estimate
    if math.isclose(below, above, rel_tol=_SYMMETRY_NOISE, abs_tol=_SYMMETRY_STEPS * math.ulp(figures.estimate)):
        below = above = figures.expanded_uncertainty
    least = stated if stated > figures.expanded_uncertainty else 0.0
    return max(below, least), max(above, least)


def limit_noise(tolerance: Tolerance) -> float:
    return _LIMIT_STEPS * max(math.ulp(limit) for limit in tolerance.limits if math.isfinite(limit))


def decide(figures: Figures, stated: float | None, tolerance: Tolerance, output: Output, noise: Noise) -> Conformity:
    """Each limit has a guard band of `guard` times the interval's reach toward it. `stated` is U or the CMC.

    The test uncertainty ratio is the width of the tolerance over 2U. At k = 2 it is JCGM 106's capability index (7.6).
    """
    if figures.interval is None and tolerance.rule != "simple":
        message = f"`{figures.method}` gives no U, and so no guard band for the rule `{tolerance.rule}`"
        raise error("invalid-value", message, "use `rule: simple`, or another method", output.at)
    lower, upper = tolerance.limits
    below, above = reaches(figures, stated)
    at_lower = _Side(figures.estimate - lower, tolerance.guard * below)
    at_upper = _Side(upper - figures.estimate, tolerance.guard * above)
    slack = noise.estimate + limit_noise(tolerance) + tolerance.guard * noise.uncertainty
    probability = figures.conformance
    if probability is not None and figures.expanded_uncertainty == 0:
        probability = 1.0 if min(at_lower.margin, at_upper.margin) >= -slack else 0.0
    return Conformity(
        tolerance=tolerance,
        decision=_decision((at_lower, at_upper), tolerance.rule, slack),
        probability=probability,
        tur=(upper - lower) / (2 * stated) if stated and math.isfinite(upper - lower) else None,
        acceptance=(lower + at_lower.band, upper - at_upper.band),
    )


def chance_notes(figures: Figures, conformity: Conformity | None, output: Output) -> list[Diagnostic]:
    """Where the estimate is a mean of trials, their noise may decide, and no rule can forgive that."""
    if conformity is None or not isinstance(figures.basis, MonteCarloBasis) or not figures.basis.numerical_error:
        return []
    if min(abs(figures.estimate - limit) for limit in conformity.acceptance) > 2 * figures.basis.numerical_error:
        return []
    message = f"{quoted(output.name)} is so near its acceptance limit that another seed may change the decision"
    return [note("not-converged", message, "ask for more trials; `gum` decides a linear model exactly", output.at)]
