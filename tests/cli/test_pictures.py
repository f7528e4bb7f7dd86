import io
import json
import subprocess
import sys
from pathlib import Path

import pytest

from pcflight import plot
from pcflight.cli import main, pictures
from pcflight.cli.batch import Outcome, run_batch


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("other").mkdir()
    for name in ("a.toml", "other/A.toml", "a-2.toml", "a.cdm"):
        assert main(["init", name]) == 0
    capsys.readouterr()


@pytest.fixture
def titles(monkeypatch):
    """Each picture's title stands in for it, since drawing takes seconds."""
    for name in ("cluster", "conjunction"):
        monkeypatch.setattr(plot, name, lambda *_, title, **settings: title)
    monkeypatch.setattr(pictures, "save", lambda title, path: path.write_text(title))
    return lambda: {path.name: path.read_text() for path in Path().glob("*.png")}


@pytest.mark.parametrize(
    ("line", "start"),
    [("assess a.toml --plot p.png", b"\x89PNG"), ("conjunction a.cdm --plot p.PDF", b"%PDF")],
)
@pytest.mark.slow
def test_one_input_gives_the_named_file(line, start, capsys):
    assert main(line.split()) == 0
    assert Path(line.split()[-1]).read_bytes().startswith(start)
    assert capsys.readouterr().err == ""


def test_no_picture_takes_the_place_of_another(titles, capsys):
    assert main(["assess", "a.toml", "other/A.toml", "a-2.toml", "--plot", "p.png"]) == 0
    assert titles() == {"p-a.png": "a.toml", "p-A-2.png": "other/A.toml", "p-a-2-2.png": "a-2.toml"}
    assert "other/A.toml: plotted in p-A-2.png" in capsys.readouterr().err


def test_each_message_of_one_file_gets_a_picture(titles):
    Path("two.cdm").write_text(Path("a.cdm").read_text() * 2)
    assert main(["conjunction", "two.cdm", "--plot", "p.png"]) == 0
    assert titles() == {"p-two-1.png": "two.cdm#1", "p-two-2.png": "two.cdm#2"}


def test_a_picture_never_replaces_an_input(titles):
    text = Path("a.toml").read_text()
    Path("p-a.png").write_text(text)
    assert main(["assess", "a.toml", "p-a.png", "--plot", "p.png"]) == 2
    assert titles() == {"p-a.png": text, "p-p-a.png": "p-a.png"}


def test_a_failed_picture_loses_no_other_output(titles, capsys):
    Path("p-a.png").mkdir()
    assert (
        main(["assess", "a.toml", "a-2.toml", "--json", "--csv", "r.csv", "--plot", "p.png"]) == 2
    )
    out, err = capsys.readouterr()
    assert ["cluster" in json.loads(line) for line in out.splitlines()] == [True, True]
    assert "a.toml: no plot: p-a.png: is a folder" in err
    assert Path("r.csv").read_text().count(",cluster,") == 2
    assert Path("p-a-2.png").exists()


def test_a_closed_pipe_does_not_cost_the_picture(monkeypatch):
    class Closed(io.StringIO):
        def write(self, text):
            raise BrokenPipeError

    drawn = []
    outcome = Outcome(dict, str, True, plot=lambda: drawn.append("a"))
    monkeypatch.setattr(sys, "stdout", Closed())
    with pytest.raises(BrokenPipeError):
        run_batch(["a"], lambda _: outcome, as_json=True, check=False)
    assert drawn == ["a"]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--plot a-2.toml", "must end in .png"),
        ("--plot nowhere/p.png", "folder does not exist"),
        ("--plot p.png --csv ./p.png", "also another output"),
    ],
)
def test_a_bad_destination_is_refused_before_the_work(flags, cause, capsys):
    assert main(["assess", "a.toml", *flags.split()]) == 2
    out, err = capsys.readouterr()
    assert not out
    assert cause in err


def test_matplotlib_is_loaded_only_to_draw():
    code = (
        "import sys, pcflight.plot, pcflight.cli; pcflight.cli.main(['assess', 'a.toml']); "
        "sys.exit('matplotlib' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)
