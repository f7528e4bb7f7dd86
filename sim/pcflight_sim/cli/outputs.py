"""Where a subcommand's one result goes: standard output, --csv and --plot."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from pcflight.cli.batch import CHECK_FAILED, COMPUTED, UNUSABLE
from pcflight.cli.outputs import check_outputs, read_plot
from pcflight.errors import InputError
from pcflight.report.output import write_whole
from pcflight.report.records import FORMAT_VERSION, Record, json_line

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def add_outputs(parser: ArgumentParser, *, csv: bool = True, plot: str | None = None) -> None:
    """`plot` says what the picture shows, if the subcommand has one."""
    parser.set_defaults(csv=None, plot=None)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    if csv:
        parser.add_argument("--csv", metavar="FILE", help="also write the results to a CSV file")
    if plot:
        parser.add_argument("--plot", metavar="FILE", help=f"also draw {plot}: .png, .svg or .pdf")


@contextmanager
def reporting_errors(arguments: Namespace, **subject: str | None) -> Iterator[None]:
    """With --json, input that cannot be used also gives its JSON object, as in `pcflight`."""
    try:
        yield
    except InputError as error:
        if arguments.json:
            cause = str(error).removeprefix(f"{subject.get('file')}: ")
            print(json_line(subject | {"format_version": FORMAT_VERSION, "error": cause}))
        raise


class Outputs:
    """Made before the work, so that a file that cannot be written is refused at once."""

    def __init__(self, arguments: Namespace, inputs: Sequence[str] = ()) -> None:
        check_outputs(arguments, inputs)
        self._arguments, self._pictures = arguments, read_plot(arguments, inputs)

    def deliver(
        self,
        title: str,
        record: Callable[[], Record],
        text: Callable[[], str],
        csv: Callable[[], str],
        figure: Callable[[], "Figure"] | None = None,
        *,
        passed: bool = True,
    ) -> int:
        """Build and write each form that was asked for, and return the exit status.

        One that fails, as printing does under `| head`, does not cost the others.
        """
        arguments, pictures = self._arguments, self._pictures
        try:
            print(json_line(record()) if arguments.json else text(), flush=True)
        finally:
            try:
                if arguments.csv is not None:
                    write_whole(arguments.csv, csv())
            finally:
                drawn = pictures is None or figure is None or pictures.write(title, figure)
        if not drawn:
            return UNUSABLE
        return COMPUTED if passed or not arguments.check else CHECK_FAILED
