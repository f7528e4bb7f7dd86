"""Each error of the forces, sampled on real orbits, against what is known of its effect."""

import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from pcflight import Atmosphere, InputError, Maneuver, Scenario, assess, earth
from pcflight_sim.sampling.nonlinear import NonlinearCluster, count_contacts, proposal, sample_rare
from pcflight_sim.sampling.nonlinear.linearised import LinearisedMotion
from pcflight_sim.validation.missions import scenario_of

KNOWN = Path(__file__).parents[3] / "data" / "sampler_pairs.jsonl"
RATE = earth.mean_motion(earth.RADIUS_M + 300e3)
AIR = Atmosphere(2.4e-11, 300e3, 53.6e3, 0.2)
EVERY_ERROR = {
    "state_forces": ["j2", "drag", "radiation"],
    "inclination_deg": 50,
    "atmosphere": AIR,
    "epoch": "2027-03-20",
    "drag_area_to_mass_m2_kg": [0.02, 0.03, 0.022],
    "radiation_area_to_mass_m2_kg": [0.2, 0.3, 0.1],
    "drag_sigma_fraction": [0.01, 0.02, 0.03],
    "radiation_sigma_fraction": [0.3, 0.1, 0.2],
    "acceleration_noise_m2_s3": [1e-10, 3e-10, 2e-10],
    "maneuvers": [Maneuver(name, 300, (0, 0.01, 0), (1e-3,) * 3) for name in "BC"],
    "cross_covariances": {("A", "C"): np.diag([0.5] * 3 + [0] * 3), ("B", "C"): 1e-7 * np.eye(6)},
    "horizon_orbits": 0.5,
}


def exact_pair(**settings):
    return Scenario([[0] * 6, [0, 100, 0, 0, 0, 0]], np.zeros((6, 6)), 1, **settings)


def trio():
    states, covariance = np.outer([0, 200, -100], np.eye(6)[1]), np.diag([1] * 3 + [1e-6] * 3)
    return NonlinearCluster(Scenario(states, covariance, 1, altitude_m=300e3, **EVERY_ERROR))


def final_positions(cluster, normals):
    return cluster.positions_at(normals, np.full(normals.shape[1], cluster.horizon_s))


def final_sigmas(scenario):
    cluster = NonlinearCluster(scenario)
    motion = LinearisedMotion(cluster, np.zeros(cluster.dimension))
    return np.linalg.norm(motion.position(np.array([motion.span_rad]))[1][0], axis=1)


def test_white_noise_spreads_a_pair_as_cw_motion_says():
    noise, period_s = 3e-10, math.tau / RATE
    scenario = exact_pair(altitude_m=300e3, acceleration_noise_m2_s3=[noise / 3, 2 * noise / 3])
    # The integrals over an orbit of the squared responses to an impulse.
    shapes = np.array([6.5, 6 + 8 + 24 + 3 * math.tau**2, 0.5])
    expected = np.sqrt(noise * period_s * shapes) / RATE
    assert final_sigmas(scenario) == pytest.approx(expected, rel=1e-3)


def test_noise_that_is_strong_beside_the_radius_gets_shorter_cells():
    weak, strong = (exact_pair(altitude_m=300e3, acceleration_noise_m2_s3=q) for q in (1e-10, 1e-6))
    assert len(NonlinearCluster(strong).cell_normals) > 4 * len(NonlinearCluster(weak).cell_normals)


@pytest.mark.parametrize("force", ["drag", "radiation"])
def test_a_modules_own_error_moves_it_by_that_share_of_the_force(force):
    areas, sigmas = f"{force}_area_to_mass_m2_kg", f"{force}_sigma_fraction"
    settings = {"atmosphere": replace(AIR, relative_sigma=0), "epoch": "2027-03-20"}
    settings |= {"state_forces": [force], "altitude_m": 300e3, "inclination_deg": 50}
    ends = []
    for area in (0.02, 0.022):
        cluster = NonlinearCluster(exact_pair(**settings, **{areas: [0.02, area]}))
        ends.append(final_positions(cluster, np.zeros((cluster.dimension, 1)))[:, 0])
    unsure = exact_pair(**settings, **{areas: 0.02, sigmas: [0.06, 0.08]})
    assert final_sigmas(unsure)[1] == pytest.approx(abs(ends[1] - ends[0])[1], rel=0.01)
    assert abs(ends[1] - ends[0])[1] > 0.01


def test_the_partials_predict_a_flight_with_every_error():
    cluster, random = trio().only((0, 2)), np.random.default_rng(0)
    motion = LinearisedMotion(cluster, np.zeros(cluster.dimension))
    angles, normals = np.linspace(0, motion.span_rad, 9), random.normal(size=(cluster.dimension, 9))
    (mean, root), partials = motion.position(angles), motion.partials(angles)
    predicted = mean + np.einsum("tij,jt->ti", partials, 0.1 * normals)
    flown = cluster.positions_at(0.1 * normals, angles / motion.rate_rad_s)
    assert pytest.approx(predicted, abs=0.02) == flown.T
    assert partials @ partials.swapaxes(1, 2) == pytest.approx(root @ root.swapaxes(1, 2), abs=1e-6)


