"""How time and memory grow with the modules and the horizon."""

import pytest
from measuring.calls import CoreCall, clusters
from measuring.report import duration, figure
from measuring.timing import Timed

from pcflight._core import ffi
from pcflight_sim.configurations import Configuration

GROWTH = ("Modules", "Orbits", "Published path", "Per pair and step", "Workspace", "Results")


def kibibytes(*arrays):
    return f"{figure(sum(map(ffi.sizeof, arrays)) / 1024)} KiB"


@pytest.mark.parametrize("orbits", [1, 10, 100])
@pytest.mark.parametrize("modules", [4, 32, 256])
def test_published_path(race, report, modules, orbits):
    call = CoreCall(clusters(modules, method="published", horizon_orbits=orbits)[-1])
    pair_steps = len(call.buffer.pairs) * (360 * orbits + 1)
    ours = Timed(call.assess)
    race(ours, seconds=0.5, least_rounds=1 if pair_steps > 1e8 else 3)
    times = duration(ours.mean), duration(ours.mean / pair_steps)
    memory = kibibytes(call.workspace), kibibytes(call.buffer.pairs, call.buffer.modules)
    report.add(GROWTH, modules, orbits, *times, *memory)


def test_verdict_of_a_sparse_cluster(race, report):
    sparse = Configuration.named("string-of-pearls", modules=256, spacing_m=1000)
    call = CoreCall(sparse.scenario(verdict_only=True))
    ours, metrics = Timed(call.assess), Timed(CoreCall(sparse.scenario(method="published")).assess)
    race(ours, metrics)
    assert call.buffer.assessment().cluster.verdict == "clear"
    work = "`verdict_only`, 256 modules 1 km apart"
    report.faster(work, ours.mean, "published path", metrics.mean)
