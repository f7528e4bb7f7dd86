"""The density's relative error, as a sum of stationary Gauss-Markov processes.

The model is that of Alfriend, Lee and Wilkins, "Characterizing Orbit Uncertainty Due to Atmospheric
Drag Uncertainty". Drag acts through the error's mean over a step, so that mean is drawn along with
the value at the step's end, which is exact however short a correlation time is.
"""

import math
from dataclasses import dataclass

import numpy as np

from pcflight import Atmosphere
from pcflight.scenario import Array


@dataclass(frozen=True)
class DensityStep:
    """One step of the processes. Each field has a value per process; a and b are standard normal.

    end = decay·start + shock·a, and the step's mean = memory·start + shared·a + own·b.
    """

    decay: Array
    shock: Array
    memory: Array
    shared: Array
    own: Array

    def draw(self, start: Array, normals: Array) -> tuple[Array, Array]:
        """The processes at the end, and the total error's mean over the step.

        `start` has the shape (..., processes), and `normals` (2, ..., processes).
        """
        mean = self.memory * start + self.shared * normals[0] + self.own * normals[1]
        return self.decay * start + self.shock * normals[0], mean.sum(axis=-1)


class DensityError:
    """The processes of an atmosphere, which share its variance equally. There may be none."""

    def __init__(self, atmosphere: Atmosphere | None) -> None:
        self.sigma, self.times_s = 0.0, np.zeros(0)
        if atmosphere and atmosphere.relative_sigma > 0:
            self.times_s = np.array(atmosphere.correlation_times_s, np.float64)
            self.sigma = atmosphere.relative_sigma / math.sqrt(self.times_s.size)
        self.count = self.times_s.size

    def over(self, step_s: float) -> DensityStep:
        """The step of that length, which must be positive."""
        ratio = step_s / self.times_s
        lost, renewed = -np.expm1(-ratio), -np.expm1(-2 * ratio)
        shared = lost**2 / (ratio * np.sqrt(renewed))
        # The closed form of what the end leaves open of the mean cancels for short steps.
        own = np.where(ratio < 1e-3, ratio / 6, (2 * ratio - 4 * np.tanh(ratio / 2)) / ratio**2)
        return DensityStep(
            decay=np.exp(-ratio),
            shock=self.sigma * np.sqrt(renewed),
            memory=lost / ratio,
            shared=self.sigma * shared,
            own=self.sigma * np.sqrt(own),
        )
