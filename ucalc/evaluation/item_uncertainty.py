"""The u that other items would have, for the risks over a population.

An item's value lies in one input, its carrier. That is moved across the population, with every amount worked out anew.
"""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import BudgetError, Diagnostic, error, listed, quoted, refusal, suggestion
from ucalc.evaluation.job import Job
from ucalc.evaluation.response import Response, first_order_u, slopes_of
from ucalc.methods.method import Run
from ucalc.model.binding import all_inputs
from ucalc.model.measurement import Measurement, Output, Tolerance
from ucalc.model.origins import amount_of
from ucalc.model.overrides import Point
from ucalc.statistics.risk import SizeByValue
from ucalc.units.unit import ONE, with_unit

_SAME_U = 0.005  # A u that changes by no more across the population changes no second digit of a risk.
_MOST_APART = 1.25  # Two carriers that give u so near each other give about the same risks.
_LEAST_PART, _MOST_CARRIERS = 0.5, 6  # An input may be the carrier where it has this much of the largest part.
_SCORES = np.linspace(-6, 6, 49)  # Of the items at which u is found.
_NEWTON_STEPS, _NEAR_ENOUGH = 6, 0.05  # A value is reached to this part of the step toward it.


class _Item(NamedTuple):
    """The budget with its carrier at `x`: the output, its slope by the carrier, and its u to first order."""

    x: float
    y: float
    slope: float
    u: float


def _sample(response: Response, measurement: Measurement) -> _Item:
    x, y = float(measurement.leaves[response.slot]), float(measurement.values[response.output.slot])
    return _Item(x, y, response.slope_of(measurement), first_order_u(measurement, response.output))


def _toward(response: Response, start: _Item, value: float) -> _Item | None:
    """The budget where its output is about that value, by Newton's method. None where no step leads nearer."""
    here, step = start, 1.0
    for _ in range(_NEWTON_STEPS):
        if not here.slope or abs(here.y - value) <= _NEAR_ENOUGH * abs(start.y - value):
            break
        found = None
        with suppress(BudgetError):
            found = _sample(response, response.measurement(here.x + step * (value - here.y) / here.slope))
        if found and math.isfinite(found.u) and abs(found.y - value) < abs(here.y - value):
            here, step = found, 1.0
        else:
            step /= 2
    return None if here is start else here


def _carriers(job: Job, run: Run, point: Point, measurement: Measurement, output: Output) -> list[Response]:
    """The input that the population names, or else those with the largest parts in the output's value.

    Of these, an input of the output's own kind comes first, then such a constant, and then the factors that scale it.
    """
    slopes, tolerance = slopes_of(measurement, output), measurement.demands_on(output).tolerance
    chain = job.model.chain
    inputs = {name: (each.slot, each.estimate.unit) for name, each in all_inputs(chain).items() if each.total is None}
    constants = {
        name: (slot, unit) for name, slot, unit in chain.top.constants.values() if slot not in chain.compiler.fixed
    }
    slots = {name: slot for name, (slot, _) in (inputs | constants).items() if slot is not None and slopes.get(slot)}
    parts = {name: abs(slopes[slot] * float(measurement.leaves[slot])) for name, slot in slots.items()}
    least = _LEAST_PART * max((part for name, part in parts.items() if name in inputs), default=0.0)
    large = {name: unit for name, (_, unit) in (inputs | constants).items() if parts.get(name, -1.0) >= least}
    alike = [name for name, unit in large.items() if unit.dimension == output.unit.dimension and unit is not ONE]
    names = [name for name in alike if name in inputs] or alike or [name for name in large if name in inputs]
    names = names[:_MOST_CARRIERS]
    if tolerance and tolerance.carrier:
        if tolerance.carrier not in slots:
            message = f"{quoted(tolerance.carrier)} is no input that moves {quoted(output.name)}"
            advice = suggestion(tolerance.carrier, slots, "name the input that differs from item to item")
            raise error("unknown-name", message, advice, tolerance.carrier)
        names = [tolerance.carrier]
    return [Response(job=job, run=run, point=point, output=output, gross=name, slot=slots[name]) for name in names]


