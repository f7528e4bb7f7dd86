"""Probabilities, bounds and statuses on real orbits."""

import json
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np
import pytest
from clusters import known_pairs
from orbits import AIR, BOTH, EXACT, ORBITS, ahead, diagonal, fly, formation, orbit, period
from scipy.spatial.transform import Rotation

from pcflight import InputError, Maneuver, Scenario, assess, history, load_scenario
from pcflight.kernels import ric_to_inertial
from pcflight.results import WARNINGS
from pcflight_sim.sampling.nonlinear import NonlinearCluster, count_contacts

LINES = (Path(__file__).parents[1] / "data/orbit_pairs.jsonl").read_text().splitlines()
LOW = ORBITS["circular"]
NO_BURN = Maneuver("A", 0, (0, 0, 0))
CURVED = WARNINGS["curvature"]


def in_ric(covariance):
    return ric_to_inertial(LOW, np.zeros(6), covariance)[1]


@pytest.mark.parametrize("row", [json.loads(line) for line in LINES], ids=lambda row: row["family"])
def test_known_pairs_are_within_five_percent_and_within_the_bounds(row, tmp_path):
    (tmp_path / "pair.json").write_text(json.dumps(row["scenario"]))
    (pair,) = assess(load_scenario(tmp_path / "pair.json")).pairs
    assert pair.pc == pytest.approx(row["pc"], rel=0.05, abs=0)
    assert pair.lower <= row["pc"] <= pair.upper
    assert CURVED not in pair.warnings


def test_cw_is_recovered_for_a_small_cluster_without_forces():
    states = [[0, 0, 0, 0, 0, 0], [0, 60, 0, 0, 0, 0], [10, -40, 5, 0, -0.022, 0.01]]
    cw = Scenario(states, diagonal(2, 0.002), 2, altitude_m=550e3, threshold=0)
    found, expected = assess(replace(cw, maneuvers=[NO_BURN])), assess(cw)
    for pair, reference in zip(found.pairs, expected.pairs, strict=True):
        assert pair.mahalanobis_distance == pytest.approx(reference.mahalanobis_distance, rel=2e-3)
        assert pair.pc_hybrid == pytest.approx(reference.pc_hybrid, rel=0.01, abs=0)
        assert pair.expected_contacts == pytest.approx(reference.expected_contacts, rel=0.01, abs=0)
        assert pair.pc == pytest.approx(reference.pc, rel=0.05, abs=0)


@pytest.mark.slow
def test_repeated_contacts_count_once():
    repeating = (
        (row, scenario)
        for row, scenario in known_pairs(method="refined", motion="orbits", maneuvers=[NO_BURN])
        if row["expected_entries"] > 1.5 * row["pc"] and np.linalg.norm(row["state"][:3]) < 150
    )
    cases = list(islice(repeating, 5))
    assert cases
    for row, scenario in cases:
        assert assess(scenario).pairs[0].pc == pytest.approx(row["pc"], rel=0.08, abs=0)


@pytest.mark.parametrize(
    ("name", "speed_m_s"), [("circular", 0.05), ("eccentric", 3.0), ("circular", None)]
)
@pytest.mark.slow
def test_the_slightest_graze_is_never_cleared(name, speed_m_s):
    """Navigation to a micrometre, so that only the margin stands between a touch and a miss."""
    first, loads = ORBITS[name], [0.022, 0.05]
    time_s = 0.83 * period(first)
    at_pass = fly(first, time_s, BOTH, loads[0])
    up = at_pass[:3] / np.linalg.norm(at_pass[:3])
    angle = 2.0 if speed_m_s is None else speed_m_s / np.linalg.norm(at_pass[3:])
    velocity = Rotation.from_rotvec(angle * up).apply(at_pass[3:])
    pair = [at_pass, np.append(at_pass[:3] + 5 * up, velocity)]
    scenario = replace(
        formation(ahead(1), covariances=diagonal(1e-6, 1e-10), drag_area_to_mass_m2_kg=loads),
        states=fly(pair, -time_s, BOTH, loads),
        horizon_s=time_s + 20,
        threshold=1e-6,
    )
    touch, miss = (assess(replace(scenario, radii_m=r / 2)) for r in (5.00002, 4.5))
    assert touch.pairs[0].upper == 1
    assert touch.cluster.verdict == "at-risk"
    assert miss.pairs[0].upper < 1e-9


