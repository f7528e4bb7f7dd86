import os

import pytest

from pcflight import InputError
from pcflight.report.output import check_destination, write_whole


def test_a_failed_write_leaves_the_older_file_and_nothing_else(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    write_whole(tmp_path / "a.csv", "old")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(InputError, match=r"a\.csv: cannot be written: No space"):
        write_whole(tmp_path / "a.csv", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_link_and_the_permissions_survive(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch(0o600)
    link.symlink_to(real)
    write_whole(link, "é")
    assert link.is_symlink()
    assert (real.read_bytes(), real.stat().st_mode & 0o777) == (b"\xc3\xa9", 0o600)


@pytest.mark.parametrize(
    ("name", "cause"), [(".", "is a folder"), ("no/a", "does not exist"), ("in", "also an input")]
)
def test_a_bad_destination_is_refused_before_the_work(tmp_path, name, cause):
    (tmp_path / "in").touch()
    with pytest.raises(InputError, match=cause):
        check_destination(tmp_path / name, [tmp_path / "missing", tmp_path / "in"])


def test_a_read_only_folder_is_refused_before_the_work(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)  # root may write anywhere
    with pytest.raises(InputError, match=r"a\.csv: cannot be written: its folder is not writable"):
        check_destination(tmp_path / "a.csv")
    check_destination(os.devnull)
