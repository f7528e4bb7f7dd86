"""The flags of the subcommands that run a campaign."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from pcflight import InputError
from pcflight.report.output import check_destination
from pcflight_sim.cli.options import whole

if TYPE_CHECKING:
    from pcflight_sim.campaign import Campaign


def add_campaign(parser: ArgumentParser) -> None:
    group = parser.add_argument_group(
        "campaign", "None of these changes a result. After an interruption, run the same command."
    )
    where = group.add_mutually_exclusive_group()
    text = "local processes (default: one per core)"
    where.add_argument("--workers", type=whole(1, 1024), metavar="N", help=text)
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    text = "keep finished work in this file, and resume from it (default: in the cache folder)"
    group.add_argument("--checkpoint", metavar="FILE", help=text)


def read_campaign(arguments: Namespace) -> "Campaign":
    from pcflight_sim.campaign import Campaign

    if arguments.scheduler is not None and not arguments.scheduler.strip():
        raise InputError("--scheduler: is empty; give the address that 'dask scheduler' prints")
    if arguments.checkpoint in ("", "-"):
        raise InputError("--checkpoint: takes the name of a file")
    if arguments.checkpoint is not None:
        check_destination(arguments.checkpoint)
        outputs = filter(None, (arguments.csv, arguments.plot))
        if Path(arguments.checkpoint).resolve() in [Path(path).resolve() for path in outputs]:
            raise InputError("--checkpoint: is also an output; name another file")
    return Campaign(arguments.workers, arguments.scheduler, arguments.checkpoint)
