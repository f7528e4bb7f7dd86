"""Output files, written whole or not at all."""

import os
import shutil
from collections.abc import Iterable
from pathlib import Path

from pcflight.errors import InputError


def check_destination(path: str | Path, inputs: Iterable[str | Path] = ()) -> None:
    """Refuse, before any work is done, a path that cannot be written or that is an input."""
    target = Path(path)
    try:
        if target.is_dir():
            raise InputError(f"{path}: is a folder; name a file")
        if not target.parent.is_dir():
            raise InputError(f"{path}: cannot be written: its folder does not exist")
        if target.is_file() and any(Path(p).is_file() and target.samefile(p) for p in inputs):
            raise InputError(f"{path}: is also an input; name another file")
        in_place = target.exists() and not target.is_file()  # a pipe or a device
        if not in_place and not os.access(Path(os.path.realpath(target)).parent, os.W_OK):
            raise InputError(f"{path}: cannot be written: its folder is not writable")
    except OSError as error:
        raise _unwritable(path, error) from None


def write_whole(path: str | Path, content: str | bytes | Iterable[bytes]) -> None:
    """Write a file, text as UTF-8. On any failure an older file of that name stays as it was."""
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    chunks = [data] if isinstance(data, bytes) else data
    target = Path(path)
    try:
        if target.exists() and not target.is_file():
            with target.open("wb") as file:  # a pipe or a device, which must not be replaced
                file.writelines(chunks)
        else:
            _replace(Path(os.path.realpath(target)), chunks)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _unwritable(path, error) from None


def _replace(target: Path, chunks: Iterable[bytes]) -> None:
    draft = target.with_name(f".pcflight-{os.urandom(8).hex()}.part")
    try:
        with draft.open("xb") as file:
            file.writelines(chunks)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _unwritable(path: str | Path, error: OSError) -> InputError:
    return InputError(f"{path}: cannot be written: {error.strerror or error}")
