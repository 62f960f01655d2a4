"""The decision on conformity with a tolerance, by simple or guarded acceptance (JCGM 106, section 8)."""

import math
from typing import NamedTuple

from ucalc.diagnostics import Diagnostic, error, note, quoted
from ucalc.evaluation.guard_bands import GuardBand, acceptance_of_items, guard_band
from ucalc.evaluation.precision import Noise
from ucalc.methods.basis import MonteCarloBasis
from ucalc.methods.figures import Figures
from ucalc.model.measurement import Output, RiskTarget, Tolerance
from ucalc.statistics.arrays import Interval
from ucalc.statistics.risk import Inspection, Risks, SizeByValue, risks_of

# The two sides of an interval count as equal where they differ by no more than this part, or than so many floats.
_SYMMETRY_NOISE, _SYMMETRY_STEPS = 1e-9, 4
_LIMIT_STEPS = 8  # A limit is a sum of converted figures. It is forgiven so many floats, and no more.
WITH_DISTRIBUTION = "use a method that has one, such as `gum`, `convolution` or `monte-carlo`"


class Conformity(NamedTuple):
    """`risks` need a population, and a method's distribution."""

    tolerance: Tolerance
    decision: str
    probability: float | None
    tur: float | None
    band: GuardBand
    inspection: Inspection | None = None
    risks: Risks | None = None

    @property
    def acceptance(self) -> Interval:
        """The limits less their guard bands."""
        return self.band.acceptance(self.tolerance.limits)

    def risks_with(self, multiple: float) -> Risks:
        """Those of a guard band of so many times U."""
        assert self.inspection is not None and self.risks is not None
        if multiple == self.band.multiple:
            return self.risks
        band = GuardBand(multiple, self.band.sides)
        return risks_of(self.inspection, acceptance_of_items(self.tolerance, band, None, self.inspection))


class _Side(NamedTuple):
    """How far the estimate lies inside one limit, and the guard band there."""

    margin: float
    band: float


def _decision(sides: tuple[_Side, _Side], rule: str, slack: float, accepts_nothing: bool) -> str:
    """The worse of the two limits decides. The four outcomes of `non-binary` are those of ILAC-G8."""
    if not accepts_nothing and all(side.margin >= side.band - slack for side in sides):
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


def _inspection(figures: Figures, tolerance: Tolerance, output: Output, sizes: SizeByValue | None) -> Inspection | None:
    if tolerance.population and figures.spread:
        return Inspection(tolerance.population, tolerance.limits, figures.spread, sizes)
    if isinstance(tolerance.guard, RiskTarget):
        message = f"`{figures.method}` gives {quoted(output.name)} no distribution, and so no guard band for a risk"
        raise error("invalid-value", message, WITH_DISTRIBUTION, output.at)
    return None


def decide(
    figures: Figures,
    stated: float | None,
    tolerance: Tolerance,
    output: Output,
    noise: Noise,
    sizes: SizeByValue | None = None,
) -> Conformity:
    """`stated` is U or the CMC.

    The test uncertainty ratio is the width of the tolerance over 2U. At k = 2 it is JCGM 106's capability index (7.6).
    """
    if figures.interval is None and tolerance.rule != "simple":
        message = f"`{figures.method}` gives no U, and so no guard band for the rule `{tolerance.rule}`"
        raise error("invalid-value", message, "use `rule: simple`, or another method", output.at)
    lower, upper = tolerance.limits
    tur = (upper - lower) / (2 * stated) if stated and math.isfinite(upper - lower) else None
    inspection = _inspection(figures, tolerance, output, sizes)
    band = guard_band(tolerance, reaches(figures, stated), stated or 0.0, tur, inspection)
    if band is None:
        message = f"no multiple of U is a guard band that brings false accepts of {quoted(output.name)} to their target"
        raise error("invalid-value", message, "check the coverage probability and the `population`", output.at)
    at_lower, at_upper = _Side(figures.estimate - lower, band.at_lower), _Side(upper - figures.estimate, band.at_upper)
    slack = noise.estimate + limit_noise(tolerance) + band.multiple * noise.uncertainty
    probability = figures.conformance
    if probability is not None and figures.expanded_uncertainty == 0:
        probability = 1.0 if min(at_lower.margin, at_upper.margin) >= -slack else 0.0
    return Conformity(
        tolerance=tolerance,
        decision=_decision((at_lower, at_upper), tolerance.rule, slack, band.accepts_nothing),
        probability=probability,
        tur=tur,
        band=band,
        inspection=inspection,
        risks=inspection and risks_of(inspection, acceptance_of_items(tolerance, band, tur, inspection)),
    )


def chance_notes(figures: Figures, conformity: Conformity | None, output: Output) -> list[Diagnostic]:
    """Where the estimate is a mean of trials, their noise may decide, and no rule can forgive that."""
    if conformity is None or not isinstance(figures.basis, MonteCarloBasis) or not figures.basis.numerical_error:
        return []
    if min(abs(figures.estimate - limit) for limit in conformity.acceptance) > 2 * figures.basis.numerical_error:
        return []
    message = f"{quoted(output.name)} is so near its acceptance limit that another seed may change the decision"
    return [note("not-converged", message, "ask for more trials; `gum` decides a linear model exactly", output.at)]
