from dataclasses import replace

import numpy as np
import pytest

from pcflight import InputError, Maneuver, Scenario, assess
from pcflight.plans import assess_failures

COASTING = Scenario(
    [[0, 0, 0, 0, 0, 0], [0, 300, 0, 0, 0, 0]],
    np.diag([12.5] * 3 + [12.5e-6] * 3),
    2.5,
    altitude_m=550e3,
)
AWAY = Maneuver("B", 60, (0, -0.05, 0))


def test_a_failed_burn_leaves_the_risk_that_it_was_to_remove():
    plan = replace(COASTING, maneuvers=[AWAY])
    (failure,) = assess_failures(plan)
    assert (assess(plan).cluster.verdict, failure.verdict) == ("clear", "at-risk")
    # A burn past the horizon is not flown, but puts the modules on integrated orbits.
    assert failure.assessment == assess(replace(COASTING, maneuvers=[replace(AWAY, time_s=1e5)]))


def test_a_failed_burn_adds_no_execution_error():
    exact, rough = (replace(AWAY, sigma_m_s=(sigma,) * 3) for sigma in (0, 0.1))
    (one,), (other,) = (assess_failures(replace(COASTING, maneuvers=[b])) for b in (exact, rough))
    assert one.assessment == other.assessment


def test_burns_fail_in_order_of_time_and_those_past_the_limit_are_unknown():
    trim = Maneuver("A", 900, (0, 0, 1e-3))
    plan = replace(COASTING, maneuvers=[trim, replace(trim, time_s=1e5), AWAY])
    first, second = assess_failures(plan, limit=1)
    assert (first.index, second.index, second.verdict) == (2, 0, "unknown")
    only_trim = assess(replace(COASTING, maneuvers=[trim])).cluster.upper
    assert first.assessment.cluster.upper == pytest.approx(only_trim, rel=1e-6, abs=0)


def test_a_failed_burn_is_not_cleared_by_falling_back_to_cw_motion():
    """From 3 km the orbit's curve adds 25 m of drift, which closes what CW motion leaves."""
    states = [[0, 0, 0, 0, 0, 0], [0, 3000, 0, 0, 0.181, 0]]
    coasting = Scenario(states, np.diag([1e-3] * 3 + [1e-10] * 3), 2.5, altitude_m=300e3)
    (failure,) = assess_failures(replace(coasting, maneuvers=[Maneuver("B", 60, (0, -0.181, 0))]))
    linear = assess(replace(coasting, motion="cw"))
    assert (linear.cluster.verdict, failure.verdict) == ("clear", "at-risk")


def test_a_burn_at_the_horizon_is_not_flown_and_so_cannot_fail():
    assert assess_failures(replace(COASTING, horizon_s=60, maneuvers=[AWAY])) == []


def test_wrong_arguments_are_named():
    with pytest.raises(InputError, match="scenario: is a str"):
        assess_failures("plan.toml")
    with pytest.raises(InputError, match="limit: is None"):
        assess_failures(COASTING, limit=None)
