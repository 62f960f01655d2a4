"""The statistics of repeated readings (GUM 4.2 and 5.2.3)."""

import math

import numpy as np

from ucalc.statistics.arrays import TINY, Array, sum_of_products, transposed

# Up to so many readings, Python's exactly rounded sums are quick enough. Beyond, numpy's pairwise ones take over.
_MOST_SUMMED_EXACTLY = 1000
# An autocorrelation from the Fourier transform is this far from a true 0 at most.
_TRANSFORM_NOISE = 1e-12


def mean(values: Array) -> float:
    """The arithmetic mean, which is exact for identical readings."""
    if len(values) > _MOST_SUMMED_EXACTLY:
        return float(values[0] + (values - values[0]).mean())
    numbers = values.tolist()
    return numbers[0] if min(numbers) == max(numbers) else math.fsum(numbers) / len(numbers)


def standard_deviation(values: Array) -> float:
    """s = √(Σ(x_i − x̄)²/(n − 1)), the experimental standard deviation of single readings (GUM 4.2.2). It needs two."""
    residuals = values - mean(values)
    if len(values) > _MOST_SUMMED_EXACTLY:
        return float(residuals.std(ddof=1))
    return math.hypot(*residuals.tolist()) / math.sqrt(len(values) - 1)


def variance_components(occasions: list[Array], sd_of_means: float) -> tuple[float, float] | None:
    """The standard deviations within and between occasions, by the one-way analysis of variance (GUM H.5).

    The means scatter by s_between² + s_within²·mean(1/n_i). Where chance makes s_between² negative, it is taken as 0.
    There is no answer where no occasion has two readings.
    """
    dof = sum(len(each) - 1 for each in occasions)
    if not dof:
        return None
    repeated = [each for each in occasions if len(each) > 1]
    within = math.hypot(*(standard_deviation(each) * math.sqrt((len(each) - 1) / dof) for each in repeated))
    explained = within * math.sqrt(sum(1 / len(each) for each in occasions) / len(occasions))
    between = math.sqrt(max((sd_of_means - explained) * (sd_of_means + explained), 0))
    return within, between


def single_reading(occasions: list[Array]) -> tuple[float, float] | None:
    """The standard deviation of one reading on a new occasion, and its dof. None where no occasion has two readings.

    u² = MS_w + max(0, (MS_b − MS_w)/n₀), from the mean squares within and between g occasions, with
    n₀ = (N − Σn_i²/N)/(g − 1) (ISO 5725-2, 7.4.5). The dof are Satterthwaite's for MS_b/n₀ + (1 − 1/n₀)·MS_w.
    """
    components = variance_components(occasions, 0.0)
    if components is None:
        return None
    counts, means = np.array([len(each) for each in occasions]), np.array([mean(each) for each in occasions])
    total, dof_between = int(counts.sum()), len(occasions) - 1
    within, dof_within = components[0], total - len(occasions)
    between = math.hypot(*(np.sqrt(counts / dof_between) * (means - mean(np.concatenate(occasions)))).tolist())
    if between <= within:
        return within, float(dof_within)
    n_0 = (total - float(counts @ counts) / total) / dof_between
    parts = between / math.sqrt(n_0), within * math.sqrt(1 - 1 / n_0)
    sd = math.hypot(*parts)
    return sd, 1 / ((parts[0] / sd) ** 4 / dof_between + (parts[1] / sd) ** 4 / dof_within)


def on_the_circle(angles: Array, turn: float) -> Array:
    """Angles moved by whole turns so that they lie together, with the cut in their widest gap.

    Their mean is in the range of the display: about 0 where some are negative, and else from 0 up.
    """
    ordered = np.sort(angles)
    gaps = np.diff(ordered, append=ordered[0] + turn)
    together = np.where(angles <= ordered[gaps.argmax()], angles + turn, angles)
    highest = turn / 2 if ordered[0] < 0 else turn
    return np.where(together > angles, angles, angles - turn) if mean(together) > highest else together


def by_energy(occasions: list[Array]) -> list[Array]:
    """Levels in dB whose mean is L = 10·lg(mean of 10^(L_i/10)), and whose scatter gives its u to first order.

    Each is L + (10/ln 10)·(p_i/p̄ − 1), for the powers p_i. All occasions weigh alike in p̄.
    """
    loudest = max(float(levels.max()) for levels in occasions)
    powers = [10 ** ((levels - loudest) / 10) for levels in occasions]
    mean_power = mean(np.array([mean(each) for each in powers]))
    level = loudest + 10 * math.log10(mean_power)
    return [level + 10 / math.log(10) * (each / mean_power - 1) for each in powers]


def standardised(values: Array) -> Array | None:
    """One series less its mean and scaled to length 1, or None where it does not vary."""
    if values.min() == values.max():
        return None
    residuals = values - values.mean()
    residuals /= np.abs(residuals).max()
    return residuals / math.sqrt(residuals @ residuals)


def autocorrelations(values: Array) -> Array:
    """r_k for the lags k = 1 to n − 1. They are 0 for a series that does not vary."""
    n, residuals = len(values), standardised(values)
    if residuals is None:
        return np.zeros(n - 1)
    spectrum = np.fft.rfft(residuals, 1 << (2 * n).bit_length())
    return np.fft.irfft(spectrum.real**2 + spectrum.imag**2)[1:n]


def effective_count(values: Array) -> float:
    """n/(1 + 2·Σ(1 − k/n)·r_k), the number of independent readings whose mean would scatter as much.

    That is the variance of the mean of a stationary series with the autocorrelations r_k. Their estimates turn into
    noise at long lags, so the sum ends before the first that is not positive. The count is at least 2, which leaves
    1 dof. It does not hold for a series that drifts.
    """
    n, r = len(values), autocorrelations(values)
    lags = int(np.argmax(r <= _TRANSFORM_NOISE))
    weights = 1 - np.arange(1, lags + 1) / n
    return max(n / (1 + 2 * float(r[:lags] @ weights)), 2.0)


def unit_residuals(readings: Array) -> Array:
    """Series along the last axis, less their means and scaled to length 1. A series that does not vary is 0."""
    residuals = readings - readings[..., :1]
    residuals -= residuals.mean(axis=-1, keepdims=True)
    residuals /= np.maximum(np.sqrt(sum_of_products(residuals, residuals)), TINY)[..., None]
    return residuals


def empirical_correlation(readings: Array) -> Array:
    """r_ij = s_ij/(s_i·s_j) of series that were read together, which is also that of their means (GUM 5.2.3)."""
    residuals = unit_residuals(readings)
    matrix = (residuals @ transposed(residuals)).clip(-1, 1)
    diagonal = np.arange(readings.shape[-2])
    matrix[..., diagonal, diagonal] = 1
    return matrix
