"""What the figures of each method mean: the sentence for the certificate, and the remarks under the table."""

import math

from ucalc.diagnostics import plural
from ucalc.evaluation.results import Rounding
from ucalc.expression.noise import denoised
from ucalc.methods.basis import (
    BayesBasis,
    BoundsBasis,
    ConvolutionBasis,
    FactorBasis,
    GrabeBasis,
    GumBasis,
    Inc1Basis,
    KrenBasis,
    MonteCarloBasis,
    SecondOrderBasis,
    TypeSubtotals,
)
from ucalc.methods.figures import Figures
from ucalc.report.wording import numbers
from ucalc.report.wording.origins import origin_remark
from ucalc.report.wording.phrases import figure, joined, phrase
from ucalc.report.wording.probability import about_percent, asked_percent, exact_percent
from ucalc.report.wording.rounding import round_uncertainty
from ucalc.statistics.distributions import Student
from ucalc.statistics.student import cut_dof
from ucalc.units.unit import convert

_NO_CLAIM = "No probability is claimed."
_FORMULAS = {
    "eisenhart": (
        "The standard error is {random}, with {dof} degrees of freedom. The systematic error is not more than "
        "{systematic}. After Eisenhart, the two are not combined."
    ),
    "plain-sum": (
        "The overall uncertainty is the standard error, {random}, plus the sum of the bounds, {systematic}. "
        + _NO_CLAIM
    ),
    "nbs-linear": (
        "The overall uncertainty is the Student interval at {p} and {dof} degrees of freedom, {random}, plus the sum "
        "of the bounds, {systematic}. No probability is claimed for the sum."
    ),
    "nbs-mixed": (
        "The overall uncertainty is the standard error, {random}, plus the bounds in quadrature, {systematic}. "
        + _NO_CLAIM
    ),
    "nbs-quadrature": (
        "The overall uncertainty is the standard error, {random}, and the bounds, {systematic}, in quadrature. "
        + _NO_CLAIM
    ),
    "ptb": (
        "The overall uncertainty is $k$ = {k} times the standard error, {random}, in quadrature with the bounds "
        "over √3, {systematic}. " + _NO_CLAIM
    ),
    "student-rss": (
        "The overall uncertainty is the rows' Student intervals at {p} in quadrature, {random}, plus the sum of the "
        "bounds, {systematic}. Intervals do not add in quadrature, so no probability is claimed."
    ),
}


def stated_parts(figures: Figures) -> dict[str, float]:
    """The amounts that a method states beside its result, by their labels."""
    match figures.basis:
        case Inc1Basis(subtotals=subtotals):
            return {"Type A": subtotals.type_a, "Type B": subtotals.type_b}
        case BoundsBasis(apart=float(apart)) as basis:
            return {"random part": basis.random, "systematic part": basis.systematic, "bound kept apart": apart}
        case BoundsBasis() | GrabeBasis() as basis:
            return {"random part": basis.random, "systematic part": basis.systematic}
    return {}


def distribution_name(figures: Figures) -> str | None:
    """The distribution that a coverage probability is claimed under, in a word or two."""
    match figures.basis:
        case (
            GumBasis(factor=factor) | BayesBasis(factor=factor) | SecondOrderBasis(first_order=GumBasis(factor=factor))
        ):
            return factor.distribution
        case KrenBasis():
            return "normal"
        case ConvolutionBasis():
            return "convolution"
        case MonteCarloBasis():
            return "Monte Carlo"
    return None


def _part(size: float, figures: Figures, rounding: Rounding) -> str:
    unit = figures.unit.for_people
    shown = convert(denoised(size, rounding.noise) or size, figures.unit, unit)
    return figure(numbers.decimal_text(round_uncertainty(shown, rounding.digits, rounding.mode)), unit)


def _distribution(factor: FactorBasis) -> str:
    if factor.distribution == "t":
        return phrase(
            "a $t$-distribution with {} effective {} of freedom",
            figure(f"{factor.dof:.6g}"),
            plural("degree", factor.dof),
        )
    if factor.distribution == "trapezoidal":
        return phrase("a trapezoidal distribution with $β$ = {}", f"{factor.beta:.2f}")
    return f"a {factor.distribution} distribution"


def _by_factor(figures: Figures, factor: FactorBasis) -> str:
    probability = figures.coverage_probability or 0.0
    chance = about_percent(probability) if factor.rule == "stated" else asked_percent(probability)
    return phrase(
        "The expanded uncertainty is the standard uncertainty times the coverage factor $k$ = {}, which for {} gives a "
        "coverage probability of {}.",
        f"{figures.coverage_factor:.2f}",
        _distribution(factor),
        figure(chance),
    )


def _by_inc1(figures: Figures, subtotals: TypeSubtotals, rounding: Rounding) -> str:
    return phrase(
        "The overall uncertainty is the combined uncertainty times the conventional factor $k$ = {}; no probability is "
        "claimed. Category A gives {} and category B {} (Recommendation INC-1).",
        f"{figures.coverage_factor:g}",
        *(_part(each, figures, rounding) for each in subtotals),
    )


