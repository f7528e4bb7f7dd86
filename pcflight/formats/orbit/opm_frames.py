"""From the frames that an OPM names to the inertial frame of a scenario.

All modules share one frame and one epoch, and J2 and drag are symmetric about z. So an Earth-fixed
frame needs no sidereal time: its axes at the epoch serve as the inertial ones. Only radiation needs
more, which is in `opm_date`.
"""

import numpy as np

from pcflight import earth
from pcflight.errors import InputError, quoted
from pcflight.formats.ccsds.frames import (
    RTN,
    TNW,
    check_frame,
    is_earth_fixed,
    local_axes,
    rotating_to_inertial,
    same_axes,
    state_rotation,
    transformed,
)
from pcflight.formats.orbit.opm import Opm
from pcflight.scenario import Array


def inertial_state(message: Opm) -> Array:
    check_frame(message.frame, "REF_FRAME")
    if is_earth_fixed(message.frame):
        return rotating_to_inertial(earth.SPIN_RAD_S) @ message.state
    return message.state


def inertial_covariance(message: Opm, state_inertial: Array) -> Array:
    """RTN and TNW are plain rotations, as in a CDM; only RSW_ROTATING has rates of its own."""
    frame = message.covariance_frame
    if frame in RTN + TNW:
        jacobian = state_rotation(local_axes(state_inertial, frame))
        if frame == "RSW_ROTATING":
            position, velocity = state_inertial[:3], state_inertial[3:]
            rate = np.linalg.norm(np.cross(position, velocity)) / (position @ position)
            jacobian = jacobian @ rotating_to_inertial(float(rate))
    elif same_axes(frame, message.frame):
        jacobian = rotating_to_inertial(earth.SPIN_RAD_S if is_earth_fixed(frame) else 0.0)
    else:
        raise InputError(
            f"COV_REF_FRAME: {quoted(frame)} is not supported with REF_FRAME {message.frame}; "
            f"give one of {', '.join((message.frame, *RTN, *TNW))}"
        )
    return transformed(message.covariance, jacobian)
