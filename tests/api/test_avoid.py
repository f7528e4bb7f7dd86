"""`pcflight.avoid`: its defaults, its errors, and that its plans hold when assessed apart."""

import math
from dataclasses import replace

import numpy as np
import pytest
from dodges import CALM, TCA_S, debris, scenario
from encounters import Pair, position_only
from scipy.integrate import solve_ivp

import pcflight
from pcflight import Avoidance, InputError, Maneuver, Scenario, SpaceObject, Threat, avoid, limits
from pcflight._core import lib
from pcflight.avoidance.packing import pack_request
from pcflight.avoidance.request import make_request
from pcflight.earth import MU_M3_S2 as MU

DRIFT, DEBRIS = scenario(), debris()
ORBIT_S = math.tau * math.sqrt(6928137.0**3 / MU)
STATE = DEBRIS.first.state
PERIOD_S = math.tau * MU / (2 * MU / np.linalg.norm(STATE[:3]) - STATE[3:] @ STATE[3:]) ** 1.5


def test_a_scenario_gets_its_defaults():
    packed, _owned = pack_request(DRIFT)
    assert (packed.earliest_s, packed.latest_s, packed.target) == (60, 7200, 1e-6)
    assert (packed.module_count, packed.no_hold, packed.execution_sigma_fraction) == (0, 0, 0.02)
    assert packed.hold_s == pytest.approx(ORBIT_S, rel=1e-12)


def test_every_setting_reaches_the_core():
    numbers = {"earliest_s": 1, "latest_s": 2, "target": 0.3, "hold_s": 4, "min_delta_v_m_s": 0.5}
    numbers |= {"max_delta_v_m_s": 6, "execution_sigma_fraction": 0.7, "execution_sigma_m_s": 8}
    settings = Avoidance(modules=["B"], in_track_only=True, **numbers)
    packed, _owned = pack_request(replace(DRIFT, avoidance=settings))
    assert {key: getattr(packed, key) for key in numbers} == numbers
    assert (packed.module_count, packed.modules[0], packed.in_track_only) == (1, 1, 1)
    assert pack_request(DRIFT, hold_s=0)[0].no_hold == 1


@pytest.mark.parametrize(
    ("subject", "given", "window"),
    [
        (replace(DRIFT, horizon_s=50), {}, (5, 50)),
        (DRIFT, {"latest_s": 20}, (20, 20)),
        (DRIFT, {"latest_s": 900}, (60, 900)),
        (DRIFT, {"earliest_s": 8000}, (8000, 8000)),
        (replace(DRIFT, avoidance=Avoidance(latest_s=300)), {"earliest_s": 500}, (500, 7200)),
        (replace(DRIFT, avoidance=Avoidance(earliest_s=300)), {"latest_s": 200}, (60, 200)),
        (DEBRIS, {}, (-3 * PERIOD_S, -0.25 * PERIOD_S)),
        (DEBRIS, {"lead_orbits": 2.5}, (-2.5 * PERIOD_S, -2.5 * PERIOD_S)),
        (DEBRIS, {"lead_orbits": (1, 5)}, (-5 * PERIOD_S, -PERIOD_S)),
        (DEBRIS, {"earliest_s": -600}, (-600, -600)),
        (DEBRIS, {"latest_s": -9e4}, (-9e4 - PERIOD_S, -9e4)),
        (
            DRIFT,
            {"threats": [Threat(DEBRIS, 9e3, "A")], "lead_orbits": (3, 1)},
            (0, 9e3 - PERIOD_S),
        ),
    ],
)
def test_the_window_is_filled_in(subject, given, window):
    assert make_request(subject, **given).window_s == pytest.approx(window, rel=1e-12)


