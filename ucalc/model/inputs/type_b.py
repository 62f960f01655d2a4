"""Type B rows: a stated uncertainty, or the limits of a distribution (GUM 4.3)."""

import math

from ucalc.diagnostics import listed, quoted, warning
from ucalc.model.inputs.statements import Statement
from ucalc.model.measurement import BudgetRow
from ucalc.model.origins import FromExpanded, FromHalfWidth, FromLimits, FromResolution, FromStandard, Origin
from ucalc.schema.inputs import BOUNDED
from ucalc.statistics.distributions import (
    NORMAL,
    PLAIN_BOUNDED,
    RECTANGULAR,
    Bounded,
    Curvilinear,
    Distribution,
    Exponential,
    Trapezoidal,
    positive_shape,
)
from ucalc.statistics.student import student_factor
from ucalc.units.unit import LEVEL, with_unit

K_TOLERANCE = 0.03  # Certificates give k = 2 for 95 %, where the normal factor is 1.96.
_WIDTH_NOISE = 1e-12  # What a conversion of units may add to one of two equal widths.
_LEAST_BLUR = 1e-6  # Ends that are known better than this part of the half-width make a plain rectangle.
_CENTRE_NOISE = 1e-9  # The part of the width by which limits that were converted or computed may miss their midpoint.


def from_expanded(statement: Statement) -> BudgetRow:
    """u = U/k (GUM 4.3.3). For a stated probability, k is Student's at the stated dof (GUM 4.3.4, H.1.3.2)."""
    spec, dof = statement.spec, statement.stated_dof()
    assert spec.expanded is not None
    k = spec.k
    if spec.probability is not None:
        implied = float(student_factor(spec.probability, dof))
        if k is not None and abs(k / implied - 1) > K_TOLERANCE:
            message = f"k = {k:g} does not agree with this probability, which gives k = {implied:.3g}"
            raise statement.invalid(message, "keep `k` alone, or add the certificate's `dof`", "probability")
        k = k or implied
    if k is None:
        advice = "add the certificate's `k: 2` or `probability: 95 %`; the factor is never guessed"
        raise statement.invalid("`expanded` needs its coverage factor", advice, "expanded")
    expanded = statement.written(spec.expanded)
    origin = FromExpanded(expanded, k, spec.probability)
    row = statement.row(type="B", standard_uncertainty=expanded.size / k, dof=dof, origin=origin)
    return row._replace(expanded_uncertainty=expanded.size)


def _distribution_name(statement: Statement, default: str) -> str:
    spec = statement.spec
    name = spec.distribution or default
    for owner, key, value in (
        ("trapezoidal", "beta", spec.beta),
        ("curvilinear", "limit_half_width", spec.limit_half_width),
    ):
        if (name == owner) != (value is not None):
            message = f"`distribution: {owner}` and `{key}` go together"
            raise statement.invalid(message, "give both, or neither", "distribution" if name == owner else key)
    return name


def _bounded(statement: Statement, name: str, half_width: float) -> Bounded:
    spec = statement.spec
    if name not in BOUNDED:
        advice = f"choose {listed(BOUNDED, 'or')}, or state the row by `standard` or `expanded`"
        raise statement.invalid(f"a {name} distribution has no half-width", advice, "distribution")
    if spec.beta is not None:
        return Trapezoidal(spec.beta)
    if spec.limit_half_width is None:
        return PLAIN_BOUNDED[name]
    blur = statement.size(spec.limit_half_width)
    if blur > half_width * (1 + _WIDTH_NOISE):
        raise statement.invalid("`limit_half_width` exceeds the half-width", "make it smaller", "limit_half_width")
    return Curvilinear(min(blur / half_width, 1)) if blur > _LEAST_BLUR * half_width else RECTANGULAR


