"""The joint Gaussian of a cluster's navigation errors, ready to be sampled."""

import numpy as np

from pcflight import InputError, Scenario
from pcflight.errors import refusal
from pcflight.limits import CORRELATION_TOLERANCE
from pcflight.scenario import Array


def square_root(covariance: Array, subject: str = "covariance") -> Array:
    """A matrix L with L Lᵀ = covariance, which may be singular.

    It is the symmetric root of the correlations, scaled. That root is unique, so a seed gives
    the same samples, to round-off, with any linear algebra library.
    """
    if not np.isfinite(covariance).all():
        raise refusal(subject, "not_finite")
    sigma = np.sqrt(np.abs(np.diag(covariance)))
    scale = np.where(sigma > 0, sigma, 1.0)
    correlation = covariance / np.outer(scale, scale)
    if np.abs(correlation - correlation.T).max() > CORRELATION_TOLERANCE:
        raise refusal(subject, "asymmetric_covariance")
    values, vectors = np.linalg.eigh((correlation + correlation.T) / 2)
    if values[0] < -CORRELATION_TOLERANCE:
        raise refusal(subject, "indefinite_covariance")
    root: Array = sigma[:, None] * ((vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T)
    return root


def orthonormal_rows(root: Array) -> Array:
    """The rows U for which a wide root is `square_root(root @ root.T) @ U`.

    That is the orthogonal factor of the polar decomposition, with each row scaled to unit length.
    """
    sigma = np.linalg.norm(root, axis=1, keepdims=True)
    left, _, right = np.linalg.svd(root / np.where(sigma > 0, sigma, 1), full_matrices=False)
    rows: Array = left @ right
    return rows


class NavigationErrors:
    """The errors of all modules, with their cross-covariances. Refuses an invalid covariance."""

    def __init__(self, scenario: Scenario) -> None:
        self._roots = np.array(
            [
                square_root(covariance, f"module {name!r}")
                for name, covariance in zip(scenario.names, scenario.covariances, strict=True)
            ]
        )
        linked = {name for pair in scenario.cross_covariances for name in pair}
        self._linked = [index for index, name in enumerate(scenario.names) if name in linked]
        self._joint_root = _joint_root(scenario, self._linked) if linked else None

    def of(self, normals: Array) -> Array:
        """The errors for standard normals of shape (samples, modules, 6), in that shape."""
        errors: Array = (normals.swapaxes(0, 1) @ self._roots.swapaxes(1, 2)).swapaxes(0, 1)
        if self._joint_root is not None:
            joint = normals[:, self._linked].reshape(len(normals), -1) @ self._joint_root.T
            errors[:, self._linked] = joint.reshape(len(normals), -1, 6)
        return errors

    def root(self, module: int) -> Array:
        """The 6 × 6·modules matrix that takes the normals to one module's error."""
        rows = np.zeros((6, len(self._roots), 6))
        if self._joint_root is not None and module in self._linked:
            start = 6 * self._linked.index(module)
            rows[:, self._linked] = self._joint_root[start : start + 6].reshape(6, -1, 6)
        else:
            rows[:, module] = self._roots[module]
        return rows.reshape(6, -1)


def _joint_root(scenario: Scenario, linked: list[int]) -> Array:
    place = {scenario.names[module]: index for index, module in enumerate(linked)}
    joint = np.zeros((len(linked), 6, len(linked), 6))
    for index, module in enumerate(linked):
        joint[index, :, index] = scenario.covariances[module]
    for (first, second), cross in scenario.cross_covariances.items():
        joint[place[first], :, place[second]] = cross
        joint[place[second], :, place[first]] = cross.T
    try:
        return square_root(joint.reshape(6 * len(linked), -1), "cross_covariances")
    except InputError as error:
        if error.status == "indefinite_covariance":
            raise refusal("cross_covariances", "indefinite_joint_covariance") from None
        raise
