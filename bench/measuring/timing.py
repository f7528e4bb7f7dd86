"""The least time of each of several calls, over rounds in which the rivals take turns."""

import time

import numpy as np

# The wall clock is the finer, but longer calls are rarely left undisturbed by other processes.
_LONG_S = 2e-3


class Timed:
    """Calls that are made in order. `least` holds each one's best time so far, in seconds."""

    def __init__(self, *calls, always_wall=False):
        self.calls, self.always_wall = calls, always_wall
        self.least = np.full(len(calls), np.inf)

    def __call__(self):
        self.least = np.minimum(self.least, [self._time(call) for call in self.calls])

    def _time(self, call):
        cpu, wall = time.thread_time(), time.perf_counter()
        call()
        wall, cpu = time.perf_counter() - wall, time.thread_time() - cpu
        return wall if cpu < _LONG_S or self.always_wall else cpu

    def warm_up(self):
        """Short calls would be charged for the caches and vector units that a rival left cold."""
        for _ in range(min(int(2e-3 / self.least.sum()), 50)):
            self()

    @property
    def mean(self):
        return float(self.least.mean())


def take_turns(benchmark, ours, rivals, seconds=3.0, least_rounds=3):
    """pytest-benchmark drives the rounds, and records the wall time of `ours` in each."""

    def rivals_turn():
        for rival in rivals:
            rival.warm_up()
            rival()
        ours.warm_up()

    start = time.perf_counter()
    if least_rounds > 1:
        ours()
        rivals_turn()
    rounds = int(seconds / max(time.perf_counter() - start, 5e-3)) if least_rounds > 1 else 1
    benchmark.pedantic(ours, setup=rivals_turn, rounds=max(rounds, least_rounds))
