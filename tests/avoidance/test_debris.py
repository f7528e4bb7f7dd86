"""The planner on public conjunctions, checked by a flight and a disc integral written apart."""

import os
import warnings
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import ndtr

from pcflight import Conjunction, SpaceObject, avoid, load_cdm
from pcflight.earth import MU_M3_S2 as MU

TARGET = 1e-6
LEAD_ORBITS = 2.5


@pytest.fixture
def data():
    if "PCFLIGHT_REFERENCE_DATA" not in os.environ:
        pytest.skip("PCFLIGHT_REFERENCE_DATA does not name the folder of public conjunctions")
    return Path(os.environ["PCFLIGHT_REFERENCE_DATA"])


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def rtn(states):
    """For each state, its axes as rows."""
    radial, normal = unit(states[:, :3]), unit(np.cross(states[:, :3], states[:, 3:]))
    return np.stack([radial, np.cross(normal, radial), normal], axis=1)


def to_inertial(states, covariances_rtn):
    axes = rtn(states)
    turned = axes.swapaxes(1, 2) @ covariances_rtn @ axes
    return (turned + turned.swapaxes(1, 2)) / 2


def coast(states, spans_s):
    """Each state under two-body motion, for its own span."""

    def rates(_, flat):
        now = flat.reshape(-1, 6)
        pull = -MU * now[:, :3] / np.linalg.norm(now[:, :3], axis=1, keepdims=True) ** 3
        return (np.hstack([now[:, 3:], pull]) * spans_s[:, None]).ravel()

    flown = solve_ivp(rates, (0, 1), states.ravel(), "DOP853", t_eval=[1], rtol=1e-13, atol=1e-9)
    return flown.y.reshape(-1, 6)


def disc_integrals(first, second, covariances, radii_m):
    """Along the major axis by Gauss's rule, and across it in closed form."""
    along = unit(second[:, 3:] - first[:, 3:])
    x = unit(np.cross(along, first[:, :3]))
    plane = np.stack([x, np.cross(along, x)], axis=1)
    variances, axes = np.linalg.eigh(plane @ covariances @ plane.swapaxes(1, 2))
    miss = np.abs(axes.swapaxes(1, 2) @ plane @ (second - first)[:, :3, None])
    sigmas = np.sqrt(variances)[..., None]
    nodes, weights = np.polynomial.legendre.leggauss(200)
    place, half_chord = (radii_m[:, None] * f(nodes * np.pi / 2) for f in (np.sin, np.cos))
    across = ndtr((half_chord - miss[:, 0]) / sigmas[:, 0])
    across -= ndtr((-half_chord - miss[:, 0]) / sigmas[:, 0])
    density = np.exp(-0.5 * ((place - miss[:, 1]) / sigmas[:, 1]) ** 2) / sigmas[:, 1]
    return (across * density * half_chord) @ weights * np.sqrt(np.pi / 8)


def flown_pc(states, covariances_rtn, radii_m, times_s, burns_rtn):
    """At the new closest approach, with each covariance fixed in its object's axes."""
    at_burn = coast(states[0], times_s)
    burned = at_burn + np.pad((burns_rtn[:, None] @ rtn(at_burn))[:, 0], ((0, 0), (3, 0)))
    first, second = states[0] + (coast(burned, -times_s) - coast(at_burn, -times_s)), states[1]
    for _ in range(5):
        gap = second - first
        ahead_s = -(gap[:, :3] * gap[:, 3:]).sum(1) / (gap[:, 3:] ** 2).sum(1)
        first, second = coast(first, ahead_s), coast(second, ahead_s)
    covariances = to_inertial(first, covariances_rtn[0]) + to_inertial(second, covariances_rtn[1])
    return disc_integrals(first, second, covariances, radii_m)


def armellin(data):
    """The states, RTN covariances and radii of his conjunctions, in metres."""
    table = np.loadtxt(data / "avoidance/conjunctions.csv", delimiter=",", skiprows=1)
    objects = table[:, 2:14], table[:, 14:26]
    entries = 6 + np.array([[0, 3, 4], [3, 1, 5], [4, 5, 2]])
    states = [1e3 * each[:, :6] for each in objects]
    return states, [1e6 * each[:, entries] for each in objects], 1e3 * table[:, 1]


@pytest.mark.slow
def test_2170_conjunctions_are_brought_to_the_target_by_the_least_impulse(data):
    states, covariances_rtn, radii_m = armellin(data)
    first, second = (
        map(SpaceObject, each, to_inertial(each, own))
        for each, own in zip(states, covariances_rtn, strict=True)
    )
    plans = [
        avoid(each, lead_orbits=LEAD_ORBITS) for each in map(Conjunction, first, second, radii_m)
    ]
    assert [plan.status for plan in plans] == ["planned"] * 2170
    times_s = np.array([plan.maneuvers[0].time_s for plan in plans])
    burns = np.array([plan.maneuvers[0].delta_v_m_s for plan in plans])
    flown = flown_pc(states, covariances_rtn, radii_m, times_s, burns)
    assert flown.max() <= 1.02 * TARGET
    assert flown == pytest.approx([plan.after.pc for plan in plans], rel=1e-3, abs=0)

    baseline = np.loadtxt(data / "avoidance/baseline.csv", delimiter=",", skiprows=1)
    meets = baseline[:, 5] <= 1.02 * TARGET
    ratios = 1e3 * np.linalg.norm(burns, axis=1) / np.linalg.norm(baseline[:, 2:5], axis=1)
    assert ratios[meets].max() <= 1.01


@pytest.mark.slow
def test_real_messages_are_cleared_with_little_to_spare(data):
    """Their errors reach hundreds of kilometres along the track, where the plane misleads."""
    with warnings.catch_warnings(action="ignore"):
        messages = [load_cdm(path) for path in sorted((data / "cdm/real").iterdir())]
    plans = [avoid(each, lead_orbits=LEAD_ORBITS) for each in messages]
    assert {plan.after.verdict for plan in plans} == {"clear"}
    after = [plan.after.pc for plan in plans if plan.status == "planned"]
    assert len(after) == sum(plan.before.pc > TARGET for plan in plans) > 20
    assert 0.8 * TARGET < min(after) <= max(after) <= TARGET
