"""The byte stream to a target: a process's standard streams, or a serial port."""

import os
import socket
import subprocess
import tempfile
import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from typing import Protocol

import serial

from pcflight_sim.rig.errors import LineClosedError, RigError
from pcflight_sim.rig.packets import MAX_FRAME_BYTES
from pcflight_sim.rig.process import guarded

_POLL_S = 0.01
_CHUNK_BYTES = 4096
_BITS_PER_BYTE = 10


class Line(Protocol):
    """Like a UART, it may lose bytes. Reading and writing may raise `LineClosedError`."""

    transfer_s: float  # of the longest request and reply together

    def write(self, data: bytes) -> None: ...

    def read(self) -> bytes:
        """What has arrived; nothing after a few milliseconds of silence."""

    def reopen(self) -> None: ...

    def close(self) -> None: ...


class ProcessLine:
    """A program that this line starts and stops. To reopen it is to cycle its power."""

    transfer_s = 0.0

    def __init__(self, command: Sequence[str]) -> None:
        self._command = command
        self._held = ExitStack()
        self.reopen()

    def reopen(self) -> None:
        self.close()
        with ExitStack() as held:
            self._socket, far = socket.socketpair()
            held.enter_context(self._socket).settimeout(_POLL_S)
            self._log = held.enter_context(tempfile.TemporaryFile())
            with far:
                process = guarded(self._command, far.fileno(), far.fileno(), self._log)
                self.process = held.enter_context(process)
            self._held = held.pop_all()

    def close(self) -> None:
        self._held.close()

    def write(self, data: bytes) -> None:
        try:
            with suppress(TimeoutError):
                self._socket.sendall(data)
        except OSError:
            raise self._ended() from None

    def read(self) -> bytes:
        try:
            data = self._socket.recv(_CHUNK_BYTES)
        except TimeoutError:
            return b""
        except OSError:
            data = b""
        if not data:
            raise self._ended()
        return data

    def _ended(self) -> LineClosedError:
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(0.2)
        self._log.seek(0)
        said = self._log.read(_CHUNK_BYTES).decode(errors="replace").splitlines()
        causes = [line for line in said if line and "warning:" not in line][:1]
        ending = f"its process ended with status {self.process.returncode}"
        return LineClosedError(": ".join([ending, *causes]))


class SerialLine:
    """A device or a pyserial URL, 8N1 without flow control."""

    def __init__(self, port: str, baud: int, timeout_s: float) -> None:
        self.transfer_s = 2 * MAX_FRAME_BYTES * _BITS_PER_BYTE / baud
        self._name, self._baud, self._timeout_s = port, baud, timeout_s
        self._open()

    def _open(self) -> None:
        # pyserial has no write timeout for RFC 2217, whose socket has its own.
        is_remote = self._name.lower().startswith("rfc2217:")
        try:
            self._port = serial.serial_for_url(
                self._name,
                self._baud,
                timeout=_POLL_S,
                write_timeout=None if is_remote else self._timeout_s + self.transfer_s,
                exclusive=True,
            )
        except Exception as error:  # its URL handlers raise all kinds for a malformed URL
            raise RigError(f"cannot be opened: {_cause(error)}") from None

    def reopen(self) -> None:
        """Wait for the port to come back, as a USB one does after a reset."""
        self.close()
        deadline = time.monotonic() + self._timeout_s
        while True:
            try:
                return self._open()
            except RigError as error:
                if time.monotonic() > deadline:
                    raise RigError(f"went away and {error}") from None
            time.sleep(0.1)

    def close(self) -> None:
        with suppress(Exception):  # or closing would wait for a stuck port to drain
            self._port.reset_output_buffer()
        with suppress(OSError):
            self._port.close()

    def write(self, data: bytes) -> None:
        try:
            with suppress(serial.SerialTimeoutException):
                self._port.write(data)
        except OSError as error:
            raise LineClosedError(f"its port failed: {_cause(error)}") from None

    def read(self) -> bytes:
        try:
            return self._port.read(max(1, self._port.in_waiting))
        except OSError as error:
            raise LineClosedError(f"its port failed: {_cause(error)}") from None


def _cause(error: Exception) -> str:
    if "exclusively lock" in str(error):
        return "another program is using it"
    if "Could not configure" in str(error):
        return "it is not a serial port"
    if isinstance(error, OSError) and error.errno:
        return os.strerror(error.errno)
    return str(error)
