"""The rig recovers with the right bits or stops with a clear error."""

import itertools
import signal
import struct
import threading
from contextlib import closing
from dataclasses import replace

import pytest
from clusters import in_line

from pcflight._core import lib
from pcflight_sim.rig.board import Board
from pcflight_sim.rig.errors import RigError
from pcflight_sim.rig.faults import FaultyLine
from pcflight_sim.rig.lines import ProcessLine
from pcflight_sim.rig.link import Link, LinkCounts
from pcflight_sim.rig.packets import Kind, decode

pytestmark = pytest.mark.slow

# Each has its own answer, so that a stale one would show.
CYCLES = [in_line(0, 30 + i, 70 + 2 * i, 120 + 3 * i) for i in range(6)]
SPOILERS = ("corrupt", "cut", "repeat", "lose", "delay", "noise")


class Watched:
    """A line that does something just before its nth request goes out."""

    def __init__(self, line, nth, action):
        self.line, self.nth, self.action, self.written = line, nth, action, itertools.count()

    def write(self, data):
        if decode(data[1:-1]).kind != Kind.PING and next(self.written) == self.nth:
            self.action()
        self.line.write(data)

    def __getattr__(self, name):
        return getattr(self.line, name)


@pytest.mark.parametrize(
    ("rates", "symptom"),
    [
        ({"corrupt": 0.2}, "damaged_frames"),
        ({"cut": 0.2}, "damaged_frames"),
        ({"repeat": 0.5}, "stale_replies"),
        ({"lose": 0.2}, "retries"),
        ({"delay": 0.15}, "stale_replies"),
        ({"noise": 0.3}, "damaged_frames"),
        ({"reset": 0.08}, "resets"),
        (dict.fromkeys(SPOILERS, 0.05) | {"reset": 0.02}, "retries"),
    ],
    ids=str,
)
def test_every_cycle_is_right_over_a_faulty_line(line, check_bits, rates, symptom):
    faulty = FaultyLine(line, rates, seed=3)
    board = Board(Link(faulty, 10), 200)
    for scenario in CYCLES:
        check_bits(board, scenario)
    assert sum(faulty.injected.values()) > 0
    assert getattr(board.link.counts, symptom) > 0


@pytest.mark.parametrize("nth", range(2, 7))
@pytest.mark.parametrize("how", ["reset", "crash"])
def test_a_reset_before_any_request_of_a_cycle_is_overcome(line, check_bits, nth, how):
    action = line.reopen if how == "reset" else line.process.kill
    board = Board(Link(Watched(line, nth, action), 10), 200)
    for scenario in CYCLES[:2]:
        check_bits(board, scenario)
    assert board.link.counts.resets == 1


def test_every_plan_is_right_over_a_faulty_line(line, check_plan, at_risk):
    faulty = FaultyLine(line, dict.fromkeys(SPOILERS, 0.08), seed=3)
    board = Board(Link(faulty, 10), 200)
    for threshold in (1e-5, 1e-6, 1e-7, 1e-8):
        check_plan(board, replace(at_risk, threshold=threshold))
    assert board.link.counts.retries > 0


@pytest.mark.parametrize("nth", range(2, 7))
def test_a_reset_before_any_request_of_a_plan_is_overcome(line, check_plan, at_risk, nth):
    board = Board(Link(Watched(line, nth, line.reopen), 10), 200)
    for _ in range(2):
        check_plan(board, at_risk)
    assert board.link.counts.resets == 1


def test_a_slow_target_is_not_sent_anything_twice(line, check_bits):
    def stall():
        line.process.send_signal(signal.SIGSTOP)
        threading.Timer(0.5, line.process.send_signal, [signal.SIGCONT]).start()

    board = Board(Link(Watched(line, 2, stall), 10), 200)
    check_bits(board, CYCLES[0])
    assert board.link.counts == LinkCounts()