@pytest.mark.parametrize(
    ("subject", "given", "message"),
    [
        ("a.toml", {}, "subject: is a str"),
        ([], {}, "subject: is a list"),
        ([DEBRIS], {}, r"threats\[0\]: is a Conjunction; give pcflight.Threat"),
        ([Threat(DEBRIS)] * 9, {}, "threats: has 9; the limit for one plan is 8"),
        ([Threat(DEBRIS, 0, "A"), Threat(DEBRIS, 1, "B")], {}, "name several modules"),
        (DEBRIS, {"threats": [Threat(DEBRIS)]}, "threats: go with a scenario"),
        (DEBRIS, {"lead_orbits": 0}, "lead_orbits: is 0"),
        (DEBRIS, {"lead_orbits": math.nan}, "lead_orbits: is nan"),
        (DEBRIS, {"lead_orbits": 1, "latest_s": -5}, "lead_orbits: give either"),
        (DEBRIS, {"earliest_s": 600}, "earliest_s: is 600, which is not before closest approach"),
        (DEBRIS, {"earliest_s": -1e7}, "orbits before a closest approach; the limit is 100"),
        (DEBRIS, {"hold_s": 0}, "hold_s: goes with a scenario"),
        (replace(DEBRIS, first=replace(DEBRIS.first, state=STATE / 1e3)), {}, "not on a bound"),
        (DRIFT, {"modules": []}, "modules: is empty"),
        (DRIFT, {"modules": "B"}, "modules: is 'B'; give a list"),
        (DRIFT, {"modules": ["Z"]}, "modules: no module is named 'Z'"),
        (DRIFT, {"target": 0}, "target: is 0"),
        (DRIFT, {"max_delta_v_m_s": 0}, "max_delta_v_m_s: is 0"),
        (DRIFT, {"execution_sigma_m_s": math.nan}, "execution_sigma_m_s: is nan"),
        (DRIFT, {"in_track_only": "no"}, "in_track_only: is 'no'"),
        (DRIFT, {"limit": 1}, "limit: is not a setting"),
        (DRIFT, {"earliest_s": -1}, "earliest_s: is -1"),
        (DRIFT, {"earliest_s": 7200, "hold_s": 0}, "the horizon and the hold end at 7200 s"),
        (DRIFT, {"hold_s": 1e9}, "hold_s: with the horizon it makes"),
        (DRIFT, {"lead_orbits": 1}, "lead_orbits: goes with a conjunction"),
        (DRIFT, {"threats": [Threat(DEBRIS, 5)]}, r"threats\[0\].module: is missing"),
        (DRIFT, {"threats": [Threat(DEBRIS, -5, "A")]}, "before the scenario's time 0"),
        (DRIFT, {"threats": [Threat(DEBRIS, 5, "A")], "lead_orbits": 1}, "give a shorter lead"),
        (replace(DRIFT, threshold=0), {}, "target: is needed"),
    ],
)
def test_a_bad_request_names_its_cause(subject, given, message):
    with pytest.raises(InputError, match=message):
        avoid(subject, **given)


@pytest.fixture(scope="module")
def plan():
    return avoid(DRIFT, modules=["B"])


def test_a_plan_is_clear_through_the_hold_when_assessed_apart(plan):
    assert (plan.status, plan.cause, plan.best_attempt) == ("planned", None, ())
    assert [risk.verdict for risk in (plan.before, plan.after)] == ["at-risk", "clear"]
    assert plan.if_failed.verdict == "at-risk"
    assert plan.horizon_s == pytest.approx(7200 + ORBIT_S)
    assert pcflight.assess(replace(plan.flown, horizon_s=plan.horizon_s)).cluster.verdict == "clear"
    (burn,) = plan.maneuvers
    assert burn.module == "B"
    assert plan.delta_v_m_s == pytest.approx(math.hypot(*burn.delta_v_m_s), rel=1e-12)
    assert burn.sigma_m_s == pytest.approx([0.02 * plan.delta_v_m_s] * 3, rel=1e-12)


def test_a_cluster_with_its_burn_needs_no_other(plan):
    again = avoid(plan.flown)
    assert (again.status, again.maneuvers, again.delta_v_m_s) == ("not-needed", (), 0)


def test_without_a_plan_there_is_nothing_to_fire():
    plan = avoid(DRIFT, max_delta_v_m_s=1e-4)
    assert (plan.status, plan.cause) == ("no-plan", "limit")
    assert (plan.maneuvers, plan.delta_v_m_s, plan.flown) == ((), 0, None)
    assert plan.after.verdict == "at-risk"


def test_a_scenario_that_is_full_of_burns_says_so():
    plan = avoid(replace(DRIFT, maneuvers=[Maneuver("A", 1e6, (0, 0, 0))] * 256))
    assert plan.status == "no-plan"
    assert any("limit of 256 manoeuvres" in text for text in plan.warnings)


