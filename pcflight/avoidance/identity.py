"""Whether a conjunction's first object can be the spacecraft that is to burn.

The planner takes that on trust, and a burn of the wrong one would clear nothing.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from pcflight import earth
from pcflight.avoidance.plan import Threat
from pcflight.errors import InputError, quoted
from pcflight.orbit import orbit_propagate
from pcflight.scenario import Array, Scenario, mean_motion

# Orbits that differ by more are plainly two. J2 moves an osculating axis by up to 0.8% at the
# perigee of a very eccentric orbit, and the axes of date are up to 0.6° from those of J2000.
_AXIS_SHARE = 0.02
_INCLINATION_DEG = 2.0
# Places that differ by more are too: a share of the orbit's radius for those axes, and of the
# distance flown for a scenario that leaves out J2.
_RADIUS_SHARE, _FLOWN_SHARE = 0.02, 0.01
# Beyond this, two sound predictions of one spacecraft seldom differ.
_USUAL_M, _USUAL_FLOWN_SHARE = 5e3, 1e-5
# A burn moves a module by up to 3 Δv t along the track, and by about 4 Δv / n within an orbit.
_DRIFT, _SWING = 3.0, 4.0
_MUCH_NEARER = 3.0  # times, for another module to be the likelier one


def identity_warnings(scenario: Scenario | None, threats: Sequence[Threat]) -> tuple[str, ...]:
    """Raise where the first object is plainly another one, and warn where it may be."""
    warnings: list[str] = []
    for number, threat in enumerate(threats):
        subject = "the first object" + f" of conjunction {number + 1}" * (len(threats) > 1)
        state = threat.conjunction.first.state
        if scenario is None:
            first = _orbit(threats[0].conjunction.first.state)
            _compare(f"{subject} is not that of conjunction 1", _orbit(state), first)
        elif threat.module is not None:
            claim = f"{subject} is not module {quoted(threat.module)}"
            index = scenario.names.index(threat.module)
            _compare(claim, _orbit(state), _module_orbit(scenario, index))
            if scenario.frame == "inertial":
                warnings += _compare_places(claim, subject, scenario, index, threat)
    return tuple(warnings)


def _orbit(state: Array) -> tuple[float | None, float | None]:
    """The semi-major axis in m and the inclination in degrees."""
    axis_m = earth.semi_major_axis(state.tolist())
    if axis_m is None:
        return None, None
    pole = np.cross(state[:3], state[3:])
    return axis_m, math.degrees(math.atan2(math.hypot(*pole[:2]), pole[2]))


def _module_orbit(scenario: Scenario, index: int) -> tuple[float | None, float | None]:
    if scenario.frame == "inertial":
        return _orbit(scenario.states[index])
    return (earth.MU_M3_S2 / mean_motion(scenario) ** 2) ** (1 / 3), scenario.inclination_deg


def _compare(claim: str, one: Sequence[float | None], other: Sequence[float | None]) -> None:
    (axis_m, tilt_deg), (other_m, other_deg) = one, other
    if axis_m and other_m and abs(axis_m - other_m) > _AXIS_SHARE * other_m:
        raise InputError(
            f"{claim}: its semi-major axis is {axis_m / 1e3:,.0f} km, against "
            f"{other_m / 1e3:,.0f} km"
        )
    if tilt_deg is None or other_deg is None or abs(tilt_deg - other_deg) <= _INCLINATION_DEG:
        return
    raise InputError(
        f"{claim}: its inclination is {tilt_deg:.1f} degrees, against {other_deg:.1f} degrees"
    )


def _compare_places(
    claim: str, subject: str, scenario: Scenario, index: int, threat: Threat
) -> Iterator[str]:
    state, time_s = threat.conjunction.first.state, threat.time_s
    gaps_m = [_gap_m(scenario, each, state, time_s) for each in range(len(scenario.names))]
    gap_m, name = gaps_m[index], quoted(scenario.names[index])
    if math.isinf(gap_m):
        return  # the planner reports that module's fault
    burns_m = sum(
        math.hypot(*burn.delta_v_m_s)
        * (_DRIFT * (time_s - burn.time_s) + _SWING / mean_motion(scenario))
        for burn in scenario.maneuvers
        if burn.time_s < time_s
    )
    radius_m, flown_m = math.hypot(*state[:3]), math.hypot(*state[3:]) * time_s
    if gap_m > burns_m + _RADIUS_SHARE * radius_m + _FLOWN_SHARE * flown_m:
        raise InputError(
            f"{claim}: at closest approach the two are {gap_m / 1e3:,.0f} km apart; check the "
            "module and the scenario's epoch"
        )
    nearest = int(np.argmin(gaps_m))
    if gap_m > burns_m + _USUAL_M + _USUAL_FLOWN_SHARE * flown_m:
        yield (
            f"{subject} is {gap_m / 1e3:,.1f} km from where the scenario puts module {name}; "
            "check the module, the epoch, the axes and the forces"
        )
    elif gap_m - burns_m > _MUCH_NEARER * (gaps_m[nearest] + burns_m):
        yield (
            f"{subject} is {gap_m:,.0f} m from module {name}, but {gaps_m[nearest]:,.0f} m from "
            f"{quoted(scenario.names[nearest])}; check which module it is"
        )


def _gap_m(scenario: Scenario, index: int, state: Array, time_s: float) -> float:
    """From the state to that module, flown without its burns; infinite if it cannot be."""
    areas: dict[str, Any] = {
        key: values[index]
        for key in ("drag_area_to_mass_m2_kg", "radiation_area_to_mass_m2_kg")
        if (values := getattr(scenario, key)) is not None
    }
    try:
        later, _ = orbit_propagate(
            scenario.states[index],
            np.zeros((6, 6)),
            time_s,
            state_forces=scenario.state_forces,
            atmosphere=scenario.atmosphere,
            epoch=scenario.epoch,
            **areas,
        )
    except InputError:
        return math.inf
    return math.dist(later[:3], state[:3])
