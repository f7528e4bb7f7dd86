"""The flight core's kernels, one at a time. Each raises `InputError` with the core's status.

`state` and `covariance` are those of one module relative to the other, and `radius_m` is their
combined radius. Equation numbers are those of Phillips and Hur-Diaz, "On-Board Estimation of
Collision Probability for Cluster Flight".
"""

from dataclasses import dataclass
from typing import Any, Literal, get_args

from numpy.typing import ArrayLike

from pcflight._arguments import as_number, as_numbers
from pcflight._core import ffi, lib
from pcflight._structs import check, pack_estimate, status_name, unpack_estimate
from pcflight.errors import InputError
from pcflight.orbit import inertial_to_ric, orbit_propagate, orbit_transition, ric_to_inertial
from pcflight.results import PublishedMetrics
from pcflight.scenario import Array

__all__ = [
    "PublishedMetrics",
    "SmallBodyRate",
    "combine",
    "cw_propagate",
    "entry_rate",
    "extrapolate",
    "hybrid",
    "inertial_to_ric",
    "orbit_propagate",
    "orbit_transition",
    "published_metrics",
    "ric_to_inertial",
    "self_test",
    "small_body_rate",
    "sphere_mass",
]

Cube = Literal["circumscribed", "inscribed", "equal-area"]
_CUBES = get_args(Cube)


@dataclass(frozen=True)
class SmallBodyRate:
    """Frisbee's rate. It is `valid` if the smallest position sigma exceeds five radii."""

    rate_per_s: float
    valid: bool


def self_test() -> str:
    """Check the build and the CPU's mode: "ok", or the name of what is wrong."""
    return status_name(lib.pcf_self_test())


def cw_propagate(
    state: ArrayLike, covariance: ArrayLike, mean_motion_rad_s: float, time_s: float
) -> tuple[Array, Array]:
    """An RIC state and its 6×6 covariance after `time_s` of Clohessy-Wiltshire motion."""
    estimate = pack_estimate(state, covariance)
    when = _floats(mean_motion_rad_s=mean_motion_rad_s, time_s=time_s)
    check("cw_propagate", lib.pcf_cw_propagate(estimate, *when, estimate))
    return unpack_estimate(estimate)


def published_metrics(state: ArrayLike, covariance: ArrayLike, radius_m: float) -> PublishedMetrics:
    """Eqs. 2 to 5 at one instant. A position and its 3×3 covariance will do."""
    out = ffi.new("pcf_published *")
    sphere = _sphere(state, covariance, radius_m, (3, 6))
    check("published_metrics", lib.pcf_published_metrics(*sphere, out))
    return PublishedMetrics(
        out.mahalanobis_distance, out.pc_mahalanobis, out.pc_instantaneous, out.pc_hybrid
    )


def hybrid(pc_mahalanobis: float, pc_instantaneous: float) -> float:
    """Eq. 5, capped at 1."""
    return _number(
        "hybrid", *_floats(pc_mahalanobis=pc_mahalanobis, pc_instantaneous=pc_instantaneous)
    )


def combine(probabilities: ArrayLike) -> float:
    """Eqs. 6 and 7: the probability of at least one of several independent events."""
    values = as_numbers("probabilities", probabilities).ravel()
    return _number("combine", ffi.from_buffer("double[]", values), values.size)


def extrapolate(probability: float, from_s: float, to_s: float) -> float:
    """Eq. 8: a probability over `from_s` seconds, carried to `to_s` seconds."""
    return _number("extrapolate", *_floats(probability=probability, from_s=from_s, to_s=to_s))


def sphere_mass(state: ArrayLike, covariance: ArrayLike, radius_m: float) -> float:
    """The probability of being inside the sphere. A position and its 3×3 covariance will do."""
    return _number("sphere_mass", *_sphere(state, covariance, radius_m, (3, 6)))


def entry_rate(state: ArrayLike, covariance: ArrayLike, radius_m: float) -> float:
    """The expected number of entries into the sphere per second."""
    return _number("entry_rate", *_sphere(state, covariance, radius_m))


def small_body_rate(
    state: ArrayLike, covariance: ArrayLike, radius_m: float, cube: Cube = "circumscribed"
) -> SmallBodyRate:
    """Frisbee's entry rate into a cube that is small beside the position uncertainty."""
    if cube not in _CUBES:
        raise InputError(f"cube: is {cube!r}; give one of {', '.join(map(repr, _CUBES))}")
    number = getattr(lib, "PCF_CUBE_" + cube.upper().replace("-", "_"))
    out = ffi.new("pcf_small_body *")
    sphere = _sphere(state, covariance, radius_m)
    check("small_body_rate", lib.pcf_small_body_rate(*sphere, number, out))
    return SmallBodyRate(out.rate_per_s, bool(out.valid))


def _floats(**values: float) -> list[float]:
    return [as_number(field, value) for field, value in values.items()]


def _sphere(
    state: ArrayLike, covariance: ArrayLike, radius_m: float, sizes: tuple[int, ...] = (6,)
) -> tuple[Any, float]:
    return pack_estimate(state, covariance, sizes=sizes), as_number("radius_m", radius_m)


def _number(kernel: str, *arguments: Any) -> float:
    out = ffi.new("double *")
    check(kernel, getattr(lib, f"pcf_{kernel}")(*arguments, out))
    return float(out[0])
