"""The motion, radiation, each module's own force errors and process noise, through Python."""

from dataclasses import replace

import numpy as np
import pytest
from clusters import in_line

from pcflight import Atmosphere, InputError, Maneuver, assess, earth, history, kernels, reference
from pcflight._structs import pack_scenario
from pcflight.plans import assess_failures
from pcflight.scenario import MODULE_OPTIONS

PAIR = in_line(0, 300, method="refined", threshold=1e-6)
EPOCH = "2027-03-20T20:25:00"  # the equinox: the Sun is on the x axis
SUNLIT = {"state_forces": ["radiation"], "epoch": EPOCH, "radiation_area_to_mass_m2_kg": 0.02}
EXACT = np.zeros((6, 6))
GEOSTATIONARY = [42164e3, 0, 0, 0, (earth.MU_M3_S2 / 42164e3) ** 0.5, 0]
# On Kepler orbits it closes by 25 m more than CW motion says, and meets.
CURVED = replace(
    PAIR,
    states=[[0, 0, 0, 0, 0, 0], [0, 3000, 0, 0, 0.181, 0]],
    covariances=np.diag([1e-3] * 3 + [1e-10] * 3),
    radii_m=2.5,
    mean_motion_rad_s=None,
    altitude_m=300e3,
)


@pytest.mark.parametrize("key", MODULE_OPTIONS)
def test_a_modules_value_reaches_its_own_field_of_the_core(key):
    for given, expected in ((None, [0, 0]), (0.25, [0.25, 0.25]), ([0, 0.5], [0, 0.5])):
        _, (modules, *_) = pack_scenario(replace(PAIR, **{key: given}))
        values = {name: [getattr(each, name) for each in modules] for name in MODULE_OPTIONS}
        assert values == {name: [0, 0] for name in MODULE_OPTIONS} | {key: expected}


@pytest.mark.parametrize(("key", "largest"), MODULE_OPTIONS.items())
def test_a_modules_value_may_reach_its_limit_and_a_wrong_one_is_named(key, largest):
    assert getattr(replace(PAIR, **{key: largest}), key).tolist() == [largest] * 2
    for wrong in (np.nan, np.inf, -1e-300, 1.001 * largest):
        with pytest.raises(InputError, match=f"^{key} of 'B': is .* from 0 to"):
            replace(PAIR, **{key: [0, wrong]})
    for wrong in ("0.1", [0.1, None], [0.1] * 3, True):
        with pytest.raises(InputError, match=f"^{key}: "):
            replace(PAIR, **{key: wrong})


@pytest.mark.parametrize("forces", ["state_forces", "covariance_forces"])
@pytest.mark.parametrize("key", ["epoch", "radiation_area_to_mass_m2_kg"])
def test_radiation_needs_an_epoch_and_an_area(key, forces):
    settings = SUNLIT | {"state_forces": [], forces: ["radiation"], key: None}
    with pytest.raises(InputError, match=f"^{key}: is needed for radiation"):
        replace(PAIR, inclination_deg=0, **settings)
    with pytest.raises(InputError, match=f"^{key}: is needed for radiation"):
        kernels.orbit_transition(GEOSTATIONARY, 100, **settings)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"state_forces": ["j2"], "inclination_deg": 50}, "forces"),
        ({"covariance_forces": ["j2"], "inclination_deg": 50}, "forces"),
        ({"acceleration_noise_m2_s3": [0, 1e-12]}, "process noise"),
        ({"maneuvers": [Maneuver("B", 60, (0, 0, 0))]}, "maneuvers"),
        (
            {"frame": "inertial", "mean_motion_rad_s": None, "states": [GEOSTATIONARY] * 2},
            "the inertial frame",
        ),
    ],
)
def test_cw_motion_and_the_twin_refuse_what_they_would_leave_out(settings, cause):
    with pytest.raises(InputError, match=f"^motion: 'cw' does not cover {cause}"):
        replace(PAIR, motion="cw", **settings)
    with pytest.raises(InputError, match="twin covers Clohessy-Wiltshire motion only"):
        reference.assess(replace(PAIR, **settings))


def test_an_unknown_motion_is_named_and_the_twin_does_not_integrate():
    with pytest.raises(InputError, match=r"^motion: is 'kepler'; give one of 'auto'"):
        replace(PAIR, motion="kepler")
    with pytest.raises(InputError, match="twin covers"):
        reference.assess(replace(PAIR, motion="orbits"))


def test_the_result_says_how_the_modules_moved():
    used = [assess(replace(PAIR, motion=motion)).motion for motion in ("auto", "cw", "orbits")]
    assert used == ["cw", "cw", "orbits"]
    assert assess(replace(PAIR, motion="cw", acceleration_noise_m2_s3=0)).motion == "cw"
    assert assess(replace(PAIR, acceleration_noise_m2_s3=1e-12)).motion == "orbits"


