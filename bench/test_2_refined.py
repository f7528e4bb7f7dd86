"""The refined `pc`, on the pairs of tests/data/cw_pairs.jsonl."""

import ctypes
import math
from functools import partial

import numpy as np
from baselines import compiled, plain_numpy
from clusters import known_pairs
from measuring.calls import CoreCall, clusters, numpy_call
from measuring.timing import Timed

SAMPLES = 5000


def orbits(row):
    return row["horizon_s"] * row["mean_motion_rad_s"] / math.tau


def test_against_numpy(race, report):
    rows, scenarios = zip(*known_pairs(method="refined"), strict=True)
    ours = Timed(*(CoreCall(scenario).assess for scenario in scenarios))
    sizes = np.array([2, 4, 8, 16, 32])
    numpy = Timed(*(numpy_call(clusters(int(modules))[0]) for modules in sizes))
    race(ours, numpy)
    per_orbit = ours.least / [orbits(row) for row in rows]
    rival = ("numpy's published metrics, per pair", min(numpy.least / (sizes * (sizes - 1) / 2)))
    report.within("Refined `pc` per pair and orbit, median", np.median(per_orbit), *rival, 1)
    report.within(f"The same, worst of {len(rows)}", per_orbit.max(), *rival, 25)


def sampler(library, row, samples):
    """Plain Monte Carlo at 360 steps to an orbit. Returns its count of contacts."""
    times = np.linspace(0, row["horizon_s"], math.ceil(360 * orbits(row)) + 1)
    sources = np.column_stack([row["state"], np.linalg.cholesky(row["covariance"])])
    motion = plain_numpy.position_rows(row["mean_motion_rad_s"], times) @ sources
    table = np.ascontiguousarray(motion.transpose(1, 2, 0)).ctypes
    radius = ctypes.c_double(row["combined_radius_m"])
    return partial(library.count_contacts, len(times), table, radius, samples)


def test_against_monte_carlo(race, report, tmp_path):
    library = compiled("monte_carlo", tmp_path, "-ffast-math")
    known = list(known_pairs(method="refined"))
    likeliest = max((row for row, _ in known), key=lambda row: row["pc"])
    assert abs(sampler(library, likeliest, 50_000)() / 50_000 / likeliest["pc"] - 1) < 0.1

    rows, scenarios = zip(*(case for case in known if 3e-7 < case[0]["pc"] < 3e-6), strict=True)
    calls = [CoreCall(scenario) for scenario in scenarios]
    ours = Timed(*(call.assess for call in calls))
    sampling = Timed(*(sampler(library, row, SAMPLES) for row in rows))
    race(ours, sampling)
    # This includes the error of the known values, which favours Monte Carlo.
    gaps = [call.buffer.pairs[0].pc / row["pc"] - 1 for call, row in zip(calls, rows, strict=True)]
    error = math.sqrt(np.mean(np.square(gaps)))
    report.faster(
        f"Refined `pc` near 1e-6, mean of {len(rows)} pairs",
        ours.mean,
        f"compiled Monte Carlo at 1e-6 for the same error, {error:.1%} (extrapolated)",
        sampling.mean / SAMPLES / (1e-6 * error**2),
        100_000,
    )
