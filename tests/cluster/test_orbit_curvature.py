"""A contact that the errors make likely is never cleared, however far they bend with the orbit.

Errors are Gaussian in orbital elements, so the harness's own elements place the estimates.
"""

import numpy as np
import pytest
from orbits import EXACT, diagonal, orbit, period

from pcflight import Scenario, assess
from pcflight.earth import MU_M3_S2
from pcflight.kernels import orbit_propagate, ric_to_inertial
from pcflight_sim.truth.elements import KeplerOrbits

BACKWARDS = np.array([1, 1, 1, -1, -1, -1])

# Errors in RIC that grow to about 1 m in `angle` radians; velocities are per radian.
ERRORS = {
    "speed": lambda angle: [0, 0, 0, 0, 1 / (3 * angle), 0],
    "height": lambda angle: [1 / (1.5 * angle), 0, 0, 0, -1 / angle, 0],
    "in-track": lambda _: [0, 1, 0, 0, 0, 0],
    "cross-track": lambda _: [0, 0, 0, 0, 0, 0.3],
    "ellipse": lambda _: [0.2, 0, 0, 0, -0.4, 0],
}
# How much of the error each module has, and whether it is the same draw.
SHARES = [((1, 0), False), ((0, 1), False), ((1, -1), False), ((1, 1.1), True)]


def estimates_for(truth, errors):
    """The states that these errors take to the true ones."""
    truth, errors = np.transpose(truth), np.transpose(errors)
    states = truth - errors
    for _ in range(8):
        states = states + truth - KeplerOrbits(states).displaced(errors[..., None])[..., 0]
    return states.T


def colliding(rng, error, sigmas):
    """Two paths that meet, with estimates that are some sigmas off along one long, thin error."""
    eccentricity = rng.choice([0, 0, 0.01, 0.1, 0.5])
    at_contact = orbit(2000e3, eccentricity, rng.uniform(0, 180), rng.uniform(0, 6.3))
    rate, angle = 2 * np.pi / period(at_contact), 10 ** rng.uniform(0.3, 2)
    closing = np.append(np.zeros(3), rng.normal(size=3) * 10 ** rng.uniform(-2, 1.5))
    truth = [
        orbit_propagate(state * BACKWARDS, EXACT, angle / rate, state_forces=["j2"])[0] * BACKWARDS
        for state in (at_contact, at_contact + closing)
    ]
    in_ric = np.multiply(error(angle), np.repeat([1, rate], 3)) * 10 ** rng.uniform(2, 4.7)
    shares, correlated = SHARES[rng.integers(len(SHARES))]
    columns = np.array(
        [s * (ric_to_inertial(x, in_ric, EXACT)[0] - x) for s, x in zip(shares, truth, strict=True)]
    )
    fine_m = 10 ** rng.uniform(-2, 0)
    each = sigmas / (1 if correlated else np.linalg.norm(shares))
    return Scenario(
        estimates_for(truth, rng.choice([-each, each]) * columns),
        [np.outer(column, column) + diagonal(fine_m, fine_m * rate / 3) for column in columns],
        rng.uniform(0.5, 5),
        frame="inertial",
        state_forces=["j2"],
        horizon_s=1.02 * angle / rate,
        threshold=1e-9 * np.exp(2 - sigmas**2 / 2),
        effort=1,
        verdict_only=True,
        cross_covariances={("A", "B"): np.outer(*columns)} if correlated else None,
    )


@pytest.mark.parametrize("name", ERRORS)
@pytest.mark.parametrize("sigmas", [2, 4])
@pytest.mark.slow
def test_a_likely_contact_is_at_risk(name, sigmas):
    rng = np.random.default_rng([len(name), sigmas])
    verdicts = [assess(colliding(rng, ERRORS[name], sigmas)).cluster.verdict for _ in range(40)]
    assert set(verdicts) == {"at-risk"}


@pytest.mark.parametrize("eccentricity", [0.5, 0.7, 0.8])
@pytest.mark.parametrize("orbits", [0.4, 0.7, 1.4])
def test_a_long_in_track_error_at_perigee_hides_no_contact(eccentricity, orbits):
    """The paths cross at 20 m/s if the second module is two sigmas along an error of 1 km."""
    first = orbit(500e3, eccentricity, 0, 0)
    time_s = orbits * period(first)
    at_contact = orbit_propagate(first, EXACT, time_s)[0] + [0, 0, 0, 0, 0, 20]
    truth = orbit_propagate(at_contact * BACKWARDS, EXACT, time_s)[0] * BACKWARDS
    gravity = -MU_M3_S2 * truth[:3] / np.linalg.norm(truth[:3]) ** 3
    error = np.append(truth[3:], gravity) * 1000 / np.linalg.norm(truth[3:])
    fine = diagonal(0.01, 1e-6)
    scenario = Scenario(
        [first, *estimates_for([truth], [2 * error])],
        [fine, fine + np.outer(error, error)],
        2.5,
        frame="inertial",
        horizon_s=time_s + 100,
        verdict_only=True,
        effort=1,
    )
    assert assess(scenario).cluster.verdict == "at-risk"
