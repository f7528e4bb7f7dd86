"""A conjunction's encounter plane before and after the burns."""

from typing import TYPE_CHECKING

import numpy as np

from pcflight._arguments import Array
from pcflight.avoidance.plan import Plan
from pcflight.conjunction import Conjunction, encounter_plane
from pcflight.plot._scales import CIRCLE, caption, legend_below, length_unit
from pcflight.plot._text import leave_empty
from pcflight.report.display import probability
from pcflight.report.figure import COLORS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SIGMAS = (3, 2, 1)


def draw_planes(axes: "Axes", plan: Plan, number: int) -> None:
    threat = plan.threats[number]
    title = "Encounter plane" + f" of conjunction {number + 1}" * (len(plan.threats) > 1)
    caption(axes, title, "1, 2 and 3σ, on principal axes that differ in scale.")
    cases = [("before", threat.conjunction, threat.before, COLORS[1])]
    if plan.maneuvers or plan.best_attempt:
        name = "after" if plan.maneuvers else "best attempt"
        cases.append((name, threat.flown, threat.after, COLORS[0]))
    shown = []
    for name, conjunction, result, color in cases:
        if result.pc_2d is not None:
            plane = encounter_plane(conjunction, shared_density=plan.shared_density)
            # A principal axis has no sign of its own, so both planes take it from the first.
            sides = _axes(threat.conjunction) @ _miss_m(conjunction)
            miss, sigma = np.copysign(plane.miss_m, sides), np.array(plane.sigma_m)
            shown.append((f"{name}, {probability(result.pc)}", miss, sigma, color))
    if not shown:
        leave_empty(axes, "No encounter plane: see the warnings.")
        return
    hbr_m = threat.conjunction.hbr_m
    corners = [miss + side * _SIGMAS[0] * sigma for _, miss, sigma, _ in shown for side in (-1, 1)]
    spans = np.ptp([*corners, [hbr_m] * 2, [-hbr_m] * 2], axis=0)
    (along_m, along), (across_m, across) = map(length_unit, spans)
    scale = np.array([along_m, across_m])
    for name, miss, sigma, color in shown:
        for sigmas in _SIGMAS:
            ring = (miss + sigmas * sigma * CIRCLE) / scale
            axes.fill(*ring.T, fc=(color, 0.1), ec=color, linewidth=0.7)
        axes.plot(*miss / scale, "o", color=color, markersize=4, label=name)
    axes.fill(*(hbr_m * CIRCLE / scale).T, fc=("black", 0.35), ec="black", zorder=3)
    axes.plot(0, 0, "k+", ms=11, zorder=4, label=f"disc of {hbr_m:g} m")
    axes.set(xlabel=f"Major axis ({along})", ylabel=f"Minor axis ({across})")
    axes.locator_params(axis="x", nbins=5)
    legend_below(axes, 40 if len(plan.threats) > 2 else 70)


def _relative(conjunction: Conjunction) -> tuple[Array, Array]:
    """The relative position, and the matrix that projects onto the encounter plane."""
    relative = conjunction.second.state - conjunction.first.state
    along = relative[3:] / (np.linalg.norm(relative[3:]) or 1.0)
    return relative[:3], np.eye(3) - np.outer(along, along)


def _miss_m(conjunction: Conjunction) -> Array:
    position, projection = _relative(conjunction)
    return projection @ position


def _axes(conjunction: Conjunction) -> Array:
    """The plane's major and minor axis, as rows, near enough to tell their two sides apart."""
    _, projection = _relative(conjunction)
    spread = conjunction.first.covariance[:3, :3] + conjunction.second.covariance[:3, :3]
    directions: Array = np.linalg.eigh(projection @ spread @ projection)[1]
    return directions.T[:0:-1]
