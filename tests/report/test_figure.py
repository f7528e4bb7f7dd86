import sys

import matplotlib
import pytest

from pcflight import InputError
from pcflight.report.figure import check_plot, drawing, literal, save


def line(label="a"):
    with drawing(3, 2) as figure:
        axes = figure.subplots()
        axes.plot([1, 2], [1e-3, 1e-9], label=literal(label))
        axes.legend()
    return figure


@pytest.mark.parametrize(
    ("name", "start"), [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml"), ("a.pdf", b"%PDF")]
)
@pytest.mark.slow
def test_the_suffix_picks_the_format_and_the_bytes_repeat(tmp_path, name, start):
    save(line(), tmp_path / name)
    first = (tmp_path / name).read_bytes()
    save(line(), tmp_path / name)
    assert first.startswith(start)
    assert (tmp_path / name).read_bytes() == first


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", [r"$\nonsense{$", r"\$\x$ $", "_spare", "衛星\x1b"])
@pytest.mark.slow
def test_names_stay_text_whatever_the_users_settings(tmp_path, name):
    with matplotlib.rc_context({"text.usetex": True}):
        figure = line(name)
        save(figure, tmp_path / "a.png")
    assert len(figure.axes[0].get_legend().get_texts()) == 1


@pytest.mark.parametrize(
    ("name", "cause"), [("a.jpg", "must end in"), ("nowhere/a.png", "folder does not exist")]
)
def test_a_bad_destination_is_refused_before_the_work(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        check_plot(tmp_path / name)


def test_without_matplotlib_the_error_names_the_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(InputError, match=r"pcflight\[plot\]"):
        check_plot(tmp_path / "a.png")
