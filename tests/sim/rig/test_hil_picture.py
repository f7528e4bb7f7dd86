import pytest


@pytest.mark.slow
def test_a_replay_is_drawn_and_tabulated(sim, tmp_path):
    recording, picture, table = (tmp_path / f"run.{kind}" for kind in ("jsonl", "png", "csv"))
    assert sim("hil cross --cycles 2 --record", recording)[0] == 0
    status, _, err = sim("hil --replay", recording, "--plot", picture, "--csv", table)
    assert status == 0, err
    assert picture.read_bytes().startswith(b"\x89PNG")
    assert table.read_text().startswith("cycle,")
