"""What every method works on: rows, their correlations, and a program that gives the outputs.

Estimates and uncertainties may be arrays with one entry a run, and all that is derived from them then has that
leading axis too.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ucalc.diagnostics import Diagnostic
from ucalc.expression.amounts import Amount
from ucalc.expression.derivatives import Real
from ucalc.expression.figures import Names
from ucalc.expression.noise import rounding_noise
from ucalc.expression.program import Cone, Program, evaluate
from ucalc.model.links import Group, Link
from ucalc.model.origins import Origin
from ucalc.statistics.arrays import Array, Interval, stacked
from ucalc.statistics.distributions import NORMAL, Distribution, Student
from ucalc.statistics.risk import Population
from ucalc.statistics.student import DEFAULT_PROBABILITY
from ucalc.text import Located, Span, Text
from ucalc.units.unit import Unit

# A stated k beyond 8 has a normal probability that rounds to 1, where no quantile is finite.
_HIGHEST_PROBABILITY = 1 - 1e-15
MOST_LISTED = 100  # A report lists so many readings of a series, and plots a longer one.


class Scatter(NamedTuple):
    """The statistics behind a Type A row, for the methods and studies that need more than u and its dof."""

    n: int
    sd: Real
    # Whether `sd` comes from these very n readings, and they are independent.
    is_own: bool
    readings: Array | None = None
    # The lines of a data file on which the series has an empty cell.
    gaps: tuple[int, ...] = ()
    # Whether the input's estimate is the mean of the readings.
    gives_estimate: bool = False


class InputQuantity(NamedTuple):
    """The input that a row belongs to. `file` is the name of a chained budget, and empty in the top one.

    A row of a table stands for itself, and has no estimate to show, and no `unit` for one.
    """

    name: str
    file: str
    estimate: float
    description: str | None
    unit: Unit | None
    # The estimate as it was typed, if it was.
    written: Span | None = None


class Record(NamedTuple):
    """Readings as they were taken, with an array for each occasion or group, and the first of them as it was typed."""

    groups: Sequence[Array]
    first: Span | None


class BudgetRow(NamedTuple):
    """One statement of uncertainty: a deviation that adds to the leaf `slot`."""

    name: str
    slot: int
    input: InputQuantity
    estimate: float
    unit: Unit
    standard_uncertainty: Real
    type: str
    origin: Origin
    distribution: Distribution = NORMAL
    dof: float = math.inf
    description: str | None = None
    category: str | None = None
    # The centre of the distribution less the estimate.
    offset: float = 0.0
    # What the budget states, for the bounding methods.
    bound: float | None = None
    expanded_uncertainty: float = 0.0
    scatter: Scatter | None = None
    at: Located | None = None
    # Its own readings, and the earlier ones that give it a pooled s.
    readings: Record | None = None
    pooled: Record | None = None
    stated_sensitivity: Amount | None = None

    @property
    def sampled_distribution(self) -> Distribution:
        """A normal row of finite dof is a Student t whose scale is u (JCGM 101, 6.4.9)."""
        return Student(self.dof) if self.distribution is NORMAL and self.dof < math.inf else self.distribution

    def scaled(self, factor: Real) -> "BudgetRow":
        """The row with its uncertainty widened, and its readings spread to match."""
        scatter = self.scatter
        if scatter:
            readings = scatter.readings
            if readings is not None:
                centre = readings.mean(axis=-1, keepdims=True)
                readings = centre + (readings - centre) * np.asarray(factor)[..., None]
            scatter = scatter._replace(sd=scatter.sd * factor, readings=readings)
        return self._replace(
            standard_uncertainty=self.standard_uncertainty * factor,
            bound=None if self.bound is None else self.bound * factor,
            expanded_uncertainty=self.expanded_uncertainty * factor,
            scatter=scatter,
        )


def series_of(rows: Sequence[BudgetRow]) -> Array:
    """The readings of rows, one series a row, behind any axis of runs."""
    return np.stack([row.scatter.readings for row in rows if row.scatter and row.scatter.readings is not None], axis=-2)


class RiskTarget(NamedTuple):
    false_accept: float


class Tolerance(NamedTuple):
    """A missing limit is infinite. `guard` is the guard band as a multiple of U, or what sets it: a rule or a risk.

    An error is counted from `nominal`. A tolerance with one limit has none.
    """

    limits: Interval
    rule: str
    guard: float | str | RiskTarget
    nominal: float | None = None
    population: Population | None = None
    # The input that differs from item to item, where the population names it.
    carrier: Text | None = None


class Display(NamedTuple):
    """How an output is stated: with U in a unit of its own, and rounded to a `step` in the output's unit."""

    uncertainty_unit: Unit | None = None
    step: float | None = None
    # The unit that the step was written in.
    step_unit: Unit | None = None


