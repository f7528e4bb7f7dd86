"""Inertial to RIC and back, against finite differences of real trajectories."""

import numpy as np
import pytest
from orbits import EXACT, ORBITS, assert_same_covariance, axes, derivative, fly

from pcflight import InputError
from pcflight.kernels import inertial_to_ric, ric_to_inertial

OFFSET = np.array([120, -800, 300, 0.3, -0.2, 0.1])


def seen_from(reference, states):
    """RIC positions, and their rates from where the states are a second before and after."""
    together = np.vstack([reference, states])
    before, now, after = (
        (at[1:, :3] - at[0, :3]) @ axes(at[0]).T
        for at in (fly(together, -0.5), together, fly(together, 0.5))
    )
    return np.hstack([now, after - before])


@pytest.mark.parametrize("name", ORBITS)
def test_both_ways_match_the_motion_seen_from_the_reference(name):
    reference = ORBITS[name]
    state = reference + OFFSET
    factor = np.random.default_rng(3).normal(size=(6, 9)) * np.repeat([1, 1e-3], 3)[:, None]
    covariance = factor @ factor.T
    (expected,) = seen_from(reference, state)
    jacobian = derivative(lambda states: seen_from(reference, states), state, [1e3] * 3 + [1] * 3)
    expected_covariance = jacobian @ covariance @ jacobian.T

    found, found_covariance = inertial_to_ric(reference, state, covariance)
    assert found == pytest.approx(expected, abs=1e-6, rel=0)
    assert_same_covariance(found_covariance, expected_covariance, 1e-5)

    back, back_covariance = ric_to_inertial(reference, expected, expected_covariance)
    assert back == pytest.approx(state, abs=1e-6, rel=0)
    assert_same_covariance(back_covariance, covariance, 1e-5)
    assert np.array_equal(back_covariance, back_covariance.T)


@pytest.mark.parametrize("convert", [inertial_to_ric, ric_to_inertial])
@pytest.mark.parametrize(
    ("reference", "message"),
    [
        ([7e6, 0, 0, 10, 0, 0], "outside its range"),
        (np.zeros(6), "outside its range"),
        ([7e6, 0, 0, 0, np.inf, 0], "infinite"),
        ([7e6, 0, 0], "reference_state"),
    ],
)
def test_a_reference_without_a_plane_is_refused(convert, reference, message):
    with pytest.raises(InputError, match=message):
        convert(reference, OFFSET, EXACT)
