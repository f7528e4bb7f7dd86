import numpy as np
import pytest

from pcflight_sim.truth import noise
from pcflight_sim.truth.forces import Forces, Loads
from pcflight_sim.truth.frames import circular_orbit


@pytest.mark.parametrize("steps", [1, 4])
def test_a_nearly_free_body_gets_the_covariance_of_white_noise(steps):
    span_s, density = 100.0, 1e-4
    states = np.repeat(circular_orbit(42164e3, 0)[:, None], 7, axis=1)
    white = noise.acceleration(np.array(density), span_s, np.eye(6, 7).reshape(2, 3, 7))
    *_, ends = Forces().steps(states, Loads(noise=white), span_s, steps)
    root = ends[:, :6] - ends[:, 6:]
    free = np.kron([[span_s**3 / 3, span_s**2 / 2], [span_s**2 / 2, span_s]], np.eye(3))
    assert root @ root.T / density == pytest.approx(free, rel=1e-3, abs=0.5)
