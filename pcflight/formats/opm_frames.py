"""From the frames that an OPM names to the inertial frame of a scenario.

All modules share one frame and one epoch, and the forces are symmetric about z. So an Earth-fixed
frame needs no sidereal time: its axes at the epoch serve as the inertial ones.
"""

import numpy as np

from pcflight import earth
from pcflight.errors import InputError
from pcflight.formats.opm_message import Opm
from pcflight.formats.text import quoted
from pcflight.scenario import Array

RTN = ("RTN", "RSW", "RSW_INERTIAL", "RSW_ROTATING")
TNW = ("TNW", "TNW_INERTIAL")
# These differ by 0.02 arcsecond: nothing to a covariance or a burn, but 0.7 m to a position.
_CELESTIAL = ("EME2000", "GCRF", "ICRF", "J2000")
_INERTIAL = (*_CELESTIAL, "TEME", "TOD", "MOD")
_EARTH_FIXED = ("ITRF", "GRC", "TDR", "EFG", "GTOD")


def is_earth_fixed(frame: str) -> bool:
    return frame.startswith("ITRF") or frame in _EARTH_FIXED


def same_axes(one: str, other: str) -> bool:
    """Whether two frames point the same way, as far as a covariance or a burn can tell."""
    pair = (one, other)
    return one == other or all(f in _CELESTIAL for f in pair) or all(map(is_earth_fixed, pair))


def inertial_state(message: Opm) -> Array:
    if is_earth_fixed(message.frame):
        return _from_rotating(earth.SPIN_RAD_S) @ message.state
    if message.frame not in _INERTIAL:
        raise InputError(
            f"REF_FRAME: {quoted(message.frame)} is not supported; give one of "
            f"{', '.join(_INERTIAL + _EARTH_FIXED)}"
        )
    return message.state


def inertial_covariance(message: Opm, state: Array) -> Array:
    """RTN and TNW are plain rotations, as in a CDM; only RSW_ROTATING has rates of its own."""
    frame = message.covariance_frame
    if frame in RTN + TNW:
        jacobian = np.kron(np.eye(2), local_axes(state, frame)).astype(np.float64)
        if frame == "RSW_ROTATING":
            rate = np.linalg.norm(np.cross(state[:3], state[3:])) / (state[:3] @ state[:3])
            jacobian = jacobian @ _from_rotating(float(rate))
    elif same_axes(frame, message.frame):
        jacobian = _from_rotating(earth.SPIN_RAD_S if is_earth_fixed(frame) else 0.0)
    else:
        raise InputError(
            f"COV_REF_FRAME: {quoted(frame)} is not supported with REF_FRAME {message.frame}; "
            f"give one of {', '.join((message.frame, *RTN, *TNW))}"
        )
    covariance: Array = jacobian @ message.covariance @ jacobian.T
    return (covariance + covariance.T) / 2


def local_axes(state: Array, frame: str) -> Array:
    """The axes of RTN or TNW, as columns in the inertial frame."""
    first = state[:3] if frame in RTN else state[3:]
    normal = np.cross(state[:3], state[3:])
    if not np.linalg.norm(normal) > 1:
        raise InputError(f"the state has no orbital plane, so {frame} has no meaning")
    first, normal = first / np.linalg.norm(first), normal / np.linalg.norm(normal)
    return np.column_stack([first, np.cross(normal, first), normal])


def _from_rotating(rate_rad_s: float) -> Array:
    """Adds ω × r to the velocity, for a frame that turns about its third axis."""
    jacobian = np.eye(6)
    jacobian[3, 1], jacobian[4, 0] = -rate_rad_s, rate_rad_s
    return jacobian
