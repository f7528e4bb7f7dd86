"""One request at a time over a line that loses, damages, delays and repeats frames."""

import secrets
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace

from pcflight_sim.rig.errors import ResetError, RigError
from pcflight_sim.rig.lines import Line
from pcflight_sim.rig.packets import VERSION, Kind, Outcome, Packet, Splitter, decode, encode

_FIRST_ROUND_TRIP_S = 0.05
_LEAST_PAUSE_S = 0.015
_MOST_BACKOFF = 8


@dataclass
class LinkCounts:
    """What the link had to overcome."""

    retries: int = 0
    damaged_frames: int = 0
    stale_replies: int = 0
    resets: int = 0


class Link:
    """Each frame sent has a new tag, and only a reply to one of this request's tags counts."""

    def __init__(self, line: Line, timeout_s: float) -> None:
        self.line, self.timeout_s = line, timeout_s
        self.counts = LinkCounts()
        self._splitter = Splitter()
        self._first_tag = secrets.randbits(32)  # so that no reply to an earlier run fits
        self._sequence = 0
        self._round_trips_s = dict.fromkeys(Kind, _FIRST_ROUND_TRIP_S)
        self._heard = self._echoed = False

    def request(self, kind: Kind, job: int = 0, body: bytes = b"") -> bytes:
        """The body of the reply. Raises `ResetError` if the target has lost the job."""
        reply = self._exchange(kind, Packet(kind, 0, job, body))
        if reply.version != VERSION:
            raise RigError(
                f"speaks packet version {reply.version}, and this rig version {VERSION}; "
                "build the firmware from this release"
            )
        if reply.outcome in (Outcome.NO_SUCH_JOB, Outcome.OUT_OF_ORDER):
            raise ResetError("it forgot the cycle's data")
        if reply.outcome != Outcome.DONE:
            causes = {int(outcome): outcome.name.lower().replace("_", " ") for outcome in Outcome}
            raise RigError(f"refused {kind.name}: {causes.get(reply.outcome, reply.outcome)}")
        return reply.body

    def _exchange(self, kind: Kind, request: Packet) -> Packet:
        sent: dict[int, float] = {}
        self._heard = self._echoed = False
        deadline = time.monotonic() + self.timeout_s + self.line.transfer_s
        while (now := time.monotonic()) < deadline:
            pause_s = self._pause_s(kind, len(sent))
            sent[self._send(request)] = now
            while time.monotonic() < min(now + pause_s, deadline):
                if reply := self._reply(request, sent):
                    self.counts.retries += list(sent).index(reply.tag)
                    took_s = time.monotonic() - sent[reply.tag]
                    self._round_trips_s[kind] = max(took_s, self._round_trips_s[kind] / 2)
                    return reply
        raise RigError(f"gave no answer to {kind.name} in {self.timeout_s:g} s; {self._symptom()}")

    def _pause_s(self, kind: Kind, attempt: int) -> float:
        usual_s = max(2 * self._round_trips_s[kind], _LEAST_PAUSE_S)
        backoff = min(1 << attempt, _MOST_BACKOFF)
        return min(usual_s * backoff, self.timeout_s / 4) + self.line.transfer_s

    def _send(self, request: Packet) -> int:
        tag = (self._first_tag + self._sequence) % 2**32
        self.line.write(encode(replace(request, tag=tag), self._sequence))
        self._sequence += 1
        return tag

    def _reply(self, request: Packet, sent: dict[int, float]) -> Packet | None:
        found = None
        for reply in self._replies():
            fits = reply.tag in sent and (reply.kind, reply.job) == (request.kind, request.job)
            if fits and found is None:
                found = reply
            else:
                self.counts.stale_replies += 1
        return found

    def _replies(self) -> Iterator[Packet]:
        data = self.line.read()
        self._heard |= bool(data)
        for frame in self._splitter.feed(data):
            packet = decode(frame)
            if packet is None:
                self.counts.damaged_frames += 1
            elif packet.is_reply:
                yield packet
            else:
                self._echoed = True

    def _symptom(self) -> str:
        if self._echoed:
            return "the line only echoes what is sent, so no firmware is on it"
        if self._heard:
            return "bytes arrive but no sound reply; check the baud rate, wiring and firmware"
        return "it is silent; check the power, wiring and firmware, or raise --timeout"
