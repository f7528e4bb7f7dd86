"""Scenario files, in TOML or JSON."""

import os
import re
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from pcflight.errors import InputError, quoted
from pcflight.formats.covariance import check_covariance
from pcflight.formats.document import parse_document
from pcflight.formats.fields import Number, fold, named, nearest
from pcflight.formats.scenario.keys import FORMAT_VERSION, MOST_TABLES, SCENARIO
from pcflight.formats.scenario.plausibility import inertial_state_warnings, plausibility_warnings
from pcflight.formats.scenario.unused import unused_warnings
from pcflight.formats.text import Source, ccsds_kind, naming, read_text
from pcflight.joint_covariance import check_joint_covariance
from pcflight.scenario import Array, Atmosphere, Avoidance, Maneuver, Scenario

Settings = Mapping[str, Any]

_SIGMAS = ("position_sigma_m", "velocity_sigma_m_s")
_ZERO_UNLESS_GIVEN = ("drag_sigma_fraction", "radiation_sigma_fraction", "acceleration_noise_m2_s3")
# An override of the first key also drops the file's value of the second, which could contradict it.
_DISPLACES = {
    "horizon_s": "horizon_orbits",
    "horizon_orbits": "horizon_s",
    "state_forces": "covariance_forces",
    "method": "verdict_only",
}
_SLOW_TO_PARSE = 2**17  # characters of TOML, which take a tenth of a second
_MODULE_HEADER = re.compile(r"\[\[[ \t]*+modules\b", re.IGNORECASE)
_TABLE_HEADER = re.compile(r"\n[ \t]*+(?=\[\[?[ \t]*+[A-Za-z_]++[ \t]*+\])")


class Loaded(NamedTuple):
    """A scenario, and what its author should be told about it."""

    scenario: Scenario
    warnings: Sequence[str]


def load_scenario(path: Source) -> Scenario:
    """Read a TOML or JSON scenario file; "-" is standard input.

    Raises `InputError`, naming the file, the field and the cause. A likely unit error gives a
    `UserWarning`.
    """
    loaded = read_scenario(path)
    for text in loaded.warnings:
        warnings.warn(f"{os.fspath(path)}: {text}", stacklevel=2)
    return loaded.scenario


def read_scenario(path: Source, settings: Settings | None = None) -> Loaded:
    """As `load_scenario`, with the warnings as texts."""
    with naming(path):
        return parse_scenario(read_text(path), settings)


def parse_scenario(text: str, settings: Settings | None = None) -> Loaded:
    """The scenario in a file's text. `settings` are `Scenario` arguments that override it."""
    if kind := ccsds_kind(text):
        hint = {"CDM": "; use 'pcflight conjunction'", "OPM": "; name it *.opm"}.get(kind, "")
        raise InputError(f"is a CCSDS {kind}, not a scenario{hint}")
    _check_settings_early(text, settings or {})
    document = parse_document(text, MOST_TABLES)
    _check_version(document)
    file = SCENARIO.read(document, "")
    scenario = _build(file, settings or {})
    check_joint_covariance(scenario)
    area = "radiation_area_to_mass_m2_kg"
    given = [area] if any(module.get(area) for module in file["modules"]) else []
    return Loaded(scenario, [*plausibility_warnings(scenario), *unused_warnings(scenario, given)])


def make_scenario(names: Sequence[str], states: Array, **arguments: Any) -> Scenario:
    """A `Scenario`. If no module is in orbit, the error gives the likely unit error."""
    try:
        return Scenario(states, names=names, **arguments)
    except InputError as error:
        if error.status != "orbit_not_bound":
            raise
        cause = next(inertial_state_warnings(names, states), str(error))
        raise InputError(cause, error.status) from None


def find_module(name: str, names: Sequence[str], field: str) -> str:
    """The module that a name refers to; letter case counts only where it tells two apart."""
    if name in names:
        return name
    alike = [other for other in names if fold(other) == fold(name)]
    if len(alike) == 1:
        return alike[0]
    near = nearest(name, names)
    hint = f"; did you mean {quoted(near)}?" if near else ""
    raise InputError(f"{field}: no module is named {quoted(name)}{hint}", "bad_module_index")


def _check_settings_early(text: str, settings: Settings) -> None:
    """Refuse too many steps or orbits in a large TOML file from its first two modules alone."""
    if len(text) < _SLOW_TO_PARSE or '"""' in text or "'''" in text:
        return  # a string of several lines could hold what looks like a header
    sections = _TABLE_HEADER.split(text)
    plain = [section for section in sections if not section.startswith("[[")]
    modules = [section for section in sections if _MODULE_HEADER.match(section)]
    if len(modules) < 2:
        return
    try:
        document = parse_document("\n".join(plain + modules[:2]), MOST_TABLES)
        _check_version(document)
        file = SCENARIO.read(document, "")
        file.pop("avoidance", None)  # it may name any module
        _build(file, settings)
    except InputError as error:
        # Any other fault is left to the whole file, where its line number is right.
        if error.status == "out_of_range":
            raise


