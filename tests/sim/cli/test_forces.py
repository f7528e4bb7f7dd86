"""The flags for the motion and the forces, on the commands that take a cluster."""

import json

import pytest

PAIR = "string-of-pearls --modules 2 --spacing 250"
DRAG = "--forces drag --altitude 300e3 --atmosphere 2.4e-11 300e3 53.6e3 0"
RADIATION = "--forces radiation --epoch 2027-03-03 --radiation-area-to-mass 5"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("forces", "error"),
    [(DRAG, "--drag-sigma 0.2"), (RADIATION, "--radiation-sigma 0.5"), ("", "--noise 1e-8")],
)
def test_an_error_of_the_forces_raises_the_sampled_risk_and_the_cores(sim_json, forces, error):
    line = f"monte-carlo {PAIR} {forces} --precision 0.05 --workers 1"
    without, given = (sim_json(f"{line} {more}")["pairs"][0] for more in ("", error))
    assert given["pc"] > 2 * without["pc"]
    assert given["core"]["pc"] == pytest.approx(given["pc"], abs=4 * given["pc_std_error"])


def test_monte_carlo_samples_the_motion_that_is_asked_for(sim_json, tmp_path):
    """B rests 3 km ahead on the tangent, 0.65 m above the circle, and so falls back 25 m."""
    modules = [
        {"name": name, "radius_m": radius, "position_m": [0, ahead, 0], "velocity_m_s": [0] * 3}
        | {"position_sigma_m": [0.01] * 3, "velocity_sigma_m_s": [1e-5] * 3}
        for name, radius, ahead in (("A", 2980, 0), ("B", 5, 3000))
    ]
    path = tmp_path / "tangent.json"
    path.write_text(json.dumps({"orbit": {"altitude_m": 550e3}, "modules": modules}))
    line = f"monte-carlo {path} --samples 50 --workers 1 --motion"
    found = [sim_json(line, motion)["cluster"]["pc"] for motion in ("cw", "auto", "orbits")]
    assert found == [0, 1, 1]


def test_the_closed_loop_takes_an_error_of_the_drag_that_it_supplies(sim_json):
    line = f"run {PAIR} --closed-loop --cycles 3 --altitude 250e3 --method published"
    without, given = (
        sim_json(f"{line} {more}")["closed_loop"] for more in ("", "--drag-sigma 0.5")
    )
    assert given["delta_v_m_s"]["A"] > 1.5 * without["delta_v_m_s"]["A"]


def test_a_sweep_varies_the_radiation_area(sim, sim_json):
    line = f"sweep {PAIR} --forces radiation --epoch 2027-03-03 --radiation-sigma 0.5 --workers 1"
    line += " --vary radiation-area-to-mass=0,5"
    none, large = sim_json(line)["points"]
    assert large["pc"] > 2 * none["pc"]
    assert "Radiation (m2/kg)" in sim(line)[1]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("run cross --forces radiation", "--epoch: is needed for radiation"),
        ("run cross --forces radiation --epoch tomorrow", "--epoch: is 'tomorrow'"),
        ("run cross --drag-sigma 0.1", "--drag-sigma: needs drag among --forces"),
        ("size cross --forces j2 --radiation-sigma 0.1", "--radiation-sigma: needs radiation"),
        ("monte-carlo cross --motion cw --noise 1e-11", "does not cover process noise"),
        ("run cross --closed-loop --motion cw", "the closed loop flies real orbits"),
        ("run pair.toml --epoch 2027-03-03", "--epoch: goes with a named configuration"),
    ],
)
def test_flags_that_cannot_act_are_refused(sim, line, cause):
    status, _, err = sim(line)
    assert (status, cause in err) == (2, True), err