def test_a_pair_keeps_its_path_when_the_rest_of_the_cluster_is_drawn_around_it():
    whole, random = trio(), np.random.default_rng(0)
    pair = whole.only((0, 2))
    own = random.standard_normal((pair.dimension, 400))
    normals = whole.draw_around((0, 2), own, random)
    (*_, alone), (*_, among) = pair.steps(own), whole.steps(normals)
    assert among.end[:, [0, 2]] == pytest.approx(alone.end, rel=0, abs=0.01)
    assert np.cov(normals[:30]) == pytest.approx(np.eye(30), abs=0.25)


def sweeping(gap_m, sigma):
    """B drifts past A, in air and with drag areas that are both unsure: their errors multiply."""
    low = gap_m / (3 * math.pi)
    return Scenario(
        [[0] * 6, [-low, -gap_m, 0, 0, 1.5 * RATE * low, 0]],
        np.diag([0.25] * 3 + [2.5e-7] * 3),
        3,
        altitude_m=300e3,
        inclination_deg=50,
        horizon_orbits=1.1,
        threshold=0,
        state_forces=["drag"],
        atmosphere=replace(AIR, relative_sigma=sigma),
        drag_area_to_mass_m2_kg=[0.02, 0.022],
        drag_sigma_fraction=sigma,
    )


@pytest.mark.slow
def test_errors_that_multiply_match_a_quadrature_over_one_of_them():
    """With known areas the motion is linear in the density, and the core's `pc` is right."""
    scenario, steps = sweeping(220, 0.2), np.arange(-5, 5, 0.05)
    known = (
        replace(scenario, drag_sigma_fraction=None, drag_area_to_mass_m2_kg=[0.04, area])
        for area in 0.042 + 0.2 * math.hypot(0.02, 0.022) * steps
    )
    pcs = [assess(each).pairs[0].pc or 0 for each in known]
    expected = 0.05 * np.exp(-(steps**2) / 2) @ pcs / math.sqrt(math.tau)
    found = sample_rare(scenario, (0, 1), 0.02)
    assert found.pc == pytest.approx(expected, rel=0.06)


def test_corrected_draws_keep_the_probability_of_the_points_that_they_reach(monkeypatch):
    """A position that is sinh(u) of three normals is moved onto the points that u itself gives."""
    count, draws = 50_000, proposal._Draws.__new__(proposal._Draws)
    straight = proposal._Aim(np.zeros((count, 3)), np.tile(np.eye(3), (count, 1, 1)), 1.0)

    def tangent(u):
        return proposal._Aim(np.sinh(u) - np.cosh(u) * u, np.cosh(u)[..., None] * np.eye(3), 1.0)

    monkeypatch.setattr(draws, "aim", tangent)
    drawn = np.random.default_rng(0).standard_normal((count, 3))
    combinations, log_factors = draws.corrected(straight, drawn, 6)
    inside = (np.abs(drawn) < 1).all(axis=1)
    assert np.sinh(combinations[inside]) == pytest.approx(drawn[inside])
    expected = math.erf(math.asinh(1) / math.sqrt(2)) ** 3
    assert np.mean(inside * np.exp(log_factors)) == pytest.approx(expected, rel=0.02)


@pytest.mark.slow
def test_draws_of_no_weight_are_not_flown_into_the_ground():
    found = proposal.propose(NonlinearCluster(sweeping(270, 0.3)), np.random.default_rng(1))
    assert found.draw(1024)[1].mean() * math.exp(found.log_scale) == pytest.approx(1.7e-6, rel=0.4)


@pytest.mark.parametrize(
    "limits",
    [
        {"_MAX_CORRECTIONS": 0},
        {"_GOOD_SCATTER": 0, "_TOLERABLE_SCATTER": 0, "_MAX_LINEARISATIONS": 1},
    ],
)
def test_a_pair_beyond_the_samplers_reach_is_refused_rather_than_given_a_number(
    limits, monkeypatch
):
    for name, value in limits.items():
        monkeypatch.setattr(proposal, name, value)
    with pytest.raises(InputError, match="give --samples"):
        sample_rare(sweeping(220, 0.2), (0, 1), 0.1)


@pytest.mark.slow
def test_a_pair_that_only_the_linearised_motion_keeps_apart_is_not_called_safe():
    """On a polar orbit, an error of inclination makes B drift only by its square."""
    covariances = [np.zeros((6, 6)), np.diag([1e-4] * 3 + [1e-10, 1e-10, 1e4])]
    orbit = {"altitude_m": 300e3, "inclination_deg": 90, "state_forces": ["j2"]}
    scenario = Scenario(
        [[0] * 6, [0, -30, 0, 0, 0, 0]], covariances, 2.5, horizon_orbits=1.1, **orbit
    )
    motion = LinearisedMotion(NonlinearCluster(scenario), np.zeros(12))
    assert proposal.ContactTimeDensity(motion).log_contacts < -1000
    assert count_contacts(NonlinearCluster(scenario), 2000).cluster > 10
    with pytest.raises(InputError, match="give --samples"):
        sample_rare(scenario, (0, 1))


@pytest.mark.slow
@pytest.mark.parametrize(
    "case", [*map(json.loads, KNOWN.read_text().splitlines())], ids=lambda case: case["family"]
)
def test_the_truths_of_other_samplers_are_matched(case):
    found = sample_rare(scenario_of(case["scenario"]), (0, 1), 0.04)
    assert abs(found.pc - case["pc"]) < 3 * math.hypot(found.std_error, case["pc_std_error"])