def test_far_pairs_are_cleared_without_their_pieces():
    scenario = formation(ahead(30e3), ahead(-3e6), threshold=1e-6, verdict_only=True)
    result = assess(scenario)
    assert result.cluster.verdict == "clear"
    assert result.cluster.upper < 1e-12


def test_a_burn_that_avoids_a_contact_is_told_from_its_failure():
    drifting = formation([0, 400, 0, 0, 0.025, 0], covariances=diagonal(1, 1e-3), threshold=1e-6)
    burn = Maneuver("B", 300, (0, -0.03, 0), (1e-4, 1e-4, 1e-4))
    assert assess(drifting).cluster.verdict == "at-risk"
    assert assess(replace(drifting, maneuvers=[burn])).cluster.verdict == "clear"
    sloppy = replace(burn, sigma_m_s=(0.01, 0.01, 0.01))
    assert assess(replace(drifting, maneuvers=[sloppy])).cluster.verdict == "at-risk"


@pytest.mark.slow
def test_a_pass_that_a_burn_turns_back_counts_once():
    through = formation([0, 0, -30, 0, 0, 0.5], horizon_s=240, covariances=diagonal(6, 1e-4))
    back = replace(through, maneuvers=[Maneuver("B", 120, (0, 0, -1))])
    once, twice = assess(through).pairs[0], assess(back).pairs[0]
    assert twice.expected_contacts == pytest.approx(2 * once.pc, rel=0.05)
    (hits,) = count_contacts(NonlinearCluster(back), 20_000).pairs
    assert twice.pc == pytest.approx(hits / 20_000, rel=0.05)


def long_error(gap_m, drift_sigma_m_s, **settings):
    """An exact module, and one on its circle whose drift is unsure enough to close the gap."""
    unsure = in_ric(np.diag([0.3, 0.3, 0.3, 3e-4, drift_sigma_m_s, 3e-4]) ** 2)
    return formation(ahead(gap_m), covariances=[EXACT, unsure], state_forces=(), **settings)


def test_a_pair_that_only_the_curve_of_the_orbit_brings_together_is_not_cleared():
    # The straight error ellipsoid passes the other module by 30 m, or many sigmas.
    result = assess(long_error(20e3, 0.05, horizon_orbits=12, threshold=1e-6))
    assert result.cluster.verdict == "at-risk"
    assert result.pairs[0].pc > 1e-5


def test_a_long_uncertainty_is_warned_of_only_where_it_is_taken_as_straight():
    short, long = (long_error(5e3, s, horizon_orbits=4, method="published") for s in (0.005, 0.1))
    assert CURVED not in assess(short).pairs[0].warnings
    assert CURVED in assess(long).pairs[0].warnings
    (refined,) = assess(replace(long, method="refined", threshold=1e-6)).pairs
    assert CURVED not in refined.warnings
    assert refined.pc_counted < 1.2 * refined.pc < refined.upper / 10


def jittery(count):
    sigma = 0.004 / np.sqrt(count)
    return [Maneuver("AB"[i % 2], 4000 * i / count, (0, 0, 0), (sigma,) * 3) for i in range(count)]


