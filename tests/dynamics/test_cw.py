"""CW motion against scipy's matrix exponential."""

import numpy as np
import pytest
from clusters import MEAN_MOTION, NAVIGATION, ORBIT_S, random_covariance, transition

import pcflight
from pcflight import kernels

N = MEAN_MOTION


def assert_same_covariance(actual, expected, tolerance):
    sigmas = np.sqrt(np.diagonal(expected, axis1=-2, axis2=-1))
    assert (abs(actual - expected) <= tolerance * sigmas[..., None] * sigmas[..., None, :]).all()


@pytest.mark.parametrize("orbits", [0, 1e-9, 0.01, 0.25, 0.5, 1, -0.7, 7.3, 100])
def test_state_and_covariance_match_expm(orbits):
    rng = np.random.default_rng(1)
    state, covariance = rng.normal(size=6) * [99, 99, 99, 0.1, 0.1, 0.1], random_covariance(rng)
    phi = transition(orbits * ORBIT_S)
    moved, spread = kernels.cw_propagate(state, covariance, N, orbits * ORBIT_S)
    np.testing.assert_allclose(moved, phi @ state, rtol=1e-9)
    assert_same_covariance(spread, phi @ covariance @ phi.T, 1e-9)
    np.testing.assert_array_equal(spread, spread.T)


def test_closed_ellipse_does_not_drift_over_100_orbits():
    states = [np.zeros(6), [100, 0, 50, 0, -200 * N, 0]]
    scenario = pcflight.Scenario(
        states, NAVIGATION, 1, mean_motion_rad_s=N, horizon_orbits=100, method="published"
    )
    history = pcflight.history(scenario, "A", "B")
    angle = N * history.time_s
    exact = np.transpose([100 * np.cos(angle), -200 * np.sin(angle), 50 * np.cos(angle)])
    assert len(angle) == 36_001
    assert abs(history.position_m - exact).max() < 1e-9
    phi = transition(history.time_s[::499])[:, :3]
    assert_same_covariance(
        history.covariance_m2[::499], 2 * phi @ NAVIGATION @ phi.swapaxes(1, 2), 1e-9
    )


@pytest.mark.parametrize("pair", [("A", "B"), ("B", "A")])
def test_cross_covariance_enters_with_its_transpose(pair):
    rng = np.random.default_rng(2)
    joint = random_covariance(rng, modules=2)
    scenario = pcflight.Scenario(
        rng.normal(size=(2, 6)),
        [joint[:6, :6], joint[6:, 6:]],
        1,
        mean_motion_rad_s=N,
        step_s=200,
        method="published",
        cross_covariances={pair: joint[:6, 6:] if pair[0] == "A" else joint[6:, :6]},
    )
    history = pcflight.history(scenario, "A", "B")
    phi = transition(history.time_s)[:, :3] @ np.hstack([-np.eye(6), np.eye(6)])
    assert_same_covariance(history.covariance_m2, phi @ joint @ phi.swapaxes(1, 2), 1e-11)
    np.testing.assert_allclose(history.position_m, phi @ scenario.states.ravel(), rtol=1e-9)


@pytest.mark.parametrize(
    ("mean_motion", "time_s", "status"),
    [
        (0, 1, "out_of_range"),
        (np.nan, 1, "not_finite"),
        (N, np.inf, "not_finite"),
        (N, 10_001 * ORBIT_S, "out_of_range"),
    ],
)
def test_bad_rate_or_time_is_refused(mean_motion, time_s, status):
    with pytest.raises(pcflight.InputError) as error:
        kernels.cw_propagate(np.ones(6), NAVIGATION, mean_motion, time_s)
    assert error.value.status == status
