"""`--plot`: each result's picture in a file of its own."""

import os
import re
import unicodedata
from argparse import Namespace
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from pcflight.cli.batch import explain, interruptible, note
from pcflight.errors import InputError
from pcflight.report.figure import check_plot, save
from pcflight.report.output import check_destination

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_BYTES = 120  # of a file's name that come from the input's


class Pictures:
    """Made before the work, so that a --plot that cannot be written is refused at once."""

    def __init__(self, arguments: Namespace, inputs: Iterable[str], *, several: bool) -> None:
        self.several = several
        self._path = Path(arguments.plot)
        self._inputs = [file for file in inputs if self._could_be_hit(file)]
        others = (arguments.csv, getattr(arguments, "record", None))
        self._taken = {_identity(Path(file)) for file in others if file is not None}
        check_plot(arguments.plot, self._inputs)
        if _identity(self._path) in self._taken:
            raise InputError(f"--plot: {arguments.plot} is also another output; name another file")

    def write(self, label: str, draw: Callable[[], "Figure"]) -> bool:
        """Draw and save one picture. A failure is only reported, so that the rest goes on."""
        try:
            path = self._own_path(label) if self.several else self._path
            check_destination(path, self._inputs)
            with interruptible():
                figure = draw()
            save(figure, path)
        except Exception as error:
            note(f"error: {label}: no plot: {explain(error)}")
            return False
        if self.several:
            note(f"note: {label}: plotted in {path}")
        return True

    def _could_be_hit(self, file: str) -> bool:
        return Path(os.path.realpath(file)).suffix.lower() == self._path.suffix.lower()

    def _own_path(self, label: str) -> Path:
        """risk.png and inbox/a.cdm#2 give risk-a-2.png; a name that is taken gets a number."""
        file, message = re.findall(r"(?s)(.*?)(#\d+)?\Z", label)[0]
        stem = re.sub(r"\W+", "-", Path(file).stem).encode()[:_MOST_BYTES].decode(errors="ignore")
        stem = f"{self._path.stem}-{stem.strip('-') or 'input'}{message.replace('#', '-')}"
        path, number = self._path.with_stem(stem), 1
        while _identity(path) in self._taken:
            number += 1
            path = self._path.with_stem(f"{stem}-{number}")
        self._taken.add(_identity(path))
        return path


def _identity(path: Path) -> str:
    """Some file systems tell neither letter case nor the forms of an accent apart."""
    return unicodedata.normalize("NFC", os.path.realpath(path)).casefold()
