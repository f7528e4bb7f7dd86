"""The importance density of the time of contact, in proportion to a rough rate of contacts.

The rate is the Chernoff bound on the mass in the sphere, over the time that a contact lasts. It
affects only the variance of an estimate, and not its mean.
"""

import math

import numpy as np

from pcflight.scenario import Array
from pcflight_sim.sampling.motion import Mask, Motion
from pcflight_sim.sampling.tilting import TiltedGaussian

_NODES_PER_ORBIT = 192  # of the first grid, which need only bracket each peak of the rate
_MIN_CELLS = 32  # for a horizon that is a small part of an orbit
_SPLIT_POINTS = np.arange(1, 6) / 6  # a cell that is too coarse is cut in six
_MAX_REFINEMENTS = 20  # enough to reach the narrowest cell
_NARROWEST_CELL = 1e-12  # of the horizon; keeps nodes well apart in double precision
_MAX_LOG_CHANGE = 0.7  # over one cell, so that a constant is within a factor of 2 of the bound
_LOG_NOISE = 1e-6  # relative error of a log bound, which comes from the bisection for its tilt
_LOG_NEGLIGIBLE = 25.0  # a cell this far below the peak, a factor of 1e-11, is left coarse
# Defensive mixture: this share of the draws follows the rate to this power. That flatter density
# limits the weights where the rough rate is too low.
_DEFENSIVE_SHARE, _DEFENSIVE_POWER = 0.1, 0.4


class ContactTimeDensity:
    """A piecewise constant density of orbit angles.

    It extends by `margins` beyond both ends of the horizon, where each path is held at its end
    position. A path that is inside the sphere at an end thus stays there for a typical time, and
    cannot get a huge weight by leaving at once.
    """

    def __init__(self, motion: Motion) -> None:
        angles, log_bound, exit_rate = _adaptive_grid(motion)
        self.margins = (float(1 / exit_rate[0]), float(1 / exit_rate[-1]))
        self._edges = np.r_[-self.margins[0], angles, motion.span_rad + self.margins[1]]
        log_rate = np.pad(log_bound + np.log(exit_rate), 1, "edge")
        log_cell = np.maximum(log_rate[:-1], log_rate[1:])
        widths, log_peak = np.diff(self._edges), float(log_cell.max())
        mass = widths * np.exp(log_cell - log_peak)
        flatter = widths * np.exp(_DEFENSIVE_POWER * (log_cell - log_peak))
        shares = (1 - _DEFENSIVE_SHARE) * mass / mass.sum()
        shares += _DEFENSIVE_SHARE * flatter / flatter.sum()
        self._cdf = np.r_[0, shares.cumsum()]
        self.log_contacts = log_peak + math.log(mass.sum())
        """The logarithm of a rough estimate of the expected number of contacts. It errs high."""

    def draw(self, count: int, random: np.random.Generator) -> tuple[Array, Array]:
        """One angle from each of `count` strata, within the horizon, and the density there."""
        level = (np.arange(count) + random.random(count)) / count * self._cdf[-1]
        cell = np.minimum(np.searchsorted(self._cdf, level, "right"), len(self._cdf) - 1)
        share = self._cdf[cell] - self._cdf[cell - 1]
        start, width = self._edges[cell - 1], self._edges[cell] - self._edges[cell - 1]
        angles = start + width * (level - self._cdf[cell - 1]) / share
        return np.clip(angles, 0, self._edges[-2]), share / width


def _adaptive_grid(motion: Motion) -> Array:
    """Rows of angles, log bounds and exit rates, on a grid that resolves every peak."""
    count = max(math.ceil(_NODES_PER_ORBIT * motion.span_rad / math.tau), _MIN_CELLS)
    nodes = _evaluate(motion, np.linspace(0, motion.span_rad, count + 1))
    for _ in range(_MAX_REFINEMENTS):
        angles = nodes[0]
        widths = np.diff(angles)
        coarse = _coarse_cells(nodes[1]) & (widths > _NARROWEST_CELL * motion.span_rad)
        if not coarse.any():
            break
        added = (angles[:-1][coarse, None] + widths[coarse, None] * _SPLIT_POINTS).ravel()
        nodes = np.hstack([nodes, _evaluate(motion, added)])
        nodes = nodes[:, np.argsort(nodes[0])]
    return nodes


def _evaluate(motion: Motion, angles: Array) -> Array:
    tilted = TiltedGaussian(*motion.position(angles), motion.combined_radius_m)
    # About 1 over the angle that a contact lasts, which is at most the horizon.
    exit_rate = tilted.speed(*motion.position_rate(angles)) + 1 / motion.span_rad
    return np.array([angles, tilted.log_bound, exit_rate])


def _coarse_cells(log_bound: Array) -> Mask:
    """The cells to split: steep ones that are not negligible, and both sides of every sharp peak.

    A fast pass shows on a coarse grid only as a local maximum among very low values, so these
    are refined whatever their height.
    """
    change = np.diff(log_bound)
    # Far out in the tail, the error of the tilt alone makes a flat stretch look jagged.
    height = np.maximum(log_bound[:-1], log_bound[1:])
    steep = np.abs(change) > _MAX_LOG_CHANGE + _LOG_NOISE * np.abs(height)
    peak = np.r_[True, change >= 0] & np.r_[change <= 0, True]
    sharp = peak & (np.r_[False, steep] | np.r_[steep, False])
    coarse: Mask = (steep & (height > log_bound.max() - _LOG_NEGLIGIBLE)) | sharp[:-1] | sharp[1:]
    return coarse
