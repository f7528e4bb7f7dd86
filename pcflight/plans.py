"""Check a manoeuvre plan before it is flown: what happens if a burn fails."""

from dataclasses import dataclass, replace
from numbers import Real

from pcflight.cluster import assess
from pcflight.errors import InputError
from pcflight.results import Assessment, Verdict
from pcflight.scenario import Maneuver, Scenario, horizon, is_cw, mean_motion, require_scenario

__all__ = ["ManeuverFailure", "assess_failures"]

MAX_FAILURES = 32


@dataclass(frozen=True, kw_only=True)
class ManeuverFailure:
    """The cluster if `scenario.maneuvers[index]` does not fire and every other burn does.

    `assessment` is None for a burn past the limit of `assess_failures`.
    """

    index: int
    maneuver: Maneuver
    assessment: Assessment | None

    @property
    def verdict(self) -> Verdict:
        """The cluster's verdict; "unknown" if this case was not assessed."""
        return "unknown" if self.assessment is None else self.assessment.cluster.verdict


def assess_failures(scenario: Scenario, *, limit: int = MAX_FAILURES) -> list[ManeuverFailure]:
    """Assess the scenario with each burn within the horizon left out in turn, earliest first.

    Each case costs one assessment, so only the earliest `limit` are assessed.
    """
    require_scenario(scenario)
    if not isinstance(limit, Real):
        raise InputError(f"limit: is {limit!r}; give a number of burns")
    horizon_s = horizon(scenario, mean_motion(scenario))
    burns = scenario.maneuvers
    due = sorted((burn.time_s, i) for i, burn in enumerate(burns) if burn.time_s < horizon_s)
    return [
        ManeuverFailure(
            index=index,
            maneuver=burns[index],
            assessment=_assess_without(scenario, index) if rank < limit else None,
        )
        for rank, (_, index) in enumerate(due)
    ]


def _assess_without(scenario: Scenario, index: int) -> Assessment:
    burns = scenario.maneuvers
    rest = replace(scenario, maneuvers=burns[:index] + burns[index + 1 :])
    result = assess(rest)
    if not is_cw(rest) or result.cluster.verdict != "clear":
        return result
    # Without its only burn the scenario falls back to CW motion, which lacks the plan's drift.
    idle = Maneuver(burns[index].module, burns[index].time_s, (0.0, 0.0, 0.0))
    flown = assess(replace(scenario, maneuvers=(idle,)))
    return result if flown.cluster.verdict == "clear" else flown
