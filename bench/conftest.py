"""The host benchmarks. `python -m pytest bench` prints their results as Markdown."""

import os

# Before numpy loads, so that OpenBLAS picks its best kernel for this CPU, on one thread like ours.
for _name in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"):
    os.environ.pop(_name, None)
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import pytest  # noqa: E402
from measuring.report import Report  # noqa: E402
from measuring.timing import take_turns  # noqa: E402

_REPORT = Report()


@pytest.fixture
def report():
    return _REPORT


@pytest.fixture
def race(benchmark):
    """Times pcflight and its rivals in turns, so that all meet the same machine."""
    return lambda ours, *rivals, **options: take_turns(benchmark, ours, rivals, **options)


@pytest.hookimpl(trylast=True)
def pytest_terminal_summary(terminalreporter):
    if any(_REPORT.tables.values()):
        terminalreporter.write(f"\n{_REPORT.markdown()}\n")
