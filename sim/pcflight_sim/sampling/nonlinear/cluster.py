"""A scenario as a function from standard normals to the paths of its modules.

Normals have the shape (dimension, samples). The first of them make the start, and then each cell
has its own. Between two cells a sample is wholly described by the values that it carries: the
inertial states, the modules' own errors of drag and radiation, and the density's processes.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, islice, pairwise

import numpy as np

from pcflight import Scenario
from pcflight.scenario import MODULE_OPTIONS, Array, horizon, mean_motion, module_index
from pcflight_sim.gaussian import NavigationErrors, orthonormal_rows
from pcflight_sim.sampling.motion import Pair
from pcflight_sim.sampling.nonlinear.cells import after_burns, burns_at, cell_edges
from pcflight_sim.sampling.nonlinear.curved import curved_position, curved_state
from pcflight_sim.truth import arcs, noise
from pcflight_sim.truth.arcs import Indices
from pcflight_sim.truth.density import DensityError
from pcflight_sim.truth.elements import KeplerOrbits
from pcflight_sim.truth.forces import STATE_DIFFERENCES, Forces, Loads
from pcflight_sim.truth.frames import inertial_states
from pcflight_sim.truth.parameters import ForceParameters
from pcflight_sim.truth.vectors import length

# The step is chosen on a few pilot samples, so that interpolating within it errs by less than this
# fraction of the smallest sigma and of the smallest combined radius.
_STEP_TOLERANCE = 0.01
_MIN_STEP_TOLERANCE_M = 1e-3  # for a sigma or a radius of 0
_PILOT_SAMPLES = 16
_MAX_HALVINGS = 6  # bounds the work; each cuts the cubic's error by a factor of 16
# The error grows with a pair's distance, but matters only near a contact. There it is that of a
# pair which is as far apart as its relative speed takes it in this many cells.
_CONTACT_REACH_CELLS = 20
_FRACTION_DIFFERENCE = 0.01  # for partials by a relative error, in which a cell is nearly linear
_SHARED = -1  # the owner of a normal that moves every module


@dataclass(frozen=True)
class Step:
    """The inertial states, of shape (6, modules, samples), at both ends of a step."""

    time_s: float
    step_s: float
    start: Array
    end: Array


class NonlinearCluster:
    """All the errors of a scenario are sampled, and `state_forces` move every sample.

    Raises `InputError` for a scenario that cannot be propagated.
    """

    def __init__(self, scenario: Scenario, edges_s: list[float] | None = None) -> None:
        self.scenario, self._forces = scenario, Forces.of(scenario)
        states, self._errors_to_inertial = inertial_states(scenario)
        self._parameters = ForceParameters.of(scenario, states)
        self._errors, self._orbits = NavigationErrors(scenario), KeplerOrbits(states)
        self._density = DensityError(self._forces.atmosphere)
        self._noisy = np.flatnonzero(self._parameters.noise_m2_s3)
        self._area_sigmas = self._parameters.sigma_fractions[self._parameters.uncertain]
        self._edges_s = edges_s or cell_edges(scenario, states, self._parameters)
        self._burns = [burns_at(scenario, time_s) for time_s in self._edges_s[:-1]]
        self.horizon_s = self._edges_s[-1]
        owners = self._owners()
        self._owner, self.dimension = np.concatenate(owners), sum(map(len, owners))
        ends = accumulate(map(len, owners), initial=0)
        self.start_normals, *self.cell_normals = (slice(*each) for each in pairwise(ends))
        fractions = np.full(self._area_sigmas.size + self._density.count, _FRACTION_DIFFERENCE)
        self.differences = np.r_[np.repeat(STATE_DIFFERENCES, states.shape[1]), fractions]
        """A step for the partials by each carried value."""
        self.substeps = 1
        self._shorten_steps()
        spans_s = np.repeat(np.diff(self._edges_s) / self.substeps, self.substeps)
        self.step_edges_s: Array = np.r_[0, spans_s.cumsum()]

    def _owners(self) -> list[Indices]:
        """The module that each normal moves: those of the start, then those of each cell."""
        scenario, shared = self.scenario, [_SHARED] * self._density.count
        start = [*np.repeat(range(len(scenario.names)), 6), *self._parameters.uncertain[1], *shared]
        cell = [*shared, *shared, *np.tile(self._noisy, 3 * noise.TERMS)]
        burners = [module_index(scenario, burn.module) for burn in scenario.maneuvers]
        cells = ([*cell, *(burners[n] for n in burns for _ in range(3))] for burns in self._burns)
        return [np.array(owners, np.intp) for owners in (start, *cells)]

    def start(self, normals: Array) -> Array:
        """The values that the samples carry into the first cell."""
        states = self._orbits.displaced(self._inertial_errors(normals))
        states = states.reshape(-1, normals.shape[1])
        sigmas = np.r_[self._area_sigmas, [self._density.sigma] * self._density.count]
        return np.vstack([states, sigmas[:, None] * normals[len(states) : self.start_normals.stop]])

    def advance(self, carried: Array, cell: int, normals: Array) -> tuple[list[Step], Array]:
        """The steps of a cell, given its own normals, and the values carried out of it."""
        modules, samples, count = len(self.scenario.names), carried.shape[1], self._density.count
        states, errors, processes = np.split(carried, [6 * modules, len(carried) - count])
        burns, white = self._burns[cell], None
        air, pushes, execution = np.split(normals, [2 * count, len(normals) - 3 * len(burns)])
        states = states.reshape(6, modules, samples)
        states = after_burns(self.scenario, states, burns, execution.reshape(-1, 3, samples))
        start_s, span_s = self._edges_s[cell], self._edges_s[cell + 1] - self._edges_s[cell]
        drag, radiation = self._parameters.areas_with(errors)
        if count:
            air = air.reshape(2, count, samples).swapaxes(1, 2)
            ends, density_error = self._density.over(span_s).draw(processes.T, air)
            processes, drag = ends.T, drag * (1 + density_error)
        if self._noisy.size:
            every = np.zeros((noise.TERMS, 3, modules, samples))
            every[:, :, self._noisy] = pushes.reshape(noise.TERMS, 3, -1, samples)
            white = noise.acceleration(self._parameters.noise_m2_s3[:, None], span_s, every)
        loads, step_s = Loads(drag, radiation, start_s, white), span_s / self.substeps
        path = [states, *self._forces.steps(states, loads, span_s, self.substeps)]
        steps = [Step(start_s + i * step_s, step_s, *ends) for i, ends in enumerate(pairwise(path))]
        return steps, np.vstack([path[-1].reshape(-1, samples), errors, processes])

    def steps(self, normals: Array) -> Iterator[Step]:
        carried = self.start(normals)
        for cell, own in enumerate(self.cell_normals):
            steps, carried = self.advance(carried, cell, normals[own])
            yield from steps

    def locate(self, times_s: Array) -> tuple[Indices, Array]:
        """The step in which each time lies, and the fraction of it that has passed."""
        step = np.searchsorted(self.step_edges_s[1:-1], times_s, "right")
        return step, (times_s - self.step_edges_s[step]) / np.diff(self.step_edges_s)[step]

    def positions_at(self, normals: Array, times_s: Array) -> Array:
        """The second module's `curved_position` from the first, each sample at its own time."""
        watch = Watch(self, times_s)
        for number, step in enumerate(islice(self.steps(normals), watch.steps_needed)):
            watch.see(number, step)
        return watch.positions()

    def quick_positions_at(self, normals: Array, times_s: Array) -> Array:
        """`positions_at`, but in closed form for Kepler orbits, and so to the steps' tolerance."""
        if self._forces != Forces() or self._noisy.size or any(self._burns):
            return self.positions_at(normals, times_s)
        states = self._orbits.displaced(self._inertial_errors(normals), times_s)
        return curved_position(states[:, 0], states[:3, 1] - states[:3, 0])

    def only(self, pair: Pair) -> "NonlinearCluster":
        """Two of the modules, in their order here, on the same cells."""
        return NonlinearCluster(pair_only(self.scenario, pair), self._edges_s)

    def draw_around(self, pair: Pair, normals: Array, random: np.random.Generator) -> Array:
        """Normals of the whole cluster, given those of `only(pair)`."""
        whole = random.standard_normal((self.dimension, normals.shape[1]))
        rows = orthonormal_rows(np.vstack([self._errors.root(module) for module in pair]))
        navigation, others = np.split(whole, [rows.shape[1]])
        navigation += rows.T @ (normals[: len(rows)] - rows @ navigation)
        others[np.isin(self._owner[len(navigation) :], [_SHARED, *pair])] = normals[len(rows) :]
        return whole

    def _inertial_errors(self, normals: Array) -> Array:
        navigation = normals[: self.scenario.states.size].T.reshape(normals.shape[1], -1, 6)
        return np.ascontiguousarray((self._errors.of(navigation) @ self._errors_to_inertial.T).T)

    def _shorten_steps(self) -> None:
        """Halve the step until a halving changes the relative paths by less than the tolerance.

        Close modules share their errors and need few steps; crossing orbits need many.
        """
        pilots = np.random.default_rng(0).standard_normal((self.dimension, _PILOT_SAMPLES))
        coarse, ends = self._first_arcs(pilots)
        relative = curved_state(ends[:, :, :-1], ends[:, :, 1:])
        least_radius_m = np.sort(self.scenario.radii_m)[:2].sum()
        smallest_m = np.minimum(relative[:3].std(axis=-1).min(axis=0), least_radius_m)[..., None]
        tolerance_m = np.maximum(_STEP_TOLERANCE * smallest_m, _MIN_STEP_TOLERANCE_M)
        speed = length(relative[3:]).max(axis=-1, keepdims=True)
        reach_m = _CONTACT_REACH_CELLS * np.diff(self._edges_s)[:, None, None] * speed
        reach_m += least_radius_m + _MIN_STEP_TOLERANCE_M
        tolerance_m = tolerance_m * np.maximum(length(relative[:3]) / reach_m, 1)
        for _ in range(_MAX_HALVINGS):
            self.substeps *= 2
            fine, _ends = self._first_arcs(pilots)
            middle = np.tensordot(arcs.weights(np.array(0.5)), coarse, 1)
            if (np.abs(middle - fine[3]) < tolerance_m).all():
                self.substeps //= 2
                return
            coarse = fine

    def _first_arcs(self, normals: Array) -> tuple[Array, Array]:
        """Over the first step of every cell: each module's arc from the one before, and its end."""
        steps = list(islice(self.steps(normals), 0, None, self.substeps))
        found = [
            arcs.between(np.diff(step.start, axis=1), np.diff(step.end, axis=1), step.step_s)
            for step in steps
        ]
        return np.stack(found, axis=2), np.stack([step.end for step in steps], axis=1)


