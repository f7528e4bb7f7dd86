"""What a Python user passes, gets back, and is told about a mistake."""

import pickle
import sys
import threading
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest
from clusters import NAVIGATION, in_line, random_cluster

import pcflight
from pcflight import InputError, Scenario, kernels, reference

STATES = [[0, 0, 0, 0, 0, 0], [0, 300, 0, 0, 0, 0]]
GOOD = {"states": STATES, "covariances": NAVIGATION, "radii_m": 2, "altitude_m": 550e3}


def test_lists_and_arrays_of_any_layout_give_the_same_result():
    layouts = [
        {"covariances": 2 * [NAVIGATION.tolist()], "radii_m": (2, 2)},
        {"states": np.asfortranarray(STATES, np.float32)},
        {"states": np.repeat(STATES, 2, axis=1).astype(">f8")[:, ::2]},
        {"covariances": np.broadcast_to(NAVIGATION, (2, 6, 6)), "radii_m": np.int8(2)},
    ]
    expected = pcflight.assess(Scenario(**GOOD))
    for changes in layouts:
        assert pcflight.assess(Scenario(**GOOD | changes)) == expected


def test_scenario_keeps_its_own_copy():
    states = np.array(STATES, float)
    scenario = Scenario(**GOOD | {"states": states})
    states[1, 1] = 0
    assert scenario.states[1, 1] == 300
    with pytest.raises(ValueError, match="read-only"):
        scenario.states[1, 1] = 0


def test_results_are_frozen_and_survive_pickling():
    scenario = in_line(0, 300, 700)
    result = pcflight.assess(pickle.loads(pickle.dumps(scenario)))
    assert pickle.loads(pickle.dumps(result)) == result == pcflight.assess(scenario)
    assert [pair.modules for pair in result.pairs[::-1]] == [("B", "C"), ("A", "C"), ("A", "B")]
    assert repr(result).startswith("Assessment(verdict='at-risk', pc_hybrid=")
    with pytest.raises(FrozenInstanceError):
        result.cluster.verdict = "clear"


def test_history_is_of_the_second_module_from_the_first():
    scenario = in_line(0, 300)
    forward, backward = (pcflight.history(scenario, *pair) for pair in ("AB", "BA"))
    assert (forward.position_m[0, 1], backward.position_m[0, 1]) == (300, -300)
    (pair,) = pcflight.assess(scenario).pairs
    assert forward.mahalanobis_distance.min() == pair.mahalanobis_distance
    assert forward.pc_instantaneous.max() == pair.pc_instantaneous


def test_batch_gives_what_single_calls_give():
    rng = np.random.default_rng(9)
    scenarios = [random_cluster(rng) for _ in range(20)]
    scenarios += [in_line(0, np.nan), in_line(0, 300, method="refined")]
    assert pcflight.assess_batch(iter(scenarios)) == list(map(pcflight.assess, scenarios))
    assert pcflight.assess_batch([]) == []


