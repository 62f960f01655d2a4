"""Repeating a measurement in simulation: the budget's estimates are the truth, and each run errs afresh."""

import math
from dataclasses import replace

import numpy as np

from ucalc.evaluation.weights import settle
from ucalc.expression.angles import unwrapped
from ucalc.expression.derivatives import Real
from ucalc.methods.method import Run
from ucalc.methods.sampled.deviations import Deviations
from ucalc.methods.variance.gum import GUM
from ucalc.model.inputs.correlations import groups_of
from ucalc.model.measurement import BudgetRow, Measurement, series_of
from ucalc.statistics.arrays import Array, matrix_root
from ucalc.statistics.readings import empirical_correlation

# Longer series are not drawn reading by reading: their s comes from χ², and their correlations stay as they are.
_LONGEST_DRAWN = 2000


def _drawn_count(row: BudgetRow) -> int:
    scatter = row.scatter
    return scatter.n if row.type == "A" and scatter and scatter.is_own and scatter.n <= _LONGEST_DRAWN else 0


def _consistent(measurement: Measurement) -> tuple[Measurement, Measurement]:
    """The measurement with its observations made to agree, and the same with the true τ and weights.

    Residuals are errors of the real observations. Taking them out makes the truth the same for any weights.
    """
    plain = tuple(
        system._replace(
            weighting="covariance" if system.weighting == "minimize" else system.weighting,
            widening=None if system.widening == "birge" else system.widening,
        )
        for system in measurement.systems
    )
    true, systems = settle(replace(measurement, systems=plain), GUM, Run())
    leaves = list(true.leaves)
    for settled in systems:
        observed = settled.observed.estimates
        residuals = observed - settled.design @ (settled.weights.matrix @ observed)
        for index, residual in zip(settled.system.used, residuals, strict=True):
            leaves[settled.system.offset_slots[index]] -= residual
    return replace(measurement, leaves=leaves), replace(true, leaves=leaves)


def _floats_a_run(measurement: Measurement) -> int:
    """Roughly the memory that one run takes while it is drawn and evaluated, with the copies that arrays need."""
    rows = len(measurement.rows)
    readings = 3 * sum(map(_drawn_count, measurement.rows))
    terms = 10 * rows * len(measurement.outputs)
    systems = sum(6 * len(each.observations) * (len(each.observations) + rows) for each in measurement.systems)
    matrices = 3 * sum(len(group.rows) ** 2 for group in measurement.groups)
    return readings + terms + systems + matrices + 2 * len(measurement.cone.slots)


def _deviation_ratios(generator: np.random.Generator, dof: float, runs: int) -> Array:
    """s/σ = √(χ²/ν), for normal readings."""
    return np.sqrt(generator.chisquare(dof, runs) / dof)


def _with_readings(row: BudgetRow, standardised: Array) -> BudgetRow:
    """A row with fresh readings about its estimate. One that the file gives by `sd` and `n` now has readings too."""
    assert row.scatter is not None
    readings, n = standardised * row.scatter.sd, row.scatter.n
    sd = np.sqrt(np.einsum("ij,ij->i", readings, readings) / (n - 1))
    scatter = row.scatter._replace(sd=sd, readings=readings, gives_estimate=True)
    return row._replace(standard_uncertainty=sd / math.sqrt(n), scatter=scatter)


