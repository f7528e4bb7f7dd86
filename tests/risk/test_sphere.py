"""The mass in a sphere and the entry rates, against scipy, mpmath and plain sums."""

import mpmath
import numpy as np
import pytest
from clusters import random_covariance
from scipy import integrate, stats
from scipy.spatial.transform import Rotation
from scipy.special import ndtr

from pcflight import InputError, kernels

TURN = Rotation.from_rotvec([0.3, -1.1, 0.7]).as_matrix()
SIDES = np.array([-1, 1])


def round_mass(distance, sigma):
    """Closed form for equal sigmas and a unit radius, in mpmath."""
    with mpmath.workdps(400):
        d, s = mpmath.mpf(distance), mpmath.mpf(sigma)
        near, far = (1 - d) / s, (1 + d) / s
        cut = s / d * (mpmath.npdf(near) - mpmath.npdf(far))
        return float(mpmath.ncdf(near) - mpmath.ncdf(-far) - cut)


@pytest.mark.parametrize("sigma", [1e-7, 1e-3, 0.05, 0.3, 1, 30, 1e4, 1e9])
@pytest.mark.parametrize("sigmas_outside", [-3, -0.5, 0.1, 2, 8, 30])
def test_mass_for_any_ratio_of_sigma_to_radius(sigma, sigmas_outside):
    distance = abs(1 + sigma * sigmas_outside)
    mass = kernels.sphere_mass(TURN[0] * distance, sigma**2 * np.eye(3), 1.0)
    assert mass == pytest.approx(round_mass(distance, sigma), rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("sigmas", "mean"),
    [
        ([0.01, 0.02, 50], [0.7, 0.75, 20]),
        ([0.001, 3, 5], [1.002, 1, -4]),
        ([0.05, 0.4, 2], [0.2, -0.3, 9]),
        ([1e-4, 0.1, 100], [0.999, 0.1, 0]),
    ],
)
@pytest.mark.slow
def test_mass_of_needles_and_pancakes_matches_scipy(sigmas, mean):
    def density(y, x):
        half = np.sqrt(max(1 - x * x - y * y, 0))
        a, b, c = (x - mean[0]) / sigmas[0], (y - mean[1]) / sigmas[1], abs(mean[2])
        chord = ndtr((half - c) / sigmas[2]) - ndtr((-half - c) / sigmas[2])
        return np.exp(-(a * a + b * b) / 2) / (2 * np.pi * sigmas[0] * sigmas[1]) * chord

    def limit(side):
        return lambda x: np.clip(mean[1] + side * 9 * sigmas[1], *np.sqrt(1 - x * x) * SIDES)

    ends = np.clip(mean[0] + 9 * sigmas[0] * SIDES, -1, 1)
    expected, _ = integrate.dblquad(density, *ends, limit(-1), limit(1), epsabs=0, epsrel=1e-6)
    mass = kernels.sphere_mass(TURN @ mean, TURN @ np.diag(np.square(sigmas)) @ TURN.T, 1.0)
    assert mass == pytest.approx(expected, rel=1e-5, abs=0)


def summed_rate(state, covariance, radius, count=120_000):
    """The flux summed over an even spiral of points."""
    z = (np.arange(count) + 0.5) * 2 / count - 1
    turn = np.arange(count) * np.pi * (3 - np.sqrt(5))
    u = np.c_[np.sqrt(1 - z * z) * np.cos(turn), np.sqrt(1 - z * z) * np.sin(turn), z]
    a, b, c = covariance[:3, :3], covariance[3:, :3], covariance[3:, 3:]
    gain = b @ np.linalg.inv(a)
    inward = -(u * (state[3:] + (radius * u - state[:3]) @ gain.T)).sum(1)
    sigma = np.sqrt((u @ (c - gain @ b.T) * u).sum(1))
    speed = inward * ndtr(inward / sigma) + sigma * stats.norm.pdf(inward / sigma)
    density = stats.multivariate_normal(state[:3], a).pdf(radius * u)
    return 4 * np.pi * radius**2 * np.mean(density * speed)


