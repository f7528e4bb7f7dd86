"""The files and folders named to `pcflight conjunction`, as one message after another."""

import os
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from pcflight.cli.batch import note
from pcflight.cli.progress import Progress
from pcflight.errors import InputError
from pcflight.formats.cdm.reader import Message, split_messages
from pcflight.formats.text import STANDARD_INPUT, file_kind, read_text

# In a folder these are always read, so that a garbled message is an error and is not passed over.
_SUFFIXES = (".cdm", ".kvn", ".xml", ".txt")


class Messages:
    """Iterating gives labels, and `current` the message of the last one. One file is held."""

    def __init__(self, names: Sequence[str], read: Callable[[str], str] = read_text) -> None:
        self._read_text = read
        self._faults: dict[str, InputError] = {}
        self.has_folder = any(map(is_folder, names))
        self.files = [file for name in names for file in self._expand(name)]
        self.progress = Progress(len(self.files), "messages")
        self._current: Message | InputError = Message("")

    def __iter__(self) -> Iterator[str]:
        for file in self.files:
            messages = self._read(file)
            self.progress.total += len(messages) - 1
            for number, self._current in enumerate(messages, 1):
                yield f"{file}#{number}" if len(messages) > 1 else file

    def current(self) -> Message:
        if isinstance(self._current, InputError):
            raise self._current
        return self._current

    def _read(self, file: str) -> Sequence[Message | InputError]:
        if file in self._faults:
            return [self._faults[file]]
        try:
            return split_messages(self._read_text(file))
        except InputError as error:
            return [error]

    def _expand(self, name: str) -> list[str]:
        if not is_folder(name):
            return [name]
        files, others = [], []

        def unreadable(error: OSError) -> None:
            self._faults[error.filename] = InputError(f"cannot be read: {error.strerror}")
            files.append(error.filename)

        for folder, folders, entries in os.walk(name, onerror=unreadable):
            folders[:] = [entry for entry in folders if not entry.startswith(".")]
            others += [str(path) for entry in folders if (path := Path(folder, entry)).is_symlink()]
            for path in (Path(folder, entry) for entry in entries if not entry.startswith(".")):
                (files if _is_message(path) else others).append(str(path))
        if others:
            more = f" and {len(others) - 1:,} more" if len(others) > 1 else ""
            note(f"note: {name}: passed over {min(others)}{more}: not CDM files")
        if not files:
            self._faults[name] = InputError("is a folder with no CDM in it")
        return sorted(files) or [name]


def is_folder(name: str) -> bool:
    return name != STANDARD_INPUT and os.path.isdir(name)  # noqa: PTH112 (never raises)


def _is_message(path: Path) -> bool:
    if path.suffix.lower() in _SUFFIXES:
        return not os.path.exists(path) or path.is_file()  # noqa: PTH110 (a pipe would hang)
    return file_kind(path) == "CDM"
