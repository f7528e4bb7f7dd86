import numpy as np
import pytest
from scipy.interpolate import CubicHermiteSpline

from pcflight_sim.truth import arcs


def test_contacts_and_least_distances_match_a_densely_sampled_spline():
    start, end = np.random.default_rng(0).normal(size=(2, 6, 400)) * 10
    radii_m = np.full(400, 6.0)
    spline = CubicHermiteSpline([0, 2], [start[:3], end[:3]], [start[3:], end[3:]])
    least = np.linalg.norm(spline(np.linspace(0, 2, 4001)), axis=1).min(axis=0)
    paths, inside = arcs.between(start, end, 2.0), np.flatnonzero(least < 6)
    assert 40 < inside.size < 360
    assert arcs.touching(paths, radii_m).tolist() == inside.tolist()
    assert arcs.within_reach(start, end, 2.0, radii_m)[inside].all()
    assert arcs.closest(paths)[0] == pytest.approx(least, abs=0.03)


@pytest.mark.parametrize(("miss_m", "hits"), [(0.999, 1), (1.001, 0)])
def test_a_pass_at_orbital_speed_is_found_between_steps(miss_m, hits):
    start = np.array([[-3e5, miss_m, 0, 14e3, 0, 0]]).T
    end = start + 60 * np.r_[start[3:], np.zeros((3, 1))]
    assert arcs.touching(arcs.between(start, end, 60.0), np.ones(1)).size == hits


def test_the_time_in_a_sphere_is_that_of_a_fine_grid():
    paths = np.random.default_rng(1).normal(0, 1.5, (4, 3, 200))
    points = np.tensordot(paths, arcs.weights((np.arange(20_000) + 0.5) / 20_000), (0, 0))
    expected = (np.linalg.norm(points, axis=0) < 1.5).mean(axis=1)
    assert arcs.share_inside(paths, 1.5, np.full(200, 1e-5)) == pytest.approx(expected, abs=2e-4)
    assert 0 < np.count_nonzero(expected) < 200
