"""The staged algorithm of Phillips and Hur-Diaz."""

from dataclasses import replace

import numpy as np
import pytest
from clusters import ORBIT_S, in_line

import pcflight
from pcflight._core import lib
from pcflight._structs import pack_scenario

SCENARIO = in_line(0, 300, 620, 5000)


@pytest.mark.parametrize("key", ["pc_mahalanobis", "pc_instantaneous", "pc_hybrid"])
def test_modules_and_cluster_combine_their_pairs_by_eq_6(key):
    result = pcflight.assess(SCENARIO)
    groups = [[p for p in result.pairs if m.name in p.modules] for m in result.modules]
    for risk, pairs in zip((*result.modules, result.cluster), (*groups, result.pairs), strict=True):
        expected = -np.expm1(np.log1p([-getattr(pair, key) for pair in pairs]).sum())
        assert getattr(risk, key) == pytest.approx(expected, rel=1e-14, abs=0)


def test_eq_3_alone_clears_early_and_else_the_hybrid_decides():
    worst = pcflight.assess(SCENARIO).modules[1]
    assert 0 < worst.pc_hybrid < worst.pc_mahalanobis < 1

    def outcome(threshold):
        result = pcflight.assess(replace(SCENARIO, threshold=threshold))
        return result.early_exit, result.cluster.verdict, [m.verdict for m in result.modules]

    assert outcome(worst.pc_mahalanobis) == (True, "clear", 4 * ["clear"])
    assert outcome(0.999 * worst.pc_mahalanobis) == (False, "clear", 4 * ["clear"])
    assert outcome(0.999 * worst.pc_hybrid) == (
        False,
        "at-risk",
        ["clear", "at-risk", "clear", "clear"],
    )


@pytest.mark.parametrize(
    ("settings", "steps"),
    [
        ({}, 360),
        ({"horizon_orbits": 100}, 36_000),
        ({"horizon_s": 100, "step_s": 30}, 4),
        ({"horizon_s": 2.1, "step_s": 0.3}, 7),
        ({"step_s": 1e9}, 1),
    ],
)
def test_steps_are_shortened_to_end_on_the_horizon(settings, steps):
    scenario = in_line(0, 300, **settings)
    horizon_s = settings.get("horizon_s", ORBIT_S * settings.get("horizon_orbits", 1))
    times = pcflight.history(scenario, "A", "B").time_s
    assert pcflight.assess(scenario).steps == steps
    np.testing.assert_allclose(times, np.linspace(0, horizon_s, steps + 1), rtol=1e-15)
    assert times[-1] == horizon_s


def test_workspace_does_not_grow_with_the_steps():
    packs = [pack_scenario(replace(SCENARIO, step_s=step_s)) for step_s in (1000, 0.001)]
    assert len({lib.pcf_workspace_doubles(packed) for packed, _ in packs}) == 1
