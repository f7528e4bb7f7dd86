"""`pcflight-sim study`: one experiment of the papers, as a table and a figure."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from pcflight import InputError
from pcflight.cli.batch import COMPUTED
from pcflight.cli.outputs import check_outputs
from pcflight.report.records import FORMAT_VERSION, json_line
from pcflight_sim.cli.options import add_outputs

HELP = "Compute an experiment of the papers, as a table and a figure."


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="leave out to list the studies")
    add_outputs(parser)
    parser.add_argument("--plot", metavar="FILE", help="also draw the figure: .png, .svg or .pdf")


def run(arguments: Namespace) -> int:
    head = {"study": arguments.name, "format_version": FORMAT_VERSION}
    try:
        print(_list(arguments) if arguments.name is None else _compute(arguments, head))
    except InputError as error:
        if arguments.json:
            print(json_line(head | {"error": str(error)}))
        raise
    return COMPUTED


def _list(arguments: Namespace) -> str:
    from pcflight.report.display import columns
    from pcflight_sim.studies import STUDIES

    if arguments.json or arguments.csv is not None or arguments.plot is not None:
        raise InputError(f"NAME: is missing; give one of {', '.join(STUDIES)}")
    rows = [("Study", "Shows"), *((name, shows) for name, (_, shows) in STUDIES.items())]
    return "\n".join(columns(rows, "<<"))


def _compute(arguments: Namespace, head: dict[str, object]) -> str:
    from pcflight.report.figure import check_plot, save
    from pcflight.report.output import write_whole
    from pcflight.report.spreadsheet import csv_text
    from pcflight_sim.studies import run_study

    check_outputs(arguments, [])
    if arguments.plot is not None:
        check_plot(arguments.plot)
        if (
            arguments.csv is not None
            and Path(arguments.plot).resolve() == Path(arguments.csv).resolve()
        ):
            raise InputError("--plot: is also the --csv file; name another")
    study = run_study(arguments.name)
    if arguments.csv is not None:
        rows = [row | head for row in study.rows]
        write_whole(arguments.csv, csv_text(list(rows[0]), rows))
    if arguments.plot is not None:
        save(study.figure(), arguments.plot)
    about = {key: getattr(study, key) for key in ("title", "source", "inputs", "rows")}
    return json_line(head | about) if arguments.json else study.text()
