"""Kepler orbits in equinoctial elements, in which navigation errors are taken to be Gaussian.

The elements are the mean motion over the orbit's own, the eccentricity vector (k, h), the mean
longitude, and the tilt (p, q). Each orbit has them in its own RIC axes at time 0, so they are
regular at every inclination. The formulas are those of Broucke and Cefola's equinoctial set.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcflight import earth
from pcflight.errors import refusal
from pcflight.scenario import Array
from pcflight_sim.truth.frames import ric_axes
from pcflight_sim.truth.vectors import dot, length

_COMPLEX_STEP = 1e-30  # gives derivatives with no cancellation
_KEPLER_TOLERANCE_RAD = 1e-9  # of Newton's last step, whose square is below round-off
_KEPLER_ITERATIONS = 50  # several times what any ellipse needs from Danby's start
_DANBY_START = 0.85  # of the eccentricity: the first guess of the eccentric anomaly's lead


class KeplerOrbits:
    """The orbits through inertial states of shape (6, modules), which must be bound."""

    def __init__(self, states: Array) -> None:
        self._states, self._axes = states[..., None], ric_axes(states)[..., None]
        radius = length(self._states[:3])
        radial, in_track = (dot(self._states[3:], self._axes[:, axis]) for axis in (0, 1))
        self._axis_m = 1 / (2 / radius - (radial**2 + in_track**2) / earth.MU_M3_S2)
        self._rate = np.sqrt(earth.MU_M3_S2 / self._axis_m**3)
        momentum = radius * in_track / earth.MU_M3_S2
        k, h = momentum * in_track - 1, -momentum * radial
        e_sin = radius * radial / np.sqrt(earth.MU_M3_S2 * self._axis_m)
        # The true anomaly leads the eccentric one by this angle, and the true longitude is 0.
        lead = 2 * np.arctan2(e_sin, np.sqrt(1 - k * k - h * h) + radius / self._axis_m)
        self._elements = np.array([1 + 0 * k, k, h, -lead - e_sin, 0 * k, 0 * k])
        stepped = self._elements + 1j * _COMPLEX_STEP * np.eye(6)[:, None]
        partials = self._states_of(stepped, 0.0).imag / _COMPLEX_STEP
        self._to_elements = np.linalg.inv(partials.swapaxes(0, 1))
        self._round_off = self._states - self._states_of(self._elements, 0.0)

    def displaced(self, errors: Array, time_s: Array | float = 0.0) -> Array:
        """The states at `time_s`, for inertial errors of shape (6, modules, samples) at time 0.

        The errors are mapped linearly to the elements, and those exactly back. So an in-track
        error follows the orbit, and does not change its size. There may be a time for each sample.
        """
        elements = self._elements + (self._to_elements @ errors.swapaxes(0, 1)).swapaxes(0, 1)
        if not ((elements[0] > 0) & (np.hypot(elements[1], elements[2]) < 1)).all():
            raise refusal("a sampled module", "orbit_not_bound")
        states: Array = self._states_of(elements, time_s) + self._round_off
        return states

    def _states_of(self, elements: NDArray[Any], time_s: Array | float) -> NDArray[Any]:
        motion, k, h, longitude, p, q = elements
        angle = _eccentric_longitude(longitude + motion * self._rate * time_s, k, h)
        sin, cos = np.sin(angle), np.cos(angle)
        beta = 1 / (1 + np.sqrt(1 - k * k - h * h))
        e_sin, e_cos = k * sin - h * cos, k * cos + h * sin
        axis_m = self._axis_m * motion ** (-2 / 3)
        speed = axis_m * motion * self._rate / (1 - e_cos)
        scale = 2 / (1 + p * p + q * q)
        radial, in_track, normal = self._axes.swapaxes(0, 1)
        f = (1 - scale * p * p) * radial + scale * p * (q * in_track - normal)
        g = (1 - scale * q * q) * in_track + scale * q * (p * radial + normal)
        position = axis_m * ((cos - k + h * beta * e_sin) * f + (sin - h - k * beta * e_sin) * g)
        velocity = speed * ((h * beta * e_cos - sin) * f + (cos - k * beta * e_cos) * g)
        return np.concatenate([position, velocity])


def _eccentric_longitude(mean: NDArray[Any], k: NDArray[Any], h: NDArray[Any]) -> NDArray[Any]:
    """Kepler's equation, by Newton's method."""
    side = np.sign((k * np.sin(mean) - h * np.cos(mean)).real)
    angle: NDArray[Any] = mean + _DANBY_START * np.hypot(k.real, h.real) * side
    for _ in range(_KEPLER_ITERATIONS):
        sin, cos = np.sin(angle), np.cos(angle)
        step = (mean - angle + k * sin - h * cos) / (1 - k * cos - h * sin)
        angle = angle + step
        if np.abs(step).max() < _KEPLER_TOLERANCE_RAD:
            break
    return angle