@pytest.mark.parametrize("seed", range(12))
def test_entry_rate_matches_a_plain_sum_over_the_sphere(seed):
    rng = np.random.default_rng(seed)
    covariance, radius = random_covariance(rng), 10 ** rng.uniform(-2, 0.7)
    state = np.linalg.cholesky(covariance) @ rng.normal(size=6) * 2
    state[:3] += radius * TURN[seed % 3]
    rate = kernels.entry_rate(state, covariance, radius)
    assert rate == pytest.approx(summed_rate(state, covariance, radius), rel=1e-3, abs=0)


@pytest.mark.parametrize("sigmas", [(1e-4, 1e-4, 1e-4), (1e-3, 0.02, 30), (1e-3, 2, 5)])
def test_entries_less_exits_are_the_change_of_the_mass(sigmas):
    covariance = np.zeros((6, 6))
    covariance[:3, :3] = TURN @ np.diag(np.square(sigmas)) @ TURN.T
    position, velocity = TURN @ [0.8, 0.6001, 0.01], TURN @ [-1.0, -0.2, 0.3]
    rates = [kernels.entry_rate([*position, *(s * velocity)], covariance, 1) for s in SIDES]
    masses = [
        kernels.sphere_mass(position + s * 1e-7 * velocity, covariance[:3, :3], 1) for s in SIDES
    ]
    assert np.diff(rates)[0] == pytest.approx(np.diff(masses)[0] / 2e-7, rel=1e-3)


def test_small_body_rate_is_the_flux_through_a_small_cube():
    rng = np.random.default_rng(1)
    covariance = random_covariance(rng)
    state = np.linalg.cholesky(covariance) @ rng.normal(size=6)
    gain = covariance[3:, :3] @ np.linalg.inv(covariance[:3, :3])
    means = state[3:] - gain @ state[:3]
    sigmas = np.sqrt(np.diag(covariance[3:, 3:] - gain @ covariance[:3, 3:]))
    speeds = stats.foldnorm.mean(abs(means) / sigmas, scale=sigmas).sum()
    density = stats.multivariate_normal(state[:3], covariance[:3, :3]).pdf(np.zeros(3))
    for cube, b in [
        ("circumscribed", 1),
        ("inscribed", 3**-0.5),
        ("equal-area", (np.pi / 6) ** 0.5),
    ]:
        rate = kernels.small_body_rate(state, covariance, 0.01, cube).rate_per_s
        assert rate == pytest.approx(4 * (0.01 * b) ** 2 * density * speeds, rel=1e-10, abs=0)


def test_cube_of_equal_area_gives_the_spheres_rate_for_speeds_in_all_directions():
    state, covariance = [3, -2, 1, 0, 0, 0], np.diag([9, 16, 25, 1e-4, 1e-4, 1e-4])
    cube = kernels.small_body_rate(state, covariance, 0.01, "equal-area").rate_per_s
    assert cube == pytest.approx(kernels.entry_rate(state, covariance, 0.01), rel=1e-5, abs=0)


@pytest.mark.parametrize(("radius_m", "valid"), [(0.59, True), (0.61, False)])
def test_small_body_rate_is_valid_below_a_fifth_of_the_least_sigma(radius_m, valid):
    covariance = np.eye(6)
    covariance[:3, :3] = TURN @ np.diag([9, 100, 400]) @ TURN.T
    assert kernels.small_body_rate(np.ones(6), covariance, radius_m).valid is valid


@pytest.mark.parametrize("kernel", [kernels.sphere_mass, kernels.entry_rate])
def test_a_point_and_a_far_sphere_hold_nothing(kernel):
    assert kernel(np.ones(6), np.eye(6), 0.0) == 0
    assert kernel(np.full(6, 1e9), np.eye(6), 1.0) == 0


@pytest.mark.parametrize(
    "kernel", [kernels.sphere_mass, kernels.entry_rate, kernels.small_body_rate]
)
@pytest.mark.parametrize(
    ("state", "variances", "radius_m", "status"),
    [
        (np.nan, [1] * 6, 1, "not_finite"),
        (0, [1] * 6, -1, "negative_radius"),
        (0, [1, 1, -1, 1, 1, 1], 1, "indefinite_covariance"),
        (0, [1, 1, 0, 1, 1, 1], 1, "singular_covariance"),
    ],
)
def test_bad_input_gets_its_status(kernel, state, variances, radius_m, status):
    with pytest.raises(InputError) as error:
        kernel(np.full(6, state), np.diag(variances), radius_m)
    assert error.value.status == status