class Experiment:
    """`biases` fixes the error of some rows, by their positions."""

    def __init__(self, measurement: Measurement, biases: dict[int, float]) -> None:
        self.stated, self.true = _consistent(measurement)
        self.truth = np.array([self.true.values[output.slot] for output in measurement.outputs])
        self.biases = biases
        # A run whose angle falls beyond ±180° has the same error as one that stays on the side of the truth.
        self.program = measurement.program.with_steps(unwrapped(self.true.cone.steps, self.true.values))
        self.deviations = Deviations(self.true, student=False)
        self.roots = [self.deviations.score_root(group).root for group in self.true.groups]
        self.floats_a_run = _floats_a_run(measurement)

    def _errors(self, generator: np.random.Generator, runs: int) -> dict[int, Real]:
        """What each row adds to the laboratory's estimate. The truth lies at the estimate plus the row's deviation."""
        draws: dict[int, Array] = {}
        for group, root in zip(self.true.groups, self.roots, strict=True):
            draws |= zip(group.rows.tolist(), self.deviations.joint(group, root, generator, runs), strict=True)
        errors = {}
        for index, row in enumerate(self.true.rows):
            if index not in draws:
                shift, scale = row.distribution.draw(generator, raw := np.empty(runs))
                draws[index] = raw * scale + shift
            errors[index] = -(row.offset + row.standard_uncertainty * draws[index])
        return errors | {index: np.full(runs, bias) for index, bias in self.biases.items()}

    def _scatters(self, generator: np.random.Generator, runs: int) -> dict[int, Array]:
        """Standard normal readings [run, reading] less their mean, which for a normal sample is independent of them."""
        rows = self.stated.rows
        drawn = {
            index: generator.standard_normal((runs, n)) for index, row in enumerate(rows) if (n := _drawn_count(row))
        }
        for group in self.stated.groups:
            counts = np.array([_drawn_count(rows[index]) for index in group.rows])
            for count in set(counts.tolist()) - {0}:
                members = counts == count
                root = matrix_root(group.matrix[np.ix_(members, members)])
                indices = group.rows[members].tolist()
                drawn |= zip(indices, np.tensordot(root, np.array([drawn[index] for index in indices]), 1), strict=True)
        return {index: readings - readings.mean(axis=1, keepdims=True) for index, readings in drawn.items()}

    def draw(self, generator: np.random.Generator, runs: int) -> Measurement:
        """What the laboratory would have in hand after each run, as one measurement of arrays."""
        measurement = self.stated.shifted(self._errors(generator, runs))
        scatters = self._scatters(generator, runs)
        shared: dict[int, Array] = {}
        for link in measurement.links:
            if link.dof < math.inf:
                shared |= dict.fromkeys(link.rows.tolist(), _deviation_ratios(generator, link.dof, runs))
        rows = list(measurement.rows)
        for index, row in enumerate(rows):
            if index in scatters:
                rows[index] = _with_readings(row, scatters[index])
            elif row.type == "A" and row.dof < math.inf:
                ratios = shared[index] if index in shared else _deviation_ratios(generator, row.dof, runs)
                rows[index] = row._replace(scatter=row.scatter and row.scatter._replace(readings=None)).scaled(ratios)
        links = []
        for link in measurement.links:
            if link.kind == "simultaneous" and all(index in scatters for index in link.rows.tolist()):
                matrix = empirical_correlation(series_of([rows[index] for index in link.rows]))
                link = link._replace(matrix=matrix, factor=None)
            links.append(link)
        return replace(
            measurement, program=self.program, rows=tuple(rows), links=tuple(links), groups=groups_of(links), demands={}
        )


def one_run(measurement: Measurement, run: int) -> Measurement:
    """One run of a drawn measurement, for a method that cannot take arrays."""

    def pick(value: Real, dimensions: int = 0) -> Real:
        return value[run] if np.ndim(value) > dimensions else value

    rows, leaves = [], list(measurement.leaves)
    for row in measurement.rows:
        leaves[row.slot] = pick(measurement.leaves[row.slot])
        scatter = row.scatter and row.scatter._replace(sd=pick(row.scatter.sd), readings=pick(row.scatter.readings, 1))
        rows.append(
            row._replace(
                estimate=pick(row.estimate),
                standard_uncertainty=pick(row.standard_uncertainty),
                scatter=scatter,
                expanded_uncertainty=pick(row.expanded_uncertainty),
            )
        )
    links = tuple(link._replace(matrix=pick(link.matrix, 2)) for link in measurement.links)
    return replace(measurement, leaves=leaves, rows=tuple(rows), links=links, groups=groups_of(links))
