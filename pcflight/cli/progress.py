"""A progress bar on standard error that leaves the lines of a batch intact."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

_WIDTH = 30


class Progress:
    """Shown only on a terminal, and only while `working`: nothing else prints during that time."""

    def __init__(self, total: int) -> None:
        self.total, self.done = total, 0
        self._start = time.monotonic()

    @contextmanager
    def working(self) -> Iterator[None]:
        shown = self.total > 1 and sys.stderr is not None and sys.stderr.isatty()
        line = self._line() if shown else ""
        if line:
            print(line, end="\r", file=sys.stderr, flush=True)
        try:
            yield
        finally:
            self.done += 1
            if line:
                print(" " * len(line), end="\r", file=sys.stderr, flush=True)

    def _line(self) -> str:
        bar = ("#" * (_WIDTH * self.done // self.total)).ljust(_WIDTH, "-")
        line = f"[{bar}] {self.done:,} of {self.total:,}"
        if self.done < 5:
            return line
        left_s = (time.monotonic() - self._start) * (self.total / self.done - 1)
        return f"{line}, {left_s:.0f} s left"
