"""The `pcflight` command.

It uses argparse, and its commands import what they need when they run: importing typer and rich
would take longer than assessing a cluster.
"""

import argparse
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from pcflight import __version__
from pcflight.cli.batch import UNUSABLE, note, run_command

# Modules of this package. Each has HELP, add_arguments(parser) and run(arguments) -> exit status.
_COMMANDS = ("assess", "init", "schema")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        note(f"error: {message}; see '{self.prog} --help'")
        self.exit(UNUSABLE)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return the exit status."""
    return run_command(lambda: _run(argv))


def _run(argv: Sequence[str] | None) -> int:
    # No abbreviations: a flag added later would break the scripts that used one.
    parser = _Parser(
        prog="pcflight",
        description="Collision probability for satellites that fly close together.",
        epilog="Exit status: 0 computed; 1 not clear, with --check; 2 unusable input.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"pcflight {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name in _COMMANDS:
        module = import_module(f"{__name__}.{name}")
        command = commands.add_parser(
            name, help=module.HELP, description=module.HELP, allow_abbrev=False
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    arguments = parser.parse_args(argv)
    if "run" not in arguments:
        parser.print_help()
        return UNUSABLE
    return int(arguments.run(arguments))
