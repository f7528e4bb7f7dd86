"""Each study's numbers against an outside value, and the finding that its page states."""

import math
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import dblquad
from scipy.optimize import approx_fprime

import pcflight
from pcflight import earth, kernels
from pcflight.conjunction import Conjunction, SpaceObject, assess_conjunction, encounter_plane
from pcflight_sim.studies import STUDIES, radar_fit, run_study, two_factor
from pcflight_sim.studies.cluster_flight import cluster
from pcflight_sim.studies.crossing import crossing_states, position_covariance
from pcflight_sim.truth.frames import ric_axes

study = cache(run_study)


def values(name, key, **where):
    found = [row[key] for row in study(name).rows if where.items() <= row.items()]
    assert found
    return np.array(found)


def value(name, key, **where):
    (only,) = values(name, key, **where)
    return only


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", STUDIES)
def test_every_study_has_finite_rows_a_narrow_table_and_a_labelled_figure(name):
    result = study(name)
    assert {tuple(row) for row in result.rows} == {tuple(result.rows[0])}
    assert all(isinstance(v, str) or math.isfinite(v) for r in result.rows for v in r.values())
    assert max(map(len, result.text().splitlines())) <= 80
    panels = [axes for axes in result.figure().axes if axes.lines]
    assert len(panels) == len(result.plots)
    assert all(axes.get_xlabel() and axes.get_ylabel() for axes in panels)


@pytest.mark.slow
def test_the_horizon_study_ends_at_the_assessment_of_two_orbits():
    risk = pcflight.assess(cluster("string-of-pearls", 200.0, 300e3, 2)).cluster
    where = {"spacing_m": 200, "drag": "high", "orbits": 2}
    assert value("horizon", "pc_hybrid", **where) == pytest.approx(risk.pc_hybrid, rel=1e-6, abs=0)
    assert value("horizon", "pc", **where) == pytest.approx(risk.pc, rel=0.02, abs=0)


