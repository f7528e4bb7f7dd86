"""The cost of a plan against the time of its burn."""

from typing import TYPE_CHECKING

import numpy as np

from pcflight.avoidance.costs import cost_curve
from pcflight.avoidance.plan import Plan
from pcflight.plot._scales import caption, legend_below, time_unit
from pcflight.plot._text import VERDICT_COLORS, leave_empty
from pcflight.report.figure import COLORS
from pcflight.report.plan_words import speed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MM = 1e3
_CEILING = 0.97  # of the panel's height, where the times without a plan are marked


def draw_costs(axes: "Axes", plan: Plan) -> None:
    caption(axes, "Cost against the time of the burn", "Each point is planned anew, for that time.")
    if plan.settings is None or plan.status == "not-needed" or plan.fault:
        leave_empty(axes, "The risk could not be assessed." if plan.fault else "No burn is needed.")
        return
    times_s, costs_m_s = cost_curve(plan)
    seconds, unit = time_unit(plan.horizon_s or times_s[-1] - times_s[0])
    times, missing = times_s / seconds, np.isnan(costs_m_s)
    if not missing.all():
        axes.plot(times, costs_m_s * _MM, ".-", color=COLORS[0], lw=1.1, label="smallest burn")
    if missing.any():
        top, color = np.full(missing.sum(), _CEILING), VERDICT_COLORS["at-risk"]
        place = axes.get_xaxis_transform()
        axes.plot(times[missing], top, "x", c=color, ms=5, transform=place, label="no plan")
    if plan.maneuvers:
        point = plan.maneuvers[0].time_s / seconds, plan.delta_v_m_s * _MM
        name = f"the plan, {speed(plan.delta_v_m_s)}"
        axes.plot(*point, "*", color=COLORS[1], ms=14, label=name, zorder=4)
    opens_s, closes_s = plan.settings.earliest_s or 0.0, plan.settings.latest_s or 0.0
    if opens_s < closes_s:
        edges = opens_s / seconds, min(closes_s / seconds, times[-1])
        axes.axvspan(*edges, color="#fff6dc", zorder=0, label="window")
    whence = "from closest approach " * (plan.scenario is None)
    axes.set(xlabel=f"Time of the burn {whence}({unit})", ylabel="Δv (mm/s)")
    _cost_axis(axes, [*costs_m_s[~missing], *[plan.delta_v_m_s] * bool(plan.maneuvers)])
    legend_below(axes, 80)


def _cost_axis(axes: "Axes", costs_m_s: list[float]) -> None:
    from matplotlib.ticker import LogLocator, NullLocator

    if not costs_m_s:
        axes.set_yticks([])
        return
    low, high = min(costs_m_s) * _MM / 2, max(costs_m_s) * _MM * 1.5
    axes.set(yscale="log", ylim=(low, high))
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 1e3 * low else (1,)))
    axes.yaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_formatter("{x:g}")
