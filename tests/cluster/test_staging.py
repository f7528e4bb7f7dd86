"""Which pairs are refined, how verdicts follow, and that wild input gives sane results."""

import math
from dataclasses import asdict, replace

import numpy as np
import pytest
from clusters import MEAN_MOTION, NAVIGATION, in_line, random_cluster

from pcflight import Scenario, assess


def refined(*places_m, **settings):
    return in_line(*places_m, **{"method": "refined", "threshold": 1e-6} | settings)


def test_only_pairs_that_the_verdict_needs_are_refined():
    result = assess(refined(0, 200, 5000))
    assert [pair.pc is not None for pair in result.pairs] == [True, False, False]
    assert [module.verdict for module in result.modules] == ["at-risk", "at-risk", "clear"]
    assert result.cluster.verdict == "at-risk"
    assert result.modules[2].pc == pytest.approx(result.modules[2].upper, rel=1e-9, abs=0)


def test_threshold_zero_refines_every_pair():
    result = assess(refined(0, 200, 1e6, threshold=0))
    assert [pair.pc for pair in result.pairs][1:] == [0, 0]
    assert result.pairs[0].pc > 0


def test_refining_clears_a_pair_that_upper_cannot():
    truth = assess(refined(0, 600, threshold=0)).pairs[0]
    assert truth.upper > 4 * truth.pc
    assert assess(refined(0, 600, threshold=2 * truth.pc)).cluster.verdict == "clear"


def test_risks_below_the_threshold_add_up_for_the_module_between():
    pc = assess(refined(0, 600, threshold=0)).pairs[0].pc
    result = assess(refined(-600, 0, 600, threshold=1.5 * pc))
    assert [module.verdict for module in result.modules] == ["clear", "at-risk", "clear"]


@pytest.mark.parametrize("neighbours", [2, 8])
def test_uppers_that_only_add_up_past_the_threshold_are_refined(neighbours):
    upper = assess(refined(0, 600, threshold=0)).pairs[0].upper
    # Only the first module has a size, so the others cannot touch each other.
    places, radii = [0] + [600] * neighbours, [4] + [0] * neighbours
    scenario = refined(*places, radii_m=radii, threshold=1.7 * upper)
    result = assess(scenario)
    assert result.modules[0].upper > scenario.threshold
    assert result.modules[0].verdict == "clear"
    assert result.pairs[0].pc is not None


def test_a_failed_module_leaves_the_other_pairs_refined():
    whole = assess(refined(0, 200, 5000))
    broken = assess(refined(0, 200, math.nan))
    assert broken.pairs[0] == whole.pairs[0]
    assert [m.verdict for m in broken.modules] == ["unknown"] * 3
    assert (broken.cluster.verdict, broken.cluster.status) == ("unknown", "not_finite")


def test_a_shared_error_cancels():
    shared = 1e4 * NAVIGATION
    alone = assess(refined(0, 200, motion="cw")).pairs[0]
    crosses = {("B", "A"): shared}
    scenario = refined(0, 200, covariances=NAVIGATION + shared, cross_covariances=crosses)
    both = assess(replace(scenario, motion="cw"))
    assert both.pairs[0].pc == pytest.approx(alone.pc, rel=1e-6)


def test_cheap_tiers_of_upper_are_never_below_pc():
    rng, cheap = np.random.default_rng(3), 0
    for _ in range(60):
        scenario = random_cluster(
            rng, method="refined", threshold=0, effort=1, horizon_s=4000, step_s=None
        )
        exact = assess(scenario)
        for verdict_only in (False, True):
            loose = assess(replace(scenario, threshold=1, verdict_only=verdict_only))
            for truth, pair in zip(exact.pairs, loose.pairs, strict=True):
                assert pair.upper >= truth.pc - 3 * truth.pc_error
                cheap += truth.pc > 0 and pair.upper > 1e3 * truth.upper
    assert cheap > 20


def test_wild_scales_give_finite_ordered_results():
    rng, assessed = np.random.default_rng(5), 0
    for _ in range(300):
        scale = 10 ** rng.uniform(-9, 9, 6) if rng.random() < 0.5 else 10 ** rng.uniform(-9, 9)
        factor = rng.normal(size=(6, 6)) * np.reshape(scale, (-1, 1)) * (rng.random(6) < 0.9)
        factor[3:] *= MEAN_MOTION
        state = factor @ rng.normal(size=6) * 10 ** rng.uniform(-3, 2) * (rng.random(6) < 0.8)
        radius_m = rng.choice([0, 1e-20, 1, 1e10, np.abs(factor[0]).max()])
        scenario = Scenario(
            [np.zeros(6), state],
            [np.zeros((6, 6)), factor @ factor.T],
            radius_m,
            mean_motion_rad_s=MEAN_MOTION,
            horizon_s=10 ** rng.uniform(-5, 4),
            threshold=0,
            effort=1,
        )
        pair = assess(scenario).pairs[0]
        if pair.status == "ok":
            assessed += 1
            assert all(math.isfinite(v) for v in asdict(pair).values() if isinstance(v, float))
            assert 0 <= pair.lower <= pair.pc <= pair.upper <= 1
    assert assessed > 200
