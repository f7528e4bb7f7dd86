"""A request to the planner, checked and with every default filled in."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

from pcflight import earth, limits
from pcflight._arguments import as_numbers, as_tuple
from pcflight._module_arguments import index_of
from pcflight.avoidance.identity import identity_warnings
from pcflight.avoidance.plan import Threat
from pcflight.avoidance_settings import check_for_cluster
from pcflight.conjunction.data import Conjunction
from pcflight.errors import InputError
from pcflight.scenario import DEFAULT_THRESHOLD, Avoidance, Scenario, horizon, mean_motion

Subject = Scenario | Conjunction | Sequence[Threat]
Lead = float | tuple[float, float]

SPACECRAFT = "first"  # the name of a conjunction's first object, unless it is given one
DEFAULT_SIGMA_FRACTION = 0.02  # typical of a small thruster; a CDM says nothing of its own
# Time to plan and to turn the spacecraft, but no more than a share of a very short horizon.
DEFAULT_EARLIEST_S, _LARGEST_EARLIEST_SHARE = 60.0, 0.1
# Earlier burns are cheaper, but are decided on older data. Later ones cost many times more.
DEFAULT_LEAD_ORBITS = (3.0, 0.25)
# The limit is itself allowed, so rounding in the period must not carry a lead past it.
_LONGEST_LEAD_ORBITS = limits.MAX_WINDOW_ORBITS * (1 - 1e-12)

_KEYS = [field.name for field in fields(Avoidance)]


@dataclass(frozen=True)
class Request:
    """Every threat has its module. Without a scenario, the first threat is at time 0."""

    scenario: Scenario | None
    threats: tuple[Threat, ...]
    settings: Avoidance
    names: tuple[str, ...]
    period_s: float
    shared_density: bool = False
    warnings: tuple[str, ...] = ()

    @property
    def window_s(self) -> tuple[float, float]:
        return self.settings.earliest_s or 0.0, self.settings.latest_s or 0.0

    def within(self, earliest_s: float, latest_s: float) -> "Request":
        """The same request with another window."""
        settings = replace(self.settings, earliest_s=earliest_s, latest_s=latest_s)
        return replace(self, settings=settings)


def make_request(
    subject: Subject,
    threats: Sequence[Threat] = (),
    *,
    lead_orbits: Lead | None = None,
    shared_density: bool = False,
    **overrides: Any,
) -> Request:
    """From the arguments of `avoid`."""
    if isinstance(subject, Scenario):
        request = _for_cluster(subject, _as_threats(threats), lead_orbits, overrides)
    elif as_tuple("threats", threats):
        raise InputError("threats: go with a scenario; without one, give the list of them first")
    elif isinstance(subject, Conjunction):
        request = _for_spacecraft((Threat(subject),), lead_orbits, overrides)
    elif isinstance(subject, list | tuple) and subject:
        request = _for_spacecraft(_as_threats(subject), lead_orbits, overrides)
    else:
        raise InputError(
            f"subject: is a {type(subject).__name__}; give a pcflight.Scenario, a "
            "pcflight.Conjunction, or a list of one or more pcflight.Threat"
        )
    _check_reach(request)
    doubts = identity_warnings(request.scenario, request.threats)
    return replace(request, shared_density=bool(shared_density), warnings=doubts)


def first_period_s(conjunction: Conjunction) -> float:
    """The period of the first object."""
    axis_m = earth.semi_major_axis(conjunction.first.state.tolist())
    if axis_m is None:
        raise InputError(
            "first object: is not on a bound orbit above the ground, so no burn can be planned "
            "for it; check the units of its state",
            "orbit_not_bound",
        )
    return math.tau / earth.mean_motion(axis_m)


def _as_threats(given: Sequence[Threat]) -> tuple[Threat, ...]:
    threats = as_tuple("threats", given)
    if len(threats) > limits.MAX_THREATS:
        raise InputError(
            f"threats: has {len(threats):,}; the limit for one plan is {limits.MAX_THREATS}",
            "out_of_range",
        )
    for number, threat in enumerate(threats):
        if not isinstance(threat, Threat):
            raise InputError(
                f"threats[{number}]: is a {type(threat).__name__}; give "
                "pcflight.Threat(conjunction, time_s)"
            )
    return threats


def _for_cluster(
    scenario: Scenario, threats: tuple[Threat, ...], lead: Lead | None, overrides: Mapping[str, Any]
) -> Request:
    rate = mean_motion(scenario)
    period_s, horizon_s = math.tau / rate, horizon(scenario, rate)
    _check_places(threats, scenario.names)
    if lead is not None:
        overrides = {**overrides, **_lead_in_cluster(lead, threats, overrides)}
    settings = _overridden(scenario.avoidance or Avoidance(), overrides)
    check_for_cluster(settings)
    for name in settings.modules or ():
        index_of("avoidance: modules", name, scenario.names)
    if settings.target is None and scenario.threshold < limits.LEAST_THRESHOLD:
        raise InputError("target: is needed, since no burn reaches the scenario's threshold of 0")
    last_s = max([horizon_s, *(threat.time_s for threat in threats)])
    earliest_s = min(DEFAULT_EARLIEST_S, _LARGEST_EARLIEST_SHARE * horizon_s)
    settings = _filled(
        settings,
        modules=scenario.names,
        earliest_s=earliest_s if settings.latest_s is None else min(earliest_s, settings.latest_s),
        latest_s=max(last_s, settings.earliest_s or 0.0),
        target=scenario.threshold,
        hold_s=period_s,
        execution_sigma_fraction=DEFAULT_SIGMA_FRACTION,
    )
    _check_span(last_s, settings, period_s)
    return Request(scenario, threats, settings, scenario.names, period_s)


def _for_spacecraft(
    threats: tuple[Threat, ...], lead: Lead | None, overrides: Mapping[str, Any]
) -> Request:
    names = {threat.module for threat in threats} - {None}
    if len(names) > 1:
        raise InputError("threats: name several modules; give the scenario that they are part of")
    name = next(iter(names), None) or SPACECRAFT
    first = min(threats, key=lambda threat: threat.time_s)
    threats = tuple(Threat(t.conjunction, t.time_s - first.time_s, name) for t in threats)
    period_s = first_period_s(first.conjunction)
    if lead is not None:
        overrides = {**overrides, **_lead_window(lead, 0.0, period_s, overrides)}
    settings = _overridden(Avoidance(), overrides)
    for key in ("modules", "hold_s"):
        if getattr(settings, key) is not None:
            raise InputError(f"{key}: goes with a scenario")
    earliest_s, latest_s = (-orbits * period_s for orbits in DEFAULT_LEAD_ORBITS)
    if settings.latest_s is not None:  # a whole orbit holds the best point of it
        earliest_s = min(earliest_s, settings.latest_s - period_s)
    if settings.earliest_s is not None:
        if settings.earliest_s >= max(threat.time_s for threat in threats):
            raise InputError(
                f"earliest_s: is {settings.earliest_s:g}, which is not before closest approach; "
                "times count from that, so give a negative one",
                "out_of_range",
            )
        latest_s = max(latest_s, settings.earliest_s)
    settings = _filled(
        settings,
        earliest_s=earliest_s,
        latest_s=latest_s,
        target=DEFAULT_THRESHOLD,
        execution_sigma_fraction=0.0,
    )
    return Request(None, threats, settings, (name,), period_s)


def _overridden(settings: Avoidance, overrides: Mapping[str, Any]) -> Avoidance:
    """One end of the window, given anew, drops an old other end that would leave no window."""
    for key in overrides:
        if key not in _KEYS:
            raise InputError(f"{key}: is not a setting; give any of {', '.join(_KEYS)}")
    ends = Avoidance(**{k: v for k, v in overrides.items() if k in ("earliest_s", "latest_s")})
    kept = dict(vars(settings))
    if ends.earliest_s is not None and (settings.latest_s or 0.0) < ends.earliest_s:
        kept["latest_s"] = None
    if ends.latest_s is not None and (settings.earliest_s or 0.0) > ends.latest_s:
        kept["earliest_s"] = None
    return Avoidance(**kept | dict(overrides))


def _filled(settings: Avoidance, **defaults: Any) -> Avoidance:
    return replace(settings, **{k: v for k, v in defaults.items() if getattr(settings, k) is None})


def _lead_window(
    lead: Lead, approach_s: float, period_s: float, overrides: Mapping[str, Any]
) -> dict[str, float]:
    if any(overrides.get(key) is not None for key in ("earliest_s", "latest_s")):
        raise InputError("lead_orbits: give either this or earliest_s and latest_s")
    orbits = as_numbers("lead_orbits", lead)
    if (
        orbits.shape not in ((), (2,))
        or not ((orbits > 0) & (orbits <= limits.MAX_WINDOW_ORBITS)).all()
    ):
        raise InputError(
            f"lead_orbits: is {lead!r}; give a number above 0 and up to "
            f"{limits.MAX_WINDOW_ORBITS}, or two to search between",
            "out_of_range",
        )
    orbits = orbits.clip(max=_LONGEST_LEAD_ORBITS)
    return {
        "earliest_s": approach_s - float(orbits.max()) * period_s,
        "latest_s": approach_s - float(orbits.min()) * period_s,
    }


def _lead_in_cluster(
    lead: Lead, threats: Sequence[Threat], overrides: Mapping[str, Any]
) -> dict[str, float]:
    if not threats:
        raise InputError("lead_orbits: goes with a conjunction; give earliest_s and latest_s")
    first = min(threats, key=lambda threat: threat.time_s)
    window = _lead_window(lead, first.time_s, first_period_s(first.conjunction), overrides)
    if window["latest_s"] < 0:
        raise InputError(
            f"lead_orbits: puts the burn {-window['latest_s']:g} s before the scenario's time 0; "
            "give a shorter lead",
            "out_of_range",
        )
    return window | {"earliest_s": max(window["earliest_s"], 0.0)}


def _check_places(threats: Sequence[Threat], names: tuple[str, ...]) -> None:
    for number, threat in enumerate(threats):
        field = f"threats[{number}]"
        if threat.module is None:
            raise InputError(
                f"{field}.module: is missing; name the module that is its first object"
            )
        index_of(f"{field}.module", threat.module, names)
        if threat.time_s < 0:
            raise InputError(
                f"{field}.time_s: is {threat.time_s:g}, before the scenario's time 0",
                "out_of_range",
            )


def _check_span(last_s: float, settings: Avoidance, period_s: float) -> None:
    """`last_s` is the horizon, or the time of the last threat if that is later."""
    end_s = last_s + (settings.hold_s or 0.0)
    if (settings.earliest_s or 0.0) >= end_s:
        raise InputError(
            f"earliest_s: is {settings.earliest_s:g}, but the horizon and the hold end at "
            f"{end_s:g} s; give an earlier time or a longer horizon",
            "out_of_range",
        )
    if end_s > limits.MAX_ORBITS * period_s:
        raise InputError(
            f"hold_s: with the horizon it makes {end_s / period_s:,.0f} orbits; the limit is "
            f"{limits.MAX_ORBITS:,}",
            "out_of_range",
        )


def _check_reach(request: Request) -> None:
    for threat in request.threats:
        orbits = (threat.time_s - request.window_s[0]) / first_period_s(threat.conjunction)
        if orbits > limits.MAX_WINDOW_ORBITS:
            raise InputError(
                f"earliest_s: the window opens {orbits:,.1f} orbits before a closest approach; "
                f"the limit is {limits.MAX_WINDOW_ORBITS}",
                "out_of_range",
            )