class NamedValue(NamedTuple):
    """An input, a constant or an equation at one point. `written` is its value as it was typed, if it was."""

    name: str
    value: float | Array
    unit: Unit
    written: Span | None = None
    description: str | None = None


class Relative(NamedTuple):
    """U is also stated in `unit`, as a part of `base`. That is named `of`, or is None for the estimate."""

    unit: Unit
    base: float | None = None
    of: str | None = None


class DetectionTask(NamedTuple):
    """`gross` is the input that carries the signal, with its leaf and unit. The probabilities are ISO 11929's."""

    gross: str
    slot: int
    unit: Unit
    alpha: float
    beta: float
    gamma: float
    at: Located | None


class Demands(NamedTuple):
    """What an output must meet, in its own unit, and how its U is wanted."""

    tolerance: Tolerance | None = None
    cmc: float | None = None
    # The place of a `cmc` that is a part of `reading`, which means the output's own value.
    cmc_of_reading: Located | None = None
    max_expanded: float | None = None
    min_tur: float | None = None
    conforms: bool = False
    validated: bool = False
    at: Located | None = None
    warnings: Sequence[Diagnostic] = ()
    relative: Relative | None = None
    max_false_accept: float | None = None
    detection: DetectionTask | None = None
    tolerance_at: Located | None = None


_NO_DEMANDS = Demands()


class Output(NamedTuple):
    """`expected_unit` is for people, where the output states none and its author would not expect `unit`."""

    name: str
    slot: int
    unit: Unit
    description: str | None = None
    at: Located | None = None
    expected_unit: Unit | None = None
    has_value: bool = True


class AsFraction(NamedTuple):
    """An input or a constant in % or the like, which the equations take as a fraction."""

    name: str
    slot: int
    value: float
    unit: Unit


class Coverage(NamedTuple):
    """`probability` is always set. `k` is only a stated one."""

    probability: float = DEFAULT_PROBABILITY
    k: float | None = None
    distribution: str = "t"
    at: Located | None = None


def coverage_of(k: float | None, probability: float | None, distribution: str, at: Located | None) -> Coverage:
    """With no probability stated, it is the normal one of the stated k, or else of k = 2."""
    if probability is None:
        probability = DEFAULT_PROBABILITY if k is None else min(math.erf(k / math.sqrt(2)), _HIGHEST_PROBABILITY)
    return Coverage(probability, k, distribution, at)


class System(NamedTuple):
    """An adjustment or a comparison. Each unknown is a weighted sum of the `used` observations."""

    kind: Literal["adjustment", "comparison"]
    observations: tuple[Output, ...]
    used: tuple[int, ...]
    unknowns: tuple[Output, ...]
    # The slot of each entry of the design matrix that is not 0.
    coefficients: dict[tuple[int, int], int]
    # For each unknown, the leaf that holds the weights of its sum.
    weight_slots: tuple[int, ...]
    # For each observation, a leaf that adds to it. The row of a variance between laboratories sits there.
    offset_slots: tuple[int, ...]
    weighting: str | tuple[float, ...]
    widening: str | None
    at: Located | None
    file: str = ""
    # A comparison's further results: each participant, then each difference from the reference, then each pair.
    others: tuple[Output, ...] = ()

    def design(self, program: Program, leaves: list[Real]) -> Array:
        values = evaluate(program.cone(*self.coefficients.values()).steps, leaves)
        matrix = np.zeros((len(self.used), len(self.unknowns)))
        for position, slot in self.coefficients.items():
            matrix[position] = values[slot]
        return matrix

    def fixed_weights(self) -> Array:
        """The stated weights, or else equal ones."""
        return np.ones(len(self.used)) if isinstance(self.weighting, str) else np.array(self.weighting)


