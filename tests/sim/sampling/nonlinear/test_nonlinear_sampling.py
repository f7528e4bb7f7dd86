import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import ncx2

from pcflight import Atmosphere, InputError, Maneuver, Scenario, earth
from pcflight.formats.scenario.reader import parse_scenario
from pcflight_sim.cli import main
from pcflight_sim.configurations import Configuration
from pcflight_sim.sampling import cw
from pcflight_sim.sampling.nonlinear import NonlinearCluster, count_contacts, sample_rare
from pcflight_sim.truth.forces import Forces, Loads
from pcflight_sim.truth.frames import circular_orbit

pytestmark = pytest.mark.slow

DATA = Path(__file__).parents[3] / "data"
ORBIT_PAIRS = [json.loads(line) for line in (DATA / "orbit_pairs.jsonl").read_text().splitlines()]
FINE = np.diag([1e-4] * 3 + [1e-10] * 3)


def assert_near(hits, samples, pc, pc_error=0.0):
    assert abs(hits / samples - pc) < 3.5 * math.hypot(math.sqrt(pc * (1 - pc) / samples), pc_error)


def in_line(*places_m, **settings):
    states = [[0, place, 0, 0, 0, 0] for place in places_m]
    return Scenario(states, FINE, 2.5, altitude_m=400e3, **settings)


def crossing(miss_m, sigma_m, lead_s=100.0):
    """Two orbits at right angles, which cross after `lead_s`."""
    radius_m = earth.RADIUS_M + 500e3
    meeting = np.column_stack([circular_orbit(radius_m, 0), circular_orbit(radius_m + miss_m, 90)])
    states = Forces().propagate(meeting, Loads(), -lead_s).T
    covariances = [np.zeros((6, 6)), np.diag([sigma_m**2] * 3 + [0] * 3)]
    return Scenario(states, covariances, 5.0, frame="inertial", horizon_s=237.0)


def assert_estimates(found, pc, pc_error=0.0):
    assert 0 < found.std_error < 0.04 * pc
    assert abs(found.pc - pc) < 3.5 * math.hypot(found.std_error, pc_error)


def known(case):
    return parse_scenario(json.dumps(case["scenario"])).scenario


def test_a_correlated_pair_with_j2_and_drag_matches_its_known_probability():
    case = ORBIT_PAIRS[10]
    hits = count_contacts(NonlinearCluster(known(case)), 4000).cluster
    assert_near(hits, 4000, case["pc"], case["pc_std_error"])


@pytest.mark.parametrize("case", ORBIT_PAIRS[:5], ids=lambda case: case["family"])
def test_each_family_of_known_orbit_pairs_is_matched(case):
    assert_estimates(sample_rare(known(case), (0, 1), 0.03), case["pc"], case["pc_std_error"])


def test_a_rare_crossing_matches_the_noncentral_chi_square():
    expected = ncx2.cdf((10 / 8) ** 2, 2, (70 / 8) ** 2)
    assert expected < 1e-13
    assert_estimates(sample_rare(crossing(70.0, 8.0, lead_s=5.0), (0, 1), 0.03), expected)


def test_a_rare_pair_of_a_small_cluster_matches_its_cw_probability():
    cases = map(json.loads, (DATA / "cw_pairs.jsonl").read_text().splitlines())
    case = next(c for c in cases if 1e-9 < c["pc"] < 1e-7 and c["horizon_s"] < 6000)
    scenario = Scenario(
        [np.zeros(6), [0, 5e3, 0, 0, 0, 0], case["state"]],
        [np.zeros((6, 6)), FINE, case["covariance"]],
        case["combined_radius_m"] / 2,
        mean_motion_rad_s=case["mean_motion_rad_s"],
        horizon_s=case["horizon_s"],
    )
    assert_estimates(sample_rare(scenario, (0, 2), 0.03), case["pc"], 0.01 * case["pc"])
    assert sample_rare(scenario, (0, 1)).pc == 0


def test_uncertainty_that_the_orbit_bends_is_followed():
    # Seen straight, B's thin needle passes 6 km above A. In truth it bends down through A.
    radius_m, ahead = earth.RADIUS_M + 500e3, 300e3 / (earth.RADIUS_M + 500e3)
    turn = np.array([[math.cos(ahead), -math.sin(ahead), 0], [math.sin(ahead), math.cos(ahead), 0]])
    first = circular_orbit(radius_m, 0)
    second = np.r_[turn @ first[:3], 0, turn @ first[3:], 0]
    along = np.r_[np.zeros(3), second[3:]] / np.linalg.norm(second[3:])
    covariance = np.diag([100] * 3 + [1e-4] * 3) + 300 * np.outer(along, along)
    scenario = Scenario([first, second], [np.zeros((6, 6)), covariance], 500.0, frame="inertial")
    scenario = replace(scenario, horizon_orbits=1.1)
    hits, found = (
        count_contacts(NonlinearCluster(scenario), 4000).cluster,
        sample_rare(scenario, (0, 1), 0.03),
    )
    assert hits > 10
    assert_near(hits, 4000, found.pc, found.std_error)


