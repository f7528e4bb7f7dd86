"""The CONFIGURATION argument and its flags: which cluster a subcommand works on."""

from argparse import ArgumentParser, Namespace
from collections.abc import Collection
from dataclasses import asdict, dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from pcflight import InputError, Scenario
from pcflight.cli.batch import note
from pcflight.cli.settings import add_force_errors, add_settings, read_force_errors, read_settings
from pcflight.epoch import as_epoch
from pcflight.limits import MAX_MODULES
from pcflight.report.records import Record
from pcflight_sim.cli.options import number, whole
from pcflight_sim.configurations import DEFAULT_SPACINGS_M, NAMES, Configuration

_SPACINGS = ", ".join(f"{spacing:g}" for spacing in DEFAULT_SPACINGS_M.values())
# Field of `Configuration`: flag, placeholder, type, help.
OPTIONS: dict[str, tuple[str, str, Any, str]] = {
    "modules": ("--modules", "N", whole(2, MAX_MODULES), "how many"),
    "spacing_m": (
        "--spacing",
        "METRES",
        number(0, 1e6, "m"),
        f"least distance between modules (defaults: {_SPACINGS})",
    ),
    "altitude_m": ("--altitude", "METRES", number(1e5, 1e9, "m, not km"), "of the orbit"),
    "radius_m": ("--radius", "METRES", number(0, 1e4, "m"), "of each module"),
    "position_sigma_m": (
        "--position-sigma",
        "METRES",
        number(1e-6, 1e5, "m"),
        "each module's navigation error, per axis",
    ),
    "velocity_sigma_m_s": ("--velocity-sigma", "M/S", number(0, 100, "m/s"), "the same, in speed"),
    "inclination_deg": ("--inclination", "DEGREES", number(0, 180, "degrees"), "with --forces"),
    "drag_area_to_mass_m2_kg": (
        "--area-to-mass",
        "M2/KG",
        number(0, 100, "m2/kg"),
        "with drag: drag coefficient x area / mass",
    ),
    "radiation_area_to_mass_m2_kg": (
        "--radiation-area-to-mass",
        "M2/KG",
        number(0, 100, "m2/kg"),
        "with radiation: reflectivity coefficient x area / mass",
    ),
}


@dataclass(frozen=True)
class Cluster:
    """A nominal scenario, and the configuration that made it unless it came from a file."""

    title: str
    scenario: Scenario
    configuration: Configuration | None

    def describe(self) -> str:
        if self.configuration is None:
            return f"{len(self.scenario.names)} modules, as in the file."
        return self.configuration.describe()

    def record(self) -> Record:
        if self.configuration is None:
            return {"file": self.title}
        return {"configuration": asdict(self.configuration)}


def add_cluster(
    parser: ArgumentParser, *, files: bool = True, without: Collection[str] = ()
) -> None:
    """Add CONFIGURATION, its options but those named, and the prediction settings."""
    choices = ", ".join(NAMES) + (", or a scenario file" if files else "")
    parser.add_argument("configuration", metavar="CONFIGURATION", help=choices)
    group = parser.add_argument_group("options of the named configurations")
    for key, (flag, placeholder, kind, text) in OPTIONS.items():
        if key not in without:
            default = f" (default: {getattr(Configuration, key):g})" if key != "spacing_m" else ""
            group.add_argument(flag, dest=key, type=kind, metavar=placeholder, help=text + default)
    text = "with radiation: time 0 in UTC, like 2027-03-03T12:00:00"
    group.add_argument("--epoch", metavar="DATE", help=text)
    add_settings(parser)
    add_force_errors(parser)


def read_prediction(arguments: Namespace, supplied: Collection[str] = ()) -> dict[str, Any]:
    """The settings, the errors of the forces and the epoch, as arguments of `Scenario`.

    `supplied` are the forces that will act if the flags name none.
    """
    settings: dict[str, Any] = {**read_settings(arguments), **read_force_errors(arguments)}
    if arguments.epoch is not None:
        settings["epoch"] = as_epoch("--epoch", arguments.epoch).isoformat()
    if arguments.configuration in NAMES:
        forces = settings.get("state_forces") or supplied
        if "radiation" in forces and arguments.epoch is None:
            raise InputError("--epoch: is needed for radiation; give a date like 2027-03-03")
        for force in ("drag", "radiation"):
            if settings.get(f"{force}_sigma_fraction") and force not in forces:
                raise InputError(f"--{force}-sigma: needs {force} among --forces")
    return settings


def read_configuration(arguments: Namespace) -> Configuration:
    """The named configuration with its options. A file will not do."""
    name = arguments.configuration
    if name not in NAMES:
        raise _unknown(name, "is not a configuration")
    return Configuration.named(name, **_given(arguments))


def read_cluster(arguments: Namespace, supplied: Collection[str] = ()) -> Cluster:
    """The named configuration or the scenario file, with the settings of the flags."""
    name, settings = arguments.configuration, read_prediction(arguments, supplied)
    if name in NAMES:
        configuration = read_configuration(arguments)
        return Cluster(name, configuration.scenario(**settings), configuration)
    if name != "-" and not Path(name).suffix and not Path(name).exists():
        raise _unknown(name, "is neither a configuration nor a file")
    if flags := [OPTIONS[key][0] for key in _given(arguments)] + ["--epoch"] * (
        "epoch" in settings
    ):
        raise InputError(
            f"{flags[0]}: goes with a named configuration; a scenario file has its own"
        )
    from pcflight.formats.scenario.reader import read_scenario

    loaded = read_scenario(name, settings)
    for warning in loaded.warnings:
        note(f"note: {name}: {warning}")
    return Cluster(name, loaded.scenario, None)


def _given(arguments: Namespace) -> dict[str, Any]:
    values = {key: getattr(arguments, key, None) for key in OPTIONS}
    return {key: value for key, value in values.items() if value is not None}


def _unknown(name: str, fault: str) -> InputError:
    close = get_close_matches(name.lower(), NAMES, 1, 0.5)
    mend = f"did you mean {close[0]}?" if close else f"give one of {', '.join(NAMES)}"
    return InputError(f"{name}: {fault}; {mend}")
