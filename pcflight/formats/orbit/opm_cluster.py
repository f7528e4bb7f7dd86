"""A cluster from one CCSDS OPM per module."""

import os
import warnings
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pcflight.errors import InputError, quoted
from pcflight.formats.ccsds.frames import state_rotation, transformed
from pcflight.formats.orbit.opm import Opm, parse_opms
from pcflight.formats.orbit.opm_burns import impulses
from pcflight.formats.orbit.opm_date import epoch_in_utc, to_axes_of_date
from pcflight.formats.orbit.opm_frames import inertial_covariance, inertial_state
from pcflight.formats.scenario.keys import RADIUS
from pcflight.formats.scenario.plausibility import plausibility_warnings
from pcflight.formats.scenario.reader import Loaded, Settings, find_module, make_scenario
from pcflight.formats.scenario.unused import unused_warnings
from pcflight.formats.text import Source, naming, read_text
from pcflight.limits import MAX_MANEUVERS, MAX_MODULES
from pcflight.scenario import Array, Maneuver, Scenario

# A radius for each OBJECT_NAME; the one under None serves the rest.
Radii = Mapping[str | None, float]

_FROM_MESSAGES = ("states", "covariances", "names", "frame", "epoch")
_EPOCH_TOLERANCE_S = 1e-9  # in which a satellite moves 8 µm
_MAX_USUAL_SIGMA_M = 100  # a smaller sigma is plausible however close the next module is


def load_opms(
    paths: Iterable[Source], radii_m: float | Mapping[str, float], **settings: Any
) -> Scenario:
    """Read one OPM with covariance per module, KVN or XML, all at one epoch and in one frame.

    `radii_m` is one radius for all, or one for each OBJECT_NAME. `settings` are further arguments
    of `Scenario`; `state_forces` defaults to J2, since these are real orbits. With radiation, the
    states are turned to the equator and equinox of their date. Raises `InputError`.
    Likely unit errors, and how manoeuvres were taken, come as `UserWarning`s.
    """
    for key in _FROM_MESSAGES:
        if key in settings:
            raise InputError(f"{key}: comes from the messages; leave it out")
    messages = []
    for path in [paths] if isinstance(paths, str | os.PathLike) else paths:
        with naming(path):
            messages += parse_opms(read_text(path), os.fspath(path))
    radii: dict[str | None, float] = {}
    radii.update(radii_m.items() if isinstance(radii_m, Mapping) else [(None, radii_m)])
    loaded = opm_cluster(messages, radii, settings)
    for text in loaded.warnings:
        warnings.warn(text, stacklevel=2)
    return loaded.scenario


def opm_cluster(messages: Sequence[Opm], radii: Radii, settings: Settings) -> Loaded:
    """The scenario of these messages. `settings` are arguments of `Scenario`."""
    check_count(len(messages))
    states, covariances = [], []
    for message in messages:
        with naming(message.file):
            states.append(inertial_state(message))
            covariances.append(inertial_covariance(message, states[-1]))
            _check_common(message, messages[0])
    names = _names(messages)
    arguments = {"state_forces": ("j2",), **settings}
    arguments.setdefault("drag_area_to_mass_m2_kg", _drag(messages, arguments))
    turn = np.eye(3)
    if _has_force("radiation", arguments):
        with naming(messages[0].file):
            arguments["epoch"], turn = epoch_in_utc(messages[0]), to_axes_of_date(messages[0])
        states = [state_rotation(turn) @ state for state in states]
        covariances = [transformed(each, state_rotation(turn)) for each in covariances]
        if "radiation_area_to_mass_m2_kg" not in arguments:
            arguments["radiation_area_to_mass_m2_kg"] = list(map(_radiation, messages))
    scenario = make_scenario(
        names,
        np.array(states),
        covariances=covariances,
        radii_m=_radii(radii, names),
        frame="inertial",
        **arguments,
    )
    scenario, notes = _with_burns(scenario, messages, turn)
    notes += _covariance_warnings(messages, scenario)
    return Loaded(scenario, [*notes, *plausibility_warnings(scenario), *unused_warnings(scenario)])


def check_count(count: int) -> None:
    if not 2 <= count <= MAX_MODULES:
        raise InputError(
            f"a cluster takes one OPM per module, from 2 to the limit of {MAX_MODULES:,}, all "
            f"named in one call; this has {count:,}"
        )


