"""Radiation, uncertain coefficients and process noise, in `pc` and the bounds."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from missions import missions
from orbits import (
    AIR,
    BOTH,
    EXACT,
    ORBITS,
    ahead,
    assert_same_covariance,
    diagonal,
    fly,
    formation,
    period,
)
from scipy.linalg import expm

from pcflight import Scenario, assess, history
from pcflight.kernels import orbit_propagate, orbit_transition

KNOWN = list(missions("force_pairs"))
EPOCH = "2027-03-18T00:00:00"
RATE = 1.1e-3


@pytest.mark.parametrize(("row", "scenario"), KNOWN, ids=[str(row["id"]) for row, _ in KNOWN])
def test_known_pairs_have_their_pc_and_no_risky_one_is_cleared(row, scenario):
    """The truths of uncertain drag come from heavy-tailed weights, and hold to a factor of 2."""
    truth = row["pc"]
    (pair,) = assess(replace(scenario, threshold=0)).pairs
    if row["family"] == "uncertain-drag":
        assert truth / 2 < pair.pc < 2 * truth
    else:
        assert abs(pair.pc - truth) < 0.15 * truth + row["pc_std_error"]
    assert pair.lower <= truth <= pair.upper
    for threshold in (1e-6, 1e-4):
        verdict = assess(replace(scenario, threshold=threshold)).cluster.verdict
        assert verdict != "clear" or truth <= threshold


def relative_covariance(scenario):
    """At the horizon, in the first module's RIC axes."""
    return history(scenario, *scenario.names[:2]).covariance_m2[-1]


def test_an_uncertain_drag_coefficient_spreads_a_module_as_its_true_paths_do():
    pair = formation(ahead(200), covariances=diagonal(1e-3, 1e-7), horizon_s=9000)
    uncertain = replace(pair, drag_sigma_fraction=[0, 0.1])
    high, low = fly(pair.states[[1, 1]], 9000, BOTH, [0.022 * 1.1, 0.022 * 0.9])
    spread_m = np.linalg.norm((high - low)[:3]) / 2
    assert np.trace(relative_covariance(uncertain)) ** 0.5 == pytest.approx(spread_m, rel=1e-4)


def test_an_uncertain_radiation_coefficient_spreads_a_module_as_its_means_do():
    state = ORBITS["geostationary"]
    model = {"state_forces": ["j2", "radiation"], "epoch": EPOCH}
    pair = formation(
        ahead(200, state),
        around=state,
        covariances=diagonal(1e-3, 1e-9),
        horizon_s=2e5,
        radiation_area_to_mass_m2_kg=0.03,
        radiation_sigma_fraction=[0, 0.1],
        **model,
    )
    high, low = (
        orbit_propagate(pair.states[1], EXACT, 2e5, radiation_area_to_mass_m2_kg=load, **model)[0]
        for load in (0.033, 0.027)
    )
    spread_m = np.linalg.norm((high - low)[:3]) / 2
    assert np.trace(relative_covariance(pair)) ** 0.5 == pytest.approx(spread_m, rel=1e-4)


def test_a_third_modules_errors_leave_a_pair_alone():
    cluster = formation(ahead(60), ahead(-90))
    uncertain = replace(cluster, drag_sigma_fraction=[0, 0, 0.2])
    plain, found = assess(cluster).pairs, assess(uncertain).pairs
    assert found[0] == plain[0]
    assert found[1].pc != plain[1].pc


@pytest.mark.parametrize("name", ["circular", "molniya"])
@pytest.mark.parametrize("orbits", [0.01, 0.3, 3])
def test_noise_gives_the_integral_of_the_transition_matrix(name, orbits):
    state, time_s = ORBITS[name], orbits * period(ORBITS[name])
    places, weights = np.polynomial.legendre.leggauss(12)
    edges = np.linspace(0, time_s, 33)
    expected = np.zeros((6, 6))
    for start, end in pairwise(edges):
        for place, weight in zip(places, weights, strict=True):
            at_s = start + (end - start) * (place + 1) / 2
            kicked = orbit_transition(orbit_propagate(state, EXACT, at_s)[0], time_s - at_s)[:, 3:]
            expected += 1e-10 * weight * (end - start) / 2 * kicked @ kicked.T
    _, found = orbit_propagate(state, EXACT, time_s, acceleration_noise_m2_s3=1e-10)
    assert_same_covariance(found, expected, 0.01)


