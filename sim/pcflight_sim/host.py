"""The flight core on this computer, checked against its numpy twin."""

import platform
from collections.abc import Sequence
from dataclasses import replace

import pcflight
from pcflight import Assessment, Plan, Scenario, reference
from pcflight._core import lib
from pcflight.report.records import Record
from pcflight.scenario import MODULE_OPTIONS, is_cw
from pcflight_sim.comparison import Comparison, compare_assessments, compare_histories

_PUBLISHED_KEYS = (
    "mahalanobis_distance",
    "mahalanobis_time_s",
    "pc_mahalanobis",
    "pc_instantaneous",
    "instantaneous_time_s",
    "pc_hybrid",
)
_X86_PATHS = {2: "SSE2", 4: "AVX2", 8: "AVX-512"}


class HostAssessor:
    """The assessor of `pcflight-sim run`."""

    def __init__(self, *, compare: bool = True) -> None:
        self._compare = compare

    def assess(self, scenario: Scenario) -> tuple[Assessment, Comparison]:
        assessment = pcflight.assess(scenario)
        if not (self._compare and is_cw(scenario)) or scenario.verdict_only:
            return assessment, Comparison()
        return assessment, compare_with_twin(scenario, assessment)

    def plan(self, request: Scenario) -> tuple[Plan, Comparison]:
        return pcflight.avoid(request), Comparison()

    def sentences(self, comparison: Comparison) -> Sequence[str]:
        lanes = lib.glue_lanes()
        path = (
            f"{vector_path()} vector path, {lanes} steps at a time" if lanes > 1 else "scalar path"
        )
        if comparison.values_compared:
            twin = (
                f"{comparison.values_compared:,} values compared bit for bit, "
                f"{comparison.values_differing:,} differ."
            )
        elif self._compare:
            twin = "no values compared; it covers the published metrics under CW motion."
        else:
            twin = "no values compared."
        return [f"C core: {path}.", f"numpy twin: {twin}"]

    def record(self) -> Record:
        return {"vector_path": vector_path()}


def vector_path() -> str:
    """The instruction set that the core chose on this CPU."""
    lanes = lib.glue_lanes()
    if lanes == 1:
        return "scalar"
    return "NEON" if platform.machine().lower() in ("aarch64", "arm64") else _X86_PATHS[lanes]


def compare_with_twin(scenario: Scenario, assessment: Assessment) -> Comparison:
    """Every published value of the core's assessment, and every pair's history."""
    if scenario.method == "published":
        keys: tuple[str, ...] = (*_PUBLISHED_KEYS, "pc_counted", "verdict", "status")
    else:
        scenario, keys = replace(scenario, method="published"), _PUBLISHED_KEYS
    total = compare_assessments(assessment, reference.assess(scenario), keys)
    for pair in assessment.pairs:
        if pair.status == "ok":
            ours = pcflight.history(scenario, *pair.modules)
            theirs = reference.history(_pair_alone(scenario, pair.modules), *pair.modules)
            total += compare_histories(ours, theirs)
    return total


def _pair_alone(scenario: Scenario, names: tuple[str, str]) -> Scenario:
    """The twin would otherwise go through every module for each pair."""
    places, crosses = [scenario.names.index(name) for name in names], scenario.cross_covariances
    unused: Record = dict.fromkeys(MODULE_OPTIONS)
    return replace(
        scenario,
        names=names,
        states=scenario.states[places],
        covariances=scenario.covariances[places],
        radii_m=scenario.radii_m[places],
        cross_covariances={key: crosses[key] for key in (names, names[::-1]) if key in crosses},
        drag_area_to_mass_m2_kg=None,
        **unused,
    )
