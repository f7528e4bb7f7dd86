"""A run's scenarios and the target's answers, as JSON Lines. docs/rig.md gives the format."""

import base64
import hashlib
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from typing import Any

import numpy as np

from pcflight import Atmosphere, InputError, Maneuver, Scenario
from pcflight.formats.file_limits import MAX_RECORDING_BYTES, MIB
from pcflight.formats.text import naming, read_text
from pcflight.report.display import printable
from pcflight.report.output import write_whole
from pcflight_sim.cycles import Cycle
from pcflight_sim.rig.releases import FIRST_VERSION
from pcflight_sim.rig.wire import Answer, answer_sizes

FORMAT = "pcflight-recording"
FORMAT_VERSION = 1

_VERSION = re.compile(r"\d{1,10}\.\d{1,10}\.\d{1,10}")
_RECORDS = ("result", "risks", "pairs")
_DAMAGE = (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError)


@dataclass(frozen=True)
class Recording:
    """A cycle's answer is None if the run stopped in that cycle."""

    target: str
    noun: str
    cycles: Sequence[Cycle]
    answers: Sequence[Answer | None]


class Recorder:
    """Collects a run that is expected to have `count` cycles, each called a `noun`."""

    def __init__(self, path: str, count: int, noun: str) -> None:
        self._path, self._count, self._noun = path, count, noun
        self._lines: list[str] = []
        self._bytes = 0

    def add(self, cycle: Cycle, answer: Answer | None) -> None:
        line = json.dumps(
            {
                "cycle": cycle.label,
                "details": cycle.details,
                "scenario": _scenario_record(cycle.scenario),
                "answer": answer and _answer_record(answer),
            },
            separators=(",", ":"),
            default=lambda array: np.asarray(array).tolist(),
        )
        to_come = max(self._count - len(self._lines), 1)
        if self._bytes + to_come * (len(line) + 2) > MAX_RECORDING_BYTES - 1024:
            raise InputError(
                f"--record: would pass the limit of {MAX_RECORDING_BYTES // MIB} MiB; "
                "run fewer cycles"
            )
        self._lines.append(line)
        self._bytes += len(line) + 2  # a copy may have CRLF

    def save(self, target: str) -> None:
        """Write the file, unless there is nothing to put in it."""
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
        cycles = [cycle for cycle, _ in entries]
        if len({(cycle.scenario.names, cycle.scenario.method) for cycle in cycles}) != 1:
            raise InputError("must hold cycles of one cluster and one method")
        target, noun = (printable(str(head.get(key))) for key in ("target", "noun"))
        return Recording(target, noun, cycles, [answer for _, answer in entries])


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


def _entry(line: str, number: int) -> tuple[Cycle, Answer | None]:
    try:
        entry = json.loads(line)
        scenario = _scenario(entry["scenario"])
        cycle = Cycle(str(entry["cycle"]), scenario, dict(entry["details"]))
        if entry["answer"] is None:
            return cycle, None
        return cycle, _answer(entry["answer"], len(scenario.names))
    except KeyError as error:
        raise InputError(f"line {number}: {error.args[0]}: is missing") from None
    except _DAMAGE as error:
        raise InputError(f"line {number}: {error}") from None


def _scenario_record(scenario: Scenario) -> dict[str, Any]:
    values = {field.name: getattr(scenario, field.name) for field in fields(scenario)}
    values["cross_covariances"] = [
        {"modules": pair, "covariance": matrix}
        for pair, matrix in scenario.cross_covariances.items()
    ]
    values["atmosphere"] = scenario.atmosphere and asdict(scenario.atmosphere)
    values["epoch"] = scenario.epoch and scenario.epoch.isoformat()
    values["maneuvers"] = [asdict(burn) for burn in scenario.maneuvers]
    return values


def _scenario(values: dict[str, Any]) -> Scenario:
    crosses = values["cross_covariances"]
    values["cross_covariances"] = {tuple(c["modules"]): c["covariance"] for c in crosses}
    values["atmosphere"] = values["atmosphere"] and Atmosphere(**values["atmosphere"])
    values["maneuvers"] = [Maneuver(**burn) for burn in values["maneuvers"]]
    return Scenario(**values)


def _answer_record(answer: Answer) -> dict[str, Any]:
    texts = {key: base64.b64encode(getattr(answer, key)).decode() for key in _RECORDS}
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
