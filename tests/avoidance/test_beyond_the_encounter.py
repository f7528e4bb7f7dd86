"""A dodge must not cause a contact at another time: with a neighbour, or with a slow threat."""

from dataclasses import replace

import numpy as np
import pytest

from pcflight import Conjunction, Scenario, SpaceObject, Threat, assess, avoid, earth
from pcflight.kernels import cw_propagate

ALTITUDE_M = 550e3
RADIUS_M = earth.RADIUS_M + ALTITUDE_M
RATE = earth.mean_motion(RADIUS_M)
PERIOD_S = 2 * np.pi / RATE
STATE = np.array([RADIUS_M, 0, 0, 0, RATE * RADIUS_M, 0])
COVARIANCE = np.diag([0.5, 2, 0.5, 2e-4, 2e-4, 2e-4]) ** 2


@pytest.mark.parametrize("orbits, lead_orbits", [(10, None), (4.4, 2.5), (3.45, 1.5)])
def test_neighbours_stay_clear_until_a_distant_threat_has_passed(orbits, lead_orbits):
    string = [[0, place_m, 0, 0, 0, 0] for place_m in (0, 300, -300)]
    navigation = np.diag([0.1, 0.1, 0.1, 1e-5, 1e-5, 1e-5]) ** 2
    cluster = Scenario(string, navigation, 2.5, names=list("ABC"), altitude_m=ALTITUDE_M)
    debris = SpaceObject(STATE[[0, 1, 2, 3, 5, 4]], 400 * COVARIANCE)
    threat = Threat(Conjunction(SpaceObject(STATE, COVARIANCE), debris, 10), orbits * PERIOD_S, "A")
    plan = avoid(cluster, [threat], lead_orbits=lead_orbits)
    assert (plan.status, plan.after.verdict) == ("planned", "clear")
    assert plan.horizon_s == pytest.approx((orbits + 1) * PERIOD_S)
    assert assess(replace(plan.flown, horizon_s=threat.time_s)).cluster.verdict == "clear"


def slow_pass(velocity_m_s):
    other = STATE + np.array([0.5, -1, 0.5, *velocity_m_s])
    return Conjunction(SpaceObject(STATE, COVARIANCE), SpaceObject(other, COVARIANCE), 10)


def least_distance_m(plan):
    """Of the estimates under CW motion, from the burn to an orbit past closest approach."""
    given, (burn,) = plan.threats[0].conjunction, plan.maneuvers
    relative = given.second.state - given.first.state
    relative[3:] -= np.cross([0, 0, RATE], relative[:3])
    state = cw_propagate(relative, COVARIANCE, RATE, burn.time_s)[0]
    state[3:] -= burn.delta_v_m_s
    spans_s = np.arange(0, PERIOD_S - burn.time_s, 20.0)
    return min(np.linalg.norm(cw_propagate(state, COVARIANCE, RATE, t)[0][:3]) for t in spans_s)


@pytest.mark.parametrize(
    "velocity_m_s", [(-0.2, 0.0027, -0.22), (-0.035, 0.0027, -0.093), (0.016, -0.0038, 0.02)]
)
def test_a_slow_threat_stays_away_at_its_other_approaches(velocity_m_s):
    plan = avoid(slow_pass(velocity_m_s))
    assert (plan.status, plan.after.verdict) == ("planned", "clear")
    assert least_distance_m(plan) > 15


def test_a_slow_threat_that_touches_at_the_burn_is_not_called_clear():
    """On a closed relative path, the objects were together an orbit before too."""
    plan = avoid(slow_pass((0.05, -0.5 * RATE, 0.05)), lead_orbits=1)
    assert least_distance_m(plan) < 10
    assert (plan.status, plan.threats[0].after.verdict) == ("planned", "clear")
    assert plan.after.verdict == "unknown"
    assert any("the objects stay close" in text for text in plan.warnings)
