"""Real processes. Every server is started here, on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
import time

import pytest

from pcflight_sim.campaign import Campaign, executors

SAMPLING = "monte-carlo cross --spacing 15 --samples 6e5 --modules 3 --orbits 0.5 --motion cw"
LOOPBACK = "--host 127.0.0.1 --no-dashboard --dashboard-address 127.0.0.1:0 --scheduler-file"


@pytest.fixture
def start():
    started = []
    # A shell's background job ignores SIGINT, and its children would inherit that.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)

    def module(line, *more):
        command = [sys.executable, "-m", *line.split(), *map(str, more)]
        pipe = subprocess.PIPE if "pcflight_sim" in line else subprocess.DEVNULL
        started.append(subprocess.Popen(command, stdout=pipe, stderr=pipe, text=True))
        return started[-1]

    yield module
    signal.signal(signal.SIGINT, before)
    for process in started:
        process.kill()
        process.communicate()


@pytest.fixture
def scheduler(start, tmp_path):
    """A Dask scheduler: its process, its contact file and its address."""
    pytest.importorskip("distributed", reason="needs the 'distributed' extra")
    contact = tmp_path / "scheduler.json"
    process = start(f"distributed.cli.dask_scheduler --port 0 {LOOPBACK}", contact)
    wait_for(lambda: contact.exists() and contact.read_text().rstrip().endswith("\n}"))
    return process, contact, json.loads(contact.read_text())["address"]


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def saved(path):
    return path.read_text().count("\n") - 1 if path.exists() else 0


@pytest.mark.slow
def test_results_do_not_depend_on_the_number_of_workers(sim_json):
    line = "monte-carlo cross --spacing 15 --samples 6e4 --modules 2 --orbits 0.2 --workers"
    assert sim_json(line, 2) == sim_json(line, 1)


@pytest.mark.slow
def test_a_dead_worker_is_reported():
    with pytest.raises(OSError, match="worker process was killed"), Campaign(workers=2) as campaign:
        campaign.map(os._exit, [1], "exits")


@pytest.mark.slow
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_command_ends_its_workers_and_resumes(start, sim, tmp_path, stop):
    path = tmp_path / "work"
    command = start(f"pcflight_sim {SAMPLING} --workers 2 --checkpoint", path)
    wait_for(lambda: saved(path) >= 2)
    command.send_signal(stop)
    _, err = command.communicate(timeout=60)  # the workers hold these pipes too
    assert (command.returncode != 0, "Traceback" in err) == (True, False)
    done = saved(path)
    _, out, err = sim(f"{SAMPLING} --workers 1 --checkpoint", path)
    assert f"resuming: {done} of 12" in err
    assert out == sim(f"{SAMPLING} --workers 1")[1]


@pytest.mark.slow
def test_dask_gives_the_same_results_when_a_worker_is_killed(start, scheduler, sim_json, tmp_path):
    from distributed import Client

    (_, contact, address), path = scheduler, tmp_path / "work"
    worker = f"distributed.cli.dask_worker --no-nanny --nthreads 1 {LOOPBACK}"
    workers = [start(worker, contact, "--local-directory", tmp_path) for _ in range(2)]
    with Client(address, timeout=120) as client:
        client.wait_for_workers(2, timeout=120)
    command = start(f"pcflight_sim {SAMPLING} --json --scheduler {address} --checkpoint", path)
    wait_for(lambda: saved(path) >= 2)
    workers[0].kill()
    assert saved(path) < 12
    out, err = command.communicate(timeout=120)
    assert command.returncode == 0, err
    assert json.loads(out) == sim_json(f"{SAMPLING} --workers 1")


@pytest.mark.slow
def test_a_scheduler_that_does_not_answer_is_named(sim, monkeypatch):
    pytest.importorskip("distributed", reason="needs the 'distributed' extra")
    monkeypatch.setattr(executors, "_CONNECT_TIMEOUT_S", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        status, _, err = sim(f"{SAMPLING} --scheduler {address}")
    assert (status, f"no Dask scheduler answers at {address}" in err) == (2, True)


@pytest.mark.slow
def test_losing_the_scheduler_ends_the_command_with_advice(start, scheduler):
    process, _, address = scheduler
    command = start(f"pcflight_sim {SAMPLING} --scheduler {address}")
    assert "no workers yet" in command.stderr.readline()
    process.kill()
    _, err = command.communicate(timeout=120)
    assert (command.returncode, "Traceback" in err) == (2, False)
    assert "the connection to the scheduler was lost" in err
