import csv

import numpy as np
import pytest

from pcflight_sim.validation.cases import FAMILIES, draw_case
from pcflight_sim.validation.scores import failed_checks, scores

FIRST_STRESSED = {
    "overlap": 24,
    "at-rest": 56,
    "exact-velocity": 88,
    "ill-conditioned": 120,
    "near-certain": 152,
}


def judged(core=(), **changes):
    """A case that the core got right, but for the changes."""
    right = {"status": "ok", "pc": 1e-4, "pc_error": 1e-6, "lower": 1e-5, "upper": 1e-3}
    right |= dict.fromkeys(["pc_hybrid", "pc_mahalanobis", "pc_instantaneous"], 1e-9)
    case = {"pc": 1e-4, "pc_std_error": 1e-6, "core": right | dict(core), "coarse_step": right}
    verdicts = {"verdict": "at-risk", "tight_verdict": "at-risk", "published_verdict": "clear"}
    return case | verdicts | changes


@pytest.mark.parametrize(
    ("case", "failed"),
    [
        (judged(), []),
        (judged({"pc": 1.1e-4, "pc_error": 1e-5}), ["within_5_percent"]),
        (judged({"pc": 1.048e-4}), ["within_3_errors"]),
        (judged({"pc": 0.7e-4}), ["within_5_percent", "within_20_percent", "within_3_errors"]),
        (judged({"upper": 0.9e-4}), ["bounded"]),
        (judged({"lower": 1.1e-4}), ["bounded"]),
        (judged(coarse_step={"lower": 0, "upper": 1e-9}), ["bounded_coarse"]),
        (judged(verdict="clear"), ["not_cleared"]),
        (judged(tight_verdict="clear"), ["not_cleared"]),
    ],
)
def test_each_fault_of_the_core_would_be_caught(case, failed):
    assert failed_checks(case) == failed
    assert scores([case])["passed"] == (not failed)


def test_a_loose_upper_bound_misses_its_target_and_the_published_verdict_is_counted():
    found = scores([judged({"upper": 0.5})])
    assert (found["passed"], found["cleared_by_published"]) == (False, 1)


def test_the_stressed_cases_are_what_they_claim():
    cases = {stress: draw_case(0, number) for stress, number in FIRST_STRESSED.items()}
    assert [case.stress for case in cases.values()] == list(cases)
    assert np.linalg.norm(cases["overlap"].state[:3]) < cases["overlap"].combined_radius_m
    assert not any(cases["at-rest"].state[3:])
    assert not np.any(cases["exact-velocity"].covariance[3:])
    assert np.linalg.cond(cases["ill-conditioned"].covariance) > 0.99e12


@pytest.mark.slow
def test_validate_gives_a_table_a_csv_and_the_figure(sim, sim_json, tmp_path):
    pytest.importorskip("matplotlib", reason="needs the 'plot' extra")
    line = f"validate --cases 4 --precision 0.05 --workers 1 --checkpoint {tmp_path / 'work'}"
    status, out, _ = sim(line, "--csv", tmp_path / "v.csv", "--plot", tmp_path / "v.svg")
    assert (status, max(map(len, out.splitlines())) <= 80) == (0, True)
    assert "Hybrid (Eq. 5)" in (tmp_path / "v.svg").read_text()
    rows = list(csv.DictReader((tmp_path / "v.csv").read_text("utf-8-sig").splitlines()))
    assert [row["family"] for row in rows] == list(FAMILIES)
    checks = sim_json(line)["checks"]
    assert [checks[name]["cases"] for name in ("within_20_percent", "bounded")] == [4, 4]
