"""One extended Kalman filter for the whole cluster.

Its state is each module's six components, then the bias of the fixes, then the density's
processes. What the modules share, and the ranges between them, correlate their errors, as in
Coppola, Woodburn and Hujsak, "Effects of Cross Correlated Covariance on Spacecraft Collision
Probability".
"""

from dataclasses import dataclass

import numpy as np

from pcflight.scenario import Array
from pcflight_sim.closed_loop.world import Links, Model
from pcflight_sim.truth.forces import length
from pcflight_sim.truth.frames import burned, ric_axes

_LEAST_RANGE_SIGMAS = 10  # any closer, the line of sight is too unsure to linearise about


@dataclass
class Innovations:
    """Squared innovations over their variances, summed. If the filter is right, a chi-square."""

    total: float = 0.0
    count: int = 0


class JointFilter:
    """`mean` and `covariance` of the joint state."""

    def __init__(self, model: Model, states: Array, covariance: Array) -> None:
        """`states` has the shape (6, modules); `covariance` is theirs, module by module."""
        self._model, self._modules = model, states.shape[1]
        size, density = states.size, model.density
        self._own = slice(0, size)
        self._bias, self._air = slice(size, size + 3), slice(size + 3, None)
        self.mean = np.r_[states.T.ravel(), np.zeros(3 + density.count)]
        shared = [model.sensors.bias_sigma_m] * 3 + [density.sigma] * density.count
        self.covariance = np.diag(np.r_[np.zeros(size), np.square(shared)])
        self.covariance[self._own, self._own] = covariance
        self.fix_innovations, self.range_innovations = Innovations(), Innovations()

    @property
    def states(self) -> Array:
        """The modules' estimates, of shape (6, modules)."""
        return np.array(self.mean[self._own].reshape(-1, 6).T, np.float64)

    def blocks(self) -> Array:
        """Element [i, j] is the 6×6 mean of module i's error times module j's, transposed."""
        own = self.covariance[self._own, self._own]
        return own.reshape(self._modules, 6, self._modules, 6).swapaxes(1, 2).copy()

    def predict(self, span_s: float) -> None:
        model, size = self._model, self.mean.size
        air, (decay, shock) = model.density.over(span_s), model.sensors.bias_over(span_s)
        drag = model.drag_m2_kg * (1 + air.memory @ self.mean[self._air])
        states, slopes = model.forces.linearized(self.states, drag, span_s)
        by_density = (slopes[..., 6] * model.drag_m2_kg[:, None]).ravel()

        transition = np.diag(np.r_[np.zeros(states.size), [decay] * 3, air.decay])
        for module, slope in enumerate(slopes):
            transition[_rows(module), _rows(module)] = slope[:, :6]
        transition[self._own, self._air] = np.outer(by_density, air.memory)
        # The columns are the normals that move the bias, the processes, and only their means.
        noise = np.zeros((size, 3 + 2 * air.decay.size))
        noise[self._own, 3:] = np.outer(by_density, np.r_[air.shared, air.own])
        noise[states.size :, : size - states.size] = np.diag(np.r_[[shock] * 3, air.shock])

        self.mean = transition @ self.mean
        self.mean[self._own] = states.T.ravel()
        self._keep(transition @ self.covariance @ transition.T + noise @ noise.T)

    def burn(self, delta_v_m_s: Array, sigma_m_s: Array) -> None:
        """Take in RIC impulses of shape (3, modules), known to those sigmas."""
        axes = ric_axes(self.states) * sigma_m_s
        for module in range(self._modules):
            velocity = slice(6 * module + 3, 6 * module + 6)
            self.covariance[velocity, velocity] += axes[..., module] @ axes[..., module].T
        self.mean[self._own] = burned(self.states, delta_v_m_s).T.ravel()

    def take_fixes(self, fixes: Array) -> None:
        """Take in a position fix of each module, of shape (3, modules)."""
        design = self._positions(np.arange(self._modules))
        design[..., self._bias] = np.eye(3)
        design = design.reshape(-1, self.mean.size)
        noise = self._model.sensors.fix_sigma_m**2 * np.eye(len(design))
        self._update(fixes.T.ravel() - design @ self.mean, design, noise, self.fix_innovations)

    def take_ranges(self, links: Links, ranges_m: Array) -> None:
        """Take in ranges between modules, with the second-order terms of their curvature."""
        gaps = self._positions(links[1]) - self._positions(links[0])
        spread = gaps @ self.covariance @ gaps.swapaxes(1, 2)
        expected_m = length((gaps @ self.mean).T)
        usable = expected_m**2 > _LEAST_RANGE_SIGMAS**2 * np.trace(spread, axis1=1, axis2=2)
        if not usable.any():
            return
        gaps, spread, expected_m = gaps[usable], spread[usable], expected_m[usable]
        sight = (gaps @ self.mean / expected_m[:, None])[:, None]
        bend = (np.eye(3) - sight.swapaxes(1, 2) * sight) @ spread / expected_m[:, None, None]
        expected_m += np.trace(bend, axis1=1, axis2=2) / 2
        variance = self._model.sensors.range_sigma_m**2 + np.einsum("kij,kji->k", bend, bend) / 2
        innovation, design = ranges_m[usable] - expected_m, (sight @ gaps)[:, 0]
        self._update(innovation, design, np.diag(variance), self.range_innovations)

    def _positions(self, modules: Links) -> Array:
        """For each of these modules, the matrix that picks its position from the state."""
        picks = np.zeros((modules.size, 3, self.mean.size))
        for pick, module in zip(picks, modules, strict=True):
            pick[:, 6 * module : 6 * module + 3] = np.eye(3)
        return picks

    def _update(self, innovation: Array, design: Array, noise: Array, tally: Innovations) -> None:
        seen = design @ self.covariance
        solved = np.linalg.solve(seen @ design.T + noise, np.column_stack([innovation, seen]))
        tally.total += float(innovation @ solved[:, 0])
        tally.count += innovation.size
        gain = solved[:, 1:].T
        self.mean += gain @ innovation
        # Joseph's form stays positive semi-definite under round-off.
        kept = np.eye(self.mean.size) - gain @ design
        self._keep(kept @ self.covariance @ kept.T + gain @ noise @ gain.T)

    def _keep(self, covariance: Array) -> None:
        self.covariance = (covariance + covariance.T) / 2


def _rows(module: int) -> slice:
    return slice(6 * module, 6 * module + 6)
