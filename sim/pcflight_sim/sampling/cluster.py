"""The probability of any contact, per pair, per module and in the cluster.

Phillips and Hur-Diaz, "On-Board Estimation of Collision Probability for Cluster Flight", combine
pairs as independent in their Eq. 6. Nothing here does, so the results show how far that holds.
"""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import partial
from itertools import combinations

import numpy as np

from pcflight import Scenario
from pcflight.scenario import Array
from pcflight_sim.campaign import Campaign
from pcflight_sim.sampling import cw, nonlinear
from pcflight_sim.sampling.estimate import Estimate, from_count, from_mean
from pcflight_sim.sampling.motion import Pair

# A shard is one task of a campaign: long enough to be worth sending to a worker, and short enough
# to lose little on an interruption. Its size decides which samples a seed gives.
_SHARD_PATHS = 600_000  # samples times pairs
_MIN_SHARD_SAMPLES, _MAX_SHARD_SAMPLES = 200, 50_000
_NONLINEAR_SHARD_DIVISOR = 5  # an integrated sample costs more than one in closed form
# A pair below this share of the riskiest pair of both its modules is not sampled for overlaps.
_NEGLIGIBLE_SHARE = 1e-4
_MAX_OVERLAP_BATCHES = 64  # bounds the work when the precision is not reached


@dataclass(frozen=True)
class ClusterEstimate:
    """Pairs come in the order of an assessment."""

    pairs: Sequence[Estimate]
    modules: Sequence[Estimate]
    cluster: Estimate


def all_pairs(scenario: Scenario) -> list[Pair]:
    return list(combinations(range(len(scenario.names)), 2))


def independent(estimates: Sequence[Estimate]) -> float:
    """The probability of any contact if the pairs were independent: 1 - Π(1 - pc), or Eq. 6."""
    if any(estimate.pc == 1 for estimate in estimates):
        return 1.0
    return 0.0 - math.expm1(math.fsum(math.log1p(-estimate.pc) for estimate in estimates))


