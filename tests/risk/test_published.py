"""Eqs. 2 to 5 against scipy, the paper's Table 1 and cases with known answers."""

import numpy as np
import pytest
from clusters import in_line, known_pairs, random_cluster, random_covariance, transition
from scipy.special import erfc

import pcflight
from pcflight import kernels
from pcflight.results import WARNINGS


def equations(r, p, radius):
    """Eqs. 2 and 4 as printed, by LAPACK."""
    square = (r * np.linalg.solve(p, r[..., None])[..., 0]).sum(-1)
    distance = np.maximum(1 - radius / np.linalg.norm(r, axis=-1), 0) * np.sqrt(square)
    density = np.exp(-square / 2) / np.sqrt((2 * np.pi) ** 3 * np.linalg.det(p))
    return distance, 4 / 3 * np.pi * radius**3 * density


def assert_metrics(result, distance, instantaneous, tolerance):
    tail = erfc(distance / np.sqrt(2))
    expected = [distance, tail, min(instantaneous, 1), min(tail**0.16 * instantaneous**0.8, 1)]
    keys = ["mahalanobis_distance", "pc_mahalanobis", "pc_instantaneous", "pc_hybrid"]
    assert [getattr(result, key) for key in keys] == pytest.approx(expected, rel=tolerance, abs=0)


def test_one_instant_matches_scipy():
    rng = np.random.default_rng(3)
    for _ in range(200):
        p, radius = random_covariance(rng)[:3, :3], rng.uniform(0.1, 3)
        r = np.linalg.cholesky(p) @ rng.uniform(-1, 1, 3) * rng.uniform(0, 20)
        assert_metrics(kernels.published_metrics(r, p, radius), *equations(r, p, radius), 1e-9)


def test_extremes_and_their_times_match_scipy():
    rng, checked = np.random.default_rng(4), 0
    for _ in range(40):
        s = random_cluster(rng, cross_covariances=None, threshold=0)
        result = pcflight.assess(s)
        pair, times = result.pairs[0], np.linspace(0, s.horizon_s, result.steps + 1)
        phi = transition(times, s.mean_motion_rad_s)[:, :3]
        p = phi @ (s.covariances[0] + s.covariances[1]) @ phi.swapaxes(1, 2)
        distance, instant = equations(phi @ (s.states[1] - s.states[0]), p, s.radii_m[:2].sum())
        if instant.max() > 1e-250:
            checked += 1
            assert_metrics(pair, distance.min(), instant.max(), 1e-7)
            assert pair.mahalanobis_time_s == pytest.approx(times[distance.argmin()])
            assert pair.instantaneous_time_s == pytest.approx(times[instant.argmax()])
    assert checked >= 20


# Hybrid, instantaneous and Mahalanobis: Phillips and Hur-Diaz, Table 1.
TABLE_1 = [
    (1.14e-07, 1.19e-08, 1.67e-04),
    (2.96e-07, 3.18e-08, 4.87e-04),
    (3.71e-07, 3.96e-08, 6.58e-04),
    (6.62e-07, 7.18e-08, 1.26e-03),
    (4.14e-10, 3.58e-11, 3.88e-07),
    (1.94e-09, 1.77e-10, 2.09e-06),
    (4.11e-09, 3.79e-10, 4.93e-06),
    (1.01e-08, 9.57e-10, 1.31e-05),
    (4.14e-12, 3.76e-13, 9.63e-10),
    (3.88e-12, 3.51e-13, 9.00e-10),
    (4.39e-12, 3.99e-13, 1.03e-09),
    (4.10e-12, 3.71e-13, 9.60e-10),
    (6.62e-07, 7.18e-08, 1.26e-03),
    (4.44e-12, 4.03e-13, 1.04e-09),
    (5.02e-12, 4.58e-13, 1.19e-09),
    (4.69e-12, 4.27e-13, 1.11e-09),
]


def test_hybrid_column_of_table_1():
    hybrids = [kernels.hybrid(tail, instant) for _, instant, tail in TABLE_1]
    assert hybrids == pytest.approx([row[0] for row in TABLE_1], rel=0.005, abs=0)


@pytest.mark.parametrize(
    ("gap", "sigmas", "radius", "expected", "flagged"),
    [
        (300, (5, 5e-3), 5, ["6.9e-04", "3.8e-05", "9.0e-05"], False),
        (100, (1, 3e-4), 10, ["1.3e-64", "2.9e-76", "2.2e-71"], True),
        # Uncapped, the last two are 85 and 24.
        (60, (0.05, 2e-3), 5, ["1.1e-01", "1.0e+00", "1.0e+00"], True),
    ],
)
def test_two_modules_at_rest_give_the_known_digits(gap, sigmas, radius, expected, flagged):
    half = np.diag(np.repeat(sigmas, 3) ** 2 / 2)
    scenario = in_line(
        0, gap, covariances=half, radii_m=radius / 2, mean_motion_rad_s=None, altitude_m=550e3
    )
    (pair,) = pcflight.assess(scenario).pairs
    values = (pair.pc_mahalanobis, pair.pc_instantaneous, pair.pc_hybrid)
    assert [f"{value:.1e}" for value in values] == expected
    assert (WARNINGS["small_sigma"] in pair.warnings) == flagged


def test_small_sigma_warning_spares_the_pairs_where_the_hybrid_holds():
    """Against the importance-sampled `pc` of cw_pairs.jsonl."""
    starts_wide, flagged, usable = np.zeros((3, 384), bool)
    for row, scenario in known_pairs():
        (pair,) = pcflight.assess(scenario).pairs
        least_variance = np.linalg.eigvalsh(scenario.covariances[1, :3, :3])[0]
        starts_wide[row["id"]] = least_variance > row["combined_radius_m"] ** 2
        flagged[row["id"]] = WARNINGS["small_sigma"] in pair.warnings
        usable[row["id"]] = 0.1 <= pair.pc_hybrid / row["pc"] <= 10
    assert (starts_wide.sum(), usable[starts_wide].sum()) == (143, 141)
    # One of those narrows to a needle later, and its hybrid is 1e21 times too low.
    assert np.flatnonzero(flagged == starts_wide).tolist() == [90]


def test_fast_pass_between_steps_is_flagged():
    states = [np.zeros(6), [0, -1008, 0, 0, 100, 0]]
    flags = []
    for step_s in (4, 0.01):
        scenario = pcflight.Scenario(
            states, np.eye(6), 1, altitude_m=5e5, horizon_s=20, step_s=step_s, method="published"
        )
        flags.append(WARNINGS["coarse_step"] in pcflight.assess(scenario).pairs[0].warnings)
    assert flags == [True, False]


def test_hybrid_survives_where_eq_4_underflows():
    metrics = kernels.published_metrics([38, 0, 0], np.eye(3), 1)
    log_instant = np.log(4 / 3 * np.pi / (2 * np.pi) ** 1.5) - 38**2 / 2
    expected = np.exp(0.16 * np.log(erfc(37 / np.sqrt(2))) + 0.8 * log_instant)
    assert metrics.pc_instantaneous == 0
    assert metrics.pc_hybrid == pytest.approx(expected, rel=1e-10, abs=0)
