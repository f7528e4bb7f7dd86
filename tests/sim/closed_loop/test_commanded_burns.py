"""How the loop flies burns that it is given, whoever planned them."""

import math
from dataclasses import replace

import numpy as np
import pytest

import pcflight
from pcflight import Maneuver
from pcflight_sim.closed_loop import ClosedLoop, Sensors
from pcflight_sim.configurations import Configuration
from pcflight_sim.truth.frames import ric_axes

PEARLS = Configuration.named("string-of-pearls", modules=3).scenario()
DODGE = Maneuver("B", 500.0, (0.0, 0.01, 0.0), (2e-4,) * 3)


def burning(outlook):
    return "".join(burn.module for burn in outlook.scenario.maneuvers)


@pytest.mark.parametrize("fixes", [1, 1.5, 2, 2.000001, 9.37])
def test_a_burn_is_fired_at_its_time_and_the_filter_learns_of_it(fixes):
    exact = Configuration.named("cross", modules=2, position_sigma_m=1e-4, velocity_sigma_m_s=1e-7)
    nominal = exact.scenario(horizon_orbits=0.375, state_forces=["j2"])
    loop = ClosedLoop(nominal, sensors=Sensors(fix_sigma_m=100, range_sigma_m=100))
    loop.skip_keeping("AB")
    loop.command([Maneuver("B", fixes * loop.fix_interval_s, (0.1, -0.05, 0.07))], "AB", 3000)
    predicted_m = pcflight.history(loop.look().scenario, "A", "B").position_m[-1]
    list(loop.fly(1))
    # A burn that came a second late would be 0.1 m off.
    for first, second in (loop.world.states.T, loop.filter.states.T):
        assert (second - first)[:3] @ ric_axes(first) == pytest.approx(predicted_m, abs=0.02)


def test_the_truth_and_the_filter_both_take_the_execution_error():
    loops = [ClosedLoop(PEARLS, sensors=Sensors(1e3, 1e3, 1e3, 1e3)) for _ in range(2)]
    for loop, sigma in zip(loops, (0, 1), strict=True):
        loop.command([replace(DODGE, time_s=200.0, sigma_m_s=(sigma,) * 3)], "", 0)
        loop.advance()
    assert 0.1 < math.dist(*(loop.world.states[3:, 1] for loop in loops)) < 5
    added = np.subtract(*(np.trace(loop.filter.blocks()[1, 1, 3:, 3:]) for loop in loops[::-1]))
    assert added == pytest.approx(3, rel=0.05)


def test_every_outlook_carries_a_burn_until_it_is_fired():
    loop = ClosedLoop(PEARLS)
    burn = replace(DODGE, time_s=loop.cycle_s + 60)
    loop.command([burn], "", 0)
    carried = [
        [s.time_s + m.time_s for m in s.scenario.maneuvers if m.delta_v_m_s == burn.delta_v_m_s]
        for s in loop.fly(2)
    ]
    assert carried == [[pytest.approx(burn.time_s)]] * 3 + [[]]
    assert [each.time_s for each in loop.schedule.fired] == [pytest.approx(burn.time_s)]


def test_a_skipped_burn_is_neither_assessed_nor_fired_nor_paid_for():
    loop = ClosedLoop(PEARLS)
    assert (burning(loop.look()), burning(loop.look(without_keeping="A"))) == ("ABC", "BC")
    loop.skip_keeping("A")
    assert burning(loop.look()) == "BC"
    list(loop.fly(1))
    assert (loop.spent_m_s > 0).tolist() == [False, True, True]
    assert burning(loop.look()) == "ABC"


def test_modules_coast_for_the_span_while_the_others_keep_their_stations():
    loop = ClosedLoop(PEARLS)
    loop.skip_keeping("B")
    loop.command([], "B", 2.5 * loop.cycle_s)
    assert [burning(snapshot) for snapshot in loop.fly(4)][::2] == ["AC", "AC", "AC", "ABC"]


@pytest.mark.slow
def test_a_module_that_loses_control_does_not_fire_its_avoidance_burn():
    loop = ClosedLoop(PEARLS, lost="B")
    loop.command([replace(DODGE, time_s=loop.cycle_s + 1000)], "", 0)
    assert "B" not in burning(list(loop.fly(2))[-1])
    assert loop.schedule.fired == []


@pytest.mark.slow
@pytest.mark.parametrize("coasting", ["B", "ABC"])
def test_after_a_coast_the_cluster_regains_its_shape_with_small_burns(coasting):
    def off_station_m():
        return np.abs(loop.stations.errors(loop.world.states, loop.time_s, loop.working)[:3]).max()

    loop = ClosedLoop(PEARLS)
    list(loop.fly(4))
    loop.skip_keeping(coasting)
    loop.command([DODGE], coasting, 5.3 * loop.cycle_s)
    list(loop.fly(6))
    assert off_station_m() > 200
    burns = [burn for snapshot in loop.fly(30) for burn in snapshot.scenario.maneuvers]
    assert off_station_m() < 10
    assert max(math.hypot(*burn.delta_v_m_s) for burn in burns) < 0.03