def test_batch_lets_other_threads_run():
    """With no forced switches, this thread can only wake while the worker has let go of the GIL."""
    scenarios, results = [in_line(*range(0, 3000, 300), horizon_orbits=2000)], []
    pcflight.assess_batch([in_line(0, 300)])
    worker = threading.Thread(target=lambda: results.extend(pcflight.assess_batch(scenarios)))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        worker.start()
        ran_meanwhile = not results
        worker.join()
    finally:
        sys.setswitchinterval(interval)
    assert ran_meanwhile
    assert results[0].steps == 720_000


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"states": STATES[:1]}, "states: has 1 modules"),
        ({"states": np.zeros((1025, 6))}, "states: has 1025 modules"),
        ({"states": np.zeros((2, 3))}, r"states: has shape \(2, 3\)"),
        ({"states": [[0] * 6, [0] * 5]}, "states: must be numbers"),
        ({"states": np.ones((2, 6)) * 1j}, "states: must be numbers"),
        ({"covariances": np.eye(3)}, r"covariances: has shape \(3, 3\)"),
        ({"radii_m": [1, 2, 3]}, r"radii_m: has shape \(3,\)"),
        ({"radii_m": None}, "radii_m: must be numbers"),
        ({"radii_m": "2"}, "radii_m: must be numbers"),
        ({"radii_m": 10**400}, "radii_m: must be numbers"),
        ({"names": ["x", "x"]}, "names: 'x' is used twice"),
        ({"names": ["x"]}, "names: has 1 entries"),
        ({"names": [1, 2]}, "names: .* texts"),
        ({"altitude_m": None}, "give either altitude_m or mean_motion_rad_s"),
        ({"altitude_m": np.nan}, "altitude_m: is nan"),
        ({"altitude_m": np.array([5e5])}, "altitude_m: is array"),
        ({"horizon_s": 1, "horizon_orbits": 1}, "horizon_s: give either"),
        ({"horizon_s": 0}, "horizon_s: is 0"),
        ({"horizon_orbits": 1e5}, "horizon_orbits: is 100000"),
        ({"step_s": 1e-6}, "step_s: .* the limit is 10,000,000"),
        ({"threshold": "1e-6"}, "threshold: is '1e-6'"),
        ({"threshold": None}, "threshold: is None"),
        ({"method": "paper"}, "method: is 'paper'"),
        ({"effort": 5}, "effort: is 5"),
        ({"verdict_only": True, "method": "published"}, "verdict_only"),
        ({"state_forces": "j2"}, r"state_forces: is 'j2'; give a list"),
        ({"state_forces": ["j2"]}, "inclination_deg: is needed"),
        ({"maneuvers": [("A", 10, [0, 1, 0])]}, r"maneuvers\[0\]: .*Maneuver"),
        ({"atmosphere": {"density_kg_m3": 1e-12}}, "atmosphere: .*Atmosphere"),
        ({"cross_covariances": np.eye(6)}, "cross_covariances: give a dict"),
        ({"cross_covariances": {0: np.eye(6)}}, "name two different modules"),
        ({"cross_covariances": {("A", "Z"): np.eye(6)}}, "no module is named 'Z'"),
        ({"cross_covariances": {("A", "A"): np.eye(6)}}, "name two different modules"),
        ({"cross_covariances": {("A", "B"): np.eye(3)}}, r"give \(6, 6\)"),
        ({"cross_covariances": dict.fromkeys([("A", "B"), ("B", "A")], np.eye(6))}, "given twice"),
    ],
)
def test_mistake_in_a_scenario_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        Scenario(**GOOD | changes)


def test_replace_checks_too():
    with pytest.raises(InputError, match="threshold: is 2"):
        replace(Scenario(**GOOD), threshold=2)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        ("history", (in_line(0, 9), "A", "Z"), "no module is named 'Z'"),
        ("history", (in_line(0, 9), "A", "A"), "'A' is given twice"),
        ("assess", ("cluster.toml",), "scenario: is a str; .*load_scenario"),
        ("history", ({}, "A", "B"), "scenario: is a dict"),
        ("published_metrics", ([1, 2], np.eye(2), 1), r"have shapes \(2,\) and \(2, 2\)"),
        ("published_metrics", ([1, 2, 3], np.eye(3), None), "radius_m: is None"),
        ("published_metrics", ([1, 2, 3], np.eye(3), -1), "the radius is negative"),
        ("published_metrics", ([1, 2, 3], np.ones((3, 3)), 1), "singular"),
        ("cw_propagate", ([1, 2, 3], np.eye(3), 1e-3, 1), r"give \(6,\) and \(6, 6\)"),
        ("cw_propagate", (np.ones(6), np.eye(6), 1e-3, [1, 2]), r"time_s: is \[1, 2\]"),
        ("combine", (["often"],), "probabilities: must be numbers"),
    ],
)
def test_mistake_in_a_call_is_named_by_core_and_twin(function, arguments, message):
    for module in (pcflight if function in pcflight.__all__ else kernels, reference):
        with pytest.raises(InputError, match=message):
            getattr(module, function)(*arguments)


@pytest.mark.parametrize("max_lanes", [-1, 1.5, None])
def test_mistake_in_the_lanes_is_named(max_lanes):
    with pytest.raises(InputError, match="max_lanes"):
        pcflight.assess(in_line(0, 300), max_lanes=max_lanes)
