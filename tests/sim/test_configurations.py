"""The three configurations. CW motion is checked with scipy's matrix exponential."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import expm

from pcflight import InputError, earth
from pcflight.scenario import mean_motion
from pcflight_sim.configurations import NAMES, Configuration
from pcflight_sim.truth.forces import Forces, Loads
from pcflight_sim.truth.frames import inertial_states, ric_axes

PASSIVELY_SAFE = ["circles-in-circle", "cross"]
COUNTS = [2, 3, 4, 5, 7, 8, 13, 32, 61, 256]


def positions(scenario, phases=24):
    """Of shape (phases + 1, modules, 3), over one orbit."""
    n = mean_motion(scenario)
    system = np.eye(6, k=3)
    system[3, 0], system[3, 4], system[4, 3], system[5, 2] = 3 * n * n, 2 * n, -2 * n, -n * n
    times = np.linspace(0, 2 * np.pi / n, phases + 1)
    return np.array([scenario.states @ expm(system * t)[:3].T for t in times])


def separations(points):
    first, second = np.triu_indices(points.shape[1], 1)
    return np.linalg.norm(points[:, first] - points[:, second], axis=-1)


@pytest.mark.parametrize("name", PASSIVELY_SAFE)
@pytest.mark.parametrize("count", COUNTS)
def test_no_in_track_drift_can_bring_a_pair_within_the_spacing(name, count):
    scenario = Configuration.named(name, modules=count, spacing_m=80, altitude_m=400e3).scenario(
        motion="cw"
    )
    seen_along_the_track = positions(scenario)[:, :, [0, 2]]
    assert separations(seen_along_the_track).min(axis=1) == pytest.approx(80, rel=1e-9)


@pytest.mark.parametrize("name", NAMES)
def test_a_configuration_repeats_after_an_orbit(name):
    path = positions(Configuration.named(name, modules=9).scenario(motion="cw"))
    assert path[-1] == pytest.approx(path[0], abs=1e-6)


def test_pearls_rest_evenly_along_the_track():
    path = positions(
        Configuration.named("string-of-pearls", modules=3, spacing_m=50).scenario(motion="cw")
    )
    assert path == pytest.approx(np.tile([[0, -50, 0], [0, 0, 0], [0, 50, 0]], (25, 1, 1)))


@pytest.mark.parametrize(("count", "radius"), [(2, 0.5), (3, 3**-0.5), (4, 0.5**0.5), (7, 1)])
def test_few_circles_are_packed_as_tightly_as_is_possible(count, radius):
    states = Configuration.named("circles-in-circle", modules=count, spacing_m=1).cw_states()
    assert np.hypot(states[:, 0], states[:, 2]).max() == pytest.approx(radius, rel=1e-3)


@pytest.mark.parametrize("count", [4, 5, 6, 8, 11, 32])
def test_the_cross_has_two_perpendicular_arms_of_different_length(count):
    radial, cross_track = Configuration.named("cross", modules=count).cw_states()[:, [0, 2]].T
    assert not (radial * cross_track).any()
    assert np.ptp(cross_track) > np.ptp(radial) > 0


def test_the_options_reach_the_scenario():
    options = {"radius_m": 4, "position_sigma_m": 3, "velocity_sigma_m_s": 0.5, "altitude_m": 7e5}
    scenario = Configuration.named("cross", modules=5, **options).scenario(threshold=1e-4)
    assert scenario.radii_m.tolist() == [4] * 5
    assert np.diag(scenario.covariances[4]).tolist() == [9, 9, 9, 0.25, 0.25, 0.25]
    assert (scenario.altitude_m, scenario.threshold) == (7e5, 1e-4)


@pytest.mark.parametrize(("name", "count"), [("ring", 4), ("cross", 1), ("cross", 1025)])
def test_an_unknown_name_or_a_count_out_of_range_is_refused(name, count):
    with pytest.raises(InputError):
        Configuration.named(name, modules=count)


def drift_m_per_orbit(scenario, orbits=12):
    """The greatest in-track drift between modules on true orbits, fitted beside the harmonics."""
    states, period_s = inertial_states(scenario)[0], 2 * np.pi / mean_motion(scenario)
    flown = Forces.of(scenario).steps(states, Loads(), orbits * period_s, 30 * orbits)
    path = np.stack(list(flown), axis=1)
    first, offsets = path[..., :1], path[:3] - path[:3, :, :1]
    ahead = (ric_axes(first)[:, 1] * offsets).sum(axis=0)
    time = np.arange(len(ahead)) / 30
    waves = [f(k * 2 * np.pi * time) for f in (np.sin, np.cos) for k in (1, 2, 3)]
    basis = [time, time**0, *(wave * time**power for wave in waves for power in (0, 1, 2))]
    return np.ptp(np.linalg.lstsq(np.transpose(basis), ahead, rcond=None)[0][0])


@pytest.mark.parametrize(
    ("count", "spacing_m"), [(3, 1000), pytest.param(100, 100, marks=pytest.mark.slow)]
)
@pytest.mark.parametrize(("forces", "inclination_deg"), [((), 0), (["j2"], 97.6), (["j2"], 40)])
@pytest.mark.parametrize("name", NAMES)
def test_no_configuration_drifts_on_real_orbits(name, count, spacing_m, forces, inclination_deg):
    options = {"modules": count, "spacing_m": spacing_m, "inclination_deg": inclination_deg}
    configuration = Configuration.named(name, **options)
    scenario = configuration.scenario(state_forces=forces)
    # What is left under J2 is of the order of its square.
    most_m = 1e-4 * np.ptp(scenario.states[:, :3], axis=0).max() if forces else 1e-4
    linear = replace(scenario, states=configuration.cw_states())
    assert drift_m_per_orbit(scenario) < most_m < drift_m_per_orbit(linear) / 10


def test_pearls_lie_on_the_circle_unless_the_motion_is_linear():
    pearls = Configuration.named("string-of-pearls", modules=5, spacing_m=20e3)
    states = inertial_states(pearls.scenario())[0]
    assert np.linalg.norm(states[:3], axis=0) == pytest.approx(earth.RADIUS_M + 550e3, abs=1e-6)
    assert np.linalg.norm(np.diff(states[:3]), axis=0) == pytest.approx(20e3, rel=1e-6)
    assert (pearls.scenario(motion="cw").states == pearls.cw_states()).all()


def test_a_geometry_as_large_as_its_orbit_is_refused():
    with pytest.raises(InputError, match="spacing: takes a module"):
        Configuration.named("cross", modules=64, spacing_m=1e6).scenario()
