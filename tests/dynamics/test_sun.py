"""The Sun's short series, seen through the push that it gives, against ERFA's ephemeris."""

import erfa
import numpy as np
import pytest
from orbits import EXACT, true_sun

from pcflight import earth
from pcflight.kernels import orbit_propagate

# Far out over the pole, where no shadow falls and gravity hardly bends a push.
STATE = np.array([0, 0, 1e8, (earth.MU_M3_S2 / 1e8) ** 0.5, 0, 0])
TIME_S, LOAD = 10.0, 100.0


def push(epoch):
    model = {"state_forces": ["radiation"], "epoch": epoch, "radiation_area_to_mass_m2_kg": LOAD}
    pushed, _ = orbit_propagate(STATE, EXACT, TIME_S, **model)
    return (pushed - orbit_propagate(STATE, EXACT, TIME_S)[0])[3:] / TIME_S


def true_push(epoch):
    sun_au = true_sun(epoch) / erfa.DAU
    return -4.56e-6 * LOAD * sun_au / np.linalg.norm(sun_au) ** 3


def test_the_push_has_the_suns_direction_and_strength_from_1950_to_2100():
    epochs = [f"{day}T00:00:00" for day in np.arange("1950", "2100", 181, "datetime64[D]")]
    found, expected = np.array([*map(push, epochs)]), np.array([*map(true_push, epochs)])
    sizes = np.linalg.norm(found, axis=1), np.linalg.norm(expected, axis=1)
    angles = np.linalg.norm(np.cross(found, expected), axis=1) / (sizes[0] * sizes[1])
    assert np.all(np.sum(found * expected, axis=1) > 0)
    assert np.degrees(angles.max()) < 0.02
    assert sizes[0] == pytest.approx(sizes[1], rel=3e-4)
