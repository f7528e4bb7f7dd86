"""A pair's relative motion, linearised in a sample's normals. It only proposes samples.

Each cell is linearised by itself, so the work grows with the horizon and not with its square.
"""

from copy import copy

import numpy as np

from pcflight.scenario import Array, mean_motion
from pcflight_sim.sampling.nonlinear.cluster import NonlinearCluster, Step
from pcflight_sim.sampling.nonlinear.curved import curved_position, curved_state
from pcflight_sim.truth import arcs

_DIFFERENCE_STEP = 0.1  # of a sigma: far above round-off, and small enough to stay linear
_LEAST_SIGMA_M = 1e-3  # stands in for that of an exact position, when errors are counted in sigmas


class LinearisedMotion:
    """The `curved_position` of a cluster of two, close to the normals `about`.

    Times are angles of the orbit. The roots that `position` gives are right for the covariance at
    one time, but are not by the cluster's normals; `partials` is.
    """

    def __init__(self, cluster: NonlinearCluster, about: Array) -> None:
        self.cluster, self._about = cluster, about[:, None]
        self.rate_rad_s = mean_motion(cluster.scenario)
        self.span_rad = self.rate_rad_s * cluster.horizon_s
        self.combined_radius_m = float(cluster.scenario.radii_m.sum())
        start = about[cluster.start_normals]
        differences = np.full(start.size, _DIFFERENCE_STEP)
        carried, self._start = _partials(cluster.start(_around(start, differences)), differences)
        # Each cell's partials by what it takes in: the carried values, and then its own normals.
        self._transitions, self._arc_partials, paths = [], [], []
        for cell, own in enumerate(cluster.cell_normals):
            differences = np.r_[cluster.differences, np.full(about[own].size, _DIFFERENCE_STEP)]
            inputs = _around(np.r_[carried, about[own]], differences)
            steps, after = cluster.advance(inputs[: carried.size], cell, inputs[carried.size :])
            carried, transition = _partials(after, differences)
            path, arc_partials = _partials(_curved_arcs(steps), differences)
            self._transitions.append(transition)
            self._arc_partials.append(arc_partials)
            paths.append(path)
        self._paths, self._root = np.concatenate(paths), self._roots()
        self._mean = self.paths(np.zeros_like(self._about))[..., 0]

    def position(self, angles: Array) -> tuple[Array, Array]:
        """The mean, of shape (angles, 3), and a root of the covariance, (angles, 3, columns)."""
        step, fraction = self.cluster.locate(angles / self.rate_rad_s)
        return self._interpolate(step, arcs.weights(fraction))

    def position_rate(self, angles: Array) -> tuple[Array, Array]:
        """The derivatives of `position` with respect to the angle."""
        step, fraction = self.cluster.locate(angles / self.rate_rad_s)
        step_rad = self.rate_rad_s * np.diff(self.cluster.step_edges_s)[step]
        return self._interpolate(step, arcs.weight_derivatives(fraction) / step_rad)

    def partials(self, angles: Array) -> Array:
        """The position's partials by the normals, of shape (angles, 3, dimension).

        They are carried backwards from each angle to the start.
        """
        cluster, count = self.cluster, len(self._start)
        step, fraction = cluster.locate(angles / self.rate_rad_s)
        (cells, substep), weights = np.divmod(step, cluster.substeps), arcs.weights(fraction)
        found = np.zeros((angles.size, 3, cluster.dimension))
        by_carried = np.zeros((3 * angles.size, count))
        for cell in range(cells.max(), -1, -1):
            by_input = (by_carried @ self._transitions[cell]).reshape(angles.size, 3, -1)
            if (due := np.flatnonzero(cells == cell)).size:
                arc_partials = self._arc_partials[cell][substep[due]]
                by_input[due] = np.einsum("pt,tpij->tij", weights[:, due], arc_partials)
            found[..., cluster.cell_normals[cell]] = by_input[..., count:]
            by_carried = by_input[..., :count].reshape(-1, count)
        found[..., cluster.start_normals] = (by_carried @ self._start).reshape(angles.size, 3, -1)
        return found

    def paths(self, normals: Array) -> Array:
        """The linearised arcs of these samples, of shape (steps, 4, 3, samples)."""
        changes, found = normals - self._about, []
        carried = self._start @ changes[self.cluster.start_normals]
        for cell, own in enumerate(self.cluster.cell_normals):
            inputs = np.vstack([carried, changes[own]])
            found.append(self._arc_partials[cell] @ inputs)
            carried = self._transitions[cell] @ inputs
        paths: Array = self._paths[..., None] + np.concatenate(found)
        return paths

    def displaced(self, normals: Array) -> "LinearisedMotion":
        """The same spread, about the linearised path of one sample."""
        moved = copy(self)
        moved._mean = self.paths(normals[:, None])[..., 0]
        return moved

    def error_sigmas(self, normals: Array) -> float:
        """How far the integrated paths of these samples get from the linearised ones, in sigmas."""
        ends = np.stack([step.end for step in self.cluster.steps(normals)], axis=2)
        true = curved_position(ends[:, 0], ends[:3, 1] - ends[:3, 0]).swapaxes(0, 1)
        axes, sigmas, _ = np.linalg.svd(self._root[:, 3], full_matrices=False)
        errors = axes.swapaxes(1, 2) @ (true - self.paths(normals)[:, 3])
        scaled = errors / np.hypot(sigmas, _LEAST_SIGMA_M)[..., None]
        return float(np.linalg.norm(scaled, axis=1).max())

    def _roots(self) -> Array:
        """For each step, a root of its arc's covariance, of shape (steps, 4, 3, columns)."""
        root, count = self._start, len(self._start)
        columns = max(transition.shape[1] for transition in self._transitions)
        roots = np.zeros((len(self._transitions), self.cluster.substeps, 4, 3, columns))
        for found, transition, own in zip(
            roots, self._transitions, self._arc_partials, strict=True
        ):
            inputs = np.eye(transition.shape[1])
            inputs[:count, :count] = root
            found[..., : len(inputs)] = own @ inputs
            root = np.asarray(np.linalg.qr((transition @ inputs).T, "r")).T
        return roots.reshape(-1, 4, 3, columns)

    def _interpolate(self, step: arcs.Indices, weights: Array) -> tuple[Array, Array]:
        mean = np.einsum("pt,tpi->ti", weights, self._mean[step])
        return mean, np.einsum("pt,tpij->tij", weights, self._root[step])


def _around(point: Array, differences: Array) -> Array:
    """The point, and its neighbours for central differences, along the last axis."""
    offsets = np.diag(differences)
    points: Array = point[:, None] + np.hstack([np.zeros((point.size, 1)), offsets, -offsets])
    return points


def _partials(values: Array, differences: Array) -> tuple[Array, Array]:
    """From a function's values at `_around`: its value at the point, and its partials."""
    ahead, behind = values[..., 1 : differences.size + 1], values[..., differences.size + 1 :]
    return values[..., 0], (ahead - behind) / (2 * differences)


def _curved_arcs(steps: list[Step]) -> Array:
    """The arcs of a cell's steps, of shape (steps, 4, 3, samples)."""
    states = np.stack([steps[0].start, *(step.end for step in steps)], axis=2)
    curved = curved_state(states[:, 0], states[:, 1])
    return np.moveaxis(arcs.between(curved[:, :-1], curved[:, 1:], steps[0].step_s), 2, 0)
