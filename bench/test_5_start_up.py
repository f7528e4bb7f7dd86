"""Fresh processes, by the wall clock."""

import subprocess
import sys
from functools import partial

import pytest
from measuring.timing import Timed

IMPORTS = """
from time import perf_counter
start = perf_counter()
import numpy
middle = perf_counter()
from pcflight import assess
print(middle - start, perf_counter() - middle)
"""


@pytest.fixture(autouse=True)
def cached_bytecode(monkeypatch, tmp_path_factory):
    """As after an installation."""
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
    monkeypatch.setenv("PYTHONPYCACHEPREFIX", str(tmp_path_factory.getbasetemp() / "bytecode"))


def python(*arguments):
    command = partial(subprocess.check_output, [sys.executable, *arguments])
    return Timed(command, always_wall=True)


def test_import(race, report):
    """The process times itself: the difference of two processes would be mostly noise."""
    times = []
    command = [sys.executable, "-c", IMPORTS]
    race(Timed(lambda: times.append(subprocess.check_output(command).split())), least_rounds=10)
    numpy, more = (min(map(float, column)) for column in zip(*times, strict=True))
    report.adds("Importing `pcflight` and its core", numpy + more, "numpy alone", numpy, 0.05)


def test_command(race, report, tmp_path):
    python("-m", "pcflight", "init", tmp_path / "cluster.toml")()
    ours = python("-m", "pcflight", "assess", tmp_path / "cluster.toml")
    race(ours, least_rounds=10)
    goal = ("under 500 ms", ours.mean < 0.5)
    report.compare("`pcflight assess` on the starter file", ours.mean, goal=goal)
