"""Screening on real orbits, and a whole assessment over a week."""

from dataclasses import replace

from measuring.calls import CoreCall, clusters
from measuring.timing import Timed
from missions import missions

from pcflight import Atmosphere

FORCES = {
    "inclination_deg": 51.6,
    "state_forces": ("j2", "drag"),
    "atmosphere": Atmosphere(3e-13, 550e3, 70e3, relative_sigma=0.1),
    "drag_area_to_mass_m2_kg": [0.020, 0.022, 0.024, 0.026],
}


def test_screening_with_j2_and_drag(race, report):
    scenarios = clusters(4)
    ours = Timed(*(CoreCall(replace(scenario, **FORCES)).screen for scenario in scenarios))
    cw = Timed(*(CoreCall(scenario).screen for scenario in scenarios))
    race(ours, cw)
    work, seconds = "Screening four modules for one orbit with J2 and drag", ours.least.max()
    report.compare(work, seconds, "CW motion", cw.least.max(), goal=("1 ms", seconds <= 1e-3))


def test_a_week_of_two_modules_in_low_orbit(race, report):
    weeks = [scenario for row, scenario in missions("missions") if row["family"] == "leo-7-days"]
    ours = Timed(*(CoreCall(scenario).assess for scenario in weeks))
    screening = Timed(*(CoreCall(scenario).screen for scenario in weeks))
    race(ours, screening)
    work, seconds = "The slowest week of two modules with J2 and drag", ours.least.max()
    report.compare(work, seconds, "screening", screening.least.max(), goal=("0.3 s", seconds < 0.3))
