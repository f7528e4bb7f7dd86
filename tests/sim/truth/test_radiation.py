"""Against the almanac, and against small steps under the exact overlap of the two discs."""

import math
from datetime import UTC, datetime

import numpy as np
import pytest

from pcflight import earth
from pcflight_sim.truth.forces import Forces, Loads, steps_over
from pcflight_sim.truth.frames import circular_orbit
from pcflight_sim.truth.radiation import AU_M, SUN_RADIUS_M, Sun

EQUINOX = Sun(datetime(2027, 3, 20, 20, 25, tzinfo=UTC))
AREA_M2_KG = 0.05


def test_the_sun_is_on_the_x_axis_at_the_equinox_and_north_at_the_solstice():
    x, y, z = EQUINOX.position_m(0) / AU_M
    assert (x, y, z) == pytest.approx((0.996, 0, 0), abs=3e-4)
    x, y, z = Sun(datetime(2027, 6, 21, tzinfo=UTC)).position_m(14.2 * 3600) / AU_M
    assert (x, math.degrees(math.atan2(z, y))) == pytest.approx((0, 23.436), abs=2e-3)


def test_full_light_pushes_away_from_the_sun_and_the_umbra_not_at_all():
    noon = circular_orbit(42164e3, 0)
    lit, dark = EQUINOX.push(np.column_stack([noon, -noon]), AREA_M2_KG, 0, 60).transpose(2, 0, 1)
    expected = np.outer([1, 0, 0], [-4.56e-6 * AREA_M2_KG / 0.9957**2, 0, 0])
    assert lit == pytest.approx(expected, abs=2e-10)
    assert dark == pytest.approx(0, abs=1e-20)


def exact_acceleration(positions, suns):
    to_sun, distance = suns - positions, np.linalg.norm(positions, axis=0)
    far = np.linalg.norm(to_sun, axis=0)
    a, b = np.arcsin(SUN_RADIUS_M / far), np.arcsin(earth.RADIUS_M / distance)
    c = np.clip(np.arccos(-(positions * to_sun).sum(axis=0) / (distance * far)), b - a, b + a)
    x = np.clip((c * c + a * a - b * b) / (2 * c), -a, a)
    y = np.sqrt(a * a - x * x)
    hidden = a * a * np.arccos(x / a) + b * b * np.arcsin(y / b) - c * y
    return -4.56e-6 * AREA_M2_KG * AU_M**2 * to_sun / far**3 * (1 - hidden / (math.pi * a * a))


@pytest.mark.parametrize(
    ("radius_m", "days"), [(6900e3, 0), (42164e3, 0), (42164e3, 21), (42164e3, 22.6)], ids=str
)
def test_long_steps_through_the_shadow_give_the_impulse_and_its_moment(radius_m, days):
    """The last orbit only grazes the penumbra."""
    state = circular_orbit(radius_m, 0)
    period_s, start_s = math.tau / earth.mean_motion(radius_m), days * 86400
    count = steps_over(state, period_s)
    step_s, fractions = period_s / count, (np.arange(2000) + 0.5) / 2000
    full, shaded_s = 4.56e-6 * AREA_M2_KG, 0.0
    for index in range(count):
        time_s = start_s + index * step_s
        angles = math.tau * (index + fractions) / count
        path = radius_m * np.array([np.cos(angles), np.sin(angles), 0 * angles])
        first, last = (EQUINOX.position_m(t)[:, None] for t in (time_s, time_s + step_s))
        exact = exact_acceleration(path, first + (last - first) * fractions) / full
        mean, trend, _ = EQUINOX.push(state, AREA_M2_KG, time_s, step_s) / full
        assert mean == pytest.approx(exact.mean(axis=1), abs=5e-4)
        assert trend / 3 == pytest.approx((exact * (2 * fractions - 1)).mean(axis=1), abs=1e-3)
        shaded_s += step_s * (np.linalg.norm(exact, axis=0) < 0.95).mean()
        state = Forces().step(state, 0.0, step_s)
    assert shaded_s > 100


def test_sunlight_stretches_a_geostationary_orbit_at_the_textbook_rate():
    """Outside the season of eclipses, the eccentricity grows by 1.5 a cos(declination) / v."""
    sun, state = Sun(datetime(2027, 6, 21, tzinfo=UTC)), circular_orbit(42164e3, 0)
    flown = Forces(sun=sun).propagate(state, Loads(0.0, AREA_M2_KG), 86164)
    position, velocity = flown[:3], flown[3:]
    vector = np.cross(velocity, np.cross(position, velocity)) / earth.MU_M3_S2
    vector -= position / np.linalg.norm(position)
    push = 4.56e-6 * AREA_M2_KG / 1.0163**2 * math.cos(math.radians(23.44))
    assert vector[0] == pytest.approx(-1.5 * push * 86164 / state[4], rel=2e-3)
