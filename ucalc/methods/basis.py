"""What a method's figures rest on, as facts: a record for each kind of method. Amounts are in the output's unit."""

import math
from typing import NamedTuple

from ucalc.statistics.arrays import Interval, finite
from ucalc.statistics.student import deviation_factors


class FactorBasis(NamedTuple):
    """Where k comes from, and the distribution under which it gives the coverage probability.

    `rule` is "stated", or the distribution that the budget takes k from. A t of very many dof counts as normal.
    """

    rule: str
    distribution: str
    dof: float = math.inf
    beta: float = 1.0


class TypeSubtotals(NamedTuple):
    """The standard uncertainties of the Type A rows and of the Type B rows by themselves."""

    type_a: float
    type_b: float


class Reliability(NamedTuple):
    """How well u itself is known, at a coverage probability. Only the JSON asks, so the figures are found on demand."""

    u: float
    dof: float
    probability: float

    @property
    def uncertainty_of_uncertainty(self) -> float:
        """The relative uncertainty of u is 1/√(2ν), to first order in 1/ν (Müller 1979, table 1)."""
        return 1 / math.sqrt(2 * self.dof)

    @property
    def uncertainty_interval(self) -> list[float | None]:
        """An end that is open is None."""
        return [finite(self.u * factor) for factor in deviation_factors(self.dof, self.probability)]


class GumBasis(NamedTuple):
    factor: FactorBasis
    subtotals: TypeSubtotals
    reliability: Reliability


class SecondOrderBasis(NamedTuple):
    first_order: GumBasis
    mean_shift: float


class BayesBasis(NamedTuple):
    factor: FactorBasis
    subtotals: TypeSubtotals


class Inc1Basis(NamedTuple):
    subtotals: TypeSubtotals
    reliability: Reliability


class KrenBasis(NamedTuple):
    """The last two are the allowance for chance correlation in u and in U."""

    k_m: float
    risk: float
    chance_correlation: float
    expanded_chance_correlation: float


class ConvolutionBasis(NamedTuple):
    subtotals: TypeSubtotals


class MonteCarloBasis(NamedTuple):
    """`interactions` is the share that no row has by itself. Without a variance, the estimate is the median."""

    trials: int
    seed: int
    dropped: int
    symmetric: Interval
    shortest: Interval
    states_shortest: bool
    tolerance: float
    numerical_error: float | None
    interactions: float | None
    has_variance: bool


class BoundsBasis(NamedTuple):
    """The two parts as they enter the formula. `probability` is that of any Student interval in it."""

    random: float
    systematic: float
    probability: float
    apart: float | None = None


class GrabeBasis(NamedTuple):
    """`groups` counts the Student intervals that add up to the random part."""

    random: float
    systematic: float
    probability: float
    simple_bound: float | None
    groups: int


Basis = (
    GumBasis
    | SecondOrderBasis
    | BayesBasis
    | Inc1Basis
    | KrenBasis
    | ConvolutionBasis
    | MonteCarloBasis
    | BoundsBasis
    | GrabeBasis
)
