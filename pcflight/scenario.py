"""What is to be assessed. Plain data: the core and its numpy twin both take it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from numpy.typing import ArrayLike

from pcflight import earth, limits
from pcflight._arguments import Array as Array
from pcflight._arguments import as_tuple, check_choice, check_range, check_range_if_given
from pcflight._module_arguments import (
    as_cross_covariances,
    as_names,
    as_states,
    for_each_module,
    for_each_module_within,
    index_of,
)
from pcflight.avoidance_settings import Avoidance as Avoidance
from pcflight.avoidance_settings import check_for_cluster
from pcflight.epoch import as_epoch
from pcflight.errors import InputError
from pcflight.forces import FORCES, check_atmosphere, require_inputs
from pcflight.forces import Atmosphere as Atmosphere
from pcflight.forces import Force as Force
from pcflight.maneuvers import Maneuver as Maneuver
from pcflight.maneuvers import check_maneuvers

Frame = Literal["ric", "inertial"]
Method = Literal["refined", "published"]
Motion = Literal["auto", "cw", "orbits"]

DEFAULT_THRESHOLD = 1e-6
_EFFORTS = tuple(range(1, limits.MAX_EFFORT + 1))
# Optional values of each module, from 0 to these, named as in `pcf_module`.
MODULE_OPTIONS = {
    "drag_sigma_fraction": limits.LARGEST_SIGMA_FRACTION,
    "radiation_area_to_mass_m2_kg": limits.LARGEST_AREA_TO_MASS_M2_KG,
    "radiation_sigma_fraction": limits.LARGEST_SIGMA_FRACTION,
    "acceleration_noise_m2_s3": limits.LARGEST_ACCELERATION_NOISE_M2_S3,
}


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Scenario:
    """A cluster's navigation estimates and the prediction to make from them.

    `states` has six values per module. `covariances` is one 6×6 matrix per module and `radii_m`
    one radius per module; a single one serves all. The other arguments are the keys of the
    scenario file, and those of a module likewise take one value for each or one for all. `epoch`
    is ISO text or a `datetime`, in UTC unless it has an offset. Only `avoid` uses `avoidance`.
    Change an argument with `dataclasses.replace`.

    Raises `InputError` for a wrong shape or setting. A bad value in one module's estimate is not
    raised: it shows as that module's status, and the other pairs are still assessed.
    """

    states: Array
    covariances: Array
    radii_m: Array
    names: tuple[str, ...]
    frame: Frame
    altitude_m: float | None
    mean_motion_rad_s: float | None
    inclination_deg: float | None
    horizon_s: float | None
    horizon_orbits: float | None
    step_s: float | None
    threshold: float
    method: Method
    effort: int
    verdict_only: bool
    cross_covariances: Mapping[tuple[str, str], Array]
    state_forces: tuple[Force, ...]
    covariance_forces: tuple[Force, ...] | None
    atmosphere: Atmosphere | None
    drag_area_to_mass_m2_kg: Array | None
    maneuvers: tuple[Maneuver, ...]
    motion: Motion = "auto"
    epoch: datetime | None = None
    drag_sigma_fraction: Array | None = None
    radiation_area_to_mass_m2_kg: Array | None = None
    radiation_sigma_fraction: Array | None = None
    acceleration_noise_m2_s3: Array | None = None
    avoidance: Avoidance | None = None

    def __init__(
        self,
        states: ArrayLike,
        covariances: ArrayLike,
        radii_m: ArrayLike,
        *,
        names: Sequence[str] | None = None,
        frame: Frame = "ric",
        altitude_m: float | None = None,
        mean_motion_rad_s: float | None = None,
        inclination_deg: float | None = None,
        horizon_s: float | None = None,
        horizon_orbits: float | None = None,
        step_s: float | None = None,
        threshold: float = DEFAULT_THRESHOLD,
        method: Method = "refined",
        effort: int = 2,
        verdict_only: bool = False,
        cross_covariances: Mapping[tuple[str, str], ArrayLike] | None = None,
        state_forces: Sequence[Force] = (),
        covariance_forces: Sequence[Force] | None = None,
        atmosphere: Atmosphere | None = None,
        drag_area_to_mass_m2_kg: ArrayLike | None = None,
        maneuvers: Sequence[Maneuver] = (),
        motion: Motion = "auto",
        epoch: str | datetime | None = None,
        drag_sigma_fraction: ArrayLike | None = None,
        radiation_area_to_mass_m2_kg: ArrayLike | None = None,
        radiation_sigma_fraction: ArrayLike | None = None,
        acceleration_noise_m2_s3: ArrayLike | None = None,
        avoidance: Avoidance | None = None,
    ) -> None:
        states = as_states(states)
        count = len(states)
        names = as_names(names, count)
        drag = drag_area_to_mass_m2_kg
        # One update instead of a frozen setattr per field: this runs once per assessment.
        self.__dict__.update(
            states=states,
            covariances=for_each_module("covariances", covariances, (count, 6, 6)),
            radii_m=for_each_module("radii_m", radii_m, (count,)),
            names=names,
            frame=frame,
            altitude_m=altitude_m,
            mean_motion_rad_s=mean_motion_rad_s,
            inclination_deg=inclination_deg,
            horizon_s=horizon_s,
            horizon_orbits=horizon_orbits,
            step_s=step_s,
            threshold=threshold,
            method=method,
            effort=effort,
            verdict_only=verdict_only,
            cross_covariances={}
            if cross_covariances is None
            else as_cross_covariances(cross_covariances, names),
            state_forces=as_tuple("state_forces", state_forces),
            covariance_forces=None
            if covariance_forces is None
            else as_tuple("covariance_forces", covariance_forces),
            atmosphere=atmosphere,
            drag_area_to_mass_m2_kg=(
                None if drag is None else for_each_module("drag_area_to_mass_m2_kg", drag, (count,))
            ),
            maneuvers=as_tuple("maneuvers", maneuvers),
            motion=motion,
            epoch=None if epoch is None else as_epoch("epoch", epoch),
            drag_sigma_fraction=drag_sigma_fraction,
            radiation_area_to_mass_m2_kg=radiation_area_to_mass_m2_kg,
            radiation_sigma_fraction=radiation_sigma_fraction,
            acceleration_noise_m2_s3=acceleration_noise_m2_s3,
            avoidance=avoidance,
        )
        for key, largest in MODULE_OPTIONS.items():
            if (given := self.__dict__[key]) is not None:
                self.__dict__[key] = for_each_module_within(key, given, names, largest)
        _check_settings(self)

    def __repr__(self) -> str:
        return f"Scenario({len(self.names)} modules, frame={self.frame!r}, method={self.method!r})"


def require_scenario(value: object) -> None:
    if not isinstance(value, Scenario):
        raise InputError(
            f"scenario: is a {type(value).__name__}; build a pcflight.Scenario, or read one with "
            "pcflight.load_scenario"
        )


def is_cw(scenario: Scenario) -> bool:
    """Whether the published metrics are those of Clohessy-Wiltshire motion, as in the twin."""
    return scenario.motion != "orbits" and not _beyond_cw(scenario)


def _beyond_cw(scenario: Scenario) -> str:
    """What the scenario has that only integrated orbits cover; empty if there is nothing."""
    if scenario.frame != "ric":
        return "the inertial frame"
    if scenario.state_forces or scenario.covariance_forces:
        return "forces"
    if scenario.maneuvers:
        return "maneuvers"
    noise = scenario.acceleration_noise_m2_s3
    return "process noise" if noise is not None and noise.any() else ""


def mean_motion(scenario: Scenario) -> float:
    """Mean motion of the RIC frame's orbit, or of the first module on a bound orbit."""
    if scenario.mean_motion_rad_s is not None:
        return float(scenario.mean_motion_rad_s)
    if scenario.altitude_m is not None:
        return earth.mean_motion(earth.RADIUS_M + float(scenario.altitude_m))
    for name, state in zip(scenario.names, scenario.states.tolist(), strict=True):
        if (axis_m := earth.semi_major_axis(state)) is not None:
            if (rate := earth.mean_motion(axis_m)) >= limits.LEAST_MEAN_MOTION:
                return rate
            raise InputError(
                f"states: the orbit of {name!r} has a semi-major axis of {axis_m:.3g} m; check "
                "that the units are m and m/s",
                "out_of_range",
            )
    raise InputError(
        "states: no module is on a bound orbit above the ground; check that the units are m "
        "and m/s, from the Earth's centre",
        "orbit_not_bound",
    )


