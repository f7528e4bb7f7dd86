"""The public surface, as one fact to a line in `recorded/`.

A line that no longer holds is a break. To record an addition:

    PCFLIGHT_RECORD_SURFACE=1 pytest tests/surface -m ""

That only ever adds lines.
"""

import os
from pathlib import Path

import pytest

HERE = Path(__file__).parent


@pytest.fixture
def recorded():
    """Require that these facts are the lines of `recorded/NAME.txt`."""

    def check(name, facts):
        path, facts = HERE / "recorded" / f"{name}.txt", dict.fromkeys(facts)
        lines = path.read_text("utf-8").splitlines() if path.exists() else []
        broken = [line for line in lines if line not in facts]
        added = [fact for fact in facts if fact not in lines]
        if broken:
            report = [*(f"- {line}" for line in broken), *(f"+ {fact}" for fact in added)]
            pytest.fail("\n".join([f"this breaks what {path.name} promises:", *report]), False)
        if added and os.environ.get("PCFLIGHT_RECORD_SURFACE"):
            path.write_text("".join(f"{fact}\n" for fact in facts), "utf-8")
        elif added:
            head = "to make this public for good, run again with PCFLIGHT_RECORD_SURFACE=1:"
            pytest.fail("\n".join([head, *(f"+ {fact}" for fact in added)]), False)

    return check


@pytest.fixture
def stored():
    """The folder of files in format version 1, which are never written again."""
    return HERE / "stored" / "1"


@pytest.fixture
def command(capsys, tmp_path, monkeypatch, pytestconfig):
    """Run a line of either command, in process and in an empty folder: its status and output."""
    from pcflight.cli import main
    from pcflight_sim.cli import main as sim_main

    # The firmware that the rig's tests build serves here too.
    cache = getattr(pytestconfig, "cache", None)
    monkeypatch.setenv("XDG_CACHE_HOME", str(cache.mkdir("firmware") if cache else tmp_path))
    monkeypatch.chdir(tmp_path)

    def run(line, *more):
        program, *arguments = line.split()
        entry = {"pcflight": main, "pcflight-sim": sim_main}[program]
        return entry([*arguments, *map(str, more)]), capsys.readouterr().out

    return run
