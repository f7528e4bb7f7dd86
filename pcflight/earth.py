"""The Earth's constants, the same as the flight core's."""

import math
from collections.abc import Sequence

MU_M3_S2 = 3.986004418e14
RADIUS_M = 6378137.0
J2 = 1.08262668e-3
SPIN_RAD_S = 7.292115e-5


def mean_motion(semi_major_axis_m: float) -> float:
    """Mean motion of an orbit, in rad/s."""
    return math.sqrt(MU_M3_S2 / semi_major_axis_m) / semi_major_axis_m


def semi_major_axis(state: Sequence[float]) -> float | None:
    """Of an inertial state, in m; None unless it is bound and above the ground."""
    distance, speed = math.hypot(*state[:3]), math.hypot(*state[3:])
    if not distance >= RADIUS_M:
        return None
    inverse_axis = 2 / distance - speed * speed / MU_M3_S2
    return 1 / inverse_axis if inverse_axis > 0 else None