def horizon(scenario: Scenario, mean_motion_rad_s: float) -> float:
    """The horizon in seconds."""
    if scenario.horizon_s is not None:
        return float(scenario.horizon_s)
    orbits = 1.0 if scenario.horizon_orbits is None else float(scenario.horizon_orbits)
    return orbits * (math.tau / mean_motion_rad_s)


def module_index(scenario: Scenario, name: str) -> int:
    """The position of a named module."""
    return index_of("module", name, scenario.names)


def pair_indices(scenario: Scenario, first: str, second: str) -> tuple[int, int]:
    """The positions of two different named modules."""
    require_scenario(scenario)
    if first == second:
        raise InputError(f"modules: {first!r} is given twice", "bad_module_index")
    return module_index(scenario, first), module_index(scenario, second)


def _check_settings(scenario: Scenario) -> None:
    check_choice("frame", scenario.frame, ("ric", "inertial"))
    check_choice("method", scenario.method, ("refined", "published"))
    check_choice("motion", scenario.motion, ("auto", "cw", "orbits"))
    check_choice("effort", scenario.effort, _EFFORTS)
    check_range("threshold", scenario.threshold, 0, 1)
    check_choice("verdict_only", scenario.verdict_only, (False, True))
    if scenario.verdict_only and scenario.method == "published":
        raise InputError("verdict_only: goes with method 'refined' only")
    if scenario.atmosphere is not None:
        check_atmosphere(scenario.atmosphere)
    if scenario.avoidance is not None:
        check_for_cluster(scenario.avoidance)
    _check_orbit(scenario)
    _check_grid(scenario)
    if not is_cw(scenario):
        _check_motion(scenario)
        _check_forces(scenario)
        check_maneuvers(scenario.maneuvers, scenario.names)


