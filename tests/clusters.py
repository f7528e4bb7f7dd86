"""Seeded clusters for the tests of the published path, and their motion according to scipy."""

import json
from pathlib import Path

import numpy as np
from scipy.linalg import expm

from pcflight import Scenario

MEAN_MOTION = 1.1e-3
ORBIT_S = 2 * np.pi / MEAN_MOTION
NAVIGATION = np.diag([4.0, 9.0, 4.0, 4e-6, 4e-6, 1e-6])


def transition(time_s, n=MEAN_MOTION):
    """The CW transition matrix, as scipy's exponential of the equations of motion."""
    system = np.eye(6, k=3)
    system[3, 0], system[3, 4], system[4, 3], system[5, 2] = 3, 2, -2, -1
    scale = np.array([1, 1, 1, n, n, n])
    return expm(system * np.asarray(n * time_s)[..., None, None]) * np.outer(scale, 1 / scale)


def in_line(*places_m, covariances=NAVIGATION, radii_m=2.0, **settings):
    """Modules at rest along the track."""
    states = np.outer(places_m, [0, 1, 0, 0, 0, 0])
    settings = {"mean_motion_rad_s": MEAN_MOTION, "method": "published", "threshold": 0} | settings
    return Scenario(states, covariances, radii_m, **settings)


def random_covariance(rng, modules=1, n=MEAN_MOTION):
    """The joint covariance of some modules, with every entry filled."""
    size = 6 * modules
    sigmas = np.tile([1, 1, 1, n, n, n], modules) * 10 ** rng.uniform(-0.7, 0.7, size)
    factor = sigmas[:, None] * rng.normal(size=(size, size + 2)) / np.sqrt(size)
    return factor @ factor.T


def random_cluster(rng, **settings):
    """Two to five modules, close or far, well or poorly known, sometimes correlated."""
    count, n = rng.integers(2, 6), 10 ** rng.uniform(-4.2, -2.9)
    sigma = 10 ** rng.uniform(-1.5, 1.5)
    states = rng.normal(size=(count, 6)) * [1, 3, 1, n, n, n] * sigma * 10 ** rng.uniform(-0.3, 2)
    if rng.random() < 0.6:
        states[:, 4] = -2 * n * states[:, 0]
    joint = (sigma**2 * random_covariance(rng, count, n)).reshape(count, 6, count, 6)
    if rng.random() < 0.4:
        across = np.arange(6) % 3 == 2
        joint *= (across[:, None] == across)[:, None]  # no in-plane error bears on cross-track
    crosses = {}
    if rng.random() < 0.3:
        linked = np.tri(count, k=-1) * rng.random((count, count)) > 0.4
        # Some pairs are left independent. By Schur's product theorem, the whole stays possible if
        # the matrix of the shares that are kept is positive semi-definite.
        share = 1 / max(-np.linalg.eigvalsh(1.0 * (linked | linked.T))[0], 1)
        for i, j in np.argwhere(linked):
            i, j = rng.permutation([i, j])
            crosses["ABCDE"[i], "ABCDE"[j]] = share * joint[i, :, j]
    horizon_s = 2 * np.pi / n * 10 ** rng.uniform(-1.5, 1)
    defaults = {
        "mean_motion_rad_s": n,
        "horizon_s": horizon_s,
        "step_s": horizon_s / 10 ** rng.uniform(-0.1, 2.7),
        "threshold": rng.choice([0, 1e-6, 1e-3]),
        "method": "published",
        "cross_covariances": crosses,
    }
    covariances = [joint[i, :, i] for i in range(count)]
    return Scenario(states, covariances, rng.uniform(0, 5, count), **defaults | settings)


def known_pairs(file="cw_pairs", **settings):
    """Each row of a file of pairs, with its scenario. Their truths are of the linear model."""
    lines = (Path(__file__).parent / f"data/{file}.jsonl").read_text().splitlines()
    for row in map(json.loads, lines):
        yield (
            row,
            Scenario(
                [np.zeros(6), row["state"]],
                [np.zeros((6, 6)), row["covariance"]],
                row["combined_radius_m"] / 2,
                mean_motion_rad_s=row["mean_motion_rad_s"],
                horizon_s=row["horizon_s"],
                **{"method": "published", "threshold": 0, "motion": "cw"} | settings,
            ),
        )