@pytest.mark.parametrize(
    "sampler",
    [["--samples", "2000"], pytest.param(["--precision", "0.05"], marks=pytest.mark.slow)],
)
def test_the_command_counts_a_contact_of_three_modules_once(sampler, tmp_path, capsys):
    # B and C fly side by side, so A mostly hits both or neither.
    first, second = crossing(12.0, 8.0).states.tolist()
    sigmas = {
        "A": (first, 8, 8),
        "B": (second, 0, 2),
        "C": (np.add(second, [4.01, 0, 0, 0, 0, 0]), 0, 2),
    }
    modules = [
        {"name": name, "radius_m": radius, "position_m": list(s[:3]), "velocity_m_s": list(s[3:])}
        | {"position_sigma_m": [sigma] * 3, "velocity_sigma_m_s": [0] * 3}
        for name, (s, sigma, radius) in sigmas.items()
    ]
    file = tmp_path / "three.json"
    file.write_text(
        json.dumps({"frame": "inertial", "prediction": {"horizon_s": 150}, "modules": modules})
    )
    campaign = ["--workers", "1", "--checkpoint", str(tmp_path / "work")]
    assert main(["monte-carlo", str(file), "--json", *campaign, *sampler]) == 0
    record = json.loads(capsys.readouterr().out)
    x, y = np.random.default_rng(0).normal(0, 8, (2, 400_000))
    either = np.mean((np.hypot(x - 12, y) < 10) | (np.hypot(x - 16.01, y) < 10))
    assert (
        abs(record["cluster"]["pc"] - either)
        < 3.5 * record["cluster"]["pc_std_error"]
        < 0.2 * either
    )
    assert record["pairs"][0]["pc"] + record["pairs"][1]["pc"] > 1.25 * either


def test_a_crossing_at_11_km_s_matches_the_noncentral_chi_square():
    contacts = count_contacts(NonlinearCluster(crossing(12.0, 8.0)), 3000)
    assert_near(contacts.cluster, 3000, ncx2.cdf((10 / 8) ** 2, 2, (12 / 8) ** 2))


def test_a_burn_sends_one_module_into_its_neighbour_and_its_error_can_spare_it():
    # Under CW motion, a radial burn v moves a module 4 v / n backwards in half an orbit.
    push = 100 * earth.mean_motion(earth.RADIUS_M + 400e3) / 4
    burn = Maneuver("B", 123.0, (push, 0, 0))
    scenario = in_line(0, 100, 300, horizon_orbits=0.6, maneuvers=[burn])
    contacts = count_contacts(NonlinearCluster(scenario), 200)
    assert (contacts.pairs, contacts.modules, contacts.cluster) == ((200, 0, 0), (200, 200, 0), 200)

    sloppy = replace(scenario, maneuvers=[replace(burn, sigma_m_s=(0, 3e-3, 0))])
    assert 20 < count_contacts(NonlinearCluster(sloppy), 200).cluster < 150
    late = replace(scenario, maneuvers=[replace(burn, time_s=1e4)])
    assert count_contacts(NonlinearCluster(late), 200).cluster == 0


@pytest.mark.parametrize(("drag", "spread_m"), [(0.02, 0.0), (0.03, 13.6)])
def test_the_density_error_cancels_for_equal_modules_only(drag, spread_m):
    air = Atmosphere(1e-11, 400e3, 6e4, 0.1, [1e12])
    forces = {"state_forces": ["drag"], "atmosphere": air, "inclination_deg": 90}
    scenario = in_line(0, 100, drag_area_to_mass_m2_kg=[0.02, drag], **forces)
    cluster = NonlinearCluster(replace(scenario, covariances=np.zeros((6, 6))))
    *_, last = cluster.steps(np.random.default_rng(0).standard_normal((cluster.dimension, 500)))
    distance = np.linalg.norm(last.end[:3, 1] - last.end[:3, 0], axis=0)
    # A steady extra drag d moves a module 1.5 d t² forwards: 136 m here, and a tenth is unknown.
    assert distance.std() == pytest.approx(spread_m, rel=0.1, abs=0.01)


def test_a_sphere_smaller_than_the_steps_tolerance_is_still_hit():
    scenario = Configuration.named("cross", modules=2, spacing_m=20, radius_m=1e-3).scenario()
    linear = cw.sample_rare(cw.CwCluster(scenario).encounter((0, 1))[0], 0.02)
    assert_estimates(sample_rare(scenario, (0, 1), 0.03), linear.pc, linear.std_error)


def test_a_seed_repeats():
    cluster = NonlinearCluster(crossing(12.0, 8.0))
    runs = [count_contacts(cluster, 300, seed) for seed in (1, 1, (1, 2))]
    assert runs[0] == runs[1] != runs[2]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"states": [[0] * 6, [math.nan] * 6]}, "'B': a value is NaN"),
        ({"states": [[0] * 6, [0, 0, 0, 0, 5e3, 0]]}, "'B': the orbit is not bound"),
        ({"states": [[0] * 6, [0, 0, 0, 0, -900, 0]]}, "reaches the ground"),
        ({"radii_m": [1, -1]}, "'B': the radius is negative"),
        ({"cross_covariances": {("A", "B"): 2 * FINE}}, "joint covariance"),
        ({"horizon_orbits": 201}, "at most 200"),
    ],
)
def test_a_scenario_that_cannot_be_flown_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        NonlinearCluster(replace(in_line(0, 100), **change))
