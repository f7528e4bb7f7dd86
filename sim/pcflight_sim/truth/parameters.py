"""What the forces need to know of each module."""

from dataclasses import dataclass

import numpy as np

from pcflight import Scenario
from pcflight.errors import refusal
from pcflight.scenario import Array
from pcflight_sim.truth.arcs import Indices
from pcflight_sim.truth.forces import check_orbit


@dataclass(frozen=True, eq=False)
class ForceParameters:
    """Each module's values, along the last axis.

    `areas_m2_kg` has two rows, Cd·A/m and Cr·A/m, and `sigma_fractions` the sigmas of their
    relative errors. Each error is the module's own, and constant.
    """

    areas_m2_kg: Array
    sigma_fractions: Array
    noise_m2_s3: Array

    @classmethod
    def of(cls, scenario: Scenario, states: Array) -> "ForceParameters":
        """Refuses a module that cannot be propagated from `states`."""

        def given(*rows: Array | None) -> Array:
            return np.array([np.zeros(len(scenario.names)) if row is None else row for row in rows])

        areas = given(scenario.drag_area_to_mass_m2_kg, scenario.radiation_area_to_mass_m2_kg)
        for index, name in enumerate(scenario.names):
            subject, radius_m, drag = f"module {name!r}", scenario.radii_m[index], areas[0, index]
            if not np.isfinite([radius_m, drag, *scenario.states[index]]).all():
                raise refusal(subject, "not_finite")
            if radius_m < 0:
                raise refusal(subject, "negative_radius")
            if drag < 0:
                raise refusal(f"{subject}: drag_area_to_mass_m2_kg", "out_of_range")
            check_orbit(states[:, index], subject)
        sigmas = given(scenario.drag_sigma_fraction, scenario.radiation_sigma_fraction)
        sigmas *= [[force in scenario.state_forces] for force in ("drag", "radiation")]
        return cls(areas, sigmas, given(scenario.acceleration_noise_m2_s3)[0])

    @classmethod
    def of_drag(cls, drag_m2_kg: Array) -> "ForceParameters":
        """Modules with a drag that is known, and nothing else."""
        none = np.zeros_like(drag_m2_kg)
        return cls(np.array([drag_m2_kg, none]), np.array([none, none]), none)

    @property
    def uncertain(self) -> tuple[Indices, Indices]:
        """The force and the module of each error that is not 0."""
        forces, modules = np.nonzero(self.sigma_fractions)
        return forces, modules

    def areas_with(self, errors: Array) -> Array:
        """The areas, of shape (2, modules, ...), with these relative errors of the `uncertain`."""
        factors = np.ones((*self.areas_m2_kg.shape, *errors.shape[1:]))
        factors[self.uncertain] += errors
        areas: Array = (factors.T * self.areas_m2_kg.T).T
        return areas
