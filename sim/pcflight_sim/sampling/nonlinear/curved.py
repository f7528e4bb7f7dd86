"""A pair's relative position in coordinates that follow the orbit.

Near a contact its length is the distance. But where a straight in-track error of 10 km leaves a low
orbit by 7 m, these coordinates stay linear in the errors.
"""

import numpy as np

from pcflight import earth
from pcflight.scenario import Array
from pcflight_sim.truth.frames import ric_axes
from pcflight_sim.truth.vectors import dot, length

_DIFFERENCE_S = 0.5  # for the rate: far above round-off, and a tiny part of an orbit


def curved_position(first: Array, offset: Array) -> Array:
    """An inertial offset from the state `first`, in its RIC axes, less the fall of its path."""
    lead_s = dot(offset, first[3:]) / dot(first[3:], first[3:])
    unbent = offset - _gravity(first) * lead_s**2 / 2
    position: Array = (ric_axes(first) * unbent[:, None]).sum(axis=0)
    return position


def curved_state(first: Array, second: Array) -> Array:
    """The `curved_position` of the second inertial state, and its rate."""
    offset, change = second - first, np.concatenate([first[3:], _gravity(first)])
    before, now, after = (
        curved_position(first + span_s * change, offset[:3] + span_s * offset[3:])
        for span_s in (-_DIFFERENCE_S, 0.0, _DIFFERENCE_S)
    )
    return np.concatenate([now, (after - before) / (2 * _DIFFERENCE_S)])


def _gravity(states: Array) -> Array:
    gravity: Array = states[:3] * (-earth.MU_M3_S2 / length(states[:3]) ** 3)
    return gravity
