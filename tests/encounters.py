"""Close approaches for tests, and their truth by sampling. Shares no code with the core."""

import numpy as np

from pcflight import Conjunction, SpaceObject
from pcflight.earth import MU_M3_S2 as MU


def to_state(elements, time_s):
    """Inertial states from equinoctial elements (n, k, h, mean longitude, p, q), by way of the
    classical ones."""
    n, k, h, longitude, p, q = np.moveaxis(elements, -1, 0)
    e, perigee, a = np.hypot(k, h), np.arctan2(h, k), np.cbrt(MU / n**2)
    mean = longitude + n * time_s - perigee
    anomaly = mean + 0.85 * e * np.sign(np.sin(mean))
    for _ in range(3 if np.max(e) < 0.02 else 9):
        anomaly = anomaly - (anomaly - e * np.sin(anomaly) - mean) / (1 - e * np.cos(anomaly))
    cosine, sine, root, turn = np.cos(anomaly), np.sin(anomaly), np.sqrt(1 - e * e), 1j * perigee
    place = a * (cosine - e + 1j * root * sine) * np.exp(turn)
    speed = n * a * (-sine + 1j * root * cosine) / (1 - e * cosine) * np.exp(turn)
    f = np.array([1 - p * p + q * q, 2 * p * q, -2 * p]) / (1 + p * p + q * q)
    g = np.array([2 * p * q, 1 + p * p - q * q, 2 * q]) / (1 + p * p + q * q)
    return np.moveaxis(np.concatenate([z.real * f + z.imag * g for z in (place, speed)]), 0, -1)


def partials(elements):
    steps = np.diag(1e-5 * np.array([elements[0], 1, 1, 1, 1, 1]))
    return (to_state(elements + steps, 0) - to_state(elements - steps, 0)).T / (2 * np.diag(steps))


class Pair:
    """Two orbits that are jointly Gaussian in elements. The first has the given elements; the
    second's state is `offset` from it. `spread` (12 rows) times standard normals is the error of
    both, in metres: each element's is scaled by the semi-major axis."""

    def __init__(self, orbit, offset, spread, hbr_m):
        semi_major_axis_m, *rest = orbit
        first = np.array([np.sqrt(MU / semi_major_axis_m**3), *rest])
        second = first.copy()
        for share in [*np.linspace(0.1, 1, 10), *[1] * 6]:
            target = to_state(first, 0) + share * np.asarray(offset, float)
            second += np.linalg.solve(partials(second), target - to_state(second, 0))
        self.elements = np.array([first, second])
        units = np.tile([first[0], 1, 1, 1, 1, 1], 2) / semi_major_axis_m
        self.spread = units[:, None] * (np.diag(spread) if np.ndim(spread) == 1 else spread)
        self.hbr_m = hbr_m

    def conjunction(self):
        a, b = (
            partials(e) @ s for e, s in zip(self.elements, np.split(self.spread, 2), strict=True)
        )
        first, second = to_state(self.elements, 0)
        objects = SpaceObject(first, a @ a.T), SpaceObject(second, b @ b.T)
        return Conjunction(*objects, self.hbr_m, cross_covariance=a @ b.T)

    def sampled_entries(self, times_s, count, seed=0):
        """The mean number of entries, with straight motion between the times, and its error."""
        draws = np.random.default_rng(seed).standard_normal((count, self.spread.shape[1]))
        elements = self.elements + (draws @ self.spread.T).reshape(count, 2, 6)
        entries, before = np.zeros(count), None
        for time_s in times_s:
            here = np.diff(to_state(elements, time_s)[..., :3], axis=1)[:, 0]
            if before is not None:
                move = here - before
                share = np.clip(-(before * move).sum(1) / (move * move).sum(1), 0, 1)
                nearest = np.linalg.norm(before + share[:, None] * move, axis=1)
                entries += (nearest < self.hbr_m) & (np.linalg.norm(before, axis=1) >= self.hbr_m)
            before = here
        return entries.mean(), entries.std() / np.sqrt(count)


def crossing(miss_m, first, second, hbr_m=10.0):
    """A pass at 10 km/s along y, so that the encounter plane is x and z. The covariances are of
    position; a 1-D one holds sigmas. The velocities are all but exact."""
    objects = []
    for position, speed, own in (((0, 0, 0), -5e3, first), (miss_m, 5e3, second)):
        covariance = 1e-12 * np.eye(6) * np.any(own)
        covariance[:3, :3] = np.diag(np.square(own)) if np.ndim(own) == 1 else own
        objects.append(SpaceObject([*np.add(position, (7e6, 0, 0)), 0, speed, 5.6e3], covariance))
    return Conjunction(*objects, hbr_m)


def position_only(conjunction):
    objects = (conjunction.first, conjunction.second)
    first, second = (SpaceObject(own.state, own.covariance[:3, :3]) for own in objects)
    return Conjunction(first, second, conjunction.hbr_m)
