"""The firmware's requests: greet a target, and have it assess a scenario or plan for one."""

import secrets
import struct
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from pcflight import Scenario
from pcflight._core import lib
from pcflight._structs import status_name
from pcflight_sim.rig.errors import LineClosedError, ResetError, RigError
from pcflight_sim.rig.link import Link
from pcflight_sim.rig.packets import MAX_BODY_BYTES, Kind
from pcflight_sim.rig.plans import PLAN, PLAN_HEAD_BYTES, PlanAnswer, ask_plan
from pcflight_sim.rig.releases import missing_from
from pcflight_sim.rig.wire import LAYOUTS, RESULT, Answer, Question, Table, answer_sizes, ask

MOST_RESETS = 8  # in one cycle

_HELLO = struct.Struct(">16sIIIiIIII")
_PLACE = struct.Struct(">II")
_RUN = struct.Struct(">III")
_WORD_BYTES = 4
_TURN_S = 0.25  # the longest that a board computes before it reports
_MOST_IDLE_TURNS = 16

_T = TypeVar("_T")


@dataclass(frozen=True)
class _Task:
    """The request that runs a job, and its reply. That ends in a record with a word of `work`."""

    noun: str
    kind: Kind
    record_bytes: int
    work_offset: int


_ASSESSMENT = _Task("assessment", Kind.RUN, RESULT.size, RESULT.offset("work"))
_PLANNING = _Task("plan", Kind.RUN_PLAN, PLAN_HEAD_BYTES, PLAN.offset("work"))


@dataclass(frozen=True)
class Identity:
    """What a target says of itself."""

    name: str
    version: str
    self_test: str
    ticks_per_s: int
    max_modules: int
    max_maneuvers: int
    has_planner: bool = False


@dataclass(frozen=True)
class Cost:
    """What one assessment or plan took, by the target's own clock and stack."""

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
        question = ask(scenario, failed_burn)

        def attempt() -> tuple[Answer, Cost]:
            version = self.identity.version
            if missing := missing_from(version, scenario, failed_burn):
                raise RigError(
                    f"has library {version}, with no {' and no '.join(missing)}; "
                    "load the current firmware"
                )
            job = self._load(question)
            status, result, cost = self._run(job, _ASSESSMENT, expected_work)
            _, risk_bytes, pair_bytes = answer_sizes(question.modules)
            risks = self._get(job, Table.RISKS, risk_bytes)
            pairs = self._get(job, Table.PAIRS, pair_bytes)
            return Answer(status, result, risks, pairs, version), cost

        return self._despite_resets(attempt)

    def plan(self, scenario: Scenario, expected_work: int) -> tuple[PlanAnswer, Cost]:
        """Plan with the scenario's `avoidance` settings."""
        question, settings = ask_plan(scenario)

        def attempt() -> tuple[PlanAnswer, Cost]:
            self.check_planner()
            job = self._load(question)
            self.link.request(Kind.PLAN, job, settings)
            status, head, cost = self._run(job, _PLANNING, expected_work)
            burns = self._get(job, Table.BURNS, PLAN.size - PLAN_HEAD_BYTES)
            return PlanAnswer(status, head + burns), cost

        return self._despite_resets(attempt)

    def _despite_resets(self, attempt: Callable[[], _T]) -> _T:
        reset = None
        for _ in range(MOST_RESETS):
            try:
                if isinstance(reset, LineClosedError):
                    self.link.line.reopen()
                if reset:
                    self.identity = self._greet()
                return attempt()
            except ResetError as error:
                self.link.counts.resets += 1
                reset = error
        raise RigError(f"was reset {MOST_RESETS} times in one cycle; the last time, {reset}")

    def _greet(self) -> Identity:
        reply = self.link.request(Kind.HELLO)
        if len(reply) == _HELLO.size - _WORD_BYTES:  # from firmware that is older than the planner
            reply += bytes(_WORD_BYTES)
        name, *version, self_test, rate, modules, maneuvers, plans = _fields(
            _HELLO, Kind.HELLO, reply
        )
        if self_test != lib.PCF_OK:
            raise RigError(
                f"failed its self-test with {status_name(self_test)}; check the compiler flags "
                "and the FPU's mode"
            )
        if rate == 0:
            raise RigError("has a timer of 0 ticks per second; set board_ticks_per_s")
        label = name.rstrip(b"\0").decode("ascii", "replace")
        return Identity(
            label, ".".join(map(str, version)), "ok", rate, modules, maneuvers, bool(plans)
        )

    def check_planner(self) -> None:
        if not self.identity.has_planner:
            raise RigError(
                "has firmware without the planner, so it cannot avoid; load the current firmware, "
                "built with PCFLIGHT_RIG_PLANNER on"
            )

    def check_limits(self, scenario: Scenario) -> None:
        for noun, count, most in (
            ("modules", len(scenario.names), self.identity.max_modules),
            ("maneuvers", len(scenario.maneuvers), self.identity.max_maneuvers),
        ):
            if count > most:
                raise RigError(f"takes at most {most} {noun}, and the scenario has {count}")

    def _load(self, question: Question) -> int:
        job = 1 + secrets.randbelow(2**32 - 1)
        self.link.request(Kind.BEGIN, job, question.settings)
        for table, records in question.tables.items():
            self._put(job, table, records)
        return job

    def _put(self, job: int, table: Table, records: bytes) -> None:
        size = LAYOUTS[table].size
        step = (MAX_BODY_BYTES - _PLACE.size) // size * size
        for start in range(0, len(records), step):
            body = _PLACE.pack(table, start // size) + records[start : start + step]
            self.link.request(Kind.PUT, job, body)

    def _run(self, job: int, task: _Task, expected_work: int) -> tuple[int, bytes, Cost]:
        """The last status and record."""
        progress = struct.Struct(f">iIQII{task.record_bytes}s")
        most_work = 2 * expected_work + 10_000
        rate, slices, work, idle = self.identity.ticks_per_s, 0, 0, 0
        turn = int(min(_TURN_S, self.link.timeout_s / 8) * rate)
        while idle < _MOST_IDLE_TURNS and work <= most_work:
            body = _RUN.pack(slices, self._slice_work, turn)
            reply = self.link.request(task.kind, job, body)
            status, slices, ticks, longest, stack, record = _fields(progress, task.kind, reply)
            if status not in (lib.PCF_RUNNING, lib.PCF_SCREENED):
                return status, record, Cost(ticks / rate, longest / rate, slices, stack)
            done = int.from_bytes(record[task.work_offset :][:_WORD_BYTES])
            idle = 0 if done > work else idle + 1
            work = max(work, done)
        raise RigError(f"does not finish the {task.noun}; it is at {work:,} units of work")

    def _get(self, job: int, table: Table, length: int) -> bytes:
        size, records = LAYOUTS[table].size, b""
        while len(records) < length:
            more = self.link.request(Kind.GET, job, _PLACE.pack(table, len(records) // size))
            if not more or len(more) % size or len(records) + len(more) > length:
                raise _misshapen(Kind.GET, more)
            records += more
        return records


def _fields(shape: struct.Struct, kind: Kind, reply: bytes) -> tuple[Any, ...]:
    """The fields of the reply. Later firmware may add more."""
    if len(reply) < shape.size:
        raise _misshapen(kind, reply)
    return shape.unpack_from(reply)


def _misshapen(kind: Kind, body: bytes) -> RigError:
    return RigError(f"answered {kind.name} with a body of the wrong size, {len(body)} bytes")
