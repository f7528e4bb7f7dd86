"""`pcflight-sim study`: one experiment of the papers, as a table and a figure."""

from argparse import ArgumentParser, Namespace

from pcflight import InputError
from pcflight.cli.batch import COMPUTED
from pcflight.report.records import FORMAT_VERSION
from pcflight_sim.cli.outputs import Outputs, add_outputs, reporting_errors

HELP = "Compute an experiment of the papers, as a table and a figure."


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="leave out to list the studies")
    add_outputs(parser, plot="the figure")


def run(arguments: Namespace) -> int:
    from pcflight.report.spreadsheet import csv_text
    from pcflight_sim.studies import run_study

    with reporting_errors(arguments, study=arguments.name):
        if arguments.name is None:
            print(_list(arguments))
            return COMPUTED
        outputs = Outputs(arguments)
        study = run_study(arguments.name)
    head = {"study": arguments.name, "format_version": FORMAT_VERSION}
    rows = [row | head for row in study.rows]
    return outputs.deliver(
        arguments.name,
        lambda: head | {key: getattr(study, key) for key in ("title", "source", "inputs", "rows")},
        study.text,
        lambda: csv_text(list(rows[0]), rows),
        study.figure,
    )


def _list(arguments: Namespace) -> str:
    from pcflight.report.display import columns
    from pcflight_sim.studies import STUDIES

    if arguments.json or arguments.csv is not None or arguments.plot is not None:
        raise InputError(f"NAME: is missing; give one of {', '.join(STUDIES)}")
    rows = [("Study", "Shows"), *((name, shows) for name, (_, shows) in STUDIES.items())]
    return "\n".join(columns(rows, "<<"))
