"""`pc` and its bounds, against Monte Carlo and against passes whose answer has a closed form."""

from dataclasses import replace

import numpy as np
import pytest
from clusters import MEAN_MOTION, ORBIT_S, in_line, known_pairs, transition
from scipy import stats

from pcflight import Scenario, assess, history
from pcflight.results import WARNINGS


def pair(state, covariance, radius_m, **settings):
    settings = {"mean_motion_rad_s": MEAN_MOTION, "threshold": 0, "motion": "cw"} | settings
    return Scenario([np.zeros(6), state], [np.zeros((6, 6)), covariance], radius_m / 2, **settings)


def diagonal(position_m, velocity_m_s):
    return np.diag(np.repeat([position_m, velocity_m_s], 3) ** 2.0)


def sampled_first_contacts(scenario, samples=20_000, steps=300):
    """The share of trajectories that have touched by each step; chords join the steps."""
    rng = np.random.default_rng(0)
    starts = rng.multivariate_normal(
        scenario.states[1], scenario.covariances[1], samples, method="eigh"
    )
    moves = transition(np.linspace(0, scenario.horizon_s or ORBIT_S, steps + 1))[:, :3]
    touched, shares, before = np.zeros(samples, bool), [], starts[:, :3].T
    for move in moves:
        now = move @ starts.T
        chord = now - before
        along = np.clip(-(before * chord).sum(0) / ((chord * chord).sum(0) + 1e-30), 0, 1)
        touched |= ((before + along * chord) ** 2).sum(0) < scenario.radii_m.sum() ** 2
        shares.append(touched.mean())
        before = now
    return np.array(shares)


@pytest.fixture(scope="module")
def known():
    return [(row, assess(s).pairs[0]) for row, s in known_pairs(method="refined")]


def test_pc_matches_monte_carlo_on_the_known_pairs(known):
    """This and the next tests hold the figures of the README and docs/accuracy.md."""
    errors = np.array([abs(result.pc / row["pc"] - 1) for row, result in known])
    assert len(errors) == 384
    assert errors.max() <= 0.032
    assert np.median(errors) <= 0.0025


def test_pc_error_is_honest(known):
    assert sum(abs(r.pc - row["pc"]) < 3 * r.pc_error for row, r in known) >= 383
    assert np.median([r.pc_error / r.pc for _, r in known]) < 0.02


def test_expected_contacts_count_repeats(known):
    for row, result in known:
        assert result.expected_contacts == pytest.approx(row["expected_entries"], rel=0.05, abs=0)


def test_bounds_hold_and_are_tight(known):
    for row, result in known:
        assert result.lower <= row["pc"] + 3 * row["pc_std_error"]
        assert result.upper >= row["pc"] - 3 * row["pc_std_error"]
        assert 0 < result.lower <= result.pc <= result.upper
    assert np.median([result.upper / row["pc"] for row, result in known]) <= 55


def test_disagreement_of_the_hybrid_is_flagged(known):
    for _, result in known:
        off = not 0.1 * result.pc <= result.pc_hybrid <= 10 * result.pc
        assert (WARNINGS["disagrees"] in result.warnings) == off


def test_pairs_that_trap_an_adaptive_integral():
    """The truths are from the harness's rare-event sampler."""
    for row, scenario in known_pairs("hard_pairs", method="refined"):
        result = assess(scenario).pairs[0]
        assert result.pc == pytest.approx(row["pc"], rel=0.05, abs=0), row["trap"]
        assert WARNINGS["work_limit"] not in result.warnings


@pytest.mark.parametrize("verdict_only", [False, True])
@pytest.mark.parametrize("factor", [0.9, 1e-3])
def test_no_pair_over_the_threshold_is_cleared(factor, verdict_only):
    for row, scenario in known_pairs(method="refined", verdict_only=verdict_only, step_s=600):
        if row["id"] % 3 == 0:
            result = assess(replace(scenario, threshold=factor * row["pc"]))
            assert result.cluster.verdict == "at-risk"


@pytest.mark.parametrize(
    ("gap_m", "position_m", "velocity_m_s", "radius_m", "truth"),
    [(300, 5, 5e-3, 5, 5.38e-4), (100, 1, 3e-4, 10, 6.89e-3), (60, 0.05, 2e-3, 5, 3.07e-2)],
)
def test_pairs_that_defeat_the_published_metrics(gap_m, position_m, velocity_m_s, radius_m, truth):
    scenario = in_line(
        0,
        gap_m,
        covariances=diagonal(position_m, velocity_m_s) / 2,
        radii_m=radius_m / 2,
        mean_motion_rad_s=None,
        altitude_m=550e3,
        method="refined",
    )
    assert assess(scenario).pairs[0].pc == pytest.approx(truth, rel=0.03)


@pytest.mark.parametrize("speed_m_s", [3, 100, 7000])
@pytest.mark.parametrize(("sigma_m", "miss_m"), [(0.01, 5.04), (1, 3), (1, 14), (12, 40)])
def test_a_pass_between_steps_gives_the_plane_probability(speed_m_s, sigma_m, miss_m):
    time_s = 0.0731 * ORBIT_S
    back = transition(-time_s)
    state = back @ [miss_m, 0, 0, 0, 0.6 * speed_m_s, 0.8 * speed_m_s]
    covariance = back @ diagonal(sigma_m, 0) @ back.T
    scenario = pair(state, covariance, 5, horizon_s=0.2 * ORBIT_S, step_s=160)
    result = assess(scenario).pairs[0]
    truth = stats.ncx2.cdf((5 / sigma_m) ** 2, 2, (miss_m / sigma_m) ** 2)
    assert result.pc == pytest.approx(truth, rel=0.03, abs=0)
    assert result.lower <= truth <= result.upper
    assert result.peak_time_s == pytest.approx(time_s, abs=(10 + sigma_m) / speed_m_s)


