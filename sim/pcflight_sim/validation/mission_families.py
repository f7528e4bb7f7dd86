"""The kinds of mission that are drawn on real orbits.

The ranges written here define the population of missions. They tune nothing, and to change one
changes the missions of every seed.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta

import numpy as np

from pcflight import earth
from pcflight.report.records import Record
from pcflight.scenario import Array
from pcflight_sim.mission import DAY_S
from pcflight_sim.truth.frames import circular_orbit
from pcflight_sim.validation.targets import log_uniform

Random = np.random.Generator

_GEOSTATIONARY_M = 42_164_170.0
_EQUINOXES = (datetime(2027, 3, 20), datetime(2027, 9, 23))
_AIR = {"density_kg_m3": 3e-12, "altitude_m": 400e3, "scale_height_m": 58e3}


@dataclass(frozen=True, eq=False)
class Design:
    """Modules A and B, before B is put on a path that meets A.

    `state` is A's, inertial. `roots` take six normals to each module's error in its RIC axes. At
    the meeting, B's speed from A is about that of a relative orbit of `size_m`, and `drift_share`
    as much along the track. `modules` and `file` are further keys of the scenario file.
    """

    state: Array
    horizon_s: float
    radius_m: float
    roots: tuple[Array, Array]
    size_m: float
    drift_share: float
    forces: tuple[str, ...] = ()
    in_ric: bool = False
    modules: tuple[Record, Record] = field(default_factory=lambda: ({}, {}))
    file: Record = field(default_factory=dict)


def _low_orbit(random: Random) -> tuple[Array, float]:
    """A circular orbit, and its mean motion."""
    radius_m = earth.RADIUS_M + random.uniform(400e3, 700e3)
    return circular_orbit(radius_m, random.uniform(20, 110)), earth.mean_motion(radius_m)


def _onboard_roots(random: Random, rate: float, low_m: float, high_m: float) -> tuple[Array, Array]:
    """Errors with random correlations, whose velocities are in step with their positions."""
    position = log_uniform(random, low_m, high_m)
    sigma = np.repeat([position, position * rate * log_uniform(random, 0.3, 3)], 3)
    roots = np.eye(6) + random.uniform(0, 0.5) * random.standard_normal((2, 6, 6))
    roots *= (sigma * np.exp(random.uniform(-0.6, 0.6, (2, 6))) / np.linalg.norm(roots, axis=2))[
        ..., None
    ]
    return roots[0], roots[1]


def _tracked_root(rate: float, in_track_m: float, axis_m: float, others_m: float) -> Array:
    """Errors of a near-circular orbit's phase, its size, and its eccentricity and tilt."""
    phase, axis = [0, 1, 0, 0, 0, 0], [1, 0, 0, 0, -1.5, 0]
    others = [[-1, 0, 0, 0, 2, 0], [0, 2, 0, 1, 0, 0], [0, 0, 1, 0, 0, 0], [0, 0, 0, 0, 0, 1]]
    modes = np.array([phase, axis, *others]).T * [in_track_m, axis_m, *[others_m] * 4]
    root: Array = np.repeat([1, rate], 3)[:, None] * modes
    return root


def _with_drag(random: Random, design: Design, own_sigma: float) -> Design:
    """J2, and drag that differs by a few percent in air that is known to 10 to 25%."""
    areas = log_uniform(random, 0.005, 0.03) * np.exp(random.normal(0, 0.04, 2))
    first, second = (
        keys | {"drag_area_to_mass_m2_kg": float(area), "drag_sigma_fraction": own_sigma}
        for keys, area in zip(design.modules, areas, strict=True)
    )
    file = design.file | {"atmosphere": _AIR | {"relative_sigma": random.uniform(0.1, 0.25)}}
    return replace(design, forces=("j2", "drag"), modules=(first, second), file=file)


def _close_pair(random: Random, orbits: float) -> Design:
    state, rate = _low_orbit(random)
    roots, size_m = _onboard_roots(random, rate, 0.1, 5), log_uniform(random, 30, 1000)
    return Design(state, orbits * math.tau / rate, log_uniform(random, 0.5, 5), roots, size_m, 0.1)


def _kepler(random: Random) -> Design:
    """A plain RIC pair, kilometres apart, with fine navigation."""
    state, rate = _low_orbit(random)
    roots, size_m = _onboard_roots(random, rate, 0.02, 2), log_uniform(random, 300, 3000)
    horizon_s, radius_m = random.uniform(1, 4) * math.tau / rate, log_uniform(random, 0.5, 3)
    return Design(state, horizon_s, radius_m, roots, size_m, 0.2, in_ric=True)


def _drag(random: Random) -> Design:
    design = _close_pair(random, log_uniform(random, 1, 8))
    return _with_drag(random, design, random.uniform(0, 0.2))


def _drag_for_days(random: Random) -> Design:
    state, rate = _low_orbit(random)
    sigma_m = log_uniform(random, 0.5, 10)
    root = _tracked_root(rate, 3 * sigma_m, sigma_m * log_uniform(random, 0.05, 1), sigma_m)
    horizon_s, radius_m = log_uniform(random, 1, 7) * DAY_S, log_uniform(random, 0.5, 5)
    design = Design(state, horizon_s, radius_m, (root, root), log_uniform(random, 30, 1000), 0.01)
    return _with_drag(random, design, log_uniform(random, 0.005, 0.1))


