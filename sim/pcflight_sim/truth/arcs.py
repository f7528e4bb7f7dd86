"""Relative motion within a step, as the cubic Hermite interpolant of the states at both ends.

An arc is its four Bézier control points, of shape (4, 3, arcs). It is no farther from its chord
than they are, so repeated halving decides whether it meets a sphere, however fast the pass.
"""

import numpy as np
from numpy.typing import NDArray

from pcflight.scenario import Array
from pcflight_sim.truth.vectors import dot, length

_RESOLUTION_M = 1e-6  # a graze closer than this may go either way
_CHORDS = 32  # stand in for an arc in `closest`, and cut the error of one chord by 32²
_TINY_M2 = 1e-200  # added to a squared length, since an arc at rest has a chord of no length

Indices = NDArray[np.intp]


def between(start: Array, end: Array, step_s: Array | float) -> Array:
    """The arcs that join relative states of shape (6, arcs)."""
    third = step_s / 3
    return np.array([start[:3], start[:3] + third * start[3:], end[:3] - third * end[3:], end[:3]])


def weights(fraction: Array) -> Array:
    """The Bernstein weights of the four control points at these fractions of the step."""
    rest = 1 - fraction
    return np.array([rest**3, 3 * fraction * rest**2, 3 * fraction**2 * rest, fraction**3])


def weight_derivatives(fraction: Array) -> Array:
    """The derivatives of `weights` with respect to the fraction."""
    rest = 1 - fraction
    return 3 * np.array(
        [-(rest**2), rest * (1 - 3 * fraction), fraction * (2 - 3 * fraction), fraction**2]
    )


def within_reach(
    start: Array, end: Array, step_s: float, radii_m: Array | float
) -> NDArray[np.bool_]:
    """A quick test that passes every arc that enters its sphere, and few others."""
    speed = np.sqrt(np.maximum(dot(start[3:], start[3:]), dot(end[3:], end[3:])))
    control_offset = speed * (step_s / 3)  # of an inner control point from its end, at most
    return length(start[:3]) - length(end[:3] - start[:3]) - control_offset < radii_m


def touching(arcs: Array, radii_m: Array) -> Indices:
    """The indices of the arcs that enter their spheres."""
    hit, owner = np.zeros(radii_m.size, np.bool_), np.arange(radii_m.size)
    while owner.size:
        gap, deviation = _nearest(arcs[0], arcs[3] - arcs[0])[0] - radii_m[owner], _deviation(arcs)
        deviation[deviation < _RESOLUTION_M] = 0
        hit[owner[gap < -deviation]] = True
        undecided = np.flatnonzero((gap < deviation) & ~hit[owner])
        arcs, owner = _halved(arcs[..., undecided]), np.tile(owner[undecided], 2)
    return np.flatnonzero(hit)


def share_inside(arcs: Array, radius_m: float, tolerances_m: Array) -> Array:
    """The share of the step that each arc spends in the sphere, followed to its tolerance."""
    shares, owner, width = np.zeros(tolerances_m.size), np.arange(tolerances_m.size), 1.0
    tolerances_m = np.maximum(tolerances_m, _RESOLUTION_M)
    while owner.size:
        start, chord, deviation = arcs[0], arcs[3] - arcs[0], _deviation(arcs)
        outside = _nearest(start, chord)[0] - deviation > radius_m
        inside = np.maximum(length(start), length(arcs[3])) + deviation < radius_m
        decided = outside | inside | (deviation < tolerances_m[owner])
        shares += np.bincount(
            owner[decided],
            width * _chord_inside(start[:, decided], chord[:, decided], radius_m),
            shares.size,
        )
        arcs, owner, width = _halved(arcs[..., ~decided]), np.tile(owner[~decided], 2), width / 2
    return shares


def closest(arcs: Array) -> tuple[Array, Array]:
    """Each arc's least distance from the centre, and the fraction of the step at which it comes."""
    points = np.tensordot(arcs, weights(np.linspace(0, 1, _CHORDS + 1)), (0, 0))
    distance, along = _nearest(points[..., :-1], np.diff(points))
    nearest, each = distance.argmin(axis=1), np.arange(len(distance))
    return distance[each, nearest], (nearest + along[each, nearest]) / _CHORDS


def _deviation(arcs: Array) -> Array:
    """A bound on how far each arc is from the point that moves steadily along its chord."""
    first, second, third, last = arcs
    chord = last - first
    bound: Array = np.maximum(length(second - first - chord / 3), length(third - last + chord / 3))
    return bound


def _chord_inside(start: Array, chord: Array, radius_m: float) -> Array:
    square = dot(chord, chord) + _TINY_M2
    middle = -dot(start, chord) / square
    half = np.sqrt(np.maximum(radius_m**2 - length(start + middle * chord) ** 2, 0) / square)
    share: Array = np.clip(middle + half, 0, 1) - np.clip(middle - half, 0, 1)
    return share


def _nearest(start: Array, chord: Array) -> tuple[Array, Array]:
    """Each chord's least distance from the centre, and the fraction of it at which that comes."""
    along = np.clip(-dot(start, chord) / (dot(chord, chord) + _TINY_M2), 0, 1)
    return length(start + along * chord), along


def _halved(arcs: Array) -> Array:
    """All first halves, then all second halves, by de Casteljau's algorithm."""
    edges = (arcs[:-1] + arcs[1:]) / 2
    inner = (edges[:-1] + edges[1:]) / 2
    middle = (inner[0] + inner[1]) / 2
    halves = [arcs[0], edges[0], inner[0], middle], [middle, inner[1], edges[2], arcs[3]]
    return np.concatenate(halves, axis=2)
