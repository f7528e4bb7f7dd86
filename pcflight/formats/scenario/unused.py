"""Inputs of a force that is not among the forces. Left out in silence, they could hide a risk."""

from collections.abc import Collection, Iterator

from pcflight.scenario import MODULE_OPTIONS, Scenario

# The force without which a module's key has no bearing on `pc`.
_FORCE_OF = {
    "drag_sigma_fraction": "drag",
    "radiation_area_to_mass_m2_kg": "radiation",
    "radiation_sigma_fraction": "radiation",
}


def unused_warnings(scenario: Scenario, also_given: Collection[str] = ()) -> Iterator[str]:
    """`also_given` are keys that a file has for only some modules, and the scenario lacks."""
    air, drag = scenario.atmosphere, scenario.drag_area_to_mass_m2_kg
    if "drag" not in scenario.state_forces:
        if air is not None and "drag" not in (scenario.covariance_forces or ()):
            yield "the atmosphere is not used, since 'drag' is not among the forces"
        elif drag is not None and drag.min() < drag.max():
            yield "the modules' drag differs, but 'drag' is not among the forces on the state"
    options = {key: getattr(scenario, key) for key in MODULE_OPTIONS}
    given = {key for key, values in options.items() if values is not None and values.any()}
    forces = {*scenario.state_forces, *(scenario.covariance_forces or ())}
    for key, force in _FORCE_OF.items():
        if force not in forces and (key in given or key in also_given):
            yield f"{key} has no effect on pc, since {force!r} is not among the state_forces"
