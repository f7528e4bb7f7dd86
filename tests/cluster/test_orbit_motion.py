"""A pair's mean and covariance on real orbits, against DOP853 and its finite differences."""

from dataclasses import replace

import numpy as np
import pytest
from clusters import random_covariance
from orbits import (
    AIR,
    BOTH,
    EXACT,
    ORBITS,
    ahead,
    assert_same_covariance,
    axes,
    derivative,
    diagonal,
    fly,
    formation,
    period,
)

from pcflight import Maneuver, Scenario, assess, history
from pcflight.earth import MU_M3_S2, RADIUS_M
from pcflight.kernels import orbit_propagate, ric_to_inertial

OFFSET = [100, 900, -200, 0.01, -0.02, 0.02]
LOADS = [0.022, 0.033]
NOISY = replace(AIR, relative_sigma=0.3)
JOINT = random_covariance(np.random.default_rng(2), modules=2)
STEPS = [10, 10, 10, 0.01, 0.01, 0.01]


def frames_along(path):
    return np.array([axes(states[0]) for states in path])


def in_frames(frames, covariances):
    return frames @ covariances @ frames.swapaxes(1, 2)


@pytest.mark.parametrize("name", ["circular", "retrograde", "eccentric", "geostationary"])
@pytest.mark.slow
def test_history_is_within_millimetres_of_dop853_all_along(name):
    settings = {"drag_area_to_mass_m2_kg": LOADS, "method": "published"}
    scenario = formation(OFFSET, around=ORBITS[name], **settings)
    rows = history(scenario, "A", "B")
    path = fly(scenario.states, rows.time_s, BOTH, LOADS)
    expected = np.einsum("tij,tj->ti", frames_along(path), path[:, 1, :3] - path[:, 0, :3])
    assert rows.time_s[-1] == pytest.approx(period(ORBITS[name]), rel=1e-12)
    assert np.linalg.norm(rows.position_m - expected, axis=1).max() < 0.003


@pytest.mark.parametrize("cross", [{("A", "B"): JOINT[:6, 6:]}, {("B", "A"): JOINT[6:, :6]}])
def test_cross_covariance_is_carried_in_either_order(cross):
    scenario = formation(
        OFFSET,
        covariances=[JOINT[:6, :6], JOINT[6:, 6:]],
        cross_covariances=cross,
        drag_area_to_mass_m2_kg=LOADS,
        step_s=500,
    )
    rows = history(scenario, "A", "B")

    def gaps(points):
        path = fly(points.reshape(-1, 2, 6), rows.time_s, BOTH, LOADS)
        return (path[:, :, 1, :3] - path[:, :, 0, :3]).swapaxes(0, 1)

    jacobian = derivative(gaps, scenario.states.ravel(), STEPS * 2)
    frames = frames_along(fly(scenario.states, rows.time_s, BOTH, LOADS))
    expected = in_frames(frames, jacobian @ JOINT @ jacobian.swapaxes(1, 2))
    assert_same_covariance(rows.covariance_m2, expected, 2e-4)


@pytest.mark.parametrize("burner", [0, 1])
def test_a_manoeuvre_moves_the_mean_and_adds_its_error(burner):
    # A burn this large also shows the turn that the navigation error gives its axes.
    burn = Maneuver("AB"[burner], 1234.5, (30, 50, -80), (0.001, 0.002, 0.003))
    scenario = formation(OFFSET, around=ORBITS["eccentric"], maneuvers=[burn], horizon_s=3000)
    rows = history(replace(scenario, method="published"), "A", "B")

    def flown(points):
        states = fly(points[:, :12].reshape(-1, 2, 6), burn.time_s, BOTH, 0.022)
        for pair, delta_v in zip(states, points[:, 12:], strict=True):
            pair[burner, 3:] += delta_v @ axes(pair[burner])
        return fly(states, 3000 - burn.time_s, BOTH, 0.022)[..., :3]

    point = np.append(scenario.states, burn.delta_v_m_s)
    (ends,) = flown(point[None])
    jacobian = derivative(
        lambda points: np.diff(flown(points), axis=1)[:, 0], point, STEPS * 2 + STEPS[3:]
    )
    variances = np.append(np.diagonal(scenario.covariances, 0, 1, 2), np.square(burn.sigma_m_s))
    expected, gap = jacobian * variances @ jacobian.T, ends[1] - ends[0]
    position, covariance = rows.position_m[-1], rows.covariance_m2[-1]
    assert np.linalg.norm(position) == pytest.approx(np.linalg.norm(gap), abs=0.005)
    assert np.linalg.eigvalsh(covariance) == pytest.approx(np.linalg.eigvalsh(expected), rel=1e-4)
    assert position @ covariance @ position == pytest.approx(gap @ expected @ gap, rel=1e-4)


