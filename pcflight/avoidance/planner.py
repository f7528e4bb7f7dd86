"""Plan avoidance burns with the flight core. The call into C runs without the GIL."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from pcflight._core import ffi, lib
from pcflight._structs import DOUBLES, check, status_name
from pcflight.avoidance.packing import as_planned, pack_request, unpack_flown, unpack_plan
from pcflight.avoidance.plan import Plan, Threat, ThreatResult
from pcflight.avoidance.request import Lead, Request, Subject, make_request
from pcflight.cluster import assess
from pcflight.conjunction.assess import assess_conjunction
from pcflight.conjunction.data import Conjunction, ConjunctionResult
from pcflight.errors import InputError
from pcflight.limits import MAX_MANEUVERS
from pcflight.scenario import Scenario

_OTHER_APPROACHES = (
    "the encounter itself is clear, but the objects stay close, and no burn was found that keeps "
    "them apart from its time to an orbit past closest approach; try another time, or plan for "
    "them as a cluster"
)
_NO_EXECUTION_ERROR = (
    "the burn is taken as exact, since a conjunction says nothing of the thruster; give "
    "execution_sigma_fraction (--execution-sigma) to count its error"
)


def avoid(
    subject: Subject,
    threats: Sequence[Threat] = (),
    *,
    lead_orbits: Lead | None = None,
    shared_density: bool = False,
    **settings: Any,
) -> Plan:
    """Find the smallest burns that bring every module and conjunction within the target.

    `subject` is a `Scenario`, with any `threats` to its modules; or one `Conjunction`; or a list
    of `Threat` to one spacecraft. Without a scenario the first object burns, and time 0 is the
    first closest approach.

    `settings` are fields of `Avoidance`, and override the scenario's. `lead_orbits` puts the burn
    so many of the first object's periods before the first closest approach; two numbers give a
    window to search. `shared_density` is as for `assess_conjunction`.

    Raises `InputError` for input that cannot be used. Finding no burn is no error: read `status`.
    """
    request = make_request(
        subject, threats, lead_orbits=lead_orbits, shared_density=shared_density, **settings
    )
    return plan_request(request)


def plan_request(request: Request) -> Plan:
    """The core's plan, with each conjunction's full results and the warnings."""
    before = [_assess_given(request, number) for number in range(len(request.threats))]
    plan, flown = run_planner(request)
    threats = tuple(
        ThreatResult(
            module=str(threat.module),
            time_s=threat.time_s,
            before=result,
            after=result if moved is threat.conjunction else _assess(request, as_planned(moved)),
            conjunction=threat.conjunction,
            flown=moved,
        )
        for threat, result, moved in zip(request.threats, before, flown, strict=True)
    )
    warnings = [*request.warnings, *_scenario_warnings(request.scenario), *plan.warnings]
    for number, threat in enumerate(threats, 1):
        place = f"conjunction {number}: " * (len(threats) > 1)
        warnings += [place + text for text in _threat_warnings(request, threat)]
    are_clear = all(threat.after.verdict == "clear" for threat in threats)
    if plan.status == "planned" and plan.after.verdict != "clear" and are_clear:
        warnings.append(_OTHER_APPROACHES)
    is_exact = not any(any(burn.sigma_m_s) for burn in plan.maneuvers)
    if request.scenario is None and plan.maneuvers and is_exact:
        warnings.append(_NO_EXECUTION_ERROR)
    return replace(
        plan,
        settings=request.settings,
        threats=threats,
        warnings=tuple(warnings),
        scenario=request.scenario,
        shared_density=request.shared_density,
    )


def run_planner(request: Request) -> tuple[Plan, list[Conjunction]]:
    """The core's plan alone, and each conjunction as its burns leave it."""
    packed, _owned = pack_request(request)
    out, doubles = ffi.new("pcf_plan *"), lib.pcf_plan_workspace_doubles(packed)
    status = lib.pcf_plan_avoidance(packed, out, ffi.new(DOUBLES, doubles), doubles)
    if request.scenario is not None and status_name(status) == "indefinite_joint_covariance":
        assess(request.scenario)  # its error names the modules
    check("avoidance", status)
    flown = [threat.conjunction for threat in request.threats]
    if out.burn_count or out.attempt_count:
        flown = [unpack_flown(packed.flown[number], given) for number, given in enumerate(flown)]
    return unpack_plan(out, request.names), flown


def _assess(request: Request, conjunction: Conjunction) -> ConjunctionResult:
    target = request.settings.target or 0.0
    return assess_conjunction(conjunction, threshold=target, shared_density=request.shared_density)


def _assess_given(request: Request, number: int) -> ConjunctionResult:
    try:
        return _assess(request, as_planned(request.threats[number].conjunction))
    except InputError as error:
        if len(request.threats) == 1:
            raise
        raise InputError(f"conjunction {number + 1}: {error}", error.status) from None


def _scenario_warnings(scenario: Scenario | None) -> Iterator[str]:
    if scenario is not None and scenario.motion == "cw":
        yield 'the plan is for real orbits, although the scenario has motion "cw"'
    if scenario is not None and scenario.method == "published":
        yield 'the plan is by the refined method, although the scenario has method "published"'
    if scenario is not None and len(scenario.maneuvers) >= MAX_MANEUVERS:
        yield f"the scenario has the limit of {MAX_MANEUVERS} manoeuvres, so none can be added"


def _threat_warnings(request: Request, threat: ThreatResult) -> Iterator[str]:
    yield from threat.after.warnings
    if as_planned(threat.flown) is not threat.flown:
        written = _assess(request, threat.flown)
        if written.verdict == "at-risk" and threat.after.verdict != "at-risk":
            yield (
                "velocity terms that are all zero are taken as unknown; taken as exact, they give "
                f"a pc of {written.pc:.3g}, which is above the target"
            )
