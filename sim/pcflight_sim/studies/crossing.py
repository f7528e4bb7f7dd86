"""Two circular orbits at their closest approach."""

import math

import numpy as np

from pcflight import earth
from pcflight.scenario import Array
from pcflight_sim.truth.frames import circular_orbit, ric_axes


def crossing_states(
    altitude_m: float, inclinations_deg: tuple[float, float], radial_m: float, horizontal_m: float
) -> Array:
    """States of shape (6, 2) at the shared ascending node, which miss by those two distances."""
    radius_m = earth.RADIUS_M + altitude_m
    states = np.column_stack([circular_orbit(radius_m, tilt) for tilt in inclinations_deg])
    # Across the relative velocity of two equal speeds lies their bisector.
    bisector = math.radians(sum(inclinations_deg) / 2)
    states[:3, 1] += radial_m, horizontal_m * math.cos(bisector), horizontal_m * math.sin(bisector)
    return states


def position_covariance(state: Array, sigmas_m: Array) -> Array:
    """The inertial covariance of independent errors along the state's RIC axes."""
    root = ric_axes(state) * sigmas_m
    return root @ root.T
