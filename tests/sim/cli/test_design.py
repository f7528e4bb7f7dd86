"""`size` and `sweep`."""

import csv
import math

import pytest

import pcflight
from pcflight_sim.configurations import NAMES, Configuration


def year_risk(name, spacing_m, key="pc", **options):
    scenario = Configuration.named(name, spacing_m=spacing_m, **options).scenario(threshold=0)
    found = pcflight.assess(scenario)
    return -math.expm1(365 * 86400 / found.horizon_s * math.log1p(-getattr(found.cluster, key)))


@pytest.mark.parametrize("name", NAMES)
def test_the_spacing_meets_the_limit_and_a_tighter_one_does_not(sim_json, name):
    found = sim_json(f"size {name} --limit 1e-5")
    assert year_risk(name, found["spacing_m"]) <= found["mission_risk"] <= 1e-5
    assert year_risk(name, 0.98 * found["spacing_m"]) > 1e-5


def test_better_navigation_and_a_shorter_mission_allow_a_tighter_cluster(sim_json):
    default = sim_json("size cross")["spacing_m"]
    assert sim_json("size cross --days 1")["spacing_m"] < default
    better = sim_json("size cross --position-sigma 0.3 --velocity-sigma 3e-4")["spacing_m"]
    assert 2 < better < default / 5


def test_the_published_method_sizes_by_the_hybrid(sim_json):
    found = sim_json("size string-of-pearls --method published")
    risk = year_risk("string-of-pearls", found["spacing_m"], "pc_hybrid")
    assert found["mission_risk"] == pytest.approx(risk, rel=1e-9)


def test_a_limit_that_touching_modules_meet_says_so(sim):
    out = sim("size cross --modules 2 --position-sigma 5000 --days 0.01 --limit 0.1 --motion cw")[1]
    assert ("the tightest spacing is 2 m" in out, "Even modules that touch" in out) == (True, True)


def test_where_the_orbit_bends_the_errors_a_sweep_clears_the_spacing_that_size_gives(sim_json):
    cluster = "string-of-pearls --modules 2 --forces j2 --position-sigma 30 --velocity-sigma 0.3"
    found = sim_json(f"size {cluster} --days 30")
    spacings = f"{found['spacing_m']},{0.6 * found['spacing_m']}"
    line = f"sweep {cluster} --days 30 --workers 1 --vary spacing={spacings}"
    sized, tighter = sim_json(line)["points"]
    assert (found["verdict"], sized["verdict"], tighter["verdict"]) == ("clear", "clear", "at-risk")
    assert sized["mission_risk"] <= found["limit"] < tighter["mission_risk"]


def test_a_sweep_counts_a_doubtful_pc_as_its_verdict_does(sim, sim_json):
    cluster = "string-of-pearls --modules 2 --forces j2 --position-sigma 300 --velocity-sigma 3"
    line = f"sweep {cluster} --days 30 --workers 1 --vary spacing=200e3"
    (far_below,) = sim_json(line)["points"]
    assert (far_below["verdict"], far_below["mission_risk"] < 1e-4) == ("clear", True)
    line += f" --threshold {1.1 * far_below['pc']}"
    assert sim_json(line)["points"][0]["mission_risk"] > 0.5
    assert "* AT RISK although Pc is within the threshold" in sim(line)[1]


def test_a_spacing_that_meets_the_limit_but_not_the_threshold_says_so(sim, sim_json):
    line = "size cross --modules 2 --days 1 --limit 0.01"
    status, out, err = sim(line)
    assert (status, "1e-06 per module: AT RISK." in out) == (0, True)
    assert "not clear at the threshold" in err
    strict, lax = sim_json(line), sim_json(f"{line} --threshold 0.01")
    assert (strict["verdict"], lax["verdict"]) == ("at-risk", "clear")
    assert strict["spacing_m"] == lax["spacing_m"]


def test_a_sweep_through_a_radius_of_0_gives_no_mission_a_pass(sim, sim_json):
    line = "sweep cross --workers 1 --vary radius=0,1"
    point = sim_json(line)["points"][0]
    assert (point["verdict"], point["mission_risk"]) == ("unknown", 1)
    assert "UNKNOWN because a pair's combined radius is 0" in sim(line)[1]


def test_a_sweep_covers_the_grid_in_order(sim_json, tmp_path):
    line = "sweep cross --workers 1 --vary spacing=20:80:3:log --vary modules=2,3 --csv"
    points = sim_json(line, tmp_path / "sweep.csv")["points"]
    grid = [(spacing, modules) for spacing in (20, 40, 80) for modules in (2, 3)]
    assert [(point["spacing_m"], point["modules"]) for point in points] == grid
    assert (points[0]["verdict"], points[-1]["verdict"]) == ("at-risk", "clear")
    assert 1 <= points[-1]["mission_risk"] / year_risk("cross", 80, modules=3) < 1.2
    rows = list(csv.DictReader((tmp_path / "sweep.csv").read_text("utf-8-sig").splitlines()))
    assert [float(row["pc"]) for row in rows] == [point["pc"] for point in points]


@pytest.mark.slow
def test_a_sweep_is_drawn(sim, tmp_path):
    pytest.importorskip("matplotlib", reason="needs the 'plot' extra")
    line = "sweep cross --workers 1 --vary spacing=30,900 --vary orbits=1,2 --plot"
    status, out, _ = sim(line, tmp_path / "sweep.svg")
    assert (status, out.splitlines()[0]) == (0, "cross: 4 points")
    assert "Orbits 2" in (tmp_path / "sweep.svg").read_text()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("size cluster.toml", "is not a configuration"),
        ("size cross --radius 0", "--radius: is 0"),
        ("size cross --modules 2 --position-sigma 1e5 --limit 1e-20", "is not met"),
        ("sweep cross --vary spaceing=1,2", "give NAME=VALUES"),
        ("sweep cross --vary spacing=1:2", "FIRST:LAST:COUNT"),
        ("sweep cross --vary spacing=0:2:3:log", "spacing: is 0"),
        ("sweep cross --vary modules=2:5:3", "whole number"),
        ("sweep cross --vary spacing=1,2 --spacing 3", "given twice"),
        ("sweep cross --vary orbits=1,2 --horizon 30", "horizon"),
        ("sweep cross --vary spacing=1:2:999 --vary radius=1:2:999", "the limit is 100,000"),
        ("sweep cross --vary spacing=1 --csv a.csv --checkpoint a.csv", "is also an output"),
    ],
)
def test_bad_input_gets_one_line_with_the_cause(sim, line, cause):
    status, out, err = sim(line)
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert cause in err
