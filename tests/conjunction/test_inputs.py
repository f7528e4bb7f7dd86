"""Covariances that are incomplete, indefinite or correlated, and input that is refused."""

import dataclasses
import math
import re

import numpy as np
import pytest
from encounters import Pair, crossing, position_only

from pcflight import Conjunction, InputError, SpaceObject, assess_conjunction
from pcflight._core import ffi, lib
from pcflight.conjunction import encounter_plane, entry_rates

FAST = crossing((30, 0, 40), (20, 90, 30), (10, 200, 15))
SLOW = Pair((7e6, 0, 0, 1, 0.2, 0), (20, 5, 0, 0.02, 0, 0.01), [5] * 12, 10).conjunction()


def with_second(conjunction, **changes):
    second = dataclasses.replace(conjunction.second, **changes)
    return dataclasses.replace(conjunction, second=second)


def correlated(i, j, correlation):
    covariance = FAST.second.covariance.copy()
    covariance[i, j] = covariance[j, i] = correlation * math.sqrt(
        covariance[i, i] * covariance[j, j]
    )
    return with_second(FAST, covariance=covariance)


def test_slightly_indefinite_covariance_is_repaired_by_a_stated_amount():
    result = assess_conjunction(correlated(0, 2, 1.001))
    (warning,) = result.warnings
    added = math.sqrt(0.001 * (10**2 + 15**2) / 2)
    assert f"from -0.001 to 0, which adds {added:.3g} m" in warning
    assert result.pc == pytest.approx(assess_conjunction(correlated(0, 2, 1)).pc, rel=2e-3)


def test_repair_of_the_velocity_terms_leaves_the_plane_alone():
    result = assess_conjunction(correlated(0, 3, 1.001))
    assert result.pc_2d == assess_conjunction(FAST).pc_2d
    assert "repaired" in result.warnings[0]


def test_velocity_terms_beyond_repair_leave_the_plane_methods():
    result = assess_conjunction(correlated(0, 3, 1.5))
    assert (result.pc, result.pc_3d) == (assess_conjunction(FAST).pc_2d, None)
    assert "far from positive semi-definite" in result.warnings[0]


@pytest.mark.parametrize(("conjunction", "conclusive"), [(FAST, True), (SLOW, False)])
def test_position_only_covariance_clears_only_a_straight_pass(conjunction, conclusive):
    result = assess_conjunction(position_only(conjunction))
    assert (result.pc, result.pc_3d) == (assess_conjunction(conjunction).pc_2d, None)
    assert result.conclusive is conclusive
    assert "position-only" in result.warnings[0]
    assert any("too slow" in warning for warning in result.warnings) is not conclusive


def test_zeros_for_the_velocity_covariance_put_pc_3d_in_doubt():
    padded = np.pad(SLOW.second.covariance[:3, :3], (0, 3))
    result = assess_conjunction(with_second(SLOW, covariance=padded))
    assert result.pc == max(result.pc_2d, result.pc_3d)
    assert not result.conclusive


def test_one_object_may_be_exact():
    result = assess_conjunction(with_second(FAST, covariance=np.zeros((3, 3))))
    assert result.pc_3d == pytest.approx(result.pc_2d, rel=2e-3)
    assert result.pc_max_two_scales == pytest.approx(result.pc_max, rel=1e-7)
    assert result.warnings == (
        "the second object's covariance is zero: its state is taken as exact",
    )


def test_flat_covariance_gives_its_limit_and_a_warning():
    result = assess_conjunction(crossing((0, 0, 6), (8, 5, 0), (0, 0, 0)))
    assert result.pc_2d == pytest.approx(math.erf(0.5**0.5), rel=1e-9)
    assert result.pc == pytest.approx(result.pc_2d, rel=0.01)
    assert "singular in the encounter plane" in result.warnings[1]


def test_unbound_orbit_leaves_the_plane_methods():
    result = assess_conjunction(with_second(FAST, state=FAST.second.state * [1, 1, 1, 2, 2, 2]))
    assert (result.pc, result.pc_3d) == (result.pc_2d, None)
    assert "not that of an Earth orbit" in result.warnings[0]


def test_shared_density_is_off_by_default_and_takes_the_common_error_off():
    pulls = np.array([[50.0, 0, 90, 0, 0, 0], [20, 300, 30, 0, 0, 0]])
    sigmas = (0.2, 0.25)
    objects = [
        dataclasses.replace(own, density_sigma=sigma, density_sensitivity=pull)
        for own, sigma, pull in zip((FAST.first, FAST.second), sigmas, pulls, strict=True)
    ]
    conjunction = Conjunction(*objects, 10)
    assert assess_conjunction(conjunction) == assess_conjunction(FAST)
    common = 0.05 * np.outer(*pulls[:, :3])
    total = (FAST.first.covariance + FAST.second.covariance)[:3, :3] - common - common.T
    expected = assess_conjunction(crossing((30, 0, 40), total, (0, 0, 0)))
    result = assess_conjunction(conjunction, shared_density=True)
    assert result.pc_2d == pytest.approx(expected.pc_2d, rel=1e-12)
    assert result.pc_3d == pytest.approx(expected.pc_3d, rel=2e-3)
    assert "left out" in assess_conjunction(FAST, shared_density=True).warnings[0]


