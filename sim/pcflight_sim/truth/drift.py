"""The secular motion along the track under J2, which sets how fast two modules drift apart."""

import numpy as np

from pcflight import earth
from pcflight.scenario import Array
from pcflight_sim.truth.vectors import cross, dot, length

_ITERATIONS = 4  # each cuts the error by a factor of about J2


def without_drift(states: Array, reference: Array) -> Array:
    """The inertial states, with the speeds at which they keep pace with the reference."""
    node_share = _mean_orbit(reference)[2]
    wanted, states = _track_rate(reference, node_share), states.copy()
    for _ in range(_ITERATIONS):
        # Near a circle, 1% more speed lowers the mean motion by 3%.
        states[3:] *= 1 + (_track_rate(states, node_share) / wanted - 1) / 3
    return states


def _track_rate(states: Array, node_share: Array) -> Array:
    """The mean rate of the argument of latitude, and that share of the node's, to first order."""
    axis_m, eta, cos_i = _mean_orbit(states)
    oblate = 0.75 * earth.J2 * (earth.RADIUS_M / (axis_m * eta**2)) ** 2
    anomaly, perigee, node = eta * (3 * cos_i**2 - 1), 5 * cos_i**2 - 1, -2 * cos_i
    rate: Array = np.sqrt(earth.MU_M3_S2 / axis_m**3)
    rate *= 1 + oblate * (anomaly + perigee + node_share * node)
    return rate


def _mean_orbit(states: Array) -> tuple[Array, Array, Array]:
    """The mean semi-major axis, √(1 - e²) and cos i, from what the motion conserves.

    That is the energy, with J2's potential in it, and the polar part of the angular momentum.
    """
    position, velocity = states[:3], states[3:]
    distance, momentum = length(position), cross(position, velocity)
    oblateness = earth.J2 * earth.RADIUS_M**2
    osculating = 2 / distance - dot(velocity, velocity) / earth.MU_M3_S2
    energy = osculating + oblateness * (1 - 3 * (position[2] / distance) ** 2) / distance**3
    eta = length(momentum) * np.sqrt(osculating / earth.MU_M3_S2)
    inverse_axis = energy
    for _ in range(_ITERATIONS):
        cos_i = momentum[2] * np.sqrt(inverse_axis / earth.MU_M3_S2) / eta
        inverse_axis = energy - oblateness * (inverse_axis / eta) ** 3 * (3 * cos_i**2 - 1) / 2
    return 1 / inverse_axis, eta, cos_i
