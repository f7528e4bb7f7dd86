"""Plain sampling of a whole cluster: propagate every module, and count the samples that touch."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pcflight import InputError
from pcflight.scenario import Array
from pcflight_sim.sampling.motion import Seed
from pcflight_sim.sampling.nonlinear.cluster import NonlinearCluster
from pcflight_sim.truth import arcs
from pcflight_sim.truth.arcs import Indices

_STATES_AT_ONCE = 4096  # keeps the arrays in the cache
_NORMALS_AT_ONCE = 16_000_000  # 128 MB; the density and the noise take many per sample


@dataclass(frozen=True)
class Contacts:
    """In how many of the samples each pair, each module and the cluster had a contact."""

    samples: int
    pairs: tuple[int, ...]
    modules: tuple[int, ...]
    cluster: int


def count_contacts(cluster: NonlinearCluster, samples: int, seed: Seed = 0) -> Contacts:
    """Propagate that many samples. Pairs come in the order of an assessment's."""
    if samples < 1:
        raise InputError(f"samples: is {samples}; give at least 1")
    count = len(cluster.scenario.names)
    first, second = np.triu_indices(count, 1)
    random, batch = np.random.default_rng(seed), batch_size(cluster)
    pairs, modules, in_cluster = np.zeros(first.size, int), np.zeros(count, int), 0
    for done in range(0, samples, batch):
        normals = random.standard_normal((cluster.dimension, min(batch, samples - done)))
        hit = touches(cluster, normals, first, second)
        involved = np.zeros((count, normals.shape[1]), np.bool_)
        pair, sample = np.nonzero(hit)
        involved[first[pair], sample] = involved[second[pair], sample] = True
        pairs += hit.sum(axis=1)
        modules += involved.sum(axis=1)
        in_cluster += int(hit.any(axis=0).sum())
    return Contacts(samples, tuple(pairs.tolist()), tuple(modules.tolist()), in_cluster)


def batch_size(cluster: NonlinearCluster) -> int:
    """How many samples to propagate together."""
    by_states = _STATES_AT_ONCE // len(cluster.scenario.names)
    return max(min(by_states, _NORMALS_AT_ONCE // cluster.dimension), 1)


def touches(
    cluster: NonlinearCluster, normals: Array, first: Indices, second: Indices
) -> NDArray[np.bool_]:
    """Whether each of the pairs touches in each sample, of shape (pairs, samples)."""
    radii_m = cluster.scenario.radii_m
    combined_m = np.repeat(radii_m[first] + radii_m[second], normals.shape[1])
    hit = np.zeros(combined_m.size, np.bool_)
    for step in cluster.steps(normals):
        start, end = (
            (states[:, second] - states[:, first]).reshape(6, -1)
            for states in (step.start, step.end)
        )
        near = np.flatnonzero(arcs.within_reach(start, end, step.step_s, combined_m) & ~hit)
        if near.size:
            paths = arcs.between(start[:, near], end[:, near], step.step_s)
            hit[near[arcs.touching(paths, combined_m[near])]] = True
    return hit.reshape(first.size, -1)
