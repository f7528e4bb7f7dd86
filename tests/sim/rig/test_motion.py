"""The motion and every force cross the wire, and the board gives the host's bits."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from clusters import NAVIGATION, in_line

from pcflight_sim.rig.wire import answer_here


def test_each_motion_gets_the_hosts_bits(board, check_bits):
    for motion in ("auto", "cw", "orbits"):
        check_bits(board, in_line(0, 40, 3000, method="refined", effort=1, motion=motion))


def test_a_fallback_to_integration_gets_the_hosts_bits(board, check_bits, falling_back):
    assert answer_here(falling_back)[0].motion == "orbits"
    check_bits(board, falling_back)


@pytest.mark.parametrize(
    "change",
    [
        {"epoch": "2027-06-03T12:00:00"},
        {"radiation_area_to_mass_m2_kg": 0.03},
        {"radiation_sigma_fraction": None},
        {"drag_sigma_fraction": None},
        {"acceleration_noise_m2_s3": None},
    ],
    ids=lambda change: next(iter(change)),
)
def test_each_input_of_the_forces_reaches_the_board(board, check_bits, every_force, change):
    changed = replace(every_force, **change)
    assert answer_here(changed)[1].pairs != answer_here(every_force)[1].pairs
    check_bits(board, changed)


def test_the_largest_cluster_has_workspace_for_both_models(board, check_bits):
    line = in_line(*1e3 * np.arange(64), method="refined", threshold=1e-6, horizon_s=100)
    crosses = dict.fromkeys(combinations(line.names, 2), NAVIGATION / 4)
    scenario = replace(line, cross_covariances=crosses)
    assert answer_here(scenario)[0].cluster.status == "ok"
    check_bits(board, scenario)
