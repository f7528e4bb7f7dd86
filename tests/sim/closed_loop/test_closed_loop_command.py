import json
from dataclasses import replace

import numpy as np
import pytest

import pcflight
from pcflight_sim.cli import main
from pcflight_sim.closed_loop import ClosedLoop
from pcflight_sim.configurations import Configuration
from pcflight_sim.truth.frames import ric_axes


def run(capsys, *arguments):
    assert main([*arguments, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_a_healthy_cluster_is_clear_before_and_after_each_burn(capsys):
    record = run(capsys, "run", "cross", "--closed-loop", "--cycles", "2", "--check")
    assert [cycle["phase"] for cycle in record["cycles"]] == ["before-burn", "after-burn"] * 2
    assert record["total"]["verdict"] == "clear"
    flight = record["closed_loop"]
    assert flight["fault"] is flight["first_alarm_s"] is flight["standing_alarm_s"] is None
    assert flight["closest"]["gap_m"] > 30


@pytest.mark.parametrize(
    "name",
    [
        "string-of-pearls",
        pytest.param("cross", marks=pytest.mark.slow),
    ],
)
@pytest.mark.slow
def test_after_a_loss_of_control_the_risk_rises_and_the_alarm_precedes_the_contact(name, capsys):
    record = run(capsys, "run", name, "--closed-loop", "--lose-control", "B")
    flight = record["closed_loop"]
    contact, alarm_s = flight["closest"], flight["standing_alarm_s"]
    assert contact["gap_m"] < 0
    assert "B" in contact["modules"]
    assert flight["fault"]["time_s"] < alarm_s >= flight["first_alarm_s"]
    assert contact["time_s"] - alarm_s > flight["cycle_s"]

    before = [cycle for cycle in record["cycles"] if cycle["time_s"] < contact["time_s"]]
    warned = [cycle for cycle in before if cycle["time_s"] >= alarm_s]
    assert {cycle["modules"][1]["verdict"] for cycle in warned} == {"at-risk"}
    assert before[2]["cluster"]["upper"] < 1e-6
    assert before[-1]["cluster"]["pc"] > 0.5
    assert max(before[-1]["pairs"], key=lambda pair: pair["upper"])["modules"] == contact["modules"]


@pytest.mark.slow
def test_the_report_tells_of_the_fault_and_the_check_fails(capsys):
    arguments = ["string-of-pearls", "--modules", "2", "--lose-control", "A", "--check"]
    assert main(["run", *arguments]) == 1
    text = " ".join(capsys.readouterr().out.split())
    assert all(part in text for part in ("A lost control at", "a contact", "alarm had then stood"))


def test_the_core_and_the_truth_fly_a_planned_burn_alike():
    exact = Configuration.named("cross", modules=2, position_sigma_m=0.01, velocity_sigma_m_s=1e-5)
    nominal = exact.scenario(horizon_orbits=0.375)
    loop = ClosedLoop(
        replace(nominal, states=nominal.states + np.outer([0, 1], [0] * 4 + [0.02, 0]))
    )
    before, _ = loop.fly(1)
    assert loop.spent_m_s.min() > 0.005
    predicted = pcflight.history(before.scenario, "A", "B")
    first, second = loop.world.states.T
    miss = (second - first)[:3] @ ric_axes(first) - predicted.position_m[-1]
    assert miss @ np.linalg.solve(predicted.covariance_m2[-1], miss) < 16
    assert np.linalg.norm(miss) < 3


@pytest.mark.slow
def test_worse_sensors_raise_the_risk(capsys):
    cluster = ["run", "cross", "--modules", "2", "--spacing", "15", "--cycles", "2"]
    good = run(capsys, *cluster, "--closed-loop")
    poor = run(capsys, *cluster, "--fix-sigma", "30", "--range-sigma", "30")
    assert poor["closed_loop"]["sensors"]["fix_sigma_m"] == 30
    assert [r["cycles"][-1]["cluster"]["verdict"] for r in (good, poor)] == ["clear", "at-risk"]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [(["Z"], "no module is named 'Z'"), (["A", "--cycles", "1"], "give more --cycles")],
)
def test_a_fault_that_cannot_happen_is_refused(flags, cause, capsys):
    assert main(["run", "cross", "--lose-control", *flags]) == 2
    assert cause in capsys.readouterr().err
