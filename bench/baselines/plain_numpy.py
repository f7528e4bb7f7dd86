"""The published metrics as one would write them in numpy, vectorised over pairs and time."""

import numpy as np
from scipy.special import erfc


def position_rows(n, times):
    """The first three rows of the CW transition matrix at each time."""
    a = n * times
    s, c = np.sin(a), np.cos(a)
    phi = np.zeros((len(times), 3, 6))
    phi[:, 0, 0], phi[:, 0, 3], phi[:, 0, 4] = 4 - 3 * c, s / n, 2 * (1 - c) / n
    phi[:, 1, 0], phi[:, 1, 1] = 6 * (s - a), 1
    phi[:, 1, 3], phi[:, 1, 4] = 2 * (c - 1) / n, (4 * s - 3 * a) / n
    phi[:, 2, 2], phi[:, 2, 5] = c, s / n
    return phi


def assess(states, covariances, radii, n, horizon_s, steps):
    """Eqs. 3, 4 and 5 for each pair. Propagates once per module, and only positions."""
    phi = position_rows(n, np.linspace(0, horizon_s, steps + 1))
    positions = (phi @ states.T).transpose(2, 0, 1)
    spreads = phi @ covariances[:, None] @ np.ascontiguousarray(phi.transpose(0, 2, 1))
    i, j = np.triu_indices(len(states), 1)
    r, p, radius = positions[j] - positions[i], spreads[i] + spreads[j], radii[i] + radii[j]
    square = (r * np.linalg.solve(p, r[..., None])[..., 0]).sum(-1)
    distance = np.maximum(1 - radius[:, None] / np.linalg.norm(r, axis=-1), 0) * np.sqrt(square)
    density = np.exp(-square / 2) / np.sqrt((2 * np.pi) ** 3 * np.linalg.det(p))
    tail = erfc(distance.min(1) / np.sqrt(2))
    instantaneous = 4 / 3 * np.pi * radius**3 * density.max(1)
    return tail, instantaneous, tail**0.16 * instantaneous**0.8
