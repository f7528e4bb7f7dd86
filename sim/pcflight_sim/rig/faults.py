"""A line that goes wrong on purpose, in both directions."""

import random
from collections.abc import Mapping

from pcflight_sim.rig.lines import Line
from pcflight_sim.rig.packets import MAX_FRAME_BYTES, Splitter


class FaultyLine:
    """Applies each kind of fault to a frame with that kind's probability."""

    def __init__(self, line: Line, rates: Mapping[str, float], seed: int) -> None:
        self.transfer_s = line.transfer_s
        self.injected = dict.fromkeys(rates, 0)
        self._line, self._rates = line, rates
        self._random = random.Random(seed)
        self._splitter = Splitter()
        self._late = {"request": b"", "reply": b""}
        self._silent = False

    def write(self, data: bytes) -> None:
        self._silent = self._silent or self._strikes("silence")
        if self._silent:
            return
        if self._strikes("reset"):
            self._line.reopen()
        self._line.write(self._spoil(data, "request"))

    def read(self) -> bytes:
        frames = self._splitter.feed(self._line.read())
        return b"".join(self._spoil(b"\0" + frame + b"\0", "reply") for frame in frames)

    def reopen(self) -> None:
        self._line.reopen()

    def close(self) -> None:
        self._line.close()

    def _strikes(self, kind: str) -> bool:
        strikes = self._random.random() < self._rates.get(kind, 0.0)
        if strikes:
            self.injected[kind] += 1
        return strikes

    def _spoil(self, frame: bytes, direction: str) -> bytes:
        draw, data = self._random, bytearray(frame)
        if self._strikes("corrupt"):
            for bit in draw.sample(range(8 * len(data)), draw.randint(1, 8)):
                data[bit // 8] ^= 1 << bit % 8
        if self._strikes("cut"):
            del data[draw.randrange(1, len(data) - 1) :]
        if self._strikes("noise"):
            at = draw.choice((0, draw.randint(0, len(data))))
            data[at:at] = draw.randbytes(draw.randint(1, 2 * MAX_FRAME_BYTES))
        if self._strikes("repeat"):
            data *= 2
        if self._strikes("lose"):
            data.clear()
        if self._strikes("delay"):
            self._late[direction] += data
            return b""
        # Held frames return out of turn, perhaps in a later cycle.
        if self._late[direction] and draw.random() < 0.2:
            data[:0], self._late[direction] = self._late[direction], b""
        return bytes(data)
