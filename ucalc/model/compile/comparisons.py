"""A comparison of laboratories as equations: the reference value, and the differences from it and between pairs."""

from itertools import combinations

from ucalc.diagnostics import error, quoted
from ucalc.expression.operations import SUBTRACT
from ucalc.model.compile.compiler import Term, natural_unit
from ucalc.model.compile.scope import BudgetScope
from ucalc.model.compile.systems import compile_observation, compile_unknown
from ucalc.model.measurement import Output, System
from ucalc.schema.budget import ComparisonSpec
from ucalc.text import Text, whole
from ucalc.units.unit import ONE, Unit

MOST_PARTICIPANTS = 300
_WEIGHTING_OF_REFERENCE = {"mean": "equal", "overall": "overall"}
_BETWEEN_LABORATORIES = ("dersimonian-laird", "mandel-paule")


def _included(spec: ComparisonSpec) -> tuple[int, ...]:
    names, at = spec.participants, spec.at("participants")
    if stranger := next((name for name in spec.exclude if name not in names), None):
        advice = "list it under `participants`"
        raise error("unknown-name", f"{quoted(stranger)} is not a participant", advice, stranger)
    included = tuple(index for index, name in enumerate(names) if name not in spec.exclude)
    if len(names) < 2 or not included:
        advice = "list at least two, and do not exclude all of them"
        raise error("invalid-value", "a comparison needs more participants", advice, at)
    if len(names) > MOST_PARTICIPANTS:
        raise error("limit", f"more than {MOST_PARTICIPANTS} participants", "split the comparison", at)
    return included


def _common_unit(names: tuple[Text, ...], terms: list[Term]) -> Unit:
    unit = natural_unit(terms[0])
    for name, term in zip(names, terms, strict=True):
        if term.unit.dimension != unit.dimension or term.unit.scale != unit.scale:
            code = "dimension" if term.unit.dimension != unit.dimension else "temperature-scale"
            message = f"{quoted(name)} is {term.unit.phrase}, but {quoted(names[0])} is {unit.phrase}"
            raise error(code, message, "give all participants the same kind of unit", name)
    return unit


def compile_comparison(spec: ComparisonSpec, scope: BudgetScope) -> tuple[list[Term], System]:
    """reference = Σ b_i·x_i over the included participants. The weights b are left open, for each point to settle."""
    compiler, names, at = scope.compiler, spec.participants, spec.at("participants")
    included = _included(spec)
    terms = [scope.resolve(whole(name)) for name in names]
    unit = _common_unit(names, terms)
    place = whole(names[0])
    participants = [compiler.convert(term, unit, whole(name)) for name, term in zip(names, terms, strict=True)]
    observed = [compile_observation(compiler, term, unit, place) for term in participants]
    reference = compile_unknown(compiler, [observed[index] for index in included], unit, place)
    observations = [Output(name, each.slot, unit, at=name) for name, each in zip(names, observed, strict=True)]

    def difference(name: str, left: int, right: int) -> Output:
        return Output(name, compiler.step(SUBTRACT, (left, right), unit, place), unit)

    others = [Output(name, term.slot, unit) for name, term in zip(names, participants, strict=True)]
    others += [difference(each.name, each.slot, reference.term.slot) for each in observations]
    others += [difference(f"{a.name} − {b.name}", a.slot, b.slot) for a, b in combinations(observations, 2)]
    one = compiler.leaf(1.0, ONE, exact=True).slot
    system = System(
        kind="comparison",
        observations=tuple(observations),
        used=included,
        unknowns=(Output("reference", reference.term.slot, unit, at=at),),
        coefficients={(index, 0): one for index in range(len(included))},
        weight_slots=(reference.weight_slot,),
        offset_slots=tuple(each.offset_slot for each in observed),
        weighting=_WEIGHTING_OF_REFERENCE.get(spec.reference, "covariance"),
        widening=spec.reference if spec.reference in _BETWEEN_LABORATORIES else None,
        at=at,
        file=scope.prefix,
        others=tuple(others),
    )
    return [reference.term], system
