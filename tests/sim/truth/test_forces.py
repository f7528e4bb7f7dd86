import math

import numpy as np
import pytest

from pcflight import Atmosphere, InputError, earth
from pcflight_sim.truth.forces import Forces, Loads, eccentricity
from pcflight_sim.truth.frames import after_impulses, circular_orbit, ric_to_inertial_matrix

RADIUS_M = earth.RADIUS_M + 300e3
RATE = earth.mean_motion(RADIUS_M)
PERIOD_S = math.tau / RATE
AIR = Atmosphere(2.4e-11, 300e3, 53.6e3)


def axis(state):
    return 1 / (2 / np.linalg.norm(state[:3]) - state[3:] @ state[3:] / earth.MU_M3_S2)


@pytest.mark.parametrize("speed_up", [1.0, 1.1, 1.3])
def test_a_point_mass_orbit_closes_after_keplers_period(speed_up):
    state = circular_orbit(RADIUS_M, 120) * np.repeat([1, speed_up], 3)
    flown = Forces().propagate(state, Loads(), math.tau / earth.mean_motion(axis(state)))
    assert np.linalg.norm(flown[:3] - state[:3]) < 0.02
    assert eccentricity(flown) == pytest.approx(speed_up**2 - 1, abs=1e-6)


def test_j2_turns_the_node_at_the_textbook_rate():
    flown = Forces(j2=True).propagate(circular_orbit(RADIUS_M, 51.6), Loads(), 10 * PERIOD_S)
    normal = np.cross(flown[:3], flown[3:])
    per_orbit = -3 * math.pi * earth.J2 * (earth.RADIUS_M / RADIUS_M) ** 2
    expected = 10 * per_orbit * math.cos(math.radians(51.6))
    assert math.atan2(normal[0], -normal[1]) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(("inclination_deg", "wind"), [(0, -1), (180, 1)])
def test_drag_lowers_the_orbit_by_the_textbook_amount_in_air_that_turns(inclination_deg, wind):
    flown = Forces(atmosphere=AIR).propagate(
        circular_orbit(RADIUS_M, inclination_deg), Loads(0.02), PERIOD_S
    )
    loss = math.tau * 0.02 * 2.4e-11 * RADIUS_M**2 * (1 + wind * earth.SPIN_RAD_S / RATE) ** 2
    assert RADIUS_M - axis(flown) == pytest.approx(loss, rel=3e-3)


@pytest.mark.parametrize("drag", [0.02, 1e3, 1e9])
def test_a_fall_to_the_ground_is_refused_by_name(drag):
    with pytest.raises(InputError) as error:
        Forces(atmosphere=AIR).propagate(
            circular_orbit(RADIUS_M, 0) * np.repeat([1, 0.9], 3), Loads(drag), PERIOD_S
        )
    assert error.value.status == "orbit_decayed"


def test_a_module_at_rest_in_track_stays_there():
    reference = circular_orbit(RADIUS_M, 70)
    states = np.column_stack(
        [reference, reference + ric_to_inertial_matrix(reference) @ [0, 100, 0, 0, 0, 0]]
    )
    flown = Forces().propagate(states, Loads(), 0.3 * PERIOD_S)
    relative = np.linalg.solve(ric_to_inertial_matrix(flown[:, 0]), flown[:, 1] - flown[:, 0])
    assert relative[:3] == pytest.approx([0, 100, 0], abs=0.02)
    assert relative[3:] == pytest.approx([0, 0, 0], abs=3e-5)


def test_a_burn_follows_the_modules_own_axes():
    state = np.array([0, RADIUS_M, 0, 0, 0, 7700])
    assert after_impulses(state, np.array([1.0, 2, 3])) - state == pytest.approx([0, 0, 0, 3, 1, 2])


def test_the_derivatives_predict_a_nearby_flight():
    forces, states = Forces(True, AIR), circular_orbit(RADIUS_M, 51.6)[:, None]
    change = np.array([3, -2, 5, 2e-3, 1e-3, -4e-3, 1e-4, 0])
    flown, slopes = forces.propagate_with_partials(states, Loads(0.02), PERIOD_S)
    nearby = forces.propagate(states + change[:6, None], Loads(0.02 + change[6]), PERIOD_S)
    assert slopes[0] @ change == pytest.approx((nearby - flown)[:, 0], rel=1e-3)
