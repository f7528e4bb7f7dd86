"""The planner on drawn clusters with drawn limits, and on missions of every kind of motion."""

from dataclasses import replace

import numpy as np
import pytest
from missions import missions

from pcflight import (
    Avoidance,
    Conjunction,
    Maneuver,
    Scenario,
    SpaceObject,
    Threat,
    assess,
    assess_conjunction,
    avoid,
    earth,
)
from pcflight.kernels import cw_propagate

ALTITUDE_M = 500e3
RADIUS_M = earth.RADIUS_M + ALTITUDE_M
RATE = earth.mean_motion(RADIUS_M)
PERIOD_S = 2 * np.pi / RATE


def aim_at(states, module, other, time_s):
    def position(state):
        return cw_propagate(state, np.zeros((6, 6)), RATE, time_s)[0][:3]

    by_velocity = np.column_stack([position(unit) for unit in np.eye(6)[3:]])
    states[module, 3:] += np.linalg.solve(by_velocity, position(states[other] - states[module]))


def draw_settings(random, names):
    least, time_s = 10 ** random.uniform(-3, -1.3), random.uniform(0, 600)
    options = [
        {"in_track_only": True},
        {"min_delta_v_m_s": least},
        {"max_delta_v_m_s": max(10 ** random.uniform(-2.3, -0.5), least)},
        {"hold_s": 0},
        {"modules": names[1:]},
        {"earliest_s": time_s, "latest_s": time_s},
    ]
    return {key: value for one in options if random.random() < 0.3 for key, value in one.items()}


def draw_threat(random, names, covariance):
    """A fast pass, with whole covariances."""
    speed, angle = RATE * RADIUS_M, random.uniform(0.3, 2.8)
    cos, sin = np.cos(angle), np.sin(angle)
    axes = np.kron(np.eye(2), [[1, 0, 0], [0, cos, -sin], [0, sin, cos]])
    debris = SpaceObject(
        [RADIUS_M + random.normal(0, 30), 0, 0, 0, speed * cos, speed * sin],
        axes @ np.diag([20, 200, 20, 0.2, 0.02, 0.02]) ** 2 @ axes.T,
    )
    conjunction = Conjunction(SpaceObject([RADIUS_M, 0, 0, 0, speed, 0], covariance), debris, 8)
    return Threat(conjunction, random.uniform(0.4, 2.5) * PERIOD_S, str(random.choice(names)))


def draw(seed):
    """Two to six modules on closed paths, some then put on course for others."""
    random = np.random.default_rng(seed)
    names, size_m = list("ABCDEF"[: random.integers(2, 7)]), 10 ** random.uniform(1.7, 2.8)
    states = random.normal(0, size_m, (len(names), 6)) * [1, 1, 1, RATE / 2, 0, RATE]
    states[:, 4] = -2 * RATE * states[:, 0]
    for _ in range(random.integers(1, 4)):
        other, module = sorted(random.choice(len(names), 2, replace=False))
        aim_at(states, module, other, random.uniform(0.57, 0.93) * PERIOD_S)
    covariance = np.diag(10 ** random.uniform(-1.3, 0.2) * np.repeat([1, RATE / 2], 3)) ** 2
    planned = Maneuver("A", random.uniform(0, PERIOD_S), random.normal(0, 2e-3, 3), [1e-4] * 3)
    scenario = Scenario(
        states,
        covariance,
        random.uniform(1, 4),
        names=names,
        altitude_m=ALTITUDE_M,
        inclination_deg=0,
        state_forces=["j2"] * (random.random() < 0.3),
        maneuvers=[planned] * (random.random() < 0.3),
        avoidance=Avoidance(**draw_settings(random, names)),
    )
    return scenario, [draw_threat(random, names, covariance) for _ in range(random.integers(3))]


def check_plan(plan, scenario):
    settings = plan.settings
    sizes = [np.linalg.norm(burn.delta_v_m_s) for burn in plan.maneuvers]
    assert settings.min_delta_v_m_s <= min(sizes) <= sum(sizes) <= settings.max_delta_v_m_s
    for burn, size in zip(plan.maneuvers, sizes, strict=True):
        assert burn.module in (settings.modules or scenario.names)
        assert settings.earliest_s <= burn.time_s <= settings.latest_s
        assert burn.sigma_m_s == pytest.approx([0.02 * size] * 3, rel=1e-9)
        assert not settings.in_track_only or burn.delta_v_m_s[0] == burn.delta_v_m_s[2] == 0
    held = replace(plan.flown, horizon_s=plan.horizon_s, horizon_orbits=None, threshold=1e-6)
    assert assess(held).cluster.verdict == "clear"
    assert all(assess_conjunction(threat.flown).verdict == "clear" for threat in plan.threats)
    assert plan.before.verdict == plan.if_failed.verdict == "at-risk"


def test_a_drawn_plan_keeps_its_limits_and_is_clear_when_assessed_apart():
    counts = []
    for seed in range(60):
        scenario, threats = draw(seed)
        plan = avoid(scenario, threats)
        if plan.status == "planned":
            check_plan(plan, scenario)
        elif plan.status == "no-plan":
            limited = scenario.avoidance.max_delta_v_m_s is not None
            assert plan.cause == "no-module" or (plan.cause == "limit" and limited), seed
            assert plan.after.verdict == "at-risk"
        counts.append(len(plan.maneuvers))
    assert counts.count(1) > 10
    assert max(counts) >= 3


@pytest.mark.slow
@pytest.mark.parametrize("file", ["orbit_pairs", "force_pairs", "curved_pairs"])
def test_pairs_with_every_force_and_model_of_motion_get_their_burn(file):
    planned = 0
    for _, scenario in missions(file):
        plan = avoid(scenario, target=1e-6)
        assert plan.status != "no-plan"
        if plan.maneuvers:
            check_plan(plan, scenario)
            planned += 1
    assert planned >= 10
