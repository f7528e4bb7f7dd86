"""Draws of a pair that touches on integrated orbits, with their importance weights.

As for CW motion, a draw is in contact at a drawn time, and is weighted by the inverse of its whole
time in contact. The linearised motion gives the density of that time, and the three combinations of
the normals that move the pair most then. All others are drawn freely. Trial flights of the draw
itself then show where those three bring it into contact, however the rest has bent its path. So an
error of the linearised motion costs precision, but adds no bias.
"""

import math
from dataclasses import dataclass

import numpy as np

from pcflight import InputError
from pcflight.scenario import Array
from pcflight_sim.sampling.contact_times import ContactTimeDensity
from pcflight_sim.sampling.motion import LOG_SMALLEST_PC
from pcflight_sim.sampling.nonlinear.cluster import NonlinearCluster, Watch
from pcflight_sim.sampling.nonlinear.linearised import LinearisedMotion
from pcflight_sim.sampling.tilting import TiltedGaussian
from pcflight_sim.truth import arcs
from pcflight_sim.truth.vectors import length

_FLIGHTS = 4  # of a trial: one, and one more for each of the three combinations
_NORMALS_AT_ONCE = 24_000_000  # 200 MB; the density and the noise take many per sample
_MAX_BATCH = 1024
# To stay linear, a trial flight is off by at most this many sigmas, and this many radii.
_TRIAL_SIGMAS, _TRIAL_RADII = 0.05, 4
# A draw should arrive where its trial flights say. If the mean error is above this many radii,
# which would lose a like share of the draws, the draws are corrected once more.
_MAX_AIM_ERROR, _MAX_CORRECTIONS = 0.005, 3
_MAX_STEP_SIGMAS = 1.0  # of a correction, so that one which fails does not wreck the orbit
_LOST_RADII = 0.2  # a draw that arrives so far off is not the one that was weighted
_LEAST_STEERED_RADII = 0.05  # the least sigma along which a draw is corrected
_LOG_NEGLIGIBLE_WEIGHT = 30  # below that of the heaviest draw
_MIN_DEPTH = 1e-9  # of the radius; a draw nearer to the surface is inside only by round-off
_DEPTH_TOLERANCE = 1e-3  # a path is followed to this fraction of its known depth in the sphere

# A linearisation is judged by how much its errors scatter the logarithms of some weights. The first
# that is good is taken, or else the best if that is tolerable.
_GOOD_SCATTER, _TOLERABLE_SCATTER, _TRIALS = 0.3, 1.5, 96
_SHIFT_SHARE = 0.25  # of a shift that all have, which does no harm but shows a poor linearisation
_MAX_LINEARISATIONS = 5  # each about the mean of the previous one's draws
# A pair is given a probability of 0 if it stays this many sigmas apart, about 1e-43, even after
# the linearisation's error for draws of this many times the usual size.
_NEGLIGIBLE_SIGMAS, _ERROR_INFLATION, _ERROR_TRIALS = 14.0, 3, 32


def propose(cluster: NonlinearCluster, random: np.random.Generator) -> "Proposal | None":
    """The proposal for a cluster of two, or None if they are too far apart to touch.

    Raises `InputError` if the motion is so far from linear that it could miss the contacts.
    """
    if not cluster.scenario.radii_m.any():
        return None
    about, tried = np.zeros(cluster.dimension), []
    for _ in range(_MAX_LINEARISATIONS):
        motion = LinearisedMotion(cluster, about)
        times = ContactTimeDensity(motion)
        if _stays_apart(motion, times, random):
            return None
        if times.log_contacts < LOG_SMALLEST_PC:
            break
        proposal = Proposal(motion, times, random)
        scatter, about = proposal.trial()
        if scatter < _GOOD_SCATTER:
            return proposal
        tried.append((scatter, proposal))
    if tried and (best := min(tried, key=lambda each: each[0]))[0] < _TOLERABLE_SCATTER:
        return best[1]
    raise _too_long(cluster)


def _too_long(cluster: NonlinearCluster) -> InputError:
    first, second = cluster.scenario.names
    return InputError(
        f"modules {first!r} and {second!r}: the uncertainty is too long for rare-event sampling; "
        "give --samples to count plain ones"
    )