def test_a_modules_fault_is_the_cause_of_no_plan():
    plan = avoid(replace(DRIFT, radii_m=[2.5, -1]))
    assert (plan.status, plan.cause, plan.fault) == ("no-plan", "not-assessed", "negative_radius")


def test_the_linear_and_published_models_give_way_with_a_warning(plan):
    other = avoid(replace(DRIFT, motion="cw", method="published"), modules=["B"])
    assert other.maneuvers == plan.maneuvers
    assert [word for word in ('"cw"', '"published"') if word not in " ".join(other.warnings)] == []
    assert other.flown.motion == "auto"


def kepler(state, time_s):
    def rate(_, y):
        return [*y[3:], *(-MU * y[:3] / np.linalg.norm(y[:3]) ** 3)]

    return solve_ivp(rate, (0, time_s), state, "DOP853", rtol=1e-12, atol=1e-9).y[:, -1]


def test_the_flown_conjunction_is_where_scipy_flies_the_burn():
    plan = avoid(DEBRIS, lead_orbits=1.5)
    (burn,), (threat,) = plan.maneuvers, plan.threats
    assert (burn.time_s, burn.sigma_m_s) == (pytest.approx(-1.5 * PERIOD_S), (0, 0, 0))
    state = kepler(STATE, burn.time_s)
    radial, normal = (v / np.linalg.norm(v) for v in (state[:3], np.cross(state[:3], state[3:])))
    state[3:] += burn.delta_v_m_s @ np.array([radial, np.cross(normal, radial), normal])
    gap = DEBRIS.second.state - kepler(state, -burn.time_s)
    approach_s = -(gap[:3] @ gap[3:]) / (gap[3:] @ gap[3:])
    expected = kepler(state, approach_s - burn.time_s)
    assert threat.flown.first.state[:3] == pytest.approx(expected[:3], abs=0.1)
    assert threat.before == pcflight.assess_conjunction(DEBRIS)
    assert threat.after == pcflight.assess_conjunction(threat.flown)
    assert (threat.after.verdict, threat.after.pc) == ("clear", plan.after.pc)
    assert any("taken as exact" in text for text in plan.warnings)


def test_an_execution_error_is_counted_in_place_of_the_warning():
    exact, rough = (avoid(DEBRIS, lead_orbits=1.5, execution_sigma_fraction=f) for f in (0, 0.1))
    assert rough.delta_v_m_s > exact.delta_v_m_s
    assert not any("taken as exact" in text for text in rough.warnings)


def test_the_limits_of_a_request_are_themselves_allowed():
    assert avoid([Threat(DEBRIS)] * limits.MAX_THREATS, lead_orbits=1.5).status == "planned"
    for step in range(10):  # each rounds its period in its own way
        first = replace(DEBRIS.first, state=STATE + np.array([0, 0, 0, 1e-3 * step, 0, 0]))
        plan = avoid(replace(DEBRIS, first=first), lead_orbits=limits.MAX_WINDOW_ORBITS)
        assert plan.status == "planned"
    assert avoid(DEBRIS, max_delta_v_m_s=limits.LEAST_BURN_LIMIT_M_S).cause == "limit"


def test_several_conjunctions_count_from_the_first_and_are_all_cleared():
    plan = avoid([Threat(DEBRIS, 9500), Threat(DEBRIS, 500, "Sat")])
    assert [(t.module, t.time_s, t.after.verdict) for t in plan.threats] == [
        ("Sat", 9000, "clear"),
        ("Sat", 0, "clear"),
    ]
    assert all(burn.time_s < 0 for burn in plan.maneuvers)


def with_zeros(conjunction):
    objects = (conjunction.first, conjunction.second)
    first, second = (SpaceObject(o.state, np.pad(o.covariance[:3, :3], (0, 3))) for o in objects)
    return pcflight.Conjunction(first, second, conjunction.hbr_m)


def test_velocity_terms_of_zero_count_as_missing():
    packed, _owned = pack_request(make_request(with_zeros(DEBRIS)))
    assert packed.threats[0].conjunction.position_only == 1
    zeros, missing = (avoid(cut(DEBRIS), lead_orbits=1.5) for cut in (with_zeros, position_only))
    assert zeros.status == "planned"
    assert zeros.maneuvers == missing.maneuvers
    assert zeros.threats[0].after.pc == zeros.threats[0].after.pc_2d == zeros.after.pc


