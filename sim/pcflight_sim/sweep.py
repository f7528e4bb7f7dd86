"""A configuration's risk over a grid of its options."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import pcflight
from pcflight import Scenario
from pcflight.report.records import Record, risk_record
from pcflight_sim.campaign import Campaign
from pcflight_sim.configurations import Configuration
from pcflight_sim.mission import mission_risk

Axes = Mapping[str, Sequence[float]]
"""Values for fields of `Configuration`, or for `horizon_orbits`."""


def sweep(
    base: Configuration, settings: Mapping[str, Any], axes: Axes, days: float, campaign: Campaign
) -> list[Record]:
    """The nominal cluster's risk at each point. The last axis runs fastest."""
    points = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    for end in (min, max):  # refuses bad settings before any worker starts
        _scenario(base, settings, {key: end(values) for key, values in axes.items()})
    risks = campaign.map(partial(_risk, base, settings, days), points, "points")
    return [point | risk for point, risk in zip(points, risks, strict=True)]


def _scenario(base: Configuration, settings: Mapping[str, Any], point: Record) -> Scenario:
    options = {key: value for key, value in point.items() if key != "horizon_orbits"}
    horizon = {key: value for key, value in point.items() if key == "horizon_orbits"}
    return replace(base, **options).scenario(**{**settings, **horizon})


def _risk(base: Configuration, settings: Mapping[str, Any], days: float, point: Record) -> Record:
    scenario = _scenario(base, settings, point)
    judged = pcflight.assess(scenario)
    refined = pcflight.assess(replace(scenario, threshold=0))  # a number at every point
    pairs = (*refined.pairs, *judged.pairs)
    warnings = dict.fromkeys(warning for pair in pairs for warning in pair.warnings)
    return risk_record(refined.cluster) | {
        "verdict": judged.cluster.verdict,
        "pc_counted": judged.cluster.pc_counted,
        # At a threshold of 0 any doubt in pc makes it count as upper, which a verdict need not.
        "mission_risk": min(mission_risk(refined, days), mission_risk(judged, days)),
        "warnings": list(warnings),
    }
