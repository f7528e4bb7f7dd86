"""The cells into which a horizon is cut. Each has its own draws of the density and the noise."""

import math
from collections.abc import Sequence

import numpy as np

from pcflight import InputError, Scenario
from pcflight.scenario import Array, horizon, mean_motion, module_index
from pcflight_sim.sampling.motion import MAX_ORBITS, MAX_SPAN_RAD
from pcflight_sim.truth import noise
from pcflight_sim.truth.forces import Forces, Loads, turning_rate
from pcflight_sim.truth.frames import after_impulses
from pcflight_sim.truth.parameters import ForceParameters

_CELLS_PER_TURN = 32  # and the least number in a horizon
_ROUND_OFF = 0.01  # of a cell: a remainder this short is added to the cell before it
_NOISE_TOLERANCE = 0.01  # of the least combined radius: the noise's motion that a cell may omit
_MAX_NOISE_SPLITS = 8  # bounds the work when a radius is tiny


def cell_edges(scenario: Scenario, states: Array, parameters: ForceParameters) -> list[float]:
    """The times from 0 to the horizon. Cells are short near a perigee, and each burn begins one."""
    rate = mean_motion(scenario)
    horizon_s, forces, edges = horizon(scenario, rate), Forces.of(scenario), [0.0]
    if rate * horizon_s > MAX_SPAN_RAD:
        orbits = rate * horizon_s / math.tau
        raise InputError(f"horizon: is {orbits:.4g} orbits; Monte Carlo takes at most {MAX_ORBITS}")
    tolerance_m = _NOISE_TOLERANCE * float(np.sort(scenario.radii_m)[:2].sum())
    quiet_s = noise.longest_span_s(2 * float(parameters.noise_m2_s3.max()), tolerance_m)
    drag, radiation = parameters.areas_m2_kg
    burn_times_s = {burn.time_s for burn in scenario.maneuvers if 0 < burn.time_s < horizon_s}
    for stop_s in sorted({*burn_times_s, horizon_s}):
        numbers = burns_at(scenario, edges[-1])
        states = after_burns(scenario, states[..., None], numbers, np.zeros((len(numbers), 3, 1)))
        states = states[..., 0]
        while (start_s := edges[-1]) < stop_s:
            cell_s = min(math.tau / turning_rate(states), horizon_s) / _CELLS_PER_TURN
            cell_s = min(cell_s, max(quiet_s, cell_s / _MAX_NOISE_SPLITS))
            last = stop_s - start_s < cell_s * (1 + _ROUND_OFF)
            edges.append(stop_s if last else start_s + cell_s)
            (states,) = forces.steps(
                states, Loads(drag, radiation, start_s), edges[-1] - start_s, 1
            )
    return edges


def burns_at(scenario: Scenario, time_s: float) -> list[int]:
    """The numbers of the manoeuvres at that time."""
    return [number for number, burn in enumerate(scenario.maneuvers) if burn.time_s == time_s]


def after_burns(scenario: Scenario, states: Array, numbers: Sequence[int], normals: Array) -> Array:
    """States of shape (6, modules, samples), with three normals for each burn's error."""
    for number, error in zip(numbers, normals, strict=True):
        burn, states = scenario.maneuvers[number], states.copy()
        module = module_index(scenario, burn.module)
        delta_v_ric = (error.T * burn.sigma_m_s + burn.delta_v_m_s).T
        states[:, module] = after_impulses(states[:, module], delta_v_ric)
    return states
