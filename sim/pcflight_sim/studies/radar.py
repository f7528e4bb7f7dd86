"""A ground radar that measures range, azimuth and elevation, from a spherical Earth."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pcflight import earth
from pcflight.scenario import Array
from pcflight_sim.truth.vectors import dot, length


@dataclass(frozen=True)
class Radar:
    """The Greenwich meridian lies on the x axis at time 0. Positions have the shape (3, times)."""

    latitude_deg: float
    longitude_deg: float
    range_sigma_m: float
    angle_sigma_deg: float
    least_elevation_deg: float
    longest_track_s: float

    def tracks(self, times_s: Array, positions_m: Array) -> list[NDArray[np.intp]]:
        """For each pass, the indices of the evenly spaced times in its highest part."""
        sight, up = self._sight(times_s, positions_m)
        height = dot(sight, up) / length(sight)
        seen = np.flatnonzero(height > math.sin(math.radians(self.least_elevation_deg)))
        most = round(self.longest_track_s / (times_s[1] - times_s[0])) + 1
        passes = np.split(seen, np.flatnonzero(np.diff(seen) > 1) + 1)
        return [np.sort(each[np.argsort(-height[each])[:most]]) for each in passes if each.size]

    def slopes(self, times_s: Array, positions_m: Array) -> Array:
        """Each measurement's derivative by the position, over its sigma: (times, 3, 3)."""
        sight, up = self._sight(times_s, positions_m)
        range_m, level = length(sight), np.cross(sight, up, axis=0)
        rising = np.cross(level, sight, axis=0) / (length(level) * range_m**2)
        angle_sigma = math.radians(self.angle_sigma_deg)
        rows = [
            sight / (range_m * self.range_sigma_m),
            level / (dot(level, level) * angle_sigma),
            rising / angle_sigma,
        ]
        return np.moveaxis(np.array(rows), 2, 0)

    def _sight(self, times_s: Array, positions_m: Array) -> tuple[Array, Array]:
        latitude = math.radians(self.latitude_deg)
        turned = math.radians(self.longitude_deg) + earth.SPIN_RAD_S * times_s
        level = math.cos(latitude) * np.array([np.cos(turned), np.sin(turned)])
        up = np.vstack([level, np.full_like(turned, math.sin(latitude))])
        return positions_m - earth.RADIUS_M * up, up
