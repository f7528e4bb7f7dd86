"""A run against one target: connect, then pace, check and record each cycle."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field, replace

from pcflight import Assessment, Plan, Scenario
from pcflight.report.records import Record
from pcflight_sim.comparison import Comparison
from pcflight_sim.cycles import Cycle
from pcflight_sim.rig.board import Board
from pcflight_sim.rig.build import firmware_command
from pcflight_sim.rig.errors import RigError
from pcflight_sim.rig.faults import FaultyLine
from pcflight_sim.rig.lines import Line, ProcessLine, SerialLine
from pcflight_sim.rig.link import Link
from pcflight_sim.rig.pacing import Pacer
from pcflight_sim.rig.plans import PlanAnswer, compare_plans, plan_here, read_plan
from pcflight_sim.rig.recording import Recorder
from pcflight_sim.rig.releases import as_understood, is_first_release
from pcflight_sim.rig.report import Findings, Timing, findings_record, findings_sentences
from pcflight_sim.rig.targets import Target
from pcflight_sim.rig.wire import Answer, answer_here, compare, compare_verdicts


@dataclass(frozen=True)
class Connection:
    """Where the target is, and how to talk to it. A text is a serial port."""

    target: Target | str
    baud: int
    timeout_s: float
    slice_work: int
    faults: Mapping[str, float] = field(default_factory=dict)
    seed: int = 0


@contextmanager
def connect(connection: Connection) -> Iterator[Board]:
    """The target, greeted. Any `RigError` inside gets its name; leaving stops its process."""
    target = connection.target
    try:
        with ExitStack() as held:
            line: Line
            if isinstance(target, Target):
                line = ProcessLine(held.enter_context(firmware_command(target)))
            else:
                line = SerialLine(target, connection.baud, connection.timeout_s)
            held.enter_context(closing(line))
            if connection.faults:
                line = FaultyLine(line, connection.faults, connection.seed)
            yield Board(Link(line, connection.timeout_s), connection.slice_work)
    except RigError as error:
        place = f"target {target.name}" if isinstance(target, Target) else f"port {target}"
        raise RigError(f"{place}: {error}") from None


class Session:
    """The assessor of `pcflight-sim hil`. Its cycles must come through `follow`.

    It returns the host's assessment, which is the target's too unless the comparison says
    otherwise: a verdict from a target that computes wrongly must not be shown. A plan is the
    target's own, since that is what a spacecraft would fly.
    """

    findings: Findings
    _board: Board
    _cycle: Cycle

    def __init__(self, connection: Connection, pacer: Pacer) -> None:
        self.recorder: Recorder | None = None
        self.recorded: Sequence[Answer | None] | None = None
        self.recorded_plans: Mapping[int, PlanAnswer] = {}
        self.needs_planner = False
        self._connection, self._pacer = connection, pacer

    def follow(self, cycles: Iterable[Cycle]) -> Iterator[Cycle]:
        for self._cycle in cycles:
            yield self._cycle

    @contextmanager
    def start(self) -> Iterator["Session"]:
        target = self._connection.target
        with connect(self._connection) as self._board:
            if self.needs_planner:  # now, and not at the first alarm
                self._board.check_planner()
            link = self._board.link
            self.findings = Findings(
                self._board.identity,
                target if isinstance(target, Target) else None,
                link.counts,
                link.line.injected if isinstance(link.line, FaultyLine) else {},
                self._pacer,
                replayed=None if self.recorded is None else Comparison(),
            )
            try:
                yield self
            finally:  # the cycles up to a failure are the ones most wanted
                if self.recorder:
                    self.recorder.save(self.findings.name)

    def assess(self, scenario: Scenario) -> tuple[Assessment, Comparison]:
        findings, label, names = self.findings, self._cycle.label, scenario.names
        self._board.check_limits(scenario)
        recorded = self.recorded[len(findings.timings)] if self.recorded else None
        versions = [self._board.identity.version, *([recorded.version] if recorded else [])]
        asked = as_understood(scenario, *versions)
        assessment, shown = answer_here(scenario)
        expected = shown if asked is scenario else answer_here(asked)[1]
        answer = self._ask(asked, expected.work)

        def verdicts(theirs: Answer) -> Comparison:
            """The linear model can clear a pair that truly meets, which must not pass."""
            if asked is scenario or not is_first_release(theirs.version):
                return Comparison()
            return compare_verdicts(shown, theirs, names)

        if recorded and findings.replayed:
            changes = verdicts(recorded) + compare(recorded, answer, names)
            findings.replayed += changes.within(f"cycle {label}")
            findings.recorded_versions.add(recorded.version)
        compared = verdicts(answer) + compare(expected, answer, names)
        findings.values_differing += compared.values_differing
        return assessment, compared

    def plan(self, request: Scenario) -> tuple[Plan, Comparison]:
        findings, label, answer = self.findings, self._cycle.label, None
        expected = plan_here(request)
        try:
            start = self._pacer.clock()
            answer, cost = self._board.plan(request, expected.work)
            response_s = findings.timings[-1].response_s + self._pacer.clock() - start
            plan = read_plan(answer, request)
        except RigError as error:
            raise RigError(f"cycle {label}: {error}") from None
        finally:
            if self.recorder:
                self.recorder.add_plan(request, answer)
        missed = self._pacer.missed(response_s)
        findings.timings[-1] = Timing(label, findings.timings[-1].cost, response_s, missed, cost)
        if (recorded := self.recorded_plans.get(len(findings.timings) - 1)) and findings.replayed:
            findings.replayed += compare_plans(recorded, answer).within(f"cycle {label}")
        compared = compare_plans(expected, answer)
        findings.values_differing += compared.values_differing
        return plan, compared

    def _ask(self, scenario: Scenario, expected_work: int) -> Answer:
        cycle, answer = self._cycle, None
        try:
            start = self._pacer.wait()
            answer, cost = self._board.assess(scenario, expected_work)
            response_s = self._pacer.clock() - start
        except RigError as error:
            raise RigError(f"cycle {cycle.label}: {error}") from None
        finally:
            if self.recorder:
                # A replay asks for the linear model again only if the answer is of release 0.1.
                if answer and not is_first_release(answer.version):
                    cycle = replace(cycle, scenario=scenario)
                self.recorder.add(cycle, answer)
        missed = self._pacer.missed(response_s)
        self.findings.timings.append(Timing(cycle.label, cost, response_s, missed))
        return answer

    def sentences(self, comparison: Comparison) -> Sequence[str]:
        return findings_sentences(self.findings, comparison)

    def record(self) -> Record:
        return findings_record(self.findings)
