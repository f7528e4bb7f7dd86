"""Child processes that cannot outlive this one."""

import os
import signal
import subprocess
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import IO

_Stream = int | IO[bytes]

# The guard's input ends when this process does, however it dies; it then kills its own group.
_GUARD = ("/bin/sh", "-c", "read _; kill -s KILL 0")


@contextmanager
def guarded(
    command: Sequence[str],
    stdin: _Stream,
    stdout: _Stream,
    stderr: _Stream,
    env: Mapping[str, str] | None = None,
) -> Iterator[subprocess.Popen[bytes]]:
    """Run the command in a new process group, all of which is killed on leaving."""
    quiet = subprocess.DEVNULL
    with (
        subprocess.Popen(
            _GUARD, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, process_group=0
        ) as guard,
        subprocess.Popen(
            command, stdin=stdin, stdout=stdout, stderr=stderr, env=env, process_group=guard.pid
        ) as child,
    ):
        try:
            yield child
        finally:
            with suppress(ProcessLookupError):
                os.killpg(guard.pid, signal.SIGKILL)
