"""A run's scenarios and the target's answers, as JSON Lines. docs/rig.md gives the format."""

import base64
import hashlib
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from typing import Any

import numpy as np

from pcflight import Assessment, Atmosphere, Avoidance, InputError, Maneuver, Plan, Scenario
from pcflight.avoidance.request import make_request
from pcflight.formats.file_limits import MAX_RECORDING_BYTES, MIB
from pcflight.formats.text import naming, read_text
from pcflight.report.display import printable
from pcflight.report.output import write_whole
from pcflight_sim.cycles import Cycle
from pcflight_sim.rig.plans import PLAN, PlanAnswer
from pcflight_sim.rig.releases import FIRST_VERSION
from pcflight_sim.rig.wire import Answer, answer_sizes

FORMAT = "pcflight-recording"
FORMAT_VERSION = 1

_VERSION = re.compile(r"\d{1,10}\.\d{1,10}\.\d{1,10}")
_SPARE_BYTES = 16_384  # for the first line, and the details that the last one gains
_RECORDS = ("result", "risks", "pairs")
_DAMAGE = (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError)


@dataclass(frozen=True)
class Recording:
    """A cycle's answer is None if the run stopped in that cycle. `plans` go by its index."""

    target: str
    noun: str
    cycles: Sequence[Cycle]
    answers: Sequence[Answer | None]
    plans: Mapping[int, PlanAnswer]


@dataclass(frozen=True)
class _RecordedPilot:
    """Asks for the plan that the run asked for. What was flown is in the later scenarios."""

    scenario: Scenario

    def request(self, assessment: Assessment) -> Scenario:
        return self.scenario

    def fly(self, plan: Plan) -> None:
        pass


class Recorder:
    """Collects a run that is expected to have `count` cycles, each called a `noun`."""

    def __init__(self, path: str, count: int, noun: str) -> None:
        self._path, self._count, self._noun = path, count, noun
        self._lines: list[str] = []
        self._bytes = 0
        self._last: dict[str, Any] = {}  # may yet gain a plan, and details of what came of it

    def add(self, cycle: Cycle, answer: Answer | None) -> None:
        self._close_last()
        entry = {
            "cycle": cycle.label,
            "details": cycle.details,
            "scenario": _scenario_record(cycle.scenario),
            "answer": answer and _answer_record(answer),
        }
        self._hold(entry, max(self._count - len(self._lines), 1))

    def add_plan(self, request: Scenario, answer: PlanAnswer | None) -> None:
        """To the cycle that was added last."""
        record = answer and {"status": answer.status, "plan": _base64(answer.plan)}
        self._hold(self._last | {"plan": {"scenario": _scenario_record(request), "answer": record}})

    def _hold(self, entry: dict[str, Any], to_come: int = 1) -> None:
        if self._bytes + to_come * (len(_line(entry)) + 2) > MAX_RECORDING_BYTES - _SPARE_BYTES:
            raise InputError(
                f"--record: would pass the limit of {MAX_RECORDING_BYTES // MIB} MiB; "
                "run fewer cycles"
            )
        self._last = entry

    def _close_last(self) -> None:
        if self._last:
            self._lines.append(_line(self._last))
            self._bytes += len(self._lines[-1]) + 2  # a copy may have CRLF
            self._last = {}

    def save(self, target: str) -> None:
        """Write the file, unless there is nothing to put in it."""
        self._close_last()
        if self._lines:
            head = {"format": FORMAT, "format_version": FORMAT_VERSION, "target": target}
            head |= {"noun": self._noun, "sha256": _digest(self._lines)}
            write_whole(self._path, "\n".join([json.dumps(head), *self._lines, ""]))


def read_recording(path: str) -> Recording:
    """Raises `InputError` for a file that is not a whole recording."""
    with naming(path):
        lines = [
            line.strip()
            for line in read_text(path, MAX_RECORDING_BYTES).split("\n")
            if line.strip()
        ]
        head = _head(lines[0] if lines else "")
        if head.get("sha256") != _digest(lines[1:]):
            raise InputError("is cut short or was changed: its checksum does not match")
        entries = [_entry(line, number) for number, line in enumerate(lines[1:], 2)]
        cycles = [cycle for cycle, _, _ in entries]
        if len({(cycle.scenario.names, cycle.scenario.method) for cycle in cycles}) != 1:
            raise InputError("must hold cycles of one cluster and one method")
        target, noun = (printable(str(head.get(key))) for key in ("target", "noun"))
        plans = {index: plan for index, (_, _, plan) in enumerate(entries) if plan}
        return Recording(target, noun, cycles, [answer for _, answer, _ in entries], plans)


