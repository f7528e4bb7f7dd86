"""Plan avoidance burns with the flight core. The call into C runs without the GIL."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from pcflight._core import ffi, lib
from pcflight._structs import DOUBLES, check
from pcflight.avoidance.packing import pack_request, unpack_plan
from pcflight.avoidance.plan import Plan, Threat
from pcflight.avoidance.request import Lead, Request, Subject, make_request


def avoid(
    subject: Subject,
    threats: Sequence[Threat] = (),
    *,
    lead_orbits: Lead | None = None,
    shared_density: bool = False,
    **settings: Any,
) -> Plan:
    """Find the smallest burns that bring every module and conjunction within the target."""
    request = make_request(
        subject, threats, lead_orbits=lead_orbits, shared_density=shared_density, **settings
    )
    return plan_request(request)


def plan_request(request: Request) -> Plan:
    packed, _owned = pack_request(request)
    out, doubles = ffi.new("pcf_plan *"), lib.pcf_plan_workspace_doubles(packed)
    check("avoidance", lib.pcf_plan_avoidance(packed, out, ffi.new(DOUBLES, doubles), doubles))
    return replace(unpack_plan(out, request.names), settings=request.settings)
