"""What is doubtful about the risks of a decision, or about a guard band that a rule has given."""

from ucalc.diagnostics import Diagnostic, note, quoted, warning
from ucalc.evaluation.assessment import Assessment
from ucalc.evaluation.conformity import WITH_DISTRIBUTION, Conformity
from ucalc.methods.basis import MonteCarloBasis
from ucalc.methods.figures import Figures
from ucalc.model.measurement import Output, RiskTarget

_MOST_REJECTED = 0.95  # Of the good items. A band that rejects more meets its target by accepting next to nothing.
_FEWEST_TRIALS = 100  # So many trials beyond the guard band give a risk to about a tenth.
_LEAST_DOBBERT_FACTOR = 1.9  # The 1.96 of 95 % passes.
_SMALLER_U = "reduce U, by a better standard or more readings"


def _target_doubts(conformity: Conformity, target: RiskTarget, output: Output) -> list[Diagnostic]:
    assert conformity.risks and conformity.inspection
    name, asked = quoted(output.name), f"{100 * target.false_accept:g} %"
    population, limits = conformity.inspection[:2]
    if not conformity.band.multiple:
        message = f"false accepts of {name} are below {asked} with no guard band, so the tolerance itself is the limit"
        return [note("risk", message, "nothing is wrong: acceptance limits never lie outside the tolerance", output.at)]
    if conformity.risks.false_reject > _MOST_REJECTED * population.within(limits):
        message = f"no useful guard band brings false accepts of {name} down to {asked}: "
        message += f"the one that does rejects over {100 * _MOST_REJECTED:g} % of the good items"
        return [warning("risk", message, _SMALLER_U, output.at)]
    return []


def _trial_doubts(figures: Figures, conformity: Conformity, output: Output) -> list[Diagnostic]:
    """A false accept takes an error beyond the guard band. Few trials that far out say little of how often it comes."""
    basis, spread, band = figures.basis, figures.spread, conformity.band
    if not isinstance(basis, MonteCarloBasis) or spread is None or not spread.scale or not band.multiple:
        return []
    if not 0 < (1 - spread.within((-band.at_lower, band.at_upper))) * basis.trials < _FEWEST_TRIALS:
        return []
    message = (
        f"few trials lie beyond the guard band of {quoted(output.name)}, so its risk of a false accept is only a "
        "rough estimate"
    )
    return [warning("not-converged", message, "ask for more trials, or use `--method convolution`", output.at)]


def risk_doubts(figures: Figures, assessment: Assessment, output: Output) -> list[Diagnostic]:
    """`output.at` is the place of its tolerance."""
    conformity, stated, u = assessment.conformity, assessment.stated_uncertainty, figures.standard_uncertainty
    if conformity is None:
        return []
    tolerance, name = conformity.tolerance, quoted(output.name)
    found = []
    if tolerance.population and not conformity.risks:
        message = f"`{figures.method}` gives {name} no distribution, and so no risks over its population"
        found.append(warning("risk", message, WITH_DISTRIBUTION, output.at))
    if conformity.band.accepts_nothing:
        message = f"at a TUR of {conformity.tur:.3g}, the guard band `{tolerance.guard}` lets no result of {name} pass"
        found.append(warning("risk", message, _SMALLER_U, output.at))
    if tolerance.guard == "dobbert" and stated and u and conformity.tur and (k := stated / u) < _LEAST_DOBBERT_FACTOR:
        message = f"Dobbert's guard band is made for k = 2, and with k = {k:.2f} may not keep false accepts below 2 %"
        advice = "state U for about 95 % and a normal distribution, or write `guard: {false_accept: 2 %}`"
        found.append(warning("risk", message, advice, output.at))
    if isinstance(tolerance.guard, RiskTarget):
        found += _target_doubts(conformity, tolerance.guard, output) + _trial_doubts(figures, conformity, output)
    return found
