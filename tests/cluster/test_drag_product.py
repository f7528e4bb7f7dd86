"""An uncertain density times an uncertain drag coefficient, whose tails are not Gaussian."""

from dataclasses import replace

import numpy as np
import pytest
from orbits import EXACT, diagonal, orbit
from scipy import stats

from pcflight import Atmosphere, Scenario, assess, history
from pcflight.kernels import orbit_propagate, orbit_transition

DRAG = 0.022
CONSTANT = (1e12,)


def meeting_at(sigmas, density_sigma, drag_sigma, hours, ratio=1.0, navigation_m=0.3):
    """Two modules that meet if their drags differ by so many sigmas more than is expected."""
    air = Atmosphere(3e-12, 400e3, 60e3, density_sigma, CONSTANT)
    time_s, first = 0.97 * hours * 3600, orbit(400e3, 0, 50, 0)
    excess = sigmas * drag_sigma * DRAG / np.sqrt(2)

    def model(drag):
        return {"state_forces": ["drag"], "atmosphere": air, "drag_area_to_mass_m2_kg": drag}

    meeting = orbit_propagate(first, EXACT, time_s, **model(DRAG - excess))[0]
    meeting[3:] += 0.02 * np.cross(meeting[:3], meeting[3:]) / 5e10
    second, own = first, model(ratio * DRAG + excess)
    for _ in range(5):
        miss = orbit_propagate(second, EXACT, time_s, **own)[0] - meeting
        second = second - np.linalg.solve(orbit_transition(second, time_s, **own), miss)
    return Scenario(
        [first, second],
        diagonal(navigation_m, navigation_m / 1000),
        3.0,
        frame="inertial",
        horizon_s=hours * 3600,
        drag_sigma_fraction=drag_sigma,
        threshold=0,
        verdict_only=True,
        **model([DRAG, ratio * DRAG]),
    )


def with_density(scenario, sigmas):
    air = scenario.atmosphere
    density = air.density_kg_m3 * (1 + sigmas * air.relative_sigma)
    return replace(scenario, atmosphere=replace(air, density_kg_m3=density, relative_sigma=0))


def integrated_over_the_density(scenario, step=0.5):
    """A constant error of the density is one number, and given that, there is no product."""
    return sum(
        step * stats.norm.pdf(u) * assess(replace(with_density(scenario, u), effort=1)).pairs[0].pc
        for u in np.arange(-3, 6, step)
    )


@pytest.mark.parametrize(
    "case",
    [
        (5, 0.2, 0.1, 6),
        (6, 0.3, 0.05, 12),
        (-5.5, 0.1, 0.1, 6),
        (4.5, 0.2, 0.1, 6, 1.05),
        pytest.param((4.6, 0.2, 0.1, 24, 1.0, 1.0), marks=pytest.mark.slow),
    ],
)
def test_pc_and_its_bounds_have_the_heavy_tail(case):
    scenario = meeting_at(*case)
    truth, (found,) = integrated_over_the_density(scenario), assess(scenario).pairs
    assert truth > 4 * assess(with_density(scenario, 0)).pairs[0].pc
    assert truth / 2 < found.pc < 2 * truth
    assert abs(found.pc - truth) < 3 * found.pc_error
    assert found.lower <= truth <= found.upper
    assert assess(replace(scenario, threshold=0.9 * truth)).cluster.verdict == "at-risk"


def test_a_history_ends_on_the_same_pc():
    scenario = meeting_at(5, 0.2, 0.1, 3)
    assert history(scenario, "A", "B").pc[-1] == pytest.approx(assess(scenario).pairs[0].pc)


def test_the_published_metrics_do_not_take_the_widened_error_of_the_bounds():
    scenario = replace(meeting_at(5, 0.2, 0.1, 3), verdict_only=False)
    refined, published = assess(scenario), assess(replace(scenario, method="published"))
    assert refined.pairs[0].mahalanobis_distance == published.pairs[0].mahalanobis_distance


def test_the_gain_of_an_approach_that_is_out_of_reach_raises_no_alarm():
    scenario = replace(meeting_at(5.6, 0.2, 0.1, 24, 1.0, 0.1), threshold=1e-6)
    assert assess(scenario).cluster.verdict == "clear"
