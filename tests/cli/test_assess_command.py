import csv
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import pcflight
from pcflight.cli import main
from pcflight.formats.scenario.keys import scenario_schema

AXES = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")


@pytest.fixture(autouse=True)
def scenarios(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["init", "risky.toml"]) == 0
    text = Path("risky.toml").read_text()
    Path("clear.toml").write_text(text.replace("300, 0", "3e3, 0").replace("1000, 0", "6e3, 0"))
    Path("singular.toml").write_text(text.replace("2, 2, 2", "0, 0, 0").replace("2e-3", "0"))
    capsys.readouterr()


def records(capsys):
    return [json.loads(line) for line in capsys.readouterr().out.splitlines()]


def write_opm(name, y_km):
    state = zip(AXES, (7000, y_km, 0, -7.546 * y_km / 7000, 7.546, 0), strict=True)
    variances = [4e-6] * 3 + [4e-12] * 3
    Path(f"{name}.txt").write_text(
        f"CCSDS_OPM_VERS = 2.0\nOBJECT_NAME = {name}\nCENTER_NAME = EARTH\nREF_FRAME = GCRF\n"
        "TIME_SYSTEM = UTC\nEPOCH = 2026-03-01T12:00:00\n"
        + "".join(f"{key} = {value}\n" for key, value in state)
        + "".join(
            f"C{AXES[i]}_{AXES[j]} = {variances[i] * (i == j)}\n"
            for i in range(6)
            for j in range(i + 1)
        )
    )


def test_json_has_the_bits_of_the_python_result_and_a_bad_file_stops_nothing(capsys):
    assert main(["assess", "missing.toml", "risky.toml", "--json"]) == 2
    missing, risky = records(capsys)
    assert "cannot be read" in missing["error"]
    result = pcflight.assess(pcflight.load_scenario("risky.toml"))
    assert [pair["upper"] for pair in risky["pairs"]] == [pair.upper for pair in result.pairs]
    assert [module["verdict"] for module in risky["modules"]] == ["at-risk", "at-risk", "clear"]


@pytest.mark.parametrize(
    ("file", "verdict", "status"),
    [("clear.toml", "clear", 0), ("risky.toml", "AT RISK", 1), ("singular.toml", "UNKNOWN", 1)],
)
def test_only_a_clear_cluster_passes_the_check(file, verdict, status, capsys):
    assert main(["assess", file, "--check"]) == status
    assert capsys.readouterr().out.startswith(f"{file}: {verdict}\n")
    assert main(["assess", file]) == 0


def test_flags_override_the_file(capsys):
    main(["assess", "risky.toml", "--json", "--horizon", "100", "--method", "Published"])
    (record,) = records(capsys)
    assert (record["horizon_s"], record["method"]) == (100, "published")
    assert main(["assess", "risky.toml", "--threshold", "0,1"]) == 2
    assert "--threshold: '0,1' has a decimal comma" in capsys.readouterr().err


def test_csv_has_every_level_and_the_errors(capsys):
    main(["assess", "risky.toml", "missing.toml", "--json", "--csv", "out.csv"])
    rows = list(csv.DictReader(Path("out.csv").read_text().splitlines()))
    assert [row["level"] for row in rows] == ["cluster", *["module"] * 3, *["pair"] * 3, "error"]
    assert float(rows[4]["upper"]) == records(capsys)[0]["pairs"][0]["upper"]


def test_no_command_overwrites_an_input():
    write_opm("A", 0)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert main(["assess", "--csv", "clear.toml", "risky.toml"]) == 2
    assert main(["assess", "--csv", "A.txt", "risky.toml"]) == 2
    assert main(["init", "clear.toml"]) == 2
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_missing_opm_fails_its_whole_cluster(capsys):
    write_opm("A", 0)
    write_opm("B", 5)
    assert main(["assess", "A.txt", "B.txt", "C.txt", "--radius", "2", "--json"]) == 2
    (record,) = records(capsys)
    assert record["error"].startswith("C.txt: cannot be read")


def test_init_writes_the_same_scenario_as_json_and_schema_prints_the_schema(capsys):
    main(["init", "risky.json"])
    main(["assess", "risky.json", "risky.toml", "--json"])
    from_json, from_toml = records(capsys)
    assert from_json["pairs"] == from_toml["pairs"]
    main(["schema"])
    assert json.loads(capsys.readouterr().out) == scenario_schema()


def test_standard_input_is_assessed_without_importing_a_heavy_library():
    code = (
        "import sys; from pcflight.cli import main; main(['assess', '-'])\n"
        "print({'scipy', 'matplotlib', 'rich', 'erfa', 'defusedxml'} & set(sys.modules))"
    )
    text = Path("clear.toml").read_text()
    lines = subprocess.check_output([sys.executable, "-c", code], input=text, text=True).split("\n")
    assert (lines[0], lines[-2]) == ("-: clear", "set()")


def test_opms_are_assessed_as_one_cluster(capsys):
    for name, y_km in {"A": 0, "B": 0.1, "C": 5}.items():
        write_opm(name, y_km)
    assert main(["assess", "A.txt", "B.txt", "C.txt", "--radius", "2", "--json", "--check"]) == 1
    (record,) = records(capsys)
    assert record["files"] == ["A.txt", "B.txt", "C.txt"]
    assert [module["verdict"] for module in record["modules"]] == ["at-risk", "at-risk", "clear"]


