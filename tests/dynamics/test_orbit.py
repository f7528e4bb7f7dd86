"""One estimate on a real orbit, against scipy's DOP853, finite differences and Monte Carlo."""

from dataclasses import replace

import numpy as np
import pytest
from orbits import (
    AIR,
    BOTH,
    EXACT,
    ORBITS,
    assert_same_covariance,
    axes,
    derivative,
    diagonal,
    fly,
    orbit,
    period,
    slopes,
)

from pcflight import Atmosphere, InputError
from pcflight._core import ffi, lib
from pcflight.kernels import orbit_propagate, orbit_transition, ric_to_inertial

LOW = ORBITS["circular"]
DRAG = {"atmosphere": AIR, "drag_area_to_mass_m2_kg": 0.022}


@pytest.mark.parametrize("name", ORBITS)
def test_relative_position_is_within_a_millimetre_of_dop853_after_one_orbit(name):
    first, time_s = ORBITS[name], period(ORBITS[name])
    second, _ = ric_to_inertial(first, [200, 1000, -300, 0.01, -0.02, 0.02], EXACT)
    loads = [0.022, 0.033]
    found = np.array(
        [
            orbit_propagate(
                state, EXACT, time_s, state_forces=BOTH, atmosphere=AIR, drag_area_to_mass_m2_kg=b
            )[0]
            for state, b in zip((first, second), loads, strict=True)
        ]
    )
    error = (found - fly([first, second], time_s, BOTH, loads))[:, :3]
    assert np.linalg.norm(error[1] - error[0]) < 1e-3
    assert np.linalg.norm(error[0]) < 0.05


@pytest.mark.parametrize("forces", [(), ("j2",), ("drag",)])
def test_each_force_is_switched_by_itself(forces):
    state, _ = orbit_propagate(LOW, EXACT, 3000, state_forces=forces, **DRAG)
    assert state == pytest.approx(fly(LOW, 3000, forces, 0.022), abs=0.02, rel=0)


@pytest.mark.parametrize("name", ORBITS)
@pytest.mark.slow
def test_transition_and_covariance_match_finite_differences(name):
    state, time_s = ORBITS[name], 0.9 * period(ORBITS[name])
    # Drag this strong moves the matrix by a part in a hundred.
    model = {"state_forces": BOTH, "atmosphere": AIR, "drag_area_to_mass_m2_kg": 0.5}
    expected = derivative(lambda states: fly(states, time_s, BOTH, 0.5), state)
    found = orbit_transition(state, time_s, **model)
    scale = np.repeat([1, time_s / 6], 3)
    error = (found - expected) * scale[:, None] / scale
    assert np.abs(error).max() < 2e-7 * np.abs(expected * scale[:, None] / scale).max()
    start = diagonal(3, 0.002)
    covariance = orbit_propagate(state, start, time_s, **model)[1]
    assert_same_covariance(covariance, expected @ start @ expected.T, 1e-3)


def test_covariance_forces_are_switched_apart_from_those_of_the_state():
    def run(forces):
        model = {"state_forces": BOTH, "covariance_forces": forces, **DRAG}
        return orbit_propagate(LOW, diagonal(3, 0.002), 5000, **model)

    results = [run(forces) for forces in ((), ("j2",), ("drag",), BOTH)]
    assert len({state.tobytes() for state, _ in results}) == 1
    assert len({covariance.tobytes() for _, covariance in results}) == 4
    assert np.array_equal(run(None)[1], results[-1][1])


def sampled_errors(air, time_s, steps, count):
    """Nonlinear flights by classical Runge-Kutta, each through its own air, less the nominal."""
    rng = np.random.default_rng(5)
    decay = np.exp(-time_s / steps / np.array(air.correlation_times_s))
    sigma = air.relative_sigma / np.sqrt(len(decay))
    processes = sigma * rng.standard_normal((count, len(decay)))
    states, h = np.tile(LOW, (count + 1, 1)), time_s / steps
    for _ in range(steps):
        later = decay * processes + sigma * np.sqrt(1 - decay**2) * rng.normal(size=processes.shape)
        load = 0.022 * (1 + np.append((processes + later).sum(axis=1) / 2, 0))
        k1 = slopes(states, BOTH, load)
        k2 = slopes(states + h / 2 * k1, BOTH, load)
        k3 = slopes(states + h / 2 * k2, BOTH, load)
        states += h / 6 * (k1 + 2 * k2 + 2 * k3 + slopes(states + h * k3, BOTH, load))
        processes = later
    return (states[:-1, :3] - states[-1, :3]) @ axes(states[-1]).T


@pytest.mark.slow
@pytest.mark.parametrize("times_s", [(5430, 36000, 86400), (600,)])
def test_density_error_grows_as_in_monte_carlo(times_s):
    air = replace(AIR, relative_sigma=0.1, correlation_times_s=times_s)
    model = {"state_forces": BOTH, **DRAG, "atmosphere": air}
    state, covariance = orbit_propagate(LOW, EXACT, 9000, **model)
    sigmas = np.sqrt(np.diag(axes(state) @ covariance[:3, :3] @ axes(state).T))
    assert sigmas == pytest.approx(sampled_errors(air, 9000, 120, 6000).std(axis=0), rel=0.03)


