"""The sentences of `diff`, `simulate`, `sweep` and `region`."""

from ucalc.evaluation.results import BudgetEvaluation, OutputResult
from ucalc.methods.figures import Figures, ResultRow
from ucalc.report.wording import numbers
from ucalc.report.wording.basis import stated_parts
from ucalc.report.wording.detection import NOT_DETECTED
from ucalc.report.wording.names import key_name
from ucalc.report.wording.phrases import figure, joined, phrase
from ucalc.report.wording.risks import risk_cell
from ucalc.report.wording.rounding import round_uncertainty
from ucalc.studies.capability import Formula
from ucalc.studies.diff import Difference
from ucalc.studies.region import Region
from ucalc.studies.row_changes import RowChange
from ucalc.studies.simulate import Score, Simulation
from ucalc.studies.sweep import Capability, Sweep
from ucalc.units.unit import Unit


def _field_text(field: str, row: ResultRow) -> str:
    value = getattr(row, field)
    if field == "estimate" and row.unit:
        return phrase("{}", numbers.estimate(value, row.unit, row.standard_uncertainty, computed=False))
    if field == "standard_uncertainty" and row.unit:
        return phrase("{}", numbers.amount(value, row.unit))
    if field == "dof":
        return str(numbers.dof(value))
    return figure(numbers.significant(value, 4, zeros=False)) if isinstance(value, float) else str(value)


def row_change_text(change: RowChange) -> str:
    before, after = change.before, change.after
    if before is None or after is None:
        return change.change
    names = {field: phrase("$u$") if field == "standard_uncertainty" else field for field in change.fields}
    changes = (
        phrase("{} {} → {}", name, _field_text(field, before), _field_text(field, after))
        for field, name in names.items()
    )
    return joined(", ", changes)


def difference_text(difference: Difference, unit: Unit) -> str:
    sentences = [phrase("The estimate moves by {}.", numbers.amount(difference.estimate_change, unit))]
    if difference.expanded_ratio is not None:
        sentences.append(
            phrase("$U$ changes by {}.", figure(f"{100 * (difference.expanded_ratio - 1) + 0.0:+.3g}", "%"))
        )
    same = sum(row.change == "unchanged" for row in difference.rows)
    return joined(" ", [*sentences, f"{same} of {len(difference.rows)} rows are unchanged."])


def decisions_of(result: OutputResult) -> dict[str, object]:
    """What a result has of these, as it is shown."""
    found: dict[str, object] = {}
    conformity, detection = result.assessment.conformity, result.detection
    if conformity and result.has_value:
        found["The decision"] = conformity.decision
    if conformity and conformity.risks:
        found["The risk of a false accept"] = risk_cell(conformity.risks.false_accept)
    if detection:
        found["The finding"] = "detected" if detection.detected else NOT_DETECTED
    return found


def changed_decisions(before: dict[str, object], after: dict[str, object]) -> dict[str, tuple[object, object]]:
    """Of two answers of `decisions_of`, the entries that are shown differently."""
    return {name: (old, after[name]) for name, old in before.items() if name in after and str(old) != str(after[name])}


def decision_changes_text(difference: Difference) -> str:
    """A decision can change while U and all the rows stay."""
    before, after = (decisions_of(each) if each else {} for each in (difference.before, difference.after))
    changed = changed_decisions(before, after)
    return joined(" ", (phrase("{} goes from {} to {}.", name, old, new) for name, (old, new) in changed.items()))


def no_interval_text(label: str, figures: Figures, shown: Unit) -> str:
    parts = (f"a {name} of {numbers.amount(size, figures.unit, shown)}" for name, size in stated_parts(figures).items())
    return f"{label} has no U: it states {' and '.join(parts)} separately."


def cannot_run_text(label: str, side: BudgetEvaluation) -> str:
    return f"{label} cannot run: {side.first_error or ''}."


def covers_less(score: Score) -> bool:
    """Whether even the upper end of its binomial interval is below what a method claims."""
    return score.fraction_interval is not None and score.fraction_interval[1] < (score.claimed or 0)


def score_remark(score: Score) -> str:
    remarks = [score.reason] if score.reason else []
    if covers_less(score):
        remarks.append("less than claimed")
    if score.failed:
        remarks.append(f"no result in {score.failed} runs")
    return "; ".join(remarks)


def simulation_text(simulation: Simulation) -> str:
    text = (
        "Covers is the share of runs whose interval contains the true value; Low and High are its 95 % binomial "
        "interval. Type B errors are drawn from their distributions"
    )
    if not simulation.biases:
        return f"{text}."
    biases = "; ".join(f"{name} = {value}" for name, value in simulation.biases)
    return f"{text}, except for {biases}."


def _formula_terms(formula: Formula, unit: Unit, sweep: Sweep) -> tuple[str, str]:
    """The coefficients are rounded up, so that the printed formula does not understate either."""
    a, b = (numbers.decimal_text(round_uncertainty(each, 3, "up")) for each in (formula.a, formula.b))
    per, varied = unit.symbol, sweep.unit.symbol
    if varied:
        divisor = varied if varied.isalnum() else f"({varied})"
        per = f"{per or 1}/{divisor}"
    x = phrase("|{}|" if min(sweep.values) < 0 else "{}", key_name(sweep.name))
    return figure(a, unit), phrase("{} × {}", figure(b, per), x)


def linear_formula_text(capability: Capability, sweep: Sweep) -> str:
    constant, proportional = _formula_terms(capability.linear, capability.unit, sweep)
    return phrase("$U$ = {} + {}", constant, proportional)


def quadrature_formula_text(capability: Capability, sweep: Sweep) -> str:
    constant, proportional = _formula_terms(capability.quadrature, capability.unit, sweep)
    return phrase("$U$ = Q[{}, {}]", constant, proportional)


def sweep_text(sweep: Sweep) -> str:
    where = "at or between" if sweep.between else "at"
    return phrase("Neither formula is below $U$ {} these values. Q[$a$, $b$] is √($a$² + $b$²).", where)


def region_text(region: Region) -> str:
    joint, chance = region.joint, numbers.percentage(region.probability, 2)
    factor = numbers.fixed(joint.ellipse_factor, 3)
    sentences = []
    if joint.polygon is None:
        sentences.append(
            f"The ellipse (factor {factor}) contains both values with a probability of {chance}, and the box "
            f"(factor {numbers.fixed(joint.box_factor, 3)}) with at least that."
        )
    else:
        if joint.ellipse_factor is not None:
            sentences.append(
                f"Hotelling's ellipse (factor {factor}) contains the random errors with a probability of {chance}."
            )
        sentences.append("The security polygon contains every systematic error within the bounds.")
        sentences.append("No probability is claimed for their sum.")
    if joint.correlation is not None:
        subject = "The correlation" if joint.polygon is None else "The correlation of the random errors"
        sentences.append(phrase("{} is {}.", subject, numbers.fixed(joint.correlation, 3)))
    return joined(" ", sentences)