def _check_common(message: Opm, first: Opm) -> None:
    for key, own, other in (
        ("TIME_SYSTEM", message.time_system, first.time_system),
        ("REF_FRAME", message.frame, first.frame),
        ("REF_FRAME_EPOCH", message.frame_epoch, first.frame_epoch),
    ):
        if own != other:
            raise InputError(f"{key}: is {own}, but {other} in {first.file}; give all the same")
    if abs(gap_s := message.epoch.seconds_since(first.epoch)) > _EPOCH_TOLERANCE_S:
        raise InputError(
            f"EPOCH: {message.epoch} is {gap_s:+.6g} s from that of {first.file}; "
            "give all modules at a common epoch"
        )


def _names(messages: Sequence[Opm]) -> list[str]:
    counts = Counter(message.name for message in messages)
    files: dict[str, str] = {}
    for message in messages:
        name = message.name if counts[message.name] == 1 else f"{message.name} {message.object_id}"
        if name in files:
            raise InputError(
                f"{message.file}: OBJECT_NAME: {quoted(message.name)} is also in {files[name]}; "
                "give one OPM per module"
            )
        files[name] = message.file
    return list(files)


def _radii(radii: Radii, names: Sequence[str]) -> list[float]:
    own: dict[str, float] = {}
    for written, value in radii.items():
        if written is not None:
            name = find_module(str(written), names, "radius")
            if name in own:
                raise InputError(f"radius of {quoted(name)}: is given twice; keep one")
            own[name] = value
    found = []
    for name in names:
        field, radius = f"radius of {quoted(name)}", own.get(name, radii.get(None))
        if radius is None:
            raise InputError(
                f"{field}: is missing, since an OPM gives none; give --radius METRES for all "
                "modules, or --radius NAME=METRES for each"
            )
        found.append(RADIUS.read(str(radius), field))
    return found


def _has_force(force: str, arguments: Settings) -> bool:
    forces = (arguments["state_forces"], arguments.get("covariance_forces"))
    return any(isinstance(listed, Collection) and force in listed for listed in forces)


def _radiation(message: Opm) -> float:
    with naming(message.file):
        if isinstance(message.radiation_area_to_mass_m2_kg, InputError):
            raise message.radiation_area_to_mass_m2_kg
        return message.radiation_area_to_mass_m2_kg


def _drag(messages: Sequence[Opm], arguments: Settings) -> list[float | None] | None:
    needed = "drag_area_to_mass_m2_kg" not in arguments and _has_force("drag", arguments)
    for message in messages:
        if message.drag_area_to_mass_m2_kg is None:
            if needed:
                raise InputError(f"{message.file}: drag needs MASS, DRAG_AREA and DRAG_COEFF")
            return None
    return [message.drag_area_to_mass_m2_kg for message in messages]


def _with_burns(
    scenario: Scenario, messages: Sequence[Opm], turn: Array
) -> tuple[Scenario, list[str]]:
    maneuvers: list[Maneuver] = list(scenario.maneuvers)
    notes = []
    for index, message in enumerate(messages):
        with naming(message.file):
            burns, texts = impulses(message, scenario, index, turn)
        maneuvers += burns
        if len(maneuvers) > MAX_MANEUVERS:
            raise InputError(
                f"{message.file}: its manoeuvres bring the cluster's to {len(maneuvers)} within "
                f"the horizon, past the limit of {MAX_MANEUVERS}; shorten the horizon",
                "out_of_range",
            )
        notes += [f"{message.file}: {text}" for text in texts]
    return replace(scenario, maneuvers=tuple(maneuvers)), notes


def _covariance_warnings(messages: Sequence[Opm], scenario: Scenario) -> Iterator[str]:
    """Two faults that can hide a risk: a placeholder of zeros, and m² read as km² (dilution)."""
    variances = scenario.covariances.diagonal(axis1=1, axis2=2)
    sigmas_m = np.sqrt(variances[:, :3].max(axis=1))
    positions = scenario.states[:, :3]
    for message, sigma_m, position in zip(messages, sigmas_m, positions, strict=True):
        if not message.covariance.any():
            yield f"{message.file}: the covariance is all zeros, so the state is taken as exact"
        nearest_m = np.partition(np.linalg.norm(positions - position, axis=1), 1)[1]
        if sigma_m > max(nearest_m, _MAX_USUAL_SIGMA_M):
            yield (
                f"{message.file}: the position sigma is {sigma_m:.0f} m, with the next module "
                f"{nearest_m:.0f} m away; is the covariance in m**2 in place of km**2?"
            )
