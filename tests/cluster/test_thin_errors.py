"""Errors that are far thinner than the sphere, where a small fault of the model decides."""

from dataclasses import replace

import numpy as np
import pytest

from pcflight import Scenario, assess

RATE = 1.1067834463349404e-3  # at 500 km


@pytest.mark.parametrize(
    ("state", "axis", "large", "small", "radius_m", "horizon_s", "sampled"),
    [
        (
            [515.2928061, -854.5482722, 1208.9506236, 0.396292382, -0.3709766577, -0.2650139774],
            *(3, 0.9908142511, 0.0030894487, 0.4562531163, 1367.4, 3.8e-5),
        ),
        (
            [-268.2292286, 39.2573621, -99.4889197, 0.0183226214, -0.2134098533, 0.015793753],
            *(4, 0.4195649361, 0.0117177319, 5.9086347463, 10746.2, 3.5e-5),
        ),
        (
            [499.1875149, -639.5673064, 43.8459268, 0.092402959, 0.2367805931, 0.3355094301],
            *(0, 242.966037, 0.0100354514, 3.2652218352, 9222.5, 5.0e-6),
        ),
    ],
)
def test_a_needle_that_the_orbit_bends_onto_the_sphere_is_not_cleared(
    state, axis, large, small, radius_m, horizon_s, sampled
):
    """One error is large. Linearised, it misses by many of the others' sigmas. The truths were
    sampled on Kepler orbits."""
    sigmas = small * np.array([[1, 1, 1, RATE, RATE, RATE]] * 2)
    sigmas[1, axis] = large
    covariances = [np.diag(each**2) for each in sigmas]
    states = [np.zeros(6), state]
    result = assess(
        Scenario(states, covariances, radius_m / 2, altitude_m=500e3, horizon_s=horizon_s)
    )
    (pair,) = result.pairs
    assert result.cluster.verdict == "at-risk"
    assert pair.pc < sampled / 1000 < sampled < min(pair.pc + 3 * pair.pc_error, pair.upper)


@pytest.mark.parametrize(
    ("state", "noise", "radius_m", "variance", "passed_s", "sampled"),
    [
        ([4.394, 4.146, 1.049, -0.025893, -0.050018, -0.031913], 5.247e-8, 1.902, 0, 142, 1.9e-4),
        ([-0.135, 0.052, 1.522, 0.004135, -0.001415, -0.04586], 5.25e-6, 0.51, 0.0115, 53, 0.62),
    ],
)
def test_an_early_pass_under_noise_has_the_same_pc_on_a_long_horizon(
    state, noise, radius_m, variance, passed_s, sampled
):
    covariance = np.diag([variance] * 3 + [0] * 3)
    settings = {"altitude_m": 500e3, "acceleration_noise_m2_s3": noise, "threshold": 0}
    scenario = Scenario([np.zeros(6), state], covariance, radius_m / 2, **settings)
    (long,), (short,) = assess(scenario).pairs, assess(replace(scenario, horizon_s=passed_s)).pairs
    assert long.pc == pytest.approx(short.pc, rel=0.03)
    assert long.pc == pytest.approx(sampled, rel=0.1)
