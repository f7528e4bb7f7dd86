"""Station-keeping: one impulse per module and cycle, from a regulator on CW motion."""

import math

import numpy as np
from numpy.typing import NDArray

from pcflight import InputError
from pcflight.scenario import Array
from pcflight_sim.closed_loop.world import Model
from pcflight_sim.monte_carlo.motion import transition
from pcflight_sim.truth.forces import eccentricity, length
from pcflight_sim.truth.frames import burned, from_ric

MAX_ECCENTRICITY = 0.02
MAX_REACH_M = 20e3

_FUEL_WEIGHT = 10.0  # of a burn over the mean motion, squared, against a squared miss
_ARRIVAL_ORBITS = np.linspace(1.75, 2.25, 49)
_AIMS = 3

Mask = NDArray[np.bool_]


class Stations:
    """Each module's station is the closed CW path through its first position.

    Only the shape is kept. The cluster as a whole goes where the forces take it.
    """

    def __init__(self, states: Array, rate_rad_s: float, cycle_s: float) -> None:
        from scipy.linalg import solve_discrete_are

        _check_shape(states)
        self._rate = rate_rad_s
        self._first = _relative(states, np.ones(states.shape[1], np.bool_))
        self._first[4] = -2 * rate_rad_s * self._first[0]  # takes out the drift
        # In these units a velocity is a length too, and the equation is well scaled.
        scale = np.repeat([1, rate_rad_s], 3)
        coast = transition(rate_rad_s, cycle_s) * scale / scale[:, None]
        kick, fuel = coast[:, 3:], _FUEL_WEIGHT * np.eye(3)
        cost = solve_discrete_are(coast, kick, np.eye(6), fuel)
        gain = np.linalg.solve(fuel + kick.T @ cost @ kick, kick.T @ cost @ coast)
        self._gain: Array = rate_rad_s * gain / scale

    def errors(self, states: Array, time_s: float, working: Mask) -> Array:
        """Each module's RIC state from its station. The working modules define the centre."""
        return _relative(states, working) - self._at(time_s, working)

    def plan(self, states: Array, time_s: float, working: Mask) -> Array:
        """The RIC impulses, of shape (3, modules), for the states at that time."""
        return -self._gain @ self.errors(states, time_s, working) * working

    def worst_burn(self, model: Model, states: Array, time_s: float, working: Mask) -> Array:
        """The least impulse that puts the one failed module on another's station in two orbits."""
        lost = int(working.argmin())
        span_s, target = self._cheapest(_relative(states, working)[:, lost], time_s, working)
        steering = transition(self._rate, span_s)[:3, 3:]
        impulses = np.zeros((3, working.size))
        for _ in range(_AIMS):
            flown = model.forces.fly(burned(states, impulses), model.drag_m2_kg, span_s)
            miss = target - _relative(flown, working)[:3, lost]
            impulses[:, lost] += np.linalg.solve(steering, miss)
        return impulses

    def _cheapest(self, state: Array, time_s: float, working: Mask) -> tuple[float, Array]:
        """When, and at which position, another's station is cheapest to reach."""
        options = []
        for span_s in (_ARRIVAL_ORBITS * math.tau / self._rate).tolist():
            coast = transition(self._rate, span_s)[:3]
            if np.linalg.cond(coast[:, 3:]) < 300:  # after whole orbits, no burn can steer
                targets = self._at(time_s + span_s, working)[:3, working]
                impulses = np.linalg.solve(coast[:, 3:], targets - (coast @ state)[:, None])
                costs = np.linalg.norm(impulses, axis=0)
                options.append((costs.min(), span_s, targets[:, costs.argmin()]))
        return min(options, key=lambda option: option[:2])[1:]

    def _at(self, time_s: float, working: Mask) -> Array:
        stations = transition(self._rate, time_s) @ self._first
        centred: Array = stations - stations[:, working].mean(axis=1, keepdims=True)
        return centred


def _relative(states: Array, working: Mask) -> Array:
    centre = states[:, working].mean(axis=1)
    return np.asarray(np.linalg.solve(from_ric(centre), states - centre[:, None]), np.float64)


def _check_shape(states: Array) -> None:
    if (worst := eccentricity(states).max()) > MAX_ECCENTRICITY:
        raise InputError(
            f"closed loop: an orbit's eccentricity is {worst:.3g}; station-keeping needs a "
            f"near-circular one, of at most {MAX_ECCENTRICITY}"
        )
    offsets = states - states.mean(axis=1, keepdims=True)
    # A relative speed swings a module out by about that speed over the orbit's rate.
    swings = length(offsets[3:]) * length(states[:3]) / length(states[3:])
    if (reach_m := max(length(offsets[:3]).max(), swings.max())) > MAX_REACH_M:
        raise InputError(
            f"closed loop: a module gets {reach_m / 1e3:,.1f} km from the cluster's centre; "
            f"station-keeping reaches {MAX_REACH_M / 1e3:g} km"
        )
