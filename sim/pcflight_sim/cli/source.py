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
    text = "fly true orbits with a navigation filter and station-keeping; assess around each burn"
    parser.add_argument("--closed-loop", action="store_true", help=text)
    text = "a closed loop in which this module misfires towards another in cycle 2, and stops"
    parser.add_argument("--lose-control", metavar="MODULE", help=text)


def read_source(arguments: Namespace, cluster: Cluster) -> Source:
    modules = len(cluster.scenario.names)
    closed = arguments.closed_loop or arguments.lose_control is not None
    # A closed loop assesses twice a cycle, and keeps a cross-covariance with every pair result.
    most = MAX_PAIR_RESULTS // (modules * (modules - 1) // 2 * (4 if closed else 1))
    if arguments.cycles > most:
        raise InputError(f"--cycles: is {arguments.cycles}; {modules} modules allow {most:,}")
    if closed:
        return _closed_loop(arguments, cluster)
    return open_loop(cluster.scenario, arguments.cycles, arguments.seed)


def _closed_loop(arguments: Namespace, cluster: Cluster) -> Source:
    from pcflight_sim.closed_loop.loop import FAULT_CYCLE, ClosedLoop
    from pcflight_sim.closed_loop.source import as_source

    if arguments.lose_control is not None and arguments.cycles < FAULT_CYCLE:
        raise InputError(f"--lose-control: strikes in cycle {FAULT_CYCLE}; give more --cycles")
    loop = ClosedLoop(cluster.scenario, arguments.seed, lost=arguments.lose_control)
    return as_source(loop, arguments.cycles)
