import json
import subprocess
import sys

import pytest

from pcflight import InputError, __version__
from pcflight.cli.batch import Outcome, run_batch, run_command


def work(file):
    if file == "bad":
        raise InputError("bad: x: is wrong")
    if file == "fault":
        raise KeyError("y")
    if file == "stop":
        raise KeyboardInterrupt
    return Outcome(lambda: {"pc": 0.5}, lambda: f"table of {file}", file == "clear", ["mind"])


@pytest.mark.parametrize(
    ("files", "check", "status"),
    [
        (["clear"], True, 0),
        (["risky"], False, 0),
        (["risky", "clear"], True, 1),
        (["bad", "risky"], True, 2),
        (["fault", "clear"], False, 2),
        (["clear", "stop"], True, 130),
    ],
)
def test_the_worst_outcome_is_the_exit_status(files, check, status):
    assert run_command(lambda: run_batch(files, work, as_json=False, check=check)) == status


def test_json_has_one_line_per_file_and_notes_go_to_standard_error(capsys):
    kept = []
    run_batch(["bad", "clear"], work, as_json=True, check=False, keep=kept.append)
    out, err = capsys.readouterr()
    assert kept == [json.loads(line) for line in out.splitlines()]
    assert kept == [
        {"file": "bad", "format_version": 1, "error": "x: is wrong"},
        {"file": "clear", "pc": 0.5},
    ]
    assert err == "error: bad: x: is wrong\nnote: clear: mind\n"


def test_a_closed_pipe_ends_the_command_quietly():
    code = (
        "from pcflight.cli.batch import run_command\n"
        "raise SystemExit(run_command(lambda: input() or print('x' * 100) or 0))"
    )
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", code], **pipes) as process:
        process.stdout.close()
        _, err = process.communicate(b"\n")
    assert (process.returncode, err) == (141, b"")


def test_the_package_runs_as_a_command():
    out = subprocess.check_output([sys.executable, "-m", "pcflight", "--version"], text=True)
    assert out == f"pcflight {__version__}\n"