def sample_cluster_plain(
    scenario: Scenario, samples: int, seed: int, campaign: Campaign
) -> ClusterEstimate:
    """Draw whole clusters and count those with a contact, with exact binomial intervals."""
    _check(scenario)
    size = _SHARD_PATHS // len(all_pairs(scenario))
    size = min(max(size, _MIN_SHARD_SAMPLES), _MAX_SHARD_SAMPLES)
    if scenario.motion != "cw":
        size = max(size // _NONLINEAR_SHARD_DIVISOR, _MIN_SHARD_SAMPLES)
    shards = [(n, min(size, samples - done)) for n, done in enumerate(range(0, samples, size))]
    counts = campaign.map(partial(_count_shard, scenario, seed), shards, "batches")
    pairs, modules, (cluster,) = (
        [from_count(int(hits), samples) for hits in np.sum(level, axis=0)]
        for level in zip(*counts, strict=True)
    )
    return ClusterEstimate(pairs, modules, cluster)


def _check(scenario: Scenario) -> None:
    """Refuse bad input before any worker starts."""
    if scenario.motion == "cw":
        cw.CwCluster(scenario).encounter((0, 1))
    else:
        nonlinear.NonlinearCluster(scenario)


def _count_shard(scenario: Scenario, seed: int, shard: tuple[int, int]) -> list[list[int]]:
    number, samples = shard
    if scenario.motion != "cw":
        integrated = nonlinear.NonlinearCluster(scenario)
        found = nonlinear.count_contacts(integrated, samples, (seed, number))
        return [list(found.pairs), list(found.modules), [found.cluster]]
    cluster, pairs = cw.CwCluster(scenario), all_pairs(scenario)
    hits = cluster.contacts(cluster.draw(samples, np.random.default_rng([seed, number])), pairs)
    modules = np.zeros((len(scenario.names), samples), np.bool_)
    for pair, hit in zip(pairs, hits, strict=True):
        modules[list(pair)] |= hit
    levels = hits, modules, modules.any(axis=0, keepdims=True)
    return [np.sum(level, axis=1).tolist() for level in levels]


def sample_cluster_rare(
    scenario: Scenario, precision: float, seed: int, campaign: Campaign
) -> ClusterEstimate:
    """Importance sampling, for probabilities of any size.

    A cluster in which K pairs touch is counted K times in the sum over pairs. So each pair
    enters with its share: the mean of 1 / K over whole clusters drawn with that pair in contact.
    """
    _check(scenario)
    pairs = all_pairs(scenario)
    found = campaign.map(partial(_sample_pair, scenario, precision, seed), pairs, "pairs")
    alone = {pair: Estimate(**values) for pair, values in zip(pairs, found, strict=True)}
    # A negligible pair keeps a share of 1. That errs high, by less than its own probability.
    significant = _significant_pairs(alone, len(scenario.names))
    work = partial(_shares, scenario, precision, seed, significant)
    shares = dict.fromkeys(pairs, ((1.0, 0.0),) * 3)
    if len(significant) > 1:
        shares |= zip(significant, campaign.map(work, significant, "pair overlaps"), strict=True)
    parts: list[list[tuple[Estimate, float, float]]] = [[] for _ in range(len(scenario.names) + 1)]
    for pair in pairs:
        for place, (share, error) in zip((*pair, -1), shares[pair], strict=True):
            parts[place].append((alone[pair], share, error))
    *modules, cluster = map(_union, parts)
    return ClusterEstimate(list(alone.values()), modules, cluster)


def _sample_pair(scenario: Scenario, precision: float, seed: int, pair: Pair) -> dict[str, float]:
    if scenario.motion != "cw":
        return asdict(nonlinear.sample_rare(scenario, pair, precision, (seed, *pair)))
    encounter, _ = cw.CwCluster(scenario).encounter(pair)
    return asdict(cw.sample_rare(encounter, precision, (seed, *pair)))


def _significant_pairs(alone: dict[Pair, Estimate], modules: int) -> list[Pair]:
    """The pairs that matter to at least one of their modules."""
    riskiest = [0.0] * modules
    for pair, estimate in alone.items():
        for module in pair:
            riskiest[module] = max(riskiest[module], estimate.pc)
    return [
        (a, b)
        for (a, b), e in alone.items()
        if e.pc > _NEGLIGIBLE_SHARE * min(riskiest[a], riskiest[b])
    ]


def _shares(
    scenario: Scenario, precision: float, seed: int, significant: Sequence[Pair], pair: Pair
) -> list[list[float]]:
    """The pair's share, with its error, in its first module, its second, and the cluster."""
    random, others = np.random.default_rng([seed, *pair, 1]), [p for p in significant if p != pair]
    sampler = cw if scenario.motion == "cw" else nonlinear
    clusters = sampler.ConditionedClusters(scenario, pair, others, random)
    member = np.array([[pair[0] in other, pair[1] in other, True] for other in others], float).T
    weights: Array = np.zeros(0)
    reciprocals: Array = np.zeros((3, 0))
    for _ in range(_MAX_OVERLAP_BATCHES):
        drawn, contacts = clusters.draw()
        weights = np.r_[weights, drawn]
        reciprocals = np.hstack([reciprocals, 1 / (1 + member @ contacts)])
        if not weights.any():
            continue
        share = reciprocals @ weights / weights.sum()
        error = np.linalg.norm((reciprocals - share[:, None]) * weights, axis=1) / weights.sum()
        # Half the precision adds little to the error of the pair's own estimate.
        if (error <= precision / 2 * share).all():
            break
    return np.c_[share, error].tolist() if weights.any() else [[1.0, 0.0]] * 3


def _union(parts: Sequence[tuple[Estimate, float, float]]) -> Estimate:
    """The sum of some pairs' probabilities, each given with its share and that share's error."""
    mean = math.fsum(pair.pc * share for pair, share, _ in parts)
    errors = (math.hypot(pair.std_error * share, pair.pc * error) for pair, share, error in parts)
    return from_mean(mean, math.hypot(*errors), sum(pair.samples for pair, _, _ in parts))
