"""Drawn pairs under CW motion. A seed and a number fix a case, whatever else is drawn.

A case draws an orbit, a navigation covariance, a geometry and a target probability from 1e-11 to
0.3. Its miss distance is then scaled until a rough guess of the probability is near the target.
The flight core has no part in this. A quarter of the cases get one of the `STRESSES`.

The ranges written in the drawing functions define the population of cases. They tune nothing, and
to change one changes the cases of every seed.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pcflight import Scenario, earth
from pcflight.scenario import Array
from pcflight_sim.sampling.cw import Encounter
from pcflight_sim.sampling.cw.series import transition
from pcflight_sim.validation.targets import log_uniform, miss_for_target

Random = np.random.Generator
Geometry = Callable[[float], Array]
"""The relative state for a miss distance."""

MAX_SPEED_M_S = 100.0
STRESSES = ("overlap", "at-rest", "exact-velocity", "ill-conditioned", "near-certain")

_POSITION_SIGMAS_M = {"coarse": (2.0, 30.0), "fine": (0.03, 2.0)}
_PC_RANGE = (1e-11, 0.3)  # far to both sides of any threshold in use
_STRESS_EVERY = 4


@dataclass(frozen=True)
class Case:
    """A pair's relative state and covariance, in RIC."""

    id: int
    family: str
    navigation: str
    stress: str | None
    mean_motion_rad_s: float
    horizon_s: float
    combined_radius_m: float
    state: list[float]
    covariance: list[list[float]]

    def encounter(self) -> Encounter:
        """The case as the samplers take it."""
        orbit = self.mean_motion_rad_s, self.horizon_s
        return Encounter.of(self.state, self.covariance, self.combined_radius_m, *orbit)

    def scenario(self, **settings: Any) -> Scenario:
        """The case as the core takes it: an exact module A, and B with all the uncertainty."""
        return Scenario(
            [[0.0] * 6, self.state],
            [[[0.0] * 6] * 6, self.covariance],
            self.combined_radius_m / 2,
            mean_motion_rad_s=self.mean_motion_rad_s,
            horizon_s=self.horizon_s,
            motion="cw",
            **settings,
        )