def _across(response: Response, start: _Item, values: list[float]) -> list[_Item]:
    """Outward from the measured item, as far as the budget has a result."""
    samples = [start]
    for side in ([value for value in values if value > start.y], [value for value in values[::-1] if value < start.y]):
        here = start
        for value in side:
            if (found := _toward(response, here, value)) is None:
                break
            samples.append(here := found)
    return sorted(samples, key=lambda sample: sample.y)


def _busier_limit(tolerance: Tolerance) -> float:
    """The one with more items beyond it."""
    population, (lower, upper) = tolerance.population, tolerance.limits
    assert population is not None
    is_lower = upper == math.inf or population.within((-math.inf, lower)) > population.within((upper, math.inf))
    return lower if is_lower else upper


def _two_carriers(at_limit: dict[str, float], output: Output, measurement: Measurement) -> list[Diagnostic]:
    if max(at_limit.values()) <= _MOST_APART * min(at_limit.values()):
        return []
    sizes = ", and ".join(f"{with_unit(f'{u:.3g}', output.unit)} by {quoted(name)}" for name, u in at_limit.items())
    message = f"the risks need the u of {quoted(output.name)} at its limit, and that depends on the input that is moved"
    lines = listed((f"input: {name}" for name in at_limit), "or")
    advice = f"name the input that differs from item to item under `population`: {lines}"
    return [refusal("risk", f"{message}: it is {sizes}", advice, measurement.demands_on(output).tolerance_at)]


def _has_one_u(measurement: Measurement, output: Output) -> bool:
    """A plain sum has the same u for every item, if none of its amounts is a formula or a part of a value."""
    program = measurement.program
    amounts = filter(None, (amount_of(row.origin) for row in measurement.rows))
    is_sum = program.summands(output.slot) == program.cone(output.slot).slots
    return is_sum and all(each.formula.expression.nodes[-1].quantity and not each.parts for each in amounts)


def sizes_by_value(
    job: Job, run: Run, point: Point, measurement: Measurement, output: Output
) -> tuple[SizeByValue | None, list[Diagnostic]]:
    """None where there is no population, or all its items have the u of this one."""
    tolerance = measurement.demands_on(output).tolerance
    if tolerance is None or tolerance.population is None or not output.has_value:
        return None, []
    if not tolerance.carrier and _has_one_u(measurement, output):
        return None, []
    population = tolerance.population
    items = population.value + population.standard * population.distribution.from_normal(_SCORES)
    values = sorted({*items.tolist(), *filter(math.isfinite, tolerance.limits)})

    carriers, starts = _carriers(job, run, point, measurement, output), []
    with suppress(BudgetError):  # A model with no derivatives has no slope to move by.
        starts = [(response, _sample(response, measurement)) for response in carriers]
    if not starts:
        return None, []
    limit = _busier_limit(tolerance)
    at_limit = {str(each.gross): (_toward(each, start, limit) or start).u for each, start in starts}
    refusals = _two_carriers(at_limit, output, measurement)

    response, start = starts[0]
    ends = [(_toward(response, start, value) or start).u for value in (values[0], values[-1])]
    if all(abs(u - start.u) <= _SAME_U * start.u for u in (*ends, at_limit[response.gross])):
        return None, refusals
    if not start.u:
        message = f"u of {quoted(output.name)} is 0 for this item, and so gives no measure for that of the others"
        advice = "add what is left of u at 0, such as a blank or a resolution; or evaluate an item near the limit"
        return None, [refusal("risk", message, advice, measurement.demands_on(output).tolerance_at)]
    samples = _across(response, start, values)
    return SizeByValue(
        np.array([each.y for each in samples]), np.array([each.u / start.u for each in samples])
    ), refusals
