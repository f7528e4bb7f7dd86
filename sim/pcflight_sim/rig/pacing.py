"""Cycles at a fixed period of real time, each with a deadline."""

import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass
class Pacer:
    """Without a period, cycles follow each other at once; without a deadline, none is missed."""

    period_s: float | None = None
    deadline_s: float | None = None
    clock: Callable[[], float] = time.monotonic
    sleep: Callable[[float], None] = time.sleep
    _release: float | None = None

    def wait(self) -> float:
        """Sleep until the next cycle is due, and return the time.

        A late cycle starts at once and moves the schedule, so that one overrun counts once.
        """
        now = self.clock()
        if self._release is None or self.period_s is None:
            self._release = now
        else:
            self._release = max(self._release + self.period_s, now)
            self.sleep(self._release - now)
        return self.clock()

    def missed(self, response_s: float) -> bool:
        return self.deadline_s is not None and response_s > self.deadline_s
