"""The pressure of sunlight on a sphere, outside the Earth's conical shadow.

A Runge-Kutta step cannot follow the shadow's edge. So the force is replaced, over each step, by the
parabola in time that has the same impulse and the same first two moments. Those are integrated
through the penumbra in closed form.
"""

import math
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

import erfa  # type: ignore[import-untyped,unused-ignore]
import numpy as np
from numpy.polynomial.legendre import legint, legval

from pcflight import earth
from pcflight.epoch import modified_julian_date
from pcflight.scenario import Array
from pcflight_sim.truth.vectors import dot, length

PRESSURE_N_M2 = 4.56e-6  # at 1 au
AU_M = 149_597_870_700.0
SUN_RADIUS_M = 6.957e8

_TT_AHEAD_OF_UTC_S = 69.184  # as since 2017; a second turns the Sun by 2e-7 rad
_LIGHT_TIME_S = 499.0  # the light comes from where the Sun appears
_SLICES = 48  # of a step; within each, the Earth's limb moves steadily across the Sun
_FRACTIONS = np.linspace(0, 1, _SLICES + 1)
# From the mean light in each slice to the Legendre coefficients of the parabola.
_TO_PARABOLA = np.diff(legval(2 * _FRACTIONS - 1, legint(np.diag([0.5, 1.5, 2.5]))))
# The limb moves against the Sun by at most twice the angle flown. This leaves a margin over half
# a step.
_LIMB_REACH = 1.3
_STEADY_RADII = 1e-4  # a limb that moves less in a slice is at rest, as a quotient would cancel


@dataclass(frozen=True)
class Sun:
    """The Sun from `epoch` on, in the axes of that date's mean equator and equinox."""

    epoch: datetime

    def position_m(self, time_s: float) -> Array:
        return _position_m(modified_julian_date(self.epoch), time_s)

    def push(self, states: Array, area_m2_kg: Array | float, time_s: float, step_s: float) -> Array:
        """The acceleration over a step, as three Legendre coefficients of shape (3, ...).

        `area_m2_kg` is Cr·A/m.
        """
        flat = states.reshape(6, -1)
        start, end = (self.position_m(time_s + span_s)[:, None] for span_s in (0.0, step_s))
        middle, sun = _ahead(flat, step_s / 2), (start + end) / 2
        clearance, sun_radius = _clearance(middle, sun)
        light = np.zeros((3, flat.shape[1]))
        light[0] = clearance > 0
        flown_rad = abs(step_s) * length(flat[3:]) / length(flat[:3])
        near = np.flatnonzero(np.abs(clearance) < sun_radius + _LIMB_REACH * flown_rad)
        if near.size:
            path = _ahead(flat[:, None, near], step_s * _FRACTIONS[:, None])
            suns = (start + (end - start) * _FRACTIONS)[..., None]
            light[:, near] = _TO_PARABOLA @ _mean_light(np.divide(*_clearance(path, suns)))
        away = middle - sun
        full = away * (PRESSURE_N_M2 * AU_M**2 / length(away) ** 3)
        push: Array = (light[:, None] * full).reshape(3, 3, *states.shape[1:]) * area_m2_kg
        return push


@lru_cache(maxsize=2**14)  # every batch of samples asks for the same times
def _position_m(epoch_mjd: float, time_s: float) -> Array:
    left_s = time_s + _TT_AHEAD_OF_UTC_S - _LIGHT_TIME_S
    from_sun = erfa.ufunc.epv00(erfa.DJM0, epoch_mjd + left_s / erfa.DAYSEC)[0]["p"]
    position: Array = -AU_M * erfa.pmat06(erfa.DJM0, epoch_mjd) @ from_sun
    return position


def _ahead(states: Array, span_s: Array | float) -> Array:
    """The positions a small part of an orbit later, by Lagrange's f and g series."""
    position, velocity = states[:3], states[3:]
    square = dot(position, position)
    u, p = earth.MU_M3_S2 * square**-1.5, dot(position, velocity) / square
    quartic = (3 * dot(velocity, velocity) / square - 2 * u - 15 * p * p) / 24
    f = 1 + u * span_s**2 * (span_s * (p / 2 + span_s * quartic) - 1 / 2)
    g = span_s + u * span_s**3 * (span_s * p / 4 - 1 / 6)
    ahead: Array = f * position + g * velocity
    return ahead


def _clearance(position: Array, sun: Array) -> tuple[Array, Array]:
    """The angle by which the Sun's centre is above the Earth's limb, and the Sun's radius."""
    to_sun = sun - position
    distance, sun_distance = length(position), length(to_sun)
    apart = np.arccos(np.clip(-dot(position, to_sun) / (distance * sun_distance), -1, 1))
    limb = np.arcsin(np.minimum(earth.RADIUS_M / distance, 1))
    sun_radius = SUN_RADIUS_M / sun_distance
    # The limb is taken as straight, at the mean height of its curve over the Sun's disc.
    return apart - limb + sun_radius**2 / (8 * limb), sun_radius


def _mean_light(heights: Array) -> Array:
    """The mean share of the Sun's disc in view between its heights above the limb, in radii."""
    within = np.clip(heights, -1, 1)
    half_chord, angle = np.sqrt(1 - within**2), np.arccos(-within)
    light = (angle + within * half_chord) / math.pi
    integral = (within * angle + half_chord - half_chord**3 / 3) / math.pi
    integral += np.maximum(heights - 1, 0)
    rise = np.diff(heights, axis=0)
    steady = np.abs(rise) < _STEADY_RADII
    moving = np.diff(integral, axis=0) / np.where(steady, 1, rise)
    return np.where(steady, (light[:-1] + light[1:]) / 2, moving)
