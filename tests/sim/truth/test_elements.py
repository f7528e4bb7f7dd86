import math

import numpy as np
import pytest

from pcflight import InputError, earth
from pcflight_sim.truth.elements import KeplerOrbits
from pcflight_sim.truth.forces import Forces, Loads
from pcflight_sim.truth.frames import circular_orbit

CIRCLE = circular_orbit(earth.RADIUS_M + 500e3, 97)
# A circle, a retrograde one in the equator, and two ellipses away from their apsides.
STATES = np.column_stack(
    [
        CIRCLE,
        circular_orbit(42164e3, 180),
        Forces().propagate(CIRCLE * np.repeat([1, 1.1], 3), Loads(), 2000),
        Forces().propagate(CIRCLE * np.repeat([1, 1.38], 3), Loads(), -5000),
    ]
)


def axis_m(states):
    speed = np.linalg.norm(states[3:], axis=0)
    return 1 / (2 / np.linalg.norm(states[:3], axis=0) - speed**2 / earth.MU_M3_S2)


def test_a_small_error_is_added_as_it_is():
    errors = np.random.default_rng(0).standard_normal((6, 4, 20))
    errors[3:] *= 1e-4
    moved = KeplerOrbits(STATES).displaced(errors) - STATES[..., None]
    assert moved[:3] == pytest.approx(errors[:3], abs=1e-4)
    assert moved[3:] == pytest.approx(errors[3:], abs=1e-7)


def test_a_long_error_along_the_path_stays_on_the_orbit():
    """Added in straight axes, those 4 s would raise the circle's semi-major axis by 270 m."""
    errors = 4 * Forces().rates(STATES, 0.0)[..., None]
    moved = KeplerOrbits(STATES).displaced(errors)[..., 0]
    assert moved == pytest.approx(Forces().propagate(STATES, Loads(), 4), rel=0, abs=1e-5)
    assert axis_m(STATES + errors[..., 0])[0] - axis_m(STATES)[0] > 100


def test_the_closed_form_agrees_with_integration():
    orbits, errors = KeplerOrbits(STATES), np.random.default_rng(0).normal(0, 5, (6, 4, 3))
    flown = Forces().propagate(orbits.displaced(errors), Loads(), 9000)
    assert orbits.displaced(errors, np.full(3, 9000.0)) == pytest.approx(flown, rel=0, abs=0.05)


@pytest.mark.parametrize("change", [[0, 0, 0, 8e3, 0, 0], np.r_[0, 0, 0, 0.4 * CIRCLE[3:]]])
def test_an_error_that_leaves_no_ellipse_is_refused(change):
    with pytest.raises(InputError, match="not bound"):
        KeplerOrbits(CIRCLE[:, None]).displaced(np.reshape(change, (6, 1, 1)) + math.ulp(1))