def test_a_line_that_loses_only_long_packets_is_diagnosed(board, line):
    write = line.write
    line.write = lambda data: write(data[:400])
    board.link.timeout_s = 0.5
    with pytest.raises(RigError, match=r"no answer to PUT.*try a lower baud rate"):
        board.assess(CYCLES[0], 1000)


def test_a_target_that_keeps_resetting_stops_the_run(line):
    board = Board(Link(FaultyLine(line, {"reset": 1}, 0), 10), 200)
    with pytest.raises(RigError, match="reset 8 times in one cycle"):
        board.assess(CYCLES[0], 1000)


def test_a_target_that_freezes_stops_the_run(board, line):
    line.process.send_signal(signal.SIGSTOP)
    board.link.timeout_s = 0.1
    with pytest.raises(RigError, match=r"no answer to BEGIN in 0\.1 s"):
        board.assess(CYCLES[0], 1000)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        (["sleep", "60"], "it is silent"),
        (["cat"], "only echoes"),
        (["cat", "/dev/urandom"], "check the baud rate"),
        (["cat", "/dev/zero"], "check the baud rate"),
        (["sh", "-c", "echo no such machine >&2; exit 3"], "status 3: no such machine"),
    ],
)
def test_what_is_not_the_firmware_is_diagnosed(command, message):
    with closing(ProcessLine(command)) as line, pytest.raises(RigError, match=message):
        Board(Link(line, 0.4), 200)


def test_the_replies_of_an_earlier_run_are_never_taken(line, tmp_path):
    heard, read = [], line.read
    line.read = lambda: heard.append(read()) or heard[-1]
    Board(Link(line, 10), 200).assess(CYCLES[0], 1000)
    (tmp_path / "replies").write_bytes(b"".join(heard))
    with closing(ProcessLine(["tail", "-c+1", "-f", str(tmp_path / "replies")])) as parrot:
        link = Link(parrot, 0.4)
        with pytest.raises(RigError, match="no answer to HELLO"):
            Board(link, 200)
    assert link.counts.stale_replies >= 7


def with_word(offset, value):
    return lambda p: {"body": p.body[:offset] + struct.pack(">I", value) + p.body[offset + 4 :]}


@pytest.mark.parametrize(
    ("kind", "change", "message"),
    [
        (Kind.HELLO, lambda p: {"version": 2}, "speaks packet version 2"),
        (Kind.HELLO, with_word(28, lib.PCF_BUILD_CONTRACTS), "self-test with build_contracts"),
        (Kind.HELLO, with_word(32, 0), "0 ticks per second"),
        (Kind.HELLO, lambda p: {"body": p.body[:-1]}, "HELLO with a body of the wrong size"),
        (Kind.PUT, lambda p: {"outcome": 200}, "refused PUT: 200"),
        (Kind.RUN, with_word(0, lib.PCF_RUNNING), "does not finish"),
        (Kind.GET, lambda p: {"body": b""}, "GET with a body of the wrong size"),
        (Kind.GET, lambda p: {"body": p.body * 2}, "GET with a body of the wrong size"),
        (Kind.GET, lambda p: {"job": p.job ^ 1}, "no answer to GET"),
    ],
)
def test_a_target_that_breaks_the_protocol_stops_the_run(line, tamper, kind, change, message):
    tamper(kind, change)
    with pytest.raises(RigError, match=message):
        Board(Link(line, 1), 200).assess(CYCLES[0], 1000)


def test_a_target_that_works_for_ever_stops_the_run(board, tamper):
    work = itertools.count(1000, 1000)
    running = struct.pack(">I", lib.PCF_RUNNING)
    tamper(Kind.RUN, lambda p: {"body": running + with_word(132, next(work))(p)["body"][4:]})
    with pytest.raises(RigError, match="does not finish the assessment; it is at 13,000"):
        board.assess(CYCLES[0], 1000)


def test_later_firmware_may_add_to_its_replies(line, tamper, check_bits):
    for kind in (Kind.HELLO, Kind.RUN):
        tamper(kind, lambda packet: {"body": packet.body + bytes(12)})
        check_bits(Board(Link(line, 10), 200), CYCLES[0])
