import csv
import math
import re
from pathlib import Path

import numpy as np
import pytest

from pcflight import Scenario
from pcflight_sim.campaign import Campaign
from pcflight_sim.sampling.cluster import independent, sample_cluster_plain, sample_cluster_rare

SPREAD = np.diag([25.0] * 3 + [25e-6] * 3)
TRUTH = 5.38e-4  # two modules 300 m apart at 550 km, with that covariance and a radius of 5 m
MOTIONS = ["cw", pytest.param("auto", marks=pytest.mark.slow)]


@pytest.fixture
def campaign():
    with Campaign(workers=1) as campaign:
        yield campaign


@pytest.mark.parametrize("motion", MOTIONS)
def test_pairs_that_always_touch_together_count_once(campaign, motion):
    """B and C are exact points in one place, so A meets both or neither: Eq. 6 doubles that."""
    states = np.outer([0, 300, 300], np.eye(6)[1])
    scenario = Scenario(
        states, [SPREAD, 0 * SPREAD, 0 * SPREAD], [5, 0, 0], altitude_m=550e3, motion=motion
    )
    found = sample_cluster_rare(scenario, 0.02, 0, campaign)
    for estimate in (found.cluster, found.modules[0], found.modules[1], found.pairs[0]):
        assert abs(estimate.pc - TRUTH) < 3 * estimate.std_error < 0.07 * TRUTH
    assert independent(found.pairs) == pytest.approx(2 * TRUTH, rel=0.05)


@pytest.mark.parametrize("motion", MOTIONS)
def test_the_two_samplers_agree_on_a_crowded_cluster_with_shared_errors(campaign, motion):
    states, cross = np.outer([0, 14, 30], np.eye(6)[1]), {("A", "C"): SPREAD / 2}
    scenario = Scenario(
        states, SPREAD, 5, altitude_m=550e3, horizon_s=1500, cross_covariances=cross, motion=motion
    )
    plain = sample_cluster_plain(scenario, 30_000, 0, campaign)
    rare = sample_cluster_rare(scenario, 0.02, 0, campaign)
    for one, other in zip(
        [plain.cluster, *plain.modules, *plain.pairs],
        [rare.cluster, *rare.modules, *rare.pairs],
        strict=True,
    ):
        assert abs(one.pc - other.pc) < 3.5 * math.hypot(one.std_error, other.std_error)
    assert plain.cluster.high < sum(pair.pc for pair in plain.pairs)


def test_the_command_sets_the_samples_beside_the_core(sim_json, tmp_path):
    line = "monte-carlo cross --modules 2 --spacing 40 --precision 0.02 --csv"
    pair = sim_json(line, tmp_path / "mc.csv")["pairs"][0]
    assert (
        pair["core"]["lower"]
        <= pair["pc_low"]
        < pair["pc"]
        < pair["pc_high"]
        <= pair["core"]["upper"]
    )
    rows = list(csv.DictReader((tmp_path / "mc.csv").read_text("utf-8-sig").splitlines()))
    assert (len(rows), float(rows[-1]["pc"])) == (4, pair["pc"])


def test_too_few_plain_samples_get_an_interval_and_advice(sim):
    status, out, err = sim("monte-carlo cross --samples 1e3")
    assert (status, "0 to 3.69e-03" in out, "leave out --samples" in err) == (0, True, True)


@pytest.mark.slow
@pytest.mark.parametrize("place", range(4))
def test_eq_6_is_as_near_to_whole_clusters_as_the_manual_says(sim_json, place):
    page = (Path(__file__).parents[3] / "docs/accuracy.md").read_text("utf-8")
    arguments, *stated = re.findall(r"^\| `(.*)` \| (\S+) to (\S+) \| (\S+) \|$", page, re.M)[place]
    cluster = sim_json(f"monte-carlo {arguments} --motion cw --workers 1")["cluster"]
    assert cluster["pc_independent"] == pytest.approx(cluster["pc"], rel=0.02, abs=0)
    found = [cluster[key] for key in ("pc_low", "pc_high", "pc_independent")]
    assert found == pytest.approx(list(map(float, stated)), rel=0.003, abs=0)
