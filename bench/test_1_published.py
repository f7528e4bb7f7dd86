"""The published path: 360 steps of the three configurations."""

import shutil
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from baselines import compiled
from measuring.calls import CoreCall, clusters, numpy_call
from measuring.operations import KINDS, CountingCore
from measuring.report import figure
from measuring.timing import Timed

import pcflight

each_size = pytest.mark.parametrize("modules", [4, 32])


def published(modules, max_lanes=0):
    return Timed(*(CoreCall(s, max_lanes).assess for s in clusters(modules, method="published")))


def correlated(scenario):
    """With a correlation of 0.2 between all six errors, which leaves no term to skip."""
    sigmas = np.sqrt(scenario.covariances[0].diagonal())
    return replace(scenario, covariances=np.outer(sigmas, sigmas) * (0.2 + 0.8 * np.eye(6)))


@each_size
def test_against_numpy(race, report, modules):
    scenarios = clusters(modules, method="published")
    for scenario in (scenarios[0], correlated(scenarios[1])):
        hybrids = [pair.pc_hybrid for pair in pcflight.assess(scenario).pairs]
        np.testing.assert_allclose(numpy_call(scenario)()[2], hybrids, rtol=1e-7, atol=1e-200)
    ours, numpy = published(modules), Timed(*map(numpy_call, scenarios))
    full = Timed(*(CoreCall(correlated(s)).assess for s in scenarios))
    race(ours, numpy, full, least_rounds=6)
    report.faster(f"Published path, {modules} modules", ours.mean, "plain numpy", numpy.mean, 200)
    report.faster("The same, with full covariances", full.mean, "plain numpy", numpy.mean)


@each_size
def test_against_the_scalar_path(race, report, modules):
    ours, scalar = published(modules), published(modules, max_lanes=1)
    race(ours, scalar)
    report.faster(f"Published path, {modules} modules", ours.mean, "scalar path", scalar.mean, 3)


@pytest.fixture(scope="module")
def counting_core(tmp_path_factory):
    if not shutil.which("clang"):
        pytest.skip("counting operations needs clang")
    return CountingCore(tmp_path_factory.mktemp("counting"))


@each_size
def test_against_the_limit_of_the_cpu(race, report, counting_core, tmp_path, modules):
    scenarios = clusters(modules, method="published")
    counts = np.mean([counting_core.count(CoreCall(s)) for s in scenarios], axis=0)
    library = compiled("throughput", tmp_path, "-ffp-contract=off")
    ours, probes = published(modules), Timed(*(getattr(library, kind) for kind in KINDS))
    race(ours, probes)
    each_s = probes.least / [probe() for probe in probes.calls]
    limit = "CPU's limit for {} of + − × <, {} of ÷, {} of √".format(*map(figure, counts))
    report.within(f"Published path, {modules} modules", ours.mean, limit, counts @ each_s, 2)


def test_python_api(race, report):
    scenarios = clusters(4, method="published")
    ours, core = Timed(*(partial(pcflight.assess, s) for s in scenarios)), published(4)
    arrays = [(s.states, s.covariances, s.radii_m) for s in scenarios]
    building = Timed(*(partial(pcflight.Scenario, *a, altitude_m=550e3) for a in arrays))
    race(ours, core, building)
    report.adds("`pcflight.assess`, 4 modules", ours.mean, "the C call", core.mean, 25e-6)
    report.compare("Building its `Scenario`", building.mean)


@pytest.mark.parametrize("spread", [5, 1])
@each_size
def test_screening(race, report, modules, spread):
    scenarios = clusters(modules, spread)
    ours = Timed(*(CoreCall(replace(s, verdict_only=True)).screen for s in scenarios))
    both = Timed(*(CoreCall(s).screen for s in scenarios))
    metrics = Timed(*(CoreCall(replace(s, method="published")).assess for s in scenarios))
    race(ours, both, metrics)
    where = "near the threshold" if spread == 1 else f"at {spread}× the spacing"
    work = f"Screening with `upper`, {modules} modules {where}"
    report.within(work, ours.mean, "published path", metrics.mean, 2)
    report.within("The same, with the published metrics", both.mean, "published path", metrics.mean)
