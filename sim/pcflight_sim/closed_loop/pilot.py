"""How the cluster answers an alarm: what it asks the planner, and what it does with the plan."""

from dataclasses import replace

from pcflight import Assessment, Avoidance, InputError, Plan, Scenario
from pcflight.avoidance.request import make_request
from pcflight_sim.closed_loop.loop import BURN_SIGMA_FRACTION, BURN_SIGMA_M_S, ClosedLoop


class AvoidingPilot:
    """Flies avoidance burns in a loop. Raises `InputError` for settings that it cannot fly.

    The planner knows only the burns that are already planned. So the modules that a plan concerns
    keep no station for as long as it was cleared, and nothing undoes it.

    `unanswered` counts the alarms at which no working module was allowed to burn. `waited` says
    that the first assessment's alarm was left to the second.
    """

    def __init__(self, loop: ClosedLoop) -> None:
        self.unanswered, self.waited = 0, False
        self._loop, self._settings = loop, _settings(loop)
        self._alarmed: set[str] = set()
        self._pc_counted = 0.0
        try:
            make_request(replace(loop.look().scenario, avoidance=self._settings))
        except InputError as error:
            raise InputError(f"--avoid: {error}") from None

    def request(self, assessment: Assessment) -> Scenario | None:
        """Without the station-keeping burns of the modules at risk, which may be its cause."""
        if assessment.cluster.verdict == "clear":
            return None
        if self._can_wait(assessment):
            self.waited = True
            return None
        loop, names = self._loop, self._loop.nominal.names
        allowed = [n for n in self._settings.modules or names if loop.working[names.index(n)]]
        if not allowed:
            self.unanswered += 1
            return None
        self._alarmed = {module.name for module in assessment.modules if module.verdict != "clear"}
        self._pc_counted = max(module.pc_counted for module in assessment.modules)
        scenario = loop.look(without_keeping=self._alarmed).scenario
        return replace(scenario, avoidance=replace(self._settings, modules=allowed))

    def fly(self, plan: Plan) -> None:
        """With no plan, station-keeping is skipped only where that alone lowers the risk."""
        if plan.status != "no-plan" or plan.before.pc_counted < self._pc_counted:
            self._loop.skip_keeping(self._alarmed)
        if plan.status == "planned":
            coasting = self._alarmed | {burn.module for burn in plan.maneuvers}
            self._loop.command(plan.maneuvers, coasting, plan.horizon_s or 0.0)

    def _can_wait(self, assessment: Assessment) -> bool:
        """The first assessment has one fix, so no velocity is measured yet. The second has three.

        A distant risk may be that ignorance alone, and coasting on it lets a sound cluster drift.
        """
        least = min(assessment.threshold, max(pair.pc_counted for pair in assessment.pairs))
        peaks_s = [pair.peak_time_s or 0.0 for pair in assessment.pairs if pair.pc_counted >= least]
        return self._loop.time_s == 0 and min(peaks_s) > self._loop.cycle_s


def _settings(loop: ClosedLoop) -> Avoidance:
    """The scenario's, and the loop's own where it has none. Times count from each assessment."""
    given = loop.nominal.avoidance or Avoidance()
    planning_s = loop.fix_interval_s  # as long as a station-keeping burn waits for its assessment
    if given.latest_s is not None and given.latest_s < planning_s:
        raise InputError(
            f"avoidance: latest_s: is {given.latest_s:g}, but a plan takes until the next fix; "
            f"give more than {planning_s:.4g}"
        )
    earliest_s, fraction = max(given.earliest_s or 0.0, planning_s), given.execution_sigma_fraction
    return replace(
        given,
        earliest_s=earliest_s,
        latest_s=given.latest_s or max(earliest_s, loop.cycle_s),
        execution_sigma_fraction=BURN_SIGMA_FRACTION if fraction is None else fraction,
        execution_sigma_m_s=given.execution_sigma_m_s or BURN_SIGMA_M_S,
    )
