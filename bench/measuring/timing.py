"""The least time of each of several calls, over rounds in which the rivals take turns."""

import time

import numpy as np


class Timed:
    """Calls that are made in order. `least` holds each one's best time so far, in seconds."""

    def __init__(self, *calls, clock=time.thread_time):
        self.calls, self.clock = calls, clock
        self.least = np.full(len(calls), np.inf)
        self.clock_s = min(-clock() + clock() for _ in range(1000))

    def __call__(self):
        clock, times = self.clock, []
        for call in self.calls:
            start = clock()
            call()
            times.append(clock() - start - self.clock_s)
        self.least = np.minimum(self.least, times)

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