def test_manoeuvres_go_by_time_and_stop_at_the_horizon():
    def end(*burns):
        rows = history(formation(OFFSET, maneuvers=burns, horizon_s=2000), "A", "B")
        return np.append(rows.position_m[-1], rows.covariance_m2[-1])

    early, late = Maneuver("B", 0, (0, 0.1, 0)), Maneuver("A", 700, (0.1, 0, 0), (0.003, 0, 0))
    assert np.array_equal(end(early, late), end(late, early))
    assert np.array_equal(end(replace(late, time_s=2000)), end())
    half = Maneuver("A", 700, (0.05, 0, 0), (0.003 / 2**0.5, 0, 0))
    assert end(half, half) == pytest.approx(end(late), rel=1e-6)
    assert end(half, replace(half, time_s=700 + 1e-9)) == pytest.approx(end(late), rel=1e-6)
    pushed = history(formation(np.add(OFFSET, [0, 0, 0, 0, 0.1, 0]), horizon_s=2000), "A", "B")
    assert end(early)[:3] == pytest.approx(pushed.position_m[-1], abs=0.1)


def test_shared_density_error_cancels_for_equal_modules_only():
    def added_variance(loads):
        pair = formation(ahead(300), covariances=diagonal(0.1, 1e-4), drag_area_to_mass_m2_kg=loads)
        quiet, noisy = (history(replace(pair, atmosphere=air), "A", "B") for air in (AIR, NOISY))
        return np.trace(noisy.covariance_m2[-1] - quiet.covariance_m2[-1])

    low = ORBITS["circular"]
    model = {"state_forces": BOTH, "atmosphere": NOISY, "drag_area_to_mass_m2_kg": 0.011}
    alone = np.trace(orbit_propagate(low, EXACT, period(low), **model)[1][:3, :3])
    assert added_variance(LOADS) == pytest.approx(alone, rel=0.01)
    assert abs(added_variance(0.022)) < 1e-6 * alone


def test_density_error_counts_though_the_covariance_has_no_drag():
    pair = formation(ahead(300), atmosphere=NOISY, drag_area_to_mass_m2_kg=LOADS)
    both, j2 = (history(replace(pair, covariance_forces=f), "A", "B") for f in (BOTH, ["j2"]))
    assert_same_covariance(j2.covariance_m2, both.covariance_m2, 0.02)


def test_the_ric_frame_starts_at_the_ascending_node_of_a_circular_orbit():
    radius, tilt = RADIUS_M + 300e3, np.radians(70)
    speed = np.sqrt(MU_M3_S2 / radius)
    node = [radius, 0, 0, 0, speed * np.cos(tilt), speed * np.sin(tilt)]
    offsets = np.array([[5, -20, 8, 0.01, 0, 0], OFFSET])
    turn = np.transpose([ric_to_inertial(node, unit * 1e3, EXACT)[0] - node for unit in np.eye(6)])

    def rows(states, turn, **frame):
        blocks = turn @ JOINT.reshape(2, 6, 2, 6).swapaxes(1, 2) @ turn.T
        settings = {"state_forces": BOTH, "atmosphere": AIR, "drag_area_to_mass_m2_kg": LOADS}
        settings |= {"cross_covariances": {("A", "B"): blocks[0, 1]}, "horizon_s": 5000}
        scenario = Scenario(states, blocks[[0, 1], [0, 1]], 3, step_s=100, **settings, **frame)
        return history(scenario, "A", "B")

    ric = rows(offsets, np.eye(6), altitude_m=300e3, inclination_deg=70)
    inertial = rows(node + offsets @ turn.T / 1e3, turn / 1e3, frame="inertial")
    assert ric.position_m == pytest.approx(inertial.position_m, abs=1e-5)
    assert_same_covariance(ric.covariance_m2, inertial.covariance_m2, 1e-6)


@pytest.mark.parametrize("step_s", [1.0, 15.0, 700.0, 1e4])
def test_the_published_extremes_are_those_of_the_history_and_pc_ignores_the_step(step_s):
    scenario = formation(ahead(200), atmosphere=NOISY, drag_area_to_mass_m2_kg=LOADS)
    (usual,) = assess(scenario).pairs
    scenario = replace(scenario, step_s=step_s)
    (pair,), rows = assess(scenario).pairs, history(scenario, "A", "B")
    assert pair.mahalanobis_distance == rows.mahalanobis_distance.min()
    assert pair.pc_instantaneous == rows.pc_instantaneous.max()
    assert (pair.pc, pair.lower, pair.upper) == (usual.pc, usual.lower, usual.upper)
    assert rows.pc[-1] == pytest.approx(pair.pc, rel=1e-9)


def test_a_covariance_that_round_off_left_indefinite_does_no_harm():
    factor = np.random.default_rng(4).normal(size=(6, 4)) * np.repeat([2, 2e-3], 3)[:, None]
    singular = factor @ factor.T
    exact, rounded = (
        history(formation(OFFSET, covariances=[covariance, diagonal(1, 1e-3)]), "A", "B")
        for covariance in (singular, singular * (1 - 3e-6 * np.eye(6)))
    )
    assert_same_covariance(rounded.covariance_m2, exact.covariance_m2, 1e-3)