def _geostationary(random: Random) -> Design:
    """Unequal areas, within the season of eclipses."""
    state = circular_orbit(_GEOSTATIONARY_M, random.uniform(0, 0.1))
    sigma_m, rate = log_uniform(random, 10, 200), earth.mean_motion(_GEOSTATIONARY_M)
    root = _tracked_root(rate, 2 * sigma_m, sigma_m * log_uniform(random, 0.02, 0.3), sigma_m)
    fraction = float(random.choice([0, 0.03, 0.1]))
    first, second = (
        {"radiation_area_to_mass_m2_kg": area, "radiation_sigma_fraction": fraction}
        for area in random.uniform(0.015, 0.05, 2).tolist()
    )
    epoch = _EQUINOXES[random.integers(2)] + timedelta(hours=int(random.integers(-600, 400)))
    horizon_s, radius_m = random.uniform(1, 7) * DAY_S, random.uniform(5, 20)
    design = Design(state, horizon_s, radius_m, (root, root), log_uniform(random, 300, 5000), 0.05)
    file = {"epoch": epoch.isoformat()}
    return replace(design, forces=("j2", "radiation"), modules=(first, second), file=file)


def _eccentric(random: Random) -> Design:
    """From any place on the orbit, with drag at the perigee."""
    perigee_m, e = earth.RADIUS_M + random.uniform(300e3, 800e3), random.uniform(0.05, 0.8)
    node, anomaly = circular_orbit(1.0, random.uniform(5, 110)), random.uniform(0, math.tau)
    radial, in_track = node[:3], node[3:] / np.linalg.norm(node[3:])
    latus_m, turn = perigee_m * (1 + e), 1 + e * math.cos(anomaly)
    velocity = e * math.sin(anomaly) * radial + turn * in_track
    state = np.r_[latus_m / turn * radial, math.sqrt(earth.MU_M3_S2 / latus_m) * velocity]
    rate = earth.mean_motion(perigee_m / (1 - e))
    roots, size_m = _onboard_roots(random, rate, 1, 30), log_uniform(random, 100, 3000)
    horizon_s, radius_m = random.uniform(1, 4) * math.tau / rate, log_uniform(random, 1, 20)
    return _with_drag(random, Design(state, horizon_s, radius_m, roots, size_m, 0.05), 0.05)


def _process_noise(random: Random) -> Design:
    noise = {"acceleration_noise_m2_s3": log_uniform(random, 1e-11, 1e-8)}
    design = _close_pair(random, log_uniform(random, 1, 10))
    first, second = (0.3 * root for root in design.roots)
    return replace(design, roots=(first, second), forces=("j2",), modules=(noise, noise))


def _exact_start(random: Random) -> Design:
    """Only B's velocity is uncertain, as after a deployment."""
    design, root = _close_pair(random, random.uniform(0.7, 3)), np.zeros((6, 6))
    root[3:, 3:] = log_uniform(random, 3e-4, 1e-2) * np.diag(np.exp(random.uniform(-0.6, 0.6, 3)))
    design = replace(design, roots=(0 * root, root), in_ric=True)
    return _with_drag(random, design, 0.05) if random.random() < 0.5 else design


def _burns(random: Random) -> Design:
    """A makes up to three, with errors of a few percent."""
    design, burns = _close_pair(random, random.uniform(1, 3)), []
    for share in np.sort(random.uniform(0, 0.8, random.integers(1, 4))).tolist():
        delta_v = log_uniform(random, 0.005, 0.2) * random.standard_normal(3)
        sigma = random.uniform(0.005, 0.05) * float(np.linalg.norm(delta_v))
        values = {"delta_v_m_s": delta_v.tolist(), "sigma_m_s": [sigma] * 3}
        burns.append({"module": "A", "time_s": share * design.horizon_s} | values)
    return replace(design, forces=("j2",), in_ric=True, file={"maneuvers": burns})


def _coarse_tracking(random: Random) -> Design:
    """B is known from the ground, to kilometres along the track."""
    state, rate = _low_orbit(random)
    sigmas = log_uniform(random, 1e3, 5e3), log_uniform(random, 1, 20), log_uniform(random, 10, 100)
    roots = _tracked_root(rate, 3, 0.3, 1), _tracked_root(rate, *sigmas)
    horizon_s, radius_m = log_uniform(random, 0.1, 2) * DAY_S, log_uniform(random, 2, 10)
    return Design(state, horizon_s, radius_m, roots, log_uniform(random, 100, 2000), 0.02, ("j2",))


FAMILIES: dict[str, Callable[[Random], Design]] = {
    "kepler": _kepler,
    "drag": _drag,
    "geostationary": _geostationary,
    "eccentric": _eccentric,
    "process-noise": _process_noise,
    "exact-start": _exact_start,
    "burns": _burns,
    "coarse-tracking": _coarse_tracking,
    "drag-for-days": _drag_for_days,
}
