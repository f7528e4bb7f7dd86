"""All of a cluster's modules under CW motion, sampled together."""

import math
from collections.abc import Sequence

import numpy as np

from pcflight import Scenario
from pcflight.errors import refusal
from pcflight.scenario import Array, horizon, mean_motion
from pcflight_sim.gaussian import NavigationErrors, orthonormal_rows
from pcflight_sim.sampling.cw.contacts import touches
from pcflight_sim.sampling.cw.encounter import Encounter
from pcflight_sim.sampling.cw.series import series
from pcflight_sim.sampling.motion import Mask, Pair


class CwCluster:
    """A CW scenario as a function of standard normals, of shape (samples, modules, 6)."""

    def __init__(self, scenario: Scenario) -> None:
        modules = zip(scenario.names, scenario.states, scenario.radii_m, strict=True)
        for name, state, radius_m in modules:
            if not (np.isfinite(state).all() and math.isfinite(radius_m)):
                raise refusal(f"module {name!r}", "not_finite")
            if radius_m < 0:
                raise refusal(f"module {name!r}", "negative_radius")
        self._scenario, self._errors = scenario, NavigationErrors(scenario)
        self._rate = mean_motion(scenario)
        self._horizon_s = horizon(scenario, self._rate)

    def encounter(self, pair: Pair) -> tuple[Encounter, Array]:
        """A pair alone, and the orthonormal rows that take the cluster's normals to its own six."""
        first, second = pair
        root = self._errors.root(second) - self._errors.root(first)
        rows = orthonormal_rows(root)
        state = self._scenario.states[second] - self._scenario.states[first]
        alone = Encounter(state, root @ rows.T, self._radius(pair), self._rate, self._horizon_s)
        return alone, rows

    def draw(self, count: int, random: np.random.Generator) -> Array:
        return random.standard_normal((count, *self._scenario.states.shape))

    def contacts(self, normals: Array, pairs: Sequence[Pair]) -> Mask:
        """Whether each of the pairs touches in each sample, of shape (pairs, samples)."""
        states = self._scenario.states + self._errors.of(normals)
        paths = series(self._rate) @ states.transpose(1, 2, 0)[:, None]
        span_rad = self._rate * self._horizon_s
        hits = [touches(paths[b] - paths[a], self._radius((a, b)), span_rad) for a, b in pairs]
        return np.array(hits, np.bool_).reshape(len(pairs), len(normals))

    def _radius(self, pair: Pair) -> float:
        return float(self._scenario.radii_m[list(pair)].sum())
