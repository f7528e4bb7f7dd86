"""Station-keeping: one impulse per module and cycle, from a discrete LQR on CW motion."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pcflight import InputError
from pcflight.scenario import Array
from pcflight_sim.sampling.cw.series import transition
from pcflight_sim.truth.forces import eccentricity
from pcflight_sim.truth.frames import ric_axes
from pcflight_sim.truth.vectors import dot, length

# The regulator's model is CW motion, which needs a near-circular orbit and small separations.
MAX_ECCENTRICITY = 0.02
MAX_REACH_M = 20e3

# The LQR's weight on (burn / mean motion)², against 1 on the squared state error. Both are areas.
_CONTROL_WEIGHT = 1.0
# The same on the way back from a coast, where a burn is about a tenth of distance x mean motion.
_RETURN_WEIGHT = 100.0
# Of the map from a burn to the later position. It is singular at half and whole orbits, and an
# intercept near those would be too sensitive to aim.
_MAX_CONDITION = 300

Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Intercept:
    """An impulse that brings a module to `target` after `span_s`.

    `miss_to_delta_v` takes an RIC miss at that time to the change of impulse that removes it.
    """

    delta_v_ric_m_s: Array
    span_s: float
    target: int
    miss_to_delta_v: Array


class Stations:
    """Each module's station is the closed CW path through its first position, in curved axes.

    Only the shape is kept. The cluster as a whole goes where the forces take it.
    """

    def __init__(self, states_inertial: Array, rate_rad_s: float, cycle_s: float) -> None:
        _check_cw_applies(states_inertial)
        self._rate = rate_rad_s
        everyone = np.ones(states_inertial.shape[1], np.bool_)
        self._initial_ric = ric_about_centre(states_inertial, everyone)
        self._initial_ric[4] = -2 * rate_rad_s * self._initial_ric[0]  # the condition for no drift
        self._gain = _regulator_gain(rate_rad_s, cycle_s, _CONTROL_WEIGHT)
        self._return_gain = _regulator_gain(rate_rad_s, cycle_s, _RETURN_WEIGHT)
        self._over_cycle = transition(rate_rad_s, cycle_s)
        self._return_ric: Array | None = None  # the way back at the next burn, from the stations

    def errors(self, states_inertial: Array, time_s: float, working: Mask) -> Array:
        """Each module's RIC state from its station. The working modules define the centre."""
        return ric_about_centre(states_inertial, working) - self._stations_ric(time_s, working)

    def plan(self, states_inertial: Array, time_s: float, working: Mask) -> Array:
        """The RIC impulses, of shape (3, modules), for the states at that time. Once a cycle."""
        errors_ric = self.errors(states_inertial, time_s, working)
        if self._return_ric is None:
            return -self._gain @ errors_ric * working
        path_ric = self._return_ric - self._return_ric[:, working].mean(axis=1, keepdims=True)
        homeward_ric = -self._return_gain @ path_ric
        self._return_ric = self._over_cycle @ path_ric + self._over_cycle[:, 3:] @ homeward_ric
        impulses_ric: Array = homeward_ric - self._gain @ (errors_ric - path_ric)
        return impulses_ric * working

    def start_return(self, states_inertial: Array, time_s: float, working: Mask) -> None:
        """Have `plan` hold the modules to paths that lead slowly from these states to the stations.

        At its full gain the regulator would undo hours of drift with one large burn.
        """
        self._return_ric = self.errors(states_inertial, time_s, working)

    def cheapest_intercept(
        self, states_inertial: Array, time_s: float, working: Mask, spans_s: Array
    ) -> Intercept:
        """The least impulse that takes the failed module to another's station after some span."""
        state_ric, options = ric_about_centre(states_inertial, working)[:, working.argmin()], []
        for span_s in spans_s.tolist():
            coast = transition(self._rate, span_s)[:3]
            if np.linalg.cond(coast[:, 3:]) < _MAX_CONDITION:
                stations_ric = self._stations_ric(time_s + span_s, working)
                misses_ric = stations_ric[:3] - (coast @ state_ric)[:, None]
                miss_to_delta_v = np.asarray(np.linalg.inv(coast[:, 3:]), np.float64)
                for target in np.flatnonzero(working).tolist():
                    delta_v_ric = miss_to_delta_v @ misses_ric[:, target]
                    options.append(Intercept(delta_v_ric, span_s, target, miss_to_delta_v))
        return min(options, key=lambda intercept: math.hypot(*intercept.delta_v_ric_m_s))

    def _stations_ric(self, time_s: float, working: Mask) -> Array:
        stations = transition(self._rate, time_s) @ self._initial_ric
        centred: Array = stations - stations[:, working].mean(axis=1, keepdims=True)
        return centred


def _regulator_gain(rate_rad_s: float, cycle_s: float, control_weight: float) -> Array:
    from scipy.linalg import solve_discrete_are

    # In these units a velocity is a length too, and the equation is well scaled.
    scale = np.repeat([1, rate_rad_s], 3)
    coast = transition(rate_rad_s, cycle_s) * scale / scale[:, None]
    control, weight = coast[:, 3:], control_weight * np.eye(3)
    cost = solve_discrete_are(coast, control, np.eye(6), weight)
    gain = np.linalg.solve(weight + control.T @ cost @ control, control.T @ cost @ coast)
    in_si: Array = rate_rad_s * gain / scale
    return in_si


def ric_about_centre(states_inertial: Array, working: Mask) -> Array:
    """The RIC states about the centre of the working modules, along curved axes.

    In-track and cross-track distances are arcs about the Earth's centre. So modules on one circle
    are at rest, as CW motion has it, and the regulator does not work against the curve.
    """
    centre_inertial = states_inertial[:, working].mean(axis=1)
    to_ric, radius_m = ric_axes(centre_inertial).T, length(centre_inertial[:3])
    position, velocity = to_ric @ states_inertial[:3], to_ric @ states_inertial[3:]
    (x, y, z), (vx, vy, vz) = position, velocity
    distance_m, level_m = length(position), np.hypot(x, y)
    climb = dot(position, velocity) / distance_m
    angles = np.array([np.arctan2(y, x), np.arctan2(z, level_m)])
    rates = np.array([(x * vy - y * vx) / level_m**2, (vz - z * climb / distance_m) / level_m])
    # The arcs are taken at the centre's height, which changes on an eccentric orbit.
    arcs_m = radius_m * angles
    arc_rates = radius_m * rates + climb[working].mean() * angles
    curved = np.vstack([distance_m, arcs_m, climb, arc_rates])
    centred: Array = curved - curved[:, working].mean(axis=1, keepdims=True)
    return centred


def _check_cw_applies(states: Array) -> None:
    if (worst := eccentricity(states).max()) > MAX_ECCENTRICITY:
        raise InputError(
            f"closed loop: an orbit's eccentricity is {worst:.3g}; station-keeping needs a "
            f"near-circular one, of at most {MAX_ECCENTRICITY}"
        )
    offsets = states - states.mean(axis=1, keepdims=True)
    # A relative speed gives an oscillation whose amplitude is about speed / mean motion.
    amplitudes = length(offsets[3:]) * length(states[:3]) / length(states[3:])
    if (reach_m := max(length(offsets[:3]).max(), amplitudes.max())) > MAX_REACH_M:
        raise InputError(
            f"closed loop: a module gets {reach_m / 1e3:,.1f} km from the cluster's centre; "
            f"station-keeping reaches {MAX_REACH_M / 1e3:g} km"
        )
