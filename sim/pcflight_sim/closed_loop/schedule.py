"""The avoidance burns that wait for their time, and the modules that coast meanwhile."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from pcflight import Maneuver
from pcflight_sim.closed_loop.control import Mask


class Schedule:
    """Time goes by the number of a fix, so that a burn planned for one is not lost to round-off.

    `fired` holds the burns that were taken, with their times from the start of the flight.
    """

    def __init__(self, names: Sequence[str], fix_interval_s: float) -> None:
        self.fired: list[Maneuver] = []
        self._interval_s = fix_interval_s
        self._waiting: list[tuple[int, Maneuver]] = []  # each with its time after that fix
        self._coast_until_s = np.zeros(len(names))

    def add(self, fix: int, burns: Iterable[Maneuver]) -> None:
        """Their times count from that fix."""
        for burn in burns:
            fixes, rest_s = divmod(burn.time_s, self._interval_s)
            self._waiting.append((fix + int(fixes), replace(burn, time_s=rest_s)))
        self._waiting.sort(key=lambda entry: (entry[0], entry[1].time_s))

    def pending(self, fix: int) -> list[Maneuver]:
        """All that wait, with their times from that fix."""
        return [self._from(fix, *entry) for entry in self._waiting]

    def take(self, fix: int) -> list[Maneuver]:
        """Those to fire between that fix and the next, in order, with their times from it."""
        due = [burn for at, burn in self._waiting if at == fix]
        del self._waiting[: len(due)]
        self.fired += [self._from(0, fix, burn) for burn in due]
        return due

    def cancel(self, module: str) -> None:
        self._waiting = [entry for entry in self._waiting if entry[1].module != module]

    def coast(self, modules: Mask, until_s: float) -> None:
        self._coast_until_s = np.maximum(self._coast_until_s, until_s * modules)

    def coasting(self, time_s: float) -> Mask:
        return time_s < self._coast_until_s

    def _from(self, origin: int, fix: int, burn: Maneuver) -> Maneuver:
        return replace(burn, time_s=(fix - origin) * self._interval_s + burn.time_s)
