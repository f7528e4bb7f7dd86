"""Fresh processes, by the wall clock."""

import subprocess
import sys
from functools import partial

import pytest
from measuring.timing import Timed


@pytest.fixture(autouse=True)
def cached_bytecode(monkeypatch, tmp_path_factory):
    """As after an installation."""
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
    monkeypatch.setenv("PYTHONPYCACHEPREFIX", str(tmp_path_factory.getbasetemp() / "bytecode"))


def python(*arguments):
    command = partial(subprocess.check_output, [sys.executable, *arguments])
    return Timed(command, always_wall=True)


def test_import(race, report):
    ours, numpy = python("-c", "from pcflight import assess"), python("-c", "import numpy")
    race(ours, numpy, least_rounds=10)
    report.adds("Importing `pcflight` and its core", ours.mean, "numpy alone", numpy.mean, 0.05)


def test_command(race, report, tmp_path):
    python("-m", "pcflight", "init", tmp_path / "cluster.toml")()
    ours = python("-m", "pcflight", "assess", tmp_path / "cluster.toml")
    race(ours, least_rounds=10)
    goal = ("under 500 ms", ours.mean < 0.5)
    report.compare("`pcflight assess` on the starter file", ours.mean, goal=goal)