ONE_ERROR = [2, -1, 0, 3e-3, -4e-3, 0]
HARD = {
    "overlap at the start": ([1, 2, 0, 0, 0, 0], diagonal(3, 3e-3), 4),
    "coincident": ([0] * 6, diagonal(10, 1e-2), 4),
    "exact velocity": ([0, 30, 0, 0, 0, 0], diagonal(2, 0), 6),
    "nearly certain": ([0, 40, 0, 0.004, 0, 0], diagonal(0.02, 2e-5), 26.3),
    "condition 1e12": ([0, 20, 1, 0, 0, 0], np.diag([1e-10, 1e2, 1, 1e-6, 1e-6, 1e-8]), 5),
    "cross-track focus": ([0, 0, 0, 0, 0, 0.4], np.diag([1, 1, 1e-2, 1e-8, 1e-8, 1e-2]), 2),
    "exact position": ([0, 25, 1, 0, 0, 0], diagonal(0, 2e-3), 5),
    "one error alone": (
        [1, 9, 0, 0.004, -0.002, 0],
        np.outer(ONE_ERROR, ONE_ERROR),
        6,
    ),
    "returns each orbit": (
        [6, 0, 3, 0, -12 * MEAN_MOTION, 0],
        np.diag([1e-4, 25, 4, 1e-6, 1e-10, 1e-6]),
        5,
    ),
}


@pytest.mark.parametrize("name", HARD)
@pytest.mark.slow
def test_hard_pairs_match_plain_sampling_at_every_time(name):
    horizon_s = (3 if name == "returns each orbit" else 1) * ORBIT_S
    scenario = pair(*HARD[name], horizon_s=horizon_s, step_s=horizon_s / 300, effort=3)
    truth, result = sampled_first_contacts(scenario), assess(scenario).pairs[0]
    noise = 4 * np.sqrt(truth[-1] * (1 - truth[-1]) / 20_000) + 1e-4
    assert truth[-1] > 0.02
    assert abs(result.pc - truth[-1]) < 3 * result.pc_error + noise
    assert result.lower - noise <= truth[-1] <= result.upper + noise
    assert WARNINGS["work_limit"] not in result.warnings
    cumulative = history(scenario, "A", "B").pc
    assert cumulative[-1] == pytest.approx(result.pc, rel=1e-12)
    assert np.all(np.diff(cumulative) >= 0)
    assert np.abs(cumulative - truth).max() < 0.06 * truth[-1] + noise


def test_overlap_is_a_warning_also_without_the_published_metrics():
    result = assess(pair(*HARD["overlap at the start"], verdict_only=True)).pairs[0]
    assert result.warnings == (WARNINGS["overlap"],)


def test_more_effort_gives_a_smaller_error():
    scenario = pair(*HARD["returns each orbit"], horizon_orbits=3)
    errors = [assess(replace(scenario, effort=e)).pairs[0].pc_error for e in (1, 2, 3, 4)]
    assert errors == sorted(errors, reverse=True)
    assert errors[3] < errors[0] / 3


def test_at_the_work_limit_the_verdict_rests_on_upper_if_the_error_could_cross_the_threshold():
    """A near miss on each of 300 orbits is more than the least effort can resolve."""
    state = [10, 0, 0, 0, -20 * MEAN_MOTION, 10 * MEAN_MOTION]
    covariance = np.diag([0.04, 25, 4, 1e-6, 1e-12, 1e-6])
    scenario = pair(state, covariance, 5, horizon_orbits=300, effort=1, verdict_only=True)
    (rough,) = assess(scenario).pairs
    assert rough.pc_error > 0.075 * rough.pc
    for errors, verdict in ((6, "at-risk"), (15, "clear")):
        result = assess(replace(scenario, threshold=rough.pc + errors * rough.pc_error))
        (found,) = result.pairs
        assert found.pc + 3 * found.pc_error < result.threshold < found.upper
        assert result.cluster.verdict == verdict
        in_doubt = verdict == "at-risk"
        assert (WARNINGS["work_limit"] in found.warnings) == found.counts_as_upper == in_doubt
        assert (found.pc_counted == found.upper) == in_doubt


def test_a_pass_too_brief_to_resolve_is_not_cleared():
    # A pass that lasts picoseconds is finer than the halving of time can go.
    back = transition(-100.0)
    state, covariance = back @ [5e-6, 0, 0, 0, 0, 1e6], back @ diagonal(2e-6, 0) @ back.T
    result = assess(pair(state, covariance, 1e-6, horizon_s=150, threshold=1e-3))
    assert WARNINGS["work_limit"] in result.pairs[0].warnings
    assert result.cluster.verdict == "at-risk"


@pytest.mark.parametrize("lanes", [1, 2, 4])
def test_every_vector_width_gives_the_same_bits(lanes):
    for case in HARD.values():
        scenario = pair(*case, effort=1)
        assert assess(scenario, max_lanes=lanes).pairs == assess(scenario).pairs
