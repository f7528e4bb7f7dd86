"""Importance sampling of one pair, for probabilities far too small to count.

Draw a time t with density g, and a state that is in contact at t, with a weight w whose mean is
the probability of that. Follow the path and measure its dwell time T, the whole time in contact.
A path can be drawn through any moment of T, so the mean of w / (g T) counts it once, however
often it returns: it is the probability of at least one contact.
"""

import math
from collections.abc import Sequence

import numpy as np

from pcflight import InputError, Scenario
from pcflight.scenario import Array
from pcflight_sim.sampling.contact_times import ContactTimeDensity
from pcflight_sim.sampling.cw.cluster import CwCluster
from pcflight_sim.sampling.cw.contacts import angle_inside, norm, positions
from pcflight_sim.sampling.cw.encounter import Encounter
from pcflight_sim.sampling.estimate import Estimate, from_mean
from pcflight_sim.sampling.motion import LOG_SMALLEST_PC, Pair, Seed
from pcflight_sim.sampling.tilting import TiltedGaussian

MIN_PRECISION = 1e-3  # the work grows with the inverse square of the precision

_BATCH = 4096  # draws between two checks of the precision
_CLUSTER_BATCH = 2048  # the same, for whole clusters
# Sampling stops after the draws that would reach the precision if a weight's variance were this
# many times its squared mean.
_MAX_RELATIVE_VARIANCE = 50
_MIN_DEPTH = 1e-12  # of the radius; a draw nearer to the surface is inside only by round-off
_DEPTH_TOLERANCE = 1e-3  # a path is followed to this fraction of its known depth in the sphere


def sample_rare(encounter: Encounter, precision: float = 0.01, seed: Seed = 0) -> Estimate:
    """The probability of at least one contact, to a relative standard error of `precision`.

    The work is bounded; `std_error` tells what was reached. Below about 1e-300 the result is 0.
    """
    if not MIN_PRECISION <= precision <= 1:
        raise InputError(f"precision: is {precision}; give a number from {MIN_PRECISION} to 1")
    if encounter.combined_radius_m == 0:
        return from_mean(0.0, 0.0, 0)
    contact_times, random = ContactTimeDensity(encounter), np.random.default_rng(seed)
    if contact_times.log_contacts < LOG_SMALLEST_PC:
        return from_mean(0.0, 0.0, 0)
    total, squares, samples = 0.0, 0.0, 0
    while True:
        _, weights = draw_contacts(encounter, contact_times, _BATCH, random)
        total += float(weights.sum())
        squares += float((weights**2).sum())
        samples += _BATCH
        mean = total / samples
        error = math.sqrt(max(squares / samples - mean**2, 0) / (samples - 1))
        if error < precision * mean or samples * precision**2 > _MAX_RELATIVE_VARIANCE:
            scale = math.exp(contact_times.log_contacts)
            return from_mean(scale * mean, scale * error, samples)


def draw_contacts(
    encounter: Encounter, contact_times: ContactTimeDensity, count: int, random: np.random.Generator
) -> tuple[Array, Array]:
    """The normals of `count` paths that touch, and their weights over exp(`log_contacts`)."""
    angles, density = contact_times.draw(count, random)
    radius = encounter.combined_radius_m
    normals, log_weights = TiltedGaussian(*encounter.position(angles), radius).draw(random)
    paths = encounter.paths(normals)
    depth = radius - norm(positions(paths, angles))
    inside = np.isfinite(log_weights) & (depth > _MIN_DEPTH * radius)
    paths = paths[:, :, inside]
    dwell = angle_inside(paths, radius, encounter.span_rad, _DEPTH_TOLERANCE * depth[inside])
    for end, margin in zip((0.0, encounter.span_rad), contact_times.margins, strict=True):
        dwell += margin * (norm(positions(paths, np.array(end))) < radius)
    weights = np.zeros(count)
    weights[inside] = np.exp(log_weights[inside] - contact_times.log_contacts) / density[inside]
    weights[inside] /= np.where(dwell > 0, dwell, np.inf)
    return normals, weights


class ConditionedClusters:
    """Whole clusters, drawn so that `pair` touches. They tell which `others` touch as well."""

    def __init__(
        self, scenario: Scenario, pair: Pair, others: Sequence[Pair], random: np.random.Generator
    ) -> None:
        self._cluster, self._others, self._random = CwCluster(scenario), others, random
        self._encounter, self._rows = self._cluster.encounter(pair)
        self._contact_times = ContactTimeDensity(self._encounter)

    def draw(self) -> tuple[Array, Array]:
        """The weights of a batch, and its contacts, of shape (others, samples)."""
        count, random = _CLUSTER_BATCH, self._random
        pair_normals, weights = draw_contacts(self._encounter, self._contact_times, count, random)
        # Draw all normals freely, then set the six combinations that are the pair's own.
        normals = self._cluster.draw(count, random)
        flat = normals.reshape(count, -1)
        flat += (pair_normals - flat @ self._rows.T) @ self._rows
        return weights, self._cluster.contacts(normals, self._others).astype(np.float64)
