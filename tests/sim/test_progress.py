import itertools
import sys
import time

from pcflight_sim.progress import tracked


def test_quick_work_shows_nothing(capsys):
    assert list(tracked("abc", 3, "cases")) == ["a", "b", "c"]
    assert capsys.readouterr() == ("", "")


def test_a_log_gets_lines_and_a_terminal_a_bar_that_is_wiped(capsys, monkeypatch):
    monkeypatch.setattr(time, "monotonic", itertools.count(0, 10).__next__)
    list(tracked("ab", 4, "cases", done=2))
    assert capsys.readouterr().err == "3 of 4 cases, 10 s left\n4 of 4 cases, 0 s left\n"
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    list(tracked("ab", 2, "cases"))
    shown = capsys.readouterr().err
    assert shown.startswith("\r[############............] 1 of 2")
    assert shown.endswith("\r\x1b[K")
