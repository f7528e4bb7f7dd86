"""The whole assessment of a close approach."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pcflight._core import ffi, lib
from pcflight._structs import VERDICT_NAMES, check
from pcflight.conjunction.data import Conjunction, ConjunctionResult, SpaceObject, checked_array
from pcflight.conjunction.notes import input_warnings, result_warnings
from pcflight.conjunction.plane import EncounterPlane, least_risk, scale_limits
from pcflight.errors import InputError
from pcflight.scenario import Array

_SUBJECTS = ("conjunction", "first object", "second object")
_TOO_LONG = f"at most {lib.PCF_MAX_WINDOW_ORBITS} orbits either side of closest approach"


def assess_conjunction(
    conjunction: Conjunction,
    *,
    window_s: float | None = None,
    shared_density: bool = False,
    scale_range: tuple[float, float] | None = None,
    threshold: float = 1e-6,
) -> ConjunctionResult:
    """Every method on one close approach. Raises `InputError` if none can be applied.

    `window_s` is the time to assess either side of the states' time; the default runs between the
    neighbouring maxima of the distance. `scale_range` limits the factors on the sigmas in both
    maxima. `threshold` is that of the verdict and of the safe miss distance.
    """
    packed = pack_conjunction(conjunction, shared_density)
    out = ffi.new("pcf_conjunction_result *")
    packed.scale_range = scale_limits(scale_range)
    packed.threshold = threshold = least_risk(threshold)
    if window_s is not None:
        packed.window_s = float(checked_array("window_s", window_s, ()))
        if packed.window_s <= 0:
            raise InputError(f"window_s: is {packed.window_s:g}; give a positive time")
    status = lib.pcf_assess_conjunction(packed, out, *_workspace())
    if status == lib.PCF_OUT_OF_RANGE and window_s is not None:
        # Any other value that is out of range is refused without the window too.
        assess_conjunction(conjunction, shared_density=shared_density)
        raise InputError(f"window_s: is {packed.window_s:g}; give {_TOO_LONG}", "out_of_range")
    check(_SUBJECTS[out.faulty_object], status)
    values = _plane_values(out, threshold) if out.flags & lib.PCF_CONJUNCTION_HAS_PLANE else {}
    if out.flags & lib.PCF_CONJUNCTION_HAS_3D:
        keys = ("pc_3d", "pc_at_start", "peak_time_s", "window_start_s", "window_end_s")
        values |= {key: getattr(out, key) for key in keys}
    return ConjunctionResult(
        hbr_m=conjunction.hbr_m,
        miss_distance_m=out.miss_distance_m,
        relative_speed_m_s=out.relative_speed_m_s,
        pc=out.pc,
        verdict=VERDICT_NAMES[out.verdict],
        conclusive=not out.flags & lib.PCF_CONJUNCTION_INCONCLUSIVE,
        warnings=(
            *conjunction.doubts,
            *input_warnings(conjunction, shared_density),
            *result_warnings(out),
        ),
        **values,
    )


def encounter_plane(conjunction: Conjunction, *, shared_density: bool = False) -> EncounterPlane:
    """The encounter plane at the true closest approach of straight motion."""
    packed, out = pack_conjunction(conjunction, shared_density), ffi.new("pcf_plane *")
    check("conjunction", lib.pcf_encounter_plane(packed, out, *_workspace()))
    return _unpack_plane(out)


def entry_rates(
    conjunction: Conjunction, times_s: ArrayLike, *, shared_density: bool = False
) -> Array:
    """The contacts per second that `pc_3d` integrates, at times from that of the states."""
    packed = pack_conjunction(conjunction, shared_density)
    if packed.position_only:
        raise InputError("conjunction: a covariance is position-only; entry rates need all 6×6")
    times = checked_array("times_s", times_s)
    rates = np.empty(times.shape)
    buffers = (ffi.from_buffer("double[]", array) for array in (times.ravel(), rates))
    status = lib.pcf_conjunction_entry_rates(packed, *buffers, rates.size, *_workspace())
    check("entry_rates", status)
    return rates


def _workspace() -> tuple[Any, int]:
    size = lib.PCF_CONJUNCTION_WORKSPACE_DOUBLES
    return ffi.new("double[]", size), size


def pack_conjunction(conjunction: Conjunction, shared_density: bool) -> Any:
    """A `pcf_conjunction *`."""
    first, second, cross = conjunction.first, conjunction.second, conjunction.cross_covariance
    # A covariance that is all zero says the same of the velocity, whatever its size.
    given = [own.covariance for own in (first, second) if own.covariance.any()]
    fields = {
        "first": _object_fields(first),
        "second": _object_fields(second),
        "cross_covariance": [] if cross is None else cross.tolist(),
        "hbr_m": conjunction.hbr_m,
        "position_only": any(m is not None and len(m) == 3 for m in (*given, cross)),
        "shared_density": bool(shared_density),
        "doubted": bool(conjunction.doubts),
    }
    return ffi.new("pcf_conjunction *", fields)


def _object_fields(own: SpaceObject) -> dict[str, Any]:
    sensitivity = own.density_sensitivity
    return {
        "estimate": {"state": own.state.tolist(), "covariance": own.covariance.tolist()},
        "density_sigma": own.density_sigma or 0.0,
        "density_sensitivity": [] if sensitivity is None else sensitivity.tolist(),
    }


def _unpack_plane(plane: Any) -> EncounterPlane:
    return EncounterPlane(tuple(plane.miss_m), tuple(plane.sigma_m), plane.hbr_m)


def _plane_values(out: Any, threshold: float) -> dict[str, Any]:
    plane = _unpack_plane(out.plane)
    return {
        "pc_2d": out.pc_2d,
        "pc_square": plane.pc("square"),
        "pc_constant_density": plane.pc("constant-density"),
        "pc_chan": plane.pc("chan"),
        "pc_max": out.maximum.pc,
        "pc_max_scale": out.maximum.scale,
        "pc_max_two_scales": out.pc_max_two_scales,
        "diluted": bool(out.flags & lib.PCF_CONJUNCTION_DILUTED),
        "safe_miss_distance_m": plane.safe_miss_distance_m(threshold),
    }
