"""How the core's values compare with the sampled truth, over many cases."""

import math
from collections.abc import Callable, Mapping, Sequence
from statistics import median

from pcflight.report.records import Record
from pcflight_sim.validation.trial import THRESHOLD, greatest_truth, least_truth

Check = tuple[str, float, Callable[[Record], bool]]
"""What a case must show, the share of cases that must, and the test."""

METRICS = ("pc", "upper", "lower", "pc_hybrid", "pc_mahalanobis", "pc_instantaneous")
MOST_UPPER_RATIO = 300  # of the median; a looser bound would clear too few pairs by itself

_SMALLEST = 1e-300  # stands in for 0, so that every ratio is finite


def ratio(case: Record, metric: str) -> float:
    """The core's value over the truth. One that is missing counts as 0."""
    value = case["core"][metric] if case["core"]["status"] == "ok" else None
    return float(max(value or 0.0, _SMALLEST) / max(case["pc"], _SMALLEST))


def within_errors(case: Record) -> bool:
    core = case["core"]
    if core["pc"] is None:
        return False
    error = math.hypot(core["pc_error"], case["pc_std_error"])
    return bool(abs(core["pc"] - case["pc"]) <= 3 * error)


def bounded(case: Record, key: str) -> bool:
    lower, upper = case[key]["lower"], case[key]["upper"]
    return lower is not None and lower <= greatest_truth(case) and least_truth(case) <= upper


def _wrongly_cleared(case: Record, key: str) -> bool:
    return least_truth(case) > THRESHOLD and case[key] == "clear"


def _not_cleared(case: Record) -> bool:
    """Whether no verdict is clear at a threshold that lies below the truth."""
    tight = least_truth(case) > 0 and case["tight_verdict"] == "clear"
    return not (tight or _wrongly_cleared(case, "verdict"))


CHECKS: dict[str, Check] = {
    "assessed": ("assessed", 1, lambda case: case["core"]["status"] == "ok"),
    "within_5_percent": ("pc within 5%", 0.98, lambda case: abs(ratio(case, "pc") - 1) <= 0.05),
    "within_20_percent": ("pc within 20%", 1, lambda case: abs(ratio(case, "pc") - 1) <= 0.2),
    "within_3_errors": ("pc within 3 errors", 0.95, within_errors),
    "bounded": ("lower <= truth <= upper", 1, lambda case: bounded(case, "core")),
    "bounded_coarse": ("the same, steps 10x coarser", 1, lambda c: bounded(c, "coarse_step")),
    "not_cleared": ("not cleared above the threshold", 1, _not_cleared),
}


def failed_checks(case: Record, checks: Mapping[str, Check] = CHECKS) -> list[str]:
    return [name for name, (_, _, passes) in checks.items() if not passes(case)]


def counted_checks(cases: Sequence[Record], checks: Mapping[str, Check]) -> Record:
    """How many cases pass each check, and whether that meets its target."""
    found = {}
    for name, (_, share, passes) in checks.items():
        count = sum(map(passes, cases))
        met = bool(cases) and count / len(cases) >= share
        found[name] = {"cases": count, "target": share, "met": met}
    return found


def scores(cases: Sequence[Record]) -> Record:
    """The checks against their targets, and each metric's errors."""
    checks = counted_checks(cases, CHECKS)
    metrics = {metric: _metric(cases, metric) for metric in METRICS}
    tight = metrics["upper"]["median_ratio"] <= MOST_UPPER_RATIO
    return {
        "passed": tight and all(check["met"] for check in checks.values()),
        "checks": checks,
        "metrics": metrics,
        "above_threshold": sum(least_truth(case) > THRESHOLD for case in cases),
        "cleared_by_published": sum(_wrongly_cleared(case, "published_verdict") for case in cases),
    }


def _metric(cases: Sequence[Record], metric: str) -> Record:
    ratios = [ratio(case, metric) for case in cases]
    values = [(case["core"][metric] or 0.0, case) for case in cases]
    return {
        "median_ratio": median(ratios),
        "least_ratio": min(ratios),
        "greatest_ratio": max(ratios),
        "within_10_times": sum(0.1 <= each <= 10 for each in ratios),
        "below_truth": sum(value < least_truth(case) for value, case in values),
        "above_truth": sum(value > greatest_truth(case) for value, case in values),
    }