def _check_version(document: Any) -> None:
    """The first check, as a later version's keys would only be reported as misspelt."""
    for key, value in document.items() if isinstance(document, dict) else ():
        if fold(key) == "format_version" and value is not None:
            version = Number(1, 1e9, whole=True).read(value, "format_version")
            if version > FORMAT_VERSION:
                raise InputError(
                    f"format_version: is {version}, and this pcflight reads up to "
                    f"{FORMAT_VERSION}; upgrade pcflight"
                )


def _build(file: dict[str, Any], settings: Settings) -> Scenario:
    modules = file["modules"]
    names = [module["name"] for module in modules]
    arguments = {"frame": file.get("frame", "ric")} | file.get("orbit", {})
    if arguments == {"frame": "ric"}:
        raise InputError('orbit: is missing; give [orbit] with altitude_m, or frame = "inertial"')
    displaced = [_DISPLACES.get(key) for key in settings]
    arguments |= {k: v for k, v in file.get("prediction", {}).items() if k not in displaced}
    if "atmosphere" in file:
        arguments["atmosphere"] = Atmosphere(**_frozen(file["atmosphere"]))
    arguments |= {key: _optional(modules, key) for key in _ZERO_UNLESS_GIVEN}
    arguments |= settings
    forces = [*arguments.get("state_forces", ()), *arguments.get("covariance_forces", ())]
    return make_scenario(
        names,
        np.array([module["position_m"] + module["velocity_m_s"] for module in modules]),
        covariances=_covariances(file),
        radii_m=[module["radius_m"] for module in modules],
        drag_area_to_mass_m2_kg=_areas(modules, "drag", forces),
        radiation_area_to_mass_m2_kg=_areas(modules, "radiation", forces),
        epoch=file.get("epoch"),
        cross_covariances=_cross_covariances(file.get("cross_covariances", []), names),
        maneuvers=_maneuvers(file.get("maneuvers", []), names),
        avoidance=_avoidance(file["avoidance"], names) if "avoidance" in file else None,
        **arguments,
    )


def _frozen(table: dict[str, Any]) -> dict[str, Any]:
    return {key: tuple(value) if isinstance(value, list) else value for key, value in table.items()}


def _covariances(file: dict[str, Any]) -> Array:
    modules = {named("modules", i, m["name"]): m for i, m in enumerate(file["modules"])}
    if "relative_covariance" not in file:
        return np.array([_own_covariance(module, field) for field, module in modules.items()])
    clashes = [
        f"{key} of {field}"
        for field, module in modules.items()
        for key in ("covariance", *_SIGMAS)
        if key in module
    ] + ["cross_covariances"] * bool(file.get("cross_covariances"))
    if clashes:
        raise InputError(
            f"relative_covariance: stands for all the uncertainty; give either it or {clashes[0]}"
        )
    relative: Array = np.array(file["relative_covariance"])
    check_covariance(relative, "relative_covariance")
    return relative / 2


def _own_covariance(module: dict[str, Any], field: str) -> Array:
    if "covariance" in module:
        if any(key in module for key in _SIGMAS):
            raise InputError(f"{field}: covariance: give either this or the sigmas, not both")
        covariance = np.array(module["covariance"])
        check_covariance(covariance, f"{field}: covariance")
        return covariance
    for key in _SIGMAS:
        if key not in module:
            raise InputError(
                f"{field}: {key}: is missing; give {' and '.join(_SIGMAS)}, or covariance"
            )
    return np.diag(np.square(module[_SIGMAS[0]] + module[_SIGMAS[1]]))


def _areas(modules: list[dict[str, Any]], force: str, forces: list[str]) -> list[float] | None:
    key = f"{force}_area_to_mass_m2_kg"
    for index, module in enumerate(modules):
        if key not in module:
            if force in forces:
                field = named("modules", index, module["name"])
                raise InputError(f"{field}: {key}: is missing, and {force} needs it")
            return None
    return [module[key] for module in modules]


def _optional(modules: list[dict[str, Any]], key: str) -> list[float] | None:
    if not any(key in module for module in modules):
        return None
    return [module.get(key, 0.0) for module in modules]


def _cross_covariances(tables: list[dict[str, Any]], names: list[str]) -> dict[Any, Any]:
    crosses: dict[tuple[str, str], Any] = {}
    for index, table in enumerate(tables):
        field = f"cross_covariances[{index}]: modules"
        first, second = (find_module(name, names, field) for name in table["modules"])
        if (first, second) in crosses or (second, first) in crosses:
            pair = f"{quoted(first)}, {quoted(second)}"
            raise InputError(f"{field}: the pair {pair} is given twice", "bad_module_index")
        crosses[first, second] = table["covariance"]
    return crosses


def _maneuvers(tables: list[dict[str, Any]], names: list[str]) -> list[Maneuver]:
    burns = []
    for index, table in enumerate(tables):
        module = find_module(table["module"], names, f"maneuvers[{index}]: module")
        burns.append(Maneuver(**_frozen(table | {"module": module})))
    return burns


def _avoidance(table: dict[str, Any], names: list[str]) -> Avoidance:
    with naming("avoidance"):
        if "modules" in table:
            table = table | {
                "modules": [find_module(name, names, "modules") for name in table["modules"]]
            }
        return Avoidance(**table)
