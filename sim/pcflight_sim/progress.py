"""Progress on standard error: a bar on a terminal, an occasional line in a log."""

import sys
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

_T = TypeVar("_T")

_BAR_WIDTH = 24
_TERMINAL_PAUSE_S = 0.25
_LOG_PAUSE_S = 5.0


def tracked(items: Iterable[_T], total: int, noun: str, done: int = 0) -> Iterator[_T]:
    """The items, counted from `done` up to `total`. Work that ends quickly shows nothing."""
    stream = sys.stderr
    if stream is None:
        yield from items
        return
    terminal, shown = stream.isatty(), False
    pause = _TERMINAL_PAUSE_S if terminal else _LOG_PAUSE_S
    start = last = time.monotonic()
    try:
        for new, item in enumerate(items, 1):
            yield item
            if (now := time.monotonic()) - last >= pause:
                count, last, shown = min(done + new, total), now, True
                left_s = (now - start) / new * (total - count)
                line = f"{count:,} of {total:,} {noun}, {_duration(left_s)} left"
                bar = ("#" * (_BAR_WIDTH * count // total)).ljust(_BAR_WIDTH, ".")
                stream.write(f"\r[{bar}] {line}\x1b[K" if terminal else f"{line}\n")
                stream.flush()
    finally:
        if terminal and shown:
            stream.write("\r\x1b[K")
            stream.flush()


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"
