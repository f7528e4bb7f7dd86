"""A consistent filter's squared errors, over its own covariance, follow the chi-square law."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import chi2

from pcflight import Atmosphere
from pcflight.scenario import MODULE_OPTIONS
from pcflight_sim.closed_loop import ClosedLoop
from pcflight_sim.configurations import Configuration

# Low, with unequal modules in unsure air, so that every part of the filter has work to do.
LOW = Configuration.named("cross", modules=3, altitude_m=300e3).scenario(
    atmosphere=Atmosphere(2.4e-11, 300e3, 53.6e3, 0.3), drag_area_to_mass_m2_kg=[0.02, 0.022, 0.025]
)


def squared(error, covariance):
    return error @ np.linalg.solve(covariance, error)


def statistics(loop, cycles):
    """Rows of a sum of squares and its degrees of freedom."""
    list(loop.fly(cycles))
    world, estimate = loop.world, loop.filter
    error = np.r_[world.states.T.ravel(), world.bias, world.processes, world.area_errors]
    error -= estimate.mean
    blocks = estimate.blocks()
    relative = blocks[0, 0] + blocks[1, 1] - blocks[0, 1] - blocks[1, 0]
    return [
        (squared(error, estimate.covariance), error.size),
        (squared(error[6:12] - error[:6], relative), 6),
        (estimate.fix_innovations.total, estimate.fix_innovations.count),
        (estimate.range_innovations.total, estimate.range_innovations.count),
    ]


def levels(runs):
    totals, freedoms = np.sum(runs, axis=0).T
    return chi2.cdf(totals, freedoms)


def assert_consistent(runs):
    found = levels(runs)
    assert ((found > 0.001) & (found < 0.999)).all(), found


@pytest.mark.slow
def test_errors_and_innovations_match_the_covariance():
    assert_consistent([statistics(ClosedLoop(LOW, seed), 1) for seed in range(8)])


@pytest.mark.slow
def test_they_still_match_after_many_burns_and_through_a_close_approach():
    assert_consistent([statistics(ClosedLoop(LOW, seed, lost="B"), 7) for seed in range(4)])


def test_the_check_catches_a_filter_that_takes_the_density_as_known():
    loop = ClosedLoop(LOW)
    sure = ClosedLoop(replace(LOW, atmosphere=replace(LOW.atmosphere, relative_sigma=1e-3)))
    loop.filter = sure.filter
    assert levels([statistics(loop, 1)])[0] > 0.999999


def test_a_range_is_known_far_better_than_the_two_own_covariances_say():
    *_, snapshot = ClosedLoop(LOW).fly(1)
    first, second = snapshot.scenario.covariances[:2, :3, :3]
    cross = snapshot.scenario.cross_covariances["A", "B"][:3, :3]
    sight = snapshot.scenario.states[1, :3] - snapshot.scenario.states[0, :3]
    apart = first + second
    assert sight @ (apart - cross - cross.T) @ sight < 0.1 * sight @ apart @ sight
    assert not np.allclose(cross, cross.T, rtol=1e-3)


UNSURE = replace(
    LOW,
    state_forces=["j2", "drag", "radiation"],
    inclination_deg=51.6,
    epoch="2027-03-20",
    radiation_area_to_mass_m2_kg=[1, 2, 3],
    drag_sigma_fraction=0.1,
    radiation_sigma_fraction=[0.3, 0, 0.2],
    acceleration_noise_m2_s3=[1e-7, 3e-7, 0],
)


@pytest.mark.slow
def test_they_match_with_radiation_own_errors_and_noise():
    assert_consistent([statistics(ClosedLoop(UNSURE, seed), 3) for seed in range(6)])


def test_the_check_catches_a_filter_that_is_not_told_of_the_noise():
    loop = ClosedLoop(UNSURE)
    loop.filter = ClosedLoop(replace(UNSURE, acceleration_noise_m2_s3=None)).filter
    assert levels([statistics(loop, 1)])[0] > 0.999999


def test_an_assessment_gets_the_errors_of_the_forces_and_its_own_date():
    *_, snapshot = ClosedLoop(UNSURE).fly(1)
    elapsed_s = (snapshot.scenario.epoch - UNSURE.epoch).total_seconds()
    assert elapsed_s == pytest.approx(snapshot.time_s) != 0
    for key in MODULE_OPTIONS:
        assert (getattr(snapshot.scenario, key) == getattr(UNSURE, key)).all()
