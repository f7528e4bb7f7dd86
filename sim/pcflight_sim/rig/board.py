"""The firmware's requests: greet a target, and have it assess a scenario."""

import secrets
import struct
from dataclasses import dataclass
from typing import Any

from pcflight import Scenario
from pcflight._core import lib
from pcflight._structs import status_name
from pcflight_sim.rig.errors import LineClosedError, ResetError, RigError
from pcflight_sim.rig.link import Link
from pcflight_sim.rig.packets import MAX_BODY_BYTES, Kind
from pcflight_sim.rig.releases import missing_from
from pcflight_sim.rig.wire import LAYOUTS, RESULT, Answer, Question, Table, answer_sizes, ask

MOST_RESETS = 8  # in one cycle

_HELLO = struct.Struct(">16sIIIiIII")
_PLACE = struct.Struct(">II")
_RUN = struct.Struct(">III")
_PROGRESS = struct.Struct(f">iIQII{RESULT.size}s")
_TURN_S = 0.25  # the longest that a board computes before it reports
_MOST_IDLE_TURNS = 16


@dataclass(frozen=True)
class Identity:
    """What a target says of itself."""

    name: str
    version: str
    self_test: str
    ticks_per_s: int
    max_modules: int
    max_maneuvers: int


@dataclass(frozen=True)
class Cost:
    """What one assessment took, by the target's own clock and stack."""

    time_s: float
    longest_slice_s: float
    slices: int
    stack_bytes: int


class Board:
    """A target that has passed its self-test. After a reset, it gets the whole cycle again."""

    def __init__(self, link: Link, slice_work: int) -> None:
        self.link, self._slice_work = link, slice_work
        self.identity = self._greet()
        link.counts.retries = 0  # a target that is still starting misses the first request

    def assess(
        self, scenario: Scenario, expected_work: int, failed_burn: int | None = None
    ) -> tuple[Answer, Cost]:
        """`expected_work` is the host's, by which a target that never finishes is known.

        `failed_burn` is the index of a manoeuvre that does not fire.
        """
        question, reset = ask(scenario, failed_burn), None
        for _ in range(MOST_RESETS):
            try:
                if isinstance(reset, LineClosedError):
                    self.link.line.reopen()
                if reset:
                    self.identity = self._greet()
                version = self.identity.version
                if missing := missing_from(version, scenario, failed_burn):
                    raise RigError(
                        f"has library {version}, with no {' and no '.join(missing)}; "
                        "load the current firmware"
                    )
                return self._job(question, 2 * expected_work + 10_000)
            except ResetError as error:
                self.link.counts.resets += 1
                reset = error
        raise RigError(f"was reset {MOST_RESETS} times in one cycle; the last time, {reset}")

    def _greet(self) -> Identity:
        name, *version, self_test, rate, modules, maneuvers = self._fields(_HELLO, Kind.HELLO)
        if self_test != lib.PCF_OK:
            raise RigError(
                f"failed its self-test with {status_name(self_test)}; check the compiler flags "
                "and the FPU's mode"
            )
        if rate == 0:
            raise RigError("has a timer of 0 ticks per second; set board_ticks_per_s")
        label = name.rstrip(b"\0").decode("ascii", "replace")
        return Identity(label, ".".join(map(str, version)), "ok", rate, modules, maneuvers)

    def check_limits(self, scenario: Scenario) -> None:
        for noun, count, most in (
            ("modules", len(scenario.names), self.identity.max_modules),
            ("maneuvers", len(scenario.maneuvers), self.identity.max_maneuvers),
        ):
            if count > most:
                raise RigError(f"takes at most {most} {noun}, and the scenario has {count}")

    def _job(self, question: Question, most_work: int) -> tuple[Answer, Cost]:
        job = 1 + secrets.randbelow(2**32 - 1)
        self.link.request(Kind.BEGIN, job, question.settings)
        for table, records in question.tables.items():
            self._put(job, table, records)
        summary, cost = self._run(job, most_work)
        _, risk_bytes, pair_bytes = answer_sizes(question.modules)
        risks = self._get(job, Table.RISKS, risk_bytes)
        pairs = self._get(job, Table.PAIRS, pair_bytes)
        return Answer(summary.status, summary.result, risks, pairs, self.identity.version), cost

    def _put(self, job: int, table: Table, records: bytes) -> None:
        size = LAYOUTS[table].size
        step = (MAX_BODY_BYTES - _PLACE.size) // size * size
        for start in range(0, len(records), step):
            body = _PLACE.pack(table, start // size) + records[start : start + step]
            self.link.request(Kind.PUT, job, body)

    def _run(self, job: int, most_work: int) -> tuple[Answer, Cost]:
        rate, slices, work, idle = self.identity.ticks_per_s, 0, 0, 0
        turn = int(min(_TURN_S, self.link.timeout_s / 8) * rate)
        while idle < _MOST_IDLE_TURNS and work <= most_work:
            body = _RUN.pack(slices, self._slice_work, turn)
            status, slices, ticks, longest, stack, result = self._fields(
                _PROGRESS, Kind.RUN, job, body
            )
            summary = Answer(status, result, b"", b"")
            if status not in (lib.PCF_RUNNING, lib.PCF_SCREENED):
                return summary, Cost(ticks / rate, longest / rate, slices, stack)
            idle = 0 if summary.work > work else idle + 1
            work = max(work, summary.work)
        raise RigError(f"does not finish the assessment; it is at {work:,} units of work")

    def _get(self, job: int, table: Table, length: int) -> bytes:
        size, records = LAYOUTS[table].size, b""
        while len(records) < length:
            more = self.link.request(Kind.GET, job, _PLACE.pack(table, len(records) // size))
            if not more or len(more) % size or len(records) + len(more) > length:
                raise _misshapen(Kind.GET, more)
            records += more
        return records

    def _fields(
        self, shape: struct.Struct, kind: Kind, job: int = 0, body: bytes = b""
    ) -> tuple[Any, ...]:
        """The fields of the reply. Later firmware may add more."""
        reply = self.link.request(kind, job, body)
        if len(reply) < shape.size:
            raise _misshapen(kind, reply)
        return shape.unpack_from(reply)


def _misshapen(kind: Kind, body: bytes) -> RigError:
    return RigError(f"answered {kind.name} with a body of the wrong size, {len(body)} bytes")
