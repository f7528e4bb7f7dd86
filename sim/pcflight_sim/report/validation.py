"""A validation as text, CSV and a figure: every metric against Monte Carlo."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from pcflight.report.display import MISSING, columns, paragraph, probability
from pcflight.report.figure import COLORS, GREY, drawing
from pcflight.report.records import FORMAT_VERSION, PAIR_VALUES, Record
from pcflight.report.spreadsheet import csv_text
from pcflight.report.table import counted
from pcflight_sim.validation import mission_trial
from pcflight_sim.validation.scores import CHECKS, MOST_UPPER_RATIO, Check, ratio
from pcflight_sim.validation.trial import SIGMAS, THRESHOLD, TIGHT_SHARE

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_TITLES = {
    "pc": "pc",
    "upper": "upper",
    "lower": "lower",
    "pc_hybrid": "Hybrid (Eq. 5)",
    "pc_mahalanobis": "Mahalanobis (Eq. 3)",
    "pc_instantaneous": "Instantaneous (Eq. 4)",
}
_ORBITS_HINT = "With --set both, missions on real orbits are drawn too."
_COLUMNS = (
    *("id", "family", "navigation", "stress", "mean_motion_rad_s", "horizon_s"),
    *("combined_radius_m", "pc", "pc_std_error", "core_status"),
    *(f"core_{key}" for key in PAIR_VALUES),
    *("verdict", "published_verdict", "failed", "format_version", "set"),
)
_MOST_IDS = 12
_DECADES_BELOW = 4  # how far under the least truth the figure reaches


def validation_csv(record: Record) -> str:
    # A mission's verdict is that at the first of its thresholds, which is the pairs' own.
    missions = [m | {"set": "orbits", "verdict": m["verdicts"][0]} for m in _missions(record)]
    cases: list[Record] = [case | {"set": "cw"} for case in record.get("cases", ())] + missions
    rows = (
        case
        | {f"core_{key}": value for key, value in case["core"].items()}
        | {"format_version": FORMAT_VERSION}
        for case in cases
    )
    return csv_text(_COLUMNS, rows)


def validation_table(record: Record) -> str:
    headline = "every target met" if record["passed"] else "A TARGET IS MISSED"
    blocks = _case_blocks(record) if "cases" in record else []
    blocks += _mission_blocks(record) if "orbits" in record else [[_ORBITS_HINT]]
    blocks[0].insert(0, f"Validation against Monte Carlo: {headline}")
    return "\n\n".join("\n".join(block) for block in blocks)


def _missions(record: Record) -> list[Record]:
    return list(record["orbits"]["cases"]) if "orbits" in record else []


def _opening(record: Record, found: Record, noun: str, motion: str) -> str:
    """`found` holds the cases of one set, and their precision."""
    truths = [case["pc"] for case in found["cases"]] or [0.0]
    return (
        f"{counted(len(found['cases']), noun)} {motion} (seed {record['seed']}), with "
        f"probabilities from {probability(min(truths))} to {probability(max(truths))}, each "
        f"sampled to a standard error of {100 * found['precision']:g}%. The core ran with effort "
        f"{record['effort']}."
    )


def _case_blocks(record: Record) -> list[list[str]]:
    published = (
        f"The published method clears {record['cleared_by_published']} of the "
        f"{record['above_threshold']} cases that are above a threshold of {THRESHOLD:g}."
    )
    legend = (
        f"Below and above count values more than {SIGMAS} standard errors from the truth. Each "
        f"verdict is tried at a threshold of {THRESHOLD:g}, and at {TIGHT_SHARE:g} of the truth."
    )
    upper = record["metrics"]["upper"]["median_ratio"]
    met = "met" if upper <= MOST_UPPER_RATIO else "MISSED"
    tight = "median of upper / truth", f"{upper:.3g}", f"<= {MOST_UPPER_RATIO}", met
    return [
        paragraph(_opening(record, record, "drawn case", "under CW motion")),
        columns([*_check_rows(record, CHECKS), tight], "<>><"),
        _metric_lines(record),
        _family_lines(record["cases"]),
        [*paragraph(published), *_failure_lines(record, CHECKS), *paragraph(legend)],
    ]


def _mission_blocks(record: Record) -> list[list[str]]:
    found, checks = record["orbits"], mission_trial.CHECKS
    counts = found["thresholds"], found["above_thresholds"], found["far_below_thresholds"]
    sentences = [
        f"At a threshold of {limit:g}, {above:,} are above it and {below:,} below a third of it."
        for limit, above, below in zip(*counts, strict=True)
    ]
    sentences.append(
        f"Verdicts are also tried at {TIGHT_SHARE:g} of the truth. pc is scored on the "
        f"{found['scored']:,} above {mission_trial.LEAST_SCORED_PC:g}."
    )
    sentences.append(f"Beyond {mission_trial.LONG_ORBITS} orbits the standard error is larger.")
    if found["not_sampled"]:
        sentences.append(f"The sampler refused missions {_ids(found['not_sampled'])}.")
    return [
        paragraph(_opening(record, found, "drawn mission", "on real orbits")),
        columns(_check_rows(found, checks), "<>><"),
        _mission_family_lines(found["cases"]),
        [*paragraph(" ".join(sentences)), *_failure_lines(found, checks)],
    ]


def _check_rows(found: Record, checks: Mapping[str, Check]) -> list[tuple[str, str, str, str]]:
    count, rows = len(found["cases"]), [("Check", "Found", "Target", "")]
    for name, check in found["checks"].items():
        passed, target = f"{check['cases']:,} of {count:,}", f"{check['target']:.0%}"
        rows.append((checks[name][0], passed, target, "met" if check["met"] else "MISSED"))
    return rows


def _mission_family_lines(missions: Sequence[Record]) -> list[str]:
    rows = [("Kind of mission", "Missions", "pc within 5%", "Worst error", "False alarms")]
    for kind in dict.fromkeys(mission["family"] for mission in missions):
        chosen = [mission for mission in missions if mission["family"] == kind]
        errors = [ratio(each, "pc") - 1 for each in chosen if mission_trial.is_scored(each)]
        close = sum("within_5_percent" not in each["failed"] for each in chosen)
        alarms = sum("no_false_alarm" in each["failed"] for each in chosen)
        worst = f"{100 * max(errors, key=abs):+.3g}%" if errors else MISSING
        rows.append((kind, str(len(chosen)), str(close), worst, str(alarms)))
    return columns(rows, "<>>>>")


def _metric_lines(record: Record) -> list[str]:
    rows = [["Metric / truth", "Median", "Least", "Greatest", "Within 10x", "Below", "Above"]]
    for name, metric in record["metrics"].items():
        ratios = [metric[f"{key}_ratio"] for key in ("median", "least", "greatest")]
        counts = [metric[key] for key in ("within_10_times", "below_truth", "above_truth")]
        shown = [f"{each:.3g}" if each > 1e-99 else "<1e-99" for each in ratios]
        rows.append([_TITLES[name], *shown, *map(str, counts)])
    return columns(rows, "<>>>>>>")


def _family_lines(cases: Sequence[Record]) -> list[str]:
    rows = [("Kind of case", "Cases", "pc within 5%", "Worst error", "Hybrid within 10x")]
    for key in ("family", "navigation", "stress"):
        for kind in dict.fromkeys(case[key] for case in cases if case[key]):
            chosen = [case for case in cases if case[key] == kind]
            errors = [ratio(case, "pc") - 1 for case in chosen]
            close = sum("within_5_percent" not in case["failed"] for case in chosen)
            hybrid = sum(0.1 <= ratio(case, "pc_hybrid") <= 10 for case in chosen)
            name = f"{kind} navigation" if key == "navigation" else kind
            worst = f"{100 * max(errors, key=abs):+.3g}%"
            rows.append((name, str(len(chosen)), str(close), worst, str(hybrid)))
    return columns(rows, "<>>>>")


def _failure_lines(found: Record, checks: Mapping[str, Check]) -> list[str]:
    lines = []
    for name, check in found["checks"].items():
        ids = [case["id"] for case in found["cases"] if name in case["failed"]]
        if ids and not check["met"]:
            lines += paragraph(f"Cases that fail '{checks[name][0]}': {_ids(ids)}")
    return lines


def _ids(ids: Sequence[int]) -> str:
    return ", ".join(map(str, ids[:_MOST_IDS])) + (", ..." if len(ids) > _MOST_IDS else "")


def validation_figure(record: Record) -> "Figure":
    """Figure 7 of Phillips and Hur-Diaz, with one panel per metric."""
    cases = [case for case in (*record.get("cases", ()), *_missions(record)) if case["pc"] > 0]
    least = min((case["pc"] for case in cases), default=1e-12)
    with drawing(11, 7.6) as figure:
        panels = figure.subplots(2, 3, sharex=True, sharey=True)
        for axes, metric in zip(panels.flat, _TITLES, strict=True):
            _panel(axes, cases, metric, least / 5)
        figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside right upper")
        figure.suptitle(f"Every metric against Monte Carlo, {counted(len(cases), 'case')}")
        figure.supxlabel("Probability by Monte Carlo", fontsize=11)
        figure.supylabel("Value of the metric", fontsize=11)
    return figure


def _panel(axes: "Axes", cases: Sequence[Record], metric: str, left: float) -> None:
    floor, ends = left / 10**_DECADES_BELOW, np.array([left, 3.0])
    axes.fill_between(ends, ends / 10, ends * 10, color=GREY, alpha=0.12, lw=0, label="within 10×")
    axes.plot(ends, ends, color=GREY, lw=0.8)
    for navigation, color in zip(("coarse", "fine", None), COLORS, strict=False):
        chosen = [case for case in cases if case.get("navigation") == navigation]
        if not chosen:
            continue
        truth = np.array([case["pc"] for case in chosen])
        value = truth * np.array([ratio(case, metric) for case in chosen])
        off = value < floor
        label = f"{navigation} navigation" if navigation else "real orbits"
        axes.scatter(truth[~off], value[~off], 11, color, alpha=0.75, lw=0, label=label)
        axes.scatter(truth[off], np.full(off.sum(), floor), 22, color, marker="v", alpha=0.75, lw=0)
    axes.scatter([], [], 22, GREY, marker="v", lw=0, label="off the scale")
    axes.set(xscale="log", yscale="log", xlim=ends, ylim=(floor / 4, 4), title=_TITLES[metric])
