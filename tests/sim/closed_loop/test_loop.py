import math
from dataclasses import replace

import numpy as np
import pytest

from pcflight import InputError, Maneuver, assess
from pcflight_sim.closed_loop import ClosedLoop, Sensors
from pcflight_sim.configurations import Configuration
from pcflight_sim.truth.forces import Forces, Loads
from pcflight_sim.truth.frames import inertial_states

PEARLS = Configuration.named("string-of-pearls", modules=2).scenario()


def off_station_m(loop):
    errors = loop.stations.errors(loop.world.states, loop.time_s, loop.working)
    return np.linalg.norm(errors[:3], axis=0).max()


@pytest.mark.slow
def test_burns_hold_a_cluster_that_drag_would_pull_apart():
    loop = ClosedLoop(Configuration.named("cross", altitude_m=300e3).scenario())
    start = loop.world.states
    list(loop.fly(8))
    assert off_station_m(loop) < 15
    loop.world.states = loop.model.forces.propagate(start, loop.model.nominal_loads(0), loop.time_s)
    assert off_station_m(loop) > 200


def test_each_burn_is_looked_at_as_a_plan_and_again_once_flown():
    loop = ClosedLoop(PEARLS)
    snapshots = list(loop.fly(2))
    assert [(snapshot.cycle, snapshot.phase) for snapshot in snapshots] == [
        (1, "before-burn"),
        (1, "after-burn"),
        (2, "before-burn"),
        (2, "after-burn"),
    ]
    assert [len(snapshot.scenario.maneuvers) for snapshot in snapshots] == [2, 0, 2, 0]
    before, after = snapshots[2:]
    burn = before.scenario.maneuvers[0]
    assert before.time_s < before.time_s + burn.time_s < after.time_s
    planned = [
        math.hypot(*snapshot.scenario.maneuvers[0].delta_v_m_s) for snapshot in snapshots[::2]
    ]
    assert loop.spent_m_s[0] == pytest.approx(sum(planned))


def test_a_short_horizon_shortens_the_cycle_so_that_no_time_goes_unassessed():
    snapshots = list(ClosedLoop(replace(PEARLS, horizon_s=300.0)).fly(2))
    assert (
        np.diff([snapshot.time_s for snapshot in snapshots]).max()
        < snapshots[0].scenario.horizon_s
        == 300
    )


def test_a_seed_repeats():
    ends = [list(ClosedLoop(PEARLS, seed).fly(1))[-1].scenario.states for seed in (1, 1, 2)]
    assert (ends[0] == ends[1]).all()
    assert (ends[0] != ends[2]).all()


@pytest.mark.slow
def test_a_lost_module_burns_no_more():
    loop = ClosedLoop(PEARLS, lost="A")
    snapshots = list(loop.fly(3))
    assert [
        [burn.module for burn in snapshot.scenario.maneuvers] for snapshot in snapshots[2::2]
    ] == [
        ["A", "B"],
        ["B"],
    ]
    assert loop.spent_m_s[0] == pytest.approx(
        math.hypot(*snapshots[0].scenario.maneuvers[0].delta_v_m_s)
    )


def inertial(first=1.0, second=1.0):
    """The pearls, with their speeds multiplied."""
    states = inertial_states(PEARLS)[0].T
    states[:, 3:] *= [[first], [second]]
    return replace(PEARLS, frame="inertial", altitude_m=None, states=states)


def test_an_inertial_scenario_flies_with_its_own_forces():
    loop = ClosedLoop(replace(inertial(), state_forces=["j2"]))
    *_, snapshot = loop.fly(1)
    assert snapshot.scenario.state_forces == ("j2",)
    assert off_station_m(loop) < 10


@pytest.mark.parametrize(
    ("scenario", "lost", "cause"),
    [
        (PEARLS, "Z", "no module is named 'Z'"),
        (replace(PEARLS, horizon_s=60), None, "at least 0.05 orbits"),
        (replace(PEARLS, motion="cw"), None, "flies real orbits"),
        (inertial(1.02, 1.02), None, "near-circular"),
        (inertial(1, 1.008), None, "from the cluster's centre"),
        (replace(PEARLS, maneuvers=[Maneuver("A", 1, (0, 1, 0))]), None, "plans its own burns"),
        (Configuration.named("cross", modules=65).scenario(), None, "takes 64"),
    ],
)
def test_what_cannot_be_flown_is_refused(scenario, lost, cause):
    with pytest.raises(InputError, match=cause):
        ClosedLoop(scenario, lost=lost)


@pytest.mark.parametrize("sigma", [0, -1, math.nan])
def test_a_sensor_needs_a_positive_sigma(sigma):
    with pytest.raises(InputError, match="range_sigma_m"):
        Sensors(range_sigma_m=sigma)


@pytest.mark.parametrize(
    ("modules", "cycles"), [(4, 1), pytest.param(10, 3, marks=pytest.mark.slow)], ids=str
)
@pytest.mark.parametrize("sensors", [(2, 5, 0.2), (1e3, 1e3, 1e-3), (1e-3, 1e3, 1e3)], ids=str)
def test_the_joint_filters_covariance_is_never_refused(modules, cycles, sensors):
    """A large shared bias with fine ranges makes it as near to singular as the options allow."""
    sigmas = dict(zip(("fix_sigma_m", "bias_sigma_m", "range_sigma_m"), sensors, strict=True))
    nominal = Configuration.named("cross", modules=modules).scenario(method="published")
    snapshots = ClosedLoop(nominal, sensors=Sensors(**sigmas)).fly(cycles)
    assert [assess(each.scenario).cluster.status for each in snapshots] == ["ok"] * 2 * cycles


def test_pearls_on_their_circle_are_on_station_however_long_the_string():
    """In straight axes the outer ones would seem 16 m low, and be driven round an ellipse."""
    nominal = Configuration.named("string-of-pearls", spacing_m=10e3).scenario()
    loop, states = ClosedLoop(nominal), inertial_states(nominal)[0]
    later = Forces().propagate(states, Loads(), 2000)
    assert loop.stations.errors(later, 2000, loop.working) == pytest.approx(0, abs=1e-3)


def test_the_sun_moves_on_for_the_world_and_for_the_filter():
    pair = Configuration.named("string-of-pearls", modules=2, altitude_m=35786e3)
    loop = ClosedLoop(pair.scenario(state_forces=["radiation"], epoch="2027-03-20"))
    starts, loads = (loop.world.states, loop.filter.states), loop.model.nominal_loads(0)
    for _ in range(2):
        loop.world.advance(86400)
        loop.filter.predict(86400)
    for start, end in zip(starts, (loop.world.states, loop.filter.states), strict=True):
        assert end == pytest.approx(loop.model.forces.propagate(start, loads, 2 * 86400), abs=0.1)
