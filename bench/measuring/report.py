"""The hardware, the method and the tables, as Markdown."""

import os
import platform
import re
import subprocess
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_info

from pcflight._core import lib

SPEED = ("Work", "Time", "Compared with", "Its time", "Result", "Target", "Met")
_METHOD = (
    "Each time is the least over repeated rounds, in which pcflight and what it is compared with "
    "take turns on one thread: wall time for start-up and for calls under 2 ms, else CPU time."
)


def duration(seconds):
    """To three digits, in a unit that suits."""
    units = ((3600, "h"), (1, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns"))
    size, unit = next((unit for unit in units if abs(seconds) >= unit[0]), units[-1])
    return f"{figure(seconds / size)} {unit}"


def figure(value):
    return f"{float(f'{value:.3g}'):,.0f}" if abs(value) >= 100 else f"{value:.3g}"


class Report:
    def __init__(self):
        self.tables = {SPEED: []}
        self.load = os.getloadavg()[0]

    def add(self, heading, *cells):
        self.tables.setdefault(heading, []).append(cells)

    def faster(self, work, ours, rival, theirs, target=None):
        """A row for work that should be `target` times faster than its rival."""
        ratio = theirs / ours
        goal = target and (f"{target:,}×", ratio >= target)
        self.compare(work, ours, rival, theirs, f"{figure(ratio)}× faster", goal)

    def within(self, work, ours, rival, theirs, target=None):
        """A row for work that should take at most `target` times as long as its rival."""
        ratio = ours / theirs
        goal = target and (f"at most {target}×", ratio <= target)
        self.compare(work, ours, rival, theirs, f"{figure(ratio)}× the time", goal)

    def adds(self, work, ours, rival, theirs, target=None):
        """A row for work that should take at most `target` seconds more than its rival."""
        goal = target and (f"at most {duration(target)}", ours - theirs <= target)
        self.compare(work, ours, rival, theirs, f"{duration(ours - theirs)} more", goal)

    def compare(self, work, ours, rival="", theirs=None, result="", goal=None):
        target, met = (goal[0], "yes" if goal[1] else "**no**") if goal else ("", "")
        their_time = "" if theirs is None else duration(theirs)
        self.add(SPEED, work, duration(ours), rival, their_time, result, target, met)

    def markdown(self):
        parts = [f"{_machine()} Load average at the start: {self.load:.1f}.", _METHOD]
        for heading, rows in self.tables.items():
            lines = [heading, ["---"] * len(heading), *rows] if rows else []
            parts.append("\n".join(f"| {' | '.join(map(str, line))} |" for line in lines))
        return "\n\n".join(filter(None, parts))


def _machine():
    facts = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", facts.read_text() if facts.exists() else "")
    compiler = subprocess.check_output(["cc", "--version"], text=True).splitlines()[0]
    blas = (pool for pool in threadpool_info() if pool["user_api"] == "blas")
    kernels = sorted({f"{pool['internal_api']} {pool.get('architecture', '')}" for pool in blas})
    return (
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, "
        f"{lib.glue_lanes()} doubles to a vector; {compiler}; Python {platform.python_version()}; "
        f"numpy {np.__version__} on {', '.join(kernels) or 'its own BLAS'}."
    )
