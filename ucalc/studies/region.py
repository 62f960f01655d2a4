"""The joint region of two outputs."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import error, listed, quoted, suggestion
from ucalc.evaluation.evaluate import evaluate_job
from ucalc.evaluation.job import Job
from ucalc.evaluation.results import BudgetEvaluation
from ucalc.evaluation.weights import settle
from ucalc.methods.bounding.errors import Errors
from ucalc.methods.bounding.grabe import pairings
from ucalc.methods.covariance import output_covariance
from ucalc.methods.figures import require_finite
from ucalc.methods.linearisation import linearise
from ucalc.methods.method import Run
from ucalc.methods.sampled.sampling import stream
from ucalc.methods.sampled.trials import USUAL_BLOCK, sampler_for
from ucalc.methods.variance import gum
from ucalc.model.measurement import Measurement, Output
from ucalc.model.overrides import Point
from ucalc.statistics.arrays import Array
from ucalc.statistics.ellipses import ellipse, hotelling_factor, minkowski_sum
from ucalc.statistics.student import cut_dof, student_factor
from ucalc.text import Text
from ucalc.units.unit import Unit

_FEWEST_DOF = 1.01  # Hotelling's factor grows without bound toward 1 dof, and here is beyond 1e100.
_PLOTTED_TRIALS = 1500
_SINGULAR = 1e-12  # Outputs whose correlation is this near ±1 lie on a line.
_USUAL_TRIALS = 10**6
_MOST_TRIALS = 2 * 10**7


class JointRegion(NamedTuple):
    """Polygons are [vertex, 2], counter-clockwise about `centre`. `box` holds the two half-widths."""

    centre: Array
    covariance: Array
    ellipse_factor: float | None
    ellipse: Array
    outline: Array
    box_factor: float | None = None
    polygon: Array | None = None
    sample: Array | None = None

    @property
    def box(self) -> Array | None:
        return None if self.box_factor is None else self.box_factor * np.sqrt(np.diag(self.covariance))

    @property
    def correlation(self) -> float | None:
        sizes = np.sqrt(np.diag(self.covariance))
        return float(np.clip(self.covariance[0, 1] / sizes[0] / sizes[1], -1, 1)) if sizes.all() else None


class Region(NamedTuple):
    evaluation: BudgetEvaluation
    names: tuple[str, str]
    units: tuple[Unit, Unit]
    probability: float
    joint: JointRegion


def _ellipse_factor(measurement: Measurement, dof: float) -> float:
    if dof <= _FEWEST_DOF:
        message = f"a joint region needs more than 1 degree of freedom, and there is only {dof:.3g}"
        raise error("undefined", message, "take at least three readings", measurement.outputs[0].at)
    return hotelling_factor(measurement.coverage.probability, dof)


def _by_gum(measurement: Measurement, run: Run) -> JointRegion:
    """Hotelling's ellipse at the smaller effective dof, and a box that holds at least p by Bonferroni's inequality."""
    linear = linearise(measurement)
    dof = float(gum.propagate(measurement, linear.contributions).dof.min())
    covariance = output_covariance(linear)
    factor = _ellipse_factor(measurement, dof)
    outline = ellipse(covariance, factor)
    return JointRegion(
        centre=linear.estimates,
        covariance=covariance,
        ellipse_factor=factor,
        ellipse=outline,
        outline=outline,
        box_factor=float(student_factor((1 + measurement.coverage.probability) / 2, dof)),
    )


def _by_grabe(measurement: Measurement, run: Run) -> JointRegion:
    """Hotelling's ellipse for the random errors, plus the polygon that the bounded ones sweep (Grabe 2001).

    Each group of paired readings has an ellipse of its own, and the groups add as their intervals do.
    """
    linear = linearise(measurement)
    errors = Errors(linear)
    covariance = np.zeros((2, 2))
    factors, ellipses = [], []
    for pairing in pairings(measurement):
        paired = errors.random[:, pairing.rows] @ pairing.factor
        if paired.any():
            factors.append(_ellipse_factor(measurement, float(cut_dof(pairing.dof))))
            ellipses.append(ellipse(paired @ paired.T, factors[-1]))
            covariance += paired @ paired.T
    polygon = minkowski_sum([np.array([-bound, bound]) for bound in errors.systematic.T])
    return JointRegion(
        centre=linear.estimates,
        covariance=covariance,
        ellipse_factor=max(factors, default=None),
        ellipse=minkowski_sum(ellipses),
        outline=minkowski_sum([*ellipses, polygon]),
        polygon=polygon,
    )


def _all_trials(measurement: Measurement, run: Run) -> Array:
    """The valid trials [output, trial]. The evaluation before this has reported any others."""
    count, sampler = run.options.trials or _USUAL_TRIALS, sampler_for(measurement, run.options)
    if count > _MOST_TRIALS:
        message = f"a region keeps all its trials, and so takes at most {_MOST_TRIALS}"
        raise error("limit", message, "ask for fewer `--trials`", measurement.outputs[0].at)
    values, work = np.empty((2, count)), sampler.workspace(USUAL_BLOCK)
    for block, start in enumerate(range(0, count, USUAL_BLOCK)):
        sampler.run(stream(run.options.seed, block), work, values[:, start : start + USUAL_BLOCK])
        run.progress(min(start + USUAL_BLOCK, count), count)
    return values[:, np.isfinite(values).all(axis=0)]


def _by_trials(measurement: Measurement, run: Run) -> JointRegion:
    """The ellipse and the box of the trials' own covariance that each hold the share p of them (JCGM 102, 7.7)."""
    values, probability = _all_trials(measurement, run), measurement.coverage.probability
    centre, covariance = values.mean(axis=1), np.cov(values)
    sample = values[:, :_PLOTTED_TRIALS].T - centre
    deviations = np.sqrt(np.diag(covariance))
    values -= centre[:, None]
    values /= np.where(deviations > 0, deviations, 1)[:, None]
    inverse = np.linalg.pinv(np.cov(values), _SINGULAR, hermitian=True)
    factor = math.sqrt(np.quantile(np.einsum("ik,ij,jk->k", values, inverse, values), probability))
    outline = ellipse(covariance, factor)
    return JointRegion(
        centre=centre,
        covariance=covariance,
        ellipse_factor=factor,
        ellipse=outline,
        outline=outline,
        box_factor=float(np.quantile(np.abs(values).max(axis=0), probability)),
        sample=sample,
    )


