"""The encounter plane, and the formulas of Alfriend and of Coppola on it."""

import math

import numpy as np
import pytest
from encounters import crossing

from pcflight import Conjunction, InputError, SpaceObject, assess_conjunction
from pcflight.conjunction import EncounterPlane, encounter_plane, plane_pc


@pytest.mark.parametrize(
    ("minor", "h", "m", "aspect", "degrees", "published"),
    [
        (70.0, 0.028, 0.41, 1.1, 35.0, 3.4e-4),
        (15.2, 0.131, 1.98, 2.68, 10.4, 2.3e-3),
        (9.8, 0.204, 1.83, 2.12, 5.7, 6.5e-3),
        (9.33, 0.214, 2.89, 1.58, 2.6, 2.7e-3),
        (9.33, 0.214, 2.89, 1.63, -1.3, 2.9e-3),
    ],
)
def test_coppolas_tables_2_and_4(minor, h, m, aspect, degrees, published):
    angle = math.radians(degrees)
    miss = (m * minor * math.cos(angle), m * minor * math.sin(angle))
    plane = EncounterPlane(miss, (aspect * minor, minor), h * minor)
    assert plane.pc("chan") == pytest.approx(published, rel=0.03)
    assert plane.pc() == pytest.approx(published, rel=0.035)
    assert list(vars(plane.parameters()).values()) == pytest.approx([aspect, h, m, angle], 1e-14)


@pytest.mark.parametrize("method", ["constant-density", "chan"])
def test_approximations_meet_the_disc_for_a_small_radius(method):
    plane = EncounterPlane((300, -90), (100, 20), 1e-3)
    assert plane.pc(method) == pytest.approx(plane.pc(), rel=1e-7, abs=0)
    assert EncounterPlane((0, 0), (1, 1), 100).pc(method) == 1


def test_alfriends_safe_miss_distance():
    distance = EncounterPlane((30, 40), (20, 20), 60).safe_miss_distance_m(1e-4)
    assert distance == pytest.approx(3640, abs=5)


def test_at_the_safe_miss_distance_the_maximum_is_the_threshold():
    distance = EncounterPlane((-4, 3), (500, 20), 5).safe_miss_distance_m(1e-7)
    there = EncounterPlane((-0.8 * distance, 0.6 * distance), (500, 20), 5)
    assert there.maximum().pc == pytest.approx(1e-7, rel=1e-4, abs=0)


def test_maximum_is_eq_21_for_a_small_radius():
    maximum = EncounterPlane((300, 80), (100, 20), 0.01).maximum()
    assert maximum.pc == pytest.approx(1e-4 / (math.e * 25 * 2000), rel=1e-7, abs=0)
    assert maximum.scale == pytest.approx(math.sqrt(25 / 2), rel=1e-4)


@pytest.mark.parametrize("limits", [None, (0.25, 4), (2, 2), (0, 0.5)])
def test_no_scale_beats_the_maximum(limits):
    rng = np.random.default_rng(0)
    low, high = limits or (0, 1e7)
    scales = np.geomspace(low or 1e-6, high, 200)[:, None]
    for _ in range(60):
        miss, sigma = 10 ** rng.uniform(-1, 3, (2, 2))
        maximum = EncounterPlane(tuple(miss), tuple(sigma), 5).maximum(limits)
        assert plane_pc(miss, scales * sigma, 5).max() <= maximum.pc * (1 + 1e-8)
        assert low <= maximum.scale <= high
        reached = plane_pc(miss, max(maximum.scale, 1e-9) * sigma, 5)
        assert reached == pytest.approx(maximum.pc, rel=1e-9, abs=0)


def test_two_scales_reach_eq_27_where_it_has_a_solution():
    # Each object alone decides one axis, so each sigma goes to its own miss.
    result = assess_conjunction(crossing((300, 0, 2000), (50, 1, 1e-3), (1e-3, 1, 70), 0.1))
    assert result.pc_max_two_scales == pytest.approx(0.01 / (2 * math.e * 300 * 2000), 1e-6, 0)


