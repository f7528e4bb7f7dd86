"""The flags that say where a run's cycles come from."""

from argparse import ArgumentParser, Namespace

from pcflight import InputError
from pcflight_sim.cli.cluster import Cluster
from pcflight_sim.cli.options import add_seed, whole
from pcflight_sim.cycles import Source, open_loop

MAX_CYCLES = 100_000
MAX_PAIR_RESULTS = 2_000_000  # a run keeps them all for its report


def add_source(parser: ArgumentParser, cycles: int) -> None:
    text = f"how many control cycles (default: {cycles})"
    parser.add_argument(
        "--cycles", type=whole(1, MAX_CYCLES), default=cycles, metavar="N", help=text
    )
    add_seed(parser)


def read_source(arguments: Namespace, cluster: Cluster) -> Source:
    modules = len(cluster.scenario.names)
    most = MAX_PAIR_RESULTS // (modules * (modules - 1) // 2)
    if arguments.cycles > most:
        raise InputError(f"--cycles: is {arguments.cycles}; {modules} modules allow {most:,}")
    return open_loop(cluster.scenario, arguments.cycles, arguments.seed)
