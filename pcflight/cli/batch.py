"""What every command shares: one result per input, notes, exit statuses, and no tracebacks."""

import io
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from pcflight.errors import InputError
from pcflight.report.display import printable
from pcflight.report.records import FORMAT_VERSION, Record, json_line

COMPUTED = 0
CHECK_FAILED = 1
UNUSABLE = 2
# As a shell reports the two signals. Neither may pass for "clear".
INTERRUPTED = 130
PIPE_CLOSED = 141


@dataclass(frozen=True)
class Outcome:
    """One input's result. Only the form that is asked for gets built."""

    record: Callable[[], Record]
    text: Callable[[], str]
    clear: bool
    notes: Sequence[str] = ()
    plot: Callable[[], bool] | None = None
    """Writes the picture and any other file, and says whether it could."""


def run_batch(
    files: Iterable[str],
    work: Callable[[str], Outcome],
    *,
    as_json: bool,
    check: bool,
    keep: Callable[[Record], object] | None = None,
    gap: str = "\n",
) -> int:
    """Print what `work` makes of each file, and return the exit status.

    A file that fails does not stop the rest. `keep` gets each JSON record, errors included.
    `gap` goes between two texts.
    """
    status, separator = COMPUTED, ""
    for file in files:
        plot = None
        try:
            outcome = work(file)
            record = {"file": file} | (outcome.record() if as_json or keep else {})
            shown = json_line(record) if as_json else separator + outcome.text()
        except BrokenPipeError:
            raise
        except Exception as error:
            cause = explain(error).removeprefix(f"{file}: ")
            note(f"error: {file}: {cause}")
            record = {"file": file, "format_version": FORMAT_VERSION, "error": cause}
            shown, status = json_line(record) if as_json else "", UNUSABLE
        else:
            plot = outcome.plot
            for text in outcome.notes:
                note(f"note: {file}: {text}")
            if check and not outcome.clear:
                status = max(status, CHECK_FAILED)
        try:
            if shown:
                print(shown, flush=True)
                separator = gap
        finally:  # `| head` must not cost the picture
            if plot and not plot():
                status = UNUSABLE
        if keep:
            keep(record)
    return status


def run_command(command: Callable[[], int]) -> int:
    """Run a whole command, and turn whatever stops it into one line and an exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        status = command()
        print(end="", flush=True)
    except KeyboardInterrupt:
        note("interrupted")
        return INTERRUPTED
    except BrokenPipeError:
        _abandon_output()
        return PIPE_CLOSED
    except Exception as error:
        note(f"error: {explain(error)}")
        try:
            print(end="", flush=True)
        except OSError:
            _abandon_output()
        return UNUSABLE
    return status


@contextmanager
def interruptible() -> Iterator[None]:
    """Let Ctrl-C end the process during a long call into C, which Python would wait out."""
    ours = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not ours or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def note(text: str) -> None:
    """One line on standard error."""
    if sys.stderr is not None:
        print(printable(text), file=sys.stderr, flush=True)


def explain(error: Exception) -> str:
    """An exception in a user's words."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "there is not enough memory"
    if isinstance(error, OSError):
        return f"{error.filename}: {error.strerror}" if error.filename else str(error)
    return f"a fault in pcflight, please report it: {type(error).__name__}: {error}"


def _abandon_output() -> None:
    # Python flushes standard output once more on exit, and would complain again.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
