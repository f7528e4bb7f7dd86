"""`pcflight-sim run`: assess a cluster over control cycles, and check the core against its twin."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import cache

from pcflight.cli.batch import note
from pcflight.report.records import Record
from pcflight_sim.cli.cluster import Cluster, add_cluster, read_cluster
from pcflight_sim.cli.outputs import Outputs, add_outputs, reporting_errors
from pcflight_sim.cli.source import add_source, is_closed_loop, read_source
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


def add_run_arguments(parser: ArgumentParser) -> None:
    """The arguments that `run_with` reads."""
    add_source(parser)
    add_outputs(parser, plot="the risk by cycle")
    text = "exit with 1 unless every cycle is clear and no value differs"
    parser.add_argument("--check", action="store_true", help=text)
    add_cluster(parser)


def read_cycles(arguments: Namespace) -> tuple[Cluster, Source]:
    cluster = read_cluster(arguments, ("j2", "drag") if is_closed_loop(arguments) else ())
    return cluster, read_source(arguments, cluster)


def run_with(
    arguments: Namespace,
    start: Callable[[], AbstractContextManager[Assessor]],
    read: Callable[[Namespace], tuple[Cluster, Source]] = read_cycles,
) -> int:
    """Run the cycles and report them. The assessor is started once the input has been read."""
    from pcflight_sim.report.run import run_csv, run_figure, run_record, run_table

    with reporting_errors(arguments, file=arguments.configuration):
        outputs = Outputs(arguments, [arguments.configuration])
        cluster, source = read(arguments)
        with start() as assessor:
            result = run_cycles(source, assessor)
            closing, extra = assessor.sentences(result.comparison), assessor.record()

    @cache
    def record() -> Record:
        given = cluster.record() | {"seed": arguments.seed}
        return given | run_record(result) | source.record(result) | extra

    def text() -> str:
        opening = [cluster.describe(), *source.sentences(result)]
        return run_table(result, cluster.title, source.noun, opening, closing)

    clear = all(assessment.cluster.verdict == "clear" for assessment in result.assessments)
    status = outputs.deliver(
        cluster.title,
        record,
        text,
        lambda: run_csv(record()),
        lambda: run_figure(result, cluster.title),
        passed=clear and not result.comparison.values_differing,
    )
    if result.comparison.first:
        note(f"warning: the first value that differs: {result.comparison.first}")
    return status
