"""Values that are allowed, but more likely a unit error than intended."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from pcflight import earth
from pcflight.errors import quoted
from pcflight.scenario import Array, Scenario, horizon, mean_motion

# Each limit lies between what is usual and what the mistake beside it makes of a usual value.
_MIN_ALTITUDE_M = 100e3  # km for m
_MIN_AIR_ALTITUDE_M = 50e3  # km for m; a density may be given for below the orbit
_MAX_DENSITY_KG_M3 = 1e-5  # per km³ for per m³
_MIN_SPEED_RATIO_SQUARED = 0.01  # km/s for m/s; the ratio is to a circular orbit's speed
_ESCAPE_SPEED_RATIO_SQUARED = 2
_MIN_INCLINATION_RAD = 0.4  # radians for degrees; low orbits are seldom inclined by less
_LOW_ORBIT_RAD_S = 8e-4  # the mean motion at about 2,200 km
_MAX_RIC_DISTANCE_M = 1e6  # an inertial position for an RIC one
_MIN_RADIUS_M, _MAX_RADIUS_M = 0.02, 200  # km for m, and cm or mm for m
_MIN_POSITION_SIGMA_M, _MAX_POSITION_SIGMA_M = 0.01, 1e5  # km for m, and a variance scaled twice
# mm/s for m/s: a sigma this large, which also outgrows the position's within this time.
_MAX_VELOCITY_SIGMA_M_S, _MIN_SIGMA_RATIO_S = 1, 100
_MAX_AREA_M2_KG = 5  # mass to area, such as the ballistic coefficient, for its inverse
_MAX_NOISE_M2_S3 = 1e-6  # the noise's square root for the noise
_MIN_HORIZON_S = 30  # hours or orbits for seconds
_MAX_BURN_M_S = 50  # mm/s for m/s


def plausibility_warnings(scenario: Scenario) -> list[str]:
    """One text for each kind of fault, however many modules have it."""
    inertial = scenario.frame == "inertial"
    return [
        *(
            inertial_state_warnings(scenario.names, scenario.states)
            if inertial
            else _ric_warnings(scenario)
        ),
        *_module_warnings(scenario),
        *_drag_warnings(scenario),
        *_radiation_and_noise_warnings(scenario),
        *_time_warnings(scenario),
    ]


def inertial_state_warnings(names: Sequence[str], states: Array) -> Iterator[str]:
    distance, speed = (np.linalg.norm(part, axis=1) for part in np.hsplit(states, 2))
    inside = distance < earth.RADIUS_M
    ratio_squared = speed**2 * distance / earth.MU_M3_S2
    text = "the position is inside the Earth, {:.0f} m from its centre; is it km in place of m?"
    yield from _first_of(names, inside, distance, text)
    text = "the speed, {:.4g} m/s, is too low for an orbit; is it km/s in place of m/s?"
    yield from _first_of(names, ~inside & (ratio_squared < _MIN_SPEED_RATIO_SQUARED), speed, text)
    text = "the speed, {:.4g} m/s, escapes from the Earth; check the units of the state"
    yield from _first_of(
        names, ~inside & (ratio_squared >= _ESCAPE_SPEED_RATIO_SQUARED), speed, text
    )


def _ric_warnings(scenario: Scenario) -> Iterator[str]:
    if scenario.altitude_m is not None and scenario.altitude_m < _MIN_ALTITUDE_M:
        yield f"orbit: altitude_m is only {scenario.altitude_m:g} m; is it km in place of m?"
    elif mean_motion(scenario) > earth.mean_motion(earth.RADIUS_M):
        yield "orbit: mean_motion_rad_s puts the orbit inside the Earth; is it in rad/s?"
    could_be_radians = _MIN_INCLINATION_RAD < (scenario.inclination_deg or 0) < math.pi
    if could_be_radians and mean_motion(scenario) > _LOW_ORBIT_RAD_S:
        yield f"orbit: inclination_deg is {scenario.inclination_deg:g}; is it in radians?"
    distance = np.linalg.norm(scenario.states[:, :3], axis=1)
    text = "position_m is {:.3g} m from the origin, too far for frame 'ric'; is it inertial?"
    yield from _first_of(scenario.names, distance > _MAX_RIC_DISTANCE_M, distance, text)
    extent = np.ptp(scenario.states[:, :3], axis=0).max()
    if 0 < extent < scenario.radii_m.min():
        yield f"the whole cluster spans only {extent:.3g} m; is position_m in km?"


def _module_warnings(scenario: Scenario) -> Iterator[str]:
    names, radii = scenario.names, scenario.radii_m
    sigmas = np.sqrt(scenario.covariances.diagonal(axis1=1, axis2=2))
    position, velocity = sigmas[:, :3].max(axis=1), sigmas[:, 3:].max(axis=1)
    text = "the radius is {:g} m; is it in metres?"
    odd = (radii > _MAX_RADIUS_M) | ((radii > 0) & (radii < _MIN_RADIUS_M))
    yield from _first_of(names, odd, radii, text)
    if np.count_nonzero(radii == 0) > 1:
        yield "two modules of radius 0 can never touch; give each its real radius"
    text = "the position sigma is only {:.3g} m; is it km in place of m?"
    yield from _first_of(names, (position > 0) & (position < _MIN_POSITION_SIGMA_M), position, text)
    # Too large a sigma dilutes the probability, and so can hide a risk.
    text = "the velocity sigma is {:.3g} m/s; is it mm/s in place of m/s?"
    odd = (velocity >= _MAX_VELOCITY_SIGMA_M_S) & (velocity > position / _MIN_SIGMA_RATIO_S)
    yield from _first_of(names, odd, velocity, text)
    text = "the position sigma is {:.3g} m; check the units of the covariance"
    yield from _first_of(names, position > _MAX_POSITION_SIGMA_M, position, text)


def _drag_warnings(scenario: Scenario) -> Iterator[str]:
    air, drag = scenario.atmosphere, scenario.drag_area_to_mass_m2_kg
    if air is None or drag is None:
        return
    if air.altitude_m < _MIN_AIR_ALTITUDE_M:
        yield f"atmosphere: altitude_m is only {air.altitude_m:g} m; is it km in place of m?"
    elif air.altitude_m >= _MIN_ALTITUDE_M and air.density_kg_m3 > _MAX_DENSITY_KG_M3:
        yield f"atmosphere: density_kg_m3 is {air.density_kg_m3:g}; is it per km^3?"
    if air.relative_sigma > 1:
        yield f"atmosphere: relative_sigma is {air.relative_sigma:g}; is it a percentage?"
    text = "the drag area to mass is {:g} m^2/kg; is it the inverse, in kg/m^2?"
    yield from _first_of(scenario.names, drag > _MAX_AREA_M2_KG, drag, text)


def _radiation_and_noise_warnings(scenario: Scenario) -> Iterator[str]:
    if (area := scenario.radiation_area_to_mass_m2_kg) is not None:
        text = "the radiation area to mass is {:g} m^2/kg; is it the inverse, in kg/m^2?"
        yield from _first_of(scenario.names, area > _MAX_AREA_M2_KG, area, text)
    if (noise := scenario.acceleration_noise_m2_s3) is not None:
        # Like too large a sigma, this dilutes the probability.
        text = "the process noise is {:g} m^2/s^3; is it a sigma in place of its square?"
        yield from _first_of(scenario.names, noise >= _MAX_NOISE_M2_S3, noise, text)


def _time_warnings(scenario: Scenario) -> Iterator[str]:
    horizon_s = horizon(scenario, mean_motion(scenario))
    if scenario.horizon_s is not None and horizon_s < _MIN_HORIZON_S:
        yield f"the horizon is only {horizon_s:g} s; is it in hours or orbits?"
    names = [burn.module for burn in scenario.maneuvers]
    times = np.array([burn.time_s for burn in scenario.maneuvers])
    sizes = np.array([math.hypot(*burn.delta_v_m_s) for burn in scenario.maneuvers])
    text = "the burn at {:g} s is at or past the horizon, and is not flown"
    yield from _first_of(names, times >= horizon_s, times, text)
    yield from _first_of(
        names, sizes > _MAX_BURN_M_S, sizes, "a burn is {:.3g} m/s; check its units"
    )


def _first_of(
    names: Sequence[str], hits: NDArray[np.bool_], values: Array, text: str
) -> Iterator[str]:
    """One warning for the first module that is hit, with a count of the others."""
    found = np.flatnonzero(hits)
    if len(found):
        others = f" (and {len(found) - 1} more)" if len(found) > 1 else ""
        yield f"module {quoted(names[found[0]])}{others}: {text.format(values[found[0]])}"
