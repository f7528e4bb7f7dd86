"""How the rig fails."""

from pcflight import InputError


class RigError(InputError):
    """The target cannot be built, reached or believed. The run stops."""


class ResetError(RigError):
    """The target lost the cycle that it was working on, which can be sent again."""


class LineClosedError(ResetError):
    """The target's process ended, or its port went away."""
