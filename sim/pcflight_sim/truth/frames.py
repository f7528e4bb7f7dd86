"""Between inertial axes and radial, in-track, cross-track (RIC) ones."""

import math

import numpy as np

from pcflight import Scenario, earth
from pcflight.scenario import Array, mean_motion
from pcflight_sim.truth.forces import dot, length


def ric_axes(states: Array) -> Array:
    """Each state's own axes: element [i, k] is the inertial component i of the RIC axis k."""
    radial = states[:3] / length(states[:3])
    normal = np.cross(states[:3], states[3:], axis=0)
    normal /= length(normal)
    return np.stack([radial, np.cross(normal, radial, axis=0), normal], axis=1)


def from_ric(reference: Array) -> Array:
    """The 6×6 matrix that takes an RIC state about `reference` to an inertial difference."""
    axes = ric_axes(reference)
    rate = dot(reference[3:], axes[:, 1]) / length(reference[:3])
    turning = np.array([[0, -1, 0], [1, 0, 0], [0, 0, 0]]) * rate
    return np.block([[axes, np.zeros((3, 3))], [axes @ turning, axes]])


def burned(states: Array, delta_v_m_s: Array) -> Array:
    """The states after impulses, each given in its own state's RIC axes."""
    kick = (ric_axes(states) * delta_v_m_s).sum(axis=1)
    return np.concatenate([states[:3], states[3:] + kick])


def circular_orbit(radius_m: float, inclination_deg: float) -> Array:
    """The state at the ascending node, on the x axis."""
    speed, tilt = math.sqrt(earth.MU_M3_S2 / radius_m), math.radians(inclination_deg)
    return np.array([radius_m, 0, 0, 0, speed * math.cos(tilt), speed * math.sin(tilt)])


def inertial_states(scenario: Scenario) -> tuple[Array, Array]:
    """A scenario's states, of shape (6, modules), and the matrix that makes its errors inertial."""
    if scenario.frame == "inertial":
        return scenario.states.T.copy(), np.eye(6)
    radius_m = (earth.MU_M3_S2 / mean_motion(scenario) ** 2) ** (1 / 3)
    reference = circular_orbit(radius_m, scenario.inclination_deg or 0.0)
    matrix = from_ric(reference)
    return reference[:, None] + matrix @ scenario.states.T, matrix