def sampled_contacts(state, covariance, noise, radius_m, horizon_s, count):
    """Of each trajectory under Hill's equations, with the noise's exact covariance on each step."""
    hill = np.zeros((6, 6))
    hill[:3, 3:] = np.eye(3)
    hill[3, 0], hill[3, 4], hill[4, 3], hill[5, 2] = 3 * RATE**2, 2 * RATE, -2 * RATE, -(RATE**2)
    steps = int(horizon_s / 30)
    van_loan = np.block([[-hill, np.diag([0, 0, 0, 1.0, 1, 1])], [0 * hill, hill.T]])
    whole = expm(van_loan * horizon_s / steps)
    transition = whole[6:, 6:].T
    factor = np.linalg.cholesky(noise * transition @ whole[:6, 6:])
    random = np.random.default_rng(1)
    states = random.multivariate_normal(state, covariance, count)
    contacts, inside = np.zeros(count), np.zeros(count, bool)
    for _ in range(steps + 1):
        was_inside, inside = inside, np.linalg.norm(states[:, :3], axis=1) < radius_m
        contacts += inside & ~was_inside
        states = states @ transition.T + random.standard_normal((count, 6)) @ factor.T
    return contacts


@pytest.mark.slow
@pytest.mark.parametrize(
    ("state", "noise", "radius_m", "orbits", "least_repeats"),
    [
        ([0, 12, 10, 0, 0, 0], 2e-14, 10, 10, 9),
        ([0, 12, 0, 6 * RATE, 0, 6 * RATE], 1e-12, 5, 6, 1.9),
        ([0, 25, 0, 0, 0, 0], 1e-11, 5, 5, 1.05),
    ],
)
def test_contacts_that_noise_repeats_count_once(state, noise, radius_m, orbits, least_repeats):
    covariance, horizon_s = diagonal(0.01, 1e-6), orbits * 2 * np.pi / RATE
    contacts = sampled_contacts(state, covariance, noise, radius_m, horizon_s, 20_000)
    truth = np.mean(contacts > 0)
    scenario = Scenario(
        [np.zeros(6), state],
        covariance / 2,
        radius_m / 2,
        mean_motion_rad_s=RATE,
        horizon_s=horizon_s,
        threshold=0,
        effort=4,
        acceleration_noise_m2_s3=[noise / 4, 3 * noise / 4],
    )
    (pair,) = assess(scenario).pairs
    assert contacts.mean() > least_repeats * truth
    assert pair.pc == pytest.approx(truth, rel=0.05)
    assert pair.expected_contacts == pytest.approx(contacts.mean(), rel=0.05)
    assert pair.lower <= truth <= pair.upper


def test_the_covariances_forces_shape_the_published_metrics_alone():
    full = formation([0, 400, 30, 0, 0, 0], horizon_s=40_000, covariances=diagonal(3, 0.003))
    fewer = replace(full, covariance_forces=[])
    (expected,), (found,) = assess(full).pairs, assess(fewer).pairs
    (published,) = assess(replace(fewer, method="published")).pairs
    assert expected.pc > 1e-6
    assert (found.pc, found.lower, found.upper) == (expected.pc, expected.lower, expected.upper)
    assert found.mahalanobis_distance != expected.mahalanobis_distance
    assert found.mahalanobis_distance == published.mahalanobis_distance
    rows = history(fewer, "A", "B")
    assert rows.mahalanobis_distance.min() == pytest.approx(found.mahalanobis_distance, rel=1e-12)


@pytest.mark.parametrize(
    "errors",
    [
        {"covariance_forces": BOTH, "drag_sigma_fraction": 0.3},
        {"covariance_forces": BOTH, "atmosphere": replace(AIR, relative_sigma=0.5)},
        {"covariance_forces": ["j2", "radiation"], "radiation_sigma_fraction": 0.5},
    ],
)
def test_a_force_of_the_covariance_alone_still_brings_its_errors_to_the_verdict(errors):
    pair = formation(
        ahead(10),
        covariances=diagonal(0.01, 1e-6),
        state_forces=["j2"],
        threshold=1e-6,
        epoch=EPOCH,
        drag_area_to_mass_m2_kg=[0.01, 0.02],
        radiation_area_to_mass_m2_kg=[0, 10],
    )
    assert assess(pair).cluster.verdict == "clear"
    assert assess(replace(pair, **errors)).cluster.verdict == "at-risk"


def test_a_module_that_radiation_would_blow_off_its_orbit_gets_no_verdict():
    """Over a day, 5% of the speed in geostationary orbit takes 390 m2/kg."""
    state = ORBITS["geostationary"]
    cluster = formation(
        ahead(5e4, state),
        ahead(-5e4, state),
        around=state,
        horizon_s=86400,
        state_forces=["radiation"],
        epoch=EPOCH,
        radiation_area_to_mass_m2_kg=[0, 380, 400],
    )
    assert [pair.status for pair in assess(cluster).pairs] == ["ok", "out_of_range", "out_of_range"]
