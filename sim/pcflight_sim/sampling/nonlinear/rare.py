"""Importance sampling of integrated orbits, for probabilities too small to count."""

import math
from collections.abc import Sequence

import numpy as np

from pcflight import Scenario
from pcflight.scenario import Array
from pcflight_sim.sampling.estimate import Estimate, from_mean
from pcflight_sim.sampling.motion import Pair, Seed
from pcflight_sim.sampling.nonlinear.cluster import NonlinearCluster, pair_only
from pcflight_sim.sampling.nonlinear.plain import batch_size, touches
from pcflight_sim.sampling.nonlinear.proposal import propose

_MIN_SAMPLES = 500  # with fewer, the estimate of the error is itself too noisy to stop on
# Sampling stops after the draws that would reach the precision if a weight's variance were this
# many times its squared mean.
_MAX_RELATIVE_VARIANCE = 10
_BATCH_VARIANCE = 0.25  # likewise for the draws between two checks of the precision


def sample_rare(
    scenario: Scenario, pair: Pair, precision: float = 0.01, seed: Seed = 0
) -> Estimate:
    """The probability that two of the modules touch, to a relative standard error of `precision`.

    The work is bounded; `std_error` tells what was reached. Below about 1e-43 the result may be 0.
    """
    cluster = NonlinearCluster(pair_only(scenario, pair))
    proposal, weights = propose(cluster, np.random.default_rng(seed)), np.zeros(0)
    if proposal is None:
        return from_mean(0.0, 0.0, 0)
    batch = min(proposal.batch_size, max(_MIN_SAMPLES, math.ceil(_BATCH_VARIANCE / precision**2)))
    while True:
        weights = np.r_[weights, proposal.draw(batch)[1]]
        mean, error = float(weights.mean()), float(weights.std()) / math.sqrt(weights.size)
        at_work_limit = weights.size * precision**2 > _MAX_RELATIVE_VARIANCE
        if weights.size >= _MIN_SAMPLES and (error < precision * mean or at_work_limit):
            scale = math.exp(proposal.log_scale)
            return from_mean(scale * mean, scale * error, weights.size)


class ConditionedClusters:
    """Whole clusters, drawn so that `pair` touches. They tell which `others` touch as well."""

    def __init__(
        self, scenario: Scenario, pair: Pair, others: Sequence[Pair], random: np.random.Generator
    ) -> None:
        self._cluster, self._pair, self._random = NonlinearCluster(scenario), pair, random
        self._others = np.array(others, np.intp).reshape(-1, 2).T
        self._proposal = propose(self._cluster.only(pair), random)

    def draw(self) -> tuple[Array, Array]:
        """The weights of a batch, and its contacts, of shape (others, samples)."""
        if self._proposal is None:
            return np.zeros(0), np.zeros((self._others.shape[1], 0))
        count = min(self._proposal.batch_size, batch_size(self._cluster))
        own, weights = self._proposal.draw(count)
        normals = self._cluster.draw_around(self._pair, own, self._random)
        return weights, touches(self._cluster, normals, *self._others).astype(np.float64)
