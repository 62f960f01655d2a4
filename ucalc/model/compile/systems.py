"""What adjustments and comparisons share: each unknown is a weighted sum of the observations."""

from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import error, listed
from ucalc.expression.operations import ADD, WEIGHTED_SUM
from ucalc.model.compile.compiler import Compiler, Term
from ucalc.model.measurement import System
from ucalc.statistics.arrays import Array
from ucalc.statistics.least_squares import free_unknowns, weighted_solution
from ucalc.text import Span
from ucalc.units.unit import ONE, Unit, coherent


class Observed(NamedTuple):
    """The slot of an observation in its unit, and of the leaf that is added to it."""

    slot: int
    offset_slot: int


class Unknown(NamedTuple):
    term: Term
    weight_slot: int


def compile_observation(compiler: Compiler, term: Term, unit: Unit, at: Span) -> Observed:
    offset = compiler.leaf(0.0, coherent(unit) if unit.scale else unit).slot
    return Observed(compiler.step(ADD, (compiler.convert(term, unit, at).slot, offset), unit, at), offset)


def compile_unknown(compiler: Compiler, observations: list[Observed], unit: Unit, at: Span) -> Unknown:
    weights = compiler.leaf(0.0, ONE).slot
    slot = compiler.step(WEIGHTED_SUM, (weights, *(each.slot for each in observations)), unit, at)
    return Unknown(Term(slot, unit, shown=unit, scale=unit.scale), weights)


def first_solution(system: System, design: Array) -> Array:
    """B for stated weights, and for equal ones until a method has settled the others."""
    if not np.isfinite(design).all():
        raise error("undefined", "a coefficient of an unknown has no finite value", "check the constants", system.at)
    weights = system.fixed_weights()
    if free := free_unknowns(design * (weights > 0)[:, None]):
        names = listed(system.unknowns[index].name for index in free)
        advice = "add an observation that ties one of them to a known value, as in `a = m_S`"
        raise error("singular", f"the observations do not determine {names}", advice, system.at)
    return weighted_solution(design, weights / weights.max())
