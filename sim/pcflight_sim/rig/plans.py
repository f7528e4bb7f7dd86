"""A request to the planner and its plan as records, and two plans compared by their bits."""

import math
import struct
from dataclasses import dataclass, replace

import numpy as np

from pcflight import Maneuver, Plan, Scenario
from pcflight._core import ffi, lib
from pcflight.avoidance.packing import pack_request, unpack_plan
from pcflight.avoidance.request import Request, make_request
from pcflight_sim.comparison import Comparison
from pcflight_sim.rig.errors import RigError
from pcflight_sim.rig.wire import Layout, Question, compare_records, compare_statuses, question_of

AVOIDANCE = Layout("pcf_avoidance", "threat_count")
PLAN = Layout("pcf_plan")
PLAN_HEAD_BYTES: int = ffi.offsetof("pcf_plan", "burns")

_ROUND_OFF = 1e-9  # of a burn's size, which the core and Python may sum otherwise


@dataclass(frozen=True)
class PlanAnswer:
    """The planner's last status, and the record of its whole `pcf_plan`."""

    status: int
    plan: bytes

    @property
    def work(self) -> int:
        return int(np.frombuffer(self.plan, PLAN.dtype)["work"][0])


def ask_plan(scenario: Scenario) -> tuple[Question, bytes]:
    """The scenario as the planner takes it, and the body of PLAN for its `avoidance`."""
    packed, _owned = pack_request(scenario)
    modules = [packed.modules[index] for index in range(packed.module_count)]
    body = AVOIDANCE.pack(packed) + struct.pack(f">{len(modules)}I", *modules)
    return question_of(packed.scenario), body


def plan_here(scenario: Scenario) -> PlanAnswer:
    """What the host plans in one call, and a sound target therefore must in slices."""
    packed, _owned = pack_request(scenario)
    plan, doubles = ffi.new("pcf_plan *"), lib.pcf_plan_workspace_doubles(packed)
    status = lib.pcf_plan_avoidance(packed, plan, ffi.new("double[]", doubles), doubles)
    return PlanAnswer(status, PLAN.pack(plan))


def compare_plans(ours: PlanAnswer, theirs: PlanAnswer) -> Comparison:
    statuses = compare_statuses(ours.status, theirs.status).within("plan")
    return statuses + compare_records(PLAN, ours.plan, theirs.plan, ["plan"], {})


def read_plan(answer: PlanAnswer, scenario: Scenario) -> Plan:
    """A target's plan. Raises `RigError` for one that the request does not allow to be flown."""
    request, values = make_request(scenario), np.frombuffer(answer.plan, PLAN.dtype)[0].tolist()
    try:
        plan = unpack_plan(PLAN.unpack(answer.plan), scenario)
    except LookupError:  # no such module, burn or verdict
        plan = None
    if plan is None or not all(map(math.isfinite, values)):
        raise RigError("gave a plan that cannot be read")
    if plan.status == "planned" and not (answer.status == lib.PCF_OK and _obeys(plan, request)):
        raise RigError("gave a plan that breaks the limits of the request; it was not flown")
    return replace(plan, settings=request.settings)


def _obeys(plan: Plan, request: Request) -> bool:
    settings, (earliest_s, latest_s) = request.settings, request.window_s
    most_m_s = settings.max_delta_v_m_s * (1 + _ROUND_OFF)

    def allowed(burn: Maneuver) -> bool:
        return (
            burn.module in (settings.modules or ())
            and earliest_s <= burn.time_s <= latest_s
            and min(burn.sigma_m_s) >= 0
        )

    total_m_s = sum(math.hypot(*burn.delta_v_m_s) for burn in plan.maneuvers)
    return all(map(allowed, plan.maneuvers)) and total_m_s <= most_m_s
