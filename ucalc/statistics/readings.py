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
