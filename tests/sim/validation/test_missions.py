"""The drawn missions, their checks, and the core on the stored truths of seed 0."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

from pcflight import InputError
from pcflight.results import WARNINGS
from pcflight.scenario import is_cw
from pcflight_sim.validation import mission_trial
from pcflight_sim.validation.mission_families import FAMILIES
from pcflight_sim.validation.mission_trial import CHECKS, assess_mission, mission_scores
from pcflight_sim.validation.missions import draw_mission, scenario_of
from pcflight_sim.validation.scores import failed_checks

STORED = Path(__file__).parents[2] / "data" / "drawn_missions.jsonl"
MISSIONS = [json.loads(line) for line in STORED.read_text().splitlines()]

# 11% high, with an uncertain density times an uncertain drag coefficient: see docs/accuracy.md.
KNOWN_MISSES = {"drag": [1]}


def judged(core=(), **changes):
    """A mission between the thresholds that the core got right, but for the changes."""
    right = {"status": "ok", "pc": 1e-5, "pc_error": 1e-7, "lower": 1e-6, "upper": 1e-3}
    mission = {"pc": 1e-5, "pc_std_error": 1e-7, "core": right | dict(core)}
    return mission | {"verdicts": ["at-risk", "clear"], "tight_verdict": "at-risk"} | changes


@pytest.mark.parametrize(
    ("mission", "failed"),
    [
        (judged(), []),
        (judged({"pc": 1.07e-5, "pc_error": 1e-6}), []),
        (judged({"pc": 1.09e-5, "pc_error": 1e-6}), ["within_5_percent"]),
        (judged({"pc": 1.05e-5}), ["within_3_errors"]),
        (judged({"pc": 0.7e-5}), ["within_5_percent", "within_20_percent", "within_3_errors"]),
        (judged({"upper": 0.9e-5}), ["bounded"]),
        (judged({"lower": 1.1e-5}), ["bounded"]),
        (judged(verdicts=["clear", "clear"]), ["not_cleared"]),
        (judged(tight_verdict="clear"), ["not_cleared"]),
        (judged(verdicts=["at-risk", "unknown"]), ["no_false_alarm"]),
        (judged({"lower": 0}, pc=1e-10, pc_std_error=0, verdicts=["clear"] * 2), []),
    ],
)
def test_each_fault_of_the_core_would_be_caught(mission, failed):
    assert failed_checks(mission, CHECKS) == failed
    assert mission_scores([mission])["passed"] == (not failed)


@pytest.mark.parametrize(
    "family",
    [pytest.param(name, marks=[pytest.mark.slow] * ("days" in name)) for name in FAMILIES],
)
def test_the_core_has_the_documented_results_against_stored_monte_carlo(family):
    missions = [assess_mission(2, each) for each in MISSIONS if each["family"] == family]
    missed = [each for each in missions if failed_checks(each, CHECKS)]
    assert (len(missions), [each["id"] for each in missed]) == (4, KNOWN_MISSES.get(family, []))
    for each in missed:
        assert failed_checks(each, CHECKS) == ["within_5_percent"]
        assert WARNINGS["curvature"] in each["core"]["warnings"]


def test_the_stored_missions_are_what_they_claim():
    first = {each["family"]: scenario_of(each["scenario"]) for each in reversed(MISSIONS)}
    assert is_cw(first["kepler"])
    assert first["kepler"].motion == "auto"
    assert "radiation" in first["geostationary"].state_forces
    assert first["process-noise"].acceleration_noise_m2_s3.all()
    assert not first["exact-start"].covariances[:, :3].any()
    assert first["burns"].maneuvers
    assert np.trace(first["coarse-tracking"].covariances[1]) > 1e6
    assert first["drag-for-days"].horizon_s >= 86400
    pcs = [each["pc"] for each in MISSIONS]
    assert (min(pcs) < 1e-8, max(pcs) > 0.01) == (True, True)


@pytest.mark.parametrize("number", [0, 3, 6])
def test_a_seed_and_a_number_give_the_stored_mission(number):
    drawn, stored = (
        scenario_of(each["scenario"]) for each in (draw_mission(0, number), MISSIONS[number])
    )
    assert drawn.states == pytest.approx(stored.states, rel=0, abs=0.01)


@pytest.mark.slow
def test_validate_reports_both_sets(sim, sim_json, tmp_path):
    line = f"validate --cases 2 --missions 1 --precision 0.05 --workers 1 --checkpoint {tmp_path}/c"
    status, out, _ = sim(line, "--csv", tmp_path / "v.csv")
    assert (status, max(map(len, out.splitlines())) <= 80) == (0, True)
    assert ("2 drawn cases under CW" in out, "1 drawn mission on real" in out) == (True, True)
    rows = list(csv.DictReader((tmp_path / "v.csv").read_text("utf-8-sig").splitlines()))
    assert [row["set"] for row in rows] == ["cw", "cw", "orbits"]
    record = sim_json(line)
    assert (len(record["cases"]), record["orbits"]["cases"][0]["family"]) == (2, "kepler")
    assert "cases" not in sim_json(line, "--set", "orbits")


def test_missions_with_no_truth_are_named_and_do_not_pass(sim, monkeypatch):
    def refuse(*arguments):
        raise InputError("too long")

    monkeypatch.setattr(mission_trial, "sample_rare", refuse)
    status, out, _ = sim("validate --set orbits --missions 1 --workers 1 --check")
    assert (status, "refused missions 0." in " ".join(out.split())) == (1, True)


def test_missions_are_drawn_only_when_they_are_asked_for(sim):
    _, out, _ = sim("validate --cases 1 --precision 0.5 --workers 1")
    assert ("With --set both" in out, "drawn mission" in out) == (True, False)


def test_missions_are_refused_with_the_cw_set_alone(sim):
    status, _, err = sim("validate --set cw --missions 3")
    assert (status, "--missions: does not go with --set cw" in err) == (2, True)
