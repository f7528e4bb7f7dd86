"""The Earth's constants, the same as the flight core's."""

import math

MU_M3_S2 = 3.986004418e14
RADIUS_M = 6378137.0
J2 = 1.08262668e-3
SPIN_RAD_S = 7.292115e-5


def mean_motion(semi_major_axis_m: float) -> float:
    """Mean motion of an orbit, in rad/s."""
    return math.sqrt(MU_M3_S2 / semi_major_axis_m) / semi_major_axis_m