def test_a_slow_pass_of_positions_alone_gets_its_burn_but_is_not_cleared():
    slow = Pair((7e6, 0, 0, 0, 0.1, 0), (20, 0, 0, 0, 0, 0.5), [20.0] * 12, 10).conjunction()
    plan = avoid(position_only(slow), lead_orbits=1.5)
    assert (plan.status, plan.after.verdict) == ("planned", "unknown")
    assert any("pc may be far too low" in text for text in plan.warnings)


def test_a_risk_that_only_the_zero_velocity_terms_show_is_told():
    slow = Pair((7e6, 0, 0, 0, 0.1, 0), (20, 0, 0, 0, 0, 0.5), [20.0] * 12, 10).conjunction()
    plan = avoid(with_zeros(slow), lead_orbits=1.5)
    as_written = pcflight.assess_conjunction(plan.threats[0].flown)
    assert (as_written.verdict, plan.after.verdict) == ("at-risk", "unknown")
    assert any(f"they give a pc of {as_written.pc:.3g}" in text for text in plan.warnings)


def test_a_doubted_conjunction_is_never_cleared():
    plan = avoid(replace(DEBRIS, doubts=["stale"]), lead_orbits=1.5)
    assert (plan.status, plan.cause, plan.maneuvers) == ("no-plan", "inconclusive", ())
    assert "stale" in plan.warnings
    assert (len(plan.best_attempt), plan.after.verdict) == (1, "unknown")


def test_a_module_dodges_debris_and_its_cluster_stays_clear():
    plan = avoid(scenario(CALM), [Threat(DEBRIS, TCA_S, "B")])
    assert (plan.status, plan.maneuvers[0].module) == ("planned", "B")
    assert [plan.threats[0].before.verdict, plan.threats[0].after.verdict] == ["at-risk", "clear"]
    assert pcflight.assess(replace(plan.flown, horizon_s=plan.horizon_s)).cluster.verdict == "clear"


def inertial(time_s):
    """A is the message's first object, and B follows it by 2 km."""
    states = [kepler(STATE, -time_s), kepler(STATE, -time_s - 0.3)]
    return Scenario(states, np.diag([1, 1, 1, 1e-6, 1e-6, 1e-6]), 2, frame="inertial")


@pytest.mark.parametrize(
    ("cluster", "message"),
    [
        (replace(DRIFT, altitude_m=800e3), "is not module 'A': its semi-major axis is 6,9"),
        (replace(DRIFT, inclination_deg=51.6), "is not module 'A': its inclination is 97"),
        (inertial(2000), "is not module 'A': at closest approach the two are .* km apart"),
    ],
)
def test_a_first_object_that_is_plainly_another_is_refused(cluster, message):
    with pytest.raises(InputError, match=message):
        avoid(cluster, [Threat(DEBRIS, 3000, "A")])


def test_conjunctions_on_two_orbits_are_not_of_one_spacecraft():
    other = replace(DEBRIS, first=DEBRIS.second, second=DEBRIS.first)
    with pytest.raises(InputError, match="conjunction 2 is not that of conjunction 1"):
        avoid([Threat(DEBRIS), Threat(other, 100)])


def test_a_first_object_that_may_be_another_gets_a_warning():
    def warnings(cluster, time_s, module):
        return " ".join(make_request(cluster, [Threat(DEBRIS, time_s, module)]).warnings)

    cluster = inertial(3000)
    assert warnings(cluster, 3000, "A") == ""
    assert "but 0 m from 'A'; check which module" in warnings(cluster, 3000, "B")
    assert "km from where the scenario puts module 'A'" in warnings(cluster, 3005, "A")
    burnt = replace(cluster, maneuvers=[Maneuver("A", 0, (0, 5, 0))])
    assert warnings(burnt, 3005, "A") == ""


def test_every_cause_of_the_core_has_a_name_and_words():
    from pcflight.report.plan_words import CAUSES_IN_WORDS

    names = {name.removeprefix("PCF_CAUSE_") for name in dir(lib) if name.startswith("PCF_CAUSE_")}
    assert {name.lower().replace("_", "-") for name in names} == {"none", *CAUSES_IN_WORDS}
