"""234 pairs, from a deployment to two weeks in geostationary orbit; see docs/accuracy.md."""

from dataclasses import replace

import numpy as np
import pytest
from missions import bounds_hold, is_accurate, missions

from pcflight import assess, earth

pytestmark = pytest.mark.slow
LEAST_SURE_TRUTH = 1e-9


@pytest.fixture(scope="module")
def cases():
    return list(missions("missions"))


def tolerance(row, scenario):
    """The truths of coarse tracking only approximate Gaussian elements on an eccentric orbit."""
    position, velocity = scenario.states[0, :3], scenario.states[0, 3:]
    if row["family"] != "coarse-tracking":
        return 0.05
    vector = np.cross(velocity, np.cross(position, velocity)) / earth.MU_M3_S2
    return 0.3 if np.linalg.norm(vector - position / np.linalg.norm(position)) > 0.1 else 0.05


def test_pc_is_right_and_the_bounds_hold(cases):
    sure = [(row, scenario) for row, scenario in cases if row["pc"] > LEAST_SURE_TRUTH]
    assert len(sure) == 164
    for row, scenario in sure:
        (pair,) = assess(replace(scenario, threshold=0, verdict_only=True)).pairs
        assert is_accurate(pair.pc, row, tolerance(row, scenario)), row["id"]
        assert bounds_hold(pair, row), row["id"]


@pytest.mark.parametrize("threshold", [1e-6, 1e-4])
def test_no_risky_pair_is_cleared_and_no_safe_one_raises_an_alarm(cases, threshold):
    for row, scenario in cases:
        verdict = assess(replace(scenario, threshold=threshold, verdict_only=True)).cluster.verdict
        assert verdict == "at-risk" or row["pc"] <= threshold, row["id"]
        assert verdict == "clear" or row["pc"] > threshold / 3, row["id"]


def test_more_effort_brings_no_alarm_over_a_week(cases):
    weeks = [s for row, s in cases if row["family"] == "leo-7-days" and 1e-9 < row["pc"] < 3e-7]
    assert len(weeks) == 2
    verdicts = {assess(replace(s, effort=e)).cluster.verdict for s in weeks for e in (1, 4)}
    assert verdicts == {"clear"}
