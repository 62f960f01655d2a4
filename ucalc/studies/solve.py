"""Where in a range a claim about a result holds, and the budget there."""

import math
import re
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import BudgetError, Diagnostic, Faults, error, note, quoted, warning
from ucalc.evaluation.evaluate import evaluate_job
from ucalc.evaluation.job import Job
from ucalc.evaluation.results import BudgetEvaluation
from ucalc.expression.tokens import name_key
from ucalc.model.overrides import Override
from ucalc.model.points import targets_of
from ucalc.statistics.arrays import Interval
from ucalc.statistics.stretches import Search, Stretch, samples_of, stretches_of
from ucalc.studies.claims import RISKS, Claim, Standing, read_claim, standing_at
from ucalc.studies.ranges import Range, read_range, with_overrides
from ucalc.units.unit import ONE, Unit, with_unit

_STEPS, _SLOW_STEPS = 65, 13
_MOST_QUICK_ROWS = 200  # Over all points.
_DIGITS, _DIGITS_OF_TRIALS = 10, 4
_RISK_STEEPNESS = 10
_STEPS_A_CROSSING = 4  # Crossings that are denser than this may hide others.
_NAME_OF_COUNT = re.compile(r"[nN](_.+)?")
_WHOLE_ENDS = re.compile(r"[0-9]+ ?\.\. ?[0-9]+")
_SIZES = ("standard", "expanded", "half_width", "resolution", "sd", "pooled_sd", "amount", "bound", "limit_half_width")


class ClaimSolution(NamedTuple):
    """`evaluation` is the budget at `value`: the first crossing, or with none the start of what holds.

    Where the claim holds nowhere, `value` is where it comes nearest. `unit` is that of all the values.
    """

    claim: Claim
    range: Range
    unit: Unit
    ends: Interval
    is_whole: bool
    stretches: list[Stretch]
    value: float
    standings: dict[float, Standing]
    # The values that have no result.
    gaps: list[float]
    evaluation: BudgetEvaluation
    draws: bool

    @property
    def crossings(self) -> list[tuple[float, str]]:
        return crossings_of(self.stretches)


def crossings_of(stretches: list[Stretch]) -> list[tuple[float, str]]:
    """Each with the side of it on which the claim holds."""
    found = []
    for each in stretches:
        found += [(each.low, "above")] if each.low_is_crossing else []
        found += [(each.high, "below")] if each.high_is_crossing else []
    return found


def _is_count(job: Job, varied: Range) -> bool:
    """A number of readings is one. So is a whole constant that is named like one, between whole ends."""
    if varied.key.endswith(".n"):
        return True
    top = job.model.chain.top
    constant = top.constants.get(varied.key)
    if constant is None or constant.slot is None or varied.unit is not ONE:
        return False
    value = float(job.model.chain.compiler.leaves[constant.slot])
    is_written_so = _NAME_OF_COUNT.fullmatch(varied.key) and _WHOLE_ENDS.fullmatch(varied.text)
    return bool(is_written_so) and (value.is_integer() or math.isnan(value))


def _whole_ends(varied: Range) -> tuple[float, float]:
    low, high = sorted((varied.start, varied.end))
    if math.ceil(low) >= math.floor(high):
        raise error(
            "invalid-value",
            "this range contains fewer than two whole numbers",
            "widen it, with both ends in the unit to count in",
            varied.text,
        )
    return float(math.ceil(low)), float(math.floor(high))


def _replaced_notes(job: Job, varied: Range) -> list[Diagnostic]:
    target = targets_of(job.model.spec, [varied.override(varied.start)])
    if not any(target & targets_of(job.model.spec, point.overrides) for point in job.points):
        return []
    message = f"points set {quoted(varied.key)} too, and the varied value takes its place at all of them"
    advice = "to ask about one point alone, give it by `--points`"
    return [note("duplicate-key", message, advice, varied.key)]


class _Attempts:
    """The claim at each value that is asked for, at the point where it stands worst."""

    def __init__(self, job: Job, varied: Range, claim: Claim) -> None:
        self.job, self.varied, self.claim = job, varied, claim
        self.standings: dict[float, Standing] = {}
        self.faults: dict[float, BudgetError] = {}

    def job_at(self, value: float) -> Job:
        return with_overrides(self.job, self.varied.key, self.varied.override(value))

    def margin(self, value: float) -> float:
        if value not in self.standings and value not in self.faults:
            job = self.job_at(value)
            try:
                with np.errstate(all="ignore"):
                    found = [standing_at(self.claim, job, point) for point in job.points]
                self.standings[value] = min(found, key=lambda each: each.margin)
            except BudgetError as fault:
                self.faults[value] = fault
        return self.standings[value].margin if value in self.standings else math.nan

    def jump(self, first: float, second: float) -> float:
        """U is proportional to k. A risk changes by up to some times as much."""
        a, b = self.standings[first], self.standings[second]
        if not a.factor or not b.factor or math.isclose(a.factor, b.factor):
            return 0.0
        steepness = _RISK_STEEPNESS if self.claim.figure in RISKS else 1
        return steepness * abs(a.bound) * (max(a.factor, b.factor) / min(a.factor, b.factor) - 1)


