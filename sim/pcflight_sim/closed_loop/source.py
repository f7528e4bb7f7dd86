"""The closed loop as the cycles of a run, and what the run's report says of the flight."""

import math
from collections.abc import Iterator
from dataclasses import asdict

from pcflight.report.records import Record
from pcflight.report.table import counted
from pcflight_sim.closed_loop.loop import Approach, ClosedLoop
from pcflight_sim.closed_loop.pilot import AvoidingPilot
from pcflight_sim.cycles import Cycle, Run, Source


def as_source(loop: ClosedLoop, cycles: int, *, avoid: bool = False) -> Source:
    """Two assessments for each of that many control cycles."""
    flight = _Flight(loop, cycles, AvoidingPilot(loop) if avoid else None)
    return Source(flight.cycles(), 2 * cycles, flight.sentences, flight.record, "assessment")


class _Flight:
    def __init__(self, loop: ClosedLoop, count: int, pilot: AvoidingPilot | None) -> None:
        self._loop, self._count, self._pilot = loop, count, pilot
        self._times_s: list[float] = []
        self._approaches: list[Approach] = []

    def cycles(self) -> Iterator[Cycle]:
        for _ in range(2 * self._count):
            outlook = self._loop.look()
            self._times_s.append(outlook.time_s)
            label = f"{outlook.cycle} {outlook.phase.removesuffix('-burn')}"
            details = {"phase": outlook.phase, "time_s": outlook.time_s}
            cycle = Cycle(label, outlook.scenario, details, self._pilot)
            if self._pilot:  # what happens next depends on the assessment
                yield cycle
            self._approaches.append(self._loop.advance())
            cycle.details["closest"] = asdict(self._approaches[-1])
            if not self._pilot:
                yield cycle

    def record(self, run: Run) -> Record:
        loop, closest, fault = self._loop, self._closest(), self._loop.fault
        first_s, standing_s = self._alarms_s(run)
        return {
            "closed_loop": {
                "cycle_s": loop.cycle_s,
                "sensors": asdict(loop.model.sensors),
                "delta_v_m_s": dict(zip(loop.nominal.names, loop.spent_m_s.tolist(), strict=True)),
                "fault": None if fault is None else asdict(fault),
                "first_alarm_s": first_s,
                "standing_alarm_s": standing_s,
                "closest": asdict(closest),
            }
            | ({"avoidance": self._avoidance_record(self._pilot)} if self._pilot else {})
        }

    def sentences(self, run: Run) -> list[str]:
        loop, closest, sensors = self._loop, self._closest(), self._loop.model.sensors
        *most, last = (force.replace("j2", "J2") for force in loop.nominal.state_forces)
        forces = " and ".join([", ".join(most), last] if most else [last])
        lines = [
            f"Closed loop with {forces}: {counted(self._count, 'cycle')} of {loop.cycle_s:,.0f} s, "
            f"assessed before and after each burn. The filter takes fixes good to "
            f"{sensors.fix_sigma_m:g} m, with a shared bias of {sensors.bias_sigma_m:g} m, and "
            f"ranges good to {sensors.range_sigma_m:g} m. Station-keeping took up to "
            f"{loop.spent_m_s.max() * 1e3:,.1f} mm/s per module."
        ]
        if fault := loop.fault:
            lines.append(
                f"{fault.module} lost control at {fault.time_s:,.0f} s, with a stray burn of "
                f"{math.hypot(*fault.delta_v_m_s) * 1e3:,.1f} mm/s."
            )
        if self._pilot:
            lines.append(self._avoidance_sentence(self._pilot))
        lines.append(
            f"In truth, {' and '.join(closest.modules)} came closest: {closest.distance_m:,.1f} m "
            f"at {closest.time_s:,.0f} s{', a contact' if closest.gap_m < 0 else ''}."
        )
        first_s, standing_s = self._alarms_s(run)
        if standing_s is not None:
            lines.append(f"The alarm had then stood for {closest.time_s - standing_s:,.0f} s.")
        elif first_s is not None or closest.gap_m < 0:
            lines.append("No alarm stood then.")
        if first_s is not None:
            lines[-1] += f" The first came at {first_s:,.0f} s."
        return lines

    def _avoidance_m_s(self) -> dict[str, float]:
        spent = dict.fromkeys(self._loop.nominal.names, 0.0)
        for burn in self._loop.schedule.fired:
            spent[burn.module] += math.hypot(*burn.delta_v_m_s)
        return spent

    def _avoidance_record(self, pilot: AvoidingPilot) -> Record:
        return {
            "delta_v_m_s": self._avoidance_m_s(),
            "maneuvers": [asdict(burn) for burn in self._loop.schedule.fired],
            "unanswered_alarms": pilot.unanswered,
        }

    def _avoidance_sentence(self, pilot: AvoidingPilot) -> str:
        text = "No avoidance burn was fired."
        if fired := self._loop.schedule.fired:
            spent = {name: m_s * 1e3 for name, m_s in self._avoidance_m_s().items() if m_s}
            shares = ", ".join(f"{name} {mm_s:,.1f}" for name, mm_s in spent.items())
            text = (
                f"Avoidance took {sum(spent.values()):,.1f} mm/s in "
                f"{counted(len(fired), 'burn')} ({shares})."
            )
        if pilot.waited:
            text += " The first assessment's alarm could wait for the second."
        if pilot.unanswered:
            alarms = counted(pilot.unanswered, "alarm")
            text += f" At {alarms}, no working module was allowed to burn."
        return text

    def _closest(self) -> Approach:
        return min(self._approaches)

    def _alarms_s(self, run: Run) -> tuple[float | None, float | None]:
        """When the first alarm came, and the one that still stood at the closest approach."""
        first_s = standing_s = None
        until_s = self._closest().time_s
        for time_s, assessment in zip(self._times_s, run.assessments, strict=True):
            alarm = assessment.cluster.verdict != "clear"
            if alarm and first_s is None:
                first_s = time_s
            if time_s <= until_s and alarm != (standing_s is not None):
                standing_s = time_s if alarm else None
        return first_s, standing_s
