"""Exponential tilting: the position's Gaussian at given times, shifted towards the sphere.

Multiplying the density by exp(-λ |r|² / 2) gives another Gaussian, and λ is called the tilt. With λ
chosen so that the mean of |r|² is R², about half of the draws fall inside the sphere, however far
out in the tail that lies. Their importance weights are at most the Chernoff bound on the mass
inside, so none is large. Nothing is divided by a sigma, so a singular covariance is no special
case.
"""

import numpy as np

from pcflight.scenario import Array

# The range of log(λ R²): from next to no tilt, to one that moves a Gaussian of sigma 1e-11 R.
_LOG_TILT_RANGE = (-14.0, 50.0)
_BISECTIONS = 22  # leave the tilt uncertain by about 1e-5 of itself
_CANDIDATES = 24  # per draw; about half fall inside the sphere, so it is rare that none does


class TiltedGaussian:
    """One tilted Gaussian for each mean and root of a `Motion`.

    Inside, lengths are in combined radii, along the principal axes. `tilt` is λ R², and
    `log_bound` the logarithm of the Chernoff bound on the mass in the sphere.
    """

    def __init__(self, mean: Array, root: Array, combined_radius_m: float) -> None:
        self._radius_m = combined_radius_m
        mean, root = mean / combined_radius_m, root / combined_radius_m
        # Of the normals, only the three combinations in `_rows` move the position.
        axes, sigma, self._rows = np.linalg.svd(root, full_matrices=False)
        self._sigma = np.ascontiguousarray(sigma.T)
        self._mean = np.einsum("tij,ti->jt", axes, mean, order="C")
        self.tilt = _best_tilt(self._mean**2, self._sigma**2)
        variance_ratio = 1 / (1 + self.tilt * self._sigma**2)
        self._tilted_mean = -self.tilt * self._sigma * self._mean * variance_ratio
        self._tilted_sigma = np.sqrt(variance_ratio)
        exponent = np.log(variance_ratio) - self.tilt * self._mean**2 * variance_ratio
        self.log_bound: Array = (self.tilt + exponent.sum(axis=0)) / 2

    def centre(self) -> Array:
        """The mean of the normals, of shape (means, normals)."""
        centre: Array = np.einsum("tij,it->tj", self._rows, self._tilted_mean)
        return centre

    def speed(self, mean_rate: Array, root_rate: Array) -> Array:
        """The root mean square speed under the tilted Gaussian, in radii per radian."""
        mean, root = mean_rate / self._radius_m, root_rate / self._radius_m
        root_on_rows = root @ self._rows.swapaxes(1, 2)
        mean += np.einsum("tij,jt->ti", root_on_rows, self._tilted_mean)
        variance_lost = np.einsum("tij,jt->t", root_on_rows**2, 1 - self._tilted_sigma**2)
        variance = np.maximum((root**2).sum(axis=(1, 2)) - variance_lost, 0)
        speed: Array = np.sqrt((mean**2).sum(axis=1) + variance)
        return speed

    def draw(self, random: np.random.Generator) -> tuple[Array, Array]:
        """For each mean, normals that put the pair in contact, and the log of their weight.

        The weight's mean is the mass inside the sphere. This is sampling-importance-resampling:
        a draw is picked from several candidates in proportion to their weights, and gets their
        mean weight. Candidates cost far less than following a path.
        """
        count, _, dimension = self._rows.shape
        noise = random.standard_normal((_CANDIDATES, 3, count))
        candidates = self._tilted_mean + self._tilted_sigma * noise
        excess = ((self._mean + self._sigma * candidates) ** 2).sum(axis=1) - 1
        weights = np.where(excess < 0, np.exp(self.tilt * np.minimum(excess, 0) / 2), 0)
        cumulative = weights.cumsum(axis=0)
        picked = (cumulative < random.random(count) * cumulative[-1]).sum(axis=0)
        # Draw all the normals freely, then set the three combinations that fix the position.
        normals = random.standard_normal((count, dimension))
        change = candidates[picked, :, np.arange(count)]
        change -= np.einsum("tij,tj->ti", self._rows, normals)
        normals += np.einsum("tij,ti->tj", self._rows, change)
        with np.errstate(divide="ignore"):
            return normals, self.log_bound + np.log(cumulative[-1] / _CANDIDATES)


def _best_tilt(mean_squared: Array, variance: Array) -> Array:
    """The λ R² at which the tilted mean of |r|² is R². Any other is unbiased too, only noisier."""
    low, high = _LOG_TILT_RANGE
    log_tilt, step = np.full(mean_squared.shape[1], (low + high) / 2), (high - low) / 4
    for _ in range(_BISECTIONS):
        variance_ratio = 1 / (1 + np.exp(log_tilt) * variance)
        mean_square = ((variance + mean_squared * variance_ratio) * variance_ratio).sum(axis=0)
        log_tilt += np.where(mean_square > 1, step, -step)
        step /= 2
    tilt: Array = np.exp(log_tilt)
    return tilt
