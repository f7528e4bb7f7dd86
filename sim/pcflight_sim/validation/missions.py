"""Drawn pairs on real orbits. A seed and a number fix a mission, whatever else is drawn.

A mission draws a design, and flies B backwards from a meeting with A. B's estimate is then moved
like a navigation error, until a rough guess of the probability is near a drawn target. The flight
core has no part in this.
"""

import json
from dataclasses import replace

import numpy as np

from pcflight import Scenario, earth
from pcflight.formats.scenario.reader import parse_scenario
from pcflight.report.records import Record
from pcflight.scenario import Array, mean_motion
from pcflight_sim.sampling.nonlinear import NonlinearCluster
from pcflight_sim.sampling.nonlinear.linearised import LinearisedMotion
from pcflight_sim.truth.forces import Forces, Loads
from pcflight_sim.truth.frames import after_impulses, ric_axes, ric_to_inertial_matrix
from pcflight_sim.truth.parameters import ForceParameters
from pcflight_sim.validation.mission_families import FAMILIES, Design, Random
from pcflight_sim.validation.targets import log_uniform, miss_for_target

_PC_RANGE = (1e-9, 0.1)
_MEETING_SHARES = (0.4, 0.98)  # of the horizon
_LEAST_MISS_SIGMAS = 0.5
_OF_B = slice(6, 12)  # the normals of its navigation error


def draw_mission(seed: int, number: int) -> Record:
    """Mission `number` of the series `seed`, with its scenario as a file. Families take turns."""
    random, family = (
        np.random.default_rng([seed, number, 2]),
        list(FAMILIES)[number % len(FAMILIES)],
    )
    design = FAMILIES[family](random)
    states = np.column_stack([design.state, _meeting_state(design, random)])
    cluster = NonlinearCluster(scenario_of(_as_file(design, states)))
    motion, aside = (
        LinearisedMotion(cluster, np.zeros(cluster.dimension)),
        np.zeros(cluster.dimension),
    )
    aside[_OF_B] = random.standard_normal(6)
    aside /= np.linalg.norm(aside)
    target = log_uniform(random, *_PC_RANGE)
    miss = miss_for_target(lambda miss: motion.displaced(miss * aside), _LEAST_MISS_SIGMAS, target)
    states[:, 1] = next(cluster.steps(miss * aside[:, None])).start[:, 1, 0]
    return {"id": number, "family": family, "scenario": _as_file(design, states)}


def scenario_of(file: Record, **settings: object) -> Scenario:
    return parse_scenario(json.dumps(file), settings).scenario


def _meeting_state(design: Design, random: Random) -> Array:
    """B's first state, for a path that runs through A's."""
    twins = np.column_stack([design.state] * 2)
    scenario = scenario_of(_as_file(design, twins))
    forces, areas = Forces.of(scenario), ForceParameters.of(scenario, twins).areas_m2_kg
    first, second = (Loads(drag, radiation) for drag, radiation in areas.T)
    meeting_s, state = random.uniform(*_MEETING_SHARES) * design.horizon_s, design.state
    for burn in scenario.maneuvers:
        if burn.time_s < meeting_s:
            state = forces.propagate(state, first, burn.time_s - first.time_s)
            state = after_impulses(state, np.array(burn.delta_v_m_s))
            first = replace(first, time_s=burn.time_s)
    state = forces.propagate(state, first, meeting_s - first.time_s)
    change = design.size_m * mean_motion(scenario) * random.standard_normal(3)
    velocity = ric_axes(state) @ change
    along = state[3:] / np.linalg.norm(state[3:])
    velocity -= (1 - design.drift_share) * (velocity @ along) * along
    state = state + np.r_[np.zeros(3), velocity]
    return forces.propagate(state, replace(second, time_s=meeting_s), -meeting_s)


def _as_file(design: Design, states: Array) -> Record:
    """The scenario with these inertial states. An RIC frame is on A's first orbit."""
    prediction = {"horizon_s": design.horizon_s, "state_forces": list(design.forces)}
    file: Record = {"frame": "ric" if design.in_ric else "inertial", "prediction": prediction}
    roots = list(design.roots)
    if design.in_ric:
        radius_m, _, _, _, level, polar = design.state.tolist()
        inclination_deg = float(np.degrees(np.arctan2(polar, level)))
        file["orbit"] = {
            "altitude_m": radius_m - earth.RADIUS_M,
            "inclination_deg": inclination_deg,
        }
        offsets = states - design.state[:, None]
        states = np.linalg.inv(ric_to_inertial_matrix(design.state)) @ offsets
    else:
        roots = [ric_to_inertial_matrix(s) @ root for s, root in zip(states.T, roots, strict=True)]
    modules = [
        {"name": name, "radius_m": design.radius_m}
        | {"position_m": state[:3], "velocity_m_s": state[3:]}
        | {"covariance": (root @ root.T).tolist()}
        | keys
        for name, state, root, keys in zip(
            "AB", states.T.tolist(), roots, design.modules, strict=True
        )
    ]
    return file | {"modules": modules} | design.file
