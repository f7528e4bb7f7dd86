import pytest

from pcflight import plot


@pytest.mark.slow
def test_a_run_is_drawn_and_tabulated(sim, tmp_path):
    files = ("--plot", tmp_path / "run.png", "--csv", tmp_path / "run.csv")
    status, _, err = sim("run cross --closed-loop --cycles 2", *files)
    assert status == 0, err
    assert (tmp_path / "run.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "run.csv").read_text().startswith("cycle,")


def test_a_failed_picture_loses_neither_the_report_nor_the_table(sim, tmp_path, monkeypatch):
    def fail(*arguments, **settings):
        raise MemoryError

    monkeypatch.setattr(plot, "cycles", fail)
    files = ("--plot", tmp_path / "run.png", "--csv", tmp_path / "run.csv")
    status, out, err = sim("run cross --cycles 1 --no-reference", *files)
    assert (status, err) == (2, "error: cross: no plot: there is not enough memory\n")
    assert out.startswith("cross: ")
    assert [path.name for path in tmp_path.glob("run.*")] == ["run.csv"]