@pytest.mark.slow
@pytest.mark.parametrize("drag", ["low", "high"])
def test_half_an_orbit_will_do_for_passively_safe_clusters_only(drag):
    def share(configuration, spacing_m):
        pc = values("horizon", "pc", configuration=configuration, spacing_m=spacing_m, drag=drag)
        return pc[pc.size // 4] / pc[-1]

    assert min(share("cross", 60), share("circles-in-circle", 60)) > 0.95
    assert max(share("string-of-pearls", 200), share("string-of-pearls", 400)) < 0.05


def test_forces_on_the_state_matter_far_more_than_on_the_covariance():
    pc = values("forces", "pc").reshape(4, 4)
    assert pc[0].max() < 1.2 * pc[0].min()
    assert pc[0, 0] > 1000 * pc[3].max()


@pytest.mark.parametrize("angle_deg", [30, 90])
def test_the_parametric_plane_is_that_of_two_real_orbits(angle_deg):
    half = 90 - angle_deg / 2  # β counts from head-on
    miss_m = 2 * 300 * math.sin(math.radians(angle_deg / 2))
    station, debris = crossing_states(400e3, (-half, half), 0.0, miss_m).T
    covariance = position_covariance(debris, np.array([60.0, 600, 60]))
    objects = SpaceObject(station, np.zeros((3, 3))), SpaceObject(debris, covariance)
    found = value("in-track-ratio", "pc", distance_m=300, angle_deg=angle_deg, ratio=10)
    assert found == pytest.approx(encounter_plane(Conjunction(*objects, 60)).pc(), rel=1e-4)


def test_a_covariance_size_row_matches_a_double_integral():
    half = math.radians(15)
    miss, wide = 600 * math.sin(half), 40 * math.hypot(math.cos(half), 5 * math.sin(half))

    def gauss(z, x):
        return math.exp(-(((x - 100) / 40) ** 2 + ((z - miss) / wide) ** 2) / 2)

    def edge(x):
        return math.sqrt(3600 - x * x)

    expected = dblquad(gauss, -60, 60, lambda x: -edge(x), edge)[0] / (math.tau * 40 * wide)
    found = value("covariance-size", "pc", distance_m=300, height_m=100, scale=2)
    assert found == pytest.approx(expected, rel=1e-6)


def test_head_on_is_the_worst_angle_and_has_a_closed_form():
    pc = values("plane-angle", "pc", distance_m=500)
    assert pc[0] == pytest.approx(1 - math.exp(-0.5))  # a sigma of one radius, and no miss
    assert (np.diff(pc) < 0).all()


def test_a_constant_density_holds_for_large_sigmas_and_hides_risk_for_small_ones():
    def ratio(scale):
        pc = values("approximation", "pc", scale=scale)
        return values("approximation", "pc_constant_density", scale=scale)[:3] / pc[:3]

    assert ratio(10) == pytest.approx(1, abs=0.03)
    assert ratio(1)[1] < 0.03


@pytest.mark.slow
@pytest.mark.parametrize("prediction", ["8 h", "24 h"])
def test_the_two_factor_surface_matches_whole_assessments(prediction):
    found = value("two-factor", "pc", prediction=prediction, station_scale=7, satellite_scale=31)
    scaled = assess_conjunction(two_factor.conjunction(prediction, 7, 31))
    assert found == pytest.approx(scaled.pc_2d, rel=1e-4)
    best = assess_conjunction(two_factor.conjunction(prediction, 1, 1), scale_range=(1, 60))
    greatest = values("two-factor", "pc", prediction=prediction).max()
    assert greatest == pytest.approx(best.pc_max_two_scales, rel=0.01)


def test_orientation_follows_the_papers_eq_7():
    u, v = 0.05**2 / 3, 25 * (0.25 + 0.75 / 9)
    chan = math.exp(-v / 2) * (1 - math.exp(-u / 2) + v / 2 * (1 - (1 + u / 2) * math.exp(-u / 2)))
    where = {"scaled_miss": 5, "aspect_ratio": 3, "angle_deg": 30}
    assert value("orientation", "pc_chan", **where) == pytest.approx(chan, rel=1e-5, abs=0)
    assert value("orientation", "pc", **where) == pytest.approx(chan, rel=0.01, abs=0)


@pytest.mark.slow
def test_leaving_out_cross_covariance_errs_both_ways():
    ratio = values("cross-covariance", "pc_without") / values("cross-covariance", "pc")
    assert ratio[0] < 0.3
    assert ratio[-1] > 1e6


@pytest.mark.slow
def test_later_tracking_shrinks_the_crossings_ellipsoid_and_the_miss_stays_put():
    longest = values("prediction-span", "longest_sigma_m", cross_covariance="with")
    assert all(later < 0.6 * earlier for earlier, later in pairwise(longest))
    misses = values("prediction-span", "scaled_miss") * values("prediction-span", "minor_sigma_m")
    assert misses == pytest.approx(math.hypot(10, 25), abs=0.1)


@pytest.mark.slow
def test_the_density_rows_add_up():
    parts = sum(values("density", f"error_{key}") for key in ("orbit", "ten_hours", "day"))
    assert values("density", "error_total") == pytest.approx(parts)
    assert 0.03 < parts.std() < 0.15


def test_the_radars_slopes_are_those_of_range_azimuth_and_elevation():
    latitude, longitude = np.radians([30.57, -86.21 + math.degrees(earth.SPIN_RAD_S * 500)])
    east = np.array([-math.sin(longitude), math.cos(longitude), 0])
    up = np.r_[math.cos(latitude) * np.array([east[1], -east[0]]), math.sin(latitude)]

    def measure(position):
        e, n, u = np.array([east, np.cross(up, east), up]) @ (position - earth.RADIUS_M * up)
        angles = np.degrees([math.atan2(e, n), math.atan2(u, math.hypot(e, n))])
        return np.r_[math.hypot(e, n, u) / 30, angles / 0.03]

    position = 6748e3 * up + [4e5, -1e5, 6e5]
    (slopes,) = radar_fit.RADAR.slopes(np.array([500.0]), position[:, None])
    assert slopes == pytest.approx(approx_fprime(position, measure, 0.1), rel=1e-4)


@pytest.mark.slow
def test_the_radar_studys_density_noise_matches_the_flight_cores():
    fit = radar_fit.Fit()
    state, covariance = kernels.orbit_propagate(
        fit.states[:, radar_fit.FIT_STEPS],
        np.zeros((6, 6)),
        86400.0,
        state_forces=("j2", "drag"),
        atmosphere=radar_fit.ATMOSPHERE,
        drag_area_to_mass_m2_kg=radar_fit.DRAG_M2_KG,
    )
    in_track = ric_axes(state)[:, 1]
    assert fit.ahead[-1, 1, 1] == pytest.approx(in_track @ covariance[:3, :3] @ in_track, rel=0.01)
    assert math.sqrt(fit.ahead[80, 1, 1]) == pytest.approx(30, rel=0.2)  # the paper's, after 4 h
    assert fit.throughout[-1, 1, 1] > fit.ahead[-1, 1, 1] > 50 * fit.formal[-1, 1, 1]