def _stays_apart(
    motion: LinearisedMotion, times: ContactTimeDensity, random: np.random.Generator
) -> bool:
    spare_sigmas = math.sqrt(max(-2 * times.log_contacts, 0)) - _NEGLIGIBLE_SIGMAS
    if spare_sigmas < 0:
        return False
    normals = random.standard_normal((motion.cluster.dimension, _ERROR_TRIALS))
    return motion.error_sigmas(_ERROR_INFLATION * normals) < spare_sigmas


@dataclass(frozen=True, eq=False)
class _Aim:
    """Each draw's position at its own time is mean + root @ u, for its three combinations u."""

    mean: Array
    root: Array
    combined_radius_m: float

    def tilted(self) -> TiltedGaussian:
        return TiltedGaussian(self.mean, self.root, self.combined_radius_m)

    def positions(self, combinations: Array) -> Array:
        positions: Array = (self.mean + np.einsum("sij,sj->si", self.root, combinations)).T
        return positions


class _Draws:
    """Times of contact with their `density`, and for each all normals but three combinations."""

    def __init__(
        self,
        motion: LinearisedMotion,
        times: ContactTimeDensity,
        count: int,
        random: np.random.Generator,
    ) -> None:
        self._cluster = motion.cluster
        angles, self.density = times.draw(count, random)
        self.times_s = angles / motion.rate_rad_s
        axes, sigmas, self._rows = np.linalg.svd(motion.partials(angles), full_matrices=False)
        mean, radius_m = motion.position(angles)[0], motion.combined_radius_m
        self.linear = _Aim(mean, axes * sigmas[:, None], radius_m)
        self._differences = 1 / (1 / _TRIAL_SIGMAS + sigmas / (_TRIAL_RADII * radius_m))
        self._free = random.standard_normal((count, self._cluster.dimension))
        drawn = (self._rows @ self._free[..., None]).swapaxes(1, 2)
        self._free -= (drawn @ self._rows)[:, 0]

    def normals(self, combinations: Array) -> Array:
        """For combinations of shape (draws, copies, 3): shape (dimension, draws · copies)."""
        normals: Array = combinations @ self._rows
        normals += self._free[:, None]
        return normals.reshape(-1, self._cluster.dimension).T

    def mean_normals(self, combinations: Array, weights: Array) -> Array:
        """The weighted mean over the draws, without that of the free normals, which is 0."""
        return np.tensordot(combinations * (weights / weights.sum())[:, None], self._rows, 2)

    def aim(self, about: Array | None = None) -> _Aim:
        """By trial flights about these combinations, or else about the likeliest contact."""
        centre = self.linear.tilted().centre() if about is None else about
        trials = centre[:, None] + np.eye(_FLIGHTS, 3, -1) * self._differences[:, None]
        fly = self._cluster.quick_positions_at if about is None else self._cluster.positions_at
        found = fly(self.normals(trials), self.times_s.repeat(_FLIGHTS))
        found = found.reshape(3, -1, _FLIGHTS).swapaxes(0, 1)
        root = (found[..., 1:] - found[..., :1]) / self._differences[:, None]
        mean = found[..., 0] - np.einsum("sij,sj->si", root, centre)
        return _Aim(mean, root, self.linear.combined_radius_m)

    def corrected(self, aim: _Aim, drawn: Array, corrections: int) -> tuple[Array, Array]:
        """The combinations that truly arrive where `aim` puts those drawn, by Newton's method.

        That is a change of variables, so the logarithm of its factor for the weights comes too.
        """
        # Along an axis with next to no spread nothing can be corrected. This holds it in place.
        axes, sigmas, rows = np.linalg.svd(aim.root)
        radius_m = aim.combined_radius_m
        held = (axes * radius_m * (sigmas < _LEAST_STEERED_RADII * radius_m)[:, None]) @ rows
        combinations, slopes = drawn, aim.root + held
        for _ in range(corrections):
            local = self.aim(combinations)
            miss = (local.positions(combinations) - aim.positions(drawn)).T[..., None]
            miss += held @ (combinations - drawn)[..., None]
            slopes = local.root + held
            step = np.linalg.solve(slopes, miss)[..., 0]
            combinations = combinations - np.clip(step, -_MAX_STEP_SIGMAS, _MAX_STEP_SIGMAS)
        stretch = np.linalg.slogdet(aim.root + held)[1] - np.linalg.slogdet(slopes)[1]
        return combinations, stretch + (drawn**2 - combinations**2).sum(axis=1) / 2