def test_a_plan_is_reported_as_flown_and_if_its_burn_fails(capsys):
    burn = '[[maneuvers]]\nmodule = "A"\ntime_s = 60\ndelta_v_m_s = [0, 0.05, 0]\n'
    Path("plan.toml").write_text(Path("risky.toml").read_text() + burn)
    assert main(["assess", "plan.toml", "--check", "--csv", "out.csv"]) == 0
    out = capsys.readouterr().out
    assert "If the burn of A at 60 s fails, the cluster is AT RISK." in out
    assert "Motion: orbits, integrated under point-mass gravity, with 1 planned burn." in out
    assert Path("out.csv").read_text().splitlines()[-1].startswith("plan.toml,failure,A,,0,at-risk")
    Path("idle.toml").write_text(
        Path("plan.toml").read_text().replace("time_s = 60", "time_s = 1e5")
    )
    main(["assess", "plan.toml", "idle.toml", "--json"])
    plan, idle = records(capsys)
    assert plan["maneuver_failures"][0]["cluster"] == idle["cluster"]


def test_modules_without_a_radius_fail_the_check_and_are_told_why(capsys):
    text = re.sub(r"(?m)^radius_m = \S+", "radius_m = 0", Path("clear.toml").read_text())
    Path("points.toml").write_text(text)
    assert main(["assess", "points.toml"]) == 0
    assert "UNKNOWN because a pair's combined radius is 0" in capsys.readouterr().out
    assert main(["assess", "points.toml", "--check", "--json"]) == 1
    (record,) = records(capsys)
    assert [record["cluster"][key] for key in ("verdict", "status")] == ["unknown", "ok"]
    assert "the combined radius is 0" in record["pairs"][0]["warnings"][-1]


def test_files_may_stand_on_both_sides_of_a_flag(capsys):
    assert main(["assess", "risky.toml", "--json", "clear.toml"]) == 0
    assert [record["file"] for record in records(capsys)] == ["risky.toml", "clear.toml"]


def test_an_unknown_flag_points_to_the_help_of_its_command(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["assess", "risky.toml", "--hbr", "3"])
    assert capsys.readouterr().err.endswith("--hbr 3; see 'pcflight assess --help'\n")


@pytest.mark.parametrize("name", ["a.opm", "a.kvn", "a.XML"])
def test_init_writes_no_toml_under_the_name_of_a_message(name, capsys):
    assert main(["init", name]) == 2
    assert f"{name}: there is no example of that kind" in capsys.readouterr().err
    assert not Path(name).exists()


@pytest.mark.parametrize(
    ("flags", "motion", "words"),
    [
        ("", "cw", "errors about each module's Kepler orbit"),
        ("--motion CW", "cw", "linear about a circular orbit"),
        ("--method published", "cw", "linear about a circular orbit"),
        ("--motion orbits", "orbits", "under point-mass gravity."),
        ("--noise 1e-11", "orbits", "under point-mass gravity, with process noise."),
    ],
)
def test_the_table_json_and_csv_give_the_motion(flags, motion, words, capsys):
    main(["assess", "risky.toml", *flags.split(), "--json", "--csv", "out.csv"])
    assert records(capsys)[0]["motion"] == motion
    rows = csv.DictReader(Path("out.csv").read_text().splitlines())
    assert {row["motion"] for row in rows} == {motion}
    main(["assess", "risky.toml", *flags.split()])
    assert re.search(f"Motion: {motion}, .*{words}", capsys.readouterr().out)


def test_opms_take_radiation_and_its_error_from_flags(capsys):
    for name, y_km in {"A": 0, "B": 0.3}.items():
        write_opm(name, y_km)
        with Path(f"{name}.txt").open("a") as file:
            file.write("MASS = 10\nSOLAR_RAD_AREA = 2\nSOLAR_RAD_COEFF = 1.3\n")
    command = ["assess", "A.txt", "B.txt", "--radius", "2", "--forces", "j2,radiation"]
    assert main([*command, "--json", "--radiation-sigma", "0.2"]) == 0
    settings = {"state_forces": ["j2", "radiation"], "radiation_sigma_fraction": 0.2}
    expected = pcflight.assess(pcflight.load_opms(["A.txt", "B.txt"], 2, **settings))
    assert records(capsys)[0]["cluster"]["upper"] == expected.cluster.upper
    main([*command, "--drag-sigma", "0.1"])
    out, err = capsys.readouterr()
    assert "gravity with J2 and radiation pressure" in out
    assert "drag_sigma_fraction has no effect" in err
    assert main([*command, "--drag-sigma", "10"]) == 2
    assert "--drag-sigma: is 10.0; give a number from 0 to 1" in capsys.readouterr().err


def test_drag_that_is_left_out_low_down_is_said_once(capsys):
    Path("low.toml").write_text(Path("clear.toml").read_text().replace("550e3", "300e3"))
    main(["assess", "low.toml", "--orbits", "15"])
    out = capsys.readouterr().out
    assert out.count("drag matters") == out.count("\nWarning: drag matters") == 1
