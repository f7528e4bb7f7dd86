"""A cluster before and after the burns: the paths, and the risk over time."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pcflight.avoidance.plan import Plan, with_burns
from pcflight.cluster import assess
from pcflight.errors import InputError
from pcflight.plot._pairs import Subject
from pcflight.plot._scales import (
    caption,
    legend_below,
    length_unit,
    probability_axis,
    threshold_line,
    time_unit,
)
from pcflight.plot._text import leave_empty
from pcflight.plot._views import AXES, Track, ellipses, track_of
from pcflight.report.figure import COLORS, GREY
from pcflight.results import PairResult
from pcflight.scenario import Scenario

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PAIRS = 3  # each has two lines
_NEGLIGIBLE_SHARE = 1e-6  # of the target; a pair below it is far away, and would spoil the scale
_BEFORE: dict[str, Any] = {"linestyle": (0, (3, 2)), "linewidth": 1.1}
_AFTER: dict[str, Any] = {"linestyle": "-", "linewidth": 1.5}


@dataclass(frozen=True)
class Change:
    """The cluster as the planner assessed it: without the new burns and, if any, with them."""

    plan: Plan
    subjects: list[Subject]

    @classmethod
    def of(cls, scenario: Scenario, plan: Plan) -> "Change":
        before = replace(
            scenario,
            method="refined",
            motion="auto" if scenario.motion == "cw" else scenario.motion,
            threshold=plan.target,
            horizon_s=plan.horizon_s or scenario.horizon_s,
            horizon_orbits=None if plan.horizon_s else scenario.horizon_orbits,
            step_s=None,
        )
        burns = plan.maneuvers or plan.best_attempt
        scenarios = [before, *[with_burns(before, burns)] * bool(burns)]
        return cls(plan, [Subject.of(each, assess(each)) for each in scenarios])

    @property
    def key(self) -> str:
        """How to tell the lines apart."""
        after = "as planned" if self.plan.maneuvers else "the best attempt"
        return f"Dashed: without a burn. Solid: {after}. " * (len(self.subjects) > 1)

    def styles(self) -> list[dict[str, Any]]:
        return [_BEFORE, _AFTER][-len(self.subjects) :]

    def riskiest(self, module: str | None = None) -> list[tuple[PairResult, ...]]:
        """The riskiest pairs, of all or of one module, each as it is in every subject."""
        pairs = zip(*(subject.assessment.pairs for subject in self.subjects), strict=True)
        chosen = [each for each in pairs if module in (None, *each[0].modules)]
        nearness = {pair.modules: rank for rank, pair in enumerate(self.subjects[0].sound)}
        chosen.sort(
            key=lambda each: (-max(p.pc_counted for p in each), nearness.get(each[0].modules, 0))
        )
        least = _NEGLIGIBLE_SHARE * self.plan.target
        notable = [each for each in chosen if max(p.pc_counted for p in each) > least]
        return notable[:_MOST_PAIRS] or chosen[:1]


def draw_paths(along: "Axes", across: "Axes", change: Change) -> None:
    """The riskiest partners of the first module to burn, as that module sees them."""
    first, burns = change.subjects[0], change.plan.maneuvers or change.plan.best_attempt
    origin = burns[0].module if burns else first.focus.name
    lines = [
        (track, style)
        for pairs, color in zip(change.riskiest(origin), COLORS, strict=False)
        for subject, pair, style in zip(change.subjects, pairs, change.styles(), strict=True)
        if (track := track_of(subject, origin, pair, color)) is not None
    ]
    name, partners = first.label(origin), len(first.names) - 1
    shown = len({track.color for track, _ in lines})
    whom = f": {shown} of its {partners:,} partners, the riskiest" * (0 < shown < partners)
    remark = "Dots: the start. Ellipses: 3σ at the greatest risk. The axes differ in scale."
    caption(along, f"Paths seen from {name}{whom}", change.key + remark)
    caption(across, "Looking along the track", "")
    for axes, axis in ((along, 1), (across, 2)):
        if lines:
            _draw_view(axes, [axis, 0], lines, name)
        else:
            leave_empty(axes, "The motion could not be predicted.")
    legend_below(along, 105)


def _draw_view(
    axes: "Axes", plane: list[int], lines: list[tuple[Track, dict[str, Any]]], origin: str
) -> None:
    reach = np.concatenate([np.zeros((1, 2)), *(track.position_m[:, plane] for track, _ in lines)])
    units = [length_unit(span) for span in np.ptp(reach, axis=0)]
    scale = np.array([metres for metres, _ in units])
    axes.plot(0, 0, "k+", markersize=11, markeredgewidth=1.8, label=origin, zorder=5)
    for track, style in lines:
        path, color, is_last = track.position_m[:, plane] / scale, track.color, style is _AFTER
        axes.plot(*path.T, color=color, label=track.label if is_last else None, **style)
        axes.plot(*path[0], "o", color=color, markersize=5)
        for ring in ellipses(track, plane, 0):
            fill = (color, 0.16 * is_last)
            axes.fill(*(ring / scale).T, fc=fill, ec=color, ls=style["linestyle"], lw=0.7)
    xlabel, ylabel = (f"{AXES[i]} ({unit})" for i, (_, unit) in zip(plane, units, strict=True))
    axes.set(xlabel=xlabel, ylabel=ylabel)


def draw_risks(axes: "Axes", change: Change) -> None:
    """The probability of a contact so far, for the riskiest pairs."""
    plan, first = change.plan, change.subjects[0]
    caption(axes, "Probability of a contact so far", change.key)
    curves = []
    for pairs, color in zip(change.riskiest(), COLORS, strict=False):
        for subject, pair, style in zip(change.subjects, pairs, change.styles(), strict=True):
            try:
                found = subject.risk_history(pair)
            except InputError:
                continue
            if found.pc is not None:
                name = first.label(*pair.modules) if style is _AFTER else None
                curves.append((found.time_s, found.pc, style | {"color": color, "label": name}))
    if not curves:
        leave_empty(axes, "No pair could be assessed.")
        return
    horizon_s = first.assessment.horizon_s
    floor = probability_axis(axes, [float(pc.max()) for _, pc, _ in curves], plan.target)
    seconds, unit = time_unit(horizon_s)
    for time_s, pc, style in curves:
        axes.plot(time_s / seconds, np.maximum(pc, floor), clip_on=False, **style)
    threshold_line(axes, plan.target, word="target")
    for number, burn in enumerate(plan.maneuvers):
        axes.axvline(burn.time_s / seconds, color=GREY, lw=1, label=None if number else "burn")
    if plan.settings and plan.settings.hold_s:
        hold = (horizon_s - plan.settings.hold_s) / seconds, horizon_s / seconds
        axes.axvspan(*hold, color=GREY, alpha=0.08, label="hold")
    axes.set(xlim=(0, horizon_s / seconds), xlabel=f"Time ({unit})")
    legend_below(axes, 60)
