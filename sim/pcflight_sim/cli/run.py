"""`pcflight-sim run`: assess a cluster over control cycles, and check the core against its twin."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import cache

from pcflight.cli.batch import CHECK_FAILED, COMPUTED, UNUSABLE, note
from pcflight.cli.outputs import add_plot, check_outputs, read_plot
from pcflight.report.output import write_whole
from pcflight.report.records import Record, json_line
from pcflight_sim.cli.cluster import Cluster, add_cluster, read_cluster
from pcflight_sim.cli.options import add_outputs, reporting_errors
from pcflight_sim.cli.source import add_source, read_source
from pcflight_sim.cycles import Assessor, Source, run_cycles

HELP = "Assess a cluster over control cycles, and compare the C core with its numpy twin."


def add_arguments(parser: ArgumentParser) -> None:
    add_run_arguments(parser)
    text = "skip the comparison, which takes most of the time"
    parser.add_argument("--no-reference", action="store_true", help=text)


def run(arguments: Namespace) -> int:
    from pcflight_sim.host import HostAssessor

    assessor = HostAssessor(compare=not arguments.no_reference)
    return run_with(arguments, lambda: nullcontext(assessor))


def add_run_arguments(parser: ArgumentParser, cycles: int = 8) -> None:
    """The arguments that `run_with` reads."""
    add_source(parser, cycles)
    add_outputs(parser)
    add_plot(parser)
    text = "exit with 1 unless every cycle is clear and no value differs"
    parser.add_argument("--check", action="store_true", help=text)
    add_cluster(parser)


def read_cycles(arguments: Namespace) -> tuple[Cluster, Source]:
    cluster = read_cluster(arguments)
    return cluster, read_source(arguments, cluster)


def run_with(
    arguments: Namespace,
    start: Callable[[], AbstractContextManager[Assessor]],
    read: Callable[[Namespace], tuple[Cluster, Source]] = read_cycles,
) -> int:
    """Run the cycles and report them. The assessor is started once the input has been read."""
    from pcflight_sim.report.run import run_csv, run_figure, run_record, run_table

    with reporting_errors(arguments):
        check_outputs(arguments, [arguments.configuration])
        pictures = read_plot(arguments, [arguments.configuration])
        cluster, source = read(arguments)
        with start() as assessor:
            result = run_cycles(source, assessor)
            closing, extra = assessor.sentences(result.comparison), assessor.record()

    @cache
    def record() -> Record:
        given = cluster.record() | {"seed": arguments.seed}
        return given | run_record(result) | source.record(result) | extra

    if arguments.csv is not None:
        write_whole(arguments.csv, run_csv(record()))
    if arguments.json:
        report = json_line(record())
    else:
        opening = [cluster.describe(), *source.sentences(result)]
        report = run_table(result, cluster.title, source.noun, opening, closing)
    try:
        print(report, flush=True)
    finally:  # `| head` must not cost the picture
        title = cluster.title
        drawn = pictures is None or pictures.write(title, lambda: run_figure(result, title))
    if result.comparison.first:
        note(f"warning: the first value that differs: {result.comparison.first}")
    if not drawn:
        return UNUSABLE
    clear = all(assessment.cluster.verdict == "clear" for assessment in result.assessments)
    passed = clear and not result.comparison.values_differing
    return CHECK_FAILED if arguments.check and not passed else COMPUTED
