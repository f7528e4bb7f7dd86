"""Between inertial axes and radial, in-track, cross-track (RIC) ones."""

import math

import numpy as np

from pcflight import Scenario, earth
from pcflight.scenario import Array, mean_motion
from pcflight_sim.truth.vectors import cross, dot, length


def ric_axes(states_inertial: Array) -> Array:
    """Each state's own axes: element [i, k] is the inertial component i of the RIC axis k."""
    position, velocity = states_inertial[:3], states_inertial[3:]
    radial = position / length(position)
    normal = cross(position, velocity)
    normal /= length(normal)
    return np.stack([radial, cross(normal, radial), normal], axis=1)


def ric_to_inertial_matrix(reference_inertial: Array) -> Array:
    """The 6×6 matrix that takes an RIC state about the reference to an inertial difference.

    RIC velocities are rates in the rotating frame, so it adds ω × r.
    """
    axes = ric_axes(reference_inertial)
    rate = dot(reference_inertial[3:], axes[:, 1]) / length(reference_inertial[:3])
    omega_cross = np.array([[0, -1, 0], [1, 0, 0], [0, 0, 0]]) * rate
    return np.block([[axes, np.zeros((3, 3))], [axes @ omega_cross, axes]])


def after_impulses(states_inertial: Array, delta_v_ric_m_s: Array) -> Array:
    """The states after impulses, each given in its own state's RIC axes."""
    delta_v_inertial_m_s = (ric_axes(states_inertial) * delta_v_ric_m_s).sum(axis=1)
    return np.concatenate([states_inertial[:3], states_inertial[3:] + delta_v_inertial_m_s])


def circular_orbit(radius_m: float, inclination_deg: float) -> Array:
    """The state at the ascending node, on the x axis."""
    speed, angle = math.sqrt(earth.MU_M3_S2 / radius_m), math.radians(inclination_deg)
    return np.array([radius_m, 0, 0, 0, speed * math.cos(angle), speed * math.sin(angle)])


def reference_orbit(scenario: Scenario) -> Array:
    """The inertial state of the origin of a scenario's RIC frame."""
    radius_m = (earth.MU_M3_S2 / mean_motion(scenario) ** 2) ** (1 / 3)
    return circular_orbit(radius_m, scenario.inclination_deg or 0.0)


def inertial_states(scenario: Scenario) -> tuple[Array, Array]:
    """A scenario's states, of shape (6, modules), and the matrix that makes its errors inertial."""
    if scenario.frame == "inertial":
        return scenario.states.T.copy(), np.eye(6)
    reference_inertial = reference_orbit(scenario)
    ric_to_inertial = ric_to_inertial_matrix(reference_inertial)
    return reference_inertial[:, None] + ric_to_inertial @ scenario.states.T, ric_to_inertial
