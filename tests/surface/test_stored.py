"""Files of format version 1 go on opening whole, though the bits of results may change."""

import json
import shutil

import numpy as np
import pytest

import pcflight
from pcflight import Atmosphere, Maneuver, earth
from pcflight_sim.campaign.checkpoint import Checkpoint
from pcflight_sim.rig import wire
from pcflight_sim.rig.recording import read_recording

SIGMAS = np.array([2, 3, 1, 2e-3, 3e-3, 1e-3])
PLANNED = {
    "names": ("lead", "trail", "Süd"),
    "frame": "ric",
    "altitude_m": 400e3,
    "inclination_deg": 51.6,
    "horizon_s": 1800,
    "step_s": 20,
    "threshold": 1e-7,
    "method": "refined",
    "effort": 1,
    "verdict_only": False,
    "state_forces": ("j2", "drag"),
    "covariance_forces": ("j2",),
    "radii_m": [2.5, 2, 1],
    "drag_area_to_mass_m2_kg": [0.022, 0.02, 0.03],
}
STATES = [[0, 0, 0, 0, 0, 0], [1, -14, 2, 0.001, -0.002, 0.003], [0, 900, 0, 0, 0, 0]]


def check_planned(scenario):
    assert {key: np.asarray(getattr(scenario, key)).tolist() for key in PLANNED} == {
        key: np.asarray(value).tolist() for key, value in PLANNED.items()
    }
    expected = [np.diag(SIGMAS**2), np.diag([4, 4, 4, 4e-6, 4e-6, 4e-6]), np.zeros((6, 6))]
    expected[1][0, 4] = expected[1][4, 0] = -1e-3
    np.testing.assert_allclose(scenario.covariances, expected, rtol=1e-15)
    cross = np.diag([1, 1, 0.5, 0, 0, 0]) + 0.25 * np.diag([1, 0, 0, 0, 0], 1)
    assert list(scenario.cross_covariances) == [("lead", "trail")]
    np.testing.assert_array_equal(scenario.cross_covariances["lead", "trail"], cross)
    air = Atmosphere(2.4e-12, 410e3, 58e3, 0.1, (5000, 40000))
    burn = Maneuver("trail", 600, (0, -0.01, 0.002), (1e-4, 2e-4, 3e-4))
    (planned,) = scenario.maneuvers
    for ours, theirs in ((air, scenario.atmosphere), (burn, planned)):
        assert all(np.array_equal(getattr(theirs, key), value) for key, value in vars(ours).items())


def test_the_toml_scenario_opens_whole(stored):
    scenario = pcflight.load_scenario(stored / "scenario.toml")
    check_planned(scenario)
    assert scenario.states.tolist() == STATES


def test_the_json_scenario_opens_whole(stored):
    scenario = pcflight.load_scenario(stored / "scenario.json")
    assert (scenario.names, scenario.method) == (("A", "B"), "published")
    assert (scenario.mean_motion_rad_s, scenario.horizon_orbits) == (1.1e-3, 0.5)
    assert scenario.states.tolist() == STATES[:2]
    assert scenario.radii_m.tolist() == [2.5, 2]
    np.testing.assert_allclose(scenario.covariances.sum(axis=0), np.diag(SIGMAS**2), rtol=1e-15)


def test_the_stored_messages_open(stored):
    scenario = pcflight.load_opms([stored / "lead.opm", stored / "trail.opm"], 2)
    assert scenario.names == ("LEAD", "TRAIL")
    assert scenario.states[1] == pytest.approx(
        [300, 7e6, 0, -((earth.MU_M3_S2 / 7e6) ** 0.5), 0, 0]
    )
    assert pcflight.load_cdm(stored / "message.cdm").hbr_m == 6


def test_the_checkpoint_opens_whole_and_takes_more(stored, tmp_path):
    path = shutil.copyfile(stored / "checkpoint.jsonl", tmp_path / "checkpoint.jsonl")
    entries = dict(json.loads(line)["entry"] for line in path.read_text().splitlines()[1:])
    checkpoint = Checkpoint(path)
    checkpoint.add("later", 1)
    checkpoint.close()
    assert len(entries) == 2
    assert checkpoint.results.items() >= entries.items()
    assert path.read_bytes().startswith((stored / "checkpoint.jsonl").read_bytes())


def test_the_recording_opens_whole(stored):
    recording = read_recording(str(stored / "recording.jsonl"))
    assert (recording.target, [cycle.label for cycle in recording.cycles]) == ("host", ["1", "2"])
    for cycle, answer in zip(recording.cycles, recording.answers, strict=True):
        check_planned(cycle.scenario)
        np.testing.assert_allclose(cycle.scenario.states, STATES, atol=5 * SIGMAS.max())
        result = np.frombuffer(answer.result, wire.RESULT.dtype)[0]
        pair = np.frombuffer(answer.pairs, wire.LAYOUTS[wire.Table.PAIRS].dtype)[0]
        assert (answer.status, result["horizon_s"], result["steps"]) == (0, 1800, 90)
        # Whatever the method becomes, it must stay within the bounds that were guaranteed.
        assert 0 < pair["lower"] <= pcflight.assess(cycle.scenario).pairs[0].pc <= pair["upper"]
