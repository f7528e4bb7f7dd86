from dataclasses import replace
from pathlib import Path

import pytest

from pcflight_sim.rig import build
from pcflight_sim.rig.errors import RigError
from pcflight_sim.rig.targets import TARGETS

OWN = replace(TARGETS["host"], name="own")


@pytest.fixture
def sources(tmp_path, monkeypatch):
    """A stand-in for the firmware, whose "image" is a copy of its one source file."""
    folder = tmp_path / "with space/sim/firmware"
    folder.mkdir(parents=True)
    (folder / "main.c").write_text("first")
    (folder / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.18)\nproject(own NONE)\n"
        "configure_file(main.c firmware.elf COPYONLY)\n"
    )
    monkeypatch.setattr(build, "source_root", lambda: folder.parents[1])
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return folder


def built():
    with build.firmware_command(OWN) as (image,):
        return Path(image).read_text()


@pytest.mark.slow
def test_it_builds_again_only_when_a_source_changes(sources, capsys):
    assert [built(), built()] == ["first", "first"]
    assert capsys.readouterr().err.count("building") == 1
    (sources / "main.c").write_text("second")
    assert built() == "second"


def test_it_builds_without_a_cache_to_write_to(sources, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(sources / "main.c"))
    assert built() == "first"


def test_a_failed_build_leaves_only_its_log(sources, tmp_path):
    (sources / "main.c").unlink()
    with pytest.raises(RigError, match=r"did not build: CMake Error.*own\.log"):
        built()
    assert [path.name for path in (tmp_path / "cache/pcflight/firmware").iterdir()] == ["own.log"]


@pytest.mark.parametrize(
    ("target", "packages"),
    [
        ("cortex-m7", "gcc-arm-none-eabi cmake make qemu-system-arm"),
        ("leon3", "gcc-sparc64-linux-gnu cmake make qemu-system-sparc"),
        ("cortex-a53", "gcc-aarch64-linux-gnu libc6-dev-arm64-cross cmake make qemu-user"),
    ],
)
def test_missing_tools_get_the_line_that_installs_them(hil, monkeypatch, target, packages):
    monkeypatch.setenv("PATH", "")
    done = hil("cross", "--target", target)
    assert done.status == 2
    assert done.err.endswith(f"apt-get install {packages}\n")
