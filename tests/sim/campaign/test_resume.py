import math
from dataclasses import replace
from functools import partial

import pytest

from pcflight import InputError
from pcflight_sim.campaign import Campaign, checkpoint
from pcflight_sim.configurations import Configuration

calls, stop_at = [], []


def root(task):
    if task in stop_at:
        raise KeyboardInterrupt
    calls.append(task)
    return math.sqrt(task)


def roots(path=None, count=6):
    """Run the campaign, and give the tasks that it had to compute."""
    calls.clear()
    with Campaign(workers=1, checkpoint=path) as campaign:
        assert campaign.map(root, range(count), "roots") == [math.sqrt(n) for n in range(count)]
    return calls


def test_the_same_campaign_resumes_and_then_leaves_nothing_behind(checkpoints, capsys):
    stop_at.append(4)
    with pytest.raises(KeyboardInterrupt):
        roots()
    stop_at.clear()
    assert roots() == [4, 5]
    assert "4 of 6 roots are done" in capsys.readouterr().err
    assert not list(checkpoints.iterdir())


def test_a_named_checkpoint_is_kept_and_serves_a_longer_campaign(tmp_path):
    roots(tmp_path / "work")
    assert roots(tmp_path / "work", 8) == [6, 7]


def test_a_torn_or_altered_line_is_computed_again(tmp_path):
    path = tmp_path / "work"
    roots(path)
    path.write_bytes(path.read_bytes().replace(b"1.4142", b"1.5142")[:-9])
    assert roots(path) == [2, 5]
    assert roots(path) == []


def test_results_of_another_release_are_not_used(tmp_path, monkeypatch):
    roots(tmp_path / "work")
    monkeypatch.setattr(checkpoint, "__version__", "99")
    assert len(roots(tmp_path / "work")) == 6


def test_every_input_is_part_of_a_results_name():
    scenario = Configuration.named("cross").scenario()
    others = [
        replace(scenario, states=scenario.states * (1 + 1e-15)),
        replace(scenario, cross_covariances={("A", "B"): scenario.covariances[0] / 2}),
        replace(scenario, horizon_s=100),
    ]
    names = [checkpoint.digest(partial(root, each)) for each in [scenario, *others]]
    assert len(set(names)) == 4
    assert checkpoint.digest(partial(root, replace(scenario))) == names[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"my thesis\n", "is not a checkpoint"),
        (b"\xff\x00[" * 9999, "is not a checkpoint"),
        (b'{"format": "pcflight-checkpoint", "format_version": 2}\n', "format_version: is 2"),
    ],
    ids=["text", "binary", "newer"],
)
def test_another_file_is_refused_and_left_alone(tmp_path, content, cause):
    (tmp_path / "work").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        roots(tmp_path / "work")
    assert (tmp_path / "work").read_bytes() == content


def test_a_campaign_runs_without_a_cache_folder(checkpoints, capsys):
    checkpoints.parent.write_text("a file in its place")
    assert len(roots()) == 6
    assert "cannot be resumed" in capsys.readouterr().err