def _search(attempts: _Attempts, is_whole: bool) -> Search:
    job, varied = attempts.job, attempts.varied
    is_large = job.model.chain.row_count * len(job.points) > _MOST_QUICK_ROWS or bool(job.model.chain.systems)
    is_slow = is_large or job.method.draws or attempts.claim.figure == "detection_limit"
    low, high = _whole_ends(varied) if is_whole else sorted((varied.start, varied.end))
    return Search(
        margin=attempts.margin,
        low=low,
        high=high,
        is_whole=is_whole,
        steps=_SLOW_STEPS if is_slow else _STEPS,
        digits=_DIGITS_OF_TRIALS if job.method.draws else _DIGITS,
        jump=attempts.jump,
    )


def _gap_warnings(attempts: _Attempts) -> list[Diagnostic]:
    values = sorted(attempts.faults)
    if not values:
        return []
    first, last = (with_unit(f"{each:.6g}", attempts.varied.unit) for each in (values[0], values[-1]))
    where = f"of {first}" if first == last else f"between {first} and {last}"
    reason = attempts.faults[values[-1]].diagnostics[0].message
    message = f"there is no result at {'a value' if first == last else 'values'} {where}: {reason}"
    return [warning("out-of-range", message, "such values are left out; narrow the range", attempts.varied.text)]


def _density_warnings(search: Search, stretches: list[Stretch], varied: Range) -> list[Diagnostic]:
    if _STEPS_A_CROSSING * len(crossings_of(stretches)) <= search.steps:
        return []
    message = "the claim changes so often in this range that some of the values at which it changes may be missed"
    return [warning("not-converged", message, "narrow the range", varied.text)]


def _nearest(claim: Claim, standings: dict[float, Standing]) -> float:
    """Uncertainties and risks are compared by their ratio to the bound."""

    def nearness(value: float) -> float:
        figure, bound, margin = standings[value][:3]
        size = abs(figure) + abs(bound)
        return margin / size if claim.figure and 0 < size < math.inf else margin

    return max(standings, key=nearness)


def _unit_of_values(job: Job, varied: Range, evaluation: BudgetEvaluation) -> Unit:
    """Bare numbers are in the unit of what they set."""
    owner, _, entry = varied.key.rpartition(".")
    if varied.unit is not ONE or varied.base:
        return varied.unit
    if entry == "value":
        return job.model.chain.top.scope.units.get(name_key(owner), ONE)
    rows = (line for result in evaluation.results for line in result.figures.rows if line.name == owner)
    return next((line.unit or ONE for line in rows if entry in _SIZES), ONE)


def solve(job: Job, assignment: Override, until: str, whole: bool = False) -> ClaimSolution:
    varied, claim = read_range(job, assignment, in_upper_unit=True), read_claim(until, job)
    messages = _replaced_notes(job, varied)
    attempts = _Attempts(job, varied, claim)
    search = _search(attempts, whole or _is_count(job, varied))
    samples = samples_of(search)
    if not attempts.standings:
        raise attempts.faults[search.high]
    stretches = stretches_of(search, samples)
    messages += _gap_warnings(attempts) + _density_warnings(search, stretches, varied)
    values = [value for value, _ in crossings_of(stretches)] + [each.low for each in stretches]
    value = values[0] if values else _nearest(claim, attempts.standings)
    evaluation = evaluate_job(attempts.job_at(value))
    if claim.figure and evaluation.method != job.method.name:  # First order misses u, so this is no solution.
        solution = solve(job.under(evaluation.method), assignment, until, whole)
        why = evaluation.diagnostics[0]
        return solution._replace(
            evaluation=solution.evaluation._replace(diagnostics=(why, *solution.evaluation.diagnostics))
        )
    of_claim = attempts.standings[value].warnings
    Faults(filter(job.is_stopped_by, of_claim)).check()
    messages = [each for each in (*messages, *of_claim) if not job.model.allows(each)]
    if not stretches:
        message = f"no value of {quoted(varied.key)} is found in this range for which the claim holds"
        advice = "vary what has the largest share in the budget that comes nearest, or try another range"
        messages += error("requirement", message, advice, varied.text).diagnostics
    evaluation = evaluation._replace(
        diagnostics=(*evaluation.diagnostics, *messages), status=evaluation.status if stretches else "failed"
    )
    shown = {*(each.x for each in samples), *values} & attempts.standings.keys()
    return ClaimSolution(
        claim=claim,
        range=varied,
        unit=_unit_of_values(job, varied, evaluation),
        ends=(search.low, search.high),
        is_whole=search.is_whole,
        stretches=stretches,
        value=value,
        standings={each: attempts.standings[each] for each in sorted(shown)},
        gaps=[each.x for each in samples if each.x in attempts.faults],
        evaluation=evaluation,
        draws=job.method.draws,
    )
