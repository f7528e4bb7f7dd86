import csv
import json

import pytest

from pcflight_sim.cli import main
from pcflight_sim.studies import STUDIES


def test_without_a_name_the_studies_are_listed(capsys):
    assert main(["study"]) == 0
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()[1:]] == list(STUDIES)


def test_the_table_states_the_source_and_the_inputs(capsys):
    assert main(["study", "plane-angle"]) == 0
    text = capsys.readouterr().out
    assert all(part in text for part in ("Fig. 6", "Inputs:", "L = 500 m", "3.93e-01"))


@pytest.mark.slow
def test_json_and_csv_hold_the_same_rows_and_the_plot_is_written(tmp_path, capsys):
    table, plot = tmp_path / "rows.csv", tmp_path / "figure.svg"
    assert main(["study", "plane-angle", "--json", "--csv", str(table), "--plot", str(plot)]) == 0
    record = json.loads(capsys.readouterr().out)
    assert (record["study"], record["format_version"]) == ("plane-angle", 1)
    written = csv.DictReader(table.read_text().splitlines())
    assert [float(row["pc"]) for row in written] == [row["pc"] for row in record["rows"]]
    assert b"<svg" in plot.read_bytes()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["Horizons"], "did you mean horizon?"),
        (["xyz"], "give one of horizon"),
        ([], "NAME: is missing"),
        (["forces", "--csv", "rows.csv", "--plot", "figure.jpg"], "must end in"),
        (["forces", "--csv", "both.svg", "--plot", "./both.svg"], "also another output"),
        (["forces", "--csv", "nowhere/rows.csv"], "folder does not exist"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(arguments, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["study", "--json", *arguments]) == 2
    out, err = capsys.readouterr()
    assert cause in err
    assert cause in json.loads(out)["error"]
    assert not list(tmp_path.iterdir())