def test_only_the_linear_model_clears_a_pair_that_meets_on_real_orbits_and_it_warns():
    auto, linear, orbits = (assess(replace(CURVED, motion=m)) for m in ("auto", "cw", "orbits"))
    verdicts = [each.cluster.verdict for each in (auto, linear, orbits)]
    assert verdicts == ["at-risk", "clear", "at-risk"]
    assert any('"auto" or "orbits"' in text for text in linear.pairs[0].warnings)
    assert history(CURVED, "A", "B").pc[-1] == pytest.approx(orbits.pairs[0].pc, rel=0.05)


@pytest.mark.parametrize("motion", ["auto", "cw"])
@pytest.mark.parametrize("orbits", [1, 100])
def test_the_published_metrics_are_the_twins_under_both_closed_forms(motion, orbits):
    scenario = replace(CURVED, motion=motion, horizon_orbits=orbits, step_s=100)
    published, twin = replace(scenario, method="published"), reference.assess(scenario)
    assert assess(published) == twin
    assert twin.motion == "cw"
    pair = assess(scenario).pairs[0]
    for key in ("mahalanobis_distance", "pc_mahalanobis", "pc_instantaneous", "pc_hybrid"):
        assert getattr(pair, key) == getattr(twin.pairs[0], key)


def test_radiation_pushes_away_from_the_sun():
    free, pushed = (
        kernels.orbit_propagate(GEOSTATIONARY, EXACT, 100, **forces)[0] for forces in ({}, SUNLIT)
    )
    gained_m_s = 4.56e-6 / 0.996**2 * 0.02 * 100
    assert (pushed - free)[3:] == pytest.approx([-gained_m_s, 0, 0], abs=0.01 * gained_m_s)
    autumn = SUNLIT | {"epoch": "2027-09-23T06:00:00"}
    shadowed = kernels.orbit_propagate(GEOSTATIONARY, EXACT, 100, **autumn)[0]
    assert (shadowed - free)[3:] == pytest.approx([0, 0, 0], abs=0.01 * gained_m_s)


def test_process_noise_adds_its_value_to_the_velocitys_variance_each_second():
    covariance = kernels.orbit_propagate(GEOSTATIONARY, EXACT, 100, acceleration_noise_m2_s3=1e-9)
    assert covariance[1].diagonal() == pytest.approx([1e-3 / 3] * 3 + [1e-7] * 3, rel=0.01)


@pytest.mark.parametrize(
    "error",
    [
        {"drag_sigma_fraction": 0.3},
        {"radiation_sigma_fraction": 0.6},
        {"acceleration_noise_m2_s3": 1e-8},
    ],
)
def test_each_error_raises_the_risk_of_the_plan_and_of_its_failed_burn(error):
    plan = replace(
        in_line(0, 300, method="refined", threshold=0, verdict_only=True),
        **SUNLIT | {"state_forces": ["drag", "radiation"], "radiation_area_to_mass_m2_kg": 0.2},
        inclination_deg=50,
        atmosphere=Atmosphere(1e-12, 5e5, 6e4),
        drag_area_to_mass_m2_kg=0.02,
        maneuvers=[Maneuver("B", 60, (0, -0.002, 0))],
    )
    narrow, wide = plan, replace(plan, **error)
    assert assess(wide).cluster.pc > 1.05 * assess(narrow).cluster.pc
    (one,), (other,) = assess_failures(narrow), assess_failures(wide)
    assert other.assessment.cluster.pc > 1.05 * one.assessment.cluster.pc
    assert other.assessment.motion == "orbits"


def test_an_exact_start_has_a_result_and_a_history_with_the_refined_method_alone():
    deployed = in_line(0, 60, covariances=np.diag([0, 0, 0, 4e-6, 4e-6, 4e-6]), method="refined")
    pair, steps = assess(deployed).pairs[0], history(deployed, "A", "B")
    assert (pair.status, steps.pc[0]) == ("ok", 0)
    assert pair.lower <= steps.pc[-1] == pytest.approx(pair.pc) and pair.pc > 1e-4
    assert assess(replace(deployed, method="published")).cluster.status == "singular_covariance"


def test_the_ric_frames_orbit_starts_towards_the_equinox():
    unequal = SUNLIT | {"radiation_area_to_mass_m2_kg": [0, 0.02]}
    scenario = in_line(0, 0, inclination_deg=50, horizon_s=100, **unequal)
    moved_m = 4.56e-6 * 0.02 * 100**2 / 2
    assert history(scenario, "A", "B").position_m[-1, 0] == pytest.approx(-moved_m, rel=0.03)
