"""The cost of a plan against the time of its burn: how long the decision can wait."""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from pcflight.avoidance.plan import Plan, Threat
from pcflight.avoidance.planner import run_planner
from pcflight.avoidance.request import DEFAULT_LEAD_ORBITS, Request, make_request
from pcflight.errors import InputError
from pcflight.scenario import Array

_FIRST_TIMES = 16  # over the whole span, to find where plans end
_FURTHER_TIMES = 32  # about so many, between those up to there
_LAST_SHARE = 0.99  # of the span; at its very end no burn has any effect


def cost_curve(plan: Plan) -> tuple[Array, Array]:
    """Times, and the cost of the plan whose burns are all at that time; NaN where there is none.

    The times go on past the window, to the first closest approach or the horizon.
    """
    request = _request_of(plan)
    start_s, end_s = _span(request, plan)
    costs: dict[float, float] = {}

    def add(times_s: Array) -> None:
        for time_s in set(times_s.tolist()) - costs.keys():
            found, _ = run_planner(request.within(time_s, time_s))
            costs[time_s] = found.delta_v_m_s if found.status == "planned" else math.nan

    coarse_s = np.linspace(start_s, end_s, _FIRST_TIMES)
    add(coarse_s)
    last_s = max((t for t, cost in costs.items() if not math.isnan(cost)), default=end_s)
    gaps = [(a, b) for a, b in pairwise(coarse_s.tolist()) if a <= last_s]
    for a, b in gaps:
        add(np.linspace(a, b, _FURTHER_TIMES // len(gaps) + 2))
    times_s = sorted(costs)
    return np.array(times_s), np.array([costs[time_s] for time_s in times_s])


def _request_of(plan: Plan) -> Request:
    if plan.settings is None:
        raise InputError("plan: has no settings; give one that pcflight.avoid returned")
    threats = [Threat(each.conjunction, each.time_s, each.module) for each in plan.threats]
    settings: dict[str, Any] = vars(plan.settings) | {"shared_density": plan.shared_density}
    if plan.scenario is None:
        return make_request(threats, **settings)
    return make_request(plan.scenario, threats, **settings)


def _span(request: Request, plan: Plan) -> tuple[float, float]:
    start_s, latest_s = request.window_s
    if plan.horizon_s is None:
        start_s = min(start_s, -DEFAULT_LEAD_ORBITS[0] * request.period_s)
        end_s = min(max(latest_s, 0.0), max(threat.time_s for threat in request.threats))
    else:
        horizon_s = plan.horizon_s - (request.settings.hold_s or 0.0)
        end_s = min(max(latest_s, horizon_s), plan.horizon_s)
    return start_s, start_s + _LAST_SHARE * (end_s - start_s)