@pytest.mark.parametrize("time_s", [1.0, 100.0, 5430.0, 1e12])
def test_density_error_matches_the_double_integral_of_hills_equations(time_s):
    state, horizon_s = orbit(inclination_deg=0), 6000.0
    air = replace(AIR, relative_sigma=0.1, correlation_times_s=(time_s,))
    model = {"atmosphere": air, "drag_area_to_mass_m2_kg": 0.001}
    end, covariance = orbit_propagate(state, EXACT, horizon_s, state_forces=["drag"], **model)
    rate = 2 * np.pi / period(state)
    push = np.linalg.norm((slopes(state, ["drag"], 0.001) - slopes(state, [], 0))[3:])
    lags, step = np.linspace(0, horizon_s, 60_001, retstep=True)
    response = push * (4 * np.sin(rate * lags) / rate - 3 * lags) * step
    overlap = np.fft.irfft(np.abs(np.fft.rfft(response, 1 << 17)) ** 2)[: len(lags)]
    variance = 0.1**2 * (2 * overlap @ np.exp(-lags / time_s) - overlap[0])
    in_track = axes(end)[1]
    assert in_track @ covariance[:3, :3] @ in_track == pytest.approx(variance, rel=0.003)


def test_no_time_changes_nothing():
    state, covariance = orbit_propagate(LOW, diagonal(1, 0.1), 0)
    assert np.array_equal(state, LOW)
    assert np.array_equal(covariance, diagonal(1, 0.1))


@pytest.mark.parametrize(("perigee_m", "decays"), [(-500.0, True), (500.0, False)])
@pytest.mark.parametrize("anomaly", np.linspace(-1.0, -0.8, 5))
def test_a_perigee_below_the_ground_is_found_between_steps(perigee_m, decays, anomaly):
    try:
        orbit_propagate(orbit(perigee_m, 0.3, anomaly=anomaly), EXACT, 1500)
    except InputError as error:
        assert decays and error.status == "orbit_decayed"
    else:
        assert not decays


THICK = {"state_forces": BOTH, **DRAG, "atmosphere": Atmosphere(1.2, 0, 7.2e3)}


@pytest.mark.parametrize(
    ("state", "time_s", "model", "status"),
    [
        (LOW * [1, 1, 1, 1.5, 1.5, 1.5], 10, {}, "orbit_not_bound"),
        (LOW / 1000, 10, {}, "orbit_decayed"),
        (np.zeros(6), 10, {}, "orbit_decayed"),
        ([4e7, 0, 0, 0, 0, 0], 10, {}, "orbit_decayed"),
        (orbit(120e3), 1e5, THICK, "orbit_decayed"),
        (LOW * np.nan, 10, {}, "not_finite"),
        (LOW, np.nan, {}, "not_finite"),
        (LOW, -1, {}, "out_of_range"),
        (LOW, 1e300, {}, "out_of_range"),
        (LOW, 10, THICK | {"drag_area_to_mass_m2_kg": -1}, "out_of_range"),
        (LOW, 10, THICK | {"atmosphere": replace(AIR, scale_height_m=0)}, "out_of_range"),
        (LOW, 10, THICK | {"atmosphere": Atmosphere(1e-11, 3e5, 5e4, 0.1, ())}, "out_of_range"),
    ],
)
def test_faults_are_named(state, time_s, model, status):
    with pytest.raises(InputError) as caught:
        orbit_propagate(state, EXACT, time_s, **model)
    assert caught.value.status == status


@pytest.mark.parametrize(
    ("model", "field"),
    [
        ({"state_forces": "j2"}, "state_forces"),
        ({"covariance_forces": ["sun"]}, "covariance_forces"),
        ({"state_forces": None}, "state_forces"),
        ({"state_forces": ["drag"], "drag_area_to_mass_m2_kg": 0.02}, "atmosphere"),
        (THICK | {"atmosphere": 3}, "atmosphere"),
        (THICK | {"atmosphere": replace(AIR, altitude_m=None)}, "atmosphere.altitude_m"),
        ({"state_forces": ["drag"], "atmosphere": AIR}, "drag_area_to_mass_m2_kg"),
    ],
)
def test_a_wrong_argument_is_named(model, field):
    with pytest.raises(InputError, match=f"^{field}"):
        orbit_transition(LOW, 10, **model)


def test_c_call_checks_its_pointers_and_workspace():
    estimate, model = ffi.new("pcf_estimate *"), ffi.new("pcf_orbit_model *")
    size = lib.PCF_PROPAGATE_WORKSPACE_DOUBLES
    call = [estimate, model, 1.0, estimate, ffi.NULL, ffi.new("double[]", size), size]
    for index in (0, 1, 3, 5):
        without = [*call[:index], ffi.NULL, *call[index + 1 :]]
        assert lib.pcf_orbit_propagate(*without) == lib.PCF_NULL_POINTER
    assert lib.pcf_orbit_propagate(*call[:-1], size - 1) == lib.PCF_WORKSPACE_TOO_SMALL


@pytest.mark.parametrize("time_s", [5e-324, 1e-308, 1e-100])
def test_noise_over_the_shortest_times_takes_a_bounded_number_of_steps(time_s):
    start = np.array([7e6, 0, 0, 0, 7.5e3, 0])
    state, covariance = orbit_propagate(start, np.eye(6), time_s, acceleration_noise_m2_s3=1e-8)
    assert state == pytest.approx(start)
    assert covariance == pytest.approx(np.eye(6))
