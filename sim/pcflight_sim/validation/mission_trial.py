"""One mission: its truth by sampling, the core's results, and how they compare."""

import math
from collections.abc import Sequence
from statistics import median

import pcflight
from pcflight import InputError
from pcflight.report.records import Record, pair_record
from pcflight.scenario import horizon, mean_motion
from pcflight_sim.sampling.nonlinear import sample_rare
from pcflight_sim.validation.missions import draw_mission, scenario_of
from pcflight_sim.validation.scores import Check, bounded, counted_checks, ratio, within_errors
from pcflight_sim.validation.trial import TIGHT_SHARE, greatest_truth, least_truth

THRESHOLDS = (1e-6, 1e-4)
LEAST_SCORED_PC = 1e-9  # below it, only the bounds and the verdicts are scored
SAFE_SHARE = 1 / 3  # of a threshold: a pair below it should be cleared
PRECISION_FACTOR = 2  # over that of the CW pairs, since a sample costs so much more
LONG_ORBITS = 25  # a longer mission gets fewer samples, so that it takes no more time


def sample_mission(seed: int, precision: float, number: int) -> Record:
    """A drawn mission with its sampled `pc`, which is None if the sampler refuses it."""
    mission = draw_mission(seed, number)
    scenario = scenario_of(mission["scenario"])
    rate = mean_motion(scenario)
    precision *= math.sqrt(max(rate * horizon(scenario, rate) / (math.tau * LONG_ORBITS), 1))
    try:
        truth = sample_rare(scenario, (0, 1), precision, (seed, number, 3))
    except InputError:
        return mission | {"pc": None, "pc_std_error": None}
    return mission | {"pc": truth.pc, "pc_std_error": truth.std_error}


def assess_mission(effort: int, sampled: Record) -> Record:
    """The sampled mission with the core's values under `core`, and its verdicts."""

    def assess(threshold: float) -> pcflight.Assessment:
        return pcflight.assess(scenario_of(sampled["scenario"], effort=effort, threshold=threshold))

    refined = assess(0.0)
    core = pair_record(refined.pairs[0])
    del core["modules"]
    return sampled | {
        "horizon_s": refined.horizon_s,
        "core": core,
        "verdicts": [assess(threshold).cluster.verdict for threshold in THRESHOLDS],
        "tight_verdict": assess(TIGHT_SHARE * least_truth(sampled)).cluster.verdict,
    }


def is_scored(mission: Record) -> bool:
    return bool(mission["pc"] >= LEAST_SCORED_PC)


def _within(mission: Record, share: float) -> bool:
    """Whether `pc` is within that share of the truth, and three of the truth's standard errors."""
    if not is_scored(mission):
        return True
    return bool(
        abs(ratio(mission, "pc") - 1) <= share + 3 * mission["pc_std_error"] / mission["pc"]
    )


def _not_cleared(mission: Record) -> bool:
    tried = [*zip(THRESHOLDS, mission["verdicts"], strict=True), (0.0, mission["tight_verdict"])]
    return not any(least_truth(mission) > limit and verdict == "clear" for limit, verdict in tried)


def _no_false_alarm(mission: Record) -> bool:
    tried = zip(THRESHOLDS, mission["verdicts"], strict=True)
    safe = greatest_truth(mission) / SAFE_SHARE
    return all(verdict == "clear" for limit, verdict in tried if safe < limit)


CHECKS: dict[str, Check] = {
    "assessed": ("assessed", 1, lambda mission: mission["core"]["status"] == "ok"),
    "within_5_percent": ("pc within 5% and 3 standard errors", 0.98, lambda m: _within(m, 0.05)),
    "within_20_percent": ("pc within 20% and 3 standard errors", 1, lambda m: _within(m, 0.2)),
    "within_3_errors": ("pc within 3 errors", 0.95, lambda m: not is_scored(m) or within_errors(m)),
    "bounded": ("lower <= truth <= upper", 1, lambda mission: bounded(mission, "core")),
    "not_cleared": ("not cleared above a threshold", 1, _not_cleared),
    "no_false_alarm": ("cleared below a third of one", 0.98, _no_false_alarm),
}


def mission_scores(missions: Sequence[Record]) -> Record:
    """The checks against their targets, and how many missions each could catch."""
    scored = [mission for mission in missions if is_scored(mission)]
    checks = counted_checks(missions, CHECKS)
    return {
        "passed": all(check["met"] for check in checks.values()),
        "checks": checks,
        "thresholds": list(THRESHOLDS),
        "scored": len(scored),
        "above_thresholds": [sum(least_truth(m) > limit for m in missions) for limit in THRESHOLDS],
        "far_below_thresholds": [
            sum(greatest_truth(m) < SAFE_SHARE * limit for m in missions) for limit in THRESHOLDS
        ],
        "median_upper_ratio": median([ratio(m, "upper") for m in scored]) if scored else None,
    }
