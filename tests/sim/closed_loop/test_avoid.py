"""`--avoid`: the pilot with the core's planner, and what a run reports of it."""

import math
from dataclasses import replace

import numpy as np
import pytest

import pcflight
from pcflight import Avoidance
from pcflight_sim.closed_loop import ClosedLoop, Sensors
from pcflight_sim.closed_loop.pilot import AvoidingPilot
from pcflight_sim.configurations import NAMES, Configuration

# So close that the first, coarse estimates are at risk.
TIGHT = "run string-of-pearls --modules 2 --spacing 100 --cycles 2 --avoid"
PAIR = Configuration.named("string-of-pearls", modules=2, spacing_m=100).scenario()
MODULE = """
[[modules]]
name = "{}"
position_m = [0, {}, 0]
velocity_m_s = [0, 0, 0]
radius_m = 1
position_sigma_m = [3, 3, 3]
velocity_sigma_m_s = [3e-3, 3e-3, 3e-3]
"""
FILE = f"[orbit]\naltitude_m = 550e3{MODULE.format('A', 0)}{MODULE.format('B', 100)}[avoidance]\n"


@pytest.fixture
def with_settings(tmp_path):
    def write(settings):
        (tmp_path / "pair.toml").write_text(FILE + settings)
        return tmp_path / "pair.toml"

    return write


def in_doubt(nominal=PAIR):
    """A loop at the start of its second cycle, with sensors too poor to clear it."""
    loop = ClosedLoop(nominal, sensors=Sensors(fix_sigma_m=30, range_sigma_m=30))
    list(loop.fly(1))
    loop.spent_m_s[:] = 0
    return loop


def first_request(loop):
    pilot = AvoidingPilot(loop)
    return pilot, pilot.request(pcflight.assess(loop.look().scenario))


def plans(record):
    return [cycle["plan"] for cycle in record["cycles"] if "plan" in cycle]


def test_the_request_has_the_loops_execution_error_and_leaves_time_to_plan():
    loop = in_doubt()
    assert first_request(loop)[1].avoidance == Avoidance(
        modules=("A", "B"),
        earliest_s=loop.fix_interval_s,
        latest_s=loop.cycle_s,
        execution_sigma_fraction=0.02,
        execution_sigma_m_s=1e-4,
    )


def test_the_scenarios_settings_come_first_but_no_burn_precedes_its_plan():
    given = Avoidance(
        modules=["B"],
        earliest_s=0,
        latest_s=900,
        hold_s=0,
        in_track_only=True,
        execution_sigma_fraction=0,
        execution_sigma_m_s=1e-3,
    )
    loop = in_doubt(replace(PAIR, avoidance=given))
    assert first_request(loop)[1].avoidance == replace(given, earliest_s=loop.fix_interval_s)


def test_the_first_alarm_waits_for_the_second_assessment_only_if_its_risk_is_distant():
    pilot, request = first_request(ClosedLoop(PAIR))
    assert (request, pilot.waited) == (None, True)
    close = Configuration.named("string-of-pearls", modules=2, spacing_m=10).scenario()
    pilot, request = first_request(ClosedLoop(close))
    assert (request is None, pilot.waited) == (False, False)


def test_only_working_modules_may_burn():
    loop = in_doubt()
    loop.working[0] = False
    assert first_request(loop)[1].avoidance.modules == ("B",)


def test_no_plan_is_asked_for_if_no_working_module_may_burn():
    loop = in_doubt(replace(PAIR, avoidance=Avoidance(modules=["A"])))
    loop.working[0] = False
    pilot, request = first_request(loop)
    assert (request, pilot.unanswered) == (None, 1)


def test_what_the_plan_cleared_is_what_is_flown_until_its_hold_ends():
    loop = in_doubt()
    pilot, request = first_request(loop)
    plan = pcflight.avoid(request)
    pilot.fly(plan)
    assert plan.status == "planned"
    assert len(loop.look().scenario.maneuvers) == len(plan.maneuvers)
    while loop.time_s + loop.fix_interval_s < loop.cycle_s + plan.horizon_s:
        loop.advance()
    assert not loop.spent_m_s.any()
    assert [(burn.time_s, burn.delta_v_m_s) for burn in loop.schedule.fired] == [
        (pytest.approx(loop.cycle_s + burn.time_s), burn.delta_v_m_s) for burn in plan.maneuvers
    ]
    list(loop.fly(1))
    assert loop.spent_m_s.all()


