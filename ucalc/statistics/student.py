"""Normal and Student quantiles. scipy takes a third of a second to import, so only finite dof call for it."""

import math
from functools import lru_cache
from statistics import NormalDist
from typing import Any

import numpy as np

from ucalc.expression.derivatives import Real

DEFAULT_PROBABILITY = math.erf(math.sqrt(2))
"""95.45 %, the probability of k = 2 for a normal distribution."""
NORMAL_DOF = 1e12
"""Beyond so many dof, Student's distribution is the normal one to twelve digits."""
_DOF_NOISE = 1e-9  # Far more than Welch-Satterthwaite loses in rounding, and far less than any real part of a dof.
_MOST_WITHOUT_SCIPY = 5000  # So many calls of erfc take less time than importing it.


def special() -> Any:
    import scipy.special

    return scipy.special


def one_sided_factor(tail: float) -> float:
    """z(1 − tail): the normal score that has this probability above it."""
    return -NormalDist().inv_cdf(tail)


def normal_factor(probability: float) -> float:
    """The two-sided normal factor, which is exactly 2 at the default probability."""
    return 2.0 if probability == DEFAULT_PROBABILITY else one_sided_factor((1 - probability) / 2)


@lru_cache(maxsize=4096)
def _factor(probability: float, dof: float) -> float:
    if dof > NORMAL_DOF:
        return normal_factor(probability)
    return float(-special().stdtrit(dof, (1 - probability) / 2))


def student_factor(probability: float, dof: Real) -> Real:
    """t_p(ν): the interval ±t holds the probability p of Student's distribution (GUM G.3). ν need not be whole."""
    if np.size(dof) == 1:
        return np.full(np.shape(dof), _factor(probability, np.asarray(dof).item()))[()]
    distinct, index = np.unique(dof, return_inverse=True)
    factors = np.full(len(distinct), normal_factor(probability))
    if (finite := distinct <= NORMAL_DOF).any():
        factors[finite] = -special().stdtrit(distinct[finite], (1 - probability) / 2)
    return factors[index].reshape(np.shape(dof))


def normal_cdf(z: Real) -> Real:
    if z.size > _MOST_WITHOUT_SCIPY:
        return special().ndtr(z)
    return 0.5 * np.fromiter(map(math.erfc, (-z / math.sqrt(2)).tolist()), np.float64, z.size)


def cut_dof(dof: Real) -> Real:
    """The next lower whole dof, at which a Student factor is taken (GUM G.4.1, note 1). Below 1 they stay as they are.

    14.999999999999998 counts as 15.
    """
    return np.where(dof < 1 - _DOF_NOISE, dof, np.floor(dof * (1 + _DOF_NOISE)))[()]
