"""`pcflight-sim hil`: run the cycles on a target, and compare its values with the host's."""

import signal
import threading
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from pcflight import InputError
from pcflight.cli.batch import CHECK_FAILED, note
from pcflight.report.output import check_destination
from pcflight.report.table import counted
from pcflight_sim.cli.cluster import Cluster
from pcflight_sim.cli.options import number, whole
from pcflight_sim.cli.run import add_run_arguments, read_cycles, run_with
from pcflight_sim.cycles import Source
from pcflight_sim.rig.targets import TARGETS

if TYPE_CHECKING:
    from pcflight_sim.rig.session import Session

HELP = "Run the cycles on a board or an emulator, and compare its values with the host's."

FAULTS = ("corrupt", "cut", "repeat", "lose", "delay", "noise", "reset", "silence")

_BAUD = 115_200
_FAULT_RATE = 0.05
_SECONDS = number(1e-6, 1e6, "s")
_WITH_REPLAY = ("help", "configuration", "json", "csv", "plot", "check", "seed")


def add_arguments(parser: ArgumentParser) -> None:
    add_run_arguments(parser)
    group = parser.add_argument_group("the target")
    place = group.add_mutually_exclusive_group()
    text = f"{', '.join(TARGETS)} (default: host); all but host run under QEMU"
    place.add_argument("--target", type=str.lower, choices=TARGETS, metavar="NAME", help=text)
    place.add_argument("--port", metavar="DEVICE_OR_URL", help="a board's serial port")
    text = f"of the port (default: {_BAUD})"
    group.add_argument("--baud", type=whole(50, 10**8), metavar="N", help=text)
    text = "give up on a request after this long (default: 10)"
    seconds = number(0.01, 3600, "s")
    group.add_argument("--timeout", type=seconds, default=10.0, metavar="SECONDS", help=text)
    text = "units of work in each slice of an assessment or a plan (default: 200)"
    group.add_argument("--slice", type=whole(1, 10**5), default=200, metavar="WORK", help=text)

    group = parser.add_argument_group("pacing, recording and faults")
    text = "start a cycle this often, in real time"
    group.add_argument("--period", type=_SECONDS, metavar="SECONDS", help=text)
    text = "for each cycle's answer (default: the period); --check fails if one is missed"
    group.add_argument("--deadline", type=_SECONDS, metavar="SECONDS", help=text)
    group.add_argument("--record", metavar="FILE", help="save each cycle's input and answer")
    text = "CONFIGURATION is a recording: send its cycles again, and compare with its answers"
    group.add_argument("--replay", action="store_true", help=text)
    text = f"spoil that share of frames (default: {_FAULT_RATE}): {', '.join(FAULTS)}; repeatable"
    group.add_argument("--fault", type=_fault, action="append", metavar="KIND[=RATE]", help=text)


def run(arguments: Namespace) -> int:
    session = _session(arguments)
    with _unwinding_on_sigterm():
        status = run_with(arguments, session.start, lambda _: _read(arguments, session))
    findings = session.findings
    changed = findings.replayed.first if findings.replayed else ""
    if changed:
        note(f"warning: the first value that differs from the recording: {changed}")
    if findings.link.resets:
        note(f"warning: the target lost its work {counted(findings.link.resets, 'time')}")
    if findings.missed:
        note(f"warning: {counted(len(findings.missed), 'deadline')} missed")
    failed = findings.values_differing or changed or (arguments.check and findings.missed)
    return max(status, CHECK_FAILED) if failed else status


def _fault(text: str) -> tuple[str, float]:
    kind, has_rate, rate = text.partition("=")
    if kind not in FAULTS:
        raise ArgumentTypeError(f"is {text}; give one of {', '.join(FAULTS)}")
    return kind, number(0, 1)(rate) if has_rate else _FAULT_RATE


def _session(arguments: Namespace) -> "Session":
    from pcflight_sim.rig.pacing import Pacer
    from pcflight_sim.rig.session import Connection, Session

    connection = Connection(
        TARGETS[arguments.target or "host"] if arguments.port is None else arguments.port,
        arguments.baud or _BAUD,
        arguments.timeout,
        arguments.slice,
        dict(arguments.fault or ()),
        arguments.seed,
    )
    return Session(connection, Pacer(arguments.period, arguments.deadline or arguments.period))


def _read(arguments: Namespace, session: "Session") -> tuple[Cluster, Source]:
    from pcflight_sim.rig.recording import Recorder

    if arguments.port is None and arguments.baud is not None:
        raise InputError("--baud: goes with --port")
    if arguments.port is not None and "reset" in dict(arguments.fault or ()):
        raise InputError("--fault: cannot reset a board behind --port; use its reset button")
    cluster, source = _replay(arguments, session) if arguments.replay else read_cycles(arguments)
    session.needs_planner |= arguments.avoid
    if arguments.record is not None:
        _check_record(arguments)
        session.recorder = Recorder(arguments.record, source.count, source.noun)
    return cluster, replace(source, cycles=session.follow(source.cycles))


def _check_record(arguments: Namespace) -> None:
    path = arguments.record
    # `--record FILE CONFIGURATION` with the two swapped must not cost a scenario file.
    is_scenario = path.lower().endswith(".toml")
    is_csv = arguments.csv is not None and Path(arguments.csv).absolute() == Path(path).absolute()
    if path == "-" or is_scenario or is_csv:
        raise InputError(f"--record: takes a file of its own, such as run.jsonl, not {path}")
    check_destination(path, [arguments.configuration])


def _replay(arguments: Namespace, session: "Session") -> tuple[Cluster, Source]:
    from pcflight_sim.rig.recording import read_recording

    _refuse_cycle_flags(arguments)
    recording = read_recording(arguments.configuration)
    cycles, session.recorded = recording.cycles, recording.answers
    session.recorded_plans = recording.plans
    session.needs_planner = any(cycle.pilot for cycle in cycles)
    sentence = f"Replayed from a run on target {recording.target}."
    source = Source(cycles, len(cycles), lambda _: [sentence], noun=recording.noun)
    return Cluster(arguments.configuration, cycles[0].scenario, None), source


def _refuse_cycle_flags(arguments: Namespace) -> None:
    """A recording fixes the cycles, and a flag that shapes them must not be silently ignored."""
    plain = ArgumentParser()
    add_run_arguments(plain)
    for action in plain._actions:
        given = getattr(arguments, action.dest, action.default)
        if action.dest not in _WITH_REPLAY and given != plain.get_default(action.dest):
            raise InputError(f"{action.option_strings[0]}: does not go with --replay")


@contextmanager
def _unwinding_on_sigterm() -> Iterator[None]:
    """As on Ctrl-C, so that the recording is saved."""

    def end(signal_number: int, _frame: object) -> None:
        raise SystemExit(128 + signal_number)

    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGTERM, end)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)
