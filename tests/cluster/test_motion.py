"""The three motions of a plain RIC scenario, on pairs whose Kepler paths meet."""

from dataclasses import replace

import numpy as np
import pytest
from clusters import in_line
from missions import bounds_hold, is_accurate, missions

from pcflight import Atmosphere, InputError, Scenario, assess, assess_batch, history, reference
from pcflight._core import ffi, lib
from pcflight._structs import ResultBuffer, pack_scenario
from pcflight.results import WARNINGS

CURVED = list(missions("curved_pairs"))
NEEDS_ORBITS = WARNINGS["needs_orbits"]
PUBLISHED = ("mahalanobis_distance", "mahalanobis_time_s", "pc_instantaneous", "pc_hybrid")


def assess_without_dynamics(scenario):
    """As a CW-only flight build does, from a struct whose `motion` was left at zero."""
    (packed, _owned), buffer = pack_scenario(scenario), ResultBuffer(scenario)
    packed.dynamics, packed.motion = ffi.NULL, 0
    workspace = ffi.new("double[]", lib.pcf_workspace_doubles(packed))
    assert lib.pcf_assess(packed, buffer.result, workspace, len(workspace)) == lib.PCF_OK
    return buffer.assessment()


@pytest.mark.parametrize(
    "run",
    [assess, assess_without_dynamics, lambda scenario: assess(replace(scenario, motion="orbits"))],
    ids=["default", "CW-only build", "orbits"],
)
def test_pairs_that_truly_meet_have_their_pc_and_are_at_risk(run):
    assert len(CURVED) == 60
    for row, scenario in CURVED:
        for threshold in (1e-6, 1e-4):
            result = run(replace(scenario, threshold=threshold))
            assert result.cluster.verdict == "at-risk", row["id"]
            assert is_accurate(result.pairs[0].pc, row), row["id"]
            assert bounds_hold(result.pairs[0], row), row["id"]


def test_the_default_integrates_just_the_pairs_that_a_cw_only_build_flags():
    motions = []
    for _, scenario in CURVED:
        result, (closed,) = assess(scenario), assess_without_dynamics(scenario).pairs
        motions.append(result.motion)
        assert NEEDS_ORBITS not in result.pairs[0].warnings
        if result.motion == "cw":
            assert result.pairs[0] == closed
        else:
            assert NEEDS_ORBITS in closed.warnings
            assert (closed.counts_as_upper, closed.pc_counted) == (True, closed.upper)
    assert 10 < motions.count("orbits") < 30


def test_the_linear_model_is_warned_of_wherever_it_is_wrong():
    cleared = 0
    for row, scenario in CURVED:
        result = assess(replace(scenario, motion="cw"))
        (pair,) = result.pairs
        cleared += result.cluster.verdict == "clear"
        assert result.motion == "cw"
        assert NEEDS_ORBITS in pair.warnings or is_accurate(pair.pc, row), row["id"]
    assert cleared == 9


def test_the_linear_model_is_not_warned_of_for_a_compact_pair_or_a_far_one():
    for places_m in ((0, 60), (0, 2e4)):
        scenario = in_line(*places_m, method="refined", motion="cw", threshold=1e-6)
        assert NEEDS_ORBITS not in assess(scenario).pairs[0].warnings


def test_the_default_keeps_the_published_metrics_of_the_twin():
    for _, scenario in CURVED[::3]:
        (pair,) = assess(scenario).pairs
        (twin,) = reference.assess(replace(scenario, method="published", threshold=0)).pairs
        assert all(getattr(pair, key) == getattr(twin, key) for key in PUBLISHED)


def test_a_history_and_a_batch_take_the_same_motion_as_one_assessment():
    scenarios = [scenario for _, scenario in CURVED[:10]]
    results = assess_batch(scenarios)
    assert {result.motion for result in results} == {"cw", "orbits"}
    for scenario, result in zip(scenarios, results, strict=True):
        assert result.pairs == assess(scenario).pairs
        assert history(scenario, "A", "B").pc[-1] == pytest.approx(result.pairs[0].pc, rel=1e-9)


def test_a_module_far_from_the_frame_is_never_cleared_by_the_closed_form():
    """Both are 1,000 km along the frame's tangent, on orbits that CW motion knows nothing of."""
    scenario = in_line(1e6, 1.05e6, method="refined", threshold=1e-6, horizon_orbits=0.1)
    closed = assess_without_dynamics(scenario)
    assert (closed.cluster.verdict, closed.pairs[0].upper) == ("at-risk", 1)
    assert NEEDS_ORBITS in closed.pairs[0].warnings
    assert (assess(scenario).cluster.verdict, assess(scenario).motion) == ("clear", "orbits")


