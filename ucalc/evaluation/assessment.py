"""How a method's figures stand against the capability, the tolerance and the requirements of their output."""

from collections.abc import Iterator
from typing import NamedTuple

from ucalc.diagnostics import Diagnostic, error, quoted, refusal
from ucalc.evaluation.conformity import WITH_DISTRIBUTION, Conformity, decide, limit_noise
from ucalc.evaluation.precision import Noise
from ucalc.evaluation.validation import Validation
from ucalc.methods.figures import Figures
from ucalc.model.measurement import Demands, Output
from ucalc.statistics.risk import SizeByValue
from ucalc.units.unit import with_unit

_NO_NOISE = Noise()
_REDUCE = "reduce the rows with the largest shares, or relax the requirement"

_LARGEST_ERROR, _SMALL_REST = 10, 0.02  # Times U, and of the largest input.


class Assessment(NamedTuple):
    """`stated_uncertainty` is the larger of U and the `cmc`. `unmet` holds the requirements that fail."""

    stated_uncertainty: float | None
    cmc: float | None = None
    conformity: Conformity | None = None
    validation: Validation | None = None
    unmet: tuple[Diagnostic, ...] = ()
    noise: Noise = _NO_NOISE


def tur_noise(found: Assessment) -> float:
    """The width of a narrow tolerance far from 0 has the noise of its limits."""
    conformity, stated = found.conformity, found.stated_uncertainty
    assert conformity and stated
    return (limit_noise(conformity.tolerance) + (conformity.tur or 0) * found.noise.uncertainty) / stated


def _unmet_risk(figures: Figures, conformity: Conformity, largest: float) -> Iterator[tuple[str, str]]:
    name, limit = quoted(figures.output), f"{100 * largest:g} %"
    if conformity.risks is None:
        yield (
            f"`{figures.method}` gives {name} no distribution, and so no risk to compare with {limit}",
            WITH_DISTRIBUTION,
        )
    elif (risk := conformity.risks.false_accept) > largest:
        guard = f"`guard: {{false_accept: {limit}}}`"
        guard = f"`rule: guarded` and {guard}" if conformity.tolerance.rule == "simple" else guard
        yield (
            f"the risk of a false accept of {name} is {100 * risk:.4g} %, above `max_false_accept`, {limit}",
            f"reduce U, or accept fewer items with {guard}" if largest else "allow a risk above 0",
        )


def _unmet(figures: Figures, demands: Demands, found: Assessment, has_value: bool) -> Iterator[tuple[str, str]]:
    """The message and the help for each requirement that fails."""
    name, stated = quoted(figures.output), found.stated_uncertainty
    largest, least_tur = demands.max_expanded, demands.min_tur
    if stated is None and (largest is not None or least_tur is not None):
        yield f"`{figures.method}` gives {name} no U to compare with the requirement", "use another method"
    if stated is not None and largest is not None and stated - found.noise.uncertainty > largest:
        size, limit = (with_unit(f"{each:.4g}", figures.unit) for each in (stated, largest))
        yield f"U of {name} is {size}, above `max_expanded`, {limit}", _REDUCE
    tur = found.conformity.tur if found.conformity else None
    if tur is not None and least_tur is not None and tur + tur_noise(found) < least_tur:
        yield f"the TUR of {name} is {tur:.3g}, below `min_tur`, {least_tur:g}", _REDUCE
    if demands.max_false_accept is not None and found.conformity:
        yield from _unmet_risk(figures, found.conformity, demands.max_false_accept)
    if demands.conforms and not has_value:
        yield f"{name} has no value to decide on", "give it its `value`"
    elif demands.conforms and found.conformity and found.conformity.decision != "pass":
        yield (
            f"the decision on {name} is `{found.conformity.decision}`",
            "adjust the item and measure again; to report it as it is, remove `conforms`",
        )
    if demands.validated and found.validation and not found.validation.validated:
        yield f"Monte Carlo does not confirm the interval of {name}", "use `method: monte-carlo`"


def assess(
    figures: Figures,
    output: Output,
    demands: Demands,
    validation: Validation | None,
    noise: Noise,
    sizes: SizeByValue | None = None,
) -> Assessment:
    expanded = figures.expanded_uncertainty
    stated = None if expanded is None else max(expanded, demands.cmc or 0.0)
    conformity = decide(figures, stated, demands.tolerance, output, noise, sizes) if demands.tolerance else None
    found = Assessment(stated, demands.cmc, conformity, validation, noise=noise)
    failures = (error("requirement", *words, demands.at) for words in _unmet(figures, demands, found, output.has_value))
    return found._replace(unmet=tuple(each for failure in failures for each in failure.diagnostics))


def cmc_refusals(figures: Figures, demands: Demands) -> list[Diagnostic]:
    """For `cmc: 0.05 % of reading` on an error: at every point it is near 0, or the small rest of larger inputs."""
    if not (demands.cmc_of_reading and figures.expanded_uncertainty):
        return []
    largest = max((abs((row.sensitivity or 0) * (row.estimate or 0)) for row in figures.rows), default=0.0)
    if abs(figures.estimate) > max(_LARGEST_ERROR * figures.expanded_uncertainty, _SMALL_REST * largest):
        return []
    name = quoted(figures.output)
    message = f"this CMC is a part of {name} itself, which looks like an error, and not of the load"
    advice = f"name what it is a part of, as in `0.05 % of V_S`; write `of value` if it is meant for {name}"
    return [refusal("ambiguous-percent", message, advice, demands.cmc_of_reading, needs_all_points=True)]
