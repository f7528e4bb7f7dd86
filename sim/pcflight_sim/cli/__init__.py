"""The `pcflight-sim` command. Its subcommands import what they need when they run."""

from collections.abc import Sequence

from pcflight.cli import run_program

_COMMANDS = [
    "run",
    "monte_carlo",
    "hil",
    "study",
    "validate",
    "size",
    "sweep",
]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return the exit status."""
    description = "Try pcflight on the ground: control cycles, Monte Carlo and design questions."
    return run_program("pcflight-sim", description, __name__, _COMMANDS, argv)
