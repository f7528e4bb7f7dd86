import csv
import io
import json
import re
import sys
from pathlib import Path

import pytest
from dodges import CALM, DRIFT, MESSAGE, TCA_S

import pcflight
from pcflight.cli import main

STORED = Path(__file__).parents[1] / "surface/stored/1"
LEAD = ("--lead-orbits", "1.5")
EARLY = ("--earliest", "60", "--latest", "60")
LATER = MESSAGE.replace("T14:21:07.250", "T16:51:07.250")
PLANE_ONLY = re.sub(r"(?m)^C.DOT_.*\n", "", MESSAGE)


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {
        "a.toml": DRIFT,
        "calm.toml": CALM,
        "a.cdm": MESSAGE,
        "b.cdm": LATER,
    }.items():
        Path(name).write_text(text)


@pytest.fixture
def run(capsys):
    """The exit status, the output on one line, and standard error."""

    def run(*arguments):
        try:
            status = main(["avoid", *map(str, arguments)])
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        return status, out if "--json" in arguments else " ".join(out.split()), err

    return run


@pytest.fixture
def records(run):
    return lambda *arguments: list(map(json.loads, run("--json", *arguments)[1].splitlines()))


def test_each_file_is_planned_by_itself_in_order_and_a_bad_one_stops_nothing(run):
    status, out, err = run("a.cdm", "lost.cdm", "a.toml", "calm.toml", "--json", *LEAD)
    found = list(map(json.loads, out.splitlines()))
    assert [(each["file"], each.get("status")) for each in found] == [
        ("a.cdm", "planned"),
        ("lost.cdm", None),
        ("a.toml", "planned"),
        ("calm.toml", "not-needed"),
    ]
    assert status == 2
    assert "error: lost.cdm: " in err
    assert "a.toml: --lead-orbits is for CDMs" in err
    (burn,) = pcflight.avoid(pcflight.load_cdm("a.cdm"), lead_orbits=1.5).maneuvers
    assert found[0]["maneuvers"] == json.loads(json.dumps([vars(burn) | {"module": "MODULE A"}]))
    assert found[0]["epoch"] == found[0]["threats"][0]["tca"] == "2027-03-03T14:21:07.250000"


def test_a_clusters_flags_are_not_passed_over_in_silence_for_a_message(run):
    err = run("a.cdm", *LEAD, "--forces", "j2", "--hold", 0, "--threshold", 1e-5)[2]
    assert re.findall(r"(\S+) is for a scenario", err) == ["--hold", "--forces"]


def test_flags_override_the_files_settings(records):
    Path("a.toml").write_text(CALM + "[avoidance]\ntarget = 1e-9\nlatest_s = 900\nhold_s = 5")
    flags = "--target 1e-5 --earliest 30 --hold 0 --max-delta-v 2 --min-delta-v 0.01 --may-burn b"
    flags += " --in-track-only --execution-sigma 0.1 --execution-sigma-fixed 1e-4"
    assert records("a.toml", *flags.split())[0]["settings"] == {
        "modules": ["B"],
        **{"earliest_s": 30, "latest_s": 900, "target": 1e-5, "hold_s": 0},
        **{"max_delta_v_m_s": 2, "min_delta_v_m_s": 0.01, "in_track_only": True},
        **{"execution_sigma_fraction": 0.1, "execution_sigma_m_s": 1e-4},
    }


def test_a_message_takes_its_radius_and_target_from_the_flags(records):
    (record,) = records("a.cdm", *LEAD, "--hbr", 9, "--threshold", 1e-5)
    assert (record["target"], record["threats"][0]["after"]["hbr_m"]) == (1e-5, 9)


@pytest.mark.parametrize("text", [DRIFT, MESSAGE], ids=["scenario", "message"])
def test_standard_input_may_be_either_kind(records, monkeypatch, text):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    assert records("-", *LEAD)[0]["status"] == "planned"


def test_opms_are_one_cluster_that_can_be_written_as_a_scenario(records):
    opms = [str(STORED / name) for name in ("lead.opm", "trail.opm")]
    (record,) = records(*opms, "--radius", 2, "--orbits", 0.1, "--hold", 0, "--write", "out.toml")
    assert record["files"] == opms
    assert pcflight.load_scenario("out.toml").state_forces == ("j2",)


