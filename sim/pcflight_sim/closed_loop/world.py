"""What truly happens to the modules, and what their sensors report of it."""

import math
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from pcflight import InputError
from pcflight.scenario import Array
from pcflight_sim.truth import noise
from pcflight_sim.truth.density import DensityError
from pcflight_sim.truth.forces import Forces, Loads
from pcflight_sim.truth.frames import after_impulses
from pcflight_sim.truth.parameters import ForceParameters
from pcflight_sim.truth.vectors import length

Links = NDArray[np.intp]
"""The two modules of each range, of shape (2, ranges)."""


@dataclass(frozen=True)
class Sensors:
    """One-sigma errors. Those of a position fix are per axis.

    All modules' fixes share one bias, a Gauss-Markov process, as receivers do that see the same
    satellites.
    """

    fix_sigma_m: float = 2.0
    bias_sigma_m: float = 5.0
    bias_time_s: float = 1800.0
    range_sigma_m: float = 0.2

    def __post_init__(self) -> None:
        for field in fields(self):
            if not 0 < (value := getattr(self, field.name)) < math.inf:
                raise InputError(f"{field.name}: is {value!r}; give a positive number")

    def bias_over(self, span_s: float) -> tuple[float, float]:
        """The factor by which the bias decays over that span, and the sigma of the noise added."""
        decay = math.exp(-span_s / self.bias_time_s)
        return decay, self.bias_sigma_m * math.sqrt(1 - decay**2)


@dataclass(frozen=True, eq=False)
class Model:
    """The laws that the world follows and the filter knows."""

    forces: Forces
    parameters: ForceParameters
    sensors: Sensors

    @property
    def density(self) -> DensityError:
        return DensityError(self.forces.atmosphere)

    @property
    def area_sigmas(self) -> Array:
        """Those of the modules' own errors of drag and radiation, as fractions."""
        return self.parameters.sigma_fractions[self.parameters.uncertain]

    def nominal_loads(self, time_s: float) -> Loads:
        drag, radiation = self.parameters.areas_m2_kg
        return Loads(drag, radiation, time_s)


class World:
    """The true inertial `states`, of shape (6, modules), and what else the filter estimates.

    That is the fixes' `bias`, the density's `processes`, and the modules' own `area_errors`.
    """

    def __init__(self, model: Model, states: Array, random: np.random.Generator) -> None:
        self._model, self._random = model, random
        self.states = states
        self.bias = model.sensors.bias_sigma_m * random.standard_normal(3)
        self.processes = model.density.sigma * random.standard_normal(model.density.count)
        self.area_errors = model.area_sigmas * random.standard_normal(model.area_sigmas.size)
        self._time_s = 0.0

    def advance(self, span_s: float) -> None:
        model, normal = self._model, self._random.standard_normal
        normals = normal((2, self.processes.size))
        self.processes, error = model.density.over(span_s).draw(self.processes, normals)
        drag, radiation = model.parameters.areas_with(self.area_errors)
        white, noise_m2_s3 = None, model.parameters.noise_m2_s3
        if noise_m2_s3.any():
            normals = normal((noise.TERMS, 3, noise_m2_s3.size))
            white = noise.acceleration(noise_m2_s3, span_s, normals)
        loads = Loads(drag * (1 + error), radiation, self._time_s, white)
        self.states = model.forces.propagate(self.states, loads, span_s)
        self._time_s += span_s
        decay, noise_sigma = model.sensors.bias_over(span_s)
        self.bias = decay * self.bias + noise_sigma * normal(3)

    def burn(self, delta_v_ric_m_s: Array, sigma_m_s: Array) -> None:
        """Fire RIC impulses of shape (3, modules), with errors of those sigmas."""
        self.states = after_impulses(self.states, self.noisy(delta_v_ric_m_s, sigma_m_s))

    def fixes(self) -> Array:
        """A position fix of each module, of shape (3, modules)."""
        return self.noisy(self.states[:3] + self.bias[:, None], self._model.sensors.fix_sigma_m)

    def ranges(self, links: Links) -> Array:
        true_m = length(self.states[:3, links[1]] - self.states[:3, links[0]])
        return self.noisy(true_m, self._model.sensors.range_sigma_m)

    def noisy(self, values: Array, sigma: Array | float) -> Array:
        return values + sigma * self._random.standard_normal(values.shape)
