"""An adjustment as equations: the design matrix from the left sides, and the observations from the right ones."""

from functools import partial

from ucalc.diagnostics import BudgetError, error, listed, quoted, try_each
from ucalc.expression.operations import SUBTRACT
from ucalc.expression.parser import Equation
from ucalc.model.compile.compiler import Term, natural_unit
from ucalc.model.compile.complex_terms import real
from ucalc.model.compile.expressions import compile_expression
from ucalc.model.compile.linear_forms import LinearForm, LinearReader
from ucalc.model.compile.scope import BudgetScope
from ucalc.model.compile.systems import compile_observation, compile_unknown
from ucalc.model.measurement import Output, System
from ucalc.schema.budget import AdjustmentSpec
from ucalc.text import Span, Text, whole
from ucalc.units.unit import ONE, Unit, coherent, product, quotient

MOST_OBSERVATIONS = 2000


def _not_linear(names: list[Text], is_linear: bool, at: Span) -> BudgetError:
    if is_linear:
        advice = "make it a constant, or move it to the right side"
        return error("invalid-value", f"the coefficient of {listed(names)} is not exact", advice, at)
    advice = "an unknown may only be added, or multiplied by numbers and constants"
    return error("invalid-value", f"this observation is not linear in {listed(names)}", advice, at)


def _left_side(reader: LinearReader, equation: Equation) -> LinearForm:
    form = reader.read(equation.left)
    if not form.coefficients:
        advice = "write the unknowns on the left of `=`, and what was measured on the right"
        raise error("invalid-value", "the left side of this observation contains no unknown", advice, equation.at)
    return form


def _infer_units(lefts: list[LinearForm], rights: list[Term], zeros: set[int]) -> tuple[dict[int, Unit], list[Unit]]:
    """The unit of each unknown and of each observation. Observations of one dimension share the first one's unit."""
    unknowns: dict[int, Unit] = {}
    units: list[Unit | None] = [None if right.slot in zeros else natural_unit(right) for right in rights]
    for _ in range(3):  # A unit passes through an observation of a bare 0 only in a later round.
        for i, left in enumerate(lefts):
            known = (product(term.unit, unknowns[j]) for j, term in left.coefficients.items() if j in unknowns)
            units[i] = unit = units[i] or next(known, None)
            for j, term in left.coefficients.items():
                if unit and j not in unknowns:
                    unknowns[j] = unit if term.unit is ONE else coherent(quotient(unit, term.unit))
    first: dict[object, Unit] = {}
    return unknowns, [first.setdefault((unit or ONE).dimension, unit or ONE) for unit in units]


def _weighting(spec: AdjustmentSpec) -> str | tuple[float, ...]:
    if isinstance(spec.weights, str):
        return spec.weights
    if len(spec.weights) != len(spec.observations) or any(w.number < 0 or w.unit for w in spec.weights):
        advice = f"give {len(spec.observations)} plain numbers from 0 up, one for each observation"
        raise error("invalid-value", "these weights do not suit the observations", advice, spec.at("weights"))
    return tuple(weight.number for weight in spec.weights)


def compile_adjustment(spec: AdjustmentSpec, scope: BudgetScope) -> tuple[list[Term], System]:
    """The observations A·β = x, and each unknown as β_j = Σ B_ji·x_i. B is left open, for each point to settle."""
    if not spec.unknowns or not spec.observations:
        raise error("invalid-value", "an adjustment needs unknowns and observations", "list both", spec.written)
    if len(spec.observations) > MOST_OBSERVATIONS or len(spec.unknowns) > MOST_OBSERVATIONS:
        raise error("limit", f"more than {MOST_OBSERVATIONS} observations", "split the adjustment", spec.written)
    compiler = scope.compiler
    lefts = try_each(spec.observations, partial(_left_side, LinearReader(scope, spec.unknowns, _not_linear)))
    rights = try_each(
        spec.observations, lambda each: real(compile_expression(scope, each.right), "an observation", each.at)
    )
    unknown_units, units = _infer_units(lefts, rights, compiler.zeros)

    observed, observations, coefficients = [], [], {}
    for i, (equation, left, right, unit) in enumerate(zip(spec.observations, lefts, rights, units, strict=True)):
        if right.slot in compiler.zeros:
            right = right._replace(unit=unit)
        if left.rest:
            right = compiler.apply(SUBTRACT, [right, left.rest], equation.at)
        for j, term in left.coefficients.items():
            found = product(term.unit, unknown_units.get(j, ONE))
            if found.dimension != unit.dimension:
                message = f"the term in {quoted(spec.unknowns[j])} is {found.phrase}, but the right side {unit.phrase}"
                raise error("dimension", message, "check the units of this observation's inputs", equation.at)
            coefficients[i, j] = compiler.convert(term._replace(unit=found), unit, equation.at).slot
        observed.append(compile_observation(compiler, right, unit, equation.at))
        observations.append(Output(" ".join(str(equation.at).split()), observed[-1].slot, unit, at=equation.at))

    unknowns = {
        name: compile_unknown(compiler, observed, unknown_units.get(j, ONE), whole(name))
        for j, name in enumerate(spec.unknowns)
    }
    system = System(
        kind="adjustment",
        observations=tuple(observations),
        used=tuple(range(len(observations))),
        unknowns=tuple(Output(name, each.term.slot, each.term.unit, at=name) for name, each in unknowns.items()),
        coefficients=coefficients,
        weight_slots=tuple(each.weight_slot for each in unknowns.values()),
        offset_slots=tuple(each.offset_slot for each in observed),
        weighting=_weighting(spec),
        widening=spec.enlarge,
        at=spec.at("observations"),
        file=scope.prefix,
    )
    return [each.term for each in unknowns.values()], system