def test_the_table_says_what_to_fire_and_what_it_buys(run, records):
    (burn,) = records("a.toml", *EARLY)[0]["maneuvers"]
    status, out, _ = run("a.toml", *EARLY, "--check")
    assert status == 0
    assert out.startswith("a.toml: burn planned Fire one burn of ")
    row = re.search(rf" {burn['module']} 60.0 2027-03-03T12:01:00.0 (\S+) (\S+) (\S+)", out)
    shown = [float(part) / 1e3 for part in row.groups()]
    assert shown == pytest.approx(burn["delta_v_m_s"], abs=5.1e-7)
    assert re.search("Without a burn AT RISK .* With the burn clear .* If it fails AT RISK", out)


def test_no_plan_gives_its_cause_and_advice_and_writes_nothing(run):
    weak = ("a.toml", "--max-delta-v", 1e-4, "--write", "out.toml")
    status, out, err = run(*weak)
    assert (status, run(*weak, "--check")[0]) == (0, 1)
    assert out.startswith("a.toml: NO PLAN There is nothing to fire: the search found no burn")
    assert "Try a higher limit (--max-delta-v)" in out
    assert "Burn of" not in out
    assert "out.toml is not written" in err
    assert not Path("out.toml").exists()


def test_a_burn_that_does_not_clear_says_so_and_fails_the_check(run):
    bent = re.sub(r"CT_T = \S+", "CT_T = 1e8", PLANE_ONLY)
    Path("a.cdm").write_text(bent)
    status, out, _ = run("a.cdm", *LEAD, "--check")
    assert status == 1
    assert out.startswith("a.cdm: burn planned, NOT CLEARED")
    assert "That does not clear it" in out


def test_a_folder_gives_a_line_and_a_row_for_each_message(run):
    Path("inbox").mkdir()
    Path("inbox/a.cdm").write_text(MESSAGE + MESSAGE.replace("MODULE A", "=cmd()"))
    Path("inbox/b.cdm").write_text("garbled")
    status, out, _ = run("inbox", *LEAD, "--csv", "out.csv")
    assert status == 2
    assert "3 inputs: 2 burn planned; 1 UNUSABLE" in out
    rows = list(csv.DictReader(Path("out.csv").read_text().splitlines()))
    assert [(row["file"], row["module"], row["after_verdict"]) for row in rows] == [
        ("inbox/a.cdm#1", "MODULE A", "clear"),
        ("inbox/a.cdm#2", "'=cmd()", "clear"),
        ("inbox/b.cdm", "", ""),
    ]


@pytest.mark.parametrize(
    ("created", "opens_s", "warning"),
    [("T13:21:07.250", -3600, "the window opens only when"), ("T14:20:00", None, "had passed")],
)
def test_times_before_the_message_are_not_searched_if_others_are_left(
    records, created, opens_s, warning
):
    Path("b.cdm").write_text(MESSAGE.replace("01T06:00:00.000", "03" + created))
    usual, late = records("a.cdm", "b.cdm")
    assert late["settings"]["earliest_s"] == (opens_s or usual["settings"]["earliest_s"])
    assert any(warning in text for text in late["warnings"])


@pytest.mark.parametrize(
    "line", ["", "CREATION_DATE = soon", "CREATION_DATE = 1\nCREATION_DATE = 2"]
)
def test_a_message_without_a_sound_creation_date_keeps_the_whole_window(records, line):
    Path("b.cdm").write_text(re.sub("CREATION_DATE.*", line, MESSAGE))
    usual, undated = records("a.cdm", "b.cdm")
    assert undated["settings"] == usual["settings"]


def test_the_best_attempt_is_in_no_place_where_a_burn_would_be(run, records):
    Path("a.cdm").write_text(MESSAGE.replace("CALCULATED", "DEFAULT"))
    (record,) = records("a.cdm", *LEAD, "--csv", "out.csv")
    assert (record["maneuvers"], record["delta_v_m_s"], len(record["best_attempt"])) == ([], 0, 1)
    (row,) = csv.DictReader(Path("out.csv").read_text().splitlines())
    assert (row["cause"], row["in_track_m_s"]) == ("inconclusive", "")
    assert "Best attempt UNKNOWN" in run("a.cdm", *LEAD)[1]


def test_messages_together_get_one_plan(records):
    (record,) = records("b.cdm", "a.cdm", "--together")
    threats = [(t["file"], t["time_s"], t["after"]["verdict"]) for t in record["threats"]]
    assert threats == [("b.cdm", 9000, "clear"), ("a.cdm", 0, "clear")]


