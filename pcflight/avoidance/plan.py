"""What the planner takes besides a scenario, and what it gives. Field names are the JSON keys."""

from dataclasses import dataclass, field, replace
from typing import Literal

from pcflight import limits
from pcflight._arguments import check_range
from pcflight.conjunction.data import Conjunction, ConjunctionResult
from pcflight.errors import InputError
from pcflight.results import Verdict
from pcflight.scenario import Avoidance, Maneuver, Scenario

Status = Literal["not-needed", "planned", "no-plan"]
Cause = Literal[
    "unfinished", "not-assessed", "no-module", "too-late", "limit", "inconclusive", "not-confirmed"
]


@dataclass(frozen=True)
class Threat:
    """A close approach at `time_s`, whose first object is the named module.

    The conjunction's states hold the effect of all burns that are already planned. Without a
    scenario, `module` only names the spacecraft, and only the differences of the times count.
    """

    conjunction: Conjunction
    time_s: float = 0.0
    module: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.conjunction, Conjunction):
            raise InputError(
                f"conjunction: is a {type(self.conjunction).__name__}; give a pcflight.Conjunction"
            )
        check_range("time_s", self.time_s, -limits.LARGEST_TIME_S, limits.LARGEST_TIME_S)
        if not isinstance(self.module, str | None):
            raise InputError(f"module: is {self.module!r}; give a module's name")


@dataclass(frozen=True, kw_only=True)
class PlanRisk:
    """The worst of all modules and conjunctions, through the horizon and the hold.

    `pc_counted` is what is held against the target.
    """

    verdict: Verdict
    pc: float
    pc_counted: float


@dataclass(frozen=True, kw_only=True)
class ThreatResult:
    """One conjunction without and with the burns.

    `flown` is the conjunction that they leave, with a fast one at its new closest approach.
    """

    module: str
    time_s: float
    before: ConjunctionResult
    after: ConjunctionResult
    conjunction: Conjunction = field(compare=False, repr=False)
    flown: Conjunction = field(compare=False, repr=False)


@dataclass(frozen=True, kw_only=True, repr=False)
class Plan:
    """The burns that bring every module and conjunction within the target, or why there are none.

    Act on `status` and on `after.verdict`: a conjunction without a velocity covariance gets its
    burn, but may then be "unknown".
    """

    status: Status
    cause: Cause | None
    """Why the status is "no-plan"."""
    fault: str | None
    """With the cause "not-assessed", the flight core's name for the fault."""
    maneuvers: tuple[Maneuver, ...]
    """The new burns to fire, in order of time; empty unless the status is "planned"."""
    delta_v_m_s: float
    """The sum of their sizes."""
    before: PlanRisk
    after: PlanRisk
    """With "no-plan", the best risk reached: that of `best_attempt`."""
    if_failed: PlanRisk
    """The worst if any one of the new burns does not fire."""
    best_attempt: tuple[Maneuver, ...]
    """With "no-plan", the burns that came nearest. They do not clear the risk."""
    target: float
    horizon_s: float | None
    """How long the cluster was assessed, with the hold; None without a scenario."""
    settings: Avoidance | None = None
    """As they were applied, with the defaults filled in."""
    threats: tuple[ThreatResult, ...] = ()
    warnings: tuple[str, ...] = ()
    scenario: Scenario | None = field(default=None, compare=False)
    """As it was given."""
    shared_density: bool = False
    """As it was given. Assess a threat's `flown` with the same value."""

    @property
    def flown(self) -> Scenario | None:
        """The scenario with the burns to fire added; None with "no-plan" or with no scenario."""
        if self.scenario is None or self.status == "no-plan":
            return None
        return with_burns(self.scenario, self.maneuvers)

    def __repr__(self) -> str:
        why = f", cause={self.cause!r}" if self.cause else ""
        return (
            f"Plan(status={self.status!r}{why}, delta_v_m_s={self.delta_v_m_s:.3g}, "
            f"pc {self.before.pc:.3g} before and {self.after.pc:.3g} after)"
        )


def with_burns(scenario: Scenario, burns: tuple[Maneuver, ...]) -> Scenario:
    """The motion "cw" takes no burns, and gives way to "auto"."""
    if not burns:
        return scenario
    motion = "auto" if scenario.motion == "cw" else scenario.motion
    return replace(scenario, maneuvers=(*scenario.maneuvers, *burns), motion=motion)