@pytest.mark.parametrize(
    ("conjunction", "settings", "message"),
    [
        (correlated(0, 2, 1.2), {}, "second object: the covariance is not positive semi-definite"),
        (with_second(FAST, covariance=np.triu(np.ones((6, 6)))), {}, "second object: .*symmetric"),
        (with_second(FAST, state=[1e13] * 6), {"window_s": 5}, "second object: .*range"),
        (dataclasses.replace(FAST, cross_covariance=1e3 * np.eye(3)), {}, "cross-covariance"),
        (crossing((30, 0, 40), (0, 0, 0), (0, 0, 0)), {}, "singular"),
        (position_only(Conjunction(FAST.first, FAST.first, 1)), {}, "relative speed is zero"),
        (FAST, {"window_s": 1e7}, "window_s: .*at most 100 orbits"),
        (FAST, {"window_s": 0}, "window_s: is 0"),
        (FAST, {"window_s": math.nan}, "window_s: .*NaN"),
        (FAST, {"scale_range": (4, 1)}, "scale_range"),
        (FAST, {"scale_range": (0, 0)}, "scale_range"),
        (FAST, {"threshold": 2}, "threshold"),
    ],
)
def test_what_cannot_be_assessed_is_refused_by_name(conjunction, settings, message):
    with pytest.raises(InputError, match=message):
        assess_conjunction(conjunction, **settings)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: with_second(FAST, state=[1, 2, 3]), "state: has shape (3,)"),
        (lambda: with_second(FAST, covariance=np.full((6, 6), np.inf)), "covariance: a value"),
        (lambda: with_second(FAST, density_sigma=0.1), "both or neither"),
        (lambda: Conjunction(FAST.first, FAST.second, -1), "hbr_m: is -1"),
        (lambda: Conjunction(FAST.first, [0] * 6, 1), "second: is a list"),
        (lambda: entry_rates(position_only(FAST), [0]), "position-only"),
        (lambda: entry_rates(FAST, [1e9]), "outside its range"),
        (lambda: encounter_plane(Conjunction(FAST.first, FAST.first, 1)), "speed is zero"),
    ],
)
def test_bad_data_is_refused_by_name(build, message):
    with pytest.raises(InputError, match=re.escape(message)):
        build()


def test_any_input_gives_probabilities_or_an_error():
    rng = np.random.default_rng(0)
    assessed = 0
    for _ in range(40):
        units = np.repeat(10 ** rng.uniform(-8, 7, (3, 2)), 3, axis=1) * np.repeat([1, 1e-3], 3)
        roots = [u[:, None] * rng.normal(size=(6, rng.integers(0, 9))) for u in units[:2]]
        states = (FAST.first.state, FAST.first.state + units[2] * rng.normal(size=6))
        objects = (SpaceObject(s, r @ r.T) for s, r in zip(states, roots, strict=True))
        try:
            result = assess_conjunction(Conjunction(*objects, 10 ** rng.uniform(-3, 3)))
        except InputError:
            continue
        assessed += 1
        numbers = {key: v for key, v in vars(result).items() if isinstance(v, float)}
        assert np.isfinite(list(numbers.values())).all()
        assert all(0 <= v <= 1 for k, v in numbers.items() if k[:2] == "pc" and k[-5:] != "scale")
    assert assessed > 30


def test_a_failed_call_of_the_core_errs_on_the_side_of_risk():
    size = lib.PCF_CONJUNCTION_WORKSPACE_DOUBLES
    zeros, work = ffi.new("pcf_conjunction *"), ffi.new("double[]", size)
    for conjunction, doubles, status in (
        (ffi.NULL, size, lib.PCF_NULL_POINTER),
        (zeros, size - 1, lib.PCF_WORKSPACE_TOO_SMALL),
        (zeros, size, lib.PCF_ORBIT_NOT_BOUND),
    ):
        result = ffi.new("pcf_conjunction_result *")
        assert lib.pcf_assess_conjunction(conjunction, result, work, doubles) == status
        assert result.pc == 1
        assert result.flags & lib.PCF_CONJUNCTION_INCONCLUSIVE
    pc = ffi.new("double *")
    assert lib.pcf_plane_pc(ffi.NULL, lib.PCF_PLANE_DISC, pc) == lib.PCF_NULL_POINTER
    assert pc[0] == 1
