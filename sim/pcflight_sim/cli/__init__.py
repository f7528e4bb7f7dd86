"""The `pcflight-sim` command. Its subcommands import what they need when they run."""

from collections.abc import Sequence
from importlib import import_module

from pcflight import __version__
from pcflight.cli import _Parser
from pcflight.cli.batch import UNUSABLE, run_command

# Modules of this package. Each has HELP, add_arguments(parser) and run(arguments) -> exit status.
_COMMANDS = [
    "run",
    "monte_carlo",
]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return the exit status."""
    return run_command(lambda: _run(argv))


def _run(argv: Sequence[str] | None) -> int:
    parser = _Parser(prog="pcflight-sim", allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"pcflight-sim {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name in _COMMANDS:
        module = import_module(f"{__name__}.{name}")
        command = commands.add_parser(
            name.replace("_", "-"), help=module.HELP, allow_abbrev=False, conflict_handler="resolve"
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    arguments = parser.parse_args(argv)
    if "run" not in arguments:
        parser.print_help()
        return UNUSABLE
    return int(arguments.run(arguments))
