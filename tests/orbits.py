"""Orbits for tests, and their truth from scipy's DOP853."""

import erfa
import numpy as np
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation

from pcflight import Atmosphere, Scenario
from pcflight.earth import J2, MU_M3_S2, RADIUS_M, SPIN_RAD_S
from pcflight.kernels import ric_to_inertial

AIR = Atmosphere(2.4e-11, 300e3, 53.6e3)
BOTH = ("j2", "drag")
EXACT = np.zeros((6, 6))
TT_AHEAD_S = 69.184  # of UTC, since 2017


def orbit(perigee_m=300e3, eccentricity=0.0, inclination_deg=51.6, anomaly=0.7):
    """An inertial state, from the altitude of its perigee and its true anomaly."""
    semi_latus = (RADIUS_M + perigee_m) * (1 + eccentricity)
    cos, sin = np.cos(anomaly), np.sin(anomaly)
    position = semi_latus / (1 + eccentricity * cos) * np.array([cos, sin, 0])
    velocity = np.sqrt(MU_M3_S2 / semi_latus) * np.array([-sin, eccentricity + cos, 0])
    turn = Rotation.from_euler("ZXZ", [0.4, np.radians(inclination_deg), 1.1])
    return turn.apply([position, velocity]).ravel()


ORBITS = {
    "circular": orbit(),
    "equatorial": orbit(inclination_deg=0),
    "polar": orbit(550e3, inclination_deg=90),
    "retrograde": orbit(inclination_deg=180),
    "eccentric": orbit(250e3, 0.2, 110),
    "molniya": orbit(300e3, 0.74, 63.4, anomaly=2.5),
    "geostationary": orbit(35_786e3, inclination_deg=0),
}


def period(state):
    axis = 1 / (2 / np.linalg.norm(state[:3]) - state[3:] @ state[3:] / MU_M3_S2)
    return 2 * np.pi * np.sqrt(axis**3 / MU_M3_S2)


def diagonal(position_sigma_m, velocity_sigma_m_s):
    return np.diag(np.repeat([position_sigma_m, velocity_sigma_m_s], 3) ** 2)


def axes(state):
    """Rows: radial, in-track, cross-track."""
    radial = state[:3] / np.linalg.norm(state[:3])
    normal = np.cross(state[:3], state[3:])
    normal /= np.linalg.norm(normal)
    return np.array([radial, np.cross(normal, radial), normal])


def slopes(states, forces, area_to_mass, air=AIR):
    position, velocity = states[..., :3], states[..., 3:]
    radius = np.linalg.norm(position, axis=-1, keepdims=True)
    pull = -MU_M3_S2 * position / radius**3
    if "j2" in forces:
        flattening = np.array([1, 1, 3]) - 5 * (position[..., 2:] / radius) ** 2
        pull = pull * (1 + 1.5 * J2 * (RADIUS_M / radius) ** 2 * flattening)
    if "drag" in forces:
        wind = velocity - np.cross([0, 0, SPIN_RAD_S], position)
        height = (radius - RADIUS_M - air.altitude_m) / air.scale_height_m
        load = air.density_kg_m3 * np.exp(-height) * np.asarray(area_to_mass)[..., None]
        pull = pull - 0.5 * load * np.linalg.norm(wind, axis=-1, keepdims=True) * wind
    return np.concatenate([velocity, pull], axis=-1)


def fly(states, times_s, forces=(), area_to_mass=0.0, air=AIR):
    """The states at each time, or at one. They share their steps, so differences are smooth."""
    states, times = np.asarray(states), np.atleast_1d(times_s)
    solution = solve_ivp(
        lambda _, y: slopes(y.reshape(states.shape), forces, area_to_mass, air).ravel(),
        (0, times[-1]),
        states.ravel(),
        "DOP853",
        times,
        rtol=3e-14,
        atol=1e-12,
    )
    return solution.y.T.reshape(np.shape(times_s) + states.shape)


def true_sun(epoch, time_s=0.0):
    """From ERFA's ephemeris: where the Sun is seen from the Earth, in the mean axes of date."""
    utc_days = (np.datetime64(epoch) - np.datetime64("1858-11-17")) / np.timedelta64(1, "D")
    date = (erfa.DJM0, utc_days + (time_s + TT_AHEAD_S) / 86400)
    from_sun, _ = erfa.epv00(*date)
    light_days = np.linalg.norm(from_sun["p"]) / erfa.DC
    return -erfa.DAU * erfa.pmat06(*date) @ (from_sun["p"] - light_days * from_sun["v"])


def derivative(function, point, steps=(10, 10, 10, 0.01, 0.01, 0.01)):
    """By central differences; `function` takes all the points at once, along the first axis."""
    offsets = np.diag(np.asarray(steps, float))
    ahead, behind = np.split(function(point + np.vstack([offsets, -offsets])), 2)
    return np.moveaxis(ahead - behind, 0, -1) / (2 * np.diag(offsets))


def assert_same_covariance(found, expected, tolerance):
    """Along every direction, the thinnest too."""
    whiten = np.linalg.inv(np.linalg.cholesky(expected))
    ratios = np.linalg.eigvalsh(whiten @ found @ np.swapaxes(whiten, -1, -2))
    assert np.abs(ratios - 1).max() < tolerance


def formation(*offsets, around=ORBITS["circular"], covariances=None, radii_m=3.0, **settings):
    """An inertial scenario with J2 and drag: a module on that orbit, and one at each RIC offset."""
    states = [around, *(ric_to_inertial(around, offset, EXACT)[0] for offset in offsets)]
    defaults = {
        "frame": "inertial",
        "threshold": 0,
        "state_forces": BOTH,
        "atmosphere": AIR,
        "drag_area_to_mass_m2_kg": 0.022,
    }
    covariances = diagonal(2, 0.002) if covariances is None else covariances
    return Scenario(states, covariances, radii_m, **defaults | settings)


def ahead(distance_m, around=ORBITS["circular"]):
    """The RIC offset of a module that far ahead on the same circle."""
    radius = np.linalg.norm(around[:3])
    return [
        radius * (np.cos(distance_m / radius) - 1),
        radius * np.sin(distance_m / radius),
        0,
        0,
        0,
        0,
    ]
