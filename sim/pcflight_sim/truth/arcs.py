"""Relative motion between two steps, as the cubic that matches both ends' positions and velocities.

An arc is its four Bézier control points, of shape (4, 3, arcs). It strays from its chord by no more
than they do, so halving it decides whether it meets a sphere, however fast the pass.
"""

import numpy as np
from numpy.typing import NDArray

from pcflight.scenario import Array
from pcflight_sim.truth.forces import dot, length

_RESOLUTION_M = 1e-6  # a graze closer than this may go either way
_PIECES = 32

Indices = NDArray[np.intp]


def between(start: Array, end: Array, step_s: float) -> Array:
    """The arcs that join relative states of shape (6, arcs)."""
    third = step_s / 3
    return np.array([start[:3], start[:3] + third * start[3:], end[:3] - third * end[3:], end[:3]])


def weights(share: Array) -> Array:
    """The weights of the four control points at these shares of the step."""
    rest = 1 - share
    return np.array([rest**3, 3 * share * rest**2, 3 * share**2 * rest, share**3])


def weight_slopes(share: Array) -> Array:
    """The derivatives of `weights` by the share."""
    rest = 1 - share
    return 3 * np.array([-(rest**2), rest * (1 - 3 * share), share * (2 - 3 * share), share**2])


def within_reach(start: Array, end: Array, step_s: float, radii_m: Array) -> NDArray[np.bool_]:
    """A quick test that passes every arc that enters its sphere, and few others."""
    handle = np.sqrt(np.maximum(dot(start[3:], start[3:]), dot(end[3:], end[3:]))) * (step_s / 3)
    return length(start[:3]) - length(end[:3] - start[:3]) - handle < radii_m


def touching(arcs: Array, radii_m: Array) -> Indices:
    """The indices of the arcs that enter their spheres."""
    hit, owner = np.zeros(radii_m.size, np.bool_), np.arange(radii_m.size)
    while owner.size:
        first, second, third, last = arcs
        chord = last - first
        gap = _nearest(first, chord)[0] - radii_m[owner]
        slack = np.maximum(length(second - first - chord / 3), length(third - last + chord / 3))
        slack[slack < _RESOLUTION_M] = 0
        hit[owner[gap < -slack]] = True
        undecided = np.flatnonzero((gap < slack) & ~hit[owner])
        arcs, owner = _halved(arcs[..., undecided]), np.tile(owner[undecided], 2)
    return np.flatnonzero(hit)


def closest(arcs: Array) -> tuple[Array, Array]:
    """Each arc's least distance from the centre, and the share of the step at which it comes."""
    points = np.tensordot(arcs, weights(np.linspace(0, 1, _PIECES + 1)), (0, 0))
    distance, along = _nearest(points[..., :-1], np.diff(points))
    piece, each = distance.argmin(axis=1), np.arange(len(distance))
    return distance[each, piece], (piece + along[each, piece]) / _PIECES


def _nearest(start: Array, chord: Array) -> tuple[Array, Array]:
    along = np.clip(-dot(start, chord) / (dot(chord, chord) + 1e-200), 0, 1)
    return length(start + along * chord), along


def _halved(arcs: Array) -> Array:
    edges = (arcs[:-1] + arcs[1:]) / 2
    inner = (edges[:-1] + edges[1:]) / 2
    middle = (inner[0] + inner[1]) / 2
    halves = [arcs[0], edges[0], inner[0], middle], [middle, inner[1], edges[2], arcs[3]]
    return np.concatenate(halves, axis=2)