def test_a_message_is_placed_in_a_scenario_by_its_epoch_and_its_name(records):
    Path("calm.toml").write_text(CALM.replace('"B"', '"Module A"'))
    (record,) = records("calm.toml", "a.cdm", "--together")
    assert (record["threats"][0]["module"], record["threats"][0]["time_s"]) == ("Module A", TCA_S)
    assert (record["status"], record["maneuvers"][0]["module"]) == ("planned", "Module A")


@pytest.mark.parametrize(
    ("other", "line", "message"),
    [
        (LATER.replace("99001", "99007"), "a.cdm x --together", "one burn serves one spacecraft"),
        (MESSAGE[:900], "a.cdm x --together", "x: .*cut short"),
        (MESSAGE * 8, "a.cdm x --together", "at most 8 messages"),
        (CALM, "a.toml x --together", "takes one cluster"),
        (CALM, "x a.cdm --together", "a.cdm: its first object is 'MODULE A'.*with --module"),
        (CALM, "x a.cdm --together --module C", "--module: no module is named 'C'"),
        (CALM.replace('"B"', '"99001"'), "x a.cdm --together --module A", "is module '99001'"),
        (CALM.replace("epoch", "#"), "x a.cdm --together --module A", "has no epoch"),
        (CALM.replace("T12", "T18"), "x a.cdm --together --module A", "before the scenario's"),
        (CALM.replace("550e3", "9e5"), "x a.cdm --together --module A", "is not module 'A'"),
        ("", "a.toml --module A", "--module: goes with --together"),
        ("", "a.cdm --radius 2", "a CDM takes --hbr"),
        ("", "a.cdm --lead-orbits 0", "--lead-orbits: is 0"),
        ("", "a.cdm --lead-orbits 1 --earliest -5", "--lead-orbits: give either this or --earl"),
        ("", "a.toml --target 0", "--target: is 0"),
        ("", "a.toml --earliest 9 --latest 8", "--earliest: is 9, beyond --latest"),
        ("", "a.toml --write a.toml", "is also an input"),
        ("", "a.toml --write out.txt", "ends in .toml or .json"),
        ("", "a.cdm --write out.toml", "--write: takes one scenario"),
        ("", "a.toml calm.toml --write out.toml", "--write: takes one scenario"),
    ],
    ids=lambda value: value if len(value) < 60 else "",
)
def test_what_cannot_be_planned_is_refused_with_its_cause(run, other, line, message):
    Path("x").write_text(other)
    status, out, err = run(*line.split())
    assert (status, out) == (2, "")
    assert re.search(message, err), err


@pytest.mark.parametrize("name", ["out.toml", "out.json"])
def test_the_written_scenario_has_the_burn_and_is_clear(records, name):
    Path("a.toml").write_text(DRIFT.replace("hours\n", 'hours\nmotion = "cw"  # quick\n'))
    (record,) = records("a.toml", *EARLY, "--write", name, "--horizon", 7000)
    written = pcflight.load_scenario(name)
    assert json.loads(json.dumps(list(map(vars, written.maneuvers)))) == record["maneuvers"]
    assert (written.motion, written.horizon_s) == ("auto", 7000)
    assert main(["assess", name, "--check"]) == 0
    comments = re.findall("#.*", Path("a.toml").read_text())
    assert name == "out.json" or all(text in Path(name).read_text() for text in comments)


def test_a_burn_past_the_horizon_is_written_with_the_horizon_that_holds_it(run):
    late = ("--horizon", 1000, "--earliest", 2900, "--write", "out.toml")
    status, _, err = run("a.toml", *late)
    written = pcflight.load_scenario("out.toml")
    assert (status, "its horizon_s is now" in err) == (0, True)
    assert written.maneuvers[0].time_s < written.horizon_s


def test_a_scenario_that_would_not_be_clear_is_not_written(run):
    loose = ("a.toml", *EARLY, "--target", 1e-3, "--hold", 0, "--write", "out.toml")
    status, _, err = run(*loose)
    assert (status, Path("out.toml").exists()) == (2, False)
    assert "give --threshold 0.001" in err
    assert run(*loose, "--threshold", 1e-3)[0] == 0
    assert main(["assess", "out.toml", "--check"]) == 0


@pytest.mark.slow
def test_each_plan_gets_its_picture(run):
    assert run("a.toml", "a.cdm", "calm.toml", "--plot", "plan.png")[0] == 0
    assert sorted(path.name for path in Path().glob("*.png")) == [
        *("plan-a-2.png", "plan-a.png", "plan-calm.png")
    ]
