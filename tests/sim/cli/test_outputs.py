import json
import sys

import pytest

LINES = [
    "run cross --modules 2 --cycles 1",
    "sweep cross --modules 2 --vary spacing=40,60 --workers 1",
    "validate --cases 1 --precision 0.5 --workers 1",
    "study plane-angle",
]


@pytest.mark.parametrize("line", LINES)
def test_one_file_for_two_outputs_is_refused_with_a_json_object(line, sim, tmp_path):
    both = tmp_path / "both.svg"
    status, out, _ = sim(line, "--json", "--csv", both, "--plot", both)
    assert (status, both.exists()) == (2, False)
    assert "also another output" in json.loads(out)["error"]


@pytest.mark.parametrize("line", LINES)
def test_a_closed_pipe_does_not_cost_the_csv_file(line, sim, tmp_path, monkeypatch):
    def refuse(_text):
        raise BrokenPipeError

    monkeypatch.setattr(sys.stdout, "write", refuse)
    monkeypatch.setattr("pcflight.cli.batch._abandon_output", lambda: None)
    assert sim(line, "--csv", tmp_path / "kept.csv")[0] == 141
    assert "format_version" in (tmp_path / "kept.csv").read_text()