def _check_orbit(scenario: Scenario) -> None:
    given = (scenario.altitude_m is not None) + (scenario.mean_motion_rad_s is not None)
    if scenario.frame == "inertial":
        if given or scenario.inclination_deg is not None:
            raise InputError("orbit: goes with frame 'ric' only; inertial states carry their own")
        return
    if given != 1:
        raise InputError("orbit: give either altitude_m or mean_motion_rad_s")
    check_range_if_given("altitude_m", scenario.altitude_m, 0, limits.LARGEST_ALTITUDE_M)
    check_range_if_given(
        "mean_motion_rad_s",
        scenario.mean_motion_rad_s,
        limits.LEAST_MEAN_MOTION,
        limits.LARGEST_MEAN_MOTION,
    )
    check_range_if_given("inclination_deg", scenario.inclination_deg, 0, 180)


def _check_grid(scenario: Scenario) -> None:
    if scenario.horizon_s is not None and scenario.horizon_orbits is not None:
        raise InputError("horizon_s: give either this or horizon_orbits")
    rate = mean_motion(scenario)
    check_range_if_given(
        "horizon_s",
        scenario.horizon_s,
        limits.LEAST_HORIZON_S,
        limits.MAX_ORBITS * (math.tau / rate),
    )
    check_range_if_given(
        "horizon_orbits", scenario.horizon_orbits, limits.LEAST_HORIZON_ORBITS, limits.MAX_ORBITS
    )
    if scenario.step_s is not None:
        check_range_if_given("step_s", scenario.step_s, limits.LEAST_STEP_S, limits.LARGEST_TIME_S)
        steps = horizon(scenario, rate) / scenario.step_s
        if steps > limits.MAX_STEPS:
            raise InputError(
                f"step_s: {scenario.step_s:g} makes {steps:.3g} steps; "
                f"the limit is {limits.MAX_STEPS:,}",
                "out_of_range",
            )


def _check_forces(scenario: Scenario) -> None:
    for force in scenario.state_forces:
        check_choice("state_forces", force, FORCES)
    for force in scenario.covariance_forces or ():
        check_choice("covariance_forces", force, FORCES)
    forces = {*scenario.state_forces, *(scenario.covariance_forces or ())}
    if forces and scenario.frame == "ric" and scenario.inclination_deg is None:
        raise InputError("inclination_deg: is needed for forces in frame 'ric'")
    require_inputs(forces, **vars(scenario))


def _check_motion(scenario: Scenario) -> None:
    if scenario.motion == "cw" and (beyond := _beyond_cw(scenario)):
        raise InputError(f"motion: 'cw' does not cover {beyond}; give 'auto' or 'orbits'")
