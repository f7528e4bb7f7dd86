"""One extended Kalman filter for the whole cluster.

Its state is each module's six components, then the bias of the fixes, the density's processes,
and the modules' own errors of drag and radiation. What the modules share, and the ranges between
them, correlate their errors, as in Coppola, Woodburn and Hujsak, "Effects of Cross Correlated
Covariance on Spacecraft Collision Probability".
"""

from dataclasses import dataclass

import numpy as np

from pcflight.scenario import Array
from pcflight_sim.closed_loop.world import Links, Model
from pcflight_sim.truth.forces import Loads
from pcflight_sim.truth.frames import after_impulses, ric_axes
from pcflight_sim.truth.vectors import length

_MIN_RANGE_SIGMAS = 10  # any closer, the line of sight is too uncertain to linearise about


@dataclass
class Innovations:
    """The sum of normalised innovations squared (NIS): a chi-square, if the filter is right."""

    total: float = 0.0
    count: int = 0


class JointFilter:
    """`mean` and `covariance` of the joint state."""

    def __init__(self, model: Model, states: Array, covariance: Array) -> None:
        """`states` has the shape (6, modules); `covariance` is theirs, module by module."""
        self._model, self._modules = model, states.shape[1]
        size, density = states.size, model.density
        self._states = slice(0, size)
        self._bias = slice(size, size + 3)
        self._density = slice(self._bias.stop, self._bias.stop + density.count)
        self._areas, self._time_s = slice(self._density.stop, None), 0.0
        shared = [model.sensors.bias_sigma_m] * 3 + [density.sigma] * density.count
        sigmas = np.r_[shared, model.area_sigmas]
        self.mean = np.r_[states.T.ravel(), np.zeros(sigmas.size)]
        self.covariance = np.diag(np.r_[np.zeros(size), sigmas**2])
        self.covariance[self._states, self._states] = covariance
        self.fix_innovations, self.range_innovations = Innovations(), Innovations()

    @property
    def states(self) -> Array:
        """The modules' estimates, of shape (6, modules)."""
        return np.array(self.mean[self._states].reshape(-1, 6).T, np.float64)

    def blocks(self) -> Array:
        """Element [i, j] is the 6×6 mean of module i's error times module j's, transposed."""
        own = self.covariance[self._states, self._states]
        return own.reshape(self._modules, 6, self._modules, 6).swapaxes(1, 2).copy()

    def predict(self, span_s: float) -> None:
        model, size = self._model, self.mean.size
        air, (decay, bias_noise) = model.density.over(span_s), model.sensors.bias_over(span_s)
        drag, radiation = model.parameters.areas_with(self.mean[self._areas])
        density = 1 + air.mean_from_start @ self.mean[self._density]
        loads = Loads(drag * density, radiation, self._time_s)
        states, partials = model.forces.propagate_with_partials(self.states, loads, span_s)
        density_partials = (partials[..., 6] * drag[:, None]).ravel()

        constant = np.ones(model.area_sigmas.size)
        transition = np.diag(np.r_[np.zeros(states.size), [decay] * 3, air.decay, constant])
        for module, partial in enumerate(partials):
            transition[_rows(module), _rows(module)] = partial[:, :6]
        transition[self._states, self._density] = np.outer(density_partials, air.mean_from_start)
        areas = model.parameters.areas_m2_kg * [[density], [1]]
        owners = zip(*model.parameters.uncertain, strict=True)
        for column, (force, module) in enumerate(owners, self._areas.start):
            effect = partials[module, :, 6 + force] * areas[force, module]
            transition[_rows(module), column] = effect
        # A square root of the process noise. Its columns are for the bias, for the density's
        # processes, and for the part of their means over the step that is independent of the ends.
        root = np.zeros((size, 3 + 2 * air.decay.size))
        mean_sigmas = np.r_[air.mean_shared_sigma, air.mean_own_sigma]
        root[self._states, 3:] = np.outer(density_partials, mean_sigmas)
        shared = np.diag(np.r_[[bias_noise] * 3, air.end_sigma])
        root[states.size : self._areas.start, : len(shared)] = shared
        noise = root @ root.T
        # The fixes come so often that white acceleration moves a module as if it were free.
        free = np.kron([[span_s**3 / 3, span_s**2 / 2], [span_s**2 / 2, span_s]], np.eye(3))
        noise[self._states, self._states] += np.kron(np.diag(model.parameters.noise_m2_s3), free)

        self._time_s += span_s
        self.mean = transition @ self.mean
        self.mean[self._states] = states.T.ravel()
        self._set_covariance(transition @ self.covariance @ transition.T + noise)

    def burn(self, delta_v_ric_m_s: Array, sigma_m_s: Array) -> None:
        """Take in RIC impulses of shape (3, modules), known to those sigmas."""
        root_inertial = ric_axes(self.states) * sigma_m_s
        for module in range(self._modules):
            velocity = slice(6 * module + 3, 6 * module + 6)
            root = root_inertial[..., module]
            self.covariance[velocity, velocity] += root @ root.T
        self.mean[self._states] = after_impulses(self.states, delta_v_ric_m_s).T.ravel()

    def take_fixes(self, fixes: Array) -> None:
        """Take in a position fix of each module, of shape (3, modules)."""
        design = self._positions(np.arange(self._modules))
        design[..., self._bias] = np.eye(3)
        design = design.reshape(-1, self.mean.size)
        noise = self._model.sensors.fix_sigma_m**2 * np.eye(len(design))
        self._update(fixes.T.ravel() - design @ self.mean, design, noise, self.fix_innovations)

    def take_ranges(self, links: Links, ranges_m: Array) -> None:
        """Take in ranges between modules, with the terms of a second-order Gaussian filter."""
        baselines = self._positions(links[1]) - self._positions(links[0])
        baseline_covariance = baselines @ self.covariance @ baselines.swapaxes(1, 2)
        expected_m = length((baselines @ self.mean).T)
        total_variance = np.trace(baseline_covariance, axis1=1, axis2=2)
        usable = expected_m**2 > _MIN_RANGE_SIGMAS**2 * total_variance
        if not usable.any():
            return
        baselines, expected_m = baselines[usable], expected_m[usable]
        baseline_covariance = baseline_covariance[usable]
        line_of_sight = (baselines @ self.mean / expected_m[:, None])[:, None]
        across = np.eye(3) - line_of_sight.swapaxes(1, 2) * line_of_sight
        # The range's Hessian, times the covariance.
        curvature = across @ baseline_covariance / expected_m[:, None, None]
        expected_m += np.trace(curvature, axis1=1, axis2=2) / 2
        second_order_variance = np.einsum("kij,kji->k", curvature, curvature) / 2
        variance = self._model.sensors.range_sigma_m**2 + second_order_variance
        innovation, design = ranges_m[usable] - expected_m, (line_of_sight @ baselines)[:, 0]
        self._update(innovation, design, np.diag(variance), self.range_innovations)

    def _positions(self, modules: Links) -> Array:
        """For each of these modules, the matrix that picks its position from the state."""
        picks = np.zeros((modules.size, 3, self.mean.size))
        for pick, module in zip(picks, modules, strict=True):
            pick[:, 6 * module : 6 * module + 3] = np.eye(3)
        return picks

    def _update(
        self, innovation: Array, design: Array, noise: Array, statistics: Innovations
    ) -> None:
        """The Kalman update. `design` is the measurements' Jacobian, H, and `noise` is R."""
        h_p = design @ self.covariance
        solved = np.linalg.solve(h_p @ design.T + noise, np.column_stack([innovation, h_p]))
        statistics.total += float(innovation @ solved[:, 0])
        statistics.count += innovation.size
        gain = solved[:, 1:].T
        self.mean += gain @ innovation
        # The Joseph form stays positive semi-definite under round-off.
        kept = np.eye(self.mean.size) - gain @ design
        self._set_covariance(kept @ self.covariance @ kept.T + gain @ noise @ gain.T)

    def _set_covariance(self, covariance: Array) -> None:
        self.covariance = (covariance + covariance.T) / 2


def _rows(module: int) -> slice:
    return slice(6 * module, 6 * module + 6)
