"""The three cluster configurations of Phillips and Hur-Diaz, for any number of modules.

The two that are passively safe are our reading of the paper's text. Each module gets a point in
a plane, which is both its relative eccentricity vector and its relative inclination vector, in
metres. Seen along the track, a pair then circles at the distance between its two points.

A geometry is laid out under CW motion, and then put on real orbits so that it does not drift.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pcflight import InputError, Scenario, earth
from pcflight.limits import MAX_MODULES
from pcflight.scenario import Array
from pcflight_sim.truth.drift import without_drift
from pcflight_sim.truth.elements import KeplerOrbits
from pcflight_sim.truth.frames import reference_orbit, ric_to_inertial_matrix

DEFAULT_SPACINGS_M = {"string-of-pearls": 400.0, "circles-in-circle": 60.0, "cross": 70.0}
NAMES = tuple(DEFAULT_SPACINGS_M)

# Radially or across the track, as a share of the orbit's radius. Far beyond any cluster, it keeps
# every orbit an ellipse.
_MAX_REACH = 0.5


@dataclass(frozen=True)
class Configuration:
    """A named geometry of equal modules. The sigmas are each module's, on every axis."""

    name: str
    spacing_m: float
    modules: int = 4
    altitude_m: float = 550e3
    radius_m: float = 1.0
    position_sigma_m: float = 3.0
    velocity_sigma_m_s: float = 3e-3
    inclination_deg: float = 97.6  # these three matter only with forces
    drag_area_to_mass_m2_kg: float = 0.022
    radiation_area_to_mass_m2_kg: float = 0.013

    def __post_init__(self) -> None:
        if self.name not in NAMES:
            raise InputError(f"configuration: is {self.name!r}; give one of {', '.join(NAMES)}")
        if not 2 <= self.modules <= MAX_MODULES:
            raise InputError(f"modules: is {self.modules}; give 2 to {MAX_MODULES}")

    @classmethod
    def named(cls, name: str, **options: Any) -> "Configuration":
        """The configuration with its default spacing, unless the options give another."""
        options.setdefault("spacing_m", DEFAULT_SPACINGS_M.get(name))
        return cls(name, **options)

    def cw_states(self) -> Array:
        """Each module's RIC state in the linear model. None drifts under CW motion."""
        if self.name == "string-of-pearls":
            states = np.zeros((self.modules, 6))
            states[:, 1] = self.spacing_m * (np.arange(self.modules) - (self.modules - 1) / 2)
            return states
        x, y = self.spacing_m * _LAYOUTS[self.name](self.modules).T
        rate = earth.mean_motion(earth.RADIUS_M + self.altitude_m)
        return np.column_stack([-x, -2 * y, -y, -rate * y, 2 * rate * x, rate * x])

    def scenario(self, **settings: Any) -> Scenario:
        """The nominal cluster, with no drift under the motion and the gravity that it is given.

        `settings` are further arguments of `Scenario`.
        """
        sigmas = np.repeat([self.position_sigma_m, self.velocity_sigma_m_s], 3)
        forces = {*settings.get("state_forces", ()), *(settings.get("covariance_forces") or ())}
        if "radiation" in forces:
            settings.setdefault("radiation_area_to_mass_m2_kg", self.radiation_area_to_mass_m2_kg)
        if forces:
            settings.setdefault("inclination_deg", self.inclination_deg)
            settings.setdefault("drag_area_to_mass_m2_kg", self.drag_area_to_mass_m2_kg)
        modules = self.cw_states(), np.diag(sigmas**2), self.radius_m
        linear = Scenario(*modules, altitude_m=self.altitude_m, **settings)
        return linear if linear.motion == "cw" else replace(linear, states=_on_orbits(linear))

    def describe(self) -> str:
        return (
            f"{self.modules} modules of radius {self.radius_m:g} m, {self.spacing_m:g} m apart at "
            f"{self.altitude_m / 1e3:g} km, each known to {self.position_sigma_m:g} m and "
            f"{self.velocity_sigma_m_s * 1e3:g} mm/s."
        )


def _on_orbits(linear: Scenario) -> Array:
    """The RIC states of the real orbits whose elements are those of the linear states."""
    reference = reference_orbit(linear)[:, None]
    to_inertial = ric_to_inertial_matrix(reference[:, 0])
    offsets = to_inertial @ linear.states.T
    if (reach := np.abs(linear.states[:, [0, 2]]).max() / reference[0, 0]) > _MAX_REACH:
        raise InputError(
            f"spacing: takes a module {reach:.0%} of the orbit's radius from the reference orbit; "
            f"the limit is {_MAX_REACH:.0%}"
        )
    states = KeplerOrbits(reference).displaced(offsets[:, None])[:, 0]
    if "j2" in linear.state_forces:
        states = without_drift(states, reference)
    return np.asarray(np.linalg.solve(to_inertial, states - reference).T, np.float64)


def _packed(count: int) -> Array:
    """Points at least 1 apart in a small circle: rings or a honeycomb, whichever is tighter."""
    return min(_rings(count), _honeycomb(count), key=lambda points: np.hypot(*points.T).max())


def _rings(count: int) -> Array:
    """Concentric rings, filled from the outside, in the least circle that holds them all."""
    for outer in range(2, count + 1):
        radius, rings = 0.5 / math.sin(math.pi / outer), [_ring(outer)]
        while (left := count - sum(map(len, rings))) and (radius := radius - 1) > -1e-9:
            room = int(math.pi / math.asin(0.5 / radius)) if radius >= 0.5 else 1
            rings.append(_ring(min(room, left), radius))
        if not left:
            break
    return np.vstack(rings)


def _ring(count: int, radius: float | None = None) -> Array:
    angles = math.tau * np.arange(count) / count
    radius = 0.5 / math.sin(math.pi / count) if radius is None else radius
    points: Array = radius * np.column_stack([np.cos(angles), np.sin(angles)])
    return points


def _honeycomb(count: int) -> Array:
    reach = math.isqrt(count) + 1
    across, up = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1)
    nearest = np.argsort(across**2 + across * up + up**2, kind="stable")[:count]
    points: Array = np.column_stack([across + up / 2, up * math.sqrt(3) / 2])[nearest]
    return points


def _cross(count: int) -> Array:
    """A short arm with points at ±1/2, ±3/2, ... and a long one with points at ±1, ±2, ..."""
    places = [(0.5, 0.0), (0.0, 1.0)]
    for step in range(1, count // 4 + 1):
        places += [(0.0, step + 1.0), (step + 0.5, 0.0)]
    return np.array([(side * x, side * y) for x, y in places for side in (1, -1)][:count])


_LAYOUTS: dict[str, Callable[[int], Array]] = {"circles-in-circle": _packed, "cross": _cross}
