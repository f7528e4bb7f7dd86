"""Motion under point mass, J2, drag, radiation pressure and noise."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.integrate import DOP853

from pcflight import Atmosphere, Scenario, earth
from pcflight.errors import refusal
from pcflight.scenario import Array
from pcflight_sim.truth import noise
from pcflight_sim.truth.radiation import Sun
from pcflight_sim.truth.vectors import dot, length

_STEP_RAD = 0.21  # the longest step, as an angle at perigee: 1/30 of a circular orbit

# The Butcher tableau: a row for each stage after the first, then one for the result.
_TABLEAU = np.vstack([DOP853.A[1:], DOP853.B])
_LEGENDRE = legvander(2 * DOP853.C - 1, 2)  # the first three polynomials, at each stage
# Steps of the finite differences, in m and m/s: far above round-off, and small enough to be linear.
STATE_DIFFERENCES = np.array([1.0] * 3 + [1e-3] * 3)
_AREA_DIFFERENCE_M2_KG = 1e-3


@dataclass(frozen=True, eq=False)
class Loads:
    """How the forces act on each state, over a span that begins at `time_s`.

    `drag_m2_kg` is Cd·A/m, times the density over its nominal value, and `radiation_m2_kg` is
    Cr·A/m. `noise` is from `noise.acceleration`, for the whole span.
    """

    drag_m2_kg: Array | float = 0.0
    radiation_m2_kg: Array | float = 0.0
    time_s: float = 0.0
    noise: Array | None = None


@dataclass(frozen=True)
class Forces:
    """The forces besides point mass. Drag needs an atmosphere, and radiation a Sun."""

    j2: bool = False
    atmosphere: Atmosphere | None = None
    sun: Sun | None = None

    @classmethod
    def of(cls, scenario: Scenario) -> "Forces":
        """Those that move a scenario's states."""
        forces = scenario.state_forces
        sun = Sun(scenario.epoch) if "radiation" in forces and scenario.epoch else None
        return cls("j2" in forces, scenario.atmosphere if "drag" in forces else None, sun)

    def rates(self, states: Array, drag_m2_kg: Array | float) -> Array:
        """The time derivative under gravity and drag."""
        x, y, z, vx, vy, vz = states
        square = x * x + y * y + z * z
        distance = np.sqrt(square)
        # Gravity is this factor times the position; J2 gives z a factor of its own.
        gravity = gravity_z = -earth.MU_M3_S2 / (square * distance)
        if self.j2:
            j2_term = (1.5 * earth.J2 * earth.RADIUS_M**2) * gravity / square
            gravity = gravity + j2_term * (1 - 5 * z * z / square)
            gravity_z = gravity + 2 * j2_term
        rates = np.array([vx, vy, vz, gravity * x, gravity * y, gravity_z * z])
        if air := self.atmosphere:
            # The velocity relative to the air, which turns with the Earth.
            relative_vx, relative_vy = vx + earth.SPIN_RAD_S * y, vy - earth.SPIN_RAD_S * x
            depth_m = earth.RADIUS_M + air.altitude_m - distance
            density_ratio = np.exp(depth_m / air.scale_height_m)
            speed = np.sqrt(relative_vx * relative_vx + relative_vy * relative_vy + vz * vz)
            drag_rate = (0.5 * air.density_kg_m3) * drag_m2_kg * density_ratio * speed
            rates[3] -= drag_rate * relative_vx
            rates[4] -= drag_rate * relative_vy
            rates[5] -= drag_rate * vz
        return rates

    def step(
        self, states: Array, drag_m2_kg: Array | float, step_s: float, push: Array | None = None
    ) -> Array:
        """One step of Dormand and Prince's eighth-order Runge-Kutta method, DOP853.

        `push` is a further acceleration, as the coefficients of its Legendre series over the step.
        Raises `InputError` if any state meets the ground.
        """
        stages, after = np.empty((len(_TABLEAU), states.size)), states
        pushes = None if push is None else _LEGENDRE[:, : len(push)] @ push.reshape(len(push), -1)
        with np.errstate(all="ignore"):  # a re-entry overflows, and is refused below
            for known, weights in enumerate(_TABLEAU, 1):
                stages[known - 1] = self.rates(after, drag_m2_kg).ravel()
                if pushes is not None:
                    stages[known - 1, states.size // 2 :] += pushes[known - 1]
                after = states + (step_s * weights[:known] @ stages[:known]).reshape(states.shape)
            # In air dense enough to stop a module within a step, the method is unstable and the
            # module seems to escape. So an unbound orbit counts as decayed too.
            if not ((length(after[:3]) > earth.RADIUS_M) & (_energy(after) < 0)).all():
                raise refusal("a sampled module", "orbit_decayed")
        return after

    def steps(self, states: Array, loads: Loads, span_s: float, count: int) -> Iterator[Array]:
        """The states after each of that many equal steps."""
        for index in range(count):
            push, step_s = None, span_s / count
            if self.sun:
                time_s = loads.time_s + index * step_s
                push = self.sun.push(states, loads.radiation_m2_kg, time_s, step_s)
            if loads.noise is not None:
                push = np.zeros((noise.TERMS, *states[:3].shape)) if push is None else push
                push[: noise.TERMS] += noise.part(loads.noise, index, count)
            states = self.step(states, loads.drag_m2_kg, step_s, push)
            yield states

    def propagate(self, states: Array, loads: Loads, span_s: float) -> Array:
        """The states `span_s` later, or earlier."""
        for after in self.steps(states, loads, span_s, steps_over(states, span_s)):
            states = after
        return states

    def propagate_with_partials(
        self, states: Array, loads: Loads, span_s: float
    ) -> tuple[Array, Array]:
        """`propagate` without noise for states of shape (6, n), and its partials.

        These are central differences, of shape (n, 6, 8): the state transition matrix, then a
        column for each of `drag_m2_kg` and `radiation_m2_kg`.
        """
        differences = np.diag([*STATE_DIFFERENCES, _AREA_DIFFERENCE_M2_KG, _AREA_DIFFERENCE_M2_KG])
        offsets = np.hstack([np.zeros((8, 1)), differences, -differences])[:, None]
        drag = np.reshape(loads.drag_m2_kg, (-1, 1)) + offsets[6]
        radiation = np.reshape(loads.radiation_m2_kg, (-1, 1)) + offsets[7]
        varied = Loads(drag, radiation, loads.time_s)
        ends = self.propagate(states[..., None] + offsets[:6], varied, span_s)
        partials = (ends[..., 1:9] - ends[..., 9:]) / (2 * np.diag(differences))
        return ends[..., 0], partials.swapaxes(0, 1)


def eccentricity(states: Array) -> Array:
    square = 1 + 2 * _energy(states) * _momentum_squared(states) / earth.MU_M3_S2**2
    return np.sqrt(np.maximum(square, 0))


def turning_rate(states: Array) -> float:
    """The highest rate in rad/s at which the motion of any of these states now turns."""
    distance = length(states[:3])
    speed = np.maximum(length(states[3:]), np.sqrt(earth.MU_M3_S2 / distance))
    return float((speed / distance).max())


def steps_over(states: Array, span_s: float) -> int:
    """How many equal steps the span needs, at the highest angular rate of any of these orbits."""
    mu_1_plus_e = earth.MU_M3_S2 * (1 + eccentricity(states))
    perigee_m = np.maximum(_momentum_squared(states) / mu_1_plus_e, earth.RADIUS_M)
    rate_rad_s = math.sqrt((mu_1_plus_e / perigee_m**3).max())
    return math.ceil(abs(span_s) * rate_rad_s / _STEP_RAD)


def check_orbit(state: Array, subject: str) -> None:
    """Refuse a state that is not on a bound orbit above the ground."""
    if length(state[:3]) <= earth.RADIUS_M:
        raise refusal(subject, "orbit_decayed")
    if _energy(state) >= 0:
        raise refusal(subject, "orbit_not_bound")


def _momentum_squared(states: Array) -> Array:
    position, velocity = states[:3], states[3:]
    return dot(position, position) * dot(velocity, velocity) - dot(position, velocity) ** 2


def _energy(states: Array) -> Array:
    return dot(states[3:], states[3:]) / 2 - earth.MU_M3_S2 / length(states[:3])
