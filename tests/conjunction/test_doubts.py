"""A pc within the threshold clears nothing if what it leaves out could pass the threshold."""

import numpy as np
import pytest
from encounters import Pair, crossing, position_only

from pcflight import assess_conjunction


def doubted(result, cause):
    return not result.conclusive and f"may not be with {cause}" in result.warnings[-1]


def test_a_contact_under_way():
    conjunction = Pair((7e6, 0, 0, 0, 0, 0), np.zeros(6), [1, 1, 1, 500, 1, 1] * 2, 5).conjunction()
    result = assess_conjunction(conjunction)
    assert result.conclusive
    threshold = result.pc + 0.5 * result.pc_at_start
    assert doubted(assess_conjunction(conjunction, threshold=threshold), "the contact")


def test_a_window_that_ends_before_the_pass():
    conjunction = crossing((0, -3e4, 0), (5, 5, 5), (5, 5, 5))
    assert assess_conjunction(conjunction).pc > 1e-3
    short = assess_conjunction(conjunction, window_s=1)
    assert short.pc < 1e-100
    assert doubted(short, "the rest of the approach")
    assert assess_conjunction(conjunction, window_s=1, threshold=0.9).conclusive


@pytest.mark.parametrize(("miss_m", "conclusive"), [(35, False), (200, True)])
def test_a_repair_that_leaves_no_width(miss_m, conclusive):
    # Round-off has put the correlation past 1, so the true width across it is unknown.
    spread = 100.0**2 * np.array([[1, 0, 1.005], [0, 1, 0], [1.005, 0, 1]])
    across = miss_m * np.array([1, 0, -1]) / np.sqrt(2)
    result = assess_conjunction(position_only(crossing(across, spread, (1, 1, 1))))
    assert result.pc < 1e-100
    assert result.conclusive == conclusive
    assert conclusive or doubted(result, "another repair")


def test_a_straight_pass_is_never_cleared_by_the_plane_against_the_curved_value():
    rng = np.random.default_rng(0)
    doubts = 0
    for _ in range(12):
        sigmas = [2, 2, 2, 2, 2, 2, 2, 2, 2, rng.uniform(700, 1000), 2, 2]
        pair = Pair((7e6, 0, 0, 0, 0, 0), np.zeros(6), sigmas, 3)
        pair.elements[1, [1, 3, 5]] = rng.choice([-2e-6, 2e-6]), rng.uniform(4e-4, 6e-4), 1
        threshold = 0.995 * assess_conjunction(pair.conjunction()).pc
        plane = assess_conjunction(position_only(pair.conjunction()), threshold=threshold)
        assert plane.pc > threshold or not plane.conclusive
        doubts += doubted(plane, "what it leaves out")
    assert doubts > 0
