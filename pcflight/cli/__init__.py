"""The `pcflight` command.

It uses argparse, and its commands import what they need when they run: importing typer and rich
would take longer than assessing a cluster.
"""

import argparse
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NoReturn

from pcflight import __version__
from pcflight.cli.batch import UNUSABLE, note, run_command

_COMMANDS = ("assess", "conjunction", "avoid", "init", "schema")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        note(f"error: {message}; see '{self.prog} --help'")
        self.exit(UNUSABLE)

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> tuple[Any, list[str]]:
        """Take files after a flag too, and let a command refuse the rest with its own help."""
        arguments, rest = super().parse_known_args(args, namespace)
        if "files" in arguments and not any(word.startswith("-") and word != "-" for word in rest):
            arguments.files += rest
        elif rest:
            self.error(f"unrecognized arguments: {' '.join(rest)}")
        return arguments, []


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return the exit status."""
    description = "Collision probability for satellites that fly close together."
    return run_program("pcflight", description, __name__, _COMMANDS, argv)


def run_program(
    prog: str, description: str, package: str, names: Sequence[str], argv: Sequence[str] | None
) -> int:
    """Run a program whose commands are the named modules of a package.

    Each module has HELP, add_arguments(parser) and run(arguments), which gives the exit status.
    """
    return run_command(lambda: _run(_parser(prog, description, package, names), argv))


def _parser(prog: str, description: str, package: str, names: Sequence[str]) -> _Parser:
    # No abbreviations: a flag added later would break the scripts that used one.
    parser = _Parser(
        prog=prog,
        description=description,
        epilog="Exit status: 0 computed; 1 not clear, with --check; 2 unusable input.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"{prog} {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name in names:
        module = import_module(f"{package}.{name}")
        command = commands.add_parser(
            name.replace("_", "-"), help=module.HELP, description=module.HELP, allow_abbrev=False
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def _run(parser: _Parser, argv: Sequence[str] | None) -> int:
    arguments = parser.parse_args(argv)
    if "run" not in arguments:
        parser.print_help()
        return UNUSABLE
    return int(arguments.run(arguments))