@dataclass(frozen=True, kw_only=True)
class Measurement:
    program: Program
    spans: list[Span | None]
    leaves: list[Real]
    rows: tuple[BudgetRow, ...]
    groups: tuple[Group, ...]
    links: tuple[Link, ...]
    outputs: tuple[Output, ...]
    coverage: Coverage
    systems: tuple[System, ...] = ()
    demands: dict[str, Demands] = field(default_factory=dict)
    diagnostics: tuple[Diagnostic, ...] = ()
    fractions: tuple[AsFraction, ...] = ()
    displays: dict[str, Display] = field(default_factory=dict)
    # Each with its value as it was typed, if it was.
    columns: tuple[tuple[Output, Span | None], ...] = ()
    # Those that were asked for.
    constants: tuple[NamedValue, ...] = ()
    # What the top file's names stand for, in an amount that comes from outside it.
    names: Names | None = None

    @cached_property
    def cone(self) -> Cone:
        return self.program.cone(*(output.slot for output in self.outputs))

    @cached_property
    def values(self) -> list[Real]:
        return evaluate(self.cone.steps, self.leaves)

    @cached_property
    def noise(self) -> dict[int, float]:
        """What rounding may have done to each slot that an output depends on. A mean has the noise of its readings."""
        of_inputs = {output.slot: math.ulp(self.values[output.slot]) for output in self.outputs}
        for row in self.rows:
            size = abs(self.leaves[row.slot])
            if row.scatter and row.scatter.readings is not None:
                size = max(size, float(np.abs(row.scatter.readings).max()))
            of_inputs[row.slot] = max(of_inputs.get(row.slot, 0.0), math.ulp(size))
        return rounding_noise(self.cone.steps, self.values, of_inputs)

    @cached_property
    def uncertainties(self) -> Array:
        return stacked([row.standard_uncertainty for row in self.rows])

    @cached_property
    def dofs(self) -> Array:
        return np.array([row.dof for row in self.rows], dtype=np.float64)

    @cached_property
    def type_a(self) -> NDArray[np.bool_]:
        return np.array([row.type == "A" for row in self.rows], dtype=bool)

    def column_values(self) -> tuple[NamedValue, ...]:
        if not self.columns:
            return ()
        values = evaluate(self.program.cone(*(each.slot for each, _ in self.columns)).steps, self.leaves)
        return tuple(
            NamedValue(each.name, float(values[each.slot]), each.unit, written, each.description)
            for each, written in self.columns
        )

    def demands_on(self, output: Output) -> Demands:
        return self.demands.get(output.name, _NO_DEMANDS)

    def limits_of(self, output: Output) -> Interval | None:
        tolerance = self.demands_on(output).tolerance
        return tolerance.limits if tolerance else None

    def has_population(self, output: Output) -> bool:
        tolerance = self.demands_on(output).tolerance
        return bool(tolerance and tolerance.population)

    def shifted(self, shifts: dict[int, Real]) -> "Measurement":
        """The measurement with the estimates of some rows moved."""
        leaves, rows = list(self.leaves), list(self.rows)
        for index, shift in shifts.items():
            row = rows[index]
            leaves[row.slot] = leaves[row.slot] + shift
            rows[index] = row._replace(estimate=row.estimate + shift)
        return replace(self, leaves=leaves, rows=tuple(rows))

    def centred(self) -> "Measurement":
        """The measurement with every off-centre estimate moved to the midpoint of its limits."""
        offsets = {index: row.offset for index, row in enumerate(self.rows) if row.offset}
        if not offsets:
            return self
        moved = self.shifted(offsets)
        return replace(moved, rows=tuple(row._replace(offset=0.0) for row in moved.rows))