def _by_kren(figures: Figures, basis: KrenBasis) -> str:
    return phrase(
        "The expanded uncertainty follows Křen: each row is expanded by $k_m$ = {}, for a normal coverage probability "
        "of {}, and by its factor $f_u$, which leaves a risk of {} that the row is underestimated.{}",
        f"{basis.k_m:.2f}",
        figure(about_percent(figures.coverage_probability or 0.0)),
        figure(exact_percent(basis.risk)),
        " It allows for chance correlation of the readings." if basis.chance_correlation else "",
    )


def _by_convolution(figures: Figures) -> str:
    k = figures.coverage_factor
    return phrase(
        "The interval has a coverage probability of {}. It comes from the convolution of the inputs' distributions in "
        "the linearised model{}.",
        figure(asked_percent(figures.coverage_probability or 0.0)),
        "" if k is None else phrase(", and amounts to $k$ = {}", f"{k:.2f}"),
    )


def _by_trials(figures: Figures, basis: MonteCarloBasis) -> str:
    text = phrase(
        "This is the {} interval for a coverage probability of {}, from {} Monte Carlo trials with seed {}.",
        "shortest" if basis.states_shortest else "probabilistically symmetric",
        figure(asked_percent(figures.coverage_probability or 0.0)),
        figure(basis.trials),
        basis.seed,
    )
    dropped = f"{basis.dropped} trials had no value and are left out." if basis.dropped else ""
    median = "" if basis.has_variance else "The distribution has no variance, and the estimate is its median."
    return joined(" ", [text, dropped, median])


def _whole_dof(figures: Figures) -> str:
    return "infinite" if figures.dof == math.inf else f"{cut_dof(figures.dof):.6g}"


def _by_bounds(figures: Figures, basis: BoundsBasis, rounding: Rounding) -> str:
    text = phrase(
        _FORMULAS[figures.method],
        random=_part(basis.random, figures, rounding),
        systematic=_part(basis.systematic, figures, rounding),
        p=asked_percent(basis.probability),
        dof=_whole_dof(figures),
        k=f"{figures.coverage_factor or 0:g}",
    )
    if basis.apart is None:
        return text
    apart = _part(basis.apart, figures, rounding)
    return phrase("{} The dominant bound, {}, is kept out of the root and added to it.", text, apart)


def _by_grabe(figures: Figures, basis: GrabeBasis, rounding: Rounding) -> str:
    chance, kind = asked_percent(basis.probability), ""
    if basis.groups == 1:
        kind = f" (a Student interval at {chance} and {_whole_dof(figures)} degrees of freedom)"
    elif basis.groups > 1:
        kind = f" (Student intervals at {chance})"
    return phrase(
        "The overall uncertainty after Grabe is the random part, {}{}, plus the worst case of the systematic errors, "
        "{}. No probability is claimed for the sum.",
        _part(basis.random, figures, rounding),
        kind,
        _part(basis.systematic, figures, rounding),
    )


def method_sentence(figures: Figures, rounding: Rounding) -> str:
    match figures.basis:
        case GumBasis(factor=factor):
            return _by_factor(figures, factor)
        case SecondOrderBasis(first_order=first_order):
            return phrase(
                "{} It includes the second-order terms of the model.", _by_factor(figures, first_order.factor)
            )
        case BayesBasis(factor=factor):
            rows = "Rows of finite dof enter with their Bayesian standard uncertainties."
            return joined(" ", [_by_factor(figures, factor), rows])
        case Inc1Basis(subtotals=subtotals):
            return _by_inc1(figures, subtotals, rounding)
        case KrenBasis() as basis:
            return _by_kren(figures, basis)
        case ConvolutionBasis():
            return _by_convolution(figures)
        case MonteCarloBasis() as basis:
            return _by_trials(figures, basis)
        case BoundsBasis() as basis:
            return _by_bounds(figures, basis, rounding)
        case GrabeBasis() as basis:
            return _by_grabe(figures, basis, rounding)
        case None:
            return ""


def method_remarks(figures: Figures) -> list[str]:
    """What a reader of the table needs to be told of the method's rows."""
    lines = figures.rows
    match figures.basis:
        case Inc1Basis():
            # The recommendation asks for a list of the components, with the way that each was obtained.
            return [origin_remark(line.row) for line in lines if line.row and line.reached]
        case KrenBasis() if any(line.row and line.row.scatter and line.type == "A" for line in lines):
            return [
                phrase(
                    "For readings, Křen's $u$ is the spread of a single reading together with that of the mean, "
                    "so it is well above $s$/√$n$: the bias correction is their ratio."
                )
            ]
        case MonteCarloBasis() if any(line.distribution == Student.name and line.contribution for line in lines):
            return [
                phrase(
                    "A row of finite dof is a Student $t$ with $u$ as its scale, and so contributes more than $c$·$u$."
                )
            ]
    return []