@pytest.mark.parametrize("run", [assess, assess_without_dynamics], ids=["default", "CW-only build"])
def test_a_module_that_laps_the_other_is_not_cleared(run):
    """They part in opposite directions from the frame's origin, and meet again behind the Earth."""
    parting = np.array([-219.99059880341161, -2e4, 0, 0.30457536233206756, 5.486965966508053, 0])
    navigation = np.diag([0.1] * 3 + [1.1e-4] * 3) ** 2
    scenario = Scenario([-parting, parting], navigation, 5, altitude_m=500e3, horizon_s=1.445e6)
    assert assess(replace(scenario, motion="orbits")).pairs[0].pc > 1e-2
    assert run(scenario).cluster.verdict == "at-risk"
    assert NEEDS_ORBITS in assess(replace(scenario, motion="cw")).pairs[0].warnings


def test_a_pair_that_comes_down_when_it_is_integrated_has_that_fault():
    falling = [[0, 0, 0, 0, -200, 0], [0, 50, 0, 0, -200, 0]]
    scenario = Scenario(falling, np.diag([1, 1, 1, 1e-6, 1e-6, 1e-6]), 2, altitude_m=300e3)
    result = assess(scenario)
    assert (result.cluster.verdict, result.pairs[0].status) == ("unknown", "orbit_decayed")
    with pytest.raises(InputError) as caught:
        history(scenario, "A", "B")
    assert caught.value.status == "orbit_decayed"


def test_a_frame_that_is_no_orbit_of_the_earth_takes_the_linear_model():
    scenario = in_line(0, 30, method="refined", mean_motion_rad_s=0.01)
    assert assess(scenario).pairs == assess(replace(scenario, motion="cw")).pairs


def deployment(**settings):
    """The second module leaves the first from an exact place 1 m ahead."""
    covariances = [np.zeros((6, 6)), np.diag([0, 0, 0, 1e-4, 1e-4, 1e-4])]
    states = [np.zeros(6), [0, 1, 0, 0.1, 0.002, 0]]
    given = {"altitude_m": 500e3, "horizon_orbits": 1.2, "covariances": covariances} | settings
    return Scenario(states, radii_m=0.3, **given)


@pytest.mark.parametrize("motion", ["auto", "cw", "orbits"])
def test_an_exact_start_gets_a_result(motion):
    result = assess(deployment(motion=motion))
    barely = [np.zeros((6, 6)), np.diag([1e-8] * 3 + [1e-4] * 3)]
    (nearly,) = assess(deployment(motion=motion, covariances=barely)).pairs
    assert result.cluster.verdict == "at-risk"
    assert result.pairs[0].pc == pytest.approx(nearly.pc, rel=0.05)
    start = history(deployment(motion=motion), "A", "B")
    assert (start.pc_instantaneous[0], start.pc[0]) == (0, 0)


def test_a_pair_without_any_error_is_refused_unless_it_gains_one():
    exact = deployment(covariances=np.zeros((6, 6)))
    assert assess(exact).pairs[0].status == "singular_covariance"
    assert assess(deployment(method="published")).pairs[0].status == "singular_covariance"
    assert assess(replace(exact, acceleration_noise_m2_s3=[0, 1e-9])).pairs[0].status == "ok"


def test_published_metrics_that_have_no_value_at_any_step_are_left_out():
    flat = [np.zeros((6, 6)), np.diag([1, 1, 0, 1e-6, 1e-6, 0])]
    result = assess(deployment(covariances=flat))
    assert result.pairs[0].pc > 0
    assert (result.pairs[0].pc_hybrid, result.cluster.pc_hybrid) == (None, None)


@pytest.mark.parametrize("run", [assess, assess_without_dynamics])
def test_terms_of_third_order_count_where_those_of_second_order_cancel(run):
    """The origin is half way between modules 275 km apart, which meet after three days."""
    position = [-2929.7037645219016, 137636.27823061944, 700.7802631811957]
    state = np.array([*position, -0.975563620691401, 6.642640696716382, 0.3064080694452044])
    covariance = np.diag([0.1**2] * 3 + [1.107e-4**2] * 3)
    scenario = Scenario([-state, state], covariance, 5, altitude_m=500e3, horizon_s=277429.88)
    truth = assess(replace(scenario, motion="orbits")).pairs[0].pc
    result = run(scenario)
    assert 0.02 < truth <= result.pairs[0].upper
    assert result.cluster.verdict != "clear"
    assert NEEDS_ORBITS in assess(replace(scenario, motion="cw")).pairs[0].warnings


def test_an_uncertain_share_of_no_area_is_no_error():
    exact = deployment(covariances=np.zeros((6, 6)), drag_sigma_fraction=0.1, inclination_deg=50)
    air = Atmosphere(1e-12, 500e3, 60e3)
    no_area = replace(exact, state_forces=["drag"], atmosphere=air, drag_area_to_mass_m2_kg=0)
    assert assess(no_area).pairs[0].status == "singular_covariance"
    assert assess(replace(no_area, drag_area_to_mass_m2_kg=0.02)).pairs[0].status == "ok"
