"""One request at a time over a line that loses, damages, delays and repeats frames."""

import secrets
import time
from collections.abc import Container, Iterator
from dataclasses import dataclass, replace

from pcflight_sim.rig.errors import ResetError, RigError
from pcflight_sim.rig.lines import Line
from pcflight_sim.rig.packets import VERSION, Kind, Outcome, Packet, Splitter, decode, encode

_FIRST_ROUND_TRIP_S = 0.05
_LEAST_PAUSE_S = 0.015
_MOST_BACKOFF = 4

# What a wait in vain can show, from the least telling to the most.
_SILENT, _GARBLED, _ECHO, _ONLY_PINGS = range(4)
_SYMPTOMS = (
    "it is silent; check the power, wiring and firmware, or raise --timeout",
    "bytes arrive but no sound reply; check the baud rate, wiring and firmware",
    "the line only echoes what is sent, so no firmware is on it",
    "it does answer pings, so the line loses longer packets; try a lower baud rate",
)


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
        self._symptom = _SILENT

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
        """Replies keep their order, so an answered ping proves that the request was lost.

        Repeating a long request on a mere suspicion would bury a target that is only slow.
        """
        self._symptom = _SILENT
        deadline = time.monotonic() + self.timeout_s + self.line.transfer_s
        sent: dict[int, float] = {}
        pings: set[int] = set()
        is_lost, ping_at = True, 0.0
        while (now := time.monotonic()) < deadline:
            if is_lost:
                sent[self._send(request)], pings = now, set()
            elif now >= ping_at:
                pings.add(self._send(Packet(Kind.PING, 0)))
            if is_lost or now >= ping_at:
                ping_at = now + self._pause_s(kind, len(pings))
            replies = list(self._replies())
            if reply := self._pick(replies, request, sent):
                self.counts.retries += list(sent).index(reply.tag)
                took_s = time.monotonic() - sent[reply.tag]
                self._round_trips_s[kind] = max(took_s, self._round_trips_s[kind] / 2)
                return reply
            if is_lost := any(reply.tag in pings for reply in replies):
                self._symptom = max(self._symptom, _ONLY_PINGS)
        raise RigError(
            f"gave no answer to {kind.name} in {self.timeout_s:g} s; {_SYMPTOMS[self._symptom]}"
        )

    def _pause_s(self, kind: Kind, pings: int) -> float:
        usual_s = max(2 * self._round_trips_s[kind], _LEAST_PAUSE_S)
        backoff = min(1 << pings, _MOST_BACKOFF)
        return min(usual_s * backoff, self.timeout_s / 20) + self.line.transfer_s

    def _send(self, request: Packet) -> int:
        tag = (self._first_tag + self._sequence) % 2**32
        self.line.write(encode(replace(request, tag=tag), self._sequence))
        self._sequence += 1
        return tag

    def _pick(self, replies: list[Packet], request: Packet, tags: Container[int]) -> Packet | None:
        found = None
        for reply in replies:
            fits = reply.tag in tags and (reply.kind, reply.job) == (request.kind, request.job)
            if fits and found is None:
                found = reply
            elif reply.kind != Kind.PING:
                self.counts.stale_replies += 1
        return found

    def _replies(self) -> Iterator[Packet]:
        data = self.line.read()
        if data:
            self._symptom = max(self._symptom, _GARBLED)
        for frame in self._splitter.feed(data):
            packet = decode(frame)
            if packet is None:
                self.counts.damaged_frames += 1
            elif packet.is_reply:
                yield packet
            else:
                self._symptom = max(self._symptom, _ECHO)
