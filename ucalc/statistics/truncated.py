"""The best estimate of a measurand that cannot be negative (ISO 11929): a normal distribution that is cut off at 0."""

import math
from typing import NamedTuple

from ucalc.statistics.arrays import Interval
from ucalc.statistics.student import special

# So many u below 0, the formulas lose their digits, and what is left of the distribution is exponential to 1e-5.
_FAR_BELOW = 1000
_FAR_ABOVE = 40  # So many u above 0, nothing is cut off that a float could hold.


class BestEstimate(NamedTuple):
    estimate: float
    uncertainty: float
    interval: Interval


def best_estimate(y: float, u: float, gamma: float) -> BestEstimate:
    """With ω = Φ(y/u): ŷ = y + u·exp(−y²/(2u²))/(ω·√(2π)), and u(ŷ) = √(u² − (ŷ − y)·ŷ).

    The interval leaves γ/2 on either side: from y − u·Φ⁻¹(ω·(1 − γ/2)) to y − u·Φ⁻¹(ω·γ/2).
    """
    if not u:
        return BestEstimate(max(y, 0.0), 0.0, (max(y, 0.0), max(y, 0.0)))
    z, tails = min(y / u, _FAR_ABOVE), (1 - gamma / 2, gamma / 2)
    if z < -_FAR_BELOW:
        low, high = (u / z * math.log(tail) for tail in tails)
        return BestEstimate(-u / z, -u / z, (low, high))
    # ω underflows far below 0, so it comes as its logarithm, or scaled by the exponential above it.
    shift = math.sqrt(2 / math.pi) / float(special().erfcx(-z / math.sqrt(2)))
    low, high = (y - u * float(special().ndtri_exp(special().log_ndtr(z) + math.log(tail))) for tail in tails)
    return BestEstimate(y + u * shift, u * math.sqrt(1 - shift * (z + shift)), (low, high))