class Proposal:
    """Draws in which the pair touches. Weights are in units of exp(`log_scale`)."""

    def __init__(
        self, motion: LinearisedMotion, times: ContactTimeDensity, random: np.random.Generator
    ) -> None:
        self._motion, self._times, self._random = motion, times, random
        self.log_scale, self._corrections = times.log_contacts, 0
        by_memory = _NORMALS_AT_ONCE // (_FLIGHTS * motion.cluster.dimension)
        self.batch_size = min(max(by_memory, 1), _MAX_BATCH)

    def trial(self) -> tuple[float, Array]:
        """The scatter that linearising causes in some log weights, and the mean of those draws.

        The mean is the point to linearise about next.
        """
        draws = _Draws(self._motion, self._times, _TRIALS, self._random)
        tilted = draws.aim().tilted()
        expected = draws.linear.tilted().log_bound
        # The density of times also has tails in which nothing matters.
        share = np.exp(expected - expected.max()) / draws.density
        errors = tilted.log_bound - expected
        mean = np.average(errors, weights=share)
        scatter = math.sqrt(np.average((errors - mean) ** 2, weights=share)) + _SHIFT_SHARE * abs(
            mean
        )
        return float(scatter), draws.mean_normals(tilted.centre(), share)

    def draw(self, count: int) -> tuple[Array, Array]:
        """Normals of shape (dimension, count), and their weights."""
        draws = _Draws(self._motion, self._times, count, self._random)
        aim, radius_m = draws.aim(), self._motion.combined_radius_m
        drawn, log_weights = aim.tilted().draw(self._random)
        log_weights -= self.log_scale + np.log(draws.density)
        # A draw of no weight may lie so far out that its orbit cannot be flown.
        idle = log_weights < log_weights.max() - _LOG_NEGLIGIBLE_WEIGHT
        drawn[idle], log_weights[idle] = 0, -np.inf
        while True:
            combinations, log_factors = draws.corrected(aim, drawn, self._corrections)
            normals = draws.normals(combinations[:, None])
            positions, dwell = self._fly(normals, draws.times_s)
            error = np.minimum(length(positions - aim.positions(drawn)) / radius_m, 1)
            if np.exp(log_weights) @ (error - _MAX_AIM_ERROR) <= 0:
                kept = (dwell > 0) & (error < _LOST_RADII)
                weights = np.exp(np.where(kept, log_weights + log_factors, -np.inf))
                return normals, weights / np.where(kept, dwell, 1)
            if self._corrections == _MAX_CORRECTIONS:
                raise _too_long(self._motion.cluster)
            self._corrections += 1

    def _fly(self, normals: Array, times_s: Array) -> tuple[Array, Array]:
        """Each draw's position at its time, and its whole angle in contact if it touches then."""
        cluster, radius_m = self._motion.cluster, self._motion.combined_radius_m
        watch, near_arcs, owners, spans_s = Watch(cluster, times_s), [], [], []
        ends: list[Array] = []
        for number, step in enumerate(cluster.steps(normals)):
            watch.see(number, step)
            start, end = (states[:, 1] - states[:, 0] for states in (step.start, step.end))
            near = np.flatnonzero(arcs.within_reach(start, end, step.step_s, radius_m))
            near_arcs.append(arcs.between(start[:, near], end[:, near], step.step_s))
            owners.append(near)
            spans_s.append(np.full(near.size, step.step_s))
            ends = [ends[0] if ends else start, end]
        positions, owner = watch.positions(), np.concatenate(owners)
        depth_m = radius_m - length(positions)
        tolerance_m = _DEPTH_TOLERANCE * np.abs(depth_m[owner])
        inside = arcs.share_inside(np.concatenate(near_arcs, axis=2), radius_m, tolerance_m)
        dwell_s = np.bincount(owner, inside * np.concatenate(spans_s), times_s.size)
        dwell = self._motion.rate_rad_s * dwell_s
        for state, margin in zip(ends, self._times.margins, strict=True):
            dwell += margin * (length(state[:3]) < radius_m)
        return positions, dwell * (depth_m > _MIN_DEPTH * radius_m)