def draw_case(seed: int, number: int) -> Case:
    """Case `number` of the series `seed`. Families, navigation and stresses take turns."""
    random = np.random.default_rng([seed, number])
    family = list(FAMILIES)[number % len(FAMILIES)]
    turn, fine = divmod(number // len(FAMILIES), 2)
    navigation = list(_POSITION_SIGMAS_M)[fine]
    period, place = divmod(turn, _STRESS_EVERY)
    stress = STRESSES[period % len(STRESSES)] if place == _STRESS_EVERY - 1 else None
    rate = earth.mean_motion(earth.RADIUS_M + random.uniform(300e3, 1200e3))
    orbits = float(random.choice([0.5, 1, 2, 3, 5], p=[0.05, 0.5, 0.2, 0.15, 0.1]))
    horizon_s, radius_m = orbits * math.tau / rate, log_uniform(random, 1, 15)
    covariance = _covariance(random, navigation, rate)
    geometry = FAMILIES[family](random, rate, horizon_s)
    if stress == "exact-velocity":
        covariance[3:] = covariance[:, 3:] = 0
    elif stress == "ill-conditioned":
        covariance = _ill_conditioned(random, math.sqrt(np.trace(covariance[:3, :3])), rate)
    elif stress == "near-certain":
        to_position = transition(rate, horizon_s)[:3]
        final_variance = np.trace(to_position @ covariance @ to_position.T)
        covariance *= (radius_m * random.uniform(0.1, 0.8)) ** 2 / final_variance
    elif stress == "at-rest":
        geometry = _at_rest(random)
    encounter = Encounter.of(np.zeros(6), covariance, radius_m, rate, horizon_s)
    if stress == "overlap":
        state = geometry(radius_m)
        state[:3] *= radius_m * random.random() / np.linalg.norm(state[:3])
    elif stress == "near-certain":
        state = geometry(radius_m * random.uniform(0.1, 0.6))
    else:
        target = log_uniform(random, *_PC_RANGE)
        miss = miss_for_target(
            lambda m: replace(encounter, state=geometry(m)), radius_m / 2, target
        )
        state = geometry(miss)
    values = rate, horizon_s, radius_m, state.tolist(), covariance.tolist()
    return Case(number, family, navigation, stress, *values)


def _covariance(random: Random, navigation: str, rate: float) -> Array:
    position = log_uniform(random, *_POSITION_SIGMAS_M[navigation])
    velocity = position * rate * log_uniform(random, 0.3, 3 if navigation == "coarse" else 30)
    sigma = np.repeat([position, velocity], 3) * np.exp(random.uniform(-0.6, 0.6, 6))
    root = np.eye(6) + random.uniform(0, 0.5) * random.standard_normal((6, 6))
    root *= (sigma / np.linalg.norm(root, axis=1))[:, None]
    if random.random() < 0.3:
        # A filter that knows the orbit's energy well: little drift, so near misses come back.
        root[4] = -2 * rate * root[0] + log_uniform(random, 0.01, 0.3) * root[4]
    covariance: Array = root @ root.T
    return (covariance + covariance.T) / 2


def _ill_conditioned(random: Random, sigma_m: float, rate: float) -> Array:
    """A condition number of 1e12, in the position alone or over the whole state."""
    if random.random() < 0.5:
        axes, sigmas = np.zeros((6, 6)), np.array([1, 1e-3, 1e-6, 1, 0.3, 0.1])
        axes[:3, :3], axes[3:, 3:] = _rotation(random, 3), _rotation(random, 3)
    else:
        axes, sigmas = _rotation(random, 6), np.logspace(0, -6, 6)
    root = np.repeat([sigma_m, sigma_m * rate], 3)[:, None] * axes * sigmas
    covariance: Array = root @ root.T
    return (covariance + covariance.T) / 2


def _rotation(random: Random, size: int) -> Array:
    """An orthogonal matrix, drawn uniformly."""
    axes, triangle = np.linalg.qr(random.standard_normal((size, size)))
    rotation: Array = axes * np.sign(np.diag(triangle))
    return rotation


def _ellipse(rate: float, radial: float, phase: float, cross: float, cross_phase: float) -> Array:
    """The state on a closed relative orbit about the origin, by amplitudes and phases."""
    sin, cos = math.sin(phase), math.cos(phase)
    position = [-radial * cos, 2 * radial * sin, cross * math.sin(cross_phase)]
    velocity = [radial * sin, 2 * radial * cos, cross * math.cos(cross_phase)]
    return np.r_[position, rate * np.array(velocity)]  # type: ignore[no-any-return]


def _drift(rate: float, height: float, overhead_s: float) -> Array:
    """The state on a circular orbit `height` above, which passes overhead at the given time."""
    return np.array([height, 1.5 * rate * height * overhead_s, 0, 0, -1.5 * rate * height, 0])


def _string_of_pearls(random: Random, rate: float, horizon_s: float) -> Geometry:
    """One module ahead of the other on the same orbit."""
    ahead = np.array([0, random.choice([-1.0, 1.0]), 0, 0, 0, 0])
    return lambda miss: miss * ahead


def _at_rest(random: Random) -> Geometry:
    offset = np.r_[random.standard_normal(3) * [0.03, 1, 0.3], 0, 0, 0]
    unit: Array = offset / np.linalg.norm(offset)
    return lambda miss: miss * unit


def _football(random: Random, rate: float, horizon_s: float) -> Geometry:
    """A 2:1 ellipse in the orbit's plane, around the other module or with its tip near it."""
    unit, ahead = _ellipse(rate, 1, random.uniform(0, math.tau), 0, 0), np.eye(6)[1]
    if random.random() < 0.5:
        around = unit + random.uniform(-1.2, 1.2) * ahead
        return lambda miss: miss * around
    size, side = log_uniform(random, 10, 1000), float(random.choice([-1.0, 1.0]))
    return lambda miss: size * unit + side * (2 * size + miss) * ahead


def _flyby(random: Random, rate: float, horizon_s: float) -> Geometry:
    """One pass: a slow drift above or below, or a fast crossing from any direction."""
    pass_s = random.uniform(0.02, 0.98) * horizon_s
    if random.random() < 0.35:
        overhead = _drift(rate, float(random.choice([-1.0, 1.0])), pass_s)
        overhead += _ellipse(rate, 0, 0, random.uniform(0, 0.5), random.uniform(0, math.tau))
        return lambda miss: miss * overhead
    speed = min(log_uniform(random, 0.1, 3 * MAX_SPEED_M_S), MAX_SPEED_M_S)
    heading, aside = _rotation(random, 3)[:2]
    back = transition(rate, -pass_s)
    return lambda miss: back @ np.r_[miss * aside, speed * heading]


def _safety_ellipse(random: Random, rate: float, horizon_s: float) -> Geometry:
    """Radial and cross-track motion out of phase, so that the two are never 0 together."""
    phase = random.uniform(0, math.tau)
    unit = _ellipse(rate, 1, phase, log_uniform(random, 0.5, 2), phase + random.uniform(-0.7, 0.7))
    unit[1] += random.uniform(-2, 2)
    if random.random() < 0.5:
        unit += _drift(rate, random.uniform(-0.4, 0.4), random.uniform(0, horizon_s))
    return lambda miss: miss * unit


FAMILIES: dict[str, Callable[[Random, float, float], Geometry]] = {
    "string-of-pearls": _string_of_pearls,
    "football": _football,
    "flyby": _flyby,
    "safety-ellipse": _safety_ellipse,
}
