"""The three configurations. Motion is checked with scipy's matrix exponential."""

import numpy as np
import pytest
from scipy.linalg import expm

from pcflight import InputError
from pcflight.scenario import mean_motion
from pcflight_sim.configurations import NAMES, Configuration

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
