"""Vectors whose three components lie along the first axis."""

import numpy as np

from pcflight.scenario import Array


def dot(first: Array, second: Array) -> Array:
    product: Array = first[0] * second[0] + first[1] * second[1] + first[2] * second[2]
    return product


def length(vectors: Array) -> Array:
    return np.sqrt(dot(vectors, vectors))


def cross(first: Array, second: Array) -> Array:
    (x, y, z), (u, v, w) = first, second
    return np.array([y * w - z * v, z * u - x * w, x * v - y * u])