def _from_width(statement: Statement, half_width: float, origin: Origin) -> BudgetRow:
    """u is the half-width over the distribution's divisor: √3 for a rectangle (GUM 4.3.7 to 4.3.9)."""
    distribution = _bounded(statement, _distribution_name(statement, "rectangular"), half_width)
    return statement.row(
        type="B",
        standard_uncertainty=half_width / distribution.divisor,
        dof=statement.stated_dof(),
        origin=origin,
        distribution=distribution,
    )


def from_half_width(statement: Statement) -> BudgetRow:
    amount = statement.spec.half_width
    assert amount is not None
    half_width = statement.written(amount)
    return _from_width(statement, half_width.size, FromHalfWidth(half_width))


def from_resolution(statement: Statement) -> BudgetRow:
    """A rectangle as wide as one step of the display: u = step/√12 (GUM F.2.2.1)."""
    amount = statement.spec.resolution
    assert amount is not None
    if amount.at.lstrip().startswith(("±", "+-", "+/-")):
        advice = "for limits of ±a write `half_width: a`; for the step of a display, leave out the ±"
        raise statement.invalid("a resolution is a full step, and has no ±", advice, "resolution")
    step = statement.written(amount)
    return _from_width(statement, step.size / 2, FromResolution(step))


def from_limits(statement: Statement) -> BudgetRow:
    """u follows from the width alone, wherever the estimate lies within it (GUM 4.3.8)."""
    low, high = statement.context.estimate.limits[statement.key]
    estimate, name = statement.estimate, quoted(statement.name)
    slack = _CENTRE_NOISE * (high - low) + 4 * math.ulp(estimate)
    if not low - slack <= estimate <= high + slack:
        why, advice = "the value is outside them", "correct them"
        if statement.is_component:
            why = "it is a deviation, so its limits must include 0"
            advice = (
                f"write them around 0, or write `half_width: {with_unit(f'{(high - low) / 2:.12g}', statement.unit)}`"
            )
        raise statement.invalid(f"these limits do not suit {name}: {why}", advice, "limits")
    row = _from_width(statement, (high - low) / 2, FromLimits(low, high, statement.spec.limits or ()))
    offset = (low + high) / 2 - estimate
    if abs(offset) <= slack:
        return row
    if statement.unit.dimension == LEVEL or statement.context.is_table:
        # Limits that are even in a ratio are uneven in dB, and a table has no estimate of a row to correct.
        return row._replace(offset=offset)
    message = f"the estimate of {name} is not midway between its limits"
    advice = "gum keeps the estimate, while sampling and bounding methods use the limits; without `value` they agree"
    statement.warnings.append(warning("off-centre", message, advice, statement.spec.at("limits")))
    return row._replace(offset=offset)


def distribution_with(statement: Statement, u: float) -> Distribution:
    """The stated distribution, where its standard deviation is u."""
    name = _distribution_name(statement, "normal")
    if name == "normal":
        return NORMAL
    if name == "exponential":
        return Exponential()
    if name in BOUNDED:
        # Only a curvilinear one asks for its half-width a, which follows from u² = a²/3 + d²/9.
        ends = statement.spec.limit_half_width
        d = statement.size(ends) if ends else 0.0
        return _bounded(statement, name, math.sqrt(3 * max((u - d / 3) * (u + d / 3), 0)))
    expectation = statement.context.estimate.value if statement.unit is statement.context.estimate.unit else 0.0
    shape = positive_shape(name, expectation, u)
    if shape is None:
        advice = "give a positive value that is not far below its uncertainty, or choose another distribution"
        raise statement.invalid(f"the value cannot be the mean of a {name} distribution", advice, "distribution")
    return shape


def from_standard(statement: Statement) -> BudgetRow:
    amount = statement.spec.standard
    assert amount is not None
    u = statement.written(amount)
    distribution = distribution_with(statement, u.size)
    return statement.row(
        type="B",
        standard_uncertainty=u.size,
        dof=statement.stated_dof(),
        origin=FromStandard(u),
        distribution=distribution,
    )