def test_a_station_keeping_burn_that_causes_the_risk_is_skipped():
    exact = Configuration.named(
        "string-of-pearls", modules=2, position_sigma_m=0.1, velocity_sigma_m_s=1e-4
    )
    loop = ClosedLoop(exact.scenario())
    list(loop.fly(1))
    loop.spent_m_s[:] = 0
    # Over one orbit, this closes the 400 m between the two.
    loop._impulses_ric = np.array([[0, 0], [-0.0116, 0.0116], [0, 0]])
    pilot, request = first_request(loop)
    plan = pcflight.avoid(request)
    pilot.fly(plan)
    assert plan.status == "not-needed"
    assert pcflight.assess(loop.look().scenario).cluster.verdict == "clear"
    loop.advance()
    assert (loop.spent_m_s.any(), loop.schedule.fired) == (False, [])


@pytest.mark.parametrize(("pc_counted", "keeps_station"), [(1.0, True), (2e-6, False)])
def test_an_attempt_is_not_flown_and_station_keeping_stops_only_if_that_helps(
    pc_counted, keeps_station
):
    loop = in_doubt()
    pilot, request = first_request(loop)
    plan = pcflight.avoid(request)
    before = replace(plan.before, pc_counted=pc_counted)
    pilot.fly(replace(plan, status="no-plan", before=before, best_attempt=plan.maneuvers))
    list(loop.fly(1))
    assert (loop.spent_m_s.all(), loop.schedule.fired) == (keeps_station, [])


def test_the_report_gives_each_plan_and_the_fuel(sim, sim_json):
    record = sim_json(TIGHT)
    plan, flown = record["cycles"][1]["plan"], record["closed_loop"]["avoidance"]
    assert plan["status"] == "planned"
    assert plan["before"]["pc_counted"] > 1e-6 >= plan["after"]["pc_counted"]
    assert flown["maneuvers"][0]["delta_v_m_s"] == plan["maneuvers"][0]["delta_v_m_s"]
    total_m_s = sum(math.hypot(*burn["delta_v_m_s"]) for burn in flown["maneuvers"])
    assert sum(flown["delta_v_m_s"].values()) == pytest.approx(total_m_s)
    keeping = sim_json("run string-of-pearls --modules 2 --spacing 100 --cycles 1 --closed-loop")
    assert record["closed_loop"]["delta_v_m_s"] == keeping["closed_loop"]["delta_v_m_s"]
    assert all("closest" in cycle for cycle in record["cycles"])
    text = " ".join(sim(TIGHT)[1].split())
    assert f"Avoidance took {total_m_s * 1e3:.1f} mm/s" in text
    assert "1 after planned" in text


def test_a_no_plan_is_reported_with_its_cause(sim, sim_json, with_settings):
    line = ("run --avoid --cycles 1", with_settings("max_delta_v_m_s = 1e-5"))
    record = sim_json(*line)
    assert (plans(record)[0]["status"], plans(record)[0]["cause"]) == ("no-plan", "limit")
    assert record["closed_loop"]["avoidance"]["maneuvers"] == []
    assert "No plan in cycle 1 after: the search found no burn" in sim(*line)[1]


def test_without_an_alarm_the_flight_is_the_same_as_without_the_flag(sim_json):
    plain, avoiding = (
        sim_json("run cross --cycles 2", flag) for flag in ("--closed-loop", "--avoid")
    )
    assert avoiding["closed_loop"].pop("avoidance")["maneuvers"] == []
    assert avoiding == plain


@pytest.mark.parametrize(
    ("settings", "flags", "cause"),
    [
        ("latest_s = 60", "", "latest_s: is 60, but a plan takes until the next fix"),
        ("earliest_s = 1e5", "", "the horizon and the hold end"),
        ("", "--threshold 0", "--avoid: target: is needed"),
    ],
)
def test_settings_that_cannot_be_flown_are_refused(sim, with_settings, settings, flags, cause):
    status, _, err = sim(f"run --avoid {flags}", with_settings(settings))
    assert (status, cause in err) == (2, True)


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(("lost", "seed"), [("B", 0), ("B", 1), ("D", 2)])
def test_the_working_modules_dodge_one_that_would_hit_them(sim_json, name, lost, seed):
    line = f"run {name} --lose-control {lost} --seed {seed}"
    plain, avoiding = (sim_json(line, *more)["closed_loop"] for more in ([], ["--avoid"]))
    assert plain["closest"]["gap_m"] < 0 < avoiding["closest"]["gap_m"]
    assert avoiding["fault"] == plain["fault"]
    assert avoiding["avoidance"]["delta_v_m_s"][lost] == 0


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("seed", [0, 2])
def test_a_healthy_cluster_fires_no_avoidance_burn(sim_json, name, seed):
    record = sim_json(f"run {name} --avoid --seed {seed}")
    assert record["closed_loop"]["avoidance"]["maneuvers"] == []