def _line(entry: Mapping[str, Any]) -> str:
    return json.dumps(entry, separators=(",", ":"), default=lambda a: np.asarray(a).tolist())


def _base64(record: bytes) -> str:
    return base64.b64encode(record).decode()


def _digest(lines: Sequence[str]) -> str:
    return hashlib.sha256("\n".join(lines).encode(errors="replace")).hexdigest()


def _head(line: str) -> Mapping[str, Any]:
    try:
        head: dict[str, Any] = json.loads(line)
        is_recording = head["format"] == FORMAT
    except _DAMAGE:
        is_recording = False
    if not is_recording:
        raise InputError("is not a recording; make one with --record")
    if (version := head.get("format_version")) != FORMAT_VERSION:
        raise InputError(
            f"format_version: is {version!r:.20}, and this pcflight reads {FORMAT_VERSION}"
        )
    return head


def _entry(line: str, number: int) -> tuple[Cycle, Answer | None, PlanAnswer | None]:
    try:
        entry = json.loads(line)
        scenario = _scenario(entry["scenario"])
        pilot, plan = _plan(entry["plan"], scenario) if "plan" in entry else (None, None)
        cycle = Cycle(str(entry["cycle"]), scenario, dict(entry["details"]), pilot)
        if entry["answer"] is None:
            return cycle, None, plan
        return cycle, _answer(entry["answer"], len(scenario.names)), plan
    except KeyError as error:
        raise InputError(f"line {number}: {error.args[0]}: is missing") from None
    except _DAMAGE as error:
        raise InputError(f"line {number}: {error}") from None


def _plan(
    values: Mapping[str, Any], assessed: Scenario
) -> tuple[_RecordedPilot, PlanAnswer | None]:
    scenario, answer = _scenario(values["scenario"]), values["answer"]
    if make_request(scenario).names != assessed.names:
        raise InputError("plan: is not for the modules of its cycle")
    if answer is None:
        return _RecordedPilot(scenario), None
    record = base64.b64decode(answer["plan"], validate=True)
    if len(record) != PLAN.size:
        raise InputError(f"plan: answer: has {len(record):,} bytes, and a plan has {PLAN.size:,}")
    return _RecordedPilot(scenario), PlanAnswer(int(np.int32(answer["status"])), record)


def _scenario_record(scenario: Scenario) -> dict[str, Any]:
    values = {field.name: getattr(scenario, field.name) for field in fields(scenario)}
    values["cross_covariances"] = [
        {"modules": pair, "covariance": matrix}
        for pair, matrix in scenario.cross_covariances.items()
    ]
    values["atmosphere"] = scenario.atmosphere and asdict(scenario.atmosphere)
    values["epoch"] = scenario.epoch and scenario.epoch.isoformat()
    values["maneuvers"] = [asdict(burn) for burn in scenario.maneuvers]
    if avoidance := values.pop("avoidance"):  # without it, earlier releases read the line too
        values["avoidance"] = asdict(avoidance)
    return values


def _scenario(values: dict[str, Any]) -> Scenario:
    crosses = values["cross_covariances"]
    values["cross_covariances"] = {tuple(c["modules"]): c["covariance"] for c in crosses}
    values["atmosphere"] = values["atmosphere"] and Atmosphere(**values["atmosphere"])
    values["maneuvers"] = [Maneuver(**burn) for burn in values["maneuvers"]]
    if values.get("avoidance") is not None:
        values["avoidance"] = Avoidance(**values["avoidance"])
    return Scenario(**values)


def _answer_record(answer: Answer) -> dict[str, Any]:
    texts = {key: _base64(getattr(answer, key)) for key in _RECORDS}
    return {"status": answer.status, "version": answer.version} | texts


def _answer(values: Mapping[str, Any], modules: int) -> Answer:
    records = [base64.b64decode(values[key], validate=True) for key in _RECORDS]
    if tuple(map(len, records)) != answer_sizes(modules):
        raise InputError(f"answer: is not that of {modules} modules")
    version = values.get("version", FIRST_VERSION)  # which did not record its own
    if not isinstance(version, str) or not _VERSION.fullmatch(version):
        raise InputError(f"answer: version: is {version!r:.20}; give one such as {FIRST_VERSION}")
    result, risks, pairs = records
    return Answer(int(np.int32(values["status"])), result, risks, pairs, version)
