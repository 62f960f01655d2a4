"""The guard band that a rule gives: a multiple of U, the root of squares, Dobbert's, or the one for a risk."""

import math
from typing import NamedTuple

import numpy as np

from ucalc.model.measurement import RiskTarget, Tolerance
from ucalc.statistics.arrays import TINY, Interval
from ucalc.statistics.crossing import Sample, crossing
from ucalc.statistics.risk import Inspection, false_accept

_BAND_TOLERANCE = 1e-9  # As a multiple of U.
_HALF_STEPS = 60  # Toward a limit that depends on itself. Each halves the distance, or nearly.
_MOST_DOUBLINGS = 64  # Of a band of U. No population reaches farther.


class GuardBand(NamedTuple):
    """The band is `multiple` times `sides`: U at the lower and the upper limit, or the interval's reach toward each."""

    multiple: float
    sides: Interval
    accepts_nothing: bool = False

    @property
    def at_lower(self) -> float:
        return self.multiple * self.sides[0]

    @property
    def at_upper(self) -> float:
        return self.multiple * self.sides[1]

    def acceptance(self, limits: Interval) -> Interval:
        return limits[0] + self.at_lower, limits[1] - self.at_upper


def _rss_multiple(tur: float) -> float:
    """The acceptance limit is K·T with K = √(1 − 1/TUR²), so the band is TUR·(1 − K) times U."""
    return 1 / (tur + math.sqrt((tur - 1) * (tur + 1))) if tur > 1 else tur


def _dobbert_multiple(tur: float) -> float:
    """M = 1.04 − exp(0.38·ln TUR − 0.54) (Dobbert, NCSLI Measure 3(4), 2008). Above a TUR of 4.59 it is held at 0.

    It is a fit that keeps false accepts below 2 % for any centred normal population, and a normal error.
    """
    return max(1.04 - tur**0.38 * math.exp(-0.54), 0.0)


def _from_tur(rule: str, tur: float | None, stated: float) -> GuardBand:
    """Where the band takes up the whole tolerance, the acceptance limits meet at its centre."""
    if tur is None:
        return GuardBand(0.0, (stated, stated))
    multiple = min(_rss_multiple(tur) if rule == "rss" else _dobbert_multiple(tur), tur)
    return GuardBand(multiple, (stated, stated), accepts_nothing=multiple == tur)


def _score(risk: float) -> float:
    """It is about linear in the guard band, which makes the search short."""
    return math.sqrt(-math.log(max(risk, TINY)))


def _for_risk(target: float, inspection: Inspection, reaches: Interval) -> GuardBand | None:
    """The least band that brings false accepts down to the target, if one does."""
    # A shortest interval may end at its estimate.
    sides = reaches if min(reaches) > 0 else (max(reaches), max(reaches))

    def margin(multiple: float) -> float:
        risk = false_accept(inspection, GuardBand(multiple, sides).acceptance(inspection.limits))
        return math.copysign(_score(risk) - _score(target) or TINY, target - risk)

    narrow = Sample(0.0, margin(0.0))
    if narrow.holds:
        return GuardBand(0.0, sides)
    for doublings in range(_MOST_DOUBLINGS):
        wide = Sample(2.0**doublings, margin(2.0**doublings))
        if wide.holds:
            return GuardBand(crossing(margin, narrow, wide, _BAND_TOLERANCE), sides)
        narrow = wide
    return None


def guard_band(
    tolerance: Tolerance, reaches: Interval, stated: float, tur: float | None, inspection: Inspection | None
) -> GuardBand | None:
    """None where no band reaches the risk that is asked for."""
    guard = tolerance.guard
    if isinstance(guard, RiskTarget):
        assert inspection is not None
        return _for_risk(guard.false_accept, inspection, reaches)
    return _from_tur(guard, tur, stated) if isinstance(guard, str) else GuardBand(guard, reaches)


def acceptance_of_items(tolerance: Tolerance, band: GuardBand, tur: float | None, inspection: Inspection) -> Interval:
    """The readings at which items stop being accepted. With a `tur`, the band is that of a rule which goes by it.

    Each item has the band of its own U, so where U follows the value, a limit is where that band reaches the tolerance.
    The band for a risk is the same for all.
    """
    limits = band.acceptance(tolerance.limits)
    if inspection.sizes is None or isinstance(tolerance.guard, RiskTarget):
        return limits
    ends = np.array(tolerance.limits)
    for _ in range(_HALF_STEPS):
        ratios, multiples = np.maximum(inspection.ratios(ends), TINY), [band.multiple] * 2
        if tur is not None and isinstance(tolerance.guard, str):
            multiples = [_from_tur(tolerance.guard, tur / ratio, 0.0).multiple for ratio in ratios.tolist()]
        ends = (ends + tolerance.limits + ratios * multiples * (band.sides[0], -band.sides[1])) / 2
    return float(ends[0]), float(ends[1])
