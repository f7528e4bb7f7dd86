"""Each fault gets its name, is never cleared, and spoils no other pair."""

from dataclasses import replace

import numpy as np
import pytest
from clusters import MEAN_MOTION, NAVIGATION, ORBIT_S, in_line, random_covariance, transition

import pcflight
from pcflight._core import ffi, lib
from pcflight._structs import ResultBuffer, pack_scenario, status_name
from pcflight.results import WARNINGS

pytestmark = pytest.mark.parametrize("method", ["published", "refined"])


def cluster(method, **changes):
    return replace(in_line(0, 5000, 10_000, method=method, threshold=1e-6), **changes)


def spoiled(scenario, field, index, value):
    array = getattr(scenario, field).copy()
    array[index] = value
    return replace(scenario, **{field: array})


@pytest.mark.parametrize(
    ("field", "index", "value", "status"),
    [
        ("states", (1, 0), np.nan, "not_finite"),
        ("states", (1, 5), -np.inf, "not_finite"),
        ("states", (1, 2), 1e13, "out_of_range"),
        ("states", (1, 3), 1e11, "out_of_range"),
        ("covariances", (1, 5, 0), np.nan, "not_finite"),
        ("covariances", (1, 0, 0), 1e25, "out_of_range"),
        ("covariances", (1, 0, 1), 0.01, "asymmetric_covariance"),
        ("covariances", (1, 4, 4), -1e-9, "indefinite_covariance"),
        ("covariances", (1, [0, 1], [1, 0]), 6.01, "indefinite_covariance"),
        ("radii_m", 1, -0.1, "negative_radius"),
        ("radii_m", 1, np.nan, "not_finite"),
    ],
)
def test_faulty_module(method, field, index, value, status):
    scenario = spoiled(cluster(method), field, index, value)
    sound, result = pcflight.assess(cluster(method)), pcflight.assess(scenario)
    assert sound.cluster.verdict == "clear"
    assert [pair.status for pair in result.pairs] == [status, "ok", status]
    assert result.pairs[1] == sound.pairs[1]
    for risk in (*result.modules, result.cluster):
        assert (risk.verdict, risk.status, risk.pc_hybrid) == ("unknown", status, None)
    with pytest.raises(pcflight.InputError, match="'A' and 'B'") as error:
        pcflight.history(scenario, "A", "B")
    assert error.value.status == status


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        ({"covariances": [0 * NAVIGATION, 0 * NAVIGATION, NAVIGATION]}, "singular_covariance"),
        ({"cross_covariances": {("A", "B"): NAVIGATION}}, "singular_covariance"),
        ({"cross_covariances": {("B", "A"): -1.01 * NAVIGATION}}, "indefinite_joint_covariance"),
        ({"cross_covariances": {("A", "B"): np.full((6, 6), np.nan)}}, "not_finite"),
    ],
)
def test_faulty_pair(method, changes, status):
    result = pcflight.assess(cluster(method, **changes))
    assert [pair.status for pair in result.pairs] == [status, "ok", "ok"]
    assert [module.verdict for module in result.modules] == ["unknown", "unknown", "clear"]
    assert result.cluster.verdict == "unknown"
    assert result.pairs[0].warnings[0].startswith("not assessed")


@pytest.mark.parametrize(
    ("target", "field", "value", "status"),
    [
        ("call", "doubles", 100, "workspace_too_small"),
        ("call", "workspace", ffi.NULL, "null_pointer"),
        ("result", "module_capacity", 2, "result_too_small"),
        ("scenario", "modules", ffi.NULL, "null_pointer"),
        ("scenario", "horizon_s", np.nan, "not_finite"),
        ("scenario", "mean_motion_rad_s", 0, "out_of_range"),
        ("scenario", "step_s", 1e-6, "out_of_range"),
        ("scenario", "threshold", 2, "out_of_range"),
        ("scenario", "state_forces", 1, "needs_dynamics"),
        ("cross", "second", 0, "bad_module_index"),
        ("cross", "second", 3, "bad_module_index"),
    ],
    ids=str,
)
def test_faulty_call_leaves_the_worst_values(method, target, field, value, status):
    scenario = cluster(method, cross_covariances={("A", "B"): 0 * NAVIGATION})
    (packed, _owned), buffer = pack_scenario(scenario), ResultBuffer(scenario)
    packed.dynamics = ffi.NULL
    doubles = lib.pcf_workspace_doubles(packed)
    call = {"workspace": ffi.new("double[]", doubles), "doubles": doubles}
    assert lib.pcf_assess(packed, buffer.result, *call.values()) == lib.PCF_OK
    if target == "call":
        call[field] = value
    else:
        structs = {"scenario": packed, "result": buffer.result, "cross": packed.cross_covariances}
        setattr(structs[target], field, value)
    assert status_name(lib.pcf_assess(packed, buffer.result, *call.values())) == status
    for risk in (buffer.result.cluster, buffer.modules[0]):
        assert (risk.verdict, risk.upper, risk.pc_hybrid) == (lib.PCF_UNKNOWN, 1, 1)
    assert [(status_name(pair.status), pair.pc) for pair in buffer.pairs] == 3 * [(status, 1)]


@pytest.mark.parametrize("gap_m", [0, 1e-200, 3.9])
def test_overlapping_modules_are_a_result(method, gap_m):
    result = pcflight.assess(in_line(0, gap_m, method=method, threshold=1e-6))
    (pair,) = result.pairs
    assert (pair.mahalanobis_distance, pair.mahalanobis_time_s, pair.pc_mahalanobis) == (0, 0, 1)
    assert WARNINGS["overlap"] in pair.warnings
    assert result.cluster.verdict == "at-risk"


def kalman_covariance():
    """After many updates in the short form, (I − KH) P, which keeps no symmetry."""
    p, phi, h = 1e4 * NAVIGATION, transition(ORBIT_S / 100), np.eye(3, 6)
    for _ in range(200):
        p = phi @ p @ phi.T
        p = (np.eye(6) - p @ h.T @ np.linalg.inv(h @ p @ h.T + np.eye(3)) @ h) @ p
    assert (p != p.T).any()
    return p


def test_round_off_in_a_covariance_is_accepted(method):
    rng = np.random.default_rng(8)
    factor = rng.normal(size=(6, 4)) * np.repeat([1, MEAN_MOTION], 3)[:, None]
    low_rank = (factor @ factor.T).astype(np.float32)
    printed = np.vectorize(lambda value: float(f"{value:.5e}"))(random_covariance(rng))
    for covariance in (kalman_covariance(), low_rank, printed, np.diag([1, 1, -1e-17, 0, 0, 0])):
        scenario = spoiled(cluster(method), "covariances", 1, covariance)
        assert pcflight.assess(scenario).cluster.verdict == "clear"
