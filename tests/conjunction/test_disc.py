"""Foster's integral and Frisbee's square, against mpmath and scipy."""

import mpmath
import numpy as np
import pytest
from scipy import special, stats

from pcflight.conjunction import plane_pc

NODES, WEIGHTS = np.polynomial.legendre.leggauss(32)


def log_strip(angle, miss, sigma, radius):
    """The mass per angle on a strip along the minor axis; the core's strips run the other way."""
    half = radius * np.sin(angle)
    upper, lower = (special.log_ndtr((edge - miss[1]) / sigma[1]) for edge in (half, -half))
    across = upper + np.log(-np.expm1(np.minimum(lower - upper, -1e-300)))
    along = (radius * np.cos(angle) - miss[0]) / sigma[0]
    return np.log(half / sigma[0] / np.sqrt(2 * np.pi)) + across - along**2 / 2


def quadrature(miss, sigma, radius):
    """Angles and weights that cover the mass, with panels that end at its steps."""
    low, high = 1e-14, np.pi - 1e-14
    for _ in range(4):
        angles = np.linspace(low, high, 201)
        values = log_strip(angles, miss, sigma, radius)
        kept = np.flatnonzero(values >= values.max() - 40)
        low, high = angles[max(kept[0] - 1, 0)], angles[min(kept[-1] + 1, 200)]
    steps = np.arcsin(np.clip((miss[1] + sigma[1] * np.array([-9, 0, 9])) / radius, 0, 1))
    edges = np.unique(np.clip([*np.linspace(low, high, 5), *steps, *(np.pi - steps)], low, high))
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + NODES)).ravel(), (half * WEIGHTS).ravel()


def off_the_rim(radius, sigma, angle, sigmas):
    """The miss whose nearest point of the disc is at `angle`, that many sigmas away."""
    normal = np.array([np.cos(angle), np.sin(angle)])
    spread = np.square(sigma) * normal
    return np.abs(radius * normal + sigmas * spread / np.sqrt(normal @ spread))


@pytest.mark.parametrize(
    ("radius", "aspect", "angle", "sigmas"),
    [
        (1e-3, 1e4, 0.7, 2),
        (0.5, 3, 1.0, 36.5),  # 1e-295
        (12, 1e4, 1.5, 5),  # the longest series
        (40, 1e4, 1e-3, 36),
        (30, 1.2, 0.3, -4),
        (1e4, 1, np.pi / 2, 0),
        (1e4, 1.5, 0.4, 36.8),
    ],
)
def test_disc_matches_mpmath(radius, aspect, angle, sigmas):
    sigma = (aspect, 1.0)
    miss = off_the_rim(radius, sigma, angle, sigmas)

    def strip(angle):
        half = radius * mpmath.sin(angle)
        across = mpmath.ncdf(half - miss[1]) - mpmath.ncdf(-half - miss[1])
        return half * mpmath.npdf(radius * mpmath.cos(angle), miss[0], aspect) * across

    with mpmath.workdps(22):
        truth = mpmath.fsum(w * strip(a) for a, w in np.transpose(quadrature(miss, sigma, radius)))
    assert truth > 1e-300
    assert plane_pc(miss, sigma, radius) == pytest.approx(float(truth), rel=1e-10, abs=0)


def test_disc_matches_scipy_over_the_whole_domain():
    rng = np.random.default_rng(0)
    for _ in range(400):
        sigma = (10 ** rng.uniform(0, rng.choice([0.5, 4])), 1.0)
        radius, near_axis = 10 ** rng.uniform(-2, 4), 10 ** rng.uniform(-4, 0)
        angle = rng.choice([rng.uniform(0, np.pi / 2), near_axis, np.pi / 2 - near_axis])
        miss = off_the_rim(radius, sigma, angle, rng.uniform(*rng.choice([(-5, 5), (0, 36)])))
        angles, weights = quadrature(miss, sigma, radius)
        truth = np.exp(special.logsumexp(log_strip(angles, miss, sigma, radius), b=weights))
        if truth > 1e-300:
            assert plane_pc(miss, sigma, radius) == pytest.approx(truth, rel=1e-10, abs=0)


@pytest.mark.parametrize(("miss", "radius"), [(0, 1e-6), (0, 3), (4, 1), (25, 21), (99, 100)])
def test_round_covariance_is_the_noncentral_chi_square(miss, radius):
    truth = stats.ncx2.cdf(radius**2, 2, miss**2)
    assert plane_pc((0.6 * miss, -0.8 * miss), (1, 1), radius) == pytest.approx(truth, 1e-10, 0)


@pytest.mark.parametrize("minor", [1e-7, 1e-10, 1e-12])
@pytest.mark.parametrize(("across", "half_chord"), [(0, 5), (3, 4)])
def test_a_needle_gives_the_mass_on_its_chord(minor, across, half_chord):
    truth = stats.norm.cdf(half_chord, 2, 7) - stats.norm.cdf(-half_chord, 2, 7)
    assert plane_pc((2, across), (7, minor), 5) == pytest.approx(truth, rel=1e-10, abs=0)


def test_limits():
    assert plane_pc((1, 2), (1e-9, 1e-12), 5) == 1
    assert plane_pc((5, 0), (1e-9, 1e-9), 5) == pytest.approx(0.5, rel=1e-5)
    assert plane_pc((1e12, 0), (1, 1), 5) == 0
    assert plane_pc((0, 0), (1, 1), 0) == 0


def test_signs_units_and_order_of_axes_do_not_matter():
    for radius in (2.0, 300.0):
        value = plane_pc((40, 290), (90, 7), radius)
        assert plane_pc((-290, 40), (7, 90), radius) == value
        assert plane_pc((0.04, -0.29), (0.09, 0.007), radius / 1e3) == pytest.approx(
            value, 1e-11, 0
        )


@pytest.mark.parametrize("radius", [1e-9, 1e-3, 0.04, 0.06, 2, 50])
@pytest.mark.parametrize("miss", [(0, 0), (9, 0.9), (-40, 30)])
def test_square_matches_mpmath(miss, radius):
    with mpmath.workdps(40):
        half = mpmath.mpf(radius)
        x, y = (
            mpmath.ncdf(half, abs(m), s) - mpmath.ncdf(-half, abs(m), s)
            for m, s in zip(miss, (10, 1), strict=True)
        )
    assert plane_pc(miss, (10, 1), radius, "square") == pytest.approx(float(x * y), 1e-11, 0)


def test_disc_lies_between_its_squares_for_any_input():
    rng = np.random.default_rng(1)
    miss, sigma = 10 ** rng.uniform(-12, 12, (2, 20_000, 2))
    radius = 10 ** rng.uniform(-12, 12, 20_000)
    disc = plane_pc(miss, sigma, radius)
    assert np.all(disc <= plane_pc(miss, sigma, radius, "square") * (1 + 1e-9) + 1e-300)
    assert np.all(disc >= plane_pc(miss, sigma, radius / 2**0.5, "square") * (1 - 1e-9) - 1e-300)