class Watch:
    """Keeps, of a flight of two modules, the step in which each sample's own time lies."""

    def __init__(self, cluster: NonlinearCluster, times_s: Array) -> None:
        self._step, self._fraction = cluster.locate(times_s)
        self._spans_s = np.diff(cluster.step_edges_s)[self._step]
        self._ends = np.empty((2, 6, 2, times_s.size))
        self.steps_needed = int(self._step.max()) + 1

    def see(self, number: int, step: Step) -> None:
        if (due := np.flatnonzero(self._step == number)).size:
            self._ends[..., due] = step.start[..., due], step.end[..., due]

    def positions(self) -> Array:
        """The `curved_position` of each sample at its time."""
        start, end = self._ends
        paths = arcs.between(start, end, self._spans_s)
        position = np.einsum("ps,pims->ims", arcs.weights(self._fraction), paths)
        velocity = np.einsum("ps,pis->is", arcs.weight_derivatives(self._fraction), paths[:, :, 0])
        first = np.concatenate([position[:, 0], velocity / self._spans_s])
        return curved_position(first, position[:, 1] - position[:, 0])


def pair_only(scenario: Scenario, pair: Pair) -> Scenario:
    """The scenario without its other modules, which do not move these two."""
    names, crosses = tuple(scenario.names[i] for i in pair), scenario.cross_covariances
    keys = ("states", "covariances", "radii_m", "drag_area_to_mass_m2_kg", *MODULE_OPTIONS)
    given = {key: values for key in keys if (values := getattr(scenario, key)) is not None}
    return replace(
        scenario,
        names=names,
        cross_covariances={key: crosses[key] for key in crosses if set(key) == set(names)},
        maneuvers=tuple(burn for burn in scenario.maneuvers if burn.module in names),
        horizon_s=horizon(scenario, mean_motion(scenario)),
        horizon_orbits=None,
        **{key: values[list(pair)] for key, values in given.items()},
    )
