"""Prediction settings as flags. They go through the same checks as the keys of a scenario file."""

from argparse import ArgumentParser, Namespace
from typing import Any

from pcflight.errors import InputError
from pcflight.limits import MAX_EFFORT
from pcflight.scenario import Atmosphere

# Scenario key: flag, placeholder, help.
_FLAGS = {
    "horizon_s": ("--horizon", "SECONDS", "how far to look ahead (default: one orbit)"),
    "horizon_orbits": ("--orbits", "N", "the same, in orbits"),
    "step_s": ("--step", "SECONDS", "grid of the published metrics (default: 1/360 orbit)"),
    "threshold": ("--threshold", "P", "acceptable probability per module (default: 1e-6)"),
    "method": ("--method", "NAME", "refined (default) or published"),
    "effort": (
        "--effort",
        "N",
        f"work allowed for each probability, 1 to {MAX_EFFORT} (default: 2)",
    ),
    "motion": (
        "--motion",
        "NAME",
        "auto (default), cw for the linear model alone, or orbits to integrate always",
    ),
    "state_forces": (
        "--forces",
        "LIST",
        "none, or any of j2,drag,radiation with commas (default for OPMs: j2)",
    ),
}
_FORCE_ERRORS = {
    "drag_sigma_fraction": ("--drag-sigma", "FRACTION", "of the drag area to mass, such as 0.1"),
    "radiation_sigma_fraction": ("--radiation-sigma", "FRACTION", "of the radiation area to mass"),
    "acceleration_noise_m2_s3": ("--noise", "M2_S3", "process noise on each axis, such as 1e-11"),
}
_ATMOSPHERE = ("density_kg_m3", "altitude_m", "scale_height_m", "relative_sigma")


def add_settings(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("settings", "These override those of a scenario file.")
    for key, (flag, placeholder, text) in _FLAGS.items():
        group.add_argument(flag, dest=key, metavar=placeholder, help=text)
    group.add_argument(
        "--atmosphere",
        nargs=4,
        metavar=("DENSITY", "ALTITUDE", "SCALE", "SIGMA"),
        help="for drag: kg/m^3 at an altitude in m, scale height in m, relative sigma",
    )


def add_force_errors(parser: ArgumentParser) -> None:
    text = "Each is every module's own. An OPM has none of them; a scenario file's are overridden."
    group = parser.add_argument_group("errors of the forces", text)
    for key, (flag, placeholder, text) in _FORCE_ERRORS.items():
        group.add_argument(flag, dest=key, metavar=placeholder, help=text)


def add_radii(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--radius",
        action="append",
        default=[],
        metavar="[NAME=]METRES",
        help="for OPMs: the radius of every module, or of the named one; may be repeated",
    )


def cluster_flags() -> dict[str, str]:
    """By key, the flags of the settings and the errors that mean nothing to a conjunction."""
    flags = {key: flag for key, (flag, _, _) in (_FLAGS | _FORCE_ERRORS).items()}
    del flags["threshold"]
    return flags | {"atmosphere": "--atmosphere"}


def read_settings(arguments: Namespace) -> dict[str, Any]:
    """The flags that were given, as arguments of `Scenario`."""
    from pcflight.formats.scenario.keys import ATMOSPHERE, PREDICTION

    settings = {}
    for key, (flag, _, _) in _FLAGS.items():
        value = getattr(arguments, key)
        if value is not None:
            if key == "state_forces":
                value = [] if value.lower() == "none" else value.split(",")
            settings[key] = PREDICTION.keys[key].kind.read(value, flag)
    if "horizon_s" in settings and "horizon_orbits" in settings:
        raise InputError("--horizon: give either this or --orbits")
    if arguments.atmosphere:
        given = dict(zip(_ATMOSPHERE, arguments.atmosphere, strict=True))
        settings["atmosphere"] = Atmosphere(**ATMOSPHERE.read(given, "--atmosphere"))
    return settings


def read_force_errors(arguments: Namespace) -> dict[str, float]:
    """The flags that were given, as arguments of `Scenario`."""
    from pcflight.formats.scenario.keys import MODULE

    return {
        key: MODULE.keys[key].kind.read(value, flag)
        for key, (flag, _, _) in _FORCE_ERRORS.items()
        if (value := getattr(arguments, key)) is not None
    }


def read_radii(arguments: Namespace) -> dict[str | None, float]:
    """Each --radius by its module's name; the one for all modules is under None."""
    from pcflight.formats.scenario.keys import RADIUS

    radii: dict[str | None, float] = {}
    for text in arguments.radius:
        name, _, value = text.rpartition("=")
        if (name.strip() or None) in radii:
            raise InputError(f"--radius: is given twice for {name or 'all modules'}")
        radii[name.strip() or None] = RADIUS.read(value, "--radius")
    return radii
