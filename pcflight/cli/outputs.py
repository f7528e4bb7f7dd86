"""The flags that say where a command's results go."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from pcflight.errors import InputError
from pcflight.report.output import check_destination
from pcflight.report.records import Record

if TYPE_CHECKING:
    from pcflight.cli.pictures import Pictures

_INPUT_SUFFIXES = (".toml", ".json", ".opm", ".cdm", ".kvn", ".xml")


def add_outputs(parser: ArgumentParser, noun: str) -> None:
    parser.add_argument("--json", action="store_true", help=f"print one JSON object per {noun}")
    parser.add_argument("--check", action="store_true", help="exit with 1 unless all are clear")
    parser.add_argument("--csv", metavar="FILE", help="also write every result to a CSV file")
    text = f"also draw a picture: .png, .svg or .pdf; with several {noun}s, each name is added"
    parser.add_argument("--plot", metavar="FILE", help=text)


def read_plot(
    arguments: Namespace, inputs: Iterable[str], *, several: bool = False
) -> "Pictures | None":
    """What writes --plot, if that was asked for."""
    if arguments.plot is None:
        return None
    from pcflight.cli.pictures import Pictures

    return Pictures(arguments, inputs, several=several)


def check_outputs(arguments: Namespace, inputs: Iterable[str]) -> None:
    """Refuse, before any work is done, an output that cannot be written or would harm an input."""
    from pcflight.formats.text import file_kind

    path = arguments.csv
    if path is None:
        return
    # `--csv *.toml` would otherwise overwrite the first scenario.
    if path in ("", "-") or path.lower().endswith(_INPUT_SUFFIXES) or file_kind(path):
        raise InputError(f"--csv: takes the name of a file to write, such as risk.csv, not {path}")
    check_destination(path, inputs)


@contextmanager
def keeping(
    arguments: Namespace, columns: Sequence[str], rows: Callable[[Record], Iterable[Record]]
) -> Iterator[Callable[[Record], object] | None]:
    """The `keep` of `run_batch` that writes --csv, if that was asked for."""
    from pcflight.report.spreadsheet import csv_file

    if arguments.csv is None:
        yield None
        return
    with csv_file(arguments.csv, columns) as add:
        yield lambda record: add(rows(record))