@pytest.mark.parametrize("limits", [None, (0.5, 3)])
def test_two_scales_match_a_grid_also_on_the_boundary(limits):
    rng = np.random.default_rng(1)
    factors = np.geomspace(*(limits or (1e-3, 1e2)), 90) ** 2
    for _ in range(8):
        first, second = (m @ m.T for m in rng.normal(size=(2, 3, 3)) * 10 ** rng.uniform(1, 2, 3))
        miss = rng.normal(size=3) * (200, 0, 200)
        both = np.add.outer(factors, 0 * factors)[..., None, None] * first[::2, ::2]
        variances, axes = np.linalg.eigh(both + factors[:, None, None] * second[::2, ::2])
        grid = plane_pc(miss[::2] @ axes, np.sqrt(variances), 1).max()
        result = assess_conjunction(crossing(miss, first, second, 1), scale_range=limits)
        assert grid * (1 - 1e-6) <= result.pc_max_two_scales <= grid * 1.01
        assert result.pc_2d <= result.pc_max <= result.pc_max_two_scales


@pytest.mark.parametrize(("sigma", "diluted"), [(60, False), (80, True)])
def test_dilution_is_flagged_whatever_the_scale_range(sigma, diluted):
    conjunction = crossing((100, 0, 0), [sigma] * 3, [0] * 3, 1)
    assert assess_conjunction(conjunction, scale_range=(1, 2)).diluted is diluted


def test_plane_is_at_the_true_closest_approach():
    result = assess_conjunction(crossing((30, 700, 40), (3, 90, 12), (4, 90, 5)))
    assert (result.miss_distance_m, result.relative_speed_m_s) == pytest.approx((50, 1e4))
    assert result.pc_2d == pytest.approx(plane_pc((30, 40), (5, 13), 10), rel=1e-12, abs=0)
    assert result.peak_time_s == pytest.approx(-0.07, abs=3e-3)


def test_cross_covariance_need_not_be_symmetric():
    root = np.random.default_rng(2).normal(size=(6, 6)) * 20
    joint, plain = root @ root.T, crossing((30, 0, 40), [1] * 3, [1] * 3)
    objects = (
        SpaceObject(plain.first.state, joint[:3, :3]),
        SpaceObject(plain.second.state, joint[3:, 3:]),
    )
    plane = encounter_plane(Conjunction(*objects, 10, cross_covariance=joint[:3, 3:]))
    difference = (root[3:] - root[:3])[::2]
    variances, axes = np.linalg.eigh(difference @ difference.T)
    assert plane.sigma_m == pytest.approx(np.sqrt(variances)[::-1], rel=1e-12)
    assert np.abs(plane.miss_m) == pytest.approx(np.abs([30, 40] @ axes)[::-1], rel=1e-9)


def test_batch_broadcasts_and_names_the_plane_at_fault():
    values = plane_pc((3, 4), [[[5, 2]], [[6, 3]]], [1, 2, 3])
    assert values.shape == (2, 3)
    assert values[1, 2] == EncounterPlane((3, 4), (6, 3), 3).pc()
    assert plane_pc(np.empty((0, 2)), (1, 1), 1).shape == (0,)
    with pytest.raises(InputError, match=r"plane 1: .*NaN"):
        plane_pc([(3, 4), (np.nan, 4)], (5, 2), 1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (((1, 2, 3), (1, 1), 1), "must end in 2"),
        (([(1, 2)] * 2, (1, 1), [1] * 3), "do not broadcast"),
        (((1, 2), (1, 0), 1), "singular"),
        (((1, 2), (1, -1), 1), "outside its range"),
        (((1, 2), (1, 1), -1), "negative"),
        (((1, 2), (1, 1), 1, "foster"), "method: is 'foster'"),
    ],
)
def test_bad_planes_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        plane_pc(*arguments)
