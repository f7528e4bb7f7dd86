import json

import pytest

from pcflight_sim.cli import main


@pytest.fixture(autouse=True)
def checkpoints(tmp_path, monkeypatch):
    """Where campaigns keep their checkpoints, in place of the user's cache folder."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return tmp_path / "cache" / "pcflight"


@pytest.fixture
def sim(capsys):
    """Run a `pcflight-sim` command line in process: its status, output and standard error."""

    def run(line, *more):
        try:
            status = main([*line.split(), *map(str, more)])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def sim_json(sim):
    def run(line, *more):
        status, out, err = sim(line, *more, "--json")
        assert status == 0, err
        return json.loads(out)

    return run
