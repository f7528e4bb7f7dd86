"""The flight core's kernels for real orbits. `pcflight.kernels` is their public home."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pcflight._arguments import as_number, as_numbers
from pcflight._core import ffi, lib
from pcflight._structs import check, force_bits, pack_atmosphere, pack_estimate, unpack_estimate
from pcflight.epoch import as_epoch, modified_julian_date
from pcflight.errors import InputError
from pcflight.forces import FORCES, require_inputs
from pcflight.scenario import Array, Atmosphere, Force


def orbit_propagate(
    state: ArrayLike,
    covariance: ArrayLike,
    time_s: float,
    *,
    state_forces: Sequence[Force] = (),
    covariance_forces: Sequence[Force] | None = None,
    atmosphere: Atmosphere | None = None,
    drag_area_to_mass_m2_kg: float | None = None,
    epoch: str | datetime | None = None,
    radiation_area_to_mass_m2_kg: float | None = None,
    acceleration_noise_m2_s3: float | None = None,
) -> tuple[Array, Array]:
    """An inertial state and its 6×6 covariance `time_s` later, under point mass and the forces.

    The covariance grows with the atmosphere's `relative_sigma`. Each call takes that error as
    new, so one long call is right where a chain of short ones is too small. It also grows with
    the process noise. `epoch` is the state's own, in UTC.
    """
    areas = drag_area_to_mass_m2_kg, radiation_area_to_mass_m2_kg
    model = _model(state_forces, covariance_forces, atmosphere, epoch, *areas)
    if acceleration_noise_m2_s3 is not None:
        model.acceleration_noise_m2_s3 = as_number(
            "acceleration_noise_m2_s3", acceleration_noise_m2_s3
        )
    estimate = pack_estimate(state, covariance)
    _propagate("orbit_propagate", estimate, model, time_s, ffi.NULL)
    return unpack_estimate(estimate)


def orbit_transition(
    state: ArrayLike,
    time_s: float,
    *,
    state_forces: Sequence[Force] = (),
    covariance_forces: Sequence[Force] | None = None,
    atmosphere: Atmosphere | None = None,
    drag_area_to_mass_m2_kg: float | None = None,
    epoch: str | datetime | None = None,
    radiation_area_to_mass_m2_kg: float | None = None,
) -> Array:
    """The 6×6 derivative of the inertial state `time_s` later by the state now."""
    areas = drag_area_to_mass_m2_kg, radiation_area_to_mass_m2_kg
    model = _model(state_forces, covariance_forces, atmosphere, epoch, *areas)
    transition = np.zeros((6, 6))
    estimate = pack_estimate(state, transition)
    _propagate(
        "orbit_transition", estimate, model, time_s, ffi.from_buffer("double[][6]", transition)
    )
    return transition


def inertial_to_ric(
    reference_state: ArrayLike, state: ArrayLike, covariance: ArrayLike
) -> tuple[Array, Array]:
    """An inertial state and its covariance in the turning RIC frame of an exact inertial state."""
    return _change_frame("inertial_to_ric", reference_state, state, covariance)


def ric_to_inertial(
    reference_state: ArrayLike, state: ArrayLike, covariance: ArrayLike
) -> tuple[Array, Array]:
    """The inverse of `inertial_to_ric`."""
    return _change_frame("ric_to_inertial", reference_state, state, covariance)


def _change_frame(
    kernel: str, reference_state: ArrayLike, state: ArrayLike, covariance: ArrayLike
) -> tuple[Array, Array]:
    reference = as_numbers("reference_state", reference_state)
    if reference.shape != (6,):
        raise InputError(f"reference_state: has shape {reference.shape}; give (6,)")
    estimate = pack_estimate(state, covariance)
    check(kernel, getattr(lib, f"pcf_{kernel}")(reference.tolist(), estimate, estimate))
    return unpack_estimate(estimate)


def _propagate(kernel: str, estimate: Any, model: Any, time_s: float, transition: Any) -> None:
    workspace = ffi.new("double[]", lib.PCF_PROPAGATE_WORKSPACE_DOUBLES)
    time_s = as_number("time_s", time_s)
    arguments = (estimate, model, time_s, estimate, transition, workspace, len(workspace))
    check(kernel, lib.pcf_orbit_propagate(*arguments))


def _model(
    state_forces: Sequence[Force],
    covariance_forces: Sequence[Force] | None,
    atmosphere: Atmosphere | None,
    epoch: str | datetime | None,
    drag_m2_kg: float | None,
    radiation_m2_kg: float | None,
) -> Any:
    model = ffi.new("pcf_orbit_model *")
    model.state_forces = model.covariance_forces = force_bits("state_forces", state_forces)
    if covariance_forces is not None:
        model.covariance_forces = force_bits("covariance_forces", covariance_forces)
    bits = model.state_forces | model.covariance_forces
    forces = [force for force in FORCES if bits & force_bits("forces", [force])]
    require_inputs(
        forces,
        atmosphere=atmosphere,
        epoch=epoch,
        drag_area_to_mass_m2_kg=drag_m2_kg,
        radiation_area_to_mass_m2_kg=radiation_m2_kg,
    )
    if epoch is not None:
        model.epoch_mjd = modified_julian_date(as_epoch("epoch", epoch))
    if "drag" in forces and atmosphere is not None and drag_m2_kg is not None:
        model.atmosphere = pack_atmosphere(atmosphere)
        model.drag_area_to_mass_m2_kg = as_number("drag_area_to_mass_m2_kg", drag_m2_kg)
    if "radiation" in forces and radiation_m2_kg is not None:
        model.radiation_area_to_mass_m2_kg = as_number(
            "radiation_area_to_mass_m2_kg", radiation_m2_kg
        )
    return model
