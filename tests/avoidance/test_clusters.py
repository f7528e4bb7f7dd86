"""The planner on 48 clusters at risk, against the best burns of a blind search and Monte Carlo."""

from dataclasses import replace

import numpy as np
import pytest
from missions import missions

from pcflight import assess, avoid
from pcflight_sim.campaign import Campaign
from pcflight_sim.sampling.cluster import sample_cluster_rare

TARGET = 1e-6
CLUSTERS = list(missions("avoidance_clusters"))


def is_clear(scenario, horizon_s):
    return assess(replace(scenario, horizon_s=horizon_s)).cluster.verdict == "clear"


def mirrored(scenario, signs):
    """The same problem for linear motion, in which the search meets its answer elsewhere."""
    flip = np.diag(np.tile(signs, 2)).astype(float)
    return replace(
        scenario, states=scenario.states @ flip, covariances=flip @ scenario.covariances @ flip
    )


@pytest.mark.parametrize("signs", [(1, 1, 1), (1, 1, -1), (-1, -1, 1), (-1, -1, -1)])
def test_every_cluster_is_cleared_by_about_the_best_burn_known(signs):
    ratios = []
    for row, scenario in CLUSTERS:
        plan = avoid(mirrored(scenario, signs))
        assert (plan.status, len(plan.maneuvers)) == ("planned", 1), row["id"]
        assert assess(plan.flown).cluster.verdict == "clear"
        ratios.append(plan.delta_v_m_s / row["best_found"]["size_m_s"])
    assert np.median(ratios) <= 1.02
    assert np.quantile(ratios, 0.9) <= 1.05
    assert max(ratios) <= 1.2


def test_the_default_hold_keeps_a_cluster_clear_for_another_orbit():
    """In four, A and C meet during the hold, which no burn of B changes."""
    beyond_b = []
    for row, scenario in CLUSTERS:
        held = replace(scenario, avoidance=replace(scenario.avoidance, hold_s=None))
        plan = avoid(held)
        if plan.status != "planned":
            assert plan.cause == "no-module"
            tried = replace(held, maneuvers=plan.best_attempt, horizon_s=plan.horizon_s)
            assert [p.modules for p in assess(tried).pairs if p.pc_counted > TARGET] == [("A", "C")]
            beyond_b.append(row["id"])
            plan = avoid(held, modules=scenario.names)
        assert plan.horizon_s > scenario.horizon_s + 5500
        assert is_clear(plan.flown, plan.horizon_s)
        assert is_clear(plan.flown, scenario.horizon_s)
    assert len(beyond_b) == 4


def test_without_a_hold_most_burns_only_put_the_contact_off():
    later = [is_clear(avoid(each).flown, each.horizon_s + 5554) for _, each in CLUSTERS]
    assert sum(later) < len(later) / 2


def sampled_risks(plan):
    """Each module's, from nonlinear orbits with the burn's error drawn too."""
    with Campaign(workers=1) as campaign:
        return sample_cluster_rare(plan.flown, 0.03, 0, campaign).modules


@pytest.mark.slow
@pytest.mark.parametrize("index", [1, 4, 11, 19, 32, 36])
def test_monte_carlo_confirms_a_plan(index, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    plan = avoid(CLUSTERS[index][1])
    worst = max(sampled_risks(plan), key=lambda risk: risk.pc)
    assert 0.5 * TARGET < worst.pc <= TARGET + 2 * worst.std_error
