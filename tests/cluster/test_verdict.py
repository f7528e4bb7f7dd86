"""What a pair counts for, from the scenario to the verdict. The work limit is in tests/risk."""

import math
from dataclasses import replace

import numpy as np
import pytest
from clusters import in_line

from pcflight import Scenario, assess, reference
from pcflight.results import WARNINGS

METHODS = ["refined", "published"]


def test_a_pair_is_clear_only_with_three_errors_to_spare():
    scenario = in_line(0, 200, method="refined")
    (pair,) = assess(scenario).pairs
    assert pair.pc + 4 * pair.pc_error < pair.upper
    for errors, verdict in ((2.9, "at-risk"), (3.1, "clear")):
        result = assess(replace(scenario, threshold=pair.pc + errors * pair.pc_error))
        (again,) = result.pairs
        assert (again.pc, again.pc_error, again.counts_as_upper) == (pair.pc, pair.pc_error, False)
        assert result.cluster.verdict == verdict
        assert again.pc_counted == result.cluster.pc_counted == pair.pc + 3 * pair.pc_error


def test_where_the_orbit_bends_the_errors_upper_counts_only_near_the_threshold():
    """Errors of 0.3 m/s grow to kilometres along the track."""
    scenario = Scenario(
        np.outer([0, 30e3], np.eye(6)[1]),
        np.diag([30.0] * 3 + [0.3] * 3) ** 2,
        1,
        altitude_m=550e3,
        inclination_deg=97.6,
        state_forces=["j2"],
    )
    result = assess(scenario)
    (pair,) = result.pairs
    assert (result.cluster.verdict, pair.warnings) == ("clear", ())
    assert pair.pc_counted == pair.pc + 3 * pair.pc_error < scenario.threshold < pair.upper

    result = assess(replace(scenario, threshold=pair.pc + 5 * pair.pc_error))
    (pair,) = result.pairs
    assert (result.cluster.verdict, pair.warnings) == ("at-risk", (WARNINGS["curvature"],))
    assert (pair.counts_as_upper, pair.pc_counted) == (True, pair.upper)


def test_a_pair_that_its_bound_clears_counts_as_that_and_adds_it_to_the_error():
    result = assess(in_line(0, 900, 1800, method="refined", threshold=1e-6))
    assert [(p.pc, p.counts_as_upper, p.pc_counted) for p in result.pairs] == [
        (None, True, pair.upper) for pair in result.pairs
    ]
    for risk in (*result.modules, result.cluster):
        assert risk.pc_error == risk.pc_counted == risk.upper > 0


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("threshold", [1e-9, 1e-6, 1e-4, 1e-2])
def test_a_module_is_clear_exactly_if_it_counts_for_at_most_the_threshold(method, threshold):
    result = assess(in_line(0, 100, 400, 800, 5000, method=method, threshold=threshold))
    assert [module.verdict == "clear" for module in result.modules] == [
        module.pc_counted <= threshold for module in result.modules
    ]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("threshold", [1e-6, 1])
def test_modules_without_a_radius_between_them_are_never_clear(method, threshold):
    result = assess(in_line(0, 5e3, 1e4, radii_m=[0, 0, 2], method=method, threshold=threshold))
    assert [WARNINGS["zero_radius"] in pair.warnings for pair in result.pairs] == [
        True,
        False,
        False,
    ]
    assert [module.verdict for module in result.modules] == ["unknown", "unknown", "clear"]
    cluster = result.cluster
    assert (cluster.verdict, cluster.status, cluster.pc_counted) == ("unknown", "ok", 1)


@pytest.mark.parametrize("method", METHODS)
def test_a_missing_radius_hides_no_risk_from_another_pair(method):
    result = assess(in_line(0, 5e3, 5050, radii_m=[0, 0, 2], method=method, threshold=1e-6))
    assert [module.verdict for module in result.modules] == ["unknown", "at-risk", "at-risk"]
    assert result.cluster.verdict == "at-risk"


@pytest.mark.parametrize("radii_m", [0, [0, 0, 2], [0, 0, -1], [0, 2, 2]], ids=str)
@pytest.mark.parametrize("gap_m", [50, 5e3])
@pytest.mark.parametrize("threshold", [0, 1e-6, 1])
def test_the_twin_treats_a_missing_radius_as_the_core_does(radii_m, gap_m, threshold):
    scenario = in_line(0, 5e3, 5e3 + gap_m, radii_m=radii_m, threshold=threshold)
    assert reference.assess(scenario) == assess(scenario)


def test_a_fault_counts_as_certain_contact():
    result = assess(in_line(0, 5e3, radii_m=[2, math.nan], method="refined"))
    assert {risk.pc_counted for risk in (*result.pairs, *result.modules, result.cluster)} == {1}