_REGIONS = {"gum": _by_gum, "monte-carlo": _by_trials, "grabe": _by_grabe}


def _chosen(job: Job, name: Text) -> Output:
    outputs = {output.name: output for output in job.model.outputs}
    if name not in outputs:
        advice = suggestion(name, outputs, f"the outputs are {listed(outputs)}; list further ones under `outputs`")
        raise error("unknown-name", f"{quoted(name)} is not an output", advice, name)
    return outputs[name]


def _point(job: Job, label: Text | None) -> Point:
    labels = [str(point.label) for point in job.model.points]
    found = [point for point in job.points if point.label == label]
    if not found:
        advice = f"choose one with `--point`: {listed(labels, 'or')}" if labels else "leave `--point` out"
        message = "a region is drawn for one point of the budget"
        raise error("invalid-value", message, advice, label or job.model.spec.at("points"))
    return found[0]


def region(job: Job, names: tuple[Text, Text], label: Text | None = None) -> Region:
    first, second = (_chosen(job, name) for name in names)
    if job.method.name not in _REGIONS:
        message = f"`{job.method.name}` defines no joint region"
        raise error("invalid-value", message, f"use {listed(_REGIONS, 'or')} with `--method`", job.model.spec.method)
    if first is second:
        raise error("invalid-value", "a region needs two different outputs", "name another one", names[1])
    point = _point(job, label)
    job = replace(job, points=[point])
    evaluation = evaluate_job(job)
    if evaluation.method != job.method.name:  # First order misses u, and `second-order` defines no region.
        job = job.under("monte-carlo")
        evaluation = evaluation if evaluation.method == job.method.name else evaluate_job(job)
    for result, output in zip(evaluation.results, job.model.outputs, strict=True):
        if output.name in names and job.method.draws and result.figures.standard_uncertainty is None:
            message = f"{quoted(output.name)} has no variance, and an ellipse needs one"
            raise error("undefined", message, "take more readings, or use `--method gum`", output.at)
    run = job.run(job.method)
    measurement, _ = settle(job.measurement(point), job.method, run)
    joint = _REGIONS[job.method.name](replace(measurement, outputs=(first, second)), run)
    require_finite(first, float(np.abs(joint.covariance).sum()), float(np.abs(joint.outline).sum()))
    return Region(
        evaluation, (first.name, second.name), (first.unit, second.unit), measurement.coverage.probability, joint
    )
