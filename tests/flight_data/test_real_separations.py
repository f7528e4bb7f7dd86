"""The core predicts the separations that two real formations flew. See docs/flight-data.md.

With `-s`, the last test prints that page's table.
"""

import csv
import os
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import NamedTuple

import erfa
import numpy as np
import pytest

from pcflight import Scenario, earth, history, kernels

EXACT = np.zeros((6, 6))
PAGE = Path(__file__).parents[2] / "docs/flight-data.md"
TANDEM, GRACE = "TerraSAR-X / TanDEM-X", "GRACE-FO"
BEFORE_BURN = 12  # epochs of TanDEM-X; the later ones seem to follow a burn


class Flight(NamedTuple):
    """`states` is by time and satellite, in the celestial frame. `start` dates the first."""

    start: datetime
    times_s: np.ndarray
    states: np.ndarray


@pytest.fixture(autouse=True)
def public():
    if "PCFLIGHT_REFERENCE_DATA" not in os.environ:
        pytest.skip("PCFLIGHT_REFERENCE_DATA does not name the folder of public orbits")


@cache
def flight(name):
    folder = Path(os.environ["PCFLIGHT_REFERENCE_DATA"], "flight")
    if name == GRACE:
        rows = np.loadtxt(folder / "grace-fo.csv", delimiter=",", skiprows=1)
        return Flight(datetime(2021, 7, 17), rows[:, 0], rows[:, 1:].reshape(-1, 2, 6))
    _, *rows = csv.reader((folder / "terrasar-tandem.csv").read_text().splitlines())
    assert [row[0] for row in rows] == ["TSX", "TDX"] * 15
    dates = [datetime.fromisoformat(row[1]) for row in rows[::2]]
    times_s = np.array([(date - dates[0]).total_seconds() for date in dates])
    states = 1e3 * np.array([row[2:] for row in rows], float).reshape(-1, 2, 6)
    return Flight(dates[0], times_s, states)


def of_date(flown):
    """J2 is about the pole of date, which is 0.1° from that of the files."""
    turn = erfa.pnm06a(*erfa.cal2jd(flown.start.year, flown.start.month, flown.start.day))
    return flown._replace(states=flown.states @ np.kron(np.eye(2), turn).T)


def relative(pair):
    return kernels.inertial_to_ric(pair[0], pair[1], EXACT)[0]


def integrated(pair, time_s, forces):
    """Through the path that an assessment takes, and not through a kernel."""
    scenario = Scenario(
        pair,
        np.diag([1, 1, 1, 1e-6, 1e-6, 1e-6]),
        1,
        frame="inertial",
        state_forces=forces,
        horizon_s=time_s,
        step_s=time_s,
        method="published",
    )
    return history(scenario, "A", "B").position_m[-1]


def linear(pair, time_s):
    position, velocity = pair[0].reshape(2, 3)
    axis_m = 1 / (2 / np.linalg.norm(position) - velocity @ velocity / earth.MU_M3_S2)
    return kernels.cw_propagate(relative(pair), EXACT, earth.mean_motion(axis_m), time_s)[0][:3]


MODELS = {
    "J2": lambda pair, time_s: integrated(pair, time_s, ["j2"]),
    "Point mass": lambda pair, time_s: integrated(pair, time_s, []),
    "CW": linear,
}


# The least and the greatest time ahead, in seconds.
SPANS = {
    (TANDEM, "1 orbit"): (5700, 5700),
    (TANDEM, "11 to 14 h"): (40_000, 51_000),
    (GRACE, "1 orbit"): (5670, 5670),
    (GRACE, "22.5 h"): (81_000, 81_000),
}


def arcs(name, ahead):
    """Indices of each prediction's start and end."""
    times_s, (least_s, greatest_s) = flight(name).times_s, SPANS[name, ahead]
    if name == GRACE:
        starts_s = np.arange(0, times_s[-1] - least_s, 300)
        return np.searchsorted(times_s, np.add.outer(starts_s, [0, least_s]))
    gaps_s = times_s[:BEFORE_BURN] - times_s[:BEFORE_BURN, None]
    return np.argwhere((least_s <= gaps_s) & (gaps_s <= greatest_s))


@cache
def errors(name, ahead, model):
    """Of each prediction: radial, in-track and cross-track, in metres."""
    _, times_s, states = of_date(flight(name))
    return np.array(
        [
            MODELS[model](states[i], times_s[j] - times_s[i]) - relative(states[j])[:3]
            for i, j in arcs(name, ahead)
        ]
    )


def rms(*case):
    return np.sqrt(np.mean(errors(*case) ** 2, axis=0))


@pytest.mark.parametrize(
    ("name", "ahead", "limits_m"),
    [
        (TANDEM, "1 orbit", (0.07, 0.35, 0.045)),
        (TANDEM, "11 to 14 h", (0.085, 4, 0.12)),
        (GRACE, "1 orbit", (2.8, 38, 0.6)),
        (GRACE, "22.5 h", (14, 580, 2.6)),
    ],
)
def test_j2_predicts_the_separation_and_simpler_models_do_far_worse(name, ahead, limits_m):
    assert np.all(rms(name, ahead, "J2") < limits_m)
    in_track_m = [rms(name, ahead, model)[1] for model in MODELS]
    assert 10 * in_track_m[0] < in_track_m[1] < in_track_m[2]


def test_the_kernel_predicts_what_an_assessment_does():
    _, times_s, states = of_date(flight(TANDEM))
    later = [
        kernels.orbit_propagate(state, EXACT, times_s[5], state_forces=["j2"])[0]
        for state in states[0]
    ]
    expected = integrated(states[0], times_s[5], ["j2"])
    assert relative(later)[:3] == pytest.approx(expected, abs=1e-3)


def test_the_page_gives_the_measured_errors():
    def shown(value):
        return f"{float(f'{value:.2g}'):,.10g}"

    rows = [
        f"| {name} | {ahead} | {len(arcs(name, ahead))} | {model} | "
        f"{' | '.join(map(shown, rms(name, ahead, model)))} | "
        f"{shown(abs(errors(name, ahead, model)[:, 1]).max())} |"
        for name, ahead in SPANS
        for model in MODELS
    ]
    print("", *rows, sep="\n")
    assert "\n".join(rows) in PAGE.read_text()
