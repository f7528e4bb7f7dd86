"""Find or build a target's firmware, from a checkout or from the sources in the wheel."""

import hashlib
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from pcflight import _core
from pcflight.cli.batch import note
from pcflight_sim.rig.errors import RigError
from pcflight_sim.rig.process import guarded
from pcflight_sim.rig.targets import Target

_IMAGE = "firmware.elf"
_BUILD_TIMEOUT_S = 900
_PACKAGE = Path(__file__).parents[1]
_BUNDLE = _PACKAGE / "bundled"
if not _BUNDLE.is_dir():  # an editable install keeps it beside the extension
    _BUNDLE = Path(_core.__file__).parents[1] / _PACKAGE.name / _BUNDLE.name


def source_root() -> Path:
    """The folder that holds `csrc` and `sim/firmware`."""
    for root in (_PACKAGE.parents[1], _BUNDLE):
        if (root / "sim/firmware/CMakeLists.txt").is_file():
            return root
    raise RigError("the firmware's sources are missing; install pcflight again")


@contextmanager
def firmware_command(target: Target) -> Iterator[list[str]]:
    """The command that runs the target's firmware, which is built first if need be."""
    if os.name != "posix":
        raise RigError("needs Linux or macOS; here, reach a board with --port")
    if target.name == "host" and os.access(_BUNDLE / _IMAGE, os.X_OK):
        yield [str(_BUNDLE / _IMAGE)]
        return
    _require_tools(target)
    root = source_root()
    with _cache() as cache:
        image = cache / f"{target.name}-{_fingerprint(target, root)}.elf"
        if not image.is_file():
            note(f"note: building the firmware for {target.name}")
            _build(target, root, image)
        yield [*target.emulator, str(image)]


def _require_tools(target: Target) -> None:
    tools = {target.compiler: target.compiler_packages, "cmake": "cmake"}
    if not shutil.which("ninja"):
        tools["make"] = "make"
    if target.emulator:
        tools[target.emulator[0]] = target.emulator_package
    if missing := [tool for tool in tools if not shutil.which(tool)]:
        raise RigError(
            f"needs {', '.join(missing)}; on Debian or Ubuntu: "
            f"sudo apt-get install {' '.join(tools[tool] for tool in missing)}"
        )


@contextmanager
def _cache() -> Iterator[Path]:
    """The user's cache, or else a folder for this run alone."""
    folder = None
    with suppress(OSError, RuntimeError):
        home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        wanted = home.absolute() / "pcflight" / "firmware"
        wanted.mkdir(parents=True, exist_ok=True)
        folder = wanted if os.access(wanted, os.W_OK) else None
    if folder:
        yield folder
    else:
        with tempfile.TemporaryDirectory() as scratch:
            yield Path(scratch)


def _fingerprint(target: Target, root: Path) -> str:
    compiler = Path(shutil.which(target.compiler) or "").resolve()
    digest = hashlib.sha256(f"{compiler} {compiler.stat().st_mtime_ns}".encode())
    for folder in ("csrc", "sim/firmware"):
        for path in sorted((root / folder).rglob("*")):
            if path.suffix in (".c", ".h", ".S", ".ld", ".cmake", ".txt") and path.is_file():
                digest.update(f"\0{path.relative_to(root)}\0".encode() + path.read_bytes())
    return digest.hexdigest()[:16]


def _build(target: Target, root: Path, image: Path) -> None:
    """Build aside and rename, so that runs side by side never see half an image."""
    options = ["-G", "Ninja" if shutil.which("ninja") else "Unix Makefiles"]
    options += [f"-DPCFLIGHT_BOARD={target.board}", "-DCMAKE_BUILD_TYPE=Release"]
    if target.emulator:
        options.append(f"-DCMAKE_TOOLCHAIN_FILE={root}/csrc/toolchains/{target.name}.cmake")
    with tempfile.TemporaryDirectory(dir=image.parent, ignore_cleanup_errors=True) as folder:
        _cmake(["-S", str(root / "sim/firmware"), "-B", folder, *options], target, image.parent)
        _cmake(["--build", folder, "--parallel", str(os.cpu_count() or 1)], target, image.parent)
        (Path(folder) / _IMAGE).replace(image)


def _cmake(arguments: Sequence[str], target: Target, cache: Path) -> None:
    with tempfile.TemporaryFile() as log:
        command = [shutil.which("cmake") or "cmake", *arguments]
        with (
            guarded(command, subprocess.DEVNULL, log, log, _clean_environment()) as process,
            suppress(subprocess.TimeoutExpired),
        ):
            if process.wait(_BUILD_TIMEOUT_S) == 0:
                return
        log.seek(0)
        output = log.read().decode(errors="replace")
    kept = cache / f"{target.name}.log"
    kept.write_text(output, encoding="utf-8")
    errors = (line.strip() for line in output.splitlines() if "error" in line.lower())
    raise RigError(
        f"its firmware did not build: {next(errors, 'CMake stopped')} (see {kept}); "
        f"it needs the packages {target.compiler_packages}"
    )


def _clean_environment() -> dict[str, str]:
    """Flags meant for this computer would spoil a cross build, and the cache."""
    spoilers = ("CC", "CFLAGS", "ASM", "ASMFLAGS", "LDFLAGS")
    return {name: value for name, value in os.environ.items() if name not in spoilers}