FINE = {"covariances": diagonal(0.3, 1e-4), "horizon_orbits": 2}
SAMPLED = {
    "curved": long_error(6e3, 0.2, radii_m=60, horizon_orbits=2),
    "density": formation(
        [0, 12, 0, 0.004, 0, 0],
        atmosphere=replace(AIR, relative_sigma=1.0, correlation_times_s=(1500,)),
        drag_area_to_mass_m2_kg=[0.022, 0.0218],
        **FINE,
    ),
    "burns": formation([0, 30, 0, 0, 0, 0], maneuvers=jittery(2), **FINE),
    "many burns": formation([0, 30, 0, 0, 0, 0], maneuvers=jittery(40), **FINE),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", SAMPLED)
def test_pc_matches_nonlinear_monte_carlo(name):
    samples = 12288
    (hits,) = count_contacts(NonlinearCluster(SAMPLED[name]), samples).pairs
    (pair,) = assess(replace(SAMPLED[name], effort=3)).pairs
    assert hits > 200
    assert pair.pc == pytest.approx(hits / samples, rel=0.02 + 3 * np.sqrt(1 / hits - 1 / samples))
    assert pair.lower <= hits / samples <= pair.upper


def with_third(state=None, load=0.022, **settings):
    scenario = formation(ahead(80), ahead(-500), drag_area_to_mass_m2_kg=[0.022, 0.022, load])
    states = scenario.states if state is None else [*scenario.states[:2], state]
    return replace(scenario, states=states, **settings)


@pytest.mark.parametrize(
    ("scenario", "status"),
    [
        (with_third(LOW * [1, 1, 1, 2, 2, 2]), "orbit_not_bound"),
        (with_third(LOW / 1000), "orbit_decayed"),
        (with_third(orbit(-50e3, 0.05, anomaly=3)), "orbit_decayed"),
        (with_third(load=1e4), "orbit_decayed"),
        (with_third(maneuvers=[Maneuver("C", 100, (0, -300, 0))]), "orbit_decayed"),
        (with_third(maneuvers=[Maneuver("C", 100, (0, 5000, 0))]), "orbit_not_bound"),
        (with_third(load=np.nan), "not_finite"),
        (with_third(load=-1), "out_of_range"),
        (with_third(LOW * np.nan), "not_finite"),
    ],
)
def test_a_module_at_fault_is_named_and_leaves_the_other_pair_whole(scenario, status):
    result, (whole,) = assess(scenario), assess(formation(ahead(80))).pairs
    assert [pair.status for pair in result.pairs] == ["ok", status, status]
    assert result.modules[2].status == status
    assert result.cluster.verdict == "unknown"
    assert (result.pairs[0].pc, result.pairs[0].lower) == (whole.pc, whole.lower)
    assert result.pairs[0].pc_hybrid == pytest.approx(whole.pc_hybrid, rel=1e-5)
    with pytest.raises(InputError) as caught:
        history(scenario, "A", "C")
    assert caught.value.status == status


def test_an_impossible_cross_covariance_is_refused_by_name():
    result = assess(with_third(cross_covariances={("A", "C"): diagonal(2.1, 0.001)}))
    assert [pair.status for pair in result.pairs] == ["ok", "indefinite_joint_covariance", "ok"]


def test_half_the_relative_covariance_for_each_module_gives_the_same_pc():
    relative = diagonal(3, 0.003)
    halved, whole = (
        assess(formation(ahead(150), covariances=covariances)).pairs[0]
        for covariances in (relative / 2, [EXACT, relative])
    )
    assert halved.expected_contacts == pytest.approx(whole.expected_contacts, rel=0.003)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"maneuvers": [NO_BURN] * 257}, "maneuvers: has 257; the limit is 256"),
        ({"atmosphere": replace(AIR, correlation_times_s=5000)}, "correlation_times_s: give one"),
        ({"atmosphere": replace(AIR, density_kg_m3=None), "state_forces": ()}, "density_kg_m3"),
        ({"states": [[1e11, 0, 0, 0, 50, 0], LOW]}, "orbit of 'A' has a semi-major axis"),
        ({"states": [[1e300, 0, 0, 0, 0, 0], LOW]}, "orbit of 'A' has a semi-major axis"),
        ({"verdict_only": "false"}, "verdict_only: is 'false'"),
        ({"effort": np.array([1, 2])}, "effort: is"),
    ],
)
def test_a_setting_that_the_core_cannot_take_is_refused_by_name(change, message):
    with pytest.raises(InputError, match=message):
        replace(formation(ahead(80)), **change)
