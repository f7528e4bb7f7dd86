"""The page for an avoidance plan."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from pcflight.avoidance.plan import Plan
from pcflight.errors import InputError
from pcflight.plot._costs import draw_costs
from pcflight.plot._paths import Change, draw_paths, draw_risks
from pcflight.plot._planes import draw_planes
from pcflight.plot._text import page
from pcflight.report.plan_words import headline, outcome_sentences, settings_sentences

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ROW_IN = 4.2
_PLANES_IN_ROW = 3
_MOST_WARNINGS = 5


def avoidance(plan: Plan, *, title: str = "Avoidance", remarks: Sequence[str] = ()) -> "Figure":
    """Paths or encounter planes before and after the burns, and the cost against their time.

    `plan` is one that `avoid` returned. The costs take about fifty more plans. `remarks` go under
    the title.
    """
    if not isinstance(plan, Plan) or plan.settings is None:
        raise InputError("plan: give one that pcflight.avoid returned")
    sentences = [*remarks, " ".join(outcome_sentences(plan)), *settings_sentences(plan)]
    sentences += [f"Warning: {text}." for text in plan.warnings[:_MOST_WARNINGS]]
    if len(plan.warnings) > _MOST_WARNINGS:
        sentences.append(f"... and {len(plan.warnings) - _MOST_WARNINGS} more.")
    change = None if plan.scenario is None else Change.of(plan.scenario, plan)
    # A lone plane shares the last row with the costs.
    apart = range(len(plan.threats) if change or len(plan.threats) > 1 else 0)
    count = (change is not None) + math.ceil(len(apart) / _PLANES_IN_ROW) + 1
    verdict = "at-risk" if plan.status == "no-plan" else plan.after.verdict
    with page(title, verdict, headline(plan), sentences, count * _ROW_IN) as figure:
        rows = iter(figure.subfigures(count, squeeze=False)[:, 0])
        if change:
            along, across = next(rows).subplots(1, 2, width_ratios=(5, 2))
            draw_paths(along, across, change)
        for start in apart[::_PLANES_IN_ROW]:
            numbers = apart[start : start + _PLANES_IN_ROW]
            panels = next(rows).subplots(1, len(numbers), squeeze=False)[0]
            for axes, number in zip(panels, numbers, strict=True):
                draw_planes(axes, plan, number)
        if apart and not change:
            draw_costs(next(rows).subplots(), plan)
            return figure
        left, right = next(rows).subplots(1, 2)
        if change:
            draw_risks(left, change)
        else:
            draw_planes(left, plan, 0)
        draw_costs(right, plan)
    return figure
