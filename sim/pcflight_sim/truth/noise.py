"""White acceleration noise, by its mean and its trend over a span.

These are the first two terms of its Legendre series. They give the velocity and the position of a
free body exactly their covariance at the span's end.
"""

import math

import numpy as np

from pcflight.scenario import Array

TERMS = 2
# The variance of the position in the middle of a span that the two terms leave out, over q·span³.
_OMITTED_VARIANCE = 1 / 192


def acceleration(noise_m2_s3: Array, span_s: float, normals: Array) -> Array:
    """The Legendre coefficients for standard normals of shape (2, 3, ...), in that shape."""
    sigma = np.sqrt(noise_m2_s3 / span_s)
    return np.array([sigma * normals[0], math.sqrt(3) * sigma * normals[1]])


def part(coefficients: Array, index: int, parts: int) -> Array:
    """The coefficients over one of the span's equal parts."""
    mean, trend = coefficients
    return np.array([mean + trend * ((2 * index + 1) / parts - 1), trend / parts])


def longest_span_s(noise_m2_s3: float, tolerance_m: float) -> float:
    """The span over which the omitted terms move a position by this sigma."""
    if noise_m2_s3 == 0:
        return math.inf
    return float((tolerance_m**2 / _OMITTED_VARIANCE) ** (1 / 3) / noise_m2_s3 ** (1 / 3))
