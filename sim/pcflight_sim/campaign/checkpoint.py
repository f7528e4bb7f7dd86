"""Finished results on disk: a header line, then one line per task, appended as it finishes.

A result is filed under a digest of everything that it depends on, so a checkpoint of another
campaign can do no harm. A line that is torn or damaged fails its checksum and is computed again.
"""

import dataclasses
import functools
import hashlib
import json
import os
import zlib
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from pcflight import InputError, __version__
from pcflight.report.records import json_line

FORMAT_VERSION = 1

_FORMAT = "pcflight-checkpoint"
_LONGEST_HEADER = 1000


def digest(value: Any) -> str:
    """A name for a function with its bound arguments, or for plain data, in this release."""
    text = json.dumps([__version__, value], default=_plain, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def _plain(value: Any) -> Any:
    if isinstance(value, functools.partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, datetime):
        return value.isoformat()
    if dataclasses.is_dataclass(value):
        # As lists of items, since the keys of a mapping among the fields may be tuples.
        fields = vars(value).items()
        return {key: list(v.items()) if isinstance(v, Mapping) else v for key, v in fields}
    return f"{value.__module__}.{value.__qualname__}"


class Checkpoint:
    """`results` holds what the file held when it was opened. A missing file is created."""

    def __init__(self, path: Path) -> None:
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: is not a file; name one for the checkpoint")
        self.path = path
        self.results: dict[str, Any] = {}
        self._file = path.open("a+b")
        try:
            self._read()
        except BaseException:
            self._file.close()
            raise

    def add(self, key: str, result: Any) -> None:
        entry = [key, result]
        self._append(json_line({"entry": entry, "crc": _checksum(entry)}))

    def close(self) -> None:
        with self._file:
            os.fsync(self._file.fileno())

    def _append(self, line: str) -> None:
        self._file.write(line.encode() + b"\n")
        self._file.flush()

    def _read(self) -> None:
        self._file.seek(0)
        line = self._file.readline(_LONGEST_HEADER)
        if not line:
            self._append(json_line({"format": _FORMAT, "format_version": FORMAT_VERSION}))
            return
        self._check_header(_parsed(line))
        for line in self._file:
            match _parsed(line):
                case {"entry": [str(key), result] as entry, "crc": crc} if crc == _checksum(entry):
                    self.results[key] = result
        if not line.endswith(b"\n"):
            self._append("")

    def _check_header(self, header: Any) -> None:
        if not isinstance(header, dict) or header.get("format") != _FORMAT:
            raise InputError(
                f"{self.path}: is not a checkpoint, and is left alone; name a new file"
            )
        if header.get("format_version") != FORMAT_VERSION:
            raise InputError(
                f"{self.path}: format_version: is {header.get('format_version')!r}; this release "
                f"reads {FORMAT_VERSION}"
            )


def _parsed(line: bytes) -> Any:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None


def _checksum(entry: Any) -> int:
    return zlib.crc32(json.dumps(entry).encode())
