"""The planner's settings as flags. They override the keys of a scenario's `[avoidance]`."""

from argparse import ArgumentParser, Namespace
from typing import Any

from pcflight import limits
from pcflight.avoidance_settings import RANGES
from pcflight.errors import InputError

# Key of `Avoidance`: flag, placeholder, help.
_FLAGS = {
    "target": ("--target", "P", "acceptable probability (default: the threshold, or 1e-6)"),
    "earliest_s": (
        "--earliest",
        "SECONDS",
        "the window for the burn opens (default: 60); for CDMs alone, negative, from closest "
        "approach",
    ),
    "latest_s": ("--latest", "SECONDS", "the window closes (default: at the horizon)"),
    "hold_s": (
        "--hold",
        "SECONDS",
        "a cluster must stay clear this long past the horizon (default: one orbit)",
    ),
    "max_delta_v_m_s": ("--max-delta-v", "M_S", "of all new burns together (default: 5)"),
    "min_delta_v_m_s": ("--min-delta-v", "M_S", "the thruster's least impulse (default: 0)"),
    "execution_sigma_fraction": (
        "--execution-sigma",
        "FRACTION",
        "a burn's error on each axis, as a share of its size (default: 0.02; for CDMs alone, 0)",
    ),
    "execution_sigma_m_s": ("--execution-sigma-fixed", "M_S", "a fixed error besides (default: 0)"),
}


def add_avoidance(parser: ArgumentParser) -> None:
    add = parser.add_argument_group(
        "the burn", "These override a scenario's [avoidance]."
    ).add_argument
    for key, (flag, placeholder, text) in _FLAGS.items():
        add(flag, dest=key, metavar=placeholder, help=text)
    add("--lead-orbits", metavar="N", help="for CDMs: burn N orbits before closest approach")
    add(
        "--search-orbits",
        nargs=2,
        metavar=("FROM", "TO"),
        help="for CDMs: search between these leads (default: 3 0.25)",
    )
    add("--in-track-only", action="store_true", help="burn only forwards or backwards")
    add(
        "--may-burn",
        action="append",
        default=[],
        metavar="NAME",
        help="a module that may burn; may be repeated (default: all)",
    )


def read_avoidance(arguments: Namespace) -> dict[str, Any]:
    """The flags that were given, as arguments of `avoid`."""
    from pcflight.formats.fields import Number, Text

    settings: dict[str, Any] = {
        key: Number(*RANGES[key]).read(value, flag)
        for key, (flag, _, _) in _FLAGS.items()
        if (value := getattr(arguments, key)) is not None
    }
    for low, high in (("earliest_s", "latest_s"), ("min_delta_v_m_s", "max_delta_v_m_s")):
        if low in settings and high in settings and settings[low] > settings[high]:
            raise InputError(
                f"{_FLAGS[low][0]}: is {settings[low]:g}, beyond {_FLAGS[high][0]} of "
                f"{settings[high]:g}"
            )
    if arguments.in_track_only:
        settings["in_track_only"] = True
    if arguments.may_burn:
        settings["modules"] = [Text().read(name, "--may-burn") for name in arguments.may_burn]
    return settings | _read_lead(arguments)


def _read_lead(arguments: Namespace) -> dict[str, Any]:
    from pcflight.formats.fields import Number

    leads = {"--lead-orbits": arguments.lead_orbits, "--search-orbits": arguments.search_orbits}
    window = {"--earliest": arguments.earliest_s, "--latest": arguments.latest_s}
    flags = [flag for flag, value in (leads | window).items() if value is not None]
    if not flags or flags[0] not in leads:
        return {}
    if len(flags) > 1:
        raise InputError(f"{flags[0]}: give either this or {flags[1]}")
    texts = arguments.search_orbits or [arguments.lead_orbits] * 2
    orbits = tuple(Number(0, limits.MAX_WINDOW_ORBITS).read(text, flags[0]) for text in texts)
    if 0 in orbits:
        raise InputError(f"{flags[0]}: is 0; a burn at closest approach changes nothing")
    return {"lead_orbits": orbits}
